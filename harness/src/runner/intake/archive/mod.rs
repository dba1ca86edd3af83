//! Tells archives from other files, and reads zip, tar and 7z through one interface. Nothing here writes a file.

mod seven_zip;
mod tar;
mod zip;

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Result, bail};

use self::tar::Compression;
use crate::base::files;
use crate::base::locale::{Text, both};

/// Each format, and the bytes that it has at an offset. A compressed stream is taken to hold a tar.
const SIGNATURES: [(Format, usize, &[u8]); 9] = [
    (Format::Tar(Compression::None), 257, b"ustar"),
    (Format::Zip, 0, b"PK\x03\x04"),
    (Format::Zip, 0, b"PK\x05\x06"),
    (Format::SevenZip, 0, b"7z\xBC\xAF"),
    (Format::Tar(Compression::Gzip), 0, b"\x1F\x8B"),
    (Format::Tar(Compression::Xz), 0, b"\xFD7zXZ"),
    (Format::Tar(Compression::Bzip2), 0, b"BZh"),
    (Format::Other("RAR"), 0, b"Rar!"),
    (Format::Other("Zstandard"), 0, b"\x28\xB5\x2F\xFD"),
];
/// Enough of a file to hold any of those.
const HEAD_BYTES: u64 = 262;

/// Longer endings come first.
const ENDINGS: [&str; 16] = [
    ".tar.gz", ".tar.bz2", ".tar.xz", ".tar.zst", ".zip", ".zipx", ".rar", ".7z", ".tar", ".tgz", ".tbz2", ".tbz",
    ".txz", ".gz", ".bz2", ".xz",
];
/// What a student adds to an archive's name, to get it past a form or by accident.
const DISGUISES: [&str; 3] = ["", "txt", "pdf"];

/// What a decompressor may allocate: more than any tool's highest usual setting asks for.
const DECODER_KIB: u32 = 512 << 10;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Zip,
    Tar(Compression),
    SevenZip,
    Other(&'static str),
}

/// What an archive says of one entry.
pub struct Header {
    /// With forward slashes, and not yet checked.
    pub name: String,
    pub kind: Kind,
    pub size: u64,
    pub saved: Option<SystemTime>,
    pub is_encrypted: bool,
}

/// A link's content is its target.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Folder,
    File {
        is_runnable: bool,
    },
    /// Its target is relative to its folder.
    SymbolicLink,
    /// Its target is relative to the top of the archive.
    HardLink,
    /// A device, a pipe or the like.
    Special,
}

/// Is given an entry's index among the headers, and its content.
pub type Visit<'a> = &'a mut dyn FnMut(usize, &mut dyn Read) -> Result<()>;

pub struct Archive {
    path: PathBuf,
    format: Format,
    pub headers: Vec<Header>,
}

/// Why an archive cannot be read, before it is given the archive's name.
#[derive(Debug)]
enum Fault {
    Damaged(String),
    Password,
    TooLarge,
}

impl Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{self:?}")
    }
}

impl std::error::Error for Fault {}

fn damaged(error: impl Display) -> Fault {
    Fault::Damaged(error.to_string())
}

impl Archive {
    /// Reads the headers, or says what the file is instead.
    ///
    /// A tar or a 7z is one stream, in which even entries that are left out must be decompressed.
    /// `most_bytes` bounds that.
    pub fn open(path: &Path, most_bytes: u64) -> Result<Self> {
        let (name, shown) = (files::name_of(path), format(path));
        // A zip may have anything before its first entry.
        let mut archive = Self { path: path.to_owned(), format: shown.unwrap_or(Format::Zip), headers: Vec::new() };
        let file = File::open(path)?;
        let headers = match archive.format {
            Format::Zip => zip::headers(file),
            Format::Tar(compression) => tar::headers(file, compression, most_bytes),
            Format::SevenZip => seven_zip::headers(file, most_bytes),
            Format::Other(kind) => bail!(both!(
                "{name} es un archivo {kind}, no un zip, y pl1 no lo abre",
                "{name} is a {kind} archive, not a zip, and pl1 cannot open it"
            )),
        };
        archive.headers = headers.map_err(|fault| match shown {
            Some(_) => archive.explain(&fault),
            None if path.metadata().is_ok_and(|it| it.len() == 0) => both!("{name} está vacío", "{name} is empty"),
            None => both!("{name} no es un zip", "{name} is not a zip"),
        })?;
        Ok(archive)
    }

    /// Visits the entries that are `wanted`, in whatever order is fastest.
    pub fn read(&self, wanted: &dyn Fn(usize) -> bool, visit: Visit) -> Result<()> {
        let file = File::open(&self.path)?;
        let visit_if_wanted =
            &mut |index, content: &mut dyn Read| if wanted(index) { visit(index, content) } else { Ok(()) };
        let read = match self.format {
            Format::Tar(compression) => tar::read(file, compression, visit_if_wanted),
            Format::SevenZip => seven_zip::read(file, visit_if_wanted),
            _ => zip::read(file, wanted, visit_if_wanted),
        };
        read.map_err(|error| error.downcast().map_or_else(|other| other, |fault| self.explain(&fault).into()))
    }

    /// The format's name, unless it is zip.
    pub fn other_format(&self) -> Option<&'static str> {
        match self.format {
            Format::Zip => None,
            Format::Tar(_) => Some("tar"),
            Format::SevenZip => Some("7z"),
            Format::Other(name) => Some(name),
        }
    }

    fn explain(&self, fault: &Fault) -> Text {
        let name = files::name_of(&self.path);
        match (fault, self.other_format()) {
            (Fault::Password, _) => password(),
            (Fault::TooLarge, _) => both!("{name} ocupa demasiado sin comprimir", "{name} unpacks to far too much"),
            (Fault::Damaged(error), None) => {
                both!("{name} es un zip cortado o dañado ({error})", "{name} is a cut-off or damaged zip ({error})")
            }
            (Fault::Damaged(error), Some(kind)) => both!(
                "{name} es un archivo {kind}, pero cortado o dañado ({error})",
                "{name} is a {kind} archive, but cut-off or damaged ({error})"
            ),
        }
    }
}

pub fn password() -> Text {
    both!("el archivo tiene contraseña", "the archive is protected by a password")
}

/// The kind of archive that a file's first bytes show.
fn format(path: &Path) -> Option<Format> {
    if !path.is_file() {
        return None;
    }
    let mut head = Vec::new();
    File::open(path).ok()?.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
    let has = |offset: usize, signature: &[u8]| head.get(offset..).is_some_and(|rest| rest.starts_with(signature));
    SIGNATURES.into_iter().find(|&(_, offset, signature)| has(offset, signature)).map(|(format, ..)| format)
}

/// A name without its archive's ending, if it has one.
pub fn stem(name: &str) -> Option<&str> {
    ENDINGS.iter().find_map(|ending| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
        end.eq_ignore_ascii_case(ending).then_some(stem)
    })
}

/// Whether a file is meant as an archive of a submission, as jars and office documents are not.
pub fn is_archive(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    let may_be_disguised = || DISGUISES.iter().any(|it| extension.eq_ignore_ascii_case(it));
    stem(&files::name_of(path)).is_some() && path.is_file() || may_be_disguised() && format(path).is_some()
}
