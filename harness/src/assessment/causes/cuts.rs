//! The programs that are one cut smaller than a given one.

use std::ops::Range;

use tree_sitter::Node;

use crate::base::source::Source;
use crate::language::Language;
use crate::language::reference::reading::walk;

/// The longest run of tokens that is cut at once, besides whole nodes and lines.
const WINDOW: usize = 6;

/// The program with a node, some lines or a few tokens gone, or with a node replaced by a part of it; shortest first.
pub fn cuts(language: &Language, source: &Source) -> Vec<String> {
    let (text, tree) = (source.text(), language.parse(source));
    let nodes: Vec<Node> = walk(&tree).map(|step| step.node).filter(|node| !node.byte_range().is_empty()).collect();
    let removals = removable(source, &nodes).into_iter().map(|range| (range, 0..0));
    let hoists = nodes.iter().flat_map(|node| parts(language, *node).into_iter().map(|part| (node.byte_range(), part)));
    let mut cuts: Vec<String> = removals.chain(hoists).map(|(range, kept)| splice(text, range, kept)).collect();
    cuts.retain(|cut| cut.len() < text.len());
    cuts.sort_by_key(String::len);
    cuts
}

/// Short runs of tokens; short runs of lines, and halves, quarters and so on of the file; and nodes.
fn removable(source: &Source, nodes: &[Node]) -> Vec<Range<usize>> {
    let tokens: Vec<_> = nodes.iter().filter(|node| node.child_count() == 0).map(Node::byte_range).collect();
    let rows = 0..source.text().lines().count();
    let lines: Vec<_> = rows.map(|row| source.row_start(row)..source.row_start(row + 1)).collect();
    let halves = std::iter::successors(Some(lines.len() / 2), |it| Some(it / 2)).take_while(|length| *length > WINDOW);
    let of_tokens = (1..=WINDOW).flat_map(|length| runs(&tokens, length));
    let of_lines = halves.chain(1..=WINDOW).flat_map(|length| runs(&lines, length));
    of_tokens.chain(of_lines).chain(nodes.iter().map(Node::byte_range)).collect()
}

fn runs(parts: &[Range<usize>], length: usize) -> impl Iterator<Item = Range<usize>> {
    parts.windows(length).map(move |run| run[0].start..run[length - 1].end)
}

/// A node's children, each followed by its own.
fn parts(language: &Language, node: Node) -> Vec<Range<usize>> {
    let children = |node| language.children(node).into_iter().map(|(_, child)| child);
    children(node).flat_map(|child| [child].into_iter().chain(children(child))).map(|it| it.byte_range()).collect()
}

/// Replaces a range by another, and leaves neither a blank line nor a doubled space.
fn splice(text: &str, range: Range<usize>, kept: Range<usize>) -> String {
    let (mut before, mut after) = (&text[..range.start], &text[range.end..]);
    let line_start = before.trim_end_matches([' ', '\t']);
    if kept.is_empty() && (line_start.is_empty() || line_start.ends_with('\n')) {
        match after.strip_prefix('\n') {
            Some(rest) => (before, after) = (line_start, rest),
            None if !text[range].ends_with('\n') => after = after.trim_start_matches(' '),
            None => {}
        }
    } else if kept.is_empty() && !after.starts_with(char::is_alphanumeric) {
        before = line_start;
    }
    [before, &text[kept], after].concat()
}
