//! Results as text. Colours are always written here, and stripped on the way to anything but a terminal.

use std::collections::HashSet;
use std::fmt::Write;

use anyhow::Result;

use super::view::candidates::Candidate;
use super::view::failure::{evidence, failure, open_points};
use super::view::paths::{STAFF_PAGE, student_path};
use super::view::summary::Summary;
use super::view::text::{BOLD, columns, mark, percent};
use super::view::{causes, headline, places, unread};
use crate::assessment::causes::{Cause, Example};
use crate::assessment::observation::Outcome;
use crate::base::locale::{Locale, tr};
use crate::base::text::{one_line, shorten};
use crate::cases::open_examples::effect::{Effect, Effects};
use crate::course::marker::{Marked, Marker};
use crate::language::editor::listing::Extent;
use crate::runner::record::Status;

/// How many of a student's causes the class's text names.
const CAUSES: usize = 8;
/// How many messages that were not understood it lists. The class report has them all.
const UNREAD: usize = 12;
/// How many shared differences it names.
const CANDIDATES: usize = 5;

/// One student's notes, causes and first `most` failures; nothing if there is none.
pub fn student(marker: &Marker, marked: &Marked, most: usize) -> Result<String> {
    let (locale, build) = (marker.locale, &marked.record.build);
    let body = notes(marker, marked) + &causes(marker, marked) + &failures(marker, marked, most)?;
    let mark = marked.mark.map_or(build.status.name(locale).into(), |mark| locale.number(mark));
    let heading = format!("{BOLD}== {}: {mark}{BOLD:#}\n", one_line(&marked.record.name));
    Ok(if body.is_empty() { body } else { heading + &body + "\n" })
}

fn line(text: &str) -> String {
    format!("  {}\n", one_line(text))
}

/// What is wrong with the delivery or the build.
fn notes(marker: &Marker, marked: &Marked) -> String {
    let build = &marked.record.build;
    let texts = build.problem.iter().chain(build.notes.iter().map(|note| &note.text));
    texts.map(|text| line(text.get(marker.locale))).chain([places::build_failure(build, marker.locale)]).collect()
}

fn causes(marker: &Marker, marked: &Marked) -> String {
    let locale = marker.locale;
    let headline = if marked.causes.is_empty() { Vec::new() } else { headline::lines(marker, marked) };
    let worst = marked.causes.iter().take(CAUSES).map(|it| cause(marker, marked, it));
    let text: String = headline.iter().map(|text| line(text)).chain(worst).collect();
    let mut lines = Vec::new();
    if let Some(more @ 1..) = marked.causes.len().checked_sub(CAUSES) {
        lines.push(tr!(locale, "Causas menores no mostradas: {more}", "Smaller causes not shown: {more}"));
    }
    if let differing @ 1.. = open_points(marker, marked, true).len() {
        lines.push(tr!(
            locale,
            "Puntos abiertos en los que difiere, que no puntúan: {differing}",
            "Open points on which it differs, which are not scored: {differing}"
        ));
    }
    text + &lines.iter().map(|text| line(text)).collect::<String>()
}

fn cause(marker: &Marker, marked: &Marked, cause: &Cause) -> String {
    let locale = marker.locale;
    let (title, count) = (cause.describe(locale), causes::count(cause, locale));
    let repair = causes::repair(marker, marked, cause).map(|repair| {
        let (summary, diff) = (causes::repair_summary(repair, locale), causes::diff(repair));
        tr!(locale, "    arreglo: {summary}\n{diff}", "    repair: {summary}\n{diff}")
    });
    line(&tr!(locale, "Causa probable: {title}{count}", "Likely cause: {title}{count}"))
        + &causes::details(cause, locale)
        + &repair.unwrap_or_default()
}

/// Each cause's clearest program, and then the other failed cases.
fn failures(marker: &Marker, marked: &Marked, most: usize) -> Result<String> {
    let mut seen = HashSet::new();
    let examples = marked.causes.iter().map(|cause| cause.example.clone());
    let mut failed: Vec<Example> =
        examples.chain(marker.failed(marked, true).into_iter().map(Example::Program)).collect();
    let mut is_new = |index: usize| marked.results[index].observed.outcome != Outcome::NotRun && seen.insert(index);
    failed.retain(|example| example.index().is_none_or(&mut is_new));
    let mut out = String::new();
    for example in failed.iter().take(most) {
        let (case, shown) = match example {
            Example::Program(index) => (&marker.set.programs()[*index], failure(marker, marked, *index)?),
            Example::Found(found) => {
                (&found.0, marker.list(&found.0)?.ansi(Extent::Whole) + &evidence(&found.0, &found.1, marker.locale))
            }
        };
        let section = case.spec.as_ref().map(|section| format!(" ({section})")).unwrap_or_default();
        let title = one_line(&format!("{}{section}", case.id));
        write!(out, "\n  {BOLD}{title}{BOLD:#}\n{shown}")?;
    }
    if let Some(more @ 1..) = failed.len().checked_sub(most) {
        let page = student_path(&marked.slug(), STAFF_PAGE);
        out += &tr!(
            marker.locale,
            "\n  Fallos no mostrados: {more}. Véase {page}\n",
            "\n  Failures not shown: {more}. See {page}\n"
        );
    }
    Ok(out)
}

