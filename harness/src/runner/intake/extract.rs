//! Unpacks a stranger's archive within limits, so that nothing lands outside the folder that it is given.
//!
//! No link is ever created, so nothing can be written through one. A link becomes a copy of its target.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::archive::{self, Archive, Header, Kind};
use super::budget::Budget;
use super::folder::{Listing, finish_file};
use super::names::{self, follow, path_outside};
use super::omissions::Omissions;
use super::tooling::Packages;
use crate::base::locale::{Text, both};

const MAX_LINK_BYTES: u64 = 4096;
/// Whether this system's disks usually take `a` and `A` for one name.
const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));

/// Where and how to unpack.
#[derive(Clone, Copy)]
pub struct Destination<'a> {
    pub folder: &'a Path,
    /// In a class's download, how many leading folders are one student's. A link may not leave them.
    pub fenced_folders: usize,
    pub packages: Packages,
    /// Files that are checked and counted like any other, but not written.
    pub is_unneeded: &'a dyn Fn(&Path) -> bool,
}

/// Entries that have passed every check that their headers allow, and are being written.
pub struct Extraction<'a> {
    to: Destination<'a>,
    /// By their index among the archive's headers.
    entries: BTreeMap<usize, Entry<'a>>,
    /// The full paths of each link's target and of the link.
    links: Vec<(PathBuf, PathBuf)>,
    omissions: Omissions,
}

struct Entry<'a> {
    header: &'a Header,
    path: Vec<String>,
}

/// Unpacks a whole archive.
pub fn unpack(archive: &Archive, to: Destination, budget: &mut Budget) -> Result<Omissions> {
    let headers: Vec<(usize, &Header)> = archive.headers.iter().enumerate().collect();
    let mut extraction = Extraction::plan(&headers, to, budget)?;
    let wanted = extraction.indexes();
    archive
        .read(&|index| wanted.binary_search(&index).is_ok(), &mut |index, content| extraction.write(index, content))?;
    extraction.finish(budget)
}

