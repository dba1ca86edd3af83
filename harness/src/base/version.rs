//! Every stored format carries a version, so that a file from a newer pl1 is refused rather than misread.

use serde::{Deserialize, Serialize};

/// The version of a stored format. Each has had only one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
pub struct Version;

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(number: u32) -> Result<Self, String> {
        match number {
            1 => Ok(Self),
            _ => Err(format!("format version {number} is not one that this pl1 reads (1); install a newer pl1")),
        }
    }
}

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        1
    }
}
