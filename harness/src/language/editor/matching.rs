//! Parses any text and runs queries on its tree, in time that grows only as the text does.
//!
//! Left to itself, tree-sitter takes quadratic time in three places: a query over a very deep tree, such as a long sum;
//! a query over an error with very many tokens; and lexing many comments that never close.

use tree_sitter::{Language, Node, Parser, Query, QueryCursor, QueryMatch, StreamingIterator, Tree};

/// The lexer is handed so many bytes at a time, which shows how much it reads.
const CHUNK_BYTES: usize = 1024;
/// It may read the text this many times over, and this much more. After that, the rest of the text is left out.
const READINGS: usize = 32;
const SPARE_BYTES: usize = 16 << 20;
/// A query runs over the whole of a tree with at most this many nodes. A larger one is taken a level at a time.
const SMALL_TREE: usize = 400;

/// The tree of a text, with whatever recovery made of its errors.
pub fn parse(grammar: &Language, text: &str) -> Tree {
    let mut parser = Parser::new();
    parser.set_language(grammar).expect("the version was checked on loading");
    let mut allowance = READINGS * text.len() + SPARE_BYTES;
    let mut read = |offset: usize, _| {
        // A chunk ends with a whole character, since it may be the last.
        let end = (offset + CHUNK_BYTES..text.len()).find(|end| text.is_char_boundary(*end)).unwrap_or(text.len());
        let chunk = text.as_bytes().get(offset..end).filter(|_| allowance > 0).unwrap_or_default();
        allowance = allowance.saturating_sub(chunk.len());
        chunk
    };
    parser.parse_with_options(&mut read, None, None).expect("nothing cancels this parse")
}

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
