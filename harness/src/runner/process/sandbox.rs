//! Starts a submission's commands in a scratch directory: confined where the machine can do that, and otherwise not.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use anyhow::{Result, bail, ensure};
use regex::Regex;

use super::host::Jail;
use super::scratch_dir::{INSIDE, ScratchDir, View};
use super::watch::DiskBaseline;
use super::{Printed, Process, os};
use crate::base::files::TempFolder;
use crate::base::text;
use crate::runner::limits::Limits;
use crate::runner::transcript::{End, Transcript};

/// How much is kept of what a stopped process printed, in characters.
const KEPT_WHEN_STOPPED: usize = 8000;

pub struct Sandbox(Option<Jail>);

impl Sandbox {
    pub const NONE: Self = Self(None);

    /// Fails, with the reason, on a machine that cannot confine.
    pub fn confined(view: &View, scratch: &Path) -> Result<Self> {
        Ok(Self(Some(Jail::new(view, scratch)?)))
    }

    pub fn is_confined(&self) -> bool {
        self.0.is_some()
    }

    /// Nothing, unless Landlock stands in for bubblewrap. It says which promises that cannot keep, and the remedy.
    pub fn landlock_notice(&self) -> Option<&str> {
        self.0.as_ref()?.landlock_notice()
    }

    /// Nothing, if it confines nothing.
    pub fn name(&self) -> Option<&'static str> {
        self.is_confined().then(|| if self.is_landlock() { "Landlock" } else { "bubblewrap" })
    }

    fn is_landlock(&self) -> bool {
        self.landlock_notice().is_some()
    }

    /// Whether a submission can read a path of the host.
    pub fn shows(&self, path: &Path) -> bool {
        self.0.as_ref().is_none_or(|jail| jail.shows(path))
    }

    /// Makes an empty scratch directory under `scratch`.
    pub fn scratch_dir(&self, scratch: &Path) -> Result<ScratchDir> {
        let scratch_dir = ScratchDir::new(TempFolder::new(scratch)?)?;
        self.0.iter().try_for_each(|jail| jail.prepare(&scratch_dir))?;
        Ok(scratch_dir)
    }

    /// A path within a scratch directory, as the submission names it.
    pub fn path(&self, scratch_dir: &ScratchDir, relative: &str) -> PathBuf {
        let has_own_root = self.is_confined() && !self.is_landlock();
        if has_own_root { Path::new(INSIDE).join(relative) } else { scratch_dir.part(relative) }
    }

    /// Without `split_streams`, standard error goes into standard output, in the order written.
    pub fn start(
        &self,
        scratch_dir: &ScratchDir,
        words: &[OsString],
        limits: &Limits,
        split_streams: bool,
    ) -> Result<Process> {
        let command = match &self.0 {
            Some(jail) => jail.command(scratch_dir, words, limits),
            None => unconfined(scratch_dir, words)?,
        };
        Process::start(command, self.is_confined(), DiskBaseline::of(scratch_dir.root()), split_streams)
    }

    /// Runs a command to its end. With an input, its two streams are kept apart.
    pub fn run(
        &self,
        scratch_dir: &ScratchDir,
        words: &[OsString],
        input: Option<&str>,
        limits: &Limits,
    ) -> Result<Transcript> {
        let process = self.start(scratch_dir, words, limits, input.is_some())?;
        let (end, printed) = process.finish(input.unwrap_or_default(), limits)?;
        let transcript = self.transcript(scratch_dir, end, &printed);
        ensure_it_started(&transcript)?;
        self.ensure_it_was_not_hindered(&transcript)?;
        Ok(transcript)
    }

    /// Like [`Self::run`] with no input, but all the output is kept even if the process has to be stopped.
    pub fn run_keeping_all(&self, scratch_dir: &ScratchDir, words: &[OsString], limits: &Limits) -> Result<Transcript> {
        let (end, printed) = self.start(scratch_dir, words, limits, false)?.finish("", limits)?;
        let transcript = Transcript { end, output: self.decode(&printed.output), errors: String::new() };
        ensure_it_started(&transcript)?;
        Ok(transcript)
    }

    /// What was printed, as text that does not depend on where the scratch directory was.
    pub fn transcript(&self, scratch_dir: &ScratchDir, end: End, printed: &Printed) -> Transcript {
        let decode = |bytes: &[u8]| {
            let text = scratch_dir.hide_in(&self.decode(bytes));
            if end.was_stopped() { text.chars().take(KEPT_WHEN_STOPPED).collect() } else { text }
        };
        Transcript { end, output: decode(&printed.output), errors: decode(&printed.errors) }
    }

    /// Landlock's sandbox tells each JVM where its temporary files go, and each says so in a line that
    /// is not the student's.
    fn decode(&self, printed: &[u8]) -> String {
        static PICKED_UP: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"Picked up JAVA_TOOL_OPTIONS: -Djava\.io\.tmpdir=.*\n").expect("a valid pattern")
        });
        let text = text::decode_output(printed);
        if self.is_landlock() { PICKED_UP.replace_all(&text, "").into_owned() } else { text }
    }

    /// Fails if Landlock was seen to refuse `/tmp`.
    /// Under bubblewrap that would have worked, so it must not cost a mark.
    pub fn ensure_it_was_not_hindered(&self, transcript: &Transcript) -> Result<()> {
        static SHARED_FOLDER: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(r"(^|[^\w./-])/(tmp|dev/shm)\b").expect("a valid pattern"));
        let is_refusal = |line: &&str| {
            let signs = ["Permission denied", "permission denied", "AccessDeniedException"];
            self.is_landlock() && signs.iter().any(|sign| line.contains(sign)) && SHARED_FOLDER.is_match(line)
        };
        match transcript.printed().lines().find(is_refusal) {
            Some(line) => bail!(
                "it needs a /tmp of its own, which only bubblewrap can give; `pl1 doctor` says how to get that: {}",
                text::shorten(line.trim(), 200)
            ),
            None => Ok(()),
        }
    }
}

/// A sandbox or a JVM that cannot start is the machine's fault, and must not pass for a compiler's output.
fn ensure_it_started(transcript: &Transcript) -> Result<()> {
    let printed = transcript.printed();
    let complaints = ["bwrap: ", "pl1-sandbox: ", "Error occurred during initialization of VM"];
    let complains = complaints.iter().any(|complaint| printed.trim_start().starts_with(complaint));
    ensure!(
        transcript.end != End::Exit(1) || !complains,
        "this machine could not start it: {}",
        text::shorten(printed.trim(), 400)
    );
    Ok(())
}

fn unconfined(scratch_dir: &ScratchDir, words: &[OsString]) -> Result<Command> {
    let mut command = os::command(words, &scratch_dir.part("work"))?;
    command.envs(["TMPDIR", "TMP", "TEMP"].map(|name| (name, scratch_dir.part("tmp"))));
    // On Windows, Python would otherwise read and print in the system's code page.
    command.env("PYTHONUTF8", "1");
    // These would change how Java behaves, and what it prints, from one machine to the next.
    for name in ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"] {
        command.env_remove(name);
    }
    Ok(command)
}

/// The words that run a command line in the system's shell.
pub fn shell(line: &str) -> Vec<OsString> {
    os::SHELL.into_iter().chain([line]).map(OsString::from).collect()
}
