//! Finds the work that staff's own commands build and run. All that is known of it is the files that they name.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::archive;
use super::layout::{Completeness, Layout, Work, relative};
use super::tooling::{Packages, own_entries, own_files};
use crate::base::files;
use crate::base::locale::{Text, both};

/// The files that a build tool looks for without being told.
const IMPLIED: [(&str, &[&str]); 9] = [
    ("make", &["Makefile", "makefile", "GNUmakefile"]),
    ("cmake", &["CMakeLists.txt"]),
    ("ant", &["build.xml"]),
    ("mvn", &["pom.xml"]),
    ("gradle", &["build.gradle", "build.gradle.kts"]),
    ("npm", &["package.json"]),
    ("yarn", &["package.json"]),
    ("cargo", &["Cargo.toml"]),
    ("go", &["go.mod"]),
];

const DOCUMENTS: &str = "pdf doc docx odt rtf html md txt ppt pptx png jpg jpeg gif mp4 url";
const SOURCES: &str =
    "c cc cpp cs cup flex g4 go h hpp hs java jison jflex js kt l lex ml pas pp py rb rs scala sh ts y";
/// A folder of such a name is part of the project around it, whatever it holds.
const PARTS: &str = "bin build dist doc docs examples lib out scripts src target test tests";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known.eq_ignore_ascii_case(word))
}

fn has_extension(extensions: &str, path: &Path) -> bool {
    is_among(extensions, &path.extension().unwrap_or_default().to_string_lossy())
}

pub fn is_source(file: &Path) -> bool {
    has_extension(SOURCES, file)
}

pub struct AnyLayout {
    /// The relative paths in the commands, such as `src/main.py`, and the files that their tools imply.
    paths: BTreeSet<String>,
    /// Every word that could name something in the root, such as `src` in `make -C src`.
    names: BTreeSet<String>,
}

impl AnyLayout {
    pub fn new(commands: &str) -> Self {
        let words = commands.split(|c: char| c.is_whitespace() || "'\"=:;&|<>()".contains(c));
        let words: Vec<String> = words.map(|word| word.replace('\\', "/")).collect();
        let implied = IMPLIED.iter().filter(|(tool, _)| words.iter().any(|word| word.rsplit('/').next() == Some(tool)));
        let mut paths: BTreeSet<String> =
            implied.flat_map(|(_, files)| *files).map(|file| (*file).to_owned()).collect();
        let mut names = paths.clone();
        for word in words.iter().filter(|word| !word.starts_with(['/', '-'])) {
            let fixed = word.split('/').filter(|part| !["", "."].contains(part));
            let fixed: Vec<&str> = fixed.take_while(|part| *part != ".." && !part.contains(['*', '$', '{'])).collect();
            names.extend(fixed.first().map(|name| (*name).to_owned()));
            if !fixed.is_empty() && word.contains(['.', '/']) {
                paths.insert(fixed.join("/"));
            }
        }
        Self { paths, names }
    }

    fn holds_a_named_path(&self, folder: &Path) -> bool {
        self.paths.iter().any(|path| folder.join(path).exists())
    }

    fn is_named(&self, path: &Path) -> bool {
        self.names.contains(&files::name_of(path))
    }

    fn is_code(&self, file: &Path) -> bool {
        self.is_named(file) || !has_extension(DOCUMENTS, file) && !archive::is_archive(file)
    }

    /// Goes down through wrapping folders. Documents and archives beside one do not stop it from being one.
    fn unwrapped(&self, folder: &Path) -> Option<PathBuf> {
        let mut children = files::children(folder).unwrap_or_default();
        children.retain(|child| !Packages::LeftOut.leave_out(&files::name_of(child)));
        if children.iter().any(|child| self.is_named(child)) || self.holds_a_named_path(folder) {
            return Some(folder.to_owned());
        }
        children.retain(|child| own_files(child).any(|file| self.is_code(&file)));
        match &children[..] {
            [] => None,
            [only] if only.is_dir() => self.unwrapped(only),
            _ => Some(folder.to_owned()),
        }
    }

