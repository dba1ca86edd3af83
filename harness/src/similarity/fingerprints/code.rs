//! Fingerprints of a program in any of the usual languages, whole or as the actions of a grammar.
//!
//! Code is compared in overlapping runs of tokens. Within a run a name is known only by how far back it was last used
//! (Baker's parameterised match). Renaming keeps that, while `a = a + b` and `a = b + c` stay apart.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::fingerprint::{Fingerprint, hash};
use super::tokens::{self, Token, is_name, is_string};

/// Code is compared in runs of this many tokens, or whole if it is shorter but has at least the second number.
const RUN: usize = 16;
const SHORTEST_RUN: usize = 8;
/// One run in so many is kept, chosen by its hash, so that two copies keep the same ones.
const SAMPLING: u64 = 4;
/// Runs overlap, so each weighs less than a whole fingerprint. A message is easy to reword, and weighs no more.
const WEIGHT: f64 = 0.5;
/// A string with fewer letters and digits than this is too common to suggest a copy.
const SHORTEST_STRING: usize = 12;
/// The words that keep their spelling. Every other word counts as a name.
const KEYWORDS: &str = "and break case catch class continue def default do elif else except false for foreach func \
                        function if in instanceof new nil none not null of or procedure raise repeat return self \
                        struct switch then this throw true try until while";
/// What a formatter or a change of style adds and removes.
const STYLE: &str = "; , { } begin end const export final let private protected public readonly static var";

/// How a language writes comments and strings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// Also C++, C#, Go, Java, JavaScript and TypeScript.
    C,
    Python,
    Pascal,
}

impl Syntax {
    fn pattern(self) -> &'static Regex {
        fn compile(comments_and_strings: &str) -> Regex {
            Regex::new(&format!(r"{comments_and_strings}|[\w$]+|[=!]==?|\S")).expect("a valid pattern")
        }
        const QUOTED: &str = r#""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"#;
        static C: LazyLock<Regex> = LazyLock::new(|| compile(&format!(r"//.*|(?s:/\*.*?\*/)|{QUOTED}|`[^`]*`")));
        static PYTHON: LazyLock<Regex> =
            LazyLock::new(|| compile(&format!(r#"#.*|(?s:""".*?"""|'''.*?''')|{QUOTED}"#)));
        static PASCAL: LazyLock<Regex> = LazyLock::new(|| compile(r"//.*|\{[^}]*\}|(?s:\(\*.*?\*\))|'[^'\n]*'"));
        match self {
            Self::C => &C,
            Self::Python => &PYTHON,
            Self::Pascal => &PASCAL,
        }
    }

    /// Those that start with `/` never get this far. Python's docstrings count as comments.
    fn is_comment(self, token: &str) -> bool {
        let openers: &[&str] = match self {
            Self::C => &[],
            Self::Python => &["#", "\"\"\"", "'''"],
            Self::Pascal => &["{", "(*"],
        };
        openers.iter().any(|opener| token.starts_with(opener))
    }
}

/// The tokens within a range, without comments.
pub fn tokens(text: &str, range: Range<usize>, syntax: Syntax) -> impl Iterator<Item = Token<'_>> {
    tokens::split(syntax.pattern(), text, range).filter(move |(_, token)| !syntax.is_comment(token))
}

/// The words of a program, outside its comments and strings.
pub fn names_in(text: &str, syntax: Syntax) -> impl Iterator<Item = &str> {
    tokens(text, 0..text.len(), syntax).map(|(_, token)| token).filter(|token| is_name(token))
}

/// The end of the block of code that opens with the brace at an offset, or of `text` if it is never closed.
pub fn end_of_block(text: &str, opening_brace: usize) -> usize {
    tokens::end_of_block(tokens(text, opening_brace..text.len(), Syntax::C)).unwrap_or(text.len())
}

/// What is compared of a token.
#[derive(Hash)]
enum Shape<'t> {
    /// How many tokens back it was last used within the run; 0 if it was not.
    Name(usize),
    Literal,
    Fixed(&'t str),
}

fn among(words: &'static str, token: &str) -> Option<&'static str> {
    words.split(' ').find(|word| word.eq_ignore_ascii_case(token))
}

/// The fingerprints of the code in a range of a file.
pub fn fingerprints(text: &str, range: Range<usize>, syntax: Syntax, file: usize) -> Vec<Fingerprint> {
    let tokens: Vec<Token> = tokens(text, range, syntax).filter(|(_, token)| among(STYLE, token).is_none()).collect();
    let shapes = shapes(&tokens, syntax);
    let length = RUN.min(tokens.len()).max(SHORTEST_RUN);
    let mut fingerprints = Vec::new();
    for (run, shapes) in tokens.windows(length).zip(shapes.windows(length)) {
        let within = shapes.iter().enumerate().map(|(index, shape)| match shape {
            Shape::Name(back) if *back > index => &Shape::Name(0),
            shape => shape,
        });
        let run_hash = hash(within.collect::<Vec<_>>());
        if run_hash.is_multiple_of(SAMPLING) || tokens.len() <= RUN {
            let span = run[0].0.start..run[length - 1].0.end;
            fingerprints.push(Fingerprint { weight: WEIGHT, ..Fingerprint::new(run_hash, file, span) });
        }
    }
    for (span, token) in tokens.into_iter().filter(|(_, token)| is_string(token)) {
        let words: String = token.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
        // A path names files, and a copy renames those.
        if words.len() >= SHORTEST_STRING && !token.contains("./") {
            fingerprints.push(Fingerprint { weight: WEIGHT, ..Fingerprint::new(words, file, span) });
        }
    }
    fingerprints
}

fn shapes<'t>(tokens: &[Token<'t>], syntax: Syntax) -> Vec<Shape<'t>> {
    let is_same = |a: &str, b: &str| a == b || syntax == Syntax::Pascal && a.eq_ignore_ascii_case(b);
    let shape = |(index, &(_, token)): (usize, &Token<'t>)| match token {
        _ if is_name(token) => among(KEYWORDS, token).map(Shape::Fixed).unwrap_or_else(|| {
            let back = tokens[..index].iter().rev().take(RUN).position(|(_, earlier)| is_same(earlier, token));
            Shape::Name(back.map_or(0, |back| back + 1))
        }),
        _ if is_string(token) || token.starts_with(|c: char| c.is_ascii_digit()) => Shape::Literal,
        "===" | "!==" => Shape::Fixed(&token[..2]),
        _ => Shape::Fixed(token),
    };
    tokens.iter().enumerate().map(shape).collect()
}
