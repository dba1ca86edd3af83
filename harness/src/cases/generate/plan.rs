//! The sites of a grammar's rules, and the shortest programs that reach them.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};

use crate::language::Language;
use crate::language::rules::Rule;

/// How many programs are kept for reaching a rule in one place, in case the shortest touches an open point.
const PATHS_PER_PLACE: usize = 12;
/// A choice this wide is a family, such as the expressions: one place, wherever it is used.
pub const FAMILY: usize = 4;
const ENDLESS: usize = 1 << 20;

/// A derivation, spelled out only as far as it matters.
#[derive(Clone)]
pub enum Plan<'g> {
    /// The default derivation of a rule.
    Any(&'g Rule),
    Seq(Vec<Plan<'g>>),
    Field(&'g str, Box<Plan<'g>>),
    Node(&'g str, Box<Plan<'g>>),
}

/// A part of a rule.
#[derive(Clone)]
pub struct Site<'g> {
    pub node: &'g str,
    pub field: Option<&'g str>,
    pub rule: &'g Rule,
    pub parent: Option<&'g Rule>,
    /// Whether it is inside a repetition.
    pub repeated: bool,
    path: Vec<usize>,
}

impl Site<'_> {
    /// `node.field`, or `node`.
    pub fn slot(&self) -> String {
        self.field.map_or(self.node.to_owned(), |field| format!("{}.{field}", self.node))
    }
}

/// The sites that lead from the start rule down to some rule.
#[derive(Clone)]
pub struct DerivationPath<'g> {
    grammar: &'g Grammar<'g>,
    sites: Vec<Site<'g>>,
}

impl<'g> DerivationPath<'g> {
    pub fn around(&self, inner: Plan<'g>) -> Plan<'g> {
        self.sites.iter().rev().fold(inner, |plan, site| self.grammar.changed(site, plan))
    }
}

/// The rules of the visible nodes, with hidden and transparent rules written into them.
pub struct Grammar<'l> {
    pub language: &'l Language,
    pub rules: BTreeMap<String, Rule>,
    /// The fewest tokens that each rule derives.
    lengths: BTreeMap<String, usize>,
}

impl<'g> Grammar<'g> {
    pub fn new(language: &'g Language) -> Result<Self> {
        let inlined = language
            .rules
            .rules
            .iter()
            .map(|(name, rule)| (name.clone(), inline(language, rule, &mut vec![name.clone()])));
        let mut grammar = Self { language, rules: inlined.collect(), lengths: BTreeMap::new() };
        loop {
            let lengths = grammar.rules.iter().map(|(name, rule)| (name.clone(), grammar.length(rule))).collect();
            if lengths == grammar.lengths {
                break;
            }
            grammar.lengths = lengths;
        }
        for (name, length) in &grammar.lengths {
            ensure!(*length < ENDLESS, "rule `{name}` never ends");
        }
        Ok(grammar)
    }

    pub fn length(&self, rule: &Rule) -> usize {
        let parts = rule.parts().iter().map(|part| self.length(part));
        match rule {
            Rule::Token(_) => 1,
            Rule::Symbol(name) => self.lengths.get(name).copied().unwrap_or(ENDLESS),
            Rule::Choice(_) => parts.min().unwrap_or(ENDLESS),
            _ => parts.sum::<usize>().min(ENDLESS),
        }
    }

