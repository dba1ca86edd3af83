//! Marks one student from stored transcripts.
//! What is the same for the whole class is worked out once, when first needed.

use std::collections::HashMap;
use std::sync::OnceLock;

use anyhow::{Result, anyhow};

use super::comparison::Compared;
use super::file::{Course, Override};
use super::search::Search;
use crate::assessment::causes::{Cause, Diagnoser, Evidence, Example};
use crate::assessment::compare::{Comparison, Parts, WrongReason};
use crate::assessment::confirm::{Confirmed, confirm};
use crate::assessment::marks::{Check, Rule, Score, on_scale, withhold_unearned_credit};
use crate::assessment::observation::Reader;
use crate::base::locale::Locale;
use crate::base::source::Source;
use crate::base::{files, text};
use crate::cases::case::Case;
use crate::cases::differences::findings::Findings;
use crate::cases::open_examples::{self, index::FormIndex, point::Point};
use crate::cases::set::CaseSet;
use crate::language::Language;
use crate::language::editor::highlight::Colours;
use crate::language::editor::listing::Listing;
use crate::runner::intake::NoteKind;
use crate::runner::record::{Record, Status};
use crate::runner::store::Store;

pub struct Marker<'a> {
    pub language: &'a Language,
    pub course: &'a Course,
    pub rule: Rule,
    pub locale: Locale,
    pub set: &'a CaseSet,
    /// The set's cases, without those that the course excludes.
    pub cases: &'a [Case],
    /// For each of the set's programs, whether students must not see it.
    pub hidden: Vec<bool>,
    pub diagnoser: Diagnoser<'a>,
    /// Those declared open by example. The set's cases already list the ones that they touch.
    pub points: &'a [Point],
    pub forms: FormIndex<'a>,
    /// The indexes of the programs with each input, by its digest.
    by_input: HashMap<String, Vec<usize>>,
    colours: OnceLock<Result<Colours>>,
    listings: Vec<OnceLock<Result<Listing>>>,
}

pub struct Marked<'a> {
    pub record: &'a Record,
    /// One for each of the set's programs, cases first; none unless the submission was graded.
    pub results: Vec<Comparison>,
    /// Nothing, if the run compared no grammars.
    pub search: Option<Search>,
    /// What the comparison of grammars found, and the compiler was seen to get wrong.
    pub differences: Vec<Confirmed>,
    pub score: Score,
    /// For breaking a delivery rule, on the course's scale.
    pub penalty: f64,
    pub overridden: Option<&'a Override>,
    /// The final mark, from 0 to 1.
    pub share: Option<f64>,
    /// The final mark, on the course's scale.
    pub mark: Option<f64>,
    pub causes: Vec<Cause>,
    /// The causes that can be told from the cases that a student may see.
    pub shown_causes: Vec<Cause>,
}

impl Marked<'_> {
    pub fn slug(&self) -> String {
        slug(&self.record.name)
    }
}

/// A name for a submission's files that no other's can equal, even where letter case is ignored.
pub fn slug(name: &str) -> String {
    let safe = files::safe_name(name);
    let is_plain = safe == name && name.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-');
    if is_plain && !name.is_empty() { safe } else { format!("{safe}_{}", &text::digest([name])[..8]) }
}

impl<'a> Marker<'a> {
    pub fn new(
        language: &'a Language,
        course: &'a Course,
        set: &'a CaseSet,
        rule: Rule,
        locale: Locale,
    ) -> Result<Self> {
        Ok(Self {
            language,
            course,
            rule,
            locale,
            set,
            cases: set.cases(),
            hidden: hidden_programs(course, set)?,
            by_input: set.by_input(),
            diagnoser: Diagnoser::new(language, set)?,
            points: course.open_points(language)?,
            forms: FormIndex::new(language, set),
            colours: OnceLock::new(),
            listings: set.programs().iter().map(|_| OnceLock::new()).collect(),
        })
    }

