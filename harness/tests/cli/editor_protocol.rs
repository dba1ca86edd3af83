//! `pl1 lsp` with editors that differ, misbehave, or open other languages.

use std::fs::File;
use std::io::BufReader;

use lsp_server::Message;
use serde_json::{Value, json};

use crate::support::{Desk, Ran, assert_has, list, repo};

pub fn framed(json: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{json}", json.len())
}

pub fn notification(method: &str, params: Value) -> String {
    framed(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string())
}

pub fn request(method: &str, uri: &str) -> String {
    framed(&json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": {"textDocument": {"uri": uri}}}).to_string())
}

pub fn open(uri: &str, language: &str, text: &str) -> String {
    let document = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
    notification("textDocument/didOpen", json!({"textDocument": document}))
}

/// The server's status and messages, when this is all that the editor says.
fn run(flags: &[&str], said: &[String]) -> (i32, Vec<Value>) {
    let desk = Desk::new();
    let input = File::open(desk.put("said", said.concat()).path("said")).unwrap();
    let ran = Ran::of(desk.command(&[&["lsp"], flags].concat()).stdin(input));
    let mut output = BufReader::new(ran.out.as_bytes());
    (ran.status, std::iter::from_fn(|| Message::read(&mut output).unwrap()).map(|it| json!(it)).collect())
}

/// The server's messages in an orderly session, but for its first and its last.
pub fn session(flags: &[&str], said: &[String]) -> Vec<Value> {
    let (start, end) = ([request("initialize", "")], [request("shutdown", ""), notification("exit", Value::Null)]);
    let (status, messages) = run(flags, &[&start[..], said, &end].concat());
    assert_eq!(status, 0);
    messages[1..messages.len() - 1].to_vec()
}

#[test]
fn a_uri_is_given_back_as_it_came() {
    for uri in
        ["file:///práctica [1]/a.pl1", "file:///pr%C3%A1ctica%20%5B1%5D/a.pl1", r"file:///C:\a.pl1", "untitled:1"]
    {
        let heard =
            session(&[], &[open(uri, "pl1unedes", "programa p: fin."), request("textDocument/documentSymbol", uri)]);
        assert_eq!((&heard[0]["params"]["uri"], list(&heard[0]["params"]["diagnostics"]).len()), (&json!(uri), 1));
        assert!(heard[1]["result"].is_array(), "{}", heard[1]);
    }
}

#[test]
fn the_status_is_1_unless_the_server_was_shut_down() {
    let (initialise, shutdown) = (request("initialize", ""), request("shutdown", ""));
    let (exit, folds) = (notification("exit", Value::Null), request("textDocument/foldingRange", "a"));
    assert_eq!(run(&[], &[initialise.clone(), exit.clone()]).0, 1);
    assert_eq!(run(&[], std::slice::from_ref(&exit)).0, 1);
    assert_eq!(run(&[], std::slice::from_ref(&initialise)).0, 1);
    let (status, heard) = run(&[], &[folds.clone(), initialise, folds.clone(), shutdown, folds, exit]);
    let codes: Vec<Value> = heard.iter().map(|message| message["error"]["code"].clone()).collect();
    assert_eq!((status, json!(codes)), (0, json!([-32002, null, -32602, null, -32600])));
}

#[test]
fn a_bad_message_is_skipped_and_a_bad_header_ends_the_server() {
    let heard = session(&[], &[framed("{not json"), open("a.pl1", "pl1unedes", "$")]);
    assert_has(&heard[0]["params"]["message"], "a message was skipped");
    assert_eq!(heard[1]["params"]["diagnostics"][0]["code"], "lexical");
    let (status, heard) = run(&[], &[format!("Content-Length: {}\r\n\r\n{{}}", u64::MAX)]);
    assert_eq!(
        (status, heard[0]["params"]["message"].as_str()),
        (1, Some("pl1: a message of over 64 MiB was skipped"))
    );
    assert_eq!(run(&[], &["hello\n".into()]).0, 2);
}

fn error_lines(published: &Value) -> Vec<u64> {
    list(&published["params"]["diagnostics"]).iter().map(|it| it["range"]["start"]["line"].as_u64().unwrap()).collect()
}

#[test]
fn a_documents_language_goes_by_its_id_and_then_by_its_extension() {
    let change = json!({"textDocument": {"uri": "untitled:1", "version": 2}, "contentChanges": [{"text": "int b;"}]});
    let heard = session(
        &[],
        &[
            open("a.CST", "plaintext", "int a = 1;"),
            open("b.carlos", "", "program { print('a') }"),
            open("untitled:1", "compscript", "int a = 1;"),
            notification("textDocument/didChange", change),
            open("c.cst", "pl1unedes", "int a = 1;"),
            request("textDocument/documentSymbol", "a.CST"),
            request("textDocument/semanticTokens/full", "b.carlos"),
        ],
    );
    assert_eq!(heard[..5].iter().map(|it| error_lines(it).len()).collect::<Vec<_>>(), [0, 0, 0, 0, 1]);
    assert_eq!(heard[5]["result"][0]["name"], "a");
    assert_eq!(list(&heard[6]["result"]["data"]).len(), 3 * 5);
    let named = session(&["--language", "carlos"], &[open("a.cst", "compscript", "int a = 1;")]);
    assert_eq!(error_lines(&named[0]), [0]);
}

#[test]
fn a_language_that_recovers_shows_every_error_and_runs_nothing() {
    let program = "int a = ;\nwhile (true) { }\nint b = 1 2;\nstring c = \"😀\" $;\n";
    let heard = session(&["--locale", "es"], &[open("a.cst", "compscript", program), open("b.pl1", "", "$\n$\n")]);
    assert_eq!((error_lines(&heard[0]), error_lines(&heard[1])), (vec![0, 2, 3], vec![0]));
    let last = &heard[0]["params"]["diagnostics"][2];
    assert_eq!((&last["code"], &last["range"]["start"]["character"]), (&json!("lexical"), &json!(16)));
}

#[test]
fn helix_has_the_same_query_with_its_own_scopes() {
    let read = |path: &str| std::fs::read_to_string(repo(path)).unwrap();
    let scopes =
        [("@number", "@constant.numeric"), ("@boolean", "@constant.builtin.boolean"), ("@module", "@namespace")];
    let renamed = scopes
        .iter()
        .fold(read("tree-sitter-pl1/queries/highlights.scm"), |query, (ours, helixs)| query.replace(ours, helixs));
    let helix = read("editors/helix/queries/pl1unedes/highlights.scm");
    assert_eq!(helix.split_once("\n\n").unwrap().1, renamed);
    tree_sitter::Query::new(&tree_sitter_pl1::LANGUAGE.into(), &helix).unwrap();
    // A theme colours a scope by its longest known start. These are the starts that Helix's manual lists.
    let known = "comment constant error function keyword namespace operator punctuation string type variable";
    for capture in helix.split('@').skip(1) {
        let start = capture.split(|c: char| !c.is_ascii_lowercase()).next().unwrap();
        assert!(known.split(' ').any(|it| it == start), "Helix has no scope {start}");
    }
}
