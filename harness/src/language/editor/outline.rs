//! A program's definitions and folds, from the `tags` and `folds` queries.

use std::cmp::Reverse;
use std::ops::Range;

use tree_sitter::{Query, QueryCursor, StreamingIterator, Tree};

use crate::base::source::Source;

/// Deeper definitions are listed at this depth.
const MAX_DEPTH: usize = 30;

pub struct Definition<'q> {
    /// What follows `definition.` in the capture's name.
    pub kind: &'q str,
    pub name: Range<usize>,
    pub whole: Range<usize>,
    pub children: Vec<Definition<'q>>,
}

/// Each match, as its captures' names and bytes.
fn matches<'q>(query: &'q Query, tree: &Tree, source: &Source) -> Vec<Vec<(&'q str, Range<usize>)>> {
    let mut cursor = QueryCursor::new();
    let found = cursor.matches(query, tree.root_node(), source.text().as_bytes());
    found
        .map_deref(|it| {
            it.captures()
                .iter()
                .map(|capture| (query.capture_names()[capture.index as usize], capture.node.byte_range()))
                .collect()
        })
        .collect()
}

pub fn definitions<'q>(tags: &'q Query, tree: &Tree, source: &Source) -> Vec<Definition<'q>> {
    let definition = |captures: Vec<(&'q str, Range<usize>)>| {
        let (_, name) = captures.iter().find(|(capture, range)| *capture == "name" && !range.is_empty())?.clone();
        let (kind, whole) =
            captures.into_iter().find_map(|(capture, range)| Some((capture.strip_prefix("definition.")?, range)))?;
        Some(Definition { kind, name, whole, children: Vec::new() })
    };
    let mut flat: Vec<Definition> = matches(tags, tree, source).into_iter().filter_map(definition).collect();
    flat.sort_by_key(|it| (it.whole.start, Reverse(it.whole.end), it.name.start));
    let mut top = Vec::new();
    for definition in flat {
        nest(&mut top, definition, MAX_DEPTH);
    }
    top
}

fn nest<'q>(siblings: &mut Vec<Definition<'q>>, definition: Definition<'q>, depth: usize) {
    match siblings.last_mut() {
        // `a, b: type` defines both names with one node.
        Some(last) if depth > 0 && definition.whole.end <= last.whole.end && definition.whole != last.whole => {
            nest(&mut last.children, definition, depth - 1)
        }
        _ => siblings.push(definition),
    }
}

/// The first and last line, from 1, of everything that folds.
pub fn folds(folds: &Query, tree: &Tree, source: &Source) -> Vec<(usize, usize)> {
    let ranges = matches(folds, tree, source).into_iter().flatten().filter(|(capture, _)| *capture == "fold");
    let mut lines: Vec<_> = ranges
        .map(|(_, range)| (source.position(range.start).line, source.position(range.end).line))
        .filter(|(first, last)| first < last)
        .collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}
