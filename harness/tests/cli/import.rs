//! `language import`: packs from model solutions, with and without quirks.

use std::fs;

use lsp_server::{Message, Notification, Request};
use pl1::{Language, Source, Verdict};
use serde_json::{Value, json};

use crate::support::{Desk, PARSER, Ran, SCANNER, Tree, assert_has, failed, list, repo};

fn turtle() -> Tree {
    Tree::read(&repo("examples/turtle-model"))
}

fn import(desk: &Desk, model: &Tree) -> Ran {
    desk.put("model.zip", model.zip());
    desk.pl1(&["language", "import", "model.zip", "pack", "--mutants", "300"])
}

/// `FILE:LINE` of the first line of a model's file that holds a text.
fn place(model: &Tree, file: &str, text: &str) -> String {
    format!("{file}:{}", model.text(file).lines().position(|line| line.contains(text)).unwrap() + 1)
}

/// A program's first error by the imported pack, and its column.
fn fault(language: &Language, program: &str) -> Option<(Verdict, usize)> {
    let source = Source::new(program);
    language.check(&source).map(|fault| (fault.verdict, source.position(fault.token.span.start).column))
}

/// pl1, with every program of the PATH but Node.js.
#[cfg(unix)]
fn command_without_node(desk: &Desk, args: &[&str]) -> std::process::Command {
    let bin = desk.path("bin");
    if fs::create_dir(&bin).is_ok() {
        let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect();
        let programs = folders.iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
        for program in
            programs.filter(|it| it.file_name() != "node" && bin.join(it.file_name()).symlink_metadata().is_err())
        {
            std::os::unix::fs::symlink(program.path(), bin.join(program.file_name())).unwrap();
        }
    }
    let mut command = desk.command(args);
    command.env("PATH", bin);
    command
}

#[cfg(unix)]
fn without_node(desk: &Desk, args: &[&str]) -> Ran {
    Ran::of(&mut command_without_node(desk, args))
}

/// The diagnostics that an editor gets when it opens a program.
fn diagnostics(desk: &Desk, mut server: std::process::Command, program: &str) -> Value {
    let document = json!({"uri": "file:///p.turtle", "languageId": "turtle", "version": 1, "text": program});
    let messages: [Message; 5] = [
        Request::new(1.into(), "initialize".into(), json!({"capabilities": {}})).into(),
        Notification::new("initialized".into(), json!({})).into(),
        Notification::new("textDocument/didOpen".into(), json!({"textDocument": document})).into(),
        Request::new(2.into(), "shutdown".into(), Value::Null).into(),
        Notification::new("exit".into(), Value::Null).into(),
    ];
    let mut input = Vec::new();
    messages.into_iter().for_each(|message| message.write(&mut input).unwrap());
    let input = fs::File::open(desk.put("messages", input).path("messages")).unwrap();
    let output = Ran::of(server.stdin(input)).expect(0).out;
    let mut output = output.as_bytes();
    let mut replies = std::iter::from_fn(|| Message::read(&mut output).unwrap()).map(|message| json!(message));
    replies.find(|it| it["method"] == "textDocument/publishDiagnostics").unwrap()["params"]["diagnostics"].take()
}

