//! A syntax tree as indented text, JSON or Graphviz DOT. Nothing here recurses, so any depth can be written.

use std::io::{self, Write};

use serde_json::json;
use tree_sitter::Tree;

use crate::base::source::Source;
use crate::base::text;
use crate::language::reference::reading::{Step, walk};

/// Deeper nodes are indented no further, and show their depth as a number.
const MAX_INDENT: usize = 60;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Dot,
}

pub fn write(out: &mut impl Write, tree: &Tree, source: &Source, format: Format) -> io::Result<()> {
    let lexeme = |step: &Step| (step.node.child_count() == 0).then(|| &source.text()[step.node.byte_range()]);
    let label = |step: &Step| match lexeme(step).map(text::one_line) {
        Some(_) if step.node.is_missing() => format!("MISSING {}", step.node.kind()),
        Some(lexeme) if step.node.is_named() => format!("{} {lexeme}", step.node.kind()),
        Some(lexeme) => lexeme,
        None => step.node.kind().to_owned(),
    };
    match format {
        Format::Text => walk(tree).try_for_each(|step| {
            let depth = if step.depth > MAX_INDENT { format!("[{}] ", step.depth) } else { String::new() };
            let field = step.field.map(|field| format!("{field}: ")).unwrap_or_default();
            writeln!(out, "{}{depth}{field}{}", "  ".repeat(step.depth.min(MAX_INDENT)), label(&step))
        }),
        Format::Json => {
            let mut open = 0;
            for step in walk(tree) {
                let closed = open - step.depth;
                let [start, end] = [step.node.start_byte(), step.node.end_byte()].map(|offset| source.position(offset));
                let node = step.node;
                let head = json!({"kind": node.kind(), "named": node.is_named(), "missing": node.is_missing(), "field": step.field, "start": start, "end": end, "text": lexeme(&step)}).to_string();
                write!(
                    out,
                    "{}{}{},\"children\":[",
                    "]}".repeat(closed),
                    if closed > 0 { "," } else { "" },
                    &head[..head.len() - 1]
                )?;
                open = step.depth + 1;
            }
            writeln!(out, "{}", "]}".repeat(open))
        }
        Format::Dot => {
            writeln!(
                out,
                "digraph tree {{\n  ordering=out;\n  node [fontname=\"Helvetica\"];\n  edge [fontname=\"Helvetica\", fontsize=10];"
            )?;
            let mut parents = Vec::new();
            for (id, step) in walk(tree).enumerate() {
                let escaped = label(&step).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
                writeln!(
                    out,
                    "  n{id} [label=\"{escaped}\", shape={}];",
                    if lexeme(&step).is_some() { "box" } else { "ellipse" }
                )?;
                parents.truncate(step.depth);
                if let Some(parent) = parents.last() {
                    writeln!(out, "  n{parent} -> n{id} [label=\"{}\"];", step.field.unwrap_or_default())?;
                }
                parents.push(id);
            }
            writeln!(out, "}}")
        }
    }
}
