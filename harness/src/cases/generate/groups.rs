//! Names the group of each generated case. The mark weighs groups alike, so they should be a syllabus's topics.
//!
//! Where the manifest names no group, a topic is a kind of statement or declaration, or a large part that several of
//! those share, such as the expressions. Any other rule belongs to the topic that uses it.

use std::collections::{BTreeMap, BTreeSet};

use super::change::Change;
use super::plan::{Grammar, label};
use crate::cases::case::{Case, WHOLE_PROGRAMS};
use crate::language::Language;
use crate::language::rules::Rule;
use crate::language::rules::lists::is_separator;
use crate::language::words::words_of;

/// The group of the generated cases that have no other.
pub const GENERATED_GROUP: &str = "generated";
/// These mean something else under `[marks.groups]`.
const RESERVED: [&str; 5] = [WHOLE_PROGRAMS, "grammar", "precedence", "must-accept", GENERATED_GROUP];
/// A shared rule is a topic if it and the rules under it have this many symbols. A list of types has fewer.
const LARGE: usize = 12;
/// A rule for statements that opens in this many ways holds several topics.
const SEVERAL: usize = 3;

pub struct Groups<'g> {
    grammar: &'g Grammar<'g>,
    /// The topic of each rule. Empty if groups are not inferred.
    topics: BTreeMap<&'g str, &'g str>,
    statements: BTreeSet<&'g str>,
}

impl<'g> Groups<'g> {
    pub fn new(grammar: &'g Grammar<'g>) -> Self {
        let statements = statements(grammar);
        let topics = if grammar.language.infers_groups() { topics(grammar, &statements) } else { BTreeMap::new() };
        Self { grammar, topics, statements }
    }

    pub fn of(&self, change: &Change) -> String {
        let given = self.grammar.language.inherited(&change.site.slot(), |construct| &construct.group);
        match self.topic_of(change).map(|topic| words_of(topic).join("-")) {
            Some(name) if RESERVED.contains(&name.as_str()) => format!("{name}-rule"),
            Some(name) if !name.is_empty() => name,
            _ => given.unwrap_or(GENERATED_GROUP).into(),
        }
    }

    fn topic_of<'a>(&'a self, change: &'a Change) -> Option<&'a str> {
        let own = *self.topics.get(change.site.node)?;
        // A valid case that puts a statement into some body tests that statement.
        if change.is_valid() && self.statements.contains(&*change.label) {
            return Some(&change.label);
        }
        Some(self.opening_keyword(change).unwrap_or(own))
    }

    /// The keyword that opens a change's statement, in a grammar that spells out all its statements in one rule.
    fn opening_keyword<'a>(&'a self, change: &'a Change) -> Option<&'a str> {
        let (language, site) = (self.grammar.language, &change.site);
        let Rule::Choice(branches) = &self.grammar.rules[site.node] else { return None };
        let openers: BTreeSet<&str> = branches.iter().filter(|it| matches!(it, Rule::Seq(_))).map(label).collect();
        let opener = site.top_part().map_or(&*change.label, |branch| label(&branches[branch]));
        let is_keyword =
            language.rules.is_literal(opener) && opener.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        (is_keyword && openers.len() >= SEVERAL && language.is_statement(site.node)).then_some(opener)
    }
}

impl Language {
    /// An interpreter gets only invalid generated cases. As many groups they would outweigh the ones that it runs.
    pub(crate) fn infers_groups(&self) -> bool {
        !self.manifest.interpreted && self.manifest.constructs.values().all(|construct| construct.group.is_none())
    }
}

/// Puts a generated case into the group that all of them share when none is inferred.
pub fn move_to_one_group(case: &mut Case) {
    case.id = format!("{GENERATED_GROUP}{}", &case.id[case.group.len()..]);
    case.group = GENERATED_GROUP.into();
}

fn topics<'g>(grammar: &'g Grammar<'g>, statements: &BTreeSet<&str>) -> BTreeMap<&'g str, &'g str> {
    let language = grammar.language;
    let (rules, order) = (&language.rules.rules, users_first(language));
    let mut topics: BTreeMap<&str, &str> = BTreeMap::new();
    for (at, &node) in order.iter().enumerate() {
        let of_users: Vec<&str> =
            order[..at].iter().filter(|it| rules[**it].mentions(node)).map(|it| topics[it]).collect();
        let is_shared = of_users.iter().any(|topic| *topic != of_users[0]);
        let is_topic = statements.contains(node) || is_shared && size(language, node, statements) >= LARGE;
        topics.insert(node, of_users.first().copied().filter(|_| !is_topic).unwrap_or(node));
    }
    // A section of declarations is about them, and not about the program that has it.
    for &node in order.iter().skip(1).filter(|node| !statements.contains(**node)) {
        if let [item] = Vec::from_iter(symbols_in(&grammar.rules[node]))[..]
            && statements.contains(item)
        {
            topics.insert(node, item);
        }
    }
    topics
}

/// The nodes that start lines, and those that such a node merely wraps, as `statement ::= call ";"` does.
fn statements<'g>(grammar: &'g Grammar<'g>) -> BTreeSet<&'g str> {
    let lines = grammar.rules.iter().filter(|(node, _)| grammar.language.is_statement(node));
    let wrapped = |branch: &'g Rule| match (branch, branch.parts()) {
        (Rule::Symbol(node), _) => Some(node),
        (Rule::Seq(_), [Rule::Symbol(node), end]) if is_separator(end) => Some(node),
        _ => None,
    };
    let with_wrapped = |(node, rule): (&'g String, &'g Rule)| {
        let branches = if let Rule::Choice(branches) = rule { &branches[..] } else { &[] };
        let several = Some(branches).filter(|it| it.len() >= SEVERAL).unwrap_or_default();
        several.iter().filter_map(wrapped).chain([node])
    };
    lines.flat_map(with_wrapped).map(String::as_str).collect()
}

fn symbols_in(rule: &Rule) -> BTreeSet<&str> {
    rule.walk()
        .into_iter()
        .filter_map(|part| if let Rule::Symbol(name) = part { Some(&**name) } else { None })
        .collect()
}

/// The reachable rules, each after those that use it, except where they use each other.
fn users_first(language: &Language) -> Vec<&str> {
    fn visit<'a>(language: &'a Language, node: &'a str, seen: &mut BTreeSet<&'a str>, finished: &mut Vec<&'a str>) {
        if seen.insert(node) {
            symbols_in(&language.rules.rules[node]).into_iter().for_each(|used| visit(language, used, seen, finished));
            finished.push(node);
        }
    }
    let mut finished = Vec::new();
    visit(language, &language.rules.start, &mut BTreeSet::new(), &mut finished);
    finished.reverse();
    finished
}

/// How many tokens and symbols a rule and those under it have, statements aside.
fn size(language: &Language, node: &str, statements: &BTreeSet<&str>) -> usize {
    let (mut seen, mut pending, mut size) = (BTreeSet::from([node]), vec![node], 0);
    while let Some(node) = pending.pop() {
        let rule = &language.rules.rules[node];
        size += rule.walk().iter().filter(|part| matches!(part, Rule::Token(_) | Rule::Symbol(_))).count();
        pending.extend(symbols_in(rule).into_iter().filter(|used| !statements.contains(used) && seen.insert(used)));
    }
    size
}
