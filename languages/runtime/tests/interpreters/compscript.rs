//! CompScript.

use pl1_compscript::PACK;
use pl1_runtime::SymbolKind;

use crate::support::{check, check_table};

/// The statements under test are on line 2.
const MAIN: &str = "main() {\n…\n}\nrun main();";
const FILE: &str = "…";

#[test]
fn every_cell_of_the_type_tables() {
    // Rows and columns are an int, a double, a boolean, a char and a string. `-` is a semantic error.
    let operands = ["6", "1.5", "true", "'\\t'", "\"s\""];
    let cell = |left: &str, sign: &str, right: &str| {
        let expression = format!("({left} {sign} {right})");
        format!("print(typeof{expression} == \"string\" ? \"S\" + length{expression} : {expression});")
    };
    check_table(
        &PACK,
        &operands,
        cell,
        &[
            ("+", "12 7.5 7 15 S2 | 7.5 3.0 2.5 10.5 S4 | 7 2.5 - - S5 | 15 10.5 - S2 S2 | S2 S4 S5 S2 S2"),
            ("-", "0 4.5 5 -3 - | -4.5 0.0 0.5 -7.5 - | -5 -0.5 - - - | 3 7.5 - - - | - - - - -"),
            ("*", "36 9.0 - 54 - | 9.0 2.25 - 13.5 - | - - - - - | 54 13.5 - - - | - - - - -"),
            ("/", "1.0 4.0 - 0.666 - | 0.25 1.0 - 0.166 - | - - - - - | 1.5 6.0 - - - | - - - - -"),
            ("%", "0.0 0.0 - - - | 1.5 0.0 - - - | - - - - - | - - - - - | - - - - -"),
            ("^", "46656 14.696 - - - | 11.390 1.837 - - - | - - - - - | - - - - - | - - - - -"),
            ("<", "false false - true - | true false - true - | - - false - - | false false - false - | - - - - false"),
        ],
    );
}

