//! Keeps a submission's specifications beside the results, so that a report can show its lines without it.
//!
//! Each is a file of its own under `specs/`, named by its digest: `run.json` stays small, only one student's are in
//! memory at a time, and they outlive `cache/`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use walkdir::WalkDir;

use super::record::{Build, Status};
use super::store::{self, Store};
use super::{Built, Runner};
use crate::base::seal::{self, Damage};
use crate::base::version::Version;
use crate::base::{files, text};
use crate::specs::{GENERATED_PARSER, GENERATED_SCANNER, PARSER, SCANNER, Specs};

/// The folder of the results that holds them.
pub const FOLDER: &str = "specs";
/// How many bytes of a student's own Java files are kept. A frame in a file past that is shown without its line.
const MAX_JAVA_BYTES: usize = 1 << 20;

/// A longer specification is not kept, and its causes have no places. Students' are under a fifth of this.
const MAX_SPEC_BYTES: usize = 512 << 10;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: Version,
    specs: Specs,
}

fn file_of(digest: &str) -> String {
    format!("{FOLDER}/{digest}.json")
}

fn digest_of(stored: &[u8]) -> String {
    text::digest([stored])[..32].to_owned()
}

impl Store {
    /// None if the submission has no specifications, or if their file has been deleted or damaged.
    pub fn specs(&self, build: &Build) -> Option<Specs> {
        self.read_specs(build).ok().flatten()
    }

    /// Like [`Self::specs`], but damage is an error.
    pub fn read_specs(&self, build: &Build) -> Result<Option<Specs>> {
        let Some(digest) = &build.specs else { return Ok(None) };
        let path = self.root.join(file_of(digest));
        let bytes = seal::read(&path)?;
        ensure!(digest_of(&bytes) == *digest, Damage::Altered(path));
        Ok(Some(store::parse::<Stored>(&path, &bytes)?.specs))
    }

    /// Keeps the sources of a tree that has just been built and, if the build failed, finds its faults in the log.
    pub(super) fn keep_specs(&self, tree: &Path, log: &str, build: &mut Build) -> Result<()> {
        let specs = specs_in(tree);
        if build.status == Status::BuildFailed {
            build.faults = specs.build_faults(log);
        }
        let bytes = serde_json::to_vec(&Stored { version: Version, specs })?;
        let digest = build.specs.insert(digest_of(&bytes));
        self.write(file_of(digest), bytes)
    }
}

impl Runner<'_> {
    /// Removes all that is stored of a build. No other submission may have the same sources.
    pub fn discard(&self, built: Built) -> Result<()> {
        let specs = built.build.specs.iter().map(|digest| self.store.root.join(file_of(digest)));
        specs.chain(built.tree.parent().map(Path::to_owned)).try_for_each(|path| files::remove(&path))
    }
}

/// Follows no link, because a build may have left one that leads out of the tree.
fn specs_in(tree: &Path) -> Specs {
    let (mut scanner, mut parser, mut java) = (String::new(), String::new(), BTreeMap::new());
    let mut room = MAX_JAVA_BYTES;
    for entry in WalkDir::new(tree).sort_by_file_name().into_iter().flatten().filter(|it| it.file_type().is_file()) {
        let path = entry.path().strip_prefix(tree).unwrap_or(entry.path()).to_string_lossy().replace('\\', "/");
        let read = || text::read(entry.path()).unwrap_or_default();
        let size = entry.metadata().ok().and_then(|it| usize::try_from(it.len()).ok()).unwrap_or(usize::MAX);
        if path.eq_ignore_ascii_case(SCANNER) && size <= MAX_SPEC_BYTES {
            scanner = read();
        } else if path.eq_ignore_ascii_case(PARSER) && size <= MAX_SPEC_BYTES {
            parser = read();
        } else if [GENERATED_SCANNER, GENERATED_PARSER].contains(&path.as_str()) {
            java.insert(path, read());
        } else if path.starts_with("src/") && path.ends_with(".java") && size <= room {
            room -= size;
            java.insert(path, read());
        }
    }
    Specs::new(scanner, parser, java)
}
