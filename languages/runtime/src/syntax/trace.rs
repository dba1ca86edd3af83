//! Finds a program's first error by reading tree-sitter's debug log.
//!
//! The syntax tree cannot tell where that error is: error recovery puts the first `ERROR` node on another line about
//! one time in five. The log names the first token for which the parser had no action, and the state that it was in.
//! The log's wording is not a stable interface, so Cargo.toml pins tree-sitter's version.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tree_sitter::{Parser, Tree};

use super::parsing::parse_while;

/// A token that the parser read.
#[derive(Clone, Debug)]
pub struct Token {
    /// The grammar's name for it, or `ERROR` for text that is no token.
    pub kind: String,
    /// Its bytes. At the end of the file they are empty, and start there.
    pub span: Range<usize>,
}

/// Where a parser first had no action.
#[derive(Clone, Debug)]
pub struct Stop {
    /// The token that it could not take.
    pub token: Token,
    /// The token before it, comments aside.
    pub previous: Option<Token>,
    /// The state that it was in.
    pub state: u16,
    /// Every earlier token, comments aside.
    pub shifted: Vec<Shifted>,
}

/// A token that the parser took.
#[derive(Clone, Debug)]
pub struct Shifted {
    /// The grammar's name for it.
    pub kind: String,
    /// The state in which it was read.
    pub state: u16,
}

/// Parses a text with the log on, and gives the tree or the first error. `error_tokens` are those that the grammar
/// takes anywhere, but that are always errors.
pub fn trace(mut parser: Parser, text: &str, error_tokens: Vec<String>) -> Result<Tree, Box<Stop>> {
    let log = Arc::new(Mutex::new(Log { error_tokens, ..Log::default() }));
    let writer = Arc::clone(&log);
    parser.set_logger(Some(Box::new(move |_, line| lock(&writer).read(line))));
    let tree = parse_while(parser, text, |_| !lock(&log).stopped, |_| lock(&log).stopped);
    let log = std::mem::take(&mut *lock(&log));
    tree.filter(|tree| !log.stopped && !tree.root_node().has_error()).ok_or_else(|| {
        Box::new(Stop {
            token: log.current.token(text),
            previous: log.previous.map(|lexed| lexed.token(text)),
            state: log.state,
            shifted: log.shifted,
        })
    })
}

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

impl Lexed {
    /// The token, without the white space before it.
    fn token(self, text: &str) -> Token {
        let row_start: usize = text.split_inclusive('\n').take(self.row).map(str::len).sum();
        let from = row_start + self.byte_column;
        let space: usize = text[from..].chars().take(self.skipped_chars).map(char::len_utf8).sum();
        Token { kind: self.kind, span: from + space..from + self.bytes.max(space) }
    }
}

/// What the log has said so far.
#[derive(Default)]
struct Log {
    error_tokens: Vec<String>,
    /// The parser's state.
    state: u16,
    shifted: Vec<Shifted>,
    /// The lookahead token.
    current: Lexed,
    /// The token last shifted.
    previous: Option<Lexed>,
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
                self.shifted.push(Shifted { kind: unescaped(&self.current.kind), state: self.state });
            }
            "detect_error" => self.stopped = true,
            _ => {}
        }
    }
}

/// A token's kind, from the way that the log writes it.
fn unescaped(kind: &str) -> String {
    if !kind.contains('\\') {
        return kind.to_owned();
    }
    kind.split(r"\\").map(|part| part.replace(r"\n", "\n").replace(r"\t", "\t")).collect::<Vec<_>>().join(r"\")
}

/// The number after the last `key` in a line of the log, or 0.
fn number<T: std::str::FromStr + Default>(line: &str, key: &str) -> T {
    let value = line.rsplit_once(key).and_then(|(_, rest)| rest.split(',').next());
    value.and_then(|digits| digits.parse().ok()).unwrap_or_default()
}

fn lock(log: &Mutex<Log>) -> MutexGuard<'_, Log> {
    log.lock().unwrap_or_else(PoisonError::into_inner)
}
