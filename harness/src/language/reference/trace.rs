//! Finds a program's first error by reading tree-sitter's debug log.
//!
//! The syntax tree cannot tell where that error is: error recovery puts the first `ERROR` node on another line about
//! one time in five. The log names the first token for which the parser had no action, and the state that it was in.
//! The log's wording is not a stable interface, so Cargo.toml pins tree-sitter's version.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tree_sitter::Tree;

use super::{END, Fault, Token, Verdict, parse_until};
use crate::base::source::Source;
use crate::language::Language;

/// A token as the log gives it.
#[derive(Clone, Default)]
struct Lexed {
    kind: String,
    /// Where the lexer started, from 0. That is before any white space that precedes the token.
    row: usize,
    byte_column: usize,
    /// The length of that white space, in characters.
    skipped_chars: usize,
    /// The length of the white space and the token together.
    bytes: usize,
}

/// What the log has said so far.
#[derive(Default)]
struct Log {
    /// Tokens that the grammar takes anywhere, but that the manifest says are always errors.
    error_tokens: Vec<String>,
    /// The parser's state.
    state: u16,
    /// The lookahead token.
    current: Lexed,
    /// The token last shifted.
    previous: Option<Lexed>,
    /// The kinds of all the tokens shifted, comments aside, if they are wanted.
    shifted: Option<Vec<String>>,
    /// The lexer has found no token, and is only looking for where the next one starts.
    unrecognised: bool,
    /// `current` is the first error. The rest of the log is about recovery, and is ignored.
    stopped: bool,
}

impl Log {
    fn read(&mut self, line: &str) {
        if self.stopped {
            return;
        }
        let (event, rest) = line.split_once(' ').unwrap_or((line, ""));
        match event {
            "process" => {
                self.state = number(rest, " state:");
                self.current.row = number(rest, "row:");
                self.current.byte_column = number(rest, "col:");
            }
            "skip_unrecognized_character" => self.unrecognised = true,
            "lex_external" | "lex_internal" if !self.unrecognised => self.current.skipped_chars = 0,
            "skip" if !self.unrecognised => self.current.skipped_chars += 1,
            "lexed_lookahead" => {
                let kind = rest.strip_prefix("sym:").and_then(|it| it.rsplit_once(", size:")).unwrap_or_default().0;
                kind.clone_into(&mut self.current.kind);
                self.current.bytes = number(rest, ", size:");
                self.stopped = self.error_tokens.contains(&self.current.kind);
            }
            "shift" => {
                self.previous = Some(self.current.clone());
                self.shifted.iter_mut().for_each(|kinds| kinds.push(unescaped(&self.current.kind)));
            }
            "detect_error" => self.stopped = true,
            _ => {}
        }
    }
}

/// A token's kind, from the way that the log writes it.
fn unescaped(kind: &str) -> String {
    kind.split(r"\\").map(|part| part.replace(r"\n", "\n").replace(r"\t", "\t")).collect::<Vec<_>>().join(r"\")
}

/// The number after the last `key` in a line of the log, or 0.
fn number<T: std::str::FromStr + Default>(line: &str, key: &str) -> T {
    let value = line.rsplit_once(key).and_then(|(_, rest)| rest.split(',').next());
    value.and_then(|digits| digits.parse().ok()).unwrap_or_default()
}

impl Lexed {
    /// The token, without the white space before it.
    fn token(&self, source: &Source) -> Token {
        let from = source.row_start(self.row) + self.byte_column;
        let space: usize = source.text()[from..].chars().take(self.skipped_chars).map(char::len_utf8).sum();
        let span = from + space..from + self.bytes.max(space);
        let kind = if span.start == source.text().len() { END } else { &self.kind };
        Token { kind: kind.to_owned(), span }
    }
}

fn lock(log: &Mutex<Log>) -> MutexGuard<'_, Log> {
    log.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Language {
    /// Parses with the log on, and gives the tree or the first error.
    pub(super) fn trace(&self, source: &Source) -> Result<Tree, Fault> {
        self.parse_with_log(source, None).map_err(|stop| stop.0)
    }

    /// Like [`Self::trace`], but the error comes with the kinds of the tokens before it.
    pub(super) fn trace_tokens(&self, source: &Source) -> Result<Tree, Box<(Fault, Vec<String>)>> {
        self.parse_with_log(source, Some(Vec::new()))
    }

    fn parse_with_log(&self, source: &Source, shifted: Option<Vec<String>>) -> Result<Tree, Box<(Fault, Vec<String>)>> {
        let error_tokens = self.rules.extras.iter().filter(|extra| self.is_error_token(extra)).cloned().collect();
        let log = Arc::new(Mutex::new(Log { error_tokens, shifted, ..Log::default() }));
        let writer = Arc::clone(&log);
        let mut parser = self.parser();
        parser.set_logger(Some(Box::new(move |_, line| lock(&writer).read(line))));
        let tree = parse_until(&mut parser, source, |_| lock(&log).stopped);
        let mut log = lock(&log);
        if let Some(tree) = tree.filter(|tree| !log.stopped && !tree.root_node().has_error()) {
            return Ok(tree);
        }
        Err(Box::new((self.fault_in(&log, source), log.shifted.take().unwrap_or_default())))
    }

    /// The error at which a log stopped.
    fn fault_in(&self, log: &Log, source: &Source) -> Fault {
        let mut token = log.current.token(source);
        // In some states the lexer reads a keyword as a name, so the kind is taken from the spelling.
        if let Some(keyword) = self.literal_spelled(&source.text()[token.span.clone()]) {
            token.kind.clone_from(keyword);
        }
        let malformed = token.kind == "ERROR" || self.manifest.lexical_errors.contains_key(&token.kind);
        Fault {
            verdict: if malformed { Verdict::Lexical } else { Verdict::Syntax },
            token,
            previous: log.previous.as_ref().map(|lexed| lexed.token(source)),
            expected: self.expected_in(log.state),
        }
    }

    /// The keyword or sign that has this spelling, if any has.
    pub(crate) fn literal_spelled(&self, lexeme: &str) -> Option<&String> {
        let mut literals = self.rules.tokens.difference(&self.rules.named_tokens);
        literals.find(|word| *word == lexeme || self.manifest.ignore_case && word.eq_ignore_ascii_case(lexeme))
    }

    /// The tokens that the parser can take in a state. It is exact only if the parser's states were not merged.
    fn expected_in(&self, state: u16) -> Vec<String> {
        let symbols = self.grammar.lookahead_iterator(state).into_iter().flatten();
        let kinds = symbols.filter_map(|symbol| match symbol {
            0 => Some(END),
            _ => self.grammar.node_kind_for_id(symbol).filter(|kind| {
                let named = self.rules.named_tokens.contains(*kind);
                self.rules.tokens.contains(*kind) && named == self.grammar.node_kind_is_named(symbol)
            }),
        });
        kinds.collect::<BTreeSet<_>>().into_iter().map(String::from).collect()
    }
}
