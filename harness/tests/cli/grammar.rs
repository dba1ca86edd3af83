//! The comparison of grammars: what it finds, where it points, and what that costs.

use serde_json::{Value, json};

use crate::support::{Desk, PARSER, SCANNER, Tree, assert_has, failed, list, repo};

/// The correct sample with one slip, the title that it should get, and text on the line that should be shown first.
struct Slip {
    name: &'static str,
    tree: Tree,
    title: &'static str,
    file: &'static str,
    line: &'static str,
}

fn grammar(edits: &[(&str, &str)]) -> Tree {
    edits.iter().fold(Tree::sample("correct"), |tree, (old, new)| tree.edit(PARSER, old, new))
}

/// An edit of the grammar, after which the edited line is the one to show.
fn in_grammar(name: &'static str, old: &str, new: &'static str, title: &'static str) -> Slip {
    Slip { name, tree: grammar(&[(old, new)]), title, file: PARSER, line: new }
}

fn in_scanner(name: &'static str, old: &str, new: &'static str, title: &'static str) -> Slip {
    let line = new.lines().next().unwrap();
    Slip { name, tree: Tree::sample("correct").edit(SCANNER, old, new), title, file: SCANNER, line }
}

const UPSIDE_DOWN: (&str, &str) = (
    "precedence left LESS, EQUALS;\nprecedence left PLUS;\nprecedence left TIMES, Y;\nprecedence right NO;",
    "precedence right NO;\nprecedence left TIMES, Y;\nprecedence left PLUS;\nprecedence left LESS, EQUALS;",
);

fn slips_in_the_grammar() -> Vec<Slip> {
    let expression_statement = grammar(&[
        ("assignment | call_statement | conditional", "assignment | expression SEMICOLON | conditional"),
        ("target ::= IDENTIFIER | element;", "target ::= IDENTIFIER | IDENTIFIER OPEN_SQUARE expression CLOSE_SQUARE;"),
    ]);
    let three_arguments =
        "argument_list ::= expression | expression COMMA expression | expression COMMA expression COMMA expression;";
    vec![
        Slip {
            name: "expression-statement",
            tree: expression_statement,
            title: "accepts ",
            file: PARSER,
            line: "statement ::= assignment",
        },
        in_grammar(
            "optional-commas",
            "names ::= names COMMA",
            "names ::= names IDENTIFIER | names COMMA",
            "accepts a name after a name in a declaration of variables",
        ),
        in_grammar("nonassoc", "precedence left TIMES, Y;", "precedence nonassoc TIMES, Y;", "rejects `"),
        in_grammar(
            "three-arguments",
            "argument_list ::= argument_list COMMA expression | expression;",
            three_arguments,
            "rejects `,` in `saluda(x, 1, 1, 1);`",
        ),
        in_grammar(
            "joined-string",
            "output ::= ",
            "output ::= ESCRIBIR OPEN STRING PLUS expression CLOSE SEMICOLON | ",
            "accepts `+` after a string in an `escribir` statement",
        ),
        in_grammar(
            "vector-constant",
            "constant ::= IDENTIFIER ASSIGN literal SEMICOLON;",
            "constant ::= IDENTIFIER ASSIGN literal SEMICOLON | type_definition;",
            "accepts `vector` after `=` in a constant's declaration",
        ),
        in_grammar(
            "last-semicolon",
            "loop ::= ",
            "loop ::= PARA IDENTIFIER EN expression RANGE expression COLON statements target ASSIGN expression FIN PARA SEMICOLON | ",
            "accepts `fin` after a number in an assignment",
        ),
    ]
}

