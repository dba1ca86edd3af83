//! Folders that a student's tools leave in a project. They are not the student's work, and can be far larger.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::base::files::{self, is_clutter};

/// Of version control, editors and caches. No build or run needs them.
const NEVER_NEEDED: [&str; 12] = [
    ".hg",
    ".idea",
    ".vscode",
    ".vs",
    ".settings",
    ".metadata",
    ".history",
    ".gradle",
    "__pycache__",
    ".mypy_cache",
    ".pytest_cache",
    ".ipynb_checkpoints",
];

/// Installed packages. The sandbox has no network, so a compiler that is not the skeleton's may need them.
const PACKAGES: [&str; 4] = ["node_modules", ".venv", "venv", "site-packages"];

/// Whether installed packages are unpacked.
#[derive(Clone, Copy, PartialEq)]
pub enum Packages {
    Kept,
    LeftOut,
}

impl Packages {
    /// Whether a file or folder of this name is left out, with all in it.
    pub fn leave_out(self, name: &str) -> bool {
        is_clutter(name) || NEVER_NEEDED.contains(&name) || self == Self::LeftOut && PACKAGES.contains(&name)
    }
}

pub fn is_in_packages(path: &Path) -> bool {
    path.iter().any(|name| PACKAGES.iter().any(|it| name == *it))
}

/// The files and folders at or under a path that could be the student's own, sorted.
pub fn own_entries(path: &Path) -> impl Iterator<Item = walkdir::DirEntry> {
    let is_own = |entry: &walkdir::DirEntry| {
        let name = files::name_of(entry.path());
        entry.depth() == 0 || !name.starts_with('.') && !Packages::LeftOut.leave_out(&name)
    };
    WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_own).flatten()
}

pub fn own_files(path: &Path) -> impl Iterator<Item = PathBuf> {
    own_entries(path).filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path)
}
