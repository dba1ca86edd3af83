//! The two groups that the comparison of grammars decides. They have no cases, and each is kept or lost whole.
//!
//! Differences are not counted, because one can hide others: a grammar with no subprograms shows no fault in their
//! parameters. A lost group takes its part of the mark that the cases earned, and a kept one adds nothing. So a
//! compiler that cannot be compared gets just what it would with no difference found, and never more.

use crate::assessment::confirm::Confirmed;
use crate::cases::differences::findings::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    /// No program was found on which the compiler and the reference differ.
    Grammar,
    /// Every pair of operators is taken, and none is grouped wrongly.
    Precedence,
}

impl Check {
    pub const ALL: [Self; 2] = [Self::Grammar, Self::Precedence];

    /// Its key under `[marks.groups]`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Grammar => "grammar",
            Self::Precedence => "precedence",
        }
    }

    /// Refusing two operators in a row fails `precedence`, or else it would be a way to hide their grouping.
    pub fn failed_by(kind: Kind) -> Self {
        match kind {
            Kind::Accepts | Kind::Refuses | Kind::NoLexicalError => Self::Grammar,
            Kind::Misgroups | Kind::RefusesOperators => Self::Precedence,
        }
    }

    pub fn all_failed_by(differences: &[Confirmed]) -> Vec<Self> {
        let is_failed = |check: &Self| differences.iter().any(|it| Self::failed_by(it.difference.kind) == *check);
        Self::ALL.into_iter().filter(is_failed).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CheckScore {
    pub check: Check,
    pub weight: f64,
    pub is_passed: bool,
}
