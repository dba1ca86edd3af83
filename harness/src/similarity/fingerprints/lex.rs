//! Fingerprints of a scanner in the notation of Lex, which Flex and Jison use too: its rules' patterns, and its code.
//!
//! It is read loosely, a line at a time, so that a file that its tool refuses can still be compared.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::code::{self, Syntax};
use super::findings::Findings;
use super::fingerprint::Fingerprint;
use super::tokens::{is_name, is_string, unquoted};

/// Definitions are written out this many levels deep, and only while a pattern is shorter than this.
const DEFINITION_DEPTH: usize = 3;
const MAX_PATTERN: usize = 2000;
/// The language dictates the rule for a keyword or a sign, so sharing one says little.
const LITERAL_WEIGHT: f64 = 0.2;

/// The parts of a Lex or Yacc file, which lines of `%%` set apart. Those that it lacks are empty.
pub struct Sections {
    pub declarations: Range<usize>,
    pub rules: Range<usize>,
    pub code: Range<usize>,
}

impl Sections {
    pub fn of(text: &str, range: Range<usize>) -> Self {
        static SEPARATOR: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?m)^[ \t]*%%").expect("a valid pattern"));
        let mut separators = SEPARATOR.find_iter(&text[range.clone()]).map(|it| it.range());
        let mut next =
            || separators.next().map_or(range.end..range.end, |it| range.start + it.start..range.start + it.end);
        let (first, second) = (next(), next());
        Self { declarations: range.start..first.start, rules: first.end..second.start, code: second.end..range.end }
    }

    /// Those of the code between `%{` and `%}` among the declarations, and of that after the rules.
    pub fn code_fingerprints(&self, text: &str, file: usize) -> Vec<Fingerprint> {
        let blocks = code_blocks(text, self.declarations.clone()).chain([self.code.clone()]);
        blocks.flat_map(|block| code::fingerprints(text, block, Syntax::C, file)).collect()
    }
}

pub fn code_blocks(text: &str, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    static BLOCK: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?s)%\{.*?%\}").expect("a valid pattern"));
    let offset = range.start;
    BLOCK.find_iter(&text[range]).map(move |it| offset + it.start() + "%{".len()..offset + it.end() - "%}".len())
}

/// Reads the scanner in a range of a file.
pub fn read<'t>(text: &'t str, range: Range<usize>, file: usize, findings: &mut Findings<'t>) {
    static RULE: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r#"(?:"(?:\\.|[^"\\\n])*"|\[(?:\\.|[^\]\\\n])*\]|\\.|\S)+"#;
        Regex::new(&format!(r"//.*|(?s:/\*.*?\*/)|(?:<[\w,*]+>)?(?<pattern>{pattern})[ \t]*(?:\n\s*(?<brace>\{{\s))?"))
            .expect("a valid pattern")
    });
    let sections = Sections::of(text, range);
    findings.fingerprints.extend(sections.code_fingerprints(text, file));
    let definitions = definitions(&text[sections.declarations]);
    let (text, mut from) = (&text[..sections.rules.end], sections.rules.start);
    while let Some(found) = RULE.captures_at(text, from) {
        from = found.get_match().end();
        // A brace alone opens or closes the rules of a state.
        let Some(pattern) = found.name("pattern").filter(|it| !["{", "}"].contains(&it.as_str())) else { continue };
        let action = action_at(text, found.name("brace").map_or(from, |brace| brace.start()));
        from = action.end;
        let written = written_out(pattern.as_str(), &definitions);
        findings.fingerprints.push(of_pattern(&written, file, pattern.start()..action.end));
        findings.fingerprints.extend(code::fingerprints(text, action.clone(), Syntax::C, file));
        for (_, token) in code::tokens(text, action, Syntax::C).filter(|(_, it)| is_name(it) || is_string(it)) {
            findings.patterns.entry(unquoted(token)).or_default().push(written.clone());
        }
    }
}

/// The fingerprint of a lexical rule, from its pattern without quotes.
pub fn of_pattern(pattern: &str, file: usize, span: Range<usize>) -> Fingerprint {
    Fingerprint {
        weight: if is_literal(pattern) { LITERAL_WEIGHT } else { 1.0 },
        ..Fingerprint::new(pattern, file, span)
    }
}

/// Whether a pattern without quotes matches just one keyword or sign.
pub fn is_literal(pattern: &str) -> bool {
    pattern.len() < 3 || pattern.chars().all(char::is_alphabetic)
}

/// An action is a block in braces, one between `%{` and `%}`, or the rest of its line.
fn action_at(text: &str, start: usize) -> Range<usize> {
    let rest = &text[start..];
    let up_to = |closer: &str| rest.find(closer).map_or(text.len(), |at| start + at + closer.trim().len());
    match rest.as_bytes() {
        [b'{', ..] => start..code::end_of_block(text, start),
        [b'%', b'{', ..] => start..up_to("%}"),
        _ => start..up_to("\n"),
    }
}

fn definitions(declarations: &str) -> HashMap<&str, &str> {
    static DEFINITION: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?ms)%\{.*?%\}|/\*.*?\*/|^[ \t]*(?<name>\w+)[ \t]+(?<body>[^\n]*?)[ \t]*(?:[ \t]/[/*][^\n]*)?$")
            .expect("a valid pattern")
    });
    let named = DEFINITION.captures_iter(declarations);
    named.filter_map(|found| Some((found.name("name")?.as_str(), found.name("body")?.as_str()))).collect()
}

/// A pattern with its definitions written out, and without its quotes or letter case.
fn written_out(pattern: &str, definitions: &HashMap<&str, &str>) -> String {
    static USE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\{(\w+)\}").expect("a valid pattern"));
    let mut pattern = pattern.to_owned();
    for _ in 0..DEFINITION_DEPTH {
        let body = |found: &Captures| definitions.get(&found[1]).copied().unwrap_or(&found[0]).to_owned();
        if pattern.len() < MAX_PATTERN {
            pattern = USE.replace_all(&pattern, body).chars().take(MAX_PATTERN).collect();
        }
    }
    pattern.replace('"', "").to_lowercase()
}
