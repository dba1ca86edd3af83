//! A failed case as text, which the terminal, JUnit and Gradescope all show.

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use similar::{ChangeTag, TextDiff};

use super::text::indented;
use crate::assessment::compare::Comparison;
use crate::assessment::observation::{Crash, Frame, Outcome};
use crate::base::locale::{Locale, tr};
use crate::base::text::{excerpt, one_line, shorten};
use crate::cases::case::Case;
use crate::course::marker::{Marked, Marker};
use crate::language::editor::listing::Extent;

/// How much of a compiler's output is shown with a failure, in characters.
pub const EXCERPT: usize = 1200;
/// How many frames of a stack trace are shown with its exception.
const FRAMES: usize = 3;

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
    let thrown = result.crash.as_ref().map(|it| crash(it, locale)).unwrap_or_default();
    block(locale.pick("entrada", "input"), case.stdin())
        + &diff(&expected, &observed, locale)
        + &block(locale.pick("excepción", "exception"), &thrown)
        + &block(locale.pick("escribió", "printed"), &excerpt(&printed, EXCERPT))
}

/// The exception, the innermost of the student's own calls that it came through, and what to do if that is known.
pub fn crash(crash: &Crash, locale: Locale) -> String {
    let frames = crash.frames.iter().take(FRAMES).map(|Frame { class, method, file, line }| {
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        let call = if class.is_empty() { method.clone() } else { format!("{class}.{method}") };
        tr!(locale, "  en {call}({file}{line})", "  at {call}({file}{line})")
    });
    let advice = crash.advice().map(|advice| advice.get(locale).to_owned());
    [shorten(&crash.exception, EXCERPT).into_owned()]
        .into_iter()
        .chain(frames)
        .chain(advice)
        .collect::<Vec<_>>()
        .join("\n")
}

/// One of the set's programs and what the compiler made of it, with terminal colours.
pub fn failure(marker: &Marker, marked: &Marked, index: usize) -> Result<String> {
    let result = &marked.results[index];
    let listing = marker.listing(index)?.ansi(Extent::Around(result.observed.error.line));
    Ok(listing + &evidence(&marker.set.programs()[index], result, marker.locale))
}

/// The same as plain text, for other programs to show.
pub fn plain_failure(marker: &Marker, marked: &Marked, index: usize) -> Result<String> {
    Ok(anstream::adapter::strip_str(&failure(marker, marked, index)?).to_string())
}

/// The open points on which a compiler differs from the reference.
pub fn open_points(marker: &Marker, marked: &Marked, with_hidden: bool) -> Vec<String> {
    let differing = marker.failed(marked, false).into_iter().filter(|&index| with_hidden || !marker.hidden[index]);
    let ran = differing.filter(|&index| marked.results[index].observed.outcome != Outcome::NotRun);
    let mut points: Vec<&String> = ran.flat_map(|index| &marker.cases[index].open_points).collect();
    points.sort();
    points.dedup();
    let name = |id: &String| {
        let declared = marker.language.manifest.open_points.get(id).map(|point| &point.name);
        let by_example = marker.points.iter().find(|point| point.key == *id).map(|point| &point.description);
        declared.or(by_example).map_or(id.clone(), |name| name.get(marker.locale).to_owned())
    };
    points.into_iter().map(name).collect()
}
