//! A submission's files on disk: listed within limits, named by content, and copied.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result};
use unicode_normalization::UnicodeNormalization;
use walkdir::WalkDir;

use super::any_layout::is_source;
use super::archive;
use super::budget::Budget;
use super::omissions::Omissions;
use super::shared::link_file_target;
use super::tooling::Packages;
use crate::base::files::{self, OUTPUT_MARK};
use crate::base::permissions;
use crate::base::text;

/// The files and folders under a path, or the one file that it is.
pub struct Listing {
    root: PathBuf,
    entries: Vec<Entry>,
    pub omissions: Omissions,
}

struct Entry {
    /// Relative to the root.
    path: PathBuf,
    /// Where its content is: under the root, unless it came through a link file.
    source: PathBuf,
    metadata: fs::Metadata,
}

impl Listing {
    /// Links are followed if they stay inside the path or one of the `shared` folders, and left out if not.
    pub fn of(path: &Path, shared: &[PathBuf], packages: Packages, budget: &mut Budget) -> Result<Self> {
        let root = path.canonicalize().with_context(|| path.display().to_string())?;
        let mut entries = Vec::new();
        let mut walker = Walker { shared, packages, budget, omissions: Omissions::default() };
        for entry in walker.walk(&root, Path::new(""))? {
            match link_file_target(&entry.source, shared) {
                Some(target) => entries.extend(walker.walk(&target, &entry.path)?),
                None => entries.push(entry),
            }
        }
        Ok(Self { root, entries, omissions: walker.omissions })
    }

    /// For one file, what `sha256sum` prints. For a folder, a digest of its paths and their contents.
    pub fn digest(&self) -> Result<String> {
        if self.root.is_file() {
            return files::digest(&self.root);
        }
        let mut parts = Vec::new();
        for Entry { path, source, metadata } in &self.entries {
            let content = if metadata.is_file() { files::digest(source)? } else { String::new() };
            parts.push(format!("{} {content} {}", path.display(), permissions::is_runnable(metadata)));
        }
        Ok(text::digest(parts))
    }

    /// The paths of the sources that share their name with another, from older to newer.
    pub fn namesakes_by_date(&self) -> Vec<String> {
        let mut by_name: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for Entry { path, metadata, .. } in self.entries.iter().filter(|entry| is_source(&entry.path)) {
            by_name.entry(path.file_name()).or_default().push((metadata.modified().ok(), path));
        }
        by_name.values_mut().for_each(|namesakes| namesakes.sort());
        let shared = by_name.into_values().filter(|namesakes| namesakes.len() > 1).flatten();
        shared.map(|(_, path)| path.to_string_lossy().into_owned()).collect()
    }

    /// The copy can be written, whatever the original's permissions.
    pub fn copy_to(&self, target: &Path, is_unneeded: &dyn Fn(&Path) -> bool) -> Result<()> {
        let needed = self.entries.iter().filter(|entry| entry.metadata.is_dir() || !is_unneeded(&entry.path));
        for Entry { path, source, metadata } in needed {
            let to = joined(target, &composed(path));
            if metadata.is_dir() {
                fs::create_dir_all(to)?;
                continue;
            }
            let mut copy = File::create(&to)?;
            std::io::copy(&mut File::open(source)?, &mut copy)?;
            finish_file(&copy, &to, permissions::is_runnable(metadata), metadata.modified().ok())?;
        }
        Ok(())
    }
}

/// Gives a file that was just written its permission to run and its date, which tells a newer copy from an older.
pub fn finish_file(file: &File, path: &Path, is_runnable: bool, saved: Option<SystemTime>) -> Result<()> {
    if is_runnable {
        permissions::set_runnable(path)?;
    }
    // A date that the disk cannot hold is as good as none.
    let _ = file.set_modified(saved.unwrap_or(SystemTime::UNIX_EPOCH));
    Ok(())
}

struct Walker<'a, 'b> {
    shared: &'a [PathBuf],
    packages: Packages,
    budget: &'a mut Budget<'b>,
    omissions: Omissions,
}

impl Walker<'_, '_> {
    /// All that is at or under `root`, which has the path `place` in the submission.
    fn walk(&mut self, root: &Path, place: &Path) -> Result<Vec<Entry>> {
        let packages = self.packages;
        let wanted = |entry: &walkdir::DirEntry| {
            entry.depth() == 0
                || !packages.leave_out(&files::name_of(entry.path())) && !entry.path().join(OUTPUT_MARK).exists()
        };
        let mut walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(wanted);
        let mut entries = Vec::new();
        while let Some(entry) = walk.next() {
            let entry = match entry {
                // A link to nothing, or to a folder above itself, holds nothing.
                Err(error) if error.path().is_some_and(Path::is_symlink) => continue,
                other => other?,
            };
            let path = joined(place, entry.path().strip_prefix(root)?);
            let metadata = entry.path().metadata()?;
            if entry.path_is_symlink() && !self.may_lead_to(&entry.path().canonicalize()?, root) {
                self.omissions.add_link(&path);
                if metadata.is_dir() {
                    walk.skip_current_dir();
                }
            } else if metadata.is_file() || metadata.is_dir() {
                let is_packed = entry.depth() <= 1 && archive::is_archive(entry.path());
                self.budget.spend(if metadata.is_file() { metadata.len() } else { 0 }, is_packed)?;
                entries.push(Entry { path, source: entry.into_path(), metadata });
            }
        }
        Ok(entries)
    }

    fn may_lead_to(&self, target: &Path, root: &Path) -> bool {
        target.starts_with(root) || self.shared.iter().any(|folder| target.starts_with(folder))
    }
}

/// A path in UTF-8 and with its accents composed, as an archive's paths are unpacked.
fn composed(path: &Path) -> PathBuf {
    path.iter().map(|name| files::name_of(Path::new(name)).nfc().collect::<String>()).collect()
}

/// `Path::join` would add a slash for the empty path, which a lone file has.
fn joined(folder: &Path, path: &Path) -> PathBuf {
    folder.components().chain(path.components()).collect()
}
