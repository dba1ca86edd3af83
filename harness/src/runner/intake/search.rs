//! Finds every copy of the work, through wrapping folders and nested archives, noting each delivery rule on the way.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Result, bail, ensure};

use super::archive::{self, Archive};
use super::budget::Budget;
use super::choice::{self, Candidate, is_after};
use super::extract::{self, Destination};
use super::layout::{Completeness, Layout, Work, relative, saved, spelled_under};
use super::note::{Note, NoteKind, listed};
use super::omissions::Omissions;
use super::tooling::own_files;
use crate::base::files;
use crate::base::locale::{Text, both};
use crate::runner::limits::Limits;

/// How many archives are opened in one submission.
const MAX_ARCHIVES: usize = 32;
/// Of those that could not be, this many are explained.
const FAILURES_SHOWN: usize = 5;

pub struct Unpacked {
    pub root: PathBuf,
    pub notes: Vec<Note>,
}

pub struct Search<'a> {
    scratch: &'a Path,
    layout: &'a dyn Layout,
    budget: Budget<'a>,
    /// How many archives have been tried. Each is unpacked into a folder of that number.
    opened: usize,
    candidates: Vec<Candidate>,
    /// Why some archives could not be unpacked.
    failures: Vec<Text>,
    pub omissions: Omissions,
}

/// How a tree was reached.
#[derive(Clone, Default)]
pub struct Route {
    place: String,
    /// Through how many archives.
    depth: u32,
    notes: Vec<Note>,
    /// Whether through an archive inside a whole work, which is more likely a backup or a library than a newer work.
    is_spare: bool,
}

impl<'a> Search<'a> {
    pub fn new(scratch: &'a Path, layout: &'a dyn Layout, limits: &'a Limits) -> Self {
        let (candidates, failures, omissions) = Default::default();
        Self { scratch, layout, budget: Budget::new(limits), opened: 0, candidates, failures, omissions }
    }

    /// Unpacks an archive and searches it.
    pub fn archive(&mut self, path: &Path, mut route: Route) -> Result<()> {
        let most = self.budget.limits.archive_depth;
        route.depth += 1;
        ensure!(
            route.depth <= most.get(),
            both!(
                "anida más de {most} archivos (archive_depth)",
                "archives are nested over {most} deep (archive_depth)"
            )
        );
        self.opened += 1;
        ensure!(
            self.opened <= MAX_ARCHIVES,
            both!("contiene más de {MAX_ARCHIVES} archivos comprimidos", "it holds over {MAX_ARCHIVES} archives")
        );
        let archive = Archive::open(path, self.budget.most_packed())?;
        let (layout, tree) = (self.layout, self.scratch.join(self.opened.to_string()));
        let is_unneeded = &|file: &Path| layout.is_unneeded(file);
        let to = Destination { folder: &tree, fenced_folders: 0, packages: layout.packages(), is_unneeded };
        let omissions = extract::unpack(&archive, to, &mut self.budget)?;
        if !route.is_spare {
            self.omissions.add(omissions);
        }
        if let Some(kind) = archive.other_format() {
            route.breach(both!("es un archivo {kind}, no un zip", "it is a {kind} archive, not a zip"));
        }
        self.tree(&tree, &route)
    }

    /// Searches a tree, and the archives in it that could hold the work, the newest first.
    pub fn tree(&mut self, tree: &Path, route: &Route) -> Result<()> {
        let works = self.layout.works(tree);
        let wholes = works.iter().filter(|work| work.completeness == Completeness::Whole);
        let wholes: BTreeMap<&Path, SystemTime> = wholes.map(|work| (work.root.as_path(), work.saved()[0])).collect();
        let files: Vec<PathBuf> = own_files(tree).collect();
        let mut archives: Vec<(&PathBuf, bool)> =
            files.iter().filter_map(|file| Some((file, is_spare_archive(file, &wholes)?))).collect();
        archives.sort_by_cached_key(|(path, is_spare)| (*is_spare, std::cmp::Reverse(saved(path))));
        self.candidates.extend(works.into_iter().map(|work| route.candidate(work, tree)));
        // One too many is tried, so that its failure says why the rest were not.
        for (path, is_spare) in archives.into_iter().take(MAX_ARCHIVES + 1) {
            let beside = files.iter().filter(|other| *other != path).map(|other| relative(other, tree));
            let inner = route.through(&relative(path, tree), beside.collect(), is_spare);
            let is_spare = inner.is_spare;
            if let Err(error) = self.archive(path, inner) {
                let failure: Text = error.downcast()?;
                if !is_spare && !self.failures.contains(&failure) && self.failures.len() < FAILURES_SHOWN {
                    self.failures.push(failure);
                }
            }
        }
        Ok(())
    }

