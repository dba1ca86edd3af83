//! The few system calls for which no safe crate is at hand: giving up capabilities, and listening to a seccomp filter.
#![allow(unsafe_code)]

use std::io;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd, RawFd};

use seccompiler::BpfProgramRef;

/// Takes away all that this thread may do as root. Once `no_new_privs` is set, no program that it runs gets that back.
pub fn drop_capabilities() -> io::Result<()> {
    const VERSION_3: u32 = 0x2008_0522;
    let (mut header, none) = ([VERSION_3, 0], [0_u32; 6]);
    // SAFETY: capset takes a version and a process, 0 for the caller, and then two sets of three 32-bit masks.
    checked(unsafe { libc::syscall(libc::SYS_capset, header.as_mut_ptr(), none.as_ptr()) }).map(drop)
}

/// A system call that waits for an answer.
pub struct Call {
    id: u64,
    /// The thread that made it.
    pub thread: u32,
    pub number: i64,
    pub arguments: [u64; 6],
}

pub enum Answer {
    /// The kernel carries the call out. That is safe only if it was judged by its arguments, not by memory.
    Proceed,
    /// The kernel does nothing, and the call ends like this.
    Done(io::Result<()>),
}

pub struct Listener(OwnedFd);

impl Listener {
    /// Puts a filter on this thread and on all that it starts. `no_new_privs` must be set already.
    pub fn install(filter: BpfProgramRef) -> io::Result<Self> {
        let length = filter.len().try_into().map_err(io::Error::other)?;
        let program = libc::sock_fprog { len: length, filter: filter.as_ptr().cast_mut().cast() };
        let flags = libc::SECCOMP_FILTER_FLAG_NEW_LISTENER | libc::SECCOMP_FILTER_FLAG_WAIT_KILLABLE_RECV;
        // SAFETY: seccompiler lays instructions out as the kernel does, which only copies them.
        let descriptor = checked(unsafe {
            libc::syscall(libc::SYS_seccomp, libc::SECCOMP_SET_MODE_FILTER, flags, &raw const program)
        })?;
        // SAFETY: the call gave a new descriptor, which nothing else owns.
        Ok(Self(unsafe { OwnedFd::from_raw_fd(descriptor as RawFd) }))
    }

    /// Waits for the next call.
    pub fn receive(&self) -> io::Result<Call> {
        let data = libc::seccomp_data { nr: 0, arch: 0, instruction_pointer: 0, args: [0; 6] };
        let mut notice = libc::seccomp_notif { id: 0, pid: 0, flags: 0, data };
        // SAFETY: this command fills in one `seccomp_notif`.
        checked(unsafe { libc::ioctl(self.0.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_RECV, &raw mut notice) }.into())?;
        Ok(Call { id: notice.id, thread: notice.pid, number: notice.data.nr.into(), arguments: notice.data.args })
    }

    pub fn answer(&self, call: &Call, answer: Answer) -> io::Result<()> {
        let (flags, error) = match answer {
            Answer::Proceed => (libc::SECCOMP_USER_NOTIF_FLAG_CONTINUE as u32, 0),
            Answer::Done(Ok(())) => (0, 0),
            Answer::Done(Err(error)) => (0, -error.raw_os_error().unwrap_or(libc::EINVAL)),
        };
        let mut response = libc::seccomp_notif_resp { id: call.id, val: 0, error, flags };
        // SAFETY: this command reads one `seccomp_notif_resp`.
        checked(unsafe { libc::ioctl(self.0.as_raw_fd(), libc::SECCOMP_IOCTL_NOTIF_SEND, &raw mut response) }.into())
            .map(drop)
    }
}

fn checked(result: i64) -> io::Result<i64> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}
