//! Runs one built submission on one case after another. Each case finds the submission as it was built.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::SystemTime;

use anyhow::Result;
use walkdir::WalkDir;

use super::{Built, Runner};
use crate::base::files;
use crate::base::input::Input;
use crate::runner::limits::mib;
use crate::runner::process::sandbox::shell;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::process::{self, os};
use crate::runner::skeleton::build::class_path;
use crate::runner::skeleton::warm::WarmJvm;
use crate::runner::transcript::{End, Transcript};

/// Every entry of a scratch directory, with what would show that it was touched.
type Snapshot = Vec<(PathBuf, Option<(u64, Option<SystemTime>, fs::Permissions)>)>;

pub struct CaseRunner<'a> {
    runner: &'a Runner<'a>,
    built: &'a Built,
    /// Declared before the scratch directory, so that it ends before the scratch directory is removed.
    jvm: Option<WarmJvm>,
    scratch_dir: ScratchDir,
    clean: Snapshot,
    /// Every case has this one name, which so tells nothing about it.
    file: String,
    /// How many warm JVMs in a row were lost on their first case, and how many cases to run before trying another.
    setbacks: u32,
    wait: u32,
}

impl<'a> CaseRunner<'a> {
    pub fn new(runner: &'a Runner, built: &'a Built) -> Result<Self> {
        let file = format!("case/input.{}", runner.options.extension);
        let mut case_runner = Self {
            runner,
            built,
            jvm: None,
            scratch_dir: runner.scratch_dir()?,
            clean: Vec::new(),
            file,
            setbacks: 0,
            wait: 0,
        };
        case_runner.populate()?;
        Ok(case_runner)
    }

    fn populate(&mut self) -> Result<()> {
        files::copy_tree(&self.built.tree, &self.scratch_dir.part("work"))?;
        self.clean = self.snapshot();
        Ok(())
    }

    fn snapshot(&self) -> Snapshot {
        let input = self.scratch_dir.part(&self.file);
        let entries = WalkDir::new(self.scratch_dir.root())
            .min_depth(1)
            .into_iter()
            .flatten()
            .filter(|entry| entry.path() != input);
        let state = |entry: walkdir::DirEntry| {
            // The scratch directory's own three folders change whenever a file comes or goes, which shows anyway.
            let own = entry.depth() == 1;
            let state = entry
                .path()
                .symlink_metadata()
                .ok()
                .map(|it| (if own { 0 } else { it.len() }, it.modified().ok().filter(|_| !own), it.permissions()));
            (entry.into_path(), state)
        };
        entries.map(state).collect()
    }

    /// Undoes whatever the last case wrote, and says how many bytes that was.
    fn reset(&mut self) -> Result<u64> {
        let now = self.snapshot();
        let input = self.scratch_dir.part(&self.file);
        if now == self.clean && fs::remove_file(&input).is_ok() {
            return Ok(0);
        }
        files::ensure_space(self.scratch_dir.root())?;
        let size = |all: &Snapshot| -> u64 {
            all.iter()
                .flat_map(|(_, state)| state)
                .map(|(bytes, ..)| process::BLOCK.max(*bytes))
                .fold(0, u64::saturating_add)
        };
        let written = size(&now).saturating_sub(size(&self.clean));
        // Unlinking directly inside the scratch directory's folders follows no link, so it is safe beside a live JVM.
        let is_new = |path: &&PathBuf| {
            path.ancestors().nth(2) == Some(self.scratch_dir.root())
                && self.clean.iter().all(|(known, _)| known != *path)
        };
        if now.iter().map(|(path, _)| path).filter(is_new).chain([&input]).all(|path| fs::remove_file(path).is_ok())
            && self.snapshot() == self.clean
        {
            return Ok(written);
        }
        self.jvm = None;
        self.scratch_dir = self.runner.scratch_dir()?;
        self.populate().map(|()| written)
    }

    pub fn run(&mut self, input: &Input) -> Result<Transcript> {
        let options = &self.runner.options;
        let (program, input) = (&input.program, input.stdin.as_deref());
        let machine = &self.runner.machine;
        let beside_others = machine.read();
        if options.commands.run.is_none() && !options.fresh_jvm && input.is_none() {
            if self.wait > 0 {
                self.wait -= 1;
            } else if let Some(transcript) = self.run_warm(program)? {
                return Ok(transcript);
            }
        }
        let transcript = self.run_fresh(program, input)?;
        drop(beside_others);
        // A kill that was not ours may have been the system's, short of memory.
        if transcript.end == End::Timeout && !process::measures_time() || transcript.end == End::Exit(128 + 9) {
            let _alone = machine.write();
            return self.run_fresh(program, input);
        }
        Ok(transcript)
    }

    fn deliver(&self, program: &str) -> Result<()> {
        Ok(File::create_new(self.scratch_dir.part(&self.file))?.write_all(program.as_bytes())?)
    }

    /// What follows `java -cp`.
    fn launch(&self) -> Result<[OsString; 3]> {
        let file = self.runner.sandbox.path(&self.scratch_dir, &self.file);
        Ok([class_path(&self.built.tree)?, self.runner.options.stage.main_class().into(), file.into()])
    }

    fn run_warm(&mut self, program: &str) -> Result<Option<Transcript>> {
        let Runner { sandbox, options, .. } = self.runner;
        let is_first = self.jvm.is_none();
        let jvm = match self.jvm.take() {
            Some(jvm) => jvm,
            None => {
                WarmJvm::start(sandbox, &self.scratch_dir, self.runner.toolchain()?, &self.launch()?, &options.limits)?
            }
        };
        self.deliver(program)?;
        let reply = jvm.run(sandbox, &self.scratch_dir, &options.limits)?;
        self.jvm = reply.jvm;
        // A warm case may end between two looks at the disk, so one near that limit is left to a fresh JVM.
        let is_modest = self.reset()? < mib(options.limits.disk_mib) / 2;
        self.setbacks = if is_first && self.jvm.is_none() { self.setbacks + 1 } else { 0 };
        self.wait = (1 << self.setbacks.min(7)) / 4;
        Ok(reply.transcript.filter(|_| is_modest))
    }

    fn run_fresh(&mut self, program: &str, input: Option<&str>) -> Result<Transcript> {
        let Runner { sandbox, options, .. } = self.runner;
        let words = match &options.commands.run {
            Some(line) => shell(
                &line.replace("{file}", &os::quote(&sandbox.path(&self.scratch_dir, &self.file).to_string_lossy())),
            ),
            None => {
                [self.runner.toolchain()?.jdk.java(&options.limits), vec!["-cp".into()], self.launch()?.into()].concat()
            }
        };
        self.runner.launches.fetch_add(1, Relaxed);
        self.deliver(program)?;
        let transcript = sandbox.run(&self.scratch_dir, &words, input, &options.limits)?;
        self.reset()?;
        Ok(transcript)
    }
}
