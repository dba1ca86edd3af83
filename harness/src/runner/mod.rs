//! Builds submissions and runs them, confined and within limits: inputs in, transcripts out.
//!
//! This part uses neither the language nor the cases, so it cannot let an expected result reach a submission.

mod build;
mod case_runner;
pub mod class;
pub mod commands;
pub mod intake;
pub mod limits;
pub mod process;
pub mod record;
pub mod skeleton;
pub mod specs;
pub mod store;
pub mod transcript;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::RwLock;
use std::sync::atomic::AtomicUsize;

use anyhow::{Context, Result, bail, ensure};

use crate::base::files;
use crate::base::text;
use crate::runner::commands::Commands;
use crate::runner::limits::Limits;
use crate::runner::process::os;
use crate::runner::process::sandbox::{Sandbox, shell};
use crate::runner::process::scratch_dir::{ScratchDir, View};
use crate::runner::skeleton::Stage;
use crate::runner::skeleton::toolchain::Toolchain;
use crate::runner::store::Store;
use crate::runner::transcript::End;
pub use build::Built;
pub use case_runner::CaseRunner;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Confinement {
    Required,
    IfAvailable,
    Off,
}

pub struct Options {
    pub commands: Commands,
    pub limits: Limits,
    pub confinement: Confinement,
    pub fresh_jvm: bool,
    pub stage: Stage,
    /// Of the files that compilers are given.
    pub extension: String,
    /// The class and the cases: never shown to a submission, wherever they are.
    pub secret: Vec<PathBuf>,
}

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
    toolchain: Result<Toolchain, String>,
    pub versions: BTreeMap<String, String>,
    /// The digest of everything but the submission that could change what happens.
    setting: String,
    /// Where only the clock can be read, a time-out is tried again with this held alone.
    machine: RwLock<()>,
    /// How many cases got a process of their own.
    launches: AtomicUsize,
}

impl<'s> Runner<'s> {
    /// Checks that the machine can do the job, so that its faults never become marks.
    pub fn new(options: Options, store: &'s Store) -> Result<Self> {
        let Commands { build, run, allow_read } = &options.commands;
        ensure!(
            run.as_ref().is_none_or(|run| run.contains("{file}")),
            "the run command must say where the program goes, with {{file}}"
        );
        let toolchain = match Toolchain::find() {
            Err(error) if run.is_none() => return Err(error),
            found => found.map_err(|error| format!("{error:#}")),
        };
        let lines: Vec<&String> = build.iter().chain(run).collect();
        let named: Vec<PathBuf> = lines
            .iter()
            .flat_map(|line| words(line))
            .map(PathBuf::from)
            .filter(|path| path.is_absolute() && path.is_file())
            .collect();
        let programs =
            lines.iter().filter_map(|line| words(line).next()).map(PathBuf::from).filter(|path| named.contains(path));
        let mut view = View { readable: programs.collect(), secret: options.secret.clone() };
        for path in allow_read {
            view.readable.push(
                std::path::absolute(path)
                    .ok()
                    .filter(|it| it.exists())
                    .with_context(|| format!("--allow-read {}: no such path", path.display()))?,
            );
        }
        view.readable.extend(toolchain.iter().flat_map(Toolchain::readable));
        // pl1 itself would tell a submission the right answers.
        view.secret.extend([store.root.clone()].into_iter().chain(std::env::current_exe()));
        let sandbox = match options.confinement {
            Confinement::Off => Sandbox::NONE,
            Confinement::IfAvailable => Sandbox::confined(&view, store.scratch()).unwrap_or(Sandbox::NONE),
            Confinement::Required => Sandbox::confined(&view, store.scratch()).map_err(|error| {
                anyhow::anyhow!("submissions cannot be confined on this machine: {error:#}\nTo run them anyway, with all your own rights, pass --no-sandbox")
            })?,
        };

        let mut versions = BTreeMap::from([("pl1".to_owned(), env!("CARGO_PKG_VERSION").to_owned())]);
        versions.extend(toolchain.iter().flat_map(Toolchain::versions));
        for path in &named {
            ensure!(
                sandbox.shows(path),
                "a command names {0}, which the sandbox hides; pass --allow-read {0}",
                path.display()
            );
            versions.insert(path.display().to_string(), format!("sha256:{}", files::digest(path)?));
        }
        let setting = text::digest([serde_json::to_string(&(
            &versions,
            &options.commands,
            options.limits,
            sandbox.is_confined(),
        ))?]);
        let runner = Self {
            options,
            store,
            sandbox,
            toolchain,
            versions,
            setting,
            machine: RwLock::new(()),
            launches: AtomicUsize::new(0),
        };
        runner.try_out()?;
        Ok(runner)
    }

    fn try_out(&self) -> Result<()> {
        let Commands { build, run, .. } = &self.options.commands;
        let scratch_dir = self.scratch_dir()?;
        let limits = self.options.limits.for_build();
        if run.is_none() {
            let java = [self.toolchain()?.jdk.java(&limits), vec!["-version".into()]].concat();
            let trial = self.sandbox.run(&scratch_dir, &java, None, &limits).context("Java does not start")?;
            ensure!(
                trial.end == End::Exit(0),
                "Java does not start within the limits: it {}: {}",
                trial.end.describe(Default::default()),
                trial.output.trim()
            );
        }
        let is_name = |word: &&str| {
            word.chars().all(|c| c.is_ascii_alphanumeric() || "_.+-".contains(c)) || Path::new(word).is_absolute()
        };
        for program in build.iter().chain(run).filter_map(|line| words(line).next()).filter(is_name) {
            let trial = self.sandbox.run(
                &scratch_dir,
                &shell(&format!("{} {}", os::LOOK_UP, os::quote(program))),
                None,
                &limits,
            )?;
            if trial.end != End::Exit(0) {
                match which::which(program) {
                    Ok(path) => bail!(
                        "`{program}` is {}, which the sandbox hides; name the folders that it needs with --allow-read",
                        path.display()
                    ),
                    Err(_) => bail!("there is no command `{program}` on this machine"),
                }
            }
        }
        Ok(())
    }

    fn scratch_dir(&self) -> Result<ScratchDir> {
        self.sandbox.scratch_dir(self.store.scratch())
    }

    fn toolchain(&self) -> Result<&Toolchain> {
        let ready = self
            .toolchain
            .as_ref()
            .map_err(String::clone)
            .and_then(|it| it.prepare().map(|()| it).map_err(|error| format!("{error:#}")));
        Ok(ready.map_err(Halt)?)
    }
}

/// Roughly, a command line's words: enough to find the programs and paths in it.
fn words(line: &str) -> impl Iterator<Item = &str> {
    static WORD: std::sync::LazyLock<regex::Regex> =
        std::sync::LazyLock::new(|| regex::Regex::new(r#"'[^']*'|"[^"]*"|[^\s;|&<>]+"#).expect("a valid pattern"));
    WORD.find_iter(line).map(|word| word.as_str().trim_matches(['\'', '"']))
}
