use std::collections::BTreeSet;

use sha2::{Digest, Sha256};

use crate::support::{Desk, PERFECT, Tree, assert_has, json_lines, outcomes};

fn export(desk: &Desk, folder: &str, args: &[&str]) -> Tree {
    desk.pl1(&[&["corpus", "export", folder], args].concat()).expect(0);
    Tree::read(&desk.path(folder))
}

#[test]
fn exported_cases_are_as_delivered_and_agree_with_check() {
    let desk = Desk::new();
    let files = export(&desk, "all", &[]);
    let cases = json_lines(files.text("cases.jsonl"));
    let small: Vec<_> = cases.iter().filter(|case| !case["group"].as_str().unwrap().starts_with("whole-")).collect();
    assert!(small.len() <= 1050);
    assert!(small.iter().filter(|case| !case["id"].to_string().contains("/gen-")).count() >= 250);
    let paths: Vec<String> = cases.iter().map(|case| format!("all/{}", case["file"].as_str().unwrap())).collect();
    let checked =
        desk.pl1(&[vec!["check", "--format", "json"], paths.iter().map(String::as_str).collect()].concat()).rows();
    assert_eq!(checked.len(), cases.len());
    for (case, checked) in cases.iter().zip(checked) {
        assert_eq!((&case["verdict"], &case["line"]), (&checked["verdict"], &checked["line"]), "{case}");
        let text = files.text(case["file"].as_str().unwrap());
        assert_eq!(text.replace("\r\n", "").contains('\n'), case["group"] == "lf", "{case}");
        assert_eq!(case["scored"] == false, case["group"] == "open-points", "{case}");
    }
}

/// Marks would move if these did.
/// A change to the written cases may change them on purpose; one to the generator must not.
#[test]
fn the_cases_that_pl1_makes_for_the_built_in_language_stay_the_same() {
    let files = export(&Desk::new(), "all", &[]);
    let mut digest = Sha256::new();
    for case in json_lines(files.text("cases.jsonl")) {
        let id = case["id"].as_str().unwrap();
        if id.contains("/gen-") || id.starts_with("whole-programs/") && id.contains("-error-") {
            digest.update(format!("{id}{}", files.text(case["file"].as_str().unwrap())));
        }
    }
    let wanted = "1820b86ad0e8b3bdeb23ed847d2e3409f7b6094fc12bdafc16f674e49de0376f";
    assert_eq!(base16ct::lower::encode_string(&digest.finalize()), wanted);
}

#[test]
fn a_seed_always_gives_the_same_bytes_and_another_gives_new_programs() {
    let desk = Desk::new();
    let [first, again, other] =
        [("a", "7"), ("b", "7"), ("c", "8")].map(|(folder, seed)| export(&desk, folder, &["--seed", seed]));
    assert!(first.0 == again.0);
    let known: BTreeSet<&Vec<u8>> = first.0.values().collect();
    let generated: Vec<_> = other.0.iter().filter(|(path, _)| path.contains("/gen-")).collect();
    assert!(generated.iter().filter(|(_, program)| known.contains(program)).count() * 10 < generated.len());
    let groups =
        |tree: &Tree| tree.0.keys().map(|path| path.split('/').next().unwrap().to_owned()).collect::<BTreeSet<_>>();
    assert_eq!(groups(&first), groups(&other));
}

#[test]
fn the_cases_use_all_of_the_grammar_that_precedence_allows() {
    let report = Desk::new().pl1(&["corpus", "coverage"]).expect(0).out;
    let missed: Vec<&str> = report.lines().filter(|line| line.contains("in no case:")).collect();
    assert_eq!(missed, ["  in no case: a binary operation as the operand of `no`"]);
}

#[test]
fn staff_add_a_case_by_adding_a_file() {
    let desk = Desk::new();
    desk.put("mine/exam/one.case", "\u{FEFF}programa a:\r\ncomienzo\r\nfin.\r\n---\r\nexpect = \"valid\"\r\n")
        .put("mine/exam/open.case", "programa a:\ncomienzo\n  devolver 1;\nfin.\n---\nexpect = \"valid\"\n")
        .put("mine/README.md", "notes");
    let row = desk
        .hand_in("s", &Tree::script(PERFECT))
        .grade(&["--run", "sh run.sh {file}", "--corpus", "mine", "--case", "exam/*"])
        .row("s");
    assert_eq!(outcomes(&row), ["valid", "valid"]);
    assert_eq!([&row["cases"][0]["scored"], &row["cases"][1]["scored"]], [true, false]);
}

#[test]
fn every_wrong_case_is_refused_by_name() {
    let desk = Desk::new();
    desk.put("mine/verdict.case", "programa a:\ncomienzo\nfin\n---\nexpect = \"valid\"\n")
        .put("mine/line.case", "programa a:\ncomienzo $\nfin.\n---\nexpect = \"lexical\"\nline = 1\n")
        .put("mine/bare.case", "programa a: comienzo fin.")
        .put("mine/typo.case", "programa a: comienzo fin.\n---\nexpect = \"valid\"\nlien = 1\n")
        .put("mine/future.case", "programa a: comienzo fin.\n---\nversion = 2\nexpect = \"valid\"\n");
    let complaint = desk.pl1(&["corpus", "export", "x", "--corpus", "mine"]).expect(2).err;
    for wanted in [
        "verdict.case: it disagrees with the reference: the case says valid, the reference says syntax error",
        "line.case: it disagrees with the reference: the case says lexical error at line 1, the reference says lexical error at line 2",
        "bare.case: it states no result",
        "typo.case: TOML parse error at line 4",
        "format version 2",
    ] {
        assert_has(&complaint, wanted);
    }
    assert_has(desk.pl1(&["corpus", "export", "x", "--case", "nothing*"]).expect(2).err, "no case matches `nothing*`");
}
