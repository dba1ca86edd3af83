//! Which files of a submission are compared. That is settled once for a class, so that all are read alike.

use std::path::Path;

use anyhow::{Result, ensure};

use super::fingerprints::{Notation, SourceFile};
use super::sources::Sources;
use crate::base::files::{self, TempFolder};
use crate::base::locale::{Locale, both};
use crate::base::text;
use crate::runner::intake::Submission;
use crate::runner::limits::Limits;
use crate::runner::skeleton::layout::{PARSER, SCANNER, Skeleton};

/// How many submissions are looked at to tell what kind of class it is.
const SAMPLED: usize = 9;

#[derive(Clone, Copy)]
pub enum Scope {
    /// The two specifications of the course's skeleton. The rest of it is the same for everyone.
    Specifications,
    /// Every grammar and program that the student wrote.
    Sources,
}

impl Scope {
    /// The specifications, if at least half of a sample of the class is made from the skeleton.
    pub fn of(class: &[Submission], scratch: &Path, limits: &Limits) -> Self {
        let sample = class.iter().step_by(class.len().div_ceil(SAMPLED).max(1));
        let read: Vec<Sources> = sample.filter_map(|it| Self::Sources.read(it, scratch, limits).ok()).collect();
        let on_skeleton = read.iter().filter(|sources| is_on_skeleton(&sources.files)).count();
        if 2 * on_skeleton >= read.len() { Self::Specifications } else { Self::Sources }
    }

    /// What was compared, as a sentence.
    pub fn describe(self, locale: Locale) -> &'static str {
        match self {
            Self::Specifications => locale.pick(
                "Se han comparado scanner.flex y parser.cup; con --sources se compara también el resto del código.",
                "scanner.flex and parser.cup were compared; --sources compares the rest of the code too.",
            ),
            Self::Sources => locale.pick(
                "Se han comparado las gramáticas y el código, salvo las bibliotecas y lo generado.",
                "Grammars and code were compared, except libraries and generated files.",
            ),
        }
    }

    /// Unpacks a submission under `scratch` and reads it.
    pub(super) fn read(self, submission: &Submission, scratch: &Path, limits: &Limits) -> Result<Sources> {
        let scratch = TempFolder::new(scratch)?;
        let sources = match self {
            Self::Specifications => specifications(submission, &scratch.0, limits)?,
            Self::Sources => Sources::read(submission, &scratch.0, limits)?,
        };
        ensure!(
            !sources.files.is_empty(),
            both!("no contiene fuentes propias que se puedan comparar", "it holds no sources of its own to compare")
        );
        Ok(sources)
    }
}

/// Other projects have a `parser.cup` too, so it takes both names, or one file in its place.
fn is_on_skeleton(files: &[SourceFile]) -> bool {
    let has_its_name = |place: &&str| {
        let name = files::name_of(Path::new(place));
        files.iter().any(|file| file.name().eq_ignore_ascii_case(&name))
    };
    let is_in_place = |place: &&str| files.iter().any(|file| file.path.to_lowercase().ends_with(place));
    [SCANNER, PARSER].iter().all(has_its_name) || [SCANNER, PARSER].iter().any(is_in_place)
}

/// A missing specification counts as empty.
fn specifications(submission: &Submission, folder: &Path, limits: &Limits) -> Result<Sources> {
    let unpacked = submission.unpack(folder, &Skeleton, limits)?;
    let mut sources = Sources::of(&unpacked);
    for (path, notation) in [(SCANNER, Notation::JFlex), (PARSER, Notation::Cup)] {
        let text = files::find(&unpacked.root, path).map_or(Ok(String::new()), |path| text::read(&path))?;
        sources.files.push(SourceFile { path: path.into(), text, notation });
    }
    Ok(sources)
}
