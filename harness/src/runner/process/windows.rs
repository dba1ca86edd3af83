//! Starting and ending processes on Windows.

use std::io;
use std::process::{Child, Command, ExitStatus};

/// Runs the command line that follows.
pub const SHELL: [&str; 2] = ["cmd", "/C"];
/// Succeeds if the word that follows is a command.
pub const LOOK_UP: &str = "where";

pub fn quote(word: &str) -> String {
    if word.contains([' ', '&', '(', ')', '^']) { format!("\"{word}\"") } else { word.to_owned() }
}

/// A process's tree. Unlike Unix's group, it outlives a harness that is killed.
pub struct Group;

impl Group {
    pub fn around(_: &mut Command) -> io::Result<Self> {
        Ok(Self)
    }

    pub fn kill(&mut self, member: &mut Child) {
        if matches!(member.try_wait(), Ok(None)) {
            let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &member.id().to_string()]).output();
            let _ = member.kill();
        }
    }
}

pub fn status_code(status: ExitStatus) -> i32 {
    status.code().unwrap_or(1)
}
