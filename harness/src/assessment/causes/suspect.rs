//! Suspect features, gathered so that one slip in a grammar reads as one cause.

use std::collections::BTreeSet;

use super::cause::Cause;
use super::symptom::Symptom;
use crate::base::locale::{Locale, Text, tr};
use crate::cases::features::{Feature, held};
use crate::language::{Language, node_of};

pub struct Suspect<'a> {
    /// Several only if all are children in the slots of one node.
    pub features: Vec<&'a Feature>,
    /// Whether the compiler goes wrong on it every time, as far as the cases show.
    pub is_sure: bool,
    pub cases: Vec<usize>,
}

impl Suspect<'_> {
    fn holdings(&self) -> impl Iterator<Item = (&String, &String)> {
        self.features
            .iter()
            .filter_map(|it| if let Feature::Holds(slot, child) = it { Some((slot, child)) } else { None })
    }

    fn slots(&self) -> Vec<&String> {
        self.holdings().map(|(slot, _)| slot).collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn children(&self) -> Vec<&String> {
        self.holdings().map(|(_, child)| child).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// Joins the children refused in one slot, and then the slots of one node that refuse the same.
    pub fn gather(suspects: Vec<Self>) -> Vec<Self> {
        let by_slot = Self::join(suspects, |a, b| a.slots() == b.slots());
        Self::join(by_slot, |a, b| node_of(a.slots()[0]) == node_of(b.slots()[0]) && a.children() == b.children())
    }

    /// `are_alike` is asked only about sure suspects that are children in slots.
    fn join(suspects: Vec<Self>, are_alike: fn(&Self, &Self) -> bool) -> Vec<Self> {
        let can_join = |suspect: &Self| suspect.is_sure && suspect.holdings().next().is_some();
        let mut joined: Vec<Self> = Vec::new();
        for suspect in suspects {
            match joined.iter_mut().find(|other| can_join(other) && can_join(&suspect) && are_alike(other, &suspect)) {
                Some(other) => {
                    other.features.extend(suspect.features);
                    other.cases.extend(suspect.cases);
                }
                None => joined.push(suspect),
            }
        }
        joined
    }

    pub fn into_cause(self, symptom: Symptom, language: &Language) -> Cause {
        let title = Text::new(|locale| self.title(symptom, language, locale));
        let construct = self.features[0].construct().unwrap_or("everything");
        let features = self.features.into_iter().cloned().collect();
        Cause { features, ..Cause::new(language, symptom, title, construct, self.cases) }
    }

    fn title(&self, symptom: Symptom, language: &Language, locale: Locale) -> String {
        let first = self.features[0];
        let what = match first {
            Feature::Any if !self.is_sure => tr!(locale, "algunos programas", "some programs"),
            Feature::Holds(..) => held(language, &self.slots(), &self.children(), locale),
            _ => first.describe(language, locale),
        };
        let title = symptom.title(&what, first.is_layout(language), locale);
        if self.is_sure || *first == Feature::Any { title } else { tr!(locale, "a veces {title}", "sometimes {title}") }
    }
}
