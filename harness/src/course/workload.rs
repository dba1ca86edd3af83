//! Turns cases into the bare inputs that the runner takes, leaving their expected results behind.

use std::collections::{BTreeMap, BTreeSet};

use crate::cases::case::Case;
use crate::runner::class::Workload;

/// How many of the shortest valid cases, and of the shortest invalid ones, are probes.
const SHORTEST: usize = 3;
/// How many further probes are taken in the order of their digests, which is as good as random.
const ARBITRARY: usize = 2;

pub fn of(cases: &[Case]) -> Workload {
    let by_digest: BTreeMap<String, &Case> = cases.iter().map(|case| (case.input_digest(), case)).collect();
    let programs = cases.iter().chain(cases.iter().filter_map(|case| case.nearest_valid.as_deref()));
    Workload { probes: probes(&by_digest), inputs: programs.map(|it| (it.input_digest(), it.input())).collect() }
}

/// The few cases that any compiler worth running finishes at least one of.
fn probes(by_digest: &BTreeMap<String, &Case>) -> BTreeSet<String> {
    let mut scored: Vec<(&String, &&Case)> = by_digest.iter().filter(|(_, case)| case.scored()).collect();
    let arbitrary: Vec<_> = scored.iter().copied().take(ARBITRARY).collect();
    scored.sort_by_key(|(_, case)| case.program.len());
    let valid = scored.iter().filter(|(_, case)| !case.expects_error());
    let invalid = scored.iter().filter(|(_, case)| case.expects_error() && !case.lines.is_empty());
    let chosen = valid.take(SHORTEST).chain(invalid.take(SHORTEST)).chain(&arbitrary);
    chosen.map(|(digest, _)| digest.to_string()).collect()
}
