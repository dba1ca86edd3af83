//! Programs that ask for too much end in an error that names the limit, and honest heavy ones finish.

use std::io;

use pl1_carlos::PACK as CARLOS;
use pl1_compscript::PACK as COMPSCRIPT;
use pl1_olc::PACK as OLC;
use pl1_runtime::{Limit, Limits, Pack, Project, Request};

use crate::support::run;

#[track_caller]
fn assert_ends_at(limit: Limit, pack: &Pack, source: &str, limits: Limits) {
    let outcome = run(pack, source, &Project::default(), limits).1;
    assert_eq!(outcome.limit, Some(limit), "{:?}", outcome.errors.first());
    let last = &outcome.errors.last().unwrap().message;
    assert!(last.en.contains("limit") && last.es.contains("límite"), "{last:?}");
}

#[test]
fn endless_loops_run_out_of_steps() {
    let limits = Limits { steps: 100_000, ..Limits::default() };
    assert_ends_at(Limit::Steps, &CARLOS, "program def x; { while 1 < 2 { x = 1 / 0 } }", limits);
    assert_ends_at(Limit::Steps, &COMPSCRIPT, "do { } while (true);", limits);
    assert_ends_at(Limit::Steps, &COMPSCRIPT, "while (true) { z++; }", limits);
    assert_ends_at(Limit::Steps, &OLC, "PROGRAM p; BEGIN REPEAT BEGIN CONTINUE; END UNTIL (0); END", limits);
}

#[test]
fn greedy_programs_meet_the_default_limits() {
    for (limit, pack, source) in [
        (Limit::Calls, &COMPSCRIPT, "f(int n): int { return f(n + 1) + 1; } run f(0);"),
        (Limit::Calls, &OLC, "PROGRAM p; BEGIN f(); END PROCEDURE f(); BEGIN f(); END"),
        (Limit::Memory, &CARLOS, "program def v array [pot(10, 30)]; { print(1) }"),
        (Limit::Memory, &COMPSCRIPT, "int m[][] = new int[2000000000][2000000000];"),
        (Limit::Memory, &OLC, "PROGRAM p; VAR m OF INT 1000 1000 1000 1000; BEGIN END"),
        (Limit::String, &COMPSCRIPT, "string s = \"a\"; while (true) { s = s + s; }"),
        (Limit::Output, &COMPSCRIPT, &format!("while (true) {{ print(\"{}\"); }}", "a".repeat(1000))),
        (Limit::Dimensions, &OLC, &format!("PROGRAM p; VAR m OF INT {}; BEGIN END", "1 ".repeat(256))),
        (Limit::Source, &CARLOS, &" ".repeat(2 << 20)),
        (Limit::Errors, &COMPSCRIPT, &"$\n".repeat(2000)),
        (Limit::Errors, &COMPSCRIPT, &"z++;\n".repeat(2000)),
    ] {
        assert_ends_at(limit, pack, source, Limits::default());
    }
}

#[test]
fn memory_counts_only_what_is_in_use() {
    let limits = Limits { memory: 100_000, ..Limits::default() };
    let often = "f() { int v[] = new int[1000]; } for (int i = 0; i < 500; i++) { f(); }";
    assert_eq!(run(&COMPSCRIPT, often, &Project::default(), limits).1.errors, []);
    assert_ends_at(Limit::Memory, &COMPSCRIPT, "f() { int v[] = new int[1000]; f(); } run f();", limits);
}

#[test]
fn nesting_is_either_run_or_refused() {
    // Each has a start, what opens and closes a level, what is innermost, an end, and a level's depth in the tree.
    for (pack, start, open, core, close, end, depth) in [
        (&CARLOS, "program { print(", "-(", "1", ")", ") }", 2),
        (&CARLOS, "program { ", "if 1 < 2 { ", "print(1)", " }", " }", 2),
        (&COMPSCRIPT, "print(", "", "1", " * 1", ");", 1),
        (&COMPSCRIPT, "f(int n): int { return n; } print(", "f(", "1", ")", ");", 1),
        (&COMPSCRIPT, "int v[] = [1, 1]; print(", "v[", "1", "]", ");", 1),
        (&COMPSCRIPT, "", "switch (1) { default: ", "print(1);", " }", "", 2),
        (&OLC, "PROGRAM p; BEGIN OUT(", "1 ^ ", "1", "", "); END", 1),
        (
            &OLC,
            "PROGRAM p; BEGIN GRAF(f); f(); END PROCEDURE f(); BEGIN ",
            "DO BEGIN ",
            "OUT(1);",
            " END WHILE (0);",
            " END",
            2,
        ),
    ] {
        let nested = |levels: usize| format!("{start}{}{core}{}{end}", open.repeat(levels), close.repeat(levels));
        let (output, outcome) = pack.run_text(&nested(4_980 / depth), "");
        assert!(outcome.errors.is_empty() && output.trim().starts_with('1'), "{open}: {:?}", outcome.errors);
        assert_ends_at(Limit::Nesting, pack, &nested(5_010 / depth), Limits::default());
    }
}

#[test]
fn heavy_programs_finish() {
    let source = "fib(int n): int { if (n < 2) { return n; } return fib(n - 1) + fib(n - 2); } println(fib(32));
                  depth(int n): int { return n == 0 ? 0 : depth(n - 1) + 1; } println(depth(90000));
                  int odd; for (int i = 0; i < 10000000; i++) { if (i % 2 == 1) { odd++; } } println(odd);";
    assert_eq!(COMPSCRIPT.run_text(source, "").0, "2178309\n90000\n5000000\n");
}

#[test]
fn output_that_cannot_be_written_is_not_the_programs_error() {
    let request = Request {
        name: "",
        source: "while (true) { print(1); }",
        input: &mut io::empty(),
        output: &mut &mut [0; 8][..],
        project: &Project::default(),
        limits: Limits::default(),
    };
    assert_eq!(COMPSCRIPT.run(request).unwrap_err().kind(), io::ErrorKind::WriteZero);
}
