use super::plain;
use crate::base::locale::{Text, both};
use crate::specs::cup::{Associativity, Grammar, Symbol};

pub const MARKERS: &str = "import java_cup.runtime.*;
parser code {: String s = \"a ::= b;\"; :}
terminal A, B;
terminal java.util.Map<A, B> C, PLUS;
non terminal s, e;
nonterminal int[] t, u;
precedence left C;
precedence nonassoc PLUS, A;
start with s;
s ::= {: x(); :} e {: y(); :} {: z(); :} A {: w(); :}
    | t {: q(); // Ana, 600 000 000
           :} u:left {: r(); :} B;
e ::= e PLUS e /* Ana | */ | B | t;
t ::= B | A {: k(); :} B %prec C;
u ::= | A;
";

/// The productions as `-dump_grammar` prints them.
fn dump(grammar: &Grammar) -> Vec<String> {
    let line = |production: &crate::specs::cup::Production| {
        let right = production.right.iter().map(|part| format!(" {}", grammar.name(part.symbol)));
        format!("{} ::={}", grammar.name(Symbol::Nonterminal(production.left)), right.collect::<String>())
    };
    grammar.productions.iter().map(line).collect()
}

#[test]
fn productions_are_numbered_as_cup_numbers_them() {
    let grammar = Grammar::read(MARKERS);
    assert!(grammar.problems.is_empty(), "{:?}", grammar.problems);
    let expected = "$START ::= s EOF; NT$0 ::=; NT$1 ::=; s ::= NT$0 e NT$1 A; NT$2 ::=; NT$3 ::=; \
        s ::= t NT$2 u NT$3 B; e ::= e PLUS e; e ::= B; e ::= t; t ::= B; NT$4 ::=; t ::= A NT$4 B; u ::=; u ::= A";
    assert_eq!(dump(&grammar).join("; "), expected);
    let lefts = [0, 4, 5, 0, 6, 7, 0, 1, 1, 1, 2, 8, 2, 3, 3];
    let mut table: Vec<_> = lefts.into_iter().zip([2, 0, 0, 4, 0, 0, 5, 3, 1, 1, 1, 0, 3, 0, 1]).collect();
    assert!(grammar.fits(&table));
    table[7].0 = 2;
    assert!(!grammar.fits(&table));
    assert_eq!(grammar.terminal("PLUS"), Some(5));
    assert_eq!(grammar.show(4), "s ::= t u B");
}

#[test]
fn without_start_with_the_start_production_follows_the_first() {
    let grammar = Grammar::read(&MARKERS.replace("start with s;", ""));
    assert_eq!(dump(&grammar)[2..5], ["s ::= NT$0 e NT$1 A", "$START ::= s EOF", "NT$2 ::="]);
}

#[test]
fn precedence_comes_from_prec_or_the_last_terminal() {
    let grammar = Grammar::read(MARKERS);
    let level = |production| grammar.precedence_terminal(production).and_then(|it| grammar.level(it));
    assert_eq!([7, 8, 9, 12].map(level), [Some(1), None, None, Some(0)]);
    assert_eq!(grammar.precedence[1].associativity, Associativity::None);
}

#[test]
fn a_place_shows_its_rule_without_java_or_comments() {
    let grammar = Grammar::read(MARKERS);
    let expected = "  --> doc/specs/parser.cup:12:15
   |
10 | s ::= {: … :} e {: … :} {: … :} A {: … :}
11 |   …
12 |   u:left {: … :} B;
   |   ^^^^^^ here";
    assert_eq!(plain(&grammar.place_at(6, 1, both!("aquí", "here"))), expected);
    let shown = [6, 7].map(|production| plain(&grammar.place_of(production, Text::default()))).concat();
    assert!(shown.contains("e ::= e PLUS e  | B | t;") && !shown.contains("Ana"), "{shown}");
}

#[test]
fn control_characters_in_a_place_are_made_visible() {
    let grammar = Grammar::read("terminal A; non terminal s; s ::= A \u{1B}[2J;");
    assert!(plain(&grammar.place_of(0, Text::default())).contains("A ␛[2J;"));
}

#[test]
fn what_cup_would_refuse_is_a_problem_at_its_place() {
    let text = "terminal A, A;\nnon terminal s, t;\ns ::= A b\nt ::= A = ;";
    let grammar = Grammar::read(text);
    let problems: Vec<_> =
        grammar.problems.iter().map(|it| format!("{}: {}", &text[it.span.clone()], it.what)).collect();
    let expected = [
        "A: this is already declared",
        "b: this is not declared",
        "b: a `;` is missing after this",
        "=: CUP does not expect this here",
    ];
    assert_eq!(problems, expected);
}

#[test]
fn the_listing_has_the_productions_without_their_java() {
    let expected = "precedence left C;\nprecedence nonassoc PLUS, A;\nstart with s;\n
s ::= e A\n    | t u B ;\n
e ::= e PLUS e\n    | B\n    | t ;\n
t ::= B\n    | A B %prec C ;\n
u ::= /* ε */\n    | A ;\n";
    assert_eq!(crate::specs::cup::listing::listing(&Grammar::read(MARKERS)), expected);
}
