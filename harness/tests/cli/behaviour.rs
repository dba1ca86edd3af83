//! Courses that set an interpreter are graded on what programs do.
//!
//! Most submissions here wrap `pl1 run`, which the sandbox hides from students, so they are run outside it.

use serde_json::Value;

use crate::support::{Desk, Ran, Tree, assert_has, failed, json_lines, list, repo, strings};

/// A submission whose script has `pl1` at hand.
fn wrapper(script: &str) -> Tree {
    Tree::script(&format!("pl1() {{ '{}' \"$@\"; }}\n{script}\n", env!("CARGO_BIN_EXE_pl1")))
}

fn grade(desk: &Desk, language: &str, cases: &[&str]) -> Ran {
    let flags = ["--language", language, "--run", "sh run.sh {file}", "--no-sandbox"];
    desk.grade(&flags.into_iter().chain(cases.iter().flat_map(|glob| ["--case", glob])).collect::<Vec<_>>())
}

fn titles(row: &Value) -> Vec<&str> {
    list(&row["causes"]).iter().map(|cause| cause["title"].as_str().unwrap()).collect()
}

#[test]
fn the_reference_interpreters_get_ten_on_all_their_cases() {
    for (language, flags) in [("carlos", ""), ("compscript", "--locale es"), ("olc", "--format json")] {
        let desk = Desk::new();
        let row =
            grade(desk.hand_in("right", &wrapper(&format!("pl1 run \"$1\" {flags}"))), language, &[]).row("right");
        assert_eq!(
            (failed(&row), &row["mark"], list(&row["attention"])),
            (vec![], &10.0.into(), &[][..]),
            "{language}"
        );
    }
}

#[test]
fn each_pack_has_enough_scored_runs_and_a_case_for_every_cell() {
    // CompScript also has a case for the types of each table's numbers.
    for (language, cells) in [("carlos", 0), ("compscript", 7 * 25 + 5 + 7), ("olc", 6 * 25)] {
        let desk = Desk::new();
        desk.pl1(&["corpus", "export", "cases", "--language", language]).expect(0);
        let cases = json_lines(&desk.read("cases/cases.jsonl"));
        let in_group = |group: &'static str| move |case: &&Value| case["group"] == group;
        let prints =
            |case: &&Value| case["scored"] == true && list(&case["run"]["ends"]["behaviour"]["errors"]).is_empty();
        let (whole, small): (Vec<_>, Vec<_>) = cases.iter().filter(prints).partition(in_group("whole-programs"));
        let written = small.into_iter().filter(|case| !in_group("type-tables")(case)).count();
        assert!(whole.len() >= 15 && written >= 100, "{language}: {} and {written}", whole.len());
        assert_eq!(cases.iter().filter(in_group("type-tables")).count(), cells, "{language}");
        // A group weighs the same however few of its cases count.
        assert!(cases.iter().filter(in_group("open-points")).all(|case| case["scored"] == false), "{language}");
    }
}

/// As a student's might: a banner, numbers and truths as C# writes them, a table of errors, all on standard output.
const IN_OTHER_WORDS: &str = r#"
echo 'Iniciando el analisis...'
pl1 run "$1" --locale es 2>errors | sed -E 's/([0-9])\.0\b/\1/g; s/([0-9])\.([0-9]{3})[0-9]*/\1,\2/g; s/true/True/; s/false/False/'
if [ -s errors ]; then
  echo '| Tipo | Descripción | Línea | Columna |'
  echo '|------|-------------|-------|---------|'
  sed -E 's/.*:([0-9]+):([0-9]+): error ([^:]+):.*/| \3 | algo va mal | \1 | \2 |/' errors
else
  echo 'Ejecución terminada con éxito'
fi
"#;

/// A console with headings, a prompt before each line, and errors in its own order.
const WITH_A_CONSOLE: &str = r#"
printf '%s\n' 'Mi Interprete v2.1' '~~~~~~~~~~~~' 'Salida:'
pl1 run "$1" 2>errors | sed 's/^/> /'
sort -r errors | sed -E 's/.*:([0-9]+):([0-9]+): ([a-z]+) error:.*/> [\3 error] line \1, col \2/'
printf '\n=== FIN ===\n'
"#;

/// Runs the program after a `sed` script has changed it.
fn misreading(script: &str) -> Tree {
    wrapper(&format!("sed -E '{script}' \"$1\" > p.cst; pl1 run p.cst"))
}

