//! The forms of a program's syntax: each construct, its optional parts, where it stands and how long its lists are.

use std::ops::{Range, RangeInclusive};

use super::entries::{OptionalPart, Term};
use super::form::{Found, Sort};
use super::glossary::Grammar;
use crate::base::locale::tr;
use crate::cases::differences::automaton::Node;
use crate::specs::cup::Symbol;

/// A list is told apart from shorter ones at these lengths.
const LENGTHS: [usize; 6] = [2, 3, 4, 5, 9, 17];

/// A step of a node's production.
#[derive(Clone, Copy)]
struct Slot {
    node: usize,
    step: usize,
}

/// The parse of a program. An invalid one is finished from its error on, and only what was really read counts.
pub struct Parsed<'a> {
    grammar: Grammar<'a>,
    tokens: Vec<usize>,
    /// Where each token that was read starts, and then where reading stopped.
    starts: &'a [usize],
    read: usize,
    /// Children before their parents.
    nodes: Vec<Node>,
    /// By node: where it stands in the nearest construct that is more than a list or another name for it.
    slots: Vec<Option<Slot>>,
    /// By node: how many items it has, if it is a list.
    lengths: Vec<usize>,
}

impl<'a> Parsed<'a> {
    /// Nothing, if the reference's tables do not take the tokens.
    pub fn new(grammar: Grammar<'a>, read: &[usize], starts: &'a [usize]) -> Option<Self> {
        let reference = grammar.reference;
        let tokens = [read, &reference.finish(&reference.bare, read)?].concat();
        let parse = reference.automaton.parse(&tokens);
        if parse.error.is_some_and(|at| at < read.len()) {
            return None;
        }
        let (slots, lengths) = (vec![None; parse.nodes.len()], vec![1; parse.nodes.len()]);
        let mut parsed = Self { grammar, tokens, starts, read: read.len(), nodes: parse.nodes, slots, lengths };
        parsed.link();
        Some(parsed)
    }

    fn link(&mut self) {
        let mut parents: Vec<Option<Slot>> = vec![None; self.nodes.len()];
        let mut waiting: Vec<usize> = Vec::new();
        for node in 0..self.nodes.len() {
            let production = self.grammar.production(self.nodes[node].production);
            for (step, symbol) in production.steps.iter().map(|step| step.symbol).enumerate().rev() {
                let Symbol::Nonterminal(nonterminal) = symbol else { continue };
                let Some(child) = waiting.pop() else { continue };
                parents[child] = Some(Slot { node, step });
                if nonterminal == production.left && self.grammar.entry(self.nodes[node].production).is_list {
                    self.lengths[node] = self.lengths[child] + 1;
                }
            }
            waiting.push(node);
        }
        for node in (0..self.nodes.len()).rev() {
            self.slots[node] = parents[node].map(|slot| self.settled(slot));
        }
    }

    /// The slot that a step stands for: its own, unless its node only passes things on.
    fn settled(&self, slot: Slot) -> Slot {
        self.slots[slot.node].filter(|_| self.passes_on(slot.node)).unwrap_or(slot)
    }

    fn passes_on(&self, node: usize) -> bool {
        let number = self.nodes[node].production;
        self.grammar.production(number).steps.len() == 1
            || self.grammar.entry(number).is_list
            || self.is_repetition(node)
    }

    fn left(&self, node: usize) -> usize {
        self.grammar.production(self.nodes[node].production).left
    }

    fn is_repetition(&self, node: usize) -> bool {
        self.grammar.reference.bnf.nonterminals[self.left(node)].is_repetition
    }

