//! The program's own words in a compiler's output.
//!
//! Many compilers print each token, and a program may hold `"Error: división por cero"` or a variable named `error`.
//! A label such as `Cadena:` gives an echo away; without one, only the program itself can.

use std::cell::OnceCell;

use super::fold::fold;
use super::sentence::{Sentence, quoted_length};
use super::vocabulary::Word;

const COMMENT_MARKS: [&str; 6] = ["#", "//", "--", "/*", "(*", "{"];

/// The program that the compiler was given. It is taken apart only if some line of output needs that.
pub struct Program<'a> {
    text: &'a str,
    phrases: OnceCell<Vec<Phrase<'a>>>,
}

/// Text of the program that could read like a message: a line, a string, a comment or a name such as `errorLexico`.
struct Phrase<'a> {
    text: &'a str,
    line: usize,
}

/// A message without the program's phrase that it held.
pub struct Remainder {
    pub text: String,
    /// The line of the program on which that phrase is.
    pub line: usize,
}

impl<'a> Program<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, phrases: OnceCell::new() }
    }

    pub fn has_line(&self, text: &str) -> bool {
        self.text.lines().any(|line| line.trim() == text.trim())
    }

    /// The message without the longest phrase of the program that it repeats letter for letter.
    pub fn remove_phrase(&self, message: &str) -> Option<Remainder> {
        let phrases = self.phrases.get_or_init(|| phrases(self.text));
        let repeated = phrases.iter().filter(|phrase| has_whole(message, phrase.text));
        let longest = repeated.max_by_key(|phrase| phrase.text.len())?;
        Some(Remainder { text: message.replace(longest.text, "\"\""), line: longest.line })
    }

    /// Whether the word `error` in a message is better explained as a name or a string of the program.
    pub fn explains_the_word_error(&self, message: &str) -> bool {
        let mut words = message.split(|c: char| !c.is_alphanumeric());
        let Some(printed) = words.find(|word| matches!(Word::of(&word.to_lowercase()), Word::Error | Word::Errors))
        else {
            return false;
        };
        // Scanners of a language that ignores letter case often print names in lower case.
        let is_in_program = has_whole(self.text, printed) || has_whole(&self.text.to_lowercase(), printed);
        is_in_program && !reads_as_a_sentence(&Sentence::new(&fold(message)))
    }
}

/// Whether more than the bare word says that this is an error: `syntax error`, `Error en…`, `Error: falta…`.
fn reads_as_a_sentence(sentence: &Sentence) -> bool {
    let names_a_token = sentence.words.iter().any(|word| word.names_a_token());
    let has_phrase = sentence.words.windows(2).any(|pair| match pair {
        [Word::Phase(_) | Word::Filler | Word::Found | Word::Number, Word::Error | Word::Errors] => true,
        [Word::Error | Word::Errors, Word::Phase(_) | Word::Of | Word::Found] => true,
        [Word::Error | Word::Errors, Word::Colon | Word::Filler] => !names_a_token,
        _ => false,
    });
    has_phrase || sentence.has_complaint()
}

fn phrases(program: &str) -> Vec<Phrase<'_>> {
    let mut phrases = Vec::new();
    for (line, text) in (1..).zip(program.lines()) {
        let free_text = [text].into_iter().chain(strings(text)).chain(comments(text));
        let several_words = free_text.map(str::trim).filter(|text| text.contains(' '));
        phrases.extend(several_words.chain(compound_names(text)).map(|text| Phrase { text, line }));
    }
    phrases
}

/// What stands between each pair of quotes.
fn strings(line: &str) -> Vec<&str> {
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
    let names = line.split(|c: char| !c.is_alphanumeric() && c != '_');
    names.filter(|name| name.len() > "errores".len() && (name.contains("rror") || name.contains("RROR")))
}

/// Whether the phrase is in the text, and not as part of a longer word.
pub fn has_whole(text: &str, phrase: &str) -> bool {
    text.match_indices(phrase).any(|(at, _)| {
        !text[..at].ends_with(char::is_alphanumeric) && !text[at + phrase.len()..].starts_with(char::is_alphanumeric)
    })
}
