//! Plans for programs: which alternatives to take to reach a rule, and what to write there.
//!
//! A [`Site`] is a part of a rule. A [`DerivationPath`] leads from the grammar's first rule down to another rule. A
//! [`Plan`] spells out that path and one change at its end, and leaves the rest of the program to its defaults.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use anyhow::{Result, ensure};

use crate::language::rules::Rule;
use crate::language::{Language, slot_of};

/// How many paths to keep for each place. The shortest may touch an open point, and then the next is tried.
const PATHS_PER_PLACE: usize = 12;
/// A choice with at least this many alternatives, such as `expression`, is covered once rather than at every use.
pub const FAMILY: usize = 4;
/// The length of a rule for which no finite derivation is known.
const ENDLESS: usize = 1 << 20;

/// A derivation, spelled out only as far as it matters.
#[derive(Clone)]
pub enum Plan<'g> {
    /// The default derivation of a rule.
    Any(&'g Rule),
    /// These plans, one after another.
    Seq(Vec<Plan<'g>>),
    /// What stands in the named field.
    Field(&'g str, Box<Plan<'g>>),
    /// What the named node holds.
    Node(&'g str, Box<Plan<'g>>),
}

/// A part of a rule.
#[derive(Clone)]
pub struct Site<'g> {
    /// The rule that it is a part of.
    pub node: &'g str,
    /// The field that it is in, if any.
    pub field: Option<&'g str>,
    /// The part itself.
    pub rule: &'g Rule,
    /// The part that directly holds it; none for the whole rule.
    pub parent: Option<&'g Rule>,
    /// Whether it is inside a repetition.
    pub repeated: bool,
    /// The index of the part to take at each level, from the whole rule down to this site.
    path: Vec<usize>,
}

impl Site<'_> {
    /// `node.field`, or `node`.
    pub fn slot(&self) -> String {
        slot_of(self.node, self.field)
    }

    /// Which part of the whole rule it is in; none for the whole rule.
    pub fn top_part(&self) -> Option<usize> {
        self.path.first().copied()
    }
}

/// The sites that lead from the start rule down to some rule.
#[derive(Clone)]
pub struct DerivationPath<'g> {
    grammar: &'g Grammar<'g>,
    sites: Vec<Site<'g>>,
}

impl<'g> DerivationPath<'g> {
    /// The plan of a whole program that has `inner` at the end of this path.
    pub fn around(&self, inner: Plan<'g>) -> Plan<'g> {
        self.sites.iter().rev().fold(inner, |plan, site| self.grammar.changed(site, plan))
    }
}

/// For each reachable node, the places where the grammar uses it, each with the shortest paths to it.
pub type Places<'g> = BTreeMap<&'g str, Vec<Vec<DerivationPath<'g>>>>;

/// The rules of the visible nodes, with hidden and transparent rules written into them.
pub struct Grammar<'l> {
    pub language: &'l Language,
    pub rules: BTreeMap<String, Rule>,
    /// The fewest tokens that each rule derives.
    lengths: BTreeMap<String, usize>,
    /// Whether some statement is a plain assignment; see `defaults`.
    pub(super) has_assignments: OnceLock<bool>,
}

impl<'g> Grammar<'g> {
    pub fn new(language: &'g Language) -> Result<Self> {
        let (lengths, has_assignments) = Default::default();
        let mut grammar = Self { language, rules: language.inlined_rules(), lengths, has_assignments };
        // The lengths depend on one another, so they are computed again until none changes.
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

    /// The fewest tokens that a rule derives.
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

    /// A place is a parent node, except that all the uses of a node in wide choices (see [`FAMILY`]) are one place.
    pub fn places(&'g self) -> Places<'g> {
        let mut found: BTreeMap<&str, Vec<Place>> = BTreeMap::new();
        // A search by shortest program first. A key is the tokens around the node, and then the order of discovery.
        let start = (self.language.rules.start.as_str(), None, DerivationPath { grammar: self, sites: Vec::new() });
        let mut queue = BTreeMap::from([((0, 0), start)]);
        let mut discovered = 0;
        while let Some(((length, _), (node, parent, path))) = queue.pop_first() {
            if !add_path(found.entry(node).or_default(), parent, &path) {
                continue;
            }
            for site in self.sites(node) {
                let Rule::Symbol(child) = site.rule else { continue };
                let in_family = matches!(site.parent, Some(Rule::Choice(all)) if all.len() >= FAMILY);
                let tokens_around = self.plan_length(&self.changed(&site, Plan::Seq(Vec::new())));
                let mut longer = path.clone();
                longer.sites.push(site);
                discovered += 1;
                queue.insert((length + tokens_around, discovered), (child, (!in_family).then_some(node), longer));
            }
        }
        found.into_iter().map(|(node, places)| (node, places.into_iter().map(|it| it.paths).collect())).collect()
    }

    pub fn plan_length(&self, plan: &Plan) -> usize {
        match plan {
            Plan::Any(rule) => self.length(rule),
            Plan::Seq(parts) => parts.iter().map(|part| self.plan_length(part)).sum(),
            Plan::Field(_, inner) | Plan::Node(_, inner) => self.plan_length(inner),
        }
    }

    /// The plans for an alternative, each with a label. A node whose rule is a choice gives one for each branch, as a
    /// binary expression does for each operator.
    pub fn forms(&'g self, rule: &'g Rule) -> Vec<(String, Plan<'g>)> {
        if let Rule::Symbol(name) = rule
            && let Some((node, Rule::Choice(branches))) = self.rules.get_key_value(name)
        {
            return branches.iter().map(|branch| (name.clone(), Plan::Node(node, Plan::Any(branch).into()))).collect();
        }
        vec![(label(rule).to_owned(), Plan::Any(rule))]
    }
}

/// One place where the grammar uses a node.
struct Place<'g> {
    /// None for the first rule, and for the uses in wide choices.
    parent: Option<&'g str>,
    paths: Vec<DerivationPath<'g>>,
}

/// Adds a path to the place under `parent`, and says whether there was room for it.
fn add_path<'g>(places: &mut Vec<Place<'g>>, parent: Option<&'g str>, path: &DerivationPath<'g>) -> bool {
    match places.iter_mut().find(|place| place.parent == parent) {
        Some(place) if place.paths.len() == PATHS_PER_PLACE => return false,
        Some(place) => place.paths.push(path.clone()),
        None => places.push(Place { parent, paths: vec![path.clone()] }),
    }
    true
}

/// The plan of a sequence with the given plans at the given indexes, and defaults elsewhere.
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

/// What a field holds, or the rule itself if it is not a field.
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
