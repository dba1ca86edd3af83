//! The corpus of a pack whose author wrote little or nothing but a grammar.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use serde_json::Value;

use crate::support::{Desk, Tree, assert_has, failed, json_lines, list, repo};

const MANIFEST: &str = "version = 1\nname = 'P'\nextension = 'p'\nstop_at_first_error = true\n";
const PROGRAM: &str = "modulo suma; -- añade\ndatos a, b: entero;\ninicio\n  a := 1;\n  muestra(a + b);\nfinal.\n";

/// Fields, `repeat`, and a body that may be empty.
const WITH_FIELDS: &str = r"module.exports = grammar({
  name: 'fields',
  word: $ => $.name,
  reserved: { global: _ => ['if', 'then', 'else', 'end', 'show'] },
  rules: {
    program: $ => repeat1($._statement),
    _statement: $ => choice($.if_statement, $.call),
    if_statement: $ => seq(
      'if', field('condition', $._value), 'then', repeat(field('yes', $._statement)),
      optional(seq('else', repeat(field('no', $._statement)))), 'end',
    ),
    call: $ => seq('show', '(', field('argument', $._value), ')', ';'),
    _value: $ => choice($.name, $.number, $.group),
    group: $ => seq('(', $._value, ')'),
    name: _ => /[a-z]+/,
    number: _ => /[0-9]+/,
  },
});";

fn built(grammar: &str, manifest: &str) -> Tree {
    let desk = Desk::new();
    desk.put("p/grammar.js", grammar).put("p/language.toml", manifest);
    desk.pl1(&["language", "build", "p"]).expect(0);
    Tree::read(&desk.path("p"))
}

static CUP_SHAPED: LazyLock<Tree> = LazyLock::new(|| {
    let grammar = std::fs::read_to_string(repo("harness/tests/grammars/cup-shaped.js")).unwrap();
    built(&grammar, &format!("{MANIFEST}syntax_errors = ['stray']\n"))
});
static FIELDS: LazyLock<Tree> = LazyLock::new(|| built(WITH_FIELDS, MANIFEST));

/// A desk with the pack in `p`, and some more lines in its manifest.
fn desk_with(pack: &Tree, settings: &str) -> Desk {
    let desk = Desk::new();
    pack.write(&desk.path("p"));
    desk.put("p/language.toml", format!("{}{settings}", pack.text("language.toml")));
    desk
}

/// The rows of cases.jsonl, each with its `program`.
fn cases(desk: &Desk, args: &[&str]) -> Vec<Value> {
    desk.pl1(&[&["corpus", "export", "export", "--language", "p"], args].concat()).expect(0);
    let mut rows = json_lines(&desk.read("export/cases.jsonl"));
    for row in &mut rows {
        row["program"] = desk.read(&format!("export/{}", row["file"].as_str().unwrap())).into();
    }
    rows
}

fn text<'a>(case: &'a Value, key: &str) -> &'a str {
    case[key].as_str().unwrap()
}

fn count(cases: &[Value], verdict: &str) -> usize {
    cases.iter().filter(|case| case["verdict"] == verdict).count()
}

fn titles(row: &Value) -> Vec<&str> {
    list(&row["causes"]).iter().map(|cause| text(cause, "title")).collect()
}

#[test]
fn every_budget_has_the_three_verdicts_in_balance() {
    for budget in [3, 10, 60, 3000] {
        let cases = cases(&desk_with(&CUP_SHAPED, &format!("[generate]\ncases = {budget}\n")), &[]);
        let [valid, syntax, lexical] = ["valid", "syntax", "lexical"].map(|verdict| count(&cases, verdict));
        let all = cases.len();
        assert!(all <= budget && all >= budget.min(300), "{all} of {budget}");
        assert!(valid * 5 >= all && syntax * 4 >= all && lexical * 8 >= all, "{valid} {syntax} {lexical}");
    }
}

