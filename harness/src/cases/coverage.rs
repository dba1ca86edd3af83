//! How much of a grammar the valid cases use. A compiler that lacks what they leave out would go unnoticed.

use std::collections::BTreeSet;

use anyhow::Result;

use super::case::Case;
use super::features::{Feature, Finder};
use crate::language::Language;
use crate::language::reference::Verdict;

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
