//! What one line of output says by itself, before its place among the others is weighed.

use super::outcome::{ErrorKind, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageKind {
    Error(Report),
    /// That there were errors: a closing line, not a further report.
    Failed(Option<ErrorKind>),
    /// `Errores léxicos:`, which gives its kind to the errors below it.
    Heading(ErrorKind),
    /// A place alone, which may go with the error before it.
    Place(Report),
    Success(Claim),
    /// A line of a stack trace, or another sign that the compiler broke down.
    Crash,
    /// A token, a rule or a line of the program: the compiler is still reading.
    Echo,
    /// A step begins, or a part of the program is done.
    Progress,
    /// A remark that may stand before or after a verdict: a banner, a timing, the end of the input.
    Aside,
    /// A row of a table of errors whose kind could not be read.
    UnreadRow,
    Unknown,
    /// A blank line, one that the skeleton always prints, or one that staff chose to ignore.
    Routine,
}

/// How much a line that speaks of success claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Claim {
    /// The skeleton's success message, or one that staff gave as a pattern.
    Declared,
    /// That the whole program is right: `Compilación correcta`.
    Whole,
    /// That one phase found nothing: `No hay errores sintácticos`.
    Phase(ErrorKind),
    /// Only that the analysis is over: `Análisis terminado`.
    Finished,
    /// Praise that may be for the program or for a step: `OK`.
    Vague,
}
