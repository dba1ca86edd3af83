//! Recognises lists that are written by recursion, as in a CUP grammar, and rewrites them as repetitions.
//!
//! `names ::= names "," name | name` becomes `name ("," name)*`, which is the form that the generator of cases knows.

use super::Rule;

/// The signs that separate or end the items of a list.
pub const SEPARATORS: [&str; 2] = [",", ";"];

/// A sequence of parts: one alternative of a rule.
type Parts = Vec<Rule>;

/// A rule that uses itself only at the start of its alternatives, or only at their end.
pub struct Recursion {
    /// The alternatives that do not use it.
    bases: Vec<Parts>,
    /// The others, each without that use.
    pub steps: Vec<Parts>,
    is_left: bool,
}

impl Recursion {
    pub fn of(name: &str, rule: &Rule) -> Option<Self> {
        let uses_itself = |parts: &[Rule]| parts.iter().any(|part| part.mentions(name));
        let (recursive, bases): (Vec<_>, Vec<_>) = alternatives(rule, name).into_iter().partition(|it| uses_itself(it));
        let itself = [Rule::Symbol(name.into())];
        let is_left = recursive.first()?.starts_with(&itself);
        let step = |parts: &Parts| {
            let rest = if is_left { parts.strip_prefix(&itself) } else { parts.strip_suffix(&itself) };
            rest.filter(|rest| !uses_itself(rest)).map(<[Rule]>::to_vec)
        };
        Some(Self { steps: recursive.iter().map(step).collect::<Option<_>>()?, bases, is_left })
    }

    /// The same list as a repetition, if its items are single symbols. Longer ones make it a construct of its own.
    pub fn as_repetition(&self) -> Option<Rule> {
        let is_one_item = |parts: &Parts| parts.iter().filter(|part| !is_separator(part)).count() == 1;
        if !self.bases.iter().all(is_one_item) {
            return None;
        }
        if are_the_same(&self.steps, &self.bases) {
            return Some(Rule::Repeat(any_of(&self.bases).into()));
        }
        let (separator, items) = self.separator_and_items()?;
        let item = any_of(&items);
        let more = Rule::Repeat(Rule::sequence([separator.clone(), item.clone()].into_iter()).into());
        let mut list = vec![item, Rule::Choice(vec![more, Rule::BLANK])];
        if !are_the_same(&items, &self.bases) {
            // The only other list that is known may end in a separator.
            let ended = items.iter().map(|item| [&item[..], std::slice::from_ref(separator)].concat());
            let with_ended: Vec<Parts> = items.iter().cloned().chain(ended).collect();
            (!self.is_left && are_the_same(&with_ended, &self.bases)).then_some(())?;
            list.push(Rule::Choice(vec![separator.clone(), Rule::BLANK]));
        }
        Some(Rule::sequence(list.into_iter()))
    }

    /// The separator that every step has beside the rule's use of itself, and the steps without it.
    fn separator_and_items(&self) -> Option<(&Rule, Vec<Parts>)> {
        let split = self.steps.iter().map(|step| if self.is_left { step.split_first() } else { step.split_last() });
        let split: Vec<(&Rule, &[Rule])> = split.collect::<Option<_>>()?;
        let separator = split.first()?.0;
        let is_shared = is_separator(separator) && split.iter().all(|(own, _)| *own == separator);
        is_shared.then(|| (separator, split.iter().map(|(_, item)| item.to_vec()).collect()))
    }
}

pub fn is_separator(rule: &Rule) -> bool {
    matches!(rule, Rule::Token(sign) if SEPARATORS.contains(&sign.as_str()))
}

/// A rule's alternatives, with every choice that leads to `name` taken each way.
fn alternatives(rule: &Rule, name: &str) -> Vec<Parts> {
    match rule {
        Rule::Choice(all) if rule.mentions(name) => all.iter().flat_map(|it| alternatives(it, name)).collect(),
        Rule::Seq(parts) => parts.iter().fold(vec![Vec::new()], |heads, part| {
            let tails = alternatives(part, name);
            heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat())).collect()
        }),
        _ => vec![vec![rule.clone()]],
    }
}

fn are_the_same(some: &[Parts], others: &[Parts]) -> bool {
    some.iter().all(|it| others.contains(it)) && others.iter().all(|it| some.contains(it))
}

fn any_of(alternatives: &[Parts]) -> Rule {
    let as_rule = |parts: &Parts| if let [only] = &parts[..] { only.clone() } else { Rule::Seq(parts.clone()) };
    if let [only] = alternatives { as_rule(only) } else { Rule::choice(alternatives.iter().map(as_rule)) }
}
