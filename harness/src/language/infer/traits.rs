//! The traits of a program's text that scanners most often get wrong, so that feedback can name them in any language.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::language::Language;
use crate::language::manifest::Trait;
use crate::language::shape::Shape;

const LINE_ENDS: &str = r#"
lf = { es = "los finales de línea LF", en = "LF line ends", text = '(^|[^\r])\n' }
crlf = { es = "los finales de línea CRLF", en = "CRLF line ends", text = '\r\n' }
"#;

const LAYOUT: &str = r#"
tab = { es = "los tabuladores", en = "tabs", text = '\t' }
no-final-newline = { es = "un fichero sin salto de línea final", en = "a file with no final line end", text = '[^\n]\z' }
"#;

const CAPITALS: &str = r#"
[capitals]
es = "las palabras reservadas con mayúsculas"
en = "reserved words with capitals"
lexemes = [{ literal = true, matches = '[A-Z]' }]
"#;

/// The spellings of a token: its shape, the trait's id and words, and the pattern that shows it.
const SPELLINGS: [(Shape, &str, &str, &str, &str); 7] = [
    (Shape::Name, "capital-name", "un nombre con mayúsculas", "a name with capitals", "[A-Z]"),
    (Shape::Name, "digit-name", "un nombre con dígitos", "a name with digits", "[0-9]"),
    (Shape::Name, "long-name", "un nombre largo", "a long name", "[A-Za-z0-9]{12}"),
    (Shape::Integer, "zero", "un número con la cifra 0", "a number with the digit 0", "0"),
    (Shape::Integer, "long-number", "un número de varias cifras", "a number of several digits", "[0-9]{2}"),
    (Shape::String, "empty-string", "la cadena vacía", "the empty string", r"^..$"),
    (Shape::String, "symbol-string", "una cadena con espacios o signos", "a string with spaces or signs", "[ ,:=]"),
];

/// Adds the line ends to any manifest's traits, and the rest to one that has no `[traits]`.
pub fn add(language: &mut Language, has_none: bool) -> Result<()> {
    let manifest = &language.manifest;
    if manifest.traits.contains_key("lf") && manifest.traits.contains_key("crlf") {
        return Ok(());
    }
    // Without small valid cases that try each trait alone, any of them could be blamed for a whole program.
    let are_tried = !manifest.interpreted && manifest.generate.cases > 0;
    let others = if has_none && are_tried { of_layout_and_spelling(language) } else { String::new() };
    for (id, inferred) in toml::from_str::<BTreeMap<String, Trait>>(&format!("{LINE_ENDS}{others}"))? {
        // A trait and a node share one space of names.
        if !language.rules.rules.contains_key(&id) && !language.rules.tokens.contains(&id) {
            language.manifest.traits.entry(id).or_insert(inferred);
        }
    }
    Ok(())
}

/// The traits as TOML, in the form that `[traits]` has.
fn of_layout_and_spelling(language: &Language) -> String {
    let mut traits = LAYOUT.to_owned() + &of_line_comments(language);
    for (shape, id, es, en, pattern) in SPELLINGS {
        let tokens = language.rules.named_tokens.iter().filter(|token| language.shape_of(token) == shape);
        let tokens: Vec<&String> = tokens.collect();
        if !tokens.is_empty() {
            let test = format!("{{ token = {tokens:?}, matches = '{pattern}' }}");
            traits += &format!("{id} = {{ es = '{es}', en = '{en}', lexemes = [{test}] }}\n");
        }
    }
    let mut keywords = language.rules.tokens.difference(&language.rules.named_tokens);
    if !keywords.any(|keyword| keyword.contains(char::is_uppercase)) {
        traits += CAPITALS;
    }
    traits
}

/// A rule for comments often spells out the one line end that its author has seen.
fn of_line_comments(language: &Language) -> String {
    let to_line_end = language.comments().into_iter().filter(|comment| comment.close.is_empty());
    let openers: Vec<String> = to_line_end.map(|comment| regex::escape(&comment.open)).collect();
    let ended_by = |(name, end): (&str, &str)| {
        let text = toml::Value::from(format!(r#"(?m)^[^"\n]*({})[^\r\n]*{end}"#, openers.join("|")));
        let words = format!("es = 'un comentario que acaba en {name}', en = 'a comment ended by {name}'");
        format!("{}-comment = {{ {words}, text = {text} }}\n", name.to_lowercase())
    };
    [("LF", r"\n"), ("CRLF", r"\r\n")].into_iter().filter(|_| !openers.is_empty()).map(ended_by).collect()
}
