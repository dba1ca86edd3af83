//! Counts what a submission unpacks to, so that a zip bomb stops at the limits.

use anyhow::{Result, ensure};

use super::tooling::Packages;
use crate::base::locale::both;
use crate::runner::limits::{Limits, mib};

/// How much an archive may hold besides what is unpacked from it, such as a `.git` folder.
const LEFT_OUT_BYTES: u64 = 1 << 30;

/// How much more a submission may unpack to.
#[derive(Clone)]
pub struct Budget<'a> {
    pub limits: &'a Limits,
    entries: u64,
    bytes: u64,
    /// Of the archives that were handed in, which hold what is left out too.
    packed_bytes: u64,
}

impl<'a> Budget<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, entries: 0, bytes: 0, packed_bytes: 0 }
    }

    /// The most that an archive may hold, with what is left out.
    pub fn most_packed(&self) -> u64 {
        mib(self.limits.archive_mib) + LEFT_OUT_BYTES
    }

    /// Counts one file or folder. `is_packed` is for an archive that was handed in as it is.
    pub fn spend(&mut self, bytes: u64, is_packed: bool) -> Result<()> {
        self.entries += 1;
        let total = if is_packed { &mut self.packed_bytes } else { &mut self.bytes };
        *total = total.saturating_add(bytes);
        let Limits { archive_entries, archive_mib, .. } = *self.limits;
        ensure!(
            self.entries <= archive_entries.get().into(),
            both!(
                "tiene más de {archive_entries} ficheros (archive_entries)",
                "it has over {archive_entries} entries (archive_entries)"
            )
        );
        ensure!(
            self.bytes <= mib(archive_mib) && self.packed_bytes <= self.most_packed(),
            both!(
                "ocupa más de {archive_mib} MiB sin comprimir (archive_mib)",
                "it unpacks to over {archive_mib} MiB (archive_mib)"
            )
        );
        Ok(())
    }

    /// Makes a list of files, without installed packages if with them it fails. Says what became of those.
    ///
    /// Only a list that succeeds is paid for.
    pub fn fit<T>(&mut self, wish: Packages, list: impl Fn(&mut Self, Packages) -> Result<T>) -> Result<(T, Packages)> {
        let mut trial = self.clone();
        match list(&mut trial, wish) {
            Ok(listed) => {
                *self = trial;
                Ok((listed, wish))
            }
            Err(_) if wish == Packages::Kept => self.fit(Packages::LeftOut, list),
            Err(error) => Err(error),
        }
    }
}
