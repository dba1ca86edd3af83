//! Faults shown at the student's own lines: conflicts, the tools' errors, crashes, and `selfcheck --grammar`.

use crate::support::*;

#[test]
fn the_grammar_is_printed_without_its_java_even_if_it_has_conflicts() {
    let desk = Desk::new();
    let tree = Tree::sample("does-not-build").edit(PARSER, "| INTEGER;", "| INTEGER:n {: /* | */ RESULT = n; :};");
    let latin1: Vec<u8> = tree.text(PARSER).replace('\n', " // ñ\r\n").chars().map(|c| c as u8).collect();
    desk.put("work.zip", tree.with(PARSER, latin1).zip());
    let printed = desk.pl1(&["selfcheck", "work.zip", "--grammar"]).expect(0).out;
    assert_has(&printed, "             | /* ε */ ;\n\nexpression ::= expression PLUS expression\n");
    assert!(printed.ends_with("             | INTEGER ;\n"), "{printed}");

    desk.put("draft.cup", "terminal A;\nnon terminal s;\ns ::= A\n  | A b;");
    let draft = desk.pl1(&["selfcheck", "draft.cup", "--grammar", "--format", "json"]).expect(1);
    assert_eq!(draft.rows()[1], serde_json::json!({"left": "s", "right": ["A", "b"], "line": 4}));
    assert_has(&draft.err, "4 |   | A b;\n  |       ^ this is not declared");
}

/// The line of a tree's file on which some text is.
fn line_of(tree: &Tree, file: &str, text: &str) -> usize {
    tree.text(file).lines().position(|line| line.contains(text)).unwrap() + 1
}

#[test]
fn a_failed_build_is_explained_at_the_students_own_lines_from_the_results_alone() {
    const LOG: &str = "src/compiler/Log.java";
    let correct = || Tree::sample("correct");
    let action = "DEVOLVER expression SEMICOLON\n{: // Ana Ruiz\n  int n = 1;\n  missing(\"<b>\"); // note\n:};";
    let broken = [
        ("conflict", Tree::sample("does-not-build"), PARSER, "expression PLUS", "conflict: before `PLUS`"),
        (
            "action",
            correct().edit(PARSER, "DEVOLVER expression SEMICOLON;", action),
            PARSER,
            "missing(",
            "method missing",
        ),
        (
            "semicolon",
            correct().edit(PARSER, "CIERTO | FALSO;", "CIERTO | FALSO"),
            PARSER,
            "truth ::=",
            "`;` is missing",
        ),
        (
            "undeclared",
            correct().edit(PARSER, "| truth;", "| truht;"),
            PARSER,
            "truht",
            "`truht`: this is not declared",
        ),
        ("terminal", correct().edit(SCANNER, "sym.DOT", "sym.POINT"), SCANNER, "sym.POINT", "variable POINT"),
        ("macro", correct().edit(SCANNER, "{STRING} ", "{TEXT} "), SCANNER, "{TEXT}", "Macro has not been declared"),
        ("own-java", correct().edit(LOG, "exit(-1);", "exit(-1)"), LOG, "exit(-1)", "';' expected"),
    ];
    let desk = Desk::new();
    for (name, tree, ..) in &broken {
        desk.hand_in(name, tree);
    }
    desk.grade(&["--case", "lf"]);
    for gone in ["class", "out/cache", "out/students"] {
        std::fs::remove_dir_all(desk.path(gone)).unwrap();
    }
    let reported = desk.pl1(&["report", "out", "--format", "json"]).expect(0);
    for (name, tree, file, text, title) in &broken {
        let row = reported.row(name);
        let [cause] = list(&row["causes"]) else { panic!("{name}: {row}") };
        assert_has(&cause["title"], title);
        assert_eq!(cause["places"][0]["file"], *file, "{name}");
        assert_eq!(cause["places"][0]["line"], line_of(tree, file, text), "{name}");
    }
    assert_eq!(reported.row("conflict")["causes"][0]["input"], "programa a : comienzo a = 0 + 0 • +");

    let page = desk.read("out/students/action/feedback.html");
    assert_has(&page, "<mark>missing</mark>(&#34;&#60;b&#62;&#34;);\n");
    let printed = desk.pl1(&["report", "out"]).expect(0).out;
    assert_has(&printed, "  |                ^^^^^^^^^^^^^^^^^^^^^^^^^^ this production may end\n");
    assert_has(&printed, "hint: declare the precedence of PLUS");
    assert!(!printed.contains("state #"), "{printed}");
    assert!(!(page + &printed).contains("Ana Ruiz"));
}

#[test]
fn a_crash_is_placed_at_the_students_own_lines() {
    const LOG: &str = "src/compiler/Log.java";
    let tree = Tree::sample("correct")
        .edit(PARSER, "expression SEMICOLON;\ntarget", "expression SEMICOLON {:\n  Log.fail();\n:};\ntarget")
        .edit(
            LOG,
            "    public static void print",
            "    public static void fail() {\n throw new IllegalStateException();\n}\npublic static void print",
        );
    let desk = Desk::new();
    let row = desk.hand_in("crashes", &tree).grade(&["--case", "lf"]).row("crashes");
    let places =
        list(&row["causes"][0]["places"]).iter().map(|it| format!("{}:{} {}", it["file"], it["line"], it["label"]));
    let expected = [
        format!("\"{LOG}\":{} \"IllegalStateException is thrown here\"", line_of(&tree, LOG, "throw new")),
        format!("\"{PARSER}\":{} \"called from here\"", line_of(&tree, PARSER, "Log.fail()")),
    ];
    assert_eq!(places.collect::<Vec<_>>(), expected);
    assert_has(desk.read("out/students/crashes/feedback.html"), "<mark>throw new IllegalStateException();</mark>");

    let ran = desk.put("one.pl1", "programa p: comienzo x = 1; fin.").pl1(&[
        "selfcheck",
        "class/crashes",
        "--program",
        "one.pl1",
    ]);
    assert_has(ran.expect(1).out, "^^^^^^^^^^^ called from here");
}