#[test]
fn a_compscript_class_is_marked_on_what_its_programs_do() {
    let desk = Desk::new();
    desk.hand_in("other-words", &wrapper(IN_OTHER_WORDS))
        .hand_in("console", &wrapper(WITH_A_CONSOLE))
        .hand_in("extra-value", &wrapper("pl1 run \"$1\"; echo undefined"))
        .hand_in("listo", &Tree::script("echo listo"))
        .hand_in("parser", &wrapper("pl1 check --language compscript \"$1\" >said && echo listo || cat said"))
        .hand_in("no-round", &misreading(r"s/round\(/(int) (/"))
        .hand_in("always-breaks", &misreading(r#"s/(println\("uno"\);)$/\1 break;/"#))
        .hand_in("no-recovery", &wrapper("pl1 run \"$1\" 2>errors; head -n 1 errors >&2"));
    let whole = "whole-programs/{marks,savings,fibonacci,stock-*,areas-*}";
    let ran =
        grade(&desk, "compscript", &[whole, "built-ins/{round,upper,print}*", "control/{switch,if-}*", "recovery"]);
    let mark = |name: &str| ran.row(name)["mark"].as_f64().unwrap();
    for name in ["other-words", "console"] {
        assert_eq!((failed(&ran.row(name)), mark(name)), (vec![], 10.0), "{name}");
    }
    assert_eq!(["listo", "parser", "extra-value"].map(mark), [0.0; 3]);
    assert_eq!(titles(&ran.row("parser"))[0], "runs every program wrongly");

    let row = ran.row("no-round");
    assert_eq!(failed(&row), ["built-ins/round-a-half", "built-ins/round-up"]);
    assert_eq!(titles(&row), ["sometimes runs `round` wrongly (Round)"]);
    let row = ran.row("always-breaks");
    assert_eq!(failed(&row), ["control/switch-without-break"]);
    assert_eq!(titles(&row), ["sometimes runs a `case` of a `switch` wrongly (Switch Case)"]);
    let row = ran.row("no-recovery");
    assert!(failed(&row).iter().all(|id| id.starts_with("recovery/") || id.contains("-errors")), "{row}");
    assert!(titles(&row).len() == 3 && titles(&row).iter().all(|it| it.starts_with("does not recover from")), "{row}");
}

#[test]
fn carlos_errors_need_neither_line_nor_kind_but_a_crash_is_no_error() {
    let desk = Desk::new();
    let failing = |how: &str| wrapper(&format!("pl1 run \"$1\" 2>/dev/null || {{ {how}; }}"));
    desk.hand_in("plain", &failing("echo ERROR"))
        .hand_in("own-words", &failing("echo 'Eso no se puede hacer' >&2; exit 1"))
        .hand_in("meaning", &failing("echo 'Indice fuera de rango'"))
        .hand_in("silent", &failing("exit 1"))
        .hand_in("crashes", &failing("kill -SEGV $$"));
    let ran = grade(&desk, "carlos", &["failing", "tokens", "whole-programs/quadratic"]);
    let marks = ["plain", "own-words", "meaning", "silent", "crashes"].map(|name| ran.row(name)["mark"].clone());
    assert_eq!(marks, [10.0, 10.0, 10.0, 0.0, 0.0]);
    assert_eq!(ran.row("plain")["whole_programs"]["invalid_passed"], 3);
}

#[test]
fn refusing_a_construct_does_not_find_its_semantic_error() {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::script("echo 'Error sintáctico en la línea 3'"));
    let case = &grade(&desk, "compscript", &["vectors/index-past-the-end"]).row("s")["cases"][0];
    assert_eq!((&case["credit"], &case["wrong_reason"]), (&0.0.into(), &"refuses_valid_syntax".into()));
}

/// Prints all that a submission can tell of a case, besides its program.
const SPY: &str = r#"
ls "$(dirname "$1")"; [ /dev/stdout -ef /dev/stderr ] && echo joined || echo apart; cat "$(dirname "$1")"/util.olc 2>&1
"#;

#[test]
fn every_case_is_delivered_alike_and_its_files_only_with_it() {
    let desk = Desk::new();
    let cases = ["imports/main-is-not-run", "imports/no-such-file", "loops/while", "tokens/dollar"];
    let cases = cases.into_iter().flat_map(|id| ["--case", id]);
    let flags = ["--language", "olc", "--run", "sh run.sh {file}", "--jobs", "1"].into_iter().chain(cases);
    desk.hand_in("spy", &Tree::script(SPY)).grade(&flags.collect::<Vec<_>>());
    let stored = Tree::read(&desk.path("out/transcripts")).0.into_values();
    let stored = String::from_utf8(stored.flatten().collect()).unwrap();
    let counts =
        [r"input.olc\napart", r"input.olc\nutil.olc\napart\nPROGRAM util;"].map(|it| stored.matches(it).count());
    assert_eq!(counts, [3, 1], "{stored}");
}

#[test]
fn a_plain_program_is_labelled_by_the_reference_and_may_import_its_neighbours() {
    let desk = Desk::new();
    desk.put("mine/main.olc", "PROGRAM p; USES util;\nBEGIN OUT(doble(21));\nOUT(nada);\nOUT(0.5); END")
        .put("mine/util.olc", "PROGRAM util; BEGIN END PROCEDURE INT : doble(INT : n); BEGIN RETURN n * 2; END")
        .put("mine/open.olc", "PROGRAM p; BEGIN OUT('a' + 'b'); END");
    desk.pl1(&["corpus", "export", "cases", "--language", "olc", "--corpus", "mine"]).expect(0);
    let cases = json_lines(&desk.read("cases/cases.jsonl"));
    let case = |name: &str| cases.iter().find(|case| case["id"] == format!("whole-programs/{name}")).unwrap();
    let (run, behaviour) = (&case("main")["run"], &case("main")["run"]["ends"]["behaviour"]);
    assert_eq!(behaviour["output"]["text"], "42\n0.5\n");
    assert_eq!(behaviour["errors"], serde_json::json!([{"kind": "semantic", "lines": [3]}]));
    assert_has(&run["files"]["util.olc"], "doble");
    assert_eq!(["main", "util", "open"].map(|name| case(name)["scored"].clone()), [true, false, false]);
    assert_eq!(strings(&case("open")["open_points"]), ["table-against-text"]);
}

#[test]
fn a_written_case_is_held_to_the_reference_interpreter() {
    let desk = Desk::new();
    let table = [
        (
            "println(1 + 1);",
            "expect = 'output'\noutput = '3'",
            r#"the case says it prints "3", the reference prints "2\n""#,
        ),
        (
            "println(z);",
            "expect = 'output'\noutput = '3'",
            "the case says no error, the reference says semantic error at line 1",
        ),
        ("println(1);", "expect = 'semantic'\nline = 1", "the reference says no error"),
        (
            "println(y);\nprintln(z);",
            "expect = 'errors'\nerrors = [{ kind = 'semantic', line = 1 }]",
            "and semantic error at line 2",
        ),
        ("f() { f(); } run f();", "expect = 'valid'", "the reference interpreter cannot finish it"),
        ("println(1);", "expect = 'errors'", "and a list of `errors` go together"),
        ("println(1);", "expect = 'valid'\nfiles = { '../a.cst' = '' }", "a name is letters"),
        ("println(1);", "expect = 'valid'\nfiles = { 'input.cst' = '' }", "the name that the program gets"),
    ];
    for (number, (program, trailer, _)) in table.iter().enumerate() {
        desk.put(&format!("mine/{number}.case"), format!("{program}\n---\n{trailer}\n"));
    }
    let said = desk.pl1(&["corpus", "export", "cases", "--language", "compscript", "--corpus", "mine"]).expect(2).err;
    for (number, (_, _, complaint)) in table.iter().enumerate() {
        assert_has(said.lines().find(|line| line.contains(&format!("case {number}.case"))).unwrap_or(&said), complaint);
    }
}

#[test]
fn single_minus_is_settled_and_a_case_that_names_it_is_scored() {
    for (language, program, line) in
        [("compscript", "f() { int a = 1; a-; }", 1), ("olc", "PROGRAM p;\nVAR INT : a;\nBEGIN a-; END", 3)]
    {
        let desk = Desk::new();
        desk.put("mine/old.case", format!("{program}\n---\nexpect = 'syntax'\nline = {line}\nopen = 'single-minus'\n"));
        desk.pl1(&["corpus", "export", "cases", "--language", language, "--corpus", "mine"]).expect(0);
        let cases = json_lines(&desk.read("cases/cases.jsonl"));
        assert!(cases.iter().all(|case| !strings(&case["open_points"]).contains(&"single-minus")), "{language}");
        assert_eq!(cases.iter().find(|case| case["id"] == "extra/old").unwrap()["scored"], true, "{language}");
    }
}

#[test]
fn staffs_cases_still_load_where_the_reference_has_changed_sides_on_an_open_point() {
    let table = [
        ("carlos", "program def x; { print('a') }", "expect = 'lexical'\nline = 1\nopen = 'string-form'", "valid"),
        ("compscript", "println(2 ^ 2 ^ 2);", "expect = 'valid'\noutput = '16'\nopen = 'chained-power'", "syntax"),
        ("compscript", "int v[4] = new int[4];", "expect = 'syntax'\nline = 1", "valid"),
    ];
    for (language, program, trailer, verdict) in table {
        let desk = Desk::new();
        desk.put("mine/old.case", format!("{program}\n---\n{trailer}\n"));
        desk.pl1(&["corpus", "export", "cases", "--language", language, "--corpus", "mine", "--case", "extra/old"])
            .expect(0);
        let case = &json_lines(&desk.read("cases/cases.jsonl"))[0];
        assert_eq!((&case["verdict"], &case["scored"]), (&verdict.into(), &false.into()), "{program}");
    }
}

#[test]
fn results_from_before_the_reference_interpreters_keep_their_marks() {
    let desk = Desk::new();
    Tree::read(&repo("harness/tests/format-2-carlos")).write(&desk.path("out"));
    let ran = desk.pl1(&["report", "out", "--language", "carlos", "--format", "json"]).expect(0);
    let marks = ["correct", "no-precedence", "parser", "echo"].map(|name| ran.row(name)["mark"].clone());
    assert_eq!(marks, [10.0, 6.67, 3.75, 0.0]);
}
