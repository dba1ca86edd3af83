//! Repairs: each is a diff that `patch` applies to the student's files as they are, and that mends its cause.

use std::process::Command;

use crate::support::*;

/// As a student on Windows would save it: Latin-1, with CRLF.
fn as_on_windows(tree: Tree, file: &str) -> Tree {
    let bytes: Vec<u8> = tree.text(file).replace('\n', "\r\n").chars().map(|c| u8::try_from(c).unwrap()).collect();
    tree.with(file, bytes)
}

const WIDE: &str = "OPEN argument_list COMMA CLOSE | ";

/// A compiler with a leftover keyword and a production too many, and the same without them.
fn faulty_and_mended() -> [Tree; 2] {
    let mended = Tree::sample("correct").edit(
        PARSER,
        "| OPEN CLOSE;\nargument_list",
        "| OPEN CLOSE {: int año; :};\nargument_list",
    );
    let faulty = mended.clone().edit(PARSER, "OPEN CLOSE {:", &format!("{WIDE}OPEN CLOSE {{:")).edit(
        SCANNER,
        "\"no\"  ",
        "\"end\" { return token(sym.FIN); }\n\"no\"  ",
    );
    [faulty, mended].map(|tree| as_on_windows(as_on_windows(tree, PARSER), SCANNER))
}

#[test]
fn selfcheck_saves_diffs_that_patch_applies_to_crlf_and_latin1_files() {
    let ([faulty, mended], desk) = (faulty_and_mended(), Desk::new());
    faulty.write(&desk.path("work"));
    let printed = desk.pl1(&["selfcheck", "work"]).expect(1).out;
    assert!(Tree::read(&desk.path("work")).0 == faulty.0, "the submission is only ever read");
    assert_has(&printed, "drop the rule \"end\"");
    assert_has(&printed, "drop `arguments ::= OPEN argument_list COMMA CLOSE`");
    assert_has(&printed, "^^^^^");
    let commands: Vec<&str> = printed.lines().filter_map(|line| line.strip_prefix("    to apply it: ")).collect();
    assert_eq!(commands.len(), 2, "{printed}");
    for command in commands {
        Ran::of(Command::new("sh").args(["-c", command]).current_dir(desk.path(""))).expect(0);
    }
    assert!(Tree::read(&desk.path("work")).0 == mended.0);
}

#[test]
fn grade_stores_repairs_on_request_and_the_course_can_withhold_them() {
    let desk = Desk::new();
    let swapped =
        Tree::sample("correct").edit(PARSER, "PLUS;\nprecedence left TIMES, Y;", "TIMES, Y;\nprecedence left PLUS;");
    desk.hand_in("swapped", &swapped);
    let repair = |ran: Ran| ran.row("swapped")["causes"][0]["repair"].clone();
    assert!(repair(desk.grade(&[])).is_null());

    let found = repair(desk.grade(&["--repairs"]));
    assert_has(found["diff"].as_str().unwrap(), "--- a/doc/specs/parser.cup\n+++ b/doc/specs/parser.cup\n@@ ");
    assert_has(found["diff"].as_str().unwrap(), "+precedence left Y, TIMES;\n");
    let page = desk.read("out/students/swapped/feedback.html");
    assert_has(&page, "<ins>+precedence left Y, TIMES;</ins>");
    assert_has(
        &page,
        "<td><code>a + b * c</code></td><td><code>a + (b * c)</code></td><td><code>(a + b) * c</code></td>",
    );
    assert_has(desk.read("out/students/swapped/junit.xml"), "reads `a + b * c`");
    assert_has(desk.read("out/report.html"), "<th scope=\"col\">precedence</th>");
    assert_eq!(std::fs::read_dir(desk.path("out/specs")).unwrap().count(), 1, "edited copies are not kept");
    assert_has(desk.pl1(&["report", "out"]).expect(0).out, "    +precedence left Y, TIMES;\n");

    desk.put("off.toml", "repairs = false");
    assert!(repair(desk.pl1(&["report", "out", "--course", "off.toml", "--format", "json"]).expect(0)).is_null());
    assert!(!desk.read("out/students/swapped/feedback.html").contains("<ins>"));
    let refused = desk.pl1(&["grade", "class", "--out", "out", "--course", "off.toml", "--repairs"]).expect(2);
    assert_has(refused.err, "the course file turns repairs off");
}