    pub fn reader(&self) -> Reader<'a> {
        Reader { patterns: &self.course.patterns, stop_at_first_error: self.language.manifest.stop_at_first_error }
    }

    pub fn mark<'r>(&self, store: &Store, record: &'r Record) -> Result<Marked<'r>>
    where
        'a: 'r,
    {
        let rubric = &self.course.marks;
        let results = self.compare(store, record)?;
        let compared = if rubric.compare_grammars { Compared::of(store, record)? } else { None };
        let search = compared.as_ref().map(|compared| Search::of(&compared.findings));
        let differences = compared.map(|compared| self.confirm(&compared)).unwrap_or_default();
        let earned = results.iter().map(Comparison::earned);
        let score = self.score(earned, search.as_ref(), &Check::all_failed_by(&differences));
        let penalty = if breaks_delivery_rules(record) { rubric.delivery_penalty.0 } else { 0.0 };
        let overridden = self.course.override_for(record);
        let given = overridden.map(|given| given.mark.get_ref().0 / rubric.scale());
        let share = given.or(rubric.final_share(&score, penalty));
        let mark = share.map(|share| on_scale(share, rubric.scale()));
        let (causes, shown_causes) = Default::default();
        let mut marked = Marked {
            record,
            results,
            search,
            differences,
            score,
            penalty,
            overridden,
            share,
            mark,
            causes,
            shown_causes,
        };
        (marked.causes, marked.shown_causes) = self.causes(store, &marked);
        Ok(marked)
    }

    /// The leads of a comparison that the compiler's own output bears out, and that no open point excuses.
    pub fn confirm(&self, compared: &Compared) -> Vec<Confirmed> {
        let confirmed = |findings: &Findings| {
            let finder = (!self.points.is_empty()).then(|| self.forms.finder()).flatten();
            let settled = finder.map(|finder| open_examples::settled(finder, self.points, findings));
            confirm(self.language, settled.as_ref().unwrap_or(findings), &compared.transcripts, self.reader())
        };
        compared.findings.as_ref().map(confirmed).unwrap_or_default()
    }

    /// `earned` has the parts earned on each case.
    fn score(&self, earned: impl Iterator<Item = Parts>, search: Option<&Search>, failed: &[Check]) -> Score {
        let rubric = &self.course.marks;
        let on_cases = rubric.score(self.rule, self.cases.iter().zip(earned));
        if matches!(search, Some(Search::Made { .. })) { rubric.with_checks(on_cases, failed) } else { on_cases }
    }

    fn compare(&self, store: &Store, record: &Record) -> Result<Vec<Comparison>> {
        if record.transcripts.is_none() {
            return Ok(Vec::new());
        }
        let programs = self.set.programs();
        let mut results = vec![Comparison::not_run(); programs.len()];
        store.each_transcript(record, |input, transcript| {
            for &index in self.by_input.get(&input).into_iter().flatten() {
                results[index] = Comparison::new(&programs[index], &transcript, self.reader());
            }
        })?;
        if self.rule == Rule::WholePrograms {
            withhold_unearned_credit(self.set, &mut results);
        }
        Ok(results)
    }

    /// The causes for staff, and those for the student.
    fn causes(&self, store: &Store, marked: &Marked) -> (Vec<Cause>, Vec<Cause>) {
        let (rubric, Marked { results, differences, score, .. }) = (&self.course.marks, marked);
        if differences.is_empty() && self.failed(marked, true).is_empty() {
            return Default::default();
        }
        let losses: Vec<f64> =
            self.cases.iter().zip(results).map(|(case, it)| rubric.loss(score, case, it.earned())).collect();
        let specs = store.specs(&marked.record.build);
        let loss_of_check = &|check| rubric.loss_of_check(score, check);
        let evidence = Evidence { results, differences, specs: specs.as_ref(), losses: &losses, loss_of_check };
        let causes = self.diagnoser.causes(&evidence, &|_| true);
        let shown = match self.hidden.contains(&true) {
            true => self.diagnoser.causes(&evidence, &|index| !self.hidden[index]),
            false => causes.clone(),
        };
        (causes, shown)
    }

    /// The mark, on the course's scale, if a cause were mended and nothing new came to light.
    pub fn mark_without(&self, marked: &Marked, cause: &Cause) -> Option<f64> {
        let rubric = &self.course.marks;
        let mut earned: Vec<Parts> = marked.results.iter().map(Comparison::earned).collect();
        cause.cases.iter().for_each(|&index| earned[index] = Parts::all(true));
        let others = marked.causes.iter().filter(|other| !std::ptr::eq(*other, cause));
        let failed: Vec<Check> = others.filter_map(|other| other.check).collect();
        let score = self.score(earned.into_iter(), marked.search.as_ref(), &failed);
        Some(on_scale(rubric.final_share(&score, marked.penalty)?, rubric.scale()))
    }

    /// A cause's example, and what the compiler made of it.
    pub fn example<'m>(&'m self, marked: &'m Marked, cause: &'m Cause) -> (&'m Case, &'m Comparison) {
        match &cause.example {
            Example::Program(index) => (&self.set.programs()[*index], &marked.results[*index]),
            Example::Found(found) => (&found.0, &found.1),
        }
    }

    /// The indexes of the failed cases that are scored, or of those that are not.
    pub fn failed(&self, marked: &Marked, scored: bool) -> Vec<usize> {
        let pairs = self.cases.iter().zip(&marked.results).enumerate();
        pairs
            .filter(|(_, (case, result))| !result.passed() && case.scored() == scored)
            .map(|(index, _)| index)
            .collect()
    }

    /// The program that shows why a case failed: its nearest valid one if that was refused, and otherwise itself.
    pub fn evidence_of(&self, marked: &Marked, case: usize) -> usize {
        let is_dependent = marked.results[case].wrong_reason == Some(WrongReason::RefusesNearestValid);
        self.set.nearest_to(case).filter(|_| is_dependent).unwrap_or(case)
    }

    /// One of the set's programs in colour, with its error marked.
    pub fn listing(&self, index: usize) -> Result<&Listing> {
        shared(self.listings[index].get_or_init(|| self.list(&self.set.programs()[index])))
    }

    pub fn list(&self, case: &Case) -> Result<Listing> {
        let colours = shared(self.colours.get_or_init(|| Colours::new(self.language)))?;
        Ok(Listing::new(colours, &Source::new(&case.program), case.position.map(|at| (at, case.width))))
    }
}

/// A nearest valid program gives its cases away, so it is hidden if all of them are.
fn hidden_programs(course: &Course, set: &CaseSet) -> Result<Vec<bool>> {
    let globs = course.globs(&course.cases.hidden)?;
    let mut hidden: Vec<bool> = set.cases().iter().map(|case| globs.matches(case)).collect();
    hidden.resize(set.programs().len(), true);
    for index in 0..set.cases().len() {
        if let Some(nearest) = set.nearest_to(index).filter(|nearest| !set.is_case(*nearest)) {
            hidden[nearest] &= hidden[index];
        }
    }
    Ok(hidden)
}

fn breaks_delivery_rules(record: &Record) -> bool {
    record.build.status == Status::Graded && record.build.notes.iter().any(|note| note.kind == NoteKind::Delivery)
}

/// Lends out a result that is kept for every caller.
fn shared<T>(result: &Result<T>) -> Result<&T> {
    result.as_ref().map_err(|error| anyhow!("{error:#}"))
}
