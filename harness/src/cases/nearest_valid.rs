//! Finds, for an invalid program, the valid one that is nearest to it.
//!
//! A compiler that rejects everything rejects every invalid case too. Only one that accepts the nearest valid program
//! shows that it rejected the case for its error. That program differs by as few tokens as possible, so that it asks
//! nothing new of the compiler.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::case::Case;
use crate::base::source::Source;
use crate::language::Language;
use crate::language::manifest::LineEnds;
use crate::language::reference::reading::{Reading, walk};
use crate::language::reference::{END, Fault, Token};
use crate::language::shape::Shape;

/// The most tokens that a repair deletes; enough for a section that was written twice.
const MOST_DELETED: usize = 40;
/// The most tokens that a repair inserts.
const MOST_INSERTED: usize = 8;
/// How many tokens before the error a repair may start. A missing keyword often shows only after the next name.
const MOST_BACK: usize = 2;
/// The signs that are most often left out.
const CLOSERS: [&str; 4] = [")", "]", "}", ";"];

/// Deletes some tokens, and inserts others in their place.
struct Repair {
    /// Where the token before the change ends.
    after: usize,
    /// Empty if nothing is deleted.
    deleted: Range<usize>,
    /// The kinds of the new tokens.
    inserted: Vec<String>,
    /// The number of tokens deleted, inserted and passed over on the way back from the error.
    cost: usize,
}

/// The nearest valid program that touches no open point, if there is one within a few tokens.
pub fn find(language: &Language, case: &Case) -> Option<Case> {
    let reading = language.read(&case.program);
    let fault = reading.fault.as_ref()?;
    let mut repairs = repairs_at_the_error(&reading, fault);
    repairs.extend(repairs_before_the_error(&reading));
    repairs.sort_by_key(|repair| repair.cost);
    let line_ends = LineEnds::of(&case.program);
    repairs
        .iter()
        .map(|repair| repair.apply(language, reading.source.text()))
        .filter(|text| language.accepts(&Source::new(text)))
        .filter_map(|text| Case::label(language, format!("{}-mended", case.id), line_ends.apply(&text)).ok())
        .find(Case::scored)
        .map(|valid| Case { spec: case.spec.clone(), ..valid })
}

fn repairs_at_the_error(reading: &Reading, fault: &Fault) -> Vec<Repair> {
    let mut insertions = vec![Vec::new()];
    let mut kinds = likeliest_first(reading.language, &fault.expected);
    // A malformed number was meant as a number.
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    if is_number(&reading.source.text()[fault.token.span.clone()]) {
        kinds.sort_by_key(|kind| !is_number(&reading.language.samples(kind)[0]));
    }
    insertions.extend(kinds.into_iter().map(|kind| vec![kind]));
    let closers = closing_tokens(reading);
    insertions.extend((2..=closers.len().min(MOST_INSERTED)).map(|count| closers[..count].to_vec()));

    let start = fault.token.span.start;
    let after = fault.previous.as_ref().map_or(0, |token| token.span.end);
    let ends = [start].into_iter().chain(token_ends_from(reading.source.text(), fault).take(MOST_DELETED));
    let mut repairs = Vec::new();
    for (count, end) in ends.enumerate() {
        for inserted in &insertions {
            // Replacing a token is one change, and not two.
            let cost = count.max(inserted.len());
            repairs.push(Repair { after, deleted: start..end, inserted: inserted.clone(), cost });
        }
    }
    repairs.retain(|repair| repair.cost > 0);
    repairs
}

/// Inserts, deletes or replaces one token shortly before the error.
fn repairs_before_the_error(reading: &Reading) -> Vec<Repair> {
    let language = reading.language;
    let is_read = |token: &&Token| token.span.start < reading.limit();
    let tokens: Vec<_> =
        reading.tokens.iter().filter(is_read).filter(|token| !language.rules.extras.contains(&token.kind)).collect();
    let mut repairs = Vec::new();
    for (pair, back) in tokens.windows(2).rev().zip(1..=MOST_BACK) {
        let (after, span) = (pair[0].span.end, pair[1].span.clone());
        let prefix = Source::new(&reading.source.text()[..after]);
        let expected = language.check(&prefix).map(|fault| fault.expected).unwrap_or_default();
        let cost = 1 + back;
        repairs.push(Repair { after, deleted: span.clone(), inserted: Vec::new(), cost });
        for kind in likeliest_first(language, &expected) {
            for deleted in [span.start..span.start, span.clone()] {
                repairs.push(Repair { after, deleted, inserted: vec![kind.clone()], cost });
            }
        }
    }
    repairs
}

