//! Changes that break the grammar the way a too-generous one would.
//!
//! Their ranks put first the slips that are easiest to write: a part left optional, a list that takes
//! a stray separator, a narrow rule replaced by a wide one.

use super::Change;
use super::plan::{Grammar, Plan, Site, label, optional, splice};
use crate::corpus::case::Slip;
use crate::language::rules::Rule;
use crate::locale::{Locale, Text, tr};

struct Mutator<'g> {
    grammar: &'g Grammar<'g>,
    changes: Vec<Change<'g>>,
}

pub fn of<'g>(grammar: &'g Grammar, node: &str) -> Vec<Change<'g>> {
    let mut mutator = Mutator { grammar, changes: Vec::new() };
    for site in grammar.sites(node) {
        match site.rule {
            Rule::Seq(parts) => {
                mutator.drop_and_repeat(&site, parts);
                mutator.reorder(&site, parts);
                mutator.stray_separators(&site, parts);
            }
            Rule::Choice(alternatives) => mutator.widen(&site, alternatives),
            Rule::Token(_) | Rule::Symbol(_) if !matches!(site.parent, Some(Rule::Choice(_))) => {
                mutator.widen(&site, std::slice::from_ref(site.rule));
            }
            _ => {}
        }
    }
    mutator.changes
}

impl<'g> Mutator<'g> {
    fn add(&mut self, site: &Site<'g>, rank: usize, label: String, with: Plan<'g>, what: Text) {
        let slip = Some(Slip { construct: site.slot(), what });
        self.changes.push(Change { site: site.clone(), with, label, slip, rank });
    }

    /// A part of a rule, in words.
    fn name(&self, site: &Site, rule: &Rule, locale: Locale) -> String {
        let language = self.grammar.language;
        match rule {
            Rule::Field(field, _) if language.manifest.constructs.contains_key(&format!("{}.{field}", site.node)) => {
                language.name_of(&format!("{}.{field}", site.node), locale)
            }
            Rule::Token(name) | Rule::Symbol(name) => language.name_of(name, locale),
            Rule::Choice(_) if site.field.is_some() && optional(rule).is_none() => {
                language.name_of(&site.slot(), locale)
            }
            _ => rule.parts().first().map(|first| self.name(site, first, locale)).unwrap_or_default(),
        }
    }

    /// `accepts <the site's node> <how>`.
    fn accepts(&self, site: &Site, how: impl Fn(Locale) -> String) -> Text {
        Text::new(|locale| {
            tr!(locale, "acepta {} {}", "accepts {} {}", self.grammar.language.name_of(site.node, locale), how(locale))
        })
    }

    fn is_literal(&self, rule: &Rule) -> bool {
        matches!(rule, Rule::Token(name) if !self.grammar.language.rules.named_tokens.contains(name))
    }

    fn drop_and_repeat(&mut self, site: &Site<'g>, parts: &'g [Rule]) {
        for (at, part) in parts.iter().enumerate() {
            let there = optional(part).unwrap_or(part);
            if optional(part).is_none() {
                let what =
                    self.accepts(site, |locale| tr!(locale, "sin {}", "without {}", self.name(site, part, locale)));
                // Without its opening token a construct is mostly another one, which no grammar takes by mistake.
                let rank = if at == 0 && self.is_literal(part) && !site.repeated { 3 } else { 1 };
                self.add(
                    site,
                    rank,
                    format!("without-{}", label(part)),
                    splice(parts, [(at, Plan::Seq(Vec::new()))]),
                    what,
                );
            }
            let rank = match there {
                _ if optional(part).is_some() => 1,
                _ if at + 1 == parts.len() => 2,
                _ => 4,
            };
            let what = self.accepts(site, |locale| {
                tr!(locale, "con {} dos veces", "with {} twice", self.name(site, part, locale))
            });
            let twice = Plan::Seq(vec![Plan::Any(there); 2]);
            self.add(site, rank, format!("twice-{}", label(part)), splice(parts, [(at, twice)]), what);
        }
    }

