//! Carlos.

use pl1_carlos::PACK;
use pl1_runtime::{Limits, Project, Request};

use crate::support::{check, summary};

/// The statements under test are on line 2.
const FRAME: &str = "program def x, y, v array [3.9]; {\n…\n}";

#[test]
fn arithmetic_and_control() {
    check(
        &PACK,
        FRAME,
        &[
            ("print(x, 'a b', 2 + 3 * 4, 8 / 4 / 2, 5 - 2 - 1, -2 * -3)", "0.000 a b 14.000 1.000 2.000 6.000"),
            ("print(pot(2, 10), pot(4, -0.5), root(27, 3), root(0, -2))", "1024.000 0.500 3.000 0.000"),
            ("print(0.0625, -0.0001, 2 / 3)", "0.063 0.000 0.667"),
            ("while x < 4 { x = x + 1; y = y + x }; print(y)", "10.000"),
            ("if 1 > 2 & 1 > 2 | 1 <> 2 { print(1) } else { print(2) }", "1.000"),
            ("if !{ 1 >= 2 | 2 <= 2 } { print(1) } else { print(2) }", "2.000"),
            ("v[1.9] = 4; v[2] = v[1] + 1; print(v[2])", "5.000"),
            ("v = [1, 2]; print(0)", "0.000"),
        ],
    );
}

#[test]
fn the_first_error_ends_the_run() {
    check(
        &PACK,
        FRAME,
        &[
            ("print(1); x = z; print(2)", "1.000 !semantic 2:15 ?undefined-name"),
            ("v[4] = 1; print(2)", "!runtime 2:1 ?index-range"),
            ("v = [1, 2, 3, 4]", "!runtime 2:5 ?index-range"),
            ("x = 1 / 0", "!runtime 2:7"),
            ("if 1 < 2 | 1 < v[9] { print(1) }", "!runtime 2:16 ?index-range"),
            ("print(1); x = $; y = ", "!lexical 2:15"),
            ("print(1); x = ; y = $", "!syntax 2:15"),
            ("print('a)", "!lexical 2:7"),
            ("x == 1", "!syntax 2:3"),
        ],
    );
}

#[test]
fn runs_report_their_open_points() {
    check(
        &PACK,
        FRAME,
        &[
            ("v[3] = 1; print(v[3])", "1.000 ?array-origin"),
            ("v[0] = 1", "!runtime 2:1 ?array-origin ?index-range"),
            ("v = [4, 5]; v[2] = [6, 7]; print(v[1], v[2])", "4.000 6.000 ?array-origin"),
            ("print(v)", "!semantic 2:7 ?array-as-number"),
            ("x = [1]", "!semantic 2:1 ?array-as-number"),
            ("X = 2; print(x)", "2.000 ?letter-case"),
            ("print(6 / 0 + 1)", "7.000 !runtime 2:9 ?after-division-by-zero"),
            ("print(root(-8, 3))", "!runtime 2:7 ?no-real-result"),
            ("print(pot(10, 400))", "!runtime 2:7 ?no-real-result"),
            ("if 1 > 2 { z = 1 }", "?unreached-error"),
        ],
    );
    check(
        &PACK,
        "program def …; { print(1) }",
        &[("a, a", "!semantic 1:16 ?definition-form"), ("a array [0.5]", "!runtime 1:22 ?definition-form")],
    );
}

#[test]
fn read_takes_a_number_from_each_line() {
    let program = "program def a, b; { read('a? ', a); read('b? ', b); print(a * b) }";
    assert_eq!(PACK.run_text(program, "2.5\r\n\r\n -3").0, "a? b?          -7.500\n");
    assert!(PACK.run_text(program, "2,5\n").1.errors[0].message.en.starts_with("`2,5` was read"));
    for (input, expected) in [
        ("\u{FEFF}2\r3\r", "a? b? 6.000"),
        ("2 9\n3\n", "a? b? 6.000 ?input-form"),
        ("2\n", "a? b? !runtime 1:37 ?input-form"),
        ("inf\n", "a? !runtime 1:21 ?input-form"),
    ] {
        let (output, outcome) = PACK.run_text(program, input);
        assert_eq!(summary(&PACK, &output, &outcome), expected);
    }
}

#[test]
fn input_may_be_in_utf_16() {
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let input: Vec<u8> = "\u{FEFF}2.5\r\n-3\r\n".encode_utf16().flat_map(to_bytes).collect();
        let mut output = Vec::new();
        let outcome = PACK.run(Request {
            name: "",
            source: "program def a, b; { read('', a); read('', b); print(a * b) }",
            input: &mut input.as_slice(),
            output: &mut output,
            project: &Project::default(),
            limits: Limits::default(),
        });
        assert_eq!(summary(&PACK, &String::from_utf8_lossy(&output), &outcome.unwrap()), "-7.500");
    }
}

#[test]
fn the_pack_carries_its_files() {
    let files = PACK.files();
    for path in ["language.toml", "src/grammar.json", "queries/highlights.scm", "corpus/tokens/at.case"] {
        let on_disk = std::fs::read(format!("{}/../carlos/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        assert!(files.contains(&(path.to_owned(), &on_disk)), "{path}");
    }
}
