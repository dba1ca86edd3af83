//! Where things are in a submission, and the course's rules for delivering one.

use std::io::Read;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::base::files;
use crate::base::locale::{Text, both};
use crate::runner::intake::{Layout, Note, NoteKind};

pub const SCANNER: &str = "doc/specs/scanner.flex";
pub const PARSER: &str = "doc/specs/parser.cup";
const WRITTEN_REPORT: &str = "doc/memoria/memoria.pdf";

pub struct Skeleton;

fn specs_in(folder: &Path) -> usize {
    [SCANNER, PARSER].iter().filter(|spec| files::find(folder, spec).is_some()).count()
}

pub fn is_root(folder: &Path) -> bool {
    specs_in(folder) > 0
}

impl Layout for Skeleton {
    fn roots(&self, tree: &Path) -> Vec<PathBuf> {
        let entries = WalkDir::new(tree).sort_by_file_name().into_iter().flatten();
        let docs = entries.filter(|entry| entry.depth() > 0 && entry.file_name().eq_ignore_ascii_case("doc"));
        let mut roots: Vec<PathBuf> =
            docs.filter_map(|doc| doc.path().parent().map(Path::to_owned)).filter(|it| is_root(it)).collect();
        // One with both specifications comes first, and then the one nearest the top.
        roots.sort_by_key(|root| (std::cmp::Reverse(specs_in(root)), root.iter().count()));
        roots
    }

    fn lack(&self) -> Text {
        both!("no contiene {SCANNER} ni {PARSER}", "it holds neither {SCANNER} nor {PARSER}")
    }

    /// The skeleton's Javadoc is three quarters of a submission's files.
    fn is_unneeded(&self, path: &Path) -> bool {
        path.extension().is_some_and(|it| it == "html") && path.ancestors().any(|folder| folder.ends_with("doc/api"))
    }
}

/// The delivery rules that a tree breaks. The written report holds personal details, so only its first bytes are read.
pub fn breaches(root: &Path) -> Vec<Note> {
    let missing = [SCANNER, PARSER, WRITTEN_REPORT].into_iter().filter(|path| files::find(root, path).is_none());
    let mut texts: Vec<Text> = missing.map(|path| both!("falta {path}", "{path} is missing")).collect();
    if let Some(report) = files::find(root, WRITTEN_REPORT) {
        let mut head = Vec::new();
        let _ = std::fs::File::open(report).and_then(|file| file.take(1024).read_to_end(&mut head));
        if !head.windows(5).any(|bytes| bytes == b"%PDF-") {
            texts.push(both!("{WRITTEN_REPORT} no es un PDF", "{WRITTEN_REPORT} is not a PDF"));
        }
    }
    texts.into_iter().map(|text| NoteKind::Delivery.says(text)).collect()
}
