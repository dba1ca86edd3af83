//! The shell that is the first process in either sandbox. It sets the kernel's own limits and runs the command.

use std::ffi::{OsStr, OsString};
use std::process::Command;

use super::visible::Visible;
use crate::runner::limits::{Limits, mib};
use crate::runner::process::os::SHELL;

/// Ends a sandbox's command line with the shell and `words`, and gives it none of the grader's environment.
///
/// The kernel's limits stop a runaway between two looks of the watch. The one on processes can be set only where it
/// would not count the grader's too.
pub fn add(command: &mut Command, words: &[OsString], visible: &Visible, limits: &Limits, caps_processes: bool) {
    let mut settings = format!("ulimit -c 0; ulimit -f {};", mib(limits.disk_mib) / 512);
    if caps_processes {
        // bash calls this limit -u, and dash -p.
        let processes = 2 * u64::from(limits.processes.get());
        settings += &format!(" ulimit -u {processes} || ulimit -p {processes};");
    }
    command.args(SHELL).args([&format!(r#"{{ {settings} }} 2>/dev/null; "$@"; exit $?"#), "sh"]).args(words);
    command.env_clear().envs([("PATH", &*visible.search_path()), ("LANG", OsStr::new("C.UTF-8"))]);
}
