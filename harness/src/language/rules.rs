//! A grammar's rules as data, read from tree-sitter's `grammar.json`, for generating cases and measuring coverage.
//!
//! Only what decides which tokens can follow which is kept. Precedence and the tokens' own patterns are left out.

pub mod earley;
pub mod lists;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use anyhow::{Context, Result, bail};
use serde_json::Value;

use earley::Productions;

/// The kind of the token that ends every file.
pub const END: &str = "end of file";

/// The right-hand side of a rule, or a part of one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    /// A keyword, a sign or a named token.
    Token(String),
    /// Another rule.
    Symbol(String),
    /// Parts in order; nothing, if it has none.
    Seq(Vec<Rule>),
    /// Any one of these. An optional part is a choice between it and [`Rule::BLANK`].
    Choice(Vec<Rule>),
    /// One or more.
    Repeat(Box<Rule>),
    /// A part that has a name in the syntax tree.
    Field(String, Box<Rule>),
}

impl Rule {
    /// The empty sequence.
    pub const BLANK: Self = Self::Seq(Vec::new());

    /// The rules directly inside this one.
    pub fn parts(&self) -> &[Rule] {
        match self {
            Self::Token(_) | Self::Symbol(_) => &[],
            Self::Seq(parts) | Self::Choice(parts) => parts,
            Self::Repeat(inner) | Self::Field(_, inner) => std::slice::from_ref(inner),
        }
    }

    /// The same rule with each direct part changed.
    pub fn map(&self, mut change: impl FnMut(&Rule) -> Rule) -> Rule {
        match self {
            Self::Token(_) | Self::Symbol(_) => self.clone(),
            Self::Seq(parts) => Self::sequence(parts.iter().map(change)),
            Self::Choice(parts) => Self::choice(parts.iter().map(change)),
            Self::Repeat(inner) => Self::Repeat(change(inner).into()),
            Self::Field(name, inner) => Self::Field(name.clone(), change(inner).into()),
        }
    }

    /// A sequence, with nested sequences flattened into it.
    fn sequence(parts: impl Iterator<Item = Rule>) -> Rule {
        let flat = parts.flat_map(|part| if let Self::Seq(inner) = part { inner } else { vec![part] });
        Self::Seq(flat.collect())
    }

    /// A choice, with nested choices flattened into it.
    fn choice(parts: impl Iterator<Item = Rule>) -> Rule {
        let flat = parts.flat_map(|part| if let Self::Choice(inner) = part { inner } else { vec![part] });
        Self::Choice(flat.collect())
    }

    /// Whether it uses the rule of this name.
    pub fn mentions(&self, name: &str) -> bool {
        matches!(self, Self::Symbol(used) if used == name) || self.parts().iter().any(|part| part.mentions(name))
    }

    /// Whether it can derive nothing. No rule that it uses can, since tree-sitter refuses such rules.
    pub fn can_be_empty(&self) -> bool {
        match self {
            Self::Token(_) | Self::Symbol(_) => false,
            Self::Choice(alternatives) => alternatives.iter().any(Self::can_be_empty),
            _ => self.parts().iter().all(Self::can_be_empty),
        }
    }

    /// This rule and all inside it.
    pub fn walk(&self) -> Vec<&Rule> {
        [self].into_iter().chain(self.parts().iter().flat_map(Self::walk)).collect()
    }
}

/// A whole grammar.
#[derive(Debug)]
pub struct Rules {
    /// The first rule, which derives a whole program.
    pub start: String,
    /// Every rule that is not a token.
    pub rules: BTreeMap<String, Rule>,
    /// The tokens that the rules use.
    pub tokens: BTreeSet<String>,
    /// Those of `tokens` that have many spellings, such as `identifier`.
    pub named_tokens: BTreeSet<String>,
    /// The named tokens that may stand anywhere, such as comments.
    pub extras: BTreeSet<String>,
    /// Whether the grammar declares `conflicts`, which make tree-sitter try several parses at once.
    pub has_conflicts: bool,
    productions: OnceLock<Productions>,
}

