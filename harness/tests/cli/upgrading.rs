//! Results that release ddcc8b3 stored keep their cases and their arithmetic until staff ask for the new ones.

use serde_json::Value;

use crate::support::{Desk, PERFECT, Ran, Tree, assert_has, list, repo};

const CALL: &str = "calls/gen-call_statement-arguments-three";

/// `out` as that release left it, under `formula = 'sum'`. It gave `no` 4.50, and `misread` 7.50 for want of
/// understanding its lexical errors.
fn stored() -> Desk {
    let desk = Desk::new();
    Tree::read(&repo("harness/tests/format-1-misread")).write(&desk.path("out"));
    let misread = PERFECT.replace("Lexical error at line 6", "Lexema no reconocido: $ en la línea 6");
    desk.hand_in("misread", &Tree::script(&misread))
        .hand_in("no", &Tree::script("echo Syntax error at line 6"))
        .put("course.toml", "[marks]\nformula = 'sum'");
    desk
}

fn grade(desk: &Desk, more: &[&str]) -> Ran {
    desk.grade_scripts(&[&["--case", CALL, "--course", "course.toml"], more].concat())
}

fn run_json(desk: &Desk) -> Value {
    serde_json::from_str(&desk.read("out/run.json")).unwrap()
}

#[test]
fn report_keeps_the_arithmetic_and_lists_the_marks_that_move_with_the_reading() {
    let desk = stored();
    let said = desk.pl1(&["report", "out"]).expect(0).out;
    assert_has(&said, "Marks that moved:\n  misread: 7.50 -> 10.00\n  The old marks were given by an earlier pl1");
    assert_has(&said, "--upgrade");
    let again = desk.pl1(&["report", "out", "--format", "json"]).expect(0);
    assert_eq!(again.row("no")["mark"], 4.5);
    assert!(!again.err.contains("Marks that moved"));
    assert_has(desk.read("out/report.html"), "misread: 7.50 -&#62; 10.00");
}

#[test]
fn a_further_grade_keeps_the_cases_and_the_arithmetic_until_an_upgrade() {
    let desk = stored();
    let corpus = run_json(&desk)["corpus"].clone();
    // The stored program calls a procedure that it does not declare, and today's declares it.
    desk.hand_in("late", &Tree::script(&format!("grep -q procedimiento \"$1\" && exit\n{PERFECT}")));
    for _ in 0..2 {
        let kept = grade(&desk, &[]);
        assert_eq!([&kept.row("no")["mark"], &kept.row("late")["mark"]], [4.5, 10.0]);
        assert_eq!((&run_json(&desk)["version"], &run_json(&desk)["corpus"]), (&1.into(), &corpus));
    }

    let upgraded = grade(&desk, &["--upgrade"]);
    assert_has(&upgraded.err, "late: 10.00 -> 7.50\n  no: 4.50 -> 0.00\n\n");
    assert_eq!(run_json(&desk)["version"], 2);
    assert_eq!(grade(&desk, &[]).out, upgraded.out);
}

#[test]
fn staffs_own_cases_still_come_and_go_and_other_cases_keep_the_arithmetic() {
    let desk = stored();
    let count = |ran: Ran| list(&ran.row("no")["cases"]).len();
    desk.put("mine/lf/new.case", "programa nuevo: comienzo fin.\n---\nexpect = \"valid\"\n");
    assert_eq!([count(grade(&desk, &["--corpus", "mine"])), count(grade(&desk, &[]))], [7, 6]);

    let reseeded = grade(&desk, &["--seed", "5"]);
    assert_has(&reseeded.err, "today's small cases are used");
    assert_eq!(reseeded.row("no")["mark"], 4.5);
    grade(&desk, &[]);
    assert_eq!(run_json(&desk)["corpus"], run_json(&stored())["corpus"]);
}

#[test]
fn a_course_file_that_names_a_generated_case_of_that_release_still_opens() {
    let desk = Desk::new();
    desk.put("c.toml", "[cases]\nexclude = ['calls/gen-call_statement-plain']");
    assert_has(desk.pl1(&["corpus", "coverage", "--course", "c.toml"]).expect(0).err, "line 2: no case matches");
}
