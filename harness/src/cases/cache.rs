//! Keeps a language's own cases in the user's cache, because making them takes longer than checking one compiler.
//!
//! The cache only saves time. Whatever goes wrong with it, the cases are made again.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::case::Case;
use crate::base::{files, text};

/// How many sets of cases are kept; the oldest go first.
const KEPT: usize = 16;

/// The cases stored under `key` by this very program, or else those that `make` gives.
pub fn get_or_make(key: &str, make: impl FnOnce() -> Result<Vec<Case>>) -> Result<Vec<Case>> {
    let Some(path) = path_for(key) else { return make() };
    if let Some(cases) = read(&path) {
        return Ok(cases);
    }
    let cases = make()?;
    let _ = write(&path, &cases);
    Ok(cases)
}

fn path_for(key: &str) -> Option<PathBuf> {
    let program = files::stamp([std::env::current_exe().ok()?]);
    Some(files::user_cache("cases").ok()?.join(text::digest([key, &program])))
}

/// A file is its seal, a line break and the JSON, so that a damaged or swapped one is never believed.
fn read(path: &Path) -> Option<Vec<Case>> {
    let file = fs::read_to_string(path).ok()?;
    let (digest, json) = file.split_once('\n')?;
    (digest == seal(path, json)).then(|| serde_json::from_str(json).ok())?
}

fn seal(path: &Path, json: &str) -> String {
    text::digest([&files::name_of(path), json])
}

fn write(path: &Path, cases: &[Case]) -> Result<()> {
    let json = serde_json::to_string(cases)?;
    files::write(path, format!("{}\n{json}", seal(path, &json)))?;
    let mut all = files::children(path.parent().unwrap_or(path))?;
    all.sort_by_cached_key(|file| file.metadata().and_then(|it| it.modified()).ok());
    all.iter().rev().skip(KEPT).try_for_each(|old| files::remove(old))
}
