//! Loads a language pack from a folder, and generates its parser. This is what lets pl1 grade other courses' languages.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use tree_sitter_generate::OptLevel;
use tree_sitter_loader::{CompileConfig, Loader};

use super::{Language, Queries};
use crate::base::text;

impl Language {
    /// Loads the pack in a folder. Its parser is compiled on first use, which needs a C compiler.
    pub fn load(folder: &Path) -> Result<Self> {
        Self::load_pack(folder).with_context(|| format!("language pack {}", folder.display()))
    }

    fn load_pack(folder: &Path) -> Result<Self> {
        let manifest = text::read(&folder.join("language.toml"))?;
        let src = folder.join("src");
        ensure!(src.join("parser.c").is_file(), "it has no src/parser.c; run `pl1 language build` on it");
        // tree-sitter caches a compiled parser by its name, so two packs with one name would share it. A cache folder
        // named for the parser's sources keeps them apart.
        let sources = text::digest(["parser.c", "scanner.c"].map(|name| fs::read(src.join(name)).unwrap_or_default()));
        let loader = Loader::with_parser_lib_path(crate::base::files::user_cache("parsers")?.join(&sources[..32]));
        let grammar = loader
            .load_language_at_path(CompileConfig::new(&src, None, None))
            .context("its parser did not compile or load (this needs a C compiler)")?;
        let query = |name: &str| {
            let path = folder.join(format!("queries/{name}.scm"));
            if path.exists() { text::read(&path) } else { Ok(String::new()) }
        };
        let queries = Queries {
            highlights: query("highlights")?,
            locals: query("locals")?,
            tags: query("tags")?,
            folds: query("folds")?,
            open_points: query("open-points")?,
        };
        let language = Self::new(grammar, &text::read(&src.join("grammar.json"))?, &manifest, queries)?;
        Ok(Self {
            folder: Some(folder.canonicalize()?),
            digest: text::digest([&language.digest, &sources]),
            ..language
        })
    }
}

/// Generates a pack's parser from its `grammar.js` into `out`.
pub fn generate(folder: &Path, out: &Path) -> Result<()> {
    let grammar = folder.join("grammar.js");
    ensure!(grammar.is_file(), "{} does not exist", grammar.display());
    which::which("node").context("reading grammar.js needs Node.js on the PATH (Debian: apt-get install nodejs)")?;
    // Optimising merges parser states, and a merged state lists tokens as expected that are not.
    let unmerged = OptLevel::empty();
    let abi = tree_sitter::LANGUAGE_VERSION;
    tree_sitter_generate::generate_parser_in_directory(
        folder,
        Some(out),
        Some(&grammar),
        abi,
        None,
        None,
        true,
        unmerged,
        &mut Vec::new(),
    )
    .with_context(|| grammar.display().to_string())
}