fn slips_in_the_scanner() -> Vec<Slip> {
    let fused = |name, rule: &'static str, edits: &[(&str, &str)], title| {
        let tree = grammar(edits).edit(PARSER, "terminal Token PLUS", "terminal Token FUSED, PLUS");
        let tree = tree.edit(SCANNER, "\"(\"  ", &format!("{rule} {{ return token(sym.FUSED); }}\n\"(\"  "));
        Slip { name, tree, title, file: SCANNER, line: rule }
    };
    let no_arguments = [
        ("| OPEN CLOSE;\ngroups", "| FUSED;\ngroups"),
        ("| OPEN CLOSE;\narg", "| FUSED;\narg"),
        ("ESCRIBIR OPEN CLOSE", "ESCRIBIR FUSED"),
    ];
    let split_number = Tree::sample("correct").edit(SCANNER, "{ACCENTED} | _)+", "{ACCENTED})+");
    vec![
        fused(
            "then-colon",
            "\"entonces:\"",
            &[("ENTONCES COLON", "FUSED")],
            "rejects `entonces` and `:` as separate tokens",
        ),
        fused("empty-parentheses", "\"()\"", &no_arguments, "rejects `(` and `)` as separate tokens"),
        in_scanner(
            "leftover",
            "\"de\"  ",
            "\"mientras\" { return token(sym.PARA); }\n\"de\"  ",
            "rejects `mientras` as a name",
        ),
        in_scanner(
            "backspace",
            r"[ \t\r\n\f]",
            r"[ \t\r\n\f\b]",
            "gives no lexical error for a character outside the language, as in U+0008",
        ),
        in_scanner(
            "dollar",
            "({LETTER} | {DIGIT})*",
            "({LETTER} | {DIGIT} | \"$\")*",
            "gives no lexical error for a character outside the language, as in `x$`",
        ),
        Slip {
            name: "split-number",
            tree: split_number,
            title: "gives no lexical error for a malformed number, as in `1_`",
            file: SCANNER,
            line: "WORD       =",
        },
    ]
}

fn titles(row: &Value) -> Vec<&str> {
    list(&row["causes"]).iter().map(|cause| cause["title"].as_str().unwrap()).collect()
}

/// The text of the line that a place names.
fn line_at<'a>(tree: &'a Tree, place: &Value) -> &'a str {
    tree.text(place["file"].as_str().unwrap()).lines().nth(place["line"].as_u64().unwrap() as usize - 1).unwrap()
}

