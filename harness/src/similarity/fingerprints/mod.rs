//! Turns a JFlex and a CUP specification into fingerprints: hashes of their pieces that stay the same when a copy is
//! renamed, reordered, commented or spaced differently.

mod cup;
mod fingerprint;
mod java;
mod jflex;

pub use fingerprint::{Fingerprint, Spec};

/// The fingerprints of a submission, from the texts of its two specifications.
pub fn fingerprints(scanner: &str, parser: &str) -> Vec<Fingerprint> {
    let jflex::Scanner { mut fingerprints, patterns } = jflex::read(scanner);
    fingerprints.extend(cup::fingerprints(parser, &patterns));
    fingerprints
}
