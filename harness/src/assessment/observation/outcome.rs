//! What can be observed of a compiler on one program: its outcome, and its first error.

use serde::Serialize;

use crate::base::locale::{Locale, tr};
use crate::language::reference::Verdict;

/// How a run ended, as far as a mark is concerned. docs/messages.md explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Valid,
    Lexical,
    Syntax,
    OtherError,
    Silent,
    NotUnderstood,
    Crashed,
    Timeout,
    OutputLimit,
    NotRun,
    /// The program ended with no error, but printed something else than it should.
    WrongOutput,
}

impl Outcome {
    pub fn is_rejection(self) -> bool {
        matches!(self, Self::Lexical | Self::Syntax | Self::OtherError)
    }

    pub fn name(self, locale: Locale) -> &'static str {
        match self {
            Self::Valid => locale.pick("mensaje de éxito", "success message"),
            Self::Lexical => Verdict::Lexical.name(locale),
            Self::Syntax => Verdict::Syntax.name(locale),
            Self::OtherError => locale.pick("error de otro tipo", "error of another kind"),
            Self::Silent => locale.pick("ningún mensaje", "no message"),
            Self::NotUnderstood => locale.pick("salida no entendida", "output not understood"),
            Self::Crashed => locale.pick("terminación anómala", "crash"),
            Self::Timeout => locale.pick("tiempo agotado", "time-out"),
            Self::OutputLimit => locale.pick("salida sin fin", "endless output"),
            Self::WrongOutput => locale.pick("salida incorrecta", "wrong output"),
            Self::NotRun => locale.pick("no ejecutado", "not run"),
        }
    }
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Valid => Self::Valid,
            Verdict::Lexical => Self::Lexical,
            Verdict::Syntax => Self::Syntax,
        }
    }
}

/// The phase of a compiler that finds an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Lexical,
    Syntax,
    Semantic,
    Runtime,
}

/// One report of an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub kind: Option<ErrorKind>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    /// The error is at the end of the file, for which the skeleton gives no line.
    pub(super) at_end: bool,
}

impl Report {
    pub fn outcome(&self) -> Outcome {
        match self.kind {
            Some(ErrorKind::Lexical) => Outcome::Lexical,
            Some(ErrorKind::Syntax) => Outcome::Syntax,
            _ => Outcome::OtherError,
        }
    }

    /// This report, with what it leaves out taken from a later report of the same error.
    pub(super) fn completed_by(self, later: &Self) -> Self {
        Self {
            kind: self.kind.or(later.kind),
            line: self.line.or(later.line),
            column: self.column.or(later.column),
            ..self
        }
    }

    /// Whether a later report is of another error, and not this one again in other words.
    pub(super) fn differs_from(&self, later: &Self) -> bool {
        let differ = |a: Option<usize>, b: Option<usize>| a.zip(b).is_some_and(|(a, b)| a != b);
        // A parser that is handed a bad token reports it again, as a syntax error at the same place.
        let same_place = self.column.is_some() && (self.line, self.column) == (later.line, later.column);
        differ(self.line, later.line)
            || differ(self.column, later.column)
            || later.at_end && !self.at_end && self.line.is_some()
            || self.kind.zip(later.kind).is_some_and(|(a, b)| a != b) && !same_place
    }
}

/// What a compiler said about one program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observation {
    pub outcome: Outcome,
    /// The first error.
    pub error: Report,
    /// It reported a further error.
    pub more_errors: bool,
    /// It printed a success message, with or without errors.
    pub success: bool,
}

impl Observation {
    pub fn of(outcome: Outcome) -> Self {
        Self { outcome, error: Report::default(), more_errors: false, success: false }
    }

    pub fn describe(&self, locale: Locale) -> String {
        let name = match self.error.kind {
            Some(ErrorKind::Semantic) => locale.pick("error semántico", "semantic error"),
            Some(ErrorKind::Runtime) => locale.pick("error de ejecución", "run-time error"),
            _ => self.outcome.name(locale),
        };
        match self.error.line {
            Some(line) => tr!(locale, "{name} en la línea {line}", "{name} at line {line}"),
            None if self.outcome.is_rejection() => tr!(locale, "{name}, sin línea", "{name}, with no line"),
            None => name.to_owned(),
        }
    }
}
