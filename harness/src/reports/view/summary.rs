//! The little about each student that the class's reports need.

use serde::{Deserialize, Serialize};

use crate::assessment::observation::Outcome;
use crate::base::locale::tr;
use crate::course::marker::{Marked, Marker};
use crate::runner::intake::NoteKind;
use crate::runner::record::{Record, Status};

/// A mark this share of the scale under the pass mark, or less, deserves a second look.
const NEAR_MISS: f64 = 0.05;

#[derive(Serialize, Deserialize)]
pub struct Summary {
    pub record: Record,
    pub slug: String,
    /// On the course's scale.
    pub mark: Option<f64>,
    /// The reason for an override.
    pub reason: Option<String>,
    /// The shares earned on valid and on invalid programs.
    pub sides: [Option<f64>; 2],
    pub groups: Vec<f64>,
    /// The indexes of the scored cases that failed.
    pub failed: Vec<u32>,
    pub cause: String,
    /// Why a person should look at it.
    pub attention: Vec<String>,
}

impl Summary {
    pub fn new(marker: &Marker, marked: &Marked) -> Self {
        let failed = marker.failed(marked, true);
        Self {
            record: marked.record.clone(),
            slug: marked.slug(),
            mark: marked.mark,
            reason: marked.overridden.map(|given| given.reason.get_ref().clone()),
            sides: marked.score.sides,
            groups: marked.score.groups.iter().map(|group| group.share()).collect(),
            cause: marked.causes.first().map(|cause| cause.describe(marker.locale)).unwrap_or_default(),
            attention: attention(marker, marked, &failed),
            failed: failed.into_iter().map(|index| index as u32).collect(),
        }
    }
}

fn attention(marker: &Marker, marked: &Marked, failed: &[usize]) -> Vec<String> {
    let (locale, build, rubric) = (marker.locale, &marked.record.build, &marker.course.marks);
    let mut reasons = Vec::new();
    if build.status != Status::Graded {
        reasons.push(format!(
            "{}: {}",
            build.status.name(locale),
            build.problem.as_ref().map_or("", |it| it.get(locale))
        ));
    }
    let worth_reading =
        |kind: NoteKind| kind == NoteKind::Choice || kind == NoteKind::Remark && build.status != Status::Graded;
    reasons.extend(
        build.notes.iter().filter(|note| worth_reading(note.kind)).map(|note| note.text.get(locale).to_owned()),
    );
    // A few crashes are a bug like any other. Many suggest a compiler that is run the wrong way.
    let many = marker.cases.len() / 10;
    for (outcome, allowed) in [
        (Outcome::NotUnderstood, 0),
        (Outcome::Silent, 0),
        (Outcome::NotRun, 0),
        (Outcome::Crashed, many),
        (Outcome::Timeout, many),
    ] {
        let count = failed.iter().filter(|&&index| marked.results[index].observed.outcome == outcome).count();
        reasons.extend(
            (count > allowed).then(|| tr!(locale, "{} (casos: {count})", "{} (cases: {count})", outcome.name(locale))),
        );
    }
    let near = |mark: &f64| {
        *mark < rubric.pass() && *mark >= rubric.pass() - NEAR_MISS * rubric.scale() && marked.overridden.is_none()
    };
    let pass = locale.number(rubric.pass());
    reasons.extend(marked.mark.filter(near).map(|it| {
        tr!(
            locale,
            "justo por debajo del aprobado ({} de {pass})",
            "just under the pass mark ({} of {pass})",
            locale.number(it)
        )
    }));
    reasons
}
