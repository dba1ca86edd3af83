//! What an editor needs for its outline and for folding, found with the language's `tags` and `folds` queries.

use std::cmp::Reverse;
use std::ops::Range;

use tree_sitter::{Query, QueryMatch, Tree};

use super::matching::each_match;
use crate::base::source::Source;

/// Deeper definitions are listed at this depth.
const MAX_DEPTH: usize = 30;
/// Only the first so many definitions, and so many folds, are listed. No editor could show more.
const MAX_LISTED: usize = 10_000;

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

fn captures<'q>(query: &'q Query, found: &QueryMatch) -> Vec<Capture<'q>> {
    found.captures().iter().map(|it| (query.capture_names()[it.index as usize], it.node.byte_range())).collect()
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
    let mut flat = Vec::new();
    each_match(tags, tree, source.text(), |found| flat.extend(Definition::of(captures(tags, found))));
    let place = |it: &Definition<'q>| (it.whole.start, Reverse(it.whole.end), it.name.start, it.kind);
    flat.sort_by_key(place);
    flat.dedup_by_key(|it| place(it));
    flat.truncate(MAX_LISTED);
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

/// The first and last row, from 0, of everything that folds.
pub fn folds(folds: &Query, tree: &Tree, source: &Source) -> Vec<(usize, usize)> {
    let mut rows = Vec::new();
    each_match(folds, tree, source.text(), |found| {
        let ranges = captures(folds, found).into_iter().filter(|(capture, _)| *capture == "fold");
        rows.extend(ranges.map(|(_, range)| (source.row_of(range.start), source.row_of(range.end))));
    });
    rows.retain(|(first, last)| first < last);
    rows.sort_unstable();
    rows.dedup();
    rows.truncate(MAX_LISTED);
    rows
}
