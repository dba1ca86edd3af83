//! Programs that an edit to the productions lets in. If the reference refuses one, the edit is too generous.
//!
//! Comparing the grammars again can miss this, when what the edit lets in looks like a difference that
//! was there before.

use std::collections::{HashMap, HashSet};

use super::simulation::{Parser, Tokeniser};
use crate::specs::cup::automaton::Automaton;
use crate::specs::cup::{Grammar, Symbol};
use crate::specs::flex::Scanner;

/// The most programs that are made, and the most tokens in one.
const MAX_PROGRAMS: usize = 60;
const MAX_TOKENS: usize = 200;

/// The symbols before and after a nonterminal in the shortest program that has it.
type Context = (Vec<Symbol>, Vec<Symbol>);

/// Programs through each new production, which the old grammar refuses.
///
/// Each writes out one of the production's symbols by one of the old productions in `trusted`. The others may be faults
/// themselves, and what they let in is no fault of the edit.
pub fn let_in(old: &Grammar, new: &Grammar, scanner: &Scanner, trusted: &HashSet<usize>) -> Vec<String> {
    let (Some(automaton), Some(mut old_parser)) = (Automaton::new(new), Parser::new(old)) else { return Vec::new() };
    let known: HashSet<String> = old.written().map(|(index, _)| old.show(index)).collect();
    let contexts = contexts(&automaton);
    let mut forms = Vec::new();
    for (index, production) in new.written().filter(|(index, _)| !known.contains(&new.show(*index))) {
        let Some((before, after)) = contexts.get(&production.left) else { continue };
        forms.extend(
            variations(&symbols(new, index), old, trusted).into_iter().map(|it| [&before[..], &it, after].concat()),
        );
    }
    let mut lexemes = HashMap::new();
    let mut spell = |symbol: Symbol| match symbol {
        Symbol::Terminal(terminal) => lexemes.entry(terminal).or_insert_with(|| scanner.lexeme(terminal, new)).clone(),
        Symbol::Nonterminal(_) => None,
    };
    let inputs = forms.iter().take(MAX_PROGRAMS).map(|form| automaton.first.shortest_input(new, form, MAX_TOKENS));
    let words = inputs.filter_map(|input| input.into_iter().map(&mut spell).collect::<Option<Vec<String>>>());
    let tokeniser = Tokeniser::new(scanner, old);
    words
        .map(|words| words.join(" "))
        .filter(|text| old_parser.run(&tokeniser.tokens(text)).refused.is_some())
        .collect()
}

/// Declared symbols have the same numbers in both grammars, since no edit touches a declaration.
fn symbols(grammar: &Grammar, production: usize) -> Vec<Symbol> {
    grammar.written_parts(production).map(|part| part.symbol).collect()
}

fn variations(right: &[Symbol], old: &Grammar, trusted: &HashSet<usize>) -> Vec<Vec<Symbol>> {
    let mut variations = vec![right.to_vec()];
    for (at, &symbol) in right.iter().enumerate() {
        let own = old.written().filter(|(index, it)| Symbol::Nonterminal(it.left) == symbol && trusted.contains(index));
        variations.extend(own.map(|(index, _)| [&right[..at], &symbols(old, index), &right[at + 1..]].concat()));
    }
    variations
}

/// Dijkstra's algorithm from the start symbol.
fn contexts(automaton: &Automaton) -> HashMap<usize, Context> {
    let grammar = automaton.grammar;
    let length =
        |(before, after): &Context| before.iter().chain(after).map(|&it| automaton.first.length(it)).sum::<usize>();
    let mut settled = HashMap::new();
    let mut pending: Vec<(usize, Context)> = vec![(grammar.start, Context::default())];
    while let Some(nearest) = (0..pending.len()).min_by_key(|&at| length(&pending[at].1)) {
        let (nonterminal, (before, after)) = pending.swap_remove(nearest);
        for right in automaton.alternatives[nonterminal].iter().map(|&production| symbols(grammar, production)) {
            for (at, &symbol) in right.iter().enumerate() {
                if let Symbol::Nonterminal(inner) = symbol {
                    pending
                        .push((inner, ([&before[..], &right[..at]].concat(), [&right[at + 1..], &after[..]].concat())));
                }
            }
        }
        settled.insert(nonterminal, (before, after));
        pending.retain(|(nonterminal, _)| !settled.contains_key(nonterminal));
    }
    settled
}
