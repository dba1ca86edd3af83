//! Random rewrites of the correct compiler that keep its language. None of them may lose a mark.

use fastrand::Rng;
use regex::Regex;

use crate::Edit;
use crate::grammar::{Grammar, Production, is_action};

/// None if the rewrite drawn does not apply where it fell.
pub fn draw(correct: &Grammar, random: &mut Rng) -> Option<Edit> {
    let mut grammar = correct.clone();
    let (rule, index) = grammar.any_production(random);
    let kind = ["inline", "factor", "rename", "reorder", "left-recursion"][random.usize(..5)];
    match kind {
        "inline" => inline(&mut grammar, rule, index, random)?,
        "factor" => factor(&mut grammar, rule, index, random)?,
        "rename" => return Some(rename(&grammar.any_symbol(random))),
        "reorder" => reorder(&mut grammar, random),
        // Few rules are lists, so the first one from here on is taken.
        _ => (rule..grammar.rules.len()).find_map(|rule| to_left_recursion(&mut grammar, rule))?,
    }
    Some(Edit { parser: grammar.text(), ..Edit::unchanged(kind, format!("near {}", correct.rules[rule].left)) })
}

/// Writes out one use of a nonterminal as each of its productions.
fn inline(grammar: &mut Grammar, rule: usize, index: usize, random: &mut Rng) -> Option<()> {
    let outer = grammar.rules[rule].productions[index].clone();
    let at = random.choice(outer.symbol_indexes())?;
    let inner = grammar.rules.iter().find(|it| it.left == outer.parts[at])?.productions.clone();
    let written_out = inner.iter().map(|inner| Production {
        parts: [&outer.parts[..at], &inner.without_actions().parts, &outer.parts[at + 1..]].concat(),
    });
    grammar.rules[rule].productions.splice(index..=index, written_out);
    Some(())
}

/// Gives some symbols in a row a nonterminal of their own.
fn factor(grammar: &mut Grammar, rule: usize, index: usize, random: &mut Rng) -> Option<()> {
    const NAME: &str = "auxiliar";
    let production = &mut grammar.rules[rule].productions[index];
    let (one, other) = (random.choice(production.symbol_indexes())?, random.choice(production.symbol_indexes())?);
    let parts = production.parts.splice(one.min(other)..=one.max(other), [NAME.to_owned()]).collect();
    grammar.add_rule(rule, NAME, vec![Production { parts }]);
    Some(())
}

fn rename(symbol: &str) -> Edit {
    let mut edit = Edit::unchanged("rename", symbol.to_owned());
    let name = Regex::new(&format!(r"\b{symbol}\b")).unwrap();
    edit.parser = name.replace_all(&edit.parser, "Q17").into_owned();
    edit.scanner = edit.scanner.replace(&format!("sym.{symbol})"), "sym.Q17)");
    edit
}

fn reorder(grammar: &mut Grammar, random: &mut Rng) {
    random.shuffle(&mut grammar.rules);
    grammar.rules.iter_mut().for_each(|rule| random.shuffle(&mut rule.productions));
}

/// Turns `list ::= item SEPARATOR list | item`, or `list ::= item list | ε`, into its left-recursive twin.
fn to_left_recursion(grammar: &mut Grammar, rule: usize) -> Option<()> {
    let rule = &mut grammar.rules[rule];
    let [recursive, base] = &mut rule.productions[..] else { return None };
    let (last, before) = recursive.parts.split_last()?;
    if *last != rule.left || before.iter().any(|part| is_action(part)) {
        return None;
    }
    let separator = before.strip_prefix(&base.parts[..])?;
    recursive.parts = [std::slice::from_ref(last), separator, &base.parts].concat();
    Some(())
}
