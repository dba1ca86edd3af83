//! The reading of a scanner's Java, JFlex's automaton, and the C that is written from both.

use fastrand::Rng;

use super::{imported, machine, specs};
use crate::base::source::Source;
use crate::import::scanner::machine::Meaning;
use crate::language::manifest::LineEnds;
use crate::language::reference::Verdict;
use crate::specs::Specs;
use crate::specs::flex::INITIAL;

/// It takes any tokens in any order.
const ANY: &str = "terminal A, B, S; non terminal all, one; all ::= all one | ; one ::= A | B | S;";

fn scanner(members: &str, rules: &str) -> Specs {
    specs(&format!("%%\n%state IN\n%xstate OUT\n%{{\n{members}\n%}}\n%%\n{rules}"), ANY)
}

/// Each piece as its terminal, `_` if it is skipped or `!` if it is an error.
#[track_caller]
fn check(members: &str, rules: &str, text: &str, expected: &str) {
    let specs = scanner(members, rules);
    let shown = |meaning| match meaning {
        Meaning::Token(terminal) => terminal.map_or("?".into(), |it: usize| specs.grammar().terminals[it].name.clone()),
        Meaning::Skipped => "_".into(),
        Meaning::Error => "!".to_owned(),
    };
    let pieces: String = machine(&specs).split(text).iter().map(|piece| shown(piece.meaning)).collect();
    assert_eq!(pieces, expected, "{text:?} with\n{rules}");
}

#[test]
fn a_token_is_found_however_it_is_returned() {
    let members = "Token named() { Token t = new Token(sym.B); return t; }";
    for (action, expected) in [
        ("return make(sym.A);", "A"),
        ("Token t = new Token(sym.S); t.setLine(yyline + 1); return t;", "S"),
        ("return named();", "B"),
        ("return make(3);", "B"),
        ("make(sym.A);", "_"),
        ("return Table.find(yytext());", "?"),
    ] {
        check(members, &format!("a {{ {action} }}"), "a", expected);
    }
}

#[test]
fn an_error_is_told_from_talk_of_one() {
    let members =
        "LexicalError makeError() { return new LexicalError(); } void bad() { manager.lexicalError(makeError()); }";
    for (action, expected) in [
        ("bad();", "!"),
        ("throw new IOException();", "!"),
        ("System.out.println(\"error at \" + yyline);", "!"),
        ("System.out.println(\"comment\");", "_"),
        ("LexicalError error = makeError(); error.setLine(1); manager.lexicalDebug(error);", "_"),
        ("if (Integer.parseInt(yytext()) > 9) bad(); else return make(sym.A);", "A"),
        ("if (fits()) return make(sym.A); else bad();", "A"),
        ("if (yytext().length() > 0) bad(); return make(sym.A);", "!"),
    ] {
        check(members, &format!("a {{ {action} }}"), "a", expected);
    }
}

#[test]
fn comments_nest_with_any_kind_of_counter() {
    for (members, open, close) in [
        ("int line, depth = 0;", "depth++; line = yyline;", "depth--; if (depth == 0) { yybegin(YYINITIAL); }"),
        ("private static int n;", "this.n += 1;", "if (--n <= 0) yybegin(YYINITIAL);"),
        ("int n = 5;", "n = n + 1;", "if (n-- == 6) yybegin(YYINITIAL);"),
        ("Stack<Integer> s = new Stack<>();", "s.push(yyline);", "s.pop(); if (s.isEmpty()) yybegin(YYINITIAL);"),
        ("int n; void leave() { if (!(--n > 0)) yybegin(YYINITIAL); }", "++n;", "leave();"),
    ] {
        let rules = format!(
            "<YYINITIAL, OUT> \"(\" {{ {open} yybegin(OUT); }}\n<OUT> \")\" {{ {close} }}\n<OUT> [^] {{ }}\n\
             a {{ return make(sym.A); }}\n<<EOF>> {{ if (yystate() == OUT) fatal(); return null; }}"
        );
        check(members, &rules, "a(a(a)a)a(()", "A_A!");
    }
}

#[test]
fn nothing_is_read_after_a_rule_gives_the_end_of_the_file() {
    check("", "a { return make(sym.A); }\nb { return make(sym.EOF); }", "ab$a", "A_");
}

/// Lexemes that must be given back, in and out of states; a line end that is two lexemes; and a counter.
const AWKWARD: &str = r#"
<YYINITIAL> {
  a+ b? | "ab/b" { return make(sym.A); }
  b !([^]* a [^]*) a { return make(sym.B); }
  "/" { yybegin(IN); }
  "(" { depth = 1; yybegin(OUT); }
  "*" ~"**" { }
  \r\n | " " { }
}
<IN> {
  .* "*" \r\n { yybegin(YYINITIAL); }
  "/" | "/aa" { yybegin(YYINITIAL); if (yylength() > 1) return make(sym.S); }
  [^)] { }
}
<OUT> {
  "(" { depth++; }
  ")" | ")a)" { if (--depth == 0) { yybegin(YYINITIAL); return make(sym.S); } }
  <<EOF>> { fatal(); }
  [^] { }
}
"#;

fn random_texts() -> impl Iterator<Item = String> {
    let mut random = Rng::with_seed(1);
    (0..3000).map(move |_| {
        (0..random.usize(1..12)).map(|_| random.choice("aab/()* \n".as_bytes()).map_or(' ', |&it| it.into())).collect()
    })
}

#[test]
fn the_automaton_matches_as_the_patterns_do() {
    let specs = scanner("int depth;", AWKWARD);
    let (scanner, dfa) = (specs.scanner(), machine(&specs).dfa);
    for text in random_texts() {
        let by_patterns = scanner.first_match(&text).map(|it| (it.rule, it.length));
        assert_eq!(dfa.longest_match(dfa.starts[INITIAL], &text), by_patterns, "{text:?}");
    }
}

#[test]
fn the_written_scanner_reads_as_jflex_does() {
    let specs = scanner("int depth;", AWKWARD);
    let (machine, language) = (machine(&specs), imported(&specs, LineEnds::Crlf).unwrap());
    let mut valid = 0;
    for text in random_texts() {
        let delivered = LineEnds::Crlf.apply(&text);
        let offset = |at: usize| delivered[..at].replace('\r', "").len();
        let pieces = machine.split(&delivered).into_iter().filter(|piece| piece.meaning != Meaning::Skipped);
        let (errors, tokens): (Vec<_>, Vec<_>) = pieces.partition(|piece| piece.meaning == Meaning::Error);
        let fault = language.check(&Source::new(&text)).map(|it| (it.verdict, it.token.span.start));
        assert_eq!(fault, errors.first().map(|it| (Verdict::Lexical, offset(it.span.start))), "{text:?}");
        if fault.is_none() {
            let read = language.read(&text).tokens.into_iter().filter(|it| !["comment", "all"].contains(&&*it.kind));
            let expected: Vec<_> = tokens.iter().map(|it| offset(it.span.start)..offset(it.span.end)).collect();
            assert_eq!(read.map(|it| it.span).collect::<Vec<_>>(), expected, "{text:?}");
            valid += 1;
        }
    }
    assert!(valid > 500, "{valid}");
}
