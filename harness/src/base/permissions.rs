//! Links and the permission to execute, which differ between Unix and Windows.

use std::path::Path;
use std::{fs, io};

#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;
#[cfg(unix)]
pub use std::os::unix::fs::symlink;
#[cfg(windows)]
pub use std::os::windows::fs::symlink_file as symlink;

/// Whether anyone may execute a file.
#[cfg(unix)]
pub fn is_runnable(metadata: &fs::Metadata) -> bool {
    metadata.permissions().mode() & 0o111 != 0
}

/// Lets everyone read and execute a file or enter a folder, and its owner change it.
#[cfg(unix)]
pub fn set_runnable(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, fs::Permissions::from_mode(0o755))
}

#[cfg(windows)]
pub fn is_runnable(_: &fs::Metadata) -> bool {
    false
}

#[cfg(windows)]
pub fn set_runnable(_: &Path) -> io::Result<()> {
    Ok(())
}
