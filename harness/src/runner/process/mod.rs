//! A stranger's process: started confined, watched against its limits, and ended with all its children.

#[cfg_attr(all(target_os = "linux", not(portable)), path = "linux/mod.rs")]
#[cfg_attr(not(all(target_os = "linux", not(portable))), path = "portable.rs")]
mod host;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
pub mod os;
pub mod sandbox;
pub mod scratch_dir;
mod usage;
mod watch;

use std::io::{PipeReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::runner::limits::Limits;
use crate::runner::transcript::End;
pub use host::measures_time;
use watch::Watch;
pub use watch::{BLOCK, size};

/// How often a running process is measured.
const POLL: Duration = Duration::from_millis(20);
/// How long to wait for the output of an ended process, which an escaped child may hold open.
const DRAIN: Duration = Duration::from_secs(2);

/// What was printed, by stream.
#[derive(Default)]
pub struct Printed {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
    /// The time charged for it, to the nearest poll.
    pub time: Duration,
}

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
    /// The folder whose growth counts against the disk limit, and its size at the start.
    scratch_dir: (PathBuf, u64),
}

impl Process {
    fn start(mut command: Command, confined: bool, scratch_dir: (PathBuf, u64), split_streams: bool) -> Result<Self> {
        let (sender, chunks) = sync_channel(8);
        let (reader, output) = std::io::pipe()?;
        let errors = if split_streams {
            let (reader, errors) = std::io::pipe()?;
            forward(reader, sender.clone(), Chunk::Errors)?;
            errors
        } else {
            output.try_clone()?
        };
        forward(reader, sender, Chunk::Output)?;
        let group = os::Group::around(&mut command)?;
        let started = command.stdin(Stdio::piped()).stdout(output).stderr(errors).spawn();
        let mut child = started.with_context(|| format!("starting {}", command.get_program().display()))?;
        Ok(Self { stdin: child.stdin.take(), child, group, confined, chunks, scratch_dir })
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

    /// Waits until it ends, passes a limit, or has printed enough to be `done`, which leaves it running.
    pub fn wait(&mut self, limits: &Limits, done: impl Fn(&[u8]) -> bool) -> Result<(Option<End>, Printed)> {
        let mut printed = Printed::default();
        let mut watch = Watch::new(self.child.id(), limits, self.scratch_dir.clone());
        let mut end = loop {
            match self.chunks.recv_timeout(POLL) {
                Ok(chunk) => printed.add(chunk),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => std::thread::sleep(POLL / 40),
            }
            printed.time = watch.time();
            if printed.exceeds(limits) {
                break End::OutputLimit;
            }
            if done(&printed.output) {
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
        let deadline = Instant::now() + DRAIN;
        while !printed.exceeds(limits)
            && let Ok(chunk) = self.chunks.recv_timeout(deadline.saturating_duration_since(Instant::now()))
        {
            printed.add(chunk);
        }
        if !end.was_stopped() {
            end = printed.exceeds(limits).then_some(End::OutputLimit).or_else(|| watch.check_disk(0)).unwrap_or(end);
        }
        Ok((Some(end), printed))
    }

    fn stop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) && host::kill_descendants(self.child.id()) && self.confined {
            // The sandbox ends once all inside it have, so after this nothing can touch its folders.
            let deadline = Instant::now() + 5 * DRAIN;
            while matches!(self.child.try_wait(), Ok(None)) && Instant::now() < deadline {
                std::thread::sleep(POLL / 40);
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

fn forward(mut reader: PipeReader, sender: SyncSender<Chunk>, wrap: fn(Vec<u8>) -> Chunk) -> Result<()> {
    std::thread::Builder::new().spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(length @ 1..) = reader.read(&mut buffer)
            && sender.send(wrap(buffer[..length].to_vec())).is_ok()
        {}
    })?;
    Ok(())
}
