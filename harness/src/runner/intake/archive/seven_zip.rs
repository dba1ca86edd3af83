//! Reads 7z archives.

use std::collections::HashMap;
use std::fs::File;
use std::io::BufReader;
use std::time::{Duration, SystemTime};

use anyhow::Result;
use sevenz_rust2::{ArchiveEntry, ArchiveReader, EntryDecision, Error, Password};

use super::{DECODER_KIB, Fault, Header, Kind, Visit, damaged};

/// Among an entry's attributes, this bit says that the high half is a Unix mode.
const HAS_UNIX_MODE: u32 = 0x8000;
const FILE_TYPE: u32 = 0o170_000;
const SYMBOLIC_LINK: u32 = 0o120_000;

/// 7z counts time as Windows does, from 1601.
const TICKS_A_SECOND: u64 = 10_000_000;
const SECONDS_BEFORE_1970: u64 = 11_644_473_600;

fn open(file: File) -> Result<ArchiveReader<BufReader<File>>, Fault> {
    let opened = ArchiveReader::new_with_memory_limit(BufReader::new(file), Password::empty(), DECODER_KIB as usize);
    let mut reader = opened.map_err(fault)?;
    // Each core has a submission of its own.
    reader.set_thread_count(1);
    Ok(reader)
}

fn fault(error: Error) -> Fault {
    match error {
        Error::PasswordRequired => Fault::Password,
        Error::UnsupportedCompressionMethod(method) if method.contains("AES") => Fault::Password,
        other => damaged(other),
    }
}

pub(super) fn headers(file: File, most_bytes: u64) -> Result<Vec<Header>, Fault> {
    let reader = open(file)?;
    let archive = reader.archive();
    if archive.files.iter().map(|entry| entry.size).fold(0, u64::saturating_add) > most_bytes {
        return Err(Fault::TooLarge);
    }
    let header = |(index, entry): (usize, &ArchiveEntry)| Header {
        name: entry.name.replace('\\', "/"),
        kind: kind(entry),
        size: entry.size,
        saved: saved(entry),
        is_encrypted: archive.is_file_encrypted(index),
    };
    Ok(archive.files.iter().enumerate().map(header).collect())
}

fn kind(entry: &ArchiveEntry) -> Kind {
    let has_mode = entry.has_windows_attributes && entry.windows_attributes & HAS_UNIX_MODE != 0;
    let mode = if has_mode { entry.windows_attributes >> 16 } else { 0 };
    if entry.is_anti_item {
        Kind::Special
    } else if entry.is_directory {
        Kind::Folder
    } else if mode & FILE_TYPE == SYMBOLIC_LINK {
        Kind::SymbolicLink
    } else {
        Kind::File { is_runnable: mode & 0o111 != 0 }
    }
}

fn saved(entry: &ArchiveEntry) -> Option<SystemTime> {
    let seconds = (u64::from(entry.last_modified_date) / TICKS_A_SECOND).checked_sub(SECONDS_BEFORE_1970)?;
    SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(seconds)).filter(|_| entry.has_last_modified_date)
}

pub(super) fn read(file: File, visit: Visit) -> Result<()> {
    let mut reader = open(file)?;
    // Entries come in another order than the headers', and two can have one name. So each is known by its address.
    let indexes: HashMap<*const ArchiveEntry, usize> =
        reader.archive().files.iter().map(std::ptr::from_ref).zip(0..).collect();
    let mut outcome = Ok(());
    let read = reader.for_each_entries_with_decision(|entry, content| {
        let index = indexes.get(&std::ptr::from_ref(entry)).ok_or(Error::FileNotFound)?;
        outcome = visit(*index, content);
        Ok(if outcome.is_ok() { EntryDecision::Continue } else { EntryDecision::Stop })
    });
    outcome?;
    Ok(read.map_err(fault)?)
}
