//! How much of a grammar the valid cases use. A compiler that lacks what they leave out would go unnoticed.

use std::collections::BTreeSet;

use anyhow::Result;

use super::case::Case;
use super::features::{Feature, Finder};
use crate::language::Language;
use crate::language::reference::Verdict;
use crate::language::rules::Rule;

/// The tokens that a program can have, and that none of some valid cases has.
pub fn unused_tokens<'a, 'c>(language: &'a Language, cases: impl Iterator<Item = &'c Case>) -> BTreeSet<&'a str> {
    let rules = &language.rules.rules;
    let (mut unused, mut seen) = (BTreeSet::new(), BTreeSet::from([&language.rules.start]));
    let mut pending = vec![&rules[&language.rules.start]];
    while let Some(rule) = pending.pop() {
        match rule {
            Rule::Token(token) => unused.extend([token.as_str()]),
            Rule::Symbol(name) if seen.insert(name) => pending.push(&rules[name]),
            _ => pending.extend(rule.parts()),
        }
    }
    for case in cases.filter(|case| case.verdict == Verdict::Valid) {
        for token in language.read(&case.program).tokens {
            unused.remove(token.kind.as_str());
        }
    }
    // A hidden token leaves no node in a tree.
    unused.retain(|token| !(token.starts_with('_') && language.rules.named_tokens.contains(*token)));
    unused
}

/// What a grammar allows, and which of that the cases leave out.
pub struct Coverage {
    /// Every rule, alternative, absent optional part and long list that a program can have.
    pub allowed: BTreeSet<Feature>,
    /// Those that only unscored cases use.
    pub open: Vec<Feature>,
    /// Those that no valid case uses.
    pub missed: Vec<Feature>,
}

impl Coverage {
    pub fn of(language: &Language, cases: &[Case]) -> Result<Self> {
        let finder = Finder::new(language)?;
        let used = |scored: bool| -> BTreeSet<Feature> {
            let valid = cases.iter().filter(|case| case.verdict == Verdict::Valid && case.scored() == scored);
            valid.flat_map(|case| finder.features(&language.read(&case.program))).map(|seen| seen.feature).collect()
        };
        let (scored, unscored) = (used(true), used(false));
        let (open, missed) =
            finder.allowed.difference(&scored).cloned().partition(|feature| unscored.contains(feature));
        Ok(Self { allowed: finder.allowed, open, missed })
    }

    /// The rules that no valid case uses.
    pub fn missed_rules(&self) -> Vec<&str> {
        self.missed
            .iter()
            .filter(|feature| matches!(feature, Feature::Node(_)))
            .filter_map(Feature::construct)
            .collect()
    }

    /// The counts, in one line.
    pub fn summary(&self) -> String {
        let rules = self.allowed.iter().filter(|feature| matches!(feature, Feature::Node(_))).count();
        let (all, open, missed) = (self.allowed.len(), self.open.len(), self.missed.len());
        format!(
            "{} of {rules} rules; of {all} rules, alternatives, absent parts and long lists, {} are in scored cases, {open} only in open points, {missed} in none",
            rules - self.missed_rules().len(),
            all - open - missed,
        )
    }
}
