//! A grammar as plain productions: the form in which the model's is passed from one step of the import to the next.

use crate::specs::cup::Symbol;

/// The first rule derives a whole program. A nonterminal is the index of its rule.
pub type Rules<Part> = Vec<Rule<Part>>;

#[derive(Clone, Debug)]
pub struct Rule<Part> {
    /// The model's nonterminal that it is, or that it is a part of.
    pub nonterminal: usize,
    pub alternatives: Vec<Alternative<Part>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alternative<Part> {
    pub parts: Vec<Part>,
    /// The model's production that it comes from. A repetition has none, nor has one that only names a narrower rule.
    pub production: Option<usize>,
}

/// A part of a rule that tree-sitter can take, in which no rule matches the empty text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    Symbol(Symbol),
    Optional(Symbol),
    /// One or more of any of these.
    Repeated(Vec<Vec<Part>>),
    /// None or more of this.
    More(Vec<Part>),
}
