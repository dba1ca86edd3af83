//! The results folder. Every file in it appears whole or not at all, and one process writes at a time.
//!
//! What is read back carries a seal, or is named by its digest, so that damage is noticed (`base::seal`).

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::base::files::{self, OUTPUT_MARK, TempFolder};
use crate::base::lock::Lock;
use crate::base::paths;
use crate::base::seal::{self, Damage, Seal};
use crate::base::text;

pub struct Store {
    pub root: PathBuf,
    /// Dropped before the lock.
    scratch: TempFolder,
    _lock: Lock,
}

impl Store {
    /// Opens the folder, making it if need be, and waits for any other pl1 that has it open.
    pub fn open(root: &Path) -> Result<Self> {
        let open = || {
            let root = made(root)?;
            let say_so =
                || eprintln!("Waiting for another pl1 that is using {}", text::one_line(&root.to_string_lossy()));
            let lock = Lock::take(&root.join(OUTPUT_MARK), say_so)?;
            Self::with_empty_scratch(root, lock)
        };
        open().with_context(|| format!("opening {}", root.display()))
    }

    /// Opens the first of the numbered folders under `parent` that no other pl1 has open.
    pub fn open_any(parent: &Path) -> Result<Self> {
        let mut number = 0;
        loop {
            number += 1;
            let root = made(&parent.join(number.to_string()))?;
            let lock =
                Lock::try_take(&root.join(OUTPUT_MARK)).with_context(|| format!("opening {}", root.display()))?;
            if let Some(lock) = lock {
                return Self::with_empty_scratch(root, lock);
            }
        }
    }

    fn with_empty_scratch(root: PathBuf, lock: Lock) -> Result<Self> {
        let scratch = root.join(".pl1-scratch");
        files::remove(&scratch)?;
        fs::create_dir(&scratch)?;
        Ok(Self { root, scratch: TempFolder(scratch), _lock: lock })
    }

    /// A folder for work in progress, on the same disk as the results. It is emptied when the store is opened.
    pub fn scratch(&self) -> &Path {
        &self.scratch.0
    }

    pub fn write(&self, relative: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.write_with(relative, |file| Ok(file.write_all(bytes.as_ref())?))
    }

    pub fn write_with(&self, relative: impl AsRef<Path>, fill: impl FnOnce(&mut File) -> Result<()>) -> Result<()> {
        files::write_via(self.scratch(), &self.root.join(relative), fill)
    }

    /// Stores an object as JSON. `name` is its path in the results, with `/` on every system.
    pub fn write_sealed(&self, name: &str, object: &impl Serialize) -> Result<()> {
        self.write(name, seal::add(name, &serde_json::to_vec(object)?)?)
    }

    /// What [`Self::write_sealed`] stored under this name. If that is lost or changed, the error is a [`Damage`].
    pub fn read_sealed<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        self.read_with(name, &[Seal::Intact])
    }

    /// Like [`Self::read_sealed`], for a file that a pl1 without seals may have written.
    pub fn read_sealed_or_older<T: DeserializeOwned>(&self, name: &str) -> Result<T> {
        self.read_with(name, &[Seal::Intact, Seal::Absent])
    }

    /// Like [`Self::read_sealed`], for work that the caller does again if it gets nothing.
    pub fn read_if_intact<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        self.read_sealed(name).inspect_err(say_work_is_redone).ok()
    }

    fn read_with<T: DeserializeOwned>(&self, name: &str, accepted: &[Seal]) -> Result<T> {
        let path = self.root.join(name);
        let bytes = seal::read(&path)?;
        let seal = seal::check(name, &bytes);
        ensure!(accepted.contains(&seal), Damage::Altered(path));
        parse(&path, &bytes).map_err(|error| if seal == Seal::Intact { error } else { Damage::Altered(path).into() })
    }
}

/// For a file that is known to be intact. If even so it cannot be parsed, another release wrote it.
pub(super) fn parse<T: DeserializeOwned>(path: &Path, bytes: &[u8]) -> Result<T> {
    serde_json::from_slice(bytes).with_context(|| format!("reading {}", path.display()))
}

/// Tells staff of a file that has changed, since their disk may be failing.
/// One that is missing may never have been there.
pub fn say_work_is_redone(error: &anyhow::Error) {
    if let Some(damage @ Damage::Altered(_)) = error.downcast_ref() {
        eprintln!("pl1: {}, so that work is done again", text::one_line(&damage.to_string()));
    }
}

/// The full path of a folder, which is made if need be.
fn made(folder: &Path) -> Result<PathBuf> {
    fs::create_dir_all(folder)?;
    Ok(paths::full(folder)?)
}
