//! A pack's `grammar.json` as plain productions, with the precedences and fields that tree-sitter gives their symbols.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use super::lexicon::Lexicon;
use crate::language::Language;
use crate::language::rules::{is_token, items};
use crate::specs::cup::{Associativity, EOF, Symbol};

/// Each optional part doubles a rule's productions.
const MAX_PRODUCTIONS: usize = 5000;
const MAX_DEPTH: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Precedence {
    pub level: i64,
    pub associativity: Option<Associativity>,
}

/// One symbol of a production.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub symbol: Symbol,
    pub field: Option<String>,
    /// The precedence in force once this symbol has been read.
    pub precedence: Precedence,
}

#[derive(Debug)]
pub struct Production {
    pub left: usize,
    pub steps: Vec<Step>,
}

#[derive(Debug)]
pub struct Nonterminal {
    /// The rule that it is or, for a repetition, the rule that it is in.
    pub rule: String,
    /// Whether it is a construct of its own, and not a part of its parent.
    pub is_construct: bool,
    /// Whether it stands for a `repeat`, and not for a rule.
    pub is_repetition: bool,
}

#[derive(Debug, Default)]
pub struct Bnf {
    pub nonterminals: Vec<Nonterminal>,
    /// The first is `start ::= program EOF`.
    pub productions: Vec<Production>,
}

impl Bnf {
    pub fn new(language: &Language, lexicon: &Lexicon) -> Result<Self> {
        let json: Value = serde_json::from_str(&language.grammar_json)?;
        let rules = &language.rules.rules;
        let numbers: HashMap<&str, usize> = rules.keys().map(String::as_str).zip(1..).collect();
        let mut reader =
            Reader { json: &json, lexicon, numbers: &numbers, repetitions: Vec::new(), bnf: Self::default() };
        reader.add_nonterminal("", false);
        for rule in rules.keys() {
            reader.add_nonterminal(rule, !language.is_transparent(rule));
        }
        let top = Surroundings::default();
        let start = [Symbol::Nonterminal(numbers[language.rules.start.as_str()]), Symbol::Terminal(EOF)];
        reader.add_productions(0, vec![start.map(|symbol| top.step(symbol)).into()])?;
        for rule in rules.keys() {
            let precedence = Precedence { level: reader.level_named(rule), associativity: None };
            let alternatives = reader.flatten(&json["rules"][rule], Surroundings { rule, precedence, ..top })?;
            reader.add_productions(numbers[rule.as_str()], alternatives)?;
        }
        Ok(reader.bnf)
    }
}

/// What the parts around a part of a rule say about it.
#[derive(Clone, Copy, Default)]
struct Surroundings<'a> {
    rule: &'a str,
    field: Option<&'a str>,
    precedence: Precedence,
    depth: usize,
}

impl Surroundings<'_> {
    fn step(&self, symbol: Symbol) -> Step {
        Step { symbol, field: self.field.map(String::from), precedence: self.precedence }
    }
}

/// The sequences of symbols that a part of a rule stands for.
type Alternatives = Vec<Vec<Step>>;

struct Reader<'a> {
    json: &'a Value,
    lexicon: &'a Lexicon,
    numbers: &'a HashMap<&'a str, usize>,
    /// What each repetition so far repeats, and its nonterminal.
    repetitions: Vec<(Alternatives, usize)>,
    bnf: Bnf,
}

impl<'a> Reader<'a> {
    fn add_nonterminal(&mut self, rule: &str, is_construct: bool) -> usize {
        self.bnf.nonterminals.push(Nonterminal { rule: rule.into(), is_construct, is_repetition: false });
        self.bnf.nonterminals.len() - 1
    }

    fn add_productions(&mut self, left: usize, alternatives: Alternatives) -> Result<()> {
        self.bnf.productions.extend(alternatives.into_iter().map(|steps| Production { left, steps }));
        ensure!(self.bnf.productions.len() <= MAX_PRODUCTIONS, "it has more than {MAX_PRODUCTIONS} productions");
        Ok(())
    }

