use fastrand::Rng;

use super::*;
use crate::assessment::compare::{Comparison, Parts, WrongReason};
use crate::assessment::observation::{Patterns, Reader};
use crate::cases::case::Case;
use crate::cases::set::CaseSet;
use crate::language::Language;
use crate::runner::transcript::{End, Transcript};

const ACCEPTS: &str = "Parsing process ended.";

/// Three valid cases and three invalid ones in each of three groups. Every error is on line 5.
fn corpus() -> CaseSet {
    let language = Language::builtin().unwrap();
    let case = |id: String, statement: String| {
        Case::label(&language, id, format!("programa p:\ncomienzo\n\n\n{statement}\nfin.")).unwrap()
    };
    let mut cases = Vec::new();
    for (group, name) in [("a", "a"), ("b", "b"), ("whole-programs", "w")] {
        for n in 0..3 {
            let valid = case(format!("{group}/{n}"), format!("{name} = {n};"));
            let mut invalid = case(format!("{group}/{n}-error"), format!("{name} = {n} {n};"));
            invalid.nearest_valid = (n > 0).then(|| Box::new(valid.clone()));
            cases.extend([Case { required: group == "a" && n == 2, ..valid }, invalid]);
        }
    }
    CaseSet::new(cases)
}

fn compared(case: &Case, output: &str) -> Comparison {
    let transcript = Transcript { end: End::Exit(0), output: output.into(), errors: String::new() };
    Comparison::new(case, &transcript, Reader { patterns: &Patterns::default(), stop_at_first_error: true })
}

fn right_answer(case: &Case) -> Comparison {
    compared(case, if case.expects_error() { "Syntax error at line 5" } else { ACCEPTS })
}

fn wrong_answers(case: &Case) -> Vec<Comparison> {
    let outputs = [
        ACCEPTS,
        "",
        "Syntax error at line 1",
        "Syntax error at line 4",
        "Syntax error at line 6",
        "Syntax error",
        "Lexical error at line 5",
        "Semantic error at line 5",
        "Syntax error at line 5\nSyntax error at line 6",
        "java.lang.NullPointerException\n\tat a.B.c(B.java:1)",
    ];
    outputs.iter().map(|output| compared(case, output)).filter(|it| !it.passed()).collect()
}

fn mark(rubric: &Rubric, set: &CaseSet, results: &[Comparison]) -> Option<f64> {
    let mut results = results.to_vec();
    withhold_unearned_credit(set, &mut results);
    let score = rubric.score(Rule::WholePrograms, set.cases().iter().zip(results.iter().map(Comparison::earned)));
    rubric.final_share(&score, 0.0)
}

fn random_rubric(random: &mut Rng) -> Rubric {
    let formula = ["harmonic", "sum"][random.usize(..2)];
    let whole = if random.bool() { format!("whole-programs = {}", random.u8(..5)) } else { String::new() };
    let [valid, kind, line, a] = [(); 4].map(|()| random.u8(..4));
    let file = format!(
        "formula = '{formula}'\nvalid = {valid}\n[parts]\nkind = {kind}\nline = {line}\n[groups]\na = {a}\n{whole}"
    );
    toml::from_str(&file).unwrap()
}

#[test]
fn getting_one_more_case_wrong_never_raises_a_mark() {
    let set = corpus();
    let wrong: Vec<Vec<Comparison>> = set.programs().iter().map(wrong_answers).collect();
    let right: Vec<Comparison> = set.programs().iter().map(right_answer).collect();
    let mut random = Rng::with_seed(11);
    let mut drops = 0;
    for _ in 0..300 {
        let (rubric, mut results) = (random_rubric(&mut random), right.clone());
        let mut order: Vec<usize> = (0..results.len()).collect();
        random.shuffle(&mut order);
        let mut before = mark(&rubric, &set, &results).unwrap();
        assert_eq!(on_scale(before, TEN), TEN);
        for index in order {
            results[index] = random.choice(&wrong[index]).unwrap().clone();
            let after = mark(&rubric, &set, &results).unwrap();
            assert!(
                after <= before + 1e-12,
                "{before} rose to {after} on {} under {rubric:?}",
                set.programs()[index].id
            );
            drops += usize::from(after < before);
            before = after;
        }
    }
    assert!(drops > 2000, "the marks hardly moved: {drops}");
}