    fn construct(&self, node: usize) -> &'a Term {
        &self.grammar.entry(self.nodes[node].production).construct
    }

    /// Whether a node was read as far as its first keyword or sign. Before that, a name could start anything.
    fn is_told(&self, node: usize) -> bool {
        let lexicon = &self.grammar.reference.lexicon;
        let span = self.nodes[node].span();
        span.clone().find(|&at| !lexicon.tokens[self.tokens[at]].is_named).unwrap_or(span.start) < self.read
    }

    /// The bytes from the first of some tokens to the start of the one after them.
    fn bytes(&self, tokens: Range<usize>) -> RangeInclusive<usize> {
        let start = |token: usize| self.starts[token.min(self.starts.len() - 1)];
        start(tokens.start)..=start(tokens.end)
    }

    pub fn add_forms(&self, found: &mut Found) {
        for node in (0..self.nodes.len()).filter(|&node| self.is_told(node)) {
            if self.lengths[node] > 1 {
                self.add_length(node, found);
            } else if !self.is_repetition(node) {
                self.add_construct(node, found);
                self.add_nesting(node, found);
            }
            self.add_optional_parts(node, found);
            self.add_tokens(node, found);
        }
    }

    fn add_construct(&self, node: usize, found: &mut Found) {
        let (rule, construct) = (&self.grammar.glossary.rules[self.left(node)], self.construct(node));
        let span = self.nodes[node].span();
        for term in [rule].into_iter().chain(Some(construct).filter(|it| it.key != rule.key)) {
            found.add(Sort::Construct, self.bytes(span.clone()), term.key.clone(), |it| term.name(it).to_owned());
            if let Some(slot) = self.slots[node] {
                self.add_placement(term, slot, span.clone(), Sort::Placement, found);
            }
        }
    }

    /// `sort` holds if the slot takes a wide choice.
    /// One of only a few things that a slot takes is as good as a construct.
    fn add_placement(&self, child: &Term, slot: Slot, tokens: Range<usize>, sort: Sort, found: &mut Found) {
        let production = self.nodes[slot.node].production;
        let is_wide = self.grammar.glossary.family_of(self.grammar.production(production).steps[slot.step].symbol);
        let (owner, part) = (self.construct(slot.node), &self.grammar.entry(production).slots[slot.step]);
        if child.key != part.key && self.is_told(slot.node) {
            let key = format!("{} as {} of {}", child.key, part.key, owner.key);
            found.add(if is_wide.is_some() { sort } else { Sort::Construct }, self.bytes(tokens), key, |it| {
                tr!(it, "{} como {}, en {}", "{} as {}, in {}", child.name(it), part.name(it), owner.name(it))
            });
        }
    }

    /// The names and literals that a node holds itself.
    fn add_tokens(&self, node: usize, found: &mut Found) {
        let Node { production, cuts } = &self.nodes[node];
        let steps = &self.grammar.production(*production).steps;
        for (step, &at) in cuts[..steps.len()].iter().enumerate().filter(|(_, at)| **at < self.read) {
            if let Symbol::Terminal(token) = steps[step].symbol
                && (steps.len() == 1 || self.grammar.reference.lexicon.tokens[token].is_named)
            {
                let slot = self.settled(Slot { node, step });
                self.add_placement(&self.grammar.glossary.tokens[token], slot, at..at + 1, Sort::Operand, found);
            }
        }
    }

    fn add_optional_parts(&self, node: usize, found: &mut Found) {
        let (Node { production, cuts }, owner) = (&self.nodes[node], self.construct(node));
        let optional = self.grammar.entry(*production).optional.iter();
        for OptionalPart { part, is_there, at } in optional.filter(|it| cuts[it.at] < self.read) {
            let (span, word) =
                if *is_there { (cuts[*at]..cuts[at + 1], "with") } else { (cuts[*at]..cuts[*at], "without") };
            found.add(Sort::Construct, self.bytes(span), format!("{} {word} {}", owner.key, part.key), |it| {
                let word = it.pick(if *is_there { "con" } else { "sin" }, word);
                format!("{} {word} {}", owner.name(it), part.name(it))
            });
        }
    }

    /// A construct within another like it, and an operation straight after another of its precedence.
    fn add_nesting(&self, node: usize, found: &mut Found) {
        let (own, bytes) = (self.construct(node), self.bytes(self.nodes[node].span()));
        let level = |node: usize| self.grammar.entry(self.nodes[node].production).level.as_ref();
        let mut around = std::iter::successors(self.slots[node], |slot| self.slots[slot.node]);
        if !self.passes_on(node) && around.any(|slot| self.construct(slot.node).key == own.key) {
            // Operations are within others all the time.
            let sort = if level(node).is_some() { Sort::Placement } else { Sort::Nesting };
            found.add(sort, bytes.clone(), format!("{} nested", own.key), |it| {
                tr!(it, "{0} dentro de {0}", "{0} within {0}", own.name(it))
            });
        }
        if let Some(own) = level(node)
            && let Some(slot) = self.slots[node].filter(|slot| self.nodes[slot.node].cuts[1] < self.read)
            && level(slot.node).is_some_and(|outer| outer.key == own.key)
        {
            found.add_chain(Sort::Construct, bytes, own);
        }
    }

    fn add_length(&self, node: usize, found: &mut Found) {
        let (length, cuts) = (self.lengths[node], &self.nodes[node].cuts);
        let Some(slot) = self.slots[node].filter(|_| LENGTHS.contains(&length) && cuts[1] < self.read) else { return };
        let owner = self.construct(slot.node);
        let part = &self.grammar.entry(self.nodes[slot.node].production).slots[slot.step];
        let key = format!("{} of {} repeated {length} times", part.key, owner.key);
        found.add(Sort::Placement, self.bytes(self.nodes[node].span()), key, |it| {
            let (part, owner) = (part.name(it), owner.name(it));
            tr!(
                it,
                "{length} o más repeticiones de {part}, en {owner}",
                "{length} or more repetitions of {part}, in {owner}"
            )
        });
    }
}
