//! Reads the Java expressions that a scanner's counters and flags take part in. Any other expression is refused.

use super::action::{STATE, Step, Value};
use crate::import::java::{self, Code};

/// The binary operators, the loosest first.
const LEVELS: [&[&str]; 5] = [&["||"], &["&&"], &["==", "!="], &["<=", ">=", "<", ">"], &["+", "-"]];
/// A longer expression is refused, which also bounds its depth.
const MAX_TOKENS: usize = 200;

/// The names that an expression may use.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub variables: &'a [String],
    pub states: &'a [String],
}

impl Scope<'_> {
    /// The value of some code, and the steps that its `++` and `--` take first.
    pub fn read(self, code: Code) -> Option<(Vec<Step>, Value)> {
        let mut reader = Reader { scope: self, code, effects: Vec::new() };
        let value = (code.len() <= MAX_TOKENS).then(|| reader.binary(0))??;
        reader.code.is_empty().then_some((reader.effects, value))
    }

    /// The variable that some code starts with, and the rest of the code.
    pub fn variable<'c>(self, code: Code<'c>) -> Option<(usize, Code<'c>)> {
        let mut code = code;
        eat(&mut code, "this.");
        let (name, rest) = code.split_first()?;
        Some((self.variables.iter().position(|it| it == name.text)?, rest))
    }
}

/// Passes the tokens that spell a text, if the code starts with them.
pub fn eat(code: &mut Code, mut text: &str) -> bool {
    let mut rest = *code;
    while !text.is_empty() {
        let Some((token, after)) = rest.split_first() else { return false };
        let Some(shorter) = text.strip_prefix(token.text) else { return false };
        (rest, text) = (after, shorter);
    }
    *code = rest;
    true
}

struct Reader<'s, 'c> {
    scope: Scope<'s>,
    code: Code<'c>,
    effects: Vec<Step>,
}

impl Reader<'_, '_> {
    fn eat(&mut self, text: &str) -> bool {
        eat(&mut self.code, text)
    }

    fn binary(&mut self, level: usize) -> Option<Value> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut value = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            value = value.with(operator, self.binary(level + 1)?);
        }
        Some(value)
    }

    fn unary(&mut self) -> Option<Value> {
        if let Some(sign) = self.increment() {
            let variable = self.variable()?;
            return Some(self.count(variable, sign));
        }
        if self.eat("!") {
            return Some(self.unary()?.with("==", Value::Number(0)));
        }
        if self.eat("-") {
            return Some(Value::Number(0).with("-", self.unary()?));
        }
        if self.eat("(") {
            return self.binary(0).filter(|_| self.eat(")"));
        }
        match self.variable() {
            Some(variable) => self.use_of(variable),
            None => self.constant(),
        }
    }

    /// The sign of a `++` or a `--`.
    fn increment(&mut self) -> Option<&'static str> {
        ["+", "-"].into_iter().find(|sign| self.eat(&sign.repeat(2)))
    }

    fn variable(&mut self) -> Option<usize> {
        let (variable, rest) = self.scope.variable(self.code)?;
        self.code = rest;
        Some(variable)
    }

    /// Adds 1 to a variable or takes 1 from it, and gives its new value.
    fn count(&mut self, variable: usize, sign: &'static str) -> Value {
        self.effects.push(Step::Set(variable, Value::Variable(variable).with(sign, Value::Number(1))));
        Value::Variable(variable)
    }

    /// A stack is taken for a counter of its items, which is all that it is in a scanner of nested comments.
    fn use_of(&mut self, variable: usize) -> Option<Value> {
        if let Some(sign) = self.increment() {
            return Some(self.count(variable, sign).with(if sign == "+" { "-" } else { "+" }, Value::Number(1)));
        }
        if self.eat(".isEmpty()") || self.eat(".empty()") {
            return Some(Value::Variable(variable).with("==", Value::Number(0)));
        }
        // The lexical state is read through a method, `yystate()`.
        self.eat(if variable == STATE { "()" } else { ".size()" });
        Some(Value::Variable(variable))
    }

    fn constant(&mut self) -> Option<Value> {
        let calls = [
            ("zzLexicalState", Value::Variable(STATE)),
            ("yylength()", Value::Length),
            ("yytext().length()", Value::Length),
            ("true", Value::Number(1)),
            ("false", Value::Number(0)),
        ];
        self.eat("this.");
        if let Some((_, value)) = calls.into_iter().find(|(text, _)| self.eat(text)) {
            return Some(value);
        }
        let (word, rest) = self.code.split_first()?;
        self.code = rest;
        let state = self.scope.states.iter().position(|it| it == word.text).map(Value::State);
        state.or_else(|| word.text.parse().ok().map(Value::Number))
    }
}

/// The fields that could be counters or flags, each with its first value.
pub fn counters(fields: &[Code], states: &[String]) -> Vec<(String, i32)> {
    const TYPES: [&str; 8] = ["int", "long", "short", "byte", "boolean", "Integer", "Boolean", "Stack"];
    let mut counters = Vec::new();
    for &field in fields {
        let Some(at) = field.iter().position(|it| TYPES.contains(&it.text)) else { continue };
        if field[at].text == "Stack" {
            let name = field.split(|it| it.text == "=").next().and_then(<[_]>::last);
            counters.extend(name.map(|name| (name.text.to_owned(), 0)));
            continue;
        }
        let declarators = &field[at + 1..];
        let commas = java::at_top_level(declarators).filter(|&at| declarators[at].text == ",");
        let mut from = 0;
        for to in commas.chain([declarators.len()]) {
            let constant = |code| Scope { variables: &[], states }.read(code).map(|it| it.1.evaluate(&[0], 0));
            counters.extend(match &declarators[from..to] {
                [name] => Some((name.text.to_owned(), 0)),
                [name, equals, value @ ..] if equals.text == "=" => {
                    constant(value).map(|it| (name.text.to_owned(), it))
                }
                _ => None,
            });
            from = to + 1;
        }
    }
    counters
}
