//! Edits a list of tokens at a syntax error, so that parsing can go on and the sound statements can run.
//!
//! A missing `;` or block delimiter is put in.
//! Otherwise the statement that holds the error is dropped, with its blocks.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::dialect::Dialect;
use super::token_list::{MALFORMED, Token};
use super::trace::Stop;

const TERMINATOR: &str = ";";

/// The words by which recovery finds its way in one language. They are in lower case if the language ignores case.
pub struct Recovery {
    /// What opens a block.
    pub open: &'static str,
    /// What closes one.
    pub close: &'static str,
    /// A statement can start wherever the parser would take one of these.
    pub starters: &'static [&'static str],
    /// Words that stand only outside all blocks.
    pub outermost: &'static [&'static str],
    /// Words that carry a statement on after one of its blocks, and start none.
    pub continuations: &'static [&'static str],
    /// A program's heading, to stand in for a broken one. It is empty if programs have none.
    pub heading: &'static [&'static str],
    /// What opens a comment that needs closing.
    pub comment_start: &'static str,
}

/// One file's recovery.
pub(super) struct Mender<'a> {
    pub recovery: &'a Recovery,
    pub dialect: &'a Dialect,
    pub tokens: Vec<Token>,
    /// The length of the source.
    pub end: usize,
    /// Offsets in the source at which an error is not news, because it follows from one that is already listed.
    pub quiet: HashSet<usize>,
    /// An edit was made that another good parser might not make.
    pub guessed: bool,
}

impl Mender<'_> {
    /// Where the token at an index starts in the source.
    pub fn offset(&self, index: usize) -> usize {
        self.tokens.get(index).map_or(self.end, |token| token.span.start)
    }

    /// Edits the tokens for an error at the index `at`. It returns false if nothing can be done.
    pub fn mend(&mut self, at: usize, stop: &Stop) -> bool {
        if let Some(word) = self.missing_before(at, &self.dialect.expected(stop.state)) {
            self.tokens.insert(at, Token::inserted(word, self.offset(at)));
            self.guessed = true;
            return true;
        }
        let state = |index: usize| stop.shifted.get(index).map_or(stop.state, |token| token.state);
        let Some((start, open_blocks)) = self.statement_start(at, state) else {
            return self.replace_heading();
        };
        let end = self.statement_end(start, at, open_blocks, &self.dialect.expected(state(start)));
        self.guessed |= !self.is_one_plain_line(start, end);
        self.tokens.drain(start..end);
        // What is left of the dropped statement is no new error.
        let Recovery { open, continuations, .. } = *self.recovery;
        if self.word(start).is_none_or(|next| [open, TERMINATOR].contains(&next) || continuations.contains(&next)) {
            self.quiet.insert(self.offset(start));
        }
        start < end
    }

    fn word(&self, index: usize) -> Option<&str> {
        self.tokens.get(index).map(|token| token.word.as_str())
    }

    /// The token that has plainly been left out before an index, if one has.
    fn missing_before(&self, at: usize, expected: &BTreeSet<&str>) -> Option<&'static str> {
        let Recovery { open, close, outermost, .. } = *self.recovery;
        let count = |word: &str| self.tokens.iter().filter(|token| token.word == word).count();
        let next = self.tokens.get(at);
        if expected.contains(TERMINATOR) && next.is_none_or(|it| it.starts_line || it.word == close) {
            Some(TERMINATOR)
        } else if expected.contains(close) && next.is_none_or(|it| outermost.contains(&it.word.as_str())) {
            (count(open) > count(close)).then_some(close)
        } else {
            (expected.contains(open) && count(close) > count(open)).then_some(open)
        }
    }

    /// Where the statement around an index starts, and how many of its blocks are open at that index.
    fn statement_start(&self, at: usize, state: impl Fn(usize) -> u16) -> Option<(usize, usize)> {
        let Recovery { open, close, starters, .. } = *self.recovery;
        let mut known = HashMap::new();
        let mut starts_statement = |state| {
            *known.entry(state).or_insert_with(|| self.dialect.expected(state).iter().any(|it| starters.contains(it)))
        };
        let (mut closed, mut opened) = (0, 0);
        for index in (0..=at).rev() {
            match self.word(index).filter(|_| index < at) {
                Some(word) if word == close => closed += 1,
                Some(word) if word == open && closed > 0 => closed -= 1,
                Some(word) if word == open => opened += 1,
                _ => {}
            }
            if closed == 0 && starts_statement(state(index)) {
                return Some((index, opened));
            }
        }
        None
    }

    /// The index after a broken statement. `followers` are the tokens that could start the next one.
    fn statement_end(&self, start: usize, at: usize, open_blocks: usize, followers: &BTreeSet<&str>) -> usize {
        let Recovery { open, close, .. } = *self.recovery;
        let mut depth = open_blocks;
        for index in self.past_parentheses(start, at)..self.tokens.len() {
            let Token { word, starts_line, .. } = &self.tokens[index];
            let fresh_line = || *starts_line && !matches!(self.word(index - 1), Some("," | "("));
            if depth == 0 && index > start && (word == close || followers.contains(word.as_str()) && fresh_line()) {
                return index;
            }
            if word == close && depth <= 1 || depth == 0 && [TERMINATOR, MALFORMED].contains(&word.as_str()) {
                return index + 1;
            }
            depth = depth + usize::from(word == open) - usize::from(word == close);
        }
        self.tokens.len()
    }

    /// The index at which the parentheses around `at` close, if they do on its line, or else `at`. A `;` inside them,
    /// as in the heading of a `for`, ends no statement.
    fn past_parentheses(&self, start: usize, at: usize) -> usize {
        let Recovery { open, close, .. } = *self.recovery;
        let mut depth = 0usize;
        for (index, token) in self.tokens.iter().enumerate().skip(start) {
            let word = token.word.as_str();
            if index >= at && (depth == 0 && word != "(" || token.starts_line || word == open || word == close) {
                break;
            }
            depth = (depth + usize::from(word == "(")).saturating_sub(usize::from(word == ")"));
            if index >= at && depth == 0 {
                return index;
            }
        }
        at
    }

    /// Whether some tokens are a whole line that ends in its only `;` and has no block. Any parser drops just these.
    fn is_one_plain_line(&self, start: usize, end: usize) -> bool {
        let [first, .., last] = &self.tokens[start..end] else {
            return false;
        };
        let marks = [self.recovery.open, self.recovery.close, TERMINATOR];
        first.starts_line
            && last.word == TERMINATOR
            && self.tokens.get(end).is_none_or(|next| next.starts_line)
            && self.tokens[start + 1..end].iter().all(|token| !token.starts_line)
            && self.tokens[start..end - 1].iter().all(|token| !marks.contains(&token.word.as_str()))
    }

    fn replace_heading(&mut self) -> bool {
        let Recovery { open, starters, heading, .. } = *self.recovery;
        let follows = |token: &Token| token.word == open || starters.contains(&token.word.as_str());
        let Some(end) = self.tokens.iter().position(follows).filter(|_| !heading.is_empty()) else {
            return false;
        };
        self.tokens.splice(..end, heading.iter().map(|word| Token::inserted(word, 0)));
        self.guessed = true;
        true
    }
}
