//! Decides whether a submission may be built in a JVM that builds other students' submissions too.
//!
//! It may if building it runs none of its code, reads nothing but its specifications, sources and jars, and so gives
//! what building it alone would. When in doubt it is built alone, which is only slower.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::bytes::Regex;

use super::build::{Plan, Zip, open_jar};
use super::layout::SCANNER;
use super::toolchain::Toolchain;
use crate::base::files;
use crate::runner::limits::Limits;

/// The SHA-256 of the two generators that the course's skeleton ships: JFlex 1.4.1 and CUP 0.11a.
const COURSE_JARS: [&str; 2] = [
    "f2f2b5ea0c32f5602a3f8aa6fa451b0d49b0ef5c261c534b02600c895471918b",
    "9afcfd0996dcc9a933e66749988428ad964d8c1b678107fe688a6fa55325e17e",
];

/// Entries through which a jar could take part in a build, in lower case: the generators' own packages, javac's
/// plugins and other services, and the ways to make one entry stand for another.
const ACTIVE_ENTRIES: [&str; 5] =
    ["jflex/", "java_cup/", "meta-inf/services/", "meta-inf/versions/", "meta-inf/index.list"];

const MANIFEST: &str = "meta-inf/manifest.mf";
const LONGEST_MANIFEST: u64 = 1 << 20;

/// Whether an ordinary build is far from every limit. If not, a warm JVM could pass where a cold one fails.
pub fn limits_allow(limits: &Limits) -> bool {
    limits.build_seconds >= 20.0 && limits.memory_mib.get() >= 512 && limits.processes.get() >= 64
}

/// The same build with only known jars on the generators' class paths; nothing, if it must be built alone.
pub fn shared_plan(root: &Path, plan: &Plan, toolchain: &Toolchain) -> Option<Plan> {
    if scanner_names_files(&fs::read(root.join(SCANNER)).ok()?) {
        return None;
    }
    let mut libraries = Vec::new();
    for jar in &plan.jars {
        if role(&root.join(jar), toolchain)? == Role::Library {
            libraries.push(jar);
        }
    }
    let without_libraries = |path: &[PathBuf]| path.iter().filter(|jar| !libraries.contains(jar)).cloned().collect();
    Some(Plan { jflex: without_libraries(&plan.jflex), cup: without_libraries(&plan.cup), ..plan.clone() })
}

/// `%include` has JFlex read any file, and a path after `%class` has it write one anywhere.
fn scanner_names_files(scanner: &[u8]) -> bool {
    static DIRECTIVE: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(?-u)%include|%class[^\r\n]*[/\\:]").expect("a valid pattern"));
    DIRECTIVE.is_match(scanner)
}

#[derive(PartialEq, Eq)]
enum Role {
    /// JFlex or CUP, in a version whose every byte is known.
    KnownGenerator,
    /// Classes that javac only reads, and that no generator would ask for.
    Library,
}

/// Nothing, for a jar that is neither.
fn role(path: &Path, toolchain: &Toolchain) -> Option<Role> {
    let mut jar = open_jar(path)?;
    let names: Vec<Vec<u8>> = (0..jar.len())
        .map(|index| Some(jar.by_index_data(index).ok()?.name_raw().to_ascii_lowercase()))
        .collect::<Option<_>>()?;
    let mut linked = Vec::new();
    for index in (0..names.len()).filter(|&index| names[index] == MANIFEST.as_bytes()) {
        linked.extend(linked_jars(&mut jar, index)?);
    }
    let is_active = names.iter().any(|name| ACTIVE_ENTRIES.iter().any(|start| name.starts_with(start.as_bytes())));
    if !is_active {
        return linked.is_empty().then_some(Role::Library);
    }
    let digest = files::digest(path).ok()?;
    let is_known = COURSE_JARS.contains(&digest.as_str()) || toolchain.has_generator(&digest);
    // CUP's manifest names a jar beside it, which a student could supply.
    let links_to_submission = linked.iter().any(|name| !name.starts_with('/') && path.with_file_name(name).exists());
    (is_known && !links_to_submission).then_some(Role::KnownGenerator)
}

/// The jars that a manifest's `Class-Path` adds to any class path that its own jar is on.
fn linked_jars(jar: &mut Zip, manifest: usize) -> Option<Vec<String>> {
    let entry = jar.by_index(manifest).ok().filter(|entry| entry.size() <= LONGEST_MANIFEST)?;
    let mut bytes = Vec::new();
    entry.take(LONGEST_MANIFEST).read_to_end(&mut bytes).ok()?;
    // A line that starts with a space continues the one before.
    let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n").replace('\r', "\n").replace("\n ", "");
    let headers = text.lines().filter_map(|line| line.split_once(':'));
    let class_paths = headers.filter(|(name, _)| name.eq_ignore_ascii_case("class-path"));
    Some(class_paths.flat_map(|(_, value)| value.split_whitespace()).map(String::from).collect())
}
