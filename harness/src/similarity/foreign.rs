//! Recognises code that a student hands in but did not write. Two students who use one library or one parser generator
//! would otherwise look like copies.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use super::fingerprints::{Notation, SourceFile, names_in};
use crate::base::files;
use crate::base::locale::Locale;

/// Folders of other people's code and of what a build writes. Installed packages are not even unpacked.
const FOLDERS: &str = "bower_components vendor third_party third-party ply \
                       build dist out target bin obj coverage generated generated-sources";
/// Endings of the names of files that tools write.
const TOOL_ENDINGS: [&str; 5] = [".min.js", ".bundle.js", ".d.ts", ".designer.cs", ".pb.go"];
/// Names that only generated code has, by tool. The tool's comment would be easier to spot, but is often deleted.
const GENERATED_NAMES: [&[&str]; 11] = [
    &["productions_"],                                            // Jison
    &["yypact", "yypact_", "yytokentype", "yyPact"],              // Bison and goyacc
    &["yy_accept", "yy_buffer_state"],                            // Flex
    &["ZZ_CMAP", "ZZ_CMAP_TOP", "ZZ_ACTION"],                     // JFlex
    &["_production_table", "terminalNames"],                      // CUP
    &["_serializedATN", "serializedATN"],                         // ANTLR
    &["_lr_action_items", "_lexstatere"],                         // PLY
    &["peg$buildStructuredError"],                                // Peggy
    &["jj_consume_token", "jjtoToken", "expectedTokenSequences"], // JavaCC
    &["ExpandBuff", "addEscapes"],                                // JavaCC's support classes
    &["__webpack_require__"],                                     // webpack
];
/// A library states its licence, or its release, within this many lines of its start.
const HEADER_LINES: usize = 40;
/// Code whose lines are this long on average, in bytes, has been minified.
const MINIFIED_LINE: usize = 500;

/// Why a file or a folder is not compared.
#[derive(Clone, Copy)]
pub enum Reason {
    Folder,
    Generated,
    Compiled,
    Library,
    Unreadable,
}

impl Reason {
    pub fn describe(self, locale: Locale) -> &'static str {
        match self {
            Self::Folder => locale.pick("carpeta de bibliotecas o de compilación", "a folder of libraries or builds"),
            Self::Generated => locale.pick("generado por una herramienta", "written by a tool"),
            Self::Compiled => locale.pick("compilado desde TypeScript", "compiled from TypeScript"),
            Self::Library => locale.pick("lleva la licencia de una biblioteca", "it carries a library's licence"),
            Self::Unreadable => locale.pick("no es texto, o es demasiado grande", "not text, or too large"),
        }
    }
}

/// Why a folder under a submission's root is not its student's work, if it is not.
pub fn folder_reason(folder: &Path) -> Option<Reason> {
    let name = files::name_of(folder);
    if FOLDERS.split(' ').any(|known| known.eq_ignore_ascii_case(&name)) {
        Some(Reason::Folder)
    } else {
        has_a_licence_file(folder).then_some(Reason::Library)
    }
}

/// A student's own licence is at the root of their project. One further down came with a library.
fn has_a_licence_file(folder: &Path) -> bool {
    let is_licence = |file: &PathBuf| {
        let stem = file.file_stem().unwrap_or_default();
        file.is_file() && ["license", "licence", "copying"].iter().any(|name| stem.eq_ignore_ascii_case(name))
    };
    files::children(folder).is_ok_and(|children| children.iter().any(is_licence))
}

/// Why one of a submission's files is not its student's work, if it is not. A grammar always is.
pub fn reason(file: &SourceFile, all: &[SourceFile]) -> Option<Reason> {
    if !matches!(file.notation, Notation::Code(_)) {
        None
    } else if is_compiled(file, all) {
        Some(Reason::Compiled)
    } else if has_generated_names(file) {
        Some(Reason::Generated)
    } else if states_a_licence(&file.text) {
        Some(Reason::Library)
    } else {
        (has_a_tools_name(file) || is_minified(&file.text)).then_some(Reason::Generated)
    }
}

/// The folder around a library's file that is named after it, with its last `/`: `codemirror-5/` for
/// `codemirror-5/lib/codemirror.js`. The rest of that folder is the library's too, though it may state no licence.
pub fn library_folder(path: &str) -> Option<&str> {
    fn first_word(name: &str) -> &str {
        name.split(|c: char| !c.is_alphabetic()).next().unwrap_or(name)
    }
    let (folders, name) = path.rsplit_once('/')?;
    let library = Some(first_word(name)).filter(|word| !word.is_empty())?;
    let depth = folders.split('/').position(|folder| first_word(folder).eq_ignore_ascii_case(library))?;
    path.match_indices('/').nth(depth).map(|(slash, _)| &path[..=slash])
}

/// TypeScript's output may go to any folder, so only the file's name is looked at.
fn is_compiled(file: &SourceFile, all: &[SourceFile]) -> bool {
    let Some(own) = stem_if(file, ["js", "jsx"]) else { return false };
    all.iter().filter_map(|other| stem_if(other, ["ts", "tsx"])).any(|stem| stem.eq_ignore_ascii_case(own))
}

/// A file's name without its folder or its extension, if it has one of two extensions.
fn stem_if<'f>(file: &'f SourceFile, extensions: [&str; 2]) -> Option<&'f str> {
    let (stem, own) = file.name().rsplit_once('.')?;
    extensions.iter().any(|it| it.eq_ignore_ascii_case(own)).then_some(stem)
}

fn has_a_tools_name(file: &SourceFile) -> bool {
    TOOL_ENDINGS.iter().any(|ending| file.name().to_lowercase().ends_with(ending))
}

fn is_minified(text: &str) -> bool {
    text.len() > MINIFIED_LINE * text.lines().count()
}

fn has_generated_names(file: &SourceFile) -> bool {
    let Notation::Code(syntax) = file.notation else { return false };
    let suspects: Vec<&str> = GENERATED_NAMES.concat().into_iter().filter(|name| file.text.contains(name)).collect();
    !suspects.is_empty() && names_in(&file.text, syntax).any(|name| suspects.contains(&name))
}

/// The word "license" is not enough: NetBeans starts every new file with a note on how to choose one.
fn states_a_licence(text: &str) -> bool {
    static LICENCE: LazyLock<Regex> = LazyLock::new(|| {
        let grant = r"(?:licensed|distributed|released) under|permission is hereby granted|redistribution and use in";
        let name = r"@license|SPDX-License|\b(?:MIT|BSD|Apache|Public)[ -]licen[cs]e";
        let banner = r"^\s*/\*!|^\s*(?://|/?\*|#).*\bv\d+\.\d+\.\d+|copyright.*https?://|https?://.*copyright";
        Regex::new(&format!("(?i){grant}|{name}|{banner}")).expect("a valid pattern")
    });
    text.lines().take(HEADER_LINES).any(|line| LICENCE.is_match(line))
}
