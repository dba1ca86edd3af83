//! Unpacks a stranger's zip within limits, so that nothing lands outside the folder that it is given.
//!
//! No link is ever created, so nothing can be written through one. A link becomes a copy of its target.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::archive::{Zip, entry_name};
use super::budget::Budget;
use super::folder::{Listing, link_outside};
use crate::base::files::is_clutter;
use crate::base::locale::{Text, both};
use crate::base::permissions;

/// Folders within folders.
const MAX_DEPTH: usize = 40;
const MAX_NAME_BYTES: usize = 255;
const MAX_PATH_BYTES: usize = 2000;
const MAX_LINK_BYTES: u64 = 4096;

/// Where and how to unpack.
pub struct Extraction<'a> {
    pub into: &'a Path,
    /// How many leading folders a link must share with its target. In a bulk download, they are one student's.
    pub fenced_folders: usize,
    /// Files that are checked and counted like any other, but not written.
    pub is_unneeded: &'a dyn Fn(&Path) -> bool,
}

/// An entry that has passed the checks on the zip's directory.
struct Entry {
    index: usize,
    name: String,
    path: PathBuf,
}

impl Extraction<'_> {
    /// Unpacks the entries with these indexes.
    pub fn run(&self, zip: &mut Zip, indexes: impl Iterator<Item = usize>, budget: &mut Budget) -> Result<()> {
        let entries = checked_entries(zip, indexes, budget.clone())?;
        fs::create_dir_all(self.into)?;
        let mut links = Vec::new();
        for entry in entries {
            budget.spend(1, 0)?;
            let mut content = zip.by_index(entry.index).map_err(|error| entry.damaged(&error))?;
            let is_runnable = content.unix_mode().is_some_and(|mode| mode & 0o111 != 0);
            if content.is_symlink() {
                links.push((self.read_link(&entry, content)?, self.make_place(&entry)?));
            } else if entry.is_folder() {
                self.make_place(&entry)?;
            } else if (self.is_unneeded)(&entry.path) {
                entry.copy(&mut content, &mut io::sink(), budget)?;
            } else {
                let target = self.make_place(&entry)?;
                entry.copy(&mut content, &mut File::create(&target)?, budget)?;
                if is_runnable {
                    permissions::set_runnable(&target)?;
                }
            }
        }
        for (source, target) in links {
            if source.exists() && !target.exists() && !target.starts_with(&source) {
                Listing::of(&source, &[], budget)?.copy_to(&target, &|_| false)?;
            }
        }
        Ok(())
    }

    /// Makes the folder that an entry is or lies in, and returns the entry's full path.
    fn make_place(&self, entry: &Entry) -> Result<PathBuf> {
        crate::base::paths::ensure_storable(&entry.path)?;
        let (name, target) = (&entry.name, self.into.join(&entry.path));
        let folder = if entry.is_folder() { &target } else { target.parent().unwrap_or(self.into) };
        let is_made = folder.is_dir();
        let clashes = !is_made && folder.ancestors().any(Path::is_file) || !entry.is_folder() && target.is_dir();
        ensure!(!clashes, both!("{name} es a la vez fichero y carpeta", "{name} is both a file and a folder"));
        if !is_made {
            fs::create_dir_all(folder)?;
        }
        Ok(target)
    }

    /// The full path that a link leads to.
    fn read_link(&self, link: &Entry, content: impl Read) -> Result<PathBuf> {
        let mut text = String::new();
        content.take(MAX_LINK_BYTES).read_to_string(&mut text).map_err(|error| link.damaged(&error))?;
        let fence = |path: &Path| path.iter().take(self.fenced_folders).collect::<PathBuf>();
        match follow(link.path.parent().unwrap_or(&link.path), &text) {
            Some(source) if fence(&source) == fence(&link.path) => Ok(self.into.join(source)),
            _ => bail!(link_outside(&link.name)),
        }
    }
}

impl Entry {
    fn is_folder(&self) -> bool {
        self.name.ends_with('/')
    }

    fn damaged(&self, error: &dyn std::fmt::Display) -> Text {
        let name = &self.name;
        both!("el zip está dañado en {name} ({error})", "the zip is damaged at {name} ({error})")
    }

    /// Counts the bytes as they come, because the zip's directory may lie about their number.
    fn copy(&self, from: &mut impl Read, to: &mut impl Write, budget: &mut Budget) -> Result<()> {
        let mut buffer = [0; 1 << 15];
        while let length @ 1.. = from.read(&mut buffer).map_err(|error| self.damaged(&error))? {
            budget.spend(0, length as u64)?;
            to.write_all(&buffer[..length])?;
        }
        Ok(())
    }
}

/// Checks the zip's directory before anything is written, so that a refusal costs nothing. Clutter is left out.
fn checked_entries(zip: &Zip, indexes: impl Iterator<Item = usize>, mut budget: Budget) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for index in indexes {
        let (name, header) = (entry_name(zip, index)?, zip.by_index_data(index)?);
        budget.spend(1, header.size())?;
        let Some(path) = follow(Path::new(""), &name) else { bail!(path_outside(&name)) };
        let fits = path.iter().count() <= MAX_DEPTH
            && path.iter().all(|part| part.len() <= MAX_NAME_BYTES)
            && name.len() <= MAX_PATH_BYTES;
        ensure!(fits, both!("una ruta es demasiado larga o profunda", "a path is too long or too deep"));
        ensure!(!header.encrypted(), both!("el zip tiene contraseña", "the zip is protected by a password"));
        if !name.split('/').any(is_clutter) && !path.as_os_str().is_empty() {
            entries.push(Entry { index, name, path });
        }
    }
    Ok(entries)
}

/// Follows a relative path from a folder of the archive. Nothing, if it leaves the archive.
fn follow(folder: &Path, relative: &str) -> Option<PathBuf> {
    let has_drive_letter = relative.as_bytes().get(1) == Some(&b':');
    if relative.starts_with('/') || has_drive_letter || relative.contains('\0') {
        return None;
    }
    let mut path = folder.to_owned();
    for part in relative.split('/') {
        match part {
            "" | "." => {}
            ".." if path.pop() => {}
            ".." => return None,
            _ => path.push(part),
        }
    }
    Some(path)
}

pub fn path_outside(name: &str) -> Text {
    both!("la ruta {name} sale del archivo", "the path {name} leads outside the archive")
}
