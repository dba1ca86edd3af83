//! The ways in which a sentence reports an error, from the plainest to the most indirect.

use super::mention::{Amount, Mention};
use super::outcome::ErrorKind;
use super::sentence::Sentence;
use super::vocabulary::Word;

/// What a sentence says went wrong. The kind is `None` where its words do not tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Complaint {
    /// It reports one error.
    Error(Option<ErrorKind>),
    /// It says that the program failed, which is a report of its own only if it gives a line.
    Failure(Option<ErrorKind>),
}

pub fn complaint(sentence: &Sentence, mentions: &[Mention]) -> Option<Complaint> {
    named_error(mentions)
        .or_else(|| count_of_errors(sentence, mentions))
        .or_else(|| record(sentence))
        .or_else(|| bad_token(sentence))
        .or_else(|| error_about_a_character(sentence))
        .or_else(|| plain_error(sentence, mentions))
        .or_else(|| unexpected_token(sentence))
        .or_else(|| bad_part(sentence))
        .or_else(|| rejection(sentence))
}

/// `Error léxico`, `syntax error`, `[parser] error`.
fn named_error(mentions: &[Mention]) -> Option<Complaint> {
    let single = || mentions.iter().filter(|mention| mention.amount == Amount::One);
    let named = single().find(|mention| mention.is_named).or_else(|| single().find(|mention| mention.kind.is_some()));
    Some(Complaint::Error(named?.kind))
}

/// `Terminado con 2 errores`, or `Errores léxicos: 0, sintácticos: 2`.
fn count_of_errors(sentence: &Sentence, mentions: &[Mention]) -> Option<Complaint> {
    if let Some(counted) = mentions.iter().find(|mention| mention.amount == Amount::Counted) {
        return Some(Complaint::Failure(counted.kind.or_else(|| sentence.only_phase())));
    }
    let later_count = sentence.words.windows(3).find_map(|words| match words {
        [Word::Phase(kind), Word::Colon | Word::Sign, Word::Number] | [Word::Sign, Word::Number, Word::Phase(kind)] => {
            Some(*kind)
        }
        _ => None,
    });
    later_count.filter(|_| sentence.has(Word::Errors)).map(|kind| Complaint::Failure(Some(kind)))
}

/// `linea: 2 columna: 10 tipo: Lexico`.
fn record(sentence: &Sentence) -> Option<Complaint> {
    let kind = sentence.words.windows(3).find_map(|words| match words {
        [Word::Kind, Word::Colon | Word::Sign, Word::Phase(kind)] => Some(*kind),
        _ => None,
    });
    kind.filter(|_| sentence.has(Word::Place)).map(|kind| Complaint::Error(Some(kind)))
}

/// Text that makes no token: `Illegal character`, `Lexema no reconocido`, `Cadena sin cerrar`.
fn bad_token(sentence: &Sentence) -> Option<Complaint> {
    let is_pointed_at = sentence.has_any(&[Word::Place, Word::Error]);
    let is_about = |subjects: &[Word], complaints: &[Word]| stand_together(sentence, subjects, complaints);
    let is_lexical = is_about(&[Word::Character], &[Word::Bad, Word::Foreign, Word::Unexpected])
        // A symbol that is unknown to the table of symbols is no bad token.
|| is_about(&[Word::Token], &[Word::Bad, Word::Foreign, Word::Malformed]) && !sentence.has(Word::Topic)
        || is_about(&[Word::TokenClass, Word::String, Word::Comment], &[Word::Malformed])
        // `Identificador incorrecto` alone could be a parser's remark, and `Cadena no válida` a verdict.
        || is_pointed_at && is_about(&[Word::TokenClass, Word::String], &[Word::Bad])
        || is_pointed_at && sentence.has(Word::Foreign) && !sentence.has_any(&[Word::String, Word::Part]);
    is_lexical.then_some(Complaint::Error(Some(ErrorKind::Lexical)))
}

/// Whether one of the complaints is made of one of the subjects, with at most a lexeme and a place between them.
fn stand_together(sentence: &Sentence, subjects: &[Word], complaints: &[Word]) -> bool {
    let words = &sentence.words;
    let is_between = |word: &Word| {
        word.is_link()
            || word.is_punctuation()
            || matches!(word, Word::Quoted | Word::Place | Word::Number | Word::Zero | Word::CommentMark | Word::File)
    };
    let is_complained_of = |at: usize| {
        let mut after = words[at + 1..].iter().filter(|word| !is_between(word));
        let next = after.next().and_then(|word| if *word == Word::Other { after.next() } else { Some(word) });
        let previous = words[..at].iter().rfind(|word| !word.is_link() && !matches!(word, Word::File | Word::Program));
        [previous, next].into_iter().flatten().any(|word| complaints.contains(word))
    };
    (0..words.len()).any(|at| subjects.contains(&words[at]) && is_complained_of(at))
}

