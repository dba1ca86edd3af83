//! Writes the glossary's entries: names the parts of each production, and finds which are variants of one construct.
//!
//! All of it comes from the shape of the productions. So a grammar that has fields, `repeat` and `optional` and one
//! that spells out its lists and alternatives, as CUP does, give forms that take in the same programs.

use std::collections::BTreeSet;

use crate::base::locale::{Locale, Text, tr};
use crate::cases::differences::bnf::{Production, Step};
use crate::cases::differences::reference::Reference;
use crate::language::rules::lists::SEPARATORS;
use crate::language::slot_of;
use crate::specs::cup::Symbol;

/// A choice with at least this many ways to start, such as `expression`, is the same place wherever it is used.
const FAMILY: usize = 4;

/// Something in the grammar, as a key writes it and as a sentence does.
#[derive(Clone, Default)]
pub struct Term {
    pub key: String,
    name: Text,
}

impl Term {
    pub fn name(&self, locale: Locale) -> &str {
        self.name.get(locale)
    }
}

/// A part that one production has and another of the same rule leaves out.
pub struct OptionalPart {
    pub part: Term,
    pub is_there: bool,
    /// The step at which it stands, or would.
    pub at: usize,
}

/// What is known of one production.
pub struct Entry {
    /// The construct that it writes: its rule or, if the rule writes several, which of them.
    pub construct: Term,
    /// By step. A list is called after its item, and any other second part of one name has a number.
    pub slots: Vec<Term>,
    pub optional: Vec<OptionalPart>,
    /// Whether it adds an item to a list.
    pub is_list: bool,
    /// For a binary operation, all the operators of its precedence.
    pub level: Option<Term>,
}

pub struct Writer<'a> {
    reference: &'a Reference<'a>,
    operators: &'a BTreeSet<usize>,
    /// By nonterminal: its productions, and those of them that have no optional part left to drop.
    alternatives: Vec<Vec<&'a Production>>,
    bare: Vec<Vec<&'a Production>>,
}

