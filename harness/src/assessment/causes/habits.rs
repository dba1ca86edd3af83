//! What a compiler does with most errors of each kind, and so how to read each case that it fails.
//!
//! One error on the wrong line was let through or found too early. Every error on the wrong line is a miscount.

use std::collections::BTreeMap;

use super::symptom::Symptom;
use crate::assessment::compare::{Comparison, WrongReason};
use crate::assessment::observation::{ErrorKind, Outcome};
use crate::cases::case::Case;
use crate::language::reference::Verdict;

/// The share of its errors on which a compiler must do a thing for that to be a habit, and the fewest errors.
const HABIT: f64 = 0.6;
const FEWEST: f64 = 3.0;

type Results<'a> = [(&'a Case, &'a Comparison)];

pub struct Habits(BTreeMap<Verdict, Vec<Symptom>>);

/// How far a compiler gets on valid programs. One that stops early gives wrong lines without miscounting them.
#[derive(Clone, Copy)]
struct Reach {
    accepts_some: bool,
    gets_through_most: bool,
}

impl Reach {
    fn of(results: &Results) -> Self {
        let valid: Vec<&Comparison> = results.iter().filter(|(case, _)| !case.expects_error()).map(|it| it.1).collect();
        let rejected = valid.iter().filter(|result| result.observed.outcome.is_rejection()).count();
        Self {
            accepts_some: valid.is_empty() || valid.iter().any(|result| result.passed()),
            gets_through_most: 2 * rejected <= valid.len(),
        }
    }
}

impl Habits {
    pub fn of<'a>(results: impl Iterator<Item = (&'a Case, &'a Comparison)>) -> Self {
        let results: Vec<_> = results.collect();
        let (reach, mut kinds) = (Reach::of(&results), vec![Verdict::Lexical, Verdict::Syntax]);
        let has_semantic_errors =
            results.iter().any(|(case, _)| case.verdict == Verdict::Valid && case.expects_error());
        kinds.extend(has_semantic_errors.then_some(Verdict::Valid));
        let by_kind: Vec<_> = kinds.iter().map(|kind| habits_with(*kind, &results, reach)).collect();
        // A habit with every kind of error is one habit.
        let scoped = |habit: &Symptom, kind: Verdict| match by_kind.iter().all(|own| own.contains(habit)) {
            true => *habit,
            false => habit.only_with(kind),
        };
        let own = |(kind, habits): (Verdict, &Vec<Symptom>)| (kind, habits.iter().map(|it| scoped(it, kind)).collect());
        Self(kinds.into_iter().zip(&by_kind).map(own).collect())
    }

    /// The ways in which a compiler fails a case. None, if it passes.
    pub fn symptoms(&self, case: &Case, result: &Comparison) -> Vec<Symptom> {
        if result.passed() {
            return Vec::new();
        }
        if let Some(symptom) = outright(case, result) {
            return vec![symptom];
        }
        let line = (!result.parts.line).then(|| self.of_wrong_line(case, result));
        // An error that is not the case's own has no kind to get right, and no duty to stop there.
        if let Some(misplaced @ (Symptom::Accepts | Symptom::WrongLine)) = line {
            return vec![misplaced];
        }
        let kind = (!result.parts.kind).then(|| self.of_wrong_kind(case));
        let reported = if result.observed.outcome == Outcome::Lexical { Verdict::Lexical } else { Verdict::Syntax };
        let afterwards = if case.behaviour().is_some() { Symptom::WrongOutput } else { Symptom::GoesOn(reported) };
        [line, kind, (!result.parts.stopped).then_some(afterwards)].into_iter().flatten().collect()
    }

    fn find(&self, case: &Case, is_wanted: impl Fn(&Symptom) -> bool) -> Option<Symptom> {
        self.0.get(&case.verdict)?.iter().copied().find(is_wanted)
    }

    fn of_wrong_line(&self, case: &Case, result: &Comparison) -> Symptom {
        let shift = shift(case, result);
        let habit = self.find(case, |habit| match habit {
            Symptom::Shifts(by, _) => shift == Some(*by),
            Symptom::Misplaces(_) => shift.is_some(),
            Symptom::GivesNoLine(_) => shift.is_none(),
            _ => false,
        });
        // An error reported further on, or at the end of the file, means that the true one was let through.
        let is_later = shift.map_or(result.observed.outcome == Outcome::Syntax, |by| by > 0);
        let is_the_lexical_error = case.verdict == Verdict::Lexical && result.parts.kind;
        let was_let_through = is_later && case.verdict != Verdict::Valid && !is_the_lexical_error;
        habit.unwrap_or(if was_let_through { Symptom::Accepts } else { Symptom::WrongLine })
    }

    fn of_wrong_kind(&self, case: &Case) -> Symptom {
        let habit = self.find(case, |habit| matches!(habit, Symptom::Misnames(_)));
        // A syntax error for a malformed token means that the scanner let it through.
        habit.unwrap_or(if case.verdict == Verdict::Lexical { Symptom::Accepts } else { Symptom::WrongKind })
    }
}

