//! The compiled parser of an imported grammar against CUP's automaton, on every short text.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{imported, specs};
use crate::base::source::Source;
use crate::language::manifest::LineEnds;
use crate::language::reference::reading::walk;
use crate::specs::cup::automaton::{Action, Automaton};
use crate::specs::cup::{EOF, Symbol};

/// Each terminal is one letter, and is spelt by it in lower case.
const TERMINALS: &str = "NABCPQIELR";
const MAX_LENGTH: usize = 7;

/// Each state, with where its symbol starts.
type Stack = Vec<(usize, usize)>;
/// The spans of the nodes that hold more than one token.
type Spans = BTreeSet<(usize, usize)>;

/// CUP's parser takes the terminal at a position. None is a syntax error.
fn take(
    automaton: &Automaton,
    (mut stack, mut spans): (Stack, Spans),
    terminal: usize,
    at: usize,
) -> Option<(Stack, Spans)> {
    loop {
        let production = match automaton.action(stack.last()?.0, terminal)? {
            Action::Shift(state) => return Some(([stack, vec![(state, at)]].concat(), spans)),
            Action::Reduce(production) => &automaton.grammar.productions[production],
        };
        let start = stack.split_off(stack.len() - production.right.len()).first().map_or(at, |it| it.1);
        spans.extend((at - start > 1).then_some((start, at)));
        stack.push((automaton.states[stack.last()?.0].transitions[&Symbol::Nonterminal(production.left)], start));
    }
}

/// Both must take the same texts, group them alike, and refuse each token that the other refuses. Gives the number of
/// valid texts. The pack may stop sooner than CUP, but only where no valid text that was tried goes on.
#[track_caller]
fn check(precedence: &str, productions: &str) -> usize {
    let rules: String =
        TERMINALS.chars().map(|it| format!("{} {{ return token(sym.{it}); }}\n", it.to_lowercase())).collect();
    let names: Vec<String> = TERMINALS.chars().map(String::from).collect();
    let cup = format!("terminal {};\nnon terminal e, f, g;\n{precedence}\n{productions}", names.join(", "));
    let specs = specs(&format!("%%\n%%\n{rules}\" \" {{ }}\n"), &cup);
    let grammar = specs.grammar();
    assert!(grammar.problems.is_empty(), "{cup}");
    let automaton = Automaton::new(&grammar).unwrap();
    let language = imported(&specs, LineEnds::Lf).unwrap_or_else(|error| panic!("{cup}\n{error:#}"));
    let mut pending = vec![(String::new(), (vec![(0, 0)], Spans::new()))];
    let mut valid = 0;
    while let Some((text, parser)) = pending.pop() {
        let tree = language.parse_strictly(&Source::new(&text)).ok();
        let nodes = |tree| {
            walk(tree).map(|it| (it.node.start_byte(), it.node.end_byte())).filter(|it| it.1 - it.0 > 1).collect()
        };
        let spans = take(&automaton, parser.clone(), EOF, text.len()).map(|it| it.1);
        assert_eq!(tree.as_ref().map(nodes), spans, "`{text}` in\n{cup}");
        valid += usize::from(spans.is_some());
        let expected = language.check(&Source::new(&format!("{text}$"))).unwrap();
        for (terminal, letter) in (2..).zip(TERMINALS.to_lowercase().chars()).filter(|_| text.len() < MAX_LENGTH) {
            let longer = format!("{text}{letter}");
            match take(&automaton, parser.clone(), terminal, text.len()) {
                Some(parser) => pending.push((longer, parser)),
                None if expected.token.span.start < text.len() || !expected.expected.contains(&letter.into()) => {}
                None => panic!("only the pack takes the last token of `{longer}` in\n{cup}"),
            }
        }
    }
    valid
}

#[test]
fn nonassoc_refuses_a_chain_of_comparisons() {
    let precedence = "precedence right P; precedence nonassoc A; precedence left B;";
    assert!(check(precedence, "e ::= e A e | e B e | P e | N;") > 20);
}

#[test]
fn prec_gives_one_terminal_two_levels() {
    let precedence = "precedence left A; precedence left B; precedence right P;";
    assert!(check(precedence, "e ::= e A e | e B e | A e %prec P | e B B e %prec A | N;") > 20);
}

#[test]
fn an_empty_production_may_be_the_dangling_else() {
    assert!(check("precedence left E;", "e ::= I e f | N; f ::= E e | ;") > 10);
}

#[test]
fn an_action_in_mid_production_can_lose_its_conflict() {
    // CUP shifts B before it runs the action, so `a b c` is no program.
    assert_eq!(check("precedence left B;", "e ::= A {: :} B C | A B N | ;"), 2);
}

#[test]
fn of_two_reductions_the_first_is_taken() {
    assert_eq!(check("", "e ::= f A B | g A C | g B; f ::= N; g ::= N;"), 2);
}

/// Some operators of each kind, at random levels.
fn check_random(seeds: std::ops::Range<u64>) {
    const PRODUCTIONS: [&str; 9] =
        ["e A e", "e B e", "e C e", "P e", "A e", "e Q", "I e | I e E e", "e L e R", "e f e"];
    for seed in seeds {
        let mut random = Rng::with_seed(seed);
        let mut operators: Vec<char> = "ABCPQIEL".chars().filter(|_| random.u8(..8) > 0).collect();
        random.shuffle(&mut operators);
        let levels: Vec<&[char]> = operators.chunks(random.usize(1..3)).collect();
        let declare = |level: &&[char]| {
            let names: Vec<String> = level.iter().map(char::to_string).collect();
            format!("precedence {} {};\n", ["left", "left", "right", "nonassoc"][random.usize(..4)], names.join(", "))
        };
        let precedence: String = levels.iter().map(declare).collect();
        let chosen = random.choose_multiple(PRODUCTIONS, 4).into_iter().map(|production| match random.u8(..5) {
            0 => format!("{production} %prec {}", operators[0]),
            _ => production.to_owned(),
        });
        check(&precedence, &format!("e ::= {} | N; f ::= R | P P;", chosen.collect::<Vec<_>>().join(" | ")));
    }
}

#[test]
fn random_precedences_are_carried_over() {
    check_random(0..6);
}

/// A rare mix of precedences may need more seeds than the test above has. Run this after changing `import::grammar`:
/// `cargo test -p pl1 --lib many_random_precedences -- --ignored`
#[test]
#[ignore = "compiles a hundred parsers"]
fn many_random_precedences_are_carried_over() {
    check_random(100..200);
}
