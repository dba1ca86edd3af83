//! The correct compiler's `scanner.flex`, or an edit of it, run with the `regex` crate.
//!
//! That file keeps to the syntax that JFlex and the crate share, and to one rule or macro a line.

use std::cell::RefCell;
use std::collections::HashMap;

use regex::Regex;

/// What stands among the terminals' names for a lexical error.
pub const ERROR: &str = "error";

struct Rule {
    pattern: Regex,
    literal: Option<String>,
    /// None if what it matches is skipped.
    terminal: Option<String>,
}

pub struct Lexer {
    rules: Vec<Rule>,
    /// The rules that take each line seen so far. No rule matches across lines.
    lines: RefCell<HashMap<String, Vec<usize>>>,
}

impl Lexer {
    pub fn new(scanner: &str) -> Self {
        let macros: HashMap<&str, &str> = scanner.lines().filter_map(|line| line.split_once(" = ")).collect();
        let rule = Regex::new(r#"(?m)^  (?:"(\S+)"|\{(\w+)\}|\[\^\]) +\{(?:.*sym\.(\w+)|.*(fallo))?"#).unwrap();
        let rules = rule.captures_iter(scanner).map(|found| {
            let literal = found.get(1).map(|it| it.as_str().to_owned());
            let pattern = match (&literal, found.get(2)) {
                (Some(literal), _) => format!("(?i){}", regex::escape(literal)),
                (_, Some(name)) => macros[name.as_str()].to_owned(),
                _ => "(?s).".to_owned(),
            };
            let terminal = found.get(3).map(|it| it.as_str()).or(found.get(4).map(|_| ERROR)).map(String::from);
            Rule { pattern: Regex::new(&format!("^(?:{pattern})")).unwrap(), literal, terminal }
        });
        Self { rules: rules.collect(), lines: RefCell::default() }
    }

    /// The terminals of a program, by name.
    pub fn terminals(&self, program: &str) -> Vec<&str> {
        let mut known = self.lines.borrow_mut();
        let mut terminals = Vec::new();
        for line in program.lines() {
            if !known.contains_key(line) {
                known.insert(line.to_owned(), self.rules_taking(line));
            }
            terminals.extend(known[line].iter().filter_map(|&rule| self.rules[rule].terminal.as_deref()));
        }
        terminals
    }

    fn rules_taking(&self, mut line: &str) -> Vec<usize> {
        let mut taken = Vec::new();
        while !line.is_empty() {
            let matches =
                self.rules.iter().enumerate().filter_map(|(at, rule)| Some((rule.pattern.find(line)?.end(), at)));
            let (length, rule) = matches.rev().max_by_key(|&(length, _)| length).expect("the last rule takes anything");
            taken.push(rule);
            line = &line[length..];
        }
        taken
    }

    /// A text for a terminal.
    pub fn spell(&self, terminal: &str) -> &str {
        let literal =
            self.rules.iter().find(|it| it.terminal.as_deref() == Some(terminal)).and_then(|it| it.literal.as_deref());
        let open_ended = || ["ab", "12", "\"ab\""].into_iter().find(|text| self.terminals(text) == [terminal]);
        literal.or_else(open_ended).expect("a terminal with a rule")
    }
}
