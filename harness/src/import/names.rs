//! The model's names, changed only as far as tree-sitter, C and pl1 need.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use crate::base::numbering::first_free;

/// Gives out names that are all different.
#[derive(Clone, Default)]
pub struct Names(HashSet<String>);

impl Names {
    pub fn avoiding<'a>(taken: impl IntoIterator<Item = &'a str>) -> Self {
        Self(taken.into_iter().map(String::from).collect())
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// The name itself if it is free, and otherwise with a number after it.
    pub fn claim(&mut self, wanted: &str) -> String {
        first_free(&identifier(wanted), '_', |name| self.0.insert(name.to_owned()))
    }
}

/// A name of ASCII letters, digits and `_` that starts with a letter. tree-sitter hides a rule that starts with `_`.
pub fn identifier(name: &str) -> String {
    let unaccented = name.nfd().filter(|c| !unicode_normalization::char::is_combining_mark(*c));
    let plain: String = unaccented.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
    let plain = plain.trim_start_matches('_');
    if plain.starts_with(|c: char| c.is_ascii_alphabetic()) { plain.to_owned() } else { format!("x{plain}") }
}
