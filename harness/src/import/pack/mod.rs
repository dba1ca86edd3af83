//! Writes the files of a pack into a folder.

mod grammar_files;
mod highlights;
mod manifest;
mod scanner_file;
mod symbols;
mod title;

use std::path::Path;

use anyhow::Result;
use serde_json::json;

use super::findings::Findings;
use crate::base::files;
use crate::language::{freshness, pack};
pub use symbols::Symbols;
pub use title::Title;

/// Writes the grammar and generates its parser. The error is tree-sitter's, if it refuses the grammar.
pub fn write_parser(folder: &Path, symbols: &Symbols, title: &Title) -> Result<()> {
    let id = title.id();
    // Without this file, tree-sitter would take the parser's version from one in some folder above.
    let settings = json!({
        "grammars": [{
            "name": id,
            "scope": format!("source.{id}"),
            "file-types": [title.extension],
            "highlights": "queries/highlights.scm",
        }],
        "metadata": {"version": "0.1.0"},
    });
    files::write(&folder.join("tree-sitter.json"), format!("{settings:#}\n"))?;
    let grammar = symbols.grammar_json(&id);
    let json = format!("{grammar:#}");
    files::write(&folder.join("grammar.js"), freshness::signed(&symbols.grammar_js(&title.name, &grammar), &json))?;
    files::write(&folder.join("src/grammar.json"), json)?;
    pack::generate_from_json(folder, &folder.join("src"))
}

pub fn write_scanner_and_colours(folder: &Path, symbols: &Symbols, title: &Title) -> Result<()> {
    files::write(&folder.join("src/scanner.c"), scanner_file::scanner_c(symbols, &title.id(), &title.name))?;
    files::write(&folder.join("queries/highlights.scm"), highlights::highlights(symbols))
}

pub fn write_manifest(folder: &Path, symbols: &Symbols, title: &Title, findings: &Findings) -> Result<()> {
    files::write(&folder.join("language.toml"), manifest::manifest(symbols, title, findings))
}
