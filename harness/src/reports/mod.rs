//! Everything that people read or upload, derived from stored results one student at a time.
//!
//! Each format has a module of its own, and what they share is in [`view`].

pub mod execution;
mod feedback_zip;
mod html;
pub mod json;
mod junit;
mod spreadsheet;
mod standing;
mod student_cache;
pub mod terminal;
pub mod view;
pub mod worksheet;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use rayon::prelude::*;

use crate::assessment::marks::Rule;
use crate::base::{seal, text};
use crate::course::class::Class;
use crate::course::marker::Marker;
use standing::Standing;
use student_cache::StudentCache;
use view::candidates::{Candidate, candidates};
use view::summary::{Moved, Summary};

pub const MARKS: &str = "marks.jsonl";
pub const CLASS_PAGE: &str = "report.html";
const FEEDBACK_ZIP: &str = "feedback.zip";

pub struct Reported {
    pub summaries: Vec<Summary>,
    pub moved: Vec<Moved>,
    /// The differences that much of the class shares.
    pub candidates: Vec<Candidate>,
    /// Whether an earlier pl1 gave the old marks from the same cases and arithmetic.
    pub were_reread: bool,
    /// A scratch file with every student's failures, for the terminal.
    pub failures: PathBuf,
}

/// Marks the class and writes every report.
///
/// `shown` is how many of each student's failures go to the terminal; nothing if no text is wanted there.
pub fn write(class: &Class, marker: &Marker, shown: Option<usize>) -> Result<Reported> {
    let store = class.store();
    let cache = StudentCache::new(class, marker)?;
    let failures = store.scratch().join("failures");
    let (summaries, digests) = write_students(class, &cache, shown, &failures)?;

    let before = Standing::read(store, store.root.join(CLASS_PAGE).exists());
    let same_rule = marker.rule == Rule::First;
    let mut standing = before.after(&summaries, same_rule);
    let candidates = candidates(marker, &summaries);
    store.write(CLASS_PAGE, html::class_page(marker, class, &summaries, &candidates, &standing.reread)?)?;
    spreadsheet::write(store, marker, &summaries)?;
    let made_from = || text::digest(digests.iter().chain([&seal::of_files([store.root.join(FEEDBACK_ZIP)])]));
    if before.made_from != made_from() {
        store.write_with(FEEDBACK_ZIP, |file| feedback_zip::write(file, store, &summaries))?;
    }
    standing.made_from = made_from();
    before.marks.keys().filter(|name| !standing.marks.contains_key(*name)).try_for_each(|gone| cache.remove(gone))?;
    standing.write(store)?;
    let were_reread = same_rule && before.is_from_an_older_reader();
    Ok(Reported { moved: before.moved(&summaries), candidates, were_reread, summaries, failures })
}

/// Writes each student's files, their line of `marks.jsonl` and their text for the terminal. Returns each student's
/// summary, and the digest of what their files were made from.
fn write_students(
    class: &Class,
    cache: &StudentCache,
    shown: Option<usize>,
    failures: &Path,
) -> Result<(Vec<Summary>, Vec<String>)> {
    let mut text = BufWriter::new(File::create(failures)?);
    let (mut summaries, mut digests) = (Vec::new(), Vec::new());
    class.store().write_with(MARKS, |marks| {
        // A few at a time, so that memory does not grow with the class.
        for batch in class.records().chunks(4 * rayon::current_num_threads()) {
            let made: Result<Vec<_>> = batch.par_iter().map(|(from, record)| cache.get(from, record, shown)).collect();
            for entry in made? {
                marks.write_all(entry.row.as_bytes())?;
                text.write_all(entry.failures.as_bytes())?;
                summaries.push(entry.summary);
                digests.push(entry.made_from);
            }
        }
        Ok(text.flush()?)
    })?;
    Ok((summaries, digests))
}