    fn flatten(&mut self, part: &'a Value, around: Surroundings<'a>) -> Result<Alternatives> {
        ensure!(around.depth < MAX_DEPTH, "rule `{}` is nested too deeply", around.rule);
        let around = Surroundings { depth: around.depth + 1, ..around };
        let (content, text) = (&part["content"], |key: &str| part[key].as_str().unwrap_or_default());
        match text("type") {
            "BLANK" => Ok(vec![Vec::new()]),
            "STRING" => self.token(text("value"), around),
            "ALIAS" if is_token(content) => self.token(text("value"), around),
            "SYMBOL" => self.symbol(text("name"), around),
            "SEQ" => self.sequence(part, around),
            "CHOICE" => self.choice(part, around),
            "REPEAT" => Ok([self.repetition(content, around)?, vec![Vec::new()]].concat()),
            "REPEAT1" => self.repetition(content, around),
            "FIELD" => self.flatten(content, Surroundings { field: Some(text("name")), ..around }),
            "PREC" | "PREC_LEFT" | "PREC_RIGHT" => {
                self.flatten(content, Surroundings { precedence: self.precedence(part, around.precedence), ..around })
            }
            _ if content.is_object() => self.flatten(content, around),
            kind => bail!("rule `{}` has a {kind} with no name", around.rule),
        }
    }

    fn token(&self, kind: &str, around: Surroundings) -> Result<Alternatives> {
        let token = self.lexicon.number_of(kind).with_context(|| format!("`{kind}` is not a token"))?;
        Ok(vec![vec![around.step(Symbol::Terminal(token))]])
    }

    fn symbol(&mut self, name: &str, around: Surroundings<'a>) -> Result<Alternatives> {
        let Some(&nonterminal) = self.numbers.get(name) else { return self.token(name, around) };
        if items(&self.json["inline"]).iter().any(|inlined| inlined == name) {
            return self.flatten(&self.json["rules"][name], around);
        }
        Ok(vec![vec![around.step(Symbol::Nonterminal(nonterminal))]])
    }

    fn choice(&mut self, part: &'a Value, around: Surroundings<'a>) -> Result<Alternatives> {
        let members = items(&part["members"]).iter().map(|member| self.flatten(member, around));
        Ok(members.collect::<Result<Vec<_>>>()?.concat())
    }

    fn sequence(&mut self, part: &'a Value, around: Surroundings<'a>) -> Result<Alternatives> {
        let joined = |head: &Vec<Step>, tail: &Vec<Step>| {
            let mut steps = [&head[..], tail].concat();
            // A precedence that ends in the middle of a sequence gives way there to the sequence's own.
            if !head.is_empty() && !tail.is_empty() {
                steps[head.len() - 1].precedence = around.precedence;
            }
            steps
        };
        let mut heads = vec![Vec::new()];
        for member in items(&part["members"]) {
            let tails = self.flatten(member, around)?;
            ensure!(heads.len() * tails.len() <= MAX_PRODUCTIONS, "it has more than {MAX_PRODUCTIONS} productions");
            heads = heads.iter().flat_map(|head| tails.iter().map(|tail| joined(head, tail))).collect();
        }
        Ok(heads)
    }

    /// A nonterminal for one or more of a part. As in tree-sitter, repetitions of the same thing share one.
    fn repetition(&mut self, content: &'a Value, around: Surroundings<'a>) -> Result<Alternatives> {
        let inside = Surroundings { field: None, precedence: Precedence::default(), ..around };
        let mut once = self.flatten(content, inside)?;
        once.retain(|steps| !steps.is_empty());
        let list = match self.repetitions.iter().find(|(known, _)| *known == once) {
            Some(&(_, list)) => list,
            None => {
                let list = self.add_nonterminal(around.rule, false);
                self.bnf.nonterminals[list].is_repetition = true;
                let again = once.iter().map(|steps| [&[inside.step(Symbol::Nonterminal(list))], &steps[..]].concat());
                self.add_productions(list, once.iter().cloned().chain(again).collect())?;
                self.repetitions.push((once, list));
                list
            }
        };
        Ok(vec![vec![around.step(Symbol::Nonterminal(list))]])
    }

    fn precedence(&self, part: &Value, outer: Precedence) -> Precedence {
        let value = &part["value"];
        Precedence {
            level: value.as_str().map_or(value.as_i64().unwrap_or(0), |name| self.level_named(name)),
            associativity: match part["type"].as_str() {
                Some("PREC_LEFT") => Some(Associativity::Left),
                Some("PREC_RIGHT") => Some(Associativity::Right),
                _ => outer.associativity,
            },
        }
    }

    /// The level of a name or a rule in the grammar's `precedences`, each of which lists the tightest first.
    fn level_named(&self, name: &str) -> i64 {
        let level_in = |order: &Value| {
            let is_it = |entry: &&Value| entry["value"] == name || entry["name"] == name;
            items(order).iter().rev().zip(1..).find(|(entry, _)| is_it(entry)).map(|(_, level)| level)
        };
        items(&self.json["precedences"]).iter().find_map(level_in).unwrap_or(0)
    }
}
