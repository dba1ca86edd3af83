//! `pl1 tree`: writes a syntax tree as indented text, JSON or Graphviz DOT.
//!
//! Nothing here recurses, so that a tree of any depth can be written without overflowing the stack.

use std::io::{self, Write};

use serde_json::json;
use tree_sitter::{Node, Tree};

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
    match format {
        Format::Text => write_text(out, tree, source),
        Format::Json => write_json(out, tree, source),
        Format::Dot => write_dot(out, tree, source),
    }
}

fn write_text(out: &mut impl Write, tree: &Tree, source: &Source) -> io::Result<()> {
    for Step { node, field, depth } in walk(tree) {
        let indent = "  ".repeat(depth.min(MAX_INDENT));
        let depth = if depth > MAX_INDENT { format!("[{depth}] ") } else { String::new() };
        let field = field.map(|field| format!("{field}: ")).unwrap_or_default();
        writeln!(out, "{indent}{depth}{field}{}", label(node, source))?;
    }
    Ok(())
}

/// One object, with each node's `children` nested in it.
fn write_json(out: &mut impl Write, tree: &Tree, source: &Source) -> io::Result<()> {
    const CLOSE_NODE: &str = "]}";
    let mut open_nodes = 0;
    for Step { node, field, depth } in walk(tree) {
        // A node that is not the first child of the last one follows a sibling, which must be closed.
        if open_nodes > depth {
            write!(out, "{},", CLOSE_NODE.repeat(open_nodes - depth))?;
        }
        let object = json!({
            "kind": node.kind(),
            "named": node.is_named(),
            "missing": node.is_missing(),
            "field": field,
            "start": source.position(node.start_byte()),
            "end": source.position(node.end_byte()),
            "text": lexeme(node, source),
        })
        .to_string();
        let unclosed = &object[..object.len() - 1];
        write!(out, "{unclosed},\"children\":[")?;
        open_nodes = depth + 1;
    }
    writeln!(out, "{}", CLOSE_NODE.repeat(open_nodes))
}

fn write_dot(out: &mut impl Write, tree: &Tree, source: &Source) -> io::Result<()> {
    writeln!(out, "digraph tree {{")?;
    writeln!(out, "  ordering=out;")?;
    writeln!(out, "  node [fontname=\"Helvetica\"];")?;
    writeln!(out, "  edge [fontname=\"Helvetica\", fontsize=10];")?;
    let mut ancestors = Vec::new();
    for (id, Step { node, field, depth }) in walk(tree).enumerate() {
        let label = dot_escaped(&label(node, source));
        let shape = if lexeme(node, source).is_some() { "box" } else { "ellipse" };
        writeln!(out, "  n{id} [label=\"{label}\", shape={shape}];")?;
        ancestors.truncate(depth);
        if let Some(parent) = ancestors.last() {
            writeln!(out, "  n{parent} -> n{id} [label=\"{}\"];", field.unwrap_or_default())?;
        }
        ancestors.push(id);
    }
    writeln!(out, "}}")
}

/// A text as it goes between the quotes of a label, where Graphviz reads escapes and HTML's entities.
pub fn dot_escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// The text of a node, if it is a token.
fn lexeme<'s>(node: Node, source: &'s Source) -> Option<&'s str> {
    (node.child_count() == 0).then(|| &source.text()[node.byte_range()])
}

/// A rule's name, a keyword or sign as written, or a token's kind and text.
pub fn label(node: Node, source: &Source) -> String {
    match lexeme(node, source).map(text::one_line) {
        Some(_) if node.is_missing() => format!("MISSING {}", node.kind()),
        Some(lexeme) if node.is_named() => format!("{} {lexeme}", node.kind()),
        Some(lexeme) => lexeme,
        None => node.kind().to_owned(),
    }
}
