//! What a compiler reads of a program before it stops: everything up to the first error.
//!
//! Queries and features need a tree, and an unfinished program has none that can be trusted. So the text before the
//! error is closed into a valid program, and only the nodes that start before the error are looked at.

use tree_sitter::{Node, Tree};

use super::{Fault, Token, Verdict};
use crate::base::source::Source;
use crate::language::Language;
use crate::language::manifest::{Lexeme, Trait};

pub struct Reading<'a> {
    pub language: &'a Language,
    /// The file as delivered.
    pub raw: &'a str,
    pub source: Source,
    pub fault: Option<Fault>,
    /// The program itself if valid; else what precedes its error, closed to make a valid one.
    pub closed: Option<(Source, Tree)>,
    /// The tokens read, comments and the one at fault included.
    pub tokens: Vec<Token>,
}

impl Language {
    pub(crate) fn read<'a>(&'a self, raw: &'a str) -> Reading<'a> {
        let source = Source::new(raw);
        match self.parse_strictly(&source) {
            Ok(tree) => Reading::new(self, raw, None, Some((source, tree))),
            Err(fault) => {
                let closed = self.close(&source.text()[..fault.token.span.start]);
                Reading::new(self, raw, Some(fault), closed)
            }
        }
    }

    /// Reads an invalid program that is the same as a valid one up to its error, spaces aside; otherwise gives nothing.
    ///
    /// The rest of the valid program closes it, which for a long program is much quicker than token by token.
    pub(crate) fn read_beside<'a>(&'a self, raw: &'a str, valid: &str) -> Option<Reading<'a>> {
        let (source, valid) = (Source::new(raw), Source::new(valid));
        let fault = self.check(&source)?;
        let prefix = &source.text()[..fault.token.span.start];
        let mut characters = prefix.chars().filter(|c| !c.is_whitespace());
        let rest = characters.try_fold(valid.text(), |rest, c| rest.trim_start().strip_prefix(c))?;
        let closed = Source::new(&format!("{prefix} {rest}"));
        let tree = self.parse_strictly(&closed).ok()?;
        Some(Reading::new(self, raw, Some(fault), Some((closed, tree))))
    }
}

impl<'a> Reading<'a> {
    fn new(language: &'a Language, raw: &'a str, fault: Option<Fault>, closed: Option<(Source, Tree)>) -> Self {
        let mut reading = Self { language, raw, source: Source::new(raw), fault, closed, tokens: Vec::new() };
        let leaves = reading.nodes().filter(|node| node.child_count() == 0 && !node.byte_range().is_empty());
        let tokens = leaves.map(|node| Token { kind: node.kind().into(), span: node.byte_range() });
        let at_fault = reading.fault.as_ref().map(|fault| fault.token.clone());
        reading.tokens = tokens.chain(at_fault).collect();
        reading
    }

    pub fn verdict(&self) -> Verdict {
        self.fault.as_ref().map_or(Verdict::Valid, |fault| fault.verdict)
    }

    /// Where reading stopped.
    pub fn limit(&self) -> usize {
        self.fault.as_ref().map_or(usize::MAX, |fault| fault.token.span.start)
    }

    /// The nodes that start before the first error.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        let all = self.closed.iter().flat_map(|(_, tree)| walk(tree)).map(|step| step.node);
        all.filter(|node| node.start_byte() < self.limit())
    }

    pub fn fits(&self, lexeme: &Lexeme, token: &Token) -> bool {
        (lexeme.token.is_empty() || lexeme.token.contains(&token.kind))
            && (!lexeme.literal || self.language.rules.is_literal(&token.kind))
            && lexeme.matches.as_ref().is_none_or(|pattern| pattern.is_match(&self.source.text()[token.span.clone()]))
    }

    pub fn shows(&self, wanted: &Trait) -> bool {
        wanted.text.as_ref().is_some_and(|pattern| pattern.is_match(self.raw))
            || wanted.lexemes.iter().any(|lexeme| self.tokens.iter().any(|token| self.fits(lexeme, token)))
            || self.fault.as_ref().is_some_and(|fault| wanted.errors.iter().any(|site| site.fits(fault, &self.source)))
    }
}

/// A node met in a walk.
#[derive(Clone, Copy)]
pub struct Step<'tree> {
    pub node: Node<'tree>,
    pub field: Option<&'tree str>,
    pub depth: usize,
}

/// Every node, parents first. It does not recurse, so no depth overflows the stack.
pub fn walk(tree: &Tree) -> impl Iterator<Item = Step<'_>> {
    let mut cursor = tree.walk();
    let mut next_depth = Some(0_usize);
    std::iter::from_fn(move || {
        let step = Step { node: cursor.node(), field: cursor.field_name(), depth: next_depth? };
        if cursor.goto_first_child() {
            next_depth = Some(step.depth + 1);
        } else {
            while next_depth.is_some() && !cursor.goto_next_sibling() {
                cursor.goto_parent();
                next_depth = next_depth?.checked_sub(1);
            }
        }
        Some(step)
    })
}
