//! A cause's places, wrong groupings and repair, as markup.

use askama::Template;

use crate::assessment::causes::Cause;
use crate::base::locale::Locale;
use crate::reports::view::{causes, places};
use crate::specs::Place;
use crate::specs::repair::Repair;

#[derive(Template)]
#[template(path = "places.html")]
struct Places<'a> {
    l: Locale,
    underlined: &'a [Place],
    others: Vec<String>,
}

pub fn places(all: &[Place], locale: Locale) -> String {
    let (underlined, others) = places::split(all);
    Places { l: locale, underlined, others }.to_string()
}

#[derive(Template)]
#[template(path = "cause.html")]
struct Details<'a> {
    l: Locale,
    /// As markup.
    places: String,
    /// The heading first.
    groupings: Vec<Vec<String>>,
    more_groupings: usize,
    repair: Option<&'a Repair>,
}

pub fn details(cause: &Cause, repair: Option<&Repair>, locale: Locale) -> String {
    let (groupings, more_groupings) = causes::grouping_rows(&cause.groupings, locale);
    Details { l: locale, places: places(&cause.places, locale), groupings, more_groupings, repair }.to_string()
}

/// A diff copied from a page would lose its encoding and line ends, so the page also holds it as a file.
fn data_url(repair: &Repair) -> String {
    let escaped =
        |byte: u8| if byte.is_ascii_alphanumeric() { char::from(byte).to_string() } else { format!("%{byte:02X}") };
    format!("data:application/octet-stream,{}", repair.bytes().into_iter().map(escaped).collect::<String>())
}
