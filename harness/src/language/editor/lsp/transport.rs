//! The protocol's framing: each message is some headers, an empty line and that many bytes of JSON.
//!
//! `lsp_server` has this too, but it sets aside whatever length a header claims, ends at the first message that it
//! cannot parse, and writes only from a `Value`, which takes 32 bytes for each number of a large document's colours.

use std::io::{self, BufRead, Read, Write};

use anyhow::{Context, Result, ensure};
use lsp_server::Message;
use serde::Serialize;

/// The longest message that is read. It holds the largest document, even if every character of that is escaped.
const MAX_MESSAGE_MIB: u64 = 64;
const MAX_HEADER_BYTES: u64 = 4096;

/// The next message, or why it has been skipped. Nothing, once the editor has closed the stream.
pub fn read(input: &mut impl BufRead) -> Result<Option<Result<Message, String>>> {
    let Some(length) = read_headers(input)? else { return Ok(None) };
    let mut body = input.take(length);
    if length > MAX_MESSAGE_MIB << 20 {
        io::copy(&mut body, &mut io::sink())?;
        return Ok(Some(Err(format!("a message of over {MAX_MESSAGE_MIB} MiB was skipped"))));
    }
    let mut json = Vec::new();
    body.read_to_end(&mut json)?;
    Ok(Some(serde_json::from_slice(&json).map_err(|error| format!("a message was skipped: {error}"))))
}

/// The length of the body that follows.
fn read_headers(input: &mut impl BufRead) -> Result<Option<u64>> {
    const EXPECTED: &str = "expected a Content-Length header; `pl1 lsp` is for an editor to start";
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line);
        let Some((name, value)) = line.split_once(':') else {
            ensure!(line.trim().is_empty(), EXPECTED);
            return length.context(EXPECTED).map(Some);
        };
        if name.eq_ignore_ascii_case("Content-Length") {
            length = value.trim().parse().ok();
        }
    }
}

/// Writes a message with these fields.
pub fn write(output: &mut impl Write, fields: impl Serialize) -> Result<()> {
    #[derive(Serialize)]
    struct Versioned<T> {
        jsonrpc: &'static str,
        #[serde(flatten)]
        fields: T,
    }
    let json = serde_json::to_vec(&Versioned { jsonrpc: "2.0", fields })?;
    write!(output, "Content-Length: {}\r\n\r\n", json.len())?;
    output.write_all(&json)?;
    Ok(output.flush()?)
}
