//! The files that a submission may open, as Landlock's rules.
//!
//! A rule grants everything under a path, and none can take a part of that back. So a folder with a secret in it is
//! granted entry by entry.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use landlock::{
    ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr, path_beneath_rules,
};

use crate::runner::process::host::visible::Visible;

/// The first version that also keeps a file from being truncated.
const VERSION: ABI = ABI::V3;
const DEVICES: [&str; 5] = ["/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"];

/// In the saved list, each path comes after one of these bytes and before a zero byte.
const READ: u8 = b'r';
const LIST: u8 = b'l';

/// Works out what of the host can be read, once, and saves it for every supervisor.
pub fn save(visible: &Visible, file: &Path) -> Result<()> {
    let real = |paths: &[PathBuf]| paths.iter().filter_map(|path| path.canonicalize().ok()).collect::<Vec<_>>();
    let (mut pending, hidden) = (real(&visible.shown), real(&visible.hidden));
    let mut list = Vec::new();
    let mut grant = |right: u8, path: &Path| list.extend([&[right], path.as_os_str().as_bytes(), &[0]].concat());
    while let Some(path) = pending.pop() {
        let secrets: Vec<&PathBuf> = hidden.iter().filter(|secret| secret.starts_with(&path)).collect();
        if secrets.is_empty() {
            grant(READ, &path);
        } else if !secrets.contains(&&path) {
            // The right to list a folder would reach a secret folder under it too.
            if secrets.iter().all(|secret| !secret.is_dir()) {
                grant(LIST, &path);
            }
            pending.extend(entries_but_links(&path));
        }
    }
    Ok(fs::write(file, list)?)
}

/// A rule on a link would grant whatever the link leads to.
fn entries_but_links(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter(|entry| entry.file_type().is_ok_and(|kind| !kind.is_symlink())).map(|entry| entry.path())
}

/// Confines this thread, and all that it starts, to the saved list and to some folders that it may write.
pub fn enforce(file: &Path, writable: &[PathBuf]) -> Result<()> {
    let list = fs::read(file).with_context(|| file.display().to_string())?;
    let granted = |right: u8| {
        let paths = list.split(|byte| *byte == 0).filter_map(move |entry| entry.strip_prefix(&[right]));
        paths.map(|path| Path::new(OsStr::from_bytes(path)))
    };
    Ruleset::default()
        .set_compatibility(CompatLevel::HardRequirement)
        .handle_access(AccessFs::from_all(VERSION))
        .ok()
        .context("it needs Linux 6.2 or later, with Landlock enabled and not blocked by a container")?
        .create()?
        .add_rules(path_beneath_rules(granted(READ), AccessFs::from_read(VERSION)))?
        .add_rules(path_beneath_rules(granted(LIST), AccessFs::ReadDir))?
        // Runtimes read their own entries here. Landlock itself hides other processes' memory, environment and files.
        .add_rules(path_beneath_rules(["/proc"], AccessFs::ReadFile | AccessFs::ReadDir))?
        .add_rules(path_beneath_rules(DEVICES, AccessFs::ReadFile | AccessFs::WriteFile))?
        .add_rules(path_beneath_rules(writable, AccessFs::from_all(VERSION)))?
        .restrict_self()?;
    Ok(())
}
