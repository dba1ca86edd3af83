//! The programs that staff say a compiler must accept to pass, such as the course's own tests.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::case::Case;
use super::folder::files_in;
use super::plain;
use crate::base::files::{self, has_extension};
use crate::base::text;
use crate::language::Language;

/// The group of these cases.
const GROUP: &str = "must-accept";

/// The program at a path, or all the programs in a folder.
pub fn read(language: &Language, path: &Path) -> Result<Vec<Case>> {
    let extension = &language.manifest.extension;
    let programs = if path.is_dir() {
        let mut all = files_in(path)?;
        all.retain(|(name, _)| has_extension(name, extension) || has_extension(name, "case"));
        ensure!(!all.is_empty(), "it holds no .{extension} file");
        all
    } else {
        vec![(PathBuf::from(files::name_of(path)), text::read_file(path)?)]
    };
    let case = |(name, bytes): &(PathBuf, Vec<u8>)| {
        required_case(language, name, bytes).with_context(|| name.display().to_string())
    };
    programs.iter().map(case).collect()
}

fn required_case(language: &Language, name: &Path, bytes: &[u8]) -> Result<Case> {
    let path = Path::new(GROUP).join(name);
    let case = if has_extension(name, "case") {
        Case::from_file(language, &path, bytes)?
    } else {
        plain::labelled(language, &path, bytes)?
    };
    if case.expects_error() {
        bail!("no compiler should accept it: it has a {}", case.expectation(Default::default()));
    }
    Ok(Case { required: true, ..case })
}
