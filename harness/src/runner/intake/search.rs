//! Finds a submission's root through wrapping folders and nested archives, noting each delivery rule that it breaks.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use walkdir::WalkDir;

use super::archive;
use super::budget::Budget;
use super::layout::Layout;
use super::note::{Note, NoteKind};
use crate::base::locale::{Text, both};
use crate::base::text;
use crate::runner::limits::Limits;

pub struct Search<'a> {
    scratch: &'a Path,
    layout: &'a dyn Layout,
    budget: Budget<'a>,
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
        let entries = 0..zip.len();
        archive::extract(&mut zip, entries, 0, &tree, &mut self.budget)?;
        self.tree(&tree, depth)
    }

    /// The root in a tree that came out of `depth` archives, or else in the archives that it holds.
    pub fn tree(&mut self, tree: &Path, depth: u32) -> Result<PathBuf> {
        let relative = |path: &Path| path.strip_prefix(tree).unwrap_or(path).to_string_lossy().into_owned();
        let roots = self.layout.roots(tree);
        if let Some(root) = roots.first() {
            let place = relative(root);
            if !place.is_empty() {
                let text = both!(
                    "el árbol no está en la raíz, sino en {place}",
                    "the tree is not at the root, but in {place}"
                );
                self.notes.push(NoteKind::Delivery.says(text));
            }
            self.chose(&place, roots[1..].iter().map(|other| relative(other)).collect(), NoteKind::Choice);
            return Ok(root.clone());
        }
        let entries =
            WalkDir::new(tree).sort_by_file_name().into_iter().flatten().filter(|entry| entry.file_type().is_file());
        let (mut archives, loose): (Vec<PathBuf>, Vec<PathBuf>) =
            entries.map(|entry| entry.into_path()).partition(|it| archive::is_archive(it));
        archives.sort_by_cached_key(|path| archive::newest(path));
        let mut failures = Vec::new();
        for path in archives.iter().rev() {
            let name = relative(path);
            match self.archive(path, depth + 1) {
                Ok(root) => {
                    if depth > 0 {
                        let text = both!(
                            "el árbol está en {name}, un zip dentro de otro",
                            "the tree is in {name}, a zip inside another"
                        );
                        self.notes.push(NoteKind::Delivery.says(text));
                    }
                    let others =
                        archives.iter().filter(|it| *it != path).chain(&loose).map(|it| relative(it)).collect();
                    self.chose(&name, others, if archives.len() > 1 { NoteKind::Choice } else { NoteKind::Remark });
                    if depth == 0 && archives.len() + loose.len() > 1 {
                        let text = both!(
                            "se entregaron varios ficheros, no un solo zip",
                            "several files were handed in, not one zip"
                        );
                        self.notes.push(NoteKind::Delivery.says(text));
                    }
                    self.notes.extend(failures.into_iter().map(|failure| NoteKind::Remark.says(failure)));
                    return Ok(root);
                }
                Err(error) => failures.push(error.downcast::<Text>()?),
            }
        }
        if failures.is_empty() {
            bail!(self.layout.lack());
        }
        bail!(Text::new(|locale| failures.iter().take(5).map(|it| it.get(locale)).collect::<Vec<_>>().join("; ")))
    }

    fn chose(&mut self, chosen: &str, others: Vec<String>, kind: NoteKind) {
        if !others.is_empty() {
            let chosen = if chosen.is_empty() { "." } else { chosen };
            let others = text::shorten(&others.join(", "), 400).into_owned();
            self.notes.push(
                kind.says(both!("se corrigió {chosen}; no se usó: {others}", "graded {chosen}; not used: {others}")),
            );
        }
    }
}