#[test]
#[cfg(unix)]
fn the_example_model_gives_a_pack_that_works_with_no_edit_and_no_node() {
    let desk = Desk::new();
    desk.hand_in("model", &turtle());
    let report = without_node(&desk, &["language", "import", "class/model", "turtle"]).expect(0).out;
    let counts = regex::Regex::new(r"(\d+) of (\d+) \((\d+) are mutants\), and the same line too on (\d+)").unwrap();
    let [same_verdict, all, mutants, same_line] = counts.captures(&report).unwrap().extract().1;
    assert!(same_verdict == all && same_line == all && mutants.parse::<usize>().unwrap() > 1900, "{report}");
    assert_has(&report, "differences: 0");
    assert_has(&report, "doc/test/missing-semicolon.turtle:6: it has a syntax error");
    assert_eq!(report.lines().filter(|line| line.starts_with("- doc/")).count(), 1, "{report}");
    assert!(report.starts_with(&desk.read("turtle/IMPORT.md")));
    assert_has(desk.read("turtle/grammar.js"), "assignment: $ => seq($.NAME, ':=', $.expression, ';'),");

    let language = Language::load(&desk.path("turtle")).unwrap();
    for (body, expected) in [
        ("IF 1 < 2 Then write \"a\\\"b\"; { a { b } c }", None),
        ("x := 1 < 2 < 3;", Some((Verdict::Syntax, 12))),
        ("turn := 1;", Some((Verdict::Syntax, 6))),
        ("turn 12abc;", Some((Verdict::Lexical, 6))),
        ("turn 1; { a { b }", Some((Verdict::Lexical, 9))),
    ] {
        assert_eq!(fault(&language, &format!("drawing d; [\n{body}\n]")), expected, "{body}");
    }
    let with_pack = |args: &[&str]| without_node(&desk, &[args, &["--language", "turtle"]].concat());
    let [valid, invalid] = ["square", "missing-semicolon"].map(|name| format!("class/model/doc/test/{name}.turtle"));
    with_pack(&["check", &valid]).expect(0);
    assert_has(with_pack(&["check", &invalid]).expect(1).out, "line 6, column 5");
    assert_has(with_pack(&["tree", &valid]).expect(0).out, "loop");
    assert_has(with_pack(&["highlight", "--format", "html", &valid]).expect(0).out, "hl-keyword\">repeat<");
    assert_eq!(with_pack(&["selfcheck", "class/model", "--format", "json"]).expect(0).rows()[0]["mark"], 10.0);
    let server = command_without_node(&desk, &["lsp", "--language", "turtle"]);
    let found = diagnostics(&desk, server, &desk.read(&invalid));
    assert_eq!(found[0]["range"]["start"], json!({"line": 5, "character": 4}));

    let upside_down = turtle().edit(PARSER, "precedence left TIMES;", "").edit(
        PARSER,
        "precedence right ELSE;",
        "precedence left TIMES, ELSE;",
    );
    desk.hand_in("upside-down", &upside_down).hand_in("unnested", &turtle().edit(SCANNER, "depth++;", ""));
    let graded = with_pack(&["grade", "class", "--out", "out", "--format", "json"]).expect(0);
    assert_eq!(graded.row("model")["mark"], 10.0);
    assert!(graded.row("upside-down")["mark"].as_f64().unwrap() < 10.0);
    assert!(failed(&graded.row("unnested")).contains(&"whole-programs/flower"));

    // Node.js makes the same files of grammar.js, and without it an edit is still noticed.
    let generated = || ["grammar.json", "parser.c"].map(|name| desk.read(&format!("turtle/src/{name}")));
    let imported = generated();
    desk.pl1(&["language", "build", "turtle"]).expect(0);
    assert!(generated() == imported);
    desk.put("turtle/grammar.js", desk.read("turtle/grammar.js").replace("optional($.shapes)", "$.shapes"));
    assert_has(without_node(&desk, &["language", "check", "turtle"]).expect(1).out, "grammar.js has been edited");
}

#[test]
fn an_imported_pack_is_handed_out_as_a_file_without_the_models_java() {
    let desk = Desk::new();
    import(&desk, &turtle()).expect(0);
    desk.pl1(&["language", "pack", "pack", "--out", "turtle.pl1pack"]).expect(0);
    let file = zip::ZipArchive::new(fs::File::open(desk.path("turtle.pl1pack")).unwrap()).unwrap();
    let is_staffs = |name: &String| [".c", ".js", ".md", ".flex", ".cup", ".java"].iter().any(|it| name.ends_with(it));
    assert_eq!(file.file_names().map(|name| name.unwrap().into_owned()).find(is_staffs), None);

    // A student has neither the pack's folder nor a C compiler.
    fs::remove_dir_all(desk.path("pack")).unwrap();
    let as_student = |args: &[&str]| {
        let mut command = desk.command(&[args, &["--language", "turtle.pl1pack"]].concat());
        command.env("CC", "none").env("XDG_CACHE_HOME", desk.path("student"));
        command
    };
    let selfcheck = |name: &str, status: i32| {
        let checked = Ran::of(&mut as_student(&["selfcheck", &format!("class/{name}"), "--format", "json"]));
        checked.expect(status).rows().remove(0)
    };
    desk.hand_in("model", &turtle()).hand_in("unnested", &turtle().edit(SCANNER, "depth++;", ""));
    let right = selfcheck("model", 0);
    assert_eq!((&right["mark"], &right["comparison"]["compared"]), (&10.0.into(), &true.into()));
    assert!(failed(&selfcheck("unnested", 1)).contains(&"whole-programs/flower"));
    let found = diagnostics(&desk, as_student(&["lsp"]), "drawing d; { a { b } c } [ turn 12abc; ]");
    assert_eq!(found[0]["range"]["start"], json!({"line": 0, "character": 32}));
}

