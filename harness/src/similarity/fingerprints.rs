//! A JFlex and a CUP specification as fingerprints that survive renaming, reordering, comments and spacing.

use std::collections::{BTreeMap, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;

/// Java is compared in runs of this many tokens.
const RUN: usize = 10;
/// How many rules deep a production's surroundings are compared.
const DEPTHS: usize = 3;
const JAVA_WORDS: [&str; 22] = [
    "boolean",
    "break",
    "case",
    "catch",
    "char",
    "else",
    "false",
    "for",
    "if",
    "instanceof",
    "int",
    "new",
    "null",
    "return",
    "String",
    "switch",
    "this",
    "throw",
    "true",
    "try",
    "void",
    "while",
];

/// One trait of a specification, and the text that has it.
pub struct Fingerprint {
    pub hash: u64,
    /// For a production, the hash of its plain shape: if that is common, so is this.
    pub refines: u64,
    /// 0 for the scanner, 1 for the parser.
    pub file: usize,
    pub span: Range<usize>,
    /// Overlapping runs of Java share one unit of weight.
    pub weight: f64,
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

/// The tokens of Java or CUP within a range, without comments.
fn tokens(text: &str, range: Range<usize>) -> impl Iterator<Item = (Range<usize>, &str)> {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r#"//.*|(?s:/\*.*?\*/)|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'|[\w$]+|::=|\{:|:\}|\S"#)
    });
    let found = TOKEN
        .find_iter(&text[range.clone()])
        .filter(|it| !it.as_str().starts_with("//") && !it.as_str().starts_with("/*"));
    found.map(move |it| (range.start + it.start()..range.start + it.end(), it.as_str()))
}

fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '$')
}

pub fn fingerprints(scanner: &str, parser: &str) -> Vec<Fingerprint> {
    let mut prints = Vec::new();
    let spellings = flex(scanner, &mut prints);
    cup(parser, &spellings, &mut prints);
    prints
}

/// Java's shape, with every name alike, and each of its longer strings.
fn java(text: &str, range: Range<usize>, file: usize, prints: &mut Vec<Fingerprint>) {
    let tokens: Vec<_> = tokens(text, range).collect();
    let blind = |token: &str| {
        if token.starts_with('"') {
            "\""
        } else if is_name(token) && !JAVA_WORDS.contains(&token) {
            "x"
        } else {
            token
        }
        .to_owned()
    };
    for run in tokens.windows(RUN) {
        let shape: Vec<String> = run.iter().map(|(_, token)| blind(token)).collect();
        prints.push(Fingerprint {
            refines: 0,
            hash: hash(shape),
            file,
            span: run[0].0.start..run[RUN - 1].0.end,
            weight: 2.0 / RUN as f64,
        });
    }
    for (span, string) in tokens.into_iter().filter(|(_, token)| token.starts_with('"') && token.len() > 6) {
        prints.push(Fingerprint {
            refines: 0,
            hash: hash(string.to_lowercase().replace(' ', "")),
            file,
            span,
            weight: 1.0,
        });
    }
}

/// Returns the literal that each name in the rules' actions goes with, which is how terminals are known.
fn flex<'t>(text: &'t str, prints: &mut Vec<Fingerprint>) -> HashMap<&'t str, Vec<String>> {
    static SECTIONS: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?m)^\s*%%"));
    static OPTION: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"(?ms)^\s*%[a-z]*\{(?<code>.*?)^\s*%[a-z]*\}|/\*.*?\*/|^\s*//[^\n]*|^[ \t]*(?<name>\w+)\s*=(?<body>[^\n]*)",
        )
    });
    static PIECE: LazyLock<Regex> = LazyLock::new(|| {
        pattern(r#"//.*|(?s:/\*.*?\*/)|"(?:\\.|[^"\\\n])*"|\[(?:\\.|[^\]\\\n])*\]|\\.|\{\s*[\w,]+\s*\}|<[\w, ]+>|\S"#)
    });
    let marks: Vec<_> = SECTIONS.find_iter(text).collect();
    let [options, rules, ..] = marks[..] else { return HashMap::new() };
    let pieces = |from: usize, to: usize| {
        let found = PIECE
            .find_iter(&text[from..to])
            .filter(|it| !it.as_str().starts_with("//") && !it.as_str().starts_with("/*"));
        found.map(move |it| (from + it.start(), it.as_str()))
    };
    let mut macros = BTreeMap::new();
    for found in OPTION.captures_iter(&text[..rules.start()]).filter(|it| it.get_match().start() >= options.end()) {
        if let Some(code) = found.name("code") {
            java(text, code.range(), 0, prints);
        } else if let Some(body) = found.name("body") {
            macros.insert(
                found["name"].to_owned(),
                (pieces(body.start(), body.end()).map(|(_, piece)| piece).collect::<Vec<_>>(), body.range()),
            );
        }
    }
    for (body, span) in macros.values() {
        prints.push(Fingerprint {
            refines: 0,
            hash: hash(expand(body, &macros, DEPTHS)),
            file: 0,
            span: span.clone(),
            weight: 1.0,
        });
    }
    let mut spellings: HashMap<&str, Vec<String>> = HashMap::new();
    let mut from = rules.end();
    while let Some((open, _)) = pieces(from, text.len()).find(|(_, piece)| *piece == "{") {
        let head: Vec<_> = pieces(from, open)
            .filter(|(_, piece)| *piece != "}" && !(piece.starts_with('<') && piece.len() > 1))
            .collect();
        from = open + 1;
        // With no expression before it, the brace opens a state's group of rules.
        let Some(&(start, _)) = head.first() else { continue };
        let mut depth = 0;
        let closes = |(_, token): &(Range<usize>, &str)| {
            depth += token.matches('{').count() as isize * isize::from(token.len() < 3)
                - token.matches('}').count() as isize * isize::from(token.len() < 3);
            depth == 0
        };
        from = tokens(text, open..text.len()).find(closes).map_or(text.len(), |(span, _)| span.end);
        let expression = expand(&head.iter().map(|(_, piece)| *piece).collect::<Vec<_>>(), &macros, DEPTHS);
        prints.push(Fingerprint { refines: 0, hash: hash(&expression), file: 0, span: start..from, weight: 1.0 });
        java(text, open..from, 0, prints);
        for (_, name) in tokens(text, open..from).filter(|(_, token)| is_name(token)) {
            spellings.entry(name).or_default().push(expression.clone());
        }
    }
    spellings
}

