//! A whole class in one zip, such as Moodle's "download all submissions".
//!
//! Each entry at the top is unpacked by itself, with its own limits, so that a bad one costs only its student.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Result, bail};
use regex::Regex;

use super::archive::{self, Zip};
use super::budget::Budget;
use super::extract::{Extraction, path_outside};
use crate::base::files::is_clutter;
use crate::base::locale::Text;
use crate::runner::limits::Limits;

/// How Moodle names an entry: `<name>_<id>_assignsubmission_<plugin>`, then a file's name or nothing. The default
/// group has no `_<id>`.
pub static MOODLE_NAME: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?s)^(.*?)(?:_([0-9]+))?_assignsubmission_").expect("a valid pattern"));

pub struct Download {
    /// The folder that holds the students' entries.
    pub folder: PathBuf,
    /// The entries that could not be unpacked, by name, and why.
    pub refused: BTreeMap<String, Text>,
}

struct Entry {
    index: usize,
    /// Its path, split at the slashes. It is never empty.
    parts: Vec<String>,
}

pub fn unpack(download: &Path, into: &Path, limits: &Limits) -> Result<Download> {
    let mut zip = archive::open(download)?;
    let entries = entries(&zip)?;
    let wrapper = wrapping_folder(&entries);
    let depth = usize::from(wrapper.is_some());
    let mut by_student: BTreeMap<&String, Vec<&Entry>> = BTreeMap::new();
    for entry in &entries {
        if let Some(name) = entry.parts.get(depth) {
            by_student.entry(name).or_default().push(entry);
        }
    }
    std::fs::create_dir_all(into)?;
    let extraction = Extraction { into, fenced_folders: depth + 1, is_unneeded: &|_| false };
    let mut refused = BTreeMap::new();
    for (name, entries) in by_student {
        if let Err(error) = unpack_student(&mut zip, &entries, &extraction, limits) {
            refused.insert(name.replace("..", "(..)"), error.downcast::<Text>()?);
        }
    }
    let inner = wrapper.map(|name| into.join(name)).filter(|folder| folder.is_dir());
    Ok(Download { folder: inner.unwrap_or_else(|| into.to_owned()), refused })
}

fn entries(zip: &Zip) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for index in 0..zip.len() {
        let name = archive::entry_name(zip, index)?;
        let parts: Vec<String> = name.split('/').filter(|part| !["", "."].contains(part)).map(String::from).collect();
        if !parts.is_empty() && !parts.iter().any(|part| is_clutter(part)) {
            entries.push(Entry { index, parts });
        }
    }
    Ok(entries)
}

/// A class that was zipped by hand comes inside its folder.
fn wrapping_folder(entries: &[Entry]) -> Option<&String> {
    let first = &entries.first()?.parts[0];
    let holds_everything =
        entries.iter().all(|entry| entry.parts[0] == *first) && entries.iter().any(|entry| entry.parts.len() > 1);
    (holds_everything && first != ".." && !MOODLE_NAME.is_match(first)).then_some(first)
}

fn unpack_student(zip: &mut Zip, entries: &[&Entry], extraction: &Extraction, limits: &Limits) -> Result<()> {
    // Even without leaving the download, `..` could reach into another student's folder.
    if let Some(stray) = entries.iter().find(|entry| entry.parts.iter().any(|part| part == "..")) {
        bail!(path_outside(&stray.parts.join("/")));
    }
    extraction.run(zip, entries.iter().map(|entry| entry.index), &mut Budget::new(limits))
}
