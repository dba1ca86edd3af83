//! Short texts that try a scanner at the edges of each token, and what the reference makes of each.
//!
//! tree-sitter has no scanner of its own to ask, so a text is judged by putting it in a small valid program: in place
//! of a token, or in the space between two.

use std::collections::BTreeMap;
use std::ops::Range;

use tree_sitter::Tree;

use super::layout::{Program, Writer};
use super::reference::Reference;
use super::walk::{Parsers, Point, Takers};
use crate::base::source::Source;
use crate::language::reference::Verdict;
use crate::language::reference::reading::walk;
use crate::language::shape::is_word;
use crate::specs::cup::EOF;

/// The ends of the ranges of letters and digits, which is where a class of characters goes wrong.
const ALPHANUMERIC: &str = "azAZ019";
const NOT_ASCII: &str = "¿“€\u{A0}ñ";
/// The comments of most languages, as what opens and closes one.
const COMMENTS: [(&str, &str); 8] =
    [("#", ""), ("//", ""), ("--", ""), ("%", ""), ("/*", "*/"), ("(*", "*)"), ("{", "}"), ("<!", "!>")];
/// How many programs that have a token are looked at for the smallest.
const HOST_CANDIDATES: usize = 12;

/// Where a text is put.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Hole {
    Space,
    Token(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expected {
    /// The text is another spelling of what it stands in for.
    Same,
    /// The first error, with its token's kind and its bytes in the text.
    Error { verdict: Verdict, kind: String, span: Range<usize> },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Probe {
    pub hole: Hole,
    /// With LF line ends.
    pub text: String,
    pub expected: Expected,
}

/// A valid program with a hole in it.
pub struct Host {
    pub before: String,
    pub usual: String,
    pub after: String,
}

impl Host {
    fn new(program: &Program, letter: usize, hole: Hole) -> Self {
        let Range { start, end } = program.spans[letter];
        let [before, usual, after] = [&program.text[..start], &program.text[start..end], &program.text[end..]];
        match hole {
            // The line ends after the hole, in case the text opens a comment.
            Hole::Space => Self {
                before: format!("{before}{usual} "),
                usual: String::new(),
                after: format!("\n{}", after.trim_start_matches('\n')),
            },
            Hole::Token(_) => Self { before: before.into(), usual: usual.into(), after: after.into() },
        }
    }

    pub fn with(&self, text: &str) -> String {
        // Spaces keep an odd text from joining its neighbours, and leave the scanner with just what it was tried on.
        let is_apart = text.chars().all(is_word) || self.usual.is_empty() || text == self.usual;
        let space =
            |neighbour: Option<char>| if is_apart || neighbour.is_none_or(char::is_whitespace) { "" } else { " " };
        let (left, right) = (space(self.before.chars().last()), space(self.after.chars().next()));
        format!("{}{left}{text}{right}{}", self.before, self.after)
    }
}

/// The smallest program with a hole at one of some points that both parsers take and that touches no open point.
pub fn host<'a>(
    parsers: Parsers,
    writer: &Writer,
    points: impl Iterator<Item = &'a Point>,
    hole: Hole,
) -> Option<Host> {
    let Parsers { reference, alphabet, .. } = parsers;
    let starts = points.filter_map(|point| match hole {
        Hole::Token(token) => (point.takers[token] == Takers::Both).then(|| point.path_with(&[token])),
        Hole::Space => Some(point.path.clone()).filter(|path| !path.is_empty()),
    });
    let finished = |start: Vec<usize>| {
        let (_, stacks, _) = parsers.follow(&start);
        let rests = [&reference.bare, &reference.filled].map(|it| reference.finish(it, &alphabet.tokens(&start)));
        let mut programs = rests
            .into_iter()
            .flatten()
            .map(|rest| [start.clone(), parsers.letters_for(&stacks.student, &rest)].concat());
        let is_host = |letters: &Vec<usize>| {
            parsers.follow(letters).2 == Takers::Both && reference.is_settled(&alphabet.tokens(letters))
        };
        Some((programs.find(is_host)?, start.len() - 1))
    };
    let (letters, at) = starts.filter_map(finished).take(HOST_CANDIDATES).min_by_key(|(letters, _)| letters.len())?;
    let program = writer.write(&letters, letters.len());
    // The space after a line's last token is the one that is tried, so that the program keeps its shape.
    let ends_line = |&letter: &usize| program.text[program.spans[letter].end..].starts_with('\n');
    let at = if hole == Hole::Space { (0..letters.len()).find(ends_line)? } else { at };
    Some(Host::new(&program, at, hole))
}

/// The probes that serve every scanner, and the means to judge more.
pub struct Probes {
    hosts: BTreeMap<Hole, (Host, Vec<u16>)>,
    /// What opens and what closes each form of comment.
    pub comments: Vec<(&'static str, &'static str)>,
    pub all: Vec<Probe>,
}

impl Probes {
    /// `parsers` has the reference on both sides, and `points` is their walk.
    pub fn new(parsers: Parsers, points: &[Point]) -> Self {
        let (reference, writer) = (parsers.reference, Writer::new(parsers, None));
        let holes = [Hole::Space].into_iter().chain((EOF + 1..reference.lexicon.tokens.len()).map(Hole::Token));
        let with_kinds = |hole: Hole| {
            let host = host(parsers, &writer, points.iter(), hole)?;
            let tree = reference.language.parse_strictly(&Source::new(&host.with(&host.usual))).ok()?;
            Some((hole, (host, token_kinds(&tree))))
        };
        let mut probes = Self { hosts: holes.filter_map(with_kinds).collect(), comments: Vec::new(), all: Vec::new() };
        let is_comment = |(open, close): &(&str, &str)| {
            probes
                .judge(reference, Hole::Space, &format!("{open} a b {close}"))
                .is_some_and(|it| it.expected == Expected::Same)
        };
        probes.comments = COMMENTS.into_iter().filter(is_comment).collect();
        let texts = probes.texts(reference);
        probes.all = texts.iter().filter_map(|(hole, text)| probes.judge(reference, *hole, text)).collect();
        probes
    }

    /// Nothing, if the text makes another valid program, or is only wrong because of what follows it.
    pub fn judge(&self, reference: &Reference, hole: Hole, text: &str) -> Option<Probe> {
        let (host, kinds) = self.hosts.get(&hole)?;
        let program = host.with(text);
        let start = host.before.len() + program[host.before.len()..].find(text)?;
        let expected = match reference.language.parse_strictly(&Source::new(&program)) {
            Ok(tree) => (token_kinds(&tree) == *kinds).then_some(Expected::Same)?,
            Err(fault) => {
                let from = fault.token.span.start.checked_sub(start).filter(|&from| from < text.len())?;
                let span = from..(fault.token.span.end - start).min(text.len());
                Expected::Error { verdict: fault.verdict, kind: fault.token.kind, span }
            }
        };
        Some(Probe { hole, text: text.to_owned(), expected })
    }

    fn texts(&self, reference: &Reference) -> Vec<(Hole, String)> {
        let lexicon = &reference.lexicon;
        let mut texts: Vec<(Hole, String)> = Vec::new();
        for token in lexicon.named() {
            let others = lexicon.named().map(|other| lexicon.tokens[other].sample.as_str());
            let spellings = spellings(&lexicon.tokens[token].sample, others.collect());
            texts.extend(spellings.into_iter().map(|text| (Hole::Token(token), text)));
        }
        for (token, keyword) in lexicon.tokens.iter().enumerate().filter(|(_, token)| token.is_keyword()) {
            let (upper, lower) = (keyword.sample.to_uppercase(), keyword.sample.to_lowercase());
            let capitalised = upper.chars().take(1).chain(lower.chars().skip(1)).collect();
            texts.extend([upper.clone(), capitalised, lower].map(|text| (Hole::Token(token), text)));
            let names = [
                keyword.sample.clone(),
                upper,
                format!("{}x", keyword.sample),
                format!("{}1", keyword.sample),
                format!("x{}", keyword.sample),
            ];
            texts.extend(
                lexicon.name_token().into_iter().flat_map(|name| names.clone().map(|it| (Hole::Token(name), it))),
            );
        }
        texts.extend(characters().map(|c| (Hole::Space, c.to_string())));
        for (open, close) in &self.comments {
            let contents =
                [String::new()].into_iter().chain(printable().flat_map(|c| [format!("{c}"), format!(" a{c}b ")]));
            texts.extend(contents.map(|content| (Hole::Space, format!("{open}{content}{close}"))));
        }
        texts
    }
}

/// Texts that differ a little from a named token's sample.
fn spellings(sample: &str, samples: Vec<&str>) -> Vec<String> {
    if !sample.starts_with(is_word) {
        let quotes = sample.chars().next().zip(sample.chars().last());
        let quoted = |content: String| quotes.map(|(open, close)| format!("{open}{content}{close}"));
        let contents =
            printable().flat_map(|c| [format!("{c}"), format!("a{c}b")]).chain([String::new(), "a".repeat(300)]);
        let unclosed = sample.chars().take(sample.chars().count() - 1).collect();
        return contents.filter_map(quoted).chain([unclosed, format!("{sample} {sample}")]).collect();
    }
    let one_more = characters()
        .filter(|c| !" \t".contains(*c))
        .flat_map(|c| [format!("{sample}{c}{sample}"), format!("{sample}{c}"), format!("{c}{sample}")]);
    let alone = ('0'..='9').chain('a'..='z').chain('A'..='Z').flat_map(|c| [format!("{c}"), format!("{sample}{c}")]);
    let joined =
        samples.into_iter().flat_map(|other| ["", "_", ".", "e"].map(|joint| format!("{sample}{joint}{other}")));
    let long = [9, 300].map(|times| sample.repeat(times));
    alone.chain(one_more).chain(joined).chain(long).chain(["00".into(), "_1".into()]).collect()
}

/// Every ASCII character that is not a letter, a digit, a line end or NUL, and a few of the others.
fn characters() -> impl Iterator<Item = char> {
    let controls = ('\u{1}'..='\u{7F}').filter(|c| c.is_control() && !"\t\n\r".contains(*c));
    printable().chain(controls).chain(NOT_ASCII.chars())
}

/// Those that people put in strings and comments.
fn printable() -> impl Iterator<Item = char> {
    ('!'..='~').filter(|c| !c.is_alphanumeric()).chain(ALPHANUMERIC.chars()).chain([' ', '\t'])
}

fn token_kinds(tree: &Tree) -> Vec<u16> {
    let leaves = walk(tree).map(|step| step.node).filter(|node| node.child_count() == 0 && !node.is_extra());
    leaves.map(|node| node.kind_id()).collect()
}
