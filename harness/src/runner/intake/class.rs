//! Who handed in what: a folder of archives or folders, or Moodle's bulk download.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use unicode_normalization::UnicodeNormalization;

use super::archive;
use super::download::{self, Download};
use super::moodle::MoodleName;
use super::shared;
use super::submission::Submission;
use crate::base::files;
use crate::runner::limits::Limits;

/// Every submission of a class, sorted by name. A bulk zip is unpacked under `scratch`.
///
/// A folder that `is_submission` recognises is a class of one.
pub fn list(
    class: &Path,
    scratch: &Path,
    limits: &Limits,
    is_submission: fn(&Path) -> bool,
) -> Result<Vec<Submission>> {
    ensure!(class.exists(), "{} does not exist", class.display());
    let Download { folder, mut outcomes } = if class.is_dir() {
        Download { folder: class.to_owned(), outcomes: BTreeMap::new() }
    } else {
        download::unpack(class, &scratch.join("download"), limits).with_context(|| class.display().to_string())?
    };
    if is_submission(&folder) {
        return Ok(vec![Submission::single(class)?]);
    }
    let mut paths = files::children(&folder)?;
    let refused = outcomes.iter().filter(|(_, outcome)| outcome.is_err());
    paths.extend(refused.map(|(name, _)| folder.join(name)).filter(|path| !path.exists()));
    let mut by_student: BTreeMap<String, Submission> = BTreeMap::new();
    for path in paths {
        let (file, found) = (files::name_of(&path), Submission::of_entry(&path));
        // Moodle may give a student several entries. Elsewhere each entry is a student.
        let student = if MoodleName::parse(&file).is_some() { found.name.clone() } else { format!("/{file}") };
        let submission = by_student.entry(student).or_insert(found);
        match outcomes.remove(&file) {
            Some(Ok(omissions)) => submission.omissions.add(omissions),
            Some(Err(refusal)) => submission.refusal = submission.refusal.take().or(Some(refusal)),
            None => {}
        }
        submission.shared.extend(shared::folder_in(&folder).filter(|_| class.is_dir()));
        submission.paths.push(path);
    }
    let mut submissions: Vec<Submission> = by_student.into_values().collect();
    ensure!(!submissions.is_empty(), "{} holds no submissions", class.display());
    make_names_unique(&mut submissions);
    submissions.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(submissions)
}

/// `ana.zip` beside `ana/` keeps its ending.
fn make_names_unique(submissions: &mut [Submission]) {
    let names: Vec<String> = submissions.iter().map(|submission| submission.name.clone()).collect();
    for submission in submissions {
        if names.iter().filter(|name| **name == submission.name).count() > 1 {
            submission.name = files::name_of(&submission.paths[0]);
        }
    }
}

impl Submission {
    /// Whose an entry of the class is, going by its name. It has no paths yet.
    fn of_entry(path: &Path) -> Self {
        let file = files::name_of(path);
        let Some(moodle) = MoodleName::parse(&file) else { return Self::named(path) };
        let student: String = moodle.name.nfc().collect();
        let participant = moodle.number.map(String::from);
        let name = participant.as_ref().map_or(student.clone(), |id| format!("{student} ({id})"));
        Self { name, student, participant, ..Self::default() }
    }

    /// Named after its folder, or after its archive without the ending.
    fn named(path: &Path) -> Self {
        let file: String = files::name_of(path).nfc().collect();
        let name = archive::stem(&file).filter(|_| path.is_file()).unwrap_or(&file);
        Self { name: name.into(), student: name.into(), ..Self::default() }
    }

    /// One zip or folder, outside any class.
    pub fn single(path: &Path) -> Result<Self> {
        let path = path.canonicalize().with_context(|| path.display().to_string())?;
        Ok(Self {
            shared: path.parent().and_then(shared::folder_in).into_iter().collect(),
            paths: vec![path.clone()],
            ..Self::named(&path)
        })
    }
}