/// The class table, who needs attention, and the messages that were not understood.
pub fn class(summaries: &[Summary], locale: Locale) -> String {
    table(summaries, locale) + &attention(summaries, locale) + &unread_messages(summaries, locale)
}

fn table(summaries: &[Summary], locale: Locale) -> String {
    let heading = locale.pick(
        ["Entrega", "Nota", "Completos", "Válidos", "Inválidos", "Fallos", "Observación"],
        ["Submission", "Mark", "Whole", "Valid", "Invalid", "Failed", "Remark"],
    );
    let rows = summaries.iter().map(|summary| row(summary, locale));
    columns(&[heading.map(String::from).into()].into_iter().chain(rows).collect::<Vec<_>>(), 1..6)
}

fn row(summary: &Summary, locale: Locale) -> Vec<String> {
    let overridden = summary.reason.as_ref().map(|reason| tr!(locale, "nota fijada: {reason}", "override: {reason}"));
    let (failed, remark) = match summary.record.build.status {
        Status::Graded => (summary.failed.len().to_string(), summary.cause.clone()),
        status => ("-".into(), status.name(locale).into()),
    };
    vec![
        summary.record.name.clone(),
        mark(summary.mark, locale),
        summary.whole_programs.map_or("-".into(), |(accepted, all)| format!("{accepted}/{all}")),
        percent(summary.sides[0]),
        percent(summary.sides[1]),
        failed,
        overridden.unwrap_or(remark),
    ]
}

/// A heading and its lines, or nothing if there are none.
fn section(heading: &str, lines: String) -> String {
    if lines.is_empty() { lines } else { format!("\n{heading}:\n{lines}") }
}

fn attention(summaries: &[Summary], locale: Locale) -> String {
    let reasons = |summary: &Summary| -> String {
        summary.attention.iter().map(|reason| line(&format!("{}: {reason}", summary.record.name))).collect()
    };
    section(locale.pick("Requieren atención", "Need attention"), summaries.iter().map(reasons).collect())
}

/// What each point declared by example takes out of the mark, and the differences that might be declared next.
pub fn open_examples(effects: &Effects, candidates: &[Candidate], locale: Locale) -> String {
    let of_effect = |effect: &Effect| {
        let warning = effect.warning(locale).map(|it| line(&tr!(locale, "  aviso: {it}", "  warning: {it}")));
        line(&format!("{}: {}", effect.title(locale), effect.breadth.describe(locale))) + &warning.unwrap_or_default()
    };
    let of_candidate = |candidate: &Candidate| {
        let (title, count) = (candidate.title(locale), candidate.students.len());
        line(&tr!(locale, "{title} [entregas: {count}]", "{title} [submissions: {count}]"))
    };
    let mut shared: String = candidates.iter().take(CANDIDATES).map(of_candidate).collect();
    if let Some(more @ 1..) = candidates.len().checked_sub(CANDIDATES) {
        shared += &line(&tr!(locale, "y {more} más", "and {more} more"));
    }
    let [declared, offered] = locale.pick(
        [
            "Puntos abiertos por un ejemplo, y lo que cada uno saca de la nota",
            "Diferencias que comparte buena parte de la clase; el informe de la clase dice cómo dejarlas abiertas",
        ],
        [
            "Points left open by example, and what each takes out of the mark",
            "Differences that much of the class shares; the class report has what to paste to leave them open",
        ],
    );
    section(declared, effects.each.iter().map(of_effect).collect()) + &section(offered, shared)
}

fn unread_messages(summaries: &[Summary], locale: Locale) -> String {
    let all = unread::gather(summaries.iter().flat_map(|summary| summary.unread.clone()));
    let mut lines = String::new();
    for message in all.iter().take(UNREAD) {
        let students = message.students.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
        lines += &line(&message.example);
        lines += &line(&format!("  {}, {}", shorten(&students, 200), message.printed_on(locale)));
        lines += &line(&format!("  {}", message.setting()));
    }
    if let Some(more @ 1..) = all.len().checked_sub(UNREAD) {
        lines += &line(&tr!(locale, "y {more} más en el informe de la clase", "and {more} more in the class report"));
    }
    let heading = locale.pick(
        "Mensajes no entendidos; si uno es válido, pega su línea bajo [patterns] en el fichero del curso",
        "Messages not understood; if one is fair, paste its line under [patterns] in the course file",
    );
    section(heading, lines)
}
