//! Errors printed as JSON, on one line or many: `{"errores": [{"line": 2, "tipo": "Lexico"}]}`.

use serde_json::{Map, Value};

use super::fold::fold;
use super::message_kind::{Claim, MessageKind};
use super::outcome::Report;
use super::sentence::Sentence;
use super::skeleton_log::Message;
use super::vocabulary::Word;

/// What the JSON value that a message opens says: its errors, or that its list of them is empty.
pub fn read(message: &Message, output: &str) -> Vec<MessageKind> {
    let mut said = Vec::new();
    let text = &output[message.offset..];
    if message.channel.is_none()
        && text.starts_with(['{', '['])
        && let Some(Ok(value)) = serde_json::Deserializer::from_str(text).into_iter::<Value>().next()
    {
        collect(&value, false, &mut said);
    }
    said
}

fn collect(value: &Value, is_under_errors: bool, said: &mut Vec<MessageKind>) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| collect(item, is_under_errors, said)),
        Value::Object(fields) => {
            if let Some(report) = error(fields, is_under_errors) {
                return said.push(MessageKind::Error(report));
            }
            for (name, value) in fields {
                let lists_errors = Word::of(&fold(name)) == Word::Errors;
                match value.as_array() {
                    Some(items) if lists_errors && items.is_empty() => said.push(MessageKind::Success(Claim::Finished)),
                    _ => collect(value, lists_errors, said),
                }
            }
        }
        _ => {}
    }
}

/// An object is an error if its kind names a phase, or if it has a line and stands in a list of errors.
fn error(fields: &Map<String, Value>, is_under_errors: bool) -> Option<Report> {
    let field = |names: &[&str]| fields.iter().find(|(name, _)| names.contains(&fold(name).as_str())).map(|it| it.1);
    let number = |names: &[&str]| match field(names)? {
        Value::String(digits) => digits.parse().ok(),
        value => usize::try_from(value.as_u64()?).ok(),
    };
    let gives_kind = |name: &str| ["tipo", "type", "kind", "fase", "phase"].iter().any(|it| fold(name).contains(it));
    let mut kinds = fields.iter().filter(|(name, _)| gives_kind(name)).filter_map(|(_, value)| value.as_str());
    let kind = kinds.find_map(|kind| Sentence::new(&fold(kind)).phases().next());
    let line = number(&["linea", "line", "fila", "row"]);
    let is_error = if is_under_errors { kind.is_some() || line.is_some() } else { kind.is_some() && line.is_some() };
    is_error.then(|| Report { kind, line, column: number(&["columna", "column", "col"]), at_end: false })
}
