//! The reference: says whether a program is valid and, if not, where its first error is. Every expected result comes
//! from here, and so from the language's grammar.

mod closing;
pub(crate) mod explain;
mod open_points;
pub(crate) mod reading;
mod trace;

use std::ops::Range;

use pl1_runtime::parsing::{tree_with_errors, tree_without_errors};
use serde::{Deserialize, Serialize};
use tree_sitter::Tree;

use crate::base::source::Source;
use crate::language::Language;
use crate::language::manifest::Site;
pub use crate::language::rules::END;

/// What the reference says of a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// It has no error.
    Valid,
    /// Its first error is a malformed token.
    Lexical,
    /// Its first error is a token that no valid program has there.
    Syntax,
}

/// A token, and its bytes in [`Source::text`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// The keyword or sign itself, the grammar's name for the token, or `end of file`.
    pub kind: String,
    /// Where it is.
    pub span: Range<usize>,
}

/// The first token that is malformed or cannot continue any valid program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Lexical or syntax.
    pub verdict: Verdict,
    /// The token at fault.
    pub token: Token,
    /// The token before it, comments aside.
    pub previous: Option<Token>,
    /// The kinds of token that could have stood there, sorted.
    pub expected: Vec<String>,
}

impl Fault {
    /// The lines on which a compiler may report it; any, if empty.
    pub(crate) fn fair_lines(&self, source: &Source) -> Vec<usize> {
        if self.token.kind == END {
            return Vec::new();
        }
        // A missing `;` is as fairly reported on the line that lacks it.
        let previous = self.previous.iter().filter(|_| self.verdict == Verdict::Syntax);
        let mut lines: Vec<usize> =
            previous.chain([&self.token]).map(|it| source.position(it.span.start).line).collect();
        lines.dedup();
        lines
    }
}

impl Language {
    /// The program's first error, if it has one.
    pub fn check(&self, source: &Source) -> Option<Fault> {
        self.parse_strictly(source).err()
    }

    /// Whether a program is valid. This is quicker than [`Self::check`] on one that is not.
    pub(crate) fn accepts(&self, source: &Source) -> bool {
        tree_without_errors(self.parser(), source.text()).is_some() && self.check(source).is_none()
    }

    /// The tree of a valid program, or the first error of an invalid one.
    pub(crate) fn parse_strictly(&self, source: &Source) -> Result<Tree, Fault> {
        // An error token that is an extra is accepted anywhere, and leaves no error in the tree.
        if self.rules.extras.iter().any(|extra| self.is_error_token(extra)) {
            return self.trace(source);
        }
        // Tracing is about four times slower than plain parsing, so it is used only when there may be an error.
        tree_without_errors(self.parser(), source.text()).map_or_else(|| self.trace(source), Ok)
    }

    /// The tree that editors show, with whatever recovery made of the errors.
    pub(crate) fn parse(&self, source: &Source) -> Tree {
        tree_with_errors(self.parser(), source.text())
    }

    /// Whether the manifest says that a token is always an error.
    fn is_error_token(&self, kind: &str) -> bool {
        self.manifest.lexical_errors.contains_key(kind) || self.manifest.syntax_errors.iter().any(|token| token == kind)
    }
}

impl Site {
    /// Whether a first error passes this test.
    pub(crate) fn fits(&self, fault: &Fault, source: &Source) -> bool {
        let (before, at) = source.text().split_at(fault.token.span.start);
        (self.token.is_empty() || self.token.contains(&fault.token.kind))
            && (self.previous.is_empty() || fault.previous.as_ref().is_some_and(|it| self.previous.contains(&it.kind)))
            && self.expects.iter().all(|token| fault.expected.contains(token))
            && self.at.as_ref().is_none_or(|pattern| pattern.is_match(at))
            && self.before.as_ref().is_none_or(|pattern| pattern.is_match(before))
    }
}
