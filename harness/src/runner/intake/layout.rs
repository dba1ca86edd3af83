//! Students wrap their work in folders, so each kind of submission needs a way to recognise its root.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::archive;
use crate::base::files;
use crate::base::locale::{Text, both};

/// Says where in a tree the submission's root is.
pub trait Layout {
    /// The candidates, the likeliest first.
    fn roots(&self, tree: &Path) -> Vec<PathBuf>;
    /// What is missing from a tree that has none.
    fn lack(&self) -> Text;
    /// Whether a file is of no use in building or running, and so need not be unpacked.
    fn is_unneeded(&self, _path: &Path) -> bool {
        false
    }
}

/// The layout of a submission that staff's own commands build and run: anything, once out of its wrapping folders.
pub struct AnyLayout<'a> {
    pub commands: &'a str,
}

impl AnyLayout<'_> {
    fn is_named_by_commands(&self, path: &Path) -> bool {
        self.commands.split([' ', '/', ':', '\'', '"', '=', ';']).any(|word| word == files::name_of(path))
    }

    /// Reports and archives beside a wrapping folder do not stop it from being one.
    fn may_be_code(&self, path: &Path) -> bool {
        let is_code = |entry: walkdir::DirEntry| {
            !entry.file_type().is_dir() && !is_document(entry.path()) && !archive::is_archive(entry.path())
        };
        self.is_named_by_commands(path) || WalkDir::new(path).into_iter().flatten().any(is_code)
    }
}

fn is_document(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["pdf", "doc", "docx", "odt", "html"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

impl Layout for AnyLayout<'_> {
    fn roots(&self, tree: &Path) -> Vec<PathBuf> {
        let mut root = tree.to_owned();
        loop {
            let mut children = files::children(&root).unwrap_or_default();
            children.retain(|child| self.may_be_code(child));
            match &children[..] {
                [] => return Vec::new(),
                // A lone folder that the commands name, such as `src`, is no wrapper.
                [only] if only.is_dir() && !self.is_named_by_commands(only) => root = only.clone(),
                _ => return vec![root],
            }
        }
    }

    fn lack(&self) -> Text {
        both!("no contiene código", "it holds no code")
    }
}
