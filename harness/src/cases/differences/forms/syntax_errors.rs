//! The forms of a syntax error: what is missing before the token at fault, or else where that token has strayed to.
//!
//! Each form stands for a more lenient grammar, and a program shows it if that grammar would take the token at fault.

use std::ops::RangeInclusive;

use super::entries::Term;
use super::form::{Found, Sort};
use super::glossary::Grammar;
use crate::base::locale::tr;
use crate::cases::differences::automaton::{Item, Stack, top};
use crate::cases::differences::reference::Reference;
use crate::cases::differences::spots::reduced_stacks;
use crate::language::rules::lists::SEPARATORS;
use crate::specs::cup::Symbol;
use crate::specs::inspection::Action;

pub struct SyntaxError<'a> {
    pub grammar: Grammar<'a>,
    /// The reference's stack at the error.
    pub stack: Stack,
    pub token: usize,
    /// The tokens after it, to the end of the file, if they are known.
    pub rest: Option<Vec<usize>>,
    pub span: RangeInclusive<usize>,
}

/// A symbol that would let the token at fault be taken, and the stack once it is put in.
struct Omission {
    symbol: Symbol,
    stack: Stack,
}

impl<'a> SyntaxError<'a> {
    /// The likeliest first: a chain of operators, an omission that is all that is wrong with the
    /// program, a stray token.
    pub fn add_forms(&self, found: &mut Found) {
        let stacks = reduced_stacks(&self.grammar.reference.automaton, &self.stack);
        let (mending, others): (Vec<_>, Vec<_>) = self.omissions(&stacks).into_iter().partition(|it| self.mends(it));
        self.add_chain(&stacks, found);
        mending.iter().for_each(|omission| self.add_omission(omission, found));
        self.add_strays(&stacks, found);
        others.iter().for_each(|omission| self.add_omission(omission, found));
    }

    /// The key of the likeliest form.
    pub fn key(&self) -> Option<String> {
        let mut found = Found::new(false);
        self.add_forms(&mut found);
        found.forms.into_iter().next().map(|form| form.key)
    }