impl<'a> Extraction<'a> {
    /// Checks the headers before anything is written, so that a refusal costs nothing.
    pub fn plan(headers: &[(usize, &'a Header)], to: Destination<'a>, budget: &mut Budget) -> Result<Self> {
        let (entries, packages) = budget
            .fit(to.packages, |budget, packages| checked_entries(headers, &Destination { packages, ..to }, budget))?;
        let mut omissions = Omissions::default();
        (omissions.misnamed, omissions.lacks_packages) = (misnamed(&entries), packages != to.packages);
        fs::create_dir_all(to.folder)?;
        Ok(Self { to, entries, links: Vec::new(), omissions })
    }

    /// The entries to give to [`Self::write`], in order.
    pub fn indexes(&self) -> Vec<usize> {
        self.entries.keys().copied().collect()
    }

    pub fn write(&mut self, index: usize, content: &mut dyn Read) -> Result<()> {
        let Some(entry) = self.entries.remove(&index) else { return Ok(()) };
        let target = self.make_place(&entry)?;
        match entry.header.kind {
            Kind::File { is_runnable } => {
                let mut file = File::create(&target)?;
                entry.copy(content, &mut file)?;
                finish_file(&file, &target, is_runnable, entry.header.saved)
            }
            Kind::SymbolicLink | Kind::HardLink => self.add_link(&entry, content, target),
            Kind::Folder | Kind::Special => Ok(()),
        }
    }

    /// Makes the links, whose targets are all there by now.
    pub fn finish(self, budget: &mut Budget) -> Result<Omissions> {
        if let Some(entry) = self.entries.values().next() {
            return Err(entry.damaged(&"no data").into());
        }
        for (source, target) in &self.links {
            if source.exists() && !target.exists() && !target.starts_with(source) {
                Listing::of(source, &[], Packages::Kept, budget)?.copy_to(target, &|_| false)?;
            }
        }
        Ok(self.omissions)
    }

    /// Makes the folder that an entry is or lies in, and returns the entry's full path.
    fn make_place(&self, entry: &Entry) -> Result<PathBuf> {
        let (name, target) = (&entry.header.name, self.to.folder.join(names::storable(&entry.path)));
        let is_folder = entry.header.kind == Kind::Folder;
        let folder = if is_folder { &target } else { target.parent().unwrap_or(self.to.folder) };
        let is_made = folder.is_dir();
        let clashes = !is_made && folder.ancestors().any(Path::is_file) || !is_folder && target.is_dir();
        ensure!(!clashes, both!("{name} es a la vez fichero y carpeta", "{name} is both a file and a folder"));
        if !is_made {
            fs::create_dir_all(folder)?;
        }
        Ok(target)
    }

    fn add_link(&mut self, link: &Entry, content: &mut dyn Read, place: PathBuf) -> Result<()> {
        let mut text = Vec::new();
        content.take(MAX_LINK_BYTES).read_to_end(&mut text).map_err(|error| link.damaged(&error))?;
        let from = if link.header.kind == Kind::HardLink { &[] } else { &link.path[..link.path.len() - 1] };
        let fence = &link.path[..self.to.fenced_folders.min(link.path.len())];
        match follow(from, &String::from_utf8_lossy(&text)).filter(|source| source.starts_with(fence)) {
            Some(source) => self.links.push((self.to.folder.join(names::storable(&source)), place)),
            None => self.omissions.add_link(&names::storable(&link.path)),
        }
        Ok(())
    }
}

impl Entry<'_> {
    fn damaged(&self, error: &dyn std::fmt::Display) -> Text {
        let name = &self.header.name;
        both!("el archivo está dañado en {name} ({error})", "the archive is damaged at {name} ({error})")
    }

    /// The limits were held against the header's size, so no more than that is written.
    fn copy(&self, from: &mut dyn Read, to: &mut impl Write) -> Result<()> {
        let (mut buffer, mut left) = ([0; 1 << 15], self.header.size);
        while let length @ 1.. = from.read(&mut buffer).map_err(|error| self.damaged(&error))? {
            left = left.checked_sub(length as u64).ok_or_else(|| self.damaged(&"longer than its header says"))?;
            to.write_all(&buffer[..length])?;
        }
        ensure!(left == 0, self.damaged(&"shorter than its header says"));
        Ok(())
    }
}

/// The entries to write. What is left out counts for nothing, but must not lead outside either.
fn checked_entries<'a>(
    headers: &[(usize, &'a Header)],
    to: &Destination,
    budget: &mut Budget,
) -> Result<BTreeMap<usize, Entry<'a>>> {
    let mut entries = BTreeMap::new();
    // Dropbox gives the top folder an entry of its own, named `/`.
    for &(index, header) in headers.iter().filter(|(_, it)| it.name != "/" && it.kind != Kind::Special) {
        let path = follow(&[], &header.name).ok_or_else(|| path_outside(&header.name))?;
        if path.is_empty() || path.iter().any(|name| to.packages.leave_out(name)) {
            continue;
        }
        let is_handed_in = to.fenced_folders > 0 && path.len() <= to.fenced_folders + 1;
        budget.spend(header.size, is_handed_in && archive::stem(&header.name).is_some())?;
        ensure!(
            !names::is_too_long(&path),
            both!("una ruta es demasiado larga o profunda", "a path is too long or too deep")
        );
        ensure!(!header.is_encrypted, archive::password());
        if header.kind == Kind::Folder || !(to.is_unneeded)(&names::storable(&path)) {
            entries.insert(index, Entry { header, path });
        }
    }
    Ok(entries)
}

/// The files that this system gives another name, or takes for the same as another.
fn misnamed(entries: &BTreeMap<usize, Entry>) -> Vec<String> {
    let mut by_folded_name = BTreeMap::new();
    let mut is_misnamed = |entry: &Entry| {
        let name = entry.path.join("/");
        let has_twin = IGNORES_CASE && *by_folded_name.entry(name.to_lowercase()).or_insert(name.clone()) != name;
        has_twin || !names::storable(&entry.path).iter().eq(entry.path.iter().map(std::ffi::OsStr::new))
    };
    let files = entries.values().filter(|entry| entry.header.kind != Kind::Folder);
    files.filter(|entry| is_misnamed(entry)).map(|entry| entry.path.join("/")).collect()
}
