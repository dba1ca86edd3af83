//! Systems other than Linux: nothing is confined, and only the clock is measured.
//!
//! `--cfg portable` selects this file on Linux too, so that it is compiled and tried there.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Result, bail};

use super::scratch_dir::{ScratchDir, View};
use super::usage::Usage;
use crate::runner::limits::Limits;

pub fn measures_time() -> bool {
    false
}

pub fn usage(_: u32, _: usize) -> Option<Usage> {
    None
}

pub fn unlisted_bytes(_: u32) -> u64 {
    0
}

pub fn kill_descendants(_: u32) -> bool {
    false
}

pub fn supervise_if_asked() -> Option<ExitCode> {
    None
}

/// Has no values: there is no way to confine here.
pub enum Jail {}

impl Jail {
    pub fn new(_: &View, _: &Path) -> Result<Self> {
        bail!("pl1 confines submissions on Linux only")
    }

    pub fn landlock_notice(&self) -> Option<&str> {
        match *self {}
    }

    pub fn shows(&self, _: &Path) -> bool {
        match *self {}
    }

    pub fn prepare(&self, _: &ScratchDir) -> Result<()> {
        match *self {}
    }

    pub fn command(&self, _: &ScratchDir, _: &[OsString], _: &Limits) -> Command {
        match *self {}
    }
}
