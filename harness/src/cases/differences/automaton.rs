//! An LR parser that can be stepped one terminal at a time. The student's parser and the reference's are both one.

use std::collections::BTreeSet;
use std::ops::Range;

use crate::specs::cup::{EOF, Symbol};
use crate::specs::inspection::{Action, Tables};

/// How many reductions one terminal may cause, beyond a few for each state on the stack. Only a loop causes more.
const MAX_REDUCTIONS: usize = 200;
const REDUCTIONS_PER_STATE: usize = 8;
/// A shorter production that can go on is a list or the like, which the newest states already tell apart.
const SHORTEST_OPEN_ENDED: usize = 3;
/// How often the end of the file is offered. A grammar may name `EOF` in a production of its own.
const MAX_ENDS: usize = 3;

/// A parser's states, the newest last. It is never empty.
pub type Stack = Vec<usize>;

#[derive(Clone, Debug)]
pub struct Production {
    pub left: usize,
    /// Nothing, if the parser never reduces this production, so that its tables do not tell.
    pub right: Option<Vec<Symbol>>,
}

/// A production with a dot before one of its symbols, or at its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub production: usize,
    pub dot: usize,
}

/// One use of a production in a parse.
#[derive(Clone, Debug)]
pub struct Node {
    pub production: usize,
    /// Where among the terminals each of its symbols starts, and where the last one ends.
    pub cuts: Vec<usize>,
}

impl Node {
    pub fn span(&self) -> Range<usize> {
        self.cuts[0]..self.cuts[self.cuts.len() - 1]
    }
}

pub struct Parse {
    /// Children before their parents.
    pub nodes: Vec<Node>,
    /// How many terminals were taken before an error, if there was one.
    pub error: Option<usize>,
}

pub struct Automaton {
    pub tables: Tables,
    pub productions: Vec<Production>,
    /// By state: the items that have a symbol before their dot.
    pub kernels: Vec<Vec<Item>>,
    /// By state: the productions that it reduces on some terminal.
    pub reductions: Vec<Vec<usize>>,
}

impl Automaton {
    /// Works the productions and items out from the tables alone.
    ///
    /// Every way into a state is by the same symbol. So the right side of a production is spelt by the states that
    /// lead up to a state that reduces it.
    pub fn new(tables: Tables) -> Self {
        let reductions: Vec<Vec<usize>> = tables.actions.iter().map(|row| reductions_in(row)).collect();
        let entries = Entry::of_each_state(&tables);
        let mut reducing = vec![BTreeSet::new(); tables.productions.len()];
        for (state, productions) in reductions.iter().enumerate() {
            productions.iter().for_each(|&production| reducing[production].extend([state]));
        }
        let mut kernels = vec![Vec::new(); entries.len()];
        let mut productions = Vec::new();
        for (production, (&(left, length), mut states)) in tables.productions.iter().zip(reducing).enumerate() {
            let mut right = (!states.is_empty()).then(Vec::new);
            let mut items = Vec::new();
            for dot in (1..=length).rev() {
                let symbol = states.first().and_then(|&state| entries[state].symbol);
                right = right.zip(symbol).map(|(rest, symbol)| [vec![symbol], rest].concat());
                items.extend(states.iter().map(|&state| (state, Item { production, dot })));
                states = states.iter().flat_map(|&state| &entries[state].sources).copied().collect();
            }
            if right.is_some() {
                items.into_iter().for_each(|(state, item)| kernels[state].push(item));
            }
            productions.push(Production { left, right });
        }
        Self { tables, productions, kernels, reductions }
    }

    pub fn start(&self) -> Stack {
        vec![self.tables.start_state]
    }

    pub fn right(&self, production: usize) -> &[Symbol] {
        self.productions[production].right.as_deref().unwrap_or_default()
    }

    /// The productions of a nonterminal that the parser can reduce.
    pub fn alternatives(&self, nonterminal: usize) -> impl Iterator<Item = usize> {
        (0..self.productions.len()).filter(move |&production| {
            let Production { left, right } = &self.productions[production];
            *left == nonterminal && right.is_some() && production != self.tables.start_production
        })
    }

    pub fn action(&self, stack: &[usize], terminal: usize) -> Action {
        self.tables.actions[top(stack)].get(terminal).copied().unwrap_or_default()
    }

    pub fn goto(&self, state: usize, nonterminal: usize) -> Option<usize> {
        self.tables.gotos[state].iter().find(|(it, _)| *it == nonterminal).map(|&(_, next)| next)
    }

    /// Says whether the tables allow the reduction. If not, the stack is left as it was.
    pub fn reduce(&self, stack: &mut Stack, production: usize) -> bool {
        let (left, length) = self.tables.productions[production];
        let kept = stack.len().saturating_sub(length);
        let is_possible = kept > 0 && production != self.tables.start_production;
        let Some(next) = is_possible.then(|| self.goto(stack[kept - 1], left)).flatten() else { return false };
        stack.truncate(kept);
        stack.push(next);
        true
    }

