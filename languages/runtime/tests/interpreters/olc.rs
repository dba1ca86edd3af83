//! OLC, within one file.

use pl1_olc::PACK;

use crate::support::{check, check_table};

/// The statements under test are on line 2.
const MAIN: &str =
    "PROGRAM p; VAR INT : i, j; VAR DOUBLE : d; VAR CHAR : c; VAR BOOL : b; VAR STRING : s; BEGIN\n…\nEND";

/// The rest of a main method, on line 2, and then procedures.
const REST: &str = "PROGRAM p; VAR INT : g; BEGIN\n…";

#[test]
fn every_cell_of_the_type_tables() {
    // Rows and columns are an INT, a DOUBLE, a BOOL, a CHAR and a STRING. `-` is a semantic error.
    let operands = ["2", "0.5", "true", "'!'", "\"s\""];
    let cell = |left: &str, sign: &str, right: &str| format!("PROGRAM p; BEGIN OUT({left} {sign} {right}); END");
    check_table(
        &PACK,
        &operands,
        cell,
        &[
            ("+", "4 2.5 3 35 2s | 2.5 1.0 1.5 33.5 0.5s | 3 1.5 true - - | 35 33.5 - - !s | s2 s0.5 - s! ss"),
            ("-", "0 1.5 1 -31 - | -1.5 0.0 -0.5 -32.5 - | -1 0.5 - - - | 31 32.5 - - - | - - - - -"),
            ("*", "4 1.0 2 66 - | 1.0 0.25 0.5 16.5 - | 2 0.5 true - - | 66 16.5 - - - | - - - - -"),
            ("/", "1.0 4.0 2.0 0.060 - | 0.25 1.0 0.5 0.015 - | 0.5 2.0 - - - | 16.5 66.0 - - - | - - - - -"),
            ("^", "4 1.414 2 8589934592 - | 0.25 0.707 0.5 0.000 - | 1 1.0 - - - | 1089 5.744 - - - | - - - - -"),
            (
                "<",
                "false false - true - | true false - true - | - - - - - | false false - false true | - - - false false",
            ),
            ("&&", "- - - - - | - - - - - | - - true - - | - - - - - | - - - - -"),
        ],
    );
}

#[test]
fn expressions_and_assignment() {
    check(
        &PACK,
        MAIN,
        &[
            ("OUT(i); OUT(d); OUT(c + 0); OUT(s + \".\");", "0 0.0 32 ."),
            ("OUT(2 ^ 3 ^ 2); OUT(1 + 2 * 3 - 4 - 1); OUT(!!1 > 2 && 1 || 0); OUT(2.0 ^ -1);", "512 2 true 0.5"),
            ("OUT(1 - 1.3); OUT(true + false); OUT(true * false);", "-0.3 true false"),
            ("OUT(\"ab\" == \"ba\"); OUT(\"z\" < \"aa\"); OUT(1.0 && 0);", "true true false"),
            ("c := 66; i := c; b := 1; j := b; c++; d--; OUT(c); OUT(i + j); OUT(d);", "C 67 -1.0"),
            ("c := 256; b := 2; i := 1.5; s := 1;", "!semantic 2:1 !semantic 2:11 !semantic 2:19 !semantic 2:29"),
            ("b++; s--; OUT(1 / false); OUT(I);", "!semantic 2:1 !semantic 2:6 !runtime 2:17 !semantic 2:31"),
            ("i := 4; VAR STRING : i; i := \"x\"; OUT(i); VAR INT : k, k;", "x !semantic 2:56"),
        ],
    );
}

#[test]
fn matrices_have_any_number_of_dimensions() {
    check(
        &PACK,
        MAIN,
        &[
            ("VAR m OF INT 3 4; i := 2; m i 3 := 7; m 2 (i + 1)++; OUT(m i 3 + m[0][0]);", "8 ?subscript-form"),
            ("i := 1; VAR m OF CHAR [2] i + 1 2 [3]; m[1][1][1][2] := 65; OUT(m 1 1 1 2);", "A ?subscript-form"),
            (
                "VAR m OF INT 0; VAR n OF INT -1; VAR o OF INT 1.5;",
                "!runtime 2:5 !runtime 2:21 !semantic 2:38 ?subscript-form",
            ),
            (
                "VAR m OF INT 2; OUT(m 2); OUT(m[-1]); OUT(m); OUT(m 0 0);",
                "!runtime 2:21 !runtime 2:31 !semantic 2:43 !semantic 2:51 ?subscript-form",
            ),
        ],
    );
}

