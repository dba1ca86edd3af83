//! Everything but a submission's own files that could change what happens when it is built and run.
//!
//! Stored work is named for its setting, so changing one student's commands runs that student again, and nobody else.

use std::collections::BTreeMap;

use anyhow::Result;

use crate::base::text;
use crate::runner::commands::Commands;
use crate::runner::limits::Limits;
use crate::runner::preflight;
use crate::runner::process::sandbox::Sandbox;
use crate::runner::skeleton::toolchain::Toolchain;

pub struct Setting {
    pub commands: Commands,
    /// Of pl1, of the Java tools, and of each file that the commands name.
    pub versions: BTreeMap<String, String>,
    pub digest: String,
}

impl Setting {
    pub fn new(commands: &Commands, limits: Limits, toolchain: Option<&Toolchain>, sandbox: &Sandbox) -> Result<Self> {
        let versions = preflight::versions(commands, toolchain, sandbox)?;
        let digest = text::digest([serde_json::to_string(&(&versions, commands, limits, sandbox.is_confined()))?]);
        Ok(Self { commands: commands.clone(), versions, digest })
    }
}
