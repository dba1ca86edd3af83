//! The word "error" in a sentence: which phase it speaks of, and whether there was one, none or several.

use super::outcome::ErrorKind;
use super::sentence::Sentence;
use super::vocabulary::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    /// `sin errores`, `errors: 0`.
    None,
    /// `error léxico`.
    One,
    /// `con errores`, `1 error`, `errors: 3`.
    Counted,
    /// `Errores léxicos:`, `tabla de errores`.
    Unstated,
}

#[derive(Clone, Copy, Debug)]
pub struct Mention {
    /// Its index among the sentence's words.
    pub at: usize,
    pub amount: Amount,
    pub kind: Option<ErrorKind>,
    /// The phase is named right beside it, as in `syntax error`, and not as in `parser: error`.
    pub is_named: bool,
}

pub fn mentions(sentence: &Sentence) -> Vec<Mention> {
    let words = &sentence.words;
    let places = (0..words.len()).filter(|at| matches!(words[*at], Word::Error | Word::Errors));
    let mention = |at: usize| {
        let (before, after) = (&words[..at], &words[at + 1..]);
        let named = phase_after(after, false).or_else(|| before.last()?.phase());
        let kind = named.or_else(|| phase_after(after, true)).or_else(|| phase_before(before));
        Mention { at, amount: amount(sentence, at), kind, is_named: named.is_some() }
    };
    places.map(mention).collect()
}

/// The phase in `error fatal de tipo léxico`.
fn phase_after(after: &[Word], across_punctuation: bool) -> Option<ErrorKind> {
    let is_between = |word: Word| {
        word.is_link()
            || matches!(word, Word::Error | Word::Kind | Word::Analysis | Word::OtherWork | Word::Found)
            || across_punctuation && (word.is_punctuation() || matches!(word, Word::Number | Word::Place))
    };
    after.iter().find(|word| !is_between(**word))?.phase()
}

/// The phase in `[lexical analysis] fatal error`.
fn phase_before(before: &[Word]) -> Option<ErrorKind> {
    let is_between = |word: Word| word.is_punctuation() || matches!(word, Word::Error | Word::Analysis);
    before.iter().rfind(|word| !is_between(**word))?.phase()
}

fn amount(sentence: &Sentence, at: usize) -> Amount {
    let (before, after) = (&sentence.words[..at], &sentence.words[at + 1..]);
    let is_plural = sentence.words[at] == Word::Errors;
    let is_between = |word: &&Word| word.is_link() || matches!(word, Word::Phase(_) | Word::Found);
    let previous = before.iter().rfind(|word| !is_between(word));
    let next = after.iter().find(|word| !is_between(word));
    let number_after = after.iter().find(|word| !is_between(word) && !word.is_punctuation());
    // `Error count: 0` gives a count, where `Error 0: ...` numbers an error.
    let ends_in_count = is_plural || after.first() == Some(&Word::Found) || matches!(after, [_, Word::Zero, ..]);
    let has_place = sentence.has(Word::Place);
    match (previous, number_after) {
        (Some(Word::Not), _) => Amount::None,
        (Some(Word::Zero), _) if is_plural || !has_place => Amount::None,
        (Some(Word::Number), _) if is_plural || !has_place => Amount::Counted,
        (_, Some(Word::Zero)) if ends_in_count && (is_plural || !has_place) => Amount::None,
        (_, Some(Word::Number)) if is_plural => Amount::Counted,
        (_, Some(Word::Not)) if is_plural => Amount::None,
        _ if !has_place && (previous == Some(&Word::Topic) || next == Some(&Word::Topic)) => Amount::Unstated,
        _ if !is_plural => Amount::One,
        // `Hay errores` says that there are some; `comprobando si hay errores` and the heading `errores hallados` do not.
        _ if before.contains(&Word::Found) && !before.contains(&Word::Starting) => Amount::Counted,
        _ => Amount::Unstated,
    }
}
