//! Writes a rule that is plainly a list with `repeat`, which reads better and keeps the items side by side in the tree.

use super::conflicts::Precedences;
use super::productions::{Alternative, Part, Rule, Rules};
use crate::specs::cup::Symbol;

/// Which lists to rewrite. Doing so moves the point at which the parser must know that a list has ended, the more so
/// for one that is recursive on the right.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lists {
    All,
    LeftRecursive,
    None,
}

/// `is_separator` keeps `sum ::= sum PLUS term | term` from being taken for a list, which would lose its grouping.
pub fn with_repeats(
    rules: &Rules<Part>,
    lists: Lists,
    precedences: &Precedences,
    is_separator: impl Fn(usize) -> bool,
) -> Rules<Part> {
    let rewritten = |(index, rule): (usize, &Rule<Part>)| {
        let has_precedence =
            rule.alternatives.iter().any(|it| it.production.is_some_and(|it| precedences.contains_key(&it)));
        let list = List { own: Symbol::Nonterminal(index), rule, is_separator: &is_separator };
        let parts = match lists {
            _ if has_precedence => None,
            Lists::All => list.parts(false).or_else(|| list.parts(true)),
            Lists::LeftRecursive => list.parts(false),
            Lists::None => None,
        };
        let production = rule.alternatives[0].production;
        parts.map_or(rule.clone(), |parts| Rule { alternatives: vec![Alternative { parts, production }], ..*rule })
    };
    rules.iter().enumerate().map(rewritten).collect()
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
