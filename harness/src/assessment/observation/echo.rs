//! The program's own words in a compiler's output.
//!
//! Many compilers print each token, and a program may hold `"Error: división por cero"` or a variable named `error`.
//! A label such as `Cadena:` gives an echo away; without one, only the program itself can.

use std::cell::OnceCell;

use super::fold::fold;
use super::message_kind::MessageKind;
use super::sentence::{Sentence, quoted_length};
use super::skeleton_log::Message;
use super::vocabulary::Word;
use super::{generators, wording};

const COMMENT_MARKS: [&str; 6] = ["#", "//", "--", "/*", "(*", "{"];

/// The program that the compiler was given. It is taken apart only if some line of output needs that.
pub struct Program<'a> {
    text: &'a str,
    phrases: OnceCell<Vec<Phrase<'a>>>,
    /// Its names, and its strings and comments of one word, that are also words of complaint.
    alarming_names: OnceCell<Vec<String>>,
}

/// Text of the program that could read like a message: a line, a string, a comment or a name such as `errorLexico`.
struct Phrase<'a> {
    text: &'a str,
    line: usize,
}

impl<'a> Program<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, phrases: OnceCell::new(), alarming_names: OnceCell::new() }
    }

    pub fn has_word(&self, word: &str) -> bool {
        !word.is_empty() && has_whole(self.text, word)
    }

    /// What a message says once the program's own words are taken out of it.
    pub fn read_without_echoes(&self, message: &Message, is_last: bool) -> MessageKind {
        let kind = wording::read(message);
        if !matches!(kind, MessageKind::Error(_) | MessageKind::Failed(_) | MessageKind::Success(_)) {
            kind
        } else if self.text.lines().any(|line| line.trim() == message.text.trim()) {
            MessageKind::Echo
        } else {
            // The last line is the compiler's own, even if the program happens to hold the same phrase.
            let without_phrase = if is_last { None } else { self.read_without_phrase(message) };
            without_phrase.or_else(|| self.read_without_name(message, is_last)).unwrap_or(kind)
        }
    }

    /// Reads the message without the longest phrase that it repeats letter for letter, if it repeats one.
    fn read_without_phrase(&self, message: &Message) -> Option<MessageKind> {
        let phrases = self.phrases.get_or_init(|| phrases(self.text));
        let repeated = || phrases.iter().filter(|phrase| has_whole(&message.text, phrase.text));
        let longest = repeated().max_by_key(|phrase| phrase.text.len())?;
        // An echo gives the line on which the phrase is, counting from 0 or from 1.
        let is_on = |line: usize| repeated().any(|phrase| phrase.line.abs_diff(line) <= 1);
        match wording::read(&message.with_text(&message.text.replace(longest.text, "\"\""))) {
            MessageKind::Place(place) if !place.line.is_some_and(is_on) => None,
            rest => Some(error_or_echo(rest)),
        }
    }

    /// Reads the message without a name of the program such as `error` or `esperado`, if it holds one as a lexeme.
    fn read_without_name(&self, message: &Message, is_last: bool) -> Option<MessageKind> {
        let names = self.alarming_names.get_or_init(|| alarming_names(self.text));
        let name = words(&message.text).find(|word| names.iter().any(|name| name == word))?;
        let folded = fold(&message.text);
        let sentence = Sentence::new(&folded);
        let is_labelled = sentence.words.iter().any(|word| word.names_a_token());
        if reads_as_a_sentence(&sentence, is_labelled)
            || generators::complaint(&folded).is_some()
            || is_last && !is_labelled
        {
            return None;
        }
        Some(error_or_echo(wording::read(&message.with_text(&message.text.replacen(name, "\"\"", 1)))))
    }
}

/// An error may quote the program. Any other line that does so is an echo.
fn error_or_echo(kind: MessageKind) -> MessageKind {
    match kind {
        MessageKind::Error(_) | MessageKind::Failed(_) => kind,
        _ => MessageKind::Echo,
    }
}

/// Whether the alarming word is part of a phrase, and so no lexeme: `syntax error`, `Error en…`, `se esperaba`.
fn reads_as_a_sentence(sentence: &Sentence, is_labelled: bool) -> bool {
    let has_phrase = sentence.words.windows(2).any(|pair| match pair {
        [Word::Phase(_) | Word::Filler, word] => is_alarming(*word),
        [Word::Error | Word::Errors, Word::Phase(_) | Word::Of] | [Word::Number, Word::Errors] => true,
        _ => false,
    });
    let goes_on = sentence.words.windows(3).any(|words| matches!(words, [Word::Error, Word::Colon | Word::Filler, _]));
    has_phrase || goes_on && !is_labelled || sentence.has(Word::Character)
}

fn is_alarming(word: Word) -> bool {
    word.is_complaint() || matches!(word, Word::Error | Word::Errors)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

fn alarming_names(program: &str) -> Vec<String> {
    let mut names = Vec::new();
    for line in program.lines() {
        let mut rest = line.to_owned();
        for free_text in strings(line).into_iter().chain(comments(line)).filter(|text| has_several_words(text)) {
            rest = rest.replace(free_text, " ");
        }
        for name in words(&rest).filter(|name| is_alarming(Word::of(&fold(name)))) {
            // A scanner that ignores letter case often prints names in lower case.
            names.extend([name.to_owned(), name.to_lowercase()]);
        }
    }
    names
}

fn has_several_words(text: &str) -> bool {
    words(text).nth(1).is_some()
}

fn phrases(program: &str) -> Vec<Phrase<'_>> {
    let mut phrases = Vec::new();
    for (line, text) in (1..).zip(program.lines()) {
        let free_text = [text].into_iter().chain(strings(text)).chain(comments(text));
        let several_words = free_text.map(str::trim).filter(|text| has_several_words(text));
        phrases.extend(several_words.chain(compound_names(text)).map(|text| Phrase { text, line }));
    }
    phrases
}

/// What stands between each pair of quotes.
pub fn strings(line: &str) -> Vec<&str> {
    let mut strings = Vec::new();
    let mut rest = line;
    while let Some(opening) = rest.find(['"', '\'']) {
        let length = quoted_length(&rest[opening..]).unwrap_or(1);
        strings.extend(rest.get(opening + 1..opening + length - 1));
        rest = &rest[opening + length..];
    }
    strings
}

/// What follows each mark that opens a comment in some language.
fn comments(line: &str) -> impl Iterator<Item = &str> {
    let after_marks = COMMENT_MARKS.iter().filter_map(|mark| Some(line.split_once(mark)?.1));
    after_marks.map(|comment| comment.trim_end().trim_end_matches(['*', '/', ')', '}']))
}

fn compound_names(line: &str) -> impl Iterator<Item = &str> {
    words(line).filter(|name| name.len() > "errores".len() && (name.contains("rror") || name.contains("RROR")))
}

/// Whether the phrase is in the text, and not as part of a longer word.
pub fn has_whole(text: &str, phrase: &str) -> bool {
    text.match_indices(phrase).any(|(at, _)| {
        !text[..at].ends_with(char::is_alphanumeric) && !text[at + phrase.len()..].starts_with(char::is_alphanumeric)
    })
}