    /// The folders under `top` in which the commands could run.
    fn named_roots(&self, top: &Path) -> Vec<PathBuf> {
        let folders = own_entries(top).filter(|entry| entry.depth() > 0 && entry.file_type().is_dir());
        let mut roots: Vec<PathBuf> = Vec::new();
        for folder in folders.map(walkdir::DirEntry::into_path).filter(|folder| self.holds_a_named_path(folder)) {
            // A folder's contents come right after it.
            if roots.last().is_none_or(|outer| !folder.starts_with(outer)) {
                roots.push(folder);
            }
        }
        roots
    }

    /// Where the commands name nothing, folders side by side are copies if they hold much the same paths.
    fn look_alikes(&self, top: &Path) -> Option<Vec<Work>> {
        let children = files::children(top).ok()?.into_iter();
        let with_sources = children.filter(|child| own_files(child).any(|file| is_source(&file)));
        let work_in = |child: PathBuf| Some(self.work(&self.unwrapped(&child)?, &[]));
        let works: Vec<Work> = with_sources.map(work_in).collect::<Option<_>>()?;
        let are_alike = |pair: &[Work]| {
            let shared = pair[0].files.keys().filter(|place| pair[1].files.contains_key(*place)).count();
            2 * shared > pair[0].files.len().max(pair[1].files.len())
        };
        (works.len() > 1 && works.windows(2).all(are_alike)).then_some(works)
    }

    /// A root with a copy of itself inside, such as `old/` or `v2/`. A folder that lacks some of its files is no copy.
    fn with_inner_copies(&self, root: &Path) -> Vec<Work> {
        let is_part = |folder: &PathBuf| {
            relative(folder, root).split('/').any(|name| is_among(PARTS, name) || self.names.contains(name))
        };
        let inner: Vec<PathBuf> = self.named_roots(root).into_iter().filter(|folder| !is_part(folder)).collect();
        let outer = self.work(root, &inner);
        let has_sources = outer.files.values().any(|file| is_source(file));
        let is_copy = |work: &Work| has_sources && outer.files.keys().all(|place| work.files.contains_key(place));
        let copies: Vec<Work> = inner.iter().map(|folder| self.work(folder, &[])).filter(is_copy).collect();
        let folders: Vec<PathBuf> = copies.iter().map(|copy| copy.root.clone()).collect();
        [self.work(root, &folders)].into_iter().chain(copies).collect()
    }

    /// Its files are the sources, for an old copy may well have newer output.
    fn work(&self, root: &Path, excluded: &[PathBuf]) -> Work {
        let excluded: BTreeSet<&Path> = excluded.iter().map(PathBuf::as_path).collect();
        let is_its_own =
            |file: &PathBuf| !file.ancestors().any(|folder| excluded.contains(folder)) && self.is_code(file);
        let (sources, others): (Vec<PathBuf>, Vec<PathBuf>) =
            own_files(root).filter(is_its_own).partition(|file| is_source(file));
        let completeness = if self.holds_a_named_path(root) || self.paths.is_empty() && !sources.is_empty() {
            Completeness::Whole
        } else if sources.is_empty() {
            Completeness::Fragment
        } else {
            Completeness::Partial
        };
        let files = if sources.is_empty() { others } else { sources };
        let files: BTreeMap<String, PathBuf> = files.into_iter().map(|file| (relative(&file, root), file)).collect();
        Work {
            root: root.to_owned(),
            completeness,
            files,
            main_files: Vec::new(),
            misplaced: Vec::new(),
            notes: Vec::new(),
        }
    }
}

impl Layout for AnyLayout {
    fn works(&self, tree: &Path) -> Vec<Work> {
        let Some(top) = self.unwrapped(tree) else { return Vec::new() };
        let has_named_child = files::children(&top).unwrap_or_default().iter().any(|child| self.is_named(child));
        if has_named_child || self.holds_a_named_path(&top) {
            return self.with_inner_copies(&top);
        }
        let roots = self.named_roots(&top);
        if roots.is_empty() {
            return self.look_alikes(&top).unwrap_or_else(|| vec![self.work(&top, &[])]);
        }
        roots.iter().flat_map(|root| self.with_inner_copies(root)).collect()
    }

    fn lack(&self) -> Text {
        both!("no contiene código", "it holds no code")
    }

    fn packages(&self) -> Packages {
        Packages::Kept
    }
}
