//! One student's files and their share of the class's reports, made again only when something behind them changes.

use std::path::PathBuf;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::marker::{Marked, Marker, slug};
use super::summary::Summary;
use super::{html, json, junit, terminal};
use crate::language::manifest::Version;
use crate::results::{Class, Record, Store};
use crate::{files, text};

pub const FEEDBACK: &str = "feedback.html";
pub const STAFF_PAGE: &str = "staff.html";
const FILES: [&str; 4] = [FEEDBACK, STAFF_PAGE, "junit.xml", "results.json"];

/// A cache: only the pl1 that wrote one uses it, and one that cannot be read is made again.
#[derive(Serialize, Deserialize)]
pub struct Sheet {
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

pub struct Sheets<'a> {
    store: &'a Store,
    marker: &'a Marker<'a>,
    /// The digest of what bears on every student.
    setting: String,
}

impl<'a> Sheets<'a> {
    pub fn new(class: &'a Class, marker: &'a Marker<'a>) -> Result<Self> {
        let program = (env!("CARGO_PKG_VERSION"), files::stamp(std::env::current_exe()));
        let setting = (program, &marker.language.digest, &class.lead().corpus, marker.course.file(), marker.locale);
        Ok(Self { store: class.store(), marker, setting: text::digest([serde_json::to_vec(&setting)?]) })
    }

    /// Brings a student's files up to date. `from` holds their transcripts.
    pub fn get(&self, from: &Store, record: &Record, shown: Option<usize>) -> Result<Sheet> {
        let (store, marker, slug) = (self.store, self.marker, slug(&record.name));
        let transcripts = files::stamp(record.transcripts.as_ref().map(|key| from.transcripts(key)));
        let inputs = serde_json::to_string(&(&self.setting, record, transcripts))?;
        // With the files in it, a run that was cut short or another pl1's pages never pass for this sheet's.
        let made_from =
            || text::digest([&inputs, &files::stamp(FILES.map(|file| store.root.join(student_path(&slug, file))))]);
        let kept = store.read::<Sheet>(cached(&slug)).ok().filter(|sheet| sheet.made_from == made_from());
        let files_are_current = kept.is_some();
        if let Some(sheet) = kept.filter(|sheet| shown.is_none() || sheet.shown == shown) {
            return Ok(sheet);
        }
        let marked = marker.mark(from, record)?;
        if !files_are_current {
            self.write_files(&marked)?;
        }
        let sheet = Sheet {
            version: Version,
            made_from: made_from(),
            row: json::row(marker, &marked)?,
            summary: Summary::new(marker, &marked),
            failures: shown.map(|most| terminal::student(marker, &marked, most)).transpose()?.unwrap_or_default(),
            shown,
        };
        store.write(cached(&slug), serde_json::to_vec(&sheet)?)?;
        Ok(sheet)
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

pub fn student_path(slug: &str, file: &str) -> String {
    format!("students/{slug}/{file}")
}

fn cached(slug: &str) -> PathBuf {
    format!("cache/sheets/{slug}.json").into()
}
