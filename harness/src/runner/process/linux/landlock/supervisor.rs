//! The process that stands in for a namespace's first: it starts one command confined, adopts whatever that orphans,
//! and ends only when all of those have.
//!
//! It is pl1 itself, started under another name. Its arguments are the file of grants, the scratch directory and the
//! command.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::thread;

use anyhow::{Context, Result, anyhow, bail};
use rustix::io::retry_on_intr;
use rustix::process::{self, DumpableBehavior, Pid, Signal, WaitOptions};

use super::broker::Broker;
use super::kernel::{self, Listener};
use super::{filters, grants};
use crate::runner::process::os;
use crate::runner::process::scratch_dir::PARTS;

/// The name that it is started under, and that its complaints start with.
pub const NAME: &str = "pl1-sandbox";

/// If this process was started as a supervisor, does that job and gives the status to end with.
pub fn supervise_if_asked() -> Option<ExitCode> {
    let mut arguments = std::env::args_os();
    arguments.next().filter(|name| name == NAME)?;
    let status = supervise(&arguments.collect::<Vec<_>>()).unwrap_or_else(|error| {
        eprintln!("{NAME}: {error:#}");
        1
    });
    Some(ExitCode::from(status as u8))
}

pub fn is_supervisor(pid: u32) -> bool {
    let words = std::fs::read(format!("/proc/{pid}/cmdline")).unwrap_or_default();
    words.split(|byte| *byte == 0).next() == Some(NAME.as_bytes())
}

fn supervise(arguments: &[OsString]) -> Result<i32> {
    let [grants, scratch_dir, program, words @ ..] = arguments else { bail!("too few arguments") };
    let root = Path::new(scratch_dir).canonicalize()?;
    let writable: Vec<PathBuf> = PARTS.iter().map(|part| root.join(part)).collect();
    kernel::drop_capabilities().context("giving up root's rights")?;
    process::set_child_subreaper(Some(process::getpid()))?;
    // For a moment one of its threads is confined with the command, which could then look into this process.
    process::set_dumpable_behavior(DumpableBehavior::NotDumpable)?;
    // The leader kills the group if this process dies, however that comes about.
    let leader = os::start_group_leader()?;
    let group = Pid::from_child(&leader);
    let start = || start_confined(Command::new(program).args(words), grants.as_ref(), &writable, group);
    let (listener, shell) =
        thread::scope(|scope| thread::Builder::new().spawn_scoped(scope, start).map(|it| it.join()))?
            .map_err(|_| anyhow!("the command could not be confined"))??;
    let broker = Broker { writable, group, shell };
    thread::Builder::new().spawn(move || broker.serve(&listener))?;
    let status = wait_for_either(shell, group);
    let _ = process::kill_process_group(group, Signal::KILL);
    while retry_on_intr(|| process::wait(WaitOptions::empty())).is_ok() {}
    status
}

/// Confines the thread that calls it, for good, and starts the command from there.
fn start_confined(command: &mut Command, grants: &Path, writable: &[PathBuf], group: Pid) -> Result<(Listener, Pid)> {
    grants::enforce(grants, writable)?;
    for filter in filters::fixed(group)? {
        seccompiler::apply_filter(&filter).context("it needs seccomp")?;
    }
    let listener = Listener::install(&filters::brokered()?).context("it needs to listen to a seccomp filter")?;
    let shell = command.process_group(group.as_raw_pid()).spawn().context("starting the shell")?;
    Ok((listener, Pid::from_child(&shell)))
}

/// Collects orphans until the shell ends, or the group's leader is killed. Gives the status as a shell would.
fn wait_for_either(shell: Pid, leader: Pid) -> Result<i32> {
    loop {
        let ended = retry_on_intr(|| process::wait(WaitOptions::empty()))?;
        if let Some((_, status)) = ended.filter(|(pid, _)| [shell, leader].contains(pid)) {
            return Ok(status.exit_status().unwrap_or_else(|| 128 + status.terminating_signal().unwrap_or(0)));
        }
    }
}
