//! Fingerprints of a CUP specification: its productions and its Java code.
//!
//! Names are the first thing that a copy changes, so none is hashed. A terminal is known by the text that it matches,
//! and a nonterminal by what it derives. At first all nonterminals look alike; each round then tells them apart by the
//! productions that they had in the round before (Weisfeiler-Leman refinement).

use std::collections::HashMap;
use std::ops::Range;

use super::fingerprint::{Fingerprint, Spec, hash};
use super::java;
use super::jflex::Patterns;

/// The rounds of refinement, which is how many rules deep a production's surroundings are compared.
const ROUNDS: usize = 3;

struct Production<'t> {
    left: &'t str,
    right: Vec<&'t str>,
    span: Range<usize>,
}

pub fn fingerprints(text: &str, patterns: &Patterns) -> Vec<Fingerprint> {
    let (productions, actions) = read(text);
    let mut all: Vec<_> = actions.into_iter().flat_map(|code| java::fingerprints(text, code, Spec::Parser)).collect();
    all.extend(of_productions(&productions, patterns));
    all
}

/// The productions of a specification, and the bytes of its Java code.
fn read(text: &str) -> (Vec<Production<'_>>, Vec<Range<usize>>) {
    let mut productions: Vec<Production> = Vec::new();
    let mut actions = Vec::new();
    let mut tokens = java::tokens(text, 0..text.len());
    let mut previous = "";
    let mut in_rule = false;
    while let Some((span, token)) = tokens.next() {
        let current = productions.last_mut().filter(|_| in_rule);
        // A name after one of these is a label or a precedence, not a symbol of the production.
        let is_symbol = java::is_name(token) && ![":", "%", "prec"].contains(&previous);
        match (token, current) {
            ("{:", _) => {
                let closer = tokens.find(|(_, token)| *token == ":}");
                actions.push(span.end..closer.map_or(text.len(), |(closer, _)| closer.start));
            }
            ("::=", _) => {
                productions.push(Production { left: previous, right: Vec::new(), span });
                in_rule = true;
            }
            ("|", Some(&mut Production { left, .. })) => productions.push(Production { left, right: Vec::new(), span }),
            (";", _) => in_rule = false,
            (_, Some(production)) if is_symbol => {
                production.right.push(token);
                production.span.end = span.end;
            }
            _ => {}
        }
        previous = token;
    }
    (productions, actions)
}

/// One fingerprint for each production in each round.
fn of_productions(productions: &[Production], patterns: &Patterns) -> Vec<Fingerprint> {
    let mut nonterminals: HashMap<&str, u64> = productions.iter().map(|it| (it.left, 0)).collect();
    let mut fingerprints: Vec<Fingerprint> = Vec::new();
    for round in 0..ROUNDS {
        let symbol = |name: &&str| nonterminals.get(name).copied().unwrap_or_else(|| terminal(name, patterns));
        let mut alternatives: HashMap<&str, Vec<u64>> = HashMap::new();
        for (index, production) in productions.iter().enumerate() {
            let right = hash((round, production.right.iter().map(symbol).collect::<Vec<_>>()));
            alternatives.entry(production.left).or_default().push(right);
            let new = Fingerprint::new((nonterminals[production.left], right), Spec::Parser, production.span.clone());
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
fn terminal(name: &str, patterns: &Patterns) -> u64 {
    let is_literal = |pattern: &&String| pattern.len() < 3 || pattern.chars().all(char::is_alphabetic);
    let literal = patterns.get(name).and_then(|all| all.iter().filter(is_literal).min());
    hash((name == "error", literal))
}
