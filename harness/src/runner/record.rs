//! What became of one submission: whether it could be read and built, and where its transcripts are.
//!
//! These types are stored in `run.json`, so a new field needs a default.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::base::locale::{Locale, Text};
use crate::runner::intake::{Note, Submission};
use crate::specs::BuildFault;
use crate::specs::repair::Repair;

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
    /// The digest under which its JFlex and CUP specifications are stored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub specs: Option<String>,
    /// Why it did not build, as far as the log shows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub faults: Vec<BuildFault>,
}

impl Build {
    /// A build in which nothing has gone wrong yet.
    pub fn new(notes: Vec<Note>) -> Self {
        Self { status: Status::Graded, problem: None, notes, log: String::new(), specs: None, faults: Vec::new() }
    }

    pub fn stopped(status: Status, problem: Text) -> Self {
        Self { status, problem: Some(problem), ..Self::new(Vec::new()) }
    }

    /// Makes this a failed build, with `log` after what it had logged already.
    pub(super) fn fail(&mut self, problem: Text, log: &str) {
        self.status = Status::BuildFailed;
        self.problem = Some(problem);
        self.log.push_str(log);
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
    /// The files of that folder that hold it, each named by its digest. Results from before seals list none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub batches: Option<BTreeSet<String>>,
    /// The file under `comparisons` that holds how its grammar differs from the reference, if they were compared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub comparison: Option<String>,
    /// Edits that were seen to mend its causes, if any were sought.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repairs: Vec<Repair>,
}

impl Record {
    pub fn new(submission: &Submission, build: Build) -> Self {
        Self {
            name: submission.name.clone(),
            student: submission.student.clone(),
            participant: submission.participant.clone(),
            files: submission.files(),
            digest: None,
            build,
            transcripts: None,
            batches: None,
            comparison: None,
            repairs: Vec::new(),
        }
    }
}
