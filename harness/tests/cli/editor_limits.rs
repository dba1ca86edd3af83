//! `highlight` and `lsp` on programs that are huge, deep or badly broken. scripts/editor-scaling measures their time.

use serde_json::json;

use crate::editor_protocol::{notification, open, request, session};
use crate::support::{Desk, assert_has, list};

#[test]
fn what_check_refuses_the_others_refuse_in_the_same_words() {
    let desk = Desk::new();
    let at_the_limit = format!("programa p: comienzo fin.{}", " ".repeat((8 << 20) - 25));
    for (text, reason) in
        [(format!("{at_the_limit} "), "it is over the limit of 8 MiB"), ("programa\0".into(), "it is a binary file")]
    {
        for command in ["check", "highlight"] {
            assert_has(desk.put("p.pl1", &text).pl1(&[command, "p.pl1"]).expect(2).err, reason);
        }
        let change = json!({"textDocument": {"uri": "p"}, "contentChanges": [{"text": "programa p: comienzo fin."}]});
        let tokens = request("textDocument/semanticTokens/full", "p");
        let heard = session(&[], &[open("p", "", &text), tokens, notification("textDocument/didChange", change)]);
        assert_has(&heard[0]["params"]["diagnostics"][0]["message"], reason);
        assert_eq!((&heard[1]["result"]["data"], &heard[2]["params"]["diagnostics"]), (&json!([]), &json!([])));
    }
    assert_eq!(session(&[], &[open("p", "", &at_the_limit)])[0]["params"]["diagnostics"], json!([]));
}

#[test]
fn every_term_of_a_sum_deeper_than_65535_has_its_colour() {
    let sum = format!("programa p: constantes k = 1; comienzo x = k{}; fin.", "+K".repeat(66_000));
    let page = Desk::new().put("p.pl1", sum).pl1(&["highlight", "p.pl1", "--format", "html"]).expect(0).out;
    assert_eq!(page.matches(r#"<span class="hl-operator">+</span><span class="hl-constant">K</span>"#).count(), 66_000);
    assert_eq!(page.matches(r#"<span class="hl-constant">k</span>"#).count(), 2);
}

#[test]
fn a_name_has_its_declarations_colour_only_within_its_scope_in_a_program_of_any_size() {
    for statements in [1, 500] {
        let body = "x = k;".repeat(statements);
        let program = format!(
            "programa p: constantes k = 1; subprogramas procedimiento q(k: entero): comienzo {body} fin; comienzo {body} fin."
        );
        let page = Desk::new().put("p.pl1", program).pl1(&["highlight", "p.pl1", "--format", "html"]).expect(0).out;
        for class in ["constant", "variable-parameter"] {
            assert_eq!(page.matches(&format!(r#"<span class="hl-{class}">k</span>"#)).count(), 1 + statements);
        }
    }
}

#[test]
fn tokens_keep_their_colours_among_thousands_of_open_parentheses() {
    let text = format!("programa p: comienzo x = {}1 + \"ñ\"", "(".repeat(40_000));
    let asked =
        ["semanticTokens/full", "documentSymbol", "foldingRange"].map(|it| request(&format!("textDocument/{it}"), "p"));
    let heard = session(&[], &[&[open("p", "", &text)], &asked[..]].concat());
    assert_eq!(heard[0]["params"]["diagnostics"][0]["range"]["start"], json!({"line": 0, "character": 40_029}));
    let lengths: Vec<_> = list(&heard[1]["result"]["data"]).chunks(5).map(|token| token[2].clone()).collect();
    assert_eq!(json!(lengths), json!([8, 1, 8, 1, 1, 1, 1, 3]));
}

#[test]
fn the_outline_of_a_long_line_is_cut_at_10000_names_each_listed_once() {
    let names: String = (0..10_500).map(|number| format!("v{number:05}:entero;")).collect();
    let text = format!("programa p: variables {names} comienzo fin.");
    let heard = session(&[], &[open("p", "", &text), request("textDocument/documentSymbol", "p")]);
    let listed = list(&heard[1]["result"][0]["children"]);
    let last = listed.last().unwrap();
    assert_eq!((listed.len(), &last["name"]), (9_999, &json!("v09998")));
    assert_eq!(last["selectionRange"]["start"]["character"], text.find("v09998").unwrap());
}

#[test]
fn comments_that_never_close_lose_colours_but_no_text() {
    let text = "/* ñ 1 ".repeat(20_000) + "\n";
    let desk = Desk::new();
    assert_eq!(desk.put("p.cst", &text).pl1(&["highlight", "--language", "compscript", "p.cst"]).expect(0).out, text);
}

#[test]
fn the_first_of_many_unclosed_comments_is_the_error() {
    for (language, start, comment) in [("compscript", "int a = 1;\n", "/* "), ("olc", "PROGRAM p;\n", "{  ")] {
        let text = format!("{start}{}", comment.repeat(20_000));
        for (command, place) in [("check", "at line 2, column 1:"), ("run", "p:2:1:")] {
            let ran = Desk::new().put("p", &text).pl1(&[command, "--language", language, "p"]).expect(1);
            assert_has(ran.out + &ran.err, place);
        }
        let heard = session(&[], &[open("p", language, &text)]);
        let first = &heard[0]["params"]["diagnostics"][0];
        assert_eq!(first["range"]["start"], json!({"line": 1, "character": 0}));
        assert_eq!(first["code"], "lexical");
    }
}
