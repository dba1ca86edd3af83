//! Starting and ending processes on Unix.

use std::ffi::OsString;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};

use anyhow::Result;

/// Runs the command line that follows.
pub const SHELL: [&str; 2] = ["/bin/sh", "-c"];

/// The command for a program and its arguments.
pub fn command(words: &[OsString], folder: &Path) -> Result<Command> {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).current_dir(folder);
    Ok(command)
}

/// Whether the shell knows a word as a command. `succeeds` runs a command line where submissions run.
pub fn is_command(word: &str, succeeds: impl FnOnce(&str) -> Result<bool>) -> Result<bool> {
    succeeds(&format!("command -v {}", quote(word)))
}

/// The text as one word for a POSIX shell, quoted if it needs to be.
pub fn quote(text: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "/._-+:=,".contains(c);
    if !text.is_empty() && text.chars().all(plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

/// A path as it must be written after the start of a command line, which may have left a quote open.
pub fn quote_after(start: &str, path: &str) -> String {
    match open_quote(start) {
        Some(open) => format!("{open}{}{open}", quote(path)),
        None => quote(path),
    }
}

fn open_quote(line: &str) -> Option<char> {
    let (mut open, mut characters) = (None, line.chars());
    while let Some(character) = characters.next() {
        match (open, character) {
            (None | Some('"'), '\\') => drop(characters.next()),
            (None, '"' | '\'') => open = Some(character),
            _ if open == Some(character) => open = None,
            _ => {}
        }
    }
    open
}

/// A process group that dies when the harness does, even by `kill -9`.
///
/// Its leader waits on a pipe that only the harness holds open, and then kills the group.
pub struct Group(Child);

impl Group {
    /// Starts a command in a new group.
    pub fn spawn(command: &mut Command) -> io::Result<(Self, Child)> {
        let leader = start_group_leader()?;
        let child = command.process_group(leader.id().cast_signed()).spawn()?;
        Ok((Self(leader), child))
    }

    pub fn kill(&mut self, member: &mut Child) {
        let _ = member.kill();
        // While the pipe is held, the leader has not been waited for, so its id is still this group's.
        if self.0.stdin.is_some() {
            let _ = rustix::process::kill_process_group(
                rustix::process::Pid::from_child(&self.0),
                rustix::process::Signal::KILL,
            );
        }
        let _ = self.0.wait();
    }
}

/// Starts the leader of a new group. It kills the group when its standard input is closed.
pub(super) fn start_group_leader() -> io::Result<Child> {
    Command::new(SHELL[0])
        .args([SHELL[1], "read _; kill -9 0"])
        .env_clear()
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .process_group(0)
        .spawn()
}

pub fn status_code(status: ExitStatus) -> i32 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0))
}
