//! The reference's operators, found from the shape of its productions.

use std::collections::BTreeSet;

use super::bnf::{Bnf, Precedence, Production};
use super::reference::Reference;
use crate::language::rules::lists::SEPARATORS;
use crate::specs::cup::Symbol;

/// A binary, prefix or postfix operator. The middle of `c ? a : b` counts as part of its operator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operator {
    /// The node that it makes.
    pub construct: String,
    pub tokens: Vec<usize>,
    /// The tokens of an operand, on each side that has one.
    pub left: Option<Vec<usize>>,
    pub right: Option<Vec<usize>>,
}

pub fn operators(reference: &Reference) -> Vec<Operator> {
    let finder = Finder { reference, renamings: renamings(&reference.bnf) };
    let mut all: Vec<Operator> = reference.bnf.productions.iter().flat_map(|it| finder.operators_of(it)).collect();
    // Binary operators make the clearest examples.
    all.sort_by_key(|operator| operator.left.is_none() || operator.right.is_none());
    all
}

/// By nonterminal: the symbols that it can be all of, itself included.
fn renamings(bnf: &Bnf) -> Vec<BTreeSet<Symbol>> {
    let mut sets: Vec<_> = (0..bnf.nonterminals.len()).map(|it| BTreeSet::from([Symbol::Nonterminal(it)])).collect();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for Production { left, steps } in &bnf.productions {
            let [step] = &steps[..] else { continue };
            let more =
                if let Symbol::Nonterminal(inner) = step.symbol { sets[inner].clone() } else { [step.symbol].into() };
            more.into_iter().for_each(|symbol| grew |= sets[*left].insert(symbol));
        }
    }
    sets
}

struct Finder<'a> {
    reference: &'a Reference<'a>,
    renamings: Vec<BTreeSet<Symbol>>,
}

impl Finder<'_> {
    /// Several, if the production names a choice of signs.
    fn operators_of(&self, production: &Production) -> Vec<Operator> {
        let symbols: Vec<Symbol> = production.steps.iter().map(|step| step.symbol).collect();
        let [first, .., last] = symbols[..] else { return Vec::new() };
        let [left, right] = [first, last].map(|symbol| self.operand(production.left, symbol));
        let middle = &symbols[usize::from(left.is_some())..symbols.len() - usize::from(right.is_some())];
        let has_precedence = production.steps.iter().any(|step| step.precedence != Precedence::default());
        if left.is_none() && right.is_none() || !has_precedence && !self.can_be_parenthesised(production.left) {
            return Vec::new();
        }
        // No one cares how a list is grouped.
        let is_separator = |token: &usize| SEPARATORS.contains(&self.reference.lexicon.tokens[*token].kind.as_str());
        let signs =
            self.spellings(middle).into_iter().filter(|tokens| !tokens.is_empty() && !tokens.iter().any(is_separator));
        let construct = &self.reference.bnf.nonterminals[production.left].rule;
        signs
            .map(|tokens| Operator { construct: construct.clone(), tokens, left: left.clone(), right: right.clone() })
            .collect()
    }

    fn can_be(&self, nonterminal: usize, other: usize) -> bool {
        self.renamings[nonterminal].contains(&Symbol::Nonterminal(other))
    }

    /// The tokens of an operand, if a symbol is one: the same sort of thing as the production makes.
    fn operand(&self, made: usize, symbol: Symbol) -> Option<Vec<usize>> {
        let Symbol::Nonterminal(operand) = symbol else { return None };
        let is_operand = self.can_be(made, operand) || self.can_be(operand, made);
        is_operand.then(|| self.shortest(symbol)).flatten()
    }

    /// A name wherever one will do, since a name is never of the wrong type.
    fn shortest(&self, symbol: Symbol) -> Option<Vec<usize>> {
        let nonterminal = match symbol {
            Symbol::Terminal(token) => return Some(vec![token]),
            Symbol::Nonterminal(nonterminal) => nonterminal,
        };
        let name = self
            .reference
            .lexicon
            .name_token()
            .filter(|&it| self.renamings[nonterminal].contains(&Symbol::Terminal(it)));
        name.map(|name| vec![name]).or_else(|| Some(self.reference.bare.shortest(nonterminal)?.terminals.clone()))
    }

    fn spellings(&self, middle: &[Symbol]) -> Vec<Vec<usize>> {
        if let [Symbol::Nonterminal(choice)] = middle {
            let signs = self.renamings[*choice].iter().filter_map(|symbol| match symbol {
                Symbol::Terminal(token) if !self.reference.lexicon.tokens[*token].is_named => Some(vec![*token]),
                _ => None,
            });
            return signs.collect();
        }
        let parts: Option<Vec<Vec<usize>>> = middle.iter().map(|&symbol| self.shortest(symbol)).collect();
        parts.map(|parts| parts.concat()).into_iter().collect()
    }

    /// Whether what a nonterminal makes can be put in parentheses to make another: the mark of an expression.
    fn can_be_parenthesised(&self, made: usize) -> bool {
        let Reference { bnf, lexicon, .. } = self.reference;
        let is = |symbol: Symbol, sign: &str| Some(symbol) == lexicon.number_of(sign).map(Symbol::Terminal);
        bnf.productions.iter().any(|production| {
            let [open, inner, close] = &production.steps[..] else { return false };
            let Symbol::Nonterminal(inner) = inner.symbol else { return false };
            is(open.symbol, "(")
                && is(close.symbol, ")")
                && self.can_be(inner, made)
                && self.can_be(inner, production.left)
        })
    }
}
