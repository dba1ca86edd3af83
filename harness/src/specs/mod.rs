//! Reads students' JFlex and CUP specifications as text, so that a fault can be shown at its line.
//!
//! The readers run nothing and never fail: they take what they can from any text, and list what they could not.
//! What a compiler does is always decided by running it. A reading only suggests inputs and names places.

mod build_log;
mod conflicts;
pub mod cup;
mod fault;
pub mod flex;
mod generated;
pub mod inspection;
pub mod java;
mod place;
pub mod repair;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use fault::BuildFault;
pub use generated::{GENERATED_PARSER, GENERATED_SCANNER};
pub use place::{Place, Span, likeliest};

/// Where the scanner's specification is in a submission.
pub const SCANNER: &str = "doc/specs/scanner.flex";
/// Where the parser's specification is in a submission.
pub const PARSER: &str = "doc/specs/parser.cup";

/// What a build keeps of a submission's sources, decoded and with LF line ends, so that a report can show them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Specs {
    pub scanner: String,
    pub parser: String,
    /// The JFlex that built the scanner.
    pub jflex: flex::Dialect,
    /// For each line of the generated `Scanner.java`, the line of `scanner` that it comes from, or 0.
    scanner_lines: Vec<usize>,
    /// The same for `parser.java` and `parser`.
    parser_lines: Vec<usize>,
    /// The student's own Java files by path, without their comments.
    sources: BTreeMap<String, String>,
}

impl Specs {
    /// Takes the two specifications, and the submission's Java files by path, the generated ones among them.
    pub fn new(scanner: String, parser: String, mut java: BTreeMap<String, String>) -> Self {
        let mut specs = Self { scanner, parser, ..Self::default() };
        if let Some(generated) = java.remove(GENERATED_SCANNER) {
            specs.jflex = flex::Dialect::of_generated(&generated);
            specs.scanner_lines = generated::scanner_lines(&specs.scanner(), &generated);
        }
        if let Some(generated) = java.remove(GENERATED_PARSER) {
            specs.parser_lines = generated::parser_lines(&specs.grammar(), &generated);
        }
        specs.sources = java.into_iter().map(|(path, text)| (path, java::without_comments(&text))).collect();
        specs
    }

    /// The text of each of the student's own Java files.
    pub fn java_sources(&self) -> impl Iterator<Item = &str> {
        self.sources.values().map(String::as_str)
    }

    pub fn grammar(&self) -> cup::Grammar {
        cup::Grammar::read(&self.parser)
    }

    pub fn scanner(&self) -> flex::Scanner {
        flex::Scanner::read(&self.scanner, self.jflex)
    }
}
