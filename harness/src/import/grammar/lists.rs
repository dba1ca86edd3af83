//! Writes a rule that is plainly a list with `repeat`, which reads better and keeps the items side by side in the tree.

use super::conflicts::Precedences;
use super::productions::{Alternative, Part, Rule, Rules};
use crate::specs::cup::Symbol;

/// Each rule that is a list, by its index, written with `repeat`. `is_separator` keeps `sum ::= sum PLUS term | term`
/// from being taken for one, which would lose its grouping.
pub fn as_repeats(
    rules: &Rules<Part>,
    precedences: &Precedences,
    is_separator: &dyn Fn(usize) -> bool,
) -> Vec<(usize, Rule<Part>)> {
    let has_precedence = |it: &Alternative<Part>| it.production.is_some_and(|it| precedences.contains_key(&it));
    let rewritten = |(index, rule): (usize, &Rule<Part>)| {
        let list = List { own: Symbol::Nonterminal(index), rule, is_separator };
        let parts = list.parts(false).or_else(|| list.parts(true))?;
        Some((index, Rule { alternatives: vec![Alternative { parts, production: None }], ..*rule }))
    };
    rules
        .iter()
        .enumerate()
        .filter(|(_, rule)| !rule.alternatives.iter().any(has_precedence))
        .filter_map(rewritten)
        .collect()
}

struct List<'a> {
    own: Symbol,
    rule: &'a Rule<Part>,
    is_separator: &'a dyn Fn(usize) -> bool,
}

impl List<'_> {
    /// The rule as a repetition, if it is one that is recursive on that side.
    fn parts(&self, on_the_right: bool) -> Option<Vec<Part>> {
        let (mut firsts, mut furthers) = (Vec::new(), Vec::new());
        for Alternative { parts, .. } in &self.rule.alternatives {
            let (end, rest) = if on_the_right { parts.split_last()? } else { parts.split_first()? };
            let is_optional = *end == Part::Optional(self.own);
            if is_optional || *end == Part::Symbol(self.own) {
                furthers.push(rest.to_vec());
                firsts.extend(is_optional.then(|| rest.to_vec()));
            } else {
                firsts.push(parts.clone());
            }
        }
        let is_item = |item: &Vec<Part>| item.iter().any(|part| matches!(part, Part::Symbol(_)));
        firsts.iter().chain(&furthers).all(is_item).then_some(())?;
        if firsts.iter().all(|it| furthers.contains(it)) && furthers.iter().all(|it| firsts.contains(it)) {
            return Some(vec![Part::Repeated(furthers)]);
        }
        let ([item], [further]) = (&firsts[..], &furthers[..]) else { return None };
        let (separator, again) = if on_the_right { further.split_last()? } else { further.split_first()? };
        let is_separated = matches!(separator, Part::Symbol(Symbol::Terminal(it)) if (self.is_separator)(*it));
        let more = Part::More([std::slice::from_ref(separator), again].concat());
        (is_separated && again == item).then(|| [&item[..], &[more]].concat())
    }
}
