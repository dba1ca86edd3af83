//! From stored results to one student's comparisons, mark and causes.

use std::collections::HashMap;
use std::sync::OnceLock;

use anyhow::Result;

use crate::assessment::causes::{Cause, Diagnoser};
use crate::assessment::compare::Comparison;
use crate::assessment::marks::{Score, on_scale};
use crate::assessment::observation::Reader;
use crate::base::locale::Locale;
use crate::base::source::Source;
use crate::cases::case::Case;
use crate::course::file::{Course, Override};
use crate::language::Language;
use crate::language::editor::highlight::Colours;
use crate::runner::intake::NoteKind;
use crate::runner::record::{Record, Status};
use crate::runner::store::Store;

pub struct Marker<'a> {
    pub language: &'a Language,
    pub course: &'a Course,
    pub locale: Locale,
    /// Without those that the course excludes.
    pub cases: &'a [Case],
    pub hidden: Vec<bool>,
    pub diagnoser: Diagnoser<'a>,
    by_input: HashMap<String, Vec<usize>>,
    colours: Colours,
    listings: Vec<OnceLock<Listing>>,
}

/// A case's program in colour, with its error marked.
pub struct Listing {
    pub html: String,
    pub ansi: String,
}

pub struct Marked<'a> {
    pub record: &'a Record,
    /// One for each case; none unless the submission was graded.
    pub results: Vec<Comparison>,
    pub score: Score,
    /// On the course's scale.
    pub penalty: f64,
    pub overridden: Option<&'a Override>,
    /// The final mark, from 0 to 1.
    pub share: Option<f64>,
    /// The final mark, on the course's scale.
    pub mark: Option<f64>,
    pub causes: Vec<Cause>,
    /// The causes that the cases a student may see show by themselves.
    pub shown_causes: Vec<Cause>,
}

impl Marked<'_> {
    /// A name for its files that no other submission's can equal, even where letter case is ignored.
    pub fn slug(&self) -> String {
        slug(&self.record.name)
    }
}

pub fn slug(name: &str) -> String {
    let safe = crate::base::files::safe_name(name);
    let is_plain = safe == name && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-');
    if is_plain && !name.is_empty() { safe } else { format!("{safe}_{}", &crate::base::text::digest([name])[..8]) }
}

impl<'a> Marker<'a> {
    pub fn new(language: &'a Language, course: &'a Course, cases: &'a [Case], locale: Locale) -> Result<Self> {
        let hidden = course.globs(&course.cases.hidden)?;
        let mut by_input: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, case) in cases.iter().enumerate() {
            by_input.entry(case.input_digest()).or_default().push(index);
        }
        Ok(Self {
            language,
            course,
            locale,
            cases,
            hidden: cases.iter().map(|case| hidden.matches(case)).collect(),
            diagnoser: Diagnoser::new(language, cases)?,
            by_input,
            colours: Colours::new(language)?,
            listings: cases.iter().map(|_| OnceLock::new()).collect(),
        })
    }

    pub fn reader(&self) -> Reader<'a> {
        Reader { patterns: &self.course.patterns, stop_at_first_error: self.language.manifest.stop_at_first_error }
    }

    pub fn mark<'r>(&self, store: &Store, record: &'r Record) -> Result<Marked<'r>>
    where
        'a: 'r,
    {
        let mut results = Vec::new();
        if let Some(key) = &record.transcripts {
            results.resize(self.cases.len(), Comparison::not_run());
            store.each_transcript(key, false, |input, transcript| {
                for &index in self.by_input.get(&input).into_iter().flatten() {
                    results[index] = Comparison::new(&self.cases[index], &transcript, self.reader());
                }
            })?;
        }
        let rubric = &self.course.marks;
        let score = rubric.score(self.cases.iter().zip(&results));
        let breached = record.build.status == Status::Graded
            && record.build.notes.iter().any(|note| note.kind == NoteKind::Delivery);
        let penalty = if breached { rubric.delivery_penalty.0 } else { 0.0 };
        let overridden = self.course.override_for(record);
        let earned = score.earned.map(|earned| (earned - penalty / rubric.scale()).max(0.0));
        let share = overridden.map(|given| given.mark.get_ref().0 / rubric.scale()).or(earned);

        let losses: Vec<f64> =
            self.cases.iter().zip(&results).map(|(case, result)| rubric.loss(&score, case, result)).collect();
        let causes_among = |used: &dyn Fn(usize) -> bool| {
            if results.iter().all(Comparison::passed) {
                Vec::new()
            } else {
                self.diagnoser.causes(&results, &losses, used)
            }
        };
        let causes = causes_among(&|_| true);
        let shown_causes =
            if self.hidden.contains(&true) { causes_among(&|index| !self.hidden[index]) } else { causes.clone() };
        let mark = share.map(|share| on_scale(share, rubric.scale()));
        Ok(Marked { record, results, score, penalty, overridden, share, mark, causes, shown_causes })
    }

    /// The indexes of the failed cases that are scored, or of those that are not.
    pub fn failed(&self, marked: &Marked, scored: bool) -> Vec<usize> {
        (0..marked.results.len())
            .filter(|&index| !marked.results[index].passed() && self.cases[index].scored() == scored)
            .collect()
    }

    pub fn listing(&self, index: usize) -> Result<&Listing> {
        if let Some(listing) = self.listings[index].get() {
            return Ok(listing);
        }
        let listing = self.list(&self.cases[index])?;
        Ok(self.listings[index].get_or_init(|| listing))
    }

    pub fn list(&self, case: &Case) -> Result<Listing> {
        let source = Source::new(&case.program);
        let error = case.position.map(|at| {
            let line = source.row_start(at.line - 1);
            let offset = |chars: usize| {
                source.text()[line..].char_indices().nth(chars).map_or(source.text().len(), |(at, _)| line + at)
            };
            offset(at.column - 1)..offset(at.column - 1 + case.width)
        });
        let numbered = self.colours.ansi(&source)?.into_iter().zip(1..).map(|(line, number)| {
            let pointer = if case.position.is_some_and(|at| at.line == number) { '>' } else { ' ' };
            format!("  {pointer}{number:>3} | {line}\n")
        });
        Ok(Listing { html: self.colours.html(&source, error)?, ansi: numbered.collect() })
    }
}
