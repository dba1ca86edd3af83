use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::seeded::{in_the_grammar, in_the_scanner};
use crate::support::{Desk, Tree, assert_has, failed, json_lines, list, repo};

#[test]
fn each_sample_loses_what_it_should_and_why() {
    let desk = Desk::new();
    let class = repo("submissions");
    let before = Tree::read(&class);
    let ran = desk.pl1(&["grade", class.to_str().unwrap(), "--out", "out", "--format", "json"]).expect(0);
    assert!(Tree::read(&class).0 == before.0);
    assert_has(&ran.err, "(0 in a process of their own)");
    desk.pl1(&["corpus", "export", "cases"]).expect(0);
    let cases = json_lines(&desk.read("cases/cases.jsonl"));
    let those = |wanted: &dyn Fn(&Value) -> bool| -> Vec<&str> {
        cases
            .iter()
            .filter(|case| case["scored"] == true && wanted(case))
            .map(|case| case["id"].as_str().unwrap())
            .collect()
    };
    let capitals = regex::Regex::new("capital|-case$").unwrap();
    let language = pl1::Language::builtin().unwrap();
    // Whether the program that it is, or was made from, has a keyword that is not all in lower case. A literal
    // that is taken for a name still parses.
    let is_whole_with_capitals = |case: &Value| {
        let own = || desk.read(&format!("cases/{}", case["file"].as_str().unwrap()));
        let program = case["nearest_valid"].as_str().map_or_else(own, String::from);
        let code = regex::Regex::new(r#""[^"]*"|#.*|CIERTO|FALSO"#).unwrap().replace_all(&program, "").into_owned();
        let is_keyword =
            |word: &str| language.check(&pl1::Source::new(&format!("programa {word}: comienzo fin."))).is_some();
        code.split(|c: char| !c.is_alphanumeric() && c != '_').any(|it| it != it.to_lowercase() && is_keyword(it))
    };
    let table = [
        ("correct", vec![], None),
        ("correct-other-way", vec![], None),
        ("crlf-only", those(&|case| case["group"] == "lf"), Some("fails on LF line ends (2.1)")),
        ("goes-on", those(&|case| case["verdict"] == "lexical"), Some("goes on after a lexical error")),
        (
            "case-sensitive",
            those(&|case| {
                case["group"] == "keywords" && capitals.is_match(case["id"].as_str().unwrap())
                    || case["group"] == "whole-programs" && is_whole_with_capitals(case)
            }),
            Some("rejects reserved words with capitals (2.1.4)"),
        ),
        (
            "lines-from-zero",
            // One line early is still right where the token before the error is on that line.
            those(&|case| {
                let lines = list(&case["accepted_lines"]);
                !lines.is_empty() && !lines.contains(&(case["line"].as_u64().unwrap() - 1).into())
            }),
            Some("every line number is one too low"),
        ),
    ];
    for (name, lost, cause) in table {
        let row = ran.row(name);
        assert_eq!(failed(&row), lost, "{name}");
        assert_eq!(
            list(&row["causes"]).iter().map(|it| it["title"].as_str().unwrap()).collect::<Vec<_>>(),
            Vec::from_iter(cause),
            "{name}"
        );
        let mark = row["mark"].as_f64().unwrap();
        let least = if name == "case-sensitive" { 8.0 } else { 9.0 };
        assert!(if lost.is_empty() { mark == 10.0 } else { (least..10.0).contains(&mark) }, "{name} got {mark}");
    }

    let other = ran.row("correct-other-way");
    let points = |differing_only: bool| -> BTreeSet<String> {
        let chosen =
            cases.iter().zip(list(&other["cases"])).filter(|(_, result)| !differing_only || result["passed"] == false);
        chosen.flat_map(|(case, _)| list(&case["open_points"])).map(Value::to_string).collect()
    };
    assert_eq!(points(true), points(false), "it takes the other side of every open point");

    let broken = ran.row("does-not-build");
    assert_eq!((&broken["status"], &broken["mark"]), (&"build_failed".into(), &Value::Null));
    assert_has(&broken["build_log"], "Shift/Reduce conflict");
    assert_has(&broken["notes"], "conflicts that CUP found in the grammar: 1");

    let text = desk.pl1(&["report", "out", "--failures", "1"]).expect(0).out;
    insta::assert_snapshot!(&text[text.find("== case-sensitive").unwrap()..text.find("== correct:").unwrap()]);
}

#[test]
fn both_correct_samples_get_ten_on_other_seeds() {
    let desk = Desk::new();
    desk.hand_in("one", &Tree::sample("correct")).hand_in("other", &Tree::sample("correct-other-way"));
    for seed in ["1", "2", "18446744073709551615"] {
        for row in desk.grade(&["--seed", seed]).rows() {
            assert_eq!((failed(&row), row["mark"].as_f64()), (vec![], Some(10.0)), "seed {seed}");
        }
    }
}

#[test]
fn a_sample_of_the_seeded_faults_is_caught_and_located() {
    let mut faults = in_the_grammar();
    faults.extend(in_the_scanner());
    let chosen = [
        "bound-2-dropped",
        "loop-1-expression4-only-INTEGER",
        "function-1-primitive5-or-IDENTIFIER",
        "constant-1-literal3-or-IDENTIFIER",
        "lower-case-SI",
        "lower-case-ENTERO",
    ];
    faults.retain(|fault| chosen.contains(&fault.name.as_str()));
    let desk = Desk::new();
    for fault in &faults {
        desk.hand_in(&fault.name, &fault.tree);
    }
    let ran = desk.grade(&[]);
    let titles = chosen.map(|name| ran.row(name)["causes"][0]["title"].as_str().unwrap().to_owned());
    insta::assert_snapshot!(titles.join("\n"));
}
