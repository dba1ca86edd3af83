//! Open points that are declared by example, learnt from a second solution, or offered by the class report.

use regex::Regex;

use crate::support::{Desk, PARSER, SCANNER, Tree, assert_has, list, repo};

/// The correct sample, but it allows a comma after the last argument.
fn trailing_comma(sample: Tree) -> Tree {
    sample.edit(PARSER, "arguments ::= ", "arguments ::= OPEN argument_list COMMA CLOSE | ")
}

fn no_empty_write(sample: Tree) -> Tree {
    sample.edit(PARSER, " | ESCRIBIR OPEN CLOSE SEMICOLON", "")
}

fn course(body: &str, more: &str) -> String {
    format!("version = 1\n[[open_examples]]\nprogram = '''programa p: comienzo {body} fin.'''\n{more}\n")
}

/// What a browser would copy from each of the page's blocks to paste.
fn blocks_to_paste(page: &str) -> Vec<String> {
    let (block, entity) =
        (Regex::new(r#"(?s)<pre class="paste">(.*?)</pre>"#).unwrap(), Regex::new(r"&#(\d+);").unwrap());
    let character = |found: &regex::Captures| char::from(found[1].parse::<u8>().unwrap()).to_string();
    block.captures_iter(page).map(|found| entity.replace_all(&found[1], character).into_owned()).collect()
}

#[test]
fn a_shared_difference_is_offered_and_pasting_it_gives_the_marks_back() {
    let correct = Tree::sample("correct");
    let desk = Desk::new();
    // The same production that lets the comma in lets in more, and that must still cost its mark.
    let comma_or_colon = correct
        .clone()
        .edit(PARSER, "arguments ::= ", "ender ::= COMMA | COLON;\narguments ::= OPEN argument_list ender CLOSE | ")
        .edit(PARSER, "non terminal expression,", "non terminal ender, expression,");
    desk.hand_in("comma", &trailing_comma(correct.clone()))
        .hand_in("comma-or-colon", &comma_or_colon)
        .hand_in("comma-and-write", &no_empty_write(trailing_comma(correct)));
    let graded = desk.pl1(&["grade", "class", "--out", "out", "--format", "json"]).expect(0);
    assert!(graded.rows().iter().all(|row| row["mark"].as_f64().unwrap() < 10.0));
    assert_has(&graded.err, "Differences that much of the class shares");
    assert_has(&graded.err, "at the end of a list [submissions: 3]");
    let blocks = blocks_to_paste(&desk.read("out/report.html"));
    assert_eq!(blocks.len(), 1, "{blocks:?}");

    let report =
        |course: &str| desk.put("c.toml", course).pl1(&["report", "out", "--course", "c.toml", "--format", "json"]);
    let pasted = report(&format!("version = 1\n{}", blocks[0])).expect(0);
    assert_eq!(pasted.row("comma")["mark"], 10.0);
    for (name, cause) in [("comma-or-colon", "accepts `:`"), ("comma-and-write", "`escribir")] {
        let row = pasted.row(name);
        assert!(row["mark"].as_f64().unwrap() < 10.0);
        assert_eq!(list(&row["causes"]).len(), 1, "{}", row["causes"]);
        assert_has(&row["causes"][0], cause);
    }
    let page = desk.read("out/report.html");
    assert!(blocks_to_paste(&page).is_empty() && page.contains("Points left open by example"));

    // Staff's own examples, unlike any that the compilers were run on.
    let by_hand =
        course("x = g(1, 2,);", "[[open_examples]]\nname = 'bare'\nprogram = 'programa p: comienzo escribir(); fin.'");
    let opened = report(&by_hand).expect(0);
    assert_eq!([&opened.row("comma")["mark"], &opened.row("comma-and-write")["mark"]], [10.0, 10.0]);
    assert_has(&opened.err, "bare: an `escribir` statement without the argument of `escribir`: ");
    assert_has(desk.read("out/students/comma-and-write/feedback.html"), "bare");
    // Grading with the points gives what adding them afterwards gave.
    assert_eq!(desk.grade(&["--course", "c.toml"]).out, opened.out);

    let refused = report(&course("x = 1;", "form = 'assignment_statement'")).expect(2);
    assert_has(&refused.err, "c.toml, line 2: this example is read as “an assignment”");
}

#[test]
fn a_second_solution_gets_ten_and_opens_its_readings_for_others() {
    let lenient = no_empty_write(trailing_comma(Tree::sample("correct")))
        .edit(PARSER, "precedence left LESS, EQUALS;", "precedence nonassoc LESS, EQUALS;")
        .edit(PARSER, "precedence left PLUS;", "precedence right PLUS;")
        .edit(SCANNER, "\"(\"  ", "\"-\" { return token(sym.PLUS); }\n\"(\"  ");
    let desk = Desk::new();
    desk.put("second.zip", lenient.zip()).put("c.toml", "version = 1\n");
    let learnt = desk.pl1(&["open-points", "learn", "second.zip", "--write", "c.toml"]).expect(0);
    for said in ["differs from the reference: 5\n", "the character `-`", "two operations in a row", "now gets 10.00"] {
        assert_has(&learnt.err, said);
    }
    assert_has(desk.read("c.toml"), "grouping = \"a + b + c\"");

    // With other cases, and with a fault that the solution does not have.
    desk.hand_in("same", &lenient)
        .hand_in("worse", &lenient.edit(PARSER, "precedence left TIMES", "precedence right TIMES"));
    let graded = desk.grade(&["--course", "c.toml", "--seed", "5"]);
    assert_eq!(graded.row("same")["mark"], 10.0);
    let worse = graded.row("worse");
    assert!(
        worse["mark"].as_f64().unwrap() < 10.0 && !worse["causes"].to_string().contains("a + b + c"),
        "{}",
        worse["causes"]
    );
}

#[test]
fn half_of_a_wrong_table_of_precedence_is_not_offered() {
    let right = |levels: [&str; 2]| {
        let turned = |tree: Tree, level: &&str| tree.edit(PARSER, &format!("left {level}"), &format!("right {level}"));
        levels.iter().fold(Tree::sample("correct"), turned)
    };
    let desk = Desk::new();
    desk.hand_in("a", &right(["PLUS", "TIMES"])).hand_in("b", &right(["PLUS", "LESS"]));
    assert!(desk.grade(&[]).rows().iter().all(|row| row["mark"].as_f64().unwrap() < 10.0));
    assert_eq!(blocks_to_paste(&desk.read("out/report.html")), [""; 0]);
}

#[test]
fn a_very_broad_difference_is_offered_with_a_warning() {
    let without_si = Tree::sample("correct").edit(PARSER, "call_statement | conditional |", "call_statement |");
    let desk = Desk::new();
    desk.hand_in("a", &without_si).hand_in("b", &without_si).grade(&[]);
    let page = desk.read("out/report.html");
    assert_has(&page, "Check that it is not just unfinished work");
    desk.put("c.toml", format!("version = 1\n{}", blocks_to_paste(&page).concat()));
    let pasted = desk.pl1(&["report", "out", "--course", "c.toml", "--format", "json"]).expect(0);
    assert_eq!(pasted.row("a")["mark"], 10.0);
}

#[test]
fn one_example_opens_a_chain_of_comparisons_everywhere_in_an_imported_pack() {
    let model = Tree::read(&repo("examples/turtle-model"));
    let chains = model.clone().edit(PARSER, "nonassoc EQUALS", "left EQUALS");
    let desk = Desk::new();
    desk.put("model.zip", model.zip()).pl1(&["language", "import", "model.zip", "turtle"]).expect(0);
    desk.hand_in("chains", &chains)
        .hand_in("and-comma", &chains.clone().edit(PARSER, "arguments ::= ", "arguments ::= expression COMMA | "))
        .hand_in("and-no-else", &chains.edit(PARSER, " | IF expression THEN statement ELSE statement", ""));
    assert!(desk.grade(&["--language", "turtle"]).row("chains")["mark"].as_f64().unwrap() < 10.0);
    let offered = blocks_to_paste(&desk.read("out/report.html")).concat();
    assert_eq!(offered.matches("[[open_examples]]").count(), 1, "{offered}");

    for block in [&offered, "[[open_examples]]\nprogram = 'drawing d; [x := a = b < c;]'"] {
        desk.put("c.toml", format!("version = 1\nlanguage = 'turtle'\n{block}"));
        let opened = desk.pl1(&["report", "out", "--course", "c.toml", "--format", "json"]).expect(0);
        assert_eq!(opened.row("chains")["mark"], 10.0);
        assert_eq!(list(&opened.row("and-comma")["causes"]).len(), 1);
        assert_eq!(opened.row("and-no-else")["comparison"]["grammar"], false);
    }
}

#[test]
fn a_broken_second_solution_opens_nothing() {
    let desk = Desk::new();
    desk.put("c.toml", "version = 1\n");
    for (script, why) in [
        ("echo 'Parsing process ended.'", "its differences would take"),
        ("echo 'Syntax error at line 1'", "its differences would take"),
        ("true", "it gives no verdict on"),
    ] {
        desk.put("solution/run.sh", script);
        let flags = ["--write", "c.toml", "--run", "sh run.sh {file}", "--case", "calls/*"];
        assert_has(desk.pl1(&[&["open-points", "learn", "solution"], &flags[..]].concat()).expect(2).err, why);
    }
    assert_eq!(desk.read("c.toml"), "version = 1\n");
}

#[test]
fn staff_are_told_what_each_example_is_read_as() {
    let desk = Desk::new();
    let listed = |course: String| {
        desk.put("c.toml", course).pl1(&["open-points", "list", "--course", "c.toml", "--case", "output"])
    };
    let empty_write = listed(course("escribir();", "")).expect(0).out;
    for said in ["form = \"write_statement without argument\"", "To mean something else", "\n    output/"] {
        assert_has(&empty_write, said);
    }
    assert_has(listed(course("x = 1 de;", "")).expect(0).out, "Warning: no scored case touches it");
    for (course, mistake) in [
        (course("x = 1;", "form = 'nonsense'"), "c.toml, line 2: the program does not show the form “nonsense”"),
        (course("x = 1;", "grouping = 'a + b * c'"), "needs either `program` or `grouping`"),
        ("[[open_examples]]\ngrouping = 'a + b'".into(), "`a + b` is not an expression with two operators"),
        ("[[open_examples]]\nprogram = 'f(a,);'".into(), "write a whole program"),
    ] {
        assert_has(listed(course).expect(2).err, mistake);
    }
}
