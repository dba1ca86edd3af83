//! Counts what a submission unpacks to, so that a zip bomb stops at the limits.

use anyhow::{Result, ensure};

use crate::base::locale::both;
use crate::runner::limits::{Limits, mib};

/// How much more a submission may unpack to.
#[derive(Clone)]
pub struct Budget<'a> {
    pub limits: &'a Limits,
    entries: u64,
    bytes: u64,
}

impl<'a> Budget<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, entries: 0, bytes: 0 }
    }

    pub fn spend(&mut self, entries: u64, bytes: u64) -> Result<()> {
        self.entries += entries;
        self.bytes = self.bytes.saturating_add(bytes);
        let Limits { archive_entries, archive_mib, .. } = *self.limits;
        ensure!(
            self.entries <= archive_entries.get().into(),
            both!(
                "tiene más de {archive_entries} ficheros (archive_entries)",
                "it has over {archive_entries} entries (archive_entries)"
            )
        );
        ensure!(
            self.bytes <= mib(archive_mib),
            both!(
                "ocupa más de {archive_mib} MiB sin comprimir (archive_mib)",
                "it unpacks to over {archive_mib} MiB (archive_mib)"
            )
        );
        Ok(())
    }
}
