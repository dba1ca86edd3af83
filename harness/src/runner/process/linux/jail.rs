//! The bubblewrap command line that confines a submission.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use super::seccomp;
use crate::base::files::{self, TempFolder};
use crate::runner::limits::{Limits, mib};
use crate::runner::process::os::SHELL;
use crate::runner::process::scratch_dir::{INSIDE, ScratchDir, View};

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

/// A scratch directory's `tmp` stands for both.
const TEMPORARY: [&str; 2] = ["/tmp", "/dev/shm"];

/// No network, no other process, no privileges, and no life after pl1's. The filter is read from descriptor 3.
const ISOLATION: &str = "--unshare-all --unshare-user --uid 65534 --gid 65534 --hostname pl1 --cap-drop ALL \
                         --die-with-parent --new-session --as-pid-1 --seccomp 3 --proc /proc --dev /dev";

pub struct Jail {
    /// bubblewrap, and the arguments that every run shares.
    base_command: Vec<OsString>,
    /// The host's paths that can be read, and those within them that cannot.
    shown: Vec<PathBuf>,
    hidden: Vec<PathBuf>,
    /// The file that holds the system-call filter.
    filter: PathBuf,
    /// Before Linux 5.14 the kernel's own limit would count all of the grader's processes too.
    limits_processes: bool,
}

impl Jail {
    /// Tries the sandbox out, so that a machine that cannot confine is known before anything runs.
    pub fn new(view: &View, scratch: &Path) -> Result<Self> {
        let bwrap =
            which::which("bwrap").context("bubblewrap is not installed (Debian: apt-get install bubblewrap)")?;
        let base_command = [bwrap.into()].into_iter().chain(ISOLATION.split_whitespace().map(OsString::from)).collect();
        let filter = scratch.join("seccomp");
        fs::write(&filter, seccomp::filter()?)?;
        let (shown, limits_processes) = (shown_paths(view)?, kernel_version() >= vec![5, 14]);
        let mut jail = Self { base_command, shown, hidden: Vec::new(), filter, limits_processes };
        jail.hidden = jail.paths_to_hide(view);
        jail.try_out(&ScratchDir::new(TempFolder::new(scratch)?)?)?;
        Ok(jail)
    }

    /// The secrets that lie under something shown. A file that is itself listed as readable stays so.
    fn paths_to_hide(&self, view: &View) -> Vec<PathBuf> {
        let is_listed_file = |path: &PathBuf| path.is_file() && view.readable.contains(path);
        let secrets = view.secret.iter().filter_map(|path| path.canonicalize().ok());
        secrets.filter(|path| self.shows(path) && !is_listed_file(path)).collect()
    }

    fn try_out(&mut self, scratch_dir: &ScratchDir) -> Result<()> {
        let trial = |jail: &Self| jail.command(scratch_dir, &["true".into()], &Limits::default()).output();
        // bubblewrap before 0.8 lacks this option, and some containers refuse it.
        self.base_command.push("--disable-userns".into());
        if trial(self)?.status.success() {
            return Ok(());
        }
        self.base_command.pop();
        let without = trial(self)?;
        if !without.status.success() {
            bail!("bubblewrap does not work here: {}", String::from_utf8_lossy(&without.stderr).trim());
        }
        Ok(())
    }

    /// Whether a submission can read a path of the host.
    pub fn shows(&self, path: &Path) -> bool {
        let longest_above = |roots: &[PathBuf]| {
            roots.iter().filter(|root| path.starts_with(root)).map(|root| root.as_os_str().len()).max()
        };
        longest_above(&self.shown) > longest_above(&self.hidden)
    }

    /// Makes the mount points that fall in a scratch directory's `/tmp`. Left to bubblewrap, they would pass for a submission's files.
    pub fn prepare(&self, scratch_dir: &ScratchDir) -> Result<()> {
        for path in &self.shown {
            let Some(inner) = TEMPORARY.iter().find_map(|folder| path.strip_prefix(folder).ok()) else { continue };
            let point = scratch_dir.part("tmp").join(inner);
            if path.is_dir() {
                fs::create_dir_all(point)?;
            } else {
                point.parent().map(fs::create_dir_all).transpose()?;
                fs::write(point, "")?;
            }
        }
        Ok(())
    }

