//! Loads a language pack from a folder, and generates its parser. This is what lets pl1 grade other courses' languages.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use tempfile::{NamedTempFile, TempPath};
use tree_sitter_generate::OptLevel;
use tree_sitter_loader::{CompileConfig, Loader};

use super::{GRAMMAR_JSON, Language, MANIFEST, Origin, pack_file, remedies, reserved};
use crate::base::sealed_folder::SealedFolder;
use crate::base::{files, text};

impl Language {
    /// Loads a pack from its folder or from a pack file. A folder's parser is compiled on first use, which needs a C
    /// compiler.
    pub fn load(path: &Path) -> Result<Self> {
        let loaded = if path.is_file() { pack_file::load(path) } else { Self::load_folder(path) };
        loaded.with_context(|| format!("language pack {}", path.display()))
    }

    fn load_folder(folder: &Path) -> Result<Self> {
        ensure!(folder.is_dir(), "there is no such folder or file");
        ensure!(folder.join(MANIFEST).is_file(), "it has no {MANIFEST}");
        let src = folder.join("src");
        ensure!(src.join("parser.c").is_file(), "it has no src/parser.c; run `pl1 language build` on it");
        // tree-sitter caches a compiled parser by its name, so two packs with one name would share it. A cache folder
        // named for the parser's sources keeps them apart.
        let sources = text::digest(["parser.c", "scanner.c"].map(|name| fs::read(src.join(name)).unwrap_or_default()));
        let compiled = crate::base::files::user_cache("parsers")?.join(&sources[..32]);
        let cache = SealedFolder::open(&compiled)?;
        let grammar = Loader::with_parser_lib_path(compiled)
            .load_language_at_path(CompileConfig::new(&src, None, None))
            .context("its parser did not compile or load (this needs a C compiler; a pack file, from `pl1 language pack`, does not)")?;
        cache.seal()?;
        let file = |path: &str| folder.join(path).exists().then(|| text::read(&folder.join(path))).transpose();
        let language = Self::from_files(grammar, &file, Origin::Folder(folder.canonicalize()?))?;
        Ok(Self { digest: text::digest([&language.digest, &sources]), ..language })
    }
}

/// Generates a pack's parser from its `grammar.js` into `out`.
pub fn generate(folder: &Path, out: &Path) -> Result<()> {
    let grammar = folder.join("grammar.js");
    ensure!(grammar.is_file(), "{} does not exist", grammar.display());
    which::which("node").context("reading grammar.js needs Node.js on the PATH (Debian: apt-get install nodejs)")?;
    let json = grammar_json(&grammar)?;
    let generated = generate_from_text(folder, &json, out).map_err(|error| remedies::explained(error, &json));
    generated.with_context(|| grammar.display().to_string())
}

/// The `grammar.json` that a `grammar.js` stands for. This runs Node.js.
pub(super) fn grammar_json(grammar: &Path) -> Result<String> {
    let copy = copy_in_utf8(grammar)?;
    let json = tree_sitter_generate::load_grammar_file(copy.as_deref().unwrap_or(grammar), None)
        .map_err(|error| anyhow!("{}: {error}", grammar.display()))?;
    Ok(reserved::with_bare_patterns(&json).unwrap_or(json))
}

/// Node.js reads any file as UTF-8, and would spoil the keyword `año` of one in Latin-1 without a word. Nothing if the
/// file needs no copy.
fn copy_in_utf8(grammar: &Path) -> Result<Option<TempPath>> {
    if std::str::from_utf8(&text::read_file(grammar)?).is_ok() {
        return Ok(None);
    }
    // Beside the original, it finds the files that the grammar requires.
    let beside = NamedTempFile::with_suffix_in(".js", grammar.parent().unwrap_or(grammar));
    let copy = beside.or_else(|_| NamedTempFile::with_suffix(".js"))?.into_temp_path();
    fs::write(&copy, text::read(grammar)?)?;
    Ok(Some(copy))
}

/// Generates a pack's parser from the text of a `grammar.json`, and writes that text beside it.
fn generate_from_text(folder: &Path, json: &str, out: &Path) -> Result<()> {
    let copy = tempfile::tempdir()?;
    files::write(&copy.path().join(GRAMMAR_JSON), json)?;
    // The parser states the version that the nearest such file gives.
    if let Some(metadata) = folder.ancestors().find_map(|it| fs::read(it.join("tree-sitter.json")).ok()) {
        files::write(&copy.path().join("tree-sitter.json"), metadata)?;
    }
    generate_unmerged(copy.path(), out)?;
    files::write(&out.join("grammar.json"), json)
}

/// Generates a pack's parser from its `src/grammar.json` into `out`, which needs no Node.js.
pub fn generate_from_json(folder: &Path, out: &Path) -> Result<()> {
    generate_unmerged(folder, out).with_context(|| folder.join(GRAMMAR_JSON).display().to_string())
}

fn generate_unmerged(folder: &Path, out: &Path) -> Result<()> {
    // Optimising merges parser states, and a merged state lists tokens as expected that are not.
    let unmerged = OptLevel::empty();
    let abi = tree_sitter::LANGUAGE_VERSION;
    tree_sitter_generate::generate_parser_in_directory(
        folder,
        Some(out),
        Some(folder.join(GRAMMAR_JSON)),
        abi,
        None,
        None,
        true,
        unmerged,
        &mut Vec::new(),
    )?;
    Ok(())
}
