//! Reads students' JFlex and CUP specifications as text, so that a fault can be shown at its line.
//!
//! The readers run nothing and never fail: they take what they can from any text, and list what they could not.
//! What a compiler does is always decided by running it. A reading only suggests inputs and names places.

pub mod cup;
pub mod flex;
pub mod java;
mod place;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

pub use place::{Place, Problem, SourceFile, Span};

/// Where the scanner's specification is in a submission.
pub const SCANNER: &str = "doc/specs/scanner.flex";
/// Where the parser's specification is in a submission.
pub const PARSER: &str = "doc/specs/parser.cup";

/// A submission's two specifications, decoded and with LF line ends.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Specs {
    pub scanner: String,
    pub parser: String,
    /// The JFlex that built the scanner.
    pub jflex: flex::Dialect,
}

impl Specs {
    pub fn grammar(&self) -> cup::Grammar {
        cup::Grammar::read(&self.parser)
    }

    pub fn scanner(&self) -> flex::Scanner {
        flex::Scanner::read(&self.scanner, self.jflex)
    }
}
