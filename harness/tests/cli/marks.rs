//! The mark that a lecturer would give: whole programs, the right reason, and programs that must be accepted.

use std::ops::RangeInclusive;

use serde_json::Value;

use crate::support::{Desk, PARSER, PERFECT, SCANNER, Tree, assert_has, json_lines, list, repo, strings};

/// The correct sample but for one thing, and the marks that a lecturer could give it.
fn compilers() -> Vec<(&'static str, Tree, RangeInclusive<f64>)> {
    let grammar = |edits: &[(&str, &str)]| {
        edits.iter().fold(Tree::sample("correct"), |tree, (old, new)| tree.edit(PARSER, old, new))
    };
    let scanner = |old: &str, new: &str| Tree::sample("correct").edit(SCANNER, old, new);
    let statements = "assignment | call_statement | conditional | loop | output | result;";
    let sections = "constant_section type_section variable_section subprogram_section COMIENZO";
    let no_element = ("target ::= IDENTIFIER | element;", "target ::= IDENTIFIER;");
    let no_subprograms = ("SUBPROGRAMAS subprograms | ;", ";");
    let calculator = [
        (sections, "variable_section COMIENZO"),
        (statements, "assignment | output;"),
        no_element,
        ("IDENTIFIER | element | call;", "IDENTIFIER;"),
    ];
    let declarations = [
        no_subprograms,
        (statements, "assignment;"),
        ("target ASSIGN expression SEMICOLON", "IDENTIFIER ASSIGN literal SEMICOLON"),
    ];
    let trailing_comma = ("OPEN argument_list CLOSE |", "OPEN argument_list CLOSE | OPEN argument_list COMMA CLOSE |");
    vec![
        ("trailing-comma", grammar(&[trailing_comma]), 9.5..=9.99),
        ("crlf-only", Tree::sample("crlf-only"), 9.0..=9.9),
        ("goes-on", Tree::sample("goes-on"), 8.5..=9.8),
        ("no-element-target", grammar(&[no_element]), 7.0..=9.2),
        ("no-tab", scanner(r"[ \t\r\n\f]", r"[ \r\n\f]"), 0.0..=8.0),
        ("no-subprograms", grammar(&[no_subprograms]), 4.0..=7.0),
        ("no-control", grammar(&[("conditional | loop | ", "")]), 4.0..=7.0),
        ("no-comment", scanner("{COMMENT}       { }", ""), 0.0..=6.5),
        ("calculator", grammar(&calculator), 0.0..=3.99),
        ("declarations", grammar(&declarations), 0.0..=2.99),
        // It finds every error, and so loses only the part that is for the line.
        ("line-counter-stuck", scanner("yyline + 1", "1"), 8.5..=9.3),
        ("nothing", grammar(&[("PROGRAMA IDENTIFIER COLON", "PROGRAMA IDENTIFIER SEMICOLON")]), 0.0..=0.0),
    ]
}

