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

/// A seeded writer of made-up programs and grammars. Two with one `plan` write the same work, whatever their `style`.
struct Author {
    plan: u64,
    /// Decides the names, the comments, the spacing and the order.
    style: u64,
}

impl Author {
    fn name(&self, number: usize) -> String {
        format!("{}{number}", ["dato", "item", "cosa"][self.style as usize % 3])
    }

    fn expression(&self, random: &mut fastrand::Rng, depth: usize) -> String {
        let (name, space) = (self.name(random.usize(..4)), " ".repeat(self.style as usize % 3));
        match if depth == 0 { 0 } else { random.u8(..5) } {
            0 => name,
            1 => format!("{name}({})", self.expression(random, depth - 1)),
            2 => format!("{name}[{space}{}]", self.expression(random, depth - 1)),
            _ => {
                let [left, right] = [(); 2].map(|()| self.expression(random, depth - 1));
                format!("{left}{space}{}{space}{right}", ["+", "-", "*", "<"][random.usize(..4)])
            }
        }
    }

    /// Twelve pieces in the author's order, each after a comment that is written as `comment` is, with
    /// `_` for its text.
    fn pieces(&self, comment: &str, mut piece: impl FnMut(usize, &mut fastrand::Rng) -> String) -> String {
        let mut random = fastrand::Rng::with_seed(self.plan);
        let mut pieces: Vec<String> = (0..12).map(|number| piece(number, &mut random)).collect();
        let mut style = fastrand::Rng::with_seed(self.style);
        style.shuffle(&mut pieces);
        let commented =
            |piece: &String| comment.replace('_', &format!("it's {}", self.expression(&mut style, 3))) + "\n" + piece;
        pieces.iter().map(commented).collect::<Vec<_>>().join("\n")
    }

    /// `frame` has `NAME` and `BODY` in it.
    fn program(&self, comment: &str, frame: &str) -> String {
        self.pieces(comment, |number, random| {
            let mut statement = || format!("  {} = {};\n", self.name(random.usize(..4)), self.expression(random, 3));
            frame
                .replace("NAME", &self.name(number + 10))
                .replace("BODY", &(0..12).map(|_| statement()).collect::<String>())
        })
    }

    /// Rules whose terminals are written as `terminal` is, with `_` for the name.
    fn rules(&self, terminal: &str) -> String {
        self.pieces("/* _ */", |number, random| {
            let mut alternative = || {
                let symbols = (0..4).map(|_| match (random.bool(), self.name(random.usize(..12))) {
                    (true, name) => name,
                    (false, name) => terminal.replace('_', &name.to_uppercase()),
                });
                format!("{} {{ $$ = {}; }}", symbols.collect::<Vec<_>>().join(" "), self.expression(random, 2))
            };
            format!("{}\n  : {}\n  | {}\n  ;", self.name(number), alternative(), alternative())
        })
    }

    /// A lexical rule for each terminal, written as `rule` is.
    fn tokens(&self, rule: &str) -> String {
        let keyword = |number: usize| char::from(b'a' + number as u8).to_string().repeat(3);
        self.pieces("/* _ */", |it, _| {
            rule.replace("WORD", &keyword(it)).replace("NAME", &self.name(it).to_uppercase())
        })
    }

    fn work(&self, extension: &str) -> Tree {
        let file = |text: String| Tree::default().with(&format!("{}/{}.{extension}", self.name(0), self.name(1)), text);
        match extension {
            "py" => file(self.program("# _", "def NAME():\nBODY")),
            "pas" => file(self.program("{ _ }", "procedure NAME;\nbegin\nBODYend;")),
            "jison" => {
                file(format!("%lex\n%%\n{}\n/lex\n%%\n{}", self.tokens("\"WORD\" return 'NAME';"), self.rules("'_'")))
            }
            "y" => file(format!("%%\n{}\n%%\n", self.rules("_").replace("\n  ;", "")))
                .with("scanner.l", format!("%%\n{}\n%%\n", self.tokens("WORD {{ return NAME; }}"))),
            "g4" => {
                file(format!("grammar {};\n{}\n{}", self.name(0), self.rules("x=_?"), self.tokens("NAME : 'WORD';")))
            }
            _ => file(self.program("// _", "NAME() {\nBODY}")),
        }
    }
}

fn scores(desk: &Desk, more: &[&str]) -> Vec<(String, f64)> {
    let ran = desk.pl1(&[&["similarity", "class", "--format", "json", "--top", "999"], more].concat()).expect(0);
    ran.rows().iter().map(|pair| (strings(&pair["names"]).join(" "), pair["score"].as_f64().unwrap())).collect()
}

#[test]
fn a_disguised_copy_is_found_in_every_notation() {
    let extensions = ["jison", "y", "g4", "js", "ts", "py", "java", "c", "cpp", "cs", "pas", "go"];
    let desk = Desk::new();
    for (extension, plan) in extensions.into_iter().zip(1..) {
        desk.hand_in(&format!("{extension}-copy"), &Author { plan, style: 1 }.work(extension))
            .hand_in(&format!("{extension}-original"), &Author { plan, style: 2 }.work(extension))
            .hand_in(&format!("{extension}-unrelated"), &Author { plan: plan + 100, style: 2 }.work(extension));
    }
    let scores = scores(&desk, &[]);
    let (copies, others) = scores.split_at(extensions.len());
    for extension in extensions {
        let names = format!("{extension}-copy {extension}-original");
        assert!(copies.iter().any(|(own, score)| *own == names && *score > 0.75), "{names}: {copies:?}");
    }
    assert!(others.iter().all(|(_, score)| *score < 0.1), "{:?}", others[0]);
}

