//! One student's files and their share of the class's reports, made again only when something behind them changes.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::view::paths::{FEEDBACK, STAFF_PAGE, student_path};
use super::view::summary::Summary;
use super::{html, json, junit, terminal};
use crate::base::version::Version;
use crate::base::{files, seal, text};
use crate::course::class::Class;
use crate::course::marker::{Marked, Marker, slug};
use crate::runner::record::Record;
use crate::runner::store::Store;

const FILES: [&str; 4] = [FEEDBACK, STAFF_PAGE, "junit.xml", "results.json"];

/// A cache: only the pl1 that wrote one uses it, and one whose seal is broken is made again.
#[derive(Serialize, Deserialize)]
pub struct StudentEntry {
    version: Version,
    /// The digest of all that it was made from, and of the student's files as they were left.
    pub made_from: String,
    /// A line of `marks.jsonl`.
    pub row: String,
    pub summary: Summary,
    /// The text for the terminal, with at most `shown` failures.
    pub failures: String,
    shown: Option<usize>,
}

pub struct StudentCache<'a> {
    store: &'a Store,
    marker: &'a Marker<'a>,
    /// The digest of what bears on every student.
    setting: String,
}

impl<'a> StudentCache<'a> {
    pub fn new(class: &'a Class, marker: &'a Marker<'a>) -> Result<Self> {
        let program = (env!("CARGO_PKG_VERSION"), files::stamp(std::env::current_exe()));
        let run = (class.lead().version, &class.lead().corpus);
        let points: Vec<&String> = marker.points.iter().map(|point| &point.key).collect();
        let setting = (program, &marker.language.digest, run, marker.course.file(), points, marker.locale);
        Ok(Self { store: class.store(), marker, setting: text::digest([serde_json::to_vec(&setting)?]) })
    }

    /// Brings a student's files up to date. `from` holds their transcripts.
    pub fn get(&self, from: &Store, record: &Record, shown: Option<usize>) -> Result<StudentEntry> {
        let (store, marker, slug) = (self.store, self.marker, slug(&record.name));
        let transcripts = files::stamp(record.transcripts.as_ref().map(|key| from.transcripts(key)));
        let inputs = serde_json::to_string(&(&self.setting, record, transcripts))?;
        // With the files in it, a run that was cut short or another pl1's pages never pass for this entry's.
        let made_from =
            || text::digest([&inputs, &seal::of_files(FILES.map(|file| store.root.join(student_path(&slug, file))))]);
        let kept =
            store.read_sealed::<StudentEntry>(&cached(&slug)).ok().filter(|entry| entry.made_from == made_from());
        let files_are_current = kept.is_some();
        if let Some(entry) = kept.filter(|entry| shown.is_none() || entry.shown == shown) {
            return Ok(entry);
        }
        let marked = marker.mark(from, record)?;
        if !files_are_current {
            self.write_files(&marked)?;
        }
        let entry = StudentEntry {
            version: Version,
            made_from: made_from(),
            row: json::row(marker, &marked)?,
            summary: Summary::new(marker, &marked),
            failures: shown.map(|most| terminal::student(marker, &marked, most)).transpose()?.unwrap_or_default(),
            shown,
        };
        store.write_sealed(&cached(&slug), &entry)?;
        Ok(entry)
    }

    /// Removes the files of someone who has left the class.
    pub fn remove(&self, name: &str) -> Result<()> {
        let slug = slug(name);
        files::remove(&self.store.root.join(cached(&slug)))?;
        files::remove(&self.store.root.join("students").join(slug))
    }

    fn write_files(&self, marked: &Marked) -> Result<()> {
        let contents = [
            html::student_page(self.marker, marked, false)?,
            html::student_page(self.marker, marked, true)?,
            junit::report(self.marker, marked)?,
            json::gradescope(self.marker, marked)?,
        ];
        FILES
            .iter()
            .zip(contents)
            .try_for_each(|(file, content)| self.store.write(student_path(&marked.slug(), file), content))
    }
}

fn cached(slug: &str) -> String {
    format!("cache/sheets/{slug}.json")
}
