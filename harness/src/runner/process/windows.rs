//! Starting processes on Windows, where a command line is one string and `cmd` has rules of its own for reading it.

use std::ffi::OsString;
use std::os::windows::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitStatus};

use anyhow::{Result, ensure};
use windows_sys::Win32::Foundation::{STATUS_COMMITMENT_LIMIT, STATUS_DLL_INIT_FAILED, STATUS_NO_MEMORY};

pub use super::job::Group;

/// Runs the command line that follows.
pub const SHELL: [&str; 2] = ["cmd", "/C"];

/// Commands that are part of `cmd`, and that a line may start with.
const BUILT_IN: [&str; 24] = [
    "call", "cd", "chdir", "copy", "del", "dir", "echo", "erase", "exit", "for", "if", "md", "mkdir", "move", "path",
    "pushd", "rd", "rem", "ren", "rename", "rmdir", "set", "start", "type",
];

/// The command for a program and its arguments.
pub fn command(words: &[OsString], folder: &Path) -> Result<Command> {
    let mut command = Command::new(&words[0]);
    command.current_dir(folder);
    match words {
        [shell, flag, line] if [shell, flag] == SHELL => {
            let line = line.to_string_lossy();
            ensure_cmd_can_run(line.trim(), folder)?;
            // With /S, cmd drops the outer quotes and takes the rest as it is. /D skips the user's start-up commands.
            command.raw_arg(format!(r#"/D /S /C "{}""#, line.trim()))
        }
        _ => command.args(&words[1..]),
    };
    Ok(command)
}

/// In either case `cmd` would do something else, and say nothing.
fn ensure_cmd_can_run(line: &str, folder: &Path) -> Result<()> {
    ensure!(!line.contains('\n'), "on Windows a command is one line; join its steps with &&");
    ensure!(
        !folder.as_os_str().as_encoded_bytes().starts_with(br"\\"),
        "cmd cannot start in {}; give --out a folder on a drive with a letter",
        folder.display()
    );
    Ok(())
}

/// Whether the shell knows a word as a command. There is no sandbox that could hide one, so nothing need be run.
pub fn is_command(word: &str, _succeeds: impl FnOnce(&str) -> Result<bool>) -> Result<bool> {
    let lower = word.to_ascii_lowercase();
    // cmd looks in the current folder first, so a submission may bring these itself.
    let may_be_submissions =
        Path::new(word).is_relative() && [".bat", ".cmd", ".exe"].iter().any(|it| lower.ends_with(it));
    Ok(may_be_submissions || BUILT_IN.contains(&lower.as_str()) || which::which(word).is_ok())
}

/// The text as one word for `cmd` or PowerShell, quoted if it needs to be.
pub fn quote(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || r"\/._-+:~".contains(c)) {
        return word.to_owned();
    }
    // A program takes a backslash before a quote for an escape, unless it is doubled.
    let before_a_quote = |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
    format!(r#""{}""#, word.split('"').map(before_a_quote).collect::<Vec<_>>().join(r#""""#))
}

/// A path as it must be written after the start of a command line, which may have left a quote open.
pub fn quote_after(start: &str, path: &str) -> String {
    if start.matches('"').count().is_multiple_of(2) { quote(path) } else { path.to_owned() }
}

/// The status that the same end has on Unix, so that a transcript means the same wherever it was made.
pub fn status_code(status: ExitStatus) -> i32 {
    const KILLED: i32 = 128 + 9;
    const SEGMENTATION_FAULT: i32 = 128 + 11;
    match status.code().unwrap_or(1) {
        STATUS_NO_MEMORY | STATUS_COMMITMENT_LIMIT | STATUS_DLL_INIT_FAILED => KILLED,
        // Windows gives such a status to a process that crashed.
        code if code.cast_unsigned() >> 24 == 0xC0 => SEGMENTATION_FAULT,
        code => code & 0xFF,
    }
}
