//! Going on after lexical and syntax errors.

use crate::support::check;

#[test]
fn compscript_lists_every_error_and_runs_the_rest() {
    // The lines under test start at line 3.
    check(
        &pl1_compscript::PACK,
        "main() {\nprintln(1);\n…\nprintln(2);\n}\nrun main();",
        &[
            ("println(7 $);", "1 7 2 !lexical 3:11"),
            ("println(\"ñ\" ¿);", "1 ñ 2 !lexical 3:13"),
            ("int a = ;", "1 2 !syntax 3:9"),
            ("a = * 2;\n) b;\nprintln(z);\n#", "1 2 !syntax 3:5 !syntax 4:1 !lexical 6:1 !semantic 5:9"),
            ("println(2 ^ 3 ^ 4);", "1 2 !syntax 3:15"),
            ("int a == 1;", "1 2 !syntax 3:7"),
            ("if (true) {\nprintln(;\nprintln(7);\n}", "1 7 2 !syntax 4:9"),
            ("switch (1) {\ncase 1:\nprint(,);\nprintln(7);\n}", "1 7 2 !syntax 5:7"),
            ("int a = ; // $ ; }", "1 2 !syntax 3:9"),
            ("int = \"; }\";", "1 2 !syntax 3:5"),
        ],
    );
}

#[test]
fn compscript_says_when_it_had_to_guess() {
    check(
        &pl1_compscript::PACK,
        "main() {\nprintln(1);\n…\nprintln(2);\n}\nrun main();",
        &[
            ("int a = 7\nprintln(a);", "1 7 2 !syntax 4:1 ?recovery"),
            ("if (true) { println(7) }", "1 7 2 !syntax 3:24 ?recovery"),
            ("println(7", "1 2 !syntax 4:1 ?recovery"),
            ("println(\"abc);", "1 2 !lexical 3:9 ?recovery"),
            ("int a = 1 2 $ 3;", "1 2 !syntax 3:11 !lexical 3:13 ?recovery"),
            ("for (int i = ; i < 2; i++) { println(7); }", "1 2 !syntax 3:14 ?recovery"),
            (
                "if (1 +) { println(7); } else if (true) { println(8); } else { println(9); }",
                "1 2 !syntax 3:8 ?recovery",
            ),
            ("do { println(7); } while (+);", "1 2 !syntax 3:27 ?recovery"),
            ("if (true) println(7); }", "1 7 2 !syntax 3:11 ?recovery"),
            ("int v[] = {1, 2};", "1 2 !syntax 3:11 ?recovery"),
            ("if (true) {", "1 2 !syntax 6:1 ?recovery"),
        ],
    );
    check(
        &pl1_compscript::PACK,
        "…",
        &[
            ("", "!syntax 1:1 ?recovery"),
            ("int a = ;", "!syntax 1:9 ?recovery"),
            ("print(1); /* print(2); $", "1 !lexical 1:11 ?recovery"),
            ("f(int) { print(7); }\nprint(1);", "1 !syntax 1:6 ?recovery"),
            ("}\nprint(1);", "1 !syntax 1:1 ?recovery"),
            ("print(1); if (true) { print(2); print(", "12 !syntax 1:39 ?recovery"),
        ],
    );
}

#[test]
fn olc_lists_every_error_and_runs_the_rest() {
    check(
        &pl1_olc::PACK,
        "PROGRAM p; VAR INT : a; BEGIN\nOUT(1);\n…\nOUT(2);\nEND",
        &[
            ("OUT(7); #\na := ;\nOUT(a + \"s\" - 1);", "1 7 2 !lexical 3:9 !syntax 4:6 !semantic 5:13"),
            ("VAR INT b;", "1 2 !syntax 3:9"),
            ("a := 7\nOUT(a);", "1 7 2 !syntax 4:1 ?recovery"),
            ("IF (true) BEGIN OUT(7); END ELSE BEGIN OUT(8); END", "1 2 !syntax 3:11 ?recovery"),
            ("SELECT CASE (1) OF BEGIN 1: BEGIN OUT(7); END *: BEGIN END END", "1 2 !syntax 3:47 ?recovery"),
            ("REPEAT BEGIN OUT(7); END UNTIL (true) a;", "1 2 !syntax 3:39 ?recovery"),
        ],
    );
    check(
        &pl1_olc::PACK,
        "…",
        &[
            ("PROGRAM p;", "!syntax 1:11 ?recovery"),
            ("PROGRAM; VAR INT : a; BEGIN OUT(a); END", "0 !syntax 1:8 ?recovery"),
            ("PROGRAM p;\nVAR a;\nBEGIN OUT(1); END", "1 !syntax 2:6"),
            ("PROGRAM p; BEGIN f(); PROCEDURE f(); BEGIN OUT(1); END", "1 !syntax 1:23 ?recovery"),
            (
                "PROGRAM p; BEGIN g(); END\nPROCEDURE f(INT a);\nBEGIN OUT(7); END\nPROCEDURE g(); BEGIN OUT(1); END",
                "1 !syntax 2:17 ?recovery",
            ),
            ("PROGRAM p; BEGIN OUT(1); { OUT(2); END", "1 !lexical 1:26 ?recovery"),
        ],
    );
}

#[test]
fn a_message_says_what_is_wrong() {
    for (source, expected) in [
        ("char c = 'ab';", "single quotes must hold exactly one character"),
        ("string s; print(s[0]);", "`s` has one value, and takes no index"),
        ("int v[] = [1]; print(v[0][0]);", "the number of indexes of `v` must be 1, not 2"),
        ("int v[] = [1]; print(v[1]);", "the index 1 is out of range: the size is 1, and indexes start at 0"),
        ("f(int a) { } f();", "the number of arguments of `f` must be 1, not 0"),
    ] {
        assert_eq!(pl1_compscript::PACK.run_text(source, "").1.errors[0].message.en, expected);
    }
}

#[test]
fn errors_are_worded_in_both_languages() {
    let errors = pl1_compscript::PACK.check("int a = (1;\nint while;\n\u{1b}");
    let rows: Vec<_> = errors.iter().map(|error| (error.length, &*error.message.es, &*error.message.en)).collect();
    assert_eq!(
        rows,
        [
            (1, "no se esperaba `;`; podría ir `)`", "unexpected `;`; `)` could come here"),
            (
                5,
                "no se esperaba `while`; podría ir `[` o un nombre",
                "unexpected `while`; `[` or a name could come here"
            ),
            (
                1,
                "el carácter `\\u{1b}` no pertenece al lenguaje",
                "the character `\\u{1b}` is not part of the language"
            ),
        ]
    );
}
