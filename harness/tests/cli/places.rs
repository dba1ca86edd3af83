//! Faults shown at the student's own lines: conflicts, the tools' errors, crashes, and `selfcheck --grammar`.

use crate::support::*;

#[test]
fn the_grammar_is_printed_without_its_java_even_if_it_has_conflicts() {
    let desk = Desk::new();
    let tree = Tree::sample("does-not-build").edit(PARSER, "| INTEGER;", "| INTEGER:n {: /* | */ RESULT = n; :};");
    let latin1: Vec<u8> = tree.text(PARSER).replace('\n', " // ñ\r\n").chars().map(|c| c as u8).collect();
    desk.put("work.zip", tree.with(PARSER, latin1).zip());
    let printed = desk.pl1(&["selfcheck", "work.zip", "--grammar"]).expect(0).out;
    assert_has(&printed, "             | /* ε */ ;\n\nexpression ::= expression PLUS expression\n");
    assert!(printed.ends_with("             | INTEGER ;\n"), "{printed}");

    desk.put("draft.cup", "terminal A;\nnon terminal s;\ns ::= A\n  | A b;");
    let draft = desk.pl1(&["selfcheck", "draft.cup", "--grammar", "--format", "json"]).expect(1);
    assert_eq!(draft.rows()[1], serde_json::json!({"left": "s", "right": ["A", "b"], "line": 4}));
    assert_has(&draft.err, "4 |   | A b;\n  |       ^ this is not declared");
}
