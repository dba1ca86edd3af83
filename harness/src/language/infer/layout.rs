//! Finds what starts a line in a language's programs: the items of its long lists, and the keywords around those.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::source::Source;
use crate::language::Language;
use crate::language::reference::END;
use crate::language::rules::Rule;
use crate::language::rules::lists::Recursion;

/// Whether a line break may stand between any two tokens.
pub fn line_breaks_are_space(language: &Language) -> bool {
    let fault = language.check(&Source::new("\n"));
    let is_token = language.rules.tokens.iter().any(|token| language.samples(token)[0].contains('\n'));
    !is_token && fault.is_none_or(|fault| fault.token.kind == END && fault.previous.is_none())
}

/// The value of `generate.lines`.
pub fn lines(language: &Language) -> Vec<String> {
    let rules = language.inlined_rules();
    let mut layout = Layout { language, rules: &rules, nodes: BTreeSet::new() };
    let parts = layout.parts_outside_brackets();
    layout.nodes = parts.iter().flat_map(|part| layout.lines_in(part)).collect();
    let sequences = parts.iter().filter(|part| matches!(part, Rule::Seq(_)));
    let closers = sequences.flat_map(|sequence| layout.closers_in(sequence.parts()));
    let headings = parts.iter().filter_map(|part| layout.heading_of(part));
    let all: BTreeSet<&String> = layout.nodes.iter().copied().chain(closers).chain(headings).collect();
    all.into_iter().cloned().collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Start,
    End,
}

struct Layout<'a> {
    language: &'a Language,
    rules: &'a BTreeMap<String, Rule>,
    /// The nodes that start a line.
    nodes: BTreeSet<&'a String>,
}

