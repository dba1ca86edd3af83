//! The folder that a pack is imported into. It gets the whole pack or nothing, and nothing in it is ever replaced.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::base::files::{self, TempFolder};
use crate::base::locale::both;

pub struct Destination(PathBuf);

impl Destination {
    pub fn new(folder: &Path) -> Result<Self> {
        let destination = Self(crate::base::paths::full(folder).or_else(|_| std::path::absolute(folder))?);
        destination.ensure_free()?;
        Ok(destination)
    }

    pub fn name(&self) -> String {
        files::name_of(&self.0)
    }

    fn ensure_free(&self) -> Result<()> {
        let shown = self.0.display();
        let is_free =
            self.0.symlink_metadata().is_err() || fs::read_dir(&self.0).is_ok_and(|mut it| it.next().is_none());
        ensure!(
            is_free,
            both!(
                "{shown} ya existe y no es una carpeta vacía; elige otra",
                "{shown} exists and is not an empty folder; choose another"
            )
        );
        Ok(())
    }

    /// Copies a finished pack to the destination's disk, where one rename then puts it in place.
    pub fn fill_from(&self, pack: &Path) -> Result<()> {
        let fill = || {
            self.ensure_free()?;
            let parent = self.0.parent().unwrap_or(&self.0);
            fs::create_dir_all(parent)?;
            // An empty folder may be someone's working folder, or a disk of its own, so it is kept and filled.
            let exists = self.0.exists();
            let staging = TempFolder::new(if exists { &self.0 } else { parent })?;
            let copy = staging.0.join("pack");
            files::copy_tree(pack, &copy)?;
            if exists { self.move_entries(&copy) } else { files::rename(&copy, &self.0) }
        };
        fill().with_context(|| format!("writing {}", self.0.display()))
    }

    fn move_entries(&self, from: &Path) -> Result<()> {
        let entries = files::children(from)?;
        let target = |entry: &Path| self.0.join(entry.file_name().unwrap_or_default());
        let moved = entries.iter().try_for_each(|entry| files::rename(entry, &target(entry)));
        moved.inspect_err(|_| entries.iter().filter(|it| !it.exists()).for_each(|it| drop(files::remove(&target(it)))))
    }
}
