//! Ranks pairs of submissions by how much their specifications share that few others have.

mod fingerprints;
pub mod report;

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use crate::base::files::{self, TempFolder};
use crate::base::text;
use crate::runner::intake::Submission;
use crate::runner::limits::Limits;
use crate::runner::skeleton::layout::{PARSER, SCANNER, Skeleton};
use crate::similarity::fingerprints::{Fingerprint, fingerprints};

const FILES: [&str; 2] = [SCANNER, PARSER];
/// With less distinctive material than this, even sharing all of it says little.
const LEAST_EVIDENCE: f64 = 20.0;

pub struct Work {
    name: String,
    texts: [String; 2],
    prints: BTreeMap<u64, Fingerprint>,
}

#[derive(Serialize)]
pub struct Pair<'a> {
    pub names: [&'a str; 2],
    /// From 0 to 1.
    pub score: f64,
    pub matches: Vec<[Excerpt<'a>; 2]>,
}

#[derive(Serialize)]
pub struct Excerpt<'a> {
    pub file: &'static str,
    pub line: usize,
    pub text: &'a str,
}

impl Work {
    pub fn read(submission: &Submission, scratch: &Path, limits: &Limits) -> Result<Self> {
        let scratch = TempFolder::new(scratch)?;
        let root = submission.unpack(&scratch.0, &Skeleton, limits)?.root;
        let read = |file: &str| files::find(&root, file).map_or(Ok(String::new()), |path| text::read(&path));
        let texts = [read(SCANNER)?, read(PARSER)?];
        let prints = fingerprints(&texts[0], &texts[1]).into_iter().rev().map(|print| (print.hash, print)).collect();
        Ok(Self { name: submission.name.clone(), texts, prints })
    }

    /// The whole lines around some bytes.
    fn lines(&self, print: &Fingerprint) -> Range<usize> {
        let text = &self.texts[print.file];
        let start = text[..print.span.start].rfind('\n').map_or(0, |at| at + 1);
        start..text[print.span.end..].find('\n').map_or(text.len(), |at| print.span.end + at)
    }

    fn excerpt(&self, file: usize, range: Range<usize>) -> Excerpt<'_> {
        let text = &self.texts[file];
        Excerpt { file: FILES[file], line: text[..range.start].matches('\n').count() + 1, text: &text[range] }
    }
}

/// The `most` closest pairs, closest first.
///
/// A trait weighs less the more submissions have it, and nothing if the skeleton or most of the class does.
pub fn rank<'a>(works: &'a [Work], skeleton: Option<&Work>, most: usize) -> Vec<Pair<'a>> {
    let mut owners: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    for (index, work) in works.iter().enumerate() {
        work.prints.keys().for_each(|hash| owners.entry(*hash).or_default().push(index));
    }
    // Two of three is a copy, not most of the class.
    let is_common = |(hash, owners): &(&u64, &Vec<usize>)| {
        owners.len() > (works.len() / 2).max(2) || skeleton.is_some_and(|it| it.prints.contains_key(hash))
    };
    let common: HashSet<u64> = owners.iter().filter(is_common).map(|(hash, _)| *hash).collect();
    owners.retain(|hash, owners| !common.contains(hash) && !common.contains(&works[owners[0]].prints[hash].refines));
    let mut totals = vec![0.0; works.len()];
    let mut shared: HashMap<(usize, usize), f64> = HashMap::new();
    for (hash, owners) in &owners {
        let weight = works[owners[0]].prints[hash].weight / (owners.len().max(2) as f64 - 1.0).sqrt();
        for (at, &first) in owners.iter().enumerate() {
            totals[first] += weight;
            owners[at + 1..].iter().for_each(|&second| *shared.entry((first, second)).or_default() += weight);
        }
    }
    let score = |((a, b), weight): ((usize, usize), f64)| {
        ((weight / (totals[a] * totals[b]).sqrt().max(LEAST_EVIDENCE) * 1e4).round() / 1e4, a, b)
    };
    let mut scores: Vec<_> = shared.into_iter().map(score).collect();
    scores.sort_by(|x, y| y.0.total_cmp(&x.0).then((x.1, x.2).cmp(&(y.1, y.2))));
    let pair = |(score, a, b): (f64, usize, usize)| {
        let both = [&works[a], &works[b]];
        Pair { names: both.map(|work| &*work.name), score, matches: matches(both, &|hash| owners.contains_key(&hash)) }
    };
    scores.into_iter().take(most).map(pair).collect()
}

/// The passages that two works share, joined where they run on in both.
fn matches<'a>([a, b]: [&'a Work; 2], counts: &dyn Fn(u64) -> bool) -> Vec<[Excerpt<'a>; 2]> {
    let shared = a
        .prints
        .values()
        .filter(|print| counts(print.hash))
        .filter_map(|print| Some((print, b.prints.get(&print.hash)?)));
    let mut passages: Vec<_> =
        shared.map(|(left, right)| ([left.file, right.file], [a.lines(left), b.lines(right)])).collect();
    passages.sort_by_key(|(files, [left, right])| (*files, left.start, right.start));
    passages.dedup_by(|(files, next), (last_files, last)| {
        let runs_on = files == last_files
            && last.iter().zip(&*next).all(|(last, next)| next.start <= last.end + 2 && last.start <= next.end + 2);
        for (last, next) in last.iter_mut().zip(next).filter(|_| runs_on) {
            *last = last.start.min(next.start)..last.end.max(next.end);
        }
        runs_on
    });
    passages.into_iter().map(|(files, [left, right])| [a.excerpt(files[0], left), b.excerpt(files[1], right)]).collect()
}