#[test]
fn the_correct_sample_gives_a_pack_that_agrees_with_the_built_in_one() {
    let desk = Desk::new();
    let report = import(&desk, &Tree::sample("correct")).expect(0).out;
    assert_has(&report, "there are no test programs");
    assert_has(&report, "differences: 0");
    let (imported, built_in) = (Language::load(&desk.path("pack")).unwrap(), Language::builtin().unwrap());
    let mut random = fastrand::Rng::with_seed(0);
    let mut compared = 0;
    for (_, file) in pl1_corpus::files() {
        let whole = str::from_utf8(file).unwrap().split("\n---").next().unwrap();
        let [from, to] = [0, 1].map(|_| whole.floor_char_boundary(random.usize(..=whole.len())));
        for program in [whole.to_owned(), format!("{}{}", &whole[..from], &whole[to..])] {
            let source = Source::new(&program);
            let first_error = |language: &Language| language.check(&source).map(|it| (it.verdict, it.token.span.start));
            assert_eq!(first_error(&imported), first_error(&built_in), "{program}");
            compared += 1;
        }
    }
    assert!(compared > 1000);
}

#[test]
fn a_models_quirks_are_carried_over_or_named_at_their_lines() {
    let keywords =
        "switch (yytext().toLowerCase()) { case \"turn\": return token(sym.TURN); default: return token(sym.NAME); }";
    let model = turtle()
        .edit(SCANNER, "[ \\t\\r\\n]+ ", "\"fin\" [ \\t] { }\n[ \\t]+ | \\r\\n ")
        .edit(SCANNER, "\"turn\"     { return token(sym.TURN); }\n", "")
        .edit(SCANNER, "{ return token(sym.NAME); }", &format!("{{ {keywords} }}"))
        .edit(
            SCANNER,
            "{ return token(sym.NUMBER); }",
            "{\nif (Double.parseDouble(yytext()) > 65535) fail(\"too large\");\nreturn token(sym.NUMBER); }",
        )
        .edit(SCANNER, "(yyline + 1) + \": \"", "yyline + \": \"")
        .edit(
            PARSER,
            "loop ::= ",
            "loop ::= REPEAT error block\n| REPEAT block {: System.out.println(\"Syntax error: no count\"); :}\n| ",
        )
        .edit(
            PARSER,
            "precedence left PLUS, MINUS;\nprecedence left TIMES;",
            "precedence left TIMES;\nprecedence left PLUS, MINUS;",
        )
        .with("doc/test/año.TURTLE", b"% a\xF1o\ndrawing d; [ ]\n")
        .with("doc/test/image.turtle", b"\x89PNG\0\0\0\0\x01\x02\x03");
    let desk = Desk::new();
    let report = import(&desk, &model).expect(0).out;
    for (file, line, remark) in [
        (SCANNER, "\"fin\"", "this rule passes over `fin`"),
        (SCANNER, "[ \\t]+ |", "the model reads lines that end in CRLF, but not those that end in LF"),
        (SCANNER, "parseDouble", "this Java decides something that a pack cannot"),
        (SCANNER, "{DIGIT}+   {", "the model treats a NUMBER of 5 characters or more otherwise"),
        (PARSER, "REPEAT error", "the productions with `error`"),
        (PARSER, "no count", "the productions whose action always reports an error"),
    ] {
        assert_has(&report, &format!("{}: {remark}", place(&model, file, line)));
    }
    assert_has(&report, "`a * b + c` is grouped as `a * (b + c)`");
    assert_has(&report, "it gives another line than the error's");
    assert_has(&report, "doc/test/image.turtle: not used: it is a binary file");
    assert_has(desk.read("pack/language.toml"), "line_ends = \"crlf\"");
    assert_eq!(desk.read("pack/corpus/whole-programs/año.turtle"), "% año\r\ndrawing d; [ ]\r\n");
    let language = Language::load(&desk.path("pack")).unwrap();
    assert_eq!(fault(&language, "drawing d; [ TURN fin 1; ]"), None);
    assert_eq!(fault(&language, "drawing d; [ repeat [ ] ]"), Some((Verdict::Syntax, 21)));
}