    /// The command that runs `words` confined, in the scratch directory's `work`.
    pub fn command(&self, scratch_dir: &ScratchDir, words: &[OsString], limits: &Limits) -> Command {
        // The outer shell only opens the filter as descriptor 3.
        let mut command = Command::new(SHELL[0]);
        command.args([SHELL[1], r#"exec "$@" 3<"$0""#]).arg(&self.filter).args(&self.base_command);
        self.add_mounts(&mut command, scratch_dir);
        command.arg("--chdir").arg(Path::new(INSIDE).join("work"));
        // The inner shell is process 1: when it ends, the kernel ends the rest.
        command.arg("--").args(SHELL).args([&self.script_with_limits(limits), "sh"]).args(words);
        let path = self.search_path();
        command.env_clear().envs([("PATH", &*path), ("HOME", OsStr::new("/tmp")), ("LANG", OsStr::new("C.UTF-8"))]);
        command.current_dir("/");
        command
    }

    fn add_mounts(&self, command: &mut Command, scratch_dir: &ScratchDir) {
        let mut mount = |how: &str, from: Option<&Path>, to: &Path| {
            command.arg(how).args(from).arg(to);
        };
        for folder in TEMPORARY {
            mount("--bind", Some(&scratch_dir.part("tmp")), folder.as_ref());
        }
        // Parents first, so that the longest path decides what is seen.
        let mut paths: Vec<(&PathBuf, bool)> =
            self.shown.iter().map(|it| (it, false)).chain(self.hidden.iter().map(|it| (it, true))).collect();
        paths.sort();
        for (path, is_hidden) in paths {
            match (is_hidden, path.is_dir()) {
                (false, _) => mount("--ro-bind", Some(path), path),
                (true, true) => mount("--tmpfs", None, path),
                (true, false) => mount("--ro-bind", Some("/dev/null".as_ref()), path),
            }
        }
        for part in ["work", "case"] {
            mount("--bind", Some(&scratch_dir.part(part)), &Path::new(INSIDE).join(part));
        }
        // What bubblewrap made itself could be written, and no limit would see that.
        let hidden_folders = self.hidden.iter().map(PathBuf::as_path).filter(|path| path.is_dir());
        for path in hidden_folders.chain(["/dev", "/"].map(Path::new)) {
            mount("--remount-ro", None, path);
        }
    }

    /// Runs its arguments under the kernel's own limits, which stop a runaway between two looks of the watch.
    fn script_with_limits(&self, limits: &Limits) -> String {
        let mut settings = format!("ulimit -c 0; ulimit -f {};", mib(limits.disk_mib) / 512);
        if self.limits_processes {
            // bash calls this limit -u, and dash -p.
            let processes = 2 * u64::from(limits.processes.get());
            settings += &format!(" ulimit -u {processes} || ulimit -p {processes};");
        }
        format!(r#"{{ {settings} }} 2>/dev/null; "$@"; exit $?"#)
    }

    /// The folders of the grader's PATH that a submission can see, and then the system's.
    fn search_path(&self) -> OsString {
        let graders = std::env::var_os("PATH").unwrap_or_default();
        let visible = std::env::split_paths(&graders).filter(|folder| self.shows(folder));
        std::env::join_paths(visible.chain(["/usr/bin", "/bin"].map(PathBuf::from))).unwrap_or_default()
    }
}

fn shown_paths(view: &View) -> Result<Vec<PathBuf>> {
    // Debian keeps each JDK's settings in a folder such as /etc/java-17-openjdk.
    let java_settings =
        files::children(Path::new("/etc"))?.into_iter().filter(|it| files::name_of(it).starts_with("java-"));
    let all = SYSTEM.iter().map(PathBuf::from).chain(java_settings).chain(view.readable.iter().cloned());
    Ok(all.filter(|path| path.exists()).collect())
}

/// `[6, 1]` for 6.1.0-18-amd64.
fn kernel_version() -> Vec<u32> {
    let release = fs::read_to_string("/proc/sys/kernel/osrelease").unwrap_or_default();
    release.split('.').map_while(|part| part.parse().ok()).collect()
}
