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
            Some("STRING") if find_part(&rules, &|part| part == &*entry).is_none() => alias_of(&rules, &entry["value"]),
            _ => None,
        };
        if let Some(pattern) = alias.map(|alias| alias["content"].clone()) {
            *entry = pattern;
            is_changed = true;
        }
    }
    is_changed.then(|| serde_json::to_string_pretty(&grammar).ok()).flatten()
}

/// The alias, anywhere in some rules, that gives a token the spelling `keyword`.
fn alias_of<'a>(rules: &'a Value, keyword: &Value) -> Option<&'a Value> {
    find_part(rules, &|part| part["type"] == "ALIAS" && part["named"] == false && part["value"] == *keyword)
}

fn find_part<'a>(rules: &'a Value, is_wanted: &dyn Fn(&Value) -> bool) -> Option<&'a Value> {
    match rules {
        Value::Object(_) if is_wanted(rules) => Some(rules),
        Value::Object(parts) => parts.values().find_map(|part| find_part(part, is_wanted)),
        Value::Array(parts) => parts.iter().find_map(|part| find_part(part, is_wanted)),
        _ => None,
    }
}
