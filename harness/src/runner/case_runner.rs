//! Runs one built submission on one case after another: in a warm JVM where that is safe, and otherwise in a process
//! for each case. Either way, each case finds the submission as it was built.

use std::ffi::OsString;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;

use super::{Built, Runner};
use crate::base::input::Input;
use crate::runner::commands::with_file;
use crate::runner::idle_jvms::Session;
use crate::runner::limits::mib;
use crate::runner::process;
use crate::runner::process::sandbox::shell;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::skeleton::build::class_path;
use crate::runner::skeleton::fallback::Fallback;
use crate::runner::skeleton::warm::{Launch, Outcome, Task, WarmJvm};
use crate::runner::transcript::{End, Transcript};
use crate::runner::workspace::Workspace;

/// Copies nothing and starts nothing until it is given a case.
pub struct CaseRunner<'a> {
    runner: &'a Runner<'a>,
    built: &'a Built,
    class_path: OsString,
    session: Option<Session>,
    backoff: Backoff,
}

/// A case's transcript and, if it could not stay in the warm JVM, why not.
pub struct Ran {
    pub transcript: Transcript,
    pub fallback: Option<Fallback>,
}

/// Stops starting warm JVMs for a compiler that loses each one on its first case, and tries again ever more rarely.
#[derive(Default)]
struct Backoff {
    losses_in_a_row: u32,
    cases_to_skip: u32,
    reason: Option<Fallback>,
}

impl Backoff {
    const MOST_CASES_TO_SKIP: u32 = 32;

    /// The reason for the last loss, if the next case should go straight to a fresh JVM.
    fn skip(&mut self) -> Option<Fallback> {
        self.cases_to_skip = self.cases_to_skip.checked_sub(1)?;
        self.reason.clone()
    }

    /// Skips no case after one loss, then 1, 2, 4 and so on.
    fn note_loss(&mut self, reason: Fallback) {
        self.cases_to_skip = (2_u32.saturating_pow(self.losses_in_a_row) / 2).min(Self::MOST_CASES_TO_SKIP);
        self.losses_in_a_row += 1;
        self.reason = Some(reason);
    }
}

impl<'a> CaseRunner<'a> {
    pub fn new(runner: &'a Runner, built: &'a Built) -> Result<Self> {
        Ok(Self { runner, built, class_path: class_path(&built.tree)?, session: None, backoff: Backoff::default() })
    }

    pub fn run(&mut self, input: &Input) -> Result<Transcript> {
        Ok(self.run_and_say_how(input)?.transcript)
    }

    pub(super) fn run_and_say_how(&mut self, input: &Input) -> Result<Ran> {
        let fallback = if !self.runner.uses_warm_jvms(&self.built.commands) {
            None
        } else if input.stdin.is_some() {
            Some(Fallback::ReadsStandardInput)
        } else if let Some(reason) = self.backoff.skip() {
            Some(reason)
        } else {
            match self.try_warm(&input.program)? {
                Ok(ran) => return Ok(ran),
                Err(reason) => Some(reason),
            }
        };
        Ok(Ran { transcript: self.run_fresh(input)?, fallback })
    }

    /// Gives the next case its chance in a warm JVM, whatever became of the last ones.
    pub(super) fn forget_losses(&mut self) {
        self.backoff = Backoff::default();
    }

    /// The session, with this build in it.
    fn session(&mut self) -> Result<&mut Session> {
        let session = match self.session.take() {
            Some(session) => session,
            None => match self.runner.idle_jvms.take(&self.built.key) {
                Some(idle) if idle.build.as_ref() == Some(&self.built.key) => idle,
                // Whatever goes wrong with a used session, a new one may still work.
                Some(idle) => self.load_into(idle).or_else(|_| self.load_into(self.runner.new_session()?))?,
                None => self.load_into(self.runner.new_session()?)?,
            },
        };
        Ok(self.session.insert(session))
    }

    fn load_into(&self, mut session: Session) -> Result<Session> {
        // The JVM lets go of the old build's jars before they are moved.
        if let Some(jvm) = session.jvm.take() {
            session.jvm = jvm.load(&self.launch(&session.workspace), &self.runner.options.limits)?.ok();
        }
        session.workspace.populate(&self.built.tree, self.runner.store.scratch())?;
        session.build = Some(self.built.key.clone());
        Ok(session)
    }

    fn launch(&self, workspace: &Workspace) -> Launch {
        Launch {
            class_path: self.class_path.clone(),
            main_class: self.runner.options.stage.main_class(),
            input_file: self.runner.sandbox.path(&workspace.scratch_dir, &workspace.input_name).into(),
        }
    }

    /// The case's result in the warm JVM, or the reason why it needs a fresh one.
    fn try_warm(&mut self, program: &str) -> Result<Result<Ran, Fallback>> {
        let had_jvm = self.session()?.jvm.is_some();
        let mut attempt = self.run_in_warm_jvm(Task::Run, program)?;
        if matches!(attempt.0, Outcome::Repeat) {
            attempt = self.run_in_warm_jvm(Task::Run, program)?;
        }
        let result = match attempt {
            (Outcome::Finished(transcript), fallback) => Ok(Ran { transcript, fallback }),
            (Outcome::NeedsFreshJvm(reason), _) => Err(reason),
            // The JVM that asked for the first repeat was lost, and its successor has asked for one too.
            (Outcome::Repeat, fallback) => Err(fallback.unwrap_or(Fallback::JvmEnded)),
        };
        let has_jvm = self.session.as_ref().is_some_and(|session| session.jvm.is_some());
        match result.as_ref().map_or_else(Some, |ran| ran.fallback.as_ref()) {
            Some(reason) if !had_jvm && !has_jvm => self.backoff.note_loss(reason.clone()),
            _ => self.forget_losses(),
        }
        Ok(result)
    }

