//! The system calls that are taken from a submission that has no namespaces of its own.
//!
//! It runs as the grader's user. Landlock guards the contents of that user's files and the memory of their processes.
//! Everything else that a user may do to their own things is stopped here, or left to the broker.

use anyhow::Result;
use libc::{
    SYS_clone, SYS_fchmod, SYS_fchmodat, SYS_fcntl, SYS_ioctl, SYS_setpgid, SYS_setpriority, SYS_socketpair,
    SYS_utimensat,
};
use rustix::process::Pid;
use seccompiler::BpfProgram;
use seccompiler::SeccompCmpOp::{Eq, Gt, Lt, MaskedEq, Ne};

use crate::runner::process::host::seccomp::Calls;

/// Without a socket there is no network, and no way to a service of the host.
const SOCKETS: [i64; 4] = [libc::SYS_socket, libc::SYS_bind, libc::SYS_connect, libc::SYS_listen];
/// The host's shared memory, queues and semaphores, which are named by numbers that can be guessed.
const SHARED_OBJECTS: [i64; 10] = [
    libc::SYS_shmat,
    libc::SYS_shmctl,
    libc::SYS_msgsnd,
    libc::SYS_msgrcv,
    libc::SYS_msgctl,
    libc::SYS_semop,
    libc::SYS_semtimedop,
    libc::SYS_semctl,
    libc::SYS_mq_open,
    libc::SYS_mq_unlink,
];
const OTHER_PROCESSES: [i64; 5] = [
    libc::SYS_process_vm_readv,
    libc::SYS_process_vm_writev,
    libc::SYS_ioprio_set,
    libc::SYS_perf_event_open,
    libc::SYS_bpf,
];
/// A watch on a folder would show the names of the files in it.
const WATCHES: [i64; 2] = [libc::SYS_inotify_add_watch, libc::SYS_fanotify_init];
const NAMESPACES: [i64; 2] = [libc::SYS_unshare, libc::SYS_setns];
/// The commands of `fcntl` that have the kernel signal another process, or make it wait for a file.
const F_SETOWN_EX: i32 = 15;
const FCNTL_COMMANDS: [i32; 4] = [libc::F_SETOWN, F_SETOWN_EX, libc::F_SETLEASE, libc::F_NOTIFY];
/// The commands of `ioctl` for terminals and pipes. Many of the others change a file that was only opened for reading.
const TERMINAL_COMMANDS: (i32, i32) = (0x5400, 0x54FF);

/// A filter cannot see what these aim at. Programs that find them missing use `clone` and `kill`.
const HIDDEN: [i64; 4] = [libc::SYS_clone3, libc::SYS_pidfd_open, libc::SYS_pidfd_send_signal, libc::SYS_pidfd_getfd];
const ATTRIBUTES: [i64; 6] = [
    libc::SYS_setxattr,
    libc::SYS_lsetxattr,
    libc::SYS_fsetxattr,
    libc::SYS_removexattr,
    libc::SYS_lremovexattr,
    libc::SYS_fremovexattr,
];

/// The calls whose first argument is a process or a thread. A signal to 0 goes to a whole group.
pub const SIGNALS: [i64; 5] =
    [libc::SYS_kill, libc::SYS_tkill, libc::SYS_tgkill, libc::SYS_rt_sigqueueinfo, libc::SYS_rt_tgsigqueueinfo];
/// For these, 0 is the caller.
pub const SETTINGS: [i64; 5] = [
    libc::SYS_prlimit64,
    libc::SYS_sched_setaffinity,
    libc::SYS_sched_setparam,
    libc::SYS_sched_setscheduler,
    libc::SYS_sched_setattr,
];

/// Calls that only x86-64 still has.
#[cfg(target_arch = "x86_64")]
pub mod older {
    pub const CHMOD: &[i64] = &[libc::SYS_chmod];
    pub const CHOWN: &[i64] = &[libc::SYS_chown, libc::SYS_lchown];
    pub const UTIME: &[i64] = &[libc::SYS_utime, libc::SYS_utimes, libc::SYS_futimesat];
}

#[cfg(not(target_arch = "x86_64"))]
pub mod older {
    pub const CHMOD: &[i64] = &[];
    pub const CHOWN: &[i64] = &[];
    pub const UTIME: &[i64] = &[];
}

/// The filters that need nobody's answer. `group` is the process group that the submission must stay in.
pub fn fixed(group: Pid) -> Result<[BpfProgram; 5]> {
    let not_for_terminals =
        Calls::default().when(SYS_ioctl, 1, Lt, TERMINAL_COMMANDS.0)?.when(SYS_ioctl, 1, Gt, TERMINAL_COMMANDS.1)?;
    Ok([
        refused()?.failing_with(libc::EPERM)?,
        Calls::default().always(&HIDDEN).failing_with(libc::ENOSYS)?,
        Calls::default().always(&ATTRIBUTES).failing_with(libc::EOPNOTSUPP)?,
        not_for_terminals.failing_with(libc::ENOTTY)?,
        ignored(group)?.failing_with(0)?,
    ])
}

fn refused() -> Result<Calls> {
    let mut calls = Calls::refused_by_both().always(&SOCKETS).always(&SHARED_OBJECTS).always(&OTHER_PROCESSES);
    calls = calls.always(&WATCHES).always(&NAMESPACES).always(older::UTIME);
    for command in FCNTL_COMMANDS {
        calls = calls.when(SYS_fcntl, 1, Eq, command)?;
    }
    // A pair of streams is as good as a pipe, but a pair for datagrams can send to any named socket.
    for kind in [libc::SOCK_DGRAM, libc::SOCK_RAW] {
        calls = calls.when(SYS_socketpair, 1, MaskedEq(0xF), kind)?;
    }
    calls
        .when(SYS_socketpair, 0, Ne, libc::AF_UNIX)?
        .when(SYS_clone, 0, MaskedEq(libc::CLONE_NEWUSER as u64), libc::CLONE_NEWUSER)?
        // Anything but two zeros names other processes than the caller.
        .when(SYS_setpriority, 0, Ne, 0)?
        .when(SYS_setpriority, 1, Ne, 0)
}

/// Ordinary tools make these calls and would stop at an error, so they only seem to work.
///
/// Since no process can leave the group, one signal ends them all, however fast they fork.
fn ignored(group: Pid) -> Result<Calls> {
    let calls = Calls::default().always(&[libc::SYS_setsid, libc::SYS_fchown, libc::SYS_fchownat]).always(older::CHOWN);
    calls.when(SYS_setpgid, 1, Ne, group.as_raw_pid())
}

/// The filter that sends calls to the broker.
pub fn brokered() -> Result<BpfProgram> {
    let mut calls =
        Calls::default().always(&SIGNALS).always(&[SYS_fchmod, SYS_fchmodat, SYS_utimensat]).always(older::CHMOD);
    for call in SETTINGS {
        calls = calls.when(call, 0, Ne, 0)?;
    }
    calls.notifying()
}
