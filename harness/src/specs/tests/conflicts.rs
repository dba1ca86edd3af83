use super::{SAMPLE_PARSER, SAMPLE_SCANNER, underlined};
use crate::specs::cup::automaton::Automaton;
use crate::specs::{BuildFault, Specs};

fn faults_after(edits: &[(&str, &str)]) -> Vec<BuildFault> {
    let edit = |text: String, &(old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    };
    let specs = Specs::new(SAMPLE_SCANNER.into(), edits.iter().fold(SAMPLE_PARSER.into(), edit), Default::default());
    specs.build_faults("Error : *** More conflicts encountered than expected -- parser generation aborted")
}

const NO_PRECEDENCE: (&str, &str) = ("precedence left PLUS;\nprecedence left TIMES, Y;", "\n");
const TWICE: (&str, &str) = ("bound ::= INTEGER |", "bound ::= literal | INTEGER |");

#[test]
fn the_correct_sample_has_no_conflict() {
    let grammar = crate::specs::cup::Grammar::read(SAMPLE_PARSER);
    assert_eq!(Automaton::new(&grammar).unwrap().conflicts().count(), 0);
}

#[test]
fn missing_precedence_is_one_fault_with_an_example_in_the_students_lexemes() {
    let [fault] = &faults_after(&[NO_PRECEDENCE])[..] else { panic!("not one fault") };
    assert_eq!(fault.example.as_deref(), Some("programa a : comienzo devolver a y a • y"));
    assert_eq!(underlined(&fault.places)[..2], ["80 expression Y expression", "80 Y"]);
    assert!(fault.advice.as_ref().unwrap().en.starts_with("declare the precedence of PLUS, TIMES, Y "));
}

#[test]
fn a_grammar_past_the_bounds_keeps_only_cups_own_log() {
    let names: Vec<String> = (0..300).map(|number| format!("T{number}")).collect();
    let terminals = format!("terminal {};\nterminal Token OPEN,", names.join(", "));
    assert!(faults_after(&[NO_PRECEDENCE, ("terminal Token OPEN,", &terminals)]).is_empty());
}

#[test]
fn two_faults_are_two_causes() {
    let faults = faults_after(&[NO_PRECEDENCE, TWICE]);
    let [_, twice] = &faults[..] else { panic!("{faults:#?}") };
    assert_eq!(twice.example.as_deref(), Some("programa a : tipos a = vector [ a .. 0 • ]"));
    assert_eq!(underlined(&twice.places)[..3], ["45 INTEGER", "51 INTEGER", "50 CLOSE_SQUARE"]);
}

#[test]
fn a_dropped_symbol_is_one_fault_that_names_its_production() {
    let faults = faults_after(&[("result ::= DEVOLVER expression SEMICOLON", "result ::= expression SEMICOLON")]);
    let [fault] = &faults[..] else { panic!("{faults:#?}") };
    assert!(underlined(&fault.places).contains(&"78 SEMICOLON".into()), "{fault:#?}");
}

#[test]
fn an_action_in_the_middle_is_named_as_such() {
    let [fault] = &faults_after(&[("output ::= ESCRIBIR OPEN", "output ::= ESCRIBIR {: note(); :} OPEN")])[..] else {
        panic!("not one fault")
    };
    assert_eq!(underlined(&fault.places)[..2], ["77 {: … :}", "77 OPEN"]);
    assert!(fault.advice.as_ref().unwrap().en.starts_with("an action in the middle"));
}
