//! A private copy of a built submission, in which its cases run one after another.
//!
//! Each case must find the files as they were built, so whatever a case wrote is noticed and undone.

use std::collections::BTreeMap;
use std::fs::{self, File, Permissions};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::Result;
use walkdir::WalkDir;

use crate::base::files::{self, TempFolder};
use crate::runner::process::BLOCK;
use crate::runner::process::scratch_dir::ScratchDir;

pub struct Workspace {
    /// The input file and its length. It is kept open and written over, which is cheaper than making a new one.
    input: Option<(File, usize)>,
    pub scratch_dir: ScratchDir,
    /// Relative to the scratch directory. Every case has this one name, which therefore tells nothing about it.
    pub input_name: String,
    as_built: Vec<Entry>,
}

/// A file or a folder, with what would show that it was touched.
#[derive(PartialEq)]
struct Entry {
    path: PathBuf,
    bytes: u64,
    modified: Option<SystemTime>,
    permissions: Option<Permissions>,
}

/// What [`Workspace::reset`] found.
pub struct Changes {
    pub bytes_written: u64,
    /// If not, the workspace cannot be used again.
    pub were_undone: bool,
}

impl Workspace {
    pub fn empty(scratch_dir: ScratchDir, extension: &str) -> Self {
        Self { input: None, scratch_dir, input_name: format!("case/input.{extension}"), as_built: Vec::new() }
    }

    /// Puts a copy of a built tree in place of whatever was there.
    ///
    /// A JVM may be alive in the scratch directory, and could swap a folder for a link. So the copy is made outside,
    /// and only renamed into the top folder, which follows no link.
    pub fn populate(&mut self, tree: &Path, scratch: &Path) -> Result<()> {
        let work = self.scratch_dir.part("work");
        let (incoming, outgoing) = (TempFolder::new(scratch)?, TempFolder::new(scratch)?);
        files::copy_tree(tree, &incoming.0)?;
        move_children(&work, &outgoing.0)?;
        move_children(&incoming.0, &work)?;
        self.as_built = self.snapshot();
        Ok(())
    }

    /// Puts a case's program in the input file.
    pub fn deliver(&mut self, program: &str) -> Result<()> {
        // Many programs on Windows cannot read a file that another has open for writing.
        if cfg!(windows) {
            return files::patiently(|| fs::write(self.scratch_dir.part(&self.input_name), program));
        }
        let (mut file, old_length) = match self.input.take() {
            Some(open) => open,
            None => (File::create_new(self.scratch_dir.part(&self.input_name))?, 0),
        };
        file.rewind()?;
        file.write_all(program.as_bytes())?;
        if program.len() < old_length {
            file.set_len(program.len() as u64)?;
        }
        self.input = Some((file, program.len()));
        Ok(())
    }

    /// Puts the files that a program imports in its folder, from which [`Self::reset`] removes them.
    pub fn deliver_beside(&self, files: &BTreeMap<String, String>) -> Result<()> {
        let input = self.scratch_dir.part(&self.input_name);
        for (name, text) in files {
            File::create_new(input.with_file_name(name))?.write_all(text.as_bytes())?;
        }
        Ok(())
    }

    /// Removes the input file and the new files beside it, in the submission's root and in `/tmp`.
    ///
    /// Removing a file directly inside those folders follows no link, so it is safe beside a live JVM.
    /// Nothing deeper is.
    pub fn reset(&mut self) -> Result<Changes> {
        self.input = None;
        let now = self.snapshot();
        let is_input_gone = self.clear_input();
        if now == self.as_built {
            return Ok(Changes { bytes_written: 0, were_undone: is_input_gone });
        }
        files::ensure_space(self.scratch_dir.root())?;
        let is_at_the_top = |entry: &&Entry| entry.path.ancestors().nth(2) == Some(self.scratch_dir.root());
        let is_new = |entry: &&Entry| self.as_built.iter().all(|known| known.path != entry.path);
        let are_removed = now.iter().filter(is_at_the_top).filter(is_new).all(|new| fs::remove_file(&new.path).is_ok());
        Ok(Changes {
            bytes_written: size(&now).saturating_sub(size(&self.as_built)),
            were_undone: is_input_gone && are_removed && self.snapshot() == self.as_built,
        })
    }

    /// A compiler that stops at an error leaves its input open in the warm JVM. Windows will not remove an open file,
    /// so there it is emptied.
    fn clear_input(&self) -> bool {
        let input = self.scratch_dir.part(&self.input_name);
        if cfg!(windows) { files::patiently(|| File::create(&input)).is_ok() } else { fs::remove_file(input).is_ok() }
    }

    /// Everything in the scratch directory but the input file.
    fn snapshot(&self) -> Vec<Entry> {
        let input = self.scratch_dir.part(&self.input_name);
        let found = WalkDir::new(self.scratch_dir.root()).min_depth(1).into_iter().flatten();
        found.filter(|found| found.path() != input).map(Entry::of).collect()
    }
}

impl Entry {
    fn of(found: walkdir::DirEntry) -> Self {
        let metadata = found.path().symlink_metadata().ok();
        // The three top folders change whenever a file comes or goes, which the file itself shows.
        let contents = metadata.as_ref().filter(|_| found.depth() > 1);
        Self {
            bytes: contents.map_or(0, fs::Metadata::len),
            modified: contents.and_then(|it| it.modified().ok()),
            permissions: metadata.map(|it| it.permissions()),
            path: found.into_path(),
        }
    }
}

fn size(entries: &[Entry]) -> u64 {
    entries.iter().map(|entry| entry.bytes.max(BLOCK)).fold(0, u64::saturating_add)
}

fn move_children(from: &Path, to: &Path) -> Result<()> {
    for child in fs::read_dir(from)?.collect::<Result<Vec<_>, _>>()? {
        files::rename(&child.path(), &to.join(child.file_name()))?;
    }
    Ok(())
}
