//! Sorts the syntax trees of the model's grammar into *classes*, by where CUP's parser can build them.
//!
//! Settling a conflict rules some trees out: with `nonassoc LESS`, no comparison is an operand of another. Two trees of
//! one nonterminal are of one class if either can stand wherever the other can. A grammar with a rule for each class
//! has just the trees that CUP builds, and needs no precedence. This is a bottom-up tree automaton, minimised.
//!
//! With no conflicts to settle, each nonterminal is one class, and only the productions that can never be used go.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::conflicts::Conflict;
use crate::specs::cup::automaton::{Automaton, Item};
use crate::specs::cup::{Symbol, TerminalSet};

/// A course's grammar takes a few thousand of each.
const MAX_NODES: usize = 50_000;
const MAX_SPELLINGS: usize = 20_000;

/// What may stand at one place of a production.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    Terminal(usize),
    /// A tree of any of these classes.
    Trees(BTreeSet<usize>),
}

/// One way in which a production makes a tree of a class.
#[derive(Clone, Debug)]
pub struct Spelling {
    pub class: usize,
    pub production: usize,
    pub slots: Vec<Slot>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stage {
    /// A whole tree of a nonterminal.
    Tree(usize),
    /// The children before the dot.
    Children(Item),
}

/// All that decides where some trees, or some first children of a tree, can stand.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    stage: Stage,
    /// The first terminal, if there is one; `UNWATCHED`, if no conflict is about it.
    first: Option<usize>,
    /// For each state in which the parser may start on the nonterminal: the terminals that cannot come next, or None
    /// if the parser would not build these trees from there.
    barred: Vec<Option<TerminalSet>>,
}

const UNWATCHED: usize = usize::MAX;

/// From some children, with the next child if that is a tree, to more children or to the whole tree.
type Edges = BTreeMap<(usize, Option<usize>), Option<usize>>;

struct Builder<'a> {
    automaton: &'a Automaton<'a>,
    conflicts: &'a [Conflict],
    /// By nonterminal: the states in which the parser may start on it.
    entries: Vec<Vec<usize>>,
    nodes: Vec<Node>,
    numbers: HashMap<Node, usize>,
    /// By nonterminal: the nodes of its whole trees.
    trees: Vec<Vec<usize>>,
    edges: Edges,
}

/// Every way to make a tree that some program has, using only `allowed` productions. None if there are too many.
pub fn spellings(automaton: &Automaton, allowed: &BTreeSet<usize>, conflicts: &[Conflict]) -> Option<Vec<Spelling>> {
    let mut builder = Builder::new(automaton, conflicts);
    let starts: Vec<(usize, usize)> = allowed.iter().map(|&it| (it, builder.no_children(it))).collect();
    builder.explore()?;
    let edges = builder.edges_of_programs();
    let classes = classes(&builder.nodes, &edges);
    // By class of children, then by the class that one more child leads to: the classes of such a child.
    let mut steps: BTreeMap<usize, BTreeMap<usize, BTreeSet<usize>>> = BTreeMap::new();
    for &(from, child, to) in &edges {
        steps.entry(classes[from]).or_default().entry(classes[to]).or_default().extend(child.map(|it| classes[it]));
    }
    let mut spellings = Vec::new();
    for (production, start) in starts {
        let right = &automaton.grammar.productions[production].right;
        let mut pending = vec![(classes[start], Vec::new())];
        while let Some((from, slots)) = pending.pop() {
            for (&to, children) in steps.get(&from).into_iter().flatten() {
                let with = |slot: Slot| (to, [&slots[..], &[slot]].concat());
                match right.get(slots.len()).map(|part| part.symbol) {
                    Some(Symbol::Terminal(terminal)) => pending.push(with(Slot::Terminal(terminal))),
                    Some(Symbol::Nonterminal(_)) => pending.push(with(Slot::Trees(children.clone()))),
                    None => spellings.push(Spelling { class: to, production, slots: slots.clone() }),
                }
            }
            (spellings.len() <= MAX_SPELLINGS).then_some(())?;
        }
    }
    Some(spellings)
}

impl<'a> Builder<'a> {
    fn new(automaton: &'a Automaton<'a>, conflicts: &'a [Conflict]) -> Self {
        let grammar = automaton.grammar;
        let mut entries = vec![Vec::new(); grammar.nonterminals.len()];
        entries[grammar.productions[grammar.start_production].left].push(0);
        for (state, contents) in automaton.states.iter().enumerate() {
            for symbol in contents.transitions.keys() {
                if let Symbol::Nonterminal(nonterminal) = symbol {
                    entries[*nonterminal].push(state);
                }
            }
        }
        let (trees, numbers) = (vec![Vec::new(); entries.len()], HashMap::new());
        Self { automaton, conflicts, entries, nodes: Vec::new(), numbers, trees, edges: Edges::new() }
    }