#[test]
fn control() {
    let cases = "1: BEGIN OUT(1); END 2: BEGIN OUT(2); BREAK; END 'a': BEGIN OUT(3); END ELSE: BEGIN OUT(4); END";
    check(
        &PACK,
        &format!("PROGRAM p; BEGIN SELECT CASE (…) OF BEGIN {cases} END END"),
        &[("1", "1 2"), ("5", "4"), ("97", "3 4 ?fall-into-else"), ("true", "!semantic 1:31")],
    );
    check(
        &PACK,
        MAIN,
        &[
            ("IF (0) THEN BEGIN OUT(1); END ELSEIF (1) THEN BEGIN OUT(2); END ELSE BEGIN OUT(3); END", "2"),
            ("FOR i := 1 TO 4 DO BEGIN OUT(i); END FOR i := 2 TO 0 DO BEGIN OUT(i); END OUT(i);", "1 2 3 2 1 0"),
            ("FOR i := 1 TO 1 DO BEGIN OUT(i); END", ""),
            (
                "FOR i := 0 TO 9 DO BEGIN IF (i == 1) THEN BEGIN CONTINUE; END IF (i > 2) THEN BEGIN BREAK; END OUT(i); END",
                "0 2",
            ),
            (
                "FOR d := 1 TO 2 DO BEGIN END FOR i := 1 TO 2.5 DO BEGIN END FOR k := 1 TO 2 DO BEGIN END",
                "!semantic 2:5 !semantic 2:44 !semantic 2:65",
            ),
            ("WHILE (i < 2) DO BEGIN i++; OUT(i); END DO BEGIN OUT(9); END WHILE (false);", "1 2 9"),
            ("REPEAT BEGIN i++; CONTINUE; END UNTIL (i == 3); OUT(i);", "3"),
            ("BREAK; CONTINUE; OUT(1); RETURN; OUT(2);", "1 !semantic 2:1 !semantic 2:8"),
        ],
    );
}

#[test]
fn procedures_are_overloaded() {
    let overloads = "END PROCEDURE f(INT : a); BEGIN OUT(\"i\"); END PROCEDURE f(STRING : a); BEGIN OUT(\"s\"); END \
                     PROCEDURE f(CHAR : a); BEGIN OUT(\"c\"); END PROCEDURE f(); BEGIN OUT(\"-\"); END";
    check(
        &PACK,
        &format!("{REST} {overloads}"),
        &[
            ("f(1); f(\"a\"); f('a'); f();", "i s c -"),
            ("f(true);", "i ?implicit-conversion"),
            ("f(1.5); f(1, 2); h();", "!semantic 2:1 !semantic 2:9 !semantic 2:18"),
        ],
    );
    check(
        &PACK,
        REST,
        &[
            (
                "OUT(f(5)); OUT(g); END PROCEDURE INT : f(INT : n); BEGIN g++; IF (n < 2) THEN BEGIN RETURN 1; END RETURN n * f(n - 1); END",
                "120 5",
            ),
            ("f(); END PROCEDURE f(); BEGIN OUT(1); END PROCEDURE f(); BEGIN OUT(2); END", "1 !semantic 2:53"),
            ("f(); END PROCEDURE INT : f(); BEGIN RETURN \"a\"; END", "!semantic 2:44"),
            ("VAR BOOL : a; f(true); END PROCEDURE f(BOOL : a); BEGIN OUT(a); END", "true"),
            ("VAR INT : a; f(); END PROCEDURE f(); BEGIN OUT(a); END", "!semantic 2:48"),
            (
                "g := f(); OUT(g); f(); END PROCEDURE STRING : f(); BEGIN RETURN \"a\"; END \
             PROCEDURE INT : f(); BEGIN RETURN 1; END PROCEDURE f(); BEGIN OUT(2); END",
                "1 2 ?overload-by-result",
            ),
            ("OUT(f()); END PROCEDURE f(); BEGIN OUT(1); END", "!semantic 2:5 ?missing-result"),
        ],
    );
}

