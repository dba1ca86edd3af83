//! Everything that people read or upload, derived from stored results one student at a time.

mod html;
pub mod json;
mod junit;
mod spreadsheet;
mod student_cache;
pub mod terminal;
pub mod view;
pub mod worksheet;

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::base::files;
use crate::base::text;
use crate::base::version::Version;
use crate::course::class::Class;
use crate::course::marker::Marker;
use crate::runner::store::Store;
use student_cache::StudentCache;
use view::paths::{FEEDBACK, student_path};
use view::summary::Summary;

pub const MARKS: &str = "marks.jsonl";
pub const CLASS_PAGE: &str = "report.html";
const STANDING: &str = "standing.json";
const FEEDBACK_ZIP: &str = "feedback.zip";

/// `standing.json`: the marks last reported, to tell whose have moved.
#[derive(Default, Serialize, Deserialize)]
struct Standing {
    version: Version,
    /// The digest of the zip of feedback, and of all that it was made from.
    made_from: String,
    marks: BTreeMap<String, Option<f64>>,
}

pub struct Reported {
    pub summaries: Vec<Summary>,
    /// Whose mark differs from the last report's: the name, the old mark and the new.
    pub moved: Vec<(String, Option<f64>, Option<f64>)>,
    /// A scratch file with every student's failures, for the terminal.
    pub failures: PathBuf,
}

/// Marks the class and writes every report. `shown` is how many failures per student go to the terminal, if any text does.
pub fn write(class: &Class, marker: &Marker, shown: Option<usize>) -> Result<Reported> {
    let store = class.store();
    let before: Standing = store.read(STANDING).unwrap_or_default();
    let cache = StudentCache::new(class, marker)?;
    let failures = store.scratch().join("failures");
    let mut text = BufWriter::new(File::create(&failures)?);
    let (mut summaries, mut digests) = (Vec::new(), Vec::new());
    store.write_with(MARKS, |marks| {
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

    store.write(CLASS_PAGE, html::class_page(marker, class, &summaries)?)?;
    spreadsheet::write(store, marker, &summaries)?;
    let made_from = || text::digest(digests.iter().chain([&files::stamp([store.root.join(FEEDBACK_ZIP)])]));
    if before.made_from != made_from() {
        store.write_with(FEEDBACK_ZIP, |file| feedback_zip(file, store, &summaries))?;
    }
    let marks: BTreeMap<String, Option<f64>> = summaries.iter().map(|it| (it.record.name.clone(), it.mark)).collect();
    before.marks.keys().filter(|name| !marks.contains_key(*name)).try_for_each(|gone| cache.remove(gone))?;
    let moved = marks.iter().filter_map(|(name, new)| Some((name.clone(), *before.marks.get(name)?, *new)));
    let moved = moved.filter(|(_, old, new)| old != new).collect();
    store.write(STANDING, serde_json::to_vec(&Standing { version: Version, made_from: made_from(), marks })?)?;
    Ok(Reported { summaries, moved, failures })
}

/// Named as in Moodle's own download without folders, which every version takes back.
fn feedback_zip(file: &mut File, store: &Store, summaries: &[Summary]) -> Result<()> {
    let mut zip = zip::ZipWriter::new(BufWriter::new(file));
    for summary in summaries {
        let name = match &summary.record.participant {
            // Moodle splits the name at underscores, and skips one that starts with a dot.
            Some(id) => format!(
                "{}_{id}_assignsubmission_file_{FEEDBACK}",
                files::safe_name(&summary.record.student).replace('_', " ")
            ),
            None => format!("{}.html", summary.slug),
        };
        zip.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))?;
        std::io::copy(&mut File::open(store.root.join(student_path(&summary.slug, FEEDBACK)))?, &mut zip)?;
    }
    Ok(zip.finish()?.flush()?)
}
