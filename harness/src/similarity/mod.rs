//! Finds submissions that may be copies of one another, for a person to look at.
//!
//! Each submission's sources become a set of fingerprints. A pair scores high when it shares many
//! fingerprints that few other submissions have.

mod fingerprints;
mod foreign;
pub mod report;
mod scope;
mod sources;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use crate::runner::intake::Submission;
use crate::runner::limits::Limits;
use fingerprints::{Fingerprint, SourceFile, fingerprints};
pub use scope::Scope;
use sources::Sources;

/// Submissions with less distinctive weight than this are scored as if they had this much, since even sharing all of
/// so little says little.
const LEAST_EVIDENCE: f64 = 20.0;
/// Shared lines this many bytes apart, or fewer, are shown as one passage. It allows one blank line between them.
const MAX_GAP: usize = 2;

/// The part of a submission that is compared.
pub struct Work {
    name: String,
    sources: Sources,
    /// By hash. Of several with one hash, the first is kept.
    fingerprints: BTreeMap<u64, Fingerprint>,
}

/// Two submissions, and what they share.
#[derive(Serialize)]
pub struct Pair<'a> {
    pub names: [&'a str; 2],
    /// From 0 to 1.
    pub score: f64,
    /// Each shared passage, as it stands in each of the two.
    pub matches: Vec<[Excerpt<'a>; 2]>,
}

/// Some whole lines of a file.
#[derive(Serialize)]
pub struct Excerpt<'a> {
    pub file: &'a str,
    /// The number of the first.
    pub line: usize,
    pub text: &'a str,
}

/// The bytes of some whole lines in one of a submission's files.
struct Passage {
    file: usize,
    bytes: Range<usize>,
}

/// For each fingerprint's hash, the indexes of the works that have it.
type Owners = BTreeMap<u64, Vec<usize>>;

impl Work {
    /// Unpacks a submission under `scratch` and reads it.
    pub fn read(submission: &Submission, scope: Scope, scratch: &Path, limits: &Limits) -> Result<Self> {
        let sources = scope.read(submission, scratch, limits)?;
        let fingerprints = fingerprints(&sources.files).into_iter().rev().map(|it| (it.hash, it)).collect();
        Ok(Self { name: submission.name.clone(), sources, fingerprints })
    }

    /// The whole lines that a fingerprint comes from.
    fn passage(&self, Fingerprint { file, span, .. }: &Fingerprint) -> Passage {
        let text = &self.sources.files[*file].text;
        let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let end = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at);
        Passage { file: *file, bytes: start..end }
    }

    fn excerpt(&self, Passage { file, bytes }: Passage) -> Excerpt<'_> {
        let SourceFile { path, text, .. } = &self.sources.files[file];
        Excerpt { file: path, line: text[..bytes.start].matches('\n').count() + 1, text: &text[bytes] }
    }
}

impl Passage {
    fn adjoins(&self, other: &Self) -> bool {
        self.file == other.file
            && other.bytes.start <= self.bytes.end + MAX_GAP
            && self.bytes.start <= other.bytes.end + MAX_GAP
    }

    fn absorb(&mut self, other: &Self) {
        self.bytes = self.bytes.start.min(other.bytes.start)..self.bytes.end.max(other.bytes.end);
    }
}

/// The `most` closest pairs, closest first. What the course's `skeleton` already has counts for nothing.
pub fn rank<'a>(works: &'a [Work], skeleton: Option<&Work>, most: usize) -> Vec<Pair<'a>> {
    let owners = distinctive_fingerprints(works, skeleton);
    let mut scores = scores(works, &owners);
    scores.sort_by(|(pair, score), (other_pair, other_score)| other_score.total_cmp(score).then(pair.cmp(other_pair)));
    let to_pair = |(indexes, score): ([usize; 2], f64)| {
        let both = indexes.map(|index| &works[index]);
        Pair { names: both.map(|work| work.name.as_str()), score, matches: shared_passages(both, &owners) }
    };
    scores.into_iter().take(most).map(to_pair).collect()
}

/// The fingerprints that neither the skeleton nor most of the class has.
fn distinctive_fingerprints(works: &[Work], skeleton: Option<&Work>) -> Owners {
    let mut owners = Owners::new();
    for (index, work) in works.iter().enumerate() {
        for hash in work.fingerprints.keys() {
            owners.entry(*hash).or_default().push(index);
        }
    }
    // In a class of three, two owners are a possible copy, not most of the class.
    let most_owners = (works.len() / 2).max(2);
    let is_common =
        |hash: &u64| owners[hash].len() > most_owners || skeleton.is_some_and(|it| it.fingerprints.contains_key(hash));
    let common: HashSet<u64> = owners.keys().copied().filter(is_common).collect();
    owners.retain(|hash, owners| {
        let refines_common = works[owners[0]].fingerprints[hash].refines.is_some_and(|it| common.contains(&it));
        !common.contains(hash) && !refines_common
    });
    owners
}

/// The score of each two works that share anything: their shared weight over the geometric mean of their totals.
fn scores(works: &[Work], owners: &Owners) -> Vec<([usize; 2], f64)> {
    let mut totals = vec![0.0; works.len()];
    let mut shared: HashMap<[usize; 2], f64> = HashMap::new();
    for (hash, owners) in owners {
        // The more works have a fingerprint, the less it says about any two of them.
        let weight = works[owners[0]].fingerprints[hash].weight / (owners.len().max(2) as f64 - 1.0).sqrt();
        for (at, &first) in owners.iter().enumerate() {
            totals[first] += weight;
            for &second in &owners[at + 1..] {
                *shared.entry([first, second]).or_default() += weight;
            }
        }
    }
    let score = |([a, b], weight): ([usize; 2], f64)| {
        let exact = weight / (totals[a] * totals[b]).sqrt().max(LEAST_EVIDENCE);
        ([a, b], (exact * 1e4).round() / 1e4)
    };
    shared.into_iter().map(score).collect()
}

/// The passages behind the distinctive fingerprints that two works share. Those that adjoin in both are joined.
fn shared_passages<'a>([a, b]: [&'a Work; 2], distinctive: &Owners) -> Vec<[Excerpt<'a>; 2]> {
    let in_a = a.fingerprints.values().filter(|it| distinctive.contains_key(&it.hash));
    let mut passages: Vec<[Passage; 2]> =
        in_a.filter_map(|it| Some([a.passage(it), b.passage(b.fingerprints.get(&it.hash)?)])).collect();
    passages.sort_by_key(|[left, right]| (left.file, right.file, left.bytes.start, right.bytes.start));
    let mut joined: Vec<[Passage; 2]> = Vec::new();
    for [left, right] in passages {
        match joined.last_mut() {
            Some([last_left, last_right]) if last_left.adjoins(&left) && last_right.adjoins(&right) => {
                last_left.absorb(&left);
                last_right.absorb(&right);
            }
            _ => joined.push([left, right]),
        }
    }
    joined.into_iter().map(|[left, right]| [a.excerpt(left), b.excerpt(right)]).collect()
}
