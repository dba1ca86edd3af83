//! What happened in a run, as stored. Marks and reports are derived from this alone.
//!
//! These types are format version 1: a change to them needs a new version, and a way to read this one.

mod join;
mod store;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::course::Commands;
use crate::intake::{Handin, Note};
use crate::language::manifest::Version;
use crate::limits::Limits;
use crate::locale::{Locale, Text};
pub use join::Class;
pub use store::Store;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Graded,
    BuildFailed,
    Unreadable,
    HarnessError,
}

impl Status {
    pub fn name(self, locale: Locale) -> &'static str {
        match self {
            Self::Graded => locale.pick("corregida", "graded"),
            Self::BuildFailed => locale.pick("no compila", "build failed"),
            Self::Unreadable => locale.pick("ilegible", "unreadable"),
            Self::HarnessError => locale.pick("fallo del corrector", "harness error"),
        }
    }
}

/// How far a submission got before any case ran.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Build {
    pub status: Status,
    /// Why it was not graded.
    pub problem: Option<Text>,
    pub notes: Vec<Note>,
    pub log: String,
}

impl Build {
    pub fn stopped(status: Status, problem: Text) -> Self {
        Self { status, problem: Some(problem), notes: Vec::new(), log: String::new() }
    }
}

/// One submission in a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub name: String,
    pub student: String,
    pub participant: Option<String>,
    /// The entries of the class that were this student's.
    pub files: Vec<String>,
    pub digest: Option<String>,
    pub build: Build,
    /// The folder under `transcripts` that holds what it printed.
    pub transcripts: Option<String>,
}

impl Record {
    pub fn new(handin: &Handin, build: Build) -> Self {
        Self {
            name: handin.name.clone(),
            student: handin.student.clone(),
            participant: handin.participant.clone(),
            files: handin.files(),
            digest: None,
            build,
            transcripts: None,
        }
    }
}
