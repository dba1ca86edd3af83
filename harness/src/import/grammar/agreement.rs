//! Checks that tree-sitter, given some rules and precedences, would parse as the model does.
//!
//! The two parsers are stepped together, with every terminal at every point. Two points count as the same when the top
//! few states of both stacks are, so this is a search and no proof. It only chooses how to write the grammar: the
//! finished pack is compared with the built model again.

use std::collections::{BTreeSet, HashSet, VecDeque};

use super::conflicts::Precedences;
use super::productions::{Part, Rules};
use crate::cases::differences::automaton::Automaton as Parser;
use crate::cases::differences::bnf::{Bnf, Nonterminal, Precedence, Production, Step};
use crate::cases::differences::lr1;
use crate::specs::cup::automaton::{Action, Automaton};
use crate::specs::cup::{EOF, ERROR, Grammar, Symbol};
use crate::specs::inspection;

/// How many states at the top of each stack tell two points apart.
const DEPTH: usize = 3;
const MAX_POINTS: usize = 30_000;
/// How often the end of the file is offered. A production may name it too.
const MAX_ENDS: usize = 3;
/// Only a loop makes more reductions than this before one terminal.
const MAX_REDUCTIONS: usize = 10_000;

/// CUP's parser, which here stops as soon as only a production that the pack leaves out could go on.
pub struct ModelParser<'a> {
    pub whole: &'a Automaton<'a>,
    /// Of the grammar that has only the `kept` productions.
    pub pruned: &'a Automaton<'a>,
    pub kept: &'a BTreeSet<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Entry {
    whole: usize,
    pruned: usize,
    has_text: bool,
}

/// A grammar with only some of its productions.
pub fn pruned(grammar: &Grammar, kept: &BTreeSet<usize>) -> Grammar {
    Grammar {
        productions: kept.iter().map(|&it| grammar.productions[it].clone()).collect(),
        start_production: kept.range(..grammar.start_production).count(),
        ..grammar.clone()
    }
}

impl ModelParser<'_> {
    fn push(&self, stack: &mut Vec<Entry>, symbol: Symbol, has_text: bool) -> Option<()> {
        let top = stack.last()?;
        let next = |automaton: &Automaton, state: usize| automaton.states[state].transitions.get(&symbol).copied();
        stack.push(Entry { whole: next(self.whole, top.whole)?, pruned: next(self.pruned, top.pruned)?, has_text });
        Some(())
    }

    fn shift(&self, stack: &mut Vec<Entry>, terminal: usize) -> Option<()> {
        for _ in 0..MAX_REDUCTIONS {
            let Action::Reduce(production) = self.whole.action(stack.last()?.whole, terminal)? else {
                return self.push(stack, Symbol::Terminal(terminal), true);
            };
            let production = &self.whole.grammar.productions[*self.kept.get(&production)?];
            let children = stack.split_off(stack.len().checked_sub(production.right.len())?);
            self.push(stack, Symbol::Nonterminal(production.left), children.iter().any(|it| it.has_text))?;
        }
        None
    }

    fn after(&self, stack: &[Entry], terminal: usize) -> Option<Vec<Entry>> {
        let mut stack = stack.to_vec();
        let start = self.whole.grammar.start_production;
        for _ in 0..MAX_ENDS {
            self.shift(&mut stack, terminal)?;
            let mut items = self.whole.states[stack.last()?.whole].items.keys();
            if terminal != EOF || items.any(|item| item.production == start) {
                return Some(stack);
            }
        }
        None
    }

    /// Whether both take the same terminals everywhere and, if `compares_trees`, group them alike.
    pub fn agrees_with(&self, rules: &Rules<Part>, precedences: &Precedences, compares_trees: bool) -> bool {
        let terminals = self.whole.grammar.terminals.len();
        let Ok(parser) = lr1::tables(&bnf(rules, precedences), terminals).map(Parser::new) else { return false };
        let may_take: Vec<Vec<bool>> = (0..self.whole.states.len())
            .map(|state| (0..terminals).map(|it| self.whole.action(state, it).is_some()).collect())
            .collect();
        let (mut pending, mut seen) = (VecDeque::from([(vec![Entry::default()], parser.start())]), HashSet::new());
        while let Some((theirs, ours)) = pending.pop_front().filter(|_| seen.len() < MAX_POINTS) {
            let is_worth_trying = |&it: &usize| {
                may_take[theirs[theirs.len() - 1].whole][it] || parser.action(&ours, it) != inspection::Action::Error
            };
            for terminal in (0..terminals).filter(|&it| it != ERROR).filter(is_worth_trying) {
                let (theirs, ours) = match (self.after(&theirs, terminal), parser.after(&ours, &[terminal])) {
                    (Some(theirs), Some(ours)) if terminal != EOF => (theirs, ours),
                    (Some(_), None) | (None, Some(_)) => return false,
                    _ => continue,
                };
                // Parsers that have reduced alike hold as many symbols, the empty ones aside.
                if compares_trees && theirs.iter().filter(|it| it.has_text).count() + 1 != ours.len() {
                    return false;
                }
                if seen.insert((top(&theirs), top(&ours))) {
                    pending.push_back((theirs, ours));
                }
            }
        }
        true
    }
}