/// What a compiler does with most of the errors of one kind that it reports.
fn habits_with(kind: Verdict, results: &Results, reach: Reach) -> Vec<Symptom> {
    let is_reported = |(case, result): &&(&Case, &Comparison)| {
        case.verdict == kind && case.expects_error() && result.parts.rejected && !case.lines.is_empty()
    };
    let mut counts: BTreeMap<Symptom, f64> = BTreeMap::new();
    for symptom in results.iter().filter(is_reported).flat_map(|(case, result)| possible_habits(case, result, reach)) {
        *counts.entry(symptom).or_default() += 1.0;
    }
    let fewest = (HABIT * results.iter().filter(is_reported).count() as f64).max(FEWEST);
    counts.into_iter().filter(|&(_, count)| count >= fewest).map(|(symptom, _)| symptom).collect()
}

/// The habits that one reported error could be due to.
fn possible_habits(case: &Case, result: &Comparison, reach: Reach) -> impl Iterator<Item = Symptom> + use<> {
    let shift = shift(case, result);
    let by = shift.filter(|&by| by != 0 && reach.accepts_some);
    let possible = [
        shift.is_none().then_some(Symptom::GivesNoLine(None)),
        by.map(|by| Symptom::Shifts(by, None)),
        (by.is_some() && !result.parts.line && reach.gets_through_most).then_some(Symptom::Misplaces(None)),
        (!result.parts.kind && reach.gets_through_most).then_some(Symptom::Misnames(None)),
    ];
    possible.into_iter().flatten()
}

/// The symptom of a failed case, unless the compiler reported an error where one was due.
fn outright(case: &Case, result: &Comparison) -> Option<Symptom> {
    let should_fail_while_running = case.verdict == Verdict::Valid && case.expects_error();
    Some(match result.observed.outcome {
        Outcome::Crashed => Symptom::Crashes,
        Outcome::Timeout | Outcome::OutputLimit => Symptom::Hangs,
        Outcome::NotRun => Symptom::NotRun,
        _ if result.wrong_output.is_some() => Symptom::WrongOutput,
        _ if result.wrong_reason == Some(WrongReason::RefusesValidSyntax) => Symptom::Rejects,
        _ if result.run.as_ref().is_some_and(|run| run.gives_up) => Symptom::GivesUp(case.verdict),
        Outcome::OtherError if result.run.is_some() && !case.expects_error() => Symptom::WrongOutput,
        _ if should_fail_while_running && !result.parts.rejected => Symptom::MissesError,
        Outcome::Silent | Outcome::NotUnderstood => Symptom::Mute,
        Outcome::Valid => Symptom::Accepts,
        _ if case.run.is_none() && result.observed.error.kind == Some(ErrorKind::Semantic) => Symptom::ChecksMeaning,
        _ if !case.expects_error() => Symptom::Rejects,
        _ => return None,
    })
}

/// By how many lines the report misses the token at fault.
fn shift(case: &Case, result: &Comparison) -> Option<isize> {
    Some(result.observed.error.line?.cast_signed().saturating_sub(case.lines.last()?.cast_signed()))
}
