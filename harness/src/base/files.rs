//! File operations that stay safe when pl1 is interrupted, and in folders that a student's program may have changed.

use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use crate::base::{paths, permissions, text};

/// Marks a folder as pl1's own output, so that it is never taken for a submission or part of one.
pub const OUTPUT_MARK: &str = ".pl1-output";

/// Writes a file whole or not at all, by writing a temporary file and renaming it.
pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_via(path.parent().unwrap_or(Path::new(".")), path, |file| Ok(file.write_all(bytes.as_ref())?))
}

/// Like [`write`], but `fill` writes the contents, and the temporary file is in `scratch`, which must be on the same
/// disk as `path`.
pub fn write_via(scratch: &Path, path: &Path, fill: impl FnOnce(&mut fs::File) -> Result<()>) -> Result<()> {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let partial = scratch.join(format!(".partial-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed)));
    let attempt = || {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        fill(&mut fs::File::create(&partial)?)?;
        rename(&partial, path)
    };
    attempt().inspect_err(|_| drop(fs::remove_file(&partial))).with_context(|| format!("writing {}", path.display()))
}

/// Moves a file or a folder.
pub fn rename(from: &Path, to: &Path) -> Result<()> {
    patiently(|| fs::rename(from, to))
}

/// Changes a file or a folder. Windows refuses that while another program has it open, as a virus scanner has every
/// new file for a moment, so there the change is tried again for about two seconds.
pub fn patiently<T>(mut change: impl FnMut() -> io::Result<T>) -> Result<T> {
    const PAUSES_IN_MILLIS: [u64; 8] = [1, 5, 20, 50, 125, 300, 500, 1000];
    for pause in PAUSES_IN_MILLIS {
        match change() {
            Err(error) if is_in_use(&error) => std::thread::sleep(Duration::from_millis(pause)),
            outcome => return Ok(outcome?),
        }
    }
    change().context("close any program that has it open, such as a spreadsheet")
}

fn is_in_use(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    /// A file that was removed while open stays in its folder until it is closed.
    const FOLDER_NOT_EMPTY: i32 = 145;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION | FOLDER_NOT_EMPTY))
}

/// A digest that changes when any file at or under these paths is written, added or removed. It reads none of them.
pub fn stamp(paths: impl IntoIterator<Item = PathBuf>) -> String {
    let entries = paths.into_iter().flat_map(|path| WalkDir::new(path).sort_by_file_name()).flatten();
    text::digest(entries.filter_map(|entry| {
        let metadata = entry.metadata().ok().filter(|it| it.is_file())?;
        Some(format!("{:?} {} {:?}", entry.file_name(), metadata.len(), metadata.modified().ok()))
    }))
}

/// A folder of this user's cache, made if need be.
pub fn user_cache(name: &str) -> Result<PathBuf> {
    let chosen = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    let base = chosen.or_else(dirs::cache_dir).context("there is no cache folder; set XDG_CACHE_HOME")?;
    let folder = base.join("pl1").join(name);
    fs::create_dir_all(&folder).with_context(|| format!("making {} (XDG_CACHE_HOME moves it)", folder.display()))?;
    Ok(folder)
}

/// Whether a file or folder is one that an operating system or version control leaves beside people's own.
pub fn is_clutter(name: &str) -> bool {
    name.starts_with("._") || ["__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini", ".git", ".svn"].contains(&name)
}

pub fn is_hidden_or_clutter(name: &str) -> bool {
    name.starts_with('.') || is_clutter(name)
}

/// Whether a file has an extension, in any letter case.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

/// The last part of a path, as text, whatever its encoding.
pub fn name_of(path: &Path) -> String {
    text::decode_output(path.file_name().unwrap_or(path.as_os_str()).as_encoded_bytes())
}

/// A folder's entries, sorted, without hidden files, clutter or pl1's own output.
pub fn children(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).with_context(|| folder.display().to_string())?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| !is_hidden_or_clutter(&name_of(path)) && !path.join(OUTPUT_MARK).exists());
    paths.sort();
    Ok(paths)
}

