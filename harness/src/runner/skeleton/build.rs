//! Builds a submission as the skeleton's Ant target would, but with its own jars whatever the host has.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Context, Result, bail};
use regex::Regex;
use walkdir::WalkDir;

use super::Stage;
use super::layout::{PARSER, SCANNER};
use super::toolchain::{CUP, JFLEX, Tool, Toolchain};
use crate::base::files;
use crate::base::locale::{Text, both};
use crate::base::text;
use crate::runner::intake::{Note, NoteKind};
use crate::runner::limits::Limits;

/// The machine's CUP, copied in for its runtime. The name sorts before the submission's own jars.
const BORROWED_CUP: &str = "lib/!cup.jar";

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

/// Readies a copy of a submission for building, and returns the command that builds it.
///
/// An error that is a [`Text`] is the submission's fault.
pub fn prepare(root: &Path, toolchain: &Toolchain, stage: Stage, limits: &Limits) -> Result<Vec<OsString>> {
    // Written on Windows or macOS, a tree works in any letter case.
    for path in ["doc", "doc/specs", SCANNER, PARSER, "src", "lib"] {
        match files::find(root, path) {
            Some(found) => fs::rename(found, root.join(path))?,
            None if path == "src" || path == "lib" => fs::create_dir(root.join(path))?,
            None => bail!(both!("falta {path}", "{path} is missing")),
        }
    }
    let stale = [
        "classes",
        "src/compiler/lexical/Scanner.java",
        "src/compiler/syntax/parser.java",
        "src/compiler/syntax/sym.java",
    ];
    for path in stale.iter().filter_map(|path| files::find(root, path)) {
        files::remove(&path)?;
    }
    normalise_sources(root)?;

    let own = jars(root);
    let tool_path = |tool: &Tool| {
        let holds = |jar: &&PathBuf| {
            let zip = fs::File::open(root.join(jar))
                .ok()
                .and_then(|file| zip::ZipArchive::new(std::io::BufReader::new(file)).ok());
            zip.is_some_and(|zip| tool.marks.iter().any(|mark| zip.index_for_name(mark).is_some()))
        };
        // The tool's own jar first: JFlex carries a CUP runtime that is not the parser's.
        own.iter().find(holds).map(|jar| [jar].into_iter().chain(&own).cloned().collect::<Vec<_>>())
    };
    let borrow = |tool: &Tool| tool.jar().with_context(|| format!("the submission ships no {}", tool.name));
    let jflex = tool_path(&JFLEX)
        .map_or_else(|| borrow(&JFLEX).map(|jar| [jar].into_iter().chain(CUP.jar().ok()).collect()), Ok)?;
    let cup = match tool_path(&CUP) {
        Some(path) => path,
        None => {
            fs::write(root.join(BORROWED_CUP), fs::read(borrow(&CUP)?)?)?;
            vec![BORROWED_CUP.into()]
        }
    };
    let mut words = toolchain.driver("Build", &[], limits);
    // A scanner is checked while its grammar is still being written, and needs only CUP's list of terminals.
    let conflicts = if stage == Stage::Lexer { "1000000" } else { "0" };
    words.extend([join(jflex)?, join(cup)?, class_path(root)?, conflicts.into()]);
    Ok(words)
}

/// The jars under `lib`, relative to the root, in an order that no file system changes.
fn jars(root: &Path) -> Vec<PathBuf> {
    let all = files::children(&root.join("lib")).unwrap_or_default().into_iter();
    let jars = all.filter(|path| path.is_file() && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("jar")));
    let mut jars: Vec<PathBuf> = jars.filter_map(|jar| Some(Path::new("lib").join(jar.file_name()?))).collect();
    jars.retain(|jar| std::env::join_paths([jar]).is_ok());
    jars.sort_by_key(|jar| jar.to_string_lossy().to_lowercase());
    jars
}

fn join(paths: Vec<PathBuf>) -> Result<OsString> {
    Ok(std::env::join_paths(paths)?)
}