    fn reorder(&mut self, site: &Site<'g>, parts: &'g [Rule]) {
        for (at, first) in parts.iter().enumerate() {
            for (later, second) in parts.iter().enumerate().skip(at + 1) {
                let both_optional = optional(first).is_some() && optional(second).is_some();
                if later > at + 1 && !both_optional {
                    continue;
                }
                let what = self.accepts(site, |locale| {
                    tr!(
                        locale,
                        "con {} antes que {}",
                        "with {} before {}",
                        self.name(site, second, locale),
                        self.name(site, first, locale)
                    )
                });
                let there = |rule: &'g Rule| Plan::Any(optional(rule).unwrap_or(rule));
                let rank = if both_optional { 1 + usize::from(later > at + 1) } else { 4 };
                let swapped = splice(parts, [(at, there(second)), (later, there(first))]);
                self.add(site, rank, format!("{}-before-{}", label(second), label(first)), swapped, what);
            }
        }
    }

    /// For `item (separator item)*`: a separator before the first item, or after the last.
    fn stray_separators(&mut self, site: &Site<'g>, parts: &'g [Rule]) {
        for (at, part) in parts.iter().enumerate().skip(1) {
            let Some(Rule::Repeat(tail)) = optional(part) else { continue };
            let [separator, item] = tail.parts() else { continue };
            if *item != parts[at - 1] {
                continue;
            }
            let what = self.accepts(site, |locale| {
                tr!(locale, "con un {} de más", "with a stray {}", self.name(site, separator, locale))
            });
            for (name, order) in [("trailing", [item, separator]), ("leading", [separator, item])] {
                let with = splice(parts, [(at - 1, Plan::Seq(order.map(Plan::Any).into()))]);
                self.add(site, 1, format!("{name}-separator"), with, what.clone());
            }
        }
    }

    /// Puts in the site what the grammar allows beside its alternatives elsewhere, and their lookalikes.
    fn widen(&mut self, site: &Site<'g>, allowed: &'g [Rule]) {
        let grammar = self.grammar;
        let simple = |rule: &&Rule| matches!(rule, Rule::Token(_) | Rule::Symbol(_));
        let everything: Vec<&Rule> = grammar.rules.values().flat_map(Rule::walk).collect();
        let families = everything.iter().filter(|rule| matches!(rule, Rule::Choice(_))).map(|rule| rule.parts());
        let related =
            families.filter(|family| family.iter().filter(simple).any(|member| allowed.contains(member))).flatten();
        let groups = grammar.language.manifest.generate.lookalikes.iter();
        let alike: Vec<&String> = groups
            .filter(|group| allowed.iter().filter(simple).any(|it| group.iter().any(|name| name == label(it))))
            .flatten()
            .collect();
        let lookalikes = everything.iter().copied().filter(|rule| alike.iter().any(|name| *name == label(rule)));

        let mut tried: Vec<&Rule> = allowed.iter().collect();
        for (other, is_lookalike) in
            lookalikes.map(|it| (it, true)).chain(related.map(|it| (it, false))).filter(|(it, _)| simple(it))
        {
            if tried.contains(&other) {
                continue;
            }
            tried.push(other);
            let slot = Some(site.slot()).filter(|slot| {
                site.field.is_some()
                    && !allowed.iter().all(|it| self.is_literal(it))
                    && grammar.language.manifest.constructs.contains_key(slot)
            });
            let what = match &slot {
                Some(slot) => Text::new(|locale| {
                    tr!(
                        locale,
                        "acepta {} como {}",
                        "accepts {} as {}",
                        self.name(site, other, locale),
                        grammar.language.name_of(slot, locale)
                    )
                }),
                None => self.accepts(site, |locale| {
                    tr!(
                        locale,
                        "con {} en lugar de {}",
                        "with {} in place of {}",
                        self.name(site, other, locale),
                        self.name(site, site.rule, locale)
                    )
                }),
            };
            // A site that offers a choice is the likeliest to offer one more. Where a lone name is
            // widened to a whole family, any one member shows it: the family's first.
            let offers_choice = allowed.len() > 1 || matches!(site.rule, Rule::Symbol(_));
            let rank = match (offers_choice, is_lookalike) {
                (true, _) => 1,
                (false, true) => 3,
                (false, false) if tried.len() == allowed.len() + 1 => 1,
                (false, false) if matches!(other, Rule::Symbol(_)) && grammar.length(other) > 2 => 3,
                (false, false) => 4,
            };
            for (index, (name, form)) in grammar.forms(other).into_iter().enumerate() {
                self.add(site, if index == 0 { rank } else { 5 }, format!("as-{name}"), form, what.clone());
            }
        }
    }
}
