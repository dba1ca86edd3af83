//! The unit in which submissions are compared.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

/// The hash of one piece of a source file, such as a production or a lexical rule.
pub struct Fingerprint {
    pub hash: u64,
    /// For a production, the hash of its shape alone. If that shape is common, this fingerprint counts as common too.
    pub refines: Option<u64>,
    /// The index of its file among the submission's.
    pub file: usize,
    /// The bytes of the piece.
    pub span: Range<usize>,
    /// How much sharing it counts.
    pub weight: f64,
}

impl Fingerprint {
    /// A fingerprint of the usual weight, 1.
    pub fn new(content: impl Hash, file: usize, span: Range<usize>) -> Self {
        Self { hash: hash(content), refines: None, file, span, weight: 1.0 }
    }
}

pub fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
