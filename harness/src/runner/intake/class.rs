//! Who handed in what: a folder of zips or folders, or Moodle's bulk download.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use regex::Regex;
use unicode_normalization::UnicodeNormalization;

use super::archive;
use super::budget::Budget;
use super::submission::Submission;
use crate::base::files::{self, is_clutter};
use crate::base::locale::Text;
use crate::runner::limits::Limits;

/// Beside the submissions: the one place outside itself that a folder's links may lead to.
const SHARED: &str = ".shared";

/// `<name>_<id>_assignsubmission_<plugin>`, then a file's name or nothing.
static MOODLE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?s)^(.*?)_([0-9]+)_assignsubmission_").expect("a valid pattern"));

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
    let (mut folder, mut refused) = (class.to_owned(), BTreeMap::new());
    if !class.is_dir() {
        folder = scratch.join("download");
        refused = unpack_download(class, &mut folder, limits).with_context(|| class.display().to_string())?;
    }
    if is_submission(&folder) {
        return Ok(vec![Submission::single(class)?]);
    }
    let mut paths = files::children(&folder)?;
    paths.extend(refused.keys().map(|name| folder.join(name)).filter(|path| !path.exists()));
    let mut students: BTreeMap<String, Submission> = BTreeMap::new();
    for path in paths {
        let file = files::name_of(&path);
        let moodle = MOODLE.captures(&file);
        let key = moodle.as_ref().map_or(format!("/{file}"), |parts| parts[2].to_owned());
        let submission = students.entry(key).or_insert_with(|| match moodle {
            Some(parts) => {
                let student: String = parts[1].nfc().collect();
                Submission {
                    name: format!("{student} ({})", &parts[2]),
                    student,
                    participant: Some(parts[2].into()),
                    ..Submission::default()
                }
            }
            None => Submission::named(&path),
        });
        submission.refusal = submission.refusal.take().or(refused.remove(&file));
        submission.shared.extend(shared_in(&folder).filter(|_| class.is_dir()));
        submission.paths.push(path);
    }
    let mut submissions: Vec<Submission> = students.into_values().collect();
    ensure!(!submissions.is_empty(), "{} holds no submissions", class.display());
    // `ana.zip` beside `ana/` keeps its ending.
    let names: Vec<String> = submissions.iter().map(|submission| submission.name.clone()).collect();
    for submission in
        submissions.iter_mut().filter(|submission| names.iter().filter(|name| **name == submission.name).count() > 1)
    {
        submission.name = files::name_of(&submission.paths[0]);
    }
    submissions.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(submissions)
}

fn shared_in(class: &Path) -> Option<PathBuf> {
    class.join(SHARED).canonicalize().ok()
}

impl Submission {
    fn named(path: &Path) -> Self {
        let file: String = files::name_of(path).nfc().collect();
        let name = file.rsplit_once('.').filter(|_| archive::is_archive(path)).map_or(&*file, |(stem, _)| stem);
        Self { name: name.into(), student: name.into(), ..Self::default() }
    }

    /// One zip or folder, outside any class.
    pub fn single(path: &Path) -> Result<Self> {
        let path = path.canonicalize().with_context(|| path.display().to_string())?;
        Ok(Self {
            shared: path.parent().and_then(shared_in).into_iter().collect(),
            paths: vec![path.clone()],
            ..Self::named(&path)
        })
    }
}

/// Unpacks each top-level entry by itself, so that a bad one costs one student. Returns those refused.
fn unpack_download(download: &Path, folder: &mut PathBuf, limits: &Limits) -> Result<BTreeMap<String, Text>> {
    let mut zip = archive::open(download)?;
    let mut names = Vec::new();
    for index in 0..zip.len() {
        let name = archive::entry_name(&zip, index)?;
        let parts: Vec<String> = name.split('/').filter(|part| !["", "."].contains(part)).map(String::from).collect();
        if !parts.iter().any(|part| is_clutter(part)) && !parts.is_empty() {
            names.push((index, parts));
        }
    }
    // A class zipped by hand comes inside its folder.
    let first = names.first().map(|(_, parts)| parts[0].clone()).unwrap_or_default();
    let wrapped = first != ".."
        && !MOODLE.is_match(&first)
        && names.iter().all(|(_, parts)| parts[0] == first)
        && names.iter().any(|(_, parts)| parts.len() > 1);
    let mut entries: BTreeMap<&String, Vec<usize>> = BTreeMap::new();
    for (index, parts) in &names {
        if let Some(top) = parts.get(usize::from(wrapped)) {
            entries.entry(top).or_default().push(*index);
        }
    }
    std::fs::create_dir_all(&folder)?;
    let mut refused = BTreeMap::new();
    for (top, indexes) in entries {
        let within = |parts: &[String]| !parts.contains(&"..".to_owned());
        let stray = names.iter().find(|(index, parts)| !within(parts) && indexes.contains(index));
        // Within the download, `..` could reach into another student's folder.
        let unpacked = match stray {
            Some((_, parts)) => Err(archive::path_outside(&parts.join("/")).into()),
            None => archive::extract(
                &mut zip,
                indexes.into_iter(),
                1 + usize::from(wrapped),
                folder,
                &mut Budget::new(limits),
            ),
        };
        if let Err(error) = unpacked {
            refused.insert(top.replace("..", "(..)"), error.downcast::<Text>()?);
        }
    }
    if wrapped && folder.join(&first).is_dir() {
        folder.push(first);
    }
    Ok(refused)
}
