//! Builds filters of system calls, and lists the calls that both sandboxes refuse.

use std::collections::BTreeMap;

use anyhow::Result;
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
    sock_filter,
};

/// The kernel's key rings, which hold the grader's keys.
const KEYS: [i64; 3] = [libc::SYS_keyctl, libc::SYS_add_key, libc::SYS_request_key];
/// io_uring makes calls that this filter never sees, and ptrace could take over the sandbox's first process.
const WAYS_ROUND: [i64; 2] = [libc::SYS_io_uring_setup, libc::SYS_ptrace];
/// System V objects hold memory that belongs to no process, so no limit would see it.
const UNMEASURED_MEMORY: [i64; 3] = [libc::SYS_shmget, libc::SYS_msgget, libc::SYS_semget];

/// The calls of Linux 6.5 are numbered below this on every processor. The x32 forms of x86-64's lie far above it.
const FIRST_UNKNOWN_CALL: u32 = 452;

/// Some system calls: each with any arguments, or only when one of its rules holds.
#[derive(Default)]
pub struct Calls(BTreeMap<i64, Vec<SeccompRule>>);

impl Calls {
    /// What namespaces alone would not contain.
    pub fn refused_by_both() -> Self {
        Self::default().always(&KEYS).always(&WAYS_ROUND).always(&UNMEASURED_MEMORY)
    }

    pub fn always(mut self, calls: &[i64]) -> Self {
        self.0.extend(calls.iter().map(|call| (*call, Vec::new())));
        self
    }

    /// Adds a call for when one argument, counted from 0 and taken as 32 bits, compares so with a value.
    pub fn when(mut self, call: i64, argument: u8, comparison: SeccompCmpOp, value: i32) -> Result<Self> {
        let value = value.cast_unsigned().into();
        let condition = SeccompCondition::new(argument, SeccompCmpArgLen::Dword, comparison, value)?;
        self.0.entry(call).or_default().push(SeccompRule::new(vec![condition])?);
        Ok(self)
    }

    /// The filter under which these calls do nothing and give this error; with 0, they seem to succeed.
    pub fn failing_with(self, error: i32) -> Result<BpfProgram> {
        self.filter(SeccompAction::Errno(error.cast_unsigned()))
    }

    /// The filter under which these calls wait for an answer from whoever listens to it.
    pub fn notifying(self) -> Result<BpfProgram> {
        // seccompiler has no such action, so another holds its place.
        let mut filter = self.filter(SeccompAction::Log)?;
        let placeholder = returning(libc::SECCOMP_RET_LOG);
        filter.iter_mut().filter(|it| **it == placeholder).for_each(|it| it.k = libc::SECCOMP_RET_USER_NOTIF);
        Ok(filter)
    }

    fn filter(self, action: SeccompAction) -> Result<BpfProgram> {
        let filter = SeccompFilter::new(self.0, SeccompAction::Allow, action, std::env::consts::ARCH.try_into()?)?;
        Ok(hide_unknown_calls().into_iter().chain(BpfProgram::try_from(filter)?).collect())
    }
}

/// Nobody has judged what a newer call can reach, so it seems not to exist. Programs then use an older one.
fn hide_unknown_calls() -> [sock_filter; 3] {
    let instruction = |code: u32, k: u32| sock_filter { code: code as u16, jt: 0, jf: 0, k };
    let load_its_number = instruction(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0);
    let skip_if_known = sock_filter { jf: 1, ..instruction(libc::BPF_JMP | libc::BPF_JGE, FIRST_UNKNOWN_CALL) };
    [load_its_number, skip_if_known, returning(libc::SECCOMP_RET_ERRNO | libc::ENOSYS.cast_unsigned())]
}

fn returning(action: u32) -> sock_filter {
    sock_filter { code: libc::BPF_RET as u16, jt: 0, jf: 0, k: action }
}

/// The filter, in the form that bubblewrap's `--seccomp` reads.
pub fn for_bubblewrap() -> Result<Vec<u8>> {
    // This kind of socket reaches a virtual machine's host from any network namespace.
    let refused = Calls::refused_by_both().when(libc::SYS_socket, 0, SeccompCmpOp::Eq, libc::AF_VSOCK)?;
    let mut bytes = Vec::new();
    for instruction in refused.failing_with(libc::EPERM)? {
        bytes.extend(instruction.code.to_ne_bytes());
        bytes.extend([instruction.jt, instruction.jf]);
        bytes.extend(instruction.k.to_ne_bytes());
    }
    Ok(bytes)
}
