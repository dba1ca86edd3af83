//! The search, on parsers made from the packs' own grammars, so that no JVM is needed.

use std::path::Path;

use super::automaton::Automaton;
use super::walk::Takers;
use super::*;
use crate::base::source::Source;
use crate::cases::{self, Selection};
use crate::language::reference::Verdict;
use crate::specs::cup::EOF;
use crate::specs::inspection::{Action, Tables};

fn packs() -> Vec<Language> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../languages");
    let others = ["carlos", "compscript", "olc"].map(|name| Language::load(&folder.join(name)).unwrap());
    [Language::builtin().unwrap()].into_iter().chain(others).collect()
}

#[test]
fn the_tables_built_for_each_pack_stop_where_tree_sitter_does() {
    for language in packs() {
        let reference = Reference::new(&language).unwrap();
        let alphabet = Alphabet::identity(&reference.lexicon, language.manifest.line_ends);
        let mut cases = cases::load(&language, &Selection::default()).unwrap();
        cases.retain(|case| case.scored() && case.verdict != Verdict::Lexical);
        let mut refused = 0;
        for case in &cases {
            let fault = language.check(&Source::new(&case.program));
            // Some packs have a token of their own for a sign that is out of place.
            if fault.as_ref().is_some_and(|it| reference.lexicon.number_of(&it.token.kind).is_none()) {
                continue;
            }
            let (tokens, _) = Samples::new(&reference, std::slice::from_ref(case)).all[0].letters(&alphabet);
            let error = reference.automaton.parse(&tokens).error;
            assert_eq!(error, fault.map(|_| tokens.len() - 1), "{}: {}", language.manifest.name, case.id);
            refused += usize::from(error.is_some());
        }
        assert!(refused > 50 && cases.len() > refused + 20, "{}: {refused} of {}", language.manifest.name, cases.len());
    }
}

#[test]
fn each_packs_operators_are_paired() {
    let counts = packs().into_iter().map(|language| Comparer::new(&language, &[]).unwrap().pairs.len());
    let [pl1, carlos, compscript, olc] = counts.collect::<Vec<_>>()[..] else { panic!("there are four packs") };
    // Binary operators times themselves, and prefix ones times the binary ones that can follow them.
    assert_eq!((pl1, carlos), (5 * 5 + 5, (4 * 4 + 4) + (2 * 2 + 2)));
    // Their open points leave some pairs out.
    assert!(compscript > 200 && olc > 100, "{compscript} and {olc}");
}

#[test]
fn the_walk_meets_every_production_and_every_two_tokens_that_can_be_neighbours() {
    let language = Language::builtin().unwrap();
    let reference = Reference::new(&language).unwrap();
    let alphabet = Alphabet::identity(&reference.lexicon, language.manifest.line_ends);
    let walk = Parsers { reference: &reference, student: &reference.automaton, alphabet: &alphabet }.walk();
    let is_met = |&(token, next): &(usize, usize)| {
        walk.points.iter().any(|point| point.path.last() == Some(&token) && point.takers[next] == Takers::Both)
    };
    let missed = reference.neighbours().into_iter().filter(|pair| !is_met(pair));
    // What is left out touches an open point: a boolean as a bound or an index, an empty branch, a vector by value.
    let missed: Vec<String> = missed.map(|(token, next)| reference.spell(&[token, next])).collect();
    assert_eq!(missed, ["cierto .. ", "cierto : ", "cierto ] ", "falso .. ", "falso : ", "falso ] "]);
    let left_out = reference.bnf.productions.iter().zip(&walk.reached).skip(1).filter(|(_, is_reached)| !**is_reached);
    let mut rules: Vec<&str> = left_out.map(|(it, _)| reference.bnf.nonterminals[it.left].rule.as_str()).collect();
    rules.dedup();
    assert_eq!(rules, ["for_statement", "if_statement", "parameter_group"]);
}

