//! The reference against the correct JFlex/CUP sample, which shares no code with it.
//!
//! The sample is built and run here without the harness, so that nothing but the two parsers is compared.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use pl1::{Language, Source, Verdict};
use regex::Regex;
use support::{Desk, PARSER, Ran, SCANNER, Tree, json_lines};

const MUTANTS: usize = 12_000;
const CUP: &str = "/usr/share/java/cup.jar";
/// Form feed is left out: JFlex counts it as a line end.
const STRAYS: [&str; 24] = [
    "007", "00", "12abc", "1y", "a_b", "_", "año", "función", "\"", "\"a", "#", "-", ">", "“", "'", "$", "\t", "\r",
    "\n", "<=", ":=", "...", "SI", "Fin",
];

fn mutants(programs: &[String]) -> BTreeSet<String> {
    let token = Regex::new(r#"\w+|"[^"]*"|\.\.|==|\s+|."#).unwrap();
    let split = |program: &str| token.find_iter(program).map(|it| it.as_str().to_owned()).collect::<Vec<_>>();
    // The many names and words of long programs would crowd out the keywords, signs and strays.
    let vocabulary: BTreeSet<String> = programs
        .iter()
        .filter(|program| program.lines().count() < 15)
        .flat_map(|program| split(program))
        .filter(|it| it.len() < 14 && !it.chars().any(|c| c.is_ascii_digit()))
        .collect();
    let vocabulary: Vec<&str> = vocabulary.iter().map(String::as_str).chain(STRAYS).chain(["0", "42"]).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut mutants = BTreeSet::new();
    while mutants.len() < MUTANTS {
        let mut tokens = split(random.choice(programs).unwrap());
        for _ in 0..random.usize(1..3) {
            let (at, other) = (random.usize(..tokens.len()), random.usize(..tokens.len()));
            let word = *random.choice(&vocabulary).unwrap();
            match random.u8(..12) {
                0..3 => tokens[at].clear(),
                3..5 => tokens[at] = word.into(),
                5..7 => tokens.insert(at, format!(" {word} ")),
                7 => tokens.insert(at, word.into()),
                8 => tokens.swap(at, other),
                9 => tokens.insert(at, tokens[other].clone()),
                10 => tokens.truncate(at + 1),
                _ => tokens[at] = tokens[at].to_uppercase(),
            }
        }
        mutants.insert(tokens.concat().replace("\r\n", ["\r\n", "\n", "\r"][random.usize(..3)]));
    }
    mutants
}

#[test]
fn the_reference_and_the_sample_stop_at_the_same_place() {
    let desk = Desk::new();
    desk.pl1(&["corpus", "export", "cases"]).expect(0);
    let valid = json_lines(&desk.read("cases/cases.jsonl"))
        .into_iter()
        .filter(|case| case["verdict"] == "valid" && case["scored"] == true);
    let mutants =
        mutants(&valid.map(|case| desk.read(&format!("cases/{}", case["file"].as_str().unwrap()))).collect::<Vec<_>>());

    let sample =
        Tree::sample("correct").edit("src/compiler/Log.java", "System.exit(-1)", "throw new IllegalStateException()");
    sample
        .with("src/Batch.java", include_str!("Batch.java"))
        .with("src/compiler/syntax/empty", "")
        .write(desk.0.path());
    desk.put("mutants", mutants.iter().cloned().collect::<Vec<_>>().join("\0"));
    let run = |program: &str, args: &[&str]| {
        Ran::of(Command::new(program).args(args).current_dir(desk.0.path())).expect(0).out
    };
    run("jflex", &["-d", "src/compiler/lexical", SCANNER]);
    run("java", &["-cp", CUP, "java_cup.Main", "-interface", "-destdir", "src/compiler/syntax", PARSER]);
    run("javac", &["-cp", CUP, "-sourcepath", "src", "-d", "classes", "src/Batch.java"]);
    let printed = run(
        "java",
        &["-Dfile.encoding=UTF-8", "-Dstdout.encoding=UTF-8", "-cp", &format!("classes:{CUP}"), "Batch", "mutants"],
    );
    assert_eq!(printed.matches('\0').count(), MUTANTS);

    let first_error =
        Regex::new(r"(?m)^\[(LEXICAL|SYNTAX) (?:ERROR|FATAL)\] - (?:null|.*, line = (\d+), column = (\d+)\])").unwrap();
    let language = Language::builtin().unwrap();
    let mut verdicts: BTreeMap<Verdict, usize> = BTreeMap::new();
    for (mutant, output) in mutants.iter().zip(printed.split('\0')) {
        let sample = first_error.captures(output).map(|error| {
            let place = error.get(2).map(|line| (line.as_str().parse().unwrap(), error[3].parse().unwrap()));
            (if &error[1] == "LEXICAL" { Verdict::Lexical } else { Verdict::Syntax }, place)
        });
        assert_eq!(sample.is_none(), output.contains("Parsing process ended."), "{mutant:?}\n{output}");
        let source = Source::new(mutant);
        let reference = language.check(&source).map(|fault| {
            let at = source.position(fault.token.span.start);
            // The sample names no place for the end of the file.
            (fault.verdict, (!fault.token.span.is_empty()).then_some((at.line, at.column)))
        });
        assert_eq!(reference, sample, "{mutant:?}");
        *verdicts.entry(sample.map_or(Verdict::Valid, |(verdict, _)| verdict)).or_default() += 1;
    }
    assert!(verdicts.len() == 3 && verdicts.values().all(|count| *count > 400), "too few of one verdict: {verdicts:?}");
}
