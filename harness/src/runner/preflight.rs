//! Checks, before any submission is run, that this machine can do the job, so that its faults never become marks.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::base::{files, text};
use crate::runner::commands::Commands;
use crate::runner::limits::Limits;
use crate::runner::options::{Confinement, Options};
use crate::runner::process::os;
use crate::runner::process::sandbox::{Sandbox, shell};
use crate::runner::process::scratch_dir::{ScratchDir, View};
use crate::runner::skeleton::toolchain::Toolchain;
use crate::runner::store::Store;
use crate::runner::transcript::End;

/// The sandbox that the options ask for. It shows the tools, and hides whatever could give away a right answer.
pub fn sandbox(options: &Options, toolchain: Option<&Toolchain>, store: &Store) -> Result<Sandbox> {
    let programs = options.all_commands().flat_map(Commands::program_files);
    let mut view = View { readable: programs.collect(), secret: options.secret.clone() };
    for path in &options.commands.allow_read {
        let existing = std::path::absolute(path).ok().filter(|it| it.exists());
        view.readable.push(existing.with_context(|| format!("--allow-read {}: no such path", path.display()))?);
    }
    view.readable.extend(toolchain.into_iter().flat_map(Toolchain::readable));
    view.secret.push(store.root.clone());
    // pl1 itself would tell a submission the right answers.
    view.secret.extend(std::env::current_exe());
    match options.confinement {
        Confinement::Off => Ok(Sandbox::NONE),
        Confinement::IfAvailable => Ok(Sandbox::confined(&view, store.scratch()).unwrap_or(Sandbox::NONE)),
        Confinement::Required => required_sandbox(&view, store),
    }
}

/// Staff are told here, and so once in a run, if it is the weaker of the two.
fn required_sandbox(view: &View, store: &Store) -> Result<Sandbox> {
    let sandbox = Sandbox::confined(view, store.scratch()).map_err(|error| {
        anyhow!(
            "submissions cannot be confined on this machine: {error:#}\n\
             As a last resort, --no-sandbox runs them with all your own rights"
        )
    })?;
    if let Some(notice) = sandbox.landlock_notice() {
        eprintln!("pl1: {}", text::visible(notice));
    }
    Ok(sandbox)
}

/// The version or the digest of pl1, of the Java tools, and of each file that staff's commands name; and which sandbox
/// it is.
pub fn versions(
    commands: &Commands,
    toolchain: Option<&Toolchain>,
    sandbox: &Sandbox,
) -> Result<BTreeMap<String, String>> {
    let mut versions = BTreeMap::from([("pl1".to_owned(), env!("CARGO_PKG_VERSION").to_owned())]);
    versions.extend(toolchain.into_iter().flat_map(Toolchain::versions));
    versions.extend(sandbox.name().map(|name| ("sandbox".to_owned(), name.to_owned())));
    for path in commands.named_files() {
        let name = path.display();
        ensure!(sandbox.shows(&path), "a command names {name}, which the sandbox hides; pass --allow-read {name}");
        versions.insert(name.to_string(), format!("sha256:{}", files::digest(&path)?));
    }
    Ok(versions)
}

pub fn ensure_java_starts(toolchain: &Toolchain, sandbox: &Sandbox, place: &ScratchDir, limits: &Limits) -> Result<()> {
    let mut words = toolchain.jdk.java(limits);
    words.push("-version".into());
    let trial = sandbox.run(place, &words, None, limits).context("Java does not start")?;
    ensure!(
        trial.end == End::Exit(0),
        "Java does not start within the limits: it {}: {}",
        trial.end.describe(Default::default()),
        trial.output.trim()
    );
    Ok(())
}

/// Windows's shell cannot run every line, nor start in every folder.
pub fn ensure_shell_takes<'a>(mut lines: impl Iterator<Item = &'a str>, place: &ScratchDir) -> Result<()> {
    lines.try_for_each(|line| os::command(&shell(line), place.root()).map(drop))
}

/// Looks, from inside the sandbox, for the program that each of staff's commands starts with.
pub fn ensure_programs_exist(
    programs: BTreeSet<&str>,
    sandbox: &Sandbox,
    place: &ScratchDir,
    limits: &Limits,
) -> Result<()> {
    // Anything else is shell syntax, or a file of the submission's.
    let is_installed_program = |word: &&str| {
        word.chars().all(|c| c.is_ascii_alphanumeric() || "_.+-".contains(c)) || Path::new(word).is_absolute()
    };
    let succeeds = |line: &str| Ok(sandbox.run(place, &shell(line), None, limits)?.end == End::Exit(0));
    for program in programs.into_iter().filter(is_installed_program) {
        if os::is_command(program, succeeds)? {
            continue;
        }
        let on_host: Option<PathBuf> = which::which(program).ok();
        match on_host {
            Some(path) => bail!(
                "`{program}` is {}, which the sandbox hides; name the folders that it needs with --allow-read",
                path.display()
            ),
            None => bail!("there is no command `{program}` on this machine"),
        }
    }
    Ok(())
}
