//! What an editor needs for its outline and for folding, found with the language's `tags` and `folds` queries.

use std::cmp::Reverse;
use std::ops::Range;

use tree_sitter::{Query, QueryCapture, QueryCursor, StreamingIterator, Tree};

use crate::base::source::Source;

/// Deeper definitions are listed at this depth.
const MAX_DEPTH: usize = 30;

/// Something that a program declares, with what is declared inside it.
pub struct Definition<'q> {
    /// What follows `definition.` in the capture's name.
    pub kind: &'q str,
    /// The bytes of its name.
    pub name: Range<usize>,
    /// The bytes of the whole declaration.
    pub whole: Range<usize>,
    pub children: Vec<Definition<'q>>,
}

/// The name of a query's capture, and the bytes that it caught.
type Capture<'q> = (&'q str, Range<usize>);

/// The captures of each match of a query.
fn matches<'q>(query: &'q Query, tree: &Tree, source: &Source) -> Vec<Vec<Capture<'q>>> {
    let named = |capture: &QueryCapture| (query.capture_names()[capture.index as usize], capture.node.byte_range());
    let mut cursor = QueryCursor::new();
    let found = cursor.matches(query, tree.root_node(), source.text().as_bytes());
    found.map_deref(|it| it.captures().iter().map(named).collect()).collect()
}

impl<'q> Definition<'q> {
    /// The definition in a match of the `tags` query. There is none if its name is still to be typed.
    fn of(captures: Vec<Capture<'q>>) -> Option<Self> {
        let (_, name) = captures.iter().find(|(capture, bytes)| *capture == "name" && !bytes.is_empty())?.clone();
        let (kind, whole) =
            captures.into_iter().find_map(|(capture, bytes)| Some((capture.strip_prefix("definition.")?, bytes)))?;
        Some(Self { kind, name, whole, children: Vec::new() })
    }
}

/// The outermost definitions of a program, in source order.
pub fn definitions<'q>(tags: &'q Query, tree: &Tree, source: &Source) -> Vec<Definition<'q>> {
    let mut flat: Vec<Definition> = matches(tags, tree, source).into_iter().filter_map(Definition::of).collect();
    flat.sort_by_key(|it| (it.whole.start, Reverse(it.whole.end), it.name.start));
    let mut top = Vec::new();
    for definition in flat {
        nest(&mut top, definition, MAX_DEPTH);
    }
    top
}

/// Adds a definition inside the last of `siblings` if it lies within it, and after it otherwise.
fn nest<'q>(siblings: &mut Vec<Definition<'q>>, definition: Definition<'q>, depth: usize) {
    match siblings.last_mut() {
        // Equal spans are siblings: `a, b: type` defines both names with one node.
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
