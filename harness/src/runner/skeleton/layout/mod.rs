//! Where things are in a submission, and the course's rules for delivering one.

use std::io::Read;
use std::path::Path;

use crate::base::files;
use crate::base::locale::{Text, both};
use crate::runner::intake::layout::Work;
use crate::runner::intake::tooling::Packages;
use crate::runner::intake::{Layout, Note, NoteKind};

mod projects;

pub use projects::{PARSER, SCANNER, java_sources};

const WRITTEN_REPORT: &str = "doc/memoria/memoria.pdf";

pub struct Skeleton;

pub fn is_root(folder: &Path) -> bool {
    [SCANNER, PARSER].iter().any(|spec| files::find(folder, spec).is_some())
}

impl Layout for Skeleton {
    fn works(&self, tree: &Path) -> Vec<Work> {
        projects::find(tree)
    }

    fn lack(&self) -> Text {
        both!(
            "no contiene {SCANNER} ni {PARSER}, ni otro fichero .flex o .cup",
            "it holds neither {SCANNER} nor {PARSER}, nor any other .flex or .cup file"
        )
    }

    fn packages(&self) -> Packages {
        Packages::LeftOut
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
