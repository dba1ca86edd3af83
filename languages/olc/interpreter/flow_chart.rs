//! Draws the flow chart that `GRAF` asks for, in Graphviz's DOT language.
//!
//! Each statement takes the arrows that lead into it, and gives back those that lead on to whatever comes next.

use std::{iter, mem};

use pl1_runtime::FlowChart;
use pl1_runtime::lowering::Signature;
use pl1_runtime::machine::Rules;
use pl1_runtime::syntax::Node;

/// A label is cut after this many characters.
const LONGEST_LABEL: usize = 100;

const TERMINAL: &str = "shape=box, style=\"rounded,filled\", fillcolor=\"#e3ecf7\"";
const PROCESS: &str = "shape=box";
const CALL: &str = "shape=box, peripheries=2";
const OUTPUT: &str = "shape=parallelogram";
const DECISION: &str = "shape=diamond, style=filled, fillcolor=\"#fdf3d7\"";
const JUNCTION: &str = "shape=point";

/// An arrow that has left a box, with its label, and has not yet arrived anywhere.
type Arrow = (usize, &'static str);

/// The arrows that leave a loop or a `SELECT` early. A `SELECT` takes no `CONTINUE`.
struct Jumps {
    breaks: Vec<Arrow>,
    continues: Option<Vec<Arrow>>,
}

#[derive(Default)]
struct Chart {
    dot: String,
    boxes: usize,
    returns: Vec<Arrow>,
    jumps: Vec<Jumps>,
}

pub fn draw(signature: &Signature<'_>, rules: &'static dyn Rules) -> FlowChart {
    let typed = |of, name: Node<'_>| format!("{} : {}", rules.type_name(of), name.text());
    let parameters: Vec<String> = signature.parameters.iter().map(|it| typed(it.of, it.name)).collect();
    let name = signature.result.map_or(signature.name.text().to_owned(), |of| typed(of, signature.name));
    let title = format!("{name}({})", parameters.join(", "));

    let mut chart = Chart::default();
    let start = chart.add(TERMINAL, &title, Vec::new());
    let mut last = chart.block(signature.body, vec![(start, "")]);
    last.append(&mut chart.returns);
    chart.add(TERMINAL, "END", last);
    let fonts = "  node [fontname=\"Helvetica\", fontsize=11];\n  edge [fontname=\"Helvetica\", fontsize=10];\n";
    FlowChart { dot: format!("digraph {} {{\n{fonts}{}}}\n", quoted(&title), chart.dot), title }
}

impl Chart {
    /// Adds a box at which some arrows arrive, and gives its number.
    fn add(&mut self, look: &str, label: &str, arriving: Vec<Arrow>) -> usize {
        self.boxes += 1;
        self.dot += &format!("  n{} [label={}, {look}];\n", self.boxes, quoted(label));
        self.connect(arriving, self.boxes);
        self.boxes
    }

    fn connect(&mut self, arrows: Vec<Arrow>, to: usize) {
        for (from, label) in arrows {
            let label = if label.is_empty() { String::new() } else { format!(" [label=\" {label}\"]") };
            self.dot += &format!("  n{from} -> n{to}{label};\n");
        }
    }

    fn plain(&mut self, look: &str, label: &str, arriving: Vec<Arrow>) -> Vec<Arrow> {
        vec![(self.add(look, label.trim_end_matches(';'), arriving), "")]
    }

    fn block(&mut self, block: Node<'_>, arriving: Vec<Arrow>) -> Vec<Arrow> {
        block.children().into_iter().fold(arriving, |arrows, statement| self.statement(statement, arrows))
    }

    fn statement(&mut self, node: Node<'_>, arriving: Vec<Arrow>) -> Vec<Arrow> {
        match node.kind() {
            "if_statement" => self.conditional(node, arriving),
            "select_statement" => self.select(node, arriving),
            "while_statement" => self.tested_first(node, node.field("condition").text(), None, arriving),
            "for_statement" => {
                let (counter, limit) = (node.field("start").field("target").text(), node.field("limit").text());
                let started = self.plain(PROCESS, node.field("start").text(), arriving);
                self.tested_first(node, &format!("{counter} TO {limit}"), Some(format!("{counter} ± 1")), started)
            }
            "do_statement" => self.tested_last(node, ["true", "false"], arriving),
            "repeat_statement" => self.tested_last(node, ["false", "true"], arriving),
            "jump_statement" | "return_statement" => self.jump(node, arriving),
            "out_statement" => self.plain(OUTPUT, node.text(), arriving),
            "call_statement" | "graf_statement" => self.plain(CALL, node.text(), arriving),
            _ => self.plain(PROCESS, node.text(), arriving),
        }
    }

    fn conditional(&mut self, node: Node<'_>, mut arriving: Vec<Arrow>) -> Vec<Arrow> {
        let others = node.fields("branch").into_iter().map(|arm| (arm, arm.field("body")));
        let mut leaving = Vec::new();
        for (arm, block) in iter::once((node, node.field("consequence"))).chain(others) {
            let test = self.add(DECISION, arm.field("condition").text(), arriving);
            leaving.extend(self.block(block, vec![(test, "true")]));
            arriving = vec![(test, "false")];
        }
        leaving.extend(node.optional("alternative").into_iter().fold(arriving, |arrows, it| self.block(it, arrows)));
        leaving
    }

    fn select(&mut self, node: Node<'_>, mut untested: Vec<Arrow>) -> Vec<Arrow> {
        self.jumps.push(Jumps { breaks: Vec::new(), continues: None });
        let mut falling = Vec::new();
        for case in node.fields("case") {
            let label = format!("{} == {}", node.field("value").text(), case.field("value").text());
            let test = self.add(DECISION, &label, mem::take(&mut untested));
            untested.push((test, "false"));
            falling.push((test, "true"));
            falling = self.block(case.field("body"), falling);
        }
        falling.extend(untested);
        let mut leaving = node.optional("default").into_iter().fold(falling, |arrows, it| self.block(it, arrows));
        leaving.extend(self.jumps.pop().into_iter().flat_map(|jumps| jumps.breaks));
        leaving
    }

    /// Draws a loop's body. It gives the arrows that go on to the next turn, and those that break out.
    fn turn(&mut self, node: Node<'_>, arriving: Arrow) -> (Vec<Arrow>, Vec<Arrow>) {
        self.jumps.push(Jumps { breaks: Vec::new(), continues: Some(Vec::new()) });
        let mut onward = self.block(node.field("body"), vec![arriving]);
        let Jumps { breaks, continues } = self.jumps.pop().expect("this loop's own entry");
        onward.extend(continues.into_iter().flatten());
        (onward, breaks)
    }

    fn tested_first(&mut self, node: Node<'_>, test: &str, step: Option<String>, arriving: Vec<Arrow>) -> Vec<Arrow> {
        let test = self.add(DECISION, test, arriving);
        let (onward, mut leaving) = self.turn(node, (test, "true"));
        let back = step.into_iter().fold(onward, |arrows, step| self.plain(PROCESS, &step, arrows));
        self.connect(back, test);
        leaving.push((test, "false"));
        leaving
    }

    fn tested_last(&mut self, node: Node<'_>, [again, out]: [&'static str; 2], arriving: Vec<Arrow>) -> Vec<Arrow> {
        let top = self.add(JUNCTION, "", arriving);
        let (onward, mut leaving) = self.turn(node, (top, ""));
        let test = self.add(DECISION, node.field("condition").text(), onward);
        self.connect(vec![(test, again)], top);
        leaving.push((test, out));
        leaving
    }

    fn jump(&mut self, node: Node<'_>, arriving: Vec<Arrow>) -> Vec<Arrow> {
        let mut leaving = self.plain(PROCESS, node.text(), arriving);
        let destination = match node.keyword() {
            "RETURN" => Some(&mut self.returns),
            "BREAK" => self.jumps.last_mut().map(|jumps| &mut jumps.breaks),
            _ => self.jumps.iter_mut().rev().find_map(|jumps| jumps.continues.as_mut()),
        };
        // A jump with nowhere to go is an error, after which the run goes straight on.
        if let Some(arrows) = destination {
            arrows.append(&mut leaving);
        }
        leaving
    }
}

/// A DOT string that shows a piece of source as it is, on one line.
fn quoted(text: &str) -> String {
    let words = text.split(|it: char| it.is_whitespace() || it.is_control()).filter(|word| !word.is_empty());
    let mut characters = words.flat_map(|word| iter::once(' ').chain(word.chars())).skip(1);
    let mut label: String = characters.by_ref().take(LONGEST_LABEL).collect();
    label.extend(characters.next().map(|_| '…'));
    // Graphviz reads HTML entities, which end in `;`, and backslash escapes.
    let label = if label.contains(';') { label.replace('&', "&amp;") } else { label };
    format!("\"{}\"", label.replace('\\', "\\\\").replace('"', "\\\""))
}