#[test]
fn a_line_end_may_be_a_token() {
    let desk = Desk::new();
    let rules = "\\n { return token(sym.SEMICOLON); }\n\"rem\" (\" \" [^\\r\\n]*)? { }\n[ \\t\\r]+ ";
    let mut model = turtle().edit(SCANNER, "\";\"        { return token(sym.SEMICOLON); }\n", "");
    model = model.edit(SCANNER, "[ \\t\\r\\n]+       { }\n", "");
    model = model.edit(SCANNER, "\"drawing\" ", &format!("{rules}{{ }}\n\"drawing\" "));
    model = model.edit(PARSER, "shapes block {:", "shapes block SEMICOLON {:");
    model.0.retain(|path, _| !path.starts_with("doc/test"));
    model = model.with("doc/test/a.turtle", "drawing d REM a note\r\n[ turn 1\r\nwrite 2\r\n]\r\n");
    let report = import(&desk, &model).expect(0).out;
    assert!(!report.contains("\n- doc/"), "{report}");
    assert_has(desk.read("pack/language.toml"), "en = \"a line end\", samples = [\"\\n\"]");
    assert_eq!(desk.hand_in("model", &model).grade(&["--language", "pack"]).row("model")["mark"], 10.0);
}

#[test]
fn a_model_that_checks_names_gets_only_the_cases_that_it_passes() {
    let check = "if (!parser.known.contains(name)) { System.out.println(\"Semantic error at line \" + nameleft); System.exit(1); }";
    let model = turtle()
        .edit(
            PARSER,
            "parser code {:",
            "parser code {:\n  final java.util.Set<Object> known = new java.util.HashSet<>();",
        )
        .edit(
            PARSER,
            "NAME ASSIGN expression SEMICOLON",
            "NAME:name ASSIGN expression SEMICOLON {: parser.known.add(name); :}",
        )
        .edit(PARSER, "  | NAME;", &format!("  | NAME:name {{: {check} :}};"));
    let desk = Desk::new();
    let report = import(&desk, &model).expect(0).out;
    assert_has(&report, &format!("{}: the model's actions refuse programs", place(&model, PARSER, "Semantic")));
    assert_has(
        &report,
        "not scored, since the model does not give them its grammar's verdict: flower.turtle, tree.turtle",
    );
    let row = desk.hand_in("model", &model).grade(&["--language", "pack"]).row("model");
    assert_eq!(failed(&row), [""; 0]);
    assert!(list(&row["cases"]).len() > 60);
}

#[test]
fn what_a_pack_cannot_say_is_a_difference_and_costs_the_model_nothing() {
    // `turn` is a keyword only before a space, so that `turn(1);` is a call.
    let model = turtle().edit(SCANNER, "\"turn\" ", "\"turn\" / \" \" ");
    let desk = Desk::new();
    let report = import(&desk, &model).expect(1).out;
    assert_has(&report, "The pack differs from the model");
    assert_has(&report, &format!("{}: the pack applies this rule without looking", place(&model, SCANNER, "\"turn\"")));
    assert_eq!(desk.hand_in("model", &model).grade(&["--language", "pack"]).row("model")["mark"], 10.0);
}

#[test]
fn a_scanner_that_is_misread_only_in_whole_programs_is_not_blamed_on_the_model() {
    // `turn` gives TURN on the first line, where every short text is, and THEN on any other.
    let model = turtle().edit(SCANNER, "token(sym.TURN)", "token(sym.TURN + 4 * Math.min(yyline, 1))");
    let report = import(&Desk::new(), &model).expect(1).out;
    assert_has(&report, &format!("{}: they read a program differently", place(&model, SCANNER, "\"turn\"")));
    assert!(!report.contains("Faults of the model itself"), "{report}");
}

#[test]
fn a_failed_import_writes_nothing_and_no_import_replaces_anything() {
    let desk = Desk::new();
    let broken = turtle().edit(PARSER, "loop ::= REPEAT", "loop ::= REPETIR");
    assert_has(import(&desk, &broken).expect(2).err, &place(&broken, PARSER, "REPETIR"));
    let unfinished = turtle().edit(PARSER, "DRAWING NAME SEMICOLON shapes block", "");
    assert_has(import(&desk, &unfinished).expect(2).err, "is the model finished?");
    assert_has(import(&desk, &Tree::script("true")).expect(2).err, SCANNER);
    assert_eq!(fs::read_dir(desk.path("")).unwrap().count(), 1);

    desk.put("pack/.notes", "mine");
    assert_has(import(&desk, &turtle()).expect(2).err, "exists and is not an empty folder");
    assert_eq!(Tree::read(&desk.path("pack")).0.into_iter().collect::<Vec<_>>(), [(".notes".into(), b"mine".into())]);
}
