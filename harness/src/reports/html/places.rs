//! A cause's places in the student's sources, as markup.

use askama::Template;

use crate::base::locale::Locale;
use crate::reports::view::places;
use crate::specs::Place;

#[derive(Template)]
#[template(path = "places.html")]
struct Places<'a> {
    l: Locale,
    underlined: &'a [Place],
    others: Vec<String>,
}

pub fn markup(all: &[Place], locale: Locale) -> String {
    let (underlined, others) = places::split(all);
    Places { l: locale, underlined, others }.to_string()
}
