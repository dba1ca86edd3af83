//! From the numbers in a student's tables, and from the texts that their scanner misreads, to lines of their sources.

use super::automaton::{Automaton, Item};
use crate::base::locale::{Text, both};
use crate::specs::cup::{Associativity, Grammar};
use crate::specs::flex::Scanner;
use crate::specs::{Place, Specs};

pub struct Sources<'a> {
    /// Nothing, unless it has the same productions as the tables.
    pub grammar: Option<Grammar>,
    pub scanner: &'a Scanner,
}

impl<'a> Sources<'a> {
    pub fn new(specs: &Specs, scanner: &'a Scanner, student: &Automaton) -> Self {
        Self { grammar: Some(specs.grammar()).filter(|grammar| grammar.fits(&student.tables.productions)), scanner }
    }

    /// The production that the student wrote: for the marker of an action, the one that has the action.
    pub fn written(&self, production: usize) -> usize {
        self.grammar.as_ref().and_then(|grammar| grammar.productions[production].host).unwrap_or(production)
    }

    pub fn production(&self, production: usize, label: Text) -> Option<Place> {
        let grammar = self.grammar.as_ref().filter(|grammar| grammar.start_production != production)?;
        Some(grammar.place_of(self.written(production), label))
    }

    /// The symbol after an item's dot.
    pub fn item(&self, item: Item, label: Text) -> Option<Place> {
        let grammar = self.grammar.as_ref().filter(|grammar| grammar.start_production != item.production)?;
        let is_marker = self.written(item.production) != item.production;
        if is_marker {
            self.production(item.production, label)
        } else {
            Some(grammar.place_at(item.production, item.dot, label))
        }
    }

    /// The name at the head of a nonterminal's first rule. The label is made from that name.
    pub fn nonterminal(&self, nonterminal: usize, label: impl Fn(&str) -> Text) -> Option<Place> {
        let grammar = self.grammar.as_ref()?;
        let (_, production) = grammar.written().find(|(_, production)| production.left == nonterminal)?;
        Some(grammar.place(production.heading.clone(), label(&grammar.nonterminals[nonterminal].name)))
    }

    /// The declaration that gives a terminal its precedence.
    pub fn precedence(&self, terminal: usize, label: Text) -> Option<Place> {
        let grammar = self.grammar.as_ref()?;
        Some(grammar.place(grammar.precedence[grammar.level(terminal)?].span.clone(), label))
    }

    /// Whether a `nonassoc` declaration forbids a terminal right after a production.
    pub fn is_nonassociative(&self, production: usize, terminal: usize) -> bool {
        let Some(grammar) = &self.grammar else { return false };
        let own = grammar.precedence_terminal(production).and_then(|own| grammar.level(own));
        own.is_some_and(|own| {
            grammar.level(terminal) == Some(own) && grammar.precedence[own].associativity == Associativity::None
        })
    }

    /// The scanner's rule that takes a byte of a text, and where its match ends.
    pub fn rule_at(&self, text: &str, offset: usize) -> Option<(usize, usize)> {
        let (span, rule) = self.scanner.split(text).into_iter().find(|(span, _)| span.contains(&offset))?;
        Some((rule?, span.end))
    }

    /// A scanner's rule and the macros that it uses. A macro that matches one of `parts` whole goes before the rule.
    pub fn rule(&self, rule: usize, parts: &[&str], label: &Text) -> Vec<Place> {
        let macros = || self.scanner.rules[rule].macros.iter().map(|&index| &self.scanner.macros[index]);
        let likeliest = parts.iter().find_map(|part| macros().find(|it| it.pattern.matches(part)));
        let first = likeliest.map(|it| self.scanner.place(it.definition.clone(), label.clone()));
        let label = if first.is_some() { both!("la regla que lo usa", "the rule that uses it") } else { label.clone() };
        let others = macros().map(|it| self.scanner.place(it.definition.clone(), Text::default()));
        first.into_iter().chain([self.scanner.place_of(rule, label)]).chain(others).collect()
    }
}