    /// The reply to a request for the compiler's tables and tokens, if the warm JVM could give all of it.
    pub(super) fn inspect_warm(&mut self, request: &str) -> Result<Option<Transcript>> {
        if !self.runner.uses_warm_jvms(&self.built.commands) {
            return Ok(None);
        }
        Ok(match self.run_in_warm_jvm(Task::Inspect, request)?.0 {
            Outcome::Finished(reply) if reply.end == End::Exit(0) => Some(reply),
            _ => None,
        })
    }

    /// Beside the outcome comes a reason if the case's files could not be undone, which costs the JVM.
    fn run_in_warm_jvm(&mut self, task: Task, program: &str) -> Result<(Outcome, Option<Fallback>)> {
        let runner = self.runner;
        let limits = &runner.options.limits;
        let _beside_others = runner.machine.read();
        let jvm = match self.take_or_start_jvm()? {
            Ok(jvm) => jvm,
            Err(reason) => return Ok((Outcome::NeedsFreshJvm(reason), None)),
        };
        let session = self.session()?;
        session.workspace.deliver(program)?;
        let reply = jvm.run(task, &runner.sandbox, &session.workspace.scratch_dir, limits)?;
        session.jvm = reply.jvm;
        if !reply.may_have_written {
            return Ok((reply.outcome, None));
        }
        let bytes_written = self.undo_changes()?;
        // A warm case may end between two looks at the disk, so one near that limit is left to a fresh JVM.
        if bytes_written >= mib(limits.disk_mib) / 2 {
            return Ok((Outcome::NeedsFreshJvm(Fallback::NearALimit), None));
        }
        Ok((reply.outcome, self.session.is_none().then_some(Fallback::ChangesItsFolders)))
    }

    fn take_or_start_jvm(&mut self) -> Result<Result<WarmJvm, Fallback>> {
        let runner = self.runner;
        let session = self.session()?;
        if let Some(jvm) = session.jvm.take() {
            return Ok(Ok(jvm));
        }
        let jvm = runner.start_warm_jvm(&session.workspace)?;
        jvm.load(&self.current_launch()?, &runner.options.limits)
    }

    fn current_launch(&mut self) -> Result<Launch> {
        self.session()?;
        Ok(self.launch(&self.session.as_ref().expect("it was just made").workspace))
    }

    /// Says how many bytes the last case wrote. If that cannot be undone, the next case gets a new session.
    fn undo_changes(&mut self) -> Result<u64> {
        let changes = self.session()?.workspace.reset()?;
        if !changes.were_undone {
            self.session = None;
        }
        Ok(changes.bytes_written)
    }

    fn run_fresh(&mut self, input: &Input) -> Result<Transcript> {
        let machine = &self.runner.machine;
        let transcript = {
            let _beside_others = machine.read();
            self.run_compiler(input)?
        };
        // The system may have killed it for want of memory, and the clock alone cannot tell a slow case
        // from a busy machine.
        let may_be_the_machines_fault =
            transcript.end == End::KILLED || transcript.end == End::Timeout && !process::measures_time();
        if may_be_the_machines_fault {
            let _alone = machine.write();
            return self.run_compiler(input);
        }
        Ok(transcript)
    }

    fn run_compiler(&mut self, input: &Input) -> Result<Transcript> {
        let options = &self.runner.options;
        let launch = self.current_launch()?;
        let words = match &self.built.commands.run {
            Some(line) => shell(&with_file(line, &launch.input_file.to_string_lossy())),
            None => {
                let mut words = self.runner.toolchain()?.jdk.java(&options.limits);
                words.push("-cp".into());
                words.extend(launch.words().map(OsString::from));
                words
            }
        };
        self.runner.launches.fetch_add(1, Relaxed);
        self.session()?.workspace.deliver_beside(&input.files)?;
        let sandbox = &self.runner.sandbox;
        self.run_process(&input.program, |dir| sandbox.run(dir, &words, input.stdin.as_deref(), &options.limits))
    }

    /// The input file, as the submission names it.
    pub(super) fn input_file(&mut self) -> Result<OsString> {
        Ok(self.current_launch()?.input_file)
    }

    /// Runs any command in the submission's root, with `program` in the input file, and then undoes what it changed.
    pub(super) fn run_process(
        &mut self,
        program: &str,
        run: impl FnOnce(&ScratchDir) -> Result<Transcript>,
    ) -> Result<Transcript> {
        let workspace = &mut self.session()?.workspace;
        workspace.deliver(program)?;
        let transcript = run(&workspace.scratch_dir)?;
        self.undo_changes()?;
        Ok(transcript)
    }
}

impl Drop for CaseRunner<'_> {
    fn drop(&mut self) {
        if let Some(session) = self.session.take() {
            self.runner.idle_jvms.keep(session);
        }
    }
}
