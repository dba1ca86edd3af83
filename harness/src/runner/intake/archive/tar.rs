//! Reads tar archives, plain or compressed with gzip, bzip2 or xz.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::time::{Duration, SystemTime};

use anyhow::Result;
use tar::{Entry, EntryType};

use super::{DECODER_KIB, Fault, Header, Kind, Visit, damaged};
use crate::base::text;

/// What may lie between two entries' contents.
/// The tar crate holds all of that in memory, however long a name claims to be.
const HEADER_BYTES: u64 = 1 << 20;
/// What an entry costs besides its content. It is more than its header takes, so that millions of them are too many.
const ENTRY_BYTES: u64 = 2048;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Compression {
    None,
    Gzip,
    Bzip2,
    Xz,
}

fn decompressed(file: File, compression: Compression) -> Box<dyn Read> {
    let file = BufReader::new(file);
    match compression {
        Compression::None => Box::new(file),
        // macOS's tar can leave zeros after the stream, which a reader of several streams would refuse.
        Compression::Gzip => Box::new(flate2::bufread::GzDecoder::new(file)),
        Compression::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(file)),
        Compression::Xz => Box::new(lzma_rust2::XzReader::new_mem_limit(file, true, DECODER_KIB)),
    }
}

/// A stream that fails once it has given more than it is allowed.
struct Rationed<'a> {
    stream: Box<dyn Read>,
    allowance: &'a Cell<u64>,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        let left = self.allowance.get().checked_sub(length as u64);
        self.allowance.set(left.ok_or_else(|| io::Error::other("too much data outside its files"))?);
        Ok(length)
    }
}

pub(super) fn headers(file: File, compression: Compression, most_bytes: u64) -> Result<Vec<Header>, Fault> {
    let allowance = Cell::new(HEADER_BYTES);
    let mut archive = tar::Archive::new(Rationed { stream: decompressed(file, compression), allowance: &allowance });
    let (mut headers, mut total) = (Vec::new(), 0_u64);
    for entry in archive.entries().map_err(damaged)? {
        let entry = entry.map_err(damaged)?;
        let name_bytes = entry.path_bytes().len() as u64;
        total = total.saturating_add(entry.size()).saturating_add(ENTRY_BYTES + name_bytes);
        if total > most_bytes {
            return Err(Fault::TooLarge);
        }
        allowance.set(entry.size().saturating_add(HEADER_BYTES));
        headers.push(header(&entry));
    }
    // A compressed stream's checksum is at its very end.
    io::copy(&mut archive.into_inner(), &mut io::sink()).map_err(damaged)?;
    Ok(headers)
}

fn header(entry: &Entry<impl Read>) -> Header {
    let (header, name) = (entry.header(), text::decode_output(&entry.path_bytes()).replace('\\', "/"));
    let kind = match header.entry_type() {
        EntryType::Directory => Kind::Folder,
        EntryType::Regular if name.ends_with('/') => Kind::Folder,
        EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
            Kind::File { is_runnable: header.mode().is_ok_and(|mode| mode & 0o111 != 0) }
        }
        EntryType::Symlink => Kind::SymbolicLink,
        EntryType::Link => Kind::HardLink,
        _ => Kind::Special,
    };
    let saved =
        header.mtime().ok().and_then(|seconds| SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(seconds)));
    Header { name, kind, size: entry.size(), saved, is_encrypted: false }
}

/// [`headers`] has already gone through the stream, within bounds.
pub(super) fn read(file: File, compression: Compression, visit: Visit) -> Result<()> {
    let mut archive = tar::Archive::new(decompressed(file, compression));
    for (index, entry) in archive.entries().map_err(damaged)?.enumerate() {
        let mut entry = entry.map_err(damaged)?;
        let kind = entry.header().entry_type();
        if kind.is_symlink() || kind.is_hard_link() {
            visit(index, &mut &*entry.link_name_bytes().unwrap_or_default())?;
        } else {
            visit(index, &mut entry)?;
        }
    }
    Ok(())
}
