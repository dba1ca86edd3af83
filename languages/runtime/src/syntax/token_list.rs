//! A file as a list of tokens, which recovery edits, and the text that the parser is given for that list.

use std::ops::Range;

use super::lexer::{Class, Lexer};
use crate::message;
use crate::outcome::Message;

/// What the parser is given in place of a malformed token. No grammar takes it.
pub(super) const MALFORMED: &str = "§";

pub(super) struct Token {
    /// Its text, in lower case if the language ignores case.
    pub word: String,
    /// Its bytes in the source. They are empty if recovery has put it in.
    pub span: Range<usize>,
    pub starts_line: bool,
}

impl Token {
    pub fn inserted(word: &str, offset: usize) -> Self {
        Self { word: word.to_owned(), span: offset..offset, starts_line: false }
    }
}

/// The tokens of a file, and its lexical errors.
#[derive(Default)]
pub(super) struct Scan {
    pub tokens: Vec<Token>,
    pub errors: Vec<(Range<usize>, Message)>,
    /// A comment that is never closed has swallowed the rest of the file.
    pub ends_in_comment: bool,
}

impl Scan {
    /// Reads a text, but not past the lexical error that is one too many.
    pub fn new(lexer: &Lexer, text: &str, ignore_case: bool, comment_start: Option<&str>, most_errors: usize) -> Self {
        let mut scan = Self::default();
        let (mut offset, mut starts_line) = (0, true);
        while scan.errors.len() <= most_errors
            && let Some((span, class)) = lexer.next(text, offset)
        {
            let lexeme = &text[span.clone()];
            offset = span.end;
            let word = match class {
                Class::Blank => {
                    starts_line |= lexeme.contains('\n');
                    continue;
                }
                Class::Malformed(_) | Class::Stray(_) if Some(lexeme) == comment_start => {
                    scan.errors.push((span, message!("comentario sin cerrar", "unclosed comment")));
                    scan.ends_in_comment = true;
                    break;
                }
                Class::Stray(words) => {
                    scan.errors.push((span, words));
                    continue;
                }
                Class::Malformed(words) => {
                    scan.errors.push((span.clone(), words));
                    MALFORMED.to_owned()
                }
                Class::Token if ignore_case => lexeme.to_ascii_lowercase(),
                Class::Token => lexeme.to_owned(),
            };
            scan.tokens.push(Token { word, span, starts_line });
            starts_line = false;
        }
        scan
    }
}

/// Tokens written one after another, and the way back from that text to the source.
pub(super) struct Rendering {
    pub text: String,
    /// For each token, where it starts in `text`, and its bytes in the source.
    spans: Vec<(usize, Range<usize>)>,
}

impl Rendering {
    pub fn new(tokens: &[Token]) -> Self {
        let (mut text, mut spans) = (String::new(), Vec::new());
        for token in tokens {
            spans.push((text.len(), token.span.clone()));
            text.push_str(&token.word);
            text.push(' ');
        }
        Self { text, spans }
    }

    /// The index of the token at a byte of the text. At its end, that is the number of tokens.
    pub fn token_at(&self, offset: usize) -> usize {
        if offset >= self.text.len() {
            return self.spans.len();
        }
        self.spans.partition_point(|(start, _)| *start <= offset) - 1
    }

    /// The bytes of the source that some bytes of the text stand for.
    pub fn in_source(&self, span: Range<usize>) -> Range<usize> {
        let token =
            |offset| self.spans.get(self.token_at(offset)).or(self.spans.last()).map_or(0..0, |it| it.1.clone());
        let start = token(span.start).start;
        start..token(span.end.saturating_sub(1)).end.max(start)
    }
}
