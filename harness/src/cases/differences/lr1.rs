//! Canonical LR(1) tables for the reference, with conflicts settled as tree-sitter settles them.
//!
//! tree-sitter's own tables cannot be used: its public interface has no reductions. These only suggest programs, and
//! tree-sitter still judges each one.

use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

use anyhow::{Result, ensure};

use super::automaton::Item;
use super::bnf::{Bnf, Precedence, Step};
use crate::specs::cup::{Associativity, EOF, MAX_TERMINALS, Symbol, TerminalSet};
use crate::specs::inspection::{Action, Tables};

const MAX_STATES: usize = 30_000;

/// Items in order, each with the tokens that may follow it.
type ItemSet = Vec<(Item, TerminalSet)>;

struct Builder<'a> {
    bnf: &'a Bnf,
    tokens: usize,
    /// By nonterminal: its productions, and the tokens that it can start with.
    alternatives: Vec<Vec<usize>>,
    first: Vec<TerminalSet>,
}

pub fn tables(bnf: &Bnf, tokens: usize) -> Result<Tables> {
    ensure!(tokens <= MAX_TERMINALS, "it has more than {MAX_TERMINALS} tokens");
    let builder = Builder::new(bnf, tokens);
    let productions = bnf.productions.iter().map(|it| (it.left, it.steps.len())).collect();
    let mut tables = Tables { productions, ..Tables::default() };
    let mut kernels: Vec<ItemSet> = vec![vec![(Item { production: 0, dot: 0 }, TerminalSet::only(EOF))]];
    let mut numbers: HashMap<ItemSet, usize> = HashMap::new();
    while let Some(kernel) = kernels.get(tables.actions.len()) {
        let items = builder.closure(kernel);
        let (mut actions, mut gotos) = (vec![Action::Error; tokens], Vec::new());
        for (symbol, kernel) in builder.successors(&items) {
            let state = *numbers.entry(kernel).or_insert_with_key(|kernel| {
                kernels.push(kernel.clone());
                kernels.len() - 1
            });
            match symbol {
                Symbol::Terminal(token) => actions[token] = Action::Shift(state),
                Symbol::Nonterminal(nonterminal) => gotos.push((nonterminal, state)),
            }
        }
        builder.add_reductions(&items, &mut actions);
        tables.actions.push(actions);
        tables.gotos.push(gotos);
        ensure!(kernels.len() <= MAX_STATES, "its parser has more than {MAX_STATES} states");
    }
    Ok(tables)
}

impl<'a> Builder<'a> {
    fn new(bnf: &'a Bnf, tokens: usize) -> Self {
        let count = bnf.nonterminals.len();
        let mut builder =
            Self { bnf, tokens, alternatives: vec![Vec::new(); count], first: vec![TerminalSet::default(); count] };
        for (number, production) in bnf.productions.iter().enumerate() {
            builder.alternatives[production.left].push(number);
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for production in &bnf.productions {
                let first = builder.first_of(&production.steps, TerminalSet::default());
                grew |= builder.first[production.left].add(first);
            }
        }
        builder
    }

    /// Only the first symbol counts, since tree-sitter lets no rule but the start rule match nothing.
    fn first_of(&self, steps: &[Step], if_none: TerminalSet) -> TerminalSet {
        match steps.first().map(|step| step.symbol) {
            Some(Symbol::Terminal(token)) => TerminalSet::only(token),
            Some(Symbol::Nonterminal(nonterminal)) => self.first[nonterminal],
            None => if_none,
        }
    }

    /// The symbols after an item's dot.
    fn rest(&self, item: Item) -> &'a [Step] {
        &self.bnf.productions[item.production].steps[item.dot..]
    }

    fn closure(&self, kernel: &ItemSet) -> ItemSet {
        let starts = |nonterminal: usize, follow: TerminalSet| {
            self.alternatives[nonterminal].iter().map(move |&production| (Item { production, dot: 0 }, follow))
        };
        let mut follows: BTreeMap<usize, TerminalSet> = BTreeMap::new();
        let mut pending = kernel.clone();
        while let Some((item, follow)) = pending.pop() {
            if let [Step { symbol: Symbol::Nonterminal(next), .. }, rest @ ..] = self.rest(item) {
                let known = follows.entry(*next).or_default();
                if known.add(self.first_of(rest, follow)) {
                    pending.extend(starts(*next, *known));
                }
            }
        }
        let added = follows.into_iter().flat_map(|(nonterminal, follow)| starts(nonterminal, follow));
        kernel.iter().copied().chain(added).collect()
    }

    fn successors(&self, items: &ItemSet) -> BTreeMap<Symbol, ItemSet> {
        let mut kernels: BTreeMap<Symbol, ItemSet> = BTreeMap::new();
        for &(item, follow) in items {
            if let Some(step) = self.rest(item).first() {
                kernels.entry(step.symbol).or_default().push((Item { dot: item.dot + 1, ..item }, follow));
            }
        }
        kernels.values_mut().for_each(|kernel| kernel.sort_by_key(|&(item, _)| item));
        kernels
    }

    fn add_reductions(&self, items: &ItemSet, actions: &mut [Action]) {
        let mut finished: ItemSet = items.iter().copied().filter(|&(item, _)| self.rest(item).is_empty()).collect();
        // Of two reductions on one token, the one with the higher precedence is taken.
        finished.sort_by_key(|&(item, _)| std::cmp::Reverse(self.precedence(item).level));
        for (item, follow) in finished {
            for token in (0..self.tokens).filter(|&token| follow.contains(token)) {
                let wins = match actions[token] {
                    Action::Error => true,
                    Action::Shift(_) => self.reduction_wins(item, items, token),
                    Action::Reduce(_) => false,
                };
                if wins {
                    actions[token] = Action::Reduce(item.production);
                }
            }
        }
    }

    fn precedence(&self, item: Item) -> Precedence {
        let read = &self.bnf.productions[item.production].steps[..item.dot];
        read.last().map(|step| step.precedence).unwrap_or_default()
    }

    /// Settles a conflict between reducing an item and going on with the items that can take a token.
    fn reduction_wins(&self, finished: Item, items: &ItemSet, token: usize) -> bool {
        let Precedence { level, associativity } = self.precedence(finished);
        let goes_on =
            |item: &Item| item.dot > 0 && self.first_of(self.rest(*item), TerminalSet::default()).contains(token);
        let rivals = items.iter().map(|&(item, _)| item).filter(goes_on);
        match level.cmp(&rivals.map(|item| self.precedence(item).level).max().unwrap_or(0)) {
            Ordering::Greater => true,
            Ordering::Less => false,
            Ordering::Equal => associativity == Some(Associativity::Left),
        }
    }
}
