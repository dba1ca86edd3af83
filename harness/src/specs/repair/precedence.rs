//! Edits to precedence declarations.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::simulation::{Run, Token};
use super::{Edit, Replacements};
use crate::base::locale::both;
use crate::specs::cup::{Associativity, Grammar, Symbol};

/// Edits for a program that was refused at a `nonassoc` operator.
pub fn associating(grammar: &Grammar, run: &Run) -> Vec<Edit> {
    let level =
        run.refused.as_ref().and_then(|token| grammar.level(token.terminal)).map(|level| &grammar.precedence[level]);
    let Some(level) = level.filter(|it| it.associativity == Associativity::None) else { return Vec::new() };
    let edit = |associativity: Associativity| {
        let keyword = associativity.keyword();
        let new = grammar.file.text()[level.span.clone()].replacen("nonassoc", keyword, 1);
        Edit::of_parser(
            both!("cambia `nonassoc` por `{keyword}`", "change `nonassoc` to `{keyword}`"),
            vec![(level.span.clone(), new)],
        )
    };
    [Associativity::Left, Associativity::Right].map(edit).into()
}

/// The operators whose grouping precedence decides.
struct Operators {
    /// As in `e ::= e OP e`.
    binary: BTreeSet<usize>,
    /// As in `e ::= OP e`, by the terminal that gives the production its precedence.
    prefix: BTreeSet<usize>,
}

impl Operators {
    fn of(grammar: &Grammar) -> Self {
        let mut operators = Self { binary: BTreeSet::new(), prefix: BTreeSet::new() };
        for (index, production) in grammar.written() {
            let own = Symbol::Nonterminal(production.left);
            match grammar.written_parts(index).map(|part| part.symbol).collect::<Vec<_>>()[..] {
                [first, Symbol::Terminal(operator), last] if first == own && last == own => {
                    operators.binary.insert(operator);
                }
                [Symbol::Terminal(_), last] if last == own => {
                    operators.prefix.extend(grammar.precedence_terminal(index))
                }
                _ => {}
            }
        }
        operators.prefix = &operators.prefix - &operators.binary;
        operators
    }
}

/// Whether the declarations make the earlier operator take its operand before the later one does.
fn reduces(grammar: &Grammar, earlier: usize, later: usize) -> bool {
    match (grammar.level(earlier), grammar.level(later)) {
        (Some(one), Some(other)) if one == other => grammar.precedence[one].associativity != Associativity::Right,
        (one, other) => one > other,
    }
}

/// Declarations that turn round the two operators of each wrongly grouped expression, and keep every other pair.
pub fn regrouping(grammar: &Grammar, wrong: &[Vec<Token>]) -> Option<Edit> {
    let Operators { binary, prefix } = Operators::of(grammar);
    let all = &binary | &prefix;
    let operators_in =
        |tokens: &Vec<Token>| tokens.iter().map(|it| it.terminal).filter(|it| all.contains(it)).collect();
    let wrong: HashSet<Vec<usize>> = wrong.iter().map(operators_in).collect();
    let should_reduce = |earlier, later| reduces(grammar, earlier, later) != wrong.contains(&vec![earlier, later]);
    // An operator's level is twice the number of looser ones, and a binary one's is one more.
    let mut levels: BTreeMap<usize, (Associativity, Vec<usize>)> = BTreeMap::new();
    for &operator in binary.iter().chain(&prefix) {
        let is_binary = binary.contains(&operator);
        let is_looser =
            |&&other: &&usize| should_reduce(operator, other) && !(is_binary && should_reduce(other, operator));
        let level = 2 * binary.iter().filter(is_looser).count() + usize::from(is_binary);
        let associativity =
            if is_binary && should_reduce(operator, operator) { Associativity::Left } else { Associativity::Right };
        levels.entry(level).or_insert((associativity, Vec::new())).1.push(operator);
    }
    let declarations: Vec<String> =
        levels.values().map(|(associativity, terminals)| declaration(grammar, *associativity, terminals)).collect();
    let description =
        both!("declara los operadores de menor a mayor precedencia", "declare the operators from loosest to tightest");
    Some(Edit::of_parser(description, redeclaring(grammar, &all, &declarations)?))
}

fn declaration(grammar: &Grammar, associativity: Associativity, terminals: &[usize]) -> String {
    let names: Vec<&str> = terminals.iter().map(|&it| grammar.name(Symbol::Terminal(it))).collect();
    format!("precedence {} {};", associativity.keyword(), names.join(", "))
}

/// Puts new declarations where the operators' first one is, and takes the operators out of the old ones.
fn redeclaring(grammar: &Grammar, operators: &BTreeSet<usize>, declarations: &[String]) -> Option<Replacements> {
    let mut replacements = Replacements::new();
    for old in
        grammar.precedence.iter().filter(|it| it.terminals.iter().any(|(terminal, _)| operators.contains(terminal)))
    {
        let others: Vec<usize> = old.terminals.iter().map(|(it, _)| *it).filter(|it| !operators.contains(it)).collect();
        let mut lines = Vec::from_iter((!others.is_empty()).then(|| declaration(grammar, old.associativity, &others)));
        if replacements.is_empty() {
            lines.extend_from_slice(declarations);
        }
        let span = if lines.is_empty() { grammar.file.with_its_lines(old.span.clone()) } else { old.span.clone() };
        let indent = grammar.file.indent_before(old.span.start).unwrap_or_default();
        replacements.push((span, lines.join(&format!("\n{indent}"))));
    }
    (!replacements.is_empty()).then_some(replacements)
}
