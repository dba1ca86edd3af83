//! A grammar's precedence and productions without their Java, laid out for the written report.

use super::{Grammar, Symbol};
use crate::base::text;

/// Left sides are padded to the longest one, but to no more than this.
const MAX_PADDING: usize = 32;

/// The precedence declarations, then each nonterminal's productions together, in the order of the file.
pub fn listing(grammar: &Grammar) -> String {
    let name = |symbol: Symbol| grammar.name(symbol);
    let mut blocks = Vec::new();
    let declarations = grammar.precedence.iter().map(|level| {
        let terminals: Vec<&str> = level.terminals.iter().map(|&(it, _)| name(Symbol::Terminal(it))).collect();
        format!("precedence {} {};\n", level.associativity.keyword(), terminals.join(", "))
    });
    blocks.push(
        declarations.collect::<String>() + &format!("start with {};\n", name(Symbol::Nonterminal(grammar.start))),
    );

    let mut order = Vec::new();
    let mut alternatives = vec![Vec::new(); grammar.nonterminals.len()];
    for (index, production) in grammar.written() {
        if alternatives[production.left].is_empty() {
            order.push(production.left);
        }
        alternatives[production.left].push(right_side(grammar, index));
    }
    let left_side = |left: usize| name(Symbol::Nonterminal(left));
    let width = order.iter().map(|&left| left_side(left).chars().count()).max().unwrap_or(0).min(MAX_PADDING);
    for left in order {
        let between = format!("\n{:width$}   | ", "");
        blocks.push(format!("{:width$} ::= {} ;\n", left_side(left), alternatives[left].join(&between)));
    }
    text::visible(&blocks.join("\n")).into_owned()
}

fn right_side(grammar: &Grammar, production: usize) -> String {
    let symbols: Vec<&str> = grammar.written_parts(production).map(|part| grammar.name(part.symbol)).collect();
    let precedence = grammar.productions[production].precedence.as_ref();
    let precedence = precedence.map(|&(terminal, _)| format!(" %prec {}", grammar.name(Symbol::Terminal(terminal))));
    format!(
        "{}{}",
        if symbols.is_empty() { "/* ε */".into() } else { symbols.join(" ") },
        precedence.unwrap_or_default()
    )
}