#[test]
fn what_tools_or_staff_wrote_does_not_count() {
    let shared = Author { plan: 7, style: 0 }.program("// _", "NAME() {\nBODY}");
    let own = |plan: u64| Author { plan, style: 0 }.work("ts");
    let best = |path: &str, text: &str, more: &[&str]| {
        let desk = Desk::new();
        desk.hand_in("a", &own(1).with(path, text)).hand_in("b", &own(2).with(path, text));
        desk.put("base.zip", Tree::default().with("given.js", &shared).zip());
        scores(&desk, more).first().map_or(0.0, |(_, score)| *score)
    };
    for own_comment in ["parser generated by jison, productions_", "To change this license header, choose License"] {
        assert!(best("src/shared.js", &format!("/* {own_comment} */\n{shared}"), &[]) > 0.4);
    }
    assert!(best("web/editor.js", &format!("// Distributed under an MIT license\n{shared}"), &[]) < 0.05);
    assert!(best("web/main.3f2a.js", &shared.replace("// ", "").replace('\n', " "), &[]) < 0.05);
    assert!(best("src/shared.js", &shared, &["--skeleton", "base.zip"]) < 0.05);
    assert!(best("src/grammar.js", &format!("var parser = {{ productions_: [0] }};\n{shared}"), &[]) < 0.05);
    for path in ["node_modules/x/index.js", "dist/main.js", "web/jquery.min.js", "dato0/dato1.js", "notes.txt"] {
        assert!(best(path, &shared, &[]) < 0.05, "{path}");
    }
}

#[test]
fn the_page_says_what_was_left_out_and_why() {
    let desk = Desk::new();
    let own = |plan: u64| Author { plan, style: 0 }.work("ts");
    let mixed = own(1).with("vendor/x.js", "x").with("js/dato1.js", "x").with("y.tab.c", "int yypact[];");
    let mixed = mixed.with("web/editor-5.2/lib/editor.js", "// @license MIT").with("web/editor-5.2/src/keys.js", "x");
    let mixed = mixed.with("LICENSE", "x").with("kit/LICENSE.md", "x").with("kit/tabs.js", "x");
    let mixed = mixed.with("plot.js", "// Plot v5.16.0");
    desk.hand_in("a", &mixed.with("lib.py", "# SPDX-License-Identifier: MIT").with("data.c", "\0\u{1}\u{2}\0\0"))
        .hand_in("b", &own(2))
        .hand_in("only-generated", &Tree::default().with("y.tab.c", "int yypact[];"));
    let ran = desk.pl1(&["similarity", "class", "--out", "out"]).expect(0);
    assert_has(&ran.err, "left out only-generated: it holds no sources of its own");
    assert_has(&ran.out, "Grammars and code were compared");
    for said in [
        ">dato0/dato1.ts<",
        "vendor/: a folder of libraries",
        "js/dato1.js: compiled from TypeScript",
        "y.tab.c: written by a tool",
        "lib.py: it carries a library",
        "web/editor-5.2/: it carries a library",
        "kit/: it carries a library",
        "plot.js: it carries a library",
        "data.c: not text",
    ] {
        assert_has(desk.read("out/similarity.html"), said);
    }
}

#[test]
fn a_class_on_the_skeleton_is_compared_by_its_specifications_alone() {
    let helper = Author { plan: 7, style: 0 }.program("// _", "NAME() {\nBODY}");
    let desk = Desk::new();
    for name in ["correct", "correct-other-way"] {
        desk.hand_in(name, &Tree::sample(name).with("src/Helper.java", &helper));
    }
    // The score of the last release, which staff may have on record.
    assert_eq!(scores(&desk, &[]), [("correct correct-other-way".into(), 0.0437)]);
    assert!(scores(&desk, &["--sources"])[0].1 > 0.3);
}

#[test]
fn damaged_sources_are_compared_for_what_they_hold() {
    let desk = Desk::new();
    let mut random = fastrand::Rng::with_seed(1);
    let scraps =
        ["%%\n", "%lex\n", "/lex\n", "%{", "%}", "{", "}", "'", "\"", "`", "/*", "ñ", ":", "|", "(", "[", "\n", "\\"];
    for (extension, number) in ["jison", "y", "g4", "pas", "py"].into_iter().cycle().zip(0..40) {
        let mut work = Author { plan: 1, style: 1 }.work(extension);
        for text in work.0.values_mut() {
            let mut pieces: Vec<&[u8]> = text.chunks(7).collect();
            (0..12).for_each(|_| {
                pieces.insert(random.usize(..pieces.len()), scraps[random.usize(..scraps.len())].as_bytes())
            });
            *text = pieces[..random.usize(pieces.len() / 2..pieces.len())].concat();
        }
        desk.hand_in(&format!("s{number}"), &work);
    }
    assert!(scores(&desk, &[])[0].1 > 0.3);
}
