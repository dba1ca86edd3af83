//! For compilers that are not the course's skeleton, staff give the commands that build and run them.

use std::path::PathBuf;
use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::runner::process::os;

/// Staff's own way to build and run a submission.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Commands {
    pub build: Option<String>,
    pub run: Option<String>,
    pub allow_read: Vec<PathBuf>,
}

impl Commands {
    /// Whether everything is left to the skeleton's own build and run.
    pub(super) fn are_absent(&self) -> bool {
        self.lines().next().is_none()
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &str> {
        self.build.iter().chain(&self.run).map(String::as_str)
    }

    /// The first word of each command.
    pub(super) fn programs(&self) -> impl Iterator<Item = &str> {
        self.lines().filter_map(|line| words(line).next())
    }

    /// The files of this machine that the commands name by absolute path.
    pub(super) fn named_files(&self) -> Vec<PathBuf> {
        absolute_files(self.lines().flat_map(words))
    }

    /// Those of the named files that are the commands' programs.
    pub(super) fn program_files(&self) -> Vec<PathBuf> {
        absolute_files(self.programs())
    }
}

/// A run command with a path in place of each `{file}`, as one word whether or not staff put it in quotes.
pub(super) fn with_file(line: &str, path: &str) -> String {
    const FILE: &str = "{file}";
    let (mut filled, mut end) = (String::new(), 0);
    for (start, _) in line.match_indices(FILE) {
        filled += &line[end..start];
        filled += &os::quote_after(&line[..start], path);
        end = start + FILE.len();
    }
    filled + &line[end..]
}

fn absolute_files<'a>(words: impl Iterator<Item = &'a str>) -> Vec<PathBuf> {
    words.map(PathBuf::from).filter(|path| path.is_absolute() && path.is_file()).collect()
}

/// Roughly, a command line's words: enough to find the programs and paths in it.
fn words(line: &str) -> impl Iterator<Item = &str> {
    static WORD: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r#"'[^']*'|"[^"]*"|[^\s;|&<>]+"#).expect("a valid pattern"));
    WORD.find_iter(line).map(|word| word.as_str().trim_matches(['\'', '"']))
}
