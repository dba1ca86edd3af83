//! Seeded mutants of each pack's cases. Set `PL1_MUTANTS` to try more of them, and `PL1_SEED` to try others.

use fastrand::Rng;
use pl1_runtime::{Diagnostic, ErrorKind, Limits, Pack, Project, trace};
use regex::Regex;

use crate::support::{run, summary};

const ODD_PIECES: [&str; 12] =
    ["$", "\"", "'", "/*", "{", "ñ", "\0", "\\", "\n", "0", "99999999999999999999", "2147483647"];

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// The programs of a pack's cases, each cut into words, signs and spaces.
fn programs(pack: &Pack) -> Vec<Vec<&'static str>> {
    let piece = Regex::new(r#""[^"\n]*"|'[^'\n]*'|[\w.]+|\s+|[-+=<>!:&|]+|."#).unwrap();
    let cases = pack.files().into_iter().filter(|(path, _)| path.ends_with(".case"));
    let texts = cases.filter_map(|(_, bytes)| Some(str::from_utf8(bytes).ok()?.split_once("\n---\n")?.0));
    texts
        .map(|text| piece.find_iter(text).map(|it| it.as_str()).collect::<Vec<_>>())
        .filter(|it| !it.is_empty())
        .collect()
}

fn mutant(programs: &[Vec<&'static str>], random: &mut Rng) -> String {
    let mut pieces = random.choice(programs).unwrap().clone();
    for _ in 0..random.usize(1..4) {
        let (at, donor) = (random.usize(..pieces.len()), random.choice(programs).unwrap());
        // A piece that starts like the old one often leaves the program valid, and so tests the later stages.
        let class = |piece: &str| {
            piece.chars().next().map(|it| (it.is_alphanumeric(), it.is_whitespace(), "(){}[];,".contains(it)))
        };
        let alike: Vec<_> = donor.iter().copied().filter(|it| class(it) == class(pieces[at])).collect();
        match random.u8(..8) {
            0 => pieces[at] = "",
            1 => pieces.insert(at, random.choice(donor).unwrap()),
            2 => pieces.insert(at, random.choice(ODD_PIECES).unwrap()),
            3 => _ = pieces.splice(at..at, donor.iter().copied().skip(random.usize(..donor.len())).take(12)),
            _ => pieces[at] = random.choice(alike).unwrap_or(""),
        }
    }
    pieces.concat()
}

/// Where tree-sitter itself first stops in a text, with no help from the interpreter's own lexer.
fn first_stop(pack: &Pack, source: &str) -> Option<(usize, usize)> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&pack.grammar.into()).unwrap();
    let error_tokens = ["unterminated_string", "unterminated_comment", "stray_token", "stray_operator"];
    let before = &source[..trace::trace(parser, source, error_tokens.map(String::from).into()).err()?.token.span.start];
    Some((before.matches('\n').count() + 1, before.rsplit('\n').next()?.chars().count() + 1))
}

fn try_mutants(pack: &Pack) {
    let (programs, mut random) = (programs(pack), Rng::with_seed(setting("PL1_SEED", 1)));
    let limits = Limits { steps: 50_000, ..Limits::default() };
    let (total, mut parsed) = (setting("PL1_MUTANTS", 300), 0);
    for _ in 0..total {
        let source = mutant(&programs, &mut random);
        let attempt = || run(pack, &source, &Project::default(), limits);
        let (output, outcome) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt)).expect(&source);
        let found: Vec<&Diagnostic> = outcome.errors.iter().filter(|it| it.kind != ErrorKind::Semantic).collect();
        if !source.contains('\0') {
            assert_eq!(found.first().map(|it| (it.line, it.column)), first_stop(pack, &source), "{source}");
        }
        assert!(outcome.errors.iter().all(|it| it.line <= source.matches('\n').count() + 1), "{source}");
        assert_ne!(outcome.limit, Some(pl1_runtime::Limit::Errors), "recovery did not end:\n{source}");

        let windows = format!("\u{FEFF}{}", source.replace('\n', "\r\n"));
        let (windows_output, windows_outcome) = run(pack, &windows, &Project::default(), limits);
        assert_eq!(summary(pack, &windows_output, &windows_outcome), summary(pack, &output, &outcome), "{source}");
        parsed += u64::from(found.is_empty());
    }
    assert!(parsed > total / 20 && parsed < total, "{parsed} of {total} mutants parsed");
}

#[test]
fn carlos() {
    try_mutants(&pl1_carlos::PACK);
}

#[test]
fn compscript() {
    try_mutants(&pl1_compscript::PACK);
}

#[test]
fn olc() {
    try_mutants(&pl1_olc::PACK);
}
