//! Asks a built JFlex/CUP compiler for its tables, and for the terminals that its scanner gives for some texts.
//!
//! That runs the student's code, so it is done as a case is: in the sandbox, within the limits of a case.

use anyhow::Result;

use super::{Built, CaseRunner, Runner};
use crate::runner::skeleton::build::class_path;
use crate::runner::store::Store;
use crate::runner::transcript::Transcript;

/// Where the skeleton's build leaves CUP's parser.
const PARSER_CLASS: &str = "classes/compiler/syntax/parser.class";

const JVM_OPTIONS: [&str; 5] = [
    // Each text gets a new scanner with a buffer of its own, and a small nursery keeps those in the cache.
    "-Xmn2m",
    // Generating classes to speed reflection up costs more than a few thousand calls save.
    "-Dsun.reflect.inflationThreshold=2147483647",
    // Nothing here outlives the process, and checking the generated parser's one huge method is slow.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-XX:-PrintWarnings",
];

impl Built {
    pub fn has_cup_parser(&self) -> bool {
        self.tree.join(PARSER_CLASS).is_file()
    }
}

impl Runner<'_> {
    pub fn store(&self) -> &Store {
        self.store
    }

    /// `specs::inspection` writes the request, and reads the transcript's output.
    pub fn inspect(&self, built: &Built, case_runner: &mut CaseRunner, request: &str) -> Result<Transcript> {
        if let Some(reply) = case_runner.inspect_warm(request)? {
            return Ok(reply);
        }
        let mut words = self.toolchain()?.driver("Inspect", &JVM_OPTIONS, &self.options.limits);
        words.extend([class_path(&built.tree)?, case_runner.input_file()?]);
        // A scanner that hangs on one text must not take the tables and the earlier answers with it.
        case_runner.run_process(request, |dir| self.sandbox.run_keeping_all(dir, &words, &self.options.limits))
    }
}
