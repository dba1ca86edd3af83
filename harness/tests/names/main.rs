//! Holds the valid PL1UnedES cases to more than the grammar: they declare their names and get their types right, and
//! the whole programs are as varied as the mark assumes.

mod checker;

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use checker::{Problem, check};
use regex::Regex;
use serde_json::Value;

struct ValidCase {
    id: String,
    program: String,
}

static DEFAULT_CASES: LazyLock<Vec<ValidCase>> = LazyLock::new(|| scored_valid_cases("0"));

fn scored_valid_cases(seed: &str) -> Vec<ValidCase> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("cases");
    let mut export = Command::new(env!("CARGO_BIN_EXE_pl1"));
    let output = export.args(["corpus", "export", "--seed", seed]).arg(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let rows: Vec<Value> = read("cases.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let valid = rows.iter().filter(|row| row["verdict"] == "valid" && row["scored"] == true);
    let case = |row: &Value| ValidCase {
        id: row["id"].as_str().unwrap().into(),
        program: read(row["file"].as_str().unwrap()),
    };
    valid.map(case).collect()
}

fn group(name: &str) -> Vec<&'static ValidCase> {
    DEFAULT_CASES.iter().filter(|case| case.id.starts_with(&format!("{name}/"))).collect()
}

/// Whether a problem is the very point of a case. Some cases show that the parser takes any expression as an operand
/// or in `escribir`, as in `a < b < c`, and no declaration can make those well typed.
fn is_intended(problem: Problem, id: &str) -> bool {
    let nest_operators = [
        "expressions/chained-",
        "expressions/gen-binary_expression-",
        "expressions/gen-unary_expression-operand-binary_expression",
        "output/gen-write_statement-argument-",
    ];
    // `a < b y b < c` groups as `(a < (b y b)) < c`, so its integers are also the operands of `y`.
    let joins_integers = id == "expressions/comparisons-without-parentheses";
    match problem {
        Problem::WrongOperator => joins_integers || nest_operators.iter().any(|prefix| id.starts_with(prefix)),
        Problem::WrongType => joins_integers,
        _ => false,
    }
}

