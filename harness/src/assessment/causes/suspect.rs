//! Suspect features, gathered so that one slip in a grammar reads as one cause.

use super::symptom::Symptom;
use crate::base::locale::{Locale, tr};
use crate::cases::features::{Feature, held};
use crate::language::{Language, node_of};

/// The distinct slots, and the distinct children in them.
type SlotsAndChildren<'a> = [Vec<&'a String>; 2];

pub struct Suspect<'a> {
    /// Several only if all are children in the slots of one node.
    pub features: Vec<&'a Feature>,
    pub sure: bool,
    pub cases: Vec<usize>,
}

impl Suspect<'_> {
    fn slots_and_children(&self) -> SlotsAndChildren<'_> {
        let mut both = [Vec::new(), Vec::new()];
        for feature in &self.features {
            let Feature::Holds(slot, child) = feature else { continue };
            for (list, name) in both.iter_mut().zip([slot, child]) {
                list.extend((!list.contains(&name)).then_some(name));
            }
        }
        both.iter_mut().for_each(|list| list.sort());
        both
    }

    /// Joins the children refused in one slot, and then the slots of one node that refuse the same.
    pub fn gather(suspects: Vec<Self>) -> Vec<Self> {
        let join = |suspects: Vec<Self>, alike: fn(SlotsAndChildren, SlotsAndChildren) -> bool| {
            let mut joined: Vec<Self> = Vec::new();
            for suspect in suspects {
                let holds = |it: &Self| matches!(it.features[0], Feature::Holds(..)) && it.sure;
                let fits = |other: &&mut Self| {
                    holds(other) && holds(&suspect) && alike(other.slots_and_children(), suspect.slots_and_children())
                };
                match joined.iter_mut().find(fits) {
                    Some(other) => {
                        other.features.extend(suspect.features);
                        other.cases.extend(suspect.cases);
                    }
                    None => joined.push(suspect),
                }
            }
            joined
        };
        let by_slot = join(suspects, |[a, _], [b, _]| a == b);
        join(by_slot, |[a, a_children], [b, b_children]| node_of(a[0]) == node_of(b[0]) && a_children == b_children)
    }

    pub fn title(&self, symptom: Symptom, language: &Language, locale: Locale) -> String {
        let first = self.features[0];
        let what = match (first, self.slots_and_children()) {
            (Feature::Any, _) if !self.sure => tr!(locale, "algunos programas", "some programs"),
            (Feature::Holds(..), [slots, children]) => held(language, &slots, &children, locale),
            _ => first.describe(language, locale),
        };
        let is_layout = matches!(first, Feature::Trait(id) if language.manifest.traits[id].text.is_some());
        let title = symptom.title(&what, is_layout, locale);
        if self.sure || *first == Feature::Any { title } else { tr!(locale, "a veces {title}", "sometimes {title}") }
    }
}
