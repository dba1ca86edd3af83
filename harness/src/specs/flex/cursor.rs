//! A position in a JFlex specification, which notes the comments and problems that it passes.

use super::Dialect;
use crate::base::locale::Text;
use crate::specs::java;
use crate::specs::place::{Problem, Span};

/// After this many problems the text is hardly a scanner, and no more are listed.
const MAX_PROBLEMS: usize = 50;

pub struct Cursor<'t> {
    pub text: &'t str,
    pub at: usize,
    pub dialect: Dialect,
    pub comments: Vec<Span>,
    pub problems: Vec<Problem>,
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t str, dialect: Dialect) -> Self {
        Self { text, at: 0, dialect, comments: Vec::new(), problems: Vec::new() }
    }

    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn take_char(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.at += next.len_utf8();
        Some(next)
    }

    /// Passes a prefix if it is there.
    pub fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub fn take_word(&mut self) -> &'t str {
        self.take_while(java::is_word_character)
    }

    /// Takes the rest of the line, and leaves its line end.
    pub fn take_line(&mut self) -> &'t str {
        self.take_while(|c| c != '\n')
    }

    pub fn skip_spaces(&mut self) {
        self.take_while(|c| c == ' ' || c == '\t');
    }

    /// Passes a comment if one starts here. JFlex's `/* */` comments nest.
    pub fn skip_comment(&mut self) -> bool {
        let start = self.at;
        if self.eat("//") {
            self.take_line();
        } else if self.eat("/*") {
            let mut depth = 1_usize;
            while depth > 0 && self.peek().is_some() {
                if self.eat("*/") {
                    depth -= 1;
                } else if self.eat("/*") {
                    depth += 1;
                } else {
                    self.take_char();
                }
            }
        } else {
            return false;
        }
        self.comments.push(start..self.at);
        true
    }

    /// Passes spaces, line ends and comments.
    pub fn skip_blanks(&mut self) {
        while !self.take_while(char::is_whitespace).is_empty() || self.skip_comment() {}
    }

    /// Notes the comments in some Java that has been passed.
    pub fn note_java(&mut self, span: Span) {
        self.comments.extend(java::comments(self.text, span));
    }

    pub fn problem(&mut self, span: Span, what: Text) {
        if self.problems.len() < MAX_PROBLEMS {
            self.problems.push(Problem { span, what });
        }
    }
}
