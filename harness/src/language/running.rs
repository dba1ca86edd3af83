//! `[running]` in a manifest: how closely a student's interpreter must agree with the reference interpreter.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Running {
    /// Unless a case says otherwise.
    pub spacing: Spacing,
    /// Whether the language's document asks that each error say its kind and its line.
    pub error_kinds: bool,
    pub error_lines: bool,
}

impl Default for Running {
    fn default() -> Self {
        Self { spacing: Spacing::default(), error_kinds: true, error_lines: true }
    }
}

/// How much of an output's layout counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Spacing {
    /// Every character but a line's trailing space.
    Exact,
    /// The words of each line that is not blank.
    #[default]
    Lines,
    /// The words, whatever lines they are on.
    Words,
}
