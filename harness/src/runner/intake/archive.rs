//! Zip files as students' computers write them, opened within limits.

use std::fs::{self, File};
use std::io::{BufReader, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use zip::ZipArchive;

use super::budget::Budget;
use super::folder::{Listing, link_outside};
use crate::base::files::{self, is_clutter};
use crate::base::locale::{Text, both};
use crate::base::permissions;

pub type Zip = ZipArchive<BufReader<File>>;

/// Folders within folders.
const MAX_DEPTH: usize = 40;

/// The kind of archive that a file's first bytes show.
pub fn format(path: &Path) -> Option<&'static str> {
    let mut head = Vec::new();
    File::open(Some(path).filter(|it| it.is_file())?).ok()?.take(262).read_to_end(&mut head).ok()?;
    let marks: [(usize, &[u8], &str); 7] = [
        (0, b"PK", "zip"),
        (0, b"Rar!", "RAR"),
        (0, b"7z\xBC\xAF", "7z"),
        (0, b"\x1F\x8B", "gzip"),
        (0, b"\xFD7zXZ", "xz"),
        (0, b"BZh", "bzip2"),
        (257, b"ustar", "tar"),
    ];
    marks
        .into_iter()
        .find(|(at, mark, _)| head.get(*at..).is_some_and(|it| it.starts_with(mark)))
        .map(|(.., name)| name)
}

/// Whether a file is meant as an archive of a submission, as jars and office documents are not.
pub fn is_archive(path: &Path) -> bool {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "zip" | "rar" | "7z" | "tar" | "tgz" | "gz" => path.is_file(),
        "" => format(path).is_some(),
        _ => false,
    }
}

/// Opens a zip, or says what the file is instead.
pub fn open(path: &Path) -> Result<Zip> {
    let name = files::name_of(path);
    let format = format(path);
    if let Some(other) = format.filter(|it| *it != "zip") {
        bail!(both!("{name} es un archivo {other}, no un zip", "{name} is a {other} archive, not a zip"));
    }
    ZipArchive::new(BufReader::new(File::open(path)?)).map_err(|error| {
        anyhow::Error::new(match format {
            Some(_) => {
                both!("{name} es un zip cortado o dañado ({error})", "{name} is a cut-off or damaged zip ({error})")
            }
            None if path.metadata().is_ok_and(|it| it.len() == 0) => both!("{name} está vacío", "{name} is empty"),
            None => both!("{name} no es un zip", "{name} is not a zip"),
        })
    })
}

/// When the newest file in a zip was saved.
pub fn newest(path: &Path) -> Option<zip::DateTime> {
    let zip = open(path).ok()?;
    (0..zip.len()).filter_map(|index| zip.by_index_data(index).ok().filter(|it| !it.is_dir())?.last_modified()).max()
}

/// An entry's name with forward slashes. Many tools write UTF-8 without saying so; the rest write CP437.
pub fn entry_name(zip: &Zip, index: usize) -> Result<String> {
    let entry = zip.by_index_data(index)?;
    let name = str::from_utf8(entry.name_raw()).map(String::from).or_else(|_| entry.name().map(String::from));
    Ok(name.unwrap_or_else(|_| crate::base::text::decode_output(entry.name_raw())).replace('\\', "/"))
}

/// Follows a relative path from a folder, as long as it stays inside the archive.
fn within(folder: &Path, name: &str) -> Option<PathBuf> {
    let mut path = folder.to_owned();
    let absolute = name.starts_with('/') || name.as_bytes().get(1) == Some(&b':') || name.contains('\0');
    for part in name.split('/').filter(|part| !["", "."].contains(part)) {
        match part {
            ".." if path.pop() => {}
            ".." => return None,
            _ => path.push(part),
        }
    }
    (!absolute).then_some(path)
}

/// Unpacks the chosen entries of a zip. No link is ever created, so nothing can be written through one.
///
/// A link is replaced by a copy of its target, with which it must share its first `fence` folders.
pub fn extract(
    zip: &mut Zip,
    entries: impl Iterator<Item = usize>,
    fence: usize,
    into: &Path,
    budget: &mut Budget,
) -> Result<()> {
    // The directory is checked first, so that a refusal costs nothing.
    let mut declared = budget.clone();
    let mut wanted = Vec::new();
    for index in entries {
        let (name, entry) = (entry_name(zip, index)?, zip.by_index_data(index)?);
        declared.spend(1, entry.size())?;
        let Some(path) = within(Path::new(""), &name) else { bail!(path_outside(&name)) };
        let too_deep = path.iter().count() > MAX_DEPTH || path.iter().any(|part| part.len() > 255) || name.len() > 2000;
        ensure!(!too_deep, both!("una ruta es demasiado larga o profunda", "a path is too long or too deep"));
        ensure!(!entry.encrypted(), both!("el zip tiene contraseña", "the zip is protected by a password"));
        if !name.split('/').any(is_clutter) && !path.as_os_str().is_empty() {
            wanted.push((index, name, path));
        }
    }
    fs::create_dir_all(into)?;
    let mut links = Vec::new();
    for (index, name, path) in wanted {
        let damaged = |error: &dyn std::fmt::Display| {
            both!("el zip está dañado en {name} ({error})", "the zip is damaged at {name} ({error})")
        };
        let mut entry = zip.by_index(index).map_err(|error| damaged(&error))?;
        let target = into.join(&path);
        let is_folder = name.ends_with('/');
        budget.spend(1, 0)?;
        let clash =
            target.ancestors().skip(usize::from(!is_folder)).any(Path::is_file) || !is_folder && target.is_dir();
        ensure!(!clash, both!("{name} es a la vez fichero y carpeta", "{name} is both a file and a folder"));
        fs::create_dir_all(if is_folder { &target } else { target.parent().unwrap_or(into) })?;
        if entry.is_symlink() {
            let mut link = String::new();
            entry.take(4096).read_to_string(&mut link).map_err(|error| damaged(&error))?;
            let source = within(path.parent().unwrap_or(&path), &link)
                .filter(|source| source.iter().take(fence).eq(path.iter().take(fence)));
            let Some(source) = source else { bail!(link_outside(&name)) };
            links.push((into.join(source), target));
        } else if !is_folder {
            let runnable = entry.unix_mode().is_some_and(|mode| mode & 0o111 != 0);
            let mut file = File::create(&target)?;
            let mut buffer = [0; 1 << 15];
            while let length @ 1.. = entry.read(&mut buffer).map_err(|error| damaged(&error))? {
                budget.spend(0, length as u64)?;
                file.write_all(&buffer[..length])?;
            }
            if runnable {
                permissions::set_runnable(&target)?;
            }
        }
    }
    for (source, target) in
        links.iter().filter(|(source, target)| source.exists() && !target.exists() && !target.starts_with(source))
    {
        Listing::of(source, &[], budget)?.copy_to(target)?;
    }
    Ok(())
}

pub fn path_outside(name: &str) -> Text {
    both!("la ruta {name} sale del archivo", "the path {name} leads outside the archive")
}
