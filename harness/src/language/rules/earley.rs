//! Works out which tokens finish a program, from the rules alone.
//!
//! tree-sitter says what may come next, but not which way leads to the end. An Earley parser keeps every unfinished
//! production, so the shortest way out can be read from it. It ignores precedence, so the reference still has to
//! accept what it suggests.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use super::{Rule, Rules};

/// The nonterminal that derives a whole program, by the production of the same number.
const WHOLE: usize = 0;

#[derive(Clone, Copy, Debug)]
enum Symbol {
    Terminal(usize),
    Nonterminal(usize),
}

/// A grammar as plain productions, with a nonterminal for each rule, choice and repetition.
#[derive(Debug)]
pub struct Productions {
    /// The tokens by number, sorted.
    terminals: Vec<String>,
    /// Each production's left side and right side.
    all: Vec<(usize, Vec<Symbol>)>,
    /// By nonterminal: its productions.
    of: Vec<Vec<usize>>,
    /// By nonterminal: the fewest terminals that it derives, unless it never ends.
    shortest: Vec<Option<Vec<usize>>>,
}

impl Productions {
    pub fn new(rules: &Rules) -> Self {
        let names: Vec<&String> = rules.rules.keys().collect();
        let terminals = rules.tokens.iter().cloned().collect();
        let mut productions =
            Self { terminals, all: Vec::new(), of: vec![Vec::new(); 1 + names.len()], shortest: Vec::new() };
        let start = productions.symbols(&Rule::Symbol(rules.start.clone()), &names);
        productions.add(WHOLE, start);
        for (rule, left) in rules.rules.values().zip(1..) {
            let alternatives = if let Rule::Choice(all) = rule { all } else { std::slice::from_ref(rule) };
            productions.add_alternatives(left, alternatives, &names);
        }
        productions.find_shortest();
        productions
    }

    fn add(&mut self, left: usize, right: Vec<Symbol>) {
        self.of[left].push(self.all.len());
        self.all.push((left, right));
    }

    fn add_alternatives(&mut self, left: usize, alternatives: &[Rule], names: &[&String]) {
        for alternative in alternatives {
            let right = self.symbols(alternative, names);
            self.add(left, right);
        }
    }

    fn new_nonterminal(&mut self) -> usize {
        self.of.push(Vec::new());
        self.of.len() - 1
    }

    /// The symbols that stand for a part of a rule. `names` are the rules' names, sorted.
    fn symbols(&mut self, rule: &Rule, names: &[&String]) -> Vec<Symbol> {
        match rule {
            Rule::Token(name) => vec![Symbol::Terminal(self.terminals.partition_point(|it| it < name))],
            Rule::Symbol(name) => vec![Symbol::Nonterminal(1 + names.partition_point(|it| *it < name))],
            Rule::Seq(_) | Rule::Field(..) => rule.parts().iter().flat_map(|part| self.symbols(part, names)).collect(),
            Rule::Choice(alternatives) => {
                let choice = self.new_nonterminal();
                self.add_alternatives(choice, alternatives, names);
                vec![Symbol::Nonterminal(choice)]
            }
            Rule::Repeat(item) => {
                let (list, once) = (self.new_nonterminal(), self.symbols(item, names));
                self.add(list, [&[Symbol::Nonterminal(list)], &once[..]].concat());
                self.add(list, once);
                vec![Symbol::Nonterminal(list)]
            }
        }
    }

    /// The texts depend on one another, so they are computed again until none gets shorter.
    fn find_shortest(&mut self) {
        self.shortest = vec![None; self.of.len()];
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for production in 0..self.all.len() {
                let (left, Some(text)) = (self.all[production].0, self.rest(production, 0)) else { continue };
                if self.shortest[left].as_ref().is_none_or(|known| text.len() < known.len()) {
                    self.shortest[left] = Some(text);
                    has_changed = true;
                }
            }
        }
    }

    /// The fewest terminals that a production derives from its `dot`-th symbol on.
    fn rest(&self, production: usize, dot: usize) -> Option<Vec<usize>> {
        let mut text = Vec::new();
        for symbol in &self.all[production].1[dot..] {
            match *symbol {
                Symbol::Terminal(terminal) => text.push(terminal),
                Symbol::Nonterminal(nonterminal) => text.extend(self.shortest[nonterminal].as_ref()?),
            }
        }
        Some(text)
    }
}

/// A production that has been read up to its `dot`-th symbol, starting at the token `origin`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Item {
    production: usize,
    dot: usize,
    origin: usize,
}

impl Item {
    fn advanced(self) -> Self {
        Self { dot: self.dot + 1, ..self }
    }
}

/// The items that are unfinished after some tokens.
#[derive(Default)]
struct ItemSet {
    /// Those that took the last token.
    kernel: Vec<Item>,
    /// Those that need a terminal next, each with it.
    scanning: Vec<(usize, Item)>,
    /// Those that need a nonterminal next, each with it.
    waiting: Vec<(usize, Item)>,
    is_whole_program: bool,
}