    /// Every part of a node's rule, the whole first.
    pub fn sites(&'g self, node: &str) -> Vec<Site<'g>> {
        let root = |(node, rule): (&'g String, &'g Rule)| Site {
            node,
            field: None,
            rule,
            parent: None,
            repeated: false,
            path: Vec::new(),
        };
        let mut pending: Vec<Site> = self.rules.get_key_value(node).map(root).into_iter().collect();
        let mut sites = Vec::new();
        while let Some(site) = pending.pop() {
            let field = if let Rule::Field(name, _) = site.rule { Some(name.as_str()) } else { site.field };
            let repeated = site.repeated || matches!(site.rule, Rule::Repeat(_));
            for (index, rule) in site.rule.parts().iter().enumerate().rev() {
                let path = [&site.path[..], &[index]].concat();
                pending.push(Site { node: site.node, field, rule, parent: Some(site.rule), repeated, path });
            }
            sites.push(site);
        }
        sites
    }

    /// The site's node, with `with` in the site's place and defaults elsewhere.
    pub fn changed(&'g self, site: &Site<'g>, with: Plan<'g>) -> Plan<'g> {
        fn descend<'g>(rule: &'g Rule, path: &[usize], with: Plan<'g>) -> Plan<'g> {
            let Some((&index, rest)) = path.split_first() else { return with };
            let inner = descend(&rule.parts()[index], rest, with);
            match rule {
                Rule::Seq(parts) => splice(parts, [(index, inner)]),
                Rule::Field(name, _) => Plan::Field(name, inner.into()),
                _ => inner,
            }
        }
        Plan::Node(site.node, descend(&self.rules[site.node], &site.path, with).into())
    }

    /// For each reachable node, the places where the grammar uses it, each with its shortest programs.
    pub fn places(&'g self) -> BTreeMap<&'g str, Vec<Vec<DerivationPath<'g>>>> {
        let mut found: BTreeMap<&str, Vec<(&str, Vec<DerivationPath>)>> = BTreeMap::new();
        let mut waiting =
            vec![(self.language.rules.start.as_str(), "", DerivationPath { grammar: self, sites: Vec::new() })];
        let mut queue = BTreeSet::from([(0, 0)]);
        while let Some((length, index)) = queue.pop_first() {
            let (node, place, path) = waiting[index].clone();
            let places = found.entry(node).or_default();
            match places.iter_mut().find(|(known, _)| *known == place) {
                Some((_, paths)) if paths.len() == PATHS_PER_PLACE => continue,
                Some((_, paths)) => paths.push(path.clone()),
                None => places.push((place, vec![path.clone()])),
            }
            for site in self.sites(node) {
                let Rule::Symbol(child) = site.rule else { continue };
                let in_family = matches!(site.parent, Some(Rule::Choice(all)) if all.len() >= FAMILY);
                let around = self.plan_length(&self.changed(&site, Plan::Seq(Vec::new())));
                queue.insert((length + around, waiting.len()));
                let sites = path.sites.iter().cloned().chain([site]).collect();
                waiting.push((child, if in_family { "" } else { node }, DerivationPath { grammar: self, sites }));
            }
        }
        found.into_iter().map(|(node, places)| (node, places.into_iter().map(|(_, paths)| paths).collect())).collect()
    }

    fn plan_length(&self, plan: &Plan) -> usize {
        match plan {
            Plan::Any(rule) => self.length(rule),
            Plan::Seq(parts) => parts.iter().map(|part| self.plan_length(part)).sum(),
            Plan::Field(_, inner) | Plan::Node(_, inner) => self.plan_length(inner),
        }
    }

    /// The ways to take an alternative, each with a label: a node that is itself a choice gives one per branch.
    pub fn forms(&'g self, rule: &'g Rule) -> Vec<(String, Plan<'g>)> {
        if let Rule::Symbol(name) = rule
            && let Some((node, Rule::Choice(branches))) = self.rules.get_key_value(name)
        {
            return branches.iter().map(|branch| (name.clone(), Plan::Node(node, Plan::Any(branch).into()))).collect();
        }
        vec![(label(rule).to_owned(), Plan::Any(rule))]
    }
}

/// A sequence at its defaults, but for the parts given.
pub fn splice<'g>(parts: &'g [Rule], changes: impl IntoIterator<Item = (usize, Plan<'g>)>) -> Plan<'g> {
    let mut plans: Vec<Plan> = parts.iter().map(Plan::Any).collect();
    for (index, plan) in changes {
        plans[index] = plan;
    }
    Plan::Seq(plans)
}

/// What an optional part holds when it is there.
pub fn optional(rule: &Rule) -> Option<&Rule> {
    match rule {
        Rule::Choice(all) if all.contains(&Rule::BLANK) => all.iter().find(|it| **it != Rule::BLANK),
        _ => None,
    }
}

pub fn unwrapped(rule: &Rule) -> &Rule {
    if let Rule::Field(_, inner) = rule { inner } else { rule }
}

/// The name of the first thing in a rule.
pub fn label(rule: &Rule) -> &str {
    match rule {
        Rule::Token(name) | Rule::Symbol(name) | Rule::Field(name, _) => name,
        _ => rule.parts().first().map_or("absent", label),
    }
}

fn inline(language: &Language, rule: &Rule, open: &mut Vec<String>) -> Rule {
    match rule {
        Rule::Symbol(name) if language.is_transparent(name) && !open.contains(name) => {
            open.push(name.clone());
            let inlined = inline(language, &language.rules.rules[name], open);
            open.pop();
            inlined
        }
        _ => rule.map(|part| inline(language, part, open)),
    }
}
