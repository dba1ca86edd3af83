//! A scanner alone, held against the reference's tokens: lexemes, lines and columns, but not token names.

use crate::assessment::observation::{Observation, Outcome, Reader, skeleton_log};
use crate::base::locale::{Locale, Text, both, tr};
use crate::base::source::Position;
use crate::base::text;
use crate::cases::case::Case;
use crate::language::Language;
use crate::language::reference::reading::Reading;
use crate::language::reference::{Token, Verdict};
use crate::runner::transcript::Transcript;

/// How a scanner first departs from the reference on one program.
pub struct Departure {
    pub title: Text,
    /// One token a line, for a diff.
    pub expected: String,
    pub observed: String,
}

/// A token as a scanner printed it: its lexeme, and where it starts.
type Printed = (String, Position);

/// After a syntax error the reference reads no more tokens, so such cases are of no use here.
pub fn is_useful(case: &Case) -> bool {
    case.scored() && case.verdict != Verdict::Syntax
}

pub fn departure(language: &Language, case: &Case, transcript: &Transcript, reader: Reader) -> Option<Departure> {
    let reading = language.read(&case.program);
    let before_error = reading.tokens.iter().filter(|token| token.span.start < reading.limit());
    let (comments, wanted): (Vec<_>, Vec<_>) = before_error.partition(|it| language.rules.extras.contains(&it.kind));
    let mut printed = skeleton_log::tokens(&transcript.output);
    printed.retain(|(text, _)| !comments.iter().any(|comment| lexeme(&reading, comment).trim() == text.trim()));
    let listing = Listing::new(&reading, &wanted, &printed);
    let observation = reader.observe(transcript, &case.program);
    let title = listing.first_mismatch.clone().or_else(|| wrong_ending(&reading, &listing, &observation))?;

    let error = |line: Option<usize>| format!("{}: error\n", line.map_or("?".into(), |line| line.to_string()));
    let expected = listing.expected.into_iter().chain(case.position.map(|at| error(Some(at.line))));
    let reported = observation.outcome.is_rejection().then(|| error(observation.error.line));
    let observed = listing.observed.into_iter().chain(listing.extra).chain(reported);
    Some(Departure { title, expected: expected.collect(), observed: observed.collect() })
}

fn lexeme<'a>(reading: &'a Reading, token: &Token) -> &'a str {
    &reading.source.text()[token.span.clone()]
}

fn row(lexeme: &str, at: Position) -> String {
    format!("{}:{} {}\n", at.line, at.column, text::one_line(lexeme))
}

/// The reference's tokens beside the scanner's, as rows.
#[derive(Default)]
struct Listing {
    expected: Vec<String>,
    /// One for each expected row, for as long as the scanner went on.
    observed: Vec<String>,
    /// What it printed after those.
    extra: Vec<String>,
    first_mismatch: Option<Text>,
}

impl Listing {
    fn new(reading: &Reading, wanted: &[&Token], mut printed: &[Printed]) -> Self {
        let mut listing = Self::default();
        for token in wanted {
            let (lexeme, at) = (lexeme(reading, token), reading.source.position(token.span.start));
            listing.expected.push(row(lexeme, at));
            let Some((found, found_at)) = printed.first() else { continue };
            let is_same = found.eq_ignore_ascii_case(lexeme);
            let pieces = string_pieces(lexeme, printed).unwrap_or(usize::from(is_same));
            // However a string is split, its first piece starts somewhere inside it.
            let slack = if is_same { 0 } else { lexeme.chars().count() };
            let mismatch = if pieces == 0 {
                Some(not_one_token(reading.language, token))
            } else {
                misplacement(at, *found_at, slack)
            };
            listing.observed.push(if mismatch.is_none() { row(lexeme, at) } else { row(found, *found_at) });
            listing.first_mismatch = listing.first_mismatch.or(mismatch);
            printed = &printed[pieces.max(1)..];
        }
        // A string's opening quote may come out as a token before the error.
        let extra = printed.iter().filter(|(lexeme, _)| !lexeme.trim_matches('"').is_empty());
        Self { extra: extra.map(|(lexeme, at)| row(lexeme, *at)).collect(), ..listing }
    }
}

fn not_one_token(language: &Language, token: &Token) -> Text {
    let name = |locale: Locale| language.name_of(&token.kind, locale);
    Text::new(|locale| tr!(locale, "no lee {} como un token", "does not read {} as one token", name(locale)))
}

