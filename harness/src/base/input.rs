//! All that a submission is given for one case. It holds nothing of the expected result, and it is the only form in
//! which the runner sees a case.

use crate::base::text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    /// The file, exactly as it is delivered.
    pub program: String,
    /// Standard input, for a program that is run and not only parsed.
    pub stdin: Option<String>,
}

impl Input {
    /// Names the input in stored results.
    pub fn digest(&self) -> String {
        text::digest([&self.program].into_iter().chain(&self.stdin))[..32].to_owned()
    }
}
