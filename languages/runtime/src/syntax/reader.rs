//! Parses a program's files, and lists their lexical and syntax errors.

use std::collections::HashSet;
use std::ops::Range;
use std::rc::Rc;

use tree_sitter::Tree;

use super::dialect::Dialect;
use super::lexer::Lexer;
use super::parsing::tree_without_errors;
use super::recovery::{Mender, Recovery};
use super::token_list::{MALFORMED, Rendering, Scan};
use super::trace::trace;
use super::tree::{Node, Parsed};
use crate::limits::{Limit, Limits, NESTING};
use crate::outcome::{Diagnostic, ErrorKind, Message, Outcome};
use crate::project::Project;
use crate::source::{Place, Source};

/// How many bytes recovery may parse in all. Each error costs a parse of the text before it.
const REPARSED_BYTES: usize = 8 << 20;

/// Reads the files of one run.
pub struct Reader<'a> {
    pub(crate) dialect: Dialect,
    pub(crate) outcome: Outcome,
    /// Recovery has done something that another good parser might not do.
    pub(crate) guessed: bool,
    recovery: Option<&'static Recovery>,
    project: &'a Project,
    limits: Limits,
    source_bytes: usize,
    reparsed_bytes: usize,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(
        dialect: Dialect,
        recovery: Option<&'static Recovery>,
        project: &'a Project,
        limits: Limits,
    ) -> Self {
        let outcome = Outcome::default();
        Self { dialect, outcome, guessed: false, recovery, project, limits, source_bytes: 0, reparsed_bytes: 0 }
    }

    /// Parses a file of the project. If it cannot be read, that is a semantic error at the node that asks for it.
    pub fn import(&mut self, name: &str, at: Node<'_>) -> Option<Parsed> {
        match self.project.read(name, self.limits.source) {
            Ok(text) => self.parse(name, &text),
            Err(message) => {
                self.list([at.place().error(ErrorKind::Semantic, message)]);
                None
            }
        }
    }

    /// The tree of what is sound in a file, if anything can be run.
    pub(crate) fn parse(&mut self, name: &str, text: &str) -> Option<Parsed> {
        let source = Source::new(name, text);
        self.source_bytes += source.text.len();
        if self.source_bytes > self.limits.source {
            self.stop(Limit::Source, &source.place(0..0));
        }
        if self.outcome.limit.is_some() {
            return None;
        }
        let parsed = self.parse_valid(&source).or_else(|| self.parse_invalid(&source))?;
        if let Some(node) = parsed.deeper_than(NESTING) {
            self.stop(Limit::Nesting, &node.place());
        }
        self.outcome.limit.is_none().then_some(parsed)
    }

    fn parse_valid(&self, source: &Rc<Source>) -> Option<Parsed> {
        let parsed = Parsed::new(source, tree_without_errors(self.dialect.parser(), &source.text)?, None);
        // An error token is accepted anywhere, and leaves no mark on the tree.
        let is_error = |node: Node<'_>| self.dialect.error_tokens.iter().any(|kind| kind == node.kind());
        let has_error = parsed.root().descendants().any(is_error);
        (!has_error).then_some(parsed)
    }

    fn parse_invalid(&mut self, source: &Rc<Source>) -> Option<Parsed> {
        let comment_start = self.recovery.map(|recovery| recovery.comment_start);
        let lexer = Lexer::new(&self.dialect);
        let mut scan = Scan::new(&lexer, &source.text, self.dialect.ignore_case, comment_start, self.limits.errors);
        let lexical = |(span, message): (Range<usize>, Message)| source.place(span).error(ErrorKind::Lexical, message);
        let mut errors: Vec<Diagnostic> = scan.errors.drain(..).map(lexical).collect();
        let mended = match self.recovery {
            Some(recovery) => self.recover(source, recovery, scan, &mut errors),
            None => {
                errors.extend(self.first_syntax_error(source, &scan));
                None
            }
        };
        errors.sort_by_key(|error| (error.line, error.column, error.kind));
        self.guessed |= errors.windows(2).any(|pair| pair[0].line == pair[1].line);
        errors.truncate(if self.recovery.is_some() { usize::MAX } else { 1 });
        self.list(errors);
        if self.reparsed_bytes > REPARSED_BYTES {
            self.stop(Limit::Errors, &source.place(source.text.len()..source.text.len()));
        }
        mended.map(|(tree, rendering)| Parsed::new(source, tree, Some(rendering)))
    }

    fn first_syntax_error(&self, source: &Rc<Source>, scan: &Scan) -> Option<Diagnostic> {
        let rendering = Rendering::new(&scan.tokens);
        let stop = trace(self.dialect.parser(), &rendering.text, self.dialect.error_tokens.clone()).err()?;
        let token = scan.tokens.get(rendering.token_at(stop.token.span.start));
        Some(self.syntax_error(source, token.map(|token| token.span.clone()), stop.state))
    }

    /// Parses and mends by turns, until the tokens are a valid program.
    fn recover(
        &mut self,
        source: &Rc<Source>,
        recovery: &Recovery,
        scan: Scan,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<(Tree, Rendering)> {
        let end = source.text.len();
        let malformed = scan.tokens.iter().filter(|token| token.word == MALFORMED).map(|token| token.span.start);
        let quiet: HashSet<usize> = malformed.chain(scan.ends_in_comment.then_some(end)).collect();
        let guessed = !quiet.is_empty();
        let mut mender = Mender { recovery, dialect: &self.dialect, tokens: scan.tokens, end, quiet, guessed };
        let mut mended = None;
        while errors.len() <= self.limits.errors && self.reparsed_bytes <= REPARSED_BYTES {
            let rendering = Rendering::new(&mender.tokens);
            let stop = match trace(self.dialect.parser(), &rendering.text, self.dialect.error_tokens.clone()) {
                Ok(tree) => {
                    mended = Some((tree, rendering));
                    break;
                }
                Err(stop) => stop,
            };
            // Writing the tokens out is far quicker than parsing them, but it is not free.
            self.reparsed_bytes += stop.token.span.start + rendering.text.len() / 16 + 256;
            let at = rendering.token_at(stop.token.span.start);
            if mender.quiet.insert(mender.offset(at)) {
                errors.push(self.syntax_error(source, mender.tokens.get(at).map(|it| it.span.clone()), stop.state));
            }
            if !mender.mend(at, &stop) {
                break;
            }
        }
        self.guessed |= mender.guessed;
        mended
    }

    /// The error at a token, or at the end of the file.
    fn syntax_error(&self, source: &Rc<Source>, span: Option<Range<usize>>, state: u16) -> Diagnostic {
        let message = self.dialect.unexpected(span.clone().map(|span| &source.text[span]), state);
        source.place(span.unwrap_or(source.text.len()..source.text.len())).error(ErrorKind::Syntax, message)
    }

    /// Adds errors to the outcome. The one that is too many says so instead.
    fn list(&mut self, errors: impl IntoIterator<Item = Diagnostic>) {
        for mut error in errors {
            if self.outcome.limit.is_some() {
                return;
            }
            if self.outcome.errors.len() >= self.limits.errors {
                self.outcome.limit = Some(Limit::Errors);
                error.message = Limit::Errors.message(&self.limits);
            }
            self.outcome.errors.push(error);
        }
    }

    fn stop(&mut self, limit: Limit, place: &Place) {
        if self.outcome.limit.is_none() {
            self.outcome.limit = Some(limit);
            let error = place.error(ErrorKind::Semantic, limit.message(&self.limits));
            self.outcome.errors.push(Diagnostic { runtime: true, ..error });
        }
    }
}
