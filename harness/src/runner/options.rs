//! How submissions are to be built and run: what the command line and the course file decide.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crate::runner::commands::Commands;
use crate::runner::limits::Limits;
use crate::runner::skeleton::Stage;

/// Whether submissions run in the sandbox.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Confinement {
    Required,
    IfAvailable,
    Off,
}

pub struct Options {
    pub commands: Commands,
    /// The commands of the submissions that have their own, by the submission's name.
    pub own_commands: BTreeMap<String, Commands>,
    /// The skeleton that students were given, which fills in what a submission lacks.
    pub skeleton: Option<PathBuf>,
    pub limits: Limits,
    pub confinement: Confinement,
    /// Start a JVM for every case.
    pub fresh_jvm: bool,
    pub stage: Stage,
    /// The extension of the files that compilers are given.
    pub extension: String,
    /// The class and the cases: never shown to a submission, wherever they are.
    pub secret: Vec<PathBuf>,
}

impl Options {
    /// The class's commands, and then those of each submission that has its own.
    pub(super) fn all_commands(&self) -> impl Iterator<Item = &Commands> {
        [&self.commands].into_iter().chain(self.own_commands.values())
    }
}
