//! A program's syntax tree in DOT, for people to look at: without punctuation, and of a size that can be drawn.

use std::collections::VecDeque;

use tree_sitter::Node;

use crate::base::source::Source;
use crate::base::text;
use crate::language::Language;
use crate::language::editor::tree::{dot_escaped, label};

/// The nodes nearest the root are drawn, up to this many.
pub const MAX_NODES: usize = 1500;
const MAX_LABEL: usize = 48;

/// It grows to the right, so that a long program makes a tall picture and not a wide one.
const HEAD: &str = r##"digraph tree {
  rankdir=LR; ordering=out; nodesep=0.08; ranksep=0.2; splines=line;
  node [fontname="Helvetica", fontsize=11, shape=box, style=rounded, height=0.26, width=0.3, margin="0.08,0.02"];
  edge [fontname="Helvetica", fontsize=9, fontcolor="#565f6b", color="#8c959f", arrowhead=none, tailport=e, headport=w];
"##;

pub struct SyntaxTree {
    pub dot: String,
    /// Whether some nodes are left out.
    pub is_cut: bool,
}

impl SyntaxTree {
    pub fn of(language: &Language, source: &Source) -> Self {
        let tree = language.parse(source);
        let mut dot = format!("{HEAD}{}", drawn(0, tree.root_node(), source));
        let (mut count, mut is_cut) = (1, false);
        let mut queue = VecDeque::from([(0, tree.root_node())]);
        while let Some((parent, node)) = queue.pop_front() {
            let children = children(language, node);
            let room = MAX_NODES - count;
            for &(field, child) in children.iter().take(room) {
                dot += &drawn(count, child, source);
                dot += &format!("  n{parent} -> n{count} [label=\"{}\"];\n", field.unwrap_or_default());
                queue.push_back((count, child));
                count += 1;
            }
            if children.len() > room {
                dot += &format!("  n{parent} [style=\"rounded,dashed\"];\n");
                is_cut = true;
            }
        }
        Self { dot: dot + "}\n", is_cut }
    }
}

/// What the parser skipped is in the tree as an extra, as comments are, but it belongs in the picture.
fn children<'t>(language: &Language, node: Node<'t>) -> Vec<(Option<&'t str>, Node<'t>)> {
    let mut children = language.children(node);
    let skipped = |child: &Node| child.is_error() && child.is_extra();
    if node.has_error() {
        children.extend(node.children(&mut node.walk()).filter(skipped).map(|child| (None, child)));
        children.sort_by_key(|(_, child)| child.start_byte());
    }
    children
}

fn drawn(id: usize, node: Node, source: &Source) -> String {
    let look = match node.child_count() {
        _ if node.is_error() || node.is_missing() => r##", style=filled, fillcolor="#ffe3e3", color="#a40e26""##,
        0 => r##", style=filled, fillcolor="#eef5fd", color="#2c6bb3""##,
        _ => "",
    };
    format!("  n{id} [label=\"{}\"{look}];\n", dot_escaped(&text::shorten(&label(node, source), MAX_LABEL)))
}
