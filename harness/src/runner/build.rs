//! Turns a submission into a built tree, and caches that under a digest of all that went into it.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Result, ensure};

use super::Runner;
use crate::base::files::{self, TempFolder};
use crate::base::locale::{Text, tr};
use crate::base::text;
use crate::runner::commands::Commands;
use crate::runner::intake::{Note, Submission, Unpacked};
use crate::runner::process::sandbox::shell;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::record::Build;
use crate::runner::skeleton::shared_build::Host;
use crate::runner::transcript::{End, Transcript};
use crate::runner::{skeleton, unpacking};

/// How much of a build's log is kept, in characters.
const LOG_CHARS: usize = 16_000;

/// Part of every key. Builds and transcripts from before seals cannot prove themselves, so they are never taken up.
const LAYOUT: &str = "sealed";

pub struct Built {
    pub build: Build,
    /// Names the submission and all else that decides how it runs.
    pub key: String,
    pub(super) tree: PathBuf,
    pub(super) commands: Commands,
}

impl Runner<'_> {
    /// An error that is a [`Text`] says why the submission cannot be read.
    pub fn build(&self, submission: &Submission, digest: &str) -> Result<Built> {
        let key = self.build_key(submission, digest);
        let build = match self.store.cached_build(&key) {
            Some(build) => build,
            None => {
                files::ensure_space(self.store.scratch())?;
                let (build, scratch_dir) = self.build_anew(submission)?;
                self.store.cache_build(&key, &build, &scratch_dir.part("work"))?;
                build
            }
        };
        let (tree, commands) = (self.store.built_tree(&key), self.setting_for(submission).commands.clone());
        Ok(Built { build, key, tree, commands })
    }

    /// Builds a submission and throws the result away, so that the shared builder's next build is faster.
    ///
    /// Says whether doing so again could help, which it cannot if the submission is built alone.
    pub fn warm_up_builder(&self, submission: &Submission) -> bool {
        let rehearse = || {
            let (scratch_dir, _) = self.unpack(submission)?;
            let work = scratch_dir.part("work");
            let plan = skeleton::build::prepare(&work, self.options.stage)?;
            self.builders.build(&work, &plan, &self.builders_host()?)
        };
        self.shared_builds.load(Relaxed) > 0 && matches!(rehearse(), Ok(Some(_)))
    }

    fn build_key(&self, submission: &Submission, digest: &str) -> String {
        let mut parts = vec![LAYOUT.to_owned(), digest.to_owned(), self.setting_for(submission).digest.clone()];
        parts.extend(self.staff_skeleton.iter().map(|skeleton| skeleton.digest.clone()));
        parts.extend(submission.arrangement(&self.options.limits));
        text::digest(parts)[..32].to_owned()
    }

    fn build_anew(&self, submission: &Submission) -> Result<(Build, ScratchDir)> {
        let (scratch_dir, notes) = self.unpack(submission)?;
        let work = scratch_dir.part("work");
        let mut build = Build::new(notes);
        let is_skeleton = skeleton::layout::is_root(&work);
        if is_skeleton {
            build.notes.extend(skeleton::layout::breaches(&work));
        }
        let commands = &self.setting_for(submission).commands;
        let attempt = match &commands.build {
            Some(line) => self.build_alone(&scratch_dir, &shell(line)),
            None if is_skeleton => self.compile(&scratch_dir),
            None => return Ok((build, scratch_dir)),
        };
        match attempt {
            Ok(transcript) => self.record_outcome(&mut build, &transcript, &work, is_skeleton)?,
            Err(error) => build.fail(error.downcast()?, ""),
        }
        // Staff's own commands may need any file.
        if commands.are_absent() {
            skeleton::build::prune(&work)?;
        }
        Ok((build, scratch_dir))
    }

    /// Makes a scratch directory whose `work` is the submission's root.
    fn unpack(&self, submission: &Submission) -> Result<(ScratchDir, Vec<Note>)> {
        let commands = &self.setting_for(submission).commands;
        let folder = TempFolder::new(self.store.scratch())?;
        let Unpacked { root, notes } =
            unpacking::unpack(submission, commands, self.staff_skeleton.as_ref(), &folder.0, &self.options.limits)?;
        let scratch_dir = self.scratch_dir()?;
        fs::remove_dir(scratch_dir.part("work"))?;
        files::rename(&root, &scratch_dir.part("work"))?;
        Ok((scratch_dir, notes))
    }

    /// Builds the skeleton in a scratch directory's `work`: in a shared builder if it may, and otherwise alone.
    ///
    /// An error that is a [`Text`] says what the submission lacks.
    pub(super) fn compile(&self, scratch_dir: &ScratchDir) -> Result<Transcript> {
        let (host, work) = (self.builders_host()?, scratch_dir.part("work"));
        let plan = skeleton::build::prepare(&work, self.options.stage)?;
        let shared = {
            let _beside_others = self.machine.read();
            self.builders.build(&work, &plan, &host)?
        };
        match shared {
            Some(transcript) => {
                self.shared_builds.fetch_add(1, Relaxed);
                Ok(transcript)
            }
            None => self.build_alone(scratch_dir, &plan.command(host.toolchain, &host.limits)?),
        }
    }

    fn builders_host(&self) -> Result<Host<'_>> {
        let (sandbox, scratch, limits) = (&self.sandbox, self.store.scratch(), self.options.limits.for_build());
        Ok(Host { sandbox, toolchain: self.toolchain()?, scratch, limits })
    }

    fn build_alone(&self, scratch_dir: &ScratchDir, words: &[OsString]) -> Result<Transcript> {
        let _beside_others = self.machine.read();
        self.lone_builds.fetch_add(1, Relaxed);
        self.sandbox.run(scratch_dir, words, None, &self.options.limits.for_build())
    }

    fn record_outcome(&self, build: &mut Build, ran: &Transcript, work: &Path, is_skeleton: bool) -> Result<()> {
        let Transcript { end, output, .. } = ran;
        let is_built = *end == End::Exit(0);
        files::ensure_space(self.store.scratch())?;
        ensure!(
            is_built || !is_the_machines_fault(ran),
            "this machine ran out of memory or disk, or lost pl1's own files, during the build: {}",
            text::shorten(output, 400)
        );
        let log = text::shorten(output, LOG_CHARS);
        if is_built {
            build.log = log.into();
        } else {
            build
                .fail(Text::new(|locale| tr!(locale, "la compilación {}", "the build {}", end.describe(locale))), &log);
        }
        if is_skeleton {
            if let Ok(toolchain) = &self.toolchain {
                build.notes.extend(skeleton::build::remarks(output, is_built, toolchain));
            }
            self.store.keep_specs(work, output, build)?;
        }
        Ok(())
    }
}

fn is_the_machines_fault(failed: &Transcript) -> bool {
    let is_disk_full = ["No space left on device", "Disk quota exceeded"].iter().any(|it| failed.output.contains(it));
    // The user's cache may be cleaned out while pl1 runs.
    let has_lost_the_driver = failed.output.starts_with("Error: Could not find or load main class pl1.");
    failed.end == End::KILLED || is_disk_full || has_lost_the_driver
}
