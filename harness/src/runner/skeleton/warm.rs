//! Runs many cases of one submission in one JVM, which is far cheaper than starting a JVM for each.
//!
//! The JVM (`java/Warm.java`) resets the submission's classes between cases. Whenever a fresh JVM might have done
//! otherwise, the case is handed back with the reason, and the caller runs it in one.

use std::ffi::{OsStr, OsString};
use std::sync::LazyLock;

use anyhow::Result;
use regex::{Captures, Regex};

use super::fallback::Fallback;
use super::server::{Answer, Request, Server};
use super::toolchain::Toolchain;
use crate::runner::limits::Limits;
use crate::runner::process;
use crate::runner::process::sandbox::Sandbox;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::transcript::{End, Transcript};

const JVM_OPTIONS: [&str; 5] = [
    "-XX:+ExitOnOutOfMemoryError",
    // Reflection changes its stack frames once a method has been called often, as none is in a fresh JVM.
    "-Dsun.reflect.inflationThreshold=2147483647",
    // Rewritten classes lack the tables that the verifier needs.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-XX:-PrintWarnings",
];

/// The status of a JVM that `-XX:+ExitOnOutOfMemoryError` ended.
const OUT_OF_MEMORY: End = End::Exit(3);

pub struct WarmJvm(Server);

/// What follows `java -cp` in the command of a fresh JVM.
pub struct Launch {
    pub class_path: OsString,
    pub main_class: &'static str,
    pub input_file: OsString,
}

/// What to do with the input file.
#[derive(Clone, Copy)]
pub enum Task {
    /// Give it to the compiler's main method.
    Run,
    /// Answer it as a request to `java/Inspect.java`.
    Inspect,
}

pub enum Outcome {
    /// What a fresh JVM would have given.
    Finished(Transcript),
    /// The JVM has switched to loading classes anew for each case, and must be given this case again.
    Repeat,
    NeedsFreshJvm(Fallback),
}

/// What came of a case.
pub struct Reply {
    pub outcome: Outcome,
    /// If not, the scratch directory is known to be untouched.
    pub may_have_written: bool,
    /// The JVM, if it is fit for another case.
    pub jvm: Option<WarmJvm>,
}

impl Launch {
    pub fn words(&self) -> [&OsStr; 3] {
        [&self.class_path, self.main_class.as_ref(), &self.input_file]
    }
}

impl WarmJvm {
    /// Starts a JVM that has no submission yet.
    pub fn start(sandbox: &Sandbox, scratch_dir: &ScratchDir, toolchain: &Toolchain, limits: &Limits) -> Result<Self> {
        Server::start(sandbox, scratch_dir, &toolchain.driver("Warm", &JVM_OPTIONS, limits), limits).map(Self)
    }

    /// Has the JVM forget any earlier build, and take this one. It reads no file until the next case.
    pub fn load(mut self, launch: &Launch, limits: &Limits) -> Result<Result<Self, Fallback>> {
        let Some(request) = Request::new(&[&[OsStr::new("load")], &launch.words()[..]].concat()) else {
            return Ok(Err(Fallback::UnusualJarName));
        };
        Ok(match self.0.ask(&request, &limits.for_build())? {
            (Answer::Replied(_), _) => Ok(self),
            (Answer::Ended(end), _) => Err(reason_for(end)),
        })
    }

    /// Does a task on the input file now in the scratch directory.
    pub fn run(mut self, task: Task, sandbox: &Sandbox, scratch_dir: &ScratchDir, limits: &Limits) -> Result<Reply> {
        let word = match task {
            Task::Run => "run",
            Task::Inspect => "inspect",
        };
        let (answer, printed) = self.0.ask(&Request::of_one_word(word), limits)?;
        let finished = |end: End| checked(sandbox.transcript(scratch_dir, end, &printed));
        let fields = match answer {
            Answer::Replied(fields) => fields,
            Answer::Ended(end) => {
                // Where only the clock is measured, a time-out may be the fault of the machine's load.
                let stands = end == End::OutputLimit || end == End::Timeout && process::measures_time();
                let outcome = if stands { finished(end) } else { Outcome::NeedsFreshJvm(reason_for(end)) };
                return Ok(Reply { outcome, may_have_written: true, jvm: None });
            }
        };
        let field = |index: usize| fields.get(index).map_or("", String::as_str);
        let (how, detail, may_have_written, is_reusable) = (field(0), field(1), field(2), field(3));
        let outcome = match (how, detail.parse::<i32>()) {
            // The time that a fresh JVM takes to start could tip it over the limit.
            ("exited", _) if printed.time >= limits.time() / 2 => Outcome::NeedsFreshJvm(Fallback::NearALimit),
            // A process's parent sees only the low byte of its status.
            ("exited", Ok(status)) => finished(End::Exit(status & 0xFF)),
            ("repeat", _) => Outcome::Repeat,
            ("uses", _) => Outcome::NeedsFreshJvm(Fallback::Uses(detail.into())),
            ("reflects-on", _) => Outcome::NeedsFreshJvm(Fallback::ReflectsOn(detail.into())),
            ("unusual-class", _) => Outcome::NeedsFreshJvm(Fallback::UnusualClass(detail.into())),
            _ => Outcome::NeedsFreshJvm(Fallback::JvmEnded),
        };
        // The JDK's own state may not survive an overflow.
        let is_fit = is_reusable == "true" && !matches!(outcome, Outcome::NeedsFreshJvm(Fallback::ExhaustsMemory));
        Ok(Reply { outcome, may_have_written: may_have_written != "false" || !is_fit, jvm: is_fit.then_some(self) })
    }
}

fn reason_for(end: End) -> Fallback {
    match end {
        OUT_OF_MEMORY | End::MemoryLimit => Fallback::ExhaustsMemory,
        End::Exit(_) => Fallback::JvmEnded,
        End::Timeout | End::OutputLimit | End::ProcessLimit | End::DiskLimit => Fallback::NearALimit,
    }
}

/// Accepts a transcript unless its own text shows that a fresh JVM could have printed something else.
fn checked(mut transcript: Transcript) -> Outcome {
    hide_driver(&mut transcript.output);
    rename_loader(&mut transcript.output);
    let mentions = |words: &[&str]| words.iter().any(|word| transcript.output.contains(word));
    // How deep the stack can go depends on which methods have been compiled to machine code.
    if mentions(&["StackOverflowError", "OutOfMemoryError"]) {
        Outcome::NeedsFreshJvm(Fallback::ExhaustsMemory)
    } else if mentions(&["pl1$init", "\tat pl1.", "pl1.CaseLoader"]) {
        Outcome::NeedsFreshJvm(Fallback::ShowsTheDriver)
    } else {
        Outcome::Finished(transcript)
    }
}

/// Takes the frame that calls `main` out of stack traces, and out of their counts of frames not shown.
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

/// A `ClassCastException` names the loaders of both classes. In a fresh JVM they have the same one, called `app`.
fn rename_loader(output: &mut String) {
    const LOADER: &str = r"in unnamed module of loader pl1\.CaseLoader @[0-9a-f]+";
    const APP: &str = "in unnamed module of loader 'app'";
    static ONE: LazyLock<Regex> = LazyLock::new(|| Regex::new(LOADER).expect("a valid pattern"));
    static TWO: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(&format!(r" is {LOADER}; (\S+) is {LOADER}")).expect("a valid pattern"));
    if output.contains("pl1.CaseLoader") {
        *output = ONE.replace_all(&TWO.replace_all(output, format!(" and $1 are {APP}")), APP).into_owned();
    }
}
