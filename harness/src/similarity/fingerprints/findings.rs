//! What has been read of a submission so far.

use std::collections::HashMap;

use super::fingerprint::Fingerprint;

/// For each name in the actions of lexical rules, the patterns of those rules. This tells what a terminal matches.
pub type Patterns<'t> = HashMap<&'t str, Vec<String>>;

#[derive(Default)]
pub struct Findings<'t> {
    pub fingerprints: Vec<Fingerprint>,
    pub patterns: Patterns<'t>,
}