/// A regular expression with its macros written out, and without its quotes, groups or letter case.
fn expand(pieces: &[&str], macros: &BTreeMap<String, (Vec<&str>, Range<usize>)>, depth: usize) -> String {
    let piece = |piece: &&str| match macros
        .get(piece.trim_matches(['{', '}', ' ']))
        .filter(|_| piece.starts_with('{') && depth > 0)
    {
        Some((body, _)) => expand(body, macros, depth - 1),
        None if ["(", ")"].contains(piece) => String::new(),
        None => piece.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(piece).to_lowercase(),
    };
    pieces.iter().take(200).map(piece).collect::<String>().chars().take(2000).collect()
}

/// Each production, with its symbols known by what they derive and not by name (Weisfeiler-Leman refinement).
fn cup(text: &str, spellings: &HashMap<&str, Vec<String>>, prints: &mut Vec<Fingerprint>) {
    let mut productions: Vec<(&str, Vec<&str>, Range<usize>)> = Vec::new();
    let mut stream = tokens(text, 0..text.len());
    let (mut previous, mut inside) = ("", false);
    while let Some((span, token)) = stream.next() {
        match (token, productions.last_mut().filter(|_| inside)) {
            ("{:", _) => {
                let end = stream.find(|(_, token)| *token == ":}").map_or(text.len(), |(span, _)| span.start);
                java(text, span.end..end, 1, prints);
            }
            ("::=", _) => {
                productions.push((previous, Vec::new(), span));
                inside = true;
            }
            ("|", Some(&mut (left, ..))) => productions.push((left, Vec::new(), span)),
            (";", _) => inside = false,
            (_, Some((_, right, whole))) if is_name(token) && ![":", "%", "prec"].contains(&previous) => {
                right.push(token);
                whole.end = span.end;
            }
            _ => {}
        }
        previous = token;
    }
    let is_literal = |spelling: &&String| spelling.len() < 3 || spelling.chars().all(char::is_alphabetic);
    let terminal =
        |name: &str| hash((name == "error", spellings.get(name).and_then(|all| all.iter().filter(is_literal).min())));
    let mut colours: HashMap<&str, u64> = productions.iter().map(|(left, ..)| (*left, 0)).collect();
    let mut plain = HashMap::new();
    for depth in 0..DEPTHS {
        let shape = |right: &[&str]| {
            hash((
                depth,
                right
                    .iter()
                    .map(|name| colours.get(name).copied().unwrap_or_else(|| terminal(name)))
                    .collect::<Vec<_>>(),
            ))
        };
        let mut alternatives: HashMap<&str, Vec<u64>> = HashMap::new();
        for (left, right, span) in &productions {
            alternatives.entry(left).or_default().push(shape(right));
            prints.push(Fingerprint {
                hash: hash((colours[left], shape(right))),
                refines: *plain.entry(span.start).or_insert(hash((colours[left], shape(right)))),
                file: 1,
                span: span.clone(),
                weight: 1.0,
            });
        }
        alternatives.values_mut().for_each(|shapes| shapes.sort_unstable());
        colours = alternatives.into_iter().map(|(left, shapes)| (left, hash(shapes))).collect();
    }
}
