//! The statements of a Java action, as far as its flow of control goes, and whether one of them reports an error.

use std::collections::HashMap;

use crate::specs::java::{Kind, Token};

/// Statements that are nested deeper than this are not looked into.
const MAX_DEPTH: usize = 40;

pub type Code<'a> = &'a [Token<'a>];

/// Says whether a message that a compiler prints would be read as the report of an error.
pub type IsComplaint<'a> = &'a dyn Fn(&str) -> bool;

pub enum Statement<'a> {
    /// With its `;`.
    Simple(Code<'a>),
    If {
        condition: Code<'a>,
        then: Vec<Self>,
        otherwise: Vec<Self>,
    },
    /// A loop, a `switch` or a `catch`: statements that may or may not run. The first token is its keyword.
    Unsure(Code<'a>, Vec<Self>),
}

/// The statements of some code. Blocks are flattened.
pub fn statements(mut code: Code<'_>) -> Vec<Statement<'_>> {
    block(&mut code, 0)
}

fn block<'a>(code: &mut Code<'a>, depth: usize) -> Vec<Statement<'a>> {
    let mut all = Vec::new();
    while !code.is_empty() {
        all.extend(statement(code, depth));
    }
    all
}

fn statement<'a>(code: &mut Code<'a>, depth: usize) -> Vec<Statement<'a>> {
    let whole = *code;
    let Some((first, rest)) = whole.split_first() else { return Vec::new() };
    match first.text {
        _ if depth > MAX_DEPTH => vec![Statement::Unsure(std::mem::take(code), Vec::new())],
        "{" => block(&mut bracketed(code), depth + 1),
        "try" | "finally" | "do" => {
            *code = rest;
            statement(code, depth + 1)
        }
        "if" => {
            *code = rest;
            let (condition, then) = (bracketed(code), statement(code, depth + 1));
            let has_else = code.first().is_some_and(|it| it.text == "else");
            *code = &code[usize::from(has_else)..];
            // A chain of `else if` is flat to its reader, however long it is.
            let otherwise = if has_else { statement(code, depth) } else { Vec::new() };
            vec![Statement::If { condition, then, otherwise }]
        }
        "for" | "while" | "switch" | "catch" => {
            *code = rest;
            bracketed(code);
            vec![Statement::Unsure(whole, statement(code, depth + 1))]
        }
        "case" | "default" => {
            *code = &rest[rest.iter().position(|it| [":", ">"].contains(&it.text)).map_or(0, |at| at + 1)..];
            Vec::new()
        }
        _ => {
            let length = at_top_level(whole).find(|&at| whole[at].text == ";").map_or(whole.len(), |at| at + 1);
            *code = &whole[length..];
            vec![Statement::Simple(&whole[..length])]
        }
    }
}

/// The indexes of the tokens that are in no brackets.
/// A closing bracket counts as outside, and an opening one as inside.
pub fn at_top_level(code: Code<'_>) -> impl Iterator<Item = usize> {
    let mut depth = 0_usize;
    (0..code.len()).filter(move |&at| {
        match code[at].text {
            "(" | "{" | "[" => depth += 1,
            ")" | "}" | "]" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    })
}

/// Takes a bracketed group from the start of some code, and gives what is inside it.
pub fn bracketed<'a>(code: &mut Code<'a>) -> Code<'a> {
    let whole = *code;
    let closing = at_top_level(whole).next().unwrap_or(whole.len());
    *code = whole.get(closing + 1..).unwrap_or_default();
    whole.get(1..closing).unwrap_or_default()
}

/// The members of a class.
#[derive(Default)]
pub struct Members<'a> {
    /// Each declaration of fields, without its `;`.
    pub fields: Vec<Code<'a>>,
    /// The body of each method, by its name.
    pub methods: HashMap<&'a str, Code<'a>>,
}

impl<'a> Members<'a> {
    pub fn add(&mut self, mut code: Code<'a>) {
        while let Some(end) = at_top_level(code).find(|&at| [";", "}"].contains(&code[at].text)) {
            let (member, rest) = code.split_at(end + 1);
            code = rest;
            let position = |text: &str| member.iter().position(|it| it.text == text);
            match (position("("), position("{")) {
                _ if member[end].text == ";" => self.fields.push(&member[..end]),
                (Some(open @ 1..), Some(body)) if open < body => {
                    self.methods.insert(member[open - 1].text, &member[body + 1..end]);
                }
                _ => {}
            }
        }
    }
}

/// The methods that some code calls, constructors aside.
pub fn calls<'a>(code: Code<'a>) -> impl Iterator<Item = &'a str> {
    let is_call = move |&at: &usize| {
        let mut start = at;
        while start >= 2 && code[start - 1].text == "." && code[start - 2].kind == Kind::Word {
            start -= 2;
        }
        code[at].kind == Kind::Word && code[at + 1].text == "(" && (start == 0 || code[start - 1].text != "new")
    };
    (0..code.len().saturating_sub(1)).filter(is_call).map(move |at| code[at].text)
}

/// What a string literal says. Only the commonest escapes are read.
pub fn string_value(token: &Token) -> Option<String> {
    let inside = token.text.strip_prefix('"')?.strip_suffix('"')?;
    Some(inside.replace("\\n", " ").replace("\\\"", "\""))
}

/// Whether a simple statement reports an error: it throws, exits, calls a method that is named for errors, or prints a
/// complaint. A method in `own` is not judged by its name, since its body can be read.
pub fn reports_error(code: Code, own: &Members, is_complaint: IsComplaint) -> bool {
    let names: Vec<String> = calls(code).filter(|it| !own.methods.contains_key(it)).map(str::to_lowercase).collect();
    let is_accessor = |name: &str| ["get", "set", "is", "has"].iter().any(|it| name.starts_with(it));
    let is_for_errors = |name: &String| {
        name == "exit" || !is_accessor(name) && ["error", "fatal"].iter().any(|word| name.contains(word))
    };
    let prints = |name: &String| ["print", "info", "debug", "warn", "log"].iter().any(|word| name.contains(word));
    let message = || code.iter().filter_map(string_value).collect::<Vec<_>>().join(" 1 ");
    code.first().is_some_and(|it| it.text == "throw")
        || names.iter().any(is_for_errors)
        || names.iter().any(prints) && is_complaint(&message())
}
