//! Lists the features that a grammar allows, and finds those that a program shows.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use tree_sitter::Node;

use super::{Feature, Seen, Slot};
use crate::cases::generate::plan::{Grammar, Site};
use crate::language::reference::reading::Reading;
use crate::language::reference::{END, Token, Verdict};
use crate::language::rules::Rule;
use crate::language::{Language, slot_of};

/// Signs that only go with something else, and so say nothing of their own about a node.
const PUNCTUATION: [&str; 5] = [",", ";", ")", "]", "}"];

/// Finds the features of one language's programs.
pub struct Finder<'a> {
    language: &'a Language,
    /// For each kind of node, the slots that it may leave empty.
    optional: BTreeMap<String, BTreeSet<Slot>>,
    /// The kinds of child that each slot can hold many of.
    repeated: BTreeSet<(Slot, String)>,
    /// For each node that has no fields, the keywords and signs that tell its forms apart, such as `else`.
    marks: BTreeMap<String, BTreeSet<String>>,
    /// Every rule, every alternative, every optional part absent and every list long.
    pub allowed: BTreeSet<Feature>,
}

impl<'a> Finder<'a> {
    pub fn new(language: &'a Language) -> Result<Self> {
        let grammar = Grammar::new(language)?;
        let (optional, repeated, marks, allowed) = Default::default();
        let mut finder = Self { language, optional, repeated, marks, allowed };
        for &node in grammar.places().keys().filter(|node| !language.is_transparent(node)) {
            finder.allow_node(node, &grammar.rules[node], &grammar.sites(node));
            finder.allow_marks(node, &grammar.rules[node], &grammar.sites(node));
        }
        Ok(finder)
    }

    /// Records the features that a node's rule allows.
    fn allow_node(&mut self, node: &str, rule: &Rule, sites: &[Site]) {
        self.allowed.insert(Feature::Node(node.into()));
        let children: Vec<&Site> = sites.iter().filter(|site| is_child(self.language, site, rule)).collect();
        for site in &children {
            let (Rule::Token(child) | Rule::Symbol(child)) = site.rule else { continue };
            self.allowed.insert(Feature::Holds(site.slot(), child.clone()));
            if site.repeated {
                self.allowed.insert(Feature::Many(site.slot(), 2));
                self.repeated.insert((site.slot(), child.clone()));
            }
            let fills_slot =
                |part: &Rule| children.iter().any(|other| other.field == site.field && std::ptr::eq(other.rule, part));
            if site.field.is_some() && can_avoid(rule, &fills_slot) {
                self.allowed.insert(Feature::Lacks(site.slot()));
                self.optional.entry(node.into()).or_default().insert(site.slot());
            }
        }
    }

    /// A CUP grammar has no fields, so only such tokens show that a node has an `else`, or which operator it has.
    fn allow_marks(&mut self, node: &str, rule: &Rule, sites: &[Site]) {
        if sites.iter().any(|site| site.field.is_some()) {
            return;
        }
        for site in sites.iter().filter(|site| !is_child(self.language, site, rule)) {
            let Rule::Token(token) = site.rule else { continue };
            if !PUNCTUATION.contains(&token.as_str()) && can_avoid(rule, &|part| part == site.rule) {
                self.allowed.insert(Feature::Holds(node.into(), token.clone()));
                self.marks.entry(node.into()).or_default().insert(token.clone());
            }
        }
    }

    /// The features of a program up to its first error, each as often as it shows.
    pub fn features(&self, reading: &Reading) -> Vec<Seen> {
        let mut all = self.of_whole_file(reading);
        all.extend(self.of_keywords_and_signs(reading));
        let Some((source, _)) = &reading.closed else { return all };
        let limit = reading.limit();
        for node in reading.nodes().filter(|node| node.is_named() && !self.language.is_transparent(node.kind())) {
            let before_error = self.of_node(node, limit).into_iter().filter(|(_, at)| at.start_byte() < limit);
            all.extend(before_error.map(|(feature, at)| Seen {
                feature,
                span: Some((source.position(at.start_byte()), source.position(at.end_byte()))),
                whole: at.end_byte() < limit,
            }));
        }
        all
    }

    /// The features that have no place in the program: its verdict, the kind of its error, and its traits.
    fn of_whole_file(&self, reading: &Reading) -> Vec<Seen> {
        let verdict = reading.verdict();
        let mut general = vec![Feature::Any, Feature::Verdict(verdict)];
        if let Some(fault) = &reading.fault
            && (verdict == Verdict::Lexical || fault.token.kind == END)
        {
            general.push(Feature::Fault(fault.token.kind.clone()));
        }
        let mut all: Vec<Seen> = general.into_iter().map(|feature| Seen { feature, span: None, whole: true }).collect();
        for (id, _) in self.language.manifest.traits.iter().filter(|(_, wanted)| reading.shows(wanted)) {
            // In an invalid program, the text that shows the trait may come after the error.
            all.push(Seen { feature: Feature::Trait(id.clone()), span: None, whole: verdict == Verdict::Valid });
        }
        all
    }