impl<'a> Writer<'a> {
    pub fn new(reference: &'a Reference<'a>, operators: &'a BTreeSet<usize>) -> Self {
        let mut alternatives = vec![Vec::new(); reference.bnf.nonterminals.len()];
        reference.bnf.productions.iter().for_each(|production| alternatives[production.left].push(production));
        let bare_of = |all: &Vec<&'a Production>| {
            all.iter().copied().filter(|own| !all.iter().any(|other| is_abridged(other, own))).collect()
        };
        Self { reference, operators, bare: alternatives.iter().map(bare_of).collect(), alternatives }
    }

    fn term(&self, key: String, id: &str) -> Term {
        Term { key, name: Text::new(|locale| self.reference.language.name_of(id, locale)) }
    }

    pub fn rule(&self, nonterminal: usize) -> Term {
        let rule = &self.reference.bnf.nonterminals[nonterminal].rule;
        let rule = if rule.is_empty() { &self.reference.language.rules.start } else { rule };
        self.term(rule.clone(), rule)
    }

    pub fn symbol(&self, symbol: Symbol) -> Term {
        match symbol {
            Symbol::Terminal(token) => {
                let kind = &self.reference.lexicon.tokens[token].kind;
                self.term(if self.is_literal(symbol) { format!("`{kind}`") } else { kind.clone() }, kind)
            }
            Symbol::Nonterminal(nonterminal) => self.rule(nonterminal),
        }
    }

    fn is_literal(&self, symbol: Symbol) -> bool {
        let rules = &self.reference.language.rules;
        matches!(symbol, Symbol::Terminal(token) if rules.is_literal(&self.reference.lexicon.tokens[token].kind))
    }

    /// The last step of what a repetition repeats, if a step is a repetition.
    fn item_of(&self, step: &Step) -> Option<&'a Step> {
        let Symbol::Nonterminal(list) = step.symbol else { return None };
        self.alternatives[list].first().filter(|_| self.reference.bnf.nonterminals[list].is_repetition)?.steps.last()
    }

    /// A step, by its field if it has one and is not a keyword or a sign.
    fn step(&self, owner: usize, step: &Step) -> Term {
        match (&step.field, self.item_of(step)) {
            (Some(field), _) if !self.is_literal(step.symbol) => {
                self.term(field.clone(), &slot_of(&self.reference.bnf.nonterminals[owner].rule, Some(field)))
            }
            (_, Some(item)) => self.step(owner, item),
            _ => self.symbol(step.symbol),
        }
    }

    fn parts(&self, production: &Production) -> Vec<Term> {
        let terms: Vec<Term> = production.steps.iter().map(|step| self.step(production.left, step)).collect();
        let numbered = |(index, term): (usize, &Term)| {
            let earlier = terms[..index].iter().zip(&production.steps);
            match earlier.filter(|(it, step)| it.key == term.key && self.item_of(step).is_none()).count() {
                0 => term.clone(),
                count => Term { key: format!("{} {}", term.key, count + 1), name: term.name.clone() },
            }
        };
        terms.iter().enumerate().map(numbered).collect()
    }

    pub fn entry(&self, production: &Production) -> Entry {
        let parts = self.parts(production);
        let slot = |(step, part): (&Step, &Term)| match self.item_of(step) {
            Some(_) => self.step(production.left, step),
            None => part.clone(),
        };
        Entry {
            construct: self.construct(production),
            slots: production.steps.iter().zip(&parts).map(slot).collect(),
            optional: self.optional_parts(production),
            is_list: self.is_list(production),
            level: self.level(production),
        }
    }

    /// Productions write one construct if they have the same keywords and signs once their optional parts are dropped.
    fn construct(&self, production: &Production) -> Term {
        let (rule, bare) = (self.rule(production.left), &self.bare[production.left]);
        let literals = |it: &Production| -> Vec<Symbol> {
            it.steps.iter().map(|step| step.symbol).filter(|&symbol| self.is_literal(symbol)).collect()
        };
        let own = bare.iter().copied().find(|it| is_abridged(it, production)).unwrap_or(production);
        let signs: Vec<String> = literals(own).into_iter().map(|symbol| self.symbol(symbol).key).collect();
        let is_one_construct = bare.iter().all(|other| literals(other) == literals(own));
        if is_one_construct || signs.is_empty() || self.is_list(production) {
            return rule;
        }
        let outline = own.steps.iter().map(|step| match self.is_literal(step.symbol) {
            true => self.symbol(step.symbol).key,
            false => "_".into(),
        });
        let signs = signs.join(" ");
        Term {
            key: format!("{}({})", rule.key, outline.collect::<Vec<_>>().join(" ")),
            name: Text::new(|it| tr!(it, "{} con {signs}", "{} with {signs}", rule.name(it))),
        }
    }

    fn optional_parts(&self, production: &Production) -> Vec<OptionalPart> {
        let mut optional: Vec<OptionalPart> = Vec::new();
        for &other in &self.alternatives[production.left] {
            let is_there = other.steps.len() < production.steps.len();
            let (shorter, longer) = if is_there { (other, production) } else { (production, other) };
            let is_other_construct = shorter.steps.len() == 1 && self.width(shorter.left) >= FAMILY;
            let Some(at) = insertion(shorter, longer).filter(|_| !is_other_construct && !self.is_list(longer)) else {
                continue;
            };
            let mut part = self.parts(longer).swap_remove(at);
            if self.item_of(&longer.steps[at]).is_some() && part.key != self.step(longer.left, &longer.steps[at]).key {
                part.name = Text::new(|it| tr!(it, "más elementos ({})", "further items ({})", part.name(it)));
            }
            if !optional.iter().any(|known| (&known.part.key, known.is_there) == (&part.key, is_there)) {
                optional.push(OptionalPart { part, is_there, at });
            }
        }
        optional
    }

    /// It has its own nonterminal at one end, and no keyword or sign but a separator.
    fn is_list(&self, production: &Production) -> bool {
        let [first, .., last] = &production.steps[..] else { return false };
        let own = Symbol::Nonterminal(production.left);
        let is_separator = |token: usize| SEPARATORS.contains(&self.reference.lexicon.tokens[token].kind.as_str());
        let has_keyword = |step: &Step| {
            self.is_literal(step.symbol) && !matches!(step.symbol, Symbol::Terminal(token) if is_separator(token))
        };
        let is_repetition = self.reference.bnf.nonterminals[production.left].is_repetition;
        (first.symbol == own) != (last.symbol == own) && (is_repetition || !production.steps.iter().any(has_keyword))
    }

    fn level(&self, production: &Production) -> Option<Term> {
        let sign_and_level = |it: &Production| {
            let [_, sign, right] = &it.steps[..] else { return None };
            let is_operator = matches!(sign.symbol, Symbol::Terminal(token) if self.operators.contains(&token));
            // Where no precedence is declared, each level has a rule of its own.
            let level = right.precedence.level;
            (is_operator && !self.is_literal(right.symbol))
                .then_some((sign.symbol, (level, (level == 0).then_some(it.left))))
        };
        let (_, own) = sign_and_level(production)?;
        let peers = self.reference.bnf.productions.iter().filter_map(sign_and_level).filter(|(_, level)| *level == own);
        let signs: BTreeSet<String> = peers.map(|(sign, _)| self.symbol(sign).key).collect();
        let signs = Vec::from_iter(signs);
        Some(Term { key: signs.join(" "), name: Text::new(|locale| locale.either(&signs)) })
    }

    /// In how many ways a nonterminal can start, other than with itself or with an optional part.
    fn width(&self, nonterminal: usize) -> usize {
        let firsts = self.bare[nonterminal].iter().filter_map(|it| Some(it.steps.first()?.symbol));
        firsts.filter(|&first| first != Symbol::Nonterminal(nonterminal)).collect::<BTreeSet<_>>().len()
    }

    /// The widest choice that a nonterminal is, renames or is a list of.
    pub fn family(&self, nonterminal: usize) -> Option<usize> {
        let mut reached = vec![nonterminal];
        let mut next = 0;
        while let Some(&current) = reached.get(next) {
            let passing = self.alternatives[current].iter().filter(|it| it.steps.len() == 1 || self.is_list(it));
            for step in passing.flat_map(|it| &it.steps) {
                if let Symbol::Nonterminal(inner) = step.symbol
                    && !reached.contains(&inner)
                {
                    reached.push(inner);
                }
            }
            next += 1;
        }
        reached.into_iter().filter(|&it| self.width(it) >= FAMILY).max_by_key(|&it| (self.width(it), it))
    }
}

