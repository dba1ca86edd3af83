//! One student's files, wherever they lie in the class, and how they become a tree that can be built.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::budget::Budget;
use super::folder::Listing;
use super::layout::Layout;
use super::note::Note;
use super::search::Search;
use crate::base::locale::Text;
use crate::base::{files, text};
use crate::runner::limits::Limits;

/// All that one student handed in.
#[derive(Clone, Debug, Default)]
pub struct Submission {
    /// Unique in the class.
    pub name: String,
    pub student: String,
    /// Moodle's number for the student in this assignment.
    pub participant: Option<String>,
    pub paths: Vec<PathBuf>,
    /// The folders outside itself that its links may lead to.
    pub(super) shared: Vec<PathBuf>,
    /// Why it could not be taken out of a bulk download.
    pub(super) refusal: Option<Text>,
}

pub struct Unpacked {
    pub root: PathBuf,
    pub notes: Vec<Note>,
}

impl Submission {
    fn listings(&self, limits: &Limits) -> Result<Vec<Listing>> {
        if let Some(refusal) = &self.refusal {
            bail!(refusal.clone());
        }
        let mut budget = Budget::new(limits);
        self.paths.iter().map(|path| Listing::of(path, &self.shared, &mut budget)).collect()
    }

    /// Names the submission by its content.
    pub fn digest(&self, limits: &Limits) -> Result<String> {
        let digests = self.listings(limits)?.iter().map(Listing::digest).collect::<Result<Vec<_>>>()?;
        Ok(if let [only] = &digests[..] { only.clone() } else { text::digest(digests) })
    }

    /// The entries of the class that are this student's, and the files directly in their Moodle folder.
    pub fn files(&self) -> Vec<String> {
        let mut listed = Vec::new();
        for path in &self.paths {
            let name = files::name_of(path);
            let inside =
                if self.participant.is_some() { files::children(path).unwrap_or_default() } else { Vec::new() };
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
        let listings = self.listings(limits)?;
        let tree = scratch.join("submission");
        std::fs::create_dir_all(&tree)?;
        for (path, listing) in self.paths.iter().zip(listings) {
            let is_the_whole_tree = self.paths.len() == 1 && path.is_dir();
            let target = if is_the_whole_tree { tree.clone() } else { tree.join(path.file_name().unwrap_or_default()) };
            listing.copy_to(&target, &|file| layout.is_unneeded(file))?;
        }
        let root = match &files::children(&tree)?[..] {
            // A lone file is a zip whatever its name, or else is named for what it is.
            [file] if file.is_file() && !self.paths[0].is_dir() => search.archive(file, 1)?,
            _ => search.tree(&tree, 0)?,
        };
        Ok(Unpacked { root, notes: search.notes })
    }
}
