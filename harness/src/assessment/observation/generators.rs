//! Default messages of scanner and parser generators that do not say in plain words which error they are.
//!
//! The others, such as Bison's `syntax error` or PLY's `Illegal character`, are read like a student's own.

use super::errors::Complaint;
use super::outcome::ErrorKind::{Lexical, Syntax};

/// Each phrase is folded, as the text is.
const PHRASES: &[(&str, Complaint)] = &[
    // JFlex.
    ("error: could not match input", Complaint::Error(Some(Lexical))),
    // CUP, after the error itself.
    ("couldn't repair and continue parse", Complaint::Failure(Some(Syntax))),
    ("can't recover from previous error", Complaint::Failure(Some(Syntax))),
    ("instead expected token classes are", Complaint::Failure(Some(Syntax))),
    // flex.
    ("flex scanner jammed", Complaint::Error(Some(Lexical))),
    // ANTLR 4.
    ("token recognition error at", Complaint::Error(Some(Lexical))),
    ("mismatched input", Complaint::Error(Some(Syntax))),
    ("extraneous input", Complaint::Error(Some(Syntax))),
    ("no viable alternative at input", Complaint::Error(Some(Syntax))),
    ("failed predicate: {", Complaint::Error(Some(Syntax))),
    // Jison, after the error itself.
    ("parsing halted", Complaint::Failure(Some(Syntax))),
];

pub fn complaint(folded: &str) -> Option<Complaint> {
    PHRASES.iter().find(|(phrase, _)| folded.contains(phrase)).map(|(_, complaint)| *complaint)
}