/// The state of an Earley parser that has read the start of a program.
pub struct Chart<'a> {
    productions: &'a Productions,
    /// One before the first token, and one after each.
    sets: Vec<ItemSet>,
}

impl<'a> Chart<'a> {
    /// Nothing if no program starts with these tokens.
    pub fn after(productions: &'a Productions, tokens: &[String]) -> Option<Self> {
        let mut chart = Self { productions, sets: Vec::new() };
        chart.add_set(vec![Item { production: WHOLE, dot: 0, origin: 0 }]);
        tokens.iter().all(|token| chart.push(token)).then_some(chart)
    }

    fn last(&self) -> &ItemSet {
        &self.sets[self.sets.len() - 1]
    }

    /// Reads one more token if it can come next, and says whether it could.
    pub fn push(&mut self, token: &str) -> bool {
        let takers = self.last().scanning.iter().filter(|(terminal, _)| self.productions.terminals[*terminal] == token);
        let kernel: Vec<Item> = takers.map(|(_, item)| item.advanced()).collect();
        let fits = !kernel.is_empty();
        if fits {
            self.add_set(kernel);
        }
        fits
    }

    fn add_set(&mut self, kernel: Vec<Item>) {
        let Productions { all, of, shortest, .. } = self.productions;
        let here = self.sets.len();
        let mut pending = kernel.clone();
        let mut set = ItemSet { kernel, ..ItemSet::default() };
        let (mut is_predicted, mut finished) = (vec![false; of.len()], HashSet::new());
        while let Some(item) = pending.pop() {
            let (left, right) = &all[item.production];
            match right.get(item.dot) {
                Some(&Symbol::Terminal(terminal)) => set.scanning.push((terminal, item)),
                Some(&Symbol::Nonterminal(next)) => {
                    set.waiting.push((next, item));
                    if !std::mem::replace(&mut is_predicted[next], true) {
                        pending.extend(of[next].iter().map(|&production| Item { production, dot: 0, origin: here }));
                    }
                    // What can be empty is stepped over at once, so an item that starts here finishes nothing below.
                    if shortest[next].as_ref().is_some_and(Vec::is_empty) {
                        pending.push(item.advanced());
                    }
                }
                None if *left == WHOLE => set.is_whole_program = true,
                None if item.origin < here && finished.insert((*left, item.origin)) => {
                    pending.extend(self.resumed_by(*left, item.origin));
                }
                None => {}
            }
        }
        self.sets.push(set);
    }

    /// The items that go on once a nonterminal that started at `origin` is finished.
    fn resumed_by(&self, nonterminal: usize, origin: usize) -> impl Iterator<Item = Item> {
        let waiting = self.sets[origin].waiting.iter().filter(move |(needed, _)| *needed == nonterminal);
        waiting.map(|(_, item)| item.advanced())
    }

    pub fn is_whole_program(&self) -> bool {
        self.last().is_whole_program
    }

    /// The tokens that can come next, sorted.
    pub fn expected(&self) -> Vec<&'a String> {
        let mut terminals: Vec<usize> = self.last().scanning.iter().map(|(terminal, _)| *terminal).collect();
        terminals.sort_unstable();
        terminals.dedup();
        terminals.into_iter().map(|terminal| &self.productions.terminals[terminal]).collect()
    }

    /// The fewest tokens that finish the program. This is Dijkstra's search, where a step finishes one item.
    pub fn shortest_ending(&self) -> Option<Vec<&'a String>> {
        let productions = self.productions;
        let mut queue = BinaryHeap::new();
        let enqueue = |queue: &mut BinaryHeap<_>, text: &[usize], item: Item| {
            if let Some(rest) = productions.rest(item.production, item.dot) {
                let text = [text, &rest].concat();
                queue.push(Reverse((text.len(), text, productions.all[item.production].0, item.origin)));
            }
        };
        self.last().kernel.iter().for_each(|item| enqueue(&mut queue, &[], *item));
        let mut finished = HashSet::new();
        while let Some(Reverse((_, text, left, origin))) = queue.pop() {
            if left == WHOLE {
                return Some(text.into_iter().map(|terminal: usize| &productions.terminals[terminal]).collect());
            }
            if finished.insert((left, origin)) {
                self.resumed_by(left, origin).for_each(|item| enqueue(&mut queue, &text, item));
            }
        }
        None
    }

    /// The fewest tokens that finish the program if `token` comes next, that one included.
    pub fn shortest_ending_with(&mut self, token: &'a String) -> Option<Vec<&'a String>> {
        self.push(token).then_some(())?;
        let ending = self.shortest_ending();
        self.sets.pop();
        Some([vec![token], ending?].concat())
    }
}
