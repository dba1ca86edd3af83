//! Starting and ending processes on Unix.

use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, ExitStatus, Stdio};

pub use crate::base::text::shell_word as quote;

/// Runs the command line that follows.
pub const SHELL: [&str; 2] = ["/bin/sh", "-c"];
/// Succeeds if the word that follows is a command.
pub const LOOK_UP: &str = "command -v";

/// A process group that dies when the harness does, even by `kill -9`.
///
/// Its leader waits on a pipe that only the harness holds open, and then kills the group.
pub struct Group(Child);

impl Group {
    pub fn around(command: &mut Command) -> io::Result<Self> {
        let leader = Command::new(SHELL[0])
            .args([SHELL[1], "read _; kill -9 0"])
            .env_clear()
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        command.process_group(leader.id().cast_signed());
        Ok(Self(leader))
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

pub fn status_code(status: ExitStatus) -> i32 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0))
}
