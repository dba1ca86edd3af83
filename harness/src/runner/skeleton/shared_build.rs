//! Builds submissions in JVMs that stay alive, because a warm javac is several times faster than a cold one.
//!
//! Each builder (`java/SharedBuild.java`) is confined like any build. Its scratch directory holds a copy of one
//! submission at a time, and is checked to be empty again before the next. A build that is unusual in any way ends
//! its builder and is left for the caller to run alone, so that no result depends on who was built before.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};
use walkdir::WalkDir;

use super::build::Plan;
use super::layout::{PARSER, SCANNER};
use super::server::{Answer, Request, Server};
use super::sharing;
use super::toolchain::Toolchain;
use crate::base::files::{self, TempFolder};
use crate::runner::limits::{Limits, mib};
use crate::runner::process;
use crate::runner::process::sandbox::Sandbox;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::transcript::{End, Transcript};

const JVM_OPTIONS: [&str; 4] = [
    "-XX:+ExitOnOutOfMemoryError",
    // Only known generators are loaded, anew for each build, so verifying them each time is wasted.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
    "-XX:-PrintWarnings",
];

/// A shared build gets this share of the time limit, so that whatever passes here would pass in a cold JVM too.
const SHARE_OF_TIME: f64 = 0.25;

/// The folders that a build writes in.
const OUTPUTS: [&str; 2] = ["src", "classes"];

/// The builders that are not at work. There are never more than builds have run at once.
#[derive(Default)]
pub struct SharedBuilders(Mutex<Vec<Builder>>);

/// What it takes to start a builder.
pub struct Host<'a> {
    pub sandbox: &'a Sandbox,
    pub toolchain: &'a Toolchain,
    /// Where scratch directories are made.
    pub scratch: &'a Path,
    /// The limits of one build.
    pub limits: Limits,
}

struct Builder {
    /// Declared before the scratch directory, so that it ends before that is removed.
    server: Server,
    scratch_dir: ScratchDir,
    /// What the scratch directory holds between builds.
    contents_when_idle: Vec<PathBuf>,
}

impl SharedBuilders {
    /// Builds the tree at `root`. Gives nothing, with the tree unchanged, if it has to be built alone.
    pub fn build(&self, root: &Path, plan: &Plan, host: &Host) -> Result<Option<Transcript>> {
        let plan = sharing::limits_allow(&host.limits).then(|| sharing::shared_plan(root, plan, host.toolchain));
        let Some(plan) = plan.flatten() else { return Ok(None) };
        let Some(request) = Request::new(&plan.arguments()?) else { return Ok(None) };
        let idle = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut builder = idle.map_or_else(|| Builder::start(host), Ok)?;
        builder.copy_in(root, &plan)?;
        let Some(transcript) = builder.run(&request, host)? else { return Ok(None) };
        // Windows will not move a file that a tool has left open.
        let Ok(outputs) = builder.take_outputs(host) else { return Ok(None) };
        for folder in OUTPUTS {
            files::remove(&root.join(folder))?;
            files::rename(&outputs.0.join(folder), &root.join(folder))?;
        }
        if builder.clear().is_ok() {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push(builder);
        }
        Ok(Some(transcript))
    }
}

impl Builder {
    fn start(host: &Host) -> Result<Self> {
        let scratch_dir = host.sandbox.scratch_dir(host.scratch)?;
        let contents_when_idle = contents(&scratch_dir)?;
        let words = host.toolchain.driver("SharedBuild", &JVM_OPTIONS, &host.limits);
        let server = Server::start(host.sandbox, &scratch_dir, &words, &host.limits)?;
        Ok(Self { server, scratch_dir, contents_when_idle })
    }

    /// Copies just what the build reads.
    fn copy_in(&self, root: &Path, plan: &Plan) -> Result<()> {
        let work = self.scratch_dir.part("work");
        for folder in ["doc/specs", "lib"] {
            fs::create_dir_all(work.join(folder))?;
        }
        for path in plan.jars.iter().map(PathBuf::as_path).chain([SCANNER, PARSER, "src"].map(Path::new)) {
            match root.join(path) {
                folder if folder.is_dir() => files::copy_tree(&folder, &work.join(path))?,
                file => drop(fs::copy(file, work.join(path))?),
            }
        }
        Ok(())
    }

    /// Nothing, unless the build ended in an ordinary way: built, or refused for an error in the student's sources.
    fn run(&mut self, request: &Request, host: &Host) -> Result<Option<Transcript>> {
        let limits = Limits { seconds: host.limits.seconds * SHARE_OF_TIME, ..host.limits };
        let (Answer::Replied(fields), printed) = self.server.ask(request, &limits)? else { return Ok(None) };
        let Ok(status) = fields.concat().parse::<i32>() else { return Ok(None) };
        let transcript = host.sandbox.transcript(&self.scratch_dir, End::Exit(status & 0xFF), &printed);
        let shows_a_crash = ["\tat ", "StackOverflowError"].iter().any(|sign| transcript.output.contains(sign));
        // The disk is looked at only now and then while a build runs.
        let half_the_disk = mib(limits.disk_mib) / 2;
        let is_large = process::size(self.scratch_dir.root(), half_the_disk) >= half_the_disk;
        Ok((!shows_a_crash && !is_large).then_some(transcript))
    }

    fn take_outputs(&self, host: &Host) -> Result<TempFolder> {
        let outputs = TempFolder::new(host.scratch)?;
        for folder in OUTPUTS {
            files::rename(&self.scratch_dir.part("work").join(folder), &outputs.0.join(folder))?;
        }
        Ok(outputs)
    }

    /// Removes the rest of the submission. Fails if anything at all is left that the next build could see.
    fn clear(&self) -> Result<()> {
        for folder in ["doc", "lib"] {
            files::remove(&self.scratch_dir.part("work").join(folder))?;
        }
        ensure!(contents(&self.scratch_dir)? == self.contents_when_idle, "the build left files behind");
        Ok(())
    }
}

fn contents(scratch_dir: &ScratchDir) -> Result<Vec<PathBuf>> {
    WalkDir::new(scratch_dir.root()).sort_by_file_name().into_iter().map(|entry| Ok(entry?.into_path())).collect()
}
