//! Fingerprints of a JFlex specification: its macros, its rules' regular expressions, and its Java code.
//!
//! It is read loosely, with regular expressions, so that a file that JFlex refuses can still be compared.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::findings::Findings;
use super::fingerprint::Fingerprint;
use super::java;
use super::tokens::{Token, end_of_block, is_name, split};

/// Macros are written out this many levels deep, so that one that uses itself cannot loop.
const MACRO_DEPTH: usize = 3;
/// A written-out expression is cut at this many pieces and characters, since macros can make it grow exponentially.
const MAX_PIECES: usize = 200;
const MAX_CHARS: usize = 2000;

struct Reader<'a, 't> {
    findings: &'a mut Findings<'t>,
    file: usize,
}

struct Macro<'t> {
    pieces: Vec<&'t str>,
    span: Range<usize>,
}

type Macros<'t> = BTreeMap<&'t str, Macro<'t>>;

/// Reads a specification. One without its two `%%` lines gives nothing.
pub fn read<'t>(text: &'t str, file: usize, findings: &mut Findings<'t>) {
    static SEPARATOR: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?m)^\s*%%").expect("a valid pattern"));
    let mut reader = Reader { findings, file };
    let separators: Vec<_> = SEPARATOR.find_iter(text).collect();
    if let [first, second, ..] = separators[..] {
        let macros = reader.read_declarations(text, first.end()..second.start());
        reader.read_rules(text, second.end(), &macros);
    }
}

impl<'t> Reader<'_, 't> {
    /// Reads the code blocks and the macros between the two `%%` lines.
    fn read_declarations(&mut self, text: &'t str, section: Range<usize>) -> Macros<'t> {
        static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
            let code = r"^\s*%[a-z]*\{(?<code>.*?)^\s*%[a-z]*\}";
            let comment = r"/\*.*?\*/|^\s*//[^\n]*";
            let definition = r"^[ \t]*(?<name>\w+)\s*=(?<body>[^\n]*)";
            Regex::new(&format!("(?ms){code}|{comment}|{definition}")).expect("a valid pattern")
        });
        let mut macros = Macros::new();
        let declarations = DECLARATION.captures_iter(&text[..section.end]);
        for found in declarations.filter(|it| it.get_match().start() >= section.start) {
            if let Some(code) = found.name("code") {
                self.findings.fingerprints.extend(java::fingerprints(text, code.range(), self.file));
            } else if let Some((name, body)) = found.name("name").zip(found.name("body")) {
                let pieces = pieces(text, body.range()).map(|(_, piece)| piece).collect();
                macros.insert(name.as_str(), Macro { pieces, span: body.range() });
            }
        }
        for Macro { pieces, span } in macros.values() {
            self.findings.fingerprints.push(Fingerprint::new(
                expand(pieces, &macros, MACRO_DEPTH),
                self.file,
                span.clone(),
            ));
        }
        macros
    }

    /// Reads the lexical rules, each a regular expression and an action in braces, from an offset to the end.
    fn read_rules(&mut self, text: &'t str, mut from: usize, macros: &Macros) {
        while let Some((brace, _)) = pieces(text, from..text.len()).find(|(_, piece)| *piece == "{") {
            let head: Vec<Token> = pieces(text, from..brace.start).filter(|(_, it)| !is_state_syntax(it)).collect();
            // With no expression before it, the brace opens a state's group of rules.
            let Some((first, _)) = head.first() else {
                from = brace.end;
                continue;
            };
            let action = brace.start..end_of_block(java::tokens(text, brace.start..text.len())).unwrap_or(text.len());
            let pieces: Vec<&str> = head.iter().map(|(_, piece)| *piece).collect();
            let expression = expand(&pieces, macros, MACRO_DEPTH);
            self.findings.fingerprints.push(Fingerprint::new(&expression, self.file, first.start..action.end));
            self.findings.fingerprints.extend(java::fingerprints(text, action.clone(), self.file));
            for (_, name) in java::tokens(text, action.clone()).filter(|(_, token)| is_name(token)) {
                self.findings.patterns.entry(name).or_default().push(expression.clone());
            }
            from = action.end;
        }
    }
}

/// The pieces of regular expressions in a range: strings, classes, escapes, macro uses, state lists and characters.
fn pieces(text: &str, range: Range<usize>) -> impl Iterator<Item = Token<'_>> {
    static PIECE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(
            r#"//.*|(?s:/\*.*?\*/)|"(?:\\.|[^"\\\n])*"|\[(?:\\.|[^\]\\\n])*\]|\\.|\{\s*[\w,]+\s*\}|<[\w, ]+>|\S"#,
        )
        .expect("a valid pattern")
    });
    split(&PIECE, text, range)
}

/// Whether a piece is a list of states, such as `<YYINITIAL>`, or the brace that closes a state's group of rules.
fn is_state_syntax(piece: &str) -> bool {
    piece == "}" || piece.starts_with('<') && piece.len() > 1
}

/// A regular expression with its macros written out, and without its quotes, parentheses or letter case.
fn expand(pieces: &[&str], macros: &Macros, depth: usize) -> String {
    let expand_piece = |piece: &&str| {
        let used_macro = piece.starts_with('{').then(|| macros.get(piece.trim_matches(['{', '}', ' ']))).flatten();
        match used_macro {
            Some(used) if depth > 0 => expand(&used.pieces, macros, depth - 1),
            _ if ["(", ")"].contains(piece) => String::new(),
            _ => piece.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(piece).to_lowercase(),
        }
    };
    let expanded: String = pieces.iter().take(MAX_PIECES).map(expand_piece).collect();
    expanded.chars().take(MAX_CHARS).collect()
}