#[test]
fn tables_that_loop_or_pop_too_much_are_only_errors() {
    let tables = |productions: Vec<(usize, usize)>| Tables {
        start_state: 0,
        start_production: 0,
        productions,
        actions: vec![vec![Action::Reduce(1); 3]],
        gotos: vec![vec![(1, 0)]],
    };
    for length in [0, 1, 7] {
        let automaton = Automaton::new(tables(vec![(0, 2), (1, length)]));
        assert_eq!(automaton.parse(&[2, EOF]).error, Some(0));
        assert_eq!(automaton.enclosing_state(&automaton.start()), 0);
    }
}

/// A reply in the driver's format, from the reference's own tables with some entries changed at random.
fn damaged_reply(comparer: &Comparer, inquiry: &Inquiry, random: &mut fastrand::Rng) -> String {
    let Reference { automaton: Automaton { tables, .. }, lexicon, .. } = &comparer.reference;
    let (states, productions) = (tables.actions.len(), tables.productions.len());
    let mut or_any =
        |number: usize, limit: usize| if random.usize(..150) == 0 { random.usize(..limit) } else { number };
    let mut reply = "start 0 0\n".to_owned();
    for &(left, length) in &tables.productions {
        reply += &format!("production {} {}\n", or_any(left, 60), or_any(length, 9));
    }
    for (actions, gotos) in tables.actions.iter().zip(&tables.gotos) {
        let mut entry = |(terminal, action): (usize, &Action)| match *action {
            Action::Shift(state) => format!("{terminal} {} ", or_any(state, states) + 1),
            Action::Reduce(production) => format!("{terminal} -{} ", or_any(production, productions) + 1),
            Action::Error => String::new(),
        };
        reply += &format!("action {}-1 0\n", actions.iter().enumerate().map(&mut entry).collect::<String>());
        let gotos = gotos.iter().map(|&(nonterminal, state)| format!("{nonterminal} {} ", or_any(state, states)));
        reply += &format!("reduce {}-1 -1\n", gotos.collect::<String>());
    }
    for text in &inquiry.texts {
        let terminals = lexicon.split(text).unwrap_or_default().into_iter().map(|it| format!(" {}", or_any(it, 60)));
        reply += &format!("scan quiet{}\n", terminals.collect::<String>());
    }
    reply
}

#[test]
fn damaged_tables_give_only_programs_that_the_reference_has_labelled() {
    let language = packs().swap_remove(1);
    let (comparer, specs) = (Comparer::new(&language, &[]).unwrap(), Specs::default());
    let (inquiry, mut random) = (comparer.inquiry(&specs), fastrand::Rng::with_seed(13));
    let mut examples = 0;
    for _ in 0..4 {
        let findings = comparer.compare(&inquiry, &damaged_reply(&comparer, &inquiry, &mut random)).unwrap();
        let all: Vec<_> =
            findings.differences.iter().flat_map(|it| it.examples.iter().map(|example| (it.kind, example))).collect();
        assert!(all.len() <= MAX_PROGRAMS);
        for (kind, example) in &all {
            let is_valid = language.check(&Source::new(&example.case.program)).is_none();
            assert_eq!(is_valid, !matches!(kind, findings::Kind::Accepts | findings::Kind::NoLexicalError));
            assert!(example.case.scored());
        }
        examples += all.len();
    }
    assert!(examples > 20, "{examples}");
}

#[test]
fn a_scanner_that_stops_answering_is_said_to_have() {
    let language = packs().swap_remove(1);
    let (comparer, specs) = (Comparer::new(&language, &[]).unwrap(), Specs::default());
    let inquiry = comparer.inquiry(&specs);
    let reply = damaged_reply(&comparer, &inquiry, &mut fastrand::Rng::with_seed(1));
    let cut = |scans: usize| &reply[..reply.match_indices("scan ").nth(scans).unwrap().0];
    let bound = comparer.compare(&inquiry, cut(100)).unwrap().bound.unwrap();
    assert!(bound.en.starts_with("its scanner finished only 100 of "), "{bound}");
    assert_eq!(comparer.compare(&inquiry, cut(3)).unwrap_err().en, "its scanner could not be run on its own");
}
