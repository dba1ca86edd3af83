//! The little about each student that the class's reports need, so that a large class need not be held in memory.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::unread::{self, Unread};
use super::{attention, text};
use crate::base::locale::Locale;
use crate::base::text::one_line;
use crate::course::lessons::{Lesson, lessons};
use crate::course::marker::{Marked, Marker};
use crate::runner::record::Record;

/// The share of the cases that a compiler must earn for its differences to say anything about the specification.
const WORKING: f64 = 0.3;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub record: Record,
    pub slug: String,
    /// On the course's scale.
    pub mark: Option<f64>,
    /// The reason for an override.
    pub reason: Option<String>,
    /// How many valid whole programs were accepted, and of how many.
    pub whole_programs: Option<(usize, usize)>,
    /// The shares earned on valid and on invalid programs.
    pub sides: [Option<f64>; 2],
    /// The share earned in each group.
    pub groups: BTreeMap<String, f64>,
    /// The indexes of the scored cases that failed.
    pub failed: Vec<u32>,
    /// The title of the worst cause.
    pub cause: String,
    /// Why a person should look at it.
    pub attention: Vec<String>,
    pub unread: Vec<Unread>,
    /// The ways in which its verdicts differ from the reference's. None, for a compiler that hardly works.
    pub lessons: Vec<Lesson>,
}

impl Summary {
    pub fn new(marker: &Marker, marked: &Marked) -> Self {
        let groups = marked.score.groups.iter().map(|group| (group.name.clone(), group.share()));
        let checks =
            marked.score.checks.iter().map(|it| (it.check.name().to_owned(), f64::from(u8::from(it.is_passed))));
        Self {
            record: marked.record.clone(),
            slug: marked.slug(),
            mark: marked.mark,
            reason: marked.overridden.map(|given| given.reason.get_ref().clone()),
            whole_programs: marked.score.whole_programs().map(|[valid, _]| (valid.passed, valid.cases)),
            sides: marked.score.sides,
            groups: groups.chain(checks).collect(),
            failed: marker.failed(marked, true).into_iter().map(|index| index as u32).collect(),
            cause: marked.causes.first().map(|cause| cause.describe(marker.locale)).unwrap_or_default(),
            attention: attention::reasons(marker, marked),
            unread: unread::of_student(marker, marked),
            lessons: if marked.score.on_cases >= Some(WORKING) { lessons(marker, marked) } else { Vec::new() },
        }
    }

    pub fn share_in(&self, group: &str) -> Option<f64> {
        self.groups.get(group).copied()
    }
}

/// A mark that differs from the last report's.
#[derive(Clone, Serialize, Deserialize)]
pub struct Moved {
    pub name: String,
    pub old: Option<f64>,
    pub new: Option<f64>,
}

impl Moved {
    pub fn describe(&self, locale: Locale) -> String {
        format!("{}: {} -> {}", one_line(&self.name), text::mark(self.old, locale), text::mark(self.new, locale))
    }

    pub fn why_reread(locale: Locale) -> &'static str {
        locale.pick(
            "Las notas anteriores las dio un pl1 más antiguo, que leía mal algunos mensajes. Si no ha cambiado la entrega ni el fichero del curso, esa es la causa.",
            "The old marks were given by an earlier pl1, which misread some messages. Unless the submission or the course file has changed, that is the reason.",
        )
    }
}
