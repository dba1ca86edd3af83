//! The year's pack as students get it: one file, without the cases that the course file hides.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use rayon::prelude::*;

use super::file::Course;
use crate::base::files;
use crate::cases::case::Case;
use crate::cases::generate::GENERATED_GROUP;
use crate::cases::{self, Selection, balance};
use crate::language::{Language, pack_file};

/// What went into a pack file.
pub struct Handout {
    pub cases: usize,
    /// The pack's cases that are hidden or excluded, or would give away one that is.
    pub left_out: usize,
}

/// Writes the pack file. Its cases come from `seed`, and never from the course file's seed, which is staff's secret.
pub fn write(language: &Language, course: &Course, seed: u64, path: &Path) -> Result<Handout> {
    let folder = language.folder().context("only a pack's folder can be made into a pack file")?;
    // The cases need the ids that they have when staff grade, since the course file hides them by those.
    let joins_generated = course.names_group(GENERATED_GROUP);
    let all = cases::load(language, &Selection { seed, joins_generated, ..Selection::default() })?;
    let shown = for_students(&all, course)?;
    ensure!(!shown.is_empty(), "the course file hides or excludes every case, so students could check nothing");
    if let Some(lack) = balance::constant_answer(&shown) {
        bail!("among the cases that students would get, {lack}; hide fewer, or add such cases");
    }
    let bytes = pack_file::bytes_of(language, folder, serde_json::to_string(&shown)?)?;
    confirm(&bytes, language, &all)?;
    files::write(path, bytes)?;
    Ok(Handout { cases: shown.len(), left_out: all.len() - shown.len() })
}

/// The cases that are neither hidden nor excluded, and do not hold the text of a hidden one.
fn for_students(all: &[Case], course: &Course) -> Result<Vec<Case>> {
    let hidden = course.globs(&course.cases.hidden)?;
    let secret: HashSet<&str> = all.iter().filter(|case| hidden.matches(case)).map(|case| &*case.program).collect();
    let is_secret = |case: &Case| secret.contains(&*case.program);
    let mut shown = course.counted(all)?;
    shown.retain(|case| !is_secret(case) && !case.nearest_valid.as_deref().is_some_and(is_secret));
    Ok(shown)
}

/// Refuses a pack file whose parser reads any case otherwise than the folder's parser does.
fn confirm(bytes: &[u8], language: &Language, cases: &[Case]) -> Result<()> {
    let draft = tempfile::NamedTempFile::new()?;
    std::fs::write(&draft, bytes)?;
    let packed = Language::load(draft.path())?;
    cases.par_iter().try_for_each(|case| {
        let reading =
            |language| Case::label(language, case.id.clone(), case.program.clone()).map(|it| (it.verdict, it.position));
        ensure!(
            reading(&packed)? == reading(language)?,
            "compiled to WebAssembly, the parser reads {} differently; src/scanner.c may depend on the system",
            case.id
        );
        Ok(())
    })
}
