//! The reference's tokens, numbered, each with one spelling that stands for it.

use crate::language::Language;
use crate::language::reference::END;
use crate::language::shape::{is_word, would_join};

pub struct Token {
    /// The keyword or sign itself, or the grammar's name for the token.
    pub kind: String,
    pub sample: String,
    /// Whether it has many spellings, as a name or a number has.
    pub is_named: bool,
}

impl Token {
    pub fn is_keyword(&self) -> bool {
        !self.is_named && self.sample.starts_with(char::is_alphabetic)
    }
}

pub struct Lexicon {
    /// The end of the file, then the named tokens, then keywords and signs.
    pub tokens: Vec<Token>,
    ignore_case: bool,
}

impl Lexicon {
    pub fn new(language: &Language) -> Self {
        let rules = &language.rules;
        let (named, literal): (Vec<_>, Vec<_>) = rules.tokens.iter().partition(|kind| !rules.is_literal(kind));
        let token = |kind: &String| Token {
            kind: kind.clone(),
            sample: language.samples(kind)[0].clone(),
            is_named: !rules.is_literal(kind),
        };
        let end = Token { kind: END.into(), sample: String::new(), is_named: false };
        let tokens = [end].into_iter().chain(named.into_iter().chain(literal).map(token)).collect();
        Self { tokens, ignore_case: language.manifest.ignore_case }
    }

    pub fn number_of(&self, kind: &str) -> Option<usize> {
        self.tokens.iter().position(|token| token.kind == kind)
    }

    pub fn named(&self) -> impl Iterator<Item = usize> {
        (0..self.tokens.len()).filter(|&token| self.tokens[token].is_named)
    }

    /// The token of names.
    pub fn name_token(&self) -> Option<usize> {
        self.named().find(|&token| self.tokens[token].sample.starts_with(char::is_alphabetic))
    }

    /// The tokens that a short text seems to be made of. `{identifier}` stands for that token.
    ///
    /// This is a guess, good enough to suggest programs. Only the reference says what a program is.
    pub fn split(&self, text: &str) -> Option<Vec<usize>> {
        let mut tokens = Vec::new();
        let mut rest = text.trim_start();
        while !rest.is_empty() {
            let (token, length) = self.hole(rest).or_else(|| self.literal(rest)).or_else(|| self.lexeme(rest))?;
            tokens.push(token);
            rest = rest[length..].trim_start();
        }
        Some(tokens)
    }

    fn hole(&self, text: &str) -> Option<(usize, usize)> {
        let (kind, _) = text.strip_prefix('{')?.split_once('}')?;
        Some((self.named().find(|&token| self.tokens[token].kind == kind)?, kind.len() + "{}".len()))
    }

    /// The longest keyword or sign that starts the text.
    fn literal(&self, text: &str) -> Option<(usize, usize)> {
        let starts_text = |Token { sample, is_named, .. }: &Token| {
            let Some((start, rest)) = text.split_at_checked(sample.len()) else { return false };
            let is_spelt = start == sample || self.ignore_case && start.eq_ignore_ascii_case(sample);
            !is_named && !sample.is_empty() && is_spelt && !would_join(start, rest)
        };
        let found = self.tokens.iter().enumerate().filter(|(_, token)| starts_text(token));
        found.map(|(number, token)| (number, token.sample.len())).max_by_key(|&(_, length)| length)
    }

    /// A word, a number or a quoted text, as the named token whose sample starts in the same way.
    fn lexeme(&self, text: &str) -> Option<(usize, usize)> {
        let first = text.chars().next()?;
        if !is_word(first) {
            let token = self.named().find(|&token| self.tokens[token].sample.starts_with(first))?;
            return Some((token, text[first.len_utf8()..].find(first)? + 2 * first.len_utf8()));
        }
        let is_alike =
            |sample: &str| sample.chars().all(is_word) && sample.starts_with(char::is_numeric) == first.is_numeric();
        let token = self.named().find(|&token| is_alike(&self.tokens[token].sample))?;
        Some((token, text.find(|c| !is_word(c)).unwrap_or(text.len())))
    }
}
