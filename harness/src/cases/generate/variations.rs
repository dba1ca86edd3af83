//! Changes that keep to the grammar: every alternative, every optional part, short and long lists.

use super::change::Change;
use super::plan::{Grammar, Plan, label, optional, splice};
use crate::language::rules::Rule;

const ALWAYS: [usize; 2] = [0, 0];
const SPARE: [usize; 2] = [4, 4];

pub fn of<'g>(grammar: &'g Grammar, node: &str) -> Vec<Change<'g>> {
    let mut changes = Vec::new();
    let branches = if let Rule::Choice(branches) = &grammar.rules[node] { &branches[..] } else { &[] };
    for site in grammar.sites(node) {
        let mut ranked = |[rank, rank_again]: [usize; 2], label: String, with: Plan<'g>| {
            changes.push(Change { site: site.clone(), with, label, mutation: None, rank, rank_again })
        };
        if let Rule::Choice(alternatives) = site.rule {
            let is_operand = branches
                .iter()
                .filter_map(operands)
                .any(|(ends, _)| ends.iter().any(|(.., end)| std::ptr::eq(*end, site.rule)));
            for alternative in alternatives {
                for (index, (label, form)) in grammar.forms(alternative).into_iter().enumerate() {
                    // A node's own variations have every branch. In each of its places, every other one will do.
                    let is_covered = index % 2 == 1 || is_operand && label != node;
                    ranked(if is_covered { SPARE } else { ALWAYS }, label, form);
                }
            }
        }
        // One program tries an alternative on both sides of an operator.
        if let Some((ends, alternatives)) = operands(site.rule).filter(|_| branches.contains(site.rule)) {
            for alternative in alternatives.iter().filter(|it| label(it) != node) {
                let both = ends.map(|(at, field, _)| (at, Plan::Field(field, Plan::Any(alternative).into())));
                ranked(ALWAYS, format!("between-{}", label(alternative)), splice(site.rule.parts(), both));
            }
        }

        if site.parent.is_none() {
            ranked(ALWAYS, "plain".into(), Plan::Any(site.rule));
        }
        match site.rule {
            Rule::Repeat(item) => {
                let items = if let Rule::Choice(alternatives) = &**item { alternatives } else { site.rule.parts() };
                let list = |skip: usize, length: usize| {
                    Plan::Seq(items.iter().cycle().skip(skip).take(length).map(Plan::Any).collect())
                };
                ranked(SPARE, "two".into(), list(0, 2));
                ranked(ALWAYS, "three".into(), list(1, 3));
            }
            Rule::Seq(parts) => {
                // Hand-written grammars chain their optional parts, and tend to miss a pair.
                let present: Vec<(usize, &Rule)> =
                    parts.iter().enumerate().filter_map(|(at, part)| Some((at, optional(part)?))).collect();
                let with = |chosen: &[(usize, &'g Rule)]| {
                    splice(parts, chosen.iter().map(|&(at, rule)| (at, Plan::Any(rule))))
                };
                for (index, &first) in present.iter().enumerate() {
                    for &second in &present[index + 1..] {
                        ranked(ALWAYS, format!("{}-and-{}", label(first.1), label(second.1)), with(&[first, second]));
                    }
                }
                ranked(ALWAYS, "full".into(), with(&present));
            }
            _ => {}
        }
    }
    changes
}

/// A field of a sequence: its index, its name and what it holds.
type End<'g> = (usize, &'g str, &'g Rule);

/// The two ends of a sequence if both are fields that offer the same choice, and that choice.
fn operands(rule: &Rule) -> Option<([End<'_>; 2], &[Rule])> {
    let Rule::Seq(parts) = rule else { return None };
    let [Rule::Field(first, left), .., Rule::Field(last, right)] = &parts[..] else { return None };
    let Rule::Choice(alternatives) = &**left else { return None };
    (left == right).then_some(([(0, first, left), (parts.len() - 1, last, right)], alternatives))
}
