//! The log of the course's skeleton: `[SYNTAX ERROR] - Token - [Id = 3, lexema = ';', line = 2, column = 9] - text`.
//!
//! The tag and the token are the skeleton's, and have a fixed form. The text is the student's.

use std::borrow::Cow;

use super::outcome::ErrorKind;
use crate::base::source::Position;

/// How many lines one lexeme is taken to span at most.
const MAX_LEXEME_LINES: usize = 200;

/// A line of output, or several if a lexeme holds line breaks.
#[derive(Default)]
pub struct Message<'a> {
    /// The phase that its tag names.
    pub channel: Option<ErrorKind>,
    /// Its tag is ERROR or FATAL.
    pub is_error: bool,
    pub is_fatal: bool,
    pub lexeme: Option<String>,
    pub position: Option<Position>,
    /// It names the end of the file as its token.
    pub at_end: bool,
    /// The rest: the student's own words.
    pub text: Cow<'a, str>,
    /// Its first line, as printed.
    pub raw: &'a str,
    /// The byte of the output at which it begins.
    pub offset: usize,
}

/// Splits an output into messages.
pub fn messages(output: &str) -> Vec<Message<'_>> {
    let lines: Vec<&str> = output.lines().collect();
    let mut messages = Vec::with_capacity(lines.len());
    let mut next = 0;
    while let Some(&raw) = lines.get(next) {
        next += 1;
        let untagged = Message { text: raw.into(), raw, offset: offset_in(output, raw), ..Message::default() };
        let mut message = untagged.with_tag_read();
        next += message.take_token(&lines[next..]);
        messages.push(message);
    }
    messages
}

/// The lexemes that `LexicalTestCase` listed before any error.
pub fn tokens(output: &str) -> Vec<(String, Position)> {
    let listed = messages(output).into_iter().take_while(|message| !message.is_error);
    let tokens = listed
        .filter(|message| message.channel.is_some() && message.text.is_empty() && !message.raw.contains("DEBUG]"));
    tokens.filter_map(|message| message.lexeme.zip(message.position)).collect()
}

fn offset_in(whole: &str, part: &str) -> usize {
    part.as_ptr().addr() - whole.as_ptr().addr()
}

impl<'a> Message<'a> {
    pub fn is_success(&self) -> bool {
        self.text.trim() == "Parsing process ended."
    }

    /// What the skeleton prints whatever the program.
    pub fn is_routine(&self) -> bool {
        ["Input file >", "Starting parsing..."].iter().any(|start| self.text.starts_with(start))
    }

    /// The same message in other words.
    pub fn with_text(&self, text: &'a str) -> Self {
        Self { text: text.into(), lexeme: None, ..*self }
    }

    /// Moves a tag such as `[SYNTAX INFO] -` out of the text.
    fn with_tag_read(self) -> Self {
        let Some((channel, level, text)) = split_tag(self.raw) else { return self };
        let is_error = level == "ERROR" || level == "FATAL";
        let at_end = is_error && (text == "null" || text.starts_with("null - "));
        Self { channel: Some(channel), is_error, is_fatal: level == "FATAL", at_end, text: text.into(), ..self }
    }

    /// Moves a token out of the text, and says how many of the following lines its lexeme took.
    fn take_token(&mut self, following: &[&str]) -> usize {
        let Some(opening) = Opening::find(&self.text) else { return 0 };
        let pieces = [&self.text[opening.lexeme_at..]].into_iter().chain(following.iter().copied());
        let closed = (0..MAX_LEXEME_LINES).zip(pieces).find_map(|(taken, piece)| Some((taken, Closing::find(piece)?)));
        let Some((taken, closing)) = closed else { return 0 };
        let mut lexeme = match taken {
            0 => closing.before.to_owned(),
            _ => [&[&self.text[opening.lexeme_at..]], &following[..taken - 1], &[closing.before]].concat().join("\n"),
        };
        if opening.is_lexical_error {
            self.channel.get_or_insert(ErrorKind::Lexical);
            self.is_error = true;
        } else {
            // A token's lexeme ends in a quote.
            lexeme.pop();
        }
        (self.lexeme, self.position) = (Some(lexeme), Some(closing.position));
        self.text = [&self.text[..opening.at], closing.after].concat().into();
        taken
    }
}

/// The phase, the level and the text. A student's own `print` may have left something before the tag.
fn split_tag(line: &str) -> Option<(ErrorKind, &str, &str)> {
    let (before, text) = line.split_once("] -")?;
    let (phase, level) = before.rsplit_once('[')?.1.split_once(' ')?;
    let channel = match phase {
        "LEXICAL" => ErrorKind::Lexical,
        "SYNTAX" => ErrorKind::Syntax,
        "SEMANTIC" => ErrorKind::Semantic,
        _ => return None,
    };
    Some((channel, level, text.trim_start()))
}

/// `Token - [Id = 3, lexema = '`, or `[lexema = `.
struct Opening {
    at: usize,
    lexeme_at: usize,
    /// Only the skeleton's `LexicalError` prints the second form, be it logged or thrown.
    is_lexical_error: bool,
}

impl Opening {
    fn find(text: &str) -> Option<Self> {
        let (before, lexeme) = text.split_once("lexema = ")?;
        let lexeme_at = text.len() - lexeme.len();
        if let Some(before) = before.strip_suffix('[') {
            return Some(Self { at: before.len(), lexeme_at, is_lexical_error: true });
        }
        let (before, id) = before.strip_suffix(", ")?.rsplit_once("Token - [Id =")?;
        let is_token = id.trim_start().parse::<i64>().is_ok() && lexeme.starts_with('\'');
        is_token.then_some(Self { at: before.len(), lexeme_at: lexeme_at + 1, is_lexical_error: false })
    }
}

/// `, line = 2, column = 9]`, and the text on each side of it.
struct Closing<'a> {
    before: &'a str,
    position: Position,
    after: &'a str,
}

impl<'a> Closing<'a> {
    /// The last on a line is the true one, since the lexeme may imitate another.
    fn find(text: &'a str) -> Option<Self> {
        text.rmatch_indices(", line = ").find_map(|(at, key)| {
            let (line, rest) = text[at + key.len()..].split_once(", column = ")?;
            let (column, after) = rest.split_once(']')?;
            let position = Position { line: line.parse().ok()?, column: column.parse().unwrap_or(0) };
            Some(Self { before: &text[..at], position, after })
        })
    }
}
