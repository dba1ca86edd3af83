//! Splits one of JFlex's regular expressions into its lexemes, and so finds where it ends.
//!
//! Spaces mean nothing inside an expression. It goes on over a line end if the next line starts with an operator,
//! a string, a class or a macro; a rule's expression ends at a `{` with a space before it.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::Dialect;
use super::cursor::Cursor;
use crate::base::locale::both;
use crate::specs::java;
use crate::specs::place::Span;

/// How deep classes may be nested in one another.
const MAX_DEPTH: usize = 20;
/// The characters other than CRLF that JFlex takes for a line end.
pub const LINE_ENDS: [char; 7] = ['\n', '\r', '\u{B}', '\u{C}', '\u{85}', '\u{2028}', '\u{2029}'];
/// JFlex's named classes, each with its nearest equivalent in Unicode properties.
const NAMED_CLASSES: [(&str, &str); 6] = [
    ("[:jletter:]", r"[\p{L}\p{Nl}\p{Sc}\p{Pc}]"),
    ("[:jletterdigit:]", r"[\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{Mn}\p{Mc}\p{Cf}\x00-\x08\x0E-\x1B\x7F-\x9F]"),
    ("[:letter:]", r"\p{L}"),
    ("[:digit:]", r"\p{Nd}"),
    ("[:uppercase:]", r"\p{Uppercase}"),
    ("[:lowercase:]", r"\p{Lowercase}"),
];

#[derive(Clone, Debug, PartialEq)]
pub enum Lexeme<'t> {
    /// One of `| ( ) * + ? ! ~ ^ $ /`.
    Operator(char),
    /// A quoted string or a single character.
    Literal(String),
    Class(ClassUnicode),
    /// `\R`.
    LineEnd,
    Macro(&'t str),
    /// `{n}` or `{n,m}`.
    Times(usize, usize),
}

/// The lexemes of one expression, each with its span.
pub type Expression<'t> = Vec<(Lexeme<'t>, Span)>;

/// Reads an expression. For a rule, stops before its action's `{` or before a `|` that ends the line.
pub fn expression<'t>(cursor: &mut Cursor<'t>, is_macro: bool) -> Expression<'t> {
    let mut lexemes = Expression::new();
    loop {
        let follows_bar = matches!(lexemes.last(), Some((Lexeme::Operator('|'), _)));
        if !skip_to_lexeme(cursor, follows_bar) || !is_macro && is_bar_for_action(cursor.rest()) {
            return lexemes;
        }
        let start = cursor.at;
        let Some(lexeme) = lexeme(cursor) else { return lexemes };
        lexemes.push((lexeme, start..cursor.at));
    }
}

/// Passes spaces and comments, and says whether the expression goes on after them.
fn skip_to_lexeme(cursor: &mut Cursor, follows_bar: bool) -> bool {
    loop {
        cursor.skip_spaces();
        if cursor.peek() == Some('\n') {
            let next = cursor.rest().trim_start();
            if !follows_bar && !next.starts_with(|c| "|\"!~()*+?$^.[/{".contains(c)) {
                return false;
            }
            cursor.take_while(char::is_whitespace);
        }
        if !cursor.skip_comment() {
            return true;
        }
    }
}

fn is_bar_for_action(rest: &str) -> bool {
    rest.strip_prefix('|').is_some_and(|after| after.trim_start_matches([' ', '\t']).starts_with('\n'))
}

/// None at the end of the file, or at a brace that is no part of an expression.
fn lexeme<'t>(cursor: &mut Cursor<'t>) -> Option<Lexeme<'t>> {
    if cursor.peek() == Some('{') {
        let start = cursor.at;
        let found = braced(cursor);
        cursor.at = if found.is_some() { cursor.at } else { start };
        return found;
    }
    if let Some(class) = named_class(cursor) {
        return Some(Lexeme::Class(class));
    }
    if cursor.dialect == Dialect::Jflex15 && cursor.eat("\\R") {
        return Some(Lexeme::LineEnd);
    }
    Some(match cursor.take_char()? {
        operator @ ('|' | '(' | ')' | '*' | '+' | '?' | '!' | '~' | '^' | '$' | '/') => Lexeme::Operator(operator),
        '"' => Lexeme::Literal(string(cursor)),
        '[' => Lexeme::Class(class(cursor, 0)),
        '.' => {
            let mut class = class_of(if cursor.dialect == Dialect::Jflex14 { &['\n'][..] } else { &LINE_ENDS });
            class.negate();
            Lexeme::Class(class)
        }
        '\\' => Lexeme::Literal(escape(cursor)),
        other => Lexeme::Literal(other.into()),
    })
}

/// `{NAME}`, `{2}` or `{2,3}`.
fn braced<'t>(cursor: &mut Cursor<'t>) -> Option<Lexeme<'t>> {
    let word = |cursor: &mut Cursor<'t>| {
        cursor.skip_spaces();
        let word = cursor.take_word();
        cursor.skip_spaces();
        Some(word).filter(|it| !it.is_empty())
    };
    cursor.eat("{");
    let first = word(cursor)?;
    let lexeme = match first.parse() {
        Ok(least) if cursor.eat(",") => Lexeme::Times(least, word(cursor)?.parse().ok()?),
        Ok(times) => Lexeme::Times(times, times),
        Err(_) => Lexeme::Macro(first),
    };
    cursor.eat("}").then_some(lexeme)
}

