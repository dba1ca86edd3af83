//! What a submission can see of the disk: a scratch directory that it may write, and a read-only view of the host.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::base::files::TempFolder;

/// Where a confined submission finds its scratch directory.
pub const INSIDE: &str = "/submission";

/// The only folders that a submission may write: `work` is its root, `case` holds its input, `tmp` is `/tmp`.
pub struct ScratchDir(TempFolder);

impl ScratchDir {
    pub(super) fn new(scratch: TempFolder) -> Result<Self> {
        for part in ["work", "case", "tmp"] {
            fs::create_dir(scratch.0.join(part))?;
        }
        Ok(Self(scratch))
    }

    pub fn root(&self) -> &Path {
        &self.0.0
    }

    pub fn part(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }
}

/// What of the host a submission sees, beyond the system's programs.
#[derive(Default)]
pub struct View {
    pub readable: Vec<PathBuf>,
    /// Hidden even if they lie under something readable.
    pub secret: Vec<PathBuf>,
}
