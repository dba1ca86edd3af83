//! The results folder. Every file in it appears whole or not at all, and one process writes at a time.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::base::files::{self, OUTPUT_MARK, TempFolder};
use crate::base::locale::Text;
use crate::base::lock::Lock;
use crate::base::text;
use crate::base::version::Version;
use crate::runner::transcript::Transcript;

pub struct Store {
    pub root: PathBuf,
    /// Dropped before the lock.
    scratch: TempFolder,
    _lock: Lock,
}

/// Some of a submission's transcripts, by the digest of their input.
#[derive(Default, Serialize, Deserialize)]
pub struct Batch {
    version: Version,
    pub transcripts: BTreeMap<String, Transcript>,
    /// For the inputs that could not stay in the warm JVM, the remark that says why.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub fallbacks: BTreeMap<String, Text>,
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

    pub fn read<T: DeserializeOwned>(&self, relative: impl AsRef<Path>) -> Result<T> {
        let path = self.root.join(relative);
        let read = || anyhow::Ok(serde_json::from_slice(&fs::read(&path)?)?);
        read().with_context(|| format!("reading {}", path.display()))
    }

    /// The folder of a submission's transcripts.
    pub fn transcripts(&self, key: &str) -> PathBuf {
        self.root.join("transcripts").join(key)
    }

    pub fn save_batch(&self, key: &str, batch: &Batch) -> Result<()> {
        let name = format!("{}.json", &text::digest(batch.transcripts.keys())[..16]);
        self.write(self.transcripts(key).join(name), serde_json::to_vec(batch)?)
    }

    /// Visits a submission's transcripts, one file in memory at a time.
    ///
    /// With `repair`, a file that a power cut left broken is removed, so that its cases run again.
    pub fn each_transcript(&self, key: &str, repair: bool, mut visit: impl FnMut(String, Transcript)) -> Result<()> {
        self.each_batch(key, repair, |batch| {
            batch.transcripts.into_iter().for_each(|(input, transcript)| visit(input, transcript));
        })
    }

    /// Like [`Self::each_transcript`], but a file at a time.
    pub fn each_batch(&self, key: &str, repair: bool, mut visit: impl FnMut(Batch)) -> Result<()> {
        let folder = self.transcripts(key);
        if !folder.exists() {
            ensure!(repair, "{} is missing; run `pl1 grade` again", folder.display());
            return Ok(());
        }
        let is_cut_short =
            |error: &anyhow::Error| error.downcast_ref::<serde_json::Error>().is_some_and(|it| !it.is_data());
        for path in files::children(&folder)? {
            match self.read(&path) {
                Ok(batch) => visit(batch),
                Err(error) if repair && is_cut_short(&error) => files::remove(&path)?,
                Err(error) => return Err(error.context("run `pl1 grade` again")),
            }
        }
        Ok(())
    }
}

/// The full path of a folder, which is made if need be.
fn made(folder: &Path) -> Result<PathBuf> {
    fs::create_dir_all(folder)?;
    Ok(folder.canonicalize()?)
}
