//! What happened in a run, as stored. Marks and reports are derived from this alone.
//!
//! Formats 1 and 2 have the same shape. They differ in the rule that they are marked by, which a pl1 that knows only
//! format 1 would get wrong.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::assessment::marks::Rule;
use crate::base::seal::{self, Damage, Seal};
use crate::base::{files, text};
use crate::cases::case::Case;
use crate::runner::commands::Commands;
use crate::runner::limits::Limits;
use crate::runner::record::Record;
use crate::runner::store::Store;

const RUN: &str = "run.json";
const CORPORA: &str = "corpus";

/// `run.json`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Run {
    pub version: ResultsVersion,
    /// Whether the results were stored with seals, so that a file without its own has been damaged.
    #[serde(default)]
    pub sealed: bool,
    /// Of pl1 and of the tools that it used.
    pub versions: BTreeMap<String, String>,
    pub language: String,
    pub language_pack: Option<PathBuf>,
    /// The digest of the cases, and the name of their file.
    pub corpus: String,
    pub seed: u64,
    /// The `--case` globs.
    pub only: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kept: Option<KeptCases>,
    /// The version of the generator of cases that this pl1 had; 0 before that was recorded.
    #[serde(default)]
    pub generator: u32,
    /// The cases of an earlier generator, whose generated ones are still in use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub kept_generated: Option<KeptCases>,
    pub commands: Commands,
    /// The commands of the submissions that have their own, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub own_commands: BTreeMap<String, Commands>,
    pub limits: Limits,
    pub confined: bool,
    pub fresh_jvm: bool,
    pub shard: Shard,
    /// The digest of the names in the whole class.
    pub class: String,
    pub submissions: Vec<Record>,
}

/// The format's version, which names the marking rule.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub struct ResultsVersion(pub Rule);

impl TryFrom<u32> for ResultsVersion {
    type Error = String;

    fn try_from(number: u32) -> Result<Self, String> {
        match number {
            1 => Ok(Self(Rule::First)),
            2 => Ok(Self(Rule::WholePrograms)),
            _ => Err(format!("format version {number} is not one that this pl1 reads (1 or 2); install a newer pl1")),
        }
    }
}

impl From<ResultsVersion> for u32 {
    fn from(version: ResultsVersion) -> Self {
        match version.0 {
            Rule::First => 1,
            Rule::WholePrograms => 2,
        }
    }
}

/// The cases that results were first stored with, and how they were chosen.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct KeptCases {
    pub language: String,
    /// The name of their file.
    pub corpus: String,
    pub seed: u64,
    pub only: Vec<String>,
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        parts.filter(|shard| (1..=shard.count).contains(&shard.index)).ok_or("write K/N, with K from 1 to N")
    }
}

#[derive(Serialize, Deserialize)]
struct Corpus<T> {
    version: ResultsVersion,
    cases: T,
}

impl Run {
    /// Whether a folder holds a finished run.
    pub fn exists_in(folder: &Path) -> bool {
        folder.join(RUN).is_file()
    }

    /// The error is a [`Damage`] if the file is lost or changed. A run that a newer pl1 wrote is refused otherwise.
    pub fn read(store: &Store) -> Result<Self> {
        let path = store.root.join(RUN);
        let (bytes, altered) = (seal::read(&path)?, || Damage::Altered(path.clone()));
        let seal = seal::check(RUN, &bytes);
        let version = version_of(&bytes).filter(|_| seal != Seal::Broken).ok_or_else(altered)?;
        ResultsVersion::try_from(version).map_err(|complaint| anyhow!("{}: {complaint}", store.root.display()))?;
        let run = serde_json::from_slice::<Self>(&bytes);
        if seal == Seal::Intact {
            return run.with_context(|| format!("reading {}", path.display()));
        }
        Ok(run.ok().filter(|run| !run.sealed && run.agrees_with_itself(store)).ok_or_else(altered)?)
    }

    /// All that a run without a seal can show: that it has its whole class, and the version of its cases.
    fn agrees_with_itself(&self, store: &Store) -> bool {
        let names = self.submissions.iter().map(|record| &record.name);
        let of_cases = version_in(&store.root.join(corpus_file(&self.corpus)));
        (self.shard.count > 1 || text::digest(names) == self.class)
            && of_cases.is_none_or(|version| version == u32::from(self.version))
    }

    pub fn save(&self, store: &Store, cases: &[Case]) -> Result<()> {
        let corpus = Corpus { version: self.version, cases };
        store.write(corpus_file(&self.corpus), serde_json::to_vec(&corpus)?)?;
        store.write(RUN, seal::add(RUN, &serde_json::to_vec_pretty(self)?)?)
    }

    pub fn rule(&self) -> Rule {
        self.version.0
    }
}

fn corpus_file(digest: &str) -> String {
    format!("{CORPORA}/{digest}.json")
}

/// The stored cases with this digest. The error is a [`Damage`] if they are lost or changed.
pub fn read_cases(store: &Store, digest: &str) -> Result<Vec<Case>> {
    let path = store.root.join(corpus_file(digest));
    let bytes = seal::read(&path)?;
    let is_whole = version_of(&bytes).is_some_and(|version| ResultsVersion::try_from(version).is_ok());
    ensure!(is_whole && digest_as_stored(&bytes).as_deref() == Some(digest), Damage::Altered(path));
    let corpus = serde_json::from_slice::<Corpus<Vec<Case>>>(&bytes);
    Ok(corpus.with_context(|| format!("reading {}", path.display()))?.cases)
}

/// What `cases::digest` gave when a file was written. It is taken from each case's own bytes, since a later pl1 may
/// write the same case otherwise.
fn digest_as_stored(file: &[u8]) -> Option<String> {
    let mut rest = &file[file.iter().position(|byte| *byte == b'[')?..];
    let mut cases = Vec::new();
    while let [b'[' | b',', from_a_case @ ..] = rest {
        let mut values = serde_json::Deserializer::from_slice(from_a_case).into_iter::<IgnoredAny>();
        values.next()?.ok()?;
        let case;
        (case, rest) = from_a_case.split_at(values.byte_offset());
        cases.push(case);
    }
    Some(text::digest(cases))
}

/// Whether a folder's cases show that it is of format 1 and was never upgraded, when `run.json` cannot say.
pub fn has_only_cases_of_format_1(store: &Store) -> bool {
    let corpora = files::children(&store.root.join(CORPORA)).unwrap_or_default();
    corpora.iter().filter_map(|path| version_in(path)).max() == Some(1)
}

fn version_in(path: &Path) -> Option<u32> {
    version_of(&seal::read(path).ok()?)
}

fn version_of(file: &[u8]) -> Option<u32> {
    #[derive(Deserialize)]
    struct Head {
        version: u32,
    }
    // serde would also take a list for a struct.
    serde_json::from_slice::<Head>(file).ok().filter(|_| file.starts_with(b"{")).map(|head| head.version)
}
