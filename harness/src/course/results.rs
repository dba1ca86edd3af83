//! What happened in a run, as stored. Marks and reports are derived from this alone.
//!
//! Formats 1 and 2 have the same shape. They differ in the rule that they are marked by, which a pl1 that knows only
//! format 1 would get wrong.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::runner::commands::Commands;

use crate::assessment::marks::Rule;
use crate::runner::limits::Limits;

use crate::cases::case::Case;
use crate::runner::record::Record;
use crate::runner::store::Store;

const RUN: &str = "run.json";

/// `run.json`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Run {
    pub version: ResultsVersion,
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

/// The cases that results of format 1 were first stored with, and how they were chosen.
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

    pub fn read(store: &Store) -> Result<Self> {
        store.read(RUN)
    }

    pub fn save(&self, store: &Store, cases: &[Case]) -> Result<()> {
        let corpus = Corpus { version: self.version, cases };
        store.write(corpus_file(&self.corpus), serde_json::to_vec(&corpus)?)?;
        store.write(RUN, serde_json::to_vec_pretty(self)?)
    }

    pub fn rule(&self) -> Rule {
        self.version.0
    }
}

fn corpus_file(digest: &str) -> String {
    format!("corpus/{digest}.json")
}

/// The stored cases with this digest.
pub fn read_cases(store: &Store, digest: &str) -> Result<Vec<Case>> {
    Ok(store.read::<Corpus<Vec<Case>>>(corpus_file(digest))?.cases)
}

/// The rule of the run that a folder holds, if any. It refuses one that a newer pl1 wrote, before anything is replaced.
pub fn stored_rule(store: &Store) -> Result<Option<Rule>> {
    #[derive(Deserialize)]
    struct Head {
        version: u32,
    }
    let Ok(Head { version }) = store.read(RUN) else { return Ok(None) };
    let known = ResultsVersion::try_from(version).map_err(anyhow::Error::msg);
    Ok(Some(known.with_context(|| store.root.display().to_string())?.0))
}
