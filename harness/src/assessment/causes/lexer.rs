//! A scanner alone, held against the reference's tokens: lexemes, lines and columns, but not token names.

use crate::assessment::observation::skeleton_log;
use crate::assessment::observation::{Outcome, Reader};
use crate::base::locale::{Text, both, tr};
use crate::base::source::Position;
use crate::base::text;
use crate::cases::case::Case;
use crate::language::Language;
use crate::language::reference::Verdict;
use crate::runner::transcript::Transcript;

/// How a scanner first departs from the reference on one program.
pub struct Departure {
    pub title: Text,
    /// One token a line, for a diff.
    pub expected: String,
    pub observed: String,
}

fn row(lexeme: &str, at: Position) -> String {
    format!("{}:{} {}\n", at.line, at.column, text::one_line(lexeme))
}

/// After a syntax error the reference reads no more tokens, so such cases are of no use here.
pub fn is_useful(case: &Case) -> bool {
    case.scored() && case.verdict != Verdict::Syntax
}

pub fn departure(language: &Language, case: &Case, transcript: &Transcript, reader: Reader) -> Option<Departure> {
    let reading = language.read(&case.program);
    let lexeme_of = |token: &crate::language::reference::Token| &reading.source.text()[token.span.clone()];
    let before_error = reading.tokens.iter().filter(|token| token.span.start < reading.limit());
    let (comments, wanted): (Vec<_>, Vec<_>) =
        before_error.partition(|token| language.rules.extras.contains(&token.kind));
    let mut printed = skeleton_log::tokens(&transcript.output);
    printed.retain(|(lexeme, _)| !comments.iter().any(|comment| lexeme_of(comment).trim() == lexeme.trim()));
    let observation = reader.observe(transcript, &case.program);
    let (mut expected, mut observed, mut title) = (String::new(), String::new(), None);
    let mut rest = &printed[..];
    for token in wanted {
        let (lexeme, at) = (lexeme_of(token), reading.source.position(token.span.start));
        expected += &row(lexeme, at);
        let Some((found, found_at)) = rest.first() else { continue };
        let name = |locale| language.name_of(&token.kind, locale);
        let same = usize::from(found.eq_ignore_ascii_case(lexeme));
        let pieces = string_pieces(lexeme, rest).unwrap_or(same);
        // However a string is split, its first piece starts somewhere inside it.
        let slack = if found == lexeme || same == 1 { 0 } else { lexeme.chars().count() };
        let placed = found_at.line == at.line && (at.column..=at.column + slack).contains(&found_at.column);
        observed += &if pieces > 0 && placed { row(lexeme, at) } else { row(found, *found_at) };
        rest = &rest[pieces.max(1)..];
        title = title.or(match () {
            () if pieces == 0 => Some(Text::new(|locale| {
                tr!(locale, "no lee {} como un token", "does not read {} as one token", name(locale))
            })),
            () if found_at.line + 1 == at.line => {
                Some(both!("los números de línea tienen uno de menos", "line numbers are one too low"))
            }
            () if found_at.line != at.line => Some(both!("cuenta mal las líneas", "miscounts lines")),
            () if found_at.column + 1 == at.column => {
                Some(both!("los números de columna tienen uno de menos", "column numbers are one too low"))
            }
            () => (!placed).then(|| both!("cuenta mal las columnas", "miscounts columns")),
        });
    }
    let ran_short = expected.lines().count() > observed.lines().count();
    // A string's opening quote may come out as a token before the error.
    let extra: Vec<_> = rest.iter().filter(|(lexeme, _)| !lexeme.trim_matches('"').is_empty()).collect();
    observed.extend(extra.iter().map(|(lexeme, at)| row(lexeme, *at)));
    let error = |line: Option<usize>| format!("{}: error\n", line.map_or("?".into(), |line| line.to_string()));
    let reported = observation.outcome.is_rejection();
    expected.extend(case.position.map(|at| error(Some(at.line))));
    observed.extend(reported.then(|| error(observation.error.line)));
    let failed = matches!(observation.outcome, Outcome::Crashed | Outcome::Timeout | Outcome::OutputLimit);
    let next = reading.tokens.iter().find(|token| {
        Some(reading.source.position(token.span.end))
            > observation.error.line.zip(observation.error.column).map(|(line, column)| Position { line, column })
    });
    let title = title.or(match &reading.fault {
        _ if failed => Some(Text::new(|locale| observation.outcome.name(locale).to_owned())),
        fault if reported && (ran_short || fault.is_none()) => Some(Text::new(|locale| {
            let is_there = |token: &&crate::language::reference::Token| {
                Some(reading.source.position(token.span.start).line) == observation.error.line
            };
            let name = next
                .filter(is_there)
                .map_or(tr!(locale, "el espacio entre tokens", "the space between tokens"), |token| {
                    language.name_of(&token.kind, locale)
                });
            tr!(locale, "da un error léxico ante {name}", "gives a lexical error for {name}")
        })),
        _ if printed.is_empty() && ran_short => {
            Some(both!("no lista tokens con el formato del esqueleto", "lists no tokens in the skeleton's format"))
        }
        _ if ran_short => Some(both!("se detiene antes del final del fichero", "stops before the end of the file")),
        Some(fault) if !reported => Some(Text::new(|locale| {
            tr!(
                locale,
                "no da error léxico ante {}",
                "gives no lexical error for {}",
                language.name_of(&fault.token.kind, locale)
            )
        })),
        Some(_) => (observation.error.line != case.position.map(|at| at.line))
            .then(|| both!("no indica bien la línea de un error léxico", "gives a lexical error's line wrongly")),
        None => (!extra.is_empty()).then(|| both!("da tokens de más", "gives extra tokens")),
    })?;
    Some(Departure { title, expected, observed })
}

/// If the lexeme is a quoted string: how many printed tokens spell it, with or without its quotes.
fn string_pieces(lexeme: &str, printed: &[(String, Position)]) -> Option<usize> {
    let content = lexeme.strip_prefix('"')?.strip_suffix('"')?;
    let bare = |text: &str| text.replace(['"', ' ', '\t'], "");
    let mut spelt = String::new();
    let count = 1 + printed.iter().position(|(piece, _)| {
        spelt += &bare(piece);
        spelt == bare(content)
    })?;
    let opened_apart = printed[0].0.starts_with('"')
        && printed[..count].iter().map(|(piece, _)| piece.matches('"').count()).sum::<usize>() == 1;
    let after = printed[count..]
        .iter()
        .take(3)
        .position(|(piece, _)| piece == "\"")
        .filter(|&at| printed[count..count + at].iter().all(|(piece, _)| piece.trim().is_empty()));
    Some(count + after.filter(|_| opened_apart || !printed[count - 1].0.ends_with('"')).map_or(0, |at| at + 1))
}
