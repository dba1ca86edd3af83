//! Each example must open the programs that touch its point, and no others.

use super::effect::Effects;
use super::point::ExampleReader;
use crate::cases::behaviour::Behaviour;
use crate::cases::case::{Case, Ending, Run};
use crate::cases::differences::forms::FormFinder;
use crate::language::Language;
use crate::language::open_example::OpenExample;

/// An example, the programs that it opens, and some near ones that it does not. Each is a body, or else declarations
/// and a body with `|` between them.
type Row = (&'static str, &'static [&'static str], &'static [&'static str]);

const INVALID: [Row; 15] = [
    (
        "f(a,);",
        &["x = g(1, 2,) + 1;", "f(g(a,));"],
        &["f(,a);", "f(a,,b);", "f(a,;", "f(a, b);", "variables a, : entero; |"],
    ),
    ("f(,a);", &["x = g(, 1, 2);"], &["f(a,);", "f(a,,b);", "x = , 1;", "f((,a));"]),
    ("f(a b);", &["x = g(1, 2 + 3 4);"], &["x = 1 2;", "f(a;"]),
    (
        "x = 1",
        &["si a entonces: v[1] = (a) sino: fin si;", "x = 1; z = f(2)"],
        &["x = 1 z = 2;", "escribir(1)", "x = 1;"],
    ),
    ("x = 1 z = 2;", &["x = a escribir(1);", "x = 1"], &["escribir(1) z = 2;", "x = 1 );"]),
    (
        "si a entonces x = 1; fin si;",
        &["si b entonces escribir(1); fin si;"],
        &["si a entonces: x = 1; sino x = 2; fin si;"],
    ),
    ("x = 1;;", &["; x = 1;", "si a entonces: f(); ; fin si;"], &["x = ;", "variables a: entero;; |"]),
    ("x = +1;", &["escribir(a * +b);"], &["x = * 1;", "x = ;", "+ x = 1;"]),
    ("x = v[1][2];", &["v[a][b] = 1;"], &["x = 1[2];", "x = f(1)[2];"]),
    ("q;", &["si a entonces: saluda; fin si;"], &["x = ;", "escribir;"]),
    ("variables a b: entero; |", &["variables a, b c: booleano; |"], &["variables a entero; |", "f(a b);"]),
    ("x = 007;", &["escribir(00);", "constantes c = 01; |"], &["x = 12abc;", "x = 0;"]),
    ("x = a - b;", &["x = -1;", "a-b = 1;"], &["x = a / b;", "x = $;"]),
    ("si a <= b entonces: x = 1; fin si;", &["x = 1<=2;"], &["x = a < = b;", "x = = 1;", "x = a >= b;"]),
    ("x := 1;", &["v[1] := 2;"], &["x : 1;", "x == 1;"]),
];

const VALID: [Row; 13] = [
    ("v[1] = 2;", &["v[a + b] = f();"], &["x = v[1];"]),
    (
        "si a entonces: x = 1; sino: x = 2; fin si;",
        &["si b entonces: f(); sino: f(); fin si;"],
        &["si a entonces: x = 1; fin si;"],
    ),
    ("escribir();", &["si a entonces: ESCRIBIR ( ); fin si;", "escribir() x"], &["escribir(1);", "f();", "escribir(;"]),
    ("variables x: entero; | x = 1; escribir();", &["escribir();"], &["variables x: entero; | x = 1;"]),
    (
        "x = a < b < c;",
        &["si 1 == 2 < 3 entonces: x = 1; fin si;"],
        &["x = (a < b) < c;", "x = a + b + c;", "x = a < b;"],
    ),
    ("si a entonces: fin si;", &["si cierto entonces: sino: x = 1; fin si;"], &["si a entonces: x = 1; sino: fin si;"]),
    ("", &["variables a: entero; |"], &["x = 1;"]),
    ("x = no no a;", &["escribir(no no no b);"], &["x = no a;"]),
    (
        "subprogramas procedimiento q(): subprogramas procedimiento r(): comienzo x = 1; fin; comienzo x = 1; fin; | x = 1;",
        &["subprogramas funcion q(): entero: subprogramas funcion r(): entero: comienzo fin; comienzo fin; |"],
        &["subprogramas procedimiento q(): comienzo fin; procedimiento r(): comienzo fin; |"],
    ),
    ("_x = 1;", &["escribir(_total);"], &["x = 1;"]),
    ("escribir(\"\");", &["x = 1; escribir(\"\");"], &["escribir(\" \");", "escribir();"]),
    ("escribir(\"a#b\");", &["escribir(\"#\");"], &["escribir(\"a\"); # b\n"]),
    ("x = 3000000000;", &["escribir(2147483648);"], &["x = 2147483647;"]),
];

fn program(text: &str) -> String {
    let (declarations, body) = text.split_once('|').unwrap_or(("", text));
    format!("programa p:\n{declarations}\ncomienzo\n{body}\nfin.\n")
}

fn example(text: &str) -> OpenExample {
    OpenExample { program: Some(program(text)), ..OpenExample::default() }
}

#[test]
fn an_example_opens_what_touches_its_point_and_nothing_else() {
    let language = Language::builtin().unwrap();
    let (reader, finder) = (ExampleReader::new(&language).unwrap(), FormFinder::new(&language).unwrap());
    let mut wrong = Vec::new();
    for (text, opened, closed) in INVALID.into_iter().chain(VALID) {
        let key = reader.point(&example(text), String::new()).unwrap().key;
        let is_opened = |other: &str| finder.keys(&program(other)).unwrap().contains(&key);
        wrong.extend(opened.iter().filter(|it| !is_opened(it)).map(|it| format!("{text} ({key}) misses {it}")));
        wrong.extend(closed.iter().filter(|it| is_opened(it)).map(|it| format!("{text} ({key}) opens {it}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Course files and packs hold these keys, so they must read the same in every release.
#[test]
fn keys_keep_their_wording() {
    let language = Language::builtin().unwrap();
    let finder = FormFinder::new(&language).unwrap();
    let table = [
        ("f(a,);", "argument_list lacks _expression, last in a list"),
        ("f(,a);", "argument_list lacks _expression, first in a list"),
        ("x = +1;", "`+` starts _expression"),
        ("x = 1);", "`)` after value of assignment_statement"),
        ("x = 007;", "number with a leading zero"),
        ("x := 1;", "sign `:=`"),
        ("x = -1;", "character `-`"),
        ("escribir();", "write_statement without argument"),
        ("x = 1 + cierto;", "boolean as right of binary_expression(_ `+` _)"),
        ("x = a < b < c;", "chain of `<` `==`"),
        ("x = no no a;", "unary_expression nested"),
        ("x = 1; x = 2;", "body of program repeated 2 times"),
        ("_x = 1;", "identifier that starts with `_`"),
        ("x = 1;", "LF line ends"),
    ];
    for (text, key) in table {
        let keys = finder.keys(&program(text)).unwrap();
        assert!(keys.contains(key), "{text} lacks {key}: {keys:#?}");
    }
    assert_eq!(finder.grouping_key("1 + x*z").as_deref(), Some("grouping of _ `+` _ `*` _"));
    assert_eq!([finder.grouping_key("a + b"), finder.grouping_key("a + * b")], [None, None]);
}

#[test]
fn a_program_that_prints_nothing_is_not_taken_out_by_an_example() {
    let scored = Case::label(&Language::builtin().unwrap(), "programs/one".into(), program("x = 1;")).unwrap();
    let ends = Ending::Behaviour(Behaviour { output: None, errors: Vec::new(), needs_kind: true, needs_line: true });
    let silent = Case { run: Some(Run { stdin: String::new(), files: Default::default(), ends }), ..scored.clone() };
    assert!(scored.scored() && !silent.scored());
    let cases = [scored, silent.clone(), silent];
    let effects = Effects::of(&[], &cases);
    assert!(effects.breadth().is_empty());
    effects.ensure_narrow().unwrap();
}
