//! Runs queries on any tree, in time that grows only as the tree does.
//!
//! Left to itself, tree-sitter takes quadratic time over a very deep tree, such as a long sum, and over an error with
//! very many tokens.

use tree_sitter::{Node, Query, QueryCursor, QueryMatch, StreamingIterator, Tree};

/// A query runs over the whole of a tree with at most this many nodes. A larger one is taken a level at a time.
const SMALL_TREE: usize = 400;

/// Visits the matches of a query, in no order and some of them twice.
///
/// The only ones left out are those of patterns that start at a large error.
pub fn each_match(query: &Query, tree: &Tree, text: &str, mut visit: impl FnMut(&QueryMatch)) {
    let (mut cursor, mut walker) = (QueryCursor::new(), tree.walk());
    let mut run = |node: Node, deepest_start: Option<u32>| {
        cursor.set_max_start_depth(deepest_start).matches(query, node, text.as_bytes()).for_each(|it| visit(it));
    };
    let is_large_error = |node: &Node| node.is_error() && node.descendant_count() > SMALL_TREE;
    let mut pending = vec![tree.root_node()];
    while let Some(node) = pending.pop() {
        if node.descendant_count() <= SMALL_TREE {
            run(node, None);
            continue;
        }
        let mut children: Vec<Node> = node.children(&mut walker).collect();
        match (node.is_error(), children.iter().any(is_large_error)) {
            (true, _) => {}
            (false, true) => run(node, Some(0)),
            (false, false) => {
                // A child is matched from here too, because only its parent knows which supertype it stands as.
                run(node, Some(1));
                children.retain(|child| child.child_count() > 0);
            }
        }
        pending.extend(children);
    }
}
