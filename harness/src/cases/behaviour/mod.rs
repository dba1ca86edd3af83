//! What a program does when it is run, for a language that has a reference interpreter: its output and its errors.
//!
//! Every case of such a language gets one, even a program with a syntax error. So all are delivered alike, and how a
//! submission is started tells it nothing of what is expected.

mod output;

use serde::{Deserialize, Serialize};

use crate::base::locale::{Locale, tr};
use crate::language::reference::Verdict;
pub use output::Output;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Behaviour {
    /// Nothing, if what is printed around the errors is left open.
    pub output: Option<Output>,
    /// Those that must be reported: lexical and syntax errors first, and then by line. More may follow them.
    pub errors: Vec<ExpectedError>,
    /// Whether each report must say its error's kind, and its line.
    pub needs_kind: bool,
    pub needs_line: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ExpectedError {
    pub kind: Phase,
    /// The lines on which it may be reported, in order; any, if empty.
    pub lines: Vec<usize>,
}

/// Interpreters find semantic and run-time errors alike while running, and call them by either name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    Lexical,
    Syntax,
    #[serde(alias = "runtime")]
    Semantic,
}

impl Phase {
    pub fn name(self, locale: Locale) -> &'static str {
        match self {
            Self::Lexical => Verdict::Lexical.name(locale),
            Self::Syntax => Verdict::Syntax.name(locale),
            Self::Semantic => locale.pick("error semántico", "semantic error"),
        }
    }
}

impl ExpectedError {
    pub fn describe(&self, locale: Locale) -> String {
        let name = self.kind.name(locale);
        match locale.either(&self.lines.iter().map(usize::to_string).collect::<Vec<_>>()) {
            lines if lines.is_empty() => name.to_owned(),
            lines => tr!(locale, "{name} en la línea {lines}", "{name} at line {lines}"),
        }
    }
}

impl Behaviour {
    /// Such a run cannot tell an interpreter from one that does nothing.
    pub fn shows_nothing(&self) -> bool {
        self.errors.is_empty() && self.output.as_ref().is_none_or(|output| output.text.trim().is_empty())
    }

    /// Its errors in words or, if there are none, that it prints.
    pub fn describe(&self, locale: Locale) -> String {
        if self.errors.is_empty() {
            return tr!(locale, "la salida del intérprete de referencia", "the reference interpreter's output");
        }
        self.errors.iter().map(|error| error.describe(locale)).collect::<Vec<_>>().join(", ")
    }
}
