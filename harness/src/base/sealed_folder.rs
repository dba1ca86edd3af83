//! A folder of the user's cache that holds compiled code, and is emptied unless it is just as pl1 left it.
//!
//! Code that is cut off or swapped may still load, and would then fail every submission alike.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::base::lock::Lock;
use crate::base::{files, seal, text};

/// No other pl1 opens the folder while this is held. Its lock and its seal are files beside it.
pub struct SealedFolder {
    path: PathBuf,
    was_intact: bool,
    _lock: Lock,
}

impl SealedFolder {
    /// The folder's name must be a digest of all that its contents are made from.
    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            let lock = Lock::take(&path.with_extension("lock"), || {})?;
            let stored = fs::read_to_string(path.with_extension("seal"));
            let was_intact = stored.is_ok_and(|stored| seal_of(path).is_ok_and(|seal| seal == stored));
            if !was_intact {
                files::remove(path)?;
                fs::create_dir(path)?;
            }
            anyhow::Ok(Self { path: path.to_owned(), was_intact, _lock: lock })
        };
        open().with_context(|| format!("opening {} (XDG_CACHE_HOME moves it)", path.display()))
    }

    /// If not, it is now empty.
    pub fn was_intact(&self) -> bool {
        self.was_intact
    }

    /// Vouches for what the folder now holds.
    pub fn seal(self) -> Result<()> {
        files::write(&self.path.with_extension("seal"), seal_of(&self.path)?)
    }
}

fn seal_of(folder: &Path) -> Result<String> {
    Ok(text::digest([files::name_of(folder), seal::of_tree(folder)?]))
}