#[test]
fn by_default_any_one_failed_case_costs_the_ten() {
    let set = corpus();
    let right: Vec<Comparison> = set.programs().iter().map(right_answer).collect();
    for (index, case) in set.cases().iter().enumerate() {
        for wrong in wrong_answers(case) {
            let mut results = right.clone();
            results[index] = wrong;
            assert!(on_scale(mark(&Rubric::default(), &set, &results).unwrap(), TEN) < TEN, "{}", case.id);
        }
    }
}

#[test]
fn whole_programs_weigh_as_much_as_the_rest_unless_staff_or_the_first_rule_say_otherwise() {
    let set = corpus();
    let table = [
        (Rule::WholePrograms, "", 0.5),
        (Rule::WholePrograms, "[groups]\nb = 7", 0.5),
        (Rule::WholePrograms, "[groups]\nwhole-programs = 6", 0.25),
        (Rule::WholePrograms, "[groups]\nwhole-programs = 0", 1.0),
        (Rule::First, "[groups]\nb = 2", 0.75),
    ];
    for (rule, file, share) in table {
        let results = set.cases().iter().map(|case| (case, Parts::all(!case.is_whole_program())));
        assert_eq!(toml::from_str::<Rubric>(file).unwrap().score(rule, results).earned, Some(share), "{file}");
    }
}

#[test]
fn rejecting_earns_credit_only_for_the_right_reason() {
    let set = corpus();
    let (alone, paired) = (1, 3);
    let table = [
        (paired, "Syntax error at line 5", ACCEPTS, None),
        (paired, "Syntax error at line 5", "Syntax error at line 5", Some(WrongReason::RefusesNearestValid)),
        (paired, "Syntax error at line 5", "", Some(WrongReason::RefusesNearestValid)),
        (paired, "Syntax error at line 5", "Semantic error at line 5", None),
        (paired, "Semantic error at line 5", "Semantic error at line 5", Some(WrongReason::RefusesNearestValid)),
        // It reads as far as the error, and only its line counter is stuck.
        (paired, "Syntax error at line 1", ACCEPTS, None),
        (alone, "Syntax error at line 3", ACCEPTS, Some(WrongReason::StopsEarly)),
        (alone, "Syntax error at line 4", ACCEPTS, None),
    ];
    for (index, output, on_nearest, reason) in table {
        let mut results: Vec<Comparison> = set.programs().iter().map(|case| compared(case, on_nearest)).collect();
        results[index] = compared(&set.cases()[index], output);
        withhold_unearned_credit(&set, &mut results);
        assert_eq!(results[index].wrong_reason, reason, "{output:?} and {on_nearest:?}");
        assert_eq!(Rubric::default().credit(results[index].earned()) == 0.0, reason.is_some());
    }
}

#[test]
fn a_failed_check_never_raises_a_mark_and_a_passed_one_adds_nothing() {
    let (set, mut random) = (corpus(), Rng::with_seed(13));
    for _ in 0..200 {
        let rubric = random_rubric(&mut random);
        let on_cases =
            rubric.score(Rule::WholePrograms, set.cases().iter().map(|it| (it, Parts::all(random.u8(..8) > 0))));
        let failed = [&[][..], &[Check::Grammar], &Check::ALL];
        let [none, one, both] = failed.map(|failed| rubric.with_checks(on_cases.clone(), failed).earned.unwrap());
        assert_eq!(none, on_cases.earned.unwrap(), "what a compiler that cannot be compared gets");
        assert!(none == 0.0 && both == 0.0 || both < one && one < none, "{none} {one} {both} under {rubric:?}");
    }
}

#[test]
fn a_lost_check_costs_its_share_of_all_the_weights() {
    let (set, rubric) = (corpus(), toml::from_str::<Rubric>("[groups]\nprecedence = 3").unwrap());
    let on_cases = rubric.score(Rule::WholePrograms, set.cases().iter().map(|case| (case, Parts::all(true))));
    let arithmetic =
        rubric.arithmetic(&rubric.with_checks(on_cases, &[Check::Precedence]), Default::default()).unwrap();
    assert!(arithmetic.ends_with("= 10.00; less the weight of precedence: 10.00 × 5 / 8 = 6.25"), "{arithmetic}");
}