/// What is wrong with a token's place, if it is not where it should be or at most `slack` columns further on.
fn misplacement(at: Position, found: Position, slack: usize) -> Option<Text> {
    if found.line + 1 == at.line {
        Some(both!("los números de línea tienen uno de menos", "line numbers are one too low"))
    } else if found.line != at.line {
        Some(both!("cuenta mal las líneas", "miscounts lines"))
    } else if found.column + 1 == at.column {
        Some(both!("los números de columna tienen uno de menos", "column numbers are one too low"))
    } else {
        let is_inside = (at.column..=at.column + slack).contains(&found.column);
        (!is_inside).then(|| both!("cuenta mal las columnas", "miscounts columns"))
    }
}

/// What is wrong with how a scanner ends, when every token that it printed was right.
fn wrong_ending(reading: &Reading, listing: &Listing, observation: &Observation) -> Option<Text> {
    let (has_reported, ran_short) =
        (observation.outcome.is_rejection(), listing.observed.len() < listing.expected.len());
    if matches!(observation.outcome, Outcome::Crashed | Outcome::Timeout | Outcome::OutputLimit) {
        return Some(Text::new(|locale| observation.outcome.name(locale).to_owned()));
    }
    if has_reported && (ran_short || reading.fault.is_none()) {
        return Some(false_error(reading, observation));
    }
    if ran_short {
        return Some(match listing.observed.is_empty() {
            true => both!("no lista tokens con el formato del esqueleto", "lists no tokens in the skeleton's format"),
            false => both!("se detiene antes del final del fichero", "stops before the end of the file"),
        });
    }
    let Some(fault) = &reading.fault else {
        return (!listing.extra.is_empty()).then(|| both!("da tokens de más", "gives extra tokens"));
    };
    if !has_reported {
        let name = |locale: Locale| reading.language.name_of(&fault.token.kind, locale);
        return Some(Text::new(|it| tr!(it, "no da error léxico ante {}", "gives no lexical error for {}", name(it))));
    }
    let is_on_its_line = observation.error.line == Some(reading.source.position(fault.token.span.start).line);
    (!is_on_its_line)
        .then(|| both!("no indica bien la línea de un error léxico", "gives a lexical error's line wrongly"))
}

/// Names the good token at which a scanner reported an error.
fn false_error(reading: &Reading, observation: &Observation) -> Text {
    let (source, error) = (&reading.source, observation.error);
    let reported = error.line.zip(error.column).map(|(line, column)| Position { line, column });
    let next = reading.tokens.iter().find(|token| Some(source.position(token.span.end)) > reported);
    let token = next.filter(|token| Some(source.position(token.span.start).line) == error.line);
    Text::new(|locale| {
        let space = tr!(locale, "el espacio entre tokens", "the space between tokens");
        let name = token.map_or(space, |token| reading.language.name_of(&token.kind, locale));
        tr!(locale, "da un error léxico ante {name}", "gives a lexical error for {name}")
    })
}

/// If the lexeme is a quoted string: how many printed tokens spell it, with or without its quotes.
fn string_pieces(lexeme: &str, printed: &[Printed]) -> Option<usize> {
    let bare = |text: &str| text.replace(['"', ' ', '\t'], "");
    let content = bare(lexeme.strip_prefix('"')?.strip_suffix('"')?);
    let mut spelt = String::new();
    let last = printed.iter().position(|(piece, _)| {
        spelt += &bare(piece);
        spelt == content
    })?;
    let (pieces, after) = printed.split_at(last + 1);
    let quotes: usize = pieces.iter().map(|(piece, _)| piece.matches('"').count()).sum();
    let has_only_its_opening_quote = pieces[0].0.starts_with('"') && quotes == 1;
    let is_closed = pieces[last].0.ends_with('"') && !has_only_its_opening_quote;
    Some(pieces.len() + if is_closed { 0 } else { up_to_closing_quote(after) })
}

/// How many tokens it takes to get past a closing quote, if at most two blank ones come before it.
fn up_to_closing_quote(printed: &[Printed]) -> usize {
    let blanks = printed.iter().take_while(|(piece, _)| piece.trim().is_empty()).count();
    let is_quote = printed.get(blanks).is_some_and(|(piece, _)| piece == "\"");
    if is_quote && blanks <= 2 { blanks + 1 } else { 0 }
}
