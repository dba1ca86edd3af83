//! Places for the causes that are guessed from cases: a crash, line numbers, line ends, going on after an error.

use super::cause::Cause;
use super::crashes::places_of_crash;
use super::symptom::Symptom;
use crate::assessment::compare::Comparison;
use crate::base::locale::{Text, both};
use crate::base::source::Source;
use crate::cases::case::Case;
use crate::language::Language;
use crate::language::reference::Verdict;
use crate::specs::cup::{ERROR, Symbol};
use crate::specs::flex::{Regex, Scanner};
use crate::specs::{Place, Specs, likeliest};

/// `case` and `result` are the cause's example.
pub fn of_guess(language: &Language, specs: &Specs, cause: &Cause, case: &Case, result: &Comparison) -> Vec<Place> {
    let is_about_layout = cause.features.iter().any(|feature| feature.is_layout(language));
    match cause.symptom {
        Symptom::Crashes => result.crash.as_ref().map(|crash| places_of_crash(specs, crash)).unwrap_or_default(),
        Symptom::Shifts(..) | Symptom::Misplaces(_) | Symptom::GivesNoLine(Some(Verdict::Lexical)) => {
            uses_of_yyline(&specs.scanner())
        }
        Symptom::GoesOn(Verdict::Lexical) => action_that_goes_on(&specs.scanner(), case).into_iter().collect(),
        Symptom::GoesOn(_) => error_productions(
            specs,
            both!("`error` hace que el análisis siga tras un error", "`error` makes the parser go on after an error"),
        ),
        Symptom::Accepts if case.verdict == Verdict::Syntax && result.observed.outcome.is_rejection() => {
            error_productions(
                specs,
                both!(
                    "lo que precede a `error` se admite aunque esté mal, y el error se señala después",
                    "what comes before `error` is let in even if it is wrong, and the error is reported later"
                ),
            )
        }
        Symptom::Rejects if is_about_layout => of_layout(language, &specs.scanner(), case),
        _ => Vec::new(),
    }
}

fn uses_of_yyline(scanner: &Scanner) -> Vec<Place> {
    const COUNTER: &str = "yyline";
    let label = both!("`yyline` cuenta desde 0, y solo con `%line`", "`yyline` counts from 0, and only with `%line`");
    let places =
        scanner.file.text().match_indices(COUNTER).map(|(at, _)| scanner.place(at..at + COUNTER.len(), label.clone()));
    // One in a comment has nothing to underline.
    likeliest(places.filter(|place| place.pieces().iter().any(|line| !line.marked.is_empty())))
}

/// The action of the scanner's rule that takes the token at a program's error.
fn action_that_goes_on(scanner: &Scanner, case: &Case) -> Option<Place> {
    let (source, at) = (Source::new(&case.program), case.position?);
    let line = source.text().lines().nth(at.line - 1)?;
    let rule = scanner.first_match(&line.chars().skip(at.column - 1).collect::<String>())?.rule;
    let label = match scanner.file.text().contains("lexicalErrorManager") {
        true => both!(
            "el análisis debe detenerse aquí: `lexicalFatalError` lo detiene, y `lexicalError` no",
            "the analysis must stop here: `lexicalFatalError` stops it, and `lexicalError` does not"
        ),
        false => both!("tras este error el análisis debe detenerse", "the analysis must stop after this error"),
    };
    Some(scanner.place(scanner.rules[rule].action.clone(), label))
}

fn error_productions(specs: &Specs, label: Text) -> Vec<Place> {
    let grammar = specs.grammar();
    let error = Symbol::Terminal(ERROR);
    let parts = grammar.written().flat_map(|(_, production)| &production.right).filter(|part| part.symbol == error);
    likeliest(parts.map(|part| grammar.place(part.span.clone(), label.clone())))
}

/// `case` is refused for how its lines or its file end.
fn of_layout(language: &Language, scanner: &Scanner, case: &Case) -> Vec<Place> {
    let reading = language.read(&case.program);
    let text = reading.source.text();
    let last = reading.tokens.last().filter(|it| it.span.end == text.len() && language.rules.extras.contains(&it.kind));
    match last {
        Some(comment) => rule_that_needs_a_line_end(scanner, &text[comment.span.clone()]),
        None if case.program.contains("\r\n") => Vec::new(),
        None => rules_for_crlf_only(scanner),
    }
}

fn rule_that_needs_a_line_end(scanner: &Scanner, comment: &str) -> Vec<Place> {
    let label = both!("esto exige un final de línea tras el comentario", "this needs a line end after the comment");
    let ended = format!("{comment}\r\n");
    let Some(found) = scanner.first_match(&ended).filter(|found| found.length > comment.len()) else {
        return Vec::new();
    };
    let rule = &scanner.rules[found.rule];
    let macros = rule.macros.iter().map(|&index| &scanner.macros[index]).filter(|it| it.pattern.matches(&ended));
    let spans = macros.map(|it| it.definition.clone()).chain([rule.span.clone()]);
    likeliest(spans.map(|span| scanner.place(span, label.clone())))
}

/// The macros and rules that take a line end of CRLF, and not one of LF.
fn rules_for_crlf_only(scanner: &Scanner) -> Vec<Place> {
    let label = both!("esto admite CRLF, pero no LF solo", "this takes CRLF, but not LF alone");
    let is_one_sided = |pattern: &Regex| {
        let samples = pattern.samples();
        let starts = samples.iter().filter_map(|text| text.strip_suffix('\n')).map(|text| text.trim_end_matches('\r'));
        starts
            .into_iter()
            .any(|start| pattern.matches(&format!("{start}\r\n")) && !pattern.matches(&format!("{start}\n")))
    };
    let macros = scanner.macros.iter().filter(|it| is_one_sided(&it.pattern)).map(|it| it.definition.clone());
    let rules = scanner.rules.iter().filter(|it| is_one_sided(&it.pattern)).map(|it| it.span.clone());
    likeliest(macros.chain(rules).map(|span| scanner.place(span, label.clone())))
}