#[test]
fn expressions() {
    check(
        &PACK,
        MAIN,
        &[
            ("println(2 + 3 * 4 - 10 / 5); println(-2 ^ 2); println(2 * 3 ^ 2); println(1 + 7 % 4);", "12.0 4 18 4.0"),
            ("println(!1 == 2); println(true || false && false); println(1 < 2 == true);", "true true true"),
            ("println(1 > 2 ? 1 : 2 > 1 ? \"b\" : 'c');", "b"),
            ("println((int) 7.9); println((double) 3); println((char) 66); println((int) 'B');", "7 3.0 B 66"),
            ("println((double) 'B'); println(length((string) 120)); println((string) 1.5);", "66.0 3 1.5"),
            (
                "println((int) \"1\"); println((int) true); println((char) 1.0);",
                "!semantic 2:9 !semantic 2:29 !semantic 2:50",
            ),
            ("println(-true); println(-2147483648);", "-2147483648 !semantic 2:9"),
            ("println(toUpper(\"añ\") + toLower(\"BC\")); println(round(2.5)); println(round(2.49));", "AÑbc 3 2"),
            ("char c[] = toCharArray(\"hi\"); println(c[1] + typeof(c) + typeof(c[0]) + length(c));", "ivectorchar2"),
            (
                "println(toString(false) + 1); println(length(1)); println(toString(\"a\"));",
                "false1 !semantic 2:39 !semantic 2:59",
            ),
            (r#"print("a\tb\\c\"d\'"); print('\''); print('\n'); print("e");"#, r#"a b\c"d'' e"#),
            ("int y = 7; y = 1 + y++; print(y); y = y--; print(y);", "98"),
            ("println(\"a\" == \"A\"); println(\"a\" == 'a');", "false !semantic 2:34"),
            ("println(true && \"a\");", "!semantic 2:14"),
        ],
    );
}

#[test]
fn variables_and_vectors() {
    check(
        &PACK,
        MAIN,
        &[
            (
                "int i; double d; boolean b; char c; string s; println(i + \" \" + d + \" \" + b + s + (c == 0));",
                "0 0.0 truetrue",
            ),
            ("INT a, B = 3; b++; println(A + \" \" + b);", "3 4"),
            ("int a = true; double d = a; d--; println(a + \" \" + d);", "1 0.0"),
            ("int a = 1; a = \"s\"; println(a);", "1 !semantic 2:12"),
            ("int a = 1; string A; println(a);", "1 !semantic 2:19"),
            ("if (true) { int a = 1; } println(a);", "!semantic 2:34"),
            ("for (int i = 0; i < 2; i++) { int a; a++; print(a); } int i = 5; print(i);", "115"),
            ("int v[] = new int[2]; v[1] = 4; v[0]++; println(v[0] + v[1]); println(v[2]);", "5 !runtime 2:71"),
            ("double m[][] = new double[2][3]; m[1][2] = 1; println(m[1][2] + m[0][2]);", "1.0"),
            ("int m[][] = [[1], [2, 3]]; println(m[1][1]); m[0][1] = 1;", "3 !runtime 2:46"),
            (
                "int v[] = [1, \"a\"]; int w[] = new char[1]; int x[] = new int[-1];",
                "!semantic 2:11 !semantic 2:25 !runtime 2:54",
            ),
            (
                "int a; int v[] = [1]; a[0] = 1; println(v); v[\"0\"] = 1;",
                "!semantic 2:23 !semantic 2:41 !semantic 2:45",
            ),
        ],
    );
    check(
        &PACK,
        FILE,
        &[
            ("int g = 1; f() { int g = g + 1; print(g); h(); } h() { print(g); } run f();", "21"),
            ("int g = 1; f(): int { g = 10; return 1; } print(g + f() + g);", "12"),
            ("f() { print(a); } h() { int a; f(); } run h();", "!semantic 1:13"),
        ],
    );
}

#[test]
fn control() {
    let cases =
        "{ case 1: print(1); break; case 2: print(2); case 3: print(3); break; case 2: print(4); default: print(5); }";
    check(&PACK, &format!("switch (…) {cases}"), &[("1", "1"), ("2", "245"), ("3.0", "3"), ("9", "5")]);
    check(
        &PACK,
        MAIN,
        &[
            ("if (false) { print(1); } else if (true) { print(2); } else { print(3); }", "2"),
            ("int i; while (i < 9) { i++; if (i == 2) { continue; } if (i == 4) { break; } print(i); }", "13"),
            ("int i = 5; do { print(i); i--; continue; } while (i > 3); do { print(0); } while (false);", "540"),
            ("for (int i = 0; i < 3; i = i + 1) { switch (i) { case 0: continue; case 1: break; } print(i); }", "12"),
            ("int i = 1; switch (i) { case 1: i = 2; case 2: print(2); default: print(0); }", "0"),
            ("break; continue; print(1);", "1 !semantic 2:1 !semantic 2:8"),
            ("while (\"a\") { print(1); } print(2);", "2 !semantic 2:8"),
        ],
    );
}

#[test]
fn functions() {
    check(
        &PACK,
        FILE,
        &[
            ("run Go(5); go(int n): void { print(f(n)); } f(int n): int { return n < 2 ? 1 : n * f(n - 1); }", "120"),
            ("f(double d): double { d++; return -1; } int a = 1; print(f(a) + a); f(2);", "0.0"),
            (
                "f(int[] v, char m[][]) { v[0] = (int) m[0][0]; } int v[] = [1]; char m[1][1] = [['a']]; f(v, m); print(v[0]);",
                "97",
            ),
            ("f() { print(1); return; print(2); } f() { print(3); } run f();", "1 !semantic 1:37"),
            ("f(int a, int A) { } f(1, 2);", "!semantic 1:14"),
            ("f(int a) { print(a); } f(); f(\"a\"); g(); f(1);", "1 !semantic 1:24 !semantic 1:29 !semantic 1:37"),
            ("f(): int { return \"a\"; print(1); } f(); print(2);", "2 !semantic 1:19"),
            ("f(): int { print(1); } f();", "1 !semantic 1:1"),
            (
                "f() { return 1; } g(): int { return; } f(); g(); return;",
                "!semantic 1:14 !semantic 1:30 !semantic 1:50",
            ),
        ],
    );
}

#[test]
fn runs_report_their_open_points() {
    check(
        &PACK,
        MAIN,
        &[
            ("int v[] = [1]; int w[] = [2]; v = w; w[0] = 3; print(v[0]);", "3 ?whole-vector"),
            ("int m[][] = new int[2][3]; print(length(m) + length(m[0]));", "5 ?whole-vector"),
            ("int v[] = [1, 2]; print(v[2 / 2]);", "2 ?implicit-conversion"),
            ("char v[] = [65]; print(v[0]); char c = 65;", "A !semantic 2:36 ?implicit-conversion"),
            ("int a = 8 / 2; print(a);", "4 ?implicit-conversion"),
            ("int a = 1; a = 2.5; print(a);", "1 !semantic 2:12 ?implicit-conversion"),
            ("print((int) 2.5 * 2);", "4 ?cast-form"),
            ("print(\"a\" + (int) 2.5 + \"b\");", "a2b ?cast-form"),
            ("print(1 < -(int) 2.5 ? 3 : 4);", "4 ?cast-form"),
            ("print(\"a\" + ((int) 2.5) + (int) 3.5);", "a23"),
            ("print(2 * 5 % 3);", "1.0 ?modulo-precedence"),
            (
                "println(-7 % 2); println((int) -2.7); println(round(-2.5)); println(2 ^ -1);",
                "-1.0 -2 -2 0 ?negative-operand",
            ),
            ("int a = 2147483647; a++; print(a);", "2147483648 ?number-range"),
            ("print(99999999999999999999); print((0 - 1) ^ 0.5);", "!runtime 2:7 !runtime 2:44 ?number-range"),
            ("print(1 / 0); print(1 % 0);", "!runtime 2:9 !runtime 2:23 ?division-by-zero"),
            ("print(length(\"\" + 2.0));", "3 ?double-text"),
            ("print((char) 241);", "ñ ?character-code"),
            ("print(\"a\" < \"b\");", "true ?string-order"),
            ("print(1.5 || true);", "!semantic 2:11 ?number-as-condition"),
            ("int v[] = [1]; print(false && v[1] > 0);", "false ?short-circuit"),
            ("print(false && z);", "!semantic 2:16 ?short-circuit"),
            ("print(true || (false || \"a\" * 2 > 1));", "!semantic 2:29 ?short-circuit"),
            ("print(true && z);", "!semantic 2:15"),
            ("int a = 1; print(a + a++ + a);", "5 ?update-as-value"),
            ("int a = round(1.5); print(a);", "2 ?round-type"),
            ("print(toString('a') == \"a\");", "true ?to-string-of-char"),
            ("switch (1) { case \"a\": print(1); case 1: print(2); }", "2 !semantic 2:19 ?case-type"),
            ("int a = 1; if (true) { int a = 2; } print(a);", "1 ?shadowing"),
            ("int a = \"s\"; print(a);", "0 !semantic 2:5 ?failed-declaration"),
            ("for (int i = 0; i < 3; i++) { print(z); }", "!semantic 2:37 ?repeated-error"),
            ("if (false) { print(z); }", "?unreached-error"),
        ],
    );
    check(
        &PACK,
        FILE,
        &[
            ("run f(); int g = 2; f() { print(g); }", "2 ?run-order"),
            ("f(); int g = 2; f() { print(g); }", "!semantic 1:29 ?run-order"),
            ("f() { } print(f());", "!semantic 1:15 ?missing-result"),
            ("f(): int { if (false) { return 1; } } print(f()); print(2);", "2 !semantic 1:1 ?missing-result"),
        ],
    );
}

#[test]
fn the_symbol_table_has_what_was_declared_in_the_run() {
    let source =
        "string s = \"a\";\nf(int n): int {\n  int v[] = [n, 2];\n  if (false) { int no; }\n  return n;\n}\nrun f(7);";
    let symbols = PACK.run_text(source, "").1.symbols;
    let rows: Vec<_> = symbols
        .iter()
        .map(|it| (&*it.name, it.kind, &*it.type_name, it.scope.as_deref(), it.value.as_deref(), it.line, it.column))
        .collect();
    assert_eq!(
        rows,
        [
            ("s", SymbolKind::Variable, "string", None, Some("\"a\""), 1, 8),
            ("f", SymbolKind::Function, "int", None, None, 2, 1),
            ("n", SymbolKind::Parameter, "int", Some("f"), Some("7"), 2, 7),
            ("v", SymbolKind::Array, "int[]", Some("f"), Some("[7, 2]"), 3, 7),
        ]
    );
}