pub fn class_path(root: &Path) -> Result<OsString> {
    join([PathBuf::from("classes")].into_iter().chain(jars(root)).collect())
}

/// Rewrites the sources in UTF-8, and gives a class to each package that is imported but has none.
fn normalise_sources(root: &Path) -> Result<()> {
    static IMPORT: LazyLock<Regex> = LazyLock::new(|| pattern(r"import\s+(compiler(?:\.[a-z][A-Za-z0-9]*)+)\.\*"));
    let mut imported = BTreeSet::new();
    for entry in ["src", "doc/specs"].iter().flat_map(|folder| WalkDir::new(root.join(folder))) {
        let path = entry?.into_path();
        if !path.is_file()
            || !path.extension().is_some_and(|it| ["java", "flex", "cup"].iter().any(|known| it == *known))
        {
            continue;
        }
        // What is not text is left for the tools to complain of.
        let Ok(source) = text::read(&path) else { continue };
        imported.extend(IMPORT.captures_iter(&source).map(|import| import[1].to_owned()));
        fs::write(path, source)?;
    }
    for package in imported {
        let folder = root.join("src").join(package.replace('.', "/"));
        let has_class = files::children(&folder)
            .is_ok_and(|all| all.iter().any(|it| it.extension().is_some_and(|it| it == "java")));
        if !has_class && fs::create_dir_all(&folder).is_ok() {
            fs::write(
                folder.join("Pl1EmptyPackage.java"),
                format!("package {package};\nclass Pl1EmptyPackage {{}}\n"),
            )?;
        }
    }
    Ok(())
}

/// Removes what a built compiler does not run from: bulk, and the written report (`memoria.pdf`) with its personal details.
pub fn prune(root: &Path) -> Result<()> {
    let entries = WalkDir::new(root).into_iter().flatten();
    let unused = |entry: &walkdir::DirEntry| {
        let path = entry.path().strip_prefix(root).unwrap_or(entry.path());
        ["doc/api", "doc/memoria", "bin", "src"].iter().any(|it| path.as_os_str().eq_ignore_ascii_case(it))
            || path.extension().is_some_and(|it| it.eq_ignore_ascii_case("pdf"))
    };
    let unused: Vec<PathBuf> = entries.filter(unused).map(|entry| entry.into_path()).collect();
    unused.iter().try_for_each(|path| files::remove(path))
}

/// What a build's log says that people should know.
pub fn remarks(log: &str, built: bool, toolchain: &Toolchain) -> Vec<Note> {
    static CONFLICTS: LazyLock<Regex> = LazyLock::new(|| pattern(r"([1-9][0-9]*) conflicts? detected"));
    static UNUSED: LazyLock<Regex> = LazyLock::new(|| pattern(r"([1-9][0-9]*) productions? never reduced"));
    static NEWER: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"preview feature|not supported in -source|class file has wrong version|UnsupportedClassVersionError|symbol: +method (?:(?:add|get|remove)(?:First|Last)|reversed|toList|formatted)\(|symbol: +(?:class Sequenced|variable IO\b)",
        )
    });
    let count = |pattern: &Regex| pattern.captures(log).map(|found| found[1].to_owned());
    let jdk = &toolchain.jdk.version;
    let texts: [Option<Text>; 3] = [
        count(&CONFLICTS).map(|n| {
            both!("conflictos que CUP encontró en la gramática: {n}", "conflicts that CUP found in the grammar: {n}")
        }),
        count(&UNUSED)
            .map(|n| both!("producciones que CUP nunca reduce: {n}", "productions that CUP never reduces: {n}")),
        (!built && NEWER.is_match(log)).then(|| {
            both!(
                "parece usar un Java posterior al JDK {jdk}; puede que compile con un JDK más nuevo (JAVA_HOME)",
                "it seems to use Java later than JDK {jdk}; a newer JDK (JAVA_HOME) may build it"
            )
        }),
    ];
    texts.into_iter().flatten().map(|text| NoteKind::Remark.says(text)).collect()
}
