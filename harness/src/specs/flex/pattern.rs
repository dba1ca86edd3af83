//! Parses the lexemes of JFlex's regular expressions, writing out their macros.

use std::collections::{BTreeSet, HashMap};

use super::lexemes::{Expression, LINE_ENDS, Lexeme, class_of};
use super::regex::Regex;
use crate::base::locale::{Text, both};
use crate::specs::place::{Problem, Span};

/// How deep parentheses, operators and macros may be nested.
const MAX_DEPTH: usize = 60;

type Lexemes<'a, 't> = &'a [(Lexeme<'t>, Span)];

/// A rule's expression.
pub struct Pattern {
    pub regex: Regex,
    pub lookahead: Option<Regex>,
    pub at_line_start: bool,
}

/// Parses the expressions of one specification.
pub struct Parser<'a, 't> {
    definitions: &'a [(&'t str, Expression<'t>)],
    names: HashMap<&'t str, usize>,
    /// The macros parsed so far. One that is being parsed is there with no value.
    parsed: HashMap<usize, Option<Regex>>,
    ignores_case: bool,
    pub problems: Vec<Problem>,
}

impl<'a, 't> Parser<'a, 't> {
    pub fn new(definitions: &'a [(&'t str, Expression<'t>)], ignores_case: bool) -> Self {
        let names = definitions.iter().enumerate().map(|(index, (name, _))| (*name, index)).collect();
        Self { definitions, names, parsed: HashMap::new(), ignores_case, problems: Vec::new() }
    }

    pub fn rule(&mut self, mut lexemes: Lexemes<'_, 't>) -> Pattern {
        let at_line_start = eat(&mut lexemes, '^');
        let regex = self.choice(&mut lexemes, 0);
        let mut following = Vec::new();
        if eat(&mut lexemes, '/') {
            following.push(self.choice(&mut lexemes, 0));
        }
        if eat(&mut lexemes, '$') {
            following.push(line_end());
        }
        self.expect_end(lexemes);
        Pattern { regex, at_line_start, lookahead: (!following.is_empty()).then(|| Regex::sequence(following)) }
    }

    /// A macro's expression. None if the macro is defined through itself.
    pub fn definition(&mut self, index: usize, depth: usize) -> Option<Regex> {
        if let Some(known) = self.parsed.get(&index) {
            return known.clone();
        }
        self.parsed.insert(index, None);
        let mut lexemes = &self.definitions[index].1[..];
        let regex = self.choice(&mut lexemes, depth);
        self.expect_end(lexemes);
        self.parsed.insert(index, Some(regex.clone()));
        Some(regex)
    }

    /// The macros that an expression uses, directly or not.
    pub fn macros_in(&self, lexemes: Lexemes<'_, 't>) -> Vec<usize> {
        let (mut used, mut pending) = (BTreeSet::new(), vec![lexemes]);
        while let Some(lexemes) = pending.pop() {
            for (lexeme, _) in lexemes {
                if let Lexeme::Macro(name) = lexeme
                    && let Some(&index) = self.names.get(name)
                    && used.insert(index)
                {
                    pending.push(&self.definitions[index].1);
                }
            }
        }
        used.into_iter().collect()
    }

    /// Notes a problem, and gives an expression that matches nothing.
    fn fail(&mut self, span: &Span, what: Text) -> Regex {
        self.problems.push(Problem { span: span.clone(), what });
        Regex::choice(Vec::new())
    }

    fn expect_end(&mut self, lexemes: Lexemes<'_, 't>) {
        if let Some((_, span)) = lexemes.first() {
            self.fail(span, both!("JFlex no espera esto aquí", "JFlex does not expect this here"));
        }
    }

    fn choice(&mut self, lexemes: &mut Lexemes<'_, 't>, depth: usize) -> Regex {
        let mut alternatives = Vec::new();
        loop {
            alternatives.push(Regex::sequence(std::iter::from_fn(|| self.factor(lexemes, depth)).collect()));
            if !eat(lexemes, '|') {
                return Regex::choice(alternatives);
            }
        }
    }

