//! The marking rule: from what a compiler earned on each case to its mark. docs/marks.md states it for staff.
//!
//! Every step is a mean with fixed weights, so getting one more case wrong never raises a mark.

mod arithmetic;
mod checks;
mod right_reason;
mod rubric;
mod score;
#[cfg(test)]
mod tests;

pub use checks::Check;
pub use right_reason::withhold_unearned_credit;
pub use rubric::{Amount, Rubric, Rule, TEN};
pub use score::{Score, Tally, on_scale};
