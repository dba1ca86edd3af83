//! The search for repairs, on slips put into the correct sample. tests/cli/repairs.rs builds and applies them.

use super::{SAMPLE_PARSER, SAMPLE_SCANNER};
use crate::specs::Specs;
use crate::specs::repair::{Candidate, Expected, Goal, Program, Search, diff};

/// Bodies of programs. `•` stands before a syntax error, and `$` is a lexical one.
const BODIES: [&str; 22] = [
    "",
    "x = 1;",
    "x = cierto; x = a;",
    "v[a + 1] = v[2];",
    "p(); p(1); p(a, b);",
    "x = f() * f(1, 2) y no (a < b == c);",
    "x = a y b y c;",
    "si a entonces: fin si;",
    "si a entonces : p(); sino : p(); fin si;",
    "para i en 1..n: p(); fin para;",
    "para i en a + 1..n + 1: fin para;",
    "escribir(); escribir(a); escribir(\"a\");",
    "devolver a + 1;",
    "end = 1;",
    "x = 1 •fin",
    "x = •;",
    "p(a,•);",
    "p(•,a);",
    "x = •\"a\";",
    "•1 = x;",
    "si a entonces •p(); fin si;",
    "x = 1 $;",
];

fn program(body: &str) -> Program {
    let text = format!("programa q: comienzo {body} fin.");
    let expected = match text.find('•') {
        Some(at) => Expected::SyntaxError(at),
        None if text.contains('$') => Expected::LexicalError,
        None => Expected::Valid,
    };
    Program { text: text.replace('•', ""), expected }
}

fn first_candidate(edits: &[(&str, &str)], goal: &Goal) -> Option<Candidate> {
    candidate_among(edits, goal, &BODIES.map(program), &|_| false)
}

fn candidate_among(
    edits: &[(&str, &str)],
    goal: &Goal,
    known: &[Program],
    is_invalid: &dyn Fn(&str) -> bool,
) -> Option<Candidate> {
    let [scanner, parser] = [SAMPLE_SCANNER, SAMPLE_PARSER]
        .map(|text| edits.iter().fold(text.to_owned(), |text, (old, new)| text.replacen(old, new, 1)));
    assert!(scanner != SAMPLE_SCANNER || parser != SAMPLE_PARSER);
    let specs = Specs::new(scanner, parser, Default::default());
    let mut search = Search::new(&specs, is_invalid)?;
    search.learn(known);
    search.next_candidate(goal)
}

#[track_caller]
fn check(edits: &[(&str, &str)], body: &str, description: &str) -> Candidate {
    let candidate =
        first_candidate(edits, &Goal { programs: vec![program(body)], ..Goal::default() }).expect("a repair");
    assert_eq!(candidate.description.en, description);
    candidate
}

#[track_caller]
fn check_undone(edits: &[(&str, &str)], body: &str, description: &str) {
    let candidate = check(edits, body, description);
    let words = |text: &str| text.replace(';', " ; ").split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words(&candidate.parser), words(SAMPLE_PARSER));
    assert_eq!(words(&candidate.scanner), words(SAMPLE_SCANNER));
}

#[test]
fn a_wrong_missing_or_extra_symbol_is_put_right() {
    let slips = [
        ("DEVOLVER IDENTIFIER SEMICOLON", "change `IDENTIFIER` to `expression` in `result`"),
        ("DEVOLVER SEMICOLON", "add `expression` to `result`"),
        ("DEVOLVER COLON expression SEMICOLON", "drop `COLON` from `result`"),
    ];
    for (slip, description) in slips {
        check_undone(&[("DEVOLVER expression SEMICOLON", slip)], "devolver a + 1;", description);
    }
}

#[test]
fn a_production_is_dropped_or_added() {
    let extra = ("OPEN argument_list CLOSE |", "OPEN argument_list CLOSE | OPEN argument_list COMMA CLOSE |");
    check_undone(&[extra], "p(a,•);", "drop `arguments ::= OPEN argument_list COMMA CLOSE`");
    let missing = ("target ::= IDENTIFIER | element", "target ::= IDENTIFIER");
    check(&[missing], "v[1] = 2;", "add `target ::= element`");
}

#[test]
fn a_scanner_rule_is_dropped_split_respelt_or_added() {
    let leftover = ("\"no\"  ", "\"end\" { return token(sym.FIN); }\n\"no\"  ");
    check_undone(&[leftover], "end = 1;", "drop the rule \"end\"");
    check_undone(&[("{SPACE}         { }", "{SPACE} { }\n\"$\" { }")], "x = 1 $;", "drop the rule \"$\"");
    let fused = [("\"entonces\" ", "\"entonces:\" "), ("ENTONCES COLON", "ENTONCES")];
    check_undone(&fused, "si a entonces : fin si;", "read `entonces` and `:` as two tokens");
    check_undone(&[("\"escribir\"", "\"escibir\"")], "escribir(\"a\");", "change \"escibir\" to \"escribir\"");
    check(&[("\"*\"             { return token(sym.TIMES); }", "")], "x = a * b;", "make \"*\" return `TIMES`");
}

