//! Measures a running process against its limits.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use walkdir::WalkDir;

use super::{POLL, host};
use crate::runner::limits::{Limits, mib};
use crate::runner::transcript::End;

/// However busy the machine, nothing is waited for longer than this many times its limit.
const PATIENCE: u32 = 200;
/// The least that a file or folder counts for, so that many empty ones are limited too.
pub const BLOCK: u64 = 4096;

pub struct Watch<'a> {
    pid: u32,
    limits: &'a Limits,
    scratch_dir: (PathBuf, u64),
    checked: Instant,
    /// Processor time at the first check, and the most seen since.
    cpu: Option<(Duration, Duration)>,
    asleep: Duration,
    checks: usize,
}

impl<'a> Watch<'a> {
    pub fn new(pid: u32, limits: &'a Limits, scratch_dir: (PathBuf, u64)) -> Self {
        Self { pid, limits, scratch_dir, checked: Instant::now(), cpu: None, asleep: Duration::ZERO, checks: 0 }
    }

    /// Time on a processor plus time asleep. Waiting for a processor is free, so load changes nothing.
    pub fn time(&self) -> Duration {
        self.cpu.map_or(Duration::ZERO, |(first, most)| most - first) + self.asleep
    }

    /// The limit that it has passed, if any.
    pub fn check(&mut self) -> Option<End> {
        let since = self.checked.elapsed();
        if since < POLL {
            return None;
        }
        self.checked = Instant::now();
        self.checks += 1;
        let most_threads = self.limits.processes.get() as usize;
        let usage = host::usage(self.pid, most_threads).unwrap_or_default();
        let (_, most) = self.cpu.get_or_insert((usage.cpu, usage.cpu));
        *most = usage.cpu.max(*most);
        if !usage.busy {
            // After a long gap it was the harness that slept.
            self.asleep += since.min(2 * POLL);
        }
        if usage.threads > most_threads {
            Some(End::ProcessLimit)
        } else if usage.memory > mib(self.limits.memory_mib) {
            Some(End::MemoryLimit)
        } else if self.time() > self.limits.time() || POLL * self.checks as u32 > self.limits.time() * PATIENCE {
            Some(End::Timeout)
        } else if self.checks.is_multiple_of(5) {
            self.check_disk(host::unlisted_bytes(self.pid))
        } else {
            None
        }
    }

    /// `unlisted` is the bytes that it has written outside any folder.
    pub fn check_disk(&self, unlisted: u64) -> Option<End> {
        let most = (self.scratch_dir.1 + mib(self.limits.disk_mib)).saturating_sub(unlisted);
        (size(&self.scratch_dir.0, most) >= most).then_some(End::DiskLimit)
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
