//! Results as text. Colours are always written here, and stripped on the way to anything but a terminal.

use std::fmt::Write;

use anyhow::Result;

use super::view::failure::{evidence, open_points};
use super::view::paths::{STAFF_PAGE, student_path};
use super::view::summary::Summary;
use super::view::text::{BOLD, columns, indented, mark, percent};
use crate::assessment::observation::Outcome;
use crate::base::locale::{Locale, tr};
use crate::base::text::one_line;
use crate::course::marker::{Marked, Marker};

/// How many of a student's causes the class's text names.
const CAUSES: usize = 8;

/// One student's notes, causes and first `most` failures.
pub fn student(marker: &Marker, marked: &Marked, most: usize) -> Result<String> {
    let (locale, build) = (marker.locale, &marked.record.build);
    let mut out = String::new();
    for text in build.problem.iter().chain(build.notes.iter().map(|note| &note.text)) {
        writeln!(out, "  {}", one_line(text.get(locale)))?;
    }
    if build.problem.is_some() {
        out += &indented(&build.log, "    ");
    }
    for cause in marked.causes.iter().take(CAUSES) {
        let (title, count) = (one_line(&cause.describe(locale)), cause.cases.len());
        out +=
            &tr!(locale, "  Causa probable: {title} [casos: {count}]\n", "  Likely cause: {title} [cases: {count}]\n");
    }
    if let Some(more @ 1..) = marked.causes.len().checked_sub(CAUSES) {
        out += &tr!(locale, "  Causas menores no mostradas: {more}\n", "  Smaller causes not shown: {more}\n");
    }
    if let differing @ 1.. = open_points(marker, marked, true).len() {
        out += &tr!(
            locale,
            "  Puntos abiertos en los que difiere, que no puntúan: {differing}\n",
            "  Open points on which it differs, which are not scored: {differing}\n"
        );
    }
    let mut failed = marker.failed(marked, true);
    failed.retain(|&index| marked.results[index].observed.outcome != Outcome::NotRun);
    // Each cause's clearest case goes first.
    failed.sort_by_cached_key(|index| {
        marked.causes.iter().position(|cause| cause.cases[0] == *index).unwrap_or(usize::MAX)
    });
    for &index in failed.iter().take(most) {
        let case = &marker.cases[index];
        let section = case.spec.as_ref().map(|section| format!(" ({section})")).unwrap_or_default();
        write!(
            out,
            "\n  {BOLD}{}{BOLD:#}\n{}",
            one_line(&format!("{}{section}", case.id)),
            marker.listing(index)?.ansi
        )?;
        out += &evidence(case, &marked.results[index], locale);
    }
    if let Some(more @ 1..) = failed.len().checked_sub(most) {
        let page = student_path(&marked.slug(), STAFF_PAGE);
        out += &tr!(
            locale,
            "\n  Fallos no mostrados: {more}. Están todos en {page}\n",
            "\n  Failures not shown: {more}. All are in {page}\n"
        );
    }
    let heading = format!(
        "{BOLD}== {}: {}{BOLD:#}\n",
        one_line(&marked.record.name),
        marked.mark.map_or(build.status.name(locale).into(), |mark| locale.number(mark))
    );
    Ok(if out.is_empty() { out } else { heading + &out + "\n" })
}

/// The class table, and who needs attention.
pub fn table(summaries: &[Summary], locale: Locale) -> String {
    let heading = locale.pick(
        ["Entrega", "Nota", "Válidos", "Inválidos", "Fallos", "Observación"],
        ["Submission", "Mark", "Valid", "Invalid", "Failed", "Remark"],
    );
    let row = |summary: &Summary| {
        let status = summary.record.build.status;
        let overridden =
            summary.reason.as_ref().map(|reason| tr!(locale, "nota fijada: {reason}", "override: {reason}"));
        let (failed, remark) = match status {
            crate::runner::record::Status::Graded => (summary.failed.len().to_string(), summary.cause.clone()),
            _ => ("-".into(), status.name(locale).into()),
        };
        vec![
            summary.record.name.clone(),
            mark(summary.mark, locale),
            percent(summary.sides[0]),
            percent(summary.sides[1]),
            failed,
            overridden.unwrap_or(remark),
        ]
    };
    let rows: Vec<Vec<String>> =
        [heading.map(String::from).into()].into_iter().chain(summaries.iter().map(row)).collect();
    let needy = summaries.iter().filter(|summary| !summary.attention.is_empty());
    let attention: String = needy
        .map(|it| format!("  {}\n", one_line(&format!("{}: {}", it.record.name, it.attention.join("; ")))))
        .collect();
    let heading =
        if attention.is_empty() { "" } else { locale.pick("\nRequieren atención:\n", "\nNeed attention:\n") };
    columns(&rows, 1..5) + heading + &attention
}