/// The expected tokens: first those that the manifest closes programs with or, if it lists none, the plainest.
fn likeliest_first(language: &Language, expected: &[String]) -> Vec<String> {
    let completion = &language.manifest.completion;
    let mut kinds: Vec<String> = expected.iter().filter(|kind| *kind != END).cloned().collect();
    if completion.is_empty() {
        let is_operand = |kind: &String| matches!(language.shape_of(kind), Shape::Integer | Shape::Name);
        kinds.sort_by_key(|kind| (!CLOSERS.contains(&kind.as_str()), !is_operand(kind), language.shape_of(kind)));
    } else {
        kinds.sort_by_key(|kind| completion.iter().position(|it| it == kind).unwrap_or(usize::MAX));
    }
    kinds
}

/// The tokens with which the reference closed what precedes the error.
fn closing_tokens(reading: &Reading) -> Vec<String> {
    let nodes = reading.closed.iter().flat_map(|(_, tree)| walk(tree)).map(|step| step.node);
    let added = nodes.filter(|node| node.child_count() == 0 && node.start_byte() >= reading.limit());
    added.map(|node| node.kind().to_owned()).collect()
}

/// Where the token at fault ends, and then each later one. No tree holds those, so they are told apart as plain text.
fn token_ends_from<'a>(text: &'a str, fault: &Fault) -> impl Iterator<Item = usize> + 'a {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r#""[^"\n]*"|\w+|\S"#).expect("a valid pattern"));
    let end = fault.token.span.end;
    let own = (fault.token.kind != END).then_some(end);
    own.into_iter().chain(TOKEN.find_iter(&text[end..]).map(move |token| end + token.end()))
}

impl Repair {
    /// The repaired text, spaced as the language usually is: some scanners take `fin.` and refuse `fin .`.
    fn apply(&self, language: &Language, text: &str) -> String {
        let gap = &text[self.after..self.deleted.start];
        let mut repaired = text[..self.after].to_owned();
        // A line break or a comment stays before a replacement, and after an insertion.
        let keeps_its_line = !self.deleted.is_empty() && gap.contains('\n');
        if keeps_its_line {
            repaired += gap;
        }
        for kind in &self.inserted {
            append(language, &mut repaired, &language.samples(kind)[0]);
        }
        let rest = &text[if self.deleted.is_empty() { self.after } else { self.deleted.end }..];
        match rest.trim_start_matches([' ', '\t']) {
            line_end if line_end.is_empty() || line_end.starts_with('\n') => repaired += line_end,
            more => append(language, &mut repaired, more),
        }
        repaired
    }
}

/// Adds text after a space, unless the language's style puts none there.
fn append(language: &Language, text: &mut String, more: &str) {
    let style = &language.manifest.generate;
    let is_call = text.ends_with(char::is_alphanumeric) && style.tight_after.iter().any(|it| more.starts_with(it));
    let is_tight = text.is_empty()
        || text.ends_with(char::is_whitespace)
        || is_call
        || style.tight_after.iter().any(|sign| text.ends_with(sign))
        || style.tight_before.iter().any(|sign| more.starts_with(sign));
    if !is_tight {
        text.push(' ');
    }
    *text += more;
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_valid_program_keeps_all_that_was_right() {
        let language = Language::builtin().unwrap();
        let table = [
            ("comienzo\n  x = 1\n  z = 2;\nfin.\n", "comienzo\n  x = 1;\n  z = 2;\nfin.\n"),
            ("comienzo\n  f(a,);\nfin.\n", "comienzo\n  f(a, x);\nfin.\n"),
            ("comienzo\n  x = 007; # nota\nfin.\n", "comienzo\n  x = 1; # nota\nfin.\n"),
            ("comienzo\n  escribir(\"hola);\nfin.\n", "comienzo\n  escribir();\nfin.\n"),
            ("comienzo\n  x = 1;\nfin\n", "comienzo\n  x = 1;\nfin.\n"),
            ("variables x: entero;\n  x = 1;\nfin.\n", "variables x: entero; comienzo\n  x = 1;\nfin.\n"),
            ("comienzo\n  x = 1;\nfin. fin.\n", "comienzo\n  x = 1;\nfin.\n"),
        ];
        for (invalid, valid) in table {
            for line_ends in [LineEnds::Lf, LineEnds::Crlf] {
                let [invalid, valid] = [invalid, valid].map(|body| line_ends.apply(&format!("programa p:\n{body}")));
                let case = Case::label(&language, "a/b".into(), invalid).unwrap();
                assert_eq!(find(&language, &case).map(|nearest| nearest.program), Some(valid));
            }
        }
    }
}
