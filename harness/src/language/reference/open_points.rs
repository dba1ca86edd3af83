//! Finds the open points that a program touches: the matters on which the specification can be read in two ways.
//!
//! A case that touches one is never scored, so that no student loses marks for a fair reading.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};
use tree_sitter::{Node, Query, QueryCursor, QueryMatch, QueryPredicate, QueryPredicateArg, StreamingIterator, Tree};

use super::reading::Reading;
use crate::base::source::Source;
use crate::language::node_of;

impl Reading<'_> {
    /// The points on which another reading could give this program another result.
    pub fn open_points(&self) -> Result<BTreeSet<String>> {
        let points = &self.language.manifest.open_points;
        // The manifest's own tests find the points that show in the text, and a query finds those in the tree.
        let mut touched: BTreeSet<String> =
            points.iter().filter(|(_, point)| self.shows(point)).map(|(id, _)| id.clone()).collect();
        let query = self.language.open_points_query()?;
        match &self.closed {
            Some((source, tree)) => touched.extend(self.points_in_tree(query, source, tree)?),
            None => ensure!(
                points.is_empty(),
                "what precedes the error could not be closed to look for open points; see `completion` in language.toml"
            ),
        }
        Ok(touched)
    }

    /// The points that the query's matches name. A capture `@point.x` names `point`, and `@_x` names none.
    fn points_in_tree(&self, query: &Query, source: &Source, tree: &Tree) -> Result<Vec<String>> {
        let mut points = Vec::new();
        let mut cursor = QueryCursor::new();
        let mut matches = cursor.matches(query, tree.root_node(), source.text().as_bytes());
        while let Some(found) = matches.next() {
            if self.counts(query, found)? {
                let names = found.captures().iter().map(|capture| query.capture_names()[capture.index as usize]);
                points.extend(names.filter(|name| !name.starts_with('_')).map(|name| node_of(name).to_owned()));
            }
        }
        Ok(points)
    }

    /// A match counts if it all comes before the first error, and its predicates hold.
    fn counts(&self, query: &Query, found: &QueryMatch) -> Result<bool> {
        let mut counts = found.captures().iter().all(|capture| capture.node.end_byte() <= self.limit());
        for predicate in query.general_predicates(found.pattern_index) {
            counts &= holds(predicate, found)?;
        }
        Ok(counts)
    }
}

/// Tests the one predicate that pl1 adds to tree-sitter's, `(#not-directly-in? @node a b ...)`. It holds unless the
/// node's nearest ancestor of any of those kinds is an `a`.
fn holds(predicate: &QueryPredicate, found: &QueryMatch) -> Result<bool> {
    let ("not-directly-in?", [QueryPredicateArg::Capture(capture), kinds @ ..]) =
        (&*predicate.operator, &*predicate.args)
    else {
        bail!("queries/open-points.scm: unknown predicate #{}", predicate.operator);
    };
    let index_of_kind = |node: Node| {
        kinds.iter().position(|kind| matches!(kind, QueryPredicateArg::String(it) if **it == *node.kind()))
    };
    let nearest = |node: Node| std::iter::successors(node.parent(), Node::parent).find_map(index_of_kind);
    Ok(found.nodes_for_capture_index(*capture).all(|node| nearest(node) != Some(0)))
}
