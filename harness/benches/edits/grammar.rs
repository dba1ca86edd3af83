//! The correct compiler's `parser.cup` as rules that can be changed and written out again.
//!
//! This reads only that one file's layout. It shares no code with the readers that the benchmark measures.

use fastrand::Rng;
use regex::Regex;

use crate::CORRECT_PARSER;

const EMPTY: &str = "/* vacío */";
/// The rules that may be changed come after this.
const END_OF_HEAD: &str = ":};\n\n";

#[derive(Clone, Default, PartialEq)]
pub struct Production {
    /// Symbols, and actions with their braces.
    pub parts: Vec<String>,
}

#[derive(Clone)]
pub struct Rule {
    /// The comment before it, with its line end.
    pub comment: String,
    pub left: String,
    pub productions: Vec<Production>,
}

#[derive(Clone)]
pub struct Grammar {
    /// The declarations and the rule for `program`.
    pub head: String,
    pub rules: Vec<Rule>,
}

pub fn is_action(part: &str) -> bool {
    part.starts_with("{:")
}

impl Production {
    /// The indexes of the parts that are symbols.
    pub fn symbol_indexes(&self) -> Vec<usize> {
        (0..self.parts.len()).filter(|&at| !is_action(&self.parts[at])).collect()
    }

    pub fn without_actions(&self) -> Self {
        Self { parts: self.parts.iter().filter(|part| !is_action(part)).cloned().collect() }
    }

    pub fn text(&self) -> String {
        if self.parts.is_empty() { EMPTY.into() } else { self.parts.join(" ") }
    }
}

impl Grammar {
    pub fn correct() -> Self {
        let (head, body) = CORRECT_PARSER.split_at(CORRECT_PARSER.find(END_OF_HEAD).unwrap() + END_OF_HEAD.len());
        let rule = Regex::new(r"(?s)(//[^\n]*\n)?(\w+) ::= (.*?)\n    ;").unwrap();
        let part = Regex::new(r"\{:.*?:\}|\w+").unwrap();
        let production = |text: &str| Production {
            parts: part.find_iter(&text.replace(EMPTY, "")).map(|it| it.as_str().to_owned()).collect(),
        };
        let rules = rule.captures_iter(body).map(|found| Rule {
            comment: found.get(1).map_or("", |it| it.as_str()).to_owned(),
            left: found[2].to_owned(),
            productions: found[3].split('|').map(production).collect(),
        });
        let grammar = Self { head: head.to_owned(), rules: rules.collect() };
        assert_eq!(grammar.text(), CORRECT_PARSER, "parser.cup is not laid out as the benchmark expects");
        grammar
    }

    pub fn text(&self) -> String {
        let rule = |rule: &Rule| {
            let productions: Vec<String> = rule.productions.iter().map(Production::text).collect();
            format!("{}{} ::= {}\n    ;\n", rule.comment, rule.left, productions.join("\n    | "))
        };
        self.head.clone() + &self.rules.iter().map(rule).collect::<Vec<_>>().join("\n")
    }

    /// The line of a production in [`Self::text`].
    pub fn line_of(&self, rule: usize, production: usize) -> usize {
        let earlier = self.rules[..rule].iter().map(|it| it.comment.lines().count() + it.productions.len() + 2);
        self.head.lines().count() + earlier.sum::<usize>() + self.rules[rule].comment.lines().count() + production + 1
    }

    pub fn terminals(&self) -> Vec<&str> {
        let lists = self.head.lines().filter_map(|line| line.strip_prefix("terminal Token "));
        lists.flat_map(|list| list.trim_end_matches(';').split(", ")).collect()
    }

    /// Any production, each as likely as another: the index of its rule, and its index there.
    pub fn any_production(&self, random: &mut Rng) -> (usize, usize) {
        let all =
            self.rules.iter().enumerate().flat_map(|(rule, it)| (0..it.productions.len()).map(move |at| (rule, at)));
        random.choice(all.collect::<Vec<_>>()).unwrap()
    }

    /// A terminal or, as often, a nonterminal.
    pub fn any_symbol(&self, random: &mut Rng) -> String {
        let nonterminals = self.rules.iter().map(|rule| rule.left.as_str()).collect();
        let symbols = if random.bool() { self.terminals() } else { nonterminals };
        random.choice(symbols).unwrap().to_owned()
    }

    pub fn add_rule(&mut self, after: usize, left: &str, productions: Vec<Production>) {
        self.head = self.head.replacen("non terminal program,", &format!("non terminal program, {left},"), 1);
        self.rules.insert(after + 1, Rule { comment: String::new(), left: left.to_owned(), productions });
    }
}
