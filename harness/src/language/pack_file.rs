//! A pack as one file, which staff hand to students: a zip with the parser as WebAssembly and a fixed set of cases.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Cursor, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::{GRAMMAR_JSON, Language, MANIFEST, Origin};
use crate::base::text;
use crate::base::version::Version;

pub const EXTENSION: &str = "pl1pack";

const HEADER: &str = "pack-file.toml";
const PARSER: &str = "parser.wasm";
const CASES: &str = "cases.json";
/// A pack file's entries are refused past this size.
const MAX_ENTRY_BYTES: u64 = 256 << 20;

#[derive(Default, Serialize, Deserialize)]
struct Header {
    version: Version,
}

/// The bytes of the pack file for the pack in `folder`. `cases` is the JSON of the cases to put in it.
///
/// Entries are named one by one, so nothing else in the folder, such as a model solution, can slip in.
pub fn bytes_of(language: &Language, folder: &Path, cases: String) -> Result<Vec<u8>> {
    let name = language.grammar.name().context("its parser is too old; run `pl1 language build` on it")?;
    let mut entries = BTreeMap::from([
        (HEADER.to_owned(), toml::to_string(&Header::default())?.into_bytes()),
        (MANIFEST.to_owned(), manifest_for_students(language, &text::read(&folder.join(MANIFEST))?)?.into_bytes()),
        (GRAMMAR_JSON.to_owned(), language.grammar_json.clone().into_bytes()),
        (PARSER.to_owned(), pl1_wasm_parser::compile(&folder.join("src"), name)?),
        (CASES.to_owned(), cases.into_bytes()),
    ]);
    entries.extend(language.queries.files().map(|(path, source)| (path.to_owned(), source.into())));
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in entries {
        zip.start_file(path, SimpleFileOptions::default())?;
        zip.write_all(&bytes)?;
    }
    Ok(zip.finish()?.into_inner())
}

/// The manifest without staff's comments, and without the path to their cases.
fn manifest_for_students(language: &Language, manifest: &str) -> Result<String> {
    let mut settings: toml::Table = manifest.parse()?;
    settings.remove("cases");
    // They may have been inferred from files that students do not get.
    settings.insert("line_ends".into(), toml::Value::try_from(language.manifest.line_ends)?);
    Ok(toml::to_string(&settings)?)
}

pub fn load(path: &Path) -> Result<Language> {
    let entries = entries_of(path).context("it is not a pack file, or its download is incomplete")?;
    let bytes = |name: &str| {
        let missing = || format!("it has no {name}, so `pl1 language pack` did not make it");
        entries.get(name).with_context(missing)
    };
    let _: Header = toml::from_str(&text::decode(bytes(HEADER)?)?).context(HEADER)?;
    let read = |name: &str| entries.get(name).map(|bytes| text::decode(bytes)).transpose();
    let origin = Origin::File { path: path.canonicalize()?, cases: text::decode(bytes(CASES)?)? };
    let language = Language::from_files(pl1_wasm_parser::load(bytes(PARSER)?).context(PARSER)?, &read, origin)?;
    Ok(Language { digest: text::digest([language.digest.as_bytes(), bytes(PARSER)?]), ..language })
}

/// Every entry, each checked against its checksum.
fn entries_of(path: &Path) -> Result<BTreeMap<String, Vec<u8>>> {
    let mut zip = ZipArchive::new(File::open(path)?)?;
    let mut entries = BTreeMap::new();
    for index in 0..zip.len() {
        let entry = zip.by_index(index)?;
        let name = entry.name()?.to_string();
        let mut bytes = Vec::new();
        let length = std::io::copy(&mut std::io::Read::take(entry, MAX_ENTRY_BYTES), &mut bytes)?;
        ensure!(length < MAX_ENTRY_BYTES, "{} is too large", text::one_line(&name));
        entries.insert(name, bytes);
    }
    Ok(entries)
}
