//! Staff are told of every mark that our own doubt may explain, and how to settle it.

use crate::support::{Desk, PARSER, PERFECT, SCRIPTS, Tree, assert_has, outcomes, strings};

#[test]
fn each_unread_message_is_shown_once_with_a_pattern_that_reads_it() {
    let desk = Desk::new();
    let odd =
        PERFECT.replace("Parsing process ended.", "hala, ya está").replace("Lexical error at line", "uy, renglón");
    desk.hand_in("one", &Tree::script(&odd))
        .hand_in("two", &Tree::script(&format!("# a copy\n{odd}")))
        .hand_in("plain", &Tree::script(PERFECT));
    let said = desk.pl1(&[&["grade", "class", "--out", "out", "--failures", "0"], &SCRIPTS[..]].concat()).expect(0).out;
    assert_has(&said, "one: output not understood (cases: 5)");
    let listed = &said[said.find("Messages not understood").unwrap()..];
    assert_eq!(listed.matches("\n  hala, ya está\n    one, two, on valid programs").count(), 1, "{listed}");
    assert_has(listed, "\n  uy, renglón 6\n    one, two, on lexical errors (2)");
    assert_eq!(desk.read("out/report.html").matches("<pre>hala, ya está</pre>").count(), 1);

    let pasted: Vec<&str> = listed.lines().filter(|line| line.contains(" = [")).collect();
    desk.put("c.toml", format!("[patterns]\n{}", pasted.join("\n")));
    for row in desk.pl1(&["report", "out", "--course", "c.toml", "--format", "json"]).expect(0).rows() {
        assert_eq!((row["mark"].as_f64(), strings(&row["attention"])), (Some(10.0), vec![]), "{pasted:?}");
    }
}

#[test]
fn one_crash_is_enough_to_be_listed() {
    let desk = Desk::new();
    let trace = r"printf 'java.lang.IllegalStateException: vacía\n\tat mine.Table.get(Table.java:12)\n'; exit";
    desk.hand_in("s", &Tree::script(&format!("grep -q nota \"$1\" && {{ {trace}; }}\n{PERFECT}")));
    assert_has(
        &desk.grade_scripts(&[]).row("s")["attention"],
        "crash (cases: 1): java.lang.IllegalStateException: vacía",
    );
    assert_has(
        desk.read("out/students/s/feedback.html"),
        "IllegalStateException: vacía\n  at mine.Table.get(Table.java:12)",
    );
}

#[test]
fn progress_is_no_success_and_an_unfinished_analysis_earns_nothing() {
    let after_heading = |words: &str| {
        let action = format!("IDENTIFIER COLON {{: System.out.println(\"{words}\"); :}} scope");
        Tree::sample("correct").edit(PARSER, "IDENTIFIER COLON scope", &action)
    };
    let success = r#"Log.print("SYNTAX INFO", "Parsing process ended.");"#;
    let throws = after_heading("Programa principal reconocido correctamente").edit(
        PARSER,
        success,
        "if (true) throw new IllegalStateException();",
    );
    let desk = Desk::new();
    desk.hand_in("throws", &throws).hand_in("chatty", &after_heading("Variables analizadas sin errores"));
    let ran = desk.grade(&["--case", "lf"]);
    assert_eq!([&ran.row("throws")["mark"], &ran.row("chatty")["mark"]], [0.0, 10.0]);
    assert!(!outcomes(&ran.row("throws")).contains(&"valid"));
    assert_has(&ran.row("throws")["attention"], "it accepts no valid program");
    assert_has(&ran.row("throws")["attention"], "java.lang.IllegalStateException");
}
