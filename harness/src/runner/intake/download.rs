//! A whole class in one archive, such as Moodle's "download all submissions".
//!
//! Each entry at the top is unpacked by itself, with its own limits, so that a bad one costs only its student.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::archive::{Archive, Header, Kind};
use super::budget::Budget;
use super::extract::{Destination, Extraction};
use super::moodle::MoodleName;
use super::names::{self, path_outside};
use super::omissions::Omissions;
use super::tooling::Packages;
use crate::base::locale::Text;
use crate::runner::limits::Limits;

pub struct Download {
    /// The folder that holds the students' entries.
    pub folder: PathBuf,
    /// By the name of each entry, what was left out of it or why it could not be unpacked.
    pub outcomes: BTreeMap<String, Result<Omissions, Text>>,
}

struct Entry<'a> {
    index: usize,
    header: &'a Header,
    /// Its path, split at the slashes. It is never empty.
    parts: Vec<&'a str>,
}

/// One student's entry, being unpacked.
struct Part<'a> {
    name: String,
    budget: Budget<'a>,
    extraction: Result<Extraction<'a>, Text>,
}

pub fn unpack(download: &Path, into: &Path, limits: &Limits) -> Result<Download> {
    let archive = Archive::open(download, u64::MAX)?;
    let entries = entries(&archive);
    let wrapper = wrapping_folder(&entries);
    let depth = usize::from(wrapper.is_some());
    let mut by_student: BTreeMap<String, Vec<&Entry>> = BTreeMap::new();
    for entry in &entries {
        if let Some(name) = entry.parts.get(depth) {
            by_student.entry(stored_name(name)).or_default().push(entry);
        }
    }
    std::fs::create_dir_all(into)?;
    let to = Destination { folder: into, fenced_folders: depth + 1, packages: Packages::Kept, is_unneeded: &|_| false };
    let plan = |(name, entries): (String, Vec<_>)| {
        let mut budget = Budget::new(limits);
        Ok(Part { name, extraction: refusal_in(plan_student(&entries, to, &mut budget))?, budget })
    };
    let mut parts = by_student.into_iter().map(plan).collect::<Result<Vec<Part>>>()?;
    write_all(&archive, &mut parts)?;
    let outcomes = parts.into_iter().map(Part::finish).collect::<Result<_>>()?;
    let inner = wrapper.map(|name| into.join(stored_name(name))).filter(|folder| folder.is_dir());
    Ok(Download { folder: inner.unwrap_or_else(|| into.to_owned()), outcomes })
}

fn entries(archive: &Archive) -> Vec<Entry<'_>> {
    let mut entries = Vec::new();
    for (index, header) in archive.headers.iter().enumerate().filter(|(_, header)| header.kind != Kind::Special) {
        let parts: Vec<&str> = header.name.split('/').filter(|part| !["", "."].contains(part)).collect();
        if !parts.is_empty() && !parts.iter().any(|part| Packages::Kept.leave_out(part)) {
            entries.push(Entry { index, header, parts });
        }
    }
    entries
}

/// The name that a file or folder at the top gets on the disk or, if it leads outside, a harmless one to refuse it by.
fn stored_name(name: &str) -> String {
    let stored = names::follow(&[], name).map(|path| names::storable(&path).to_string_lossy().into_owned());
    stored.unwrap_or_else(|| format!("({})", name.replace([':', '\0'], "_")))
}

/// A class that was zipped by hand comes inside its folder.
fn wrapping_folder<'a>(entries: &[Entry<'a>]) -> Option<&'a str> {
    let first = entries.first()?.parts[0];
    let holds_everything =
        entries.iter().all(|entry| entry.parts[0] == first) && entries.iter().any(|entry| entry.parts.len() > 1);
    (holds_everything && first != ".." && MoodleName::parse(first).is_none()).then_some(first)
}

fn plan_student<'a>(entries: &[&Entry<'a>], to: Destination<'a>, budget: &mut Budget) -> Result<Extraction<'a>> {
    // Even without leaving the download, `..` could reach into another student's folder.
    if let Some(stray) = entries.iter().find(|entry| entry.parts.contains(&"..")) {
        bail!(path_outside(&stray.parts.join("/")));
    }
    Extraction::plan(&entries.iter().map(|entry| (entry.index, entry.header)).collect::<Vec<_>>(), to, budget)
}

/// Goes through the archive once, for a tar or a 7z cannot be read in another order.
fn write_all(archive: &Archive, parts: &mut [Part]) -> Result<()> {
    let mut owners = BTreeMap::new();
    for (owner, part) in parts.iter().enumerate() {
        owners.extend(part.extraction.iter().flat_map(Extraction::indexes).map(|index| (index, owner)));
    }
    archive.read(&|index| owners.contains_key(&index), &mut |index, content| {
        let part = &mut parts[owners[&index]];
        if let Ok(extraction) = &mut part.extraction
            && let Err(refusal) = refusal_in(extraction.write(index, content))?
        {
            part.extraction = Err(refusal);
        }
        Ok(())
    })
}

impl Part<'_> {
    fn finish(mut self) -> Result<(String, Result<Omissions, Text>)> {
        let finished = self.extraction.map_err(anyhow::Error::new).and_then(|it| it.finish(&mut self.budget));
        Ok((self.name, refusal_in(finished)?))
    }
}

/// Tells a student's fault, which stops only them, from this machine's.
fn refusal_in<T>(result: Result<T>) -> Result<Result<T, Text>> {
    result.map(Ok).or_else(|error| error.downcast().map(Err))
}
