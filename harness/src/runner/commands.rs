//! For compilers that are not the course's skeleton, staff give the commands that build and run them.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Staff's own way to build and run a submission.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Commands {
    pub build: Option<String>,
    pub run: Option<String>,
    pub allow_read: Vec<PathBuf>,
}
