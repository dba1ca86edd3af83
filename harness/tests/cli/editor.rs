use std::io::BufReader;
use std::process::{Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::support::{Desk, Ran, assert_has, list, strings};

const PROGRAM: &str = "programa p:\r\nconstantes TOPE = 3;\r\nsubprogramas\r\n  procedimiento q(a: entero):\r\n  variables b, c: entero;\r\n  comienzo\r\n    escribir(\"ñ😀<b>\"); b = a + tope;\r\n  fin;\r\ncomienzo\r\nfin.\r\n";

#[test]
fn highlighting_keeps_the_text_and_follows_names_in_any_case() {
    let desk = Desk::new();
    desk.put("p.pl1", PROGRAM);
    assert_eq!(desk.pl1(&["highlight", "p.pl1"]).expect(0).out, PROGRAM.replace('\r', ""));
    assert_has(desk.pl1(&["highlight", "p.pl1", "--format", "ansi"]).out, "\u{1B}[35mprograma");
    let page = desk.pl1(&["highlight", "p.pl1", "--format", "html"]).out;
    for wanted in [
        r#"<span class="hl-constant">tope</span>"#,
        r#"<span class="hl-variable-parameter">a</span> <span class="hl-operator">+"#,
        "ñ😀&#60;b&#62;",
    ] {
        assert_has(&page, wanted);
    }
}

#[test]
fn the_tree_shows_precedence_in_three_forms() {
    let desk = Desk::new();
    desk.put("p.pl1", "programa p: comienzo x = no a y b + c < 1; escribir(\"a\\\"); fin.");
    insta::assert_snapshot!(desk.pl1(&["tree", "p.pl1"]).expect(0).out);
    let tree = desk.pl1(&["tree", "p.pl1", "--format", "json"]).rows().remove(0);
    assert_eq!(tree["children"][4]["children"][0]["children"][2]["children"][1]["text"], "<");
    desk.put("p.dot", desk.pl1(&["tree", "p.pl1", "--format", "dot"]).out);
    assert_has(
        Ran::of(Command::new("dot").arg("-Tsvg").arg(desk.path("p.dot"))).expect(0).out,
        r"string &quot;a\&quot;",
    );
    assert_has(
        desk.put("p.pl1", "programa p: comienzo x = ; fin.").pl1(&["tree", "p.pl1"]).expect(1).err,
        "syntax error",
    );
}

#[test]
fn the_server_follows_a_document() {
    let desk = Desk::new();
    let mut server = desk.command(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
    let mut send = |method: &str, params: Value| {
        let is_notification = method.contains("/did") || ["initialized", "exit"].contains(&method);
        let message: Message = if is_notification {
            Notification::new(method.into(), params).into()
        } else {
            Request::new(1.into(), method.into(), params).into()
        };
        message.write(&mut input).unwrap();
        if ["initialized", "exit"].contains(&method) {
            Value::Null
        } else {
            json!(Message::read(&mut output).unwrap().unwrap())
        }
    };
    let capabilities = send("initialize", json!({"capabilities": {}}))["result"]["capabilities"].take();
    send("initialized", json!({}));
    let document = json!({"textDocument": {"uri": "file:///p.pl1"}});
    let opened = send(
        "textDocument/didOpen",
        json!({"textDocument": {"uri": "file:///p.pl1", "languageId": "pl1unedes", "version": 1, "text": PROGRAM}}),
    );
    assert_eq!(opened["params"]["diagnostics"], json!([]));

    let types = strings(&capabilities["semanticTokensProvider"]["legend"]["tokenTypes"]);
    let data: Vec<usize> =
        serde_json::from_value(send("textDocument/semanticTokens/full", document.clone())["result"]["data"].take())
            .unwrap();
    let (mut line, mut column) = (0, 0);
    let tokens = data.chunks(5).map(|token| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        let units: Vec<u16> = PROGRAM.lines().nth(line).unwrap().encode_utf16().collect();
        format!(
            "{}={}{}",
            String::from_utf16(&units[column..column + token[2]]).unwrap(),
            types[token[3]],
            "!".repeat(token[4])
        )
    });
    assert_has(
        tokens.collect::<Vec<_>>().join(" "),
        "escribir=function \"ñ😀<b>\"=string b=variable ==operator a=parameter +=operator tope=variable! fin=keyword",
    );

    fn outline(symbols: &Value) -> String {
        list(symbols)
            .iter()
            .map(|symbol| format!("{}({})", symbol["name"].as_str().unwrap(), outline(&symbol["children"])))
            .collect()
    }
    assert_eq!(outline(&send("textDocument/documentSymbol", document.clone())["result"]), "p(TOPE()q(b()c()))");
    assert_eq!(
        send("textDocument/foldingRange", document.clone())["result"],
        json!([{"startLine": 2, "endLine": 7}, {"startLine": 3, "endLine": 7}])
    );
    assert_eq!(send("textDocument/hover", document.clone())["error"]["code"], -32601);

    let broken = PROGRAM.replace("a + tope", "a - tope");
    let changed = send(
        "textDocument/didChange",
        json!({"textDocument": {"uri": "file:///p.pl1", "version": 2}, "contentChanges": [{"text": broken}]}),
    );
    let (diagnostic, checked) = (
        &changed["params"]["diagnostics"][0],
        desk.put("p.pl1", &broken).pl1(&["check", "--format", "json", "p.pl1"]).rows().remove(0),
    );
    assert_eq!(diagnostic["message"], checked["message"]);
    // Column 30 from 1 is 29 from 0, and the emoji is two units.
    assert_eq!(
        (&checked["column"], &diagnostic["range"]),
        (&json!(30), &json!({"start": {"line": 6, "character": 30}, "end": {"line": 6, "character": 31}}))
    );
    assert_eq!(send("textDocument/didClose", document)["params"]["diagnostics"], json!([]));
    send("shutdown", Value::Null);
    send("exit", Value::Null);
    assert!(server.wait().unwrap().success());
}
