//! Finds the files of a folder of cases, leaving out what editors and operating systems put beside them.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use crate::base::files::is_clutter;
use crate::base::text;

/// The case files under a folder, with paths relative to it.
pub fn files_in(folder: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    ensure!(folder.is_dir(), "{} is not a folder", folder.display());
    let mut files = Vec::new();
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| !is_clutter(&entry.file_name().to_string_lossy())) {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy());
        if entry.file_type().is_file() && !name.starts_with('.') && !name.ends_with(".md") && !name.ends_with('~') {
            let bytes = text::read_file(path).with_context(|| path.display().to_string())?;
            files.push((path.strip_prefix(folder)?.to_owned(), bytes));
        }
    }
    Ok(files)
}
