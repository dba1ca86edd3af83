//! What the language and its files are called.

use crate::import::names::identifier;

pub struct Title {
    pub name: String,
    /// Without the dot.
    pub extension: String,
}

impl Title {
    /// The name by which tree-sitter and C know the language.
    pub fn id(&self) -> String {
        identifier(&self.name).to_lowercase()
    }
}