impl<'a> Layout<'a> {
    /// Every part of every rule that a program can reach without opening a `(`, or a `[` other than a block's.
    fn parts_outside_brackets(&self) -> Vec<&'a Rule> {
        let start = &self.language.rules.start;
        let (mut parts, mut seen) = (Vec::new(), BTreeSet::from([start]));
        let mut pending = vec![&self.rules[start]];
        while let Some(rule) = pending.pop() {
            parts.push(rule);
            match rule {
                Rule::Symbol(name) if seen.insert(name) => pending.push(&self.rules[name]),
                Rule::Seq(inner) => pending.extend(self.outside_brackets(inner)),
                _ => pending.extend(rule.parts()),
            }
        }
        parts
    }

    /// The nodes that start lines because of a part: the items of a list, or a list that holds its own items.
    fn lines_in(&self, part: &'a Rule) -> Vec<&'a String> {
        match part {
            Rule::Repeat(item) => self.items_of(item).into_iter().filter(|node| self.can_be_a_line(node)).collect(),
            Rule::Symbol(node) if self.is_list_of_lines(node) => vec![node],
            _ => Vec::new(),
        }
    }

    fn is_list_of_lines(&self, node: &str) -> bool {
        let recursion = Recursion::of(node, &self.rules[node]);
        recursion.is_some_and(|it| it.steps.iter().all(|step| step.last().is_some_and(|last| is_sign(last, ";"))))
    }

    /// A modifier is one word, and a subscript opens with a sign. Neither is a line, though both come in lists.
    fn can_be_a_line(&self, node: &String) -> bool {
        let rule = &self.rules[node];
        let opens_line = |part: &&Rule| match part {
            Rule::Token(token) => token == "{" || token.starts_with(char::is_alphabetic),
            _ => false,
        };
        let is_phrase = rule.walk().iter().any(|part| matches!(part, Rule::Symbol(_)) || part.parts().len() > 1);
        let is_word = matches!(rule, Rule::Choice(all) if all.iter().all(|it| matches!(it, Rule::Token(_))));
        is_phrase
            && !is_word
            && !self.language.is_transparent(node)
            && self.at(Edge::Start, rule).iter().any(opens_line)
    }

    /// The keywords and brackets that can follow a list of lines in a sequence, such as `end` and `else`.
    fn closers_in(&self, parts: &'a [Rule]) -> Vec<&'a String> {
        let ends_with_lines =
            |at: &usize| self.at(Edge::End, &parts[*at]).iter().any(|it| !self.lines_in(it).is_empty());
        let after_lists =
            (0..parts.len()).filter(ends_with_lines).flat_map(|at| up_to_required(parts[at + 1..].iter()));
        let tokens = after_lists.flat_map(|part| self.at(Edge::Start, part));
        tokens
            .filter_map(|part| self.keyword(part).or(token_of(part).filter(|sign| *sign == "}" || *sign == "]")))
            .collect()
    }

    /// The keyword of a node that is a heading over some lines, such as a section of declarations.
    fn heading_of(&self, part: &'a Rule) -> Option<&'a String> {
        let Rule::Symbol(node) = part else { return None };
        let Rule::Seq(parts) = &self.rules[node] else { return None };
        let [heading, list, ..] = &parts[..] else { return None };
        let has_lines = list.walk().into_iter().any(|it| !self.lines_in(it).is_empty());
        self.keyword(heading).filter(|_| has_lines && !self.nodes.contains(node))
    }

    fn keyword(&self, part: &'a Rule) -> Option<&'a String> {
        token_of(part).filter(|it| self.language.rules.is_literal(it) && it.starts_with(char::is_alphabetic))
    }

    /// The parts that can stand at one edge of a rule, however deep. A node that starts a line hides its own start.
    fn at(&self, edge: Edge, rule: &'a Rule) -> Vec<&'a Rule> {
        let (mut found, mut seen, mut pending) = (Vec::new(), BTreeSet::new(), vec![rule]);
        while let Some(part) = pending.pop() {
            found.push(part);
            match part {
                Rule::Symbol(node) if edge == Edge::Start && self.nodes.contains(node) => {}
                Rule::Symbol(node) if seen.insert(node) => pending.push(&self.rules[node]),
                Rule::Seq(parts) if edge == Edge::Start => pending.extend(up_to_required(parts.iter())),
                Rule::Seq(parts) => pending.extend(up_to_required(parts.iter().rev())),
                _ => pending.extend(part.parts()),
            }
        }
        found
    }

    /// The nodes that a repetition lists, with nothing but `;` or line ends between them.
    fn items_of(&self, item: &'a Rule) -> Vec<&'a String> {
        let is_end = |part: &&Rule| is_sign(part, ";") || self.language.is_line_end(part);
        let is_item = |part: &&Rule| !part.walk().iter().any(is_end);
        match item {
            Rule::Symbol(node) => vec![node],
            Rule::Seq(parts) if parts.iter().filter(is_item).count() > 1 => Vec::new(),
            _ => item.parts().iter().flat_map(|part| self.items_of(part)).collect(),
        }
    }

    fn outside_brackets(&self, parts: &'a [Rule]) -> Vec<&'a Rule> {
        let (mut outside, mut depth) = (Vec::new(), 0_usize);
        for (at, part) in parts.iter().enumerate() {
            match token_of(part).map(String::as_str) {
                Some("[") if self.is_block(&parts[at + 1..]) => {}
                Some("(" | "[") => depth += 1,
                Some(")" | "]") => depth = depth.saturating_sub(1),
                _ => {}
            }
            outside.extend((depth == 0).then_some(part));
        }
        outside
    }

    /// Whether all that stands between a `[` and its `]` is a list of lines. `inside` is what follows the `[`.
    fn is_block(&self, inside: &'a [Rule]) -> bool {
        let [list, close, ..] = inside else { return false };
        let alternatives = if let Rule::Choice(all) = list { &all[..] } else { std::slice::from_ref(list) };
        is_sign(close, "]") && alternatives.iter().any(|it| !self.lines_in(it).is_empty())
    }
}

/// Some parts, up to and including the first that cannot be left out.
fn up_to_required<'r>(parts: impl Iterator<Item = &'r Rule>) -> Vec<&'r Rule> {
    let mut taken = Vec::new();
    for part in parts {
        taken.push(part);
        if !part.can_be_empty() {
            break;
        }
    }
    taken
}

fn token_of(part: &Rule) -> Option<&String> {
    if let Rule::Token(token) = part { Some(token) } else { None }
}

fn is_sign(part: &Rule, sign: &str) -> bool {
    token_of(part).is_some_and(|token| token == sign)
}
