//! Tells archives from other files, and opens zips as students' computers write them.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use anyhow::{Result, bail};
use zip::ZipArchive;

use crate::base::files;
use crate::base::locale::both;

pub type Zip = ZipArchive<BufReader<File>>;

/// Each format's name, and the bytes that it has at an offset.
const SIGNATURES: [(&str, usize, &[u8]); 7] = [
    ("zip", 0, b"PK"),
    ("RAR", 0, b"Rar!"),
    ("7z", 0, b"7z\xBC\xAF"),
    ("gzip", 0, b"\x1F\x8B"),
    ("xz", 0, b"\xFD7zXZ"),
    ("bzip2", 0, b"BZh"),
    ("tar", 257, b"ustar"),
];
/// Enough of a file to hold any of those.
const HEAD_BYTES: u64 = 262;

/// The kind of archive that a file's first bytes show.
fn format(path: &Path) -> Option<&'static str> {
    if !path.is_file() {
        return None;
    }
    let mut head = Vec::new();
    File::open(path).ok()?.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
    let has = |offset: usize, signature: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(signature));
    SIGNATURES.into_iter().find(|&(_, offset, signature)| has(offset, signature)).map(|(name, ..)| name)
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
