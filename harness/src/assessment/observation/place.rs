//! The line and column that a message gives, in any of the ways that compilers write them.

use std::sync::LazyLock;

use regex::Regex;

use super::fold::fold;
use super::outcome::Report;
use super::sentence::quoted_length;
use super::skeleton_log::Message;

/// Compiled on first use, which never comes for a compiler that keeps to the skeleton's messages.
type Form = LazyLock<Regex>;

fn form(pattern: &str) -> Regex {
    Regex::new(&format!("(?x){}", pattern.replace(r"\b", r"(?-u:\b)"))).expect("a valid pattern")
}

/// `linea, columna: 5, 14`.
static NAMED_PAIR: Form =
    Form::new(|| form(r"\b(?:l.{0,2}nea|line|fila) [\ ,/:y]+ col[a-z]* [^0-9]{1,5} ([0-9]+) [\ ,/:]+ ([0-9]+)"));

/// `línea número 5`, `line 5:14`. A wrong encoding leaves up to two characters for the accent.
static LINE: Form = Form::new(|| {
    form(
        r"(?: \b(?:l.{0,2}nea|line|lineno|lin|ln|l|fila|row|rengl.{1,2}n) | linea ) [\ \t:=.\#\[(<>-]*
          (?: (?:n.{0,2}mero|number|num|nro|n.?) [\ :=.\#]* )? ([0-9]+) (?: :([0-9]+) )?",
    )
});

static COLUMN: Form = Form::new(|| form(r"(?: \b(?:column|col|c) | columna ) [\ :=.\#\[(<]* ([0-9]+)"));

static BARE: Form = Form::new(|| {
    form(
        r"  (?:^|[^0-9:]) ([0-9]+) : ([0-9]+) (?:$|[^0-9:]|:[^0-9]|:$)     # 5:14
          | [(\[<] \ * ([0-9]+) \ *[,;/:]\ * ([0-9]+) \ * [)\]>]           # (5, 14)
          | \bfrom\ [^\ ]*: ([0-9]+) / ([0-9]+)                            # CUP's from unknown:5/14(57)
          | (?:^|:) ([0-9]+) \. ([0-9]+) (?:-[0-9.]+)? :                   # Bison's 5.14-16:
          | \.[a-z][a-z0-9]* [:(] \ ? ([0-9]+) \b                          # input.pl1:5
          | \bat\ :\ ([0-9]+) \ ([0-9]+)                                   # at : 5 14
        ",
    )
});

/// `[5]` or `5:` at the start. It is tried last, since it may only number the messages.
static LEADING: Form = Form::new(|| form(r"^ (?: \[ ([0-9]+) \] | ([0-9]+) \ ?:\  )"));

/// Where a message says that something is. The report has no kind.
pub fn of(message: &Message) -> Report {
    let (line, column) = match message.position {
        Some(at) => (Some(at.line), Some(at.column)),
        None => in_text(&message.text),
    };
    Report { line, column, at_end: message.at_end && !message.is_fatal, kind: None }
}

/// The line and the column that a text gives.
pub fn in_text(text: &str) -> (Option<usize>, Option<usize>) {
    if !text.contains(|c: char| c.is_ascii_digit()) {
        return (None, None);
    }
    let folded = fold(text);
    // A quoted lexeme may look like a place, but an odd quote may also swallow the true one.
    let found = first_form(&without_quotations(&folded)).or_else(|| first_form(&folded));
    found.map_or((None, None), |(line, column)| (Some(line), column))
}

fn first_form(text: &str) -> Option<(usize, Option<usize>)> {
    let labelled = || {
        let (line, column) = numbers(&LINE, text)?;
        Some((line, column.or_else(|| Some(numbers(&COLUMN, text)?.0))))
    };
    let text = text.trim_start();
    numbers(&NAMED_PAIR, text).or_else(labelled).or_else(|| numbers(&BARE, text)).or_else(|| numbers(&LEADING, text))
}

/// The first two numbers that a form captures.
fn numbers(form: &Regex, text: &str) -> Option<(usize, Option<usize>)> {
    let captures = form.captures(text)?;
    let mut numbers = captures.iter().skip(1).flatten().filter_map(|digits| digits.as_str().parse().ok());
    Some((numbers.next()?, numbers.next()))
}

fn without_quotations(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let is_apostrophe = next == '\'' && kept.ends_with(char::is_alphabetic);
        let quotation = quoted_length(rest).filter(|_| !is_apostrophe);
        kept.push(if quotation.is_some() { ' ' } else { next });
        rest = &rest[quotation.unwrap_or(next.len_utf8())..];
    }
    kept
}
