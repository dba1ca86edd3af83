//! Keeps built submissions under `cache/`, and gives one back only if every file of it is still as it was built.
//!
//! A class file that is cut off would otherwise fail the cases that load it, and those failures would be stored.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::record::{Build, Status};
use super::store::{self, Store};
use crate::base::files::{self, TempFolder};
use crate::base::seal::{self, Damage};

/// The two entries of a build's folder.
const BUILD_FILE: &str = "build.json";
const TREE: &str = "tree";

#[derive(Serialize, Deserialize)]
struct Cached {
    build: Build,
    /// The seal of its tree. A build that failed keeps none.
    tree: Option<String>,
}

impl Store {
    pub(super) fn built_tree(&self, key: &str) -> PathBuf {
        self.root.join("cache").join(key).join(TREE)
    }

    /// Nothing, if the submission has to be built.
    pub(super) fn cached_build(&self, key: &str) -> Option<Build> {
        let with_specs = |build: Build| self.read_specs(&build).map(|_| build);
        self.read_build(key).and_then(with_specs).inspect_err(store::say_work_is_redone).ok()
    }

    /// Takes the built tree from `work`. The cache's folder appears whole or not at all.
    pub(super) fn cache_build(&self, key: &str, build: &Build, work: &Path) -> Result<()> {
        let staging = TempFolder::new(self.scratch())?;
        let mut cached = Cached { build: build.clone(), tree: None };
        if build.status == Status::Graded {
            cached.tree = Some(seal::of_tree(work)?);
            files::rename(work, &staging.0.join(TREE))?;
        }
        fs::write(staging.0.join(BUILD_FILE), seal::add(&file_of(key), &serde_json::to_vec(&cached)?)?)?;
        let all = self.root.join("cache");
        fs::create_dir_all(&all)?;
        // The same submission, handed in twice, may have been built meanwhile, and its tree may be in use.
        static PUBLISHING: Mutex<()> = Mutex::new(());
        let _one_at_a_time = PUBLISHING.lock();
        if self.read_build(key).is_err() {
            files::remove(&all.join(key))?;
            files::rename(&staging.0, &all.join(key))?;
        }
        Ok(())
    }

    fn read_build(&self, key: &str) -> Result<Build> {
        let Cached { build, tree: stored } = self.read_sealed(&file_of(key))?;
        let tree = self.built_tree(key);
        ensure!(stored.is_none() || seal::of_tree(&tree).ok() == stored, Damage::Altered(tree));
        Ok(build)
    }
}

fn file_of(key: &str) -> String {
    format!("cache/{key}/{BUILD_FILE}")
}
