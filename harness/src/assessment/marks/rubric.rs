//! The weights of the marking rule, which staff can set under `[marks]` in the course file.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::assessment::compare::Parts;

/// The scale of `mark` in JSON, whatever the course's own.
pub const TEN: f64 = 10.0;

/// Which rule a run is marked by. Stored results name theirs, so that a new rule moves no mark unasked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Of results in format 1: every group weighs alike, and any rejection of an invalid program earns credit.
    First,
    /// Whole programs carry half the mark, and a rejection earns credit only for the right reason.
    WholePrograms,
}

/// A finite number, zero or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub struct Amount(pub f64);

impl TryFrom<f64> for Amount {
    type Error = &'static str;

    fn try_from(value: f64) -> Result<Self, Self::Error> {
        if value.is_finite() && value >= 0.0 { Ok(Self(value)) } else { Err("expected a number, zero or more") }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Formula {
    /// A compiler that always gives one answer gets 0.
    #[default]
    Harmonic,
    Sum,
}

/// `[marks]` in the course file.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Rubric {
    pub formula: Formula,
    pub scale: Spanned<Amount>,
    pub pass: Option<Spanned<Amount>>,
    pub valid: Spanned<Amount>,
    pub invalid: Spanned<Amount>,
    pub delivery_penalty: Amount,
    /// Whether each CUP parser is compared with the reference.
    pub compare_grammars: bool,
    pub parts: Spanned<PartWeights>,
    pub groups: BTreeMap<Spanned<String>, Amount>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct PartWeights {
    pub rejected: Amount,
    pub kind: Amount,
    pub line: Amount,
    pub stopped: Amount,
}

impl Default for PartWeights {
    fn default() -> Self {
        Self { rejected: Amount(2.0), kind: Amount(1.0), line: Amount(1.0), stopped: Amount(1.0) }
    }
}

impl PartWeights {
    pub fn total(&self) -> f64 {
        self.rejected.0 + self.kind.0 + self.line.0 + self.stopped.0
    }
}

impl Default for Rubric {
    fn default() -> Self {
        let given = |value: f64| Spanned::new(0..0, Amount(value));
        Self {
            formula: Formula::default(),
            scale: given(TEN),
            pass: None,
            valid: given(1.0),
            invalid: given(1.0),
            delivery_penalty: Amount(0.0),
            compare_grammars: true,
            parts: Spanned::new(0..0, PartWeights::default()),
            groups: BTreeMap::new(),
        }
    }
}

impl Rubric {
    pub fn scale(&self) -> f64 {
        self.scale.get_ref().0
    }

    pub fn pass(&self) -> f64 {
        self.pass.as_ref().map_or(self.scale() / 2.0, |pass| pass.get_ref().0)
    }

    /// The weights of valid and of invalid programs.
    pub(super) fn side_weights(&self) -> [f64; 2] {
        [self.valid.get_ref().0, self.invalid.get_ref().0]
    }

    /// A group's weight, if staff have set one.
    pub(super) fn weight_of(&self, group: &str) -> Option<f64> {
        self.groups.get(group).map(|weight| weight.0)
    }

    /// The share of a case's credit that these parts earn.
    pub fn credit(&self, parts: Parts) -> f64 {
        let weights = self.parts.get_ref();
        let all = [
            (parts.rejected, weights.rejected),
            (parts.kind, weights.kind),
            (parts.line, weights.line),
            (parts.stopped, weights.stopped),
        ];
        all.iter().map(|(earned, weight)| if *earned { weight.0 } else { 0.0 }).sum::<f64>() / weights.total()
    }
}
