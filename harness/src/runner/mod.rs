//! Builds submissions and runs them, confined and within limits: inputs in, transcripts out.
//!
//! This part uses neither the language nor the cases, so it cannot let an expected result reach a submission.
//!
//! To follow one submission through, read `class`, which hands it to a core; `intake`, which unpacks it; `build`;
//! `submission_run`, which chooses the inputs still to run; and `case_runner`, which runs each.

mod batch;
mod build;
mod build_cache;
mod case_runner;
pub mod class;
pub mod commands;
mod idle_jvms;
mod inspect;
pub mod intake;
pub mod limits;
mod options;
mod preflight;
pub mod process;
pub mod record;
mod setting;
pub mod skeleton;
pub mod specs;
pub mod store;
mod submission_run;
pub mod transcript;
mod unpacking;
mod workspace;

use std::collections::BTreeMap;
use std::sync::RwLock;
use std::sync::atomic::AtomicUsize;

use anyhow::{Result, ensure};

use crate::runner::commands::Commands;
use crate::runner::idle_jvms::{IdleJvms, Session};
use crate::runner::intake::Submission;
use crate::runner::process::sandbox::Sandbox;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::setting::Setting;
use crate::runner::skeleton::completion::StaffSkeleton;
use crate::runner::skeleton::shared_build::SharedBuilders;
use crate::runner::skeleton::toolchain::Toolchain;
use crate::runner::skeleton::warm::WarmJvm;
use crate::runner::store::Store;
use crate::runner::workspace::Workspace;
pub use build::Built;
pub use case_runner::CaseRunner;
pub use options::{Confinement, Options};

/// A fault of this machine that would hit every submission alike, and so ends the run.
#[derive(Debug)]
struct Halt(String);

impl std::fmt::Display for Halt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Halt {}

pub struct Runner<'s> {
    pub options: Options,
    store: &'s Store,
    pub sandbox: Sandbox,
    /// Staff's own commands may need no JDK, so its absence is an error only once it is needed.
    toolchain: Result<Toolchain, String>,
    pub versions: BTreeMap<String, String>,
    setting: Setting,
    /// The settings of the submissions that have commands of their own, by name.
    own_settings: BTreeMap<String, Setting>,
    staff_skeleton: Option<StaffSkeleton>,
    builders: SharedBuilders,
    idle_jvms: IdleJvms,
    /// Every build and case holds this for reading. A case that the machine's load may have failed is tried again
    /// with it held for writing, and so alone.
    machine: RwLock<()>,
    shared_builds: AtomicUsize,
    lone_builds: AtomicUsize,
    /// How many cases got a process of their own.
    launches: AtomicUsize,
}

impl<'s> Runner<'s> {
    /// Fails, with what to do about it, on a machine that cannot do the job.
    pub fn new(options: Options, store: &'s Store) -> Result<Self> {
        ensure!(
            options.all_commands().flat_map(|commands| &commands.run).all(|run| run.contains("{file}")),
            "the run command must say where the program goes, with {{file}}"
        );
        let toolchain = match Toolchain::find() {
            Err(error) if options.all_commands().all(|commands| commands.run.is_none()) => return Err(error),
            found => found.map_err(|error| format!("{error:#}")),
        };
        let sandbox = preflight::sandbox(&options, toolchain.as_ref().ok(), store)?;
        let setting_of = |commands| Setting::new(commands, options.limits, toolchain.as_ref().ok(), &sandbox);
        let setting = setting_of(&options.commands)?;
        let own = options.own_commands.iter().map(|(name, commands)| Ok((name.clone(), setting_of(commands)?)));
        let own_settings = own.collect::<Result<_>>()?;
        let read_skeleton = |path| unpacking::staff_skeleton(path, store.scratch(), &options.limits);
        let staff_skeleton = options.skeleton.as_deref().map(read_skeleton).transpose()?;
        let mut versions = setting.versions.clone();
        versions.extend(staff_skeleton.iter().map(|skeleton| ("skeleton".into(), skeleton.digest.clone())));
        let runner = Self {
            options,
            store,
            sandbox,
            toolchain,
            versions,
            staff_skeleton,
            setting,
            own_settings,
            builders: SharedBuilders::default(),
            idle_jvms: IdleJvms::default(),
            machine: RwLock::default(),
            shared_builds: AtomicUsize::default(),
            lone_builds: AtomicUsize::default(),
            launches: AtomicUsize::default(),
        };
        runner.try_out()?;
        Ok(runner)
    }

    /// Keeps the JVMs that run cases from one build to the next, and starts the first now, while that is being built.
    ///
    /// Only for a runner that is given one student's work: a JVM must never run two students' code.
    pub fn keep_jvms_warm(&self) -> Result<()> {
        self.idle_jvms.start_keeping();
        if self.options.all_commands().all(|commands| self.uses_warm_jvms(commands)) {
            let mut session = self.new_session()?;
            session.jvm = Some(self.start_warm_jvm(&session.workspace)?);
            self.idle_jvms.keep(session);
        }
        Ok(())
    }

    fn try_out(&self) -> Result<()> {
        let (limits, scratch_dir) = (self.options.limits.for_build(), self.scratch_dir()?);
        if self.options.all_commands().any(|commands| commands.run.is_none()) && self.toolchain.is_ok() {
            preflight::ensure_java_starts(self.toolchain()?, &self.sandbox, &scratch_dir, &limits)?;
        }
        preflight::ensure_shell_takes(self.options.all_commands().flat_map(|commands| commands.lines()), &scratch_dir)?;
        let programs = self.options.all_commands().flat_map(|commands| commands.programs());
        preflight::ensure_programs_exist(programs.collect(), &self.sandbox, &scratch_dir, &limits)
    }

    fn setting_for(&self, submission: &Submission) -> &Setting {
        self.own_settings.get(&submission.name).unwrap_or(&self.setting)
    }

    fn uses_warm_jvms(&self, commands: &Commands) -> bool {
        commands.run.is_none() && !self.options.fresh_jvm
    }

    fn scratch_dir(&self) -> Result<ScratchDir> {
        self.sandbox.scratch_dir(self.store.scratch())
    }

    fn new_session(&self) -> Result<Session> {
        let workspace = Workspace::empty(self.scratch_dir()?, &self.options.extension);
        Ok(Session { jvm: None, workspace, build: None })
    }

    fn start_warm_jvm(&self, workspace: &Workspace) -> Result<WarmJvm> {
        WarmJvm::start(&self.sandbox, &workspace.scratch_dir, self.toolchain()?, &self.options.limits)
    }

    /// The Java tools, ready for use. Failing that, the whole run ends.
    fn toolchain(&self) -> Result<&Toolchain> {
        let toolchain = self.toolchain.as_ref().map_err(|complaint| Halt(complaint.clone()))?;
        toolchain.prepare().map_err(|error| Halt(format!("{error:#}")))?;
        Ok(toolchain)
    }
}