fn top<T: Clone>(stack: &[T]) -> Vec<T> {
    stack[stack.len().saturating_sub(DEPTH)..].to_vec()
}

/// The productions that tree-sitter makes of some rules.
fn bnf(rules: &Rules<Part>, precedences: &Precedences) -> Bnf {
    // The rules keep their numbers. After them comes the start, and then each repetition.
    let mut expander = Expander { first_repetition: rules.len() + 1, repetitions: Vec::new() };
    let production = |left: usize, symbols: Vec<Symbol>, precedence: Precedence| Production {
        left,
        steps: symbols.into_iter().map(|symbol| Step { symbol, field: None, precedence }).collect(),
    };
    let plain = Precedence::default();
    let mut productions = vec![production(rules.len(), vec![Symbol::Nonterminal(0), Symbol::Terminal(EOF)], plain)];
    for (left, rule) in rules.iter().enumerate() {
        for alternative in &rule.alternatives {
            let own = alternative.production.and_then(|it| precedences.get(&it));
            let own = own.map_or(plain, |&(level, tie)| Precedence { level: level as i64, associativity: Some(tie) });
            productions.extend(expander.ways(&alternative.parts).into_iter().map(|way| production(left, way, own)));
        }
    }
    let count = expander.first_repetition + expander.repetitions.len();
    for (once, left) in expander.repetitions.into_iter().zip(expander.first_repetition..) {
        let again: Vec<Vec<Symbol>> =
            once.iter().map(|way| [&[Symbol::Nonterminal(left)], &way[..]].concat()).collect();
        productions.extend(once.into_iter().chain(again).map(|way| production(left, way, plain)));
    }
    let nonterminal =
        |index| Nonterminal { rule: String::new(), is_construct: false, is_repetition: index > rules.len() };
    Bnf { nonterminals: (0..count).map(nonterminal).collect(), productions }
}

struct Expander {
    first_repetition: usize,
    /// What each repeats. As in tree-sitter, repetitions of the same thing share a nonterminal.
    repetitions: Vec<Vec<Vec<Symbol>>>,
}

impl Expander {
    fn ways(&mut self, parts: &[Part]) -> Vec<Vec<Symbol>> {
        parts.iter().fold(vec![Vec::new()], |heads, part| {
            let (symbol, is_optional) = match part {
                Part::Symbol(symbol) => (*symbol, false),
                Part::Optional(symbol) => (*symbol, true),
                Part::Repeated(items) => (self.repetition(items), false),
                Part::More(item) => (self.repetition(std::slice::from_ref(item)), true),
            };
            let with: Vec<Vec<Symbol>> = heads.iter().map(|head| [&head[..], &[symbol]].concat()).collect();
            if is_optional { [with, heads].concat() } else { with }
        })
    }

    fn repetition(&mut self, items: &[Vec<Part>]) -> Symbol {
        let once: Vec<Vec<Symbol>> = items.iter().flat_map(|item| self.ways(item)).collect();
        let index = self.repetitions.iter().position(|known| *known == once).unwrap_or_else(|| {
            self.repetitions.push(once);
            self.repetitions.len() - 1
        });
        Symbol::Nonterminal(self.first_repetition + index)
    }
}