    /// One operand with its operators. None if no operand starts here.
    fn factor(&mut self, lexemes: &mut Lexemes<'_, 't>, depth: usize) -> Option<Regex> {
        let ((first, span), rest) = lexemes.split_first()?;
        if matches!(first, Lexeme::Times(..) | Lexeme::Operator('|' | ')' | '*' | '+' | '?' | '^' | '$' | '/')) {
            return None;
        }
        *lexemes = rest;
        if depth > MAX_DEPTH {
            *lexemes = &[];
            return Some(self.fail(span, both!("hay demasiados niveles", "this is nested too deep")));
        }
        let mut regex = match first {
            Lexeme::Operator('!') => return Some(self.factor(lexemes, depth + 1)?.complement()),
            Lexeme::Operator('~') => return Some(self.factor(lexemes, depth + 1)?.up_to()),
            Lexeme::Operator(_) | Lexeme::Times(..) => self.group(lexemes, span, depth + 1),
            Lexeme::Literal(text) => Regex::literal(text, self.ignores_case),
            Lexeme::Class(class) => Regex::class(class.clone()),
            Lexeme::LineEnd => line_end(),
            Lexeme::Macro(name) => self.use_of(name, span, depth + 1),
        };
        while let Some((least, most)) = lexemes.first().and_then(|(lexeme, _)| repetition(lexeme)) {
            regex = regex.repeated(least, most);
            *lexemes = &lexemes[1..];
        }
        Some(regex)
    }

    fn group(&mut self, lexemes: &mut Lexemes<'_, 't>, opening: &Span, depth: usize) -> Regex {
        let inner = self.choice(lexemes, depth);
        if eat(lexemes, ')') { inner } else { self.fail(opening, both!("falta su `)`", "its `)` is missing")) }
    }

    fn use_of(&mut self, name: &str, span: &Span, depth: usize) -> Regex {
        let Some(&index) = self.names.get(name) else {
            return self.fail(span, both!("esta macro no está definida", "this macro is not defined"));
        };
        let circular = || both!("esta macro se define con ella misma", "this macro is defined through itself");
        self.definition(index, depth).unwrap_or_else(|| self.fail(span, circular()))
    }
}

impl Regex {
    /// Matches one text, and with `ignores_case` its other spellings too.
    pub fn literal(text: &str, ignores_case: bool) -> Self {
        let character = |c: char| {
            let cases = [c.to_lowercase().collect::<Vec<_>>(), c.to_uppercase().collect()];
            let others = cases.into_iter().filter(|case| ignores_case && case.len() == 1).flatten();
            Regex::class(class_of(&others.chain([c]).collect::<Vec<_>>()))
        };
        Regex::sequence(text.chars().map(character).collect())
    }
}

fn eat(lexemes: &mut Lexemes, operator: char) -> bool {
    let is_there = lexemes.first().is_some_and(|(lexeme, _)| *lexeme == Lexeme::Operator(operator));
    *lexemes = &lexemes[usize::from(is_there)..];
    is_there
}

/// The least and most times that an operator repeats its operand.
fn repetition(lexeme: &Lexeme) -> Option<(usize, Option<usize>)> {
    match *lexeme {
        Lexeme::Operator('*') => Some((0, None)),
        Lexeme::Operator('+') => Some((1, None)),
        Lexeme::Operator('?') => Some((0, Some(1))),
        Lexeme::Times(least, most) => Some((least, Some(most.max(least)))),
        _ => None,
    }
}

fn line_end() -> Regex {
    let crlf = Regex::sequence(['\r', '\n'].map(|c| Regex::class(class_of(&[c]))).into());
    Regex::choice(vec![Regex::class(class_of(&LINE_ENDS)), crlf])
}
