//! The patterns of a grammar's tokens, read from `grammar.json`: to test a spelling, or to make one up.

use regex::Regex;
use regex_syntax::hir::{Class, Hir, HirKind};
use serde_json::Value;

use crate::language::Language;
use crate::language::rules::{is_token, items};

/// How many spellings are made up from one pattern, at most.
const EXAMPLES: usize = 3;
/// The characters to take from a class, best first. Any other printable one comes after them.
const PLAIN_CHARACTERS: &str = "abc123";

pub struct Patterns(Value);

/// What one token matches.
pub struct Pattern(String);

impl Patterns {
    pub fn of(language: &Language) -> Self {
        Self(serde_json::from_str(&language.grammar_json).unwrap_or_default())
    }

    /// The token that the grammar gives as `word`: the names that keywords are told from.
    pub fn word(&self) -> Option<&str> {
        self.0["word"].as_str()
    }

    /// Where a token's rule stands. Of two tokens that match the same text, tree-sitter takes the earlier.
    pub fn position(&self, token: &str) -> Option<usize> {
        self.0["rules"].as_object()?.keys().position(|name| name == token)
    }

    /// Nothing for a token of the external scanner.
    pub fn of_token(&self, token: &str) -> Option<Pattern> {
        let own_rule = Some(&self.0["rules"][token]).filter(|rule| is_token(rule));
        let aliased = || self.parts().into_iter().find(|part| part["type"] == "ALIAS" && part["value"] == token);
        as_regex(own_rule.or_else(aliased)?).map(Pattern)
    }

    /// Whether the grammar has keywords, and takes every one both in small letters and in capitals.
    pub fn keywords_take_any_case(&self) -> bool {
        let mut verdicts = self.parts().into_iter().filter_map(|part| {
            let word = part["value"].as_str().filter(|word| word.starts_with(char::is_alphabetic))?;
            let takes_both = |it: Pattern| it.matching(&[&word.to_lowercase(), &word.to_uppercase()]).len() == 2;
            match part["type"].as_str()? {
                "STRING" => Some(false),
                "ALIAS" if part["named"] == false => Some(as_regex(part).map(Pattern).is_some_and(takes_both)),
                _ => None,
            }
        });
        verdicts.next() == Some(true) && verdicts.all(|takes_both| takes_both)
    }

    /// Every part of the rules that are not tokens, down to their tokens and aliases.
    fn parts(&self) -> Vec<&Value> {
        let rules = self.0["rules"].as_object().into_iter().flat_map(|rules| rules.values());
        let (mut parts, mut pending) = (Vec::new(), rules.filter(|rule| !is_token(rule)).collect::<Vec<_>>());
        while let Some(part) = pending.pop() {
            parts.push(part);
            if part["type"] != "ALIAS" {
                pending.extend(items(&part["members"]).iter().chain(part.get("content")));
            }
        }
        parts
    }
}

/// A token's rule as one regular expression.
fn as_regex(rule: &Value) -> Option<String> {
    let joined =
        |with: &str| Some(items(&rule["members"]).iter().map(as_regex).collect::<Option<Vec<_>>>()?.join(with));
    let is_any_case = rule["flags"].as_str().is_some_and(|flags| flags.contains('i'));
    Some(match rule["type"].as_str()? {
        "BLANK" => String::new(),
        "STRING" => regex::escape(rule["value"].as_str()?),
        "PATTERN" => format!("(?{}:{})", if is_any_case { "i" } else { "" }, rule["value"].as_str()?),
        "SEQ" => joined("")?,
        "CHOICE" => format!("(?:{})", joined("|")?),
        "REPEAT" => format!("(?:{})*", as_regex(&rule["content"])?),
        "REPEAT1" => format!("(?:{})+", as_regex(&rule["content"])?),
        _ => as_regex(&rule["content"])?,
    })
}

impl Pattern {
    /// Those of some texts that are whole spellings of the token.
    pub fn matching<'t>(&self, texts: &[&'t str]) -> Vec<&'t str> {
        let Ok(regex) = Regex::new(&format!(r"\A(?:{})\z", self.0)) else { return Vec::new() };
        texts.iter().copied().filter(|text| regex.is_match(text)).collect()
    }

    /// A few short spellings, none of them a mere change of letter case.
    pub fn examples(&self) -> Vec<String> {
        let Ok(hir) = regex_syntax::parse(&self.0) else { return Vec::new() };
        let mut examples: Vec<String> = Vec::new();
        for example in (0..EXAMPLES).filter_map(|turn| example(&hir, turn)) {
            if !example.is_empty() && !examples.iter().any(|known| known.eq_ignore_ascii_case(&example)) {
                examples.push(example);
            }
        }
        examples
    }
}

/// A text that matches. Each `turn` takes another alternative wherever there is one.
fn example(hir: &Hir, turn: usize) -> Option<String> {
    Some(match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => String::new(),
        HirKind::Literal(literal) => String::from_utf8(literal.0.to_vec()).ok()?,
        HirKind::Class(class) => character_in(class, turn)?.into(),
        HirKind::Repetition(repetition) => {
            let count = if repetition.max.is_none() { repetition.min.max(1) } else { repetition.min };
            example(&repetition.sub, turn)?.repeat(count as usize)
        }
        HirKind::Capture(capture) => example(&capture.sub, turn)?,
        HirKind::Concat(parts) => parts.iter().map(|part| example(part, turn)).collect::<Option<_>>()?,
        HirKind::Alternation(alternatives) => example(&alternatives[turn % alternatives.len()], turn)?,
    })
}

fn character_in(class: &Class, turn: usize) -> Option<char> {
    let Class::Unicode(class) = class else { return None };
    let is_in = |c: &char| class.ranges().iter().any(|range| (range.start()..=range.end()).contains(c));
    let others = ('a'..='z').chain('!'..='~').chain([' ', '\n']).filter(|c| !PLAIN_CHARACTERS.contains(*c));
    let found: Vec<char> = PLAIN_CHARACTERS.chars().chain(others).filter(is_in).collect();
    found.get(turn % found.len().max(1)).copied().or(class.ranges().first().map(|range| range.start()))
}
