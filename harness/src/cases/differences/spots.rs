//! Where in the student's grammar a refused letter should have been allowed for.
//!
//! One missing production shows at dozens of points. Each point is at several spots of the grammar at once: in some
//! productions, at the start of some nonterminals and at the end of others. The spot to blame is one at which the
//! letter is always refused, and that accounts for the most refusals.

use std::collections::{BTreeMap, HashSet};

use super::automaton::{Automaton, Item, Stack, top};
use super::walk::{Point, Takers};

/// How many ways of reducing a stack are followed.
const MAX_STACKS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Spot {
    Item(Item),
    /// Where a nonterminal may start.
    Start(usize),
    /// Where a nonterminal may end.
    End(usize),
}

/// A stack, and each that is left once something that can end there has ended, the innermost first.
pub fn reduced_stacks(automaton: &Automaton, stack: &[usize]) -> Vec<Stack> {
    reductions(automaton, stack, |_| ())
}

/// The spots that a parser is at, the innermost first.
pub fn spots(automaton: &Automaton, stack: &[usize]) -> Vec<Spot> {
    let mut spots = Vec::new();
    reductions(automaton, stack, |spot| spots.push(spot));
    let mut seen = HashSet::new();
    spots.retain(|&spot| seen.insert(spot));
    spots
}

/// Reduces a stack in every way, and gives the stacks met. `visit` is told of their spots.
fn reductions(automaton: &Automaton, stack: &[usize], mut visit: impl FnMut(Spot)) -> Vec<Stack> {
    let mut stacks = vec![stack.to_vec()];
    for index in 0..MAX_STACKS {
        let Some(stack) = stacks.get(index).cloned() else { break };
        let state = top(&stack);
        automaton.kernels[state].iter().for_each(|&item| visit(Spot::Item(item)));
        automaton.tables.gotos[state].iter().for_each(|&(nonterminal, _)| visit(Spot::Start(nonterminal)));
        for &production in &automaton.reductions[state] {
            let mut reduced = stack.clone();
            if automaton.reduce(&mut reduced, production) && !stacks.contains(&reduced) {
                visit(Spot::End(automaton.productions[production].left));
                stacks.push(reduced);
            }
        }
    }
    stacks
}

/// A point, standing for all that are at the same spots and take the same letters.
pub struct Site<'a> {
    pub point: &'a Point,
    pub spots: Vec<Spot>,
}

pub fn sites<'a>(automaton: &Automaton, points: &'a [Point]) -> Vec<Site<'a>> {
    let mut seen = HashSet::new();
    let sites = points.iter().map(|point| Site { point, spots: spots(automaton, &point.stacks.student) });
    sites.filter(|site| seen.insert((site.spots.clone(), &site.point.takers))).collect()
}

/// Refusals of one letter that one spot accounts for.
pub struct Cluster<'a> {
    pub letter: usize,
    /// The shortest paths first.
    pub points: Vec<&'a Point>,
    /// The spots that account for them equally well, the innermost first.
    pub spots: Vec<Spot>,
}

/// Splits the refusals of a letter among as few spots as will account for them. Only those that `counts` are split.
pub fn clusters<'a>(sites: &[Site<'a>], letter: usize, counts: impl Fn(&Point) -> bool) -> Vec<Cluster<'a>> {
    let is_refusal = |site: &&Site| site.point.takers[letter] == Takers::OnlyReference;
    let mut left: Vec<&Site> = sites.iter().filter(is_refusal).filter(|site| counts(site.point)).collect();
    if left.is_empty() {
        return Vec::new();
    }
    let (refusals, all) = (tally(sites.iter().filter(is_refusal)), tally(sites.iter()));
    let mut clusters = Vec::new();
    while !left.is_empty() {
        let covered = tally(left.iter().copied());
        // As in Ochiai's measure, but one point that takes the letter all but clears a spot.
        let score = |spot: &Spot| covered[spot] as f64 * (refusals[spot] as f64 / all[spot] as f64).powi(8);
        let Some(best) = covered.keys().max_by(|a, b| score(a).total_cmp(&score(b))) else { break };
        let taken: Vec<&Site> = left.extract_if(.., |site| site.spots.contains(best)).collect();
        let is_as_good =
            |spot: &&Spot| score(spot) >= score(best) && taken.iter().all(|site| site.spots.contains(spot));
        let spots = taken[0].spots.iter().filter(is_as_good).copied().collect();
        clusters.push(Cluster { letter, points: taken.iter().map(|site| site.point).collect(), spots });
    }
    clusters
}

/// How many of some sites are at each spot.
fn tally<'a>(sites: impl Iterator<Item = &'a Site<'a>>) -> BTreeMap<Spot, usize> {
    let mut counts = BTreeMap::new();
    sites.flat_map(|site| &site.spots).for_each(|&spot| *counts.entry(spot).or_default() += 1);
    counts
}
