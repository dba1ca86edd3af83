//! What a submission can see of the disk: a scratch directory that it may write, and a read-only view of the host.

use std::fs;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use anyhow::Result;

use crate::base::files::TempFolder;
use crate::base::paths;

/// Where a confined submission finds its scratch directory.
pub const INSIDE: &str = "/submission";
pub(super) const PARTS: [&str; 3] = ["work", "case", "tmp"];

/// The only folders that a submission may write: `work` is its root, `case` holds its input, `tmp` is `/tmp`.
pub struct ScratchDir(TempFolder);

impl ScratchDir {
    pub(super) fn new(mut scratch: TempFolder) -> Result<Self> {
        scratch.0 = paths::for_other_programs(&scratch.0)?;
        for part in PARTS {
            fs::create_dir(scratch.0.join(part))?;
        }
        Ok(Self(scratch))
    }

    pub fn root(&self) -> &Path {
        &self.0.0
    }

    pub fn part(&self, name: &str) -> PathBuf {
        name.split('/').fold(self.root().to_owned(), |path, name| path.join(name))
    }

    /// The text with this directory's paths as a confined submission would have printed them.
    pub fn hide_in(&self, text: &str) -> String {
        let root = self.root().to_string_lossy();
        let hide_part = |text: String, part: &&str| {
            text.replace(&format!("{root}{MAIN_SEPARATOR}{part}{MAIN_SEPARATOR}"), &format!("{INSIDE}/{part}/"))
        };
        if text.contains(&*root) {
            PARTS.iter().fold(text.into(), hide_part).replace(&*root, INSIDE)
        } else {
            text.into()
        }
    }
}

/// What of the host a submission sees, beyond the system's programs.
#[derive(Default)]
pub struct View {
    pub readable: Vec<PathBuf>,
    /// Hidden even if they lie under something readable.
    pub secret: Vec<PathBuf>,
}
