//! One thing that is wrong with a compiler, as a student is told it.

use std::collections::BTreeSet;

use super::symptom::Symptom;
use crate::assessment::compare::Comparison;
use crate::assessment::marks::Check;
use crate::base::locale::{Locale, Text};
use crate::cases::case::Case;
use crate::cases::differences::findings::Grouping;
use crate::cases::features::Feature;
use crate::language::{Language, node_of};
use crate::specs::Place;

#[derive(Clone, Debug)]
pub struct Cause {
    pub title: Text,
    /// The node, slot or trait at fault, or a name for a habit such as `line-numbers`.
    pub construct: String,
    pub section: Option<String>,
    /// In the student's own sources, the likeliest first. Empty if that is not known.
    pub places: Vec<Place>,
    /// Indexes of the failed cases that it explains, the shortest first. There may be none.
    pub cases: Vec<usize>,
    pub example: Example,
    /// The pairs of operators that are grouped wrongly.
    pub groupings: Vec<Grouping>,
    /// The part of the comparison of grammars that it fails, if the comparison found it.
    pub check: Option<Check>,
    /// The credit lost to it. It orders the causes.
    pub(super) cost: f64,
    pub(super) symptom: Symptom,
    /// Every case of the cause shows one of these, if there are any.
    pub(super) features: Vec<Feature>,
}

/// The smallest known program that shows a cause.
#[derive(Clone, Debug)]
pub enum Example {
    /// An index among the set's programs. It may be the nearest valid one to some case.
    Program(usize),
    /// One that the comparison of grammars wrote, and what the compiler made of it.
    Found(Box<(Case, Comparison)>),
}

impl Example {
    pub fn index(&self) -> Option<usize> {
        match self {
            Self::Program(index) => Some(*index),
            Self::Found(_) => None,
        }
    }
}

impl Cause {
    /// `cases` are indexes among the set's programs, and must not be empty unless the example is replaced.
    pub(super) fn new(language: &Language, symptom: Symptom, title: Text, construct: &str, cases: Vec<usize>) -> Self {
        Self {
            title,
            construct: construct.to_owned(),
            section: language.section_of(construct).map(String::from),
            places: Vec::new(),
            example: Example::Program(cases.first().copied().unwrap_or_default()),
            cases,
            groupings: Vec::new(),
            check: None,
            cost: 0.0,
            symptom,
            features: Vec::new(),
        }
    }

    /// The nodes, tokens, traits or habit that its title names.
    pub fn named(&self) -> Vec<&str> {
        let parts = self.features.iter().flat_map(|feature| match feature {
            Feature::Holds(slot, child) => vec![node_of(slot), child],
            other => other.construct().map(node_of).into_iter().collect(),
        });
        let named: BTreeSet<&str> = parts.chain([node_of(&self.construct)]).collect();
        named.into_iter().collect()
    }

    pub fn describe(&self, locale: Locale) -> String {
        // Spanish contracts these two.
        let title = self.title.get(locale).replace(" de el ", " del ").replace(" a el ", " al ");
        self.section.as_ref().map_or(title.clone(), |section| format!("{title} ({section})"))
    }
}
