//! Spectrum-based fault localisation: ranks features by which of the cases that show them fail.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use crate::assessment::compare::Comparison;
use crate::base::source::Position;
use crate::cases::features::{Feature, Seen};

/// How one case shows one feature.
#[derive(Default)]
struct Showing {
    spans: Vec<(Position, Position)>,
    whole: bool,
}

impl Showing {
    /// The width of the narrowest span in which a compiler reported its error. A line counts as many columns.
    fn width_around(&self, result: &Comparison) -> Option<usize> {
        let (line, column) = (result.observed.error.line?, result.observed.error.column);
        let holds = |(from, to): &&(Position, Position)| match column {
            Some(column) => (*from..=*to).contains(&Position { line, column }),
            None => (from.line..=to.line).contains(&line),
        };
        let width = |(from, to): &(Position, Position)| (to.line - from.line) * 1000 + to.column.abs_diff(from.column);
        self.spans.iter().filter(holds).map(width).min()
    }
}

pub struct Spectrum {
    /// Sorted, so the more general come first.
    features: Vec<Feature>,
    cases: Vec<BTreeMap<usize, Showing>>,
}

#[derive(Clone, Copy, Default)]
struct Suspicion {
    failed: usize,
    /// Of those, how many were reported inside the feature, and how wide it was there.
    located: usize,
    width: usize,
}

impl Spectrum {
    pub fn new(seen: Vec<Vec<Seen>>) -> Self {
        let features: Vec<Feature> =
            seen.iter().flatten().map(|it| &it.feature).collect::<BTreeSet<_>>().into_iter().cloned().collect();
        let index = |seen: Vec<Seen>| {
            let mut showings: BTreeMap<usize, Showing> = BTreeMap::new();
            for Seen { feature, span, whole } in seen {
                let showing = showings.entry(features.partition_point(|other| *other < feature)).or_default();
                showing.spans.extend(span);
                showing.whole |= whole;
            }
            showings
        };
        Self { cases: seen.into_iter().map(index).collect(), features }
    }

    /// Every feature that some case shows, the more general first.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// For each feature, how many of these cases show it, or with `whole` all of it.
    pub fn count(&self, cases: impl Iterator<Item = usize>, whole: bool) -> Vec<usize> {
        let mut counts = vec![0; self.features.len()];
        for (&feature, showing) in cases.flat_map(|case| &self.cases[case]) {
            counts[feature] += usize::from(showing.whole || !whole);
        }
        counts
    }

    /// Counts the innocent features as passed in every case.
    pub fn clear(&self, passed: &mut [usize], is_innocent: impl Fn(&Feature) -> bool) {
        for (_, count) in self.features.iter().zip(passed).filter(|(feature, _)| is_innocent(feature)) {
            *count = self.cases.len();
        }
    }

    pub fn count_of(&self, counts: &[usize], feature: &Feature) -> usize {
        self.features.binary_search(feature).map_or(0, |index| counts[index])
    }

    /// The feature that best explains some of the failing cases, and the share of its cases that fail.
    ///
    /// As in Ochiai's measure, the score is failures times precision, but with precision cubed: one
    /// passing case all but clears a construct, since a parser that takes it once takes it always.
    pub fn likeliest(
        &self,
        failing: &[usize],
        passed: &[usize],
        results: &[Comparison],
        use_positions: bool,
        is_possible: impl Fn(&Feature) -> bool,
    ) -> Option<(&Feature, f64)> {
        let precision = |feature: usize, failed: usize| failed as f64 / (failed + passed[feature]) as f64;
        // Ties go to a feature of the whole file, then to the narrowest one that the errors were reported inside.
        let rank = |&(feature, Suspicion { failed, located, width }): &(usize, Suspicion)| {
            let score = failed as f64 * precision(feature, failed).powi(3);
            ((score * 1e6) as u64, self.features[feature].is_general(), located, Reverse(width), Reverse(feature))
        };
        let may_explain = |(feature, suspicion): &(usize, Suspicion)| match &self.features[*feature] {
            // A spelling is refused where it stands or at the next token, or not at all.
            Feature::Spelled(..) => suspicion.located == suspicion.failed,
            other => is_possible(other),
        };
        let suspicions = self.suspicions(failing, results, use_positions).into_iter();
        let (feature, suspicion) = suspicions.filter(may_explain).max_by_key(rank)?;
        Some((&self.features[feature], precision(feature, suspicion.failed)))
    }

    fn suspicions(&self, failing: &[usize], results: &[Comparison], use_positions: bool) -> BTreeMap<usize, Suspicion> {
        let mut suspicions: BTreeMap<usize, Suspicion> = BTreeMap::new();
        for &case in failing {
            for (&feature, showing) in &self.cases[case] {
                let suspicion = suspicions.entry(feature).or_default();
                suspicion.failed += 1;
                if let Some(width) = showing.width_around(&results[case]).filter(|_| use_positions) {
                    suspicion.located += 1;
                    suspicion.width += width;
                }
            }
        }
        suspicions
    }

    /// Takes out the cases that show a feature.
    pub fn take(&self, cases: &mut Vec<usize>, feature: &Feature) -> Vec<usize> {
        let index = self.features.partition_point(|other| other < feature);
        cases.extract_if(.., |case| self.cases[*case].contains_key(&index)).collect()
    }
}
