//! Everything that people read or upload, derived from stored results one student at a time.

mod html;
pub mod json;
mod junit;
pub mod marker;
mod spreadsheet;
pub mod summary;
pub mod terminal;
pub mod worksheet;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::Result;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::language::manifest::Version;
use crate::results::{Class, Record, Store};
use crate::{files, text};
use marker::{Marked, Marker};
use summary::Summary;

pub const MARKS: &str = "marks.jsonl";
pub const CLASS_PAGE: &str = "report.html";
const STANDING: &str = "standing.json";
const FEEDBACK_ZIP: &str = "feedback.zip";
const FEEDBACK: &str = "feedback.html";
const STUDENT_FILES: [&str; 4] = [FEEDBACK, "staff.html", "junit.xml", "results.json"];

/// `standing.json`: the marks last reported, to tell whose have moved.
#[derive(Default, Serialize, Deserialize)]
struct Standing {
    version: Version,
    /// The digest of all that the reports were made from.
    made_from: String,
    marks: BTreeMap<String, Option<f64>>,
}

pub struct Reported<'a> {
    pub summaries: Vec<Summary<'a>>,
    /// Whose mark differs from the last report's: the name, the old mark and the new.
    pub moved: Vec<(&'a str, Option<f64>, Option<f64>)>,
    /// A scratch file with every student's failures, for the terminal.
    pub failures: PathBuf,
}

/// Marks the class and writes every report. `shown` is how many failures per student go to the terminal, if any text does.
pub fn write<'a>(class: &'a Class, marker: &Marker<'a>, shown: Option<usize>) -> Result<Reported<'a>> {
    let store = class.store();
    let records = class.records();
    let mut before: Standing = store.read(STANDING).unwrap_or_default();
    let program = std::env::current_exe().and_then(fs::metadata).and_then(|it| it.modified()).ok();
    let pack = marker.language.folder.as_ref().map(|folder| {
        [fs::read(folder.join("language.toml")).unwrap_or_default(), marker.language.queries.highlights.clone().into()]
    });
    let runs: Vec<_> = class.parts.iter().map(|(_, run)| run).collect();
    let made_from = text::digest([serde_json::to_vec(&(runs, &marker.course.text, marker.locale, program, pack))?]);
    let student_files = records
        .iter()
        .flat_map(|(_, record)| STUDENT_FILES.map(|file| student_path(&marker::slug(&record.name), file)));
    let mut outputs = student_files.chain([FEEDBACK_ZIP.into()]);
    let up_to_date = before.made_from == made_from && outputs.all(|path| store.root.join(path).exists());
    if !up_to_date {
        // Should this be cut short, the next run must not take the files for whole.
        before.made_from.clear();
        store.write(STANDING, serde_json::to_vec(&before)?)?;
    }

    let failures = store.scratch().join("failures");
    let mut text = BufWriter::new(File::create(&failures)?);
    let mut summaries = Vec::new();
    let one = |&(from, record): &(&Store, &'a Record)| {
        let marked = marker.mark(from, record)?;
        if !up_to_date {
            write_student(store, marker, &marked)?;
        }
        let failures = shown.map(|most| terminal::student(marker, &marked, most)).transpose()?;
        anyhow::Ok((json::row(marker, &marked)?, failures.unwrap_or_default(), Summary::new(marker, &marked)))
    };
    store.write_with(MARKS, |marks| {
        // A few at a time, so that memory does not grow with the class.
        for batch in records.chunks(4 * rayon::current_num_threads()) {
            for (row, failures, summary) in batch.par_iter().map(one).collect::<Result<Vec<_>>>()? {
                marks.write_all(row.as_bytes())?;
                text.write_all(failures.as_bytes())?;
                summaries.push(summary);
            }
        }
        Ok(text.flush()?)
    })?;

    store.write(CLASS_PAGE, html::class_page(marker, class, &summaries)?)?;
    spreadsheet::write(store, marker, &summaries)?;
    if !up_to_date {
        store.write_with(FEEDBACK_ZIP, |file| feedback_zip(file, store, &summaries))?;
    }
    let marks: BTreeMap<String, Option<f64>> = summaries.iter().map(|it| (it.record.name.clone(), it.mark)).collect();
    for gone in before.marks.keys().filter(|name| !marks.contains_key(*name)) {
        files::remove(&store.root.join("students").join(marker::slug(gone)))?;
    }
    let moved =
        summaries.iter().filter_map(|it| Some((&*it.record.name, *before.marks.get(&it.record.name)?, it.mark)));
    let moved = moved.filter(|(_, old, new)| old != new).collect();
    store.write(STANDING, serde_json::to_vec(&Standing { version: Version, made_from, marks })?)?;
    Ok(Reported { summaries, moved, failures })
}

fn student_path(slug: &str, file: &str) -> String {
    format!("students/{slug}/{file}")
}

fn write_student(store: &Store, marker: &Marker, marked: &Marked) -> Result<()> {
    let contents = [
        html::student_page(marker, marked, false)?,
        html::student_page(marker, marked, true)?,
        junit::report(marker, marked)?,
        json::gradescope(marker, marked)?,
    ];
    STUDENT_FILES
        .iter()
        .zip(contents)
        .try_for_each(|(file, content)| store.write(student_path(&marked.slug(), file), content))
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
