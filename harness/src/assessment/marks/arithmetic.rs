//! The last step of a mark, written out with its numbers so that a student can check it.

use super::rubric::{Formula, Rubric};
use super::score::{Score, on_scale};
use crate::base::locale::{Locale, tr};

impl Rubric {
    /// Nothing if no case was scored.
    pub fn arithmetic(&self, score: &Score, locale: Locale) -> Option<String> {
        let steps = [self.mean_of_sides(score, locale)?].into_iter().chain(self.lost_checks(score, locale));
        Some(steps.collect::<Vec<_>>().join("; "))
    }

    fn lost_checks(&self, score: &Score, locale: Locale) -> Option<String> {
        let lost = score.checks.iter().filter(|it| !it.is_passed && it.weight > 0.0).map(|it| it.check.name());
        let names =
            Some(lost.collect::<Vec<_>>().join(locale.pick(" y ", " and "))).filter(|names| !names.is_empty())?;
        let (kept, all) = score.weights_kept();
        let [kept, all] = [kept, all].map(|weight| plain_number(weight, locale));
        let [before, after] =
            [score.on_cases?, score.earned?].map(|share| locale.number(on_scale(share, self.scale())));
        Some(tr!(
            locale,
            "sin el peso de {names}: {before} × {kept} / {all} = {after}",
            "less the weight of {names}: {before} × {kept} / {all} = {after}"
        ))
    }

    fn mean_of_sides(&self, score: &Score, locale: Locale) -> Option<String> {
        let number = |value: f64| plain_number(value, locale);
        let sides = self.weighted_sides(score.sides);
        let terms = |sign: &str| {
            let term = |(share, weight): &(f64, f64)| format!("{} {sign} {}", number(*weight), number(*share));
            sides.iter().map(term).collect::<Vec<_>>().join(" + ")
        };
        let total = number(sides.iter().map(|(_, weight)| weight).sum());
        let (scale, result) = (number(self.scale()), locale.number(on_scale(score.on_cases?, self.scale())));
        Some(match self.formula {
            Formula::Sum => tr!(
                locale,
                "media ponderada: {scale} × ({}) / {total} = {result}",
                "weighted mean: {scale} × ({}) / {total} = {result}",
                terms("×")
            ),
            Formula::Harmonic if score.on_cases == Some(0.0) => tr!(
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

/// With at most four decimals, and none that it does not need.
fn plain_number(value: f64, locale: Locale) -> String {
    format!("{}", (value * 1e4).round() / 1e4).replace('.', locale.pick(",", "."))
}
