use crate::support::{Desk, Tree, assert_has, failed, json_lines, repo};

fn pack(name: &str) -> String {
    repo(name).to_str().unwrap().into()
}

#[test]
fn every_pack_passes_its_check() {
    for name in ["tree-sitter-pl1", "languages/carlos", "languages/compscript", "languages/olc"] {
        assert_eq!(
            Desk::new().pl1(&["language", "check", &pack(name)]).expect(0).out.matches("ok  ").count(),
            6,
            "{name}"
        );
    }
}

#[test]
fn the_built_in_language_is_a_pack_like_any_other() {
    let desk = Desk::new();
    desk.pl1(&["corpus", "export", "built-in"]).expect(0);
    desk.pl1(&["corpus", "export", "loaded", "--language", &pack("tree-sitter-pl1")]).expect(0);
    assert!(Tree::read(&desk.path("built-in")).0 == Tree::read(&desk.path("loaded")).0);
}

#[test]
fn a_built_in_pack_is_found_by_name_unless_a_folder_has_that_name() {
    let desk = Desk::new();
    desk.pl1(&["corpus", "export", "built-in", "--language", "carlos"]).expect(0);
    desk.pl1(&["corpus", "export", "loaded", "--language", &pack("languages/carlos")]).expect(0);
    assert!(Tree::read(&desk.path("built-in")).0 == Tree::read(&desk.path("loaded")).0);
    assert_has(desk.pl1(&["check", "-", "--language", "carlo"]).expect(2).err, "Built in are: carlos");

    desk.hand_in("quiet", &Tree::script("")).put("staff/course.toml", "language = 'carlos'");
    desk.put("carlos/notes.txt", "").put("p.txt", "program { print('a') }");
    assert_has(desk.pl1(&["check", "p.txt", "--language", "carlos"]).expect(2).err, "--language builtin:carlos");
    desk.pl1(&["check", "p.txt", "--language", "builtin:carlos"]).expect(0);
    desk.grade(&["--course", "staff/course.toml", "--run", "sh run.sh {file}", "--case", "tokens"]);
    desk.pl1(&["report", "out"]).expect(0);
}

#[test]
fn the_carlos_interpreter_gets_ten_and_its_variant_loses_only_precedence() {
    let desk = Desk::new();
    let flags = ["--language", &pack("languages/carlos"), "--run", "python3 -S carlos.py {file}"];
    let ran = desk
        .pl1(
            &[&["grade", &pack("languages/carlos/submissions"), "--out", "out", "--format", "json"], &flags[..]]
                .concat(),
        )
        .expect(0);
    assert_eq!((failed(&ran.row("correct")), &ran.row("correct")["mark"]), (vec![], &10.0.into()));
    let faulty = ran.row("no-precedence");
    let (whole, small): (Vec<&str>, Vec<&str>) = failed(&faulty).into_iter().partition(|id| id.starts_with("whole"));
    assert_eq!(small, ["arithmetic/quotient-before-difference", "arithmetic/two-products-added", "running/precedence"]);
    assert_eq!(whole, ["quadratic", "regression", "savings", "series"].map(|name| format!("whole-programs/{name}")));
    let text = desk.pl1(&["report", "out"]).expect(0).out;
    for wanted in ["-          14.000", "+          20.000"] {
        assert_has(&text, wanted);
    }
    let checked = desk
        .pl1(
            &[&["selfcheck", &pack("languages/carlos/submissions/no-precedence"), "--case", "running"], &flags[..]]
                .concat(),
        )
        .expect(1);
    assert_has(checked.out, "--case running/precedence");
}

#[test]
fn where_every_error_is_listed_the_first_one_counts() {
    let desk = Desk::new();
    let table = |rows: &str| Tree::script(&format!("printf 'Tipo\\tDescripción\\tLínea\\tColumna\\n{rows}'"));
    desk.hand_in("all", &table(r"Léxico\tsobra\t3\t13\nSintáctico\tfalta\t2\t11\n"))
        .hand_in("second-only", &table(r"Léxico\tsobra\t3\t13\n"));
    let ran = desk.grade(&[
        "--language",
        &pack("languages/compscript"),
        "--run",
        "sh run.sh {file}",
        "--case",
        "tokens/two-errors",
    ]);
    assert_eq!([&ran.row("all")["mark"], &ran.row("second-only")["mark"]], [10.0, 6.0]);
}

/// The pack that docs/writing-a-grammar.md builds: each code block that follows a line ending in a path and a colon.
fn documented_pack() -> Desk {
    let page = std::fs::read_to_string(repo("docs/writing-a-grammar.md")).unwrap();
    let desk = Desk::new();
    for file in regex::Regex::new(r"`(calc/[^`]+)`:\n\n```\w*\n((?s:.*?))```").unwrap().captures_iter(&page) {
        desk.put(&file[1], &file[2]);
    }
    desk.pl1(&["language", "build", "calc"]).expect(0);
    desk
}