impl Rules {
    /// Reads the text of a `grammar.json`.
    pub fn parse(json: &str) -> Result<Self> {
        let grammar: Value = serde_json::from_str(json)?;
        let all = grammar["rules"].as_object().context("it has no rules")?;
        let mut reader = Reader { all, named_tokens: BTreeSet::new() };
        let mut rules = BTreeMap::new();
        for (name, body) in all.iter().filter(|(_, body)| !is_token(body)) {
            rules.insert(name.clone(), reader.rule(body).with_context(|| format!("rule `{name}`"))?);
        }
        let token = |rule: &Rule| if let Rule::Token(name) = rule { Some(name.clone()) } else { None };
        let extras = items(&grammar["extras"]).iter();
        Ok(Self {
            start: all.keys().next().filter(|name| rules.contains_key(*name)).context("it has no first rule")?.clone(),
            tokens: rules.values().flat_map(Rule::walk).filter_map(token).collect(),
            named_tokens: reader.named_tokens,
            extras: extras.filter_map(|extra| extra["name"].as_str().map(String::from)).collect(),
            has_conflicts: grammar["conflicts"].as_array().is_some_and(|conflicts| !conflicts.is_empty()),
            rules,
            productions: OnceLock::new(),
        })
    }

    pub fn productions(&self) -> &Productions {
        self.productions.get_or_init(|| Productions::new(self))
    }

    /// Whether a token is a keyword or a sign, and so has one spelling.
    pub fn is_literal(&self, token: &str) -> bool {
        self.tokens.contains(token) && !self.named_tokens.contains(token)
    }
}

/// Whether a rule of `grammar.json` is matched by the lexer, and not by the parser.
pub fn is_token(rule: &Value) -> bool {
    match rule["type"].as_str() {
        Some("STRING" | "PATTERN" | "TOKEN" | "IMMEDIATE_TOKEN") => true,
        Some(kind) if kind.starts_with("PREC") => is_token(&rule["content"]),
        _ => false,
    }
}

/// The items of a list in `grammar.json`. One that is missing has none.
pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

/// Turns the rules of `grammar.json` into [`Rule`]s, and notes the named tokens that it meets.
struct Reader<'a> {
    /// Every rule by name, tokens included. A name that is not here is an external scanner's token.
    all: &'a serde_json::Map<String, Value>,
    named_tokens: BTreeSet<String>,
}

impl Reader<'_> {
    fn rule(&mut self, json: &Value) -> Result<Rule> {
        let text = |key: &str| json[key].as_str().map(String::from).with_context(|| format!("no `{key}`"));
        let content = &json["content"];
        Ok(match text("type")?.as_str() {
            "BLANK" => Rule::BLANK,
            "STRING" => Rule::Token(text("value")?),
            "ALIAS" if is_token(content) && json["named"] == true => self.named_token(text("value")?),
            "ALIAS" if is_token(content) => Rule::Token(text("value")?),
            "SYMBOL" if self.all.get(&text("name")?).is_none_or(is_token) => self.named_token(text("name")?),
            "SYMBOL" => Rule::Symbol(text("name")?),
            "SEQ" => Rule::sequence(self.members(json)?.into_iter()),
            "CHOICE" => Rule::choice(self.members(json)?.into_iter()),
            "REPEAT" => Rule::Choice(vec![Rule::Repeat(self.rule(content)?.into()), Rule::BLANK]),
            "REPEAT1" => Rule::Repeat(self.rule(content)?.into()),
            "FIELD" => Rule::Field(text("name")?, self.rule(content)?.into()),
            "PATTERN" | "TOKEN" | "IMMEDIATE_TOKEN" => {
                bail!("a pattern has no name for messages to use; make it a rule of its own, or alias it")
            }
            // Precedence and the other wrappers do not change what a rule derives.
            _ => self.rule(content)?,
        })
    }

    fn members(&mut self, json: &Value) -> Result<Vec<Rule>> {
        items(&json["members"]).iter().map(|member| self.rule(member)).collect()
    }

    fn named_token(&mut self, name: String) -> Rule {
        self.named_tokens.insert(name.clone());
        Rule::Token(name)
    }
}
