//! Linux: processes measured through `/proc`, and confined by bubblewrap or, where that is blocked, by Landlock.

mod bubblewrap;
mod inner_shell;
mod jail;
mod landlock;
mod seccomp;
mod visible;

use std::collections::{HashMap, HashSet};
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;

use rustix::param::{clock_ticks_per_second, page_size};
use rustix::process::{Pid, Signal, kill_process};

use super::usage::Usage;
pub use jail::Jail;
use landlock::supervisor::is_supervisor;
pub use landlock::supervisor::supervise_if_asked;

// Fields of a `stat` file, numbered as in proc_pid_stat(5).
const STATE_FIELD: usize = 3;
/// User and system time, of the process and of the children that it has waited for.
const TICK_FIELDS: std::ops::RangeInclusive<usize> = 14..=17;
const RESIDENT_PAGES_FIELD: usize = 24;

/// Whether this kernel lists a process's children. If not, the clock stands in for processor time.
pub fn measures_time() -> bool {
    Path::new("/proc/thread-self/children").exists()
}

/// The fields of a `stat` file from the state on. The name before it may hold spaces and parentheses.
fn stat(folder: &Path) -> Vec<String> {
    let line = String::from_utf8_lossy(&fs::read(folder.join("stat")).unwrap_or_default()).into_owned();
    line.rsplit_once(')').unwrap_or_default().1.split_whitespace().map(String::from).collect()
}

/// Visits the threads of a process and of its descendants, with their process's id, while `visit` says so.
fn each_thread(root: u32, mut visit: impl FnMut(u32, &Path) -> bool) {
    let mut pending = vec![root];
    while let Some(pid) = pending.pop() {
        for thread in fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten() {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            pending.extend(children.split_whitespace().filter_map(|id| id.parse::<u32>().ok()));
            if !visit(pid, &thread.path()) {
                return;
            }
        }
    }
}

/// What a process and its descendants use. It stops counting once they have more than `most_threads`.
pub fn usage(root: u32, most_threads: usize) -> Option<Usage> {
    let mut usage = measures_time().then(Usage::default)?;
    let mut counted = None;
    // Without the supervisor's memory and threads, Landlock's sandbox costs a submission what bubblewrap's does.
    let uncharged = is_supervisor(root).then_some(root);
    each_thread(root, |pid, thread| {
        let is_charged = uncharged != Some(pid);
        if counted.replace(pid) != Some(pid) {
            let fields = stat(Path::new(&format!("/proc/{pid}")));
            let field =
                |number: usize| fields.get(number - STATE_FIELD).and_then(|it| it.parse::<u64>().ok()).unwrap_or(0);
            usage.cpu += Duration::from_millis(TICK_FIELDS.map(field).sum::<u64>() * 1000 / clock_ticks_per_second());
            usage.memory += if is_charged { field(RESIDENT_PAGES_FIELD) * page_size() as u64 } else { 0 };
        }
        // Running, or waiting for a processor or the disk.
        usage.busy = usage.busy || stat(thread).first().is_some_and(|state| state == "R" || state == "D");
        usage.threads += usize::from(is_charged);
        usage.threads <= most_threads
    });
    Some(usage)
}

/// The bytes in files that a process and its descendants hold open but no folder lists: deleted ones,
/// and those in memory.
pub fn unlisted_bytes(root: u32) -> u64 {
    let (mut seen, mut files) = (HashSet::new(), HashMap::new());
    each_thread(root, |pid, thread| {
        if seen.insert(pid) {
            let open = fs::read_dir(thread.join("fd")).into_iter().flatten().flatten();
            let unlisted = open.flat_map(|it| fs::metadata(it.path())).filter(|it| it.is_file() && it.nlink() == 0);
            files.extend(unlisted.map(|it| ((it.dev(), it.ino()), it.blocks() * 512)));
        }
        true
    });
    files.values().sum()
}

/// Kills a process's descendants, parents first, and says whether it had any.
pub fn kill_descendants(root: u32) -> bool {
    let mut killed = None;
    each_thread(root, |pid, _| {
        if pid != root && killed.replace(pid) != Some(pid) {
            let _ = Pid::from_raw(pid.cast_signed()).map(|pid| kill_process(pid, Signal::KILL));
        }
        true
    });
    killed.is_some()
}