/// Finds a relative path under `root`, in whatever letter case it has there.
pub fn find(root: &Path, relative: &str) -> Option<PathBuf> {
    relative.split('/').try_fold(root.to_owned(), |folder, name| {
        let exact = Some(folder.join(name)).filter(|path| path.exists());
        exact.or_else(|| children(&folder).ok()?.into_iter().find(|path| name_of(path).eq_ignore_ascii_case(name)))
    })
}

/// A name that is safe as one file's name on any system.
pub fn safe_name(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    let name = name.chars().map(safe).take(50).collect::<String>().trim_matches(['_', '-']).to_owned();
    if paths::is_device_on_windows(&name) { name + "_" } else { name }
}

/// Copies a tree. Links are copied as links, never followed; pipes and devices are left out.
pub fn copy_tree(from: &Path, to: &Path) -> Result<()> {
    for entry in WalkDir::new(from) {
        let entry = entry?;
        let target = to.join(entry.path().strip_prefix(from)?);
        if entry.file_type().is_dir() {
            fs::create_dir_all(target)?;
        } else if entry.file_type().is_file() {
            fs::copy(entry.path(), target)?;
        } else if entry.file_type().is_symlink() {
            permissions::symlink(&fs::read_link(entry.path())?, &target)?;
        }
    }
    Ok(())
}

/// Removes a file, a link or a tree, even if a program took away the permissions of its folders.
pub fn remove(path: &Path) -> Result<()> {
    let Ok(metadata) = path.symlink_metadata() else { return Ok(()) };
    if !metadata.is_dir() {
        return patiently(|| fs::remove_file(path)).with_context(|| format!("removing {}", path.display()));
    }
    if fs::remove_dir_all(path).is_ok() {
        return Ok(());
    }
    restore_permissions(path)?;
    patiently(|| fs::remove_dir_all(path)).with_context(|| format!("removing {}", path.display()))
}

/// Lets the owner list and change every folder of a tree. Links are not followed.
fn restore_permissions(root: &Path) -> Result<()> {
    let mut pending = vec![root.to_owned()];
    while let Some(folder) = pending.pop() {
        permissions::set_runnable(&folder)?;
        let entries = fs::read_dir(&folder)?.flatten();
        pending.extend(
            entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())).map(|entry| entry.path()),
        );
    }
    Ok(())
}

/// A folder that is removed, with all in it, when dropped.
pub struct TempFolder(pub PathBuf);

impl TempFolder {
    pub fn new(parent: &Path) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("pl1-").tempdir_in(parent);
        Ok(Self(folder.with_context(|| format!("making a folder in {}", parent.display()))?.keep()))
    }
}

impl Drop for TempFolder {
    fn drop(&mut self) {
        // Whatever stays behind goes when the results are next opened.
        let _ = remove(&self.0);
    }
}

/// Fails if the disk is nearly full. On a full disk a submission would fail, and that would look like its own fault.
pub fn ensure_space(folder: &Path) -> Result<()> {
    const MARGIN: u64 = 16 << 20;
    if fs4::available_space(folder).is_ok_and(|free| free < MARGIN) {
        return Err(io::Error::from(io::ErrorKind::StorageFull)).context("under 16 MiB are free");
    }
    Ok(())
}

/// Whether an error, or one of its causes, is a full disk or a used-up quota.
pub fn is_disk_full(error: &anyhow::Error) -> bool {
    use std::io::ErrorKind::{QuotaExceeded, StorageFull};
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|it| matches!(it.kind(), StorageFull | QuotaExceeded))
}

/// The SHA-256 of a file, as `sha256sum` prints it.
pub fn digest(path: &Path) -> Result<String> {
    let mut file = fs::File::open(path).with_context(|| path.display().to_string())?;
    let (mut hasher, mut buffer) = (Sha256::new(), vec![0; 1 << 16]);
    while let length @ 1.. = file.read(&mut buffer)? {
        hasher.update(&buffer[..length]);
    }
    Ok(base16ct::lower::encode_string(&hasher.finalize()))
}
