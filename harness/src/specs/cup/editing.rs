//! The change of text that makes one change to a grammar, keeping the student's layout, actions and comments.
//!
//! Each method gives a span and what to put in its place. Symbols are counted as written, without markers.

use super::{Grammar, Symbol};
use crate::specs::place::Span;

impl Grammar {
    fn span_of_symbol(&self, production: usize, at: usize) -> Option<Span> {
        self.written_parts(production).nth(at).map(|part| part.span.clone())
    }

    pub fn inserting_symbol(&self, production: usize, at: usize, symbol: Symbol) -> (Span, String) {
        let (name, end) = (self.name(symbol), self.productions[production].span.end);
        match self.span_of_symbol(production, at) {
            Some(next) => (next.start..next.start, format!("{name} ")),
            None => {
                let is_glued = self.file.text()[end..].starts_with(char::is_alphanumeric);
                (end..end, format!(" {name}{}", if is_glued { " " } else { "" }))
            }
        }
    }

    /// Keeps the old symbol's label.
    pub fn replacing_symbol(&self, production: usize, at: usize, symbol: Symbol) -> (Span, String) {
        let old = self.written_parts(production).nth(at);
        (old.map_or(0..0, |it| it.span.start..it.span.start + self.name(it.symbol).len()), self.name(symbol).to_owned())
    }

    pub fn dropping_symbol(&self, production: usize, at: usize) -> (Span, String) {
        let Span { start, end } = self.span_of_symbol(production, at).unwrap_or_default();
        let text = self.file.text();
        let span = if text[end..].starts_with(' ') {
            start..end + 1
        } else {
            start - usize::from(text[..start].ends_with(' '))..end
        };
        (span, String::new())
    }

    /// Adds a production after another, on a line of its own if the rule is laid out that way.
    pub fn adding_after(&self, production: usize, right: &str) -> (Span, String) {
        let extent = &self.productions[production].extent;
        let alternative = format!("| {}", if right.is_empty() { "/* empty */" } else { right });
        let new = match (self.file.indent_before(extent.end), self.file.indent_before(extent.start)) {
            (Some(indent), _) => format!("{alternative}\n{indent}"),
            (None, Some(indent)) => format!("\n{indent}{alternative}"),
            (None, None) if self.file.text()[..extent.end].ends_with(' ') => format!("{alternative} "),
            (None, None) => format!(" {alternative}"),
        };
        (extent.end..extent.end, new)
    }

    /// Drops a production with its actions, and its whole rule if that has no other.
    pub fn dropping(&self, production: usize) -> (Span, String) {
        let (production, text) = (&self.productions[production], self.file.text());
        let Span { start, end } = production.extent;
        match (text[start..].starts_with('|'), text[end..].starts_with('|')) {
            (true, _) => (start..end, String::new()),
            (false, true) => (start..end + 1, "::=".into()),
            (false, false) => (production.heading.start..(end + 1).min(text.len()), String::new()),
        }
    }
}
