//! Measures a running process against its limits.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use walkdir::WalkDir;

use super::usage::Usage;
use super::{POLL, host};
use crate::runner::limits::{Limits, mib};
use crate::runner::transcript::End;

/// However busy the machine, nothing is waited for longer than this many times its limit.
const PATIENCE: u32 = 200;
/// The least that a file or folder counts for, so that many empty ones are limited too.
pub const BLOCK: u64 = 4096;
/// Walking the scratch directory is slow, so only every so many checks do it.
const CHECKS_PER_DISK_CHECK: u32 = 5;

/// The folder whose growth counts against the disk limit, and its size when the process started.
#[derive(Clone)]
pub struct DiskBaseline {
    folder: PathBuf,
    bytes: u64,
}

impl DiskBaseline {
    pub fn of(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), bytes: size(folder, u64::MAX / 2) }
    }
}

pub struct Watch<'a> {
    pid: u32,
    limits: &'a Limits,
    disk: DiskBaseline,
    checks: u32,
    last_check: Instant,
    /// Processor time at the first check. A warm JVM has used some on earlier cases.
    first_cpu: Option<Duration>,
    /// The most seen since. A reading falls when a child ends unwaited for.
    most_cpu: Duration,
    asleep: Duration,
}

impl<'a> Watch<'a> {
    pub fn new(pid: u32, limits: &'a Limits, disk: DiskBaseline) -> Self {
        let (most_cpu, asleep) = (Duration::ZERO, Duration::ZERO);
        Self { pid, limits, disk, checks: 0, last_check: Instant::now(), first_cpu: None, most_cpu, asleep }
    }

    /// Time on a processor plus time asleep. Waiting for a processor is free, so load changes nothing.
    pub fn time(&self) -> Duration {
        self.most_cpu - self.first_cpu.unwrap_or_default() + self.asleep
    }

    /// The limit that it has passed, if any. It measures at most once in each poll.
    pub fn check(&mut self) -> Option<End> {
        if self.last_check.elapsed() < POLL {
            return None;
        }
        let most_threads = self.limits.processes.get() as usize;
        let usage = host::usage(self.pid, most_threads).unwrap_or_default();
        self.charge_time(&usage);
        if usage.threads > most_threads {
            Some(End::ProcessLimit)
        } else if usage.memory > mib(self.limits.memory_mib) {
            Some(End::MemoryLimit)
        } else if self.time() > self.limits.time() || POLL * self.checks > self.limits.time() * PATIENCE {
            Some(End::Timeout)
        } else if self.checks.is_multiple_of(CHECKS_PER_DISK_CHECK) {
            self.check_disk(host::unlisted_bytes(self.pid))
        } else {
            None
        }
    }

    fn charge_time(&mut self, usage: &Usage) {
        self.first_cpu.get_or_insert(usage.cpu);
        self.most_cpu = self.most_cpu.max(usage.cpu);
        if !usage.busy {
            // After a long gap it was the harness that slept.
            self.asleep += self.last_check.elapsed().min(2 * POLL);
        }
        self.last_check = Instant::now();
        self.checks += 1;
    }

    /// `unlisted` is the bytes that it has written outside any folder.
    pub fn check_disk(&self, unlisted: u64) -> Option<End> {
        let most = (self.disk.bytes + mib(self.limits.disk_mib)).saturating_sub(unlisted);
        (size(&self.disk.folder, most) >= most).then_some(End::DiskLimit)
    }
}

/// The bytes under a folder, counted no further than `most`. A folder made unreadable counts as that much.
pub fn size(folder: &Path, most: u64) -> u64 {
    let mut total = 0_u64;
    for entry in WalkDir::new(folder) {
        total = total.saturating_add(match entry.and_then(|entry| entry.metadata()) {
            Ok(metadata) => metadata.len().max(BLOCK),
            Err(error) if error.io_error().is_some_and(|it| it.kind() == std::io::ErrorKind::NotFound) => 0,
            Err(_) => most,
        });
        if total >= most {
            break;
        }
    }
    total
}
