//! Reads zips as students' computers write them.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::time::SystemTime;

use anyhow::Result;
use oem_cp::code_table::DECODING_TABLE_CP850;
use zip::ZipArchive;

use super::{Fault, Header, Kind, Visit, damaged};

fn open(file: File) -> Result<ZipArchive<BufReader<File>>, Fault> {
    ZipArchive::new(BufReader::new(file)).map_err(damaged)
}

pub(super) fn headers(file: File) -> Result<Vec<Header>, Fault> {
    let zip = open(file)?;
    let header = |index| {
        let entry = zip.by_index_data(index).map_err(damaged)?;
        let name = decode(entry.name_raw()).replace('\\', "/");
        let kind = if entry.is_symlink() {
            Kind::SymbolicLink
        } else if name.ends_with('/') {
            Kind::Folder
        } else {
            Kind::File { is_runnable: entry.unix_mode().is_some_and(|mode| mode & 0o111 != 0) }
        };
        let saved = entry.last_modified().and_then(as_utc);
        Ok(Header { name, kind, size: entry.size(), saved, is_encrypted: entry.encrypted() })
    };
    (0..zip.len()).map(header).collect()
}

pub(super) fn read(file: File, wanted: &dyn Fn(usize) -> bool, visit: Visit) -> Result<()> {
    let mut zip = open(file)?;
    for index in (0..zip.len()).filter(|index| wanted(*index)) {
        match zip.by_index(index) {
            Ok(mut content) => visit(index, &mut content)?,
            Err(error) => visit(index, &mut Unreadable(error.to_string()))?,
        }
    }
    Ok(())
}

/// The content of an entry that cannot be opened. In a class's download, that must cost only one student.
struct Unreadable(String);

impl Read for Unreadable {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other(self.0.clone()))
    }
}

/// Many tools write UTF-8 without saying so. Windows writes its console's code page, which for Spanish is 850.
fn decode(name: &[u8]) -> String {
    str::from_utf8(name)
        .map_or_else(|_| oem_cp::decode_string_complete_table(name, &DECODING_TABLE_CP850), String::from)
}

/// A zip's times have no zone.
fn as_utc(time: zip::DateTime) -> Option<SystemTime> {
    let day = chrono::NaiveDate::from_ymd_opt(time.year().into(), time.month().into(), time.day().into())?;
    Some(day.and_hms_opt(time.hour().into(), time.minute().into(), time.second().into())?.and_utc().into())
}
