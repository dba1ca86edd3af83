//! Runs a submission's processes: started confined, watched against their limits, and ended with all their children.
//!
//! `host` measures and confines, which only Linux can. `os` holds what differs between Unix and Windows.

#[cfg_attr(all(target_os = "linux", not(portable)), path = "linux/mod.rs")]
#[cfg_attr(not(all(target_os = "linux", not(portable))), path = "portable.rs")]
mod host;
#[cfg(windows)]
mod job;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
pub mod os;
pub mod sandbox;
pub mod scratch_dir;
mod usage;
mod watch;

use std::io::{PipeReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::runner::limits::Limits;
use crate::runner::transcript::End;
pub use host::{measures_time, supervise_if_asked};
pub use watch::{BLOCK, size};
use watch::{DiskBaseline, Watch};

/// How often a running process is measured.
const POLL: Duration = Duration::from_millis(20);
/// How long to wait for the output of an ended process, which an escaped child may hold open.
const DRAIN: Duration = Duration::from_secs(2);
/// How long to wait for a sandbox whose processes have been killed, and how often to look at one that is about to end.
const SANDBOX_EXIT: Duration = Duration::from_secs(10);
const EXIT_POLL: Duration = Duration::from_micros(500);
/// How many reads of a pipe may wait to be handled. Beyond that, the process blocks when it prints.
const CHUNKS_AHEAD: usize = 8;

/// What was printed, by stream.
#[derive(Default)]
pub struct Printed {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    /// The time charged for it, to the nearest poll.
    pub time: Duration,
}

/// One read from one of a process's pipes.
enum Chunk {
    Output(Vec<u8>),
    Errors(Vec<u8>),
}

impl Printed {
    pub fn exceeds(&self, limits: &Limits) -> bool {
        self.output.len() + self.errors.len() > (limits.output_kib.get() as usize) << 10
    }

    fn add(&mut self, chunk: Chunk) {
        match chunk {
            Chunk::Output(bytes) => self.output.extend(bytes),
            Chunk::Errors(bytes) => self.errors.extend(bytes),
        }
    }
}

pub struct Process {
    child: Child,
    group: os::Group,
    confined: bool,
    stdin: Option<ChildStdin>,
    chunks: Receiver<Chunk>,
    disk: DiskBaseline,
}

impl Process {
    fn start(mut command: Command, confined: bool, disk: DiskBaseline, split_streams: bool) -> Result<Self> {
        let (sender, chunks) = sync_channel(CHUNKS_AHEAD);
        let (reader, output) = std::io::pipe()?;
        let errors = if split_streams {
            let (reader, errors) = std::io::pipe()?;
            forward(reader, sender.clone(), Chunk::Errors)?;
            errors
        } else {
            output.try_clone()?
        };
        forward(reader, sender, Chunk::Output)?;
        let started = os::Group::spawn(command.stdin(Stdio::piped()).stdout(output).stderr(errors));
        let (group, mut child) = started.with_context(|| format!("starting {}", command.get_program().display()))?;
        Ok(Self { stdin: child.stdin.take(), child, group, confined, chunks, disk })
    }

    /// Writes a few bytes to its standard input. Whether it is still there to read them shows in [`Self::wait`].
    pub fn send(&mut self, bytes: &[u8]) {
        let _ = self.stdin.as_mut().map(|stdin| stdin.write_all(bytes));
    }

    /// Gives it all of its standard input, and waits for its end.
    pub fn finish(mut self, input: &str, limits: &Limits) -> Result<(End, Printed)> {
        if let Some(mut stdin) = self.stdin.take().filter(|_| !input.is_empty()) {
            let input = input.to_owned();
            std::thread::Builder::new().spawn(move || stdin.write_all(input.as_bytes()))?;
        }
        let (end, printed) = self.wait(limits, |_| false)?;
        Ok((end.context("a process was left running")?, printed))
    }

    /// Waits until it ends or passes a limit, and says which. If its output `is_complete` before that, there is no end
    /// to give, and it is left running.
    pub fn wait(&mut self, limits: &Limits, is_complete: impl Fn(&[u8]) -> bool) -> Result<(Option<End>, Printed)> {
        let mut printed = Printed::default();
        let mut watch = Watch::new(self.child.id(), limits, self.disk.clone());
        let end = loop {
            match self.chunks.recv_timeout(POLL) {
                Ok(chunk) => printed.add(chunk),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => std::thread::sleep(EXIT_POLL),
            }
            printed.time = watch.time();
            if printed.exceeds(limits) {
                break End::OutputLimit;
            }
            if is_complete(&printed.output) {
                return Ok((None, printed));
            }
            if let Some(status) = self.child.try_wait()? {
                break End::Exit(os::status_code(status));
            }
            if let Some(end) = watch.check() {
                break end;
            }
        };
        self.stop();
        self.drain(&mut printed, limits);
        // A process that ended by itself may have passed a limit since it was last looked at.
        let end = match end {
            End::Exit(_) if printed.exceeds(limits) => End::OutputLimit,
            End::Exit(_) => watch.check_disk(0).unwrap_or(end),
            stopped => stopped,
        };
        Ok((Some(end), printed))
    }

    /// Collects what is left in the pipes.
    fn drain(&self, printed: &mut Printed, limits: &Limits) {
        let deadline = Instant::now() + DRAIN;
        while !printed.exceeds(limits)
            && let Ok(chunk) = self.chunks.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            printed.add(chunk);
        }
    }

    fn is_running(&mut self) -> bool {
        matches!(self.child.try_wait(), Ok(None))
    }

    fn stop(&mut self) {
        let had_descendants = self.is_running() && host::kill_descendants(self.child.id());
        if had_descendants && self.confined {
            // The sandbox ends once all inside it have, so after this nothing can touch its folders.
            let deadline = Instant::now() + SANDBOX_EXIT;
            while self.is_running() && Instant::now() < deadline {
                std::thread::sleep(EXIT_POLL);
            }
        }
        self.group.kill(&mut self.child);
        let _ = self.child.wait();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
    }
}

/// Reads a pipe on a thread of its own, since no portable read has a time-out.
fn forward(mut reader: PipeReader, sender: SyncSender<Chunk>, wrap: fn(Vec<u8>) -> Chunk) -> Result<()> {
    std::thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = reader.read(&mut buffer)
            && sender.send(wrap(buffer[..length].to_vec())).is_ok()
        {}
    })?;
    Ok(())
}
