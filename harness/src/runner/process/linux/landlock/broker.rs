//! Answers the system calls that a submission may aim at its own files and processes, but not at the grader's.
//!
//! Landlock guards neither a file's mode nor its dates, and before Linux 6.12 it guards no signal. Refusing them all
//! would break `chmod +x`, the linker, `touch`, `abort` and `timeout`, and so change marks.

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, Timespec, Timestamps, UTIME_NOW, utimensat};
use rustix::io::Errno;
use rustix::process::{Pid, getpgid};

use super::filters::{SETTINGS, SIGNALS, older};
use super::kernel::{Answer, Call, Listener};

/// The bits of a mode that may be set: all but set-user-id and set-group-id.
const HARMLESS_MODES: u32 = 0o1777;

pub struct Broker {
    /// The folders that the submission may write, with no link in their paths.
    pub writable: Vec<PathBuf>,
    /// The group of all its processes. Neither the group's leader nor the first shell is the submission's own.
    pub group: Pid,
    pub shell: Pid,
}

/// A file as a call names it.
#[derive(Clone, Copy)]
struct Named {
    /// The descriptor that a relative path starts from, or `AT_FDCWD`.
    start: i32,
    /// The address of the path. With 0, the file is the descriptor's own.
    path: u64,
    follows_link: bool,
}

impl Broker {
    /// If this ends, every further call that it would have answered fails.
    pub fn serve(&self, listener: &Listener) {
        loop {
            match listener.receive() {
                // A caller that was killed meanwhile takes no answer.
                Ok(call) => drop(listener.answer(&call, self.judge(&call))),
                Err(error) if matches!(error.kind(), io::ErrorKind::Interrupted | io::ErrorKind::NotFound) => {}
                Err(_) => return,
            }
        }
    }

    fn judge(&self, call: &Call) -> Answer {
        let [first, second, third, fourth, ..] = call.arguments;
        if SIGNALS.contains(&call.number) || SETTINGS.contains(&call.number) {
            return self.judge_target(first as i32);
        }
        let at = Named { start: first as i32, path: second, follows_link: true };
        Answer::Done(match call.number {
            libc::SYS_fchmod => self.set_mode(call, Named { path: 0, ..at }, second),
            libc::SYS_fchmodat => self.set_mode(call, at, third),
            libc::SYS_utimensat => {
                let follows_link = fourth as i32 & libc::AT_SYMLINK_NOFOLLOW == 0;
                self.set_dates(call, Named { follows_link, ..at }, third)
            }
            number if older::CHMOD.contains(&number) => {
                self.set_mode(call, Named { start: libc::AT_FDCWD, path: first, ..at }, second)
            }
            _ => Err(Errno::NOSYS.into()),
        })
    }

    /// Any other process seems not to exist, as in a namespace. Zero and negative numbers name whole groups.
    fn judge_target(&self, target: i32) -> Answer {
        match Pid::from_raw(target.max(0)) {
            Some(pid) if getpgid(Some(pid)) != Ok(self.group) => Answer::Done(Err(Errno::SRCH.into())),
            Some(pid) if pid != self.group && pid != self.shell => Answer::Proceed,
            _ => Answer::Done(Err(Errno::PERM.into())),
        }
    }

    fn set_mode(&self, call: &Call, named: Named, mode: u64) -> io::Result<()> {
        let file = self.open_if_own(call, named)?;
        fs::set_permissions(path_to(&file), Permissions::from_mode(mode as u32 & HARMLESS_MODES))
    }

    fn set_dates(&self, call: &Call, named: Named, address: u64) -> io::Result<()> {
        let dates = read_dates(call, address)?;
        Ok(utimensat(CWD, path_to(&self.open_if_own(call, named)?), &dates, AtFlags::empty())?)
    }

    /// The file is opened first and judged after, so that changing a link or the path meanwhile gains nothing.
    fn open_if_own(&self, call: &Call, named: Named) -> io::Result<File> {
        let caller = PathBuf::from(format!("/proc/{}", call.thread));
        let start = match named.start {
            libc::AT_FDCWD => caller.join("cwd"),
            descriptor => caller.join(format!("fd/{descriptor}")),
        };
        let (path, follows_link) = match named.path {
            0 => (start, true),
            address => {
                let path = read_path(call, address)?;
                let own = path.strip_prefix("/proc/self").map(|inner| caller.join(inner));
                (own.unwrap_or_else(|_| start.join(&path)), named.follows_link)
            }
        };
        let flags = libc::O_PATH | if follows_link { 0 } else { libc::O_NOFOLLOW };
        let file = File::options().read(true).custom_flags(flags).open(path)?;
        let real = fs::read_link(path_to(&file))?;
        if self.writable.iter().any(|folder| real.starts_with(folder)) { Ok(file) } else { Err(Errno::PERM.into()) }
    }
}

/// A path that leads to exactly this open file.
fn path_to(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}

fn memory_of(call: &Call) -> io::Result<File> {
    File::open(format!("/proc/{}/mem", call.thread))
}

fn read_path(call: &Call, address: u64) -> io::Result<PathBuf> {
    let mut bytes = [0; libc::PATH_MAX as usize];
    let read = memory_of(call)?.read_at(&mut bytes, address)?;
    match bytes[..read].iter().position(|byte| *byte == 0) {
        Some(0) => Err(Errno::NOENT.into()),
        Some(length) => Ok(Path::new(OsStr::from_bytes(&bytes[..length])).to_owned()),
        None => Err(Errno::NAMETOOLONG.into()),
    }
}

/// The times of access and of change, each as seconds and nanoseconds. With no address, both are now.
fn read_dates(call: &Call, address: u64) -> io::Result<Timestamps> {
    let mut numbers = [0, UTIME_NOW, 0, UTIME_NOW].map(i64::to_ne_bytes);
    if address != 0 {
        memory_of(call)?.read_exact_at(numbers.as_flattened_mut(), address)?;
    }
    let time = |index: usize| Timespec {
        tv_sec: i64::from_ne_bytes(numbers[index]),
        tv_nsec: i64::from_ne_bytes(numbers[index + 1]),
    };
    Ok(Timestamps { last_access: time(0), last_modification: time(2) })
}
