//! The last step of a mark, written out with its numbers so that a student can check it.

use super::rubric::{Formula, Rubric};
use super::score::{Score, on_scale};
use crate::base::locale::{Locale, tr};

impl Rubric {
    /// Nothing if no case was scored.
    pub fn arithmetic(&self, score: &Score, locale: Locale) -> Option<String> {
        let number = |value: f64| format!("{}", (value * 1e4).round() / 1e4).replace('.', locale.pick(",", "."));
        let sides = self.weighted_sides(score.sides);
        let terms = |sign: &str| {
            let term = |(share, weight): &(f64, f64)| format!("{} {sign} {}", number(*weight), number(*share));
            sides.iter().map(term).collect::<Vec<_>>().join(" + ")
        };
        let total = number(sides.iter().map(|(_, weight)| weight).sum());
        let (scale, result) = (number(self.scale()), locale.number(on_scale(score.earned?, self.scale())));
        Some(match self.formula {
            Formula::Sum => tr!(
                locale,
                "media ponderada: {scale} × ({}) / {total} = {result}",
                "weighted mean: {scale} × ({}) / {total} = {result}",
                terms("×")
            ),
            Formula::Harmonic if score.earned == Some(0.0) => tr!(
                locale,
                "media armónica con una parte a 0 = {result}",
                "harmonic mean with one share at 0 = {result}"
            ),
            Formula::Harmonic => tr!(
                locale,
                "media armónica: {scale} × {total} / ({}) = {result}",
                "harmonic mean: {scale} × {total} / ({}) = {result}",
                terms("/")
            ),
        })
    }
}
