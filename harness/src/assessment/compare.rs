//! Holds what a compiler said about a program against what its case expects, part by part.

use super::behaviour::JudgedRun;
use crate::assessment::observation::{Crash, ErrorKind, Observation, Outcome, Reader, UnreadMessage};
use crate::base::locale::{Locale, tr};
use crate::base::text;
use crate::cases::behaviour::{Behaviour, Output};
use crate::cases::case::{Case, Ending};
use crate::runner::transcript::Transcript;

/// How much of an output is kept for showing, in characters.
const SHOWN: usize = 6000;

/// What a compiler got right. A case that expects no error has all of them or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parts {
    pub rejected: bool,
    pub kind: bool,
    pub line: bool,
    /// It then did as it should: stopped or, if it is an interpreter, printed what the program does.
    pub stopped: bool,
}

impl Parts {
    pub fn all(right: bool) -> Self {
        Self { rejected: right, kind: right, line: right, stopped: right }
    }

    pub fn are_all_right(self) -> bool {
        self == Self::all(true)
    }

    /// For a case that expects an error, and a compiler that reported one.
    fn of_rejection(case: &Case, observed: &Observation, reader: Reader) -> Self {
        let kind = match case.ending() {
            // Interpreters of these courses find both while running, and call them by either name.
            Some(_) => matches!(observed.error.kind, Some(ErrorKind::Semantic | ErrorKind::Runtime)),
            None => observed.outcome == case.verdict.into(),
        };
        let line = case.lines.is_empty() || observed.error.line.is_some_and(|line| case.lines.contains(&line));
        // A program that fails while running was rightly said to have compiled.
        let claims_success = observed.success && case.run.is_none();
        let goes_on = reader.stop_at_first_error && observed.more_errors;
        Self { rejected: true, kind, line, stopped: !claims_success && !goes_on }
    }
}

/// Why rejecting an invalid program earns nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum WrongReason {
    RefusesNearestValid,
    StopsEarly,
    RefusesValidSyntax,
}