    fn add(&mut self, node: Node) -> usize {
        *self.numbers.entry(node).or_insert_with_key(|node| {
            if let Stage::Tree(nonterminal) = node.stage {
                self.trees[nonterminal].push(self.nodes.len());
            }
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    fn no_children(&mut self, production: usize) -> usize {
        let left = self.automaton.grammar.productions[production].left;
        let barred = vec![Some(TerminalSet::default()); self.entries[left].len()];
        self.add(Node { stage: Stage::Children(Item { production, dot: 0 }), first: None, barred })
    }

    fn explore(&mut self) -> Option<()> {
        let mut known = 0;
        while std::mem::replace(&mut known, self.nodes.len()) < self.nodes.len() {
            let mut from = 0;
            while let Some(node) = self.nodes.get(from) {
                if let Stage::Children(item) = node.stage {
                    self.add_edges(from, item);
                }
                from += 1;
                (self.nodes.len() <= MAX_NODES).then_some(())?;
            }
        }
        Some(())
    }

    fn add_edges(&mut self, from: usize, item: Item) {
        let mut children = match item.next_symbol(self.automaton.grammar) {
            Some(Symbol::Nonterminal(next)) => self.trees[next].iter().copied().map(Some).collect(),
            _ => vec![None],
        };
        children.retain(|&child| !self.edges.contains_key(&(from, child)));
        if children.is_empty() {
            return;
        }
        let states = self.states_at(item);
        for child in children {
            let node = self.after(&self.nodes[from], item, &states, child.map(|it| &self.nodes[it]));
            let to = node.barred.iter().any(Option::is_some).then(|| self.add(node));
            self.edges.insert((from, child), to);
        }
    }

    /// The parser's state at an item's dot, for each state in which it may have started on the production.
    fn states_at(&self, item: Item) -> Vec<usize> {
        let production = &self.automaton.grammar.productions[item.production];
        let read = &production.right[..item.dot];
        let at_dot =
            |&entry: &usize| read.iter().fold(entry, |at, it| self.automaton.states[at].transitions[&it.symbol]);
        self.entries[production.left].iter().map(at_dot).collect()
    }

    /// The node that follows some children, given the next child if that is a tree.
    fn after(&self, children: &Node, item: Item, states: &[usize], child: Option<&Node>) -> Node {
        let grammar = self.automaton.grammar;
        let next = item.next_symbol(grammar);
        let first_of_next = match next {
            Some(Symbol::Terminal(it)) if self.conflicts.iter().any(|conflict| conflict.terminal == it) => Some(it),
            Some(Symbol::Terminal(_)) => Some(UNWATCHED),
            _ => child.and_then(|tree| tree.first),
        };
        let barred = children.barred.iter().zip(states).map(|(&barred, &state)| {
            let barred = match first_of_next {
                Some(first) if first != UNWATCHED && barred?.contains(first) => return None,
                Some(_) => barred.and(Some(TerminalSet::default()))?,
                None => barred?,
            };
            let here = || self.conflicts.iter().filter(move |conflict| conflict.state == state);
            match next {
                Some(Symbol::Terminal(terminal)) => {
                    here().all(|it| it.terminal != terminal || it.shifts).then_some(barred)
                }
                Some(Symbol::Nonterminal(nonterminal)) => {
                    Some(barred.with(child?.barred[self.entries[nonterminal].binary_search(&state).ok()?]?))
                }
                None => {
                    let lost = here().filter(|it| it.production == item.production && !it.reduces);
                    Some(lost.fold(barred, |barred, it| barred.with(TerminalSet::only(it.terminal))))
                }
            }
        });
        let whole = Stage::Tree(grammar.productions[item.production].left);
        let stage = if next.is_some() { Stage::Children(item.advanced()) } else { whole };
        Node { stage, first: children.first.or(first_of_next), barred: barred.collect() }
    }

    /// The edges that the tree of some whole program takes.
    fn edges_of_programs(&self) -> Vec<(usize, Option<usize>, usize)> {
        let grammar = self.automaton.grammar;
        let mut pending = self.trees[grammar.productions[grammar.start_production].left].clone();
        let mut into: HashMap<usize, Vec<(usize, Option<usize>)>> = HashMap::new();
        for (&edge, to) in &self.edges {
            to.iter().for_each(|&to| into.entry(to).or_default().push(edge));
        }
        let mut edges = Vec::new();
        while let Some(to) = pending.pop() {
            for (from, child) in into.remove(&to).unwrap_or_default() {
                edges.push((from, child, to));
                pending.extend([from].into_iter().chain(child));
            }
        }
        edges.sort_unstable();
        edges
    }
}

/// The class of each node. Classes are split until all the nodes of one lead on to the same classes in the same ways.
fn classes(nodes: &[Node], edges: &[(usize, Option<usize>, usize)]) -> Vec<usize> {
    let mut classes = numbered(nodes.iter().map(|node| node.stage));
    loop {
        let mut futures = vec![Vec::new(); nodes.len()];
        for &(from, child, to) in edges {
            futures[from].push((child, classes[to]));
            child.into_iter().for_each(|child| futures[child].push((Some(from), classes[to])));
        }
        let finer = numbered(classes.iter().zip(futures));
        if finer == classes {
            return classes;
        }
        classes = finer;
    }
}

/// Numbers some values in the order in which they first come, equal ones alike.
fn numbered<T: Eq + std::hash::Hash>(values: impl Iterator<Item = T>) -> Vec<usize> {
    let mut numbers = HashMap::new();
    let number = |value| {
        let next = numbers.len();
        *numbers.entry(value).or_insert(next)
    };
    values.map(number).collect()
}
