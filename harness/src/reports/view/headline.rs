//! What is said right under a mark, because it explains most of it: the whole programs, and any that were required.

use crate::assessment::marks::Tally;
use crate::base::locale::{Locale, tr};
use crate::base::text::shorten;
use crate::course::marker::{Marked, Marker};

/// How many of the required programs that a compiler refuses are named.
const NAMED: usize = 3;

pub fn lines(marker: &Marker, marked: &Marked) -> Vec<String> {
    let whole = marked.score.whole_programs().map(|tallies| whole_programs(tallies, marker.locale));
    let search = marked.search.as_ref().map(|search| search.describe(&marked.differences, marker.locale));
    whole.into_iter().chain(search).chain(refused(marker, marked, false)).collect()
}

fn whole_programs([valid, invalid]: [Tally; 2], locale: Locale) -> String {
    tr!(
        locale,
        "Programas completos: acepta {} de {} válidos, y trata bien {} de {} con un error",
        "Whole programs: it accepts {} of {} valid ones, and handles {} of {} with an error rightly",
        valid.passed,
        valid.cases,
        invalid.passed,
        invalid.cases
    )
}

/// Says that the compiler cannot pass, if it refuses a required program.
pub fn refused(marker: &Marker, marked: &Marked, with_hidden: bool) -> Option<String> {
    let locale = marker.locale;
    let ceiling = locale.number(marker.course.marks.ceiling(&marked.score).filter(|_| marked.overridden.is_none())?);
    let is_shown = |id: &&String| {
        with_hidden || marker.cases.iter().zip(&marker.hidden).any(|(it, hidden)| it.id == **id && !hidden)
    };
    let ids = marked.score.refused.iter().filter(is_shown);
    let mut shown: Vec<&str> = ids.map(|id| id.split_once('/').map_or(id.as_str(), |(_, name)| name)).collect();
    if shown.len() > NAMED {
        shown.splice(NAMED.., ["…"]);
    }
    let names = if shown.is_empty() { String::new() } else { format!(" ({})", shorten(&shown.join(", "), 300)) };
    Some(tr!(
        locale,
        "No acepta {} de los programas obligatorios{names}, así que la nota es como mucho {ceiling}",
        "It does not accept {} of the required programs{names}, so the mark is at most {ceiling}",
        marked.score.refused.len()
    ))
}
