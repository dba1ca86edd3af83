//! Generated cases with a lexical error: a sign that the language lacks, a malformed token, or an unclosed string.
//!
//! A grammar's rules say nothing of these, so likely texts are tried and the reference says which are errors.

use std::collections::HashSet;

use anyhow::Result;
use fastrand::Rng;

use super::hosts::{Host, Hosts};
use crate::cases::case::Case;
use crate::language::Language;
use crate::language::infer::patterns::Patterns;
use crate::language::reference::reading::Reading;
use crate::language::reference::{Token, Verdict};
use crate::language::shape::Shape;

/// The group of the cases that try a scanner's tokens.
pub const TOKENS: &str = "tokens";
/// Signs and their names, the likeliest to be foreign to a language first. Quotes and `_` are parts of other tokens.
const SIGNS: [(&str, &str); 22] = [
    ("$", "dollar"),
    ("@", "at"),
    ("?", "question-mark"),
    ("~", "tilde"),
    ("&", "ampersand"),
    ("!", "exclamation-mark"),
    ("%", "percent"),
    ("^", "caret"),
    ("|", "bar"),
    ("#", "hash"),
    ("\\", "backslash"),
    ("`", "backquote"),
    ("{", "brace"),
    ("[", "bracket"),
    ("/", "slash"),
    ("-", "minus"),
    ("+", "plus"),
    ("*", "star"),
    (">", "greater"),
    ("<", "less"),
    ("=", "equals"),
    (":", "colon"),
];
/// How many of the smallest programs the errors are spread over.
const HOSTS: usize = 40;
/// An interpreter that recovers from an error runs the rest, so its hosts must be too small to hold a loop.
const HOSTS_OF_INTERPRETERS: usize = 4;
/// How often one mistake is tried.
const ROUNDS: usize = 60;

enum Mistake {
    /// A text that is put between two tokens.
    Stray(String),
    /// A text that is put before a token of this shape, touching it.
    Prefix(Shape, &'static str),
    UnclosedString,
}

/// Up to `count` cases, which take each kind of mistake in turn.
pub fn cases(hosts: &Hosts, count: usize, seed: u64) -> Result<Vec<Case>> {
    let mut random = Rng::with_seed(seed);
    let mut mistakes = mistakes(hosts.language);
    let (mut cases, mut programs) = (Vec::new(), HashSet::new());
    for round in 1..=ROUNDS {
        let mut kept = Vec::new();
        for (name, mistake) in mistakes {
            if cases.len() == count {
                return Ok(cases);
            }
            let Some((text, start)) = mistake.put_into(hosts, &mut random) else { continue };
            let name_in_round = if round == 1 { name.clone() } else { format!("{name}-{round}") };
            if let Some(case) = hosts.case((TOKENS, &name_in_round), &text, |it| is_lexical_error_at(it, start))? {
                cases.extend(programs.insert(case.program.clone()).then_some(case));
                kept.push((name, mistake));
            } else if round == 1 {
                // It may have fallen where an open point hides it. A text that fails twice is no error.
                kept.push((name, mistake));
            }
        }
        mistakes = kept;
    }
    Ok(cases)
}

/// Scanners differ on the line of an error that runs over several: some give its first, and some its last.
fn is_lexical_error_at(reading: &Reading, start: usize) -> bool {
    reading.fault.as_ref().is_some_and(|fault| {
        let is_on_one_line = !reading.source.text()[fault.token.span.clone()].contains('\n');
        fault.verdict == Verdict::Lexical && fault.token.span.start == start && is_on_one_line
    })
}

/// Each with a few words for its cases' ids.
fn mistakes(language: &Language) -> Vec<(String, Mistake)> {
    let comments = language.comments();
    let opens_comment = |text: &str| comments.iter().any(|comment| text.starts_with(&comment.open));
    let stray = |name: String, text: &str| (!opens_comment(text)).then(|| (name, Mistake::Stray(text.into())));
    let mut signs = SIGNS.into_iter().filter_map(|(sign, name)| stray(format!("stray-{name}"), sign));
    let mut all = Vec::from_iter(signs.next());
    all.push(("unclosed-string".into(), Mistake::UnclosedString));
    all.push(("leading-zero".into(), Mistake::Prefix(Shape::Integer, "0")));
    all.push(("digit-before-name".into(), Mistake::Prefix(Shape::Name, "2")));
    let patterns = Patterns::of(language);
    for (kind, error) in &language.manifest.lexical_errors {
        let made_up = || patterns.of_token(kind).map(|pattern| pattern.examples()).unwrap_or_default();
        let samples = if error.samples.is_empty() { made_up() } else { error.samples.clone() };
        // What a compiler makes of other characters depends on the encoding that it reads in.
        let samples = samples.iter().filter(|it| it.chars().all(|c| c == ' ' || c.is_ascii_graphic())).zip('a'..='z');
        all.extend(samples.filter_map(|(sample, letter)| stray(format!("error-{kind}-{letter}"), sample)));
    }
    all.extend(signs);
    all
}

impl Mistake {
    /// One of the smallest programs that it fits, with the mistake made, and where that starts.
    fn put_into(&self, hosts: &Hosts, random: &mut Rng) -> Option<(String, usize)> {
        let language = hosts.language;
        let fits = |token: &&Token| match self {
            Self::Stray(_) => true,
            Self::Prefix(shape, _) => language.shape_of(&token.kind) == *shape,
            Self::UnclosedString => language.shape_of(&token.kind) == Shape::String,
        };
        let most = if language.manifest.interpreted { HOSTS_OF_INTERPRETERS } else { HOSTS };
        let fitting = hosts.all.iter().filter(|host| host.tokens.iter().any(|it| fits(&it))).take(most);
        let host: &Host = random.choice(fitting.collect::<Vec<_>>())?;
        let token = random.choice(host.tokens.iter().filter(fits).collect::<Vec<_>>())?;
        let (lexeme, span) = (host.lexeme(token), token.span.clone());
        let text = match self {
            Self::Stray(text) => {
                let gap = if host.text[..span.start].ends_with(|c: char| !c.is_whitespace()) { " " } else { "" };
                return Some((host.with(span.clone(), &format!("{gap}{text} {lexeme}")), span.start + gap.len()));
            }
            Self::Prefix(_, prefix) => format!("{prefix}{lexeme}"),
            Self::UnclosedString => {
                let (unclosed, quote) = lexeme.split_at_checked(lexeme.len().checked_sub(1)?)?;
                let broken = host.with(span.clone(), &format!("{unclosed}\n{quote}"));
                // Where a string may span lines, one that is left open ends with the file.
                (!host.is_like(&language.read(&broken))).then(|| unclosed.to_owned())?
            }
        };
        Some((host.with(span.clone(), &text), span.start))
    }
}