#[test]
fn a_scanner_is_given_the_other_line_end_or_letter_case() {
    let crlf_only = (r"[ \t\r\n\f]", r"[ \t] | \r\n");
    let candidate = check(&[crlf_only], "\n", r"take `\n` as well as `\r\n`");
    assert_eq!(candidate.scanner, SAMPLE_SCANNER.replace(crlf_only.0, r"[ \t] | \r?\n"));
    check(&[("%ignorecase", "")], "DEVOLVER 1;", "add `%ignorecase`");
}

#[test]
fn precedence_is_declared_again_from_the_wrong_pairs() {
    check_undone(&[("left TIMES, Y", "nonassoc TIMES, Y")], "x = a y b y c;", "change `nonassoc` to `left`");
    let swapped = ("PLUS;\nprecedence left TIMES, Y;", "TIMES, Y;\nprecedence left PLUS;");
    let wrong = ["a + b * c", "a * b + c", "a + b y c", "a y b + c"].map(String::from);
    let candidate = first_candidate(&[swapped], &Goal { regrouped: wrong.into(), ..Goal::default() }).unwrap();
    assert_eq!(candidate.parser, SAMPLE_PARSER.replace("left TIMES, Y", "left Y, TIMES"));
}

#[test]
fn an_edit_that_would_also_let_in_an_invalid_program_is_passed_over() {
    let edits = [
        ("non terminal program,", "non terminal program, mode, list, heading,"),
        (
            "OPEN groups CLOSE | OPEN CLOSE;",
            "OPEN heading list CLOSE; heading ::= ; list ::= groups | ; mode ::= VAR | ;",
        ),
        ("groups SEMICOLON group |", "groups SEMICOLON mode group |"),
        ("VAR names COLON type | ", ""),
    ];
    let with = |parameters: &str| Program {
        text: format!("programa q: subprogramas procedimiento p({parameters}): comienzo fin; comienzo fin."),
        expected: Expected::Valid,
    };
    let known = ["", "a: entero", "a: entero; var b: entero", "a: entero; b: entero"].map(with);
    let goal = Goal { programs: vec![with("var a: entero")], ..Goal::default() };
    let offered =
        |is_invalid: &dyn Fn(&str) -> bool| candidate_among(&edits, &goal, &known, is_invalid).unwrap().description.en;
    assert_eq!(offered(&|_| false), "add `mode` to `heading`");
    assert_eq!(offered(&|text| text.contains("( var )")), "add `mode` to `list`");
}

#[test]
fn a_slip_that_refuses_and_accepts_gets_the_one_repair_that_mends_both() {
    let slip = ("COMMA expression | expression;", "COMMA expression | STRING;");
    let goal = Goal { programs: vec![program("p(•\"a\");")], ..Goal::default() };
    let parser = SAMPLE_PARSER.replace(slip.0, slip.1);
    let specs = Specs::new(SAMPLE_SCANNER.into(), parser, Default::default());
    let mut search = Search::new(&specs, &|_| false).unwrap();
    search.learn(&["p();", "p(1);", "x = f(a + 1);", "x = 1;", "escribir(\"a\");"].map(program));
    let first = search.next_candidate(&goal).unwrap();
    assert_eq!(first.description.en, "change `STRING` to `expression` in `argument_list`");
    search.accept(first);
    assert!(search.next_candidate(&goal).is_none(), "one repair is enough");
}

#[test]
fn a_production_that_another_fault_puts_out_of_reach_is_not_dropped() {
    let parser = SAMPLE_PARSER
        .replace("argument_list COMMA expression | expression;", "expression COMMA argument_list | STRING;");
    let specs = Specs::new(SAMPLE_SCANNER.into(), parser, Default::default());
    let is_drop_offered = |known: &[&str]| {
        let mut search = Search::new(&specs, &|_| false).unwrap();
        search.learn(&known.iter().copied().map(program).collect::<Vec<_>>());
        let goal = Goal { programs: vec![program("p(•\"a\");")], ..Goal::default() };
        let mut offered = std::iter::from_fn(|| search.next_candidate(&goal)).take(6);
        offered.any(|it| it.description.en == "drop `arguments ::= OPEN argument_list CLOSE`")
    };
    assert!(is_drop_offered(&["p();"]));
    assert!(!is_drop_offered(&["p();", "p(1);"]));
}

#[test]
fn nothing_is_offered_for_a_fault_that_the_simulation_does_not_show() {
    let goal = Goal { programs: vec![program("x = 1;")], ..Goal::default() };
    assert!(first_candidate(&[("start with", "start  with")], &goal).is_none());
}

#[test]
fn a_diff_keeps_the_files_bytes_and_shows_no_comment_as_context() {
    let original = b"// Ana\r\na\r\nb \xF1\r\nc\r\nd\r\n";
    let expected = b"--- a/p\n+++ b/p\n@@ -2,3 +2,3 @@\n a\r\n-b \xF1\r\n+B \xF1\r\n c\r\n";
    assert_eq!(diff::unified("p", original, "// Ana\na\nB ñ\nc\nd\n").unwrap(), expected);
    assert_eq!(diff::unified("p", original, "// Ana\na\nb ñ\nc\nd\n").unwrap(), b"");
    assert_eq!(diff::unified("p", b"a\rb\r", "a\nc\n"), None);
}
