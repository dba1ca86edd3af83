//! The packs that are compiled into pl1 beside the default one, and how a name on the command line finds a language.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pl1_runtime::Pack;

use super::manifest::Manifest;
use super::{Language, Origin};
use crate::base::text;

/// Every built-in pack. Nothing else in the harness names one.
pub(crate) static PACKS: &[&Pack] = &[&pl1_carlos::PACK, &pl1_compscript::PACK, &pl1_olc::PACK];

/// Put before a pack's name, this means the built-in pack even where a folder has that name.
const PREFIX: &str = "builtin:";

/// The built-in pack with a name, in any letter case.
pub(crate) fn named(name: &str) -> Option<&'static Pack> {
    PACKS.iter().copied().find(|pack| pack.name.eq_ignore_ascii_case(name))
}

pub(crate) fn names() -> String {
    PACKS.iter().map(|pack| pack.name).collect::<Vec<_>>().join(", ")
}

/// The name that means this pack from any folder.
pub(super) fn location_of(pack: &Pack) -> PathBuf {
    format!("{PREFIX}{}", pack.name).into()
}

/// The location of the language that `given` means to someone in `folder`. A folder wins over a built-in pack.
pub(crate) fn locate(given: &Path, folder: &Path) -> PathBuf {
    let (name, path) = (given.to_str().unwrap_or_default(), folder.join(given));
    match named(name) {
        Some(pack) if !path.is_dir() => location_of(pack),
        _ if name.starts_with(PREFIX) => given.to_owned(),
        _ => path,
    }
}

/// The built-in pack that `--language` means by `given`, if it means one.
pub(crate) fn meant_by(given: &Path) -> Option<&'static Pack> {
    named(locate(given, Path::new("")).to_str()?.strip_prefix(PREFIX)?)
}

fn manifests() -> Result<Vec<Manifest>> {
    PACKS.iter().map(|pack| Ok(toml::from_str(pack.manifest)?)).collect()
}

/// The pack whose programs have a file's extension.
pub(crate) fn with_extension_of(file: &Path) -> Result<Option<&'static Pack>> {
    Ok(manifests()?.iter().position(|manifest| manifest.has_extension_of(file)).map(|index| PACKS[index]))
}

/// The extensions of the packs' programs, for a message.
pub(super) fn extensions() -> Result<String> {
    Ok(manifests()?.iter().map(|manifest| format!(".{}", manifest.extension)).collect::<Vec<_>>().join(", "))
}

impl Language {
    /// The language that `--language` names: a pack's folder, a pack file, or else a built-in pack such as `carlos`.
    pub fn open(given: &Path) -> Result<Self> {
        if let Some(pack) = meant_by(given) {
            return Self::of_pack(pack);
        }
        let name = given.to_string_lossy();
        ensure!(given.exists(), "language pack {name}: there is no such folder or file. Built in are: {}", names());
        match named(&name) {
            Some(pack) => Self::load(given).with_context(|| {
                format!(
                    "the folder {name} was taken for the pack; --language {PREFIX}{} is the built-in one",
                    pack.name
                )
            }),
            None => Self::load(given),
        }
    }

    pub(crate) fn of_pack(pack: &'static Pack) -> Result<Self> {
        let files = pack.files();
        let file =
            |path: &str| files.iter().find(|(it, _)| it == path).map(|(_, bytes)| text::decode(bytes)).transpose();
        Self::from_files(pack.grammar.into(), &file, Origin::BuiltIn(pack))
    }

    /// The built-in pack whose interpreter runs this language's programs, if there is one.
    pub fn interpreter(&self) -> Option<&'static Pack> {
        named(self.manifest.interpreter.as_deref()?)
    }

    /// The written cases that are compiled into pl1, each by its path within the corpus.
    pub(crate) fn embedded_cases(&self) -> Vec<(PathBuf, Vec<u8>)> {
        match self.origin {
            Origin::Default => pl1_corpus::files().map(|(path, bytes)| (path.into(), bytes.into())).collect(),
            Origin::BuiltIn(pack) => {
                let case = |(path, bytes): (String, &[u8])| Some((path.strip_prefix("corpus/")?.into(), bytes.into()));
                let mut cases: Vec<_> = pack.files().into_iter().filter_map(case).collect();
                // As a walk of the folder gives them, so that the same cases are generated from them.
                cases.sort();
                cases
            }
            Origin::Folder(_) | Origin::File { .. } => Vec::new(),
        }
    }
}
