//! What every format shows of a cause besides its title and program: places, wrong groupings and a repair.

use anstyle::{AnsiColor, Style};

use super::places;
use super::text::columns;
use crate::assessment::causes::Cause;
use crate::base::locale::{Locale, tr};
use crate::base::text::{one_line, visible};
use crate::cases::differences::findings::Grouping;
use crate::course::marker::{Marked, Marker};
use crate::specs::repair::Repair;

/// How many wrong groupings are shown. An upside-down table of precedence has dozens.
const GROUPINGS: usize = 6;

/// How many cases a cause explains, to go after its title. Nothing for one that no case shows.
pub fn count(cause: &Cause, locale: Locale) -> String {
    match cause.cases.len() {
        0 => String::new(),
        count => tr!(locale, " [casos: {count}]", " [cases: {count}]"),
    }
}

/// The places and the wrong groupings, with terminal colours, each line indented by four.
pub fn details(cause: &Cause, locale: Locale) -> String {
    places::underlined(&cause.places, locale) + &grouping_table(&cause.groupings, locale)
}

/// The stored repair of a cause, unless the course has turned repairs off since.
pub fn repair<'a>(marker: &Marker, marked: &Marked<'a>, cause: &Cause) -> Option<&'a Repair> {
    let stored = Some(&marked.record.repairs).filter(|it| !it.is_empty() && marker.course.repairs != Some(false))?;
    let example = marker.example(marked, cause).0.input_digest();
    stored.iter().find(|repair| repair.example == example)
}

/// What the repair does, and what running it showed.
pub fn repair_summary(repair: &Repair, locale: Locale) -> String {
    let (description, count) = (repair.description.get(locale), repair.cases_mended);
    let mended = if count == 0 {
        String::new()
    } else {
        tr!(locale, " [casos arreglados: {count}]", " [cases mended: {count}]")
    };
    one_line(&format!("{description}{mended}"))
}

/// The diff's lines, safe to show, each with whether it is added (`+`), removed (`-`) or neither.
pub fn diff_lines(repair: &Repair) -> Vec<(Option<char>, String)> {
    let sign = |line: &str| {
        line.chars()
            .next()
            .filter(|it| "+-".contains(*it) && !line.starts_with("--- a/") && !line.starts_with("+++ b/"))
    };
    repair.text().lines().map(|line| (sign(line), visible(line).into_owned())).collect()
}

/// With terminal colours, each line indented by four.
pub fn diff(repair: &Repair) -> String {
    let line = |(sign, line): (Option<char>, String)| {
        let style =
            sign.map_or(Style::new(), |sign| if sign == '+' { AnsiColor::Green } else { AnsiColor::Red }.on_default());
        format!("    {style}{line}{style:#}\n")
    };
    diff_lines(repair).into_iter().map(line).collect()
}

/// The heading and rows of the table of wrong groupings, and how many more there are. No rows if there are none.
pub fn grouping_rows(groupings: &[Grouping], locale: Locale) -> (Vec<Vec<String>>, usize) {
    let heading =
        locale.pick(["expresión", "debe leerse", "se lee"], ["expression", "should be read as", "is read as"]);
    let rows = groupings
        .iter()
        .take(GROUPINGS)
        .map(|it| vec![it.expression.clone(), it.expected.clone(), it.observed.clone()]);
    let heading = (!groupings.is_empty()).then(|| heading.map(String::from).into());
    (heading.into_iter().chain(rows).collect(), groupings.len().saturating_sub(GROUPINGS))
}

/// The same table for a terminal, each line indented by four.
fn grouping_table(groupings: &[Grouping], locale: Locale) -> String {
    let (rows, more) = grouping_rows(groupings, locale);
    let table = if rows.is_empty() { String::new() } else { columns(&rows, 0..0) };
    let more = (more > 0).then(|| tr!(locale, "y {more} más", "and {more} more"));
    table.lines().chain(more.as_deref()).map(|line| format!("    {line}\n")).collect()
}
