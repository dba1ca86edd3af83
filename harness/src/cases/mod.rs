//! The programs that compilers are tried on, each with its expected result.
//!
//! Small cases are written or generated from the grammar. Whole programs are written, with or without a stated result,
//! and invalid ones are derived from them. Staff may add their own of either kind.

pub(crate) mod audit;
pub(crate) mod balance;
pub(crate) mod behaviour;
mod cache;
pub(crate) mod case;
pub(crate) mod coverage;
pub(crate) mod differences;
pub(crate) mod export;
pub(crate) mod features;
mod folder;
pub(crate) mod generate;
mod nearest_valid;
pub(crate) mod open_examples;
mod plain;
pub(crate) mod reference_runs;
mod required;
pub(crate) mod set;
mod whole_programs;
mod written;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use globset::{Glob, GlobSet};
use rayon::prelude::*;

use crate::base::text;
use crate::language::Language;
use case::Case;
use folder::files_in;

/// Which cases to use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub seed: u64,
    /// Folders of staff's own cases.
    pub extra: Vec<PathBuf>,
    /// Programs that must be accepted to pass, or folders of them.
    pub must_accept: Vec<PathBuf>,
    /// Globs of ids; all cases if there are none.
    pub only: Vec<String>,
    /// Whether the generated cases are to be the one group `generated`, for a course file that names it.
    pub joins_generated: bool,
}

/// The selected cases, sorted by id.
pub(crate) fn load(language: &Language, selection: &Selection) -> Result<Vec<Case>> {
    let mut own = of_language(language, selection.seed)?;
    if selection.joins_generated && language.infers_groups() {
        own.iter_mut().filter(|case| case.is_generated()).for_each(generate::move_to_one_group);
    }
    select([own, of_staff(language, selection)?].concat(), &selection.only)
}

/// The cases that come with a language.
pub(crate) fn of_language(language: &Language, seed: u64) -> Result<Vec<Case>> {
    if let Some(json) = language.fixed_cases() {
        return serde_json::from_str(json).context("the pack file's cases cannot be read; a newer pl1 may read them");
    }
    let files = written_files(language)?;
    let contents = files.iter().flat_map(|(path, bytes)| [path.as_os_str().as_encoded_bytes(), bytes]);
    let key = format!("{} {} {seed}", language.digest, text::digest(contents));
    cache::get_or_make(&key, || {
        let mut cases = read_all(language, files)?;
        cases.extend(generate::cases(language, seed, &cases)?);
        cases.extend(of_type_tables(language)?);
        with_derived(language, cases, seed)
    })
}

/// A case for each cell of the type tables, which the reference interpreter's pack writes.
fn of_type_tables(language: &Language) -> Result<Vec<Case>> {
    let files = language.interpreter().map(|pack| (pack.table_cases)()).unwrap_or_default();
    read_all(language, files.into_iter().map(|(path, text)| (path.into(), text.into())).collect())
}

/// The cases that staff add.
pub(crate) fn of_staff(language: &Language, selection: &Selection) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for folder in &selection.extra {
        let context = || format!("corpus {}", folder.display());
        let files = files_in(folder).with_context(context)?;
        ensure!(!files.is_empty(), "{} holds no cases", context());
        let written = read_each(language, files, Case::from_staff_file).with_context(context)?;
        cases.extend(with_derived(language, written, selection.seed)?);
    }
    for path in &selection.must_accept {
        let required = required::read(language, path).and_then(|cases| reference_runs::label_all(language, cases));
        cases.extend(required.with_context(|| format!("must_accept {}", path.display()))?);
    }
    Ok(cases)
}

