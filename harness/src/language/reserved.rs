//! Lets a grammar reserve a keyword in the same words as its rules use it.
//!
//! A keyword in any letter case is written `alias(/if/i, 'if')`. Under `reserved`, tree-sitter takes only the pattern
//! inside that alias. It refuses the alias itself and the plain `'if'`, with a message that does not say why.

use serde_json::Value;

/// A `grammar.json` with each such entry replaced by its pattern. Nothing if it has none.
pub fn with_bare_patterns(grammar: &str) -> Option<String> {
    let mut grammar: Value = serde_json::from_str(grammar).ok()?;
    let rules = grammar["rules"].clone();
    let mut is_changed = false;
    for entry in grammar.get_mut("reserved")?.as_object_mut()?.values_mut().filter_map(Value::as_array_mut).flatten() {
        let alias = match entry["type"].as_str() {
            Some("ALIAS") => Some(&*entry),
            Some("STRING") if !has_part(&rules, entry) => alias_of(&rules, &entry["value"]),
            _ => None,
        };
        if let Some(pattern) = alias.map(|alias| alias["content"].clone()) {
            *entry = pattern;
            is_changed = true;
        }
    }
    is_changed.then(|| serde_json::to_string_pretty(&grammar).ok()).flatten()
}

fn has_part(rules: &Value, wanted: &Value) -> bool {
    match rules {
        Value::Object(parts) => rules == wanted || parts.values().any(|part| has_part(part, wanted)),
        Value::Array(parts) => parts.iter().any(|part| has_part(part, wanted)),
        _ => false,
    }
}

/// The alias, anywhere in some rules, that gives a token the spelling `keyword`.
fn alias_of<'a>(rules: &'a Value, keyword: &Value) -> Option<&'a Value> {
    match rules {
        Value::Object(_) if rules["type"] == "ALIAS" && rules["named"] == false && rules["value"] == *keyword => {
            Some(rules)
        }
        Value::Object(parts) => parts.values().find_map(|part| alias_of(part, keyword)),
        Value::Array(parts) => parts.iter().find_map(|part| alias_of(part, keyword)),
        _ => None,
    }
}
