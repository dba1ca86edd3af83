//! The skeleton's messages: `[SYNTAX ERROR] - Token - [Id = 3, lexema = ';', line = 2, column = 9] - text`.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

use crate::assessment::observation::ErrorKind;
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
}

impl Message<'_> {
    pub fn is_success(&self) -> bool {
        self.text.trim() == "Parsing process ended."
    }

    /// What the skeleton prints whatever the program.
    pub fn is_routine(&self) -> bool {
        ["Input file >", "Starting parsing..."].iter().any(|start| self.text.starts_with(start))
    }
}

pub fn messages(output: &str) -> Vec<Message<'_>> {
    let lines: Vec<&str> = output.lines().collect();
    let mut messages = Vec::new();
    let mut next = 0;
    while let Some(&raw) = lines.get(next) {
        next += 1;
        let mut message = tagged(raw);
        next += message.take_token(&lines[next..]);
        messages.push(message);
    }
    messages
}

fn tagged(raw: &str) -> Message<'_> {
    // A student's own `print` may have left text before the tag.
    let parts =
        raw.find("] -").and_then(|end| Some((raw[..end].rsplit_once('[')?.1.split_once(' ')?, &raw[end + 3..])));
    let untagged = Message { text: raw.into(), raw, ..Message::default() };
    let Some(((phase, level), text)) = parts else { return untagged };
    let channel = match phase {
        "LEXICAL" => ErrorKind::Lexical,
        "SYNTAX" => ErrorKind::Syntax,
        "SEMANTIC" => ErrorKind::Semantic,
        _ => return untagged,
    };
    let text = text.trim_start();
    let is_error = level == "ERROR" || level == "FATAL";
    let at_end = is_error && (text == "null" || text.starts_with("null - "));
    Message { channel: Some(channel), is_error, is_fatal: level == "FATAL", at_end, text: text.into(), ..untagged }
}

impl Message<'_> {
    /// Moves a token out of the text, and says how many of the following lines its lexeme took.
    fn take_token(&mut self, following: &[&str]) -> usize {
        static OPEN: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"Token - \[Id = +-?[0-9]+, lexema = '|\[lexema = ").expect("a valid pattern"));
        let Some(open) = OPEN.find(&self.text) else { return 0 };
        let mut lexeme = String::new();
        let mut found = None;
        let pieces = [&self.text[open.end()..]].into_iter().chain(following.iter().copied());
        for (taken, piece) in pieces.enumerate().take(MAX_LEXEME_LINES) {
            // The last position on a line is the true one: the lexeme may imitate another.
            let Some((end, position, rest)) = piece.rmatch_indices(", line = ").find_map(|(at, key)| {
                let (line, rest) = piece[at + key.len()..].split_once(", column = ")?;
                let (column, rest) = rest.split_once(']')?;
                Some((at, Position { line: line.parse().ok()?, column: column.parse().unwrap_or(0) }, rest))
            }) else {
                lexeme = format!("{lexeme}{piece}\n");
                continue;
            };
            lexeme += &piece[..end];
            if open.as_str().ends_with('\'') {
                lexeme.pop();
            } else {
                // Only a LexicalError prints so, be it logged or thrown.
                self.channel.get_or_insert(ErrorKind::Lexical);
                self.is_error = true;
            }
            let text = format!("{}{rest}", &self.text[..open.start()]);
            (self.lexeme, self.position) = (Some(lexeme), Some(position));
            found = Some((taken, text));
            break;
        }
        let Some((taken, text)) = found else { return 0 };
        self.text = text.into();
        taken
    }
}

/// The lexemes that `LexicalTestCase` listed before any error.
pub fn tokens(output: &str) -> Vec<(String, Position)> {
    let listed = messages(output).into_iter().take_while(|message| !message.is_error);
    let tokens = listed
        .filter(|message| message.channel.is_some() && message.text.is_empty() && !message.raw.contains("DEBUG]"));
    tokens.filter_map(|message| message.lexeme.zip(message.position)).collect()
}