impl WrongReason {
    fn describe(self, locale: Locale) -> &'static str {
        match self {
            Self::RefusesNearestValid => locale.pick(
                "no puntúa: tampoco acepta el programa con el error corregido",
                "no credit: it does not accept the program with its error mended either",
            ),
            Self::RefusesValidSyntax => locale.pick(
                "no puntúa: el programa no tiene errores léxicos ni sintácticos",
                "no credit: the program has no lexical or syntax error",
            ),
            Self::StopsEarly => {
                locale.pick("no puntúa: se detiene antes de llegar al error", "no credit: it stops before the error")
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub observed: Observation,
    /// What it got right on this program alone.
    pub parts: Parts,
    /// Set by the marking rule, which looks at other programs too.
    pub wrong_reason: Option<WrongReason>,
    /// Kept, shortened, only if some part is wrong.
    pub transcript: Option<Transcript>,
    pub crash: Option<Box<Crash>>,
    /// The lines that may have given a verdict, or the kind of an error, had they been understood.
    pub unread: Vec<UnreadMessage>,
    /// What the program printed, if that differs from what the case gives.
    pub wrong_output: Option<String>,
    /// The details, if the case is held to a reference interpreter.
    pub run: Option<Box<JudgedRun>>,
}

impl Comparison {
    pub fn not_run() -> Self {
        Self::of(Observation::of(Outcome::NotRun), Parts::all(false))
    }

    fn of(observed: Observation, parts: Parts) -> Self {
        Self {
            observed,
            parts,
            wrong_reason: None,
            transcript: None,
            crash: None,
            unread: Vec::new(),
            wrong_output: None,
            run: None,
        }
    }

    pub fn new(case: &Case, transcript: &Transcript, reader: Reader) -> Self {
        let mut comparison = match case.behaviour() {
            Some(expected) => Self::by_behaviour(case, expected, transcript, reader),
            None => {
                Self::by_output(case, transcript, reader).unwrap_or_else(|| Self::by_verdict(case, transcript, reader))
            }
        };
        if !comparison.passed() {
            comparison.keep_evidence(case, transcript, reader);
        }
        comparison
    }

    fn keep_evidence(&mut self, case: &Case, transcript: &Transcript, reader: Reader) {
        let short = |text: &str| text::excerpt(text, SHOWN).into_owned();
        let Transcript { end, output, errors } = transcript;
        self.transcript = Some(Transcript { end: *end, output: short(output), errors: short(errors) });
        match self.observed.outcome {
            Outcome::Crashed => self.crash = Crash::of(&transcript.printed()).map(Box::new),
            // What an interpreter prints is its program's output, and no message.
            Outcome::NotUnderstood | Outcome::OtherError if self.wrong_output.is_none() => {
                self.unread = reader.unread(transcript, &case.program);
            }
            _ => {}
        }
    }

    fn by_behaviour(case: &Case, expected: &Behaviour, transcript: &Transcript, reader: Reader) -> Self {
        let run = JudgedRun::new(expected, reader.observe_run(transcript, case));
        let outcome = run.observed.outcome;
        let parts = match expected.errors.is_empty() {
            true => Parts::all(outcome == Outcome::Valid),
            false if outcome.is_rejection() => {
                Parts { rejected: true, kind: run.has_kinds, line: run.has_lines, stopped: run.wrong_output.is_none() }
            }
            false => Parts::all(false),
        };
        let wrong_output =
            run.wrong_output.clone().filter(|_| matches!(outcome, Outcome::WrongOutput | Outcome::Silent));
        let observed = run.observed;
        Self { wrong_output, run: Some(Box::new(run)), ..Self::of(observed, parts) }
    }

    fn by_verdict(case: &Case, transcript: &Transcript, reader: Reader) -> Self {
        let observed = reader.observe(transcript, &case.program);
        let parts = match case.expects_error() {
            true if observed.outcome.is_rejection() => Parts::of_rejection(case, &observed, reader),
            true => Parts::all(false),
            false => Parts::all(observed.outcome == Outcome::Valid),
        };
        Self::of(observed, parts)
    }

    /// Nothing unless the case gives an output and the program ended by itself.
    fn by_output(case: &Case, transcript: &Transcript, reader: Reader) -> Option<Self> {
        let ending = case.ending().filter(|_| !transcript.end.was_stopped())?;
        let Ending::Output { text, spacing, tolerance, required } = ending else { return None };
        let printed = reader.program_output(&transcript.output, text);
        if (Output { text: text.clone(), spacing: *spacing, tolerance: *tolerance }).matches(&printed) {
            // The program's own words, which may well be "error", are not the compiler's.
            let rest = Transcript { output: String::new(), ..transcript.clone() };
            let mut observed = reader.observe(&rest, &case.program);
            if matches!(observed.outcome, Outcome::Silent | Outcome::NotUnderstood) {
                observed = Observation::of(Outcome::Valid);
            }
            return Some(Self::of(observed, Parts::all(observed.outcome == Outcome::Valid)));
        }
        let observed = reader.observe(transcript, &case.program);
        let accepted = observed.outcome == Outcome::Valid && !required;
        let wrong_output =
            (!accepted && !observed.outcome.is_rejection()).then(|| text::shorten(&printed, SHOWN).into());
        Some(Self { wrong_output, ..Self::of(observed, Parts::all(accepted)) })
    }

    /// The parts that count towards the mark.
    pub fn earned(&self) -> Parts {
        if self.wrong_reason.is_some() { Parts::all(false) } else { self.parts }
    }

    pub fn passed(&self) -> bool {
        self.earned().are_all_right()
    }

    /// What was expected and what was observed, line for line, for a diff.
    pub fn sides(&self, case: &Case, locale: Locale) -> (String, String) {
        let (expected, mut observed) = match self.run.as_ref().zip(case.behaviour()) {
            Some((run, expected)) => run.sides(expected, locale),
            None => self.sides_as_stated(case, locale),
        };
        if let Some(stopped) = self.transcript.as_ref().filter(|it| it.end.was_stopped()) {
            observed += &format!("({})\n", stopped.end.describe(locale));
        }
        if let Some(reason) = self.wrong_reason {
            observed += &format!("({})\n", reason.describe(locale));
        }
        (expected, observed)
    }

    fn sides_as_stated(&self, case: &Case, locale: Locale) -> (String, String) {
        if let (Some(printed), Some(Ending::Output { text, .. })) = (&self.wrong_output, case.ending()) {
            let heading = tr!(
                locale,
                "salida (según el caso, no la gramática):",
                "output (stated by the case, not the grammar):"
            );
            return (format!("{heading}\n{}\n", text.trim_end()), format!("{heading}\n{printed}"));
        }
        let mut expected = case.expectation(locale) + "\n";
        let mut observed =
            if self.parts.kind && self.parts.line { expected.clone() } else { self.observed.describe(locale) + "\n" };
        if self.parts.rejected && !self.parts.stopped {
            expected += locale.pick("y se detiene\n", "then stops\n");
            observed += match self.observed.success {
                true => locale.pick("y también un mensaje de éxito\n", "and a success message too\n"),
                false => locale.pick("y después más errores\n", "then more errors\n"),
            };
        }
        (expected, observed)
    }
}

#[cfg(test)]
mod tests;
