//! A compiler that cannot read `si` rejects every invalid program that has one, and has found none of their errors.
//! This takes the credit away from such rejections.

use crate::assessment::compare::{Comparison, WrongReason};
use crate::assessment::observation::{ErrorKind, Outcome};
use crate::cases::case::Case;
use crate::cases::set::CaseSet;
use crate::language::reference::Verdict;

/// `results` has one comparison for each of the set's programs.
pub fn withhold_unearned_credit(set: &CaseSet, results: &mut [Comparison]) {
    for (index, case) in set.cases().iter().enumerate() {
        if case.expects_error() && results[index].parts.rejected {
            let nearest = set.nearest_to(index).map(|nearest| &results[nearest]);
            results[index].wrong_reason = wrong_reason(case, &results[index], nearest);
        }
    }
}

/// The nearest valid program starts as the case does, so accepting it proves that the compiler got as far as the error,
/// whatever line it then names. Only a case that has none is judged by that line.
fn wrong_reason(case: &Case, result: &Comparison, nearest: Option<&Comparison>) -> Option<WrongReason> {
    match nearest {
        Some(nearest) => (!gets_through(nearest, result)).then_some(WrongReason::RefusesNearestValid),
        None if refuses_valid_syntax(case, result) => Some(WrongReason::RefusesValidSyntax),
        None => stops_early(case, result).then_some(WrongReason::StopsEarly),
    }
}

/// A mended program may use a name that it never declares. A compiler that says so has still parsed it, and so has an
/// interpreter that runs it wrongly.
fn gets_through(nearest: &Comparison, result: &Comparison) -> bool {
    nearest.passed()
        || nearest.observed.outcome == Outcome::WrongOutput
        || nearest.observed.error.kind == Some(ErrorKind::Semantic) && result.parts.kind
}

/// An interpreter that cannot read a vector has not found that its index is too high.
fn refuses_valid_syntax(case: &Case, result: &Comparison) -> bool {
    case.verdict == Verdict::Valid
        && case.behaviour().is_some()
        && !result.parts.kind
        && matches!(result.observed.outcome, Outcome::Lexical | Outcome::Syntax)
}

/// One line early is allowed for, since counting from 0 is a fault of its own.
fn stops_early(case: &Case, result: &Comparison) -> bool {
    result.observed.error.line.zip(case.lines.first()).is_some_and(|(reported, first)| reported < first - 1)
}
