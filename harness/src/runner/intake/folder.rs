//! A submission's files on disk: listed within limits, named by content, and copied.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use super::budget::Budget;
use super::shared::link_file_target;
use crate::base::files::{self, OUTPUT_MARK, is_clutter};
use crate::base::locale::{Text, both};
use crate::base::permissions;
use crate::base::text;

/// The files and folders under a path, or the one file that it is.
pub struct Listing {
    root: PathBuf,
    entries: Vec<Entry>,
}

struct Entry {
    /// Relative to the root.
    path: PathBuf,
    /// Where its content is: under the root, unless it came through a link file.
    source: PathBuf,
    metadata: fs::Metadata,
}

impl Listing {
    /// Links are followed if they stay inside the path or one of the `shared` folders, and refused if not.
    pub fn of(path: &Path, shared: &[PathBuf], budget: &mut Budget) -> Result<Self> {
        let root = path.canonicalize().with_context(|| path.display().to_string())?;
        let mut entries = Vec::new();
        for entry in walk(&root, Path::new(""), shared, budget)? {
            match link_file_target(&entry.source, shared) {
                Some(target) => entries.extend(walk(&target, &entry.path, shared, budget)?),
                None => entries.push(entry),
            }
        }
        Ok(Self { root, entries })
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

    /// The copy can be written, whatever the original's permissions.
    pub fn copy_to(&self, target: &Path, is_unneeded: &dyn Fn(&Path) -> bool) -> Result<()> {
        let needed = self.entries.iter().filter(|entry| entry.metadata.is_dir() || !is_unneeded(&entry.path));
        for Entry { path, source, metadata } in needed {
            let to = joined(target, path);
            if metadata.is_dir() {
                fs::create_dir_all(to)?;
                continue;
            }
            std::io::copy(&mut File::open(source)?, &mut File::create(&to)?)?;
            if permissions::is_runnable(metadata) {
                permissions::set_runnable(&to)?;
            }
        }
        Ok(())
    }
}

/// All that is at or under `root`, which has the path `place` in the submission.
fn walk(root: &Path, place: &Path, shared: &[PathBuf], budget: &mut Budget) -> Result<Vec<Entry>> {
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
    let wanted = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !is_clutter(&files::name_of(entry.path())) && !entry.path().join(OUTPUT_MARK).exists()
    };
    let mut entries = Vec::new();
    for entry in walk.filter_entry(wanted) {
        let entry = match entry {
            // A link to nothing, or to a folder above itself, holds nothing.
            Err(error) if error.path().is_some_and(Path::is_symlink) => continue,
            other => other?,
        };
        let path = joined(place, entry.path().strip_prefix(root)?);
        if entry.path_is_symlink() {
            let target = entry.path().canonicalize()?;
            let inside = target.starts_with(root) || shared.iter().any(|folder| target.starts_with(folder));
            ensure!(inside, link_outside(&path.to_string_lossy()));
        }
        let metadata = entry.path().metadata()?;
        if metadata.is_file() || metadata.is_dir() {
            budget.spend(1, if metadata.is_file() { metadata.len() } else { 0 })?;
            entries.push(Entry { path, source: entry.into_path(), metadata });
        }
    }
    Ok(entries)
}

/// `Path::join` would add a slash for the empty path, which a lone file has.
fn joined(folder: &Path, path: &Path) -> PathBuf {
    folder.components().chain(path.components()).collect()
}

pub fn link_outside(link: &str) -> Text {
    both!("el enlace {link} sale de la entrega", "the link {link} leads outside the submission")
}