/// Gives each invalid case its nearest valid program, and adds the invalid whole programs.
fn with_derived(language: &Language, mut cases: Vec<Case>, seed: u64) -> Result<Vec<Case>> {
    // An interpreter would run a mended program, and no grammar says that it ends or what it prints.
    if !language.manifest.interpreted {
        let scored = cases.par_iter_mut().filter(|case| case.scored() && case.expects_error());
        scored.for_each(|case| case.nearest_valid = nearest_valid::find(language, case).map(Box::new));
    }
    let mut cases = reference_runs::label_all(language, cases)?;
    // An interpreter that recovers runs what is left of a damaged program, and that may never end.
    if language.interpreter().is_some() && !language.manifest.stop_at_first_error {
        return Ok(cases);
    }
    let mut derived = whole_programs::with_errors(language, &cases, seed)?;
    // Staff's own `sum-error-1` may lie beside their `sum`.
    derived.retain(|made| cases.iter().all(|case| case.id != made.id));
    cases.extend(reference_runs::label_all(language, derived)?);
    Ok(cases)
}

/// The cases that match any of the globs, or all if there is none, sorted by id.
pub(crate) fn select(mut cases: Vec<Case>, only: &[String]) -> Result<Vec<Case>> {
    let mut ids = BTreeSet::new();
    for case in &cases {
        ensure!(ids.insert(&case.id), "two cases are named {}; rename one", case.id);
    }
    for glob in only {
        let one = Globs::new(std::slice::from_ref(glob))?;
        ensure!(
            cases.iter().any(|case| one.matches(case)),
            "no case matches `{glob}`; `pl1 corpus export` lists their ids"
        );
    }
    let globs = Globs::new(only)?;
    cases.retain(|case| only.is_empty() || globs.matches(case));
    cases.sort_by(|a, b| a.id.cmp(&b.id));
    Ok(cases)
}

/// A language's written cases: each file's path within its corpus, and its bytes.
pub(crate) fn written_files(language: &Language) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    match language.cases_folder() {
        Some(folder) if !folder.exists() && language.manifest.cases.is_none() => Ok(Vec::new()),
        Some(folder) => files_in(&folder),
        None => Ok(language.embedded_cases()),
    }
}

/// Reads a pack's own case files and plain programs.
pub(crate) fn read_all(language: &Language, files: Vec<(PathBuf, Vec<u8>)>) -> Result<Vec<Case>> {
    read_each(language, files, Case::from_file)
}

/// Reads plain programs, and case files with `read_case`. It names every one that is refused.
fn read_each(
    language: &Language,
    files: Vec<(PathBuf, Vec<u8>)>,
    read_case: fn(&Language, &Path, &[u8]) -> Result<Case>,
) -> Result<Vec<Case>> {
    language.open_points_query()?;
    let read = |(path, bytes): &(PathBuf, Vec<u8>)| {
        let read = if plain::is_plain(language, path, bytes) { plain::whole_program } else { read_case };
        read(language, path, bytes).with_context(|| format!("case {}", path.display()))
    };
    let results: Vec<Result<Case>> = files.par_iter().map(read).collect();
    let refusals: Vec<String> =
        results.iter().filter_map(|it| it.as_ref().err()).map(|error| format!("{error:#}")).collect();
    ensure!(refusals.is_empty(), "{}", refusals.join("\n"));
    results.into_iter().collect()
}

/// Globs over cases' ids. A group's name matches all its cases, and a whole program's id those derived from it too.
pub(crate) struct Globs(GlobSet);

impl Globs {
    pub fn new(globs: &[String]) -> Result<Self> {
        let globs = globs.iter().map(|glob| Glob::new(glob)).collect::<Result<Vec<_>, _>>()?;
        Ok(Self(GlobSet::new(globs)?))
    }

    pub fn matches(&self, case: &Case) -> bool {
        self.0.is_match(&case.id)
            || self.0.is_match(&case.group)
            || case.origin().is_some_and(|it| self.0.is_match(&it.id))
    }
}

/// Names a set of cases by their programs and expectations.
pub(crate) fn digest(cases: &[Case]) -> String {
    text::digest(cases.iter().map(|case| serde_json::to_vec(case).expect("a case is plain data")))
}
