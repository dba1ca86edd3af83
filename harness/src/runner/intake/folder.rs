//! A submission's files on disk: listed within limits, named by content, and copied.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use super::budget::Budget;
use crate::base::files::{self, OUTPUT_MARK, is_clutter};
use crate::base::locale::{Text, both};
use crate::base::permissions;
use crate::base::text;

/// The files and folders under a path, or the one file that it is.
pub struct Listing {
    root: PathBuf,
    /// Relative to the root.
    entries: Vec<(PathBuf, fs::Metadata)>,
}

impl Listing {
    /// Links are followed if they stay inside the path or one of the `shared` folders, and refused if not.
    pub fn of(path: &Path, shared: &[PathBuf], budget: &mut Budget) -> Result<Self> {
        let root = path.canonicalize().with_context(|| path.display().to_string())?;
        let walk = WalkDir::new(&root).follow_links(true).sort_by_file_name().into_iter();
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
            let relative = entry.path().strip_prefix(&root)?;
            if entry.path_is_symlink() {
                let target = entry.path().canonicalize()?;
                let inside = shared.iter().chain([&root]).any(|folder| target.starts_with(folder));
                ensure!(inside, link_outside(&relative.to_string_lossy()));
            }
            let metadata = entry.path().metadata()?;
            if metadata.is_file() || metadata.is_dir() {
                budget.spend(1, if metadata.is_file() { metadata.len() } else { 0 })?;
                entries.push((relative.to_owned(), metadata));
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
        for (path, metadata) in &self.entries {
            let content = if metadata.is_file() { files::digest(&self.root.join(path))? } else { String::new() };
            parts.push(format!("{} {content} {}", path.display(), permissions::is_runnable(metadata)));
        }
        Ok(text::digest(parts))
    }

    /// The copy can be written, whatever the original's permissions.
    pub fn copy_to(&self, target: &Path, is_unneeded: &dyn Fn(&Path) -> bool) -> Result<()> {
        for (path, metadata) in self.entries.iter().filter(|(path, metadata)| metadata.is_dir() || !is_unneeded(path)) {
            // Joining an empty path, which a lone file has, would add a slash.
            let under = |root: &Path| root.iter().chain(path).collect::<PathBuf>();
            let to = under(target);
            if metadata.is_dir() {
                fs::create_dir_all(to)?;
                continue;
            }
            std::io::copy(&mut File::open(under(&self.root))?, &mut File::create(&to)?)?;
            if permissions::is_runnable(metadata) {
                permissions::set_runnable(&to)?;
            }
        }
        Ok(())
    }
}

pub fn link_outside(link: &str) -> Text {
    both!("el enlace {link} sale de la entrega", "the link {link} leads outside the submission")
}
