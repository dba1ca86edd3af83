//! Turns a CUP specification's tokens into a grammar, one statement at a time.

use std::collections::HashMap;

use super::tokens::{self, Kind, Token};
use super::{Associativity, Declared, EOF, Grammar, Part, Precedence, Production, Symbol};
use crate::base::locale::{Text, both};
use crate::specs::PARSER;
use crate::specs::place::{Problem, SourceFile, Span};

/// After this many problems the text is hardly a grammar, and no more are listed.
const MAX_PROBLEMS: usize = 50;

#[derive(Default)]
struct Reader<'t> {
    grammar: Grammar,
    symbols: HashMap<&'t str, Symbol>,
    markers: usize,
    has_start: bool,
}

pub fn read(text: &str) -> Grammar {
    let (tokens, comments) = tokens::split(text);
    let mut reader = Reader::default();
    reader.declare("EOF", 0..0, true);
    reader.declare("error", 0..0, true);
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        let (statement, after) = rest.split_at(statement_length(rest));
        reader.statement(statement);
        rest = after;
    }
    let mut grammar = reader.finish();
    grammar.code = tokens.iter().filter(|it| it.kind == Kind::Code).map(|it| it.span.clone()).collect();
    grammar.file = SourceFile::new(PARSER, text, comments);
    grammar
}

/// A statement ends at its `;` or, if that is missing, where the next one evidently starts. Never 0.
fn statement_length(tokens: &[Token]) -> usize {
    if let [first, second, code, ..] = tokens
        && matches!((first.text, second.text), ("action" | "parser", "code") | ("init" | "scan", "with"))
        && code.kind == Kind::Code
    {
        return 3;
    }
    let starts_statement = |at: usize| {
        let next = tokens.get(at + 1).map_or("", |it| it.text);
        next == "::="
            || matches!(
                (tokens[at].text, next),
                ("non", "terminal") | ("start", "with") | ("precedence", "left" | "right" | "nonassoc")
            )
            || tokens[at].text == "terminal" && !["non", ":"].contains(&tokens[at - 1].text)
    };
    (1..tokens.len()).find(|&at| tokens[at - 1].text == ";" || starts_statement(at)).unwrap_or(tokens.len())
}

