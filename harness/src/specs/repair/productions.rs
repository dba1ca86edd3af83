//! Edits to productions: those that would let a refused program in, and those that would keep an accepted one out.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashSet};

use super::chart::Chart;
use super::simulation::Run;
use super::{Edit, Expected, Scanned};
use crate::base::locale::{Text, both};
use crate::specs::PARSER;
use crate::specs::cup::{ERROR, Grammar, Symbol};
use crate::specs::place::{Place, Span};

/// How many refused programs an edit is ranked by.
const MAX_CHARTS: usize = 12;
/// For how many stretches of a refused program whole productions are made up.
const MAX_GAPS: usize = 24;

/// A change to the symbols that the student wrote in one production, by their index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Drop(usize),
    Replace(usize, Symbol),
    Insert(usize, Symbol),
}

impl Change {
    fn applied(self, symbols: &[Symbol]) -> Vec<Symbol> {
        match self {
            Self::Drop(at) => [&symbols[..at], &symbols[at + 1..]].concat(),
            Self::Replace(at, symbol) => [&symbols[..at], &[symbol], &symbols[at + 1..]].concat(),
            Self::Insert(at, symbol) => [&symbols[..at], &[symbol], &symbols[at..]].concat(),
        }
    }
}

/// An edit of one production, in the order in which students would rather have them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Plan {
    Drop,
    Change(Change),
    /// A changed copy goes after it.
    Copy(Change),
    /// A new production goes after it.
    Add(Vec<Symbol>),
}

pub struct Finder<'a> {
    pub grammar: &'a Grammar,
    /// The productions that valid programs are known to use.
    pub needed: &'a HashSet<usize>,
    /// Where the fault is thought to be.
    pub places: &'a [Place],
}