#[test]
fn runs_report_their_open_points() {
    check(
        &PACK,
        MAIN,
        &[
            ("OUT('a' + 'b');", "!semantic 2:9 ?table-against-text"),
            ("d := 2; OUT(d);", "2.0 ?implicit-conversion"),
            ("OUT(b);", "false ?bool-default"),
            ("VAR BOOL : k; k := !!k;", "?bool-default"),
            ("OUT(1.2 < 1.7);", "true ?fraction-comparison"),
            ("OUT(\"a\" == 97);", "!semantic 2:9 ?string-with-number"),
            ("OUT(-2 ^ 2);", "-4 ?negation-and-power"),
            ("OUT(2 ^ -1);", "0 ?negative-exponent"),
            ("OUT(2 ^ 40); OUT(2 ^ 63);", "1099511627776 !runtime 2:20 ?number-range"),
            ("OUT(\"\" + 1.0 == \"1.0\");", "true ?double-text"),
            ("OUT(true || 1 / 0 > 1);", "true ?short-circuit"),
            ("OUT(true || \"a\");", "!semantic 2:10 ?short-circuit"),
            ("j := 2; FOR i := 0 TO j DO BEGIN j++; END OUT(i);", "2 ?for-limit"),
            ("SELECT CASE (1) OF BEGIN true: BEGIN END 1: BEGIN OUT(1); END END", "1 !semantic 2:26 ?case-type"),
            ("VAR INT : k; IF (1) THEN BEGIN VAR INT : k; END", "!semantic 2:42 ?shadowing"),
            ("VAR m OF INT 0; OUT(m 0);", "!runtime 2:5 !runtime 2:21 ?failed-declaration ?subscript-form"),
            ("FOR i := 0 TO 2 DO BEGIN s++; END", "!semantic 2:26 ?repeated-error"),
            ("RETURN; OUT(z);", "?unreached-error"),
        ],
    );
}

#[test]
fn graf_draws_each_named_procedure_once() {
    let source = r#"PROGRAM p; BEGIN GRAF(INT f INT); GRAF(f); GRAF(INT f INT); GRAF(f INT); END
        PROCEDURE f(); BEGIN OUT("a\n&lt;"); END
        PROCEDURE INT : f(INT : n); BEGIN
          WHILE (n > 0) DO BEGIN
            SELECT CASE (n) OF BEGIN 1: BEGIN n--; END 2: BEGIN BREAK; END ELSE: BEGIN CONTINUE; END END
            IF (n == 5) THEN BEGIN RETURN 1; END
          END
          REPEAT BEGIN BREAK; END UNTIL (true);
          RETURN 0;
        END"#;
    let outcome = PACK.run_text(source, "").1;
    assert_eq!(outcome.errors.iter().map(|error| error.column).collect::<Vec<_>>(), [66]);
    let [function, method] = &outcome.flow_charts[..] else { panic!("{:?}", outcome.flow_charts) };
    assert_eq!((&*function.title, &*method.title), ("INT : f(INT : n)", "f()"));
    assert!(method.dot.contains(r#"[label="OUT(\"a\\n&amp;lt;\")", shape=parallelogram]"#), "{}", method.dot);

    // The boxes: 1 start, 2 WHILE, 3 and 5 the cases, 4 n--, 6 BREAK, 7 CONTINUE, 8 IF, 9 RETURN, 10 to 12 the REPEAT.
    let words = |line: &str| {
        line.split(|it: char| !it.is_alphanumeric())
            .filter(|it| !["", "label"].contains(it))
            .collect::<Vec<_>>()
            .join("-")
    };
    let arrows: Vec<String> = function.dot.lines().filter(|line| line.contains(" -> ")).map(words).collect();
    assert_eq!(
        arrows.join(" ").replace('n', ""),
        "1-2 2-3-true 3-4-true 3-5-false 4-6 5-6-true 5-7-false 6-8 8-9-true 8-2-false 7-2 2-10-false 10-11 \
         12-10-false 11-13 12-13-true 9-14 13-14"
    );
}
