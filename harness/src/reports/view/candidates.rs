//! The differences from the reference that much of a class shares, offered to staff as points to leave open.
//!
//! They are only offered. Nothing here changes a mark until staff paste a candidate into their course file.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::summary::Summary;
use crate::base::locale::{Locale, tr};
use crate::cases::open_examples::effect::Breadth;
use crate::course::lessons::Lesson;
use crate::course::marker::Marker;

/// A difference is offered if this share of the graded submissions have it, and at least two.
const MUCH_OF_THE_CLASS: f64 = 0.25;

/// Lessons that are one reading of the specification. Only all of them together give a grammar its mark back.
pub struct Candidate {
    pub lessons: Vec<Lesson>,
    /// The names of the submissions that differ so.
    pub students: Vec<String>,
    /// What declaring it would take out of the mark.
    pub breadth: Breadth,
}

impl Candidate {
    pub fn title(&self, locale: Locale) -> String {
        let first = self.lessons[0].description.get(locale);
        match self.lessons.len() - 1 {
            0 => first.to_owned(),
            more => tr!(locale, "{first}, y {more} más", "{first}, and {more} more"),
        }
    }

    /// Which side the reference takes, as a sentence.
    pub fn stance(&self, locale: Locale) -> String {
        self.lessons[0].stance.describe(locale).to_owned() + "."
    }

    /// What to put at the end of the course file.
    pub fn to_toml(&self, locale: Locale) -> String {
        self.lessons.iter().map(|lesson| lesson.to_toml(locale)).collect::<Vec<_>>().join("\n")
    }
}

/// One difference, as each submission that has it shows it, by the submission's index.
type Shared<'a> = BTreeMap<usize, &'a Lesson>;

/// The most widely shared first.
/// The very broad ones come last, since they are more often unfinished work than a reading.
pub fn candidates(marker: &Marker, summaries: &[Summary]) -> Vec<Candidate> {
    let mut by_key: BTreeMap<&str, Shared> = BTreeMap::new();
    for (index, summary) in summaries.iter().enumerate() {
        for lesson in summary.lessons.iter().filter(|lesson| !lesson.is_one_program) {
            by_key.entry(&lesson.key).or_default().insert(index, lesson);
        }
    }
    let graded = summaries.iter().filter(|summary| !summary.groups.is_empty()).count();
    let enough = (MUCH_OF_THE_CLASS * graded as f64).max(2.0);
    let mut readings: Vec<Vec<Shared>> = Vec::new();
    for shared in by_key.into_values().filter(|shared| shared.len() as f64 >= enough) {
        let joined = readings.extract_if(.., |reading| reading.iter().any(|other| go_together(other, &shared)));
        let joined: Vec<Shared> = joined.flatten().collect();
        readings.push([joined, vec![shared]].concat());
    }
    let mut candidates: Vec<Candidate> = readings.iter().map(|reading| candidate(marker, summaries, reading)).collect();
    candidates.retain(|candidate| !candidate.breadth.is_most_of_the_mark() && gives_back(candidate, summaries));
    candidates.sort_by_key(|candidate| (candidate.breadth.is_too_broad(), Reverse(candidate.students.len())));
    candidates
}

/// Whether declaring it would do anyone good. Half of a wrong table of precedence, say, would not.
fn gives_back(candidate: &Candidate, summaries: &[Summary]) -> bool {
    let is_its_own = |lesson: &&Lesson| candidate.lessons.iter().any(|own| own.key == lesson.key);
    let clears_a_fault = |summary: &Summary| {
        let (own, others): (Vec<&Lesson>, Vec<&Lesson>) = summary.lessons.iter().partition(is_its_own);
        own.iter().flat_map(|it| &it.faults).any(|fault| others.iter().all(|other| !other.faults.contains(fault)))
    };
    !candidate.breadth.is_empty() || summaries.iter().any(clears_a_fault)
}

/// Whether two differences come from one fault in most of the submissions that have either.
fn go_together(a: &Shared, b: &Shared) -> bool {
    let is_one_fault =
        |(index, own): &(&usize, &&Lesson)| b.get(index).is_some_and(|it| !it.faults.is_disjoint(&own.faults));
    2 * a.iter().filter(is_one_fault).count() > a.len().max(b.len())
}

fn candidate(marker: &Marker, summaries: &[Summary], reading: &[Shared]) -> Candidate {
    let shortest = |shared: &Shared| {
        shared.values().min_by_key(|it| it.example.program.as_ref().map(String::len)).map(|&it| it.clone())
    };
    let mut lessons: Vec<Lesson> = reading.iter().filter_map(shortest).collect();
    let breadth = marker.forms.breadth(&lessons.iter().map(|it| it.key.as_str()).collect::<Vec<_>>());
    lessons.iter_mut().for_each(|lesson| lesson.example.broad = breadth.is_too_broad());
    let students: BTreeSet<usize> = reading.iter().flat_map(|shared| shared.keys().copied()).collect();
    Candidate {
        breadth,
        students: students.into_iter().map(|index| summaries[index].record.name.clone()).collect(),
        lessons,
    }
}