#[test]
fn valid_cases_declare_their_names_and_get_their_types_right() {
    for cases in [&*DEFAULT_CASES, &scored_valid_cases("1"), &scored_valid_cases("7"), &scored_valid_cases("2025")] {
        assert!(cases.iter().filter(|case| case.id.contains("/gen-")).count() >= 200);
        let mut wrong = Vec::new();
        for ValidCase { id, program } in cases.iter().filter(|case| !case.id.starts_with("unchecked/")) {
            let mut problems = check(program);
            problems.retain(|problem| !is_intended(*problem, id));
            if !problems.is_empty() {
                wrong.push(format!("{id}: {problems:?}\n{program}"));
            }
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }
}

#[test]
fn the_checker_finds_what_each_unchecked_case_is_named_for() {
    let found: Vec<_> = group("unchecked")
        .into_iter()
        .map(|case| (case.id.trim_start_matches("unchecked/"), check(&case.program).first().copied()))
        .collect();
    let expected = [
        ("boolean-name-written", Some(Problem::WrongType)),
        ("constant-assigned", Some(Problem::WrongKind)),
        ("empty-function", Some(Problem::MissingReturn)),
        ("function-without-return", Some(Problem::MissingReturn)),
        ("names-of-the-wrong-type", Some(Problem::WrongType)),
        ("repeated-name", Some(Problem::DeclaredTwice)),
        ("undeclared-name", Some(Problem::Undeclared)),
        ("undeclared-procedure", Some(Problem::Undeclared)),
        ("undeclared-type", Some(Problem::Undeclared)),
        // No rule of the language forbids a name that is never used.
        ("unused-names", None),
        ("whole-vector-assigned", Some(Problem::WrongType)),
    ];
    assert_eq!(found, expected);
}

#[test]
fn the_checker_follows_calls_scopes_and_operators() {
    let declarations = "programa p: tipos t = vector [1..2] de booleano; variables x: entero; v: t; subprogramas
        funcion f(var a: entero): booleano: variables local: entero; comienzo devolver v[A]; fin;";
    for (statement, expected) in [
        ("V[1] = F(x);", None),
        ("v[1] = f();", Some(Problem::WrongArgumentCount)),
        ("v[1] = f(1);", Some(Problem::WrongKind)),
        ("v[1] = f(v[1]);", Some(Problem::WrongType)),
        ("x = f(x);", Some(Problem::WrongType)),
        ("x = x < x;", Some(Problem::WrongType)),
        ("f(x);", Some(Problem::WrongKind)),
        ("x[1] = 1;", Some(Problem::WrongKind)),
        ("x = local;", Some(Problem::Undeclared)),
        ("si x entonces: x = 1; fin si;", Some(Problem::WrongType)),
        ("si v[1] entonces: x = 1; sino: z = 1; fin si;", Some(Problem::Undeclared)),
        ("para v en 1..2: x = 1; fin para;", Some(Problem::WrongType)),
        ("v[1] = x < x < x;", Some(Problem::WrongOperator)),
    ] {
        let problems = check(&format!("{declarations} comienzo {statement} fin."));
        assert_eq!(problems.first().copied(), expected, "{statement}");
    }
}

#[test]
fn a_program_that_tests_a_pair_of_sections_gains_no_other() {
    let heading = Regex::new(r"\b(constantes|tipos|variables|subprogramas)\b").unwrap();
    for (id, expected) in [
        ("program/gen-program-constants-and-types", ["constantes", "tipos"]),
        ("program/gen-program-types-and-subprograms", ["tipos", "subprogramas"]),
    ] {
        let case = DEFAULT_CASES.iter().find(|case| case.id == id).unwrap();
        assert_eq!(heading.find_iter(&case.program).map(|it| it.as_str()).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn whole_programs_are_many_and_of_every_length() {
    let programs = group("whole-programs");
    let lengths: Vec<usize> = programs.iter().map(|case| case.program.lines().count()).collect();
    assert!(programs.len() >= 48);
    assert!(lengths.iter().all(|length| (15..=120).contains(length)), "{lengths:?}");
    for band in [15..=25, 26..=40, 41..=80, 81..=120] {
        assert!(lengths.iter().filter(|length| band.contains(*length)).count() >= 5, "{band:?} in {lengths:?}");
    }
    assert_eq!(programs.iter().map(|case| &case.program).collect::<BTreeSet<_>>().len(), programs.len());
}

/// The kinds of a program's nodes and tokens, and three marks of its style.
fn ingredients(program: &str) -> BTreeSet<String> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_pl1::LANGUAGE.into()).unwrap();
    let tree = parser.parse(program, None).unwrap();
    let mut found = BTreeSet::new();
    let mut pending = vec![tree.root_node()];
    while let Some(node) = pending.pop() {
        found.insert(node.kind());
        if !node.is_named() && program[node.byte_range()].contains(char::is_uppercase) {
            found.insert("keyword with capitals");
        }
        if node.child_by_field_name("target").is_some_and(|target| target.kind() == "index_expression") {
            found.insert("element assigned");
        }
        pending.extend(node.children(&mut node.walk()));
    }
    if program.contains("\n\t") {
        found.insert("indented with tabs");
    }
    found.into_iter().map(String::from).collect()
}

/// What a compiler loses for lacking a construct depends on how many whole programs use it.
#[test]
fn whole_programs_have_the_mix_that_the_mark_assumes() {
    let programs: Vec<_> = group("whole-programs").iter().map(|case| ingredients(&case.program)).collect();
    let percent_with = |any_of: &[&str]| {
        let matching = programs.iter().filter(|found| any_of.iter().any(|wanted| found.contains(*wanted)));
        matching.count() * 100 / programs.len()
    };
    for (any_of, about) in [
        (&["comment"][..], 85),
        (&["indented with tabs"], 60),
        (&["subprogramas"], 60),
        (&["si", "para"], 65),
        (&["element assigned"], 30),
        (&["keyword with capitals"], 25),
        // The rest have only variables, `escribir` and assignments.
        (&["constantes", "tipos", "subprogramas", "si", "para"], 90),
    ] {
        let percent = percent_with(any_of);
        assert!(percent.abs_diff(about) <= 4, "{percent}% have {any_of:?}, and about {about}% should");
    }
    assert_eq!(percent_with(&["escribir"]), 100);
}
