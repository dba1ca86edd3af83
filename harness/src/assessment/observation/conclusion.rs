//! From what each line says to what the compiler decided. Here a line's place among the others counts.

use std::collections::HashSet;

use super::message_kind::{Claim, MessageKind};
use super::outcome::{ErrorKind, Observation, Outcome, Report};

/// How many lines below an error its place may be printed.
const PLACE_WITHIN: usize = 3;

/// A success with this many echoes after it, and some before it, was printed while the compiler was still reading.
const ECHOES_OF_MORE_WORK: usize = 2;

/// An error outranks a crash, which may be how the compiler stops; a crash outranks a success.
pub fn conclude(lines: &[MessageKind], was_killed: bool, stop_at_first_error: bool) -> Observation {
    let mut reports = reports(lines);
    if !stop_at_first_error {
        sort_by_source(&mut reports);
    }
    if let Some((error, more_errors)) = first_error(&reports, lines) {
        let success = claims_success_despite(&error, lines);
        return Observation { outcome: error.outcome(), error, more_errors, success };
    }
    let outcome = if was_killed || lines.contains(&MessageKind::Crash) {
        Outcome::Crashed
    } else if final_claims(lines).next().is_some() {
        Outcome::Valid
    } else if lines.iter().all(|line| *line == MessageKind::Routine) {
        Outcome::Silent
    } else {
        Outcome::NotUnderstood
    };
    let success = final_claims(lines).any(|(_, claim)| claim != Claim::Finished);
    Observation { success, ..Observation::of(outcome) }
}

/// Every error in the order printed. One of no kind has the kind that a closing line gives, if any does.
pub fn every_error(lines: &[MessageKind]) -> Vec<Report> {
    let closing = lines.iter().find_map(|line| if let MessageKind::Failed(kind) = line { *kind } else { None });
    reports(lines).into_iter().map(|report| Report { kind: report.kind.or(closing), ..report }).collect()
}

/// Every error in the order printed, each completed by the heading above it and a place just below it.
fn reports(lines: &[MessageKind]) -> Vec<Report> {
    let mut reports: Vec<Report> = Vec::new();
    let mut heading = None;
    let mut last_error_at = 0;
    for (at, line) in lines.iter().enumerate() {
        match (line, reports.last_mut()) {
            (MessageKind::Heading(kind) | MessageKind::Failed(Some(kind)), _) => heading = Some(*kind),
            (MessageKind::Error(report), _) => {
                reports.push(Report { kind: report.kind.or(heading), ..*report });
                last_error_at = at;
            }
            (MessageKind::Place(place), Some(last)) if last.line.is_none() && at - last_error_at <= PLACE_WITHIN => {
                (last.line, last.column) = (place.line, place.column);
            }
            (MessageKind::Place(place), None) if at > 0 && matches!(lines[at - 1], MessageKind::Failed(_)) => {
                reports.push(Report { kind: heading, ..*place });
            }
            _ => {}
        }
    }
    reports
}

/// Lexical and syntax errors first, since no other is looked for in a program that has them; then by position.
/// The errors of one line stay in the order printed unless all of them have a column.
fn sort_by_source(reports: &mut [Report]) {
    let lines_lacking_a_column: HashSet<_> =
        reports.iter().filter(|it| it.column.is_none()).map(|it| it.line).collect();
    reports.sort_by_key(|report| {
        let is_later_phase = matches!(report.kind, Some(ErrorKind::Semantic | ErrorKind::Runtime));
        let column = report.column.filter(|_| !lines_lacking_a_column.contains(&report.line));
        (is_later_phase, report.line.is_none(), report.line, column)
    });
}

/// The first error, with whatever its repetitions and a closing line add, and whether a different one follows.
fn first_error(reports: &[Report], lines: &[MessageKind]) -> Option<(Report, bool)> {
    let mut failures = lines.iter().filter_map(|line| match line {
        MessageKind::Failed(kind) => Some(*kind),
        _ => None,
    });
    let mut error = reports.first().copied().or_else(|| failures.clone().next().map(|_| Report::default()))?;
    let mut more_errors = false;
    for later in reports.iter().skip(1) {
        more_errors = error.differs_from(later);
        if more_errors {
            break;
        }
        error = error.completed_by(later);
    }
    error.kind = error.kind.or_else(|| failures.find_map(|kind| kind));
    Some((error, more_errors))
}

/// The successes that stand where a verdict can, each with its index.
fn final_claims(lines: &[MessageKind]) -> impl Iterator<Item = (usize, Claim)> {
    let last_of = |is_wanted: fn(&MessageKind) -> bool| lines.iter().rposition(is_wanted);
    let last_work = last_of(|line| {
        !matches!(line, MessageKind::Success(_) | MessageKind::Aside | MessageKind::Routine | MessageKind::Crash)
    });
    let last_unread_row = last_of(|line| *line == MessageKind::UnreadRow);
    let mut echoes = (0..lines.len()).filter(|at| lines[*at] == MessageKind::Echo);
    let still_reading = echoes.next().zip(echoes.nth_back(ECHOES_OF_MORE_WORK - 1));
    lines.iter().enumerate().filter_map(move |(at, line)| {
        let MessageKind::Success(claim) = *line else { return None };
        let is_amid_echoes = still_reading.is_some_and(|(first, last)| first < at && at < last);
        let is_final = match claim {
            Claim::Declared => true,
            Claim::Whole | Claim::Phase(_) => !is_amid_echoes,
            Claim::Finished => !is_amid_echoes && last_unread_row < Some(at),
            Claim::Vague => last_work < Some(at),
        };
        is_final.then_some((at, claim))
    })
}

/// Whether the compiler also called the program right. Words of its own before the error were only progress, and
/// another phase's clean summary does not contradict the error.
fn claims_success_despite(error: &Report, lines: &[MessageKind]) -> bool {
    let first_error_at = lines.iter().position(|line| matches!(line, MessageKind::Error(_) | MessageKind::Failed(_)));
    final_claims(lines).any(|(at, claim)| match claim {
        Claim::Declared => true,
        Claim::Whole | Claim::Vague => Some(at) > first_error_at,
        Claim::Phase(phase) => Some(at) > first_error_at && error.kind == Some(phase),
        Claim::Finished => false,
    })
}
