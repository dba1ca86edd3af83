use std::process::{Command, Stdio};

use crate::support::{Desk, PARSER, Ran, SCANNER, Tree, assert_has, eventually, list};

#[test]
fn a_cause_comes_with_a_shrunk_program_and_a_command_that_shows_it_again() {
    let desk = Desk::new();
    let tree = Tree::sample("correct").edit(PARSER, "bound ::= INTEGER | IDENTIFIER", "bound ::= INTEGER").edit(
        SCANNER,
        "lexicalFatal",
        "lexicalError",
    );
    desk.put("my work.zip", tree.zip());
    insta::assert_snapshot!(desk.pl1(&["selfcheck", "my work.zip"]).expect(1).out);

    let row = desk.pl1(&["selfcheck", "my work.zip", "--format", "json", "--case", "types"]).expect(1).row("my work");
    let command =
        row["causes"][0]["example"]["command"].as_str().unwrap().replacen("pl1", env!("CARGO_BIN_EXE_pl1"), 1);
    let again = || Ran::of(Command::new("sh").args(["-c", &command]).current_dir(desk.0.path()).env("LC_ALL", "C"));
    assert_has(again().expect(1).out, "+ syntax error at line");
    desk.put("my work.zip", Tree::sample("correct").zip());
    assert_has(again().expect(0).out, "as expected");
}

#[test]
fn the_delivery_rules_and_the_build_come_first() {
    let desk = Desk::new();
    let sloppy = Tree::sample("does-not-build")
        .with("doc/memoria/memoria.pdf", "a Word file")
        .renamed(|path| format!("practica/{path}"));
    let said = desk.put("p.zip", sloppy.zip()).pl1(&["selfcheck", "p.zip", "--locale", "es"]).expect(1).out;
    let places =
        ["Normas de entrega", "sino en practica", "no es un PDF", "Compilación", "conflictos", "parser.cup:9:16"]
            .map(|part| said.find(part).expect(part));
    assert!(places.is_sorted());
    assert_has(desk.put("p.rar", b"Rar!\x1A\x07\x00").pl1(&["selfcheck", "p.rar"]).expect(1).out, "is a RAR archive");
    desk.pl1(&["selfcheck", "absent.zip"]).expect(2);
}

#[test]
fn watching_runs_again_when_a_spec_is_saved() {
    let desk = Desk::new();
    Tree::sample("crlf-only").write(desk.0.path());
    let log = std::fs::File::create(desk.path(".log")).unwrap();
    let mut child =
        desk.command(&["selfcheck", ".", "--watch", "--case", "lf"]).stdout(log).stderr(Stdio::null()).spawn().unwrap();
    eventually("the first run ends", || desk.read(".log").contains("to run it again"));
    desk.put(SCANNER, Tree::sample("correct").text(SCANNER));
    eventually("the second run ends", || desk.read(".log").contains("Mark: 10.00"));
    child.kill().and_then(|()| child.wait()).unwrap();
}

#[test]
fn the_lexer_stage_compares_tokens_whatever_their_names_and_however_strings_are_split() {
    let correct = Tree::sample("correct");
    let in_three = correct.clone().edit(SCANNER, "%ignorecase", "%ignorecase\n%state INSIDE").edit(
        SCANNER,
        "{STRING}        { return token(sym.STRING); }",
        r#"<INSIDE> [^\"\r\n]+ / \" { return token(sym.STRING); }
           <INSIDE> \" { yybegin(YYINITIAL); return token(sym.DOT); }
           <YYINITIAL> \" / [^\"\r\n]* \" { yybegin(INSIDE); return token(sym.DOT); }"#,
    );
    let bare = correct.clone().edit(
        SCANNER,
        "return token(sym.STRING);",
        "return new Token(sym.STRING, yytext().replace(\"\\\"\", \"\"), yyline + 1, yycolumn + 2);",
    );
    let table = [
        (Tree::sample("correct-other-way"), None),
        (in_three.edit(SCANNER, "%state", "%xstate"), None),
        (bare, None),
        (correct.clone().edit(SCANNER, "yycolumn + 1", "yycolumn"), Some("column numbers are one too low")),
        (correct.edit(SCANNER, "\"==\" ", "\"~~\" "), Some("does not read `==` as one token")),
    ];
    for (index, (tree, cause)) in table.into_iter().enumerate() {
        let desk = Desk::new();
        let flags =
            ["selfcheck", "class/s", "--stage", "lexer", "--format", "json", "--case", "{strings,comments,symbols}"];
        let row = desk.hand_in("s", &tree).pl1(&flags).expect(cause.is_some().into()).row("s");
        assert_eq!(list(&row["causes"]).first().and_then(|it| it["title"].as_str()), cause, "compiler {index}");
        assert!(row["programs"].as_u64().unwrap() > 40);
    }
}

#[test]
fn a_scanner_is_checked_before_its_grammar_works() {
    let desk = Desk::new();
    let ambiguous = Tree::sample("correct").edit(PARSER, "precedence left PLUS;", "");
    assert_has(
        desk.hand_in("s", &ambiguous).pl1(&["selfcheck", "class/s", "--stage", "lexer", "--case", "lf"]).expect(0).out,
        "4 of 4",
    );
}

#[test]
fn a_compiler_that_accepts_nothing_is_told_the_one_reason() {
    let frames = r"for i in $(seq 40); do printf '\tat some.deep.Frame.call(Frame.java:1)\n'; done";
    let thrown = format!("echo java.lang.Exception; {frames}; echo 'Caused by: the.TrueCause'; {frames}; {frames}");
    let table = [
        ("echo Syntax error at line 1", "1. rejects every program", "line 1"),
        ("echo '[SEMANTIC FATAL] - x'", "1. reports semantic errors where only", "[SEMANTIC FATAL]"),
        (&thrown, "1. crashes on every program", "Caused by: the.TrueCause"),
    ];
    for (script, cause, evidence) in table {
        let desk = Desk::new();
        desk.hand_in("s", &Tree::script(script));
        let said = desk.pl1(&["selfcheck", "class/s", "--run", "sh run.sh {file}", "--case", "spacing"]).expect(1).out;
        assert_has(&said, cause);
        assert_has(&said, evidence);
        assert!(!said.contains("\n2. "), "{said}");
    }
}
