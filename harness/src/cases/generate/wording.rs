//! Words for what a mutation does. A student whose compiler accepts the mutated program reads them.

use std::collections::BTreeMap;

use super::plan::{Site, optional};
use crate::base::locale::{Locale, Text, tr};
use crate::language::rules::Rule;
use crate::language::{Language, slot_of};

/// Describes the mutations at one site.
pub struct Wording<'a> {
    pub language: &'a Language,
    /// The grammar's rules, as the site has them.
    pub rules: &'a BTreeMap<String, Rule>,
    pub site: &'a Site<'a>,
}

impl Wording<'_> {
    pub fn without(&self, part: &Rule) -> Text {
        self.accepts(|locale| tr!(locale, "sin {}", "without {}", self.name(part, locale)))
    }

    pub fn twice(&self, part: &Rule) -> Text {
        self.accepts(|locale| tr!(locale, "con {} dos veces", "with {} twice", self.name(part, locale)))
    }

    pub fn swapped(&self, first: &Rule, second: &Rule) -> Text {
        self.accepts(|locale| {
            let (first, second) = (self.name(first, locale), self.name(second, locale));
            tr!(locale, "con {second} antes que {first}", "with {second} before {first}")
        })
    }

    pub fn stray(&self, separator: &Rule) -> Text {
        self.accepts(|locale| tr!(locale, "con un {} de más", "with a stray {}", self.name(separator, locale)))
    }

    pub fn as_list(&self) -> Text {
        self.accepts(|locale| {
            let name = self.name(self.site.rule, locale);
            tr!(locale, "con una lista en lugar de {name}", "with a list in place of {name}")
        })
    }

    pub fn replaced(&self, right: &Rule, wrong: &Rule) -> Text {
        self.accepts(|locale| {
            let (right, wrong) = (self.name(right, locale), self.name(wrong, locale));
            tr!(locale, "con {wrong} en lugar de {right}", "with {wrong} in place of {right}")
        })
    }

    /// Like [`Self::replaced`], for a slot that the manifest has words for: "accepts a string as an index".
    pub fn in_slot(&self, wrong: &Rule) -> Text {
        Text::new(|locale| {
            let (wrong, slot) = (self.name(wrong, locale), self.language.name_of(&self.site.slot(), locale));
            tr!(locale, "acepta {wrong} como {slot}", "accepts {wrong} as {slot}")
        })
    }

    /// "accepts", the site's node, and `how`.
    fn accepts(&self, how: impl Fn(Locale) -> String) -> Text {
        Text::new(|locale| {
            tr!(locale, "acepta {} {}", "accepts {} {}", self.language.name_of(self.site.node, locale), how(locale))
        })
    }

    /// The rule that a choice was written out from, such as `expression`, where the manifest has no better words.
    fn family(&self, part: &Rule) -> Option<&String> {
        let is_unnamed_choice = matches!(part, Rule::Choice(_)) && self.language.manifest.constructs.is_empty();
        let required: Vec<&Rule> = part.parts().iter().filter(|it| **it != Rule::BLANK).collect();
        let is_it = |rule: &Rule| matches!(rule, Rule::Choice(all) if all.iter().eq(required.iter().copied()));
        let mut transparent = self.rules.iter().filter(|(name, _)| self.language.is_transparent(name));
        is_unnamed_choice.then(|| transparent.find(|(_, rule)| is_it(rule)).map(|(name, _)| name)).flatten()
    }

    /// A part of the site's rule, in words.
    fn name(&self, part: &Rule, locale: Locale) -> String {
        let Self { language, site, .. } = self;
        let (constructs, slot) = (&language.manifest.constructs, |field: &str| slot_of(site.node, Some(field)));
        if let Some(family) = self.family(part) {
            return language.name_of(family, locale);
        }
        match part {
            Rule::Field(field, _) if constructs.is_empty() || constructs.contains_key(&slot(field)) => {
                language.name_of(&slot(field), locale)
            }
            Rule::Token(name) | Rule::Symbol(name) => language.name_of(name, locale),
            Rule::Choice(_) if site.field.is_some() && optional(part).is_none() => {
                language.name_of(&site.slot(), locale)
            }
            _ => part.parts().first().map(|first| self.name(first, locale)).unwrap_or_default(),
        }
    }
}
