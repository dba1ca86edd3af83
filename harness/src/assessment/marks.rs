//! From comparisons to a mark.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use crate::assessment::compare::{Comparison, Parts};
use crate::base::locale::{Locale, tr};
use crate::cases::case::Case;

/// The scale of `mark` in JSON, whatever the course's own.
pub const TEN: f64 = 10.0;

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

    /// The share of a case's credit that these parts earn.
    pub fn credit(&self, parts: Parts) -> f64 {
        let all = [
            (parts.rejected, self.rejected),
            (parts.kind, self.kind),
            (parts.line, self.line),
            (parts.stopped, self.stopped),
        ];
        all.iter().map(|(earned, weight)| if *earned { weight.0 } else { 0.0 }).sum::<f64>() / self.total()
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
            parts: Spanned::new(0..0, PartWeights::default()),
            groups: BTreeMap::new(),
        }
    }
}

/// The credit earned on some cases.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub credit: f64,
    pub cases: usize,
}

impl Tally {
    pub fn is_full(&self) -> bool {
        self.credit >= self.cases as f64
    }

    pub fn share(&self) -> Option<f64> {
        (self.cases > 0).then(|| self.credit / self.cases as f64)
    }
}

#[derive(Clone, Debug)]
pub struct GroupScore {
    pub name: String,
    pub weight: f64,
    /// On the cases that expect no error, and on those that expect one.
    pub sides: [Tally; 2],
}

impl GroupScore {
    pub fn share(&self) -> f64 {
        let [valid, invalid] = self.sides;
        Tally { credit: valid.credit + invalid.credit, cases: valid.cases + invalid.cases }.share().unwrap_or(0.0)
    }
}

/// A mark, with all of its arithmetic.
#[derive(Clone, Debug, Default)]
pub struct Score {
    pub groups: Vec<GroupScore>,
    /// The weighted shares earned on valid and on invalid programs.
    pub sides: [Option<f64>; 2],
    /// From 0 to 1; nothing if no case is scored.
    pub earned: Option<f64>,
}

impl Rubric {
    pub fn scale(&self) -> f64 {
        self.scale.get_ref().0
    }

    pub fn pass(&self) -> f64 {
        self.pass.as_ref().map_or(self.scale() / 2.0, |pass| pass.get_ref().0)
    }

    fn side_weights(&self) -> [f64; 2] {
        [self.valid.get_ref().0, self.invalid.get_ref().0]
    }

    pub fn score<'a>(&self, results: impl Iterator<Item = (&'a Case, &'a Comparison)>) -> Score {
        let mut tallies: BTreeMap<&str, [Tally; 2]> = BTreeMap::new();
        for (case, comparison) in results.filter(|(case, _)| case.scored()) {
            let tally = &mut tallies.entry(&case.group).or_default()[usize::from(case.expects_error())];
            tally.credit += self.parts.get_ref().credit(comparison.parts);
            tally.cases += 1;
        }
        let group = |(name, sides): (&str, [Tally; 2])| GroupScore {
            name: name.into(),
            weight: self.groups.get(name).map_or(1.0, |it| it.0),
            sides,
        };
        let groups: Vec<GroupScore> = tallies.into_iter().map(group).collect();
        let sides =
            [0, 1].map(|side| mean(groups.iter().filter_map(|group| Some((group.sides[side].share()?, group.weight)))));
        let shares = sides.into_iter().zip(self.side_weights()).filter_map(|(share, weight)| Some((share?, weight)));
        let earned = match self.formula {
            Formula::Sum => mean(shares),
            Formula::Harmonic => mean(shares.map(|(share, weight)| (share.recip(), weight))).map(f64::recip),
        };
        Score { groups, sides, earned }
    }

    /// The credit lost on a case, weighed as the mark weighs it, up to a common factor.
    pub fn loss(&self, score: &Score, case: &Case, result: &Comparison) -> f64 {
        let side = usize::from(case.expects_error());
        let group = score.groups.iter().find(|group| !result.passed() && case.scored() && group.name == case.group);
        let weight =
            group.map_or(0.0, |group| self.side_weights()[side] * group.weight / group.sides[side].cases as f64);
        weight * (1.0 - self.parts.get_ref().credit(result.parts))
    }

    /// The formula with a score's numbers in it, or nothing if it has none.
    pub fn arithmetic(&self, score: &Score, locale: Locale) -> Option<String> {
        let number = |value: f64| format!("{}", (value * 1e4).round() / 1e4).replace('.', locale.pick(",", "."));
        let terms: Vec<(f64, f64)> = score
            .sides
            .iter()
            .zip(self.side_weights())
            .filter_map(|(share, weight)| Some(((*share)?, weight)))
            .filter(|it| it.1 > 0.0)
            .collect();
        let total = number(terms.iter().map(|(_, weight)| weight).sum());
        let joined = |sign: &str| {
            terms
                .iter()
                .map(|(share, weight)| format!("{} {sign} {}", number(*weight), number(*share)))
                .collect::<Vec<_>>()
                .join(" + ")
        };
        let (scale, result) = (number(self.scale()), locale.number(on_scale(score.earned?, self.scale())));
        Some(match self.formula {
            Formula::Sum => tr!(
                locale,
                "media ponderada: {scale} × ({}) / {total} = {result}",
                "weighted mean: {scale} × ({}) / {total} = {result}",
                joined("×")
            ),
            Formula::Harmonic if score.earned == Some(0.0) => {
                tr!(
                    locale,
                    "media armónica con una parte a 0 = {result}",
                    "harmonic mean with one share at 0 = {result}"
                )
            }
            Formula::Harmonic => tr!(
                locale,
                "media armónica: {scale} × {total} / ({}) = {result}",
                "harmonic mean: {scale} × {total} / ({}) = {result}",
                joined("/")
            ),
        })
    }
}

fn mean(weighted: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let counted = weighted.filter(|(_, weight)| *weight > 0.0);
    let (sum, total) = counted.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}

/// A share on a scale, to two decimals. Only a perfect share rounds to the top.
pub fn on_scale(share: f64, scale: f64) -> f64 {
    let (rounded, top) = ((share * scale * 100.0).round(), (scale * 100.0).round());
    (if share < 1.0 - 1e-12 { rounded.min(top - 1.0).max(0.0) } else { top }) / 100.0
}
