//! Random single edits of `parser.cup`.

use fastrand::Rng;

use crate::grammar::{Grammar, Production};
use crate::{CORRECT_PARSER, Edit};

/// None if the edit drawn does not apply where it fell.
pub fn draw(correct: &Grammar, random: &mut Rng) -> Option<Edit> {
    let mut grammar = correct.clone();
    let (rule, mut index) = grammar.any_production(random);
    let old = correct.rules[rule].productions[index].clone();
    let productions = &mut grammar.rules[rule].productions;
    let kind = match random.usize(..11) {
        0 => return change_precedence(random),
        1..=2 => return drop_production(grammar, rule, index),
        3..=4 => {
            let (_, copy) = change_symbol(correct, old.without_actions(), random)?;
            index += 1;
            productions.insert(index, copy);
            "add-production"
        }
        _ => {
            let (kind, changed) = change_symbol(correct, old.clone(), random)?;
            productions[index] = changed;
            kind
        }
    };
    let [old, new] = [&old, &grammar.rules[rule].productions[index]].map(|it| it.without_actions().text());
    let description = format!("{} ::= {new} (from {old})", grammar.rules[rule].left);
    Some(Edit {
        parser: grammar.text(),
        lines: vec![grammar.line_of(rule, index)],
        ..Edit::unchanged(kind, description)
    })
}

fn change_symbol(
    grammar: &Grammar,
    mut production: Production,
    random: &mut Rng,
) -> Option<(&'static str, Production)> {
    let at = random.choice(production.symbol_indexes());
    let kind = match random.usize(..3) {
        0 => {
            production.parts.remove(at?);
            "drop-symbol"
        }
        1 => {
            production.parts[at?] = grammar.any_symbol(random);
            "replace-symbol"
        }
        _ => {
            production.parts.insert(at.map_or(0, |at| at + random.usize(..2)), grammar.any_symbol(random));
            "insert-symbol"
        }
    };
    Some((kind, production))
}

/// The production's own line is gone, so any line of its rule counts as finding it.
fn drop_production(mut grammar: Grammar, rule: usize, index: usize) -> Option<Edit> {
    let dropped = grammar.rules[rule].productions.remove(index);
    let lines: Vec<usize> = (0..grammar.rules[rule].productions.len()).map(|at| grammar.line_of(rule, at)).collect();
    let description = format!("no {} ::= {}", grammar.rules[rule].left, dropped.without_actions().text());
    (!lines.is_empty()).then(|| Edit {
        parser: grammar.text(),
        lines,
        ..Edit::unchanged("drop-production", description)
    })
}

/// Changes one declaration's associativity, swaps two declarations, or moves one operator to another declaration.
fn change_precedence(random: &mut Rng) -> Option<Edit> {
    let mut lines: Vec<String> = CORRECT_PARSER.lines().map(String::from).collect();
    let declarations: Vec<usize> = (0..lines.len()).filter(|&at| lines[at].starts_with("precedence ")).collect();
    let (one, other) = (*random.choice(&declarations)?, *random.choice(&declarations)?);
    let mut words: Vec<String> =
        lines[one].split([' ', ',', ';']).filter(|it| !it.is_empty()).map(String::from).collect();
    if one == other {
        lines[one] = format!("precedence {} {};", random.choice(["left", "right", "nonassoc"])?, words[2..].join(", "));
    } else if words.len() > 3 && random.bool() {
        let moved = words.remove(random.usize(2..words.len()));
        lines[one] = format!("precedence {} {};", words[1], words[2..].join(", "));
        lines[other] = lines[other].replace(';', &format!(", {moved};"));
    } else {
        lines.swap(one, other);
    }
    let description = declarations.iter().map(|&at| lines[at].replace("precedence ", "")).collect::<Vec<_>>().join(" ");
    let parser = lines.join("\n") + "\n";
    Some(Edit { parser, lines: vec![one + 1, other + 1], ..Edit::unchanged("precedence", description) })
}
