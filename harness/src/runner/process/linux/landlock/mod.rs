//! The sandbox for machines that allow no namespaces, such as Ubuntu 24.04 and most containers.
//!
//! pl1 starts a second copy of itself, the `supervisor`, which runs one command and ends all that it leaves. Landlock
//! limits which files that command opens (`grants`), and seccomp refuses it whatever else would reach the host
//! (`filters`). A few calls are harmless or not by their target, and the `broker` judges each of those.
//!
//! Only what Linux 6.2 has is used, so a submission is confined in the same way on every later kernel.

mod broker;
mod filters;
mod grants;
mod kernel;
pub mod supervisor;

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::inner_shell;
use super::visible::Visible;
use crate::base::text;
use crate::runner::limits::Limits;
use crate::runner::process::os::SHELL;
use crate::runner::process::scratch_dir::ScratchDir;

/// Uses all that the sandbox relies on: writing by a full path, and each kind of call that the broker answers.
const TRIAL: &str = r#"echo 'echo works' > "$TMPDIR/t" && chmod +x "$TMPDIR/t" && sh -c 'kill -0 $$' && "$TMPDIR/t""#;

pub struct Landlock {
    /// The file that lists what of the host can be read.
    grants: PathBuf,
}

impl Landlock {
    /// Fails, with the reason, unless a command can be run in `trial`.
    pub fn new(visible: &Visible, scratch: &Path, trial: &ScratchDir) -> Result<Self> {
        let landlock = Self { grants: scratch.join("grants") };
        grants::save(visible, &landlock.grants)?;
        let words = [SHELL[0], SHELL[1], TRIAL].map(OsString::from);
        let mut command = landlock.command(visible, trial, &words, &Limits::default());
        let ran = command.output().context("Landlock cannot be used here")?;
        let complaint = text::decode_output(&ran.stderr);
        let reason = complaint.trim().trim_start_matches(&format!("{}: ", supervisor::NAME));
        ensure!(ran.stdout == b"works\n", "Landlock cannot be used here: {reason}");
        Ok(landlock)
    }

    pub fn command(&self, visible: &Visible, scratch_dir: &ScratchDir, words: &[OsString], limits: &Limits) -> Command {
        // This path still leads to this very program if its file has been replaced.
        let mut command = Command::new("/proc/self/exe");
        command.arg0(supervisor::NAME).arg(&self.grants).arg(scratch_dir.root());
        inner_shell::add(&mut command, words, visible, limits, false);
        let tmp = scratch_dir.part("tmp");
        command.env("HOME", &tmp).env("TMPDIR", &tmp).env("JAVA_TOOL_OPTIONS", java_option(&tmp));
        command.current_dir(scratch_dir.part("work"));
        command
    }
}

/// Java ignores `TMPDIR`. It splits its options as a shell would.
fn java_option(tmp: &Path) -> String {
    let quoted = tmp.to_string_lossy().replace('\'', r#"'"'"'"#);
    format!("-Djava.io.tmpdir='{quoted}'")
}

/// How this sandbox falls short of bubblewrap's, for staff. docs/sandbox.md says the same at more length.
pub fn promises_not_kept(scratch: &Path) -> String {
    let mut lines = vec![
        "submissions are confined by Landlock, which keeps the sandbox's promises but for these:",
        "- they can list other processes and their command lines, and learn the size and date of a file that they can name",
        "- only pl1's sampling limits their processes, so a fork bomb can briefly reach your own limit",
        "- their temporary folder is $TMPDIR, not /tmp; one that is seen to need /tmp gets no mark",
        "- they can open no socket, even to themselves, nor list an --allow-read folder that has the class or results in it",
    ];
    if scratch.to_string_lossy().contains(char::is_whitespace) {
        lines.push("- {file} is under --out, whose path has a space: a script that does not quote it will fail");
    }
    lines.join("\n")
}