#[test]
fn a_bare_grammar_gets_a_readable_corpus_in_groups_of_its_own() {
    let desk = desk_with(&CUP_SHAPED, "");
    let checked = desk.pl1(&["language", "check", "p"]).expect(0).out;
    assert_eq!(checked.matches("ok  ").count(), 6, "{checked}");
    assert_has(&checked, " 0 in none");
    assert_has(&checked, "there is no valid whole program");

    let cases = cases(&desk, &[]);
    let groups: BTreeSet<&str> = cases.iter().map(|case| text(case, "group")).collect();
    let wanted = "comments decl-rutina decl-variable expresion llamada program sent-asignacion sent-mientras \
                  sent-salida sent-si sentencia tokens";
    assert_eq!(Vec::from_iter(groups).join(" "), wanted);
    let lines: Vec<u64> = cases.iter().filter_map(|case| case["line"].as_u64()).collect();
    assert!(lines.iter().filter(|line| **line == 1).count() * 5 < lines.len());
    assert!(cases.iter().all(|case| (case["verdict"] == "valid") == case["nearest_valid"].is_null()));

    let shape = |case: &Value| {
        let program = regex::Regex::new(r"\b(x|n|dato|total|valor)\b").unwrap().replace_all(text(case, "program"), "x");
        program.replace(['2', '3', '4', '5'], "1")
    };
    let shapes: BTreeSet<String> = cases.iter().map(shape).collect();
    for wanted in [
        "modulo x;\ninicio\n  si 1 entonces\n    x := 1;\n  sino\n    x := 1;\n  final;\nfinal.\n",
        "modulo x;\ndatos\n  x,: entero;\ninicio\n  x := 1;\nfinal.\n",
        "MODULO x;\nINICIO\n  x := 1;\nFINAL.\n",
        "-- nota\nmodulo x;\ninicio\n  x := 1;\nfinal.\n",
        "{ nota }\nmodulo x;\ninicio\n  x := 1;\nfinal.\n",
    ] {
        assert!(shapes.contains(wanted), "{wanted}");
    }
}

#[test]
fn errors_are_not_on_the_first_line_where_a_program_may_have_only_one() {
    let cases = cases(&desk_with(&FIELDS, ""), &[]);
    let lines: BTreeSet<u64> = cases.iter().filter_map(|case| case["line"].as_u64()).collect();
    assert!(lines.len() >= 3 && !lines.contains(&1), "{lines:?}");
}

#[test]
fn keys_that_are_given_win() {
    let settings = "[tokens]\nID = { samples = ['zeta'] }\n[generate]\ncases = 30\nlines = []\ntight_before = []\n";
    let cases = cases(&desk_with(&CUP_SHAPED, settings), &["--case", "*/gen-{sent,suma,factor,llamada}*"]);
    assert!(cases.len() > 3);
    for program in cases.iter().map(|case| text(case, "program").trim()) {
        assert!(program.starts_with("modulo zeta ; ") && !program.contains('\n'), "{program}");
    }
}

