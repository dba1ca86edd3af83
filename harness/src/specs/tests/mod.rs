//! The readers against what CUP and JFlex do with the same text.

mod build_log;
mod conflicts;
mod cup;
mod flex;
mod fuzz;
mod repair;

use super::Place;
use crate::base::locale::Locale;

const SAMPLE_SCANNER: &str = include_str!("../../../../submissions/correct/doc/specs/scanner.flex");
const SAMPLE_PARSER: &str = include_str!("../../../../submissions/correct/doc/specs/parser.cup");

/// Each place as its line's number and its underlined text.
fn underlined(places: &[Place]) -> Vec<String> {
    let marked = |place: &Place| place.pieces().iter().map(|line| line.marked.as_str()).collect::<String>();
    places.iter().map(|place| format!("{} {}", place.line, marked(place))).collect()
}

/// A place as a terminal without colours shows it.
fn plain(place: &Place) -> String {
    anstream::adapter::strip_str(&place.render(Locale::En)).to_string()
}
