//! From what students handed in to a tree that can be built. The originals are only ever read.
//!
//! An error that is a [`Text`] is the submission's fault; any other is this machine's.

mod archive;
pub mod class;
mod folder;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use crate::files;
use crate::limits::{Limits, mib};
use crate::locale::{Text, both};
use crate::text;
use folder::Listing;
pub use folder::file_digest;

/// All that one student handed in.
#[derive(Clone, Debug, Default)]
pub struct Handin {
    /// Unique in the class.
    pub name: String,
    pub student: String,
    /// Moodle's number for the student in this assignment.
    pub participant: Option<String>,
    pub paths: Vec<PathBuf>,
    shared: Vec<PathBuf>,
    /// Why it could not be taken out of a bulk download.
    refusal: Option<Text>,
}

/// Something about a submission that people should know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    pub kind: NoteKind,
    #[serde(flatten)]
    pub text: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum NoteKind {
    /// A breach of the delivery rules.
    Delivery,
    /// The harness chose among several candidates; a person should confirm it.
    Choice,
    Remark,
}

impl NoteKind {
    pub fn says(self, text: Text) -> Note {
        Note { kind: self, text }
    }
}

/// How much more a submission may unpack to.
#[derive(Clone)]
struct Budget<'a> {
    limits: &'a Limits,
    entries: u64,
    bytes: u64,
}

impl<'a> Budget<'a> {
    fn new(limits: &'a Limits) -> Self {
        Self { limits, entries: 0, bytes: 0 }
    }

    fn spend(&mut self, entries: u64, bytes: u64) -> Result<()> {
        self.entries += entries;
        self.bytes = self.bytes.saturating_add(bytes);
        let Limits { archive_entries, archive_mib, .. } = *self.limits;
        ensure!(
            self.entries <= archive_entries.get().into(),
            both!(
                "tiene más de {archive_entries} ficheros (archive_entries)",
                "it has over {archive_entries} entries (archive_entries)"
            )
        );
        ensure!(
            self.bytes <= mib(archive_mib),
            both!(
                "ocupa más de {archive_mib} MiB sin comprimir (archive_mib)",
                "it unpacks to over {archive_mib} MiB (archive_mib)"
            )
        );
        Ok(())
    }
}

/// Says where in a tree the submission's root is.
pub trait Layout {
    /// The candidates, the likeliest first.
    fn roots(&self, tree: &Path) -> Vec<PathBuf>;
    /// What is missing from a tree that has none.
    fn lack(&self) -> Text;
}

pub struct Unpacked {
    pub root: PathBuf,
    pub notes: Vec<Note>,
}

impl Handin {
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
        let listed = |path: &PathBuf| match files::children(path)
            .ok()
            .filter(|all| self.participant.is_some() && !all.is_empty())
        {
            Some(all) => {
                all.iter().map(|child| format!("{}/{}", files::name_of(path), files::name_of(child))).collect()
            }
            None => vec![files::name_of(path)],
        };
        self.paths.iter().flat_map(listed).collect()
    }

    /// Unpacks it under `scratch`, and finds its root.
    pub fn unpack(&self, scratch: &Path, layout: &dyn Layout, limits: &Limits) -> Result<Unpacked> {
        let mut search = Search { scratch, layout, budget: Budget::new(limits), opened: 0, notes: Vec::new() };
        let listings = self.listings(limits)?;
        let tree = scratch.join("handin");
        std::fs::create_dir_all(&tree)?;
        for (path, listing) in self.paths.iter().zip(listings) {
            let alone = self.paths.len() == 1 && path.is_dir();
            listing.copy_to(&if alone { tree.clone() } else { tree.join(path.file_name().unwrap_or_default()) })?;
        }
        let root = match &files::children(&tree)?[..] {
            // A lone file is a zip whatever its name, or else is named for what it is.
            [file] if file.is_file() && !self.paths[0].is_dir() => search.archive(file, 1)?,
            _ => search.tree(&tree, 0)?,
        };
        Ok(Unpacked { root, notes: search.notes })
    }
}

struct Search<'a> {
    scratch: &'a Path,
    layout: &'a dyn Layout,
    budget: Budget<'a>,
    opened: usize,
    notes: Vec<Note>,
}

impl Search<'_> {
    fn archive(&mut self, path: &Path, depth: u32) -> Result<PathBuf> {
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
    fn tree(&mut self, tree: &Path, depth: u32) -> Result<PathBuf> {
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

/// The layout of a submission that staff's own commands build and run: anything, once out of its wrapping folders.
pub struct AnyLayout<'a> {
    pub commands: &'a str,
}

impl Layout for AnyLayout<'_> {
    fn roots(&self, tree: &Path) -> Vec<PathBuf> {
        let is_document = |path: &Path| {
            path.extension().is_some_and(|it| {
                ["pdf", "doc", "docx", "odt", "html"].iter().any(|known| it.eq_ignore_ascii_case(known))
            })
        };
        // A lone folder that the commands name, such as `src`, is no wrapper.
        let named = |path: &Path| {
            self.commands.split([' ', '/', ':', '\'', '"', '=', ';']).any(|word| word == files::name_of(path))
        };
        let is_extra = |path: &PathBuf| {
            let only_documents = |folder: &Path| {
                WalkDir::new(folder)
                    .into_iter()
                    .flatten()
                    .all(|it| it.file_type().is_dir() || is_document(it.path()) || archive::is_archive(it.path()))
            };
            !named(path) && only_documents(path)
        };
        let mut root = tree.to_owned();
        loop {
            let mut children = files::children(&root).unwrap_or_default();
            children.retain(|child| !is_extra(child));
            match &children[..] {
                [] => return Vec::new(),
                [only] if only.is_dir() && !named(only) => root = only.clone(),
                _ => return vec![root],
            }
        }
    }

    fn lack(&self) -> Text {
        both!("no contiene código", "it holds no code")
    }
}
