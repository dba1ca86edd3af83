//! Locks on files, by which one pl1 keeps another out of a folder.
//!
//! Windows is stricter than Unix in two ways. It refuses to lock a file that was opened only for appending. And a
//! handle that asks for a lock which it already holds waits for itself, for ever.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

/// Held until it is dropped, or until the process ends.
pub struct Lock {
    _file: File,
}

impl Lock {
    /// Locks a file, which is made if need be. If another process has it, calls `before_waiting` and waits.
    pub fn take(path: &Path, before_waiting: impl FnOnce()) -> io::Result<Self> {
        if let Some(lock) = Self::try_take(path)? {
            return Ok(lock);
        }
        before_waiting();
        let file = open(path)?;
        file.lock()?;
        Ok(Self { _file: file })
    }

    /// Nothing, if another process has it.
    pub fn try_take(path: &Path) -> io::Result<Option<Self>> {
        let file = open(path)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self { _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(error),
        }
    }
}

/// It does not truncate, since Windows lets nobody change a file that another has locked.
fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}
