//! An open point as staff declare it by example. The manifest and the course file write it in the same way.

use serde::{Deserialize, Serialize};

/// One `[[open_examples]]` block. It has a `program` or a `grouping`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct OpenExample {
    /// What reports call the point. Blocks with one name are one point.
    pub name: Option<String>,
    /// The key of the one form of the program that is meant. Without it, the likeliest is taken.
    pub form: Option<String>,
    /// A program, valid or not, on which compilers may go either way.
    pub program: Option<String>,
    /// An expression with two operators, which compilers may group either way.
    pub grouping: Option<String>,
    /// Staff know that the point takes much of the corpus out of the mark, and mean it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub broad: bool,
}

impl OpenExample {
    /// The block, ready to be put at the end of either file.
    pub fn to_toml(&self) -> String {
        format!("[[open_examples]]\n{}", toml::to_string(self).expect("it holds only strings and a flag"))
    }
}
