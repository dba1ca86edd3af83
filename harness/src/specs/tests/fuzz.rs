//! Damaged specifications, generated files and logs, and random bytes: nothing may panic or show a control character.
//!
//! `PL1_FUZZ=N` tries N inputs instead of the usual few.

use fastrand::Rng;

use super::{SAMPLE_PARSER, SAMPLE_SCANNER, build_log, cup, flex};
use crate::base::locale::{Locale, Text};
use crate::base::text;
use crate::specs::cup::listing::listing;
use crate::specs::flex::Dialect;
use crate::specs::{Place, Specs};

/// What damage inserts: the punctuation of both formats, and characters of two to four bytes.
const PIECES: [&str; 48] = [
    "{:",
    ":}",
    "::=",
    "|",
    ";",
    ":",
    "%prec",
    "terminal ",
    "non terminal ",
    "start with ",
    "error",
    "\n%%\n",
    "\n%{\n",
    "\n%}\n",
    "{",
    "}",
    "[",
    "]",
    "[^",
    "(",
    ")",
    "\"",
    "'",
    "\\",
    "\\u{",
    "\\p{",
    "\\x",
    "/*",
    "*/",
    "//",
    "<",
    ">",
    "<<EOF>>",
    "~",
    "!",
    "*",
    "{9999}",
    "--",
    "=",
    "\n",
    "\t",
    "0",
    "99999999999999999999",
    "ñ",
    "€",
    "😀",
    "\u{2028}",
    "\u{1B}",
];

fn damaged(random: &mut Rng, original: &str) -> String {
    if random.usize(..10) == 0 {
        return text::decode_output(&std::iter::repeat_with(|| random.u8(..)).take(300).collect::<Vec<_>>());
    }
    let mut text = original.to_owned();
    for _ in 0..random.usize(..6) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let span = start..text.floor_char_boundary(start + random.usize(..30));
        match random.usize(..10) {
            0 => text.truncate(start),
            1..=2 => text.replace_range(span, ""),
            3 => text.insert_str(start, &text[span].repeat(2)),
            _ => text.insert_str(start, PIECES[random.usize(..PIECES.len())]),
        }
    }
    text
}

fn show(place: &Place) {
    let rendered = place.render(Locale::En);
    assert!(!anstream::adapter::strip_str(&rendered).to_string().contains(text::is_unsafe));
    let mut pieces = place.pieces().iter().flat_map(|line| [&line.before, &line.marked, &line.after]);
    assert!(pieces.all(|piece| !piece.contains(text::is_unsafe)));
}

fn use_scanner(specs: &Specs, random: &mut Rng) {
    let (scanner, grammar) = (specs.scanner(), specs.grammar());
    scanner.split(&damaged(random, "fin x1 12..(* a *)/* * */ \"ñ\""));
    scanner.lexeme(random.usize(..grammar.terminals.len()), &grammar);
    scanner.problems.iter().take(3).for_each(|it| show(&scanner.place(it.span.clone(), it.what.clone())));
    for (index, rule) in scanner.rules.iter().enumerate().filter(|_| random.usize(..4) == 0) {
        show(&scanner.place_of(index, Text::default()));
        let texts = [rule.pattern.samples(), rule.pattern.literals().unwrap_or_default()].concat();
        assert!(texts.iter().all(|text| text.len() > 200 || rule.pattern.matches(text)), "{texts:?}");
    }
}

fn use_grammar(specs: &Specs, random: &mut Rng) {
    let grammar = specs.grammar();
    assert!(!listing(&grammar).contains(text::is_unsafe));
    let production = random.usize(..grammar.productions.len());
    show(&grammar.place_of(production, Text::default()));
    show(&grammar.place_at(production, random.usize(..4), Text::default()));
}

fn use_logs(specs: &Specs, random: &mut Rng) {
    for log in [&damaged(random, build_log::LOG), "More conflicts encountered than expected"] {
        specs.build_faults(log).iter().flat_map(|fault| &fault.places).for_each(show);
    }
    for file in ["syntax/parser.java", "lexical/Scanner.java", "Own.java"] {
        specs.place_of_java(file, random.usize(..10), "a", Text::default()).iter().for_each(show);
    }
}

#[test]
fn no_input_makes_a_reader_panic() {
    let inputs = std::env::var("PL1_FUZZ").map_or(300, |count| count.parse().unwrap());
    let originals = [[SAMPLE_SCANNER, SAMPLE_PARSER], [flex::SCANNER, cup::MARKERS], build_log::spec_files()];
    for seed in 0..inputs {
        let tried = std::panic::catch_unwind(|| {
            let random = &mut Rng::with_seed(seed);
            // The sample is by far the largest, so it is drawn least.
            let [scanner, parser] = originals[[0, 1, 1, 1, 2, 2][random.usize(..6)]].map(|it| damaged(random, it));
            let java = build_log::java_files().map(|(path, text)| (path.to_owned(), damaged(random, text)));
            let mut specs = Specs::new(scanner, parser, java.into());
            specs.jflex = if random.bool() { Dialect::Jflex14 } else { Dialect::Jflex15 };
            use_scanner(&specs, random);
            use_grammar(&specs, random);
            use_logs(&specs, random);
        });
        assert!(tried.is_ok(), "seed {seed}");
    }
}
