//! The smallest program that still shows a cause, found against the student's own compiler.

use std::collections::HashSet;

use anyhow::Result;

use super::Diagnoser;
use super::cause::{Cause, Example};
use super::cuts::cuts;
use super::habits::Habits;
use super::survey::mutation_of;
use super::symptom::Symptom;
use crate::assessment::compare::{Comparison, WrongReason};
use crate::base::source::Source;
use crate::cases::case::Case;
use crate::cases::features::Feature;
use crate::language::manifest::LineEnds;

/// How often the compiler is run for one cause; less often if each run takes a whole time limit.
const RUNS: usize = 60;
const RUNS_IF_IT_HANGS: usize = 3;
/// How many programs the reference looks at for one cause.
const CANDIDATES: usize = 4000;

/// Runs the compiler on a program.
type Run<'r> = &'r mut dyn FnMut(&Case) -> Result<Comparison>;

impl Diagnoser<'_> {
    /// Cuts down the cause's example, for as long as the compiler fails it in the same way.
    pub fn shrink(&self, cause: &Cause, results: &[Comparison], run: Run) -> Result<(Case, Comparison)> {
        let mut best = match &cause.example {
            Example::Found(smallest) => return Ok((**smallest).clone()),
            Example::Program(index) => (self.programs[*index].clone(), results[*index].clone()),
        };
        // What a program should print is known for that program only.
        if best.0.run.is_some() || cause.symptom == Symptom::NotRun {
            return Ok(best);
        }
        let mut shrinker = Shrinker::new(self, cause, &best.0, results);
        while let Some(smaller) = shrinker.smaller(&best, run)? {
            best = smaller;
        }
        Ok(best)
    }
}

/// What the reference sees in a program that a cause's title may rest on.
struct Shape {
    /// The kind of the token at fault.
    error: Option<String>,
    /// For an error that is let through: the token before it, those expected, and the construct left unfinished.
    setting: Option<(Option<String>, Vec<String>, String)>,
    features: HashSet<Feature>,
}

struct Shrinker<'a> {
    diagnoser: &'a Diagnoser<'a>,
    cause: &'a Cause,
    habits: Habits,
    /// For each feature, how many programs with it the compiler reads through.
    passed: Vec<usize>,
    first: Shape,
    line_ends: LineEnds,
    runs_left: usize,
    tried: HashSet<String>,
}

impl<'a> Shrinker<'a> {
    fn new(diagnoser: &'a Diagnoser, cause: &'a Cause, first: &Case, results: &[Comparison]) -> Self {
        let pairs = diagnoser.programs.iter().zip(results);
        let speaks = |(case, result): &(&Case, &Comparison)| {
            case.scored() && result.wrong_reason != Some(WrongReason::RefusesNearestValid)
        };
        let read_through =
            pairs.clone().enumerate().filter(|(_, (case, result))| Symptom::Rejects.is_ruled_out(case, result));
        Self {
            diagnoser,
            cause,
            habits: Habits::of(pairs.filter(speaks)),
            passed: diagnoser.survey().spectrum.count(read_through.map(|(index, _)| index), true),
            first: shape(diagnoser, cause, &first.program),
            line_ends: LineEnds::of(&first.program),
            runs_left: if cause.symptom == Symptom::Hangs { RUNS_IF_IT_HANGS } else { RUNS },
            tried: HashSet::new(),
        }
    }

    /// The shortest cut of a program that the compiler fails in the same way, within what is left of the budget.
    fn smaller(&mut self, (case, result): &(Case, Comparison), run: Run) -> Result<Option<(Case, Comparison)>> {
        let language = self.diagnoser.language;
        for cut in cuts(language, &Source::new(&case.program)) {
            if self.runs_left == 0 || self.tried.len() == CANDIDATES {
                break;
            }
            let program = self.line_ends.apply(&cut);
            if !self.tried.insert(program.clone()) || !self.keeps_to_the_cause(&program) {
                continue;
            }
            let Some(candidate) = Case::label(language, case.id.clone(), program).ok().filter(Case::scored) else {
                continue;
            };
            self.runs_left -= 1;
            let outcome = run(&candidate)?;
            let has_symptom = self.habits.symptoms(&candidate, &outcome).contains(&self.cause.symptom);
            if has_symptom && outcome.observed.outcome == result.observed.outcome {
                return Ok(Some((candidate, outcome)));
            }
        }
        Ok(None)
    }

    /// A cut must not trade this fault for another: it may add only what the compiler is known to take.
    fn keeps_to_the_cause(&self, program: &str) -> bool {
        // Most cuts move the error, and that is quick to see.
        if self.diagnoser.language.check(&Source::new(program)).map(|fault| fault.token.kind) != self.first.error {
            return false;
        }
        let Shape { setting, features, .. } = shape(self.diagnoser, self.cause, program);
        let is_taken = |feature: &Feature| self.diagnoser.survey().spectrum.count_of(&self.passed, feature) > 0;
        setting == self.first.setting
            && (self.cause.features.is_empty() || self.cause.features.iter().any(|feature| features.contains(feature)))
            && features.difference(&self.first.features).all(is_taken)
    }
}

fn shape(diagnoser: &Diagnoser, cause: &Cause, program: &str) -> Shape {
    let reading = diagnoser.language.read(program);
    let let_through = reading.fault.clone().filter(|_| cause.symptom == Symptom::Accepts);
    let construct = || mutation_of(&reading).map(|mutation| mutation.construct).unwrap_or_default();
    Shape {
        error: reading.fault.as_ref().map(|fault| fault.token.kind.clone()),
        setting: let_through.map(|fault| (fault.previous.map(|token| token.kind), fault.expected, construct())),
        features: diagnoser.finder.features(&reading).into_iter().map(|seen| seen.feature).collect(),
    }
}
