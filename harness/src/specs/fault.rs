//! Why a submission did not build, in its author's terms.

use serde::{Deserialize, Serialize};

use super::place::Place;
use crate::base::locale::Text;

/// The most faults of one kind that a build keeps. Later ones often follow from the first.
pub const MAX_FAULTS: usize = 10;
/// The most places that one fault keeps.
pub const MAX_PLACES: usize = 8;

/// One cause of a failed build. It is stored with the build.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BuildFault {
    /// `conflict`, or the tool that complained: `jflex`, `cup` or `javac`.
    pub construct: String,
    pub title: Text,
    /// The likeliest first.
    pub places: Vec<Place>,
    /// For a conflict, input with a `•` where the parser cannot choose.
    pub example: Option<String>,
    pub advice: Option<Text>,
}

impl BuildFault {
    pub(super) fn new(construct: &str, title: Text, places: Vec<Place>) -> Self {
        Self { construct: construct.to_owned(), title, places, example: None, advice: None }
    }
}