#[test]
fn each_compiler_gets_the_mark_that_a_lecturer_would_give() {
    let desk = Desk::new();
    for (name, tree, _) in compilers() {
        desk.hand_in(name, &tree);
    }
    let rows = desk.grade(&[]).rows();
    let row = |name: &str| rows.iter().find(|row| row["name"] == name).unwrap();
    let wrong = compilers().into_iter().filter_map(|(name, _, range)| {
        let mark = row(name)["mark"].as_f64().unwrap();
        (!range.contains(&mark)).then(|| format!("{name} got {mark}, not {range:?}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);

    assert_has(&row("no-tab")["attention"], "but for one fault it could get up to 10.00");
    assert_eq!(strings(&row("trailing-comma")["attention"]), [""; 0]);
    assert_has(&row("nothing")["attention"], "it accepts no valid program");
    assert_has(&row("nothing")["attention"], "it stops at `:`: syntax error at line 1");
    assert!(!row("nothing")["causes"].to_string().contains("line number"));
    for row in &rows {
        for page in ["feedback", "staff"] {
            let bytes = desk.read(&format!("out/students/{}/{page}.html", row["name"].as_str().unwrap())).len();
            assert!(bytes < 200_000, "{}: {bytes} bytes", row["name"]);
        }
    }
}

fn export(desk: &Desk, flags: &[&str]) -> Vec<Value> {
    desk.pl1(&[&["corpus", "export", "cases"], flags].concat()).expect(0);
    json_lines(&desk.read("cases/cases.jsonl"))
}

#[test]
fn the_seed_moves_the_errors_of_whole_programs() {
    let desk = Desk::new();
    let [first, other] = ["0", "7"].map(|seed| {
        let mut cases = export(&desk, &["--case", "whole-programs", "--seed", seed]);
        cases.retain(|case| case["verdict"] != "valid");
        cases
    });
    let ids = |cases: &[Value]| cases.iter().map(|case| case["id"].clone()).collect::<Vec<_>>();
    assert_eq!(ids(&first), ids(&other));
    assert!(first.len() >= 3 * 40);
    assert_eq!(first.iter().filter(|case| case["verdict"] == "lexical").count() * 3, first.len());
    let stayed = first.iter().zip(&other).filter(|(a, b)| a["line"] == b["line"]).count();
    assert!(stayed * 5 < first.len(), "{stayed} errors are on the same line");
}

#[test]
fn every_scored_invalid_case_has_a_nearest_valid_program() {
    let language = pl1::Language::builtin().unwrap();
    let cases = export(&Desk::new(), &[]);
    for case in cases.iter().filter(|case| case["scored"] == true && case["verdict"] != "valid") {
        let nearest = case["nearest_valid"].as_str().unwrap_or_else(|| panic!("{case}"));
        assert_eq!(language.check(&pl1::Source::new(nearest)), None, "{case}");
    }
}

#[test]
fn hiding_or_excluding_a_whole_program_covers_those_made_from_it() {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::script("echo Syntax error at line 1"));
    let grade = |file: &str| {
        let flags = ["--run", "sh run.sh {file}", "--case", "whole-programs/{swap,primes}", "--course", "c.toml"];
        list(&desk.put("c.toml", file).grade(&flags).row("s")["cases"]).len()
    };
    assert_eq!(grade("[cases]\nexclude = ['whole-programs/swap']"), 4);
    assert_eq!(grade("[cases]\nhidden = ['whole-programs/swap']"), 8);
    let page = |name: &str| desk.read(&format!("out/students/s/{name}.html")).contains("swap");
    assert_eq!([page("staff"), page("feedback")], [true, false]);
}

#[test]
fn another_packs_whole_programs_carry_half_its_mark_too() {
    let desk = Desk::new();
    let program = "program {\n  print(1 + 2);\n  print(4)\n}\n---\nexpect = \"output\"\noutput = \"3\\n4\"\n";
    let submissions = repo("languages/carlos/submissions");
    let correct = Tree::read(&submissions.join("correct"));
    let run = "python3 -S carlos.py \"$1\"";
    desk.put("mine/whole-programs/sum.case", program).hand_in("right", &correct.clone().with("run.sh", run)).hand_in(
        "no-sum",
        &correct.with("run.sh", format!("grep -q ' 2' \"$1\" && echo Syntax error at line 2 || {run}")),
    );
    let pack = repo("languages/carlos");
    let cases = ["--corpus", "mine", "--case", "whole-programs/sum", "--case", "program/{one-line,no-keyword}"];
    let ran = desk.grade(&[&["--language", pack.to_str().unwrap(), "--run", "sh run.sh {file}"], &cases[..]].concat());
    assert_eq!([&ran.row("right")["mark"], &ran.row("no-sum")["mark"]], [10.0, 5.0]);
    assert_eq!(ran.row("right")["whole_programs"]["invalid_passed"], 3);
}

const REQUIRED: &str = "[cases]\nmust_accept = ['tests']\n";

#[test]
fn a_compiler_that_refuses_a_required_program_does_not_pass() {
    let desk = Desk::new();
    // Saved otherwise than it is delivered, and beside a file that is no program.
    let utf16: Vec<u8> =
        "\u{FEFF}programa uno:\n\tcomienzo\nfin.\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    desk.put("tests/one.pl1", utf16).put("tests/notes.txt", "not a program");
    desk.hand_in("right", &Tree::script(&format!("grep -q uno \"$1\" && ! grep -q '\r' \"$1\" && exit\n{PERFECT}")))
        .hand_in("no-tab", &Tree::script(&format!("grep -q '\t' \"$1\" && exit\n{PERFECT}")));
    let ran = desk.put("c.toml", REQUIRED).grade_scripts(&["--case", "must-accept", "--course", "c.toml"]);
    assert_eq!([&ran.row("right")["mark"], &ran.row("no-tab")["mark"]], [10.0, 4.9]);
    assert_eq!(strings(&ran.row("no-tab")["required_refused"]), ["must-accept/one"]);
    let why = "It does not accept 1 of the required programs (one), so the mark is at most 4.90";
    assert_has(&ran.row("no-tab")["attention"], why);
    assert_has(desk.read("out/students/no-tab/feedback.html"), why);

    let mark = |file: &str| {
        let ran = desk.put("c.toml", file).pl1(&["report", "out", "--course", "c.toml", "--format", "json"]);
        ran.expect(0).row("no-tab")["final_mark"].as_f64().unwrap()
    };
    assert_eq!(mark(&format!("{REQUIRED}[marks]\nscale = 100\npass = 60")), 58.8);
    assert_eq!(mark(&format!("{REQUIRED}[[overrides]]\nstudent = 'no-tab'\nmark = 7\nreason = 'Appeal'")), 7.0);
    assert_eq!(mark(""), 10.0);
}

#[test]
fn a_required_program_that_is_invalid_or_missing_is_refused_and_a_doubtful_one_named() {
    let desk = Desk::new();
    let export = || desk.put("c.toml", REQUIRED).pl1(&["corpus", "export", "x", "--course", "c.toml", "--case", "lf"]);
    assert_has(export().expect(2).err, "must_accept tests: no such file");
    desk.put("tests/notes.txt", "");
    assert_has(export().expect(2).err, "it holds no .pl1 file");
    desk.put("tests/a.pl1", "programa a:\ncomienzo $ fin.");
    assert_has(export().expect(2).err, "a.pl1: no compiler should accept it: it has a lexical error at line 2");
    desk.put("tests/a.pl1", "programa a: comienzo devolver 1; fin.");
    let ran = desk.pl1(&["corpus", "export", "x", "--course", "c.toml", "--case", "must-accept"]).expect(0);
    assert_has(ran.err, "must-accept/a touches an open point (return-outside-function)");
}
