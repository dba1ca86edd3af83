//! Chooses how to confine submissions: by bubblewrap if that works here, and otherwise by Landlock.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, anyhow, bail};

use super::bubblewrap::Bubblewrap;
use super::landlock::{self, Landlock};
use super::visible::Visible;
use crate::base::files::TempFolder;
use crate::runner::limits::Limits;
use crate::runner::process::scratch_dir::{ScratchDir, View};

/// The environment variable that allows only one of the two.
const CHOICE: &str = "PL1_SANDBOX";

pub struct Jail {
    visible: Visible,
    kind: Kind,
}

enum Kind {
    Bubblewrap(Bubblewrap),
    /// With what staff should be told of it.
    Landlock(Landlock, String),
}

impl Jail {
    /// Tries the sandbox out, so that a machine that cannot confine is known before anything runs.
    pub fn new(view: &View, scratch: &Path) -> Result<Self> {
        let (visible, trial) = (Visible::of(view)?, ScratchDir::new(TempFolder::new(scratch)?)?);
        let bubblewrap = || Bubblewrap::new(&visible, scratch, &trial).map(Kind::Bubblewrap);
        let landlock = |reason: &str| {
            let notice = format!("{}\n{reason}", landlock::promises_not_kept(scratch));
            Landlock::new(&visible, scratch, &trial).map(|landlock| Kind::Landlock(landlock, notice))
        };
        let kind = match std::env::var_os(CHOICE).unwrap_or_default().to_str() {
            Some("") => bubblewrap()
                .or_else(|first| landlock(&format!("{first:#}")).map_err(|second| anyhow!("{first:#}\n{second:#}")))?,
            Some("bubblewrap") => bubblewrap()?,
            Some("landlock") => landlock(&format!("bubblewrap was not tried, because {CHOICE} says landlock"))?,
            _ => bail!("{CHOICE} must be bubblewrap or landlock, or not be set"),
        };
        Ok(Self { visible, kind })
    }

    /// Under Landlock: which promises that cannot keep, why bubblewrap is not used, and how to mend that.
    pub fn landlock_notice(&self) -> Option<&str> {
        match &self.kind {
            Kind::Bubblewrap(_) => None,
            Kind::Landlock(_, notice) => Some(notice),
        }
    }

    /// Whether a submission can read a path of the host.
    pub fn shows(&self, path: &Path) -> bool {
        self.visible.shows(path)
    }

    /// Readies a new scratch directory.
    pub fn prepare(&self, scratch_dir: &ScratchDir) -> Result<()> {
        match &self.kind {
            Kind::Bubblewrap(_) => Bubblewrap::make_mount_points(&self.visible, scratch_dir),
            Kind::Landlock(..) => Ok(()),
        }
    }

    /// The command that runs `words` confined, in the scratch directory's `work`.
    pub fn command(&self, scratch_dir: &ScratchDir, words: &[OsString], limits: &Limits) -> Command {
        match &self.kind {
            Kind::Bubblewrap(bubblewrap) => bubblewrap.command(&self.visible, scratch_dir, words, limits),
            Kind::Landlock(landlock, _) => landlock.command(&self.visible, scratch_dir, words, limits),
        }
    }
}
