//! The shortest way to finish a program from any point of a parse.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::automaton::{Automaton, Item, top};
use crate::specs::cup::Symbol;

/// A nonterminal whose shortest text has more terminals than this is taken to have none.
const MAX_LENGTH: usize = 200;

/// Some terminals, and how much writing them is to be avoided.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Phrase {
    pub cost: usize,
    pub terminals: Vec<usize>,
}

/// What a [`Completer`] should choose where it has a choice.
pub trait Preferences {
    /// Nothing, for a terminal that cannot be written.
    fn cost(&self, terminal: usize) -> Option<usize>;

    /// What to write for the symbol after an item's dot, in place of its shortest text.
    fn fill(&self, _item: Item) -> Option<Vec<usize>> {
        None
    }

    /// A further cost for using a production.
    fn penalty(&self, _production: usize) -> usize {
        0
    }
}

pub struct Completer {
    /// By production.
    penalties: Vec<usize>,
    /// By nonterminal: its cheapest text.
    shortest: Vec<Option<Phrase>>,
    /// By production, then by dot: the cheapest text of the symbols that are left.
    rests: Vec<Vec<Option<Phrase>>>,
}

impl Completer {
    pub fn new(automaton: &Automaton, preferences: &impl Preferences) -> Self {
        let count = automaton.productions.iter().map(|production| production.left + 1).max().unwrap_or(0);
        let penalties = (0..automaton.productions.len()).map(|it| preferences.penalty(it)).collect();
        let mut completer = Self { penalties, shortest: vec![None; count], rests: Vec::new() };
        // Each round settles at least one more nonterminal.
        for _ in 0..=count {
            let shortest = completer.next_round(automaton, preferences);
            if shortest == completer.shortest {
                break;
            }
            completer.shortest = shortest;
        }
        let rests_of = |production: usize| {
            let dots = 0..=automaton.right(production).len();
            dots.map(|dot| completer.rest(automaton, preferences, Item { production, dot })).collect()
        };
        completer.rests = (0..automaton.productions.len()).map(rests_of).collect();
        completer
    }

    /// Each nonterminal's cheapest text, given those known so far. Of equal productions the first is taken.
    fn next_round(&self, automaton: &Automaton, preferences: &impl Preferences) -> Vec<Option<Phrase>> {
        let mut shortest: Vec<Option<Phrase>> = vec![None; self.shortest.len()];
        for production in (0..automaton.productions.len()).filter(|&it| it != automaton.tables.start_production) {
            let Some(phrase) = self.rest(automaton, preferences, Item { production, dot: 0 }) else { continue };
            let best = &mut shortest[automaton.productions[production].left];
            if best.as_ref().is_none_or(|best| phrase.cost < best.cost) {
                *best = Some(phrase);
            }
        }
        shortest
    }

    fn rest(&self, automaton: &Automaton, preferences: &impl Preferences, item: Item) -> Option<Phrase> {
        let mut phrase = Phrase { cost: self.penalties[item.production], terminals: Vec::new() };
        for (dot, symbol) in automaton.productions[item.production].right.as_ref()?.iter().enumerate().skip(item.dot) {
            let (cost, terminals) = match symbol {
                Symbol::Terminal(terminal) => (preferences.cost(*terminal)?, std::slice::from_ref(terminal)),
                Symbol::Nonterminal(nonterminal) => {
                    self.shortest(*nonterminal).map(|it| (it.cost, &it.terminals[..]))?
                }
            };
            phrase.cost += cost;
            phrase.terminals.extend(preferences.fill(Item { dot, ..item }).as_deref().unwrap_or(terminals));
        }
        (phrase.terminals.len() <= MAX_LENGTH).then_some(phrase)
    }

    pub fn shortest(&self, nonterminal: usize) -> Option<&Phrase> {
        self.shortest.get(nonterminal)?.as_ref()
    }

    /// The cheapest terminals that finish the program, the end of the file included.
    ///
    /// It goes by the productions. A parser whose conflicts were settled by precedence may still refuse the result.
    pub fn complete(&self, automaton: &Automaton, stack: &[usize]) -> Option<Vec<usize>> {
        if let [start] = stack {
            let whole = self.rests[automaton.tables.start_production][0].as_ref();
            return whole.filter(|_| *start == automaton.tables.start_state).map(|it| it.terminals.clone());
        }
        // Dijkstra's search. A step finishes one item, which leaves a part of the stack with one new state on top.
        let mut steps = vec![Step { kept: stack.len() - 1, state: Some(top(stack)), from: None }];
        let mut queue = BinaryHeap::from([Reverse((0, 0))]);
        let mut seen = HashSet::new();
        while let Some(Reverse((cost, index))) = queue.pop() {
            let Step { kept, state, .. } = steps[index];
            let Some(state) = state else { return Some(terminals_of(&steps, index)) };
            if !seen.insert((kept, state)) {
                continue;
            }
            for &Item { production, dot } in automaton.kernels[state].iter().filter(|item| item.dot <= kept) {
                let Some(rest) = &self.rests[production][dot] else { continue };
                let kept = kept + 1 - dot;
                let is_whole = production == automaton.tables.start_production;
                let state = automaton.goto(stack[kept - 1], automaton.productions[production].left);
                if is_whole || state.is_some() {
                    queue.push(Reverse((cost + rest.cost, steps.len())));
                    steps.push(Step { kept, state: state.filter(|_| !is_whole), from: Some((index, rest)) });
                }
            }
        }
        None
    }
}

#[derive(Clone, Copy)]
struct Step<'a> {
    /// How many states of the first stack are left.
    kept: usize,
    /// The state on top of them. Nothing once the program is whole.
    state: Option<usize>,
    /// The step before, and what was written since.
    from: Option<(usize, &'a Phrase)>,
}

fn terminals_of(steps: &[Step], last: usize) -> Vec<usize> {
    let backwards: Vec<_> = std::iter::successors(steps[last].from, |&(index, _)| steps[index].from).collect();
    backwards.into_iter().rev().flat_map(|(_, phrase)| &phrase.terminals).copied().collect()
}
