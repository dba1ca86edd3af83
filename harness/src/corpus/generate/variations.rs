//! Changes that keep to the grammar: every alternative, every optional part, short and long lists.

use super::Change;
use super::plan::{Grammar, Plan, label, optional, splice};
use crate::language::rules::Rule;

pub fn of<'g>(grammar: &'g Grammar, node: &str) -> Vec<Change<'g>> {
    let mut changes = Vec::new();
    for site in grammar.sites(node) {
        let mut ranked = |rank: usize, label: String, with: Plan<'g>| {
            changes.push(Change { site: site.clone(), with, label, slip: None, rank })
        };
        if let Rule::Choice(alternatives) = site.rule {
            for (index, (label, form)) in alternatives.iter().flat_map(|it| grammar.forms(it).into_iter().enumerate()) {
                // A node's own variations have every branch. In each of its places, every other one will do.
                ranked(if index % 2 == 0 { 0 } else { 4 }, label, form);
            }
        }
        let mut add = |label: String, with: Plan<'g>| ranked(0, label, with);
        if site.parent.is_none() {
            add("plain".into(), Plan::Any(site.rule));
        }
        match site.rule {
            Rule::Repeat(item) => {
                let items = if let Rule::Choice(alternatives) = &**item { alternatives } else { site.rule.parts() };
                let list = |skip: usize, length: usize| {
                    Plan::Seq(items.iter().cycle().skip(skip).take(length).map(Plan::Any).collect())
                };
                add("two".into(), list(0, 2));
                add("three".into(), list(1, 3));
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
                        add(format!("{}-and-{}", label(first.1), label(second.1)), with(&[first, second]));
                    }
                }
                add("full".into(), with(&present));
            }
            _ => {}
        }
    }
    changes
}
