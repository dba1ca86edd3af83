//! `pl1 run`: its output, its JSON and its page.

use std::fs::File;

use serde_json::json;

use crate::support::{Desk, Ran, assert_has, list};

const DOUBLING: &str = "program\ndef x;\n{\n  read('año', x);\n  print(x * 2, 'listo');\n  x = z\n}\n";

fn run_with_input(desk: &Desk, input: impl AsRef<[u8]>, args: &[&str]) -> Ran {
    let input = File::open(desk.put("input", input).path("input")).unwrap();
    Ran::of(desk.command(&[&["run"], args].concat()).stdin(input))
}

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

#[test]
fn a_program_runs_alike_in_any_encoding_and_its_extension_names_its_language() {
    let desk = Desk::new();
    let utf16: Vec<u8> = format!("\u{FEFF}{DOUBLING}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = DOUBLING.replace('\n', "\r").chars().map(|c| c as u8).collect();
    for bytes in [DOUBLING.into(), DOUBLING.replace('\n', "\r\n").into(), utf16, latin1] {
        let ran = run_with_input(desk.put("src/p.CARLOS", bytes), "21\r\n", &["src/p.CARLOS"]).expect(1);
        assert_eq!(words(&ran.out), ["año", "42.000", "listo"]);
        assert!(ran.err.starts_with("src/p.CARLOS:6:7: semantic error: "), "{}", ran.err);
    }
    let ran = run_with_input(&desk, b"\xFF\xFE2\x001\x00\r\x00\n\x00", &["src/p.CARLOS"]);
    assert_eq!(words(&ran.out), ["año", "42.000", "listo"]);
    let ran = desk.put("p.txt", "program { print(1) }").pl1(&["run", "p.txt", "--language", "carlos"]).expect(0);
    assert_eq!((words(&ran.out), &*ran.err), (vec!["1.000"], ""));
}

#[test]
fn the_commands_that_take_a_program_go_by_its_extension_unless_a_language_is_named() {
    let desk = Desk::new();
    desk.put("a.cst", "println(1);").put("b.carlos", DOUBLING).put("c.txt", "programa p: comienzo fin.");
    desk.pl1(&["check", "a.cst", "b.carlos", "c.txt"]).expect(0);
    desk.pl1(&["check", "a.cst", "--language", "carlos"]).expect(1);
    for command in [&["tree", "a.cst"][..], &["highlight", "a.cst", "--format", "html"]] {
        let named = desk.pl1(&[command, &["--language", "compscript"]].concat());
        assert_eq!(desk.pl1(command).expect(0).out, named.out);
    }
}

#[test]
fn json_is_one_object_with_the_output_the_errors_and_the_symbols() {
    let desk = Desk::new();
    let ran = run_with_input(desk.put("p.carlos", DOUBLING), "21", &["p.carlos", "--format", "json"]).expect(1);
    let [run] = &ran.rows()[..] else { panic!("{}", ran.out) };
    let ([error], [symbol]) = (list(&run["errors"]), list(&run["symbols"])) else { panic!("{run}") };
    assert_eq!(words(run["output"].as_str().unwrap()), ["año", "42.000", "listo"]);
    assert_eq!([&error["kind"], &error["line"], &error["column"]], [&json!("semantic"), &json!(6), &json!(7)]);
    assert_has(&error["message"], "`z`");
    assert_eq!([&symbol["name"], &symbol["kind"], &symbol["line"]], [&json!("x"), &json!("variable"), &json!(2)]);
}

#[test]
fn what_cannot_be_run_is_said() {
    let desk = Desk::new();
    desk.put("p.pl1", "programa p: comienzo fin.").put("p.txt", "").put("binary.carlos", "\0\0\0\x01\x02");
    for (file, complaint) in [
        ("p.pl1", "PL1UnedES has no reference interpreter"),
        ("p.txt", "its extension does not tell its language"),
        ("absent.carlos", "absent.carlos: no such file"),
        ("binary.carlos", "it is a binary file"),
    ] {
        assert_has(desk.pl1(&["run", file]).expect(2).err, complaint);
    }
    desk.put("p.carlos", "program { print(1) }");
    assert_has(desk.pl1(&["run", "p.carlos", "--report", "p.txt"]).expect(2).err, "--report takes a folder");
}

/// The text of each picture on a page, which must be well-formed.
fn pictures(page: &str) -> Vec<String> {
    let svgs = page.match_indices("<svg").map(|(at, _)| &page[at..at + page[at..].find("</svg>").unwrap() + 6]);
    let text = |svg| {
        let picture = roxmltree::Document::parse(svg).unwrap();
        let labels = picture.descendants().filter(|node| node.has_tag_name("text"));
        labels.filter_map(|node| node.text()).collect::<Vec<_>>().join("\n")
    };
    svgs.map(text).collect()
}

#[test]
fn the_page_keeps_a_programs_text_as_text() {
    let desk = Desk::new();
    let hostile = r#"<script>"];\N &lt; \"#;
    desk.put("<i>.carlos", format!("program def x; {{ x = 1.5; print('{hostile}'); y = 1 }}"));
    assert_has(desk.pl1(&["run", "<i>.carlos", "--report", "a/b", "--locale", "es"]).expect(1).err, "a/b/report.html");
    let page = desk.read("a/b/report.html");
    assert!(!page.contains("<script") && !page.contains("<i>"), "{page}");
    for wanted in ["Tabla de símbolos", "<td>semántico</td>", "<td>x</td>", "<td>1.5"] {
        assert_has(&page, wanted);
    }
    let [tree] = &pictures(&page)[..] else { panic!("Graphviz is needed; scripts/setup installs it") };
    assert_has(tree, hostile);
}

#[test]
fn without_graphviz_the_dot_is_written_and_the_page_says_so() {
    let desk = Desk::new();
    desk.put("p.carlos", "program { print(1) }");
    let ran = Ran::of(desk.command(&["run", "p.carlos", "--report", "out"]).env("PATH", "")).expect(0);
    for text in [ran.err, desk.read("out/report.html")] {
        assert_has(&text, "Graphviz is not installed");
        assert_has(&text, "its DOT is in tree.dot");
    }
    assert_has(desk.read("out/tree.dot"), "number 1");
}

#[test]
fn a_huge_tree_is_drawn_in_part() {
    let desk = Desk::new();
    desk.put("p.carlos", format!("program {{ {} print(2) }}", "print(1);\n".repeat(5000)));
    desk.pl1(&["run", "p.carlos", "--report", "out"]).expect(0);
    let page = desk.read("out/report.html");
    assert_has(&page, "Only the 1500 nodes nearest the root are drawn");
    assert_eq!((pictures(&page).len(), page.matches("class=\"node\"").count()), (1, 1500));
}

#[test]
fn the_page_has_a_flow_chart_for_each_procedure_that_graf_names() {
    let desk = Desk::new();
    let procedure = "PROCEDURE mira(INT : n); BEGIN IF (n < 3) THEN BEGIN OUT(\"<b>poco\"); END END";
    desk.put("p.olc", format!("PROGRAM p; BEGIN GRAF(mira INT); END\n{procedure}"));
    desk.pl1(&["run", "p.olc", "--report", "out"]).expect(0);
    let [chart, _tree] = &pictures(&desk.read("out/report.html"))[..] else { panic!("two pictures are wanted") };
    assert_has(chart, "n < 3");
    assert_has(chart, "<b>poco");

    assert!(desk.path("out/flow-chart-1.dot").exists());
    desk.put("p.olc", "PROGRAM p; BEGIN OUT(1); END").pl1(&["run", "p.olc", "--report", "out"]).expect(0);
    assert!(!desk.path("out/flow-chart-1.dot").exists());
}