#[test]
fn each_slip_is_one_cause_at_its_own_line() {
    let desk = Desk::new();
    let slips: Vec<Slip> = slips_in_the_grammar().into_iter().chain(slips_in_the_scanner()).collect();
    for slip in &slips {
        desk.hand_in(slip.name, &slip.tree);
    }
    let ran = desk.grade(&[]);
    let language = pl1::Language::builtin().unwrap();
    let mut wrong = Vec::new();
    for Slip { name, tree, title, file, line } in &slips {
        let row = ran.row(name);
        let (cause, place) = (&row["causes"][0], &row["causes"][0]["places"][0]);
        let is_named = matches!(titles(&row)[..], [only] if only.starts_with(title));
        if !is_named || place["file"] != *file || !line_at(tree, place).contains(line) {
            wrong.push(format!("{name}: {:?} at {}", titles(&row), cause["places"]));
            continue;
        }
        assert!(row["mark"].as_f64().unwrap() < 10.0 && row["comparison"]["grammar"] == false, "{name}");
        assert_eq!(list(&cause["cases"]).len(), failed(&row).len(), "{name}: its one cause explains every failed case");
        let is_valid = language.check(&pl1::Source::new(cause["program"].as_str().unwrap())).is_none();
        assert_eq!(is_valid, title.starts_with("rejects"), "{name}: the program agrees with the title");
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn many_faults_are_all_named_and_a_half_written_grammar_is_told_what_it_lacks() {
    let statements = "assignment | call_statement | conditional | loop | output | result;";
    let half_written = grammar(&[
        ("constant_section type_section variable_section subprogram_section COMIENZO", "variable_section COMIENZO"),
        (statements, "assignment;"),
        ("target ASSIGN expression SEMICOLON", "IDENTIFIER ASSIGN literal SEMICOLON"),
    ]);
    let many = grammar(&[
        UPSIDE_DOWN,
        ("bound ::= INTEGER | IDENTIFIER;", "bound ::= INTEGER;"),
        ("literal ::= INTEGER |", "literal ::= STRING | INTEGER |"),
        ("OPEN argument_list CLOSE |", "OPEN argument_list CLOSE | OPEN argument_list COMMA CLOSE |"),
        ("group ::= VAR names COLON type | ", "group ::= "),
    ]);
    let many = many.edit(SCANNER, "0 | [1-9] {DIGIT}*", "{DIGIT}+");
    let desk = Desk::new();
    let ran = desk.hand_in("half", &half_written).hand_in("many", &many).grade(&[]);

    let half = titles(&ran.row("half")).join("\n");
    let to_write = half.lines().filter(|title| title.contains("still to write")).collect::<String>();
    for lacking in [
        "`constantes`",
        "`tipos`",
        "`subprogramas`",
        "`si`",
        "`para`",
        "`escribir`",
        "procedure call",
        "binary operation",
    ] {
        assert_has(&to_write, lacking);
    }
    assert!(!half.contains("CRLF"), "{half}");

    let row = ran.row("many");
    let mut lines: Vec<&str> = list(&row["causes"]).iter().map(|cause| line_at(&many, &cause["places"][0])).collect();
    lines.sort_unstable();
    let starts: Vec<&str> = lines.iter().map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(starts, ["INTEGER", "arguments", "bound", "group", "literal", "precedence"], "{:#?}", titles(&row));
}

/// Expressions in the LL style, with each level's operators in a tail of its own.
fn without_left_recursion() -> Tree {
    let tree = Tree::sample("correct");
    let text = tree.text(PARSER);
    let expressions =
        &text[text.find("expression ::= expression PLUS").unwrap()..text.find("  | INTEGER | truth").unwrap()];
    let levels = "expression ::= sum comparisons;\ncomparisons ::= LESS sum comparisons | EQUALS sum comparisons | ;\n\
                  sum ::= term terms;\nterms ::= PLUS sum | ;\n\
                  term ::= factor factors;\nfactors ::= TIMES factor factors | Y factor factors | ;\n\
                  factor ::= NO factor | OPEN expression CLOSE\n";
    let declared = "non terminal comparisons, sum, terms, term, factors, factor, expression,";
    grammar(&[(expressions, levels), ("non terminal expression,", declared), (UPSIDE_DOWN.0, "")])
}

#[test]
fn precedence_is_marked_stored_and_weighed() {
    let desk = Desk::new();
    let upside_down = grammar(&[UPSIDE_DOWN]);
    desk.hand_in("upside-down", &upside_down).hand_in("ll", &without_left_recursion());
    // An action may refuse what the productions allow. That is no fault.
    let refusing = "literal ::= STRING:s {: Log.fatal(\"SYNTAX FATAL\", s + \" - Error sintactico\"); :} | INTEGER |";
    desk.hand_in("checked-in-action", &grammar(&[("literal ::= INTEGER |", refusing)]));
    // Only the skeleton's own way of making a parser works.
    let guard = "parser code {:\n  { if (getScanner() == null) { throw new IllegalStateException(); } }";
    desk.hand_in("unreadable", &grammar(&[UPSIDE_DOWN, ("parser code {:", guard)]));
    let ran = desk.grade(&[]);

    for name in ["ll", "checked-in-action", "unreadable"] {
        assert_eq!((ran.row(name)["mark"].as_f64(), titles(&ran.row(name))), (Some(10.0), vec![]), "{name}");
    }
    assert_eq!(ran.row("ll")["comparison"]["precedence"], true);
    assert_eq!(ran.row("unreadable")["comparison"]["compared"], false);
    assert_has(desk.read("out/students/unreadable/feedback.html"), "grammar and precedence are left out of the mark");

    let row = ran.row("upside-down");
    let cause = &row["causes"][0];
    assert_eq!(titles(&row), ["wrong precedence or associativity: reads `a + b * c` as `(a + b) * c` (2.2.6.1)"]);
    assert_eq!(
        cause["groupings"][0],
        json!({"expression": "a + b * c", "expected": "a + (b * c)", "observed": "(a + b) * c"})
    );
    // Every pair of different levels: 16 of two binary operators, and `no` with each of the five.
    assert_eq!(list(&cause["groupings"]).len(), 16 + 5);
    assert!(list(&cause["places"]).iter().all(|place| line_at(&upside_down, place).starts_with("precedence")));
    assert_eq!((failed(&row), &row["comparison"]["grammar"]), (vec![], &json!(true)));
    assert!((9.5..10.0).contains(&row["mark"].as_f64().unwrap()));

    let own = desk.pl1(&["selfcheck", "class/upside-down", "--format", "json"]).expect(1).rows().remove(0);
    assert_eq!((&own["mark"], &own["causes"][0]["places"]), (&row["mark"], &cause["places"]));

    let stored =
        || Tree::read(&desk.path("out/comparisons")).0.into_keys().map(|name| desk.path("out/comparisons").join(name));
    let written = || stored().map(|file| file.metadata().unwrap().modified().unwrap()).collect::<Vec<_>>();
    let before = written();
    assert_eq!(desk.grade(&["--jobs", "1"]).out, ran.out);
    assert_eq!(written(), before, "an unchanged class is not compared again");

    let mark_with = |file: &str| {
        let reported = desk.put("c.toml", file).pl1(&["report", "out", "--course", "c.toml", "--format", "json"]);
        reported.expect(0).row("upside-down")["mark"].as_f64().unwrap()
    };
    assert_eq!(mark_with("[marks.groups]\nprecedence = 0"), 10.0);
    assert_eq!(mark_with("[marks]\ncompare_grammars = false"), 10.0);
    assert!(mark_with("[marks.groups]\nprecedence = 1000") < 1.0);

    stored().for_each(|file| std::fs::write(file, "{}").unwrap());
    assert_has(
        desk.put("c.toml", "").pl1(&["report", "out", "--course", "c.toml"]).expect(2).err,
        "run `pl1 grade` again",
    );
    assert_eq!(desk.grade(&[]).out, ran.out);
    for flags in [&["--no-compare"][..], &["--case", "lf"]] {
        let row = desk.grade(flags).row("upside-down");
        assert_eq!((row["mark"].as_f64(), &row["comparison"]), (Some(10.0), &Value::Null), "{flags:?}");
    }
}

#[test]
fn a_scanner_that_hangs_on_an_odd_character_still_has_its_tables_read() {
    let hanging = grammar(&[UPSIDE_DOWN]).edit(SCANNER, "[^]  ", "\\u0001 { while (yylength() > 0) { } }\n[^]  ");
    let row = Desk::new().hand_in("hangs", &hanging).grade(&[]).row("hangs");
    assert_eq!(row["comparison"]["precedence"], false);
    assert_has(&row["comparison"]["bound"], "its scanner finished only");
    assert_has(&row["attention"], "its scanner finished only");
}

#[test]
fn another_packs_compiler_is_compared_with_no_setting_up() {
    let carlos = Tree::sample("correct")
        .with(SCANNER, include_str!("../carlos/scanner.flex"))
        .with(PARSER, include_str!("../carlos/parser.cup"));
    let faulty = carlos.clone().edit(PARSER, "left OR;\nprecedence left AND;", "left AND;\nprecedence left OR;");
    let faulty = faulty.edit(PARSER, "STRING COMMA NAME CLOSE", "STRING COMMA target CLOSE");
    let desk = Desk::new();
    desk.hand_in("right", &carlos).hand_in("faulty", &faulty);
    // These are parsers. Without the interpreter and the cases that are run, they need no JVM for each case.
    let mut pack = Tree::read(&repo("languages/carlos")).edit("language.toml", "interpreter = \"carlos\"\n", "");
    pack.0.retain(|path, _| !path.starts_with("corpus/") || path.starts_with("corpus/program/"));
    pack.write(&desk.path("pack"));
    let ran = desk.grade(&["--language", "pack"]);
    let found = |name: &str| -> Vec<(String, String)> {
        let row = ran.row(name);
        let compared = list(&row["causes"]).iter().filter(|cause| cause["program"].is_string());
        compared
            .map(|cause| (cause["title"].as_str().unwrap().into(), line_at(&faulty, &cause["places"][0]).into()))
            .collect()
    };
    assert_eq!((found("right"), &ran.row("right")["comparison"]["grammar"]), (vec![], &json!(true)));
    let mut found = found("faulty");
    found.sort();
    let [(accepts, production), (precedence, declaration)] = &found[..] else { panic!("{found:#?}") };
    assert!(accepts.starts_with("accepts `[` after a name") && production.contains("READ"), "{found:#?}");
    assert!(precedence.starts_with("wrong precedence") && declaration.starts_with("precedence"), "{found:#?}");
}
