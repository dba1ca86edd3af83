//! Which of the host's paths a submission can read, whichever sandbox holds it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::base::files;
use crate::runner::process::scratch_dir::View;

/// What every program needs, and no more of `/etc` than that.
const SYSTEM: [&str; 10] = [
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib32",
    "/lib64",
    "/etc/alternatives",
    "/etc/ld.so.cache",
    "/etc/java",
    "/etc/crypto-policies",
];

pub struct Visible {
    /// The paths that can be read, and those within them that cannot.
    pub shown: Vec<PathBuf>,
    pub hidden: Vec<PathBuf>,
}

impl Visible {
    pub fn of(view: &View) -> Result<Self> {
        // Debian keeps each JDK's settings in a folder such as /etc/java-17-openjdk.
        let java_settings =
            files::children(Path::new("/etc"))?.into_iter().filter(|it| files::name_of(it).starts_with("java-"));
        let all = SYSTEM.iter().map(PathBuf::from).chain(java_settings).chain(view.readable.iter().cloned());
        let shown: Vec<PathBuf> = all.filter(|path| path.exists()).collect();
        Ok(Self { hidden: paths_to_hide(view, &shown), shown })
    }

    pub fn shows(&self, path: &Path) -> bool {
        let longest_above = |roots: &[PathBuf]| {
            roots.iter().filter(|root| path.starts_with(root)).map(|root| root.components().count()).max()
        };
        longest_above(&self.shown) > longest_above(&self.hidden)
    }

    /// The folders of the grader's PATH that a submission can see, and then the system's.
    pub fn search_path(&self) -> OsString {
        let graders = std::env::var_os("PATH").unwrap_or_default();
        let visible = std::env::split_paths(&graders).filter(|folder| self.shows(folder));
        std::env::join_paths(visible.chain(["/usr/bin", "/bin"].map(PathBuf::from))).unwrap_or_default()
    }
}

/// The secrets that lie under something shown, by every name that they have there: `/bin` may be a link to `/usr/bin`.
/// A file that is itself listed as readable stays so.
fn paths_to_hide(view: &View, shown: &[PathBuf]) -> Vec<PathBuf> {
    let is_listed_file = |path: &PathBuf| path.is_file() && view.readable.contains(path);
    let secrets = view.secret.iter().filter_map(|path| path.canonicalize().ok()).filter(|path| !is_listed_file(path));
    let mut hidden = Vec::new();
    for secret in secrets {
        let name_under = |root: &PathBuf| {
            let inner = secret.strip_prefix(root.canonicalize().ok()?).ok()?;
            Some(root.components().chain(inner.components()).collect::<PathBuf>())
        };
        hidden.extend(shown.iter().filter_map(name_under));
    }
    hidden.sort();
    hidden.dedup();
    hidden
}
