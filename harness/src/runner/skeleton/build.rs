//! Readies a submission to be built as the skeleton's Ant target would, but with its own jars whatever the host has.
//!
//! The build itself is `java/Build.java`. This module mends the tree before it, and reads its log afterwards.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use anyhow::{Context, Result, bail};
use regex::Regex;
use walkdir::WalkDir;

use super::Stage;
use super::layout::{PARSER, SCANNER};
use super::toolchain::{CUP, JFLEX, Tool, Toolchain};
use crate::base::locale::{Text, both};
use crate::base::{files, paths, text};
use crate::runner::intake::{Note, NoteKind};
use crate::runner::limits::Limits;

/// The machine's CUP, copied in for its runtime. The name sorts before the submission's own jars.
const BORROWED_CUP: &str = "lib/!cup.jar";

/// What an earlier build on the student's own machine may have left.
const STALE: [&str; 4] =
    ["classes", "src/compiler/lexical/Scanner.java", "src/compiler/syntax/parser.java", "src/compiler/syntax/sym.java"];

pub(super) type Zip = zip::ZipArchive<BufReader<File>>;

/// How to build one submission. Its own jars are named relative to its root.
#[derive(Clone)]
pub struct Plan {
    /// The class paths of the two generators.
    pub(super) jflex: Vec<PathBuf>,
    pub(super) cup: Vec<PathBuf>,
    /// What the submission is compiled against.
    pub(super) jars: Vec<PathBuf>,
    pub(super) stage: Stage,
}

impl Plan {
    /// The arguments of `Build.build`.
    pub(super) fn arguments(&self) -> Result<[OsString; 4]> {
        // A scanner is checked while its grammar is still being written, and needs only CUP's list of terminals.
        let conflicts_allowed = if self.stage == Stage::Lexer { "1000000" } else { "0" };
        let (jflex, cup) = (std::env::join_paths(&self.jflex)?, std::env::join_paths(&self.cup)?);
        Ok([jflex, cup, classes_and(&self.jars)?, conflicts_allowed.into()])
    }

    /// The command that builds it in a JVM of its own.
    pub fn command(&self, toolchain: &Toolchain, limits: &Limits) -> Result<Vec<OsString>> {
        let mut words = toolchain.driver("Build", &[], limits);
        words.extend(self.arguments()?);
        Ok(words)
    }
}

/// Readies a copy of a submission for building. An error that is a [`Text`] is the submission's fault.
pub fn prepare(root: &Path, stage: Stage) -> Result<Plan> {
    normalise_paths(root)?;
    for path in STALE.iter().filter_map(|path| files::find(root, path)) {
        files::remove(&path)?;
    }
    for package in normalise_sources(root)? {
        fill_if_empty(root, &package)?;
    }
    let own_jars = jars(root);
    let jflex = match own_class_path(&JFLEX, root, &own_jars) {
        Some(path) => with_cup_runtime(path, root),
        None => [machine_jar(&JFLEX)?].into_iter().chain(CUP.jar().ok()).collect(),
    };
    let cup = match own_class_path(&CUP, root, &own_jars) {
        Some(path) => path,
        None => {
            fs::write(root.join(BORROWED_CUP), fs::read(machine_jar(&CUP)?)?)?;
            vec![BORROWED_CUP.into()]
        }
    };
    Ok(Plan { jflex, cup, jars: jars(root), stage })
}

/// Gives the folders and the specifications their usual letter case, which Windows and macOS do not ask for.
fn normalise_paths(root: &Path) -> Result<()> {
    for path in ["doc", "doc/specs", SCANNER, PARSER, "src", "lib"] {
        match files::find(root, path) {
            Some(found) if found == root.join(path) => {}
            Some(found) => files::rename(&found, &root.join(path))?,
            None if path == "src" || path == "lib" => fs::create_dir(root.join(path))?,
            None => bail!(both!("falta {path}", "{path} is missing")),
        }
    }
    Ok(())
}

/// Rewrites the sources in UTF-8, and returns the skeleton's packages that they import whole.
fn normalise_sources(root: &Path) -> Result<BTreeSet<String>> {
    static IMPORT: LazyLock<Regex> = LazyLock::new(|| pattern(r"import\s+(compiler(?:\.[a-z][A-Za-z0-9]*)+)\.\*"));
    let is_source = |path: &Path| {
        path.is_file() && path.extension().is_some_and(|it| ["java", "flex", "cup"].iter().any(|known| it == *known))
    };
    let mut imported = BTreeSet::new();
    for entry in ["src", "doc/specs"].iter().flat_map(|folder| WalkDir::new(root.join(folder))) {
        let path = entry?.into_path();
        if !is_source(&path) {
            continue;
        }
        // What is not text is left for the tools to complain of.
        let Ok(bytes) = text::read_file(&path) else { continue };
        let Ok(source) = text::decode(&bytes) else { continue };
        imported.extend(IMPORT.captures_iter(&source).map(|import| import[1].to_owned()));
        if source.as_bytes() != bytes {
            // Writing over a file in place makes some file systems wait for the disk.
            files::remove(&path)?;
            files::patiently(|| fs::write(&path, &source))?;
        }
    }
    Ok(imported)
}