    /// A [`Feature::Spelled`] for each keyword or sign that shows a trait.
    fn of_keywords_and_signs(&self, reading: &Reading) -> Vec<Seen> {
        let mut all = Vec::new();
        for (id, wanted) in &self.language.manifest.traits {
            let shows_trait = |token: &Token| wanted.lexemes.iter().any(|it| it.literal && reading.fits(it, token));
            for (index, token) in reading.tokens.iter().enumerate().filter(|(_, token)| shows_trait(token)) {
                // A compiler that takes a keyword for a name may fail only at the next token, so both spans count.
                all.extend(reading.tokens[index..].iter().take(2).map(|last| Seen {
                    feature: Feature::Spelled(id.clone(), token.kind.clone()),
                    span: Some((reading.source.position(token.span.start), reading.source.position(last.span.end))),
                    whole: token.span.end <= reading.limit(),
                }));
            }
        }
        all
    }

    /// The features of one node, each with the node or child that shows it. The first error starts at `limit`.
    fn of_node<'t>(&self, node: Node<'t>, limit: usize) -> Vec<(Feature, Node<'t>)> {
        let optional = self.optional.get(node.kind());
        let is_optional = |slot: &Slot| optional.is_some_and(|slots| slots.contains(slot));
        let mut found = vec![(Feature::Node(node.kind().into()), node)];
        let mut counts: BTreeMap<Slot, usize> = BTreeMap::new();
        let mut previous: Option<Slot> = None;
        for (field, child) in self.children(node) {
            let slot = slot_of(node.kind(), field);
            found.push((Feature::Holds(slot.clone(), child.kind().into()), child));
            let count = counts.entry(slot.clone()).or_default();
            // The children that have no field share one slot, though only some of them may be a list.
            let is_item = field.is_some() || self.repeated.contains(&(slot.clone(), child.kind().into()));
            *count += usize::from(is_item);
            if is_item && matches!(count, 2 | 3) {
                found.push((Feature::Many(slot.clone(), *count), child));
            }
            if let Some(previous) = previous.filter(|it| *it != slot && is_optional(it) && is_optional(&slot)) {
                found.push((Feature::Follows(previous, slot.clone()), child));
            }
            previous = Some(slot);
        }
        found.extend(self.marks_in(node).map(|mark| (Feature::Holds(node.kind().into(), mark.kind().into()), mark)));
        // A node that the error cuts short might have gone on to fill its empty slots.
        if node.end_byte() <= limit {
            let empty = optional.into_iter().flatten().filter(|slot| !counts.contains_key(*slot));
            found.extend(empty.map(|slot| (Feature::Lacks(slot.clone()), node)));
        }
        found
    }

    fn marks_in<'t>(&self, node: Node<'t>) -> impl Iterator<Item = Node<'t>> {
        let marks = self.marks.get(node.kind());
        let (mut found, mut pending) = (Vec::new(), Vec::from_iter(marks.map(|_| node)));
        while let Some(parent) = pending.pop() {
            for child in parent.children(&mut parent.walk()) {
                match child.is_named() {
                    true if self.language.is_transparent(child.kind()) => pending.push(child),
                    false if marks.is_some_and(|marks| marks.contains(child.kind())) => found.push(child),
                    _ => {}
                }
            }
        }
        found.into_iter()
    }

    /// The children whose slots make features; see [`Language::children`].
    pub fn children<'t>(&self, node: Node<'t>) -> Vec<(Option<&'t str>, Node<'t>)> {
        self.language.children(node)
    }
}

/// Whether [`Language::children`] would list what stands at a site of the rule `whole`.
fn is_child(language: &Language, site: &Site, whole: &Rule) -> bool {
    match site.rule {
        Rule::Symbol(name) => !language.is_transparent(name),
        Rule::Token(name) => language.rules.named_tokens.contains(name) || fills_field_or_node(site, whole),
        _ => false,
    }
}

/// Whether a keyword or a sign is all that a field or a node holds, as an operator is. Any other is punctuation.
fn fills_field_or_node(site: &Site, whole: &Rule) -> bool {
    match site.parent {
        Some(Rule::Field(..)) => true,
        Some(choice @ Rule::Choice(_)) => {
            let holds_choice = |rule: &&Rule| matches!(rule, Rule::Field(_, inner) if std::ptr::eq(&**inner, choice));
            std::ptr::eq(choice, whole) || whole.walk().iter().any(holds_choice)
        }
        _ => false,
    }
}

/// Whether a rule has a derivation that uses none of the marked parts.
fn can_avoid(rule: &Rule, is_marked: &dyn Fn(&Rule) -> bool) -> bool {
    match rule {
        _ if is_marked(rule) => false,
        Rule::Choice(alternatives) => alternatives.iter().any(|part| can_avoid(part, is_marked)),
        _ => rule.parts().iter().all(|part| can_avoid(part, is_marked)),
    }
}
