//! Places for the causes that are guessed from cases: a crash, line numbers, line ends, going on after an error.

use super::cause::Cause;
use super::crashes::places_of_crash;
use super::symptom::Symptom;
use crate::assessment::compare::Comparison;
use crate::base::locale::{Text, both};
use crate::base::source::Source;
use crate::cases::case::Case;
use crate::cases::features::Feature;
use crate::language::Language;
use crate::language::reference::Verdict;
use crate::specs::flex::Scanner;
use crate::specs::{Place, Specs, likeliest};

/// `case` and `result` are the cause's example.
pub fn of_guess(language: &Language, specs: &Specs, cause: &Cause, case: &Case, result: &Comparison) -> Vec<Place> {
    let is_about_layout = cause.features.iter().any(|feature| feature.is_layout(language));
    match cause.symptom {
        Symptom::Crashes => result.crash.as_ref().map(|crash| places_of_crash(specs, crash)).unwrap_or_default(),
        Symptom::Shifts(..) | Symptom::Misplaces(_) | Symptom::GivesNoLine(Some(Verdict::Lexical)) => {
            uses_of_yyline(&specs.scanner())
        }
        Symptom::GoesOn(Verdict::Lexical) => {
            let label = both!("tras este error el análisis debe detenerse", "the analysis must stop after this error");
            rule_at_error(&specs.scanner(), case, label).into_iter().collect()
        }
        Symptom::GoesOn(_) => error_productions(specs),
        Symptom::Rejects if is_about_layout => rules_for_line_ends(&specs.scanner(), &cause.features),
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

/// The scanner's rule that takes the token at a program's error.
fn rule_at_error(scanner: &Scanner, case: &Case, label: Text) -> Option<Place> {
    let (source, at) = (Source::new(&case.program), case.position?);
    let line = source.text().lines().nth(at.line - 1)?;
    let rule = scanner.first_match(&line.chars().skip(at.column - 1).collect::<String>())?.rule;
    Some(scanner.place(scanner.rules[rule].action.clone(), label))
}

fn error_productions(specs: &Specs) -> Vec<Place> {
    let grammar = specs.grammar();
    let error = crate::specs::cup::Symbol::Terminal(crate::specs::cup::ERROR);
    let parts = grammar.written().flat_map(|(_, production)| &production.right).filter(|part| part.symbol == error);
    let label =
        both!("`error` hace que el análisis siga tras un error", "`error` makes the parser go on after an error");
    likeliest(parts.map(|part| grammar.place(part.span.clone(), label.clone())))
}

/// The rules, and their macros, that take one kind of line end and not the other.
fn rules_for_line_ends(scanner: &Scanner, features: &[Feature]) -> Vec<Place> {
    let label = both!("esto admite solo un tipo de final de línea", "this takes only one kind of line end");
    let is_one_sided = |pattern: &crate::specs::flex::Regex| {
        let samples = pattern.samples();
        let starts = samples.iter().filter_map(|text| text.strip_suffix('\n')).map(|text| text.trim_end_matches('\r'));
        starts
            .into_iter()
            .any(|start| pattern.matches(&format!("{start}\r\n")) && !pattern.matches(&format!("{start}\n")))
    };
    let is_about_line_ends = features.iter().filter_map(Feature::construct).any(|id| id.contains("lf"));
    let macros = scanner.macros.iter().filter(|it| is_one_sided(&it.pattern)).map(|it| it.definition.clone());
    let rules = scanner.rules.iter().filter(|it| is_one_sided(&it.pattern)).map(|it| it.span.clone());
    likeliest(macros.chain(rules).filter(|_| is_about_line_ends).map(|span| scanner.place(span, label.clone())))
}
