//! One change to one rule of the grammar. Each generated case tests one.

use super::plan::{Plan, Site};
use crate::cases::case::Mutation;

/// What to write at one site of a rule, in place of the default.
#[derive(Clone)]
pub struct Change<'g> {
    pub site: Site<'g>,
    pub with: Plan<'g>,
    /// A few words for the case's id.
    pub label: String,
    /// What is wrong, if the change breaks the grammar.
    pub mutation: Option<Mutation>,
    /// There are more changes than the corpus has room for. Those of a lower rank are taken first.
    pub rank: usize,
    /// Its rank in the second and later places where the grammar uses the rule.
    pub rank_again: usize,
}

impl Change<'_> {
    pub fn is_valid(&self) -> bool {
        self.mutation.is_none()
    }
}
