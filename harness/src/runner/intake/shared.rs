//! The folder that a class's submissions may share code through, and the links into it.
//!
//! Where it cannot make a symbolic link, as on Windows, git writes a *link file*: a text file that holds just the
//! link's target. A link file that leads through the shared folder stands for the link, so that a class kept in git
//! gets the same marks in any checkout.

use std::fs;
use std::path::{Path, PathBuf};

/// Beside the submissions: the one place outside itself that a folder's links may lead to.
const SHARED: &str = ".shared";
/// No longer file is taken for a link file.
const LONGEST_TARGET: u64 = 1024;

/// The shared folder of a class, if it has one. `.shared` is the folder, or a link or a link file that leads to it.
pub fn folder_in(class: &Path) -> Option<PathBuf> {
    let shared = class.join(SHARED);
    let folder = if shared.is_file() { class.join(target_in(&shared)?) } else { shared };
    folder.canonicalize().ok().filter(|it| it.is_dir())
}

/// What a link file stands for. Nothing, for any other file, or if the target is not in one of the `shared` folders.
pub fn link_file_target(file: &Path, shared: &[PathBuf]) -> Option<PathBuf> {
    if shared.is_empty() {
        return None;
    }
    let target = target_in(file)?;
    let (up, within) = target.split_once(&format!("/{SHARED}/"))?;
    let levels = up.split('/').map(|part| (part == "..").then_some(1)).sum::<Option<usize>>()?;
    let class = file.parent()?.ancestors().nth(levels)?;
    let found = folder_in(class)?.join(within).canonicalize().ok()?;
    shared.iter().any(|folder| found.starts_with(folder)).then_some(found)
}

/// A file's text, if it could be the target of a link. git ends that with no line break.
fn target_in(file: &Path) -> Option<String> {
    fs::metadata(file).ok().filter(|it| it.is_file() && (1..=LONGEST_TARGET).contains(&it.len()))?;
    fs::read_to_string(file).ok().filter(|text| !text.contains(char::is_control))
}