    /// The items of a stack's newest state, each with the symbol that it waits for.
    fn waiting(&self, stack: &[usize]) -> impl Iterator<Item = (Item, Symbol)> + use<'a> {
        let grammar = self.grammar;
        let items = grammar.reference.automaton.kernels[top(stack)].iter();
        items.filter_map(move |&item| Some((item, grammar.production(item.production).steps.get(item.dot)?.symbol)))
    }

    /// An operator straight after an operation of its precedence, as in `a < b < c` where `<` does not associate.
    fn add_chain(&self, stacks: &[Stack], found: &mut Found) {
        let (grammar, token) = (self.grammar, &self.grammar.glossary.tokens[self.token]);
        let finished = stacks.iter().flat_map(|stack| &grammar.reference.automaton.reductions[top(stack)]);
        let mut levels = finished.filter_map(|&production| grammar.entry(production).level.as_ref());
        if let Some(level) = levels.find(|level| level.key.split(' ').any(|sign| sign == token.key)) {
            found.add_chain(Sort::Error, self.span.clone(), level);
        }
    }

    /// Those of the outer constructs first: `f(a b)` lacks a comma sooner than anything within `a`.
    fn omissions(&self, stacks: &[Stack]) -> Vec<Omission> {
        let (reference, glossary) = (self.grammar.reference, self.grammar.glossary);
        let separators = SEPARATORS.iter().filter_map(|sign| reference.lexicon.number_of(sign)).map(Symbol::Terminal);
        let mut omissions: Vec<Omission> = Vec::new();
        for stack in stacks.iter().rev() {
            for symbol in self.waiting(stack).map(|(_, symbol)| symbol).chain(separators.clone()) {
                // `a b` does not lack an operator, nor `+ a` an operand: either would explain almost any error.
                let is_arithmetic = match symbol {
                    Symbol::Terminal(token) => glossary.operators.contains(&token),
                    _ => glossary.family_of(symbol).is_some() && glossary.operators.contains(&self.token),
                };
                let is_wanted = !is_arithmetic && omissions.iter().all(|known| known.symbol != symbol);
                let pushed =
                    self.push(stack, symbol).filter(|it| reference.automaton.after(it, &[self.token]).is_some());
                omissions.extend(pushed.filter(|_| is_wanted).map(|stack| Omission { symbol, stack }));
            }
        }
        omissions
    }

    fn push(&self, stack: &[usize], symbol: Symbol) -> Option<Stack> {
        let automaton = &self.grammar.reference.automaton;
        let state = match symbol {
            Symbol::Nonterminal(nonterminal) => automaton.goto(top(stack), nonterminal)?,
            Symbol::Terminal(token) => match automaton.action(stack, token) {
                Action::Shift(state) => state,
                _ => return None,
            },
        };
        Some([stack, &[state]].concat())
    }

    fn mends(&self, omission: &Omission) -> bool {
        let tokens = [&[self.token], self.rest.as_deref().unwrap_or_default()].concat();
        self.grammar.reference.automaton.after(&omission.stack, &tokens).is_some()
    }

    /// The item of a stack's newest state that has got the furthest. The others have only begun, within it.
    fn furthest(&self, stack: &[usize]) -> Option<Item> {
        let items = self.grammar.reference.automaton.kernels[top(stack)].iter().copied();
        items.min_by_key(|item| (std::cmp::Reverse(item.dot), item.production))
    }

    /// The construct that an item is in. Several rules may share a repetition, so the stack says whose it is.
    fn owner(&self, stack: &[usize], item: Item) -> &'a Term {
        let list = self.grammar.production(item.production).left;
        let is_repetition = self.grammar.reference.bnf.nonterminals[list].is_repetition;
        let mut before = self.waiting(&stack[..stack.len() - item.dot]);
        let outer = before.find(|&(_, symbol)| is_repetition && symbol == Symbol::Nonterminal(list));
        &self.grammar.entry(outer.map_or(item, |(outer, _)| outer).production).construct
    }

    fn add_omission(&self, omission: &Omission, found: &mut Found) {
        let Some(item) = self.furthest(&omission.stack) else { return };
        let (owner, part) =
            (self.owner(&omission.stack, item), &self.grammar.entry(item.production).slots[item.dot - 1]);
        let key = format!("{} lacks {}", owner.key, part.key);
        let name = |it| tr!(it, "falta {1} en {0}", "{0} that lacks {1}", owner.name(it), part.name(it));
        if self.ends_a_list(omission, item) {
            found.add(Sort::Error, self.span.clone(), format!("{key}, last in a list"), |it| {
                tr!(it, "{}, al final de una lista", "{}, at the end of a list", name(it))
            });
        }
        if self.starts_a_list(omission) {
            found.add(Sort::Error, self.span.clone(), format!("{key}, first in a list"), |it| {
                tr!(it, "{}, al principio de una lista", "{}, at the start of a list", name(it))
            });
        }
        found.add(Sort::Error, self.span.clone(), key, name);
    }

    /// Whether what is missing would end a list's last item. To leave out only the last `;` is a reading of its own.
    fn ends_a_list(&self, omission: &Omission, item: Item) -> bool {
        let stacks = reduced_stacks(&self.grammar.reference.automaton, &omission.stack);
        let is_other_list = |list: Item| {
            self.grammar.entry(list.production).is_list
                && omission.symbol != Symbol::Nonterminal(self.grammar.production(list.production).left)
        };
        let lists = stacks.iter().flat_map(|stack| self.waiting(stack)).filter(|&(list, _)| is_other_list(list));
        let goes_on: Vec<bool> = lists.map(|(_, next)| self.grammar.glossary.can_start(next, self.token)).collect();
        let is_last_step = item.dot == self.grammar.production(item.production).steps.len();
        is_last_step && !goes_on.is_empty() && !goes_on.contains(&true)
    }

    /// Whether what is missing is a list's first item, so that the list starts with its separator.
    fn starts_a_list(&self, omission: &Omission) -> bool {
        let (grammar, separator) = (self.grammar, Symbol::Terminal(self.token));
        let Reference { automaton, bnf, lexicon, .. } = grammar.reference;
        let follows_another = automaton.kernels[top(&self.stack)].iter().any(|item| {
            grammar.production(item.production).steps[..item.dot].last().is_some_and(|step| step.symbol == separator)
        });
        let separates = |(item, next): (Item, Symbol)| {
            let is_repetition = matches!(next, Symbol::Nonterminal(it) if bnf.nonterminals[it].is_repetition);
            (is_repetition || grammar.entry(item.production).is_list) && grammar.glossary.can_start(next, self.token)
        };
        SEPARATORS.contains(&lexicon.tokens[self.token].kind.as_str())
            && !follows_another
            && reduced_stacks(automaton, &omission.stack).iter().flat_map(|stack| self.waiting(stack)).any(separates)
    }

    fn add_strays(&self, stacks: &[Stack], found: &mut Found) {
        let glossary = self.grammar.glossary;
        let token = &glossary.tokens[self.token];
        let mut awaited = stacks.iter().flat_map(|stack| self.waiting(stack));
        if let Some(family) = awaited.find_map(|(_, symbol)| glossary.family_of(symbol)).map(|it| &glossary.rules[it]) {
            found.add(Sort::Error, self.span.clone(), format!("{} starts {}", token.key, family.key), |it| {
                tr!(it, "{} donde puede empezar {}", "{} where {} may start", token.name(it), family.name(it))
            });
        }
        let finished = self.finished_construct();
        // In `v[1][2]` the point is the second index, wherever it stands.
        let is_repeated = |&production: &usize| {
            self.grammar.production(production).steps.iter().any(|step| step.symbol == Symbol::Terminal(self.token))
        };
        finished.filter(is_repeated).into_iter().for_each(|production| self.add_stray_after(production, found));
        self.add_stray_within(&stacks[stacks.len() - 1], found);
        finished
            .filter(|it| !is_repeated(it))
            .into_iter()
            .for_each(|production| self.add_stray_after(production, found));
    }

    /// The production of more than one symbol that the token before the error ends, if there is one.
    fn finished_construct(&self) -> Option<usize> {
        let mut reductions = self.grammar.reference.automaton.reductions[top(&self.stack)].iter().copied();
        reductions.find(|&it| self.grammar.production(it).steps.len() > 1 && !self.grammar.entry(it).is_list)
    }

    fn add_stray_after(&self, production: usize, found: &mut Found) {
        let (token, construct) = (&self.grammar.glossary.tokens[self.token], &self.grammar.entry(production).construct);
        found.add(Sort::Error, self.span.clone(), format!("{} after {}", token.key, construct.key), |it| {
            tr!(it, "{} tras {}", "{} after {}", token.name(it), construct.name(it))
        });
    }

    /// `stack` is what is left once everything that can end at the error has ended.
    fn add_stray_within(&self, stack: &[usize], found: &mut Found) {
        let token = &self.grammar.glossary.tokens[self.token];
        let Some(item) = self.furthest(stack) else {
            return found.add(Sort::Error, self.span.clone(), format!("{} starts the file", token.key), |it| {
                tr!(it, "{} al principio del fichero", "{} at the start of the file", token.name(it))
            });
        };
        let (owner, part) = (self.owner(stack, item), &self.grammar.entry(item.production).slots[item.dot - 1]);
        found.add(Sort::Error, self.span.clone(), format!("{} after {} of {}", token.key, part.key, owner.key), |it| {
            tr!(it, "{} tras {}, en {}", "{} after {}, in {}", token.name(it), part.name(it), owner.name(it))
        });
    }
}