/// Gives a package a class if it has none: the skeleton imports such a package, and current javac refuses that.
fn fill_if_empty(root: &Path, package: &str) -> Result<()> {
    let folder = root.join("src").join(package.replace('.', "/"));
    let is_java = |path: &PathBuf| path.extension().is_some_and(|it| it == "java");
    let has_class = files::children(&folder).is_ok_and(|children| children.iter().any(is_java));
    if !has_class && fs::create_dir_all(&folder).is_ok() {
        fs::write(folder.join("Pl1EmptyPackage.java"), format!("package {package};\nclass Pl1EmptyPackage {{}}\n"))?;
    }
    Ok(())
}

/// The jars under `lib`, relative to the root, in an order that no file system changes.
fn jars(root: &Path) -> Vec<PathBuf> {
    let all = files::children(&root.join("lib")).unwrap_or_default().into_iter();
    let jars = all.filter(|path| path.is_file() && files::has_extension(path, "jar"));
    let mut jars: Vec<PathBuf> = jars.filter_map(|jar| Some(Path::new("lib").join(jar.file_name()?))).collect();
    jars.retain(|jar| std::env::join_paths([jar]).is_ok());
    jars.sort_by_key(|jar| jar.to_string_lossy().to_lowercase());
    jars
}

pub(super) fn open_jar(path: &Path) -> Option<Zip> {
    zip::ZipArchive::new(BufReader::new(File::open(path).ok()?)).ok()
}

/// A generator's class path among the submission's jars; nothing, if it ships no such generator.
fn own_class_path(tool: &Tool, root: &Path, jars: &[PathBuf]) -> Option<Vec<PathBuf>> {
    let has_main_class = |jar: Zip| tool.main_classes.iter().any(|class| jar.index_for_name(class).is_some());
    let own = jars.iter().find(|jar| open_jar(&root.join(jar)).is_some_and(has_main_class))?;
    // The tool's own jar comes first, because JFlex carries a CUP runtime that is not the parser's.
    Some([own].into_iter().chain(jars).cloned().collect())
}

/// JFlex reads a scanner with a parser made by CUP, and its later jars leave out the runtime that this needs.
fn with_cup_runtime(mut class_path: Vec<PathBuf>, root: &Path) -> Vec<PathBuf> {
    let has_runtime = |jar: Zip| jar.index_for_name("java_cup/runtime/lr_parser.class").is_some();
    if !class_path.iter().any(|jar| open_jar(&root.join(jar)).is_some_and(has_runtime)) {
        class_path.extend(CUP.jar().ok());
    }
    class_path
}

fn machine_jar(tool: &Tool) -> Result<PathBuf> {
    tool.jar().with_context(|| format!("the submission ships no {}", tool.name))
}

/// The class path of a built submission, relative to its root.
pub fn class_path(root: &Path) -> Result<OsString> {
    classes_and(&jars(root))
}

fn classes_and(jars: &[PathBuf]) -> Result<OsString> {
    Ok(std::env::join_paths([Path::new("classes")].into_iter().chain(jars.iter().map(PathBuf::as_path)))?)
}

/// Removes what a built compiler does not run from: bulk, and the written report with its personal details.
pub fn prune(root: &Path) -> Result<()> {
    let is_unused = |path: &Path| {
        let relative = path.strip_prefix(root).unwrap_or(path);
        ["doc/api", "doc/memoria", "bin", "src"].iter().any(|it| paths::with_slashes(relative).eq_ignore_ascii_case(it))
            || relative.extension().is_some_and(|it| it.eq_ignore_ascii_case("pdf"))
    };
    let mut unused = Vec::new();
    let mut entries = WalkDir::new(root).into_iter();
    while let Some(entry) = entries.next() {
        let Some(entry) = entry.ok().filter(|entry| is_unused(entry.path())) else { continue };
        if entry.file_type().is_dir() {
            entries.skip_current_dir();
        }
        unused.push(entry.into_path());
    }
    unused.iter().try_for_each(|path| files::remove(path))
}

/// What a build's log says that people should know.
pub fn remarks(log: &str, is_built: bool, toolchain: &Toolchain) -> Vec<Note> {
    static CONFLICTS: LazyLock<Regex> = LazyLock::new(|| pattern(r"([1-9][0-9]*) conflicts? detected"));
    static UNUSED: LazyLock<Regex> = LazyLock::new(|| pattern(r"([1-9][0-9]*) productions? never reduced"));
    static NEWER_JAVA: LazyLock<Regex> = LazyLock::new(|| {
        let signs = [
            "preview feature",
            "not supported in -source",
            "class file has wrong version",
            "UnsupportedClassVersionError",
            r"symbol: +method (?:(?:add|get|remove)(?:First|Last)|reversed|toList|formatted)\(",
            r"symbol: +(?:class Sequenced|variable IO\b)",
        ];
        pattern(&signs.join("|"))
    });
    let count = |pattern: &Regex| pattern.captures(log).map(|found| found[1].to_owned());
    let jdk = &toolchain.jdk.version;
    let texts: [Option<Text>; 3] = [
        count(&CONFLICTS).map(|n| {
            both!("conflictos que CUP encontró en la gramática: {n}", "conflicts that CUP found in the grammar: {n}")
        }),
        count(&UNUSED)
            .map(|n| both!("producciones que CUP nunca reduce: {n}", "productions that CUP never reduces: {n}")),
        (!is_built && NEWER_JAVA.is_match(log)).then(|| {
            both!(
                "parece usar un Java posterior al JDK {jdk}; puede que compile con un JDK más nuevo (JAVA_HOME)",
                "it seems to use Java later than JDK {jdk}; a newer JDK (JAVA_HOME) may build it"
            )
        }),
    ];
    texts.into_iter().flatten().map(|text| NoteKind::Remark.says(text)).collect()
}

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}
