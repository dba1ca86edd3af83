//! Plain programs: files of the language itself, with no stated result, such as a course's own tests.

use std::path::Path;

use anyhow::Result;

use super::case::{Case, WHOLE_PROGRAMS};
use super::written::id_for;
use crate::base::text;
use crate::language::Language;

/// Whether a file among the cases is a plain program. `path` is relative to its corpus.
pub fn is_plain(language: &Language, path: &Path, bytes: &[u8]) -> bool {
    text::decode(bytes).is_ok_and(|text| language.is_plain_program(path, &text))
}

/// A plain program as a whole-program case, whatever folder it is in.
pub fn whole_program(language: &Language, path: &Path, bytes: &[u8]) -> Result<Case> {
    let within_group = path.strip_prefix(WHOLE_PROGRAMS).unwrap_or(path);
    labelled(language, &Path::new(WHOLE_PROGRAMS).join(within_group), bytes)
}

/// A program as a case that expects whatever the reference says. The first folder of `path` is its group.
pub fn labelled(language: &Language, path: &Path, bytes: &[u8]) -> Result<Case> {
    // Delivered like any other case, so that the result does not depend on the editor that saved it.
    let program = language.manifest.line_ends.apply(&text::unix_lines(&text::decode(bytes)?));
    Case::label(language, id_for(path), program)
}
