//! Finds the line ends of a course's files, which are the ones that students have tried their scanners on.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::base::files::is_hidden_or_clutter;
use crate::base::text;
use crate::language::Language;
use crate::language::manifest::LineEnds;

/// CRLF if most of the plain programs at some paths have it, and otherwise LF. Nothing if there are none.
///
/// A file that cannot be read has no say here. Reading the cases reports it.
pub fn of_plain_programs<'p>(language: &Language, paths: impl IntoIterator<Item = &'p PathBuf>) -> Option<LineEnds> {
    let is_read = |entry: &DirEntry| entry.depth() == 0 || !is_hidden_or_clutter(&entry.file_name().to_string_lossy());
    let walk = |path| WalkDir::new(path).follow_links(true).into_iter().filter_entry(is_read).flatten();
    let files = paths.into_iter().flat_map(walk);
    let programs = files.filter(|file| language.manifest.has_extension_of(file.path())).filter_map(|file| {
        let text = text::decode(&text::read_file(file.path()).ok()?).ok()?;
        (text.contains('\n') && language.is_plain_program(file.path(), &text)).then_some(text)
    });
    let (crlf, lf): (Vec<String>, Vec<String>) = programs.partition(|text| LineEnds::of(text) == LineEnds::Crlf);
    let usual = if crlf.len() > lf.len() { LineEnds::Crlf } else { LineEnds::Lf };
    (crlf.len() + lf.len() > 0).then_some(usual)
}

impl Language {
    /// Whether a file among the cases is a program and nothing else, with no result stated under a line `---`.
    pub(crate) fn is_plain_program(&self, path: &Path, text: &str) -> bool {
        // `---` alone is a comment in some languages.
        let mut after_rule = text.split(['\n', '\r']).skip_while(|line| line.trim_end() != "---");
        let states_result = |line: &str| line.split_once('=').is_some_and(|(key, _)| key.trim() == "expect");
        self.manifest.has_extension_of(path) && !after_rule.any(states_result)
    }
}
