//! A JVM that stays alive and answers one request after another. The other end is `java/Channel.java`.
//!
//! A request is one line. The JVM prints whatever the work prints, and then one line that starts with a random marker.

use std::ffi::{OsStr, OsString};

use anyhow::Result;

use crate::runner::limits::Limits;
use crate::runner::process::sandbox::Sandbox;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::process::{Printed, Process};
use crate::runner::transcript::End;

/// Separates the fields of a request or a reply.
const SEPARATOR: &str = "\t";
/// No reply is longer than this many KiB.
const LONGEST_REPLY_KIB: u32 = 1;

pub struct Server {
    process: Process,
    marker: String,
}

/// How a request ended.
pub enum Answer {
    /// The fields of the reply.
    Replied(Vec<String>),
    /// The JVM ended, or passed a limit. It takes no more requests.
    Ended(End),
}

/// One line for a server.
pub struct Request(String);

impl Request {
    /// Nothing, if a field is not text that fits on one line, as a jar's name may not be.
    pub fn new(fields: &[impl AsRef<OsStr>]) -> Option<Self> {
        let fits = |field: &&str| !field.contains(char::is_control);
        let fields: Option<Vec<&str>> = fields.iter().map(|field| field.as_ref().to_str().filter(fits)).collect();
        Some(Self(fields?.join(SEPARATOR) + "\n"))
    }

    pub fn of_one_word(word: &'static str) -> Self {
        Self(format!("{word}\n"))
    }
}

impl Server {
    /// Returns at once: the JVM starts while the caller does other work.
    pub fn start(sandbox: &Sandbox, scratch_dir: &ScratchDir, words: &[OsString], limits: &Limits) -> Result<Self> {
        let mut process = sandbox.start(scratch_dir, words, limits, false)?;
        let marker = format!("{:032x}", fastrand::u128(..));
        process.send(format!("{marker}\n").as_bytes());
        Ok(Self { process, marker })
    }

    /// Waits for the answer. What was printed comes without the reply, and only that counts against the output limit.
    pub fn ask(&mut self, request: &Request, limits: &Limits) -> Result<(Answer, Printed)> {
        self.process.send(request.0.as_bytes());
        let with_reply = Limits { output_kib: limits.output_kib.saturating_add(LONGEST_REPLY_KIB), ..*limits };
        let marker = self.marker.as_bytes();
        let (end, mut printed) = self.process.wait(&with_reply, |output| start_of_reply(output, marker).is_some())?;
        let mut fields = Vec::new();
        if let Some(start) = start_of_reply(&printed.output, marker) {
            let reply = printed.output.split_off(start);
            let reply = String::from_utf8_lossy(&reply[marker.len()..reply.len() - 1]);
            fields = reply.split(SEPARATOR).map(String::from).collect();
        }
        let end = if printed.exceeds(limits) { Some(End::OutputLimit) } else { end };
        Ok((end.map_or(Answer::Replied(fields), Answer::Ended), printed))
    }
}

/// Where the marker is, if the output ends with a whole reply.
fn start_of_reply(output: &[u8], marker: &[u8]) -> Option<usize> {
    let line = output.strip_suffix(b"\n")?;
    let earliest = line.len().saturating_sub((LONGEST_REPLY_KIB as usize) << 10);
    let found = line[earliest..].windows(marker.len()).rposition(|bytes| bytes == marker)?;
    Some(earliest + found)
}
