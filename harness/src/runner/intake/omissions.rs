//! What could not be unpacked as the student had it. That is seldom their work, so it is noted and not refused.

use std::path::Path;

use anyhow::{Result, bail};

use super::any_layout::is_source;
use super::note::{Note, NoteKind, listed};
use super::tooling;
use crate::base::locale::{Text, both};
use crate::base::paths;

#[derive(Clone, Debug, Default)]
pub struct Omissions {
    /// Links that lead outside the submission, which are never followed.
    links: Vec<String>,
    /// Paths that this machine cannot hold as they are.
    pub misnamed: Vec<String>,
    /// Whether installed packages were wanted, but did not fit in the limits.
    pub lacks_packages: bool,
}

impl Omissions {
    /// Every Python environment has a link to the system's Python, which is not worth a word.
    pub fn add_link(&mut self, path: &Path) {
        if !tooling::is_in_packages(path) {
            self.links.push(paths::with_slashes(path));
        }
    }

    pub fn add(&mut self, other: Self) {
        self.links.extend(other.links);
        self.misnamed.extend(other.misnamed);
        self.lacks_packages |= other.lacks_packages;
    }

    /// Under another name a source would not build. That is this machine's fault, so it must not become a mark.
    pub fn ensure_sources_are_intact(&self) -> Result<()> {
        let is_own_source = |name: &&String| is_source(Path::new(name)) && !tooling::is_in_packages(Path::new(name));
        match self.misnamed.iter().find(is_own_source) {
            Some(name) => bail!("this system cannot hold a file named {name}; grade this submission on Linux"),
            None => Ok(()),
        }
    }

    pub fn link_outside(&self) -> Option<Text> {
        let link = Some(listed(&self.links)).filter(|it| !it.is_empty())?;
        Some(both!(
            "el enlace {link} sale de la entrega, y no se ha seguido",
            "the link {link} leads outside the submission, and was not followed"
        ))
    }

    /// If the work `is_whole` without the links, they were not needed.
    pub fn notes(&self, is_whole: bool) -> Vec<Note> {
        let links =
            self.link_outside().map(|text| if is_whole { NoteKind::Remark } else { NoteKind::Choice }.says(text));
        let names = listed(&self.misnamed);
        let misnamed = (!names.is_empty()).then(|| {
            both!(
                "este sistema no admite el nombre {names}; si hace falta ese fichero, hay que corregir en Linux",
                "this system cannot hold the name {names}; if that file is needed, grade on Linux"
            )
        });
        let packages = self.lacks_packages.then(|| {
            both!(
                "los paquetes instalados (node_modules, venv) no caben en archive_mib y archive_entries, y se han omitido",
                "the installed packages (node_modules, venv) do not fit in archive_mib and archive_entries, and were left out"
            )
        });
        links.into_iter().chain(misnamed.into_iter().chain(packages).map(|text| NoteKind::Choice.says(text))).collect()
    }
}
