//! Says what to do about the errors of tree-sitter that someone used to JFlex and CUP meets first.
//!
//! tree-sitter's own advice can lead nowhere: it offers to declare a conflict, which pl1 then refuses.

use anyhow::{Error, anyhow};
use serde_json::{Value, json};
use tree_sitter_generate::OptLevel;

use super::rules::is_token;

const CONFLICT: &str = "Unresolved conflict";

/// Some words of an error, and its remedy.
const REMEDIES: [(&str, &str); 4] = [
    (
        "matches the empty string",
        "Let that rule match something: drop its empty alternative, or write `repeat1` for `repeat`. Then write \
         `optional($.rule)` wherever it may be absent.",
    ),
    (
        CONFLICT,
        "Do not add a conflict, since pl1 refuses those. Put each operator's alternative in `prec.left(N, …)` or \
         `prec.right(N, …)`; a higher N binds tighter. For a dangling `else`, put the whole `if` in `prec.right(…)`.",
    ),
    (
        "must be a token",
        "Every word under `reserved` must be in some rule that a program can reach, and spelled in the same way there.",
    ),
    (
        "Assertions are not supported",
        "A token's pattern cannot use `^`, `$` or `\\b`. For the signs themselves, write `\\^` and `\\$`.",
    ),
];

/// The error from generating a parser for a `grammar.json`, with its remedy if it has one.
pub fn explained(error: Error, grammar: &str) -> Error {
    // Each cause in the chain of a conflict repeats the whole of it.
    let message = error.chain().map(ToString::to_string).find(|message| remedy_for(message).is_some());
    let Some(message) = message else { return error };
    let with_keywords = message.contains(CONFLICT).then(|| conflict_with_plain_keywords(grammar)).flatten();
    let message = with_keywords.unwrap_or(message);
    anyhow!("{}\n\n{}", message.trim_end(), remedy_for(&message).unwrap_or_default())
}

fn remedy_for(message: &str) -> Option<&'static str> {
    REMEDIES.into_iter().find(|(words, _)| message.contains(words)).map(|(_, remedy)| remedy)
}

/// tree-sitter calls a keyword in any letter case `statement_token3`. The grammar with plain keywords has the same
/// conflict, and its message spells them out.
fn conflict_with_plain_keywords(grammar: &str) -> Option<String> {
    let mut grammar: Value = serde_json::from_str(grammar).ok()?;
    grammar.as_object_mut()?.remove("reserved");
    make_keywords_plain(grammar.get_mut("rules")?);
    let generated = tree_sitter_generate::generate_parser_for_grammar(
        &grammar.to_string(),
        None,
        OptLevel::empty(),
        &mut Vec::new(),
    );
    generated.err().map(|error| error.to_string()).filter(|message| message.contains(CONFLICT))
}

fn make_keywords_plain(rule: &mut Value) {
    if rule["type"] == "ALIAS" && rule["named"] == false && is_token(&rule["content"]) {
        *rule = json!({ "type": "STRING", "value": rule["value"] });
    }
    match rule {
        Value::Object(parts) => parts.values_mut().for_each(make_keywords_plain),
        Value::Array(parts) => parts.iter_mut().for_each(make_keywords_plain),
        _ => {}
    }
}
