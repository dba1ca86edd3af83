//! Gives samples and names to the tokens that have many spellings, where `[tokens]` does not.

use std::collections::BTreeSet;

use super::patterns::Patterns;
use crate::base::locale::{Text, both};
use crate::base::source::Source;
use crate::language::Language;
use crate::language::shape::Shape;
use crate::language::words::quoted_words;

/// Spellings as people write them. A token takes the first of these sets that is its own and is still free.
const USUAL: [&[&str]; 9] = [
    &["x", "n", "dato", "total", "valor"],
    &["1", "2", "3", "4", "5"],
    &["1.5", "2.25"],
    &["\"hola\"", "\"dato\""],
    &["'hola'", "'dato'"],
    &["'a'", "'z'"],
    &["X", "N", "DATO", "TOTAL"],
    &["Dato", "Total"],
    &["\"a\"", "\"z\""],
];

pub fn add_samples_and_names(language: &mut Language) {
    let is_complete = |token: &String| {
        language.manifest.tokens.get(token).is_some_and(|it| !it.samples.is_empty() && !it.name.en.is_empty())
    };
    if language.rules.named_tokens.iter().all(is_complete) {
        return;
    }
    let patterns = Patterns::of(language);
    let mut tokens: Vec<String> = language.rules.named_tokens.iter().cloned().collect();
    tokens.sort_by_key(|token| (patterns.word() != Some(token), patterns.position(token)));
    for token in &tokens {
        if language.manifest.tokens.get(token).is_none_or(|it| it.samples.is_empty()) {
            let samples = samples_of(language, &patterns, token);
            language.manifest.tokens.entry(token.clone()).or_default().samples = samples;
        }
    }
    for token in &tokens {
        if language.manifest.tokens[token].name.en.is_empty() {
            let name = name_of(language, &patterns, token);
            language.manifest.tokens.entry(token.clone()).or_default().name = name;
        }
    }
}

/// None, if the external scanner reads the token and it has no usual shape.
fn samples_of(language: &Language, patterns: &Patterns, token: &str) -> Vec<String> {
    let taken: BTreeSet<&str> = language.manifest.tokens.values().flat_map(|it| &it.samples).map(|it| &**it).collect();
    let is_free = |text: &&str| !taken.contains(text) && language.literal_spelled(text).is_none();
    let free: Vec<&str> = USUAL.concat().into_iter().filter(is_free).collect();
    let pattern = patterns.of_token(token);
    let own = match &pattern {
        Some(pattern) => pattern.matching(&free),
        None => free.iter().copied().filter(|text| is_scanned_as(language, text, token)).collect(),
    };
    let free_in = |set: &[&'static str]| set.iter().copied().filter(|it| free.contains(it)).collect::<Vec<_>>();
    let mut sets = USUAL.into_iter().filter(|set| !set.iter().any(|it| taken.contains(it))).map(free_in);
    match sets.find(|set| !set.is_empty() && set.iter().all(|it| own.contains(it))) {
        Some(set) => set.into_iter().map(String::from).collect(),
        None => pattern.map(|it| it.examples()).unwrap_or_default(),
    }
}

/// Whether the reference reads a text, alone in a file, as one token of this kind.
fn is_scanned_as(language: &Language, text: &str, kind: &str) -> bool {
    let first = language.check(&Source::new(text)).map(|fault| fault.previous.unwrap_or(fault.token));
    first.is_some_and(|token| token.kind == kind && token.span == (0..text.len()))
}

/// The usual words for a token's shape, unless they would not tell it from another.
fn name_of(language: &Language, patterns: &Patterns, token: &String) -> Text {
    let shape = language.shape_of(token);
    let has_shape = |shape: Shape| language.rules.named_tokens.iter().filter(move |it| language.shape_of(it) == shape);
    let spellings = patterns.of_token(token).map(|pattern| pattern.examples());
    match (shape, spellings.as_deref()) {
        _ if patterns.word() == Some(token) => both!("un nombre", "a name"),
        (Shape::Name | Shape::Other, Some([only])) if !only.contains('\n') => both!("`{only}`", "`{only}`"),
        _ if has_shape(shape).count() > 1 || language.manifest.tokens[token].samples.is_empty() => {
            Text::new(|locale| quoted_words(token, locale))
        }
        (Shape::Name, _) => both!("un nombre", "a name"),
        (Shape::Integer, _) if has_shape(Shape::Decimal).count() > 0 => both!("un entero", "an integer"),
        (Shape::Integer, _) => both!("un número", "a number"),
        (Shape::Decimal, _) => both!("un decimal", "a decimal"),
        (Shape::String, _) => both!("una cadena", "a string"),
        (Shape::Character, _) => both!("un carácter", "a character"),
        (Shape::Literal | Shape::Other, _) => Text::new(|locale| quoted_words(token, locale)),
    }
}
