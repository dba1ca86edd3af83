//! One student's files, wherever they lie in the class, and how they become a tree that can be built.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::budget::Budget;
use super::folder::Listing;
use super::layout::Layout;
use super::moodle::MoodleName;
use super::note::NoteKind;
use super::omissions::Omissions;
use super::search::{Route, Search, Unpacked};
use super::tooling::Packages;
use crate::base::locale::{Text, both};
use crate::base::{files, text};
use crate::runner::limits::Limits;

/// All that one student handed in.
#[derive(Clone, Debug, Default)]
pub struct Submission {
    /// Unique in the class.
    pub name: String,
    pub student: String,
    /// Moodle's number for the student in this assignment or, in a group assignment, for the group.
    pub participant: Option<String>,
    pub paths: Vec<PathBuf>,
    /// The folders outside itself that its links may lead to.
    pub(super) shared: Vec<PathBuf>,
    /// Why it could not be taken out of a bulk download.
    pub(super) refusal: Option<Text>,
    /// And what was left out when it was.
    pub(super) omissions: Omissions,
}

impl Submission {
    fn listings(&self, paths: &[&PathBuf], wish: Packages, limits: &Limits) -> Result<(Vec<Listing>, Packages)> {
        if let Some(refusal) = &self.refusal {
            bail!(refusal.clone());
        }
        Budget::new(limits).fit(wish, |budget, packages| {
            paths.iter().map(|path| Listing::of(path, &self.shared, packages, budget)).collect()
        })
    }

    /// Names the submission by its content.
    pub fn digest(&self, limits: &Limits) -> Result<String> {
        let (listings, _) = self.listings(&self.paths.iter().collect::<Vec<_>>(), Packages::Kept, limits)?;
        let digests = listings.iter().map(Listing::digest).collect::<Result<Vec<_>>>()?;
        Ok(if let [only] = &digests[..] { only.clone() } else { text::digest(digests) })
    }

    /// What else, besides its digest, decides which copy of the work is graded and what is said of that.
    ///
    /// A folder's dates are no part of its digest, for they change whenever it is copied. Their order seldom does.
    pub fn arrangement(&self, limits: &Limits) -> Vec<String> {
        let listed = self.listings(&self.uploads(), Packages::LeftOut, limits);
        let mut parts: Vec<String> =
            listed.iter().flat_map(|(listings, _)| listings).flat_map(Listing::namesakes_by_date).collect();
        // The notes on a submission of several files name them.
        if self.paths.len() > 1 {
            parts.extend(self.paths.iter().map(|path| files::name_of(path)));
        }
        parts
    }

    /// The entries of the class that are this student's, and the files directly in their Moodle folder.
    pub fn files(&self) -> Vec<String> {
        let mut listed = Vec::new();
        for path in &self.paths {
            let name = files::name_of(path);
            let inside = if self.is_from_moodle() { files::children(path).unwrap_or_default() } else { Vec::new() };
            listed.extend(inside.iter().map(|child| format!("{name}/{}", files::name_of(child))));
            if inside.is_empty() {
                listed.push(name);
            }
        }
        listed
    }

    /// Unpacks it under `scratch`, and finds its root.
    pub fn unpack(&self, scratch: &Path, layout: &dyn Layout, limits: &Limits) -> Result<Unpacked> {
        let mut search = Search::new(scratch, layout, limits);
        let tree = scratch.join("submission");
        search.omissions = self.copy_to(&tree, layout, limits)?;
        match &files::children(&tree)?[..] {
            // Outside Moodle a lone file is an archive whatever its name, or else is named for what it is.
            [file] if self.paths[0].is_file() && !self.is_from_moodle() => search.archive(file, Route::default())?,
            _ => search.tree(&tree, &Route::default())?,
        }
        let mut unpacked = search.finish().map_err(|error| self.explain_lack_of_files(error))?;
        if self.uploads().len() < self.paths.len() {
            let text = both!(
                "hay también un texto en línea, que pl1 no lee",
                "there is online text too, which pl1 does not read"
            );
            unpacked.notes.push(NoteKind::Remark.says(text));
        }
        Ok(unpacked)
    }

    fn is_from_moodle(&self) -> bool {
        MoodleName::parse(&files::name_of(&self.paths[0])).is_some()
    }

    /// Its entries without the online text, unless there is nothing else: an archive can be attached to that too.
    fn uploads(&self) -> Vec<&PathBuf> {
        let uploads: Vec<&PathBuf> = self.paths.iter().filter(|path| !is_online_text(path)).collect();
        if uploads.is_empty() { self.paths.iter().collect() } else { uploads }
    }

    fn explain_lack_of_files(&self, error: anyhow::Error) -> anyhow::Error {
        if error.is::<Text>() && self.paths.iter().all(|path| is_online_text(path)) {
            return both!("solo hay un texto en línea, y ningún fichero", "there is only online text, and no file")
                .into();
        }
        error
    }

    /// Copies what was uploaded into one folder, under the names that the student gave it.
    fn copy_to(&self, tree: &Path, layout: &dyn Layout, limits: &Limits) -> Result<Omissions> {
        let uploads = self.uploads();
        let (listings, packages) = self.listings(&uploads, layout.packages(), limits)?;
        let mut omissions = self.omissions.clone();
        omissions.lacks_packages =
            layout.packages() == Packages::Kept && (omissions.lacks_packages || packages == Packages::LeftOut);
        std::fs::create_dir_all(tree)?;
        for (path, listing) in uploads.iter().zip(listings) {
            let entry = files::name_of(path);
            let own_name =
                MoodleName::parse(&entry).map(|it| it.file).filter(|file| !file.trim_matches('.').is_empty());
            let named =
                own_name.map(|file| tree.join(file)).filter(|target| target.parent() == Some(tree) && !target.exists());
            let is_the_whole_tree = uploads.len() == 1 && path.is_dir();
            let target = if is_the_whole_tree { tree.to_owned() } else { named.unwrap_or_else(|| tree.join(&entry)) };
            listing.copy_to(&target, &|file| layout.is_unneeded(file))?;
            omissions.add(listing.omissions);
        }
        Ok(omissions)
    }
}

fn is_online_text(entry: &Path) -> bool {
    MoodleName::parse(&files::name_of(entry)).is_some_and(|it| !it.is_upload)
}
