//! Finds the rules that only stand for others: lists, and choices among single symbols such as `statement`.
//!
//! A CUP grammar has no other way to say "some of these", so about half of its rules are of this kind.

use crate::language::rules::Rule;
use crate::language::rules::lists::{Recursion, is_separator};
use crate::language::{Language, node_of};

/// The value of `generate.transparent`. A rule that the manifest speaks of stays a construct.
pub fn rules(language: &Language) -> Vec<String> {
    let (manifest, style) = (&language.manifest, &language.manifest.generate);
    if style.names.is_some() {
        return Vec::new();
    }
    let in_lookalikes = style.lookalikes.iter().flat_map(|(right, wrong)| wrong.iter().chain([right]));
    let spoken_of = manifest.constructs.keys().chain(style.fill.keys()).chain(&style.lines).chain(in_lookalikes);
    let kept: Vec<&str> = spoken_of.map(|id| node_of(id)).chain([language.rules.start.as_str()]).collect();
    let candidates =
        language.rules.rules.iter().filter(|(name, _)| !name.starts_with('_') && !kept.contains(&&***name));
    candidates.filter(|(name, rule)| stands_for_others(language, name, rule)).map(|(name, _)| name.clone()).collect()
}

fn stands_for_others(language: &Language, name: &str, rule: &Rule) -> bool {
    if rule.walk().iter().any(|part| matches!(part, Rule::Field(..))) {
        return false;
    }
    if rule.mentions(name) {
        return as_repetition(language, name).is_some();
    }
    // A choice among keywords alone, such as the primitive types, is worth a name in feedback.
    let is_literal = |part: &&Rule| matches!(part, Rule::Token(token) if language.rules.is_literal(token));
    let has_only_literals = rule.walk().iter().filter(|part| part.parts().is_empty()).all(is_literal);
    !has_only_literals && (is_item(&without_line_ends(language, rule)) || is_list(&with_tails(language, rule)))
}

/// A rule that only puts a line end after a statement stands for that statement.
fn without_line_ends(language: &Language, rule: &Rule) -> Rule {
    if language.is_line_end(rule) { Rule::BLANK } else { rule.map(|part| without_line_ends(language, part)) }
}

fn as_repetition(language: &Language, name: &str) -> Option<Rule> {
    Recursion::of(name, &language.rules.rules[name])?.as_repetition()
}

/// A rule with the lists that it uses written out, for a list in the LL style: `names ::= name more_names`.
fn with_tails(language: &Language, rule: &Rule) -> Rule {
    match rule {
        Rule::Symbol(name) => as_repetition(language, name).unwrap_or_else(|| rule.clone()),
        _ => rule.map(|part| with_tails(language, part)),
    }
}

/// One symbol or token, or a choice of them.
fn is_item(rule: &Rule) -> bool {
    match rule {
        Rule::Token(_) | Rule::Symbol(_) => true,
        Rule::Choice(parts) => parts.iter().all(is_item),
        Rule::Seq(parts) => parts.len() <= 1 && parts.iter().all(is_item),
        _ => false,
    }
}

/// `item+`, or `item (separator item)*`.
fn is_list(rule: &Rule) -> bool {
    let repeats = |more: &Rule, item: &Rule| match more.parts() {
        [Rule::Repeat(step), none] if *none == Rule::BLANK => {
            matches!(step.parts(), [separator, again] if is_separator(separator) && again == item)
        }
        _ => false,
    };
    match (rule, rule.parts()) {
        (Rule::Repeat(item), _) => is_item(item),
        (Rule::Seq(_), [item, more]) => is_item(item) && repeats(more, item),
        _ => false,
    }
}