    /// Reduces as a terminal calls for, and shifts it. Says no on an error, which leaves the stack of no use.
    fn shift(&self, stack: &mut Stack, terminal: usize, on_reduce: &mut impl FnMut(usize)) -> bool {
        for _ in 0..MAX_REDUCTIONS + REDUCTIONS_PER_STATE * stack.len() {
            match self.action(stack, terminal) {
                Action::Shift(state) => {
                    stack.push(state);
                    return true;
                }
                Action::Reduce(production) if self.reduce(stack, production) => on_reduce(production),
                Action::Reduce(_) | Action::Error => return false,
            }
        }
        false
    }

    /// As [`Self::shift`], but `EOF` is taken only if it ends a whole program.
    pub fn take(&self, stack: &mut Stack, terminal: usize, on_reduce: &mut impl FnMut(usize)) -> bool {
        if terminal != EOF {
            return self.shift(stack, terminal, on_reduce);
        }
        for _ in 0..MAX_ENDS {
            if !self.shift(stack, EOF, on_reduce) {
                return false;
            }
            if self.reductions[top(stack)].contains(&self.tables.start_production) {
                return true;
            }
        }
        false
    }

    /// The stack after some terminals, unless one of them is an error.
    pub fn after(&self, stack: &[usize], terminals: &[usize]) -> Option<Stack> {
        // Most terminals are an error at once, and then no stack need be copied.
        if terminals.first().is_some_and(|&first| self.action(stack, first) == Action::Error) {
            return None;
        }
        let mut stack = stack.to_vec();
        terminals.iter().all(|&terminal| self.take(&mut stack, terminal, &mut |_| ())).then_some(stack)
    }

    /// Parses from the start, up to the first error.
    pub fn parse(&self, terminals: &[usize]) -> Parse {
        let mut stack = self.start();
        let mut nodes = Vec::new();
        // Where each symbol on the stack ends.
        let mut ends = vec![0];
        for (at, &terminal) in terminals.iter().enumerate() {
            let mut reduced = Vec::new();
            if !self.take(&mut stack, terminal, &mut |production| reduced.push(production)) {
                return Parse { nodes, error: Some(at) };
            }
            for production in reduced {
                let first = ends.len().saturating_sub(self.tables.productions[production].1).max(1);
                nodes.push(Node { production, cuts: ends[first - 1..].to_vec() });
                ends.truncate(first);
                ends.push(at);
            }
            ends.push(at + 1);
        }
        Parse { nodes, error: None }
    }

    /// The state that is left once everything that can end here has ended. It tells what the latest symbols are in.
    pub fn enclosing_state(&self, stack: &[usize]) -> usize {
        self.states_on_ending(stack).last().unwrap_or(top(stack))
    }

    /// The state of the innermost construct that could end here or go on, as `if a then b` could with `else`.
    pub fn open_ended_state(&self, stack: &[usize]) -> Option<usize> {
        self.states_on_ending(stack).find(|&state| {
            let is_complete = |item: &&Item| item.dot == self.right(item.production).len();
            let (ended, going_on): (Vec<&Item>, Vec<&Item>) = self.kernels[state].iter().partition(is_complete);
            ended.iter().any(|own| own.dot >= SHORTEST_OPEN_ENDED && going_on.iter().any(|it| it.dot == own.dot))
        })
    }

    /// The states that are passed as everything that can end here ends, the innermost first.
    fn states_on_ending(&self, stack: &[usize]) -> impl Iterator<Item = usize> {
        let mut stack = stack.to_vec();
        let end_one = move || {
            let &production = self.reductions[top(&stack)].first()?;
            self.reduce(&mut stack, production).then(|| top(&stack))
        };
        std::iter::from_fn(end_one).take(MAX_REDUCTIONS)
    }
}

pub fn top(stack: &[usize]) -> usize {
    stack[stack.len() - 1]
}

fn reductions_in(row: &[Action]) -> Vec<usize> {
    let reduced = row.iter().filter_map(|action| if let Action::Reduce(it) = action { Some(*it) } else { None });
    reduced.collect::<BTreeSet<_>>().into_iter().collect()
}

/// How a state is entered.
#[derive(Clone, Default)]
struct Entry {
    symbol: Option<Symbol>,
    sources: Vec<usize>,
}

impl Entry {
    fn of_each_state(tables: &Tables) -> Vec<Self> {
        let mut entries = vec![Self::default(); tables.actions.len()];
        for (source, (actions, gotos)) in tables.actions.iter().zip(&tables.gotos).enumerate() {
            let shifts = actions.iter().enumerate().filter_map(|(terminal, action)| match action {
                Action::Shift(target) => Some((Symbol::Terminal(terminal), *target)),
                _ => None,
            });
            let gotos = gotos.iter().map(|&(nonterminal, target)| (Symbol::Nonterminal(nonterminal), target));
            for (symbol, target) in shifts.chain(gotos) {
                entries[target].symbol = Some(symbol);
                entries[target].sources.push(source);
            }
        }
        entries
    }
}
