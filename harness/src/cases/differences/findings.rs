//! What a comparison finds, in the form in which it is stored.
//!
//! A difference is only a lead until the real compiler is seen to get one of its examples wrong. The assessment
//! decides that, from the examples' transcripts.

use serde::{Deserialize, Serialize};

use crate::base::locale::Text;
use crate::cases::case::Case;
use crate::specs::Place;

/// How many examples a difference keeps at most. Beyond its first few, each is of a form that no other has, so that
/// opening one point excuses the difference only if that point is all there is to it.
pub const MAX_VARIED_EXAMPLES: usize = 40;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Findings {
    /// How many pairs of parser configurations were compared.
    pub pairs: usize,
    /// How many texts the scanner was tried on.
    pub texts: usize,
    /// The bound at which the search stopped, if it reached one.
    pub bound: Option<Text>,
    pub differences: Vec<Difference>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// The compiler takes a program that has an error.
    Accepts,
    /// The compiler does not take a valid program.
    Refuses,
    /// The scanner gives tokens for malformed text.
    NoLexicalError,
    /// The parser groups two operators the wrong way.
    Misgroups,
    /// The parser does not take two operators in a row, so they have no grouping to check.
    RefusesOperators,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Difference {
    pub kind: Kind,
    /// Differences that one slip explains have the same number.
    pub fault: usize,
    /// The reference's node, slot, token or trait in which it shows.
    pub construct: String,
    pub claims: Vec<Claim>,
    /// In the student's sources, the likeliest first.
    pub places: Vec<Place>,
    /// The smallest first. None touches one of the manifest's `[open_points]`.
    pub examples: Vec<Example>,
    /// Each is shown by the example with its index, if there is one.
    pub groupings: Vec<Grouping>,
    /// The digests of the inputs of the cases that go wrong at this difference before any other.
    pub explains: Vec<String>,
}

impl Difference {
    /// The construct that the compiler does not take anywhere, if that is what this is.
    pub fn unwritten(&self) -> Option<&Claim> {
        self.claims.first().filter(|claim| matches!(claim, Claim::Construct(_)))
    }

    pub fn new(kind: Kind, construct: &str, examples: Vec<Example>) -> Self {
        Self {
            kind,
            fault: 0,
            construct: construct.to_owned(),
            claims: Vec::new(),
            places: Vec::new(),
            examples,
            groupings: Vec::new(),
            explains: Vec::new(),
        }
    }
}

/// A program on which the compiler should go wrong, labelled by the reference.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Example {
    pub case: Case,
    /// What in it is accepted, refused or misread, as the object of a sentence.
    pub what: Text,
    /// For a valid program, the byte at which the compiler should go wrong, if that is known. Line ends count as LF.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<usize>,
}

/// Something that the compiler seems never to take. It makes a better title than one example does, unless a case
/// that the compiler passes has it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Claim {
    Construct(String),
    Child { slot: String, child: String },
    Trait(String),
}

/// An expression with two operators, and its two readings written with parentheses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Grouping {
    pub expression: String,
    pub expected: String,
    pub observed: String,
}
