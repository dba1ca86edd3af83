//! Students wrap, copy and rearrange their work, so each kind of submission needs a way to recognise it in a tree.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::note::Note;
use super::tooling::Packages;
use crate::base::locale::Text;
use crate::base::{files, paths};

pub trait Layout {
    /// Every copy of the work that a tree holds, outside archives.
    fn works(&self, tree: &Path) -> Vec<Work>;
    /// What is missing from a tree that has none.
    fn lack(&self) -> Text;
    /// Whether building or running could need installed packages.
    fn packages(&self) -> Packages;
    /// Whether a file is of no use in building or running, and so need not be unpacked.
    fn is_unneeded(&self, _path: &Path) -> bool {
        false
    }
}

/// One copy of a student's work.
pub struct Work {
    pub root: PathBuf,
    pub completeness: Completeness,
    /// The files that the student wrote, by where they belong under the root. They tell one copy from another.
    pub files: BTreeMap<String, PathBuf>,
    /// The places of those whose dates count first.
    pub main_files: Vec<String>,
    /// The places of those that must be moved there.
    pub misplaced: Vec<String>,
    /// What to say if this copy is graded.
    pub notes: Vec<Note>,
}

/// A more complete copy is graded before a newer one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Completeness {
    Fragment,
    Partial,
    Whole,
}

impl Work {
    /// When its main files, and when any of its files, were last saved.
    pub fn saved(&self) -> [SystemTime; 2] {
        let main = self.main_files.iter().filter_map(|place| self.files.get(place)).map(|file| saved(file)).max();
        let any = self.files.values().map(|file| saved(file)).max().unwrap_or(SystemTime::UNIX_EPOCH);
        [main.unwrap_or(any), any]
    }
}

/// When a file was last saved. Unpacking keeps the dates that the student's archive gives.
pub fn saved(file: &Path) -> SystemTime {
    file.metadata().and_then(|it| it.modified()).unwrap_or(SystemTime::UNIX_EPOCH)
}

pub fn have_same_content(a: &Path, b: &Path) -> bool {
    std::fs::read(a).ok() == std::fs::read(b).ok()
}

/// A path under a folder, as notes give it on every system.
pub fn relative(path: &Path, folder: &Path) -> String {
    paths::with_slashes(path.strip_prefix(folder).unwrap_or(path))
}

/// The full path of a place under a root, in whatever letter case its folders already have.
pub fn spelled_under(root: &Path, place: &str) -> PathBuf {
    place
        .split('/')
        .fold(root.to_owned(), |folder, name| files::find(&folder, name).unwrap_or_else(|| folder.join(name)))
}
