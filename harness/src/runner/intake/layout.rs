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
}

/// The layout of a submission that staff's own commands build and run: anything, once out of its wrapping folders.
pub struct AnyLayout<'a> {
    pub commands: &'a str,
}

impl Layout for AnyLayout<'_> {
    fn roots(&self, tree: &Path) -> Vec<PathBuf> {
        let is_document = |path: &Path| {
            path.extension().is_some_and(|it| {
                ["pdf", "doc", "docx", "odt", "html"].iter().any(|known| it.eq_ignore_ascii_case(known))
            })
        };
        // A lone folder that the commands name, such as `src`, is no wrapper.
        let named = |path: &Path| {
            self.commands.split([' ', '/', ':', '\'', '"', '=', ';']).any(|word| word == files::name_of(path))
        };
        let is_extra = |path: &PathBuf| {
            let only_documents = |folder: &Path| {
                WalkDir::new(folder)
                    .into_iter()
                    .flatten()
                    .all(|it| it.file_type().is_dir() || is_document(it.path()) || archive::is_archive(it.path()))
            };
            !named(path) && only_documents(path)
        };
        let mut root = tree.to_owned();
        loop {
            let mut children = files::children(&root).unwrap_or_default();
            children.retain(|child| !is_extra(child));
            match &children[..] {
                [] => return Vec::new(),
                [only] if only.is_dir() && !named(only) => root = only.clone(),
                _ => return vec![root],
            }
        }
    }

    fn lack(&self) -> Text {
        both!("no contiene código", "it holds no code")
    }
}
