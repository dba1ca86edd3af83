//! Holds what a student's interpreter did with a program against what the reference interpreter did.

use super::observation::{ErrorKind, Observation, ObservedRun, Outcome, Report};
use crate::base::locale::{Locale, tr};
use crate::base::text;
use crate::cases::behaviour::{Behaviour, ExpectedError, Phase};

/// How much of an output, in characters, and how many errors are kept for showing.
const SHOWN_OUTPUT: usize = 6000;
const SHOWN_ERRORS: usize = 20;

/// How a run went beside the reference's.
#[derive(Clone, Debug)]
pub struct JudgedRun {
    pub observed: Observation,
    /// Whether every expected error was reported with its kind, and on its line with no false one before.
    pub has_kinds: bool,
    pub has_lines: bool,
    /// Whether it reported the first of them rightly, and then missed another or printed too little.
    pub gives_up: bool,
    /// What the program printed, if that is asked for and differs.
    pub wrong_output: Option<String>,
    errors: Vec<Report>,
}

impl JudgedRun {
    pub fn new(expected: &Behaviour, run: ObservedRun) -> Self {
        let is_wrong = expected.output.as_ref().is_some_and(|output| !output.matches(&run.output));
        let outcome = match run.observation.outcome {
            Outcome::Valid if !expected.errors.is_empty() && run.has_unread_message => Outcome::NotUnderstood,
            Outcome::Valid if expected.errors.is_empty() && is_wrong && run.output.trim().is_empty() => Outcome::Silent,
            Outcome::Valid if expected.errors.is_empty() && is_wrong => Outcome::WrongOutput,
            outcome => outcome,
        };
        let (wanted, reports) = (&expected.errors, &run.errors);
        let has_kind = |error| !expected.needs_kind || is_named(error, reports, wanted.len());
        let has_line = |error| !expected.needs_line || is_placed(error, reports);
        let is_found = |error| has_kind(error) && has_line(error);
        let words = |text: &str| text.split_whitespace().count();
        let is_cut_short = is_wrong && expected.output.as_ref().is_some_and(|it| words(&run.output) < words(&it.text));
        Self {
            observed: Observation { outcome, ..run.observation },
            has_kinds: wanted.iter().all(has_kind),
            has_lines: wanted.iter().all(has_line) && !reports.iter().any(|report| is_too_early(report, wanted)),
            gives_up: wanted.first().is_some_and(is_found) && (is_cut_short || !wanted.iter().all(is_found)),
            wrong_output: is_wrong.then(|| text::shorten(&run.output, SHOWN_OUTPUT).into()),
            errors: reports.iter().copied().take(SHOWN_ERRORS).collect(),
        }
    }

    /// What was expected and what was observed, line for line, for a diff.
    pub fn sides(&self, expected: &Behaviour, locale: Locale) -> (String, String) {
        let wanted = match expected.errors.is_empty() {
            true => no_error(locale),
            false => expected.errors.iter().map(|error| error.describe(locale) + "\n").collect(),
        };
        let is_rejection = self.observed.outcome.is_rejection();
        let observed = match self.observed.outcome {
            _ if is_rejection && !expected.errors.is_empty() && self.has_kinds && self.has_lines => wanted.clone(),
            _ if is_rejection => self.errors.iter().map(|error| describe(error, locale) + "\n").collect(),
            Outcome::Valid | Outcome::Silent | Outcome::WrongOutput => no_error(locale),
            outcome => return (wanted, format!("{}\n", outcome.name(locale))),
        };
        let Some((output, printed)) = expected.output.as_ref().zip(self.wrong_output.as_ref()) else {
            return (wanted, observed);
        };
        // A line that differs only in how it writes its values is no difference.
        let as_expected = |(index, line): (usize, &str)| output.as_expected(index, line).trim_end().to_owned() + "\n";
        let shown = |text: &str| text.lines().enumerate().map(as_expected).collect::<String>();
        let heading = tr!(locale, "salida:\n", "output:\n");
        (wanted + &heading + &shown(&text::shorten(&output.text, SHOWN_OUTPUT)), observed + &heading + &shown(printed))
    }
}

fn no_error(locale: Locale) -> String {
    tr!(locale, "ningún error\n", "no error\n")
}

fn describe(error: &Report, locale: Locale) -> String {
    Observation { error: *error, ..Observation::of(error.outcome()) }.describe(locale)
}

fn phase_of(report: &Report) -> Option<Phase> {
    Some(match report.kind? {
        ErrorKind::Lexical => Phase::Lexical,
        ErrorKind::Syntax => Phase::Syntax,
        ErrorKind::Semantic | ErrorKind::Runtime => Phase::Semantic,
    })
}

fn is_on_line(error: &ExpectedError, report: &Report) -> bool {
    error.lines.is_empty() || report.line.is_some_and(|line| error.lines.contains(&line))
}

/// Whether a report can be about an error at all. A statement that was skipped for a syntax error leaves names
/// undeclared, so a semantic error says nothing of whether that one was found.
fn may_be_about(error: &ExpectedError, report: &Report) -> bool {
    error.kind == Phase::Semantic || phase_of(report) != Some(Phase::Semantic)
}

fn is_placed(error: &ExpectedError, reports: &[Report]) -> bool {
    reports.iter().any(|report| may_be_about(error, report) && is_on_line(error, report))
}

/// With no report on its line, any other may name it, if there are as many reports as the `expected` errors.
fn is_named(error: &ExpectedError, reports: &[Report], expected: usize) -> bool {
    let mut of_its_kind = reports.iter().filter(|report| phase_of(report) == Some(error.kind));
    match is_placed(error, reports) {
        true => of_its_kind.any(|report| is_on_line(error, report)),
        false => reports.len() >= expected && of_its_kind.next().is_some(),
    }
}

/// Whether a report is of an error where the program is still right.
fn is_too_early(report: &Report, expected: &[ExpectedError]) -> bool {
    let first_line = expected.iter().map(|error| error.lines.first().copied()).min().flatten();
    expected.first().is_some_and(|first| may_be_about(first, report))
        && report.line.zip(first_line).is_some_and(|(line, first_line)| line < first_line)
}
