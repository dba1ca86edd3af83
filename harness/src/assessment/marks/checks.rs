//! The two groups that the comparison of grammars decides. They have no cases, and each is kept or lost whole.
//!
//! Differences are not counted, because one can hide others: a grammar with no subprograms shows no fault in their
//! parameters. A lost group takes its part of the mark that the cases earned, and a kept one adds nothing. So a compiler
//! that cannot be compared gets just what it would with no difference found, and never more.

use super::rubric::Rubric;
use super::score::Score;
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

impl Score {
    /// The weight of the groups that are not lost whole, and that of all of them.
    pub(super) fn weights_kept(&self) -> (f64, f64) {
        let of_cases: f64 = self.groups.iter().map(|group| group.weight).sum();
        let passed: f64 = self.checks.iter().filter(|it| it.is_passed).map(|it| it.weight).sum();
        (of_cases + passed, of_cases + self.checks.iter().map(|it| it.weight).sum::<f64>())
    }
}

impl Rubric {
    /// A score on the cases, for a compiler that was compared and that failed some checks.
    pub fn with_checks(&self, score: Score, failed: &[Check]) -> Score {
        let scored = |check: Check| CheckScore {
            check,
            weight: self.weight_of(check.name()).unwrap_or(1.0),
            is_passed: !failed.contains(&check),
        };
        let score = Score { checks: Check::ALL.map(scored).into(), ..score };
        let (kept, all) = score.weights_kept();
        Score { earned: score.on_cases.map(|share| share * kept / all), ..score }
    }

    /// What failing a check loses, on the scale of [`Self::loss`].
    pub fn loss_of_check(&self, score: &Score, check: Check) -> f64 {
        let weight = score.checks.iter().find(|it| it.check == check).map_or(0.0, |it| it.weight);
        weight * self.side_weights().iter().sum::<f64>()
    }
}
