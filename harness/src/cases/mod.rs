//! The cases: written ones, staff's own and generated ones.

pub(crate) mod audit;
pub(crate) mod case;
pub(crate) mod coverage;
pub(crate) mod export;
pub(crate) mod features;
pub(crate) mod generate;
mod written;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use globset::{Glob, GlobSet};
use rayon::prelude::*;
use walkdir::WalkDir;

use crate::base::files::is_clutter;
use crate::base::text;
use crate::language::Language;
use case::Case;

/// Which cases to use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub seed: u64,
    /// Folders of staff's own cases.
    pub extra: Vec<PathBuf>,
    /// Globs of ids; all cases if there are none.
    pub only: Vec<String>,
}

/// The selected cases, sorted by id.
pub(crate) fn load(language: &Language, selection: &Selection) -> Result<Vec<Case>> {
    let mut cases = read_all(language, written_files(language)?)?;
    cases.extend(generate::cases(language, selection.seed, &cases)?);
    for folder in &selection.extra {
        let context = || format!("corpus {}", folder.display());
        let files = files_in(folder).with_context(context)?;
        ensure!(!files.is_empty(), "{} holds no cases", context());
        cases.extend(read_all(language, files).with_context(context)?);
    }
    let mut ids = BTreeSet::new();
    for case in &cases {
        ensure!(ids.insert(&case.id), "two cases are named {}; rename one", case.id);
    }
    for glob in &selection.only {
        let one = Globs::new(std::slice::from_ref(glob))?;
        ensure!(
            cases.iter().any(|case| one.matches(case)),
            "no case matches `{glob}`; `pl1 corpus export` lists their ids"
        );
    }
    let only = Globs::new(&selection.only)?;
    cases.retain(|case| selection.only.is_empty() || only.matches(case));
    cases.sort_by(|a, b| a.id.cmp(&b.id));
    Ok(cases)
}

/// A language's written cases: each file's path within its corpus, and its bytes.
pub(crate) fn written_files(language: &Language) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    match language.cases_folder() {
        Some(folder) => files_in(&folder),
        None => Ok(pl1_corpus::files().map(|(path, bytes)| (path.into(), bytes.into())).collect()),
    }
}

/// Reads case files, and names every one that is refused.
pub(crate) fn read_all(language: &Language, files: Vec<(PathBuf, Vec<u8>)>) -> Result<Vec<Case>> {
    language.open_points_query()?;
    let read = |(path, bytes): &(PathBuf, Vec<u8>)| {
        Case::from_file(language, path, bytes).with_context(|| format!("case {}", path.display()))
    };
    let results: Vec<Result<Case>> = files.par_iter().map(read).collect();
    let refusals: Vec<String> =
        results.iter().filter_map(|it| it.as_ref().err()).map(|error| format!("{error:#}")).collect();
    ensure!(refusals.is_empty(), "{}", refusals.join("\n"));
    results.into_iter().collect()
}

/// The case files under a folder, with paths relative to it.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<(PathBuf, Vec<u8>)>> {
    ensure!(folder.is_dir(), "{} is not a folder", folder.display());
    let mut files = Vec::new();
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true).sort_by_file_name().into_iter();
    for entry in walk.filter_entry(|entry| !is_clutter(&entry.file_name().to_string_lossy())) {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name().to_string_lossy());
        if entry.file_type().is_file() && !name.starts_with('.') && !name.ends_with(".md") && !name.ends_with('~') {
            let bytes = text::read_file(path).with_context(|| path.display().to_string())?;
            files.push((path.strip_prefix(folder)?.to_owned(), bytes));
        }
    }
    Ok(files)
}

/// Globs over cases' ids. A group's name alone matches all its cases.
pub(crate) struct Globs(GlobSet);

impl Globs {
    pub fn new(globs: &[String]) -> Result<Self> {
        let globs = globs.iter().map(|glob| Glob::new(glob)).collect::<Result<Vec<_>, _>>()?;
        Ok(Self(GlobSet::new(globs)?))
    }

    pub fn matches(&self, case: &Case) -> bool {
        self.0.is_match(&case.id) || self.0.is_match(&case.group)
    }
}

/// Names a set of cases by their programs and expectations.
pub(crate) fn digest(cases: &[Case]) -> String {
    text::digest(cases.iter().map(|case| serde_json::to_vec(case).expect("a case is plain data")))
}
