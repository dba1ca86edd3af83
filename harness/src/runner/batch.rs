//! Stores a submission's transcripts, some at a time, and gives back only those that are still as they were stored.
//!
//! A batch's file is named by the digest of its folder's name and its own bytes, and the submission's record lists the
//! files. So one that is missing, cut off, altered or swapped is noticed before it can pass for a case that failed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::record::Record;
use super::store::{self, Store};
use super::transcript::Transcript;
use crate::base::locale::Text;
use crate::base::seal::{self, Damage};
use crate::base::version::Version;
use crate::base::{files, text};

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
    /// The folder of a submission's transcripts.
    pub fn transcripts(&self, key: &str) -> PathBuf {
        self.root.join("transcripts").join(key)
    }

    /// Returns the name of the file, for the submission's record.
    pub(super) fn save_batch(&self, key: &str, batch: &Batch) -> Result<String> {
        let bytes = serde_json::to_vec(batch)?;
        let name = name_for(key, &bytes);
        self.write(self.transcripts(key).join(&name), bytes)?;
        Ok(name)
    }

    /// Visits the intact batches in a folder, each with its file's name. Others are removed, so their cases run again.
    pub(super) fn salvage_batches(&self, key: &str, mut visit: impl FnMut(String, Batch)) -> Result<()> {
        let folder = self.transcripts(key);
        if !folder.is_dir() {
            return files::remove(&folder);
        }
        for path in files::children(&folder)? {
            if let Some(bytes) = read_or_remove(key, &path)? {
                visit(files::name_of(&path), store::parse(&path, &bytes)?);
            }
        }
        Ok(())
    }

    /// Visits a record's transcripts, one file in memory at a time. Fails if any file of them is damaged.
    pub fn each_transcript(&self, record: &Record, mut visit: impl FnMut(String, Transcript)) -> Result<()> {
        let Some(key) = &record.transcripts else { return Ok(()) };
        for path in self.batch_files(key, record)? {
            let batch = match record.batches {
                Some(_) => store::parse(&path, &read_intact(key, &path)?)?,
                None => read_unlisted(&path)?,
            };
            batch.transcripts.into_iter().for_each(|(input, transcript)| visit(input, transcript));
        }
        Ok(())
    }

    /// Fails unless each file that a record lists is intact. That takes no parsing, so it is quick.
    pub fn check_listed_batches(&self, record: &Record) -> Result<()> {
        let (Some(key), Some(_)) = (&record.transcripts, &record.batches) else { return Ok(()) };
        self.batch_files(key, record)?.iter().try_for_each(|path| read_intact(key, path).map(drop))
    }

    fn batch_files(&self, key: &str, record: &Record) -> Result<Vec<PathBuf>> {
        let folder = self.transcripts(key);
        ensure!(folder.is_dir(), Damage::Missing(folder));
        match &record.batches {
            Some(names) => Ok(names.iter().map(|name| folder.join(name)).collect()),
            None => files::children(&folder),
        }
    }
}

fn name_for(key: &str, bytes: &[u8]) -> String {
    format!("{}.json", &text::digest([key.as_bytes(), bytes])[..32])
}

fn read_intact(key: &str, path: &Path) -> Result<Vec<u8>> {
    let bytes = seal::read(path)?;
    ensure!(files::name_of(path) == name_for(key, &bytes), Damage::Altered(path.to_owned()));
    Ok(bytes)
}

fn read_or_remove(key: &str, path: &Path) -> Result<Option<Vec<u8>>> {
    if let Ok(bytes) = read_intact(key, path) {
        return Ok(Some(bytes));
    }
    // Two students who hand in the same work share a folder, and the other's core may have mended the file meanwhile.
    static REMOVING: Mutex<()> = Mutex::new(());
    let _one_at_a_time = REMOVING.lock();
    match read_intact(key, path) {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) => {
            store::say_work_is_redone(&error);
            files::remove(path).map(|()| None)
        }
    }
}

/// Before records listed their batches, a file's name vouched only for which inputs it has.
fn read_unlisted(path: &Path) -> Result<Batch> {
    let batch = serde_json::from_slice::<Batch>(&seal::read(path)?).ok();
    let name_of_batch = |batch: &Batch| format!("{}.json", &text::digest(batch.transcripts.keys())[..16]);
    let intact = batch.filter(|batch| name_of_batch(batch) == files::name_of(path));
    Ok(intact.ok_or_else(|| Damage::Altered(path.to_owned()))?)
}
