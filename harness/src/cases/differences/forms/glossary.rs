//! All that forms need to know about the reference grammar, worked out once.

use std::collections::BTreeSet;

use super::entries::{Entry, Term, Writer};
use crate::cases::differences::bnf::Production;
use crate::cases::differences::operators::operators;
use crate::cases::differences::reference::Reference;
use crate::specs::cup::Symbol;

pub struct Glossary {
    /// By token.
    pub tokens: Vec<Term>,
    /// By nonterminal: its rule, and the wide choice that it comes down to, if any.
    pub rules: Vec<Term>,
    pub families: Vec<Option<usize>>,
    /// By production.
    pub entries: Vec<Entry>,
    /// The tokens that start an operator.
    pub operators: BTreeSet<usize>,
    first_tokens: Vec<BTreeSet<usize>>,
}

impl Glossary {
    pub fn new(reference: &Reference) -> Self {
        let operators = operators(reference).iter().map(|operator| operator.tokens[0]).collect();
        let writer = Writer::new(reference, &operators);
        let nonterminals = 0..reference.bnf.nonterminals.len();
        Self {
            tokens: (0..reference.lexicon.tokens.len()).map(|token| writer.symbol(Symbol::Terminal(token))).collect(),
            rules: nonterminals.clone().map(|nonterminal| writer.rule(nonterminal)).collect(),
            families: nonterminals.map(|nonterminal| writer.family(nonterminal)).collect(),
            entries: reference.bnf.productions.iter().map(|production| writer.entry(production)).collect(),
            first_tokens: first_tokens(reference),
            operators,
        }
    }

    pub fn family_of(&self, symbol: Symbol) -> Option<usize> {
        match symbol {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(nonterminal) => self.families[nonterminal],
        }
    }

    pub fn can_start(&self, symbol: Symbol, token: usize) -> bool {
        match symbol {
            Symbol::Terminal(own) => own == token,
            Symbol::Nonterminal(nonterminal) => self.first_tokens[nonterminal].contains(&token),
        }
    }
}

/// The reference, with its glossary.
#[derive(Clone, Copy)]
pub struct Grammar<'a> {
    pub reference: &'a Reference<'a>,
    pub glossary: &'a Glossary,
}

impl<'a> Grammar<'a> {
    pub fn production(&self, number: usize) -> &'a Production {
        &self.reference.bnf.productions[number]
    }

    pub fn entry(&self, production: usize) -> &'a Entry {
        &self.glossary.entries[production]
    }
}

fn first_tokens(reference: &Reference) -> Vec<BTreeSet<usize>> {
    let mut sets = vec![BTreeSet::new(); reference.bnf.nonterminals.len()];
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for Production { left, steps } in &reference.bnf.productions {
            let more = match steps.first().map(|step| step.symbol) {
                Some(Symbol::Terminal(token)) => [token].into(),
                Some(Symbol::Nonterminal(first)) => sets[first].clone(),
                None => BTreeSet::new(),
            };
            more.into_iter().for_each(|token| grew |= sets[*left].insert(token));
        }
    }
    sets
}
