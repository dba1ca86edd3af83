//! Writes classes of trees as rules, in layers as a textbook does: `expression` is a comparison of two `expression_2`,
//! or else an `expression_2`.

use std::collections::{BTreeMap, BTreeSet};

use super::productions::{Alternative, Rule, Rules};
use super::trees::{Slot, Spelling};
use crate::specs::cup::{EOF, Grammar, Symbol};

/// A grammar that takes more alternatives than this to spell out is of no use.
const MAX_ALTERNATIVES: usize = 4000;

/// How to write a place that takes trees of several classes. A parser must decide early which rule such a tree belongs
/// to, so the shorter styles may need more lookahead than it has. The last never does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// With a rule for those classes, after joining the alternatives that differ in one place only.
    Joined,
    /// With a rule for those classes.
    Layered,
    /// With an alternative for each class.
    SpeltOut,
}

type Classes = BTreeSet<usize>;

/// None if the grammar would be too large, or has no program.
pub fn rules(grammar: &Grammar, spellings: &[Spelling], style: Style) -> Option<Rules<Symbol>> {
    let (starts, others): (Vec<_>, Vec<_>) =
        spellings.iter().cloned().partition(|it| it.production == grammar.start_production);
    let root: Classes = starts.iter().flat_map(|it| sets_in(it).flatten()).copied().collect();
    let spellings = match style {
        Style::Joined => joined(others),
        Style::Layered => others,
        Style::SpeltOut => spelt_out(others)?,
    };
    let layers = layers(&root, &spellings);
    let nonterminal_of = |layer: &Classes| {
        let spelling = spellings.iter().find(|it| layer.contains(&it.class))?;
        Some(grammar.productions[spelling.production].left)
    };
    // The start comes first, and then the model's own order, the widest layer of each nonterminal first.
    let mut order: Vec<&Classes> = layers.keys().collect();
    order.sort_by_cached_key(|&layer| {
        let written_at = grammar.productions.iter().position(|it| Some(it.left) == nonterminal_of(layer));
        (*layer != root, written_at, std::cmp::Reverse(layer.len()))
    });
    let symbol = |layer: &Classes| order.iter().position(|it| *it == layer).map(Symbol::Nonterminal);
    let rule = |&layer: &&Classes| {
        let narrower = &layers[layer];
        let is_own =
            |it: &&Spelling| layer.contains(&it.class) && narrower.iter().all(|inner| !inner.contains(&it.class));
        let own = spellings.iter().filter(is_own).map(|spelling| {
            let parts = spelling.slots.iter().filter_map(|slot| match slot {
                // A production may name the end of the file, which tree-sitter leaves unsaid.
                Slot::Terminal(terminal) => (*terminal != EOF).then_some(Symbol::Terminal(*terminal)),
                Slot::Trees(classes) => symbol(classes),
            });
            Alternative { parts: parts.collect(), production: Some(spelling.production) }
        });
        let named = narrower.iter().filter_map(symbol).map(|it| Alternative { parts: vec![it], production: None });
        Some(Rule { nonterminal: nonterminal_of(layer)?, alternatives: own.chain(named).collect() })
    };
    order.iter().map(rule).collect()
}

fn sets_in(spelling: &Spelling) -> impl Iterator<Item = &Classes> {
    spelling.slots.iter().filter_map(|slot| if let Slot::Trees(classes) = slot { Some(classes) } else { None })
}

/// Each set of classes that needs a rule, with the narrower sets that it is made of. Its other classes are its own.
fn layers(root: &Classes, spellings: &[Spelling]) -> BTreeMap<Classes, Vec<Classes>> {
    let mut sets: BTreeSet<Classes> = spellings.iter().flat_map(sets_in).chain([root]).cloned().collect();
    loop {
        let layers: BTreeMap<Classes, Vec<Classes>> = sets.iter().map(|it| (it.clone(), narrower(it, &sets))).collect();
        // Two rules with the same alternatives would conflict, so a class that two would own gets a rule to itself.
        let own =
            layers.iter().flat_map(|(set, inner)| set.iter().filter(|it| !inner.iter().flatten().any(|o| o == *it)));
        let mut owned = BTreeSet::new();
        let shared: Vec<Classes> = own.filter(|&&class| !owned.insert(class)).map(|&class| [class].into()).collect();
        if shared.is_empty() {
            return layers;
        }
        sets.extend(shared);
    }
}

/// The widest sets within a set that do not overlap.
fn narrower(set: &Classes, sets: &BTreeSet<Classes>) -> Vec<Classes> {
    let mut inside: Vec<&Classes> = sets.iter().filter(|it| *it != set && it.is_subset(set)).collect();
    inside.sort_by_key(|it| std::cmp::Reverse(it.len()));
    let mut chosen: Vec<Classes> = Vec::new();
    for candidate in inside {
        if chosen.iter().all(|it| it.is_disjoint(candidate)) {
            chosen.push(candidate.clone());
        }
    }
    chosen
}

fn joined(spellings: Vec<Spelling>) -> Vec<Spelling> {
    let mut done: Vec<Spelling> = Vec::new();
    for mut spelling in spellings {
        while let Some((at, union)) = done.iter().enumerate().find_map(|(at, it)| Some((at, union(it, &spelling)?))) {
            done.remove(at);
            spelling = union;
        }
        done.push(spelling);
    }
    done
}

/// One spelling for two, if they differ in one place only.
fn union(one: &Spelling, other: &Spelling) -> Option<Spelling> {
    ((one.class, one.production) == (other.class, other.production)).then_some(())?;
    let mut different = (0..one.slots.len()).filter(|&at| one.slots[at] != other.slots[at]);
    let (Some(at), None) = (different.next(), different.next()) else { return None };
    let (Slot::Trees(these), Slot::Trees(those)) = (&one.slots[at], &other.slots[at]) else { return None };
    let mut union = one.clone();
    union.slots[at] = Slot::Trees(these | those);
    Some(union)
}

fn spelt_out(mut pending: Vec<Spelling>) -> Option<Vec<Spelling>> {
    let mut done = Vec::new();
    pending.reverse();
    while let Some(spelling) = pending.pop() {
        let is_wide = |slot: &Slot| matches!(slot, Slot::Trees(classes) if classes.len() > 1);
        match spelling.slots.iter().position(is_wide).map(|at| (at, &spelling.slots[at])) {
            Some((at, Slot::Trees(classes))) => pending.extend(classes.iter().map(|&class| {
                let mut narrow = spelling.clone();
                narrow.slots[at] = Slot::Trees([class].into());
                narrow
            })),
            _ => done.push(spelling),
        }
        (done.len() <= MAX_ALTERNATIVES).then_some(())?;
    }
    Some(done)
}
