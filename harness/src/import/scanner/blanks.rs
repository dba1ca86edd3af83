//! What a scanner passes over: white space, comments, and anything else for which it gives neither token nor error.

use std::collections::BTreeSet;

use super::machine::{Machine, Meaning};
use super::specimens::Specimen;
use crate::language::manifest::LineEnds;
use crate::specs::flex::INITIAL;
use crate::specs::flex::dfa::DEAD;

/// The characters that may be white space.
const SPACES: &str = " \t\n\r\u{8}\u{B}\u{C}\u{85}\u{A0}\u{2028}\u{2029}";
const NOTE: &str = " nota ";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    pub open: String,
    /// Empty if the line ends it.
    pub close: String,
    pub nests: bool,
}

impl Comment {
    pub fn around(&self, text: &str) -> String {
        format!("{}{text}{}", self.open, self.close).trim_end().to_owned()
    }

    pub fn sample(&self) -> String {
        self.around(NOTE)
    }
}

/// Letter case is ignored, since a comment may open with a word, such as `REM`.
pub fn starts_alike(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start))
}

/// Tells what a scanner passes over, by whether a token is still read after it.
pub struct Blanks<'a> {
    pub machine: &'a Machine,
    pub line_ends: LineEnds,
    pub specimens: &'a [Specimen],
}

impl Blanks<'_> {
    /// Whether a text is passed over, and no more than a line end after it. That may be a token of its own.
    pub fn passes_over(&self, text: &str) -> bool {
        let is_plain_token = |it: &&Specimen| matches!(it.meaning, Meaning::Token(_)) && it.lead.is_empty();
        self.specimens.iter().find(is_plain_token).is_some_and(|token| {
            let terminals = |text: &str| self.machine.terminals(&self.line_ends.apply(text));
            let read = terminals(&format!("{text}\n{}", token.text));
            read.is_some() && (read == terminals(&token.text) || read == terminals(&format!("\n{}", token.text)))
        })
    }

    fn skipped(&self) -> impl Iterator<Item = &Specimen> {
        let is_visible = |it: &Specimen| it.text.starts_with(|c: char| c.is_ascii_graphic());
        self.specimens.iter().filter(move |it| it.meaning == Meaning::Skipped && it.lead.is_empty() && is_visible(it))
    }

    /// Each form of comment: a skipped text that can be cut in two and hold words in the middle.
    pub fn comments(&self) -> Vec<Comment> {
        let mut texts: Vec<&str> = self.skipped().map(|it| it.text.trim_end()).filter(|it| it.is_ascii()).collect();
        texts.sort_by_key(|text| text.len());
        let mut comments: Vec<Comment> = Vec::new();
        for text in texts {
            let holds_words = |(open, close): &(&str, &str)| self.passes_over(&format!("{open}{NOTE}1 {close}"));
            let Some((open, close)) = (1..=text.len()).map(|at| text.split_at(at)).find(holds_words) else { continue };
            if comments.iter().all(|known| !starts_alike(open, &known.open)) {
                let nests = !close.is_empty() && self.passes_over(&format!("{open} {open} a {close} a {close}"));
                comments.push(Comment { open: open.to_owned(), close: close.to_owned(), nests });
            }
        }
        comments
    }

    /// For each rule that passes over something that is neither a space nor a comment, the first such text.
    pub fn strays(&self, comments: &[Comment]) -> Vec<&Specimen> {
        let is_comment = |text: &str| comments.iter().any(|comment| starts_alike(text, &comment.open));
        let mut rules = BTreeSet::new();
        self.skipped().filter(|it| !it.is_cut_short && !is_comment(&it.text) && rules.insert(it.rule)).collect()
    }

    /// The characters that can be passed over one at a time, whatever follows them. LF stands for a line end.
    pub fn spaces(&self) -> Vec<char> {
        let is_space = |&c: &char| {
            let text = self.line_ends.apply(&c.to_string());
            self.is_only_space(&text) || text == "\r\n" && self.is_only_space("\r") && self.is_only_space("\n")
        };
        SPACES.chars().filter(is_space).collect()
    }

    /// Whether a text is a lexeme with no action, as is every longer lexeme that starts with it, all of white space.
    fn is_only_space(&self, text: &str) -> bool {
        let Machine { dfa, rules, .. } = self.machine;
        let first = text.chars().fold(dfa.starts[INITIAL], |state, c| dfa.step(state, c));
        let ends = dfa.runs.iter().skip(1).map(|&(first, _)| first).chain([u32::from(char::MAX)]);
        let is_other = |code: u32| char::from_u32(code).is_none_or(|c| !SPACES.contains(c));
        let runs = dfa.runs.iter().zip(ends).filter(|&(&(first, _), end)| (first..end).any(is_other));
        let other_classes: Vec<usize> = runs.map(|(&(_, class), _)| class).collect();
        let (mut seen, mut pending) = (BTreeSet::from([DEAD, first]), vec![first]);
        while let Some(state) = pending.pop() {
            let acts = dfa.accepts[state].is_some_and(|rule| !rules[rule].steps.is_empty());
            if acts || other_classes.iter().any(|&class| dfa.next[state][class] != DEAD) {
                return false;
            }
            pending.extend(dfa.next[state].iter().filter(|&&next| seen.insert(next)));
        }
        dfa.accepts[first].is_some()
    }
}
