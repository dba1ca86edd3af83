//! Turns the grammar's own names into words, for whatever the manifest does not name.

use super::{Language, node_of};
use crate::base::locale::{Locale, tr};

/// The words of a name in lower case, however they are joined: `if_statement`, `sentenciaIf` or `ESSentence`.
pub fn words_of(name: &str) -> Vec<String> {
    let characters: Vec<char> = name.chars().collect();
    let mut spaced = String::new();
    for (at, &this) in characters.iter().enumerate() {
        let follows = |test: fn(char) -> bool| at > 0 && test(characters[at - 1]);
        let ends_capitals = follows(char::is_uppercase) && characters.get(at + 1).is_some_and(|it| it.is_lowercase());
        if this.is_uppercase() && (follows(char::is_lowercase) || follows(char::is_numeric) || ends_capitals) {
            spaced.push(' ');
        }
        spaced.push(if this.is_alphanumeric() { this } else { ' ' });
    }
    spaced.to_lowercase().split_whitespace().map(String::from).collect()
}

/// A name as words between quotes. It may be in any language, so it gets no article.
pub fn quoted_words(name: &str, locale: Locale) -> String {
    tr!(locale, "«{}»", "\"{}\"", words_of(name).join(" "))
}

impl Language {
    /// What to call a token, a node or a `node.field` that the manifest has no words for.
    pub(super) fn default_name(&self, id: &str, locale: Locale) -> String {
        let rules = &self.rules;
        let is_name = rules.rules.contains_key(id) || rules.named_tokens.contains(id) || rules.extras.contains(id);
        match id.split_once('.') {
            _ if rules.is_literal(id) => format!("`{}`", id.replace('\n', "\\n")),
            _ if id == "ERROR" => tr!(locale, "un texto no admitido", "text that is not allowed"),
            _ if id == rules.start => tr!(locale, "el programa", "the program"),
            _ if is_name => quoted_words(id, locale),
            Some((_, field)) if rules.rules.contains_key(node_of(id)) => {
                tr!(locale, "la parte {}", "the {} part", quoted_words(field, locale))
            }
            _ => format!("`{id}`"),
        }
    }
}
