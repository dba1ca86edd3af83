use regex::{Captures, Regex};

use crate::support::{Desk, PARSER, SCANNER, Tree, assert_has, seeded, strings};

/// Renames every symbol and macro, reverses rules and alternatives, and changes comments and spacing.
fn disguised(original: &Tree) -> Tree {
    let names = Regex::new(
        r"\b(?:[A-Z][A-Z_]+|token|error\(|reason|expression|statements?|names|scope|arguments|bound|type|group)\b",
    )
    .unwrap();
    let rename = |text: &str| names.replace_all(text, |name: &Captures| format!("z{}", &name[0])).replace("  ", "\t ");
    let (head, rules) = original.text(SCANNER).rsplit_once("%%\n").unwrap();
    let rules: Vec<&str> = rules.lines().rev().filter(|line| !line.starts_with("/*")).collect();
    let (declarations, grammar) = original.text(PARSER).split_at(original.text(PARSER).find("axiom ::=").unwrap());
    let reversed = |rule: &str| {
        rule.split_once("::=").map(|(left, right)| {
            format!("// mine\n{left}\n  ::= {};\n", right.split('|').rev().collect::<Vec<_>>().join("\n  |"))
        })
    };
    let grammar: String = grammar.split(';').rev().filter_map(reversed).collect();
    original
        .clone()
        .with(SCANNER, rename(&format!("{head}%%\n/* all mine */\n{}", rules.join("\n"))))
        .with(PARSER, rename(&format!("{declarations}{grammar}")))
}

#[test]
fn a_disguised_copy_ranks_far_above_independent_work() {
    let correct = Tree::sample("correct");
    let desk = Desk::new();
    desk.hand_in("original", &correct)
        .put("class/<copy>.zip", disguised(&correct).zip())
        .hand_in("independent", &Tree::sample("correct-other-way"));
    let ran =
        desk.put("class/junk.zip", "junk").pl1(&["similarity", "class", "--format", "json", "--out", "out"]).expect(0);
    let pairs = ran.rows();
    assert_eq!(strings(&pairs[0]["names"]), ["<copy>", "original"]);
    assert!(pairs[0]["score"].as_f64().unwrap() > 0.85, "{}", pairs[0]["score"]);
    assert!(pairs[1..].iter().all(|pair| pair["score"].as_f64().unwrap() < 0.2));
    assert_has(&ran.err, "left out junk");
    let page = desk.read("out/similarity.html");
    assert!(page.contains("zPARA zIDENTIFIER zEN") && page.contains("PARA IDENTIFIER EN") && !page.contains("<copy>"));
    assert_has(desk.pl1(&["similarity", "class"]).expect(0).out, "changes no mark");
}

#[test]
fn what_the_skeleton_or_most_of_the_class_has_does_not_count() {
    let best = |desk: &Desk, more: &[&str]| {
        let pairs = desk.pl1(&[&["similarity", "class", "--format", "json"], more].concat()).expect(0).rows();
        pairs.first().map_or(0.0, |pair| pair["score"].as_f64().unwrap())
    };
    let desk = Desk::new();
    let variants: Vec<_> =
        seeded::in_the_scanner().into_iter().filter(|fault| fault.name.starts_with("extra-")).take(6).collect();
    for fault in &variants[..2] {
        desk.hand_in(&fault.name, &fault.tree);
    }
    assert!(best(&desk, &[]) > 0.9);
    assert!(best(desk.put("skeleton.zip", Tree::sample("correct").zip()), &["--skeleton", "skeleton.zip"]) < 0.2);
    for fault in &variants[2..] {
        desk.hand_in(&fault.name, &fault.tree);
    }
    assert!(best(&desk, &[]) < 0.2);
}
