//! Finds the two specifications wherever a student put them, and the project that each pair belongs to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::Regex;

use crate::base::locale::both;
use crate::base::{files, text};
use crate::runner::intake::layout::{Completeness, Work, have_same_content, relative, saved};
use crate::runner::intake::tooling::own_files;
use crate::runner::intake::{NoteKind, listed};

pub const SCANNER: &str = "doc/specs/scanner.flex";
pub const PARSER: &str = "doc/specs/parser.cup";

/// What JFlex and CUP write. Their dates are those of a build, not of the student's work.
const GENERATED: [&str; 3] = ["Scanner.java", "parser.java", "sym.java"];
/// A folder of such a name holds the specifications of the project above it.
const SPEC_FOLDERS: [&str; 4] = ["doc", "docs", "spec", "specs"];

/// A file that could be one of the two specifications.
struct Spec {
    file: PathBuf,
    /// [`SCANNER`] or [`PARSER`].
    place: &'static str,
}

impl Spec {
    /// Notepad adds `.txt` to a name, and Windows then hides it.
    fn of(file: PathBuf) -> Option<Self> {
        let name = files::name_of(&file).to_lowercase();
        let place = match name.trim_end_matches(".txt").rsplit_once('.')?.1 {
            "flex" | "jflex" | "lex" => SCANNER,
            "cup" => PARSER,
            _ => return None,
        };
        Some(Self { file, place })
    }

    fn is_in_place(&self, root: &Path) -> bool {
        relative(&self.file, root).eq_ignore_ascii_case(self.place)
    }

    /// `scanner (2).flex` is likelier than `macros.flex`.
    fn has_usual_stem(&self) -> bool {
        let stem = if self.place == SCANNER { "scanner" } else { "parser" };
        files::name_of(&self.file).to_lowercase().contains(stem)
    }

    /// The folder whose `doc/specs` it is in, or else the nearest above it that has sources.
    fn project(&self, tree: &Path, with_sources: &BTreeSet<PathBuf>) -> Option<PathBuf> {
        let mut folders = self.file.ancestors().skip(1).take_while(|folder| folder.starts_with(tree));
        let is_in_its_specs = |root: &&Path| relative(&self.file, root).to_lowercase().starts_with("doc/specs/");
        let usual = folders.clone().nth(2).filter(is_in_its_specs);
        usual.or_else(|| folders.find(|folder| with_sources.contains(*folder))).map(Path::to_owned)
    }
}

pub fn find(tree: &Path) -> Vec<Work> {
    let mut by_root: BTreeMap<PathBuf, Vec<Spec>> = BTreeMap::new();
    let (mut loose, with_sources) = (Vec::new(), folders_with_sources(tree));
    for spec in own_files(tree).filter_map(Spec::of) {
        match spec.project(tree, &with_sources) {
            Some(root) => by_root.entry(root).or_default().push(spec),
            None => loose.push(spec),
        }
    }
    for (root, specs) in group_loose(loose, tree) {
        by_root.entry(root).or_default().extend(specs);
    }
    join_sources_to_specs(&mut by_root, &with_sources);
    let mut works: Vec<Work> = by_root.into_iter().map(|(root, specs)| work(root, &specs, tree)).collect();
    // Beside a project laid out as the course asks, other specifications are more likely a tool's examples.
    if works.iter().any(|work| work.completeness == Completeness::Whole && work.misplaced.is_empty()) {
        for work in works.iter_mut().filter(|work| !work.misplaced.is_empty()) {
            work.completeness = work.completeness.min(Completeness::Partial);
        }
    }
    works
}

/// Specifications outside any project go by their folders, unless no folder has both, as with `jflex/` and `cup/`.
fn group_loose(loose: Vec<Spec>, tree: &Path) -> BTreeMap<PathBuf, Vec<Spec>> {
    let holds_only_specs = |folder: &Path| SPEC_FOLDERS.contains(&files::name_of(folder).to_lowercase().as_str());
    let home = |spec: &Spec| {
        spec.file
            .ancestors()
            .skip(1)
            .find(|folder| *folder == tree || !holds_only_specs(folder))
            .unwrap_or(tree)
            .to_owned()
    };
    let homes: Vec<PathBuf> = loose.iter().map(home).collect();
    let homes_of = |place: &str| -> BTreeSet<&PathBuf> {
        loose.iter().zip(&homes).filter(|(spec, _)| spec.place == place).map(|(_, home)| home).collect()
    };
    let are_apart = homes_of(SCANNER).is_disjoint(&homes_of(PARSER));
    let common =
        homes.first().and_then(|first| first.ancestors().find(|it| homes.iter().all(|home| home.starts_with(it))));
    let common = common.filter(|_| are_apart).map(Path::to_owned);
    let mut groups: BTreeMap<PathBuf, Vec<Spec>> = BTreeMap::new();
    for (spec, home) in loose.into_iter().zip(homes) {
        groups.entry(common.clone().unwrap_or(home)).or_default().push(spec);
    }
    groups
}

