//! Does away with empty productions, which tree-sitter refuses: a rule that could be empty is made optional where it
//! is used. So are CUP's markers for actions in mid-production done away with, since they are never anything else.

use super::productions::{Alternative, Part, Rule, Rules};
use crate::specs::cup::Symbol;

/// None if the only program is the empty one.
pub fn without_empty_productions(rules: &Rules<Symbol>) -> Option<Rules<Part>> {
    let can_be_empty = rules_that(rules, |parts, known| parts.iter().all(|&it| is_among(it, known, false)));
    let has_text = rules_that(rules, |parts, known| parts.iter().any(|&it| is_among(it, known, true)));
    has_text[0].then_some(())?;
    // Only tree-sitter's first rule may be empty, and no other may then use it. So it gets a rule of its own.
    let added = usize::from(can_be_empty[0]);
    let part = |&symbol: &Symbol| match symbol {
        Symbol::Terminal(_) => Some(Part::Symbol(symbol)),
        Symbol::Nonterminal(rule) => has_text[rule].then(|| {
            let renumbered = Symbol::Nonterminal(added + has_text[..rule].iter().filter(|&&it| it).count());
            if can_be_empty[rule] { Part::Optional(renumbered) } else { Part::Symbol(renumbered) }
        }),
    };
    let rule = |rule: &Rule<Symbol>| {
        let alternatives = rule.alternatives.iter().flat_map(|Alternative { parts, production }| {
            let ways = with_some_text(parts.iter().filter_map(part).collect());
            ways.into_iter().map(|parts| Alternative { parts, production: *production })
        });
        Rule { nonterminal: rule.nonterminal, alternatives: alternatives.collect() }
    };
    let whole = Alternative { parts: vec![Part::Optional(Symbol::Nonterminal(1))], production: None };
    let first = can_be_empty[0].then(|| Rule { nonterminal: rules[0].nonterminal, alternatives: vec![whole] });
    Some(first.into_iter().chain(rules.iter().zip(&has_text).filter(|it| *it.1).map(|it| rule(it.0))).collect())
}

fn is_among(symbol: Symbol, rules: &[bool], if_terminal: bool) -> bool {
    if let Symbol::Nonterminal(rule) = symbol { rules[rule] } else { if_terminal }
}

/// The fewest rules such that a rule is among them if one of its alternatives passes a test, given those rules.
fn rules_that(rules: &Rules<Symbol>, test: impl Fn(&[Symbol], &[bool]) -> bool) -> Vec<bool> {
    let mut known = vec![false; rules.len()];
    loop {
        let more: Vec<bool> =
            rules.iter().map(|rule| rule.alternatives.iter().any(|it| test(&it.parts, &known))).collect();
        if more == known {
            return known;
        }
        known = more;
    }
}

/// If every part is optional, one of them must still be there: the first, or else the second, and so on.
fn with_some_text(parts: Vec<Part>) -> Vec<Vec<Part>> {
    let required = |part: &Part| if let Part::Optional(symbol) = part { Some(Part::Symbol(*symbol)) } else { None };
    match parts.iter().map(required).collect::<Option<Vec<Part>>>() {
        Some(firsts) => firsts.into_iter().zip(1..).map(|(first, next)| [&[first], &parts[next..]].concat()).collect(),
        None => vec![parts],
    }
}
