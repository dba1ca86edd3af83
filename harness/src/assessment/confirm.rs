//! Decides which of a comparison's leads are differences: those whose program the real compiler is seen to get wrong,
//! in the way that its tables foretell. The others are neither shown nor scored.
//!
//! Tables can mislead. An action may refuse what the productions allow, and a scanner may keep state between tokens.

use std::collections::BTreeMap;

use super::compare::Comparison;
use super::observation::{ErrorKind, Observation, Outcome, Reader};
use crate::cases::case::Case;
use crate::cases::differences::findings::{Difference, Example, Findings, Kind};
use crate::language::Language;
use crate::runner::transcript::Transcript;

/// A difference, with the first of its examples that the compiler gets wrong.
#[derive(Clone, Debug)]
pub struct Confirmed {
    /// With only the examples that the compiler gets wrong.
    pub difference: Difference,
    pub example: Example,
    pub result: Comparison,
}

/// `transcripts` has what the compiler did with the examples, by the digest of their input.
pub fn confirm(
    language: &Language,
    findings: &Findings,
    transcripts: &BTreeMap<String, Transcript>,
    reader: Reader,
) -> Vec<Confirmed> {
    let confirm_one = |difference: &Difference| {
        let mut shown = difference.examples.iter().filter_map(|example| {
            let result = Comparison::new(&example.case, transcripts.get(&example.case.input_digest())?, reader);
            let kind = kind_shown(difference.kind, &example.case, &result.observed, language.manifest.interpreted)?;
            Some((kind, example.clone(), result))
        });
        let (kind, example, result) = shown.next()?;
        let examples = [example.clone()].into_iter().chain(shown.map(|(_, other, _)| other)).collect();
        Some(Confirmed { difference: Difference { kind, examples, ..difference.clone() }, example, result })
    };
    findings.differences.iter().filter_map(confirm_one).collect()
}

/// The kind of difference that a run shows, if it shows the one that was foretold.
fn kind_shown(foretold: Kind, case: &Case, observed: &Observation, is_interpreted: bool) -> Option<Kind> {
    let is_of_meaning = matches!(observed.error.kind, Some(ErrorKind::Semantic | ErrorKind::Runtime));
    let finds_error = observed.outcome.is_rejection() && !is_of_meaning;
    let is_shown = match foretold {
        // An interpreter may fail in any way on a program that was written only to be parsed.
        Kind::Refuses | Kind::RefusesOperators if is_interpreted => finds_error,
        Kind::Refuses | Kind::RefusesOperators => observed.outcome != Outcome::Valid && !is_of_meaning,
        Kind::Accepts => !finds_error || is_past_the_error(case, observed),
        Kind::NoLexicalError => matches!(observed.outcome, Outcome::Valid | Outcome::Syntax) || is_of_meaning,
        // No output shows a grouping. The run shows that the parser with these tables does take the expression.
        Kind::Misgroups => return Some(if finds_error { Kind::RefusesOperators } else { Kind::Misgroups }),
    };
    is_shown.then_some(foretold)
}

fn is_past_the_error(case: &Case, observed: &Observation) -> bool {
    observed.error.line.zip(case.lines.last()).is_some_and(|(reported, &last)| reported > last)
}