/// What follows an opening quote.
fn string(cursor: &mut Cursor) -> String {
    let start = cursor.at - 1;
    let mut string = String::new();
    loop {
        string += cursor.take_while(|c| !"\"\\\n".contains(c));
        if cursor.eat("\\") {
            string += &escape(cursor);
        } else {
            if !cursor.eat("\"") {
                cursor.problem(start..cursor.at, both!("falta la comilla de cierre", "the closing quote is missing"));
            }
            return string;
        }
    }
}

/// What follows a backslash. Only `\u{…}` can give several characters.
fn escape(cursor: &mut Cursor) -> String {
    let is_new = cursor.dialect == Dialect::Jflex15;
    if is_new && cursor.eat("u{") {
        let codes = cursor.take_while(|c| c.is_ascii_hexdigit() || c == ' ');
        cursor.eat("}");
        return codes.split(' ').filter_map(|code| character(code, 16)).collect();
    }
    let rest = cursor.rest();
    let coded = |skip: usize, digits: usize, radix: u32| {
        Some((character(rest.get(skip..skip + digits)?, radix)?, skip + digits))
    };
    let found = match cursor.peek() {
        Some('x') => coded(1, 2, 16),
        Some('u') => coded(1, 4, 16),
        Some('U') if is_new => coded(1, 6, 16),
        Some(first @ '0'..='7') => (1..=if first <= '3' { 3 } else { 2 }).rev().find_map(|digits| coded(0, digits, 8)),
        _ => None,
    };
    if let Some((character, length)) = found {
        cursor.at += length;
        return character.into();
    }
    let plain = |letter| match letter {
        'b' => '\u{8}',
        'n' => '\n',
        't' => '\t',
        'f' => '\u{C}',
        'r' => '\r',
        other => other,
    };
    cursor.take_char().map(plain).into_iter().collect()
}

/// A surrogate is no Rust character, so the last character before them stands for it.
fn character(digits: &str, radix: u32) -> Option<char> {
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| digits.chars().all(|c| c.is_digit(radix)))?;
    Some(char::from_u32(code).unwrap_or('\u{D7FF}'))
}

pub fn class_of(characters: &[char]) -> ClassUnicode {
    ClassUnicode::new(characters.iter().map(|&c| ClassUnicodeRange::new(c, c)))
}

/// `[:letter:]` and its like or, from JFlex 1.5, `\d`, `\s`, `\w`, `\p{…}` and their negations.
fn named_class(cursor: &mut Cursor) -> Option<ClassUnicode> {
    let rest = cursor.rest();
    let (written, meaning) = NAMED_CLASSES.into_iter().find(|(name, _)| rest.starts_with(name)).or_else(|| {
        let after = rest.strip_prefix('\\').filter(|_| cursor.dialect == Dialect::Jflex15)?;
        let length = match after.strip_prefix("p{").or_else(|| after.strip_prefix("P{")) {
            Some(name) => {
                name.find(|c| !java::is_word_character(c) && !" :=.-".contains(c))
                    .filter(|&end| name[end..].starts_with('}'))?
                    + 4
            }
            None => after.starts_with(['d', 'D', 's', 'S', 'w', 'W']).then_some(2)?,
        };
        Some((&rest[..length], &rest[..length]))
    })?;
    cursor.at += written.len();
    match regex_syntax::parse(meaning).map(|it| it.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => Some(class),
        _ => Some(ClassUnicode::empty()),
    }
}

/// What follows an opening `[`.
fn class(cursor: &mut Cursor, depth: usize) -> ClassUnicode {
    let start = cursor.at - 1;
    let is_negated = cursor.eat("^");
    let mut class = union(cursor, depth);
    while let Some(operation) = set_operation(cursor) {
        cursor.at += 2;
        operation(&mut class, &union(cursor, depth));
    }
    if !cursor.eat("]") {
        cursor.problem(start..cursor.at, both!("falta el `]` de cierre", "the closing `]` is missing"));
    }
    if is_negated {
        class.negate();
    }
    class
}

fn set_operation(cursor: &Cursor) -> Option<fn(&mut ClassUnicode, &ClassUnicode)> {
    match cursor.rest().get(..2).filter(|_| cursor.dialect == Dialect::Jflex15)? {
        "--" => Some(ClassUnicode::difference),
        "&&" => Some(ClassUnicode::intersect),
        "~~" => Some(ClassUnicode::symmetric_difference),
        "||" => Some(ClassUnicode::union),
        _ => None,
    }
}

/// The members of a class, up to its end or an operation.
fn union(cursor: &mut Cursor, depth: usize) -> ClassUnicode {
    let mut ranges = Vec::new();
    while !matches!(cursor.peek(), None | Some(']' | '\n')) && set_operation(cursor).is_none() {
        if let Some(class) = named_class(cursor) {
            ranges.extend(class.ranges());
        } else if depth < MAX_DEPTH && cursor.eat("[") {
            ranges.extend(class(cursor, depth + 1).ranges());
        } else if cursor.eat("\"") {
            ranges.extend(string(cursor).chars().map(|c| ClassUnicodeRange::new(c, c)));
        } else if let Some(first) = member(cursor) {
            let is_range = !cursor.rest().starts_with("-]") && set_operation(cursor).is_none() && cursor.eat("-");
            let last = if is_range { member(cursor) } else { None };
            ranges.push(ClassUnicodeRange::new(first, last.unwrap_or(first)));
        }
    }
    ClassUnicode::new(ranges)
}

fn member(cursor: &mut Cursor) -> Option<char> {
    if cursor.eat("\\") { escape(cursor).chars().next() } else { cursor.take_char() }
}
