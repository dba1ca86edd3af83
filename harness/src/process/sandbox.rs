//! Where a submission runs, and what it can see from there.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::host::Jail;
use super::{Printed, Process, os, watch};
use crate::files::Scratch;
use crate::limits::Limits;
use crate::text;
use crate::transcript::{End, Transcript};

/// Where a confined submission finds its room.
pub const INSIDE: &str = "/submission";
/// How much is kept of what a stopped process printed, in characters.
const KEPT: usize = 8000;

/// The only folders that a submission may write: `work` is its root, `case` holds its input, `tmp` is `/tmp`.
pub struct Room(Scratch);

impl Room {
    pub(super) fn new(scratch: Scratch) -> Result<Self> {
        for part in ["work", "case", "tmp"] {
            fs::create_dir(scratch.0.join(part))?;
        }
        Ok(Self(scratch))
    }

    pub fn root(&self) -> &Path {
        &self.0.0
    }

    pub fn part(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }
}

/// What of the host a submission sees, beyond the system's programs.
#[derive(Default)]
pub struct View {
    pub readable: Vec<PathBuf>,
    /// Hidden even if they lie under something readable.
    pub secret: Vec<PathBuf>,
}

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

    pub fn shows(&self, path: &Path) -> bool {
        self.0.as_ref().is_none_or(|jail| jail.shows(path))
    }

    pub fn room(&self, scratch: &Path) -> Result<Room> {
        let room = Room::new(Scratch::new(scratch)?)?;
        self.0.iter().try_for_each(|jail| jail.prepare(&room))?;
        Ok(room)
    }

    /// A path within a room, as the submission names it.
    pub fn path(&self, room: &Room, relative: &str) -> PathBuf {
        if self.is_confined() { Path::new(INSIDE).join(relative) } else { room.part(relative) }
    }

    pub fn start(&self, room: &Room, words: &[OsString], limits: &Limits, split_streams: bool) -> Result<Process> {
        let command = self.0.as_ref().map_or_else(|| unconfined(room, words), |jail| jail.command(room, words, limits));
        let size = watch::size(room.root(), u64::MAX / 2);
        Process::start(command, self.is_confined(), (room.root().to_owned(), size), split_streams)
    }

    /// Runs a command to its end. With an input, its two streams are kept apart.
    pub fn run(&self, room: &Room, words: &[OsString], input: Option<&str>, limits: &Limits) -> Result<Transcript> {
        let (end, printed) =
            self.start(room, words, limits, input.is_some())?.finish(input.unwrap_or_default(), limits)?;
        let transcript = self.transcript(room, end, &printed);
        let printed = transcript.printed();
        let never_started = ["bwrap: ", "Error occurred during initialization of VM"]
            .iter()
            .any(|it| printed.trim_start().starts_with(it));
        ensure!(
            end != End::Exit(1) || !never_started,
            "this machine could not start it: {}",
            text::shorten(printed.trim(), 400)
        );
        drop(printed);
        Ok(transcript)
    }

    /// What was printed, as text that does not depend on where the room was.
    pub fn transcript(&self, room: &Room, end: End, printed: &Printed) -> Transcript {
        let decode = |bytes: &[u8]| {
            let text = text::decode_output(bytes).replace(&*room.root().to_string_lossy(), INSIDE);
            if end.was_stopped() { text.chars().take(KEPT).collect() } else { text }
        };
        Transcript { end, output: decode(&printed.output), errors: decode(&printed.errors) }
    }
}

fn unconfined(room: &Room, words: &[OsString]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).current_dir(room.part("work")).env("TMPDIR", room.part("tmp"));
    // These would change how Java behaves, and what it prints, from one machine to the next.
    for name in ["CLASSPATH", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"] {
        command.env_remove(name);
    }
    command
}

/// The words that run a command line in the system's shell.
pub fn shell(line: &str) -> Vec<OsString> {
    os::SHELL.into_iter().chain([line]).map(OsString::from).collect()
}
