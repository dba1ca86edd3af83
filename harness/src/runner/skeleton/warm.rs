//! Many cases in one JVM. `java/Warm.java` is the other end.

use std::ffi::OsString;
use std::sync::LazyLock;

use anyhow::Result;
use regex::{Captures, Regex};

use super::toolchain::Toolchain;
use crate::runner::limits::Limits;
use crate::runner::process::sandbox::Sandbox;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::process::{self, Process};
use crate::runner::transcript::{End, Transcript};

pub struct WarmJvm {
    process: Process,
    /// Follows each case's output, and is followed by two bytes: a state and the exit status.
    mark: String,
}

/// What came of a case.
pub struct Reply {
    /// Nothing, if a fresh JVM might have done otherwise.
    pub transcript: Option<Transcript>,
    /// The JVM, if it is fit for another case.
    pub jvm: Option<WarmJvm>,
}

impl WarmJvm {
    /// `launch` is what follows `-cp` in a fresh JVM's command: the class path, the class and the file.
    pub fn start(
        sandbox: &Sandbox,
        scratch_dir: &ScratchDir,
        toolchain: &Toolchain,
        launch: &[OsString],
        limits: &Limits,
    ) -> Result<Self> {
        let options = [
            "-XX:+ExitOnOutOfMemoryError",
            // Reflection changes its stack frames once a method has been called often, as none is in a fresh JVM.
            "-Dsun.reflect.inflationThreshold=2147483647",
            // Rewritten classes have no stack maps.
            "-XX:+UnlockDiagnosticVMOptions",
            "-XX:-BytecodeVerificationRemote",
            "-XX:-PrintWarnings",
        ];
        let mut words = toolchain.driver("Warm", &options, limits);
        words.extend_from_slice(launch);
        let mut process = sandbox.start(scratch_dir, &words, limits, false)?;
        let mark = format!("{:032x}", fastrand::u128(..));
        process.send(mark.as_bytes());
        Ok(Self { process, mark })
    }

    /// Runs the compiler on the file now in the scratch directory.
    pub fn run(mut self, sandbox: &Sandbox, scratch_dir: &ScratchDir, limits: &Limits) -> Result<Reply> {
        self.process.send(b"\n");
        let mark = self.mark.as_bytes();
        let done = |output: &[u8]| output[..output.len().saturating_sub(2)].ends_with(mark);
        let (end, mut printed) = self.process.wait(limits, done)?;
        let (end, reusable) = match (end, &printed.output[..]) {
            (None, &[.., state @ (b'R' | b'L'), status]) => {
                printed.output.truncate(printed.output.len() - mark.len() - 2);
                // Near the limit, a fresh JVM's start could tip it over.
                ((printed.time < limits.time() / 2).then_some(End::Exit(status.into())), state == b'R')
            }
            (None, [.., b'D', _]) => (None, true),
            (Some(End::Timeout), _) => (process::measures_time().then_some(End::Timeout), false),
            (Some(End::OutputLimit), _) => (end, false),
            _ => (None, false),
        };
        let mut transcript = end.map(|end| sandbox.transcript(scratch_dir, end, &printed));
        if let Some(transcript) = &mut transcript {
            hide_driver(&mut transcript.output);
        }
        // How deep the stack goes depends on what has been compiled, and the JDK's own state may not survive it.
        let overflowed = transcript
            .take_if(|it| ["StackOverflowError", "OutOfMemoryError"].iter().any(|name| it.output.contains(name)));
        // An exception's message or trace may name the driver's own code.
        transcript.take_if(|it| ["pl1$", "\tat pl1."].iter().any(|name| it.output.contains(name)));
        Ok(Reply { transcript, jvm: (reusable && overflowed.is_none()).then_some(self) })
    }
}

/// Takes the driver's one frame out of stack traces.
fn hide_driver(output: &mut String) {
    const FRAME: &str = "\tat pl1.Warm.run(";
    static TRACE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"\tat pl1\.Warm\.run\(.*\n|\t\.\.\. ([0-9]+) more").expect("a valid pattern"));
    if output.contains(FRAME) {
        let shorter = |found: &Captures| match found.get(1).and_then(|count| count.as_str().parse::<usize>().ok()) {
            Some(count) => format!("\t... {} more", count.saturating_sub(1)),
            None => String::new(),
        };
        *output = TRACE.replace_all(output, shorter).into_owned();
    }
}
