//! Handles text that other people wrote: students' files, and what their compilers print.
//!
//! It may be in any common encoding, of any size, and hold characters that would steer a terminal. This is the one
//! module that decodes it, shortens it and makes it safe to show.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use sha2::{Digest, Sha256};

use crate::base::locale::both;

/// The largest text file that is read, in MiB.
const MAX_MIB: usize = 8;

/// The encoding that the bytes declare or show; Windows-1252 when they are not UTF-8.
pub fn encoding(bytes: &[u8]) -> &'static Encoding {
    if let Some((declared, _)) = Encoding::for_bom(bytes) {
        return declared;
    }
    // UTF-16 with no byte-order mark shows in its ASCII characters, each of which has one zero byte.
    let most_units_are = |is_ascii: fn(&[u8]) -> bool| {
        let ascii_units = bytes.chunks(2).filter(|unit| is_ascii(unit)).count();
        ascii_units * 4 > bytes.len()
    };
    if most_units_are(|unit| matches!(unit, [1..=127, 0])) {
        UTF_16LE
    } else if most_units_are(|unit| matches!(unit, [0, 1..=127])) {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Whether it is UTF-8, but perhaps for a few bytes that were pasted in from a file in another encoding.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    let beyond_ascii = || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
    stray == 0 || stray <= beyond_ascii()
}

/// Decodes a text file, without its byte-order mark. Refuses a binary one.
pub fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(b"\xFF\xFE\0\0") || bytes.starts_with(b"\0\0\xFE\xFF") {
        bail!(both!("está en UTF-32; guárdalo como UTF-8", "it is in UTF-32; save it as UTF-8"));
    }
    let encoding = encoding(bytes);
    let text = match encoding == UTF_8 {
        true => decode_output(bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes)),
        false => encoding.decode_with_bom_removal(bytes).0.into_owned(),
    };
    if looks_binary(&text) {
        bail!(both!("es un fichero binario, no de texto", "it is a binary file, not text"));
    }
    Ok(text)
}

/// A few stray control characters are allowed, since a program with one is still a program with a lexical error.
fn looks_binary(text: &str) -> bool {
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    text.contains('\0') || text.starts_with("%PDF-") || controls > 8 + text.len() / 50
}

/// Reads a stream, and fails if it is over the size limit.
pub fn read_bytes(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take((MAX_MIB << 20) as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_MIB << 20 {
        bail!(both!("supera el límite de {MAX_MIB} MiB", "it is over the limit of {MAX_MIB} MiB"));
    }
    Ok(bytes)
}

/// Reads a file, and fails if it is over the size limit.
pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    if path.is_dir() {
        bail!(both!("es una carpeta, no un fichero", "it is a folder, not a file"));
    }
    if !path.try_exists()? {
        bail!(both!("no existe", "no such file"));
    }
    read_bytes(File::open(path)?)
}

/// Reads a text file in any ordinary encoding, with LF line ends.
pub fn read(path: &Path) -> Result<String> {
    let text = read_file(path).and_then(|bytes| decode(&bytes));
    Ok(unix_lines(&text.with_context(|| path.display().to_string())?))
}

/// Turns CRLF and CR into LF.
pub fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// Decodes what a program printed. It may mix UTF-8 and Windows-1252, even within a line.
pub fn decode_output(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Whether a character could control a terminal, change the direction of a page's text or make XML invalid.
pub fn is_unsafe(c: char) -> bool {
    (c.is_control() && c != '\n' && c != '\t')
        || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// The text with each unsafe character replaced by a visible one.
pub fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let picture = |c: char| match u32::from(c) {
        _ if !is_unsafe(c) => c,
        // Unicode has a picture for each ASCII control character, such as ␛.
        code @ 0..32 => char::from_u32(0x2400 + code).unwrap_or(c),
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.replace("\r\n", "\n").chars().map(picture).collect()
}

/// Like [`visible`], on one line.
pub fn one_line(text: &str) -> String {
    visible(text).replace('\n', "␊").replace('\t', " ")
}

/// The text cut to about `limit` characters, by replacing its middle with `[…]`.
pub fn shorten(text: &str, limit: usize) -> Cow<'_, str> {
    let cut = text.char_indices().nth(limit * 3 / 4).zip(text.char_indices().nth_back(limit / 4));
    match cut {
        Some(((head, _), (tail, _))) if head < tail => format!("{}[…]{}", &text[..head], &text[tail..]).into(),
        _ => text.into(),
    }
}

/// Like [`shorten`], for a program's output: it first cuts long lines, and Java stack traces to two frames.
pub fn excerpt(output: &str, limit: usize) -> Cow<'_, str> {
    if output.len() <= limit {
        return output.into();
    }
    let mut kept = String::new();
    let mut frames_in_a_row = 0;
    for line in output.lines() {
        frames_in_a_row = if line.starts_with("\tat ") { frames_in_a_row + 1 } else { 0 };
        match frames_in_a_row {
            0..=2 => kept += &format!("{}\n", shorten(line, limit / 5)),
            3 => kept += "\t[…]\n",
            _ => {}
        }
    }
    shorten(&kept, limit).into_owned().into()
}

/// The SHA-256 of several parts, each preceded by its length so that `ab`, `c` differs from `a`, `bc`.
pub fn digest<T: AsRef<[u8]>>(parts: impl IntoIterator<Item = T>) -> String {
    let mut hasher = Sha256::new();
    for part in parts {
        hasher.update((part.as_ref().len() as u64).to_le_bytes());
        hasher.update(part);
    }
    base16ct::lower::encode_string(&hasher.finalize())
}
