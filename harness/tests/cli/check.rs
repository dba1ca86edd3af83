use serde_json::{Value, json};

use crate::support::{Desk, Ran, assert_has};

fn program(body: &str) -> String {
    format!("programa p:\ncomienzo\n  {body}\nfin.\n")
}

fn verdict(bytes: impl AsRef<[u8]>) -> Value {
    Desk::new().put("p.pl1", bytes).pl1(&["check", "--format", "json", "p.pl1"]).rows().remove(0)
}

#[test]
fn an_error_is_underlined_and_explained_in_either_language() {
    let desk = Desk::new();
    desk.put("p.pl1", program("si a entonces:\n\tx = 1;"))
        .put("q.pl1", program("x = 007;"))
        .put("ok.pl1", program(""))
        .put("cut.pl1", "programa p:\n");
    for locale in ["en", "es"] {
        insta::assert_snapshot!(
            locale,
            desk.pl1(&["check", "--locale", locale, "ok.pl1", "p.pl1", "q.pl1", "cut.pl1"]).expect(1).out
        );
    }
    assert_has(Ran::of(desk.command(&["check", "ok.pl1"]).env("LC_ALL", "es_ES.UTF-8")).expect(0).out, "con éxito");
}

#[test]
fn json_gives_the_place_and_exactly_the_expected_tokens() {
    let row = verdict(program("x == 1;"));
    assert_eq!(
        [&row["file"], &row["verdict"], &row["line"], &row["column"]],
        [&json!("p.pl1"), &json!("syntax"), &json!(3), &json!(5)]
    );
    assert_eq!(row["expected"], json!(["(", "=", "["]));
    assert_eq!(verdict(program("") + "x")["expected"], json!(["end of file"]));
    let valid = verdict(program(""));
    assert_eq!([&valid["verdict"], &valid["line"], &valid["expected"]], [&json!("valid"), &Value::Null, &json!([])]);
}

#[test]
fn the_usual_slips_get_a_hint() {
    let table = [
        ("x = a - 1;", "no subtraction"),
        ("x = a > 1;", "b < a"),
        ("x = 007;", "leading zeros"),
        ("escribir(“a”);", "straight quotes"),
        ("función f();", "without the accent"),
        ("si a entonces: x = 1;", "`fin si;`"),
        ("si a entonces: x = 1; finsi;", "two words"),
        ("x = 1\n  z = 2;", "lack its `;`"),
        ("x := 1;", "written `=`"),
        ("si a = 1 entonces:", "written `==`"),
        ("de = 1;", "reserved word"),
    ];
    for (body, hint) in table {
        assert_has(&verdict(program(body))["hint"], hint);
    }
}

/// UTF-8, but for its first `ñ`, as if that had been pasted in from a file in Windows-1252.
fn with_one_legacy_letter(text: &str) -> Vec<u8> {
    let (before, after) = text.split_once('ñ').unwrap();
    [before.as_bytes(), b"\xF1", after.as_bytes()].concat()
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = program("# año\n  escribir(\"ñ\"); x = “;");
    let clean = verdict(&text);
    assert_eq!((&clean["line"], &clean["column"]), (&json!(4), &json!(22)));
    for text in [text.clone(), text.replace('\n', "\r\n"), text.replace('\n', "\r")] {
        let marked = format!("\u{FEFF}{text}");
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let legacy = encoding_rs::WINDOWS_1252.encode(&text).0.into_owned();
        for bytes in [
            marked.clone().into_bytes(),
            legacy,
            with_one_legacy_letter(&text),
            with_one_legacy_letter(&marked),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
        ] {
            assert_eq!(verdict(bytes), clean);
        }
    }
}

#[test]
fn what_is_not_a_program_is_refused_and_the_rest_are_checked() {
    let desk = Desk::new();
    desk.put("binary", b"PK\x03\x04\0\0\x08")
        .put("folder/x", "")
        .put("large", " ".repeat((8 << 20) + 1))
        .put("ok", program(""));
    let ran = desk.pl1(&["check", "binary", "folder", "large", "absent", "ok"]).expect(2);
    for complaint in [
        "binary: it is a binary file",
        "folder: it is a folder",
        "large: it is over the limit of 8 MiB",
        "absent: no such file",
    ] {
        assert_has(&ran.err, complaint);
    }
    assert_has(&ran.out, "ok: compilation finished successfully");
}

#[test]
fn standard_input_is_a_file() {
    let desk = Desk::new();
    let input = std::fs::File::open(desk.put("p", program("x = $;")).path("p")).unwrap();
    assert_eq!(
        Ran::of(desk.command(&["check", "--format", "json", "-"]).stdin(input)).expect(1).rows()[0]["verdict"],
        "lexical"
    );
}

#[test]
fn deep_nesting_is_no_trouble() {
    let (open, close) = ("(".repeat(100_000), ")".repeat(100_000));
    let desk = Desk::new();
    desk.put("ok", program(&format!("x = {open}1{close};"))).put("bad", program(&format!("x = {open}1;")));
    desk.pl1(&["check", "ok"]).expect(0);
    let complaint = desk.pl1(&["check", "bad"]).expect(1).out;
    assert_has(&complaint, "line 3, column 100008");
    assert!(complaint.len() < 1000);
    assert_eq!(
        desk.pl1(&["tree", "--format", "json", "ok"]).expect(0).out.matches("parenthesized_expression").count(),
        100_000
    );
}

#[test]
fn a_programs_control_characters_never_reach_the_terminal() {
    let out = Desk::new()
        .put("p\u{1B}[2J", program("escribir(\"\u{1B}[2J\"); \u{7}"))
        .pl1(&["check", "p\u{1B}[2J"])
        .expect(1)
        .out;
    assert_has(&out, "U+0007");
    assert_has(&out, "\"␛[2J\"");
    assert!(!out.contains(['\u{1B}', '\u{7}']));
}
