//! A cause's places in the student's sources, and the causes of a failed build, as text.

use super::text::{BOLD, indented};
use crate::base::locale::{Locale, tr};
use crate::base::text::one_line;
use crate::runner::record::Build;
use crate::specs::{BuildFault, Place};

/// How many of a cause's places are underlined. The rest are only named.
const UNDERLINED: usize = 3;

/// The places to underline, and the file and line of each of the others.
pub fn split(places: &[Place]) -> (&[Place], Vec<String>) {
    let (underlined, others) = places.split_at(places.len().min(UNDERLINED));
    let mut others: Vec<String> = others.iter().map(name).collect();
    others.dedup();
    (underlined, others)
}

pub fn name(place: &Place) -> String {
    one_line(&format!("{}:{}", place.file, place.line))
}

/// The likeliest place in parentheses, to go after a title. Nothing if there is none.
pub fn at_first(all: &[Place]) -> String {
    all.first().map(|place| format!(" ({})", name(place))).unwrap_or_default()
}

/// With terminal colours, each line indented by four.
pub fn underlined(places: &[Place], locale: Locale) -> String {
    let (underlined, others) = split(places);
    let rendered: Vec<String> = underlined.iter().map(|place| place.render(locale)).collect();
    let mut text: String = rendered.iter().flat_map(|it| it.lines()).map(|line| format!("    {line}\n")).collect();
    if !others.is_empty() {
        text += &tr!(locale, "    véase también: {}\n", "    see also: {}\n", others.join(", "));
    }
    text
}

/// What follows a build fault's title, with terminal colours.
fn details(fault: &BuildFault, locale: Locale) -> String {
    let example = fault.example.iter().map(|it| format!("{}: {it}", example_heading(locale)));
    let advice = fault.advice.iter().map(|it| format!("{}: {}", locale.pick("pista", "hint"), it.get(locale)));
    let lines: String = example.chain(advice).map(|line| format!("    {}\n", one_line(&line))).collect();
    underlined(&fault.places, locale) + &lines
}

pub fn example_heading(locale: Locale) -> &'static str {
    locale.pick("no sabe elegir en el •", "it cannot choose at the •")
}

/// Why a build failed: its log, then its causes, with terminal colours. Nothing for one that did not fail.
///
/// The log of conflicts is left out, since it is long and says only the same by state numbers.
pub fn build_failure(build: &Build, locale: Locale) -> String {
    let is_about_conflicts = build.faults.iter().any(|fault| fault.example.is_some());
    let log = if build.problem.is_none() || is_about_conflicts { String::new() } else { indented(&build.log, "    ") };
    let fault = |(fault, number): (&BuildFault, usize)| {
        format!("\n  {BOLD}{number}. {}{BOLD:#}\n{}", one_line(fault.title.get(locale)), details(fault, locale))
    };
    log + &build.faults.iter().zip(1..).map(fault).collect::<String>()
}

/// The same as plain text, for other programs to show.
pub fn plain_build_failure(build: &Build, locale: Locale) -> String {
    anstream::adapter::strip_str(&build_failure(build, locale)).to_string()
}
