//! The results folder. Every file in it appears whole or not at all, and one process writes at a time.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::base::files::{self, OUTPUT_MARK, TempFolder};
use crate::base::text;
use crate::base::version::Version;
use crate::runner::transcript::Transcript;

pub struct Store {
    pub root: PathBuf,
    /// Dropped before the lock.
    scratch: TempFolder,
    _lock: File,
}

/// Some of a submission's transcripts, by the digest of their input.
#[derive(Serialize, Deserialize)]
struct Batch {
    version: Version,
    transcripts: BTreeMap<String, Transcript>,
}

impl Store {
    /// Opens the folder, making it if need be, and waits for any other pl1 that has it open.
    pub fn open(root: &Path) -> Result<Self> {
        let open = || {
            fs::create_dir_all(root)?;
            let root = root.canonicalize()?;
            let lock = File::options().create(true).append(true).open(root.join(OUTPUT_MARK))?;
            if let Err(TryLockError::WouldBlock) = lock.try_lock() {
                eprintln!("Waiting for another pl1 that is using {}", text::one_line(&root.to_string_lossy()));
            }
            lock.lock()?;
            let scratch = root.join(".pl1-scratch");
            files::remove(&scratch)?;
            fs::create_dir(&scratch)?;
            anyhow::Ok(Self { root, scratch: TempFolder(scratch), _lock: lock })
        };
        open().with_context(|| format!("opening {}", root.display()))
    }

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

    pub fn save_transcripts(&self, key: &str, transcripts: BTreeMap<String, Transcript>) -> Result<()> {
        let name = self.transcripts(key).join(format!("{}.json", &text::digest(transcripts.keys())[..16]));
        self.write(name, serde_json::to_vec(&Batch { version: Version, transcripts })?)
    }

    /// Visits a submission's transcripts, one file in memory at a time.
    ///
    /// With `repair`, a file that a power cut left broken is removed, so that its cases run again.
    pub fn each_transcript(&self, key: &str, repair: bool, mut visit: impl FnMut(String, Transcript)) -> Result<()> {
        let folder = self.transcripts(key);
        if !folder.exists() {
            ensure!(repair, "{} is missing; run `pl1 grade` again", folder.display());
            return Ok(());
        }
        for path in files::children(&folder)? {
            match self.read::<Batch>(&path) {
                Ok(batch) => batch.transcripts.into_iter().for_each(|(input, transcript)| visit(input, transcript)),
                Err(error) if repair && error.downcast_ref::<serde_json::Error>().is_some_and(|it| !it.is_data()) => {
                    files::remove(&path)?
                }
                Err(error) => return Err(error.context("run `pl1 grade` again")),
            }
        }
        Ok(())
    }
}
