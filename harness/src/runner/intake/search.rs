//! Finds a submission's root through wrapping folders and nested archives, noting each delivery rule that it breaks.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use walkdir::WalkDir;

use super::archive;
use super::budget::Budget;
use super::extract::Extraction;
use super::layout::Layout;
use super::note::{Note, NoteKind};
use crate::base::locale::{Text, both};
use crate::base::text;
use crate::runner::limits::Limits;

/// When no archive holds a root, this many of them are explained.
const FAILURES_SHOWN: usize = 5;

pub struct Search<'a> {
    scratch: &'a Path,
    layout: &'a dyn Layout,
    budget: Budget<'a>,
    /// How many archives have been unpacked, each into a folder of that number.
    opened: usize,
    pub notes: Vec<Note>,
}

impl<'a> Search<'a> {
    pub fn new(scratch: &'a Path, layout: &'a dyn Layout, limits: &'a Limits) -> Self {
        Self { scratch, layout, budget: Budget::new(limits), opened: 0, notes: Vec::new() }
    }

    /// The root in an archive that lies within `depth - 1` others.
    pub fn archive(&mut self, path: &Path, depth: u32) -> Result<PathBuf> {
        let most = self.budget.limits.archive_depth;
        ensure!(
            depth <= most.get(),
            both!(
                "anida más de {most} archivos (archive_depth)",
                "archives are nested over {most} deep (archive_depth)"
            )
        );
        let mut zip = archive::open(path)?;
        self.opened += 1;
        let tree = self.scratch.join(self.opened.to_string());
        let (layout, entries) = (self.layout, 0..zip.len());
        let extraction = Extraction { into: &tree, fenced_folders: 0, is_unneeded: &|file| layout.is_unneeded(file) };
        extraction.run(&mut zip, entries, &mut self.budget)?;
        self.tree(&tree, depth)
    }

    /// The root in a tree that came out of `depth` archives, or else in the archives that it holds.
    pub fn tree(&mut self, tree: &Path, depth: u32) -> Result<PathBuf> {
        let roots = self.layout.roots(tree);
        let Some((root, others)) = roots.split_first() else { return self.archives_in(tree, depth) };
        let place = relative(root, tree);
        if !place.is_empty() {
            self.breach(both!(
                "el árbol no está en la raíz, sino en {place}",
                "the tree is not at the root, but in {place}"
            ));
        }
        self.note_choice(&place, others.iter().map(|other| relative(other, tree)).collect(), NoteKind::Choice);
        Ok(root.clone())
    }

    /// The root in the newest of a tree's archives that has one.
    fn archives_in(&mut self, tree: &Path, depth: u32) -> Result<PathBuf> {
        let files = WalkDir::new(tree).sort_by_file_name().into_iter().flatten().filter(|it| it.file_type().is_file());
        let (mut archives, loose): (Vec<PathBuf>, Vec<PathBuf>) =
            files.map(|entry| entry.into_path()).partition(|path| archive::is_archive(path));
        archives.sort_by_cached_key(|path| archive::newest(path));
        let mut failures = Vec::new();
        for path in archives.iter().rev() {
            match self.archive(path, depth + 1) {
                Ok(root) => {
                    let others = archives.iter().filter(|other| *other != path).chain(&loose);
                    let others = others.map(|other| relative(other, tree)).collect();
                    self.note_archive(&relative(path, tree), others, archives.len() > 1, depth);
                    self.notes.extend(failures.into_iter().map(|failure| NoteKind::Remark.says(failure)));
                    return Ok(root);
                }
                Err(error) => failures.push(error.downcast::<Text>()?),
            }
        }
        if failures.is_empty() {
            bail!(self.layout.lack());
        }
        failures.truncate(FAILURES_SHOWN);
        bail!(Text::new(|locale| failures.iter().map(|it| it.get(locale)).collect::<Vec<_>>().join("; ")))
    }

    /// Notes that the root was found in the archive `name`, which lay beside `others` and within `depth` archives.
    fn note_archive(&mut self, name: &str, others: Vec<String>, was_a_choice: bool, depth: u32) {
        let is_one_of_several = !others.is_empty();
        if depth > 0 {
            self.breach(both!(
                "el árbol está en {name}, un zip dentro de otro",
                "the tree is in {name}, a zip inside another"
            ));
        }
        self.note_choice(name, others, if was_a_choice { NoteKind::Choice } else { NoteKind::Remark });
        if depth == 0 && is_one_of_several {
            self.breach(both!(
                "se entregaron varios ficheros, no un solo zip",
                "several files were handed in, not one zip"
            ));
        }
    }

    fn breach(&mut self, text: Text) {
        self.notes.push(NoteKind::Delivery.says(text));
    }

    fn note_choice(&mut self, chosen: &str, others: Vec<String>, kind: NoteKind) {
        if others.is_empty() {
            return;
        }
        let chosen = if chosen.is_empty() { "." } else { chosen };
        let others = text::shorten(&others.join(", "), 400).into_owned();
        let text = both!("se corrigió {chosen}; no se usó: {others}", "graded {chosen}; not used: {others}");
        self.notes.push(kind.says(text));
    }
}

fn relative(path: &Path, tree: &Path) -> String {
    path.strip_prefix(tree).unwrap_or(path).to_string_lossy().into_owned()
}
