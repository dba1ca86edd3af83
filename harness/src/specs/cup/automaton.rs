//! The LALR(1) automaton that CUP builds for a grammar, worked out from the text.
//!
//! CUP writes no parser for a grammar with conflicts, and its log names only state numbers. This automaton says how
//! the parser gets to each conflict. It also tries out an edit to a grammar far faster than a rebuild does.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::first::{First, TerminalSet};
use super::{Associativity, Grammar, Symbol};

/// Building stops after visiting this many items. A student's grammar takes under a tenth of that.
const MAX_STEPS: usize = 1_000_000;

/// A production with a dot before the symbol that the parser reads next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub production: usize,
    pub dot: usize,
}

impl Item {
    pub fn next_symbol(self, grammar: &Grammar) -> Option<Symbol> {
        grammar.productions[self.production].right.get(self.dot).map(|part| part.symbol)
    }

    pub fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

#[derive(Default)]
pub struct State {
    /// Every item, with the terminals that may follow its production.
    pub items: BTreeMap<Item, TerminalSet>,
    pub transitions: BTreeMap<Symbol, usize>,
}

/// A state in which one terminal lets the parser both reduce and do something else.
#[derive(Clone, Copy, Debug)]
pub struct Conflict {
    pub state: usize,
    pub terminal: usize,
    pub reduce: Item,
    /// An item that shifts the terminal, or another that reduces.
    pub rival: Item,
}

#[derive(Clone, Copy)]
pub enum Action {
    Shift(usize),
    Reduce(usize),
}

pub struct Automaton<'g> {
    pub grammar: &'g Grammar,
    pub first: First,
    /// The productions of each nonterminal.
    pub alternatives: Vec<Vec<usize>>,
    /// The parser starts in the first.
    pub states: Vec<State>,
}

impl<'g> Automaton<'g> {
    /// None if the grammar is too large.
    pub fn new(grammar: &'g Grammar) -> Option<Self> {
        let mut alternatives = vec![Vec::new(); grammar.nonterminals.len()];
        for (index, production) in grammar.productions.iter().enumerate() {
            alternatives[production.left].push(index);
        }
        let start = Item { production: grammar.start_production, dot: 0 };
        let initial = State { items: [(start, TerminalSet::default())].into(), ..State::default() };
        let mut automaton = Self { grammar, first: First::of(grammar)?, alternatives, states: vec![initial] };
        let mut by_kernel = HashMap::new();
        let (mut pending, mut steps) = (BTreeSet::from([0]), 0);
        while let Some(state) = pending.pop_first() {
            steps += automaton.close(state);
            if steps > MAX_STEPS {
                return None;
            }
            pending.extend(automaton.advance(state, &mut by_kernel));
        }
        Some(automaton)
    }

    /// Adds to a state the productions of each nonterminal that follows a dot. Returns the steps that it took.
    fn close(&mut self, state: usize) -> usize {
        let items = &mut self.states[state].items;
        let mut pending: Vec<Item> = items.keys().copied().collect();
        let mut steps = 0;
        while let Some(item) = pending.pop().filter(|_| steps <= MAX_STEPS) {
            steps += 1;
            let Some(Symbol::Nonterminal(next)) = item.next_symbol(self.grammar) else { continue };
            let rest = &self.grammar.productions[item.production].right[item.dot + 1..];
            let following = self.first.of_parts(rest, items[&item]);
            for &production in &self.alternatives[next] {
                steps += 1;
                if merge(items, Item { production, dot: 0 }, following) {
                    pending.push(Item { production, dot: 0 });
                }
            }
        }
        steps
    }

    /// Makes or updates the states that follow a state. Returns those that changed.
    fn advance(&mut self, state: usize, by_kernel: &mut HashMap<Vec<Item>, usize>) -> Vec<usize> {
        let mut kernels: BTreeMap<Symbol, Vec<(Item, TerminalSet)>> = BTreeMap::new();
        for (item, &following) in &self.states[state].items {
            if let Some(symbol) = item.next_symbol(self.grammar) {
                kernels.entry(symbol).or_default().push((item.advanced(), following));
            }
        }
        let mut changed = Vec::new();
        for (symbol, kernel) in kernels {
            let target = *by_kernel.entry(kernel.iter().map(|(item, _)| *item).collect()).or_insert_with(|| {
                self.states.push(State::default());
                self.states.len() - 1
            });
            self.states[state].transitions.insert(symbol, target);
            for (item, following) in kernel {
                if merge(&mut self.states[target].items, item, following) {
                    changed.push(target);
                }
            }
        }
        changed
    }

    /// The items of a state that reduce before a terminal.
    pub fn reductions(&self, state: usize, terminal: usize) -> impl Iterator<Item = Item> {
        let items = self.states[state].items.iter();
        let reducing = items
            .filter(move |(item, following)| following.contains(terminal) && item.next_symbol(self.grammar).is_none());
        reducing.map(|(item, _)| *item)
    }

    /// The precedence levels of a production and of a terminal. CUP reports no conflict if either has one.
    fn levels(&self, production: usize, terminal: usize) -> (Option<usize>, Option<usize>) {
        let grammar = self.grammar;
        (grammar.precedence_terminal(production).and_then(|it| grammar.level(it)), grammar.level(terminal))
    }

    /// The conflicts that precedence does not settle.
    pub fn conflicts(&self) -> impl Iterator<Item = Conflict> {
        let terminals = move |state| (0..self.grammar.terminals.len()).map(move |terminal| (state, terminal));
        (0..self.states.len()).flat_map(terminals).filter_map(|(state, terminal)| {
            let mut reductions = self.reductions(state, terminal);
            let reduce = reductions.next()?;
            let rival = reductions.next().or_else(|| {
                let shifts = |item: &&Item| item.next_symbol(self.grammar) == Some(Symbol::Terminal(terminal));
                let shift = *self.states[state].items.keys().filter(shifts).max_by_key(|item| item.dot)?;
                (self.levels(reduce.production, terminal) == (None, None)).then_some(shift)
            })?;
            Some(Conflict { state, terminal, reduce, rival })
        })
    }

    /// What the parser does in a state before a terminal, once precedence has been applied. None is a syntax error.
    pub fn action(&self, state: usize, terminal: usize) -> Option<Action> {
        let shift = self.states[state].transitions.get(&Symbol::Terminal(terminal)).map(|&it| Action::Shift(it));
        let Some(Item { production, .. }) = self.reductions(state, terminal).next() else { return shift };
        let reduce = Some(Action::Reduce(production));
        match self.levels(production, terminal) {
            _ if shift.is_none() => reduce,
            (Some(own), Some(next)) if own == next => match self.grammar.precedence[own].associativity {
                Associativity::Left => reduce,
                Associativity::Right => shift,
                Associativity::None => None,
            },
            (own, next) if own > next => reduce,
            _ => shift,
        }
    }
}

/// Adds an item, or terminals that may follow it. Says whether anything was new.
fn merge(items: &mut BTreeMap<Item, TerminalSet>, item: Item, following: TerminalSet) -> bool {
    let before = items.get(&item).copied();
    let after = before.unwrap_or_default().with(following);
    items.insert(item, after);
    before != Some(after)
}
