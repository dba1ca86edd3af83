//! Fingerprints of a grammar's productions, whatever notation they were written in.
//!
//! Names are the first thing that a copy changes, so none is hashed. A terminal is known by the text that it matches,
//! and a nonterminal by what it derives. At first all nonterminals look alike; each round then tells them apart by the
//! productions that they had in the round before (Weisfeiler-Leman refinement).

use std::collections::HashMap;
use std::ops::Range;

use super::findings::Patterns;
use super::fingerprint::{Fingerprint, hash};
use super::lex::is_literal;
use super::tokens::{is_name, unquoted};

/// The rounds of refinement, which is how many rules deep a production's surroundings are compared.
const ROUNDS: usize = 3;

pub struct Production<'t> {
    pub left: &'t str,
    pub right: Vec<&'t str>,
    pub span: Range<usize>,
}

/// One fingerprint for each production in each round.
pub fn fingerprints(productions: &[Production], patterns: &Patterns, file: usize) -> Vec<Fingerprint> {
    let mut nonterminals: HashMap<&str, u64> = productions.iter().map(|it| (it.left, 0)).collect();
    let mut fingerprints: Vec<Fingerprint> = Vec::new();
    for round in 0..ROUNDS {
        let symbol = |name: &&str| nonterminals.get(name).copied().unwrap_or_else(|| terminal(name, patterns));
        let mut alternatives: HashMap<&str, Vec<u64>> = HashMap::new();
        for (index, production) in productions.iter().enumerate() {
            let right = hash((round, production.right.iter().map(symbol).collect::<Vec<_>>()));
            alternatives.entry(production.left).or_default().push(right);
            let new = Fingerprint::new((nonterminals[production.left], right), file, production.span.clone());
            let in_first_round = fingerprints.get(index).unwrap_or(&new).hash;
            fingerprints.push(Fingerprint { refines: Some(in_first_round), ..new });
        }
        // Sorted, so that the order of a rule's alternatives does not matter.
        alternatives.values_mut().for_each(|rights| rights.sort_unstable());
        nonterminals = alternatives.into_iter().map(|(left, rights)| (left, hash(rights))).collect();
    }
    fingerprints
}

/// The hash of the keyword or sign that a terminal matches. Terminals that match many texts all hash alike.
fn terminal(written: &str, patterns: &Patterns) -> u64 {
    let name = unquoted(written);
    let matched = match patterns.get(name) {
        Some(all) => all.iter().filter(|pattern| is_literal(pattern)).min().cloned(),
        // With no rule to give it, what is in quotes matches itself. ANTLR's signs for repetition stand for themselves.
        None => (!is_name(written)).then(|| name.to_lowercase()),
    };
    hash((name == "error", matched))
}
