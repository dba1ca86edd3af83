//! A copy of a submission that edits are written into and built from. The submission itself is only ever read.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::base::files::{self, TempFolder};
use crate::base::text;
use crate::runner::intake::Submission;
use crate::runner::skeleton::layout::Skeleton;
use crate::runner::{Built, Runner};
use crate::specs::repair::{Candidate, diff};
use crate::specs::{PARSER, SCANNER, Specs};

pub struct WorkingCopy {
    _folder: TempFolder,
    root: PathBuf,
    /// The scanner's and the parser's specification, each by its path from the root and as it was handed in.
    originals: Vec<(String, Vec<u8>)>,
}

impl WorkingCopy {
    pub fn new(runner: &Runner, submission: &Submission) -> Result<Self> {
        let folder = TempFolder::new(runner.store().scratch())?;
        let root = submission.unpack(&folder.0, &Skeleton, &runner.options.limits)?.root;
        let original = |spec: &str| {
            let path = files::find(&root, spec).context("a specification has gone")?;
            anyhow::Ok((path.strip_prefix(&root)?.to_string_lossy().replace('\\', "/"), text::read_file(&path)?))
        };
        let originals = [SCANNER, PARSER].into_iter().map(original).collect::<Result<_>>()?;
        // An edited copy could equal a classmate's submission. This empty file keeps their builds apart.
        let sources = files::find(&root, "src").unwrap_or_else(|| root.join("src"));
        files::write(&sources.join(format!("Pl1Repair{}.java", &text::digest([&submission.name])[..16])), "")?;
        Ok(Self { _folder: folder, root, originals })
    }

    /// Whether these are the specifications that were graded. A student may have saved theirs again meanwhile.
    pub fn holds(&self, specs: &Specs) -> bool {
        let decoded =
            self.originals.iter().map(|(_, bytes)| text::unix_lines(&text::decode(bytes).unwrap_or_default()));
        decoded.eq([specs.scanner.as_str(), &specs.parser])
    }

    /// Writes an edit into the copy, and returns it as a diff. None if `patch` could not apply one.
    pub fn apply(&self, candidate: &Candidate) -> Result<Option<Vec<u8>>> {
        let mut whole = Vec::new();
        for ((path, original), new) in self.originals.iter().zip([&candidate.scanner, &candidate.parser]) {
            let Some(diff) = diff::unified(path, original, new) else { return Ok(None) };
            whole.extend(diff);
            files::write(&self.root.join(path), new)?;
        }
        Ok(Some(whole))
    }

    pub fn build(&self, runner: &Runner) -> Result<Built> {
        let submission = Submission::single(&self.root)?;
        runner.build(&submission, &submission.digest(&runner.options.limits)?)
    }
}