/// The only specifications, if they lie beside the only sources, belong with them.
fn join_sources_to_specs(by_root: &mut BTreeMap<PathBuf, Vec<Spec>>, with_sources: &BTreeSet<PathBuf>) {
    if by_root.len() != 1 || by_root.keys().any(|root| with_sources.contains(root)) {
        return;
    }
    let projects: Vec<&PathBuf> = with_sources.iter().filter(|it| files::find(it, "src/compiler").is_some()).collect();
    if let [project] = projects[..]
        && let Some((_, specs)) = by_root.pop_first()
    {
        by_root.insert(project.clone(), specs);
    }
}

/// The folders of a tree that have a `src` with Java in it.
fn folders_with_sources(tree: &Path) -> BTreeSet<PathBuf> {
    let is_src = |folder: &&Path| *folder != tree && files::name_of(folder).eq_ignore_ascii_case("src");
    let mut found = BTreeSet::new();
    for file in java_under(tree) {
        let folders = file.ancestors().take_while(|folder| folder.starts_with(tree));
        found.extend(folders.filter(is_src).filter_map(Path::parent).map(Path::to_owned));
    }
    found
}

/// The Java that a student wrote or was given, by its path from the root.
pub fn java_sources(root: &Path) -> BTreeMap<String, PathBuf> {
    let Some(folder) = files::find(root, "src") else { return BTreeMap::new() };
    java_under(&folder).map(|file| (format!("src/{}", relative(&file, &folder)), file)).collect()
}

fn java_under(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_written = |name: String| name.ends_with(".java") && !GENERATED.contains(&name.as_str());
    own_files(folder).filter(move |file| is_written(files::name_of(file)))
}

fn work(root: PathBuf, specs: &[Spec], tree: &Path) -> Work {
    let files = java_sources(&root);
    let (main_files, misplaced, notes) = Default::default();
    let mut work = Work { root, completeness: Completeness::Whole, files, main_files, misplaced, notes };
    if work.files.is_empty() {
        work.completeness = Completeness::Partial;
        add_loose_java(&mut work);
    }
    for place in [SCANNER, PARSER] {
        add_spec(&mut work, specs.iter().filter(|spec| spec.place == place).collect(), tree);
    }
    if work.main_files.len() < 2 {
        work.completeness = Completeness::Fragment;
    }
    work
}

/// Takes the version that the course's build would, or else the newest.
fn add_spec(work: &mut Work, mut versions: Vec<&Spec>, tree: &Path) {
    versions.sort_by_cached_key(|spec| {
        (spec.is_in_place(&work.root), spec.has_usual_stem(), spec.file.ends_with(spec.place), saved(&spec.file))
    });
    let Some(Spec { file, place }) = versions.last() else { return };
    let (name, is_in_place) = (relative(file, tree), versions[versions.len() - 1].is_in_place(&work.root));
    if !is_in_place {
        work.misplaced.push((*place).into());
        work.notes.push(
            NoteKind::Delivery.says(both!("se entregó {name} en lugar de {place}", "{name} was handed in for {place}")),
        );
    }
    let could_be_meant =
        |other: &&&Spec| (!is_in_place || saved(&other.file) > saved(file)) && !have_same_content(&other.file, file);
    let others: Vec<String> = versions.iter().filter(could_be_meant).map(|other| relative(&other.file, tree)).collect();
    if !others.is_empty() {
        let others = listed(&others);
        work.notes.push(
            NoteKind::Choice
                .says(both!("se corrigió {name}; no se usó: {others}", "graded {name}; not used: {others}")),
        );
    }
    work.main_files.push((*place).into());
    work.files.insert((*place).into(), file.clone());
}

/// Java that was handed in without `src` belongs where its `package` says.
fn add_loose_java(work: &mut Work) {
    static PACKAGE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?m)^\s*package\s+(compiler(?:\.[A-Za-z0-9_]{1,60}){0,9})\s*;").expect("a valid pattern")
    });
    let mut sources: Vec<PathBuf> = java_under(&work.root).collect();
    sources.sort_by_cached_key(|file| saved(file));
    for file in sources {
        let source = text::read(&file).unwrap_or_default();
        if let Some(package) = PACKAGE.captures(&source) {
            work.files.insert(format!("src/{}/{}", package[1].replace('.', "/"), files::name_of(&file)), file);
        }
    }
    work.misplaced = work.files.keys().cloned().collect();
    if !work.misplaced.is_empty() {
        work.notes
            .push(NoteKind::Delivery.says(both!("los ficheros Java no están en src", "the Java files are not in src")));
    }
}
