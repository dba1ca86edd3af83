//! The readers against what CUP and JFlex do with the same text.

mod cup;
mod flex;

use super::Place;
use crate::base::locale::Locale;

/// A place as a terminal without colours shows it.
fn plain(place: &Place) -> String {
    anstream::adapter::strip_str(&place.render(Locale::En)).to_string()
}
