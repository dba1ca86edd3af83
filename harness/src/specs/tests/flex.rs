use crate::specs::cup::Grammar;
use crate::specs::flex::{Dialect, Scanner};

pub const SCANNER: &str = r#"package a;
%%
%cup /* two
  lines */
%ignorecase
%xstate NOTE
%{
  int depth; // }
  Token number() { if (ok) { return token(sym.NUM); } return null; }
%}
LETTER = [a-z]   // only lower case
NAME = {LETTER} ({LETTER}
   | {DIGIT})*
/* a /* nested */ comment */
DIGIT = [0-9]
%%
<YYINITIAL>
{
  "fin" | "end"  { return token(sym.END); }
  [sS][iI]       |
  if             { String brace = "}"; return new Token(3); }
  {NAME}         { LexicalError error = null; return token(NAME); }
  {DIGIT}{1,3} / ".." { return number(); }
  {DIGIT}+ "."?  { return number(); }
  "(*"           { yybegin(NOTE); }
  "/*" ~"*/"     {}
  [ \t\r\n]      { /* nothing */ }
}
<NOTE> "*)" { yybegin(YYINITIAL); }
<NOTE> [^]  { }
<<EOF>>     { return null; }
"#;

fn scanner() -> Scanner {
    let scanner = Scanner::read(SCANNER, Dialect::Jflex14);
    assert!(scanner.problems.is_empty(), "{:?}", scanner.problems);
    scanner
}

fn only_rule(expression: &str, dialect: Dialect) -> crate::specs::flex::Regex {
    let scanner = Scanner::read(&format!("%%\n%%\n{expression} {{ }}"), dialect);
    assert!(scanner.problems.is_empty(), "{:?}", scanner.problems);
    scanner.rules[0].pattern.clone()
}

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    let text = "FIN fines 12..(* fin *)/* * */1.$Z";
    let lexemes: Vec<_> = scanner().split(text).into_iter().map(|(span, rule)| (&text[span], rule)).collect();
    let shown = lexemes.iter().map(|(text, rule)| format!("{text}={}", rule.map_or("?".into(), |it| it.to_string())));
    let expected = "FIN=0, =8,fines=3, =8,12=4,.=?,.=?,(*=6, =10,f=10,i=10,n=10, =10,*)=9,/* * */=7,1.=5,$=?,Z=?";
    assert_eq!(shown.collect::<Vec<_>>().join(","), expected);
}

#[test]
fn actions_name_their_terminals_in_four_ways() {
    let (scanner, grammar) = (scanner(), Grammar::read("terminal END, IF, NAME, NUM, NOTE;"));
    let terminals: Vec<_> = (0..7).map(|rule| scanner.terminals_of(rule, &grammar)).collect();
    assert_eq!(terminals, [vec![2], vec![3], vec![3], vec![4], vec![5], vec![5], vec![]]);
    let lexemes: Vec<_> = (2..7).map(|terminal| scanner.lexeme(terminal, &grammar).unwrap_or_default()).collect();
    assert_eq!(lexemes, ["fin", "si", "a", "1", ""]);
    assert_eq!([3, 7].map(|rule| scanner.reports_error(rule)), [true, false]);
}

#[test]
fn a_rule_knows_its_literals_macros_and_text() {
    let scanner = scanner();
    let literals: Vec<_> =
        scanner.rules[..4].iter().map(|rule| rule.pattern.literals().map(|it| it.join(" "))).collect();
    assert_eq!(literals, [Some("fin end".into()), Some("si".into()), Some("if".into()), None]);
    assert_eq!(scanner.rules[3].macros, [0, 1, 2]);
    assert_eq!(&SCANNER[scanner.rules[4].span.clone()], r#"{DIGIT}{1,3} / "..""#);
    assert_eq!(&SCANNER[scanner.rules[11].span.clone()], "<<EOF>>");
}

#[test]
fn samples_take_each_alternative_and_each_end_of_a_range() {
    let samples = only_rule("[b-d] (_ | [3-5])*", Dialect::Jflex14).samples();
    assert_eq!(samples, ["b", "d", "b_", "b3", "b5", "b__"]);
}

#[test]
fn each_dialect_has_its_own_meanings() {
    let cases = [
        (".", "\r", true, false),
        (r"\d", "d", true, false),
        (r"\d", "7", false, true),
        (r"\R", "\r\n", false, true),
        (r"\p{Lu}", "Ñ", false, true),
        (r"[+-]", "-", true, true),
        (r#"["ab"\]]"#, "]", true, true),
        (r"[a-z&&[^b]]", "b", true, false),
        (r"\x41\u00F1\101\ ", "AñA ", true, true),
        (r"[:jletter:]", "$", true, true),
        (r"!(a*)", "aa", false, false),
        (r"!(a*)", "ab", true, true),
    ];
    for (expression, text, old, new) in cases {
        let is_unknown_to_old = expression.starts_with(r"\p");
        assert_eq!(!is_unknown_to_old && only_rule(expression, Dialect::Jflex14).matches(text), old, "{expression}");
        assert_eq!(only_rule(expression, Dialect::Jflex15).matches(text), new, "{expression}");
    }
}

#[test]
fn circular_huge_and_deep_expressions_are_bounded() {
    let doubling: String = (0..200).map(|n| format!("M{} = {{M{n}}}{{M{n}}}\n", n + 1)).collect();
    let deep = format!("{}a{}", "(".repeat(50_000), ")".repeat(50_000));
    let stars = "*".repeat(50_000);
    let text = format!(
        "%%\nA = a{{A}}\nM0 = a\n{doubling}%%\n{{A}} {{}}\n{{M200}} {{}}\n{deep} {{}}\nb{stars} {{}}\na{{99999999999}} {{}}"
    );
    let scanner = Scanner::read(&text, Dialect::Jflex15);
    assert_eq!(scanner.rules.len(), 5);
    assert_eq!(scanner.problems[0].what.en, "this macro is defined through itself");
    assert_eq!(scanner.first_match("aaaa"), None);
}
