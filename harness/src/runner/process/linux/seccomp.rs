//! The system calls that a submission is refused, because namespaces alone do not contain what they do.

use std::collections::BTreeMap;

use anyhow::Result;
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};

/// The kernel's key rings, which hold the grader's keys.
const KEYS: [i64; 3] = [libc::SYS_keyctl, libc::SYS_add_key, libc::SYS_request_key];
/// io_uring makes calls that this filter never sees, and ptrace could take over the sandbox's first process.
const WAYS_ROUND: [i64; 2] = [libc::SYS_io_uring_setup, libc::SYS_ptrace];
/// System V objects hold memory that belongs to no process, so no limit would see it.
const UNMEASURED_MEMORY: [i64; 3] = [libc::SYS_shmget, libc::SYS_msgget, libc::SYS_semget];

/// The filter, in the form that bubblewrap's `--seccomp` reads.
pub fn filter() -> Result<Vec<u8>> {
    let always_refused = KEYS.into_iter().chain(WAYS_ROUND).chain(UNMEASURED_MEMORY);
    let mut refused: BTreeMap<i64, Vec<SeccompRule>> = always_refused.map(|call| (call, Vec::new())).collect();
    // This kind of socket reaches a virtual machine's host from any network namespace.
    let is_vsock = SeccompCondition::new(0, SeccompCmpArgLen::Dword, SeccompCmpOp::Eq, libc::AF_VSOCK as u64)?;
    refused.insert(libc::SYS_socket, vec![SeccompRule::new(vec![is_vsock])?]);
    let refusal = SeccompAction::Errno(libc::EPERM as u32);
    let filter = SeccompFilter::new(refused, SeccompAction::Allow, refusal, std::env::consts::ARCH.try_into()?)?;
    let mut bytes = Vec::new();
    for instruction in BpfProgram::try_from(filter)? {
        bytes.extend(instruction.code.to_ne_bytes());
        bytes.extend([instruction.jt, instruction.jf]);
        bytes.extend(instruction.k.to_ne_bytes());
    }
    Ok(bytes)
}
