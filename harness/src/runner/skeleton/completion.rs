//! The skeleton that staff gave out, from which a submission gets the files that its student did not hand back.
//!
//! A submission that builds by itself must not change, so a file is added only where the build would miss it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use super::build::open_jar;
use super::layout::{PARSER, SCANNER, java_sources};
use super::toolchain::{CUP, JFLEX};
use crate::base::files;
use crate::base::locale::both;
use crate::base::text;
use crate::runner::intake::layout::{Work, relative, spelled_under};
use crate::runner::intake::tooling::own_files;
use crate::runner::intake::{Note, NoteKind, listed};
use crate::specs::java;

/// A submission without it cannot be run.
const MAIN_FILE: &str = "SyntaxTestCase.java";
const ANT_FILE: &str = "doc/config/build.xml";

/// A file's path from the root, and its content.
type Files = BTreeMap<String, Vec<u8>>;

pub struct StaffSkeleton {
    sources: Files,
    /// Each with the classes that it holds.
    jars: Vec<(String, Vec<u8>, BTreeSet<String>)>,
    ant_file: Option<Vec<u8>>,
    /// Never given to a submission. They show that a copy is the skeleton as it was given out.
    specs: [Option<Vec<u8>>; 2],
    pub digest: String,
}

impl StaffSkeleton {
    pub fn read(root: &Path) -> Result<Self> {
        let content = |place: &str| fs::read(files::find(root, place)?).ok();
        let sources: Files =
            java_sources(root).into_iter().map(|(place, file)| Ok((place, fs::read(file)?))).collect::<Result<_>>()?;
        ensure!(sources.keys().any(|place| file_name(place) == MAIN_FILE), "it has no src/compiler/test/{MAIN_FILE}");
        let jar = |(name, file): (String, std::path::PathBuf)| {
            Ok((format!("lib/{name}"), fs::read(&file)?, classes_in(&file)))
        };
        let jars: Vec<(String, Vec<u8>, _)> = jars_of(root).into_iter().map(jar).collect::<Result<_>>()?;
        let (ant_file, specs) = (content(ANT_FILE), [SCANNER, PARSER].map(content));
        let named = sources.iter().chain(jars.iter().map(|(place, bytes, _)| (place, bytes)));
        let parts = named.flat_map(|(place, bytes)| [place.as_bytes(), bytes]);
        let digest = text::digest(parts.chain(specs.iter().chain([&ant_file]).flatten().map(Vec::as_slice)));
        Ok(Self { sources, jars, ant_file, specs, digest })
    }

    /// Whether a copy's specifications are as staff gave them out, and so no work of the student's.
    pub fn is_untouched_in(&self, work: &Work) -> bool {
        let theirs = [SCANNER, PARSER].map(|place| fs::read(work.files.get(place)?).ok());
        theirs == self.specs
    }

    /// Adds what a submission lacks, and says so.
    pub fn complete(&self, root: &Path) -> Result<Vec<Note>> {
        let sources = add(root, self.missing_sources(root))?;
        let jars = add(root, self.missing_jars(root))?;
        add(root, self.ant_file.iter().map(|bytes| (ANT_FILE, &bytes[..])).collect())?;
        let note = |kind: NoteKind, places: Vec<String>| {
            let places = Some(listed(&places)).filter(|it| !it.is_empty())?;
            Some(kind.says(both!(
                "faltaba, y se tomó del esqueleto: {places}",
                "missing, and taken from the skeleton: {places}"
            )))
        };
        // Without a skeleton the machine's JFlex and CUP stand in at no cost, so a missing jar is no breach with one.
        Ok(note(NoteKind::Delivery, sources).into_iter().chain(note(NoteKind::Remark, jars)).collect())
    }

    /// All of them for a submission that has no main class. Otherwise, the classes that its code uses and lacks.
    fn missing_sources(&self, root: &Path) -> Vec<(&str, &[u8])> {
        let own = java_sources(root);
        let mut names = Names::default();
        names.declared.extend(own.keys().map(|place| class_name(place).to_owned()));
        for file in own.values().cloned().chain([SCANNER, PARSER].iter().filter_map(|spec| files::find(root, spec))) {
            names.read(&fs::read(file).unwrap_or_default());
        }
        let can_run = names.declared.contains(class_name(MAIN_FILE));
        let mut absent: Vec<_> =
            self.sources.iter().filter(|(place, _)| !names.declared.contains(class_name(place))).collect();
        let mut missing = Vec::new();
        while let Some(next) = absent.iter().position(|(place, _)| !can_run || names.used.contains(class_name(place))) {
            let (place, bytes) = absent.remove(next);
            names.read(bytes);
            missing.push((place.as_str(), bytes.as_slice()));
        }
        missing
    }

    /// Those that the submission has in no version, whatever it has named them.
    fn missing_jars(&self, root: &Path) -> Vec<(&str, &[u8])> {
        let own: BTreeSet<String> = jars_of(root).values().flat_map(|jar| classes_in(jar)).collect();
        let is_there = |classes: &BTreeSet<String>| {
            let has_tool =
                |classes: &BTreeSet<String>, mains: &[&str]| mains.iter().any(|main| classes.contains(*main));
            // JFlex and CUP share the classes of CUP's runtime, so each is known by its main class.
            match [JFLEX, CUP].iter().find(|tool| has_tool(classes, tool.main_classes)) {
                Some(tool) => has_tool(&own, tool.main_classes),
                None => !own.is_disjoint(classes),
            }
        };
        let missing = self.jars.iter().filter(|(.., classes)| !is_there(classes));
        missing.map(|(place, bytes, _)| (place.as_str(), bytes.as_slice())).collect()
    }
}

/// The words of some Java, and of the Java in specifications.
#[derive(Default)]
struct Names {
    used: BTreeSet<String>,
    declared: BTreeSet<String>,
}

impl Names {
    fn read(&mut self, source: &[u8]) {
        let source = text::decode(source).unwrap_or_default();
        let mut before = "";
        for token in java::code(&source, 0..source.len()) {
            let is_declared = ["class", "interface", "enum", "record"].contains(&before);
            if is_declared { &mut self.declared } else { &mut self.used }.insert(token.text.to_owned());
            before = token.text;
        }
    }
}

fn file_name(place: &str) -> &str {
    place.rsplit('/').next().unwrap_or(place)
}

fn class_name(place: &str) -> &str {
    file_name(place).trim_end_matches(".java")
}

/// The jars directly in `lib`, by name.
fn jars_of(root: &Path) -> BTreeMap<String, std::path::PathBuf> {
    let Some(lib) = files::find(root, "lib") else { return BTreeMap::new() };
    let named = own_files(&lib).map(|file| (relative(&file, &lib), file));
    named.filter(|(name, _)| !name.contains('/') && name.to_lowercase().ends_with(".jar")).collect()
}

fn classes_in(jar: &Path) -> BTreeSet<String> {
    let names = open_jar(jar).map(|jar| jar.file_names().flatten().map(String::from).collect::<Vec<_>>());
    names.into_iter().flatten().filter(|name| name.ends_with(".class")).collect()
}

/// Writes the files whose places are free, and returns those places.
fn add(root: &Path, wanted: Vec<(&str, &[u8])>) -> Result<Vec<String>> {
    let mut added = Vec::new();
    for (place, bytes) in wanted {
        let target = spelled_under(root, place);
        if !target.exists() && !target.ancestors().any(Path::is_file) {
            files::write(&target, bytes)?;
            added.push(place.to_owned());
        }
    }
    Ok(added)
}