/// Whether a production is another with some parts dropped. One symbol alone, or an operand dropped from the start,
/// makes another construct: `a` is no shorter `f(a)`, and `- a` no shorter `a - a`.
fn is_abridged(shorter: &Production, longer: &Production) -> bool {
    let mut rest = longer.steps.iter();
    (2..longer.steps.len()).contains(&shorter.steps.len())
        && !drops_an_operand(shorter, longer)
        && shorter.steps.iter().all(|step| rest.any(|it| it.symbol == step.symbol))
}

fn drops_an_operand(shorter: &Production, longer: &Production) -> bool {
    let is_recursive =
        |it: &Production| it.steps.first().is_some_and(|step| step.symbol == Symbol::Nonterminal(it.left));
    is_recursive(longer) && !is_recursive(shorter)
}

/// Where one run of symbols must be put into a production to make another, if that is how they differ.
fn insertion(shorter: &Production, longer: &Production) -> Option<usize> {
    let added = longer.steps.len().checked_sub(shorter.steps.len()).filter(|&added| added > 0)?;
    let is_same = |(a, b): &(&Step, &Step)| a.symbol == b.symbol;
    let at = shorter.steps.iter().zip(&longer.steps).take_while(is_same).count();
    let ends_alike = shorter.steps[at..].iter().zip(&longer.steps[at + added..]).all(|pair| is_same(&pair));
    (ends_alike && !drops_an_operand(shorter, longer)).then_some(at)
}
