//! Which of the specification's open points a program touches.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};
use tree_sitter::{Node, QueryCursor, QueryMatch, QueryPredicate, QueryPredicateArg, StreamingIterator};

use super::reading::Reading;
use crate::language::node_of;

impl Reading<'_> {
    /// The points on which another reading could give this program another result.
    pub fn open_points(&self) -> Result<BTreeSet<String>> {
        let points = &self.language.manifest.open_points;
        let mut touched: BTreeSet<String> =
            points.iter().filter(|(_, point)| self.shows(point)).map(|(id, _)| id.clone()).collect();
        let query = self.language.open_points_query()?;
        let Some((source, tree)) = &self.closed else {
            ensure!(
                points.is_empty(),
                "what precedes the error could not be closed to look for open points; see `completion` in language.toml"
            );
            return Ok(touched);
        };
        let mut cursor = QueryCursor::new();
        let mut matches = cursor.matches(query, tree.root_node(), source.text().as_bytes());
        while let Some(found) = matches.next() {
            let mut counts = found.captures().iter().all(|capture| capture.node.end_byte() <= self.limit());
            for predicate in query.general_predicates(found.pattern_index) {
                counts &= holds(predicate, found)?;
            }
            if counts {
                let names = found.captures().iter().map(|capture| query.capture_names()[capture.index as usize]);
                touched.extend(names.filter(|name| !name.starts_with('_')).map(|name| node_of(name).to_owned()));
            }
        }
        Ok(touched)
    }
}

/// `(#not-directly-in? @node a b ...)`: of the node's ancestors of those kinds, the nearest is not an `a`.
fn holds(predicate: &QueryPredicate, found: &QueryMatch) -> Result<bool> {
    let ("not-directly-in?", [QueryPredicateArg::Capture(capture), kinds @ ..]) =
        (&*predicate.operator, &*predicate.args)
    else {
        bail!("queries/open-points.scm: unknown predicate #{}", predicate.operator);
    };
    let rank = |node: Node| {
        kinds.iter().position(|kind| matches!(kind, QueryPredicateArg::String(it) if **it == *node.kind()))
    };
    let nearest = |node: Node| std::iter::successors(node.parent(), Node::parent).find_map(rank);
    Ok(found.nodes_for_capture_index(*capture).all(|node| nearest(node) != Some(0)))
}
