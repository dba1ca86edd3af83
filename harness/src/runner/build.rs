//! From a hand-in to a built tree, kept under its content's name.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, ensure};

use super::Runner;
use crate::base::files::{self, TempFolder};
use crate::base::locale::{Text, tr};
use crate::base::text;
use crate::runner::intake::{AnyLayout, Layout, Submission, Unpacked};
use crate::runner::process::sandbox::shell;
use crate::runner::process::scratch_dir::ScratchDir;
use crate::runner::record::{Build, Status};
use crate::runner::skeleton::{self, layout::Skeleton};
use crate::runner::transcript::{End, Transcript};

/// How much of a build's log is kept, in characters.
const LOG: usize = 16_000;
const KILLED: End = End::Exit(128 + 9);

pub struct Built {
    pub build: Build,
    /// Names the submission and all else that decides how it runs.
    pub key: String,
    pub(super) tree: PathBuf,
}

/// The skeleton's layout if a tree has it, and otherwise any.
struct Either<'a>(AnyLayout<'a>);

impl Layout for Either<'_> {
    fn roots(&self, tree: &Path) -> Vec<PathBuf> {
        let (skeleton, any) = (Skeleton.roots(tree), self.0.roots(tree));
        if skeleton.is_empty() { any } else { skeleton }
    }

    fn lack(&self) -> Text {
        self.0.lack()
    }
}

impl Runner<'_> {
    /// An error that is a [`Text`] says why the submission cannot be read.
    pub fn build(&self, submission: &Submission, digest: &str) -> Result<Built> {
        // The notes on a submission of several files name them.
        let names = submission.paths.iter().filter(|_| submission.paths.len() > 1).map(|path| files::name_of(path));
        let key = text::digest([digest.to_owned(), self.setting.clone()].into_iter().chain(names))[..32].to_owned();
        let cached = self.store.root.join("cache").join(&key);
        let tree = cached.join("tree");
        if let Ok(build) = self.store.read(cached.join("build.json"))
            && !self.store.lacks_specs(&build)
        {
            return Ok(Built { build, key, tree });
        }
        files::ensure_space(self.store.scratch())?;
        let staging = TempFolder::new(self.store.scratch())?;
        let (build, scratch_dir) = self.build_anew(submission)?;
        if build.status == Status::Graded {
            fs::rename(scratch_dir.part("work"), staging.0.join("tree"))?;
        }
        fs::write(staging.0.join("build.json"), serde_json::to_vec(&build)?)?;
        fs::create_dir_all(self.store.root.join("cache"))?;
        // The same submission, handed in twice, may have been built meanwhile.
        static PUBLISHING: Mutex<()> = Mutex::new(());
        let _one_at_a_time = PUBLISHING.lock();
        if self.store.read::<Build>(cached.join("build.json")).is_err() {
            files::remove(&cached)?;
            fs::rename(&staging.0, &cached)?;
        }
        Ok(Built { build, key, tree })
    }

    fn build_anew(&self, submission: &Submission) -> Result<(Build, ScratchDir)> {
        let commands = &self.options.commands;
        let limits = self.options.limits.for_build();
        let lines = commands.build.iter().chain(&commands.run).cloned().collect::<Vec<_>>().join(" ");
        let either = Either(AnyLayout { commands: &lines });
        let unpacking = TempFolder::new(self.store.scratch())?;
        let Unpacked { root, mut notes } =
            submission.unpack(&unpacking.0, if lines.is_empty() { &Skeleton } else { &either }, &limits)?;
        let scratch_dir = self.scratch_dir()?;
        let work = scratch_dir.part("work");
        fs::remove_dir(&work)?;
        fs::rename(root, &work)?;
        let is_skeleton = skeleton::layout::is_root(&work);
        if is_skeleton {
            notes.extend(skeleton::layout::breaches(&work));
        }
        let mut build = Build::new(notes);
        let words = match &commands.build {
            Some(line) => shell(line),
            None if is_skeleton => {
                match skeleton::build::prepare(&work, self.toolchain()?, self.options.stage, &limits) {
                    Ok(words) => words,
                    Err(error) => {
                        return Ok((
                            Build { status: Status::BuildFailed, problem: Some(error.downcast()?), ..build },
                            scratch_dir,
                        ));
                    }
                }
            }
            None => return Ok((build, scratch_dir)),
        };
        let Transcript { end, output, .. } = {
            let _beside_others = self.machine.read();
            self.sandbox.run(&scratch_dir, &words, None, &limits)?
        };
        files::ensure_space(scratch_dir.root())?;
        let host_failed =
            end == KILLED || ["No space left on device", "Disk quota exceeded"].iter().any(|it| output.contains(it));
        ensure!(
            end == End::Exit(0) || !host_failed,
            "this machine ran out of memory or disk during the build: {}",
            text::shorten(&output, 400)
        );
        if end != End::Exit(0) {
            build.status = Status::BuildFailed;
            build.problem =
                Some(Text::new(|locale| tr!(locale, "la compilación {}", "the build {}", end.describe(locale))));
        }
        if is_skeleton && let Ok(toolchain) = &self.toolchain {
            build.notes.extend(skeleton::build::remarks(&output, end == End::Exit(0), toolchain));
        }
        if is_skeleton {
            self.store.keep_specs(&work, &output, &mut build)?;
        }
        if lines.is_empty() {
            skeleton::build::prune(&work)?;
        }
        build.log = text::shorten(&output, LOG).into();
        Ok((build, scratch_dir))
    }
}
