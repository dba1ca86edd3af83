//! What one check of a pack has to say, whether it passes or fails.

use anyhow::{Result, ensure};

/// A check lists at most this many things, and counts the rest.
const MAX_LISTED: usize = 8;

/// A check that found no mistake.
pub struct Passed {
    pub summary: String,
    /// What the pack's author should know all the same, a line each.
    pub remarks: Vec<String>,
    /// Whether some of the language goes untested, so that "ok" would say too much.
    pub has_gaps: bool,
}

impl From<String> for Passed {
    fn from(summary: String) -> Self {
        Self { summary, remarks: Vec::new(), has_gaps: false }
    }
}

/// Fails if there are any mistakes, listing them under a heading.
pub fn require_none(mistakes: impl IntoIterator<Item = String>, heading: &str) -> Result<()> {
    let lines = first_few(mistakes);
    ensure!(lines.is_empty(), "{heading}:\n{}", lines.join("\n"));
    Ok(())
}

/// A line that lists some things after a heading, unless there are none.
pub fn remark(things: impl IntoIterator<Item = String>, heading: &str) -> Option<String> {
    Some(first_few(things)).filter(|it| !it.is_empty()).map(|it| format!("{heading}: {}", it.join(", ")))
}

fn first_few(things: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut listed: Vec<String> = things.into_iter().collect();
    if listed.len() > MAX_LISTED {
        let unlisted = listed.split_off(MAX_LISTED);
        listed.push(format!("and {} more", unlisted.len()));
    }
    listed
}

pub fn quoted(name: impl std::fmt::Display) -> String {
    format!("`{name}`")
}
