//! The model's own test programs, which become the pack's whole programs and say what its files are like.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use walkdir::WalkDir;

use super::findings::Findings;
use super::remark::{Origin, Topic};
use crate::base::locale::{Text, both, explain};
use crate::base::numbering::first_free;
use crate::base::{files, text};
use crate::language::manifest::{LineEnds, is_extension};

pub const FOLDER: &str = "doc/test";
/// What is kept beside test programs: a compiler's output, notes and backups.
/// Such files are taken only if all are such.
const OTHER_EXTENSIONS: [&str; 14] =
    ["ens", "asm", "out", "log", "txt", "md", "pdf", "doc", "docx", "html", "xml", "bak", "class", "zip"];
/// A longer file is no test of a first compiler, and would slow every grading.
const MAX_BYTES: usize = 200_000;

pub struct Program {
    /// From the model's root.
    pub path: String,
    /// Fit for a file, and unlike any other's.
    pub name: String,
    /// With LF line ends.
    pub text: String,
}

#[derive(Default)]
pub struct Programs {
    pub all: Vec<Program>,
    /// The commonest of each, if there are any programs.
    pub extension: Option<String>,
    pub line_ends: Option<LineEnds>,
}

impl Programs {
    /// Takes the files that have the extension given or, with none, the commonest.
    pub fn find(root: &Path, extension: Option<&str>, findings: &mut Findings) -> Self {
        let Some(folder) = files::find(root, FOLDER) else { return Self::default() };
        let is_seen = |entry: &walkdir::DirEntry| !files::is_hidden_or_clutter(&files::name_of(entry.path()));
        let entries = WalkDir::new(&folder).sort_by_file_name().into_iter().filter_entry(is_seen).flatten();
        let paths: Vec<_> = entries.filter(|it| it.file_type().is_file()).map(|it| it.into_path()).collect();
        let extension =
            extension.map(String::from).or_else(|| commonest(paths.iter().filter_map(|it| extension_of(it))));
        let (mut programs, mut line_ends) = (Self { extension, ..Self::default() }, Vec::new());
        let (mut texts, mut names) = (HashSet::new(), HashSet::new());
        let is_program = |path: &Path| {
            extension_of(path).zip(programs.extension.as_ref()).is_some_and(|(own, it)| own.eq_ignore_ascii_case(it))
        };
        for file in paths.iter().filter(|path| is_program(path)).collect::<Vec<_>>() {
            let parts: Vec<String> =
                file.strip_prefix(&folder).unwrap_or(file).iter().map(|it| files::name_of(it.as_ref())).collect();
            let path = format!("{FOLDER}/{}", parts.join("/"));
            match read(file) {
                Ok(raw) if texts.insert(text::unix_lines(&raw)) => {
                    line_ends.extend(raw.contains('\n').then(|| LineEnds::of(&raw)));
                    let name = free_name(&parts.join("-"), &mut names);
                    programs.all.push(Program { path, name, text: text::unix_lines(&raw) });
                }
                Ok(_) => {}
                Err(why) => {
                    let what = Text::new(|locale| {
                        format!("{}: {}", locale.pick("no se usa", "not used"), explain(&why, locale))
                    });
                    findings.note(Topic::NotCarriedOver.at(Origin::new(&path, []), what));
                }
            }
        }
        let crlf = line_ends.iter().filter(|&&it| it == LineEnds::Crlf).count();
        let usual = if 2 * crlf >= line_ends.len() { LineEnds::Crlf } else { LineEnds::Lf };
        Self { line_ends: (!line_ends.is_empty()).then_some(usual), ..programs }
    }
}

fn read(file: &Path) -> anyhow::Result<String> {
    let text = text::decode(&text::read_file(file)?)?;
    anyhow::ensure!(
        text.len() <= MAX_BYTES,
        both!("tiene más de {MAX_BYTES} bytes", "it has more than {MAX_BYTES} bytes")
    );
    Ok(text)
}

fn extension_of(path: &Path) -> Option<String> {
    let extension = path.extension()?.to_str()?;
    is_extension(extension).then(|| extension.to_lowercase())
}

fn commonest(extensions: impl Iterator<Item = String>) -> Option<String> {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    extensions.for_each(|extension| *counts.entry(extension).or_default() += 1);
    counts.into_iter().max_by_key(|(it, count)| (!OTHER_EXTENSIONS.contains(&it.as_str()), *count)).map(|it| it.0)
}

/// Some file systems do not tell capitals from small letters.
fn free_name(file: &str, taken: &mut HashSet<String>) -> String {
    let stem = files::safe_name(file.rsplit_once('.').map_or(file, |(stem, _)| stem));
    let stem = if stem.is_empty() { "program".to_owned() } else { stem };
    first_free(&stem, '-', |name| taken.insert(name.to_lowercase()))
}
