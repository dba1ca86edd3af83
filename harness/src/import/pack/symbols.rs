//! What each rule and token is called in the pack, and the order in which its scanner numbers the tokens.

use std::collections::BTreeSet;

use crate::import::grammar::Syntax;
use crate::import::grammar::productions::Part;
use crate::import::names::identifier;
use crate::import::scanner::Lexer;
use crate::import::scanner::action::{Step, all_steps};
use crate::import::scanner::tokens::{COMMENT, NO_TERMINAL, Role, Token};
use crate::specs::cup::{Grammar, Symbol};

/// A token of the pack's scanner.
pub enum External<'a> {
    Comment,
    /// A terminal that the grammar uses.
    Used(usize, &'a Token),
    /// A terminal that the scanner gives and no production takes, and its name. It is always a syntax error.
    Unused(usize, &'a Token, String),
    /// An index of the lexical errors.
    Error(usize),
    /// Stands for whatever else a rule returns.
    NoTerminal,
}

pub struct Symbols<'a> {
    pub lexer: &'a Lexer,
    pub syntax: &'a Syntax,
    /// The name of each rule, and the line at which the model starts on it.
    pub rules: Vec<(String, usize)>,
    /// The comment, the terminals, and last the errors.
    pub externals: Vec<External<'a>>,
}

impl<'a> Symbols<'a> {
    pub fn new(lexer: &'a Lexer, syntax: &'a Syntax, grammar: &Grammar) -> Self {
        let mut names = lexer.tokens.names.clone();
        let rule = |nonterminal: usize| {
            let name = identifier(grammar.name(Symbol::Nonterminal(nonterminal)));
            let first = grammar.productions.iter().find(|it| it.left == nonterminal);
            // A nonterminal is often named after the keyword that opens it.
            let name = if lexer.tokens.names.has(&name) { format!("{name}_rule") } else { name };
            (names.claim(&name), first.map_or(1, |it| grammar.file.line_of(it.heading.start)))
        };
        let rules = syntax.rules.iter().map(|it| it.nonterminal).map(rule).collect();
        let mut used = BTreeSet::new();
        syntax.rules.iter().flat_map(|it| &it.alternatives).for_each(|it| add_terminals(&it.parts, &mut used));
        let terminals = lexer.tokens.terminals.iter().map(|(&terminal, token)| match token.role {
            _ if used.contains(&terminal) => External::Used(terminal, token),
            Role::Literal => External::Unused(terminal, token, names.claim(&token.name)),
            _ => External::Unused(terminal, token, token.name.clone()),
        });
        let is_known = |terminal: &Option<usize>| terminal.is_some_and(|it| lexer.tokens.terminals.contains_key(&it));
        let mut steps = lexer.machine.rules.iter().flat_map(|rule| all_steps(&rule.steps));
        let has_strays = steps.any(|step| matches!(step, Step::Return(terminal) if !is_known(terminal)));
        let errors = (0..lexer.tokens.errors.len()).map(External::Error);
        let externals = [External::Comment].into_iter().chain(terminals).chain(errors);
        Self { lexer, syntax, rules, externals: externals.chain(has_strays.then_some(External::NoTerminal)).collect() }
    }

    /// The name of a token. A keyword or a sign is known by its spelling instead, except in the scanner's C.
    pub fn name_of<'s>(&'s self, external: &'s External) -> &'s str {
        match external {
            External::Comment => COMMENT,
            External::Used(_, token) => &token.name,
            External::Unused(.., name) => name,
            External::Error(error) => &self.lexer.tokens.errors[*error].name,
            External::NoTerminal => NO_TERMINAL,
        }
    }

    /// The tokens that the grammar uses.
    pub fn used(&self) -> impl Iterator<Item = &'a Token> {
        self.externals.iter().filter_map(|it| if let External::Used(_, token) = it { Some(*token) } else { None })
    }
}

fn add_terminals(parts: &[Part], terminals: &mut BTreeSet<usize>) {
    for part in parts {
        match part {
            Part::Symbol(Symbol::Terminal(terminal)) => terminals.extend([*terminal]),
            Part::Symbol(_) | Part::Optional(_) => {}
            Part::Repeated(items) => items.iter().for_each(|item| add_terminals(item, terminals)),
            Part::More(item) => add_terminals(item, terminals),
        }
    }
}

/// A piece of the model, made fit to stand in a `//` comment of C or JavaScript.
pub fn quoted(source: &str) -> String {
    let words: Vec<&str> = source.split_whitespace().collect();
    format!("`{}`", crate::base::text::one_line(&words.join(" ")))
}