impl Finder<'_> {
    fn symbols(&self, production: usize) -> Vec<Symbol> {
        self.grammar.written_parts(production).map(|part| part.symbol).collect()
    }

    /// The productions that the student wrote, but for those that recover from errors.
    fn productions(&self) -> impl Iterator<Item = usize> {
        self.grammar
            .written()
            .map(|(index, _)| index)
            .filter(|&it| !self.symbols(it).contains(&Symbol::Terminal(ERROR)))
    }

    fn alternatives(&self, symbol: Symbol) -> impl Iterator<Item = usize> {
        self.productions().filter(move |&it| Symbol::Nonterminal(self.grammar.productions[it].left) == symbol)
    }

    /// Whether a symbol may be written: the student declared it.
    fn is_declared(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => terminal > ERROR,
            Symbol::Nonterminal(nonterminal) => !self.grammar.nonterminals[nonterminal].span.is_empty(),
        }
    }

    /// The symbols that a symbol derives through productions of one symbol each.
    fn special_cases(&self, symbol: Symbol) -> BTreeSet<Symbol> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![symbol]);
        while let Some(symbol) = pending.pop() {
            let only = self.alternatives(symbol).filter_map(|it| <[Symbol; 1]>::try_from(self.symbols(it)).ok());
            pending.extend(only.map(|[only]| only).filter(|&it| found.insert(it)));
        }
        found
    }

    fn may_be_empty(&self, symbol: Symbol) -> bool {
        let mut cases = self.special_cases(symbol).into_iter().chain([symbol]);
        cases.any(|it| self.alternatives(it).any(|production| self.symbols(production).is_empty()))
    }

    /// The rank among the fault's places of the first that is in a production's rule.
    fn suspicion(&self, production: usize) -> usize {
        let left = Symbol::Nonterminal(self.grammar.productions[production].left);
        let spans: Vec<Span> = self
            .alternatives(left)
            .map(|it| &self.grammar.productions[it])
            .map(|it| it.heading.start..it.extent.end)
            .collect();
        let is_here = |place: &Place| place.file == PARSER && spans.iter().any(|span| span.contains(&place.span.start));
        self.places.iter().position(is_here).unwrap_or(self.places.len())
    }

    /// Edits that let in the first valid program of `targets`. Those come first that let in the most of the others,
    /// and of `wrong`.
    pub fn widening(&self, targets: &[Scanned], wrong: &[Scanned], limit: usize) -> Vec<Edit> {
        let spread = targets.iter().step_by(targets.len().div_ceil(MAX_CHARTS).max(1));
        let refused = spread.chain(wrong).filter(|it| it.program.expected == Expected::Valid);
        let charts: Vec<Chart> =
            refused.filter_map(|it| Chart::new(self.grammar, &it.tokens)).take(MAX_CHARTS).collect();
        let Some(first) = charts.first() else { return Vec::new() };
        let mut plans: Vec<(usize, Plan)> = self.productions().flat_map(|it| self.changes_mending(first, it)).collect();
        plans.extend(self.additions_mending(first));
        plans.sort_by_cached_key(|(production, plan)| {
            let (left, right) = (self.grammar.productions[*production].left, self.result(*production, plan));
            let mended = charts.iter().filter(|chart| chart.is_mended_by(left, &right)).count();
            let effort =
                if let Plan::Add(_) = plan { right.len() + 1 } else { usize::from(matches!(plan, Plan::Copy(_))) };
            (Reverse(mended), effort, self.suspicion(*production), right.len(), plan.clone())
        });
        plans.iter().take(limit).map(|(production, plan)| self.edit(*production, plan)).collect()
    }

    fn changes_mending(&self, chart: &Chart, production: usize) -> Vec<(usize, Plan)> {
        let (left, symbols) = (self.grammar.productions[production].left, self.symbols(production));
        if !chart.is_missing(left) {
            return Vec::new();
        }
        let all = (0..self.grammar.terminals.len())
            .map(Symbol::Terminal)
            .chain((0..self.grammar.nonterminals.len()).map(Symbol::Nonterminal));
        let with_symbol = all.filter(|&it| self.is_declared(it)).flat_map(|symbol| {
            let replacements = (0..symbols.len()).map(move |at| Change::Replace(at, symbol));
            replacements.chain((0..=symbols.len()).map(move |at| Change::Insert(at, symbol)))
        });
        let changes = (0..symbols.len()).map(Change::Drop).chain(with_symbol);
        let plan = |change: Change| {
            let keeps_what_it_took = match change {
                Change::Drop(_) => false,
                Change::Replace(at, symbol) => self.special_cases(symbol).contains(&symbols[at]),
                Change::Insert(_, symbol) => self.may_be_empty(symbol),
            };
            if keeps_what_it_took || !self.needed.contains(&production) {
                return vec![Plan::Change(change), Plan::Copy(change)];
            }
            // A symbol of a wider meaning may still take all that the old one did.
            let may_be_wider = matches!(change, Change::Replace(_, Symbol::Nonterminal(_)));
            [Plan::Copy(change)].into_iter().chain(may_be_wider.then_some(Plan::Change(change))).collect()
        };
        let mending = changes.filter(|change| chart.is_mended_by(left, &change.applied(&symbols)));
        mending.flat_map(plan).map(|plan| (production, plan)).collect()
    }

    fn additions_mending(&self, chart: &Chart) -> Vec<(usize, Plan)> {
        let mut additions = Vec::new();
        let gaps = chart.gaps().into_iter().filter(|gap| self.is_declared(Symbol::Nonterminal(gap.0)));
        for (left, start, end) in gaps.take(MAX_GAPS) {
            let Some(last) = self.alternatives(Symbol::Nonterminal(left)).last() else { continue };
            let covers =
                chart.covers(start, end).into_iter().filter(|right| right.iter().all(|&it| self.is_declared(it)));
            additions.extend(covers.map(|right| (last, Plan::Add(right))));
        }
        additions
    }

    /// Edits to the productions by which a wrong program was accepted, or was read past its error.
    pub fn narrowing(&self, run: &Run) -> Vec<Edit> {
        let mut plans = Vec::new();
        for production in self.productions().filter(|it| run.reduced.contains(it) || !self.needed.contains(it)) {
            let left = Symbol::Nonterminal(self.grammar.productions[production].left);
            if !self.needed.contains(&production) && self.alternatives(left).count() > 1 {
                plans.push((production, Plan::Drop));
            }
            for (at, symbol) in
                self.symbols(production).into_iter().enumerate().filter(|_| run.reduced.contains(&production))
            {
                let narrower = self.special_cases(symbol).into_iter().map(|it| Change::Replace(at, it));
                let changes = narrower.chain(self.may_be_empty(symbol).then_some(Change::Drop(at)));
                plans.extend(changes.map(|change| (production, Plan::Change(change))));
            }
        }
        plans.sort_by_cached_key(|(production, plan)| {
            (!run.reduced.contains(production), *plan != Plan::Drop, self.suspicion(*production))
        });
        plans.iter().map(|(production, plan)| self.edit(*production, plan)).collect()
    }

    /// The right side that a plan leaves or adds.
    fn result(&self, production: usize, plan: &Plan) -> Vec<Symbol> {
        match plan {
            Plan::Drop => Vec::new(),
            Plan::Change(change) | Plan::Copy(change) => change.applied(&self.symbols(production)),
            Plan::Add(right) => right.clone(),
        }
    }

    fn edit(&self, production: usize, plan: &Plan) -> Edit {
        let grammar = self.grammar;
        let right: Vec<&str> = self.result(production, plan).into_iter().map(|it| grammar.name(it)).collect();
        let left = grammar.name(Symbol::Nonterminal(grammar.productions[production].left));
        let (old, new) = (
            grammar.show(production),
            format!("{left} ::= {}", if right.is_empty() { "ε".into() } else { right.join(" ") }),
        );
        let (description, replacement) = match plan {
            Plan::Drop => (both!("quita `{old}`", "drop `{old}`"), grammar.dropping(production)),
            Plan::Copy(_) | Plan::Add(_) => {
                (both!("añade `{new}`", "add `{new}`"), grammar.adding_after(production, &right.join(" ")))
            }
            Plan::Change(change) => self.changing(production, *change),
        };
        Edit::of_parser(description, vec![replacement])
    }

    fn changing(&self, production: usize, change: Change) -> (Text, (Span, String)) {
        let (grammar, symbols) = (self.grammar, self.symbols(production));
        let left = grammar.name(Symbol::Nonterminal(grammar.productions[production].left));
        match change {
            Change::Drop(at) => {
                let old = grammar.name(symbols[at]);
                (
                    both!("quita `{old}` de `{left}`", "drop `{old}` from `{left}`"),
                    grammar.dropping_symbol(production, at),
                )
            }
            Change::Replace(at, symbol) => {
                let (old, new) = (grammar.name(symbols[at]), grammar.name(symbol));
                let description =
                    both!("cambia `{old}` por `{new}` en `{left}`", "change `{old}` to `{new}` in `{left}`");
                (description, grammar.replacing_symbol(production, at, symbol))
            }
            Change::Insert(at, symbol) => {
                let new = grammar.name(symbol);
                (
                    both!("añade `{new}` a `{left}`", "add `{new}` to `{left}`"),
                    grammar.inserting_symbol(production, at, symbol),
                )
            }
        }
    }
}
