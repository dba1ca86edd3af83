//! What each nonterminal of a grammar can start with, and the shortest input that it derives.

use super::{ERROR, Grammar, Part, Symbol};

/// A grammar with more terminals than this is not analysed.
pub const MAX_TERMINALS: usize = 256;
/// Nor is one with more symbols than this in its productions.
const MAX_PARTS: usize = 10_000;
/// What the `error` terminal counts for in a length, so that an example avoids it if it can.
const ERROR_LENGTH: usize = 1_000;
/// What a nonterminal that derives nothing counts for.
const ENDLESS: usize = 1_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TerminalSet([u128; 2]);

impl TerminalSet {
    pub fn only(terminal: usize) -> Self {
        let mut set = Self::default();
        set.0[terminal / 128] = 1 << (terminal % 128);
        set
    }

    pub fn contains(self, terminal: usize) -> bool {
        self.0[terminal / 128] >> (terminal % 128) & 1 == 1
    }

    pub fn with(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }

    /// Says whether the set grew.
    pub fn add(&mut self, other: Self) -> bool {
        let before = std::mem::replace(self, self.with(other));
        *self != before
    }
}

/// For each nonterminal: its FIRST set, and its shortest derivation's length and first production.
pub struct First {
    sets: Vec<TerminalSet>,
    lengths: Vec<usize>,
    shortest: Vec<Option<usize>>,
}

impl First {
    /// None if the grammar is too large.
    pub fn of(grammar: &Grammar) -> Option<Self> {
        let parts: usize = grammar.productions.iter().map(|it| it.right.len() + 1).sum();
        if grammar.terminals.len() > MAX_TERMINALS || parts > MAX_PARTS {
            return None;
        }
        let count = grammar.nonterminals.len();
        let mut first = Self {
            sets: vec![TerminalSet::default(); count],
            lengths: vec![ENDLESS; count],
            shortest: vec![None; count],
        };
        while first.improve(grammar) {}
        Some(first)
    }

    /// Goes once through the productions, and says whether it learnt anything.
    fn improve(&mut self, grammar: &Grammar) -> bool {
        let mut has_changed = false;
        for (index, production) in grammar.productions.iter().enumerate().rev() {
            let left = production.left;
            let set = self.sets[left].with(self.of_parts(&production.right, TerminalSet::default()));
            has_changed |= std::mem::replace(&mut self.sets[left], set) != set;
            let length = production.right.iter().fold(0, |sum, part| ENDLESS.min(sum + self.length(part.symbol)));
            if length < self.lengths[left] {
                (self.lengths[left], self.shortest[left], has_changed) = (length, Some(index), true);
            }
        }
        has_changed
    }

    /// The terminals that some parts can start with, and those of `following` too if the parts can be empty.
    pub fn of_parts(&self, parts: &[Part], following: TerminalSet) -> TerminalSet {
        let mut set = TerminalSet::default();
        for part in parts {
            set = set.with(match part.symbol {
                Symbol::Terminal(terminal) => TerminalSet::only(terminal),
                Symbol::Nonterminal(nonterminal) => self.sets[nonterminal],
            });
            if self.length(part.symbol) > 0 {
                return set;
            }
        }
        set.with(following)
    }

    /// How many terminals the shortest input has that a symbol derives.
    pub fn length(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Terminal(ERROR) => ERROR_LENGTH,
            Symbol::Terminal(_) => 1,
            Symbol::Nonterminal(nonterminal) => self.lengths[nonterminal],
        }
    }

    /// The last `limit` terminals of the shortest input that some symbols derive. A nonterminal that derives nothing
    /// stands for itself.
    pub fn shortest_input(&self, grammar: &Grammar, symbols: &[Symbol], limit: usize) -> Vec<Symbol> {
        let (mut pending, mut input) = (symbols.to_vec(), Vec::new());
        while let Some(symbol) = pending.pop().filter(|_| input.len() < limit) {
            let production = match symbol {
                _ if self.length(symbol) == 0 => continue,
                Symbol::Nonterminal(nonterminal) => self.shortest[nonterminal],
                Symbol::Terminal(_) => None,
            };
            match production {
                Some(production) => pending.extend(grammar.productions[production].right.iter().map(|it| it.symbol)),
                None => input.push(symbol),
            }
        }
        input.reverse();
        input
    }
}
