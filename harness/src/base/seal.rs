//! Seals, by which something stored shows that it is still what pl1 wrote.
//!
//! A seal is a SHA-256 of a thing's name and contents, so it breaks if the thing is cut off, altered or swapped with
//! another. It has no key: it guards against accidents, not against someone who may write the folder.

use std::fmt;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use walkdir::{DirEntry, WalkDir};

use crate::base::{files, permissions, text};

/// What a sealed JSON object has before its seal, and between that and its own fields.
const OPENING: &[u8] = br#"{"seal":""#;
const CLOSING: &[u8] = br#"","#;
const SEAL_LENGTH: usize = 64;

/// The error for something stored that cannot be believed.
#[derive(Debug)]
pub enum Damage {
    Missing(PathBuf),
    Altered(PathBuf),
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing(path) => write!(f, "{} is missing", path.display()),
            Self::Altered(path) => write!(f, "{} is not as pl1 wrote it", path.display()),
        }
    }
}

impl std::error::Error for Damage {}

/// Reads a stored file. If there is none, the error is a [`Damage`].
pub fn read(path: &Path) -> Result<Vec<u8>> {
    match fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Err(Damage::Missing(path.to_owned()).into()),
        read => read.with_context(|| format!("reading {}", path.display())),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seal {
    Intact,
    Broken,
    Absent,
}

/// A JSON object with a seal as its first field. It is still JSON, and a reader that knows no seals skips that field.
pub fn add(name: &str, object: &[u8]) -> Result<Vec<u8>> {
    ensure!(object.starts_with(b"{") && object != b"{}", "{name}: only an object with fields can be sealed");
    let fields = &object[1..];
    Ok([OPENING, text::digest([name.as_bytes(), fields]).as_bytes(), CLOSING, fields].concat())
}

/// Whether a file is what [`add`] made under this name. Its line ends may have been changed, as Git does on Windows.
pub fn check(name: &str, file: &[u8]) -> Seal {
    if file.contains(&b'\r') {
        return check(name, &file.iter().copied().filter(|byte| *byte != b'\r').collect::<Vec<_>>());
    }
    let Some(sealed) = file.strip_prefix(OPENING) else { return Seal::Absent };
    let (seal, rest) = sealed.split_at_checked(SEAL_LENGTH).unwrap_or_default();
    match rest.strip_prefix(CLOSING) {
        Some(fields) if text::digest([name.as_bytes(), fields]).as_bytes() == seal => Seal::Intact,
        _ => Seal::Broken,
    }
}

/// The seal of some files' contents, in which a file that cannot be read differs from any that can.
pub fn of_files(paths: impl IntoIterator<Item = PathBuf>) -> String {
    text::digest(paths.into_iter().map(|path| files::digest(&path).unwrap_or_default()))
}

/// The seal of all that [`files::copy_tree`] would copy. Dates play no part, so a copy has the same one.
pub fn of_tree(root: &Path) -> Result<String> {
    let mut parts = Vec::new();
    for entry in WalkDir::new(root).sort_by_file_name() {
        let entry = entry?;
        if let Some(contents) = contents_of(&entry)? {
            parts.extend([entry.path().strip_prefix(root)?.as_os_str().as_encoded_bytes().to_vec(), contents.into()]);
        }
    }
    Ok(text::digest(parts))
}

/// Nothing for a pipe or a device, which is never opened.
fn contents_of(entry: &DirEntry) -> Result<Option<String>> {
    let (kind, path) = (entry.file_type(), entry.path());
    Ok(if kind.is_dir() {
        Some("folder".to_owned())
    } else if kind.is_symlink() {
        Some(format!("link {}", fs::read_link(path)?.display()))
    } else if kind.is_file() {
        Some(format!("file {} {}", permissions::is_runnable(&path.metadata()?), files::digest(path)?))
    } else {
        None
    })
}