#[test]
fn plain_programs_are_whole_programs_in_any_encoding_and_give_the_line_ends() {
    let desk = desk_with(&CUP_SHAPED, "[generate]\ncases = 12\n");
    let crlf = PROGRAM.replace('\n', "\r\n");
    let latin1: Vec<u8> = crlf.chars().map(|c| c as u8).collect();
    let utf16: Vec<u8> = format!("\u{FEFF}{crlf}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    desk.put("p/corpus/latin.p", latin1).put("p/corpus/whole-programs/wide.P", utf16);
    desk.put("p/corpus/old/wrong.p", PROGRAM.replace("a := 1;", "---\n  a := 1"));
    desk.put("p/corpus/old/stated.p", "modulo\n---\nexpect = 'syntax'\nline = 2\n").put("mine/exam.p", PROGRAM);

    let cases = cases(&desk, &["--corpus", "mine"]);
    let case = |id: &str| cases.iter().find(|case| case["id"] == id).unwrap_or_else(|| panic!("{id}"));
    for name in ["latin", "wide", "exam"] {
        assert_eq!(case(&format!("whole-programs/{name}"))["program"], crlf);
        let errors = [1, 2, 3].map(|number| text(case(&format!("whole-programs/{name}-error-{number}")), "verdict"));
        assert_eq!(errors, ["syntax", "syntax", "lexical"]);
    }
    assert_eq!(case("whole-programs/old/wrong")["line"], 6);
    assert_eq!(case("old/stated")["group"], "old");
    assert!(cases.iter().all(|case| !text(case, "program").replace("\r\n", "").contains('\n')));

    desk.put("p/language.toml", CUP_SHAPED.text("language.toml"));
    let checked = desk.pl1(&["language", "check", "p"]).expect(0).out;
    assert_has(checked, "compilers must reject these plain programs: old/wrong (syntax error at line 5 or 6)");
}

#[test]
fn faulty_compilers_lose_marks_for_reasons_in_words() {
    let desk = desk_with(&FIELDS, "[generate]\ncases = 48\n");
    let reference = format!("{} check --language {} \"$1\"", env!("CARGO_BIN_EXE_pl1"), desk.path("p").display());
    let unless = |test: &str, answer: &str| format!("if {test}; then echo '{answer}'; else {reference}; fi");
    for (name, script) in [
        ("right", reference.clone()),
        ("echo", "echo Parsed successfully".into()),
        ("stuck", format!("{reference} 2>&1 | head -1 | sed 's/line [0-9]*/line 1/'")),
        ("crlf-only", unless("! grep -q \"$(printf '\\r')\" \"$1\"", "Lexical error at line 1")),
        ("lf-only", unless("grep -q \"$(printf '\\r')\" \"$1\"", "Lexical error at line 1")),
        ("lax", unless("grep -q 'show ();$' \"$1\"", "Parsed successfully")),
    ] {
        desk.hand_in(name, &Tree::script(&script));
    }
    let ran = desk.grade(&["--language", "p", "--run", "sh run.sh {file}", "--no-sandbox"]);
    let mark = |name: &str| ran.row(name)["mark"].as_f64().unwrap();
    assert_eq!(["right", "lf-only", "echo", "crlf-only"].map(mark), [10.0, 10.0, 0.0, 0.0]);
    assert!((8.0..9.5).contains(&mark("stuck")), "{}", mark("stuck"));
    assert_eq!(titles(&ran.row("crlf-only")), ["fails on LF line ends"]);
    assert_eq!((failed(&ran.row("lf-only")), titles(&ran.row("lf-only"))), (vec![], vec![]));
    assert_eq!(titles(&ran.row("lax")), ["accepts \"call\" without the \"argument\" part"]);
}

#[test]
fn a_corpus_that_a_constant_answer_would_pass_is_refused_but_a_selection_is_not() {
    let grade = |desk: &Desk, args: &[&str]| {
        desk.hand_in("echo", &Tree::script("echo Parsed successfully"));
        desk.pl1(&[&["grade", "class", "--out", "out", "--language", "p", "--run", "sh run.sh {file}"], args].concat())
    };
    let valid = "if 1 then show((x)); else end\n---\nexpect = 'valid'\n";
    let invalid = "show\n---\nexpect = 'syntax'\nline = 2\n";
    for (case, complaint) in [(valid, "no scored case has an error"), (invalid, "no scored case is valid")] {
        let desk = desk_with(&FIELDS, "[generate]\ncases = 0\n");
        desk.put("p/corpus/a/one.case", case);
        assert_has(desk.pl1(&["language", "check", "p"]).expect(1).out, complaint);
        assert_has(grade(&desk, &[]).expect(2).err, complaint);
        assert_has(grade(&desk, &["--shard", "1/2"]).expect(2).err, complaint);
        grade(&desk, &["--case", "a/one"]).expect(0);
        desk.pl1(&["report", "out"]).expect(0);
    }

    let desk = desk_with(&FIELDS, "[generate]\ncases = 0\n");
    desk.put("p/corpus/a/one.case", valid).put("mine/b/two.case", invalid).put("c.toml", "[cases]\nexclude = ['b']");
    assert!(!grade(&desk, &["--corpus", "mine"]).expect(0).err.contains("no scored case"));
    assert_has(grade(&desk, &["--corpus", "mine", "--course", "c.toml"]).expect(0).err, "no scored case has an error");
}

/// The pack with fields, where an empty branch is an open point.
fn with_open_branches(settings: &str) -> Desk {
    let point = "[open_points.empty]\nes = 'vacía'\nen = 'empty'\ntext = '(then|else)\\s+(else|end)'\n";
    desk_with(&FIELDS, &format!("{settings}\n{point}"))
}

#[test]
fn a_fill_is_applied_or_refused() {
    let fills = "[generate.fill]\n'if_statement.yes' = ['show(7);']\n'if_statement.no' = ['show(8);']";
    let desk = with_open_branches(fills);
    assert_has(desk.pl1(&["language", "check", "p"]).expect(0).out, "ok     coverage");
    let has_both = |case: &Value| text(case, "program").contains("then\n  show(7);\nelse\n  show(8);\nend");
    assert!(cases(&desk, &[]).iter().any(|case| case["verdict"] == "valid" && has_both(case)));

    for (entry, complaint) in [
        ("'call.yes' = ['1']", "`call` has no such field"),
        ("call = ['show(1);']", "`call` has no such field"),
        ("'_statement.yes' = ['1']", "hidden or transparent"),
        ("'call.argument' = []", "it has no texts"),
        ("'call.argument' = ['1', '1 1']", "with `1 1` there, this program is not valid"),
    ] {
        let desk = desk_with(&FIELDS, &format!("[generate.fill]\n{entry}"));
        assert_has(desk.pl1(&["corpus", "export", "x", "--language", "p"]).expect(2).err, complaint);
        assert_has(desk.pl1(&["language", "check", "p"]).expect(1).out, complaint);
    }
}

#[test]
fn coverage_is_not_ok_while_no_case_has_some_keyword() {
    let hidden = with_open_branches(
        "[generate.fill]\n'if_statement.yes' = ['show(7);']\n[open_points.else]\nes = 'e'\nen = 'e'\ntext = 'else'",
    );
    let checked = hidden.pl1(&["language", "check", "p"]).expect(0).out;
    assert_has(&checked, "note   coverage");
    assert_has(&checked, "may help: `else`");

    let unwritten = desk_with(&FIELDS, "[generate]\ncases = 0\n");
    unwritten.put("p/corpus/one.p", "if 1 then\n  show((x));\nend\n");
    let checked = unwritten.pl1(&["language", "check", "p"]).expect(1).out;
    assert_has(checked, "raise `cases` under [generate] in language.toml:\n         `else`\n");
}

#[test]
fn the_order_of_completion_is_only_a_preference() {
    let verdicts = |completion: &str| {
        let point = "[open_points.zero]\nes = 'cero'\nen = 'zero'\ntext = '0'\n";
        let cases = cases(&desk_with(&FIELDS, &format!("{completion}\n{point}")), &[]);
        assert!(cases.iter().all(|case| (case["verdict"] == "valid") == case["nearest_valid"].is_null()));
        ["valid", "syntax", "lexical"].map(|verdict| count(&cases, verdict))
    };
    let (inferred, endless) = (verdicts(""), verdicts("completion = ['(', 'if', 'else', 'name', ')', 'end']"));
    assert!(inferred[1] > 30);
    assert_eq!(inferred, endless);
}

#[test]
fn a_course_file_that_names_the_group_generated_still_has_it() {
    let desk = desk_with(&FIELDS, "[generate]\ncases = 20\n");
    desk.put("c.toml", "[marks.groups]\ngenerated = 2\n");
    let cases = cases(&desk, &["--course", "c.toml"]);
    assert_eq!(cases.len(), 20);
    assert!(cases.iter().all(|case| case["group"] == "generated" && text(case, "id").starts_with("generated/gen-")));
}

#[test]
fn stored_results_keep_the_generated_cases_of_an_earlier_release_until_an_upgrade() {
    let desk = desk_with(&FIELDS, "[generate]\ncases = 3\n");
    Tree::read(&repo("harness/tests/format-2-one-sided")).write(&desk.path("out"));
    assert_eq!(desk.pl1(&["report", "out", "--format", "json"]).expect(0).row("echo")["mark"], 10.0);
    desk.hand_in("echo", &Tree::script("echo Parsed successfully"));
    let grade = |more: &[&str]| desk.grade(&[&["--language", "p", "--run", "sh run.sh {file}"], more].concat());
    grade(&["--case", "generated/gen-call-*"]);
    let kept = grade(&[]);
    assert_eq!((&kept.row("echo")["mark"], list(&kept.row("echo")["cases"]).len()), (&10.0.into(), 3));
    assert_has(kept.err, "among the cases that these results keep, no scored case has an error");
    assert_eq!(grade(&["--upgrade"]).row("echo")["mark"], 0.0);
    assert_eq!(grade(&[]).row("echo")["mark"], 0.0);
}

#[test]
fn staffs_own_programs_do_not_change_the_line_ends_in_silence() {
    let warning = |settings: &str| {
        let desk = desk_with(&FIELDS, &format!("{settings}\n[generate]\ncases = 6\n"));
        desk.put("mine/one.p", "show(1);\r\nshow(2);\r\n");
        let ran = desk.pl1(&["corpus", "export", "export", "--language", "p", "--corpus", "mine"]).expect(0);
        ran.err.contains("your programs have CRLF line ends, but compilers get every case with LF")
    };
    assert_eq!(["", "line_ends = 'lf'", "line_ends = 'crlf'"].map(warning), [true, false, false]);
}

#[test]
fn a_pack_file_keeps_what_was_inferred_from_the_programs_that_it_leaves_out() {
    let desk = desk_with(&FIELDS, "[generate]\ncases = 24\n");
    desk.put("p/corpus/gen-exam.p", "show(31415);\r\nshow(2);\r\n").put("mine/own.p", "show(1);\nshow(x);\n");
    desk.put("c.toml", "[cases]\nhidden = ['whole-programs/gen-exam']\n[marks.groups]\ngenerated = 2\n");
    desk.pl1(&["language", "pack", "p", "--course", "c.toml"]).expect(0);
    let of_staff = cases(&desk, &["--corpus", "mine", "--course", "c.toml"]);
    let (hidden, shown): (Vec<Value>, Vec<Value>) =
        of_staff.into_iter().partition(|it| text(it, "id").contains("exam"));
    assert!(hidden.len() == 4 && hidden.iter().all(|case| case["group"] == "whole-programs"));

    // The student's `p` is the pack file.
    let student = Desk::new();
    student.put("p", std::fs::read(desk.path("p.pl1pack")).unwrap()).put("mine/own.p", desk.read("mine/own.p"));
    let of_student = cases(&student, &["--corpus", "mine"]);
    assert_eq!(of_student, shown);
    assert!(of_student.iter().any(|case| case["program"] == "show(1);\r\nshow(x);\r\n"));
}

#[test]
fn a_pack_file_hides_the_group_generated_and_is_never_one_sided() {
    let desk = desk_with(&FIELDS, "[generate]\ncases = 24\n");
    desk.put("p/corpus/a/one.case", "show(1);\n---\nexpect = 'valid'").put("c.toml", "[cases]\nhidden = ['generated']");
    let pack = || desk.pl1(&["language", "pack", "p", "--course", "c.toml"]);
    assert_has(pack().expect(2).err, "among the cases that students would get, no scored case has an error");
    desk.put("p/corpus/a/two.case", "show(1) x\n---\nexpect = 'syntax'\nline = 1");
    assert_has(pack().expect(0).out, "with 2 cases");
}

/// A grammar with three kinds of statement, given the rules that say how its lines and bodies are written.
fn with_bodies(rules: &str) -> Vec<Value> {
    let grammar = format!(
        r"module.exports = grammar({{
          name: 'bodies',
          word: $ => $.name,
          reserved: {{ global: _ => ['loop', 'show'] }},
          rules: {{
            program: $ => repeat1($.line),
            {rules},
            statement: $ => choice($.output, $.assignment, $.repetition),
            output: $ => seq('show', $.number),
            assignment: $ => seq($.name, '=', $.number),
            repetition: $ => seq('loop', $.number, $.body),
            name: _ => /[a-z]+/,
            number: _ => /[0-9]+/,
          }},
        }});"
    );
    let settings = "[tokens]\nname = { samples = ['x'] }\nnumber = { samples = ['1'] }\n";
    cases(&desk_with(&built(&grammar, MANIFEST), settings), &[])
}

