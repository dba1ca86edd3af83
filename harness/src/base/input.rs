//! All that a submission is given for one case. It holds nothing of the expected result, and it is the only form in
//! which the runner sees a case.

use std::collections::BTreeMap;

use crate::base::text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    /// The file, exactly as it is delivered.
    pub program: String,
    /// Standard input, for a program that is run and not only parsed.
    pub stdin: Option<String>,
    /// The files that the program imports, by name. They are put in its folder.
    pub files: BTreeMap<String, String>,
}

impl Input {
    /// Names the input in stored results.
    pub fn digest(&self) -> String {
        let files = self.files.iter().flat_map(|(name, text)| [name, text]);
        text::digest([&self.program].into_iter().chain(&self.stdin).chain(files))[..32].to_owned()
    }
}