#[test]
fn the_page_on_adding_a_language_works_as_written() {
    let desk = documented_pack();
    let page = std::fs::read_to_string(repo("docs/writing-a-grammar.md")).unwrap();
    assert_has(page, &desk.pl1(&["language", "check", "calc"]).expect(0).out);
    desk.put("p.calc", "let a = 1 + ;");
    assert_has(desk.pl1(&["check", "--language", "calc", "p.calc"]).expect(1).out, "expected `(`, a name or a number");
    assert_has(
        desk.pl1(&["highlight", "--language", "calc", "p.calc", "--format", "html"]).out,
        r#"<span class="hl-keyword">let"#,
    );
    assert_has(
        desk.put("p.calc", "print 1;").pl1(&["tree", "--language", "calc", "p.calc"]).expect(0).out,
        "value: number 1",
    );
    let reference = format!("{} check --language {} {{file}}", env!("CARGO_BIN_EXE_pl1"), desk.path("calc").display());
    desk.put("c.toml", "language = 'calc'").hand_in("s", &Tree::script(""));
    assert_eq!(desk.grade(&["--course", "c.toml", "--run", &reference, "--no-sandbox"]).row("s")["mark"], 10.0);
}

#[test]
fn the_documented_rules_for_names_make_generated_programs_declare_them() {
    let page = std::fs::read_to_string(repo("docs/manifest.md")).unwrap();
    let rules = page.split("```").find_map(|block| block.strip_prefix("toml\n[generate.names]")).unwrap();
    let pack = Tree::read(&documented_pack().path("calc"));
    let with_rules = |rules: &str| {
        let desk = Desk::new();
        pack.write(&desk.path("calc"));
        desk.put("calc/language.toml", format!("{}[generate.names]{rules}", pack.text("language.toml")));
        desk
    };

    let desk = with_rules(rules);
    desk.pl1(&["language", "check", "calc"]).expect(0);
    desk.pl1(&["corpus", "export", "cases", "--language", "calc"]).expect(0);
    let files = Tree::read(&desk.path("cases"));
    let mut uses = 0;
    let comment = regex::Regex::new(r"//.*|\{[^}]*\}").unwrap();
    for case in json_lines(files.text("cases.jsonl")).iter().filter(|case| case["verdict"] == "valid") {
        let program = comment.replace_all(files.text(case["file"].as_str().unwrap()), " ").to_lowercase();
        let words: Vec<&str> = program.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
        for at in (1..words.len()).filter(|&at| words[at - 1] != "let" && !["let", "print"].contains(&words[at])) {
            assert!(words[..at].windows(2).any(|pair| pair == ["let", words[at]]), "{program}");
            uses += 1;
        }
    }
    assert!(uses >= 5, "{uses}");

    for (right, wrong, complaint) in [
        ("let_statement.name", "let_statement.nmae", "`let_statement.nmae`"),
        ("declare.top", "declare.bottom", "`bottom` is not one of `generate.names.sections`"),
        (r#"["x", "y"]"#, "[]", "needs more names"),
        ("spellings", "type = 'text'\nspellings", "none of `generate.names.kinds` fits"),
    ] {
        assert_has(
            with_rules(&rules.replace(right, wrong)).pl1(&["language", "check", "calc"]).expect(1).out,
            complaint,
        );
    }
}

#[test]
fn the_pack_check_names_what_is_wrong() {
    let pack = Tree::read(&documented_pack().path("calc"));
    let table = [
        ("grammar.js", "'+'", "'-'", false, "is stale"),
        (
            "corpus/let-statement/no-semicolon.case",
            "line = 2",
            "line = 1",
            false,
            "no-semicolon.case: it disagrees with the reference",
        ),
        ("language.toml", "= true", "= true\n[generate]\nlines = ['prnt']", false, "`prnt`"),
        ("queries/highlights.scm", "(number)", "(numbr)", false, "highlights.scm"),
        (
            "grammar.js",
            "word: $ => $.name,",
            "word: $ => $.name, conflicts: $ => [[$.sum]],",
            true,
            "declares `conflicts`",
        ),
        ("grammar.js", "keyword('print'),", "keyword('print'), optional('=='),", true, "`==` is split"),
    ];
    for (file, old, new, rebuild, wanted) in table {
        let desk = Desk::new();
        pack.clone().edit(file, old, new).write(&desk.path("calc"));
        if rebuild {
            desk.pl1(&["language", "build", "calc"]).expect(0);
        }
        assert_has(desk.pl1(&["language", "check", "calc"]).expect(1).out, wanted);
    }

    let desk = Desk::new();
    let by_hand = pack.without("corpus/total.calc").with("corpus/a/sum.case", "print a + 2;\n---\nexpect = 'valid'");
    by_hand.write(&desk.path("calc"));
    assert_has(desk.pl1(&["language", "check", "calc"]).expect(1).out, "`parenthesized`");
}

#[test]
fn a_keyword_in_any_case_can_be_reserved_in_any_of_its_three_forms() {
    let pack = Tree::read(&documented_pack().path("calc"));
    for reserved in [".map(keyword)", ""] {
        let desk = Desk::new();
        pack.clone().edit("grammar.js", ".map(anyCase)", reserved).write(&desk.path("calc"));
        desk.pl1(&["language", "build", "calc"]).expect(0);
        assert_eq!(desk.read("calc/src/parser.c"), pack.text("src/parser.c"));
        desk.pl1(&["language", "check", "calc"]).expect(0);
        desk.put("p.calc", "LET a = 1; // note\nlet Print = 2;");
        assert_has(desk.pl1(&["check", "--language", "calc", "p.calc"]).expect(1).out, "line 2, column 5");
    }
}

#[test]
fn a_grammar_written_as_for_cup_is_told_what_to_change() {
    let pack = Tree::read(&documented_pack().path("calc"));
    for (old, new, remedy) in [
        ("seq('(', $._value, ')')", "repeat($.number)", "write `optional($.rule)`"),
        ("prec.left(seq(", "(seq(", "Do not add a conflict"),
        ("prec.left(seq(", "(seq(", "symbol sequence:\n\n  'print'  _value  '+'"),
        ("'print'].map", "'print', 'unused'].map", "must be in some rule"),
        ("/[0-9]+/", "/^[0-9]+/", "cannot use `^`"),
    ] {
        let desk = Desk::new();
        pack.clone().edit("grammar.js", old, new).write(&desk.path("calc"));
        assert_has(desk.pl1(&["language", "build", "calc"]).expect(2).err, remedy);
    }
}

#[test]
fn the_remedy_for_split_signs_works_as_printed() {
    let desk = documented_pack();
    let check = |grammar: &str| {
        desk.put("calc/grammar.js", grammar).pl1(&["language", "build", "calc"]).expect(0);
        desk.pl1(&["language", "check", "calc"])
    };
    let grammar = desk.read("calc/grammar.js").replace("'+'", "choice('+', '==', '=?')");
    let advice = check(&grammar).expect(1).out;
    let piece = |start: &str| advice.split('`').find(|it| it.starts_with(start)).unwrap();
    desk.put("calc/language.toml", format!("{}\n{}", piece("syntax_errors"), desk.read("calc/language.toml")));
    let with_rule = grammar.replace("  },\n});", &format!("{},\n}}}});", piece("stray:")));
    check(&with_rule.replace("$.comment]", &format!("$.comment, {}]", piece("$.stray")))).expect(0);
}

#[test]
fn grading_with_a_grammar_that_was_edited_and_not_built_says_so() {
    let desk = documented_pack();
    let grammar = desk.read("calc/grammar.js");
    desk.hand_in("s", &Tree::script(""));
    let is_told = |grammar: String| {
        desk.put("calc/grammar.js", grammar);
        let ran = desk.grade(&["--language", "calc", "--run", "sh run.sh {file}", "--case", "whole-programs/total"]);
        ran.err.contains("grammar.js has changed")
    };
    assert_eq!([format!("// A note.\n{grammar}"), grammar.replace("'+'", "'-'")].map(is_told), [false, true]);
}

#[test]
fn a_grammar_that_refuses_all_the_programs_of_its_pack_is_not_ok() {
    let desk = documented_pack();
    desk.put("calc/corpus/total.calc", "/* Adds up. */\nprint 1 + 2;\n");
    let checked = desk.pl1(&["language", "check", "calc"]).expect(0).out;
    assert_has(&checked, "note   cases");
    assert_has(&checked, "total (lexical error at line 1); if one is meant to be valid, `pl1 check` shows");
}

#[test]
fn a_grammar_saved_in_another_encoding_gives_the_same_parser() {
    let desk = documented_pack();
    let grammar = desk.read("calc/grammar.js").replace("'+'", "'×'");
    let built = |bytes: Vec<u8>| {
        desk.put("calc/grammar.js", bytes).pl1(&["language", "build", "calc"]).expect(0);
        Tree::read(&desk.path("calc")).without("grammar.js").0
    };
    let clean = built(grammar.clone().into());
    assert!(built(grammar.chars().map(|c| c as u8).collect()) == clean);
    assert!(built(format!("\u{FEFF}{grammar}").encode_utf16().flat_map(u16::to_le_bytes).collect()) == clean);
}
