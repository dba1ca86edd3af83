//! Picks out the files of a submission that its student wrote, and says what notation each is in.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use walkdir::WalkDir;

use super::fingerprints::{Notation, SourceFile, Syntax};
use super::foreign::{self, Reason};
use crate::base::locale::Text;
use crate::base::{files, text};
use crate::runner::intake::layout::{Work, relative};
use crate::runner::intake::tooling::Packages;
use crate::runner::intake::{AnyLayout, Layout, NoteKind, Submission, Unpacked};
use crate::runner::limits::Limits;

/// No one writes a larger file by hand.
const MAX_BYTES: u64 = 2 << 20;
/// Flex and JFlex share their extensions. Only JFlex has these directives.
const JFLEX_DIRECTIVES: [&str; 5] = ["%class", "%cup", "%public", "%type", "%unicode"];

/// What is compared of a submission, and what is not.
#[derive(Default)]
pub struct Sources {
    pub files: Vec<SourceFile>,
    /// The paths of other sources, or of their folders.
    pub left_out: Vec<(String, Reason)>,
    /// Which copy was read, if the submission has several.
    pub choices: Vec<Text>,
}

/// Any project, without its installed packages.
struct OwnFiles(AnyLayout);

impl Layout for OwnFiles {
    fn works(&self, tree: &Path) -> Vec<Work> {
        self.0.works(tree)
    }

    fn lack(&self) -> Text {
        self.0.lack()
    }

    fn packages(&self) -> Packages {
        Packages::LeftOut
    }
}

impl Sources {
    /// With no files yet.
    pub(super) fn of(unpacked: &Unpacked) -> Self {
        let choices = unpacked.notes.iter().filter(|note| note.kind == NoteKind::Choice);
        Self { choices: choices.map(|note| note.text.clone()).collect(), ..Self::default() }
    }

    /// Unpacks a submission into a folder, and reads its sources in the order of their paths.
    pub(super) fn read(submission: &Submission, folder: &Path, limits: &Limits) -> Result<Self> {
        let unpacked = submission.unpack(folder, &OwnFiles(AnyLayout::new("")), limits)?;
        let mut sources = Self::of(&unpacked);
        sources.add_tree(&unpacked.root)?;
        sources.leave_out_foreign_files();
        sources.leave_out_library_folders();
        Ok(sources)
    }

    fn add_tree(&mut self, root: &Path) -> Result<()> {
        let walk = WalkDir::new(root).min_depth(1).sort_by_file_name().into_iter();
        let mut entries = walk.filter_entry(|entry| !files::name_of(entry.path()).starts_with('.'));
        while let Some(entry) = entries.next().transpose()? {
            let path = relative(entry.path(), root);
            if entry.file_type().is_file() {
                self.add_file(entry.path(), path);
            } else if entry.file_type().is_dir()
                && let Some(reason) = foreign::folder_reason(entry.path())
            {
                self.left_out.push((path + "/", reason));
                entries.skip_current_dir();
            }
        }
        Ok(())
    }

    fn add_file(&mut self, file: &Path, path: String) {
        let Some(notation) = notation_of(file) else { return };
        let is_small = file.metadata().is_ok_and(|it| it.len() <= MAX_BYTES);
        match is_small.then(|| text::read(file)) {
            Some(Ok(text)) if notation == Notation::Lex && is_jflex(&text) => {
                self.files.push(SourceFile { path, text, notation: Notation::JFlex });
            }
            Some(Ok(text)) => self.files.push(SourceFile { path, text, notation }),
            _ => self.left_out.push((path, Reason::Unreadable)),
        }
    }

    fn leave_out_foreign_files(&mut self) {
        let reasons: Vec<Option<Reason>> = self.files.iter().map(|file| foreign::reason(file, &self.files)).collect();
        for (file, reason) in std::mem::take(&mut self.files).into_iter().zip(reasons) {
            match reason {
                Some(reason) => self.left_out.push((file.path, reason)),
                None => self.files.push(file),
            }
        }
    }

    fn leave_out_library_folders(&mut self) {
        let of_libraries = self.left_out.iter().filter(|(_, reason)| matches!(reason, Reason::Library));
        let folders: BTreeSet<String> =
            of_libraries.filter_map(|(path, _)| foreign::library_folder(path)).map(String::from).collect();
        // From the innermost, so that a library's folder takes the place of those within it.
        for folder in folders.into_iter().rev() {
            self.files.retain(|file| !file.path.starts_with(&folder));
            self.left_out.retain(|(path, _)| !path.starts_with(&folder));
            self.left_out.push((folder, Reason::Library));
        }
    }
}

fn notation_of(file: &Path) -> Option<Notation> {
    Some(match file.extension()?.to_str()?.to_lowercase().as_str() {
        "jflex" => Notation::JFlex,
        "cup" => Notation::Cup,
        "l" | "ll" | "lex" | "flex" | "jisonlex" => Notation::Lex,
        "y" | "yy" | "ypp" | "jison" => Notation::Yacc,
        "g4" => Notation::Antlr,
        "js" | "jsx" | "mjs" | "cjs" | "ts" | "tsx" | "java" | "cs" | "go" => Notation::Code(Syntax::C),
        "c" | "h" | "cc" | "cpp" | "cxx" | "hh" | "hpp" => Notation::Code(Syntax::C),
        "py" => Notation::Code(Syntax::Python),
        "pas" | "pp" | "dpr" | "lpr" => Notation::Code(Syntax::Pascal),
        _ => return None,
    })
}

fn is_jflex(text: &str) -> bool {
    text.lines().any(|line| JFLEX_DIRECTIVES.iter().any(|directive| line.trim_start().starts_with(directive)))
}
