//! Texts that a regular expression matches, to try on the real scanner and to spell examples with.

use std::collections::HashSet;

use regex_syntax::hir::ClassUnicode;

use super::regex::{Node, Regex, contains};

/// The most samples, or literals, of one expression.
const MAX_TEXTS: usize = 64;
/// The most ranges of one class whose ends are sampled.
const MAX_RANGES: usize = 8;
/// A class is first sampled by the first of these that it holds, or else by a lower-case letter.
const READABLE: &str = "a1xA0 _";

impl Regex {
    /// Every text that this matches, if they are few. A letter that may have either case counts once, in lower case.
    pub fn literals(&self) -> Option<Vec<String>> {
        let texts = match &*self.node {
            Node::Class(class) => members(class)?,
            Node::Sequence(parts) => {
                parts.iter().try_fold(vec![String::new()], |texts, part| product(&texts, &part.literals()?))?
            }
            Node::Choice(alternatives) => alternatives.iter().map(Self::literals).collect::<Option<Vec<_>>>()?.concat(),
            Node::Repeat { inner, least, most } => {
                let (once, mut texts, mut all) = (inner.literals()?, vec![String::new()], Vec::new());
                for _ in 0..*least {
                    texts = product(&texts, &once)?;
                }
                for _ in *least..(*most)?.min(least + MAX_TEXTS) {
                    all.extend(texts.clone());
                    texts = product(&texts, &once)?;
                }
                [all, texts].concat()
            }
            Node::Complement(_) => return None,
        };
        (texts.len() <= MAX_TEXTS).then(|| distinct(texts))
    }

    /// Short texts that this matches, the plainest first. As far as 64 allow, they take each alternative, each end of
    /// each range of characters, and each repetition the fewest times, once and twice.
    pub fn samples(&self) -> Vec<String> {
        distinct(match &*self.node {
            Node::Class(class) => {
                let readable = READABLE.chars().find(|&c| contains(class, c));
                let readable =
                    readable.or_else(|| class.ranges().iter().map(|it| it.start()).find(|c| c.is_lowercase()));
                let ends = class.ranges().iter().take(MAX_RANGES).flat_map(|range| [range.start(), range.end()]);
                // JFlex 1.4 knows only the characters of 16 bits.
                readable.into_iter().chain(ends.filter(|&c| c < '\u{FFFE}')).map(String::from).collect()
            }
            Node::Sequence(parts) => vary_one(&parts.iter().map(Self::samples).collect::<Vec<_>>()),
            Node::Choice(alternatives) => {
                let samples: Vec<_> = alternatives.iter().map(Self::samples).collect();
                in_turns(&samples, 0).map(|(_, text)| text.clone()).collect()
            }
            Node::Repeat { inner, least, most } => repetitions(&inner.samples(), *least, most.unwrap_or(usize::MAX)),
            Node::Complement(inner) => {
                ["", "a", " ", "1", "\n"].into_iter().filter(|text| !inner.matches(text)).map(String::from).collect()
            }
        })
    }
}

fn distinct(texts: Vec<String>) -> Vec<String> {
    let mut seen = HashSet::new();
    texts.into_iter().filter(|text| seen.insert(text.clone())).take(MAX_TEXTS).collect()
}

fn members(class: &ClassUnicode) -> Option<Vec<String>> {
    let all: Vec<char> = class.ranges().iter().flat_map(|it| it.start()..=it.end()).take(MAX_TEXTS + 1).collect();
    match all[..] {
        [upper, lower] if upper.to_lowercase().eq([lower]) => Some(vec![lower.into()]),
        _ => (all.len() <= MAX_TEXTS).then(|| all.into_iter().map(String::from).collect()),
    }
}

/// Each head followed by each tail, if that makes few texts.
fn product(heads: &[String], tails: &[String]) -> Option<Vec<String>> {
    let texts = heads.iter().flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}")));
    (heads.len() * tails.len() <= MAX_TEXTS).then(|| texts.collect())
}

/// The sample of each list at rank `from`, then at the next rank, and so on; each with the index of its list.
fn in_turns(lists: &[Vec<String>], from: usize) -> impl Iterator<Item = (usize, &String)> {
    let ranks = from..lists.iter().map(Vec::len).max().unwrap_or(0);
    ranks.flat_map(|rank| lists.iter().enumerate().filter_map(move |(index, list)| Some((index, list.get(rank)?))))
}

/// The first sample of every part, and then the same with one part at a time changed.
fn vary_one(parts: &[Vec<String>]) -> Vec<String> {
    let Some(plain) = parts.iter().map(|part| part.first().map(String::as_str)).collect::<Option<Vec<_>>>() else {
        return Vec::new();
    };
    let varied =
        in_turns(parts, 1).map(|(at, text)| [&plain[..at], &[text.as_str()], &plain[at + 1..]].concat().concat());
    [plain.concat()].into_iter().chain(varied).take(MAX_TEXTS).collect()
}

fn repetitions(once: &[String], least: usize, most: usize) -> Vec<String> {
    let plain = once.first().map_or("", String::as_str);
    let fewest = (least == 0 || !once.is_empty()).then(|| plain.repeat(least));
    let each = once.iter().filter(|_| most > 0).map(|text| plain.repeat(least.saturating_sub(1)) + text);
    let more = (!once.is_empty() && most > least.max(1)).then(|| plain.repeat(least.max(1) + 1));
    fewest.into_iter().chain(each).chain(more).collect()
}
