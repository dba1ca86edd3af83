//! Results as text. Colours are always written here, and stripped on the way to anything but a terminal.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use similar::{ChangeTag, TextDiff};

use super::marker::{Marked, Marker};
use super::sheet::{STAFF_PAGE, student_path};
use super::summary::Summary;
use crate::compare::Comparison;
use crate::corpus::case::Case;
use crate::locale::{Locale, tr};
use crate::observation::Outcome;
use crate::text::{excerpt, one_line, visible};

pub const BOLD: Style = Style::new().bold();
/// How much of a compiler's output is shown with a failure, in characters.
const EXCERPT: usize = 1200;
/// How many of a student's causes the class's text names.
const CAUSES: usize = 8;

pub fn indented(text: &str, margin: &str) -> String {
    visible(text).lines().map(|line| format!("{margin}{line}\n")).collect()
}

pub fn diff(expected: &str, observed: &str, locale: Locale) -> String {
    let mut out = tr!(locale, "    --- esperado\n    +++ observado\n", "    --- expected\n    +++ observed\n");
    let diff = TextDiff::from_lines(expected, observed);
    for change in diff.grouped_ops(3).iter().flatten().flat_map(|operation| diff.iter_changes(operation)) {
        let (sign, style) = match change.tag() {
            ChangeTag::Delete => ('-', AnsiColor::Green.on_default()),
            ChangeTag::Insert => ('+', AnsiColor::Red.on_default()),
            ChangeTag::Equal => (' ', Style::new()),
        };
        out += &format!("    {style}{sign} {}{style:#}\n", one_line(change.value().trim_end()));
    }
    out
}

/// A failed case under its listing: its input, the diff, and what the compiler printed.
pub fn evidence(case: &Case, result: &Comparison, locale: Locale) -> String {
    let (expected, observed) = result.sides(case, locale);
    let block = |heading: &str, text: &str| {
        if text.trim().is_empty() { String::new() } else { format!("    {heading}:\n{}", indented(text, "      ")) }
    };
    let printed = result.transcript.as_ref().map(|it| it.printed()).unwrap_or_default();
    block(locale.pick("entrada", "input"), case.stdin())
        + &diff(&expected, &observed, locale)
        + &block(locale.pick("escribió", "printed"), &excerpt(&printed, EXCERPT))
}

/// A failure as plain text, for other programs to show.
pub fn plain_failure(marker: &Marker, marked: &Marked, index: usize) -> Result<String> {
    let coloured =
        marker.listing(index)?.ansi.clone() + &evidence(&marker.cases[index], &marked.results[index], marker.locale);
    Ok(anstream::adapter::strip_str(&coloured).to_string())
}

/// The open points on which a compiler differs from the reference.
pub fn open_points(marker: &Marker, marked: &Marked, with_hidden: bool) -> Vec<String> {
    let differing = marker.failed(marked, false).into_iter().filter(|&index| with_hidden || !marker.hidden[index]);
    let ran = differing.filter(|&index| marked.results[index].observed.outcome != Outcome::NotRun);
    let mut points: Vec<&String> = ran.flat_map(|index| &marker.cases[index].open_points).collect();
    points.sort();
    points.dedup();
    let name = |id: &String| {
        marker
            .language
            .manifest
            .open_points
            .get(id)
            .map_or(id.clone(), |point| point.name.get(marker.locale).to_owned())
    };
    points.into_iter().map(name).collect()
}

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

pub fn percent(share: Option<f64>) -> String {
    // Rounded down, so that 100% means all.
    share.map_or("-".into(), |share| format!("{}%", (share * 100.0 + 1e-9).floor()))
}

pub fn mark(mark: Option<f64>, locale: Locale) -> String {
    mark.map_or("-".into(), |mark| locale.number(mark))
}

/// Rows in columns; those in `right` are aligned as numbers. The first row is the heading.
pub fn columns(rows: &[Vec<String>], right: std::ops::Range<usize>) -> String {
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(|cell| one_line(cell)).collect()).collect();
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
        .collect();
    let line = |(index, row): (usize, &Vec<String>)| {
        let cell = |(column, (cell, &width)): (usize, (&String, &usize))| {
            if right.contains(&column) { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
        };
        let style = if index == 0 { BOLD } else { Style::new() };
        format!(
            "{style}{}{style:#}\n",
            row.iter().zip(&widths).enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end()
        )
    };
    rows.iter().enumerate().map(line).collect()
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
            crate::results::Status::Graded => (summary.failed.len().to_string(), summary.cause.clone()),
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
