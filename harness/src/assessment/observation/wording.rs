//! What one message says in a student's own words, in Spanish or English.

use super::errors::{self, Complaint};
use super::fold::fold;
use super::mention::{Amount, Mention, mentions};
use super::message_kind::MessageKind;
use super::outcome::{ErrorKind, Report};
use super::sentence::Sentence;
use super::skeleton_log::Message;
use super::vocabulary::Word;
use super::{generators, place, success};

pub fn read(message: &Message) -> MessageKind {
    let folded = fold(&message.text);
    let sentence = Sentence::new(&folded);
    let mentions = mentions(&sentence);
    if message.is_error {
        return logged_error(message, &mentions);
    }
    if let Some(complaint) = generators::complaint(&folded) {
        return placed(complaint, message);
    }
    if is_ornament(&sentence) || is_warning(&sentence) {
        return MessageKind::Aside;
    }
    if is_echo(&sentence, &mentions) {
        return MessageKind::Echo;
    }
    if let Some(complaint) =
        errors::complaint(&sentence, &mentions).filter(|_| !is_a_checkers_remark(message, &mentions))
    {
        return placed(complaint, message);
    }
    heading(&mentions)
        .or_else(|| place_alone(&sentence, message))
        .unwrap_or_else(|| success::read(&sentence, &mentions, message.channel))
}

/// A message tagged ERROR or FATAL is an error of its tag's kind, unless its words name another.
fn logged_error(message: &Message, mentions: &[Mention]) -> MessageKind {
    let named = mentions.iter().filter(|mention| mention.amount != Amount::None).find_map(|mention| mention.kind);
    MessageKind::Error(Report { kind: named.or(message.channel), ..place::of(message) })
}

/// A semantic checker logs unknown symbols and expected types as it works. Only the word `error` makes them errors.
fn is_a_checkers_remark(message: &Message, mentions: &[Mention]) -> bool {
    message.channel == Some(ErrorKind::Semantic) && mentions.is_empty()
}

/// A rule of dashes, or a line with nothing but punctuation.
fn is_ornament(sentence: &Sentence) -> bool {
    sentence.words.iter().all(|word| word.is_punctuation())
}

fn is_warning(sentence: &Sentence) -> bool {
    let is_prefix = |word: &&Word| word.is_punctuation() || matches!(word, Word::Place | Word::File | Word::Number);
    sentence.words.iter().find(|word| !is_prefix(word)) == Some(&Word::Warning)
}

/// Whether the line repeats a token, a comment or a rule: it opens with such a label, and does not complain of it.
fn is_echo(sentence: &Sentence, mentions: &[Mention]) -> bool {
    let is_prefix = |word: &Word| {
        word.is_link()
            || word.is_punctuation()
            || matches!(word, Word::Phase(_) | Word::Found | Word::Recognised | Word::Place | Word::Number | Word::Zero)
    };
    let Some(at) = sentence.words.iter().position(|word| !is_prefix(word)) else { return false };
    let (label, rest) = (sentence.words[at], &sentence.words[at + 1..]);
    match label {
        Word::CommentMark => true,
        // In `línea 6, carácter 3` the word gives the column.
        Word::Character if matches!(rest, [Word::Number] | [Word::Colon, Word::Number]) => false,
        Word::Rule => !mentions.iter().any(|mention| mention.is_named),
        Word::String | Word::Comment => !remarks_on_free_text(rest),
        // In `Token: error` the word is the lexeme. Only a complaint, or a phase beside it, makes it count.
        _ if label.names_a_token() => !sentence.has_complaint() && !mentions.iter().any(|mention| mention.is_named),
        _ => false,
    }
}

/// Whether the words after `cadena` or `comentario` judge it (`sin cerrar`, `aceptada`) rather than repeat it.
fn remarks_on_free_text(rest: &[Word]) -> bool {
    let is_between = |word: &&Word| word.is_link() || matches!(word, Word::Quoted | Word::File | Word::Found);
    match rest.iter().find(|word| !is_between(word)) {
        Some(Word::Praise | Word::Belongs) => !rest.contains(&Word::Colon) && !rest.contains(&Word::Place),
        Some(word) => word.is_complaint(),
        None => false,
    }
}

/// Adds the message's place to its complaint. On an INFO line, the tag's phase stands in for a kind not told.
fn placed(complaint: Complaint, message: &Message) -> MessageKind {
    let place = place::of(message);
    match complaint {
        Complaint::Failure(kind) if place.line.is_none() => MessageKind::Failed(kind),
        Complaint::Error(kind) | Complaint::Failure(kind) => {
            MessageKind::Error(Report { kind: kind.or(message.channel), ..place })
        }
    }
}

/// `Errores sintácticos:`.
fn heading(mentions: &[Mention]) -> Option<MessageKind> {
    let kind: ErrorKind = mentions.iter().find(|mention| mention.amount == Amount::Unstated)?.kind?;
    Some(MessageKind::Heading(kind))
}

/// `Línea 3, columna 17`, perhaps with the lexeme.
fn place_alone(sentence: &Sentence, message: &Message) -> Option<MessageKind> {
    let says_more = sentence.has_any(&[Word::Praise, Word::Part, Word::Errors]);
    if !sentence.has(Word::Place) || says_more || message.position.is_some() {
        return None;
    }
    Some(place::of(message)).filter(|place| place.line.is_some()).map(MessageKind::Place)
}
