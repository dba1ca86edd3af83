//! A repair that has been built and run, in the form in which it is stored and shown.

use serde::{Deserialize, Serialize};

use crate::base::locale::Text;
use crate::base::text;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Repair {
    /// The digest of the input of the example of the cause that it is for.
    pub example: String,
    pub description: Text,
    /// How many failed cases the edited compiler passes.
    pub cases_mended: usize,
    /// One character for each byte, since the student's files may be in any encoding.
    diff: String,
}

impl Repair {
    pub fn new(example: String, description: Text, cases_mended: usize, diff: &[u8]) -> Self {
        Self { example, description, cases_mended, diff: diff.iter().copied().map(char::from).collect() }
    }

    /// The unified diff, as `patch` needs it.
    pub fn bytes(&self) -> Vec<u8> {
        self.diff.chars().filter_map(|c| u8::try_from(c).ok()).collect()
    }

    /// The same as text, with the file's own line ends.
    pub fn text(&self) -> String {
        text::decode_output(&self.bytes())
    }

    /// The encoding in which [`Self::text`] gives [`Self::bytes`] again.
    pub fn encoding(&self) -> &'static str {
        text::encoding(&self.bytes()).name()
    }
}
