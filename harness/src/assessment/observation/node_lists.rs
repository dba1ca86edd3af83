//! Errors as Node's `console.log` prints them, in a list or singly: like JSON, with bare names and single quotes.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde_json::{Map, Value};

const FIELD: &str = r#"(\w+): ('(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`[^`\n]*`|[\w.-]+)"#;

/// The output with each such list or object rewritten as one line of JSON, and an empty list left out.
pub fn as_json(output: &str) -> Cow<'_, str> {
    static PATTERNS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
        let object = format!(r"\{{(?:\s*{FIELD},?)+\s*\}}");
        let list = format!(r"(?mR)^(?:\[(?:\s*(?:\w+ )?{object},?)*\s*\]|(?:\w+ )?{object})$");
        [&list, &object, FIELD].map(|pattern| Regex::new(pattern).expect("a valid pattern"))
    });
    let [list, object, field] = &*PATTERNS;
    let entry = |field: Captures| (field[1].to_owned(), Value::from(field[2].trim_matches(['\'', '"', '`'])));
    let fields = |text: &str| field.captures_iter(text).map(entry).collect::<Map<_, _>>();
    list.replace_all(output, |list: &Captures| {
        let objects: Vec<_> = object.find_iter(&list[0]).map(|found| fields(found.as_str())).collect();
        if objects.is_empty() { String::new() } else { Value::from(objects).to_string() }
    })
}