impl<'t> Reader<'t> {
    fn statement(&mut self, whole: &[Token<'t>]) {
        let (Some(first), Some(last)) = (whole.first(), whole.last()) else { return };
        let is_closed = last.text == ";";
        let tokens = &whole[..whole.len() - usize::from(is_closed)];
        let span = first.span.start..last.span.end;
        match (first.text, tokens.get(1).map_or("", |it| it.text)) {
            (_, "::=") if first.kind == Kind::Word => {
                self.rule(first, &tokens[1..], if is_closed { last.span.start } else { last.span.end });
            }
            ("action" | "parser", "code") | ("init" | "scan", "with") => return,
            (";" | "package" | "import" | "class", _) => {}
            ("non", "terminal") => self.declarations(&tokens[2..], false),
            ("nonterminal", _) => self.declarations(&tokens[1..], false),
            ("terminal", _) => self.declarations(&tokens[1..], true),
            ("precedence", "left") => self.precedence(Associativity::Left, &tokens[2..], span),
            ("precedence", "right") => self.precedence(Associativity::Right, &tokens[2..], span),
            ("precedence", "nonassoc") => self.precedence(Associativity::None, &tokens[2..], span),
            ("start", "with") if tokens.len() == 3 => {
                let start = self.nonterminal(&tokens[2]);
                self.start_with(start, tokens[2].span.clone());
            }
            _ => return self.unexpected(first),
        }
        if !is_closed {
            let what = both!("falta `;` detrás de esto", "a `;` is missing after this");
            self.problem(
                if last.kind == Kind::Code { last.span.end - 1..last.span.end } else { last.span.clone() },
                what,
            );
        }
    }

    fn problem(&mut self, span: Span, what: Text) {
        if self.grammar.problems.len() < MAX_PROBLEMS {
            self.grammar.problems.push(Problem { span, what });
        }
    }

    fn unexpected(&mut self, token: &Token) {
        self.problem(token.span.clone(), both!("CUP no espera esto aquí", "CUP does not expect this here"));
    }

    fn declare(&mut self, name: &'t str, span: Span, is_terminal: bool) -> Symbol {
        let list = if is_terminal { &mut self.grammar.terminals } else { &mut self.grammar.nonterminals };
        let symbol = if is_terminal { Symbol::Terminal(list.len()) } else { Symbol::Nonterminal(list.len()) };
        list.push(Declared { name: name.to_owned(), span });
        self.symbols.insert(name, symbol);
        symbol
    }

    /// The names come last, joined by commas. Whatever precedes them is their Java type.
    fn declarations(&mut self, tokens: &[Token<'t>], is_terminal: bool) {
        let mut first = tokens.len().saturating_sub(1);
        while first >= 2 && tokens[first - 1].text == "," {
            first -= 2;
        }
        for name in tokens[first..].iter().step_by(2) {
            if name.kind != Kind::Word {
                self.unexpected(name);
            } else if self.symbols.contains_key(name.text) {
                self.problem(name.span.clone(), both!("ya estaba declarado", "this is already declared"));
            } else {
                self.declare(name.text, name.span.clone(), is_terminal);
            }
        }
    }

    /// The symbol of a name. An undeclared one is a problem, and is declared so that reading can go on.
    fn symbol(&mut self, name: &Token<'t>, is_terminal: bool) -> Symbol {
        if let Some(&symbol) = self.symbols.get(name.text) {
            return symbol;
        }
        self.problem(name.span.clone(), both!("no está declarado", "this is not declared"));
        self.declare(name.text, name.span.clone(), is_terminal)
    }

    fn terminal(&mut self, name: &Token<'t>) -> Option<(usize, Span)> {
        let Symbol::Terminal(terminal) = self.symbol(name, true) else {
            self.problem(name.span.clone(), both!("aquí hace falta un terminal", "a terminal is needed here"));
            return None;
        };
        Some((terminal, name.span.clone()))
    }

    fn nonterminal(&mut self, name: &Token<'t>) -> usize {
        if let Symbol::Nonterminal(nonterminal) = self.symbol(name, false) {
            return nonterminal;
        }
        self.problem(name.span.clone(), both!("aquí hace falta un no terminal", "a nonterminal is needed here"));
        self.add_nonterminal(name.text.to_owned())
    }

    fn add_nonterminal(&mut self, name: String) -> usize {
        self.grammar.nonterminals.push(Declared { name, span: 0..0 });
        self.grammar.nonterminals.len() - 1
    }

    fn precedence(&mut self, associativity: Associativity, tokens: &[Token<'t>], span: Span) {
        let names = tokens.iter().filter(|it| it.kind == Kind::Word);
        let terminals = names.filter_map(|name| self.terminal(name)).collect();
        self.grammar.precedence.push(Precedence { associativity, terminals, span });
    }

    /// Adds `$START ::= start EOF`. Its left side is numbered when every other nonterminal has been.
    fn start_with(&mut self, start: usize, span: Span) {
        if std::mem::replace(&mut self.has_start, true) {
            return;
        }
        let right =
            [Symbol::Nonterminal(start), Symbol::Terminal(EOF)].map(|symbol| Part { symbol, span: span.clone() });
        self.grammar.start = start;
        self.grammar.start_production = self.grammar.productions.len();
        self.grammar.productions.push(Production { right: right.into(), ..empty_production(0, span) });
    }

    /// `tokens` starts at the `::=`, and `end` is where the rule's `;` is.
    fn rule(&mut self, name: &Token<'t>, tokens: &[Token<'t>], end: usize) {
        let left = self.nonterminal(name);
        let mut alternatives = tokens.chunk_by(|_, next| next.text != "|").peekable();
        while let Some(alternative) = alternatives.next() {
            let opening = &alternative[0].span;
            let extent = opening.start..alternatives.peek().map_or(end, |next| next[0].span.start);
            let mut production =
                Production { extent, heading: name.span.clone(), ..empty_production(left, opening.clone()) };
            self.right_side(&mut production, &alternative[1..]);
            // Without `start with`, CUP adds its own production after the first that it reads.
            self.add_production(production);
            self.start_with(left, name.span.clone());
        }
    }

    fn right_side(&mut self, production: &mut Production, mut tokens: &[Token<'t>]) {
        let mut written: Option<Span> = None;
        while let [token, rest @ ..] = tokens {
            tokens = rest;
            match (token.kind, rest) {
                (Kind::Code, _) => production.action = Some(joined(production.action.take(), &token.span)),
                (Kind::Word, _) => {
                    let mut span = token.span.clone();
                    if let [Token { text: ":", .. }, label @ Token { kind: Kind::Word, .. }, after @ ..] = rest {
                        (span.end, tokens) = (label.span.end, after);
                    }
                    if let Some(action) = production.action.take() {
                        let marker = self.add_nonterminal(format!("NT${}", self.markers));
                        self.markers += 1;
                        production.right.push(Part { symbol: Symbol::Nonterminal(marker), span: action });
                    }
                    written = Some(joined(written, &span));
                    production.right.push(Part { symbol: self.symbol(token, false), span });
                }
                (_, [name @ Token { kind: Kind::Word, .. }, after @ ..]) if token.text == "%prec" => {
                    (production.precedence, tokens) = (self.terminal(name), after);
                }
                _ => self.unexpected(token),
            }
        }
        if let Some(written) = written {
            production.span = written;
        }
    }

    /// Adds a production after those of its markers, as CUP does.
    fn add_production(&mut self, production: Production) {
        let markers = production.right.iter().filter_map(|part| match part.symbol {
            Symbol::Nonterminal(marker) if self.grammar.is_marker(part.symbol) => Some((marker, part.span.clone())),
            _ => None,
        });
        let markers: Vec<_> = markers.collect();
        let host = Some(self.grammar.productions.len() + markers.len());
        for (marker, action) in markers {
            let empty = empty_production(marker, action.clone());
            self.grammar.productions.push(Production { action: Some(action), host, ..empty });
        }
        self.grammar.productions.push(production);
    }

    fn finish(mut self) -> Grammar {
        if self.grammar.written().next().is_none() && self.grammar.productions.len() <= 1 {
            self.problem(0..0, both!("no hay ninguna producción", "there are no productions"));
        }
        if !self.has_start {
            let start = self.add_nonterminal("?".into());
            self.start_with(start, 0..0);
        }
        let left = self.add_nonterminal("$START".into());
        self.grammar.productions[self.grammar.start_production].left = left;
        self.grammar
    }
}

fn empty_production(left: usize, span: Span) -> Production {
    let (extent, heading) = (span.clone(), span.clone());
    Production { left, right: Vec::new(), span, extent, heading, action: None, precedence: None, host: None }
}

/// From the start of `first`, if there is one, to the end of `last`.
fn joined(first: Option<Span>, last: &Span) -> Span {
    first.map_or(last.start, |it| it.start)..last.end
}