/// `Error en el carácter $`, `Error: faltan las comillas`; but not `Error at character 57`.
fn error_about_a_character(sentence: &Sentence) -> Option<Complaint> {
    let names_a_character = sentence.words.windows(2).any(|pair| pair[0] == Word::Character && pair[1] != Word::Number)
        && !sentence.has_any(&[Word::Expected, Word::Missing, Word::Kind, Word::Part]);
    let names_quotes = sentence.has(Word::QuotationMark) && !sentence.has(Word::Expected);
    (sentence.has(Word::Error) && (names_a_character || names_quotes))
        .then_some(Complaint::Error(Some(ErrorKind::Lexical)))
}

/// `Error en la línea 3`: the word announces the message, with no phase beside it.
fn plain_error(sentence: &Sentence, mentions: &[Mention]) -> Option<Complaint> {
    let mention = mentions.iter().find(|mention| mention.amount == Amount::One)?;
    if !announces(sentence, mention) {
        None
    } else if is_about_the_next_token(sentence) {
        Some(Complaint::Error(Some(ErrorKind::Syntax)))
    } else {
        Some(sentence.only_phase().map_or(Complaint::Error(None), |phase| Complaint::Failure(Some(phase))))
    }
}

/// Whether the word `error` opens a report, and is not the name of something, as in `Variable error declarada`.
fn announces(sentence: &Sentence, mention: &Mention) -> bool {
    let before = &sentence.words[..mention.at];
    let is_preamble = |word: &Word| !word.names_a_token() && !matches!(word, Word::Other | Word::Part | Word::Rule);
    let after = &sentence.words[mention.at + 1..];
    let begins_a_clause =
        before.last().is_some_and(|word| word.is_punctuation() || matches!(word, Word::Filler | Word::Found))
            && (sentence.has(Word::Place) || matches!(after, [Word::Of | Word::Colon, _, ..]))
            && !before.contains(&Word::Part);
    before.iter().all(is_preamble) || begins_a_clause || sentence.has_complaint()
}

/// `Se esperaba ';'`, `line 3:17 missing ';'`. With no line it may only explain the error before it.
fn unexpected_token(sentence: &Sentence) -> Option<Complaint> {
    let opening = sentence.words.iter().find(|word| !word.is_link() && !word.is_punctuation());
    let is_clear = sentence.has_any(&[Word::Place, Word::Unexpected]) || opening == Some(&Word::Expected);
    (is_clear && is_about_the_next_token(sentence)).then_some(Complaint::Failure(Some(ErrorKind::Syntax)))
}

/// What is expected or missing is a token, unless the sentence speaks of types.
fn is_about_the_next_token(sentence: &Sentence) -> bool {
    sentence.words.iter().any(|word| word.is_about_expectation()) && !sentence.has(Word::Kind)
}

/// `Asignación incorrecta en la línea 3`.
fn bad_part(sentence: &Sentence) -> Option<Complaint> {
    let is_bad = stand_together(sentence, &[Word::Part, Word::Expression], &[Word::Bad, Word::Malformed]);
    (is_bad && sentence.has(Word::Place)).then_some(Complaint::Error(None))
}

/// `Parsing failed`, `El programa no es correcto`, `Cadena rechazada`, `Rejected`.
fn rejection(sentence: &Sentence) -> Option<Complaint> {
    let phase = sentence.only_phase();
    let has_subject = sentence.phases().next().is_some()
        || sentence.has_any(&[Word::Analysis, Word::Program, Word::File, Word::String, Word::Expression])
        || sentence.first_clause().words.first() == Some(&Word::Failed);
    let is_refused = sentence.has_any(&[Word::Bad, Word::Failed, Word::Foreign]);
    let is_about_something_else =
        sentence.has_any(&[Word::OtherWork, Word::Kind]) || sentence.has(Word::Part) && phase.is_none();
    (has_subject && is_refused && !is_about_something_else).then_some(Complaint::Failure(phase))
}
