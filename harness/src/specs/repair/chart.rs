//! For a sentence that a grammar refuses: which one further production would make the grammar accept it.
//!
//! The inside chart says which stretches of the sentence each symbol derives. The outside chart says for which
//! stretches a nonterminal is all that is missing. A production helps if it derives one of those.

use super::simulation::Token;
use crate::specs::cup::{Grammar, Symbol};

/// A set of positions between tokens, one to a bit.
type Positions = u64;

/// The most right sides that are made up for one stretch.
const MAX_COVERS: usize = 60;

pub struct Chart {
    terminals: Vec<usize>,
    /// For each nonterminal and each start, the ends.
    inside: Vec<Vec<Positions>>,
    outside: Vec<Vec<Positions>>,
}

fn each(mut positions: Positions) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (positions != 0).then_some(positions.trailing_zeros() as usize)?;
        positions &= positions - 1;
        Some(first)
    })
}

/// Adds positions to a set, and says whether any were new.
fn grow(set: &mut Positions, more: Positions) -> bool {
    std::mem::replace(set, *set | more) != *set
}

impl Chart {
    /// The tokens end with `EOF`. None if there are too many.
    pub fn new(grammar: &Grammar, tokens: &[Token]) -> Option<Self> {
        let terminals: Vec<usize> = tokens.split_last()?.1.iter().map(|token| token.terminal).collect();
        let end = Positions::checked_shl(1, u32::try_from(terminals.len()).ok()?)?;
        let empty = vec![vec![0; tokens.len()]; grammar.nonterminals.len()];
        let mut chart = Self { terminals, inside: empty.clone(), outside: empty };
        while chart.grow_inside(grammar) {}
        chart.outside[grammar.start][0] = end;
        while chart.grow_outside(grammar) {}
        Some(chart)
    }

    fn positions(&self) -> std::ops::RangeInclusive<usize> {
        0..=self.terminals.len()
    }

    fn ends(&self, symbol: Symbol, start: usize) -> Positions {
        match symbol {
            Symbol::Terminal(terminal) if self.terminals.get(start) == Some(&terminal) => 2 << start,
            Symbol::Terminal(_) => 0,
            Symbol::Nonterminal(nonterminal) => self.inside[nonterminal][start],
        }
    }

    fn after(&self, starts: Positions, symbol: Symbol) -> Positions {
        each(starts).fold(0, |ends, start| ends | self.ends(symbol, start))
    }

    fn before(&self, ends: Positions, symbol: Symbol) -> Positions {
        self.positions()
            .filter(|&start| self.ends(symbol, start) & ends != 0)
            .fold(0, |starts, start| starts | 1 << start)
    }

    fn grow_inside(&mut self, grammar: &Grammar) -> bool {
        let mut has_grown = false;
        for start in self.positions().rev() {
            for production in grammar.productions.iter().rev() {
                let ends = production
                    .right
                    .iter()
                    .try_fold(1 << start, |at, part| Some(self.after(at, part.symbol)).filter(|&it| it != 0));
                has_grown |= grow(&mut self.inside[production.left][start], ends.unwrap_or(0));
            }
        }
        has_grown
    }

    fn grow_outside(&mut self, grammar: &Grammar) -> bool {
        let mut has_grown = false;
        for start in self.positions() {
            for production in &grammar.productions {
                let mut ends = self.outside[production.left][start];
                for (index, part) in production.right.iter().enumerate().rev() {
                    if ends == 0 {
                        break;
                    }
                    if let Symbol::Nonterminal(inner) = part.symbol {
                        let starts =
                            production.right[..index].iter().fold(1 << start, |at, part| self.after(at, part.symbol));
                        each(starts).for_each(|at| has_grown |= grow(&mut self.outside[inner][at], ends >> at << at));
                    }
                    ends = self.before(ends, part.symbol);
                }
            }
        }
        has_grown
    }

    /// Whether any production for a nonterminal could help.
    pub fn is_missing(&self, left: usize) -> bool {
        self.outside[left].iter().any(|&ends| ends != 0)
    }

    /// Whether the sentence is accepted with one use of a further production.
    pub fn is_mended_by(&self, left: usize, right: &[Symbol]) -> bool {
        let mut stretches = self.outside[left].iter().enumerate().filter(|(_, ends)| **ends != 0);
        stretches.any(|(start, ends)| right.iter().fold(1 << start, |at, &symbol| self.after(at, symbol)) & ends != 0)
    }

    /// Each nonterminal with the start and end of a stretch for which it is missing, the shortest stretches first.
    pub fn gaps(&self) -> Vec<(usize, usize, usize)> {
        let of_left = |left: usize| {
            self.positions().flat_map(move |start| each(self.outside[left][start]).map(move |end| (left, start, end)))
        };
        let mut gaps: Vec<_> = (0..self.outside.len()).flat_map(of_left).collect();
        gaps.sort_by_key(|&(_, start, end)| end - start);
        gaps
    }

    /// Right sides that derive a stretch, those with the fewest symbols first.
    pub fn covers(&self, start: usize, end: usize) -> Vec<Vec<Symbol>> {
        // Filled backwards: for each position, the right sides that derive the rest of the stretch.
        let mut from: Vec<Vec<Vec<Symbol>>> = vec![Vec::new(); end + 1];
        from[end].push(Vec::new());
        for at in (start..end).rev() {
            let symbols = (0..self.inside.len()).map(Symbol::Nonterminal).chain([Symbol::Terminal(self.terminals[at])]);
            let steps = symbols.flat_map(|symbol| each(self.ends(symbol, at)).map(move |next| (symbol, next)));
            let steps = steps.filter(|&(_, next)| at < next && next <= end);
            let mut covers: Vec<Vec<Symbol>> = steps
                .flat_map(|(symbol, next)| from[next].iter().map(move |rest| [&[symbol], &rest[..]].concat()))
                .collect();
            covers.sort_by_key(Vec::len);
            covers.truncate(MAX_COVERS);
            from[at] = covers;
        }
        from.swap_remove(start)
    }
}
