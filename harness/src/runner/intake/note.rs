//! Remarks on a submission that are kept with its results and shown in every report.

use serde::{Deserialize, Serialize};

use crate::base::locale::Text;
use crate::base::text;

/// Something about a submission that people should know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    pub kind: NoteKind,
    #[serde(flatten)]
    pub text: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NoteKind {
    /// A breach of the delivery rules.
    Delivery,
    /// The harness chose among several candidates; a person should confirm it.
    Choice,
    Remark,
}

impl NoteKind {
    pub fn says(self, text: Text) -> Note {
        Note { kind: self, text }
    }
}

/// Names of files as a note gives them, cut short if there are many.
pub fn listed(names: &[String]) -> String {
    text::shorten(&names.join(", "), 400).into_owned()
}
