//! Checks that a pack's reference stops at the same token as a student's parser would.

use std::collections::{BTreeSet, HashSet};

use anyhow::{Result, anyhow};

use super::corpus::Corpus;
use super::finding::require_none;
use crate::base::source::Source;
use crate::base::text;
use crate::language::Language;
use crate::language::reference::{END, Verdict};

/// Cuts the valid programs before each token, and tries every token of the language after each cut. Cuts at which
/// the parser expects the same tokens count as one situation, which is tried once.
pub fn are_exact(language: &Language, corpus: &Corpus) -> Result<String> {
    let (mut situations, mut prefixes) = (HashSet::new(), HashSet::new());
    let (mut mistakes, mut misread) = (Vec::new(), BTreeSet::new());
    for case in corpus.written().chain(&corpus.writable).filter(|case| case.verdict == Verdict::Valid) {
        let reading = language.read(&case.program);
        let mut kinds = String::new();
        for token in reading.tokens.iter().filter(|token| !language.rules.extras.contains(&token.kind)) {
            // Most small programs start alike, and the same tokens lead to the same situation.
            let is_new = prefixes.insert(text::digest([&kinds]));
            kinds.extend([&token.kind, " "]);
            // A line end that is a token may follow a comment, which would swallow any other token.
            if !is_new || reading.source.text()[token.span.clone()].trim().is_empty() {
                continue;
            }
            let prefix = &reading.source.text()[..token.span.start];
            let Some(expected) = language.check(&Source::new(prefix)).map(|fault| fault.expected) else { continue };
            if situations.insert(expected.clone()) {
                for kind in &language.rules.tokens {
                    let mistake = misreading(language, prefix, kind, expected.contains(kind));
                    // One example of each token says all that there is to mend.
                    mistakes.extend(mistake.filter(|_| misread.insert(kind.as_str())));
                }
            }
        }
    }
    let heading = "the first error cannot be placed exactly (see \"Exact errors\" in docs/writing-a-grammar.md)";
    require_none(mistakes, heading).map_err(|error| anyhow!("{error}{}", remedies(language, &misread)))?;
    Ok(format!("exact for every token in {} situations", situations.len()))
}

/// Lines on what to write so that some keywords and signs are no longer misread.
fn remedies(language: &Language, misread: &BTreeSet<&str>) -> String {
    let literals = misread.iter().copied().filter(|token| language.rules.is_literal(token));
    let (keywords, signs): (Vec<&str>, Vec<&str>) = literals.partition(|token| token.starts_with(char::is_alphabetic));
    let mut lines = String::new();
    if !keywords.is_empty() {
        lines += &format!("\nSet `word` to the rule for names, and list under `reserved`: {}", keywords.join(", "));
    }
    if !signs.is_empty() {
        let escaped = |c: char| if r"\^$.|?*+()[]{}/".contains(c) { format!("\\{c}") } else { c.into() };
        let choices: Vec<String> = signs.iter().map(|sign| sign.chars().map(escaped).collect()).collect();
        lines += &format!(
            "\nAdd the rule `stray: _ => /{}/` after the others, and `$.stray` to `extras`.\n\
             Then add `syntax_errors = [\"stray\"]` to the first lines of language.toml, and build again.",
            choices.join("|")
        );
    }
    lines
}

/// What goes wrong, if anything, when a token follows a prefix. An expected token must be accepted, and any other
/// must be a syntax error that covers the whole token.
fn misreading(language: &Language, prefix: &str, kind: &String, is_expected: bool) -> Option<String> {
    let samples = language.samples(kind);
    // A scanner may pass over a line end in some places, such as inside brackets.
    let sample = samples.first().filter(|sample| !sample.trim().is_empty())?;
    let program = format!("{prefix} {sample}");
    let fault = language.check(&Source::new(&program)).filter(|fault| fault.token.kind != END);
    let found = fault.map(|fault| (fault.verdict, fault.token.span));
    let wanted = (!is_expected).then_some((Verdict::Syntax, prefix.len() + 1..program.len()));
    if found == wanted {
        return None;
    }
    let line = text::one_line(program.lines().last().unwrap_or_default().trim());
    let how = if is_expected { "is listed as expected but refused" } else { "is split, or read as another token" };
    Some(format!("`{sample}` {how} at the end of: {line}"))
}
