//! Turns a mark into what Moodle wants in the Grade column: points out of a maximum, or an item of a scale.

use anyhow::{Context, Result, ensure};

use crate::assessment::marks::Rubric;
use crate::base::locale::Locale;

/// Moodle allows no higher maximum.
const HIGHEST_MAXIMUM: f64 = 10_000.0;
/// Less than Moodle's five decimals can show.
const TOLERANCE: f64 = 1e-6;

pub enum Grading {
    /// An English site reads `7,5` as 7, while every site reads `7.5`. So a comma is written only where Moodle wrote one.
    Points {
        maximum: f64,
        decimal_comma: bool,
    },
    Scale(ScaleItems),
}

/// The items of a Moodle scale, each with the least mark that earns it, lowest first.
#[derive(Clone)]
pub struct ScaleItems(Vec<(String, f64)>);

impl std::str::FromStr for ScaleItems {
    type Err = &'static str;

    /// Moodle's items can hold no comma.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let item = |item: &str| {
            let (name, least) = item.rsplit_once('=')?;
            Some((name.trim().to_owned(), number(least)?))
        };
        let items: Option<Vec<(String, f64)>> = text.split(',').map(item).collect();
        let mut items = items.ok_or("write each item with its least mark, as in 'Fail=0,Pass=4.5'")?;
        items.sort_by(|a, b| a.1.total_cmp(&b.1));
        let is_ladder = items[0].1 == 0.0 && items.windows(2).all(|pair| pair[0].1 < pair[1].1);
        is_ladder.then_some(Self(items)).ok_or("one item must start at 0, and no two at the same mark")
    }
}

impl Grading {
    pub fn points(maximum: &str, is_english: bool) -> Result<Self> {
        let value = number(maximum).filter(|it| *it > 0.0 && *it <= HIGHEST_MAXIMUM);
        Ok(Self::Points {
            maximum: value.with_context(|| format!("the maximum grade `{maximum}` is not a number from 1 to 10000"))?,
            decimal_comma: !is_english && maximum.rfind(',') > maximum.rfind('.'),
        })
    }

    /// `offered` is the Scale column, which has an item on each line. Moodle skips any other text without a word.
    pub fn scale(offered: &str, chosen: Option<&ScaleItems>) -> Result<Self> {
        let offered: Vec<&str> = offered.split(['\n', '\r']).map(str::trim).filter(|it| !it.is_empty()).collect();
        let items = offered.join(", ");
        let chosen = chosen.with_context(|| {
            format!("it is graded by a scale ({items}); give each item's least mark, as in --scale 'Fail=0,Pass=5'")
        })?;
        for (name, _) in &chosen.0 {
            ensure!(offered.contains(&name.as_str()), "--scale names `{name}`, but the scale's items are: {items}");
        }
        Ok(Self::Scale(chosen.clone()))
    }

    pub fn grade(&self, mark: f64, rubric: &Rubric) -> String {
        match self {
            Self::Points { maximum, decimal_comma } => {
                let notation = if *decimal_comma { Locale::Es } else { Locale::En };
                notation.number(points(mark, *maximum, rubric))
            }
            Self::Scale(ScaleItems(items)) => {
                items.iter().rfind(|(_, least)| mark >= *least).unwrap_or(&items[0]).0.clone()
            }
        }
    }

    /// Whether Moodle would take two cells for the same grade.
    pub fn is_same(&self, a: &str, b: &str) -> bool {
        match (self, number(a).zip(number(b))) {
            (Self::Points { .. }, Some((a, b))) => (a - b).abs() < TOLERANCE,
            _ => a == b,
        }
    }
}

/// A mark out of `maximum`, to two decimals. Rounding takes it across neither the pass mark nor full marks.
fn points(mark: f64, maximum: f64, rubric: &Rubric) -> f64 {
    let hundredths = |mark: f64| mark * maximum / rubric.scale() * 100.0;
    let keep_side = |rounded: f64, bound: f64| {
        let least_above = (hundredths(bound) - TOLERANCE).ceil();
        if mark < bound { rounded.min(least_above - 1.0) } else { rounded.max(least_above) }
    };
    // Adding zero turns `-0`, which a pass mark of 0 gives, into `0`.
    [rubric.pass(), rubric.scale()].into_iter().fold(hundredths(mark).round(), keep_side) / 100.0 + 0.0
}

/// A number with either decimal mark. Moodle never separates thousands, so `5.000` is five; but `1.000,00` is clear.
pub fn number(written: &str) -> Option<f64> {
    let written = written.trim();
    let plain = match written.rfind(',').zip(written.rfind('.')) {
        Some((comma, point)) => written.replace(if comma < point { ',' } else { '.' }, ""),
        None => written.to_owned(),
    };
    plain.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite())
}
