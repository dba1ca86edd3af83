//! Changes that keep to the grammar, for valid cases: every alternative, every optional part, short and long lists.

use super::change::Change;
use super::plan::{Grammar, Plan, Site, label, optional, splice};
use crate::language::rules::Rule;

/// The rank of a variation that every corpus has.
const ALWAYS: usize = 0;
/// The rank of one that adds little, and is taken only if the corpus has room.
const SPARE: usize = 4;

/// A variation at a site: its rank, its label, and what to write there.
type Variation<'g> = (usize, String, Plan<'g>);

/// The variations of one node's rule.
pub fn of<'g>(grammar: &'g Grammar, node: &str) -> Vec<Change<'g>> {
    let branches = if let Rule::Choice(branches) = &grammar.rules[node] { &branches[..] } else { &[] };
    let mut changes = Vec::new();
    for site in grammar.sites(node) {
        let mut variations = each_alternative(grammar, &site, branches);
        if branches.contains(site.rule) {
            variations.extend(on_both_sides(&site));
        }
        if site.parent.is_none() {
            variations.push((ALWAYS, "plain".into(), Plan::Any(site.rule)));
        }
        match site.rule {
            Rule::Repeat(item) => variations.extend(longer_lists(item)),
            Rule::Seq(parts) => variations.extend(optional_parts(parts)),
            _ => {}
        }
        for (rank, label, with) in variations {
            changes.push(Change { site: site.clone(), with, label, mutation: None, rank, rank_again: rank });
        }
    }
    changes
}

/// Each alternative of a choice. `branches` are those of the whole rule, if it is a choice too.
fn each_alternative<'g>(grammar: &'g Grammar, site: &Site<'g>, branches: &[Rule]) -> Vec<Variation<'g>> {
    let Rule::Choice(alternatives) = site.rule else { return Vec::new() };
    let mut operands = branches.iter().filter_map(Operands::of).flat_map(|it| it.sides);
    let is_operand = operands.any(|side| std::ptr::eq(side.choice, site.rule));
    let mut variations = Vec::new();
    for alternative in alternatives {
        for (index, (label, plan)) in grammar.forms(alternative).into_iter().enumerate() {
            // A node's own variations try all its branches, so here every second one is enough.
            let is_skipped_branch = index % 2 == 1;
            let is_tried_on_both_sides = is_operand && label != site.node;
            variations.push((if is_skipped_branch || is_tried_on_both_sides { SPARE } else { ALWAYS }, label, plan));
        }
    }
    variations
}

/// Each kind of operand on both sides of a binary operator at once, as in `f() + f()`. It halves the cases needed.
fn on_both_sides<'g>(site: &Site<'g>) -> Vec<Variation<'g>> {
    let Some(Operands { sides, alternatives }) = Operands::of(site.rule) else { return Vec::new() };
    let variation = |operand: &'g Rule| {
        let both = sides.iter().map(|side| (side.index, Plan::Field(side.field, Plan::Any(operand).into())));
        (ALWAYS, format!("between-{}", label(operand)), splice(site.rule.parts(), both))
    };
    alternatives.iter().filter(|it| label(it) != site.node).map(variation).collect()
}

/// Lists of two and of three items, of different kinds if the list has several.
fn longer_lists(item: &Rule) -> [Variation<'_>; 2] {
    let kinds = if let Rule::Choice(alternatives) = item { alternatives } else { std::slice::from_ref(item) };
    let list = |skip, length| Plan::Seq(kinds.iter().cycle().skip(skip).take(length).map(Plan::Any).collect());
    [(SPARE, "two".into(), list(0, 2)), (ALWAYS, "three".into(), list(1, 3))]
}

/// Each pair of a sequence's optional parts, and then all of them. Students' grammars tend to miss a combination.
fn optional_parts<'g>(parts: &'g [Rule]) -> Vec<Variation<'g>> {
    let optionals: Vec<_> = parts.iter().enumerate().filter_map(|(at, part)| Some((at, optional(part)?))).collect();
    let with = |chosen: &[(usize, &'g Rule)]| splice(parts, chosen.iter().map(|&(at, rule)| (at, Plan::Any(rule))));
    let mut variations = Vec::new();
    for (index, &first) in optionals.iter().enumerate() {
        for &second in &optionals[index + 1..] {
            variations.push((ALWAYS, format!("{}-and-{}", label(first.1), label(second.1)), with(&[first, second])));
        }
    }
    variations.push((ALWAYS, "full".into(), with(&optionals)));
    variations
}

/// The operands of a binary operation: the first and last parts of a sequence, when both are fields that offer the
/// same choice.
struct Operands<'g> {
    sides: [Side<'g>; 2],
    alternatives: &'g [Rule],
}

struct Side<'g> {
    /// Its index in the sequence.
    index: usize,
    field: &'g str,
    choice: &'g Rule,
}

impl<'g> Operands<'g> {
    fn of(rule: &'g Rule) -> Option<Self> {
        let Rule::Seq(parts) = rule else { return None };
        let [Rule::Field(left_field, left), .., Rule::Field(right_field, right)] = &parts[..] else { return None };
        let Rule::Choice(alternatives) = &**left else { return None };
        let sides = [
            Side { index: 0, field: left_field, choice: left },
            Side { index: parts.len() - 1, field: right_field, choice: right },
        ];
        (left == right).then_some(Self { sides, alternatives })
    }
}