#[test]
fn a_body_holds_a_statement_between_square_brackets_and_between_line_ends_too() {
    let by_lines = "body: $ => seq($.end, repeat($.line), '.'), end: _ => /\\n/";
    for (rules, usual, empty) in [
        ("line: $ => $.statement, body: $ => seq('[', repeat($.line), ']')", "loop 1 [\n  x = 1\n]\n", "[]"),
        (&format!("line: $ => seq(optional($.statement), $.end), {by_lines}"), "loop 1\nx = 1\n.\n", "\n\n"),
        (&format!("line: $ => choice($.end, seq($.statement, $.end)), {by_lines}"), "loop 1\nx = 1\n.\n", "\n\n"),
    ] {
        let cases = with_bodies(rules);
        let programs: Vec<&str> = cases.iter().map(|case| text(case, "program")).collect();
        assert!(programs.contains(&usual), "{programs:?}");
        assert!(programs.iter().filter(|it| it.contains(empty)).count() * 5 < programs.len(), "{programs:?}");
        for group in ["assignment", "output", "repetition"] {
            assert!(cases.iter().any(|case| case["group"] == group), "{group} in {rules}");
        }
    }
}

#[test]
fn stored_results_keep_the_errors_put_into_a_whole_program_until_it_changes() {
    let desk = desk_with(&FIELDS, "[generate]\ncases = 3\n");
    let whole = "show(1);\nif x then\n  show(2);\nend\n---\nexpect = 'valid'\n";
    desk.put("p/corpus/whole-programs/two.case", whole);
    desk.put("p/corpus/a/one.case", "show();\n---\nexpect = 'syntax'\nline = 1\n");
    desk.hand_in("echo", &Tree::script("echo Parsed successfully"));
    Tree::read(&repo("harness/tests/format-2-pack")).write(&desk.path("out"));
    let stored_cases = || {
        let run: Value = serde_json::from_str(&desk.read("out/run.json")).unwrap();
        desk.read(&format!("out/corpus/{}.json", text(&run, "corpus")))
    };
    let regraded = || {
        desk.grade(&["--language", "p", "--run", "sh run.sh {file}"]);
        stored_cases()
    };
    let released = stored_cases();
    assert_eq!(regraded(), released);
    desk.put("p/corpus/whole-programs/two.case", whole.replace("if x", "if other"));
    let changed = regraded();
    assert!(changed.contains("two-error-1") && !changed.contains("if x"), "{changed}");
}
