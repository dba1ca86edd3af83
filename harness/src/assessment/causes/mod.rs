//! Gathers what is wrong with a compiler into a few causes, worst first. A cause is advice: no mark depends on it.
//!
//! Each fault that the comparison of grammars confirmed is a cause, and takes the failed cases that it explains. The
//! causes of the other failed cases are guessed from what those cases have in common.

mod cause;
mod crashes;
mod cuts;
mod differences;
mod guesses;
mod habits;
pub mod lexer;
mod places;
mod runs;
mod shrink;
mod spectrum;
mod survey;
mod suspect;
mod symptom;

use std::collections::{BTreeSet, HashMap};
use std::sync::OnceLock;

use anyhow::Result;

use crate::assessment::compare::{Comparison, WrongReason};
use crate::assessment::confirm::Confirmed;
use crate::assessment::marks::Check;
use crate::cases::case::Case;
use crate::cases::features::{Feature, Finder};
use crate::cases::set::CaseSet;
use crate::language::Language;
use crate::specs::Specs;
pub use cause::{Cause, Example};
pub use crashes::places_of_crash;
use guesses::Guesser;
use survey::{Accepted, Survey};

/// Finds the causes of each compiler of a class.
pub struct Diagnoser<'a> {
    language: &'a Language,
    set: &'a CaseSet,
    /// The set's programs, nearest valid ones included.
    programs: &'a [Case],
    finder: Finder<'a>,
    /// These are made on first use, since a re-run or a faultless compiler needs neither.
    survey: OnceLock<Survey>,
    by_input: OnceLock<HashMap<String, Vec<usize>>>,
}

/// All that is known of one compiler.
pub struct Evidence<'a> {
    /// One for each of the set's programs.
    pub results: &'a [Comparison],
    pub differences: &'a [Confirmed],
    pub specs: Option<&'a Specs>,
    /// The credit lost on each case, and on a check that is failed, on one scale.
    pub losses: &'a [f64],
    pub loss_of_check: &'a dyn Fn(Check) -> f64,
}

impl<'a> Diagnoser<'a> {
    pub fn new(language: &'a Language, set: &'a CaseSet) -> Result<Self> {
        let (survey, by_input) = Default::default();
        Ok(Self { language, set, programs: set.programs(), finder: Finder::new(language)?, survey, by_input })
    }

    /// Does now the work that the first diagnosis would otherwise wait for.
    pub fn prepare(&self) {
        self.survey();
    }

    fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::new(self.language, &self.finder, self.programs))
    }

    /// The causes, worst first. `is_used` picks the programs to go by.
    pub fn causes(&self, evidence: &Evidence, is_used: &dyn Fn(usize) -> bool) -> Vec<Cause> {
        // A case whose nearest valid program is refused says nothing itself; that program speaks for it.
        let (dependent, mut used): (Vec<usize>, Vec<usize>) = (0..self.programs.len())
            .filter(|&index| self.programs[index].scored() && is_used(index))
            .partition(|&index| evidence.results[index].wrong_reason == Some(WrongReason::RefusesNearestValid));
        let mut causes = self.of_differences(evidence, &used);
        let explained: BTreeSet<usize> = causes.iter().flat_map(|cause| &cause.cases).copied().collect();
        used.retain(|index| !explained.contains(index));
        causes.extend(self.guessed(evidence, &used));
        for cause in &mut causes {
            cause.cases = self.cases_lost_to(&cause.cases, &dependent);
        }
        causes.retain(|cause| cause.check.is_some() || !cause.cases.is_empty());
        put_worst_first(&mut causes, evidence);
        causes
    }

    /// A cause for each confirmed fault, with the failed programs that it explains.
    fn of_differences(&self, evidence: &Evidence, used: &[usize]) -> Vec<Cause> {
        let faults = differences::faults(evidence.differences);
        let accepted = OnceLock::new();
        let find_accepted = || Accepted::new(self.language, self.survey(), self.programs, evidence.results, used);
        let is_passed = |feature: &Feature| accepted.get_or_init(find_accepted).has(feature);
        let cause = |fault: differences::Fault| {
            let explained = fault.explains().flat_map(|digest| self.programs_with(digest)).copied();
            let is_failed = |index: &usize| used.binary_search(index).is_ok() && !evidence.results[*index].passed();
            let mut cases: Vec<usize> = explained.filter(is_failed).collect();
            cases.sort_by_key(|&index| (self.programs[index].program.len(), index));
            cases.dedup();
            fault.cause(self.language, cases, &is_passed)
        };
        faults.into_iter().map(cause).collect()
    }

    fn programs_with(&self, input_digest: &str) -> &[usize] {
        let by_input = self.by_input.get_or_init(|| self.set.by_input());
        by_input.get(input_digest).map_or(&[], Vec::as_slice)
    }

    fn guessed(&self, evidence: &Evidence, used: &[usize]) -> Vec<Cause> {
        let Self { language, set, programs, .. } = *self;
        if used.iter().all(|&index| evidence.results[index].passed()) {
            return Vec::new();
        }
        let mut causes =
            Guesser { language, survey: self.survey(), set, programs, results: evidence.results, used }.causes();
        for cause in &mut causes {
            if let Some((specs, index)) = evidence.specs.zip(cause.example.index()) {
                cause.places = places::of_guess(language, specs, cause, &programs[index], &evidence.results[index]);
            }
        }
        causes
    }

    /// The cases among some failed programs, and those of the `dependent` cases that they are the nearest valid ones to.
    fn cases_lost_to(&self, programs: &[usize], dependent: &[usize]) -> Vec<usize> {
        let failed: BTreeSet<usize> = programs.iter().copied().collect();
        let follows = |case: &&usize| self.set.nearest_to(**case).is_some_and(|nearest| failed.contains(&nearest));
        let own = programs.iter().filter(|index| self.set.is_case(**index));
        own.chain(dependent.iter().filter(follows)).copied().collect()
    }
}

/// A cause costs what its cases lose, and an equal part of the check that it fails.
fn put_worst_first(causes: &mut [Cause], evidence: &Evidence) {
    let checks: Vec<Check> = causes.iter().filter_map(|cause| cause.check).collect();
    let part_of =
        |check: Check| (evidence.loss_of_check)(check) / checks.iter().filter(|it| **it == check).count() as f64;
    for cause in causes.iter_mut() {
        cause.cost =
            cause.cases.iter().map(|&index| evidence.losses[index]).sum::<f64>() + cause.check.map_or(0.0, part_of);
    }
    causes.sort_by(|a, b| b.cost.total_cmp(&a.cost));
}
