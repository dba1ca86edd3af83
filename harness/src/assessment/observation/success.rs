//! Sentences that report no error: which of them speak of the whole program, and which of a step on the way.

use super::mention::{Amount, Mention};
use super::message_kind::{Claim, MessageKind};
use super::outcome::ErrorKind;
use super::sentence::Sentence;
use super::vocabulary::Word;

/// Reads a sentence in which no error was found. `channel` is the phase that the skeleton's tag names.
pub fn read(sentence: &Sentence, mentions: &[Mention], channel: Option<ErrorKind>) -> MessageKind {
    if has_reservations(sentence, mentions) {
        MessageKind::Unknown
    } else if is_about_other_work(sentence) || only_ends_the_input(sentence) {
        MessageKind::Aside
    } else {
        match claim(sentence, mentions) {
            Some(_) if is_the_scanners(sentence, channel) => MessageKind::Aside,
            Some(claim) => MessageKind::Success(claim),
            None if is_about_a_step(sentence) => MessageKind::Progress,
            None => MessageKind::Unknown,
        }
    }
}

fn claim(sentence: &Sentence, mentions: &[Mention]) -> Option<Claim> {
    if is_about_a_step(sentence) {
        opens_with_a_verdict(sentence).then_some(Claim::Vague)
    } else if sentence.has_any(&[Word::Praise, Word::Belongs]) || !mentions.is_empty() {
        praise(sentence)
    } else {
        is_over(sentence).then_some(Claim::Finished)
    }
}

/// `Compilación correcta (3 variables, 20 tokens)`.
fn opens_with_a_verdict(sentence: &Sentence) -> bool {
    let clause = sentence.first_clause();
    clause.has(Word::Praise) && clause.has(Word::Analysis) && !is_about_a_step(&clause)
}

/// `Fichero abierto correctamente`, `Fin del código intermedio`; but not `Compilación correcta en 20 ms`.
fn is_about_other_work(sentence: &Sentence) -> bool {
    let Some(at) = sentence.words.iter().position(|word| *word == Word::OtherWork) else { return false };
    let before = &sentence.words[..at];
    let names_the_analysis = before.iter().any(|word| matches!(word, Word::Analysis | Word::Analysed | Word::Phase(_)));
    !(names_the_analysis && before.iter().any(|word| matches!(word, Word::Praise | Word::Over | Word::Errors)))
}

/// The scanner reaches the end of a program that the parser may yet refuse, so nothing it says is a success.
fn is_the_scanners(sentence: &Sentence, channel: Option<ErrorKind>) -> bool {
    let names = |kind| sentence.phases().any(|phase| phase == kind);
    (channel == Some(ErrorKind::Lexical) || names(ErrorKind::Lexical)) && !names(ErrorKind::Syntax)
}

/// `Fin de la entrada`; but not `Fin del programa: compilación correcta`.
fn only_ends_the_input(sentence: &Sentence) -> bool {
    sentence.has(Word::EndOfInput)
        && !sentence.has_any(&[Word::Analysis, Word::Analysed, Word::Phase(ErrorKind::Syntax)])
}

/// `Iniciando el análisis`, `Variables analizadas sin errores`, `Análisis de etiquetas completado`.
fn is_about_a_step(sentence: &Sentence) -> bool {
    let words = &sentence.words;
    let names_an_unknown_part = (1..words.len()).any(|at| {
        matches!(words[at - 1], Word::Analysis | Word::Phase(_))
            && words[at] == Word::Of
            && words[at..].iter().find(|word| !word.is_link()) == Some(&Word::Other)
    });
    let names_an_expression = sentence.has(Word::Expression) && !sentence.has(Word::Is);
    sentence.has_any(&[Word::Starting, Word::Part, Word::Kind, Word::Token, Word::TokenClass, Word::Comment])
        || names_an_unknown_part
        || names_an_expression
}

/// A `no`, an `error` or a complaint that no rule accounted for: the sentence may mean the opposite of its praise.
fn has_reservations(sentence: &Sentence, mentions: &[Mention]) -> bool {
    let denies_errors = !mentions.is_empty();
    mentions.iter().any(|mention| mention.amount != Amount::None)
        || sentence.has(Word::Not) && !denies_errors
        || sentence.has_complaint()
}

fn praise(sentence: &Sentence) -> Option<Claim> {
    let has_subject = sentence.phases().next().is_some()
        || sentence.has_any(&[Word::Analysis, Word::Program, Word::File, Word::String, Word::Expression]);
    // A parser "recognises" a program's heading as well as its end, and a place belongs to a part.
    let may_be_partial = sentence.has_any(&[Word::Other, Word::Recognised, Word::Place]);
    let only_counts = !sentence.has_any(&[Word::Praise, Word::Belongs, Word::Not]);
    if may_be_partial && !has_subject {
        None
    } else if let Some(phase) = only_phase_praised(sentence) {
        Some(Claim::Phase(phase))
    } else if only_counts {
        Some(Claim::Finished)
    } else if may_be_partial || !has_subject && !sentence.has_any(&[Word::Analysed, Word::Over, Word::Errors]) {
        Some(Claim::Vague)
    } else {
        Some(Claim::Whole)
    }
}

/// The phase of `No hay errores sintácticos`; none for `Compilación correcta: no hay errores sintácticos`.
fn only_phase_praised(sentence: &Sentence) -> Option<ErrorKind> {
    let praises_and_denies = sentence.has(Word::Praise) && sentence.has_any(&[Word::Error, Word::Errors]);
    let praises_the_program = sentence.has(Word::Praise) && sentence.has(Word::Program);
    sentence.only_phase().filter(|_| !praises_and_denies && !praises_the_program)
}

/// `Análisis terminado`, `Fin del análisis sintáctico`, `Parsed.`
fn is_over(sentence: &Sentence) -> bool {
    let has_subject = sentence.phases().next().is_some() || sentence.has_any(&[Word::Analysis, Word::Program]);
    let has_ended = sentence.has(Word::Over) || sentence.first_clause().words.first() == Some(&Word::End);
    // An unknown word may name a part, unless it is the program's name.
    let unknown_words = sentence.words.iter().filter(|word| **word == Word::Other).count();
    let names = sentence.words.windows(2).filter(|pair| *pair == [Word::Program, Word::Other]).count();
    let is_plain = unknown_words == names && !sentence.has(Word::Place);
    is_plain && (has_subject && has_ended || sentence.first_clause().words == [Word::Analysed])
}
