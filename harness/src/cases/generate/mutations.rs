//! Changes that break the grammar the way a too-generous one would.
//!
//! Their ranks put first the slips that are easiest to write: a part left optional, a list that takes
//! a stray separator, a narrow rule replaced by a wide one.

use super::change::Change;
use super::plan::{FAMILY, Grammar, Plan, Site, label, optional, splice, unwrapped};
use crate::base::locale::{Locale, Text, tr};
use crate::cases::case::Mutation;
use crate::language::rules::Rule;

struct Mutator<'g> {
    grammar: &'g Grammar<'g>,
    /// Every part of every rule.
    everything: Vec<&'g Rule>,
    changes: Vec<Change<'g>>,
}

/// An optional part of a sequence, put in beside the change.
type Beside<'g> = Option<(usize, Plan<'g>)>;

pub fn of<'g>(grammar: &'g Grammar, node: &str) -> Vec<Change<'g>> {
    let everything = grammar.rules.values().flat_map(Rule::walk).collect();
    let mut mutator = Mutator { grammar, everything, changes: Vec::new() };
    for site in grammar.sites(node) {
        match site.rule {
            Rule::Seq(parts) => {
                for beside in mutator.spellings(&site, parts) {
                    mutator.drop_and_repeat(&site, parts, &beside);
                    mutator.mistake_signs(&site, parts, &beside);
                }
                mutator.reorder(&site, parts);
                mutator.stray_separators(&site, parts);
            }
            Rule::Choice(alternatives) => mutator.widen(&site, alternatives),
            _ if mutator.is_literal(site.rule) && matches!(site.parent, Some(Rule::Seq(_))) => {}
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
        let mutation = Some(Mutation { construct: site.slot(), what });
        // The branches of a rule are much alike, and so are the places that use it: past the likeliest slips,
        // more of either seldom finds anything new.
        let branches = matches!(self.grammar.rules[site.node], Rule::Choice(_));
        let rank = if branches && rank > 1 { rank + 2 } else { rank };
        self.changes.push(Change { site: site.clone(), with, label, mutation, rank, rank_again: rank + 2 });
    }

    /// Hand-written grammars spell a sequence with one optional part once for each way to fill it.
    fn spellings(&self, site: &Site, parts: &'g [Rule]) -> Vec<Beside<'g>> {
        let fills = &self.grammar.language.manifest.generate.fill;
        let is_filled = |rule: &Rule| fills.contains_key(&format!("{}.{}", site.node, label(rule)));
        let absent = parts.iter().enumerate().filter_map(|(at, part)| Some((at, optional(part)?)));
        let absent: Vec<_> = absent.filter(|(_, rule)| !matches!(rule, Rule::Repeat(_)) && !is_filled(rule)).collect();
        let [(at, rule)] = absent[..] else { return vec![None] };
        let mut all = vec![None, Some((at, Plan::Any(rule)))];
        if let Rule::Field(field, inner) = rule
            && let Rule::Choice(alternatives) = &**inner
        {
            all.extend(alternatives.last().map(|last| Some((at, Plan::Field(field, Plan::Any(last).into())))));
        }
        all
    }

    /// The tokens and nodes that the manifest says are written in place of any of these.
    fn lookalikes(&self, allowed: &[Rule]) -> Vec<&'g Rule> {
        let table = &self.grammar.language.manifest.generate.lookalikes;
        let names = allowed.iter().filter(|it| is_simple(it)).filter_map(|it| table.get(label(it))).flatten();
        let rules =
            names.filter_map(|name| self.everything.iter().copied().find(|it| is_simple(it) && label(it) == name));
        rules.filter(|it| !allowed.contains(it)).collect()
    }

    fn in_place_of(&self, site: &Site, other: &Rule, right: &Rule) -> Text {
        self.accepts(site, |locale| {
            let (other, right) = (self.name(site, other, locale), self.name(site, right, locale));
            tr!(locale, "con {other} en lugar de {right}", "with {other} in place of {right}")
        })
    }

    fn mistake_signs(&mut self, site: &Site<'g>, parts: &'g [Rule], beside: &Beside<'g>) {
        let signs: Vec<_> = parts.iter().enumerate().filter(|(_, part)| self.is_literal(part)).collect();
        for (at, part) in signs {
            for other in self.lookalikes(std::slice::from_ref(part)) {
                let with = splice(parts, beside.clone().into_iter().chain([(at, Plan::Any(other))]));
                self.add(site, 2, format!("as-{}", label(other)), with, self.in_place_of(site, other, part));
            }
        }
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
        matches!(rule, Rule::Token(name) if self.grammar.language.rules.is_literal(name))
    }

    fn drop_and_repeat(&mut self, site: &Site<'g>, parts: &'g [Rule], beside: &Beside<'g>) {
        for (at, part) in parts.iter().enumerate() {
            let with = |plan: Plan<'g>| splice(parts, beside.clone().into_iter().chain([(at, plan)]));
            let there = optional(part).unwrap_or(part);
            if optional(part).is_none() {
                let what =
                    self.accepts(site, |locale| tr!(locale, "sin {}", "without {}", self.name(site, part, locale)));
                self.add(site, 1, format!("without-{}", label(part)), with(Plan::Seq(Vec::new())), what);
            }
            let ends_or_separates = at + 1 == parts.len() || at == 0 && site.repeated;
            let rank = match optional(part) {
                Some(_) => 1,
                None if ends_or_separates && self.is_literal(part) => 2,
                None => 4,
            };
            let what = self.accepts(site, |locale| {
                tr!(locale, "con {} dos veces", "with {} twice", self.name(site, part, locale))
            });
            self.add(site, rank, format!("twice-{}", label(part)), with(Plan::Seq(vec![Plan::Any(there); 2])), what);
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

    /// A separator before the first item, or after the last.
    fn stray_separators(&mut self, site: &Site<'g>, parts: &'g [Rule]) {
        for (at, item, separator) in lists(parts) {
            let what = self.accepts(site, |locale| {
                tr!(locale, "con un {} de más", "with a stray {}", self.name(site, separator, locale))
            });
            for (name, order) in [("trailing", [item, separator]), ("leading", [separator, item])] {
                let with = splice(parts, [(at, Plan::Seq(order.map(Plan::Any).into()))]);
                self.add(site, 1, format!("{name}-separator"), with, what.clone());
            }
        }
    }

    /// Puts in the site a list of what it allows, their lookalikes, and the rest of any wider choice that has them.
    fn widen(&mut self, site: &Site<'g>, allowed: &'g [Rule]) {
        let grammar = self.grammar;
        let shared = |family: &[Rule]| family.iter().filter(|it| is_simple(it) && allowed.contains(it)).count();
        let sequences = self.everything.iter().filter(|rule| matches!(rule, Rule::Seq(_)));
        let mut all =
            sequences.flat_map(|rule| lists(rule.parts())).map(|(_, item, separator)| (unwrapped(item), separator));
        if let Some((item, separator)) = all.find(|(item, _)| *item == site.rule || allowed.contains(item)) {
            let what = self.accepts(site, |locale| {
                let name = self.name(site, site.rule, locale);
                tr!(locale, "con una lista en lugar de {name}", "with a list in place of {name}")
            });

            self.add(site, 2, "as-list".into(), Plan::Seq([item, separator, item].map(Plan::Any).into()), what);
        }

        let mut others: Vec<(&Rule, usize)> = self.lookalikes(allowed).into_iter().map(|it| (it, 2)).collect();
        let families = self.everything.iter().filter(|rule| matches!(rule, Rule::Choice(_))).map(|rule| rule.parts());
        // A token is in many small choices that have nothing to do with its place here.
        let narrowest = if matches!(site.rule, Rule::Token(_)) { FAMILY } else { allowed.len() + 1 };
        for family in families.filter(|family| family.len() >= narrowest && shared(family) > 0) {
            // A choice among members of a family is the likeliest to offer one more. Where a lone member
            // is widened to the whole family, any other shows it.
            let rest = family.iter().filter(|it| is_simple(it) && !allowed.contains(it)).enumerate();
            others.extend(rest.map(|(index, it)| (it, if shared(family) > 1 || index == 0 { 1 } else { 4 })));
        }
        others.sort_by_key(|(other, rank)| (label(other), *rank));
        others.dedup_by_key(|(other, _)| *other);

        let slot = site.slot();
        let has_name = site.field.is_some()
            && !allowed.iter().all(|it| self.is_literal(it))
            && grammar.language.manifest.constructs.contains_key(&slot);
        for (other, rank) in others {
            let in_slot = |locale: Locale| {
                let (other, slot) = (self.name(site, other, locale), grammar.language.name_of(&slot, locale));
                tr!(locale, "acepta {other} como {slot}", "accepts {other} as {slot}")
            };
            let what = if has_name { Text::new(in_slot) } else { self.in_place_of(site, other, site.rule) };
            for (index, (name, form)) in grammar.forms(other).into_iter().enumerate() {
                self.add(site, if index == 0 { rank } else { 5 }, format!("as-{name}"), form, what.clone());
            }
        }
    }
}

fn is_simple(rule: &Rule) -> bool {
    matches!(rule, Rule::Token(_) | Rule::Symbol(_))
}

/// Each `item (separator item)*` of a sequence, with the index of its first item.
fn lists(parts: &[Rule]) -> impl Iterator<Item = (usize, &Rule, &Rule)> {
    parts.windows(2).enumerate().filter_map(|(at, pair)| match optional(&pair[1])? {
        Rule::Repeat(tail) => match tail.parts() {
            [separator, item] if *item == pair[0] => Some((at, item, separator)),
            _ => None,
        },
        _ => None,
    })
}
