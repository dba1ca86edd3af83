//! An observation held against its case.

use crate::assessment::observation::{ErrorKind, Observation, Outcome, Reader};
use crate::base::locale::{Locale, tr};
use crate::base::text;
use crate::cases::case::{Case, Ending, Spacing};
use crate::runner::transcript::Transcript;

/// How much of an output is kept for showing, in characters.
const SHOWN: usize = 6000;

/// What a compiler got right. A case that expects no error has all of them or none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parts {
    pub rejected: bool,
    pub kind: bool,
    pub line: bool,
    pub stopped: bool,
}

impl Parts {
    fn all(right: bool) -> Self {
        Self { rejected: right, kind: right, line: right, stopped: right }
    }
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub observed: Observation,
    pub parts: Parts,
    /// Kept, shortened, only if the case failed.
    pub transcript: Option<Transcript>,
    /// What the program printed, if that differs from what the case gives.
    pub wrong_output: Option<String>,
}

impl Comparison {
    pub fn not_run() -> Self {
        Self {
            observed: Observation::of(Outcome::NotRun),
            parts: Parts::all(false),
            transcript: None,
            wrong_output: None,
        }
    }

    pub fn new(case: &Case, transcript: &Transcript, reader: Reader) -> Self {
        let mut observed = reader.observe(transcript, &case.program);
        let mut wrong_output = None;
        let mut accepted = observed.outcome == Outcome::Valid;
        if let Some(Ending::Output { text, spacing, tolerance, required }) = case.ending()
            && !transcript.end.was_stopped()
        {
            let printed = reader.program_output(&transcript.output, text);
            let same = same_output(text, &printed, *spacing, *tolerance);
            if same {
                // The program's own words, which may well be "error", are not the compiler's.
                observed = reader.observe(&Transcript { output: String::new(), ..transcript.clone() }, &case.program);
                if matches!(observed.outcome, Outcome::Silent | Outcome::NotUnderstood) {
                    observed = Observation::of(Outcome::Valid);
                }
            }
            accepted = observed.outcome == Outcome::Valid && (same || !required);
            wrong_output =
                (!same && !accepted && !observed.outcome.is_rejection()).then(|| text::shorten(&printed, SHOWN).into());
        }
        let parts = if case.expects_error() && observed.outcome.is_rejection() {
            Parts {
                rejected: true,
                kind: match case.ending() {
                    // Interpreters of these courses find both while running, and call them by either name.
                    Some(_) => matches!(observed.error.kind, Some(ErrorKind::Semantic | ErrorKind::Runtime)),
                    None => observed.outcome == case.verdict.into(),
                },
                line: case.lines.is_empty() || observed.error.line.is_some_and(|line| case.lines.contains(&line)),
                // A program that fails while running was rightly said to have compiled.
                stopped: (!observed.success || case.run.is_some())
                    && !(reader.stop_at_first_error && observed.more_errors),
            }
        } else {
            Parts::all(accepted && !case.expects_error())
        };
        let short = |text: &str| text::excerpt(text, SHOWN).into_owned();
        let kept =
            || Transcript { end: transcript.end, output: short(&transcript.output), errors: short(&transcript.errors) };
        Self { observed, parts, transcript: (parts != Parts::all(true)).then(kept), wrong_output }
    }

    pub fn passed(&self) -> bool {
        self.parts == Parts::all(true)
    }

    /// What was expected and what was observed, line for line, for a diff.
    pub fn sides(&self, case: &Case, locale: Locale) -> (String, String) {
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
        if let Some(stopped) = self.transcript.as_ref().filter(|it| it.end.was_stopped()) {
            observed += &format!("({})\n", stopped.end.describe(locale));
        }
        (expected, observed)
    }
}

/// Numbers match within `tolerance`, whichever decimal mark or exponent they are written with.
fn same_output(expected: &str, printed: &str, spacing: Spacing, tolerance: f64) -> bool {
    let shape = |text: &str| -> Vec<Vec<String>> {
        let words = |line: &str| line.split_whitespace().map(String::from).collect::<Vec<_>>();
        match spacing {
            Spacing::Exact => {
                text.trim_end().lines().map(|line| line.trim_end().split(' ').map(String::from).collect()).collect()
            }
            Spacing::Lines => text.lines().map(words).filter(|line| !line.is_empty()).collect(),
            Spacing::Words => vec![words(text)],
        }
    };
    let number = |word: &str| word.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite());
    let same_word = |(a, b): (&String, &String)| {
        a == b || number(a).zip(number(b)).is_some_and(|(a, b)| (a - b).abs() <= tolerance * (1.0 + 1e-9))
    };
    let (expected, printed) = (shape(expected), shape(printed));
    expected.len() == printed.len()
        && expected.iter().zip(&printed).all(|(a, b)| a.len() == b.len() && a.iter().zip(b).all(same_word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outputs_match_within_the_stated_tolerance() {
        let table = [
            ("1.5\n", "   1.500\n\n", Spacing::Lines, true),
            ("1.5\n", "1,5004\n", Spacing::Lines, true),
            ("1.5\n", "1.5000E+00\n", Spacing::Lines, true),
            ("1.5\n", "1.502\n", Spacing::Lines, false),
            ("a b\n", "a\nb\n", Spacing::Lines, false),
            ("a b\n", "a\nb\n", Spacing::Words, true),
            ("a b\n", "a  b\n", Spacing::Exact, false),
            ("a b\n", "a b \n", Spacing::Exact, true),
            ("1\n", "1\n2\n", Spacing::Words, false),
            ("1\n", "", Spacing::Lines, false),
            ("1\n", "NaN\n", Spacing::Lines, false),
        ];
        for (expected, printed, spacing, same) in table {
            assert_eq!(same_output(expected, printed, spacing, 0.001), same, "{expected:?} against {printed:?}");
        }
    }
}
