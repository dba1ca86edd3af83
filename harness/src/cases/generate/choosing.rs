//! Chooses which valid cases to keep when there is no room for all.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use crate::base::sampling::in_turns;
use crate::cases::case::Case;
use crate::language::Language;

/// The cases in order of worth: first a few that use every rule and token between them, then one from each group
/// in turn.
pub fn most_telling_first(language: &Language, cases: Vec<Case>, seed: u64) -> Vec<Case> {
    let kinds_in = |case: &Case| language.read(&case.program).nodes().map(|node| node.kind_id()).collect();
    let mut rest: Vec<(BTreeSet<u16>, Case)> = cases.into_iter().map(|case| (kinds_in(&case), case)).collect();
    let mut ordered = Vec::new();
    while let Some(best) = with_most_unseen(&rest) {
        let (seen, case) = rest.remove(best);
        rest.iter_mut().for_each(|(unseen, _)| unseen.retain(|kind| !seen.contains(kind)));
        ordered.push(case);
    }
    fastrand::Rng::with_seed(seed).shuffle(&mut rest);
    ordered.extend(in_turns(rest.into_iter().map(|(_, case)| case), |case| case.group.clone()));
    ordered
}

fn with_most_unseen(cases: &[(BTreeSet<u16>, Case)]) -> Option<usize> {
    let with_any = cases.iter().enumerate().filter(|(_, (unseen, _))| !unseen.is_empty());
    with_any.min_by_key(|(_, (unseen, case))| (Reverse(unseen.len()), case.program.len())).map(|(at, _)| at)
}
