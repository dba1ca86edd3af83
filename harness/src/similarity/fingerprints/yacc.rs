//! Fingerprints of a grammar whose rules read `name : symbols { action } | ... ;`, as in Yacc, Bison, Jison and ANTLR.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

use super::code::{self, Syntax};
use super::findings::Findings;
use super::fingerprint::Fingerprint;
use super::lex::{self, Sections};
use super::productions::Production;
use super::tokens::{is_name, is_string, unquoted};

/// ANTLR's signs for repetition and choice within an alternative, which count as symbols of it.
const OPERATORS: [&str; 8] = ["(", ")", "*", "+", "?", "~", ".", "|"];

/// Reads a Yacc or Jison file. Its scanner, if it has one, and its code go into `findings`.
pub fn read<'t>(text: &'t str, file: usize, findings: &mut Findings<'t>) -> Vec<Production<'t>> {
    static JISON_SCANNER: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?ms)^[ \t]*%lex\b(?<body>.*?)^[ \t]*/lex\b").expect("a valid pattern"));
    let mut start = 0;
    if let Some((found, body)) = JISON_SCANNER.captures(text).and_then(|it| it.get(0).zip(it.name("body"))) {
        let before = lex::code_blocks(text, 0..found.start());
        findings.fingerprints.extend(before.flat_map(|block| code::fingerprints(text, block, Syntax::C, file)));
        lex::read(text, body.range(), file, findings);
        start = found.end();
    }
    let sections = Sections::of(text, start..text.len());
    findings.fingerprints.extend(sections.code_fingerprints(text, file));
    rules(text, sections.rules, file, &mut findings.fingerprints)
}

/// Reads an ANTLR file. The rules whose names start with a capital are its scanner.
pub fn read_antlr<'t>(text: &'t str, file: usize, findings: &mut Findings<'t>) -> Vec<Production<'t>> {
    let all = rules(text, 0..text.len(), file, &mut findings.fingerprints);
    let (lexical, productions): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|it| it.left.starts_with(char::is_uppercase));
    for Production { left, right, span } in lexical {
        let pieces = right.iter().map(|piece| if is_name(piece) { "{}" } else { unquoted(piece) });
        let pattern = pieces.collect::<String>().to_lowercase();
        findings.fingerprints.push(lex::of_pattern(&pattern, file, span));
        findings.patterns.entry(left).or_default().push(pattern);
    }
    productions
}

/// The productions in a range of a file. The fingerprints of their actions are added to `of_actions`.
fn rules<'t>(
    text: &'t str,
    range: Range<usize>,
    file: usize,
    of_actions: &mut Vec<Fingerprint>,
) -> Vec<Production<'t>> {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        let ignored = r"//.*|(?s:/\*.*?\*/)|%prec\s+\S+|%empty|#\s*\w+|\w+\s*\+?=|<[\w= ]+>|->[^;|\n]*|::";
        let quoted = r#""(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\\n])*\]"#;
        Regex::new(&format!(r"{ignored}|(?<token>{quoted}|\w+|\S)")).expect("a valid pattern")
    });
    let (text, mut from) = (&text[..range.end], range.start);
    let mut reader = RuleReader::default();
    while let Some(found) = TOKEN.captures_at(text, from) {
        from = found.get_match().end();
        let Some(token) = found.name("token") else { continue };
        if token.as_str() == "{" {
            from = code::end_of_block(text, token.start());
            of_actions.extend(code::fingerprints(text, token.start()..from, Syntax::C, file));
            reader.heading = None;
        } else {
            reader.read(token.as_str(), token.range());
        }
    }
    reader.productions
}

#[derive(Default)]
struct RuleReader<'t> {
    productions: Vec<Production<'t>>,
    is_in_rule: bool,
    /// Between rules: the name of the one that is about to start. ANTLR lets more come before the colon.
    heading: Option<&'t str>,
    /// How many parentheses are open.
    depth: usize,
    /// Where the last production ended before its last symbol.
    end_before: usize,
}

impl<'t> RuleReader<'t> {
    fn read(&mut self, token: &'t str, span: Range<usize>) {
        let current = self.productions.last_mut().filter(|_| self.is_in_rule);
        match (token, current) {
            (";", _) => (self.is_in_rule, self.heading) = (false, None),
            (":", None) => self.start(self.heading, span),
            // Yacc needs no `;` between rules, so the name before this colon was not a symbol after all.
            (":", Some(production)) => {
                production.span.end = self.end_before.max(production.span.start);
                let left = production.right.pop();
                self.start(left, span);
            }
            ("|", Some(&mut Production { left, .. })) if self.depth == 0 => self.start(Some(left), span),
            (_, Some(production)) => {
                self.depth = (self.depth + usize::from(token == "(")).saturating_sub(usize::from(token == ")"));
                // Outside a scanner's rule, `[...]` is a label or the arguments of the symbol before it.
                let is_class = token.starts_with('[') && production.left.starts_with(char::is_uppercase);
                if is_name(token) || is_string(token) || OPERATORS.contains(&token) || is_class {
                    production.right.push(token);
                    self.end_before = std::mem::replace(&mut production.span.end, span.end);
                }
            }
            (_, None) => self.heading = self.heading.or(Some(token).filter(|it| is_name(it) && *it != "fragment")),
        }
    }

    fn start(&mut self, left: Option<&'t str>, span: Range<usize>) {
        self.productions.extend(left.map(|left| Production { left, right: Vec::new(), span }));
        (self.is_in_rule, self.depth) = (left.is_some(), 0);
    }
}