    /// Chooses one copy, and puts its files where they belong.
    pub fn finish(mut self) -> Result<Unpacked> {
        self.omissions.ensure_sources_are_intact()?;
        let chosen = choice::choose(&self.candidates);
        let is_more_than_a_fragment = self.candidates.iter().any(|it| it.work.completeness > Completeness::Fragment);
        let obstacles: Vec<Text> = self.failures.iter().cloned().chain(self.omissions.link_outside()).collect();
        if !is_more_than_a_fragment && !obstacles.is_empty() {
            bail!(Text::new(|locale| obstacles.iter().map(|it| it.get(locale)).collect::<Vec<_>>().join("; ")));
        }
        let Some((index, doubt)) = chosen else { bail!(self.layout.lack()) };
        let Candidate { work, mut notes, .. } = self.candidates.swap_remove(index);
        put_in_place(&work)?;
        if doubt.is_some() {
            // The doubt says which was graded, and why.
            notes.retain(|note| note.kind != NoteKind::Remark);
        }
        notes.extend(work.notes.into_iter().chain(doubt));
        notes.extend(self.omissions.notes(work.completeness == Completeness::Whole));
        // An archive that could not be opened may hold the work that was meant.
        notes.extend(self.failures.into_iter().map(|failure| NoteKind::Choice.says(failure)));
        Ok(Unpacked { root: work.root, notes })
    }
}

/// Whether an archive lies inside a whole work. Nothing, for a file that is no archive or is not worth opening.
///
/// `wholes` has the root and the date of each whole work.
fn is_spare_archive(file: &Path, wholes: &BTreeMap<&Path, SystemTime>) -> Option<bool> {
    let Some((root, newest)) = file.ancestors().find_map(|folder| wholes.get_key_value(folder)) else {
        return archive::is_archive(file).then_some(false);
    };
    let could_be_newer = file.parent() == Some(root) && !is_after(*newest, saved(file)) && archive::is_archive(file);
    could_be_newer.then_some(true)
}

impl Route {
    fn breach(&mut self, text: Text) {
        self.notes.push(NoteKind::Delivery.says(text));
    }

    fn then(&self, name: &str) -> Self {
        let place = [self.place.as_str(), name].join("/").trim_matches('/').to_owned();
        Self { place, ..self.clone() }
    }

    fn candidate(&self, mut work: Work, tree: &Path) -> Candidate {
        let folder = relative(&work.root, tree);
        let mut route = self.then(&folder);
        if !folder.is_empty() {
            route.breach(both!(
                "el árbol no está en la raíz, sino en {folder}",
                "the tree is not at the root, but in {folder}"
            ));
        }
        if self.is_spare {
            work.completeness = work.completeness.min(Completeness::Partial);
        }
        Candidate { work, place: route.place, notes: route.notes }
    }

    /// The route into the archive `name`, which lies `beside` other files.
    fn through(&self, name: &str, beside: Vec<String>, is_spare: bool) -> Self {
        let mut route = Self { is_spare: self.is_spare || is_spare, ..self.then(name) };
        if self.depth > 0 {
            route.breach(both!(
                "el árbol está en {name}, un archivo dentro de otro",
                "the tree is in {name}, a zip inside another"
            ));
        }
        if beside.is_empty() {
            return route;
        }
        let others = listed(&beside);
        let unused = both!("se corrigió {name}; no se usó: {others}", "graded {name}; not used: {others}");
        route.notes.push(NoteKind::Remark.says(unused));
        if self.depth == 0 {
            route.breach(both!(
                "se entregaron varios ficheros, no un solo zip",
                "several files were handed in, not one zip"
            ));
        }
        route
    }
}

fn put_in_place(work: &Work) -> Result<()> {
    for place in &work.misplaced {
        let target = spelled_under(&work.root, place);
        let folder = target.parent().unwrap_or(&work.root);
        ensure!(
            !folder.ancestors().any(Path::is_file) && !target.is_dir(),
            both!("{place} es a la vez fichero y carpeta", "{place} is both a file and a folder")
        );
        fs::create_dir_all(folder)?;
        files::rename(&work.files[place], &target)?;
    }
    Ok(())
}
