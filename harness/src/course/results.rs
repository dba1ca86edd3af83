//! What happened in a run, as stored. Marks and reports are derived from this alone.
//!
//! These types are format version 1: a change to them needs a new version, and a way to read this one.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::runner::commands::Commands;

use crate::base::version::Version;
use crate::runner::limits::Limits;

use crate::cases::case::Case;
use crate::runner::record::Record;
use crate::runner::store::Store;

const RUN: &str = "run.json";

/// `run.json`.
#[derive(Debug, Serialize, Deserialize)]
pub struct Run {
    pub version: Version,
    /// Of pl1 and of the tools that it used.
    pub versions: BTreeMap<String, String>,
    pub language: String,
    pub language_pack: Option<PathBuf>,
    /// The digest of the cases, and the name of their file.
    pub corpus: String,
    pub seed: u64,
    /// The `--case` globs.
    pub only: Vec<String>,
    pub commands: Commands,
    pub limits: Limits,
    pub confined: bool,
    pub fresh_jvm: bool,
    pub shard: Shard,
    /// The digest of the names in the whole class.
    pub class: String,
    pub submissions: Vec<Record>,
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
    version: Version,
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
        store
            .write(format!("corpus/{}.json", self.corpus), serde_json::to_vec(&Corpus { version: Version, cases })?)?;
        store.write(RUN, serde_json::to_vec_pretty(self)?)
    }

    pub fn cases(&self, store: &Store) -> Result<Vec<Case>> {
        Ok(store.read::<Corpus<Vec<Case>>>(format!("corpus/{}.json", self.corpus))?.cases)
    }
}

/// Refuses a folder that a newer pl1 wrote, before anything in it is replaced.
pub fn ensure_known_format(store: &Store) -> Result<()> {
    #[derive(Deserialize)]
    struct Head {
        version: u32,
    }
    let Ok(Head { version }) = store.read(RUN) else { return Ok(()) };
    Version::try_from(version).map(drop).map_err(anyhow::Error::msg).with_context(|| store.root.display().to_string())
}
