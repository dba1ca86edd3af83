//! Building: the traps of real submissions, failed builds, and staff's own commands.

use crate::support::{Desk, PARSER, PERFECT, Ran, SCANNER, SCRIPTS, Tree, assert_has};

const GRADE: [&str; 8] = ["grade", "class", "--out", "out", "--format", "json", "--case", "lf"];

#[test]
fn every_known_trap_still_builds() {
    let correct = Tree::sample("correct");
    let accented = format!("/* año */\n{}", correct.text(SCANNER));
    let utf16: Vec<u8> = format!("\u{FEFF}{}", correct.text(PARSER).replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let class = [
        (
            "empty-package-and-new-java",
            correct
                .clone()
                .edit(PARSER, "import compiler.Log;", "import compiler.Log; import compiler.semantic.*;")
                .with("src/New.java", "class New { void f() { var x = 1; } }"),
        ),
        ("old-java", correct.clone().with("src/Old.java", "class Old { int _ = 1; }")),
        (
            "encodings",
            correct
                .clone()
                .with(SCANNER, encoding_rs::WINDOWS_1252.encode(&accented).0)
                .with(PARSER, utf16)
                .with("src/Bom.java", "\u{FEFF}class Bom { int año; }"),
        ),
        (
            "stale",
            correct
                .clone()
                .with("classes/compiler/syntax/parser.class", "junk")
                .with("src/compiler/lexical/Scanner.java", "junk")
                .with("src/module-info.java", "module m {}"),
        ),
        (
            "capitals",
            correct.renamed(|path| {
                path.replace("doc/specs/s", "Doc/Specs/S").replace("doc/", "Doc/").replace("specs/", "Specs/")
            }),
        ),
    ];
    let desk = Desk::new();
    for (name, tree) in &class {
        desk.hand_in(name, tree);
    }
    let ran = Ran::of(desk.command(&GRADE).env("CLASSPATH", "/nowhere").env("JAVA_TOOL_OPTIONS", "-Xbad")).expect(0);
    for (name, _) in class {
        assert_eq!(ran.row(name)["mark"], 10.0, "{name}: {}", ran.row(name)["build_log"]);
    }
}

#[test]
fn a_submission_is_built_with_its_own_jars_and_else_with_the_machines() {
    let jar = |name: &str| std::fs::read(format!("/usr/share/java/{name}.jar")).unwrap();
    let desk = Desk::new();
    desk.hand_in("own", &Tree::sample("correct").with("lib/JFlex.jar", jar("jflex")).with("lib/Cup.jar", jar("cup")))
        .hand_in("none", &Tree::sample("correct"));
    let ran = Ran::of(desk.command(&GRADE).env("PL1_JFLEX_JAR", "/nowhere").env("PL1_CUP_JAR", "/nowhere")).expect(0);
    assert_eq!(ran.row("own")["mark"], 10.0);
    assert_eq!(ran.row("none")["status"], "harness_error");
    assert_has(&ran.row("none")["problem"], "apt-get install jflex");
}

#[test]
fn a_failed_build_shows_the_students_own_error() {
    let correct = Tree::sample("correct");
    let desk = Desk::new();
    desk.hand_in("java", &correct.clone().edit(SCANNER, "return new Token(", "return new Tokn("))
        .hand_in("flex", &correct.clone().edit(SCANNER, "{SPACE}  ", "{ESPACIO}"))
        .hand_in("newer", &correct.clone().with("src/N.java", "class N { void f(Object list) { list.addFirst(1); } }"))
        .hand_in("half", &correct.without(PARSER));
    let ran = desk.pl1(&GRADE).expect(0);
    let table = [
        ("java", "build_log", "Tokn"),
        ("flex", "build_log", "ESPACIO"),
        ("newer", "notes", "a newer JDK"),
        ("half", "problem", "parser.cup is missing"),
    ];
    for (name, field, wanted) in table {
        assert_eq!(ran.row(name)["status"], "build_failed");
        assert_has(&ran.row(name)[field], wanted);
    }
}

#[test]
fn a_compiler_that_cannot_be_started_is_told_so_once() {
    const MAIN: &str = "src/compiler/test/SyntaxTestCase.java";
    let correct = Tree::sample("correct");
    let desk = Desk::new();
    desk.hand_in("no-class", &correct.clone().without(MAIN))
        .hand_in("no-main", &correct.clone().edit(MAIN, "void main(", "void start("))
        .hand_in(
            "not-void",
            &correct.with(
                MAIN,
                "package compiler.test; class SyntaxTestCase { public static int main(String[] a) { return 0; } }",
            ),
        );
    let first = desk.pl1(&GRADE).expect(0);
    assert_has(&first.err, "Cases run: 3 ");
    for row in first.rows() {
        assert_eq!(row["status"], "build_failed");
        assert_has(&row["problem"], "compiler.test.SyntaxTestCase cannot be run");
        assert_has(&row["build_log"], "Error: ");
    }
    let again = desk.pl1(&GRADE).expect(0);
    assert_has(&again.err, "Cases run: 0 ");
    assert_eq!(again.out, first.out);
}

#[test]
fn without_a_jdk_nobody_is_marked() {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::sample("correct"));
    let bare = |args: &[&str]| Ran::of(desk.command(args).env("PATH", "/nowhere").env_remove("JAVA_HOME")).expect(2);
    let ran = bare(&GRADE);
    assert_has(&ran.err, "apt-get install default-jdk-headless");
    assert!(ran.out.is_empty() && !desk.path("out/run.json").exists());
    assert_has(bare(&["doctor"]).out, "MISSING  JDK");
    assert!(!desk.pl1(&["doctor"]).expect(0).out.contains("MISSING"));
}

#[test]
fn staff_commands_build_and_run_any_language() {
    let desk = Desk::new();
    desk.hand_in("good", &Tree::default().with("wrapper/source", PERFECT))
        .hand_in("bad", &Tree::default().with("other", ""));
    let ran = desk.grade_scripts(&["--build", "cp source run.sh"]);
    assert_eq!(ran.row("good")["mark"], 10.0);
    assert_has(&ran.row("bad")["build_log"], "source");
}

#[test]
fn a_command_that_cannot_work_stops_the_run() {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::script(PERFECT)).put("tools/judge.sh", PERFECT);
    let outside = format!("sh {} {{file}}", desk.path("tools/judge.sh").display());
    for (run, complaint) in [
        ("pyton x {file}", "there is no command `pyton`"),
        (SCRIPTS[1].trim_end_matches("{file}"), "{file}"),
        (&outside, "--allow-read"),
    ] {
        assert_has(desk.pl1(&[&GRADE[..], &["--run", run]].concat()).expect(2).err, complaint);
    }
    assert_eq!(desk.grade(&["--case", "lf", "--run", &outside, "--allow-read", "tools"]).row("s")["mark"], 10.0);
}
