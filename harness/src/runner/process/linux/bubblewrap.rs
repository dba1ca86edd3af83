//! The bubblewrap command line that confines a submission.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use super::visible::Visible;
use super::{inner_shell, seccomp};
use crate::runner::limits::Limits;
use crate::runner::process::os::SHELL;
use crate::runner::process::scratch_dir::{INSIDE, ScratchDir};

/// A scratch directory's `tmp` stands for both.
const TEMPORARY: [&str; 2] = ["/tmp", "/dev/shm"];

/// No network, no other process, no privileges, and no life after pl1's. The filter is read from descriptor 3.
const ISOLATION: &str = "--unshare-all --unshare-user --uid 65534 --gid 65534 --hostname pl1 --cap-drop ALL \
                         --die-with-parent --new-session --as-pid-1 --seccomp 3 --proc /proc --dev /dev";

pub struct Bubblewrap {
    /// bubblewrap, and the arguments that every run shares.
    base_command: Vec<OsString>,
    /// The file that holds the system-call filter.
    filter: PathBuf,
    /// Before Linux 5.14 the kernel's own limit would count all of the grader's processes too.
    caps_processes: bool,
}

impl Bubblewrap {
    /// Fails, with the remedy, unless a command can be run in `trial`.
    pub fn new(visible: &Visible, scratch: &Path, trial: &ScratchDir) -> Result<Self> {
        let bwrap = which::which("bwrap")
            .ok()
            .context("bubblewrap is not installed (Debian or Ubuntu: apt-get install bubblewrap)")?;
        let base_command = [bwrap.into()].into_iter().chain(ISOLATION.split_whitespace().map(OsString::from)).collect();
        let filter = scratch.join("seccomp");
        fs::write(&filter, seccomp::for_bubblewrap()?)?;
        let mut bubblewrap = Self { base_command, filter, caps_processes: kernel_version() >= vec![5, 14] };
        bubblewrap.try_out(visible, trial)?;
        Ok(bubblewrap)
    }

    fn try_out(&mut self, visible: &Visible, scratch_dir: &ScratchDir) -> Result<()> {
        let trial = |it: &Self| it.command(visible, scratch_dir, &["true".into()], &Limits::default()).output();
        // bubblewrap before 0.8 lacks this option, and some containers refuse it.
        self.base_command.push("--disable-userns".into());
        if trial(self)?.status.success() {
            return Ok(());
        }
        self.base_command.pop();
        let without = trial(self)?;
        if !without.status.success() {
            let complaint = String::from_utf8_lossy(&without.stderr);
            bail!("bubblewrap does not work here: {}\n{}", complaint.trim(), remedy(&complaint));
        }
        Ok(())
    }

    /// Makes the mount points that fall in a scratch directory's `/tmp`.
    /// Left to bubblewrap, they would pass for a submission's files.
    pub fn make_mount_points(visible: &Visible, scratch_dir: &ScratchDir) -> Result<()> {
        for path in &visible.shown {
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

    pub fn command(&self, visible: &Visible, scratch_dir: &ScratchDir, words: &[OsString], limits: &Limits) -> Command {
        // The outer shell only opens the filter as descriptor 3.
        let mut command = Command::new(SHELL[0]);
        command.args([SHELL[1], r#"exec "$@" 3<"$0""#]).arg(&self.filter).args(&self.base_command);
        Self::add_mounts(&mut command, visible, scratch_dir);
        command.arg("--chdir").arg(Path::new(INSIDE).join("work"));
        // The inner shell is process 1: when it ends, the kernel ends the rest.
        inner_shell::add(command.arg("--"), words, visible, limits, self.caps_processes);
        command.env("HOME", "/tmp").current_dir("/");
        command
    }

    fn add_mounts(command: &mut Command, visible: &Visible, scratch_dir: &ScratchDir) {
        let mut mount = |how: &str, from: Option<&Path>, to: &Path| {
            command.arg(how).args(from).arg(to);
        };
        for folder in TEMPORARY {
            mount("--bind", Some(&scratch_dir.part("tmp")), folder.as_ref());
        }
        // Parents first, so that the longest path decides what is seen.
        let mut paths: Vec<(&PathBuf, bool)> =
            visible.shown.iter().map(|it| (it, false)).chain(visible.hidden.iter().map(|it| (it, true))).collect();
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
        let hidden_folders = visible.hidden.iter().map(PathBuf::as_path).filter(|path| path.is_dir());
        for path in hidden_folders.chain(["/dev", "/"].map(Path::new)) {
            mount("--remount-ro", None, path);
        }
    }
}

/// What most likely lets bubblewrap make its namespaces.
fn remedy(complaint: &str) -> &'static str {
    let is_in_a_container = ["/.dockerenv", "/run/.containerenv"].iter().any(|sign| Path::new(sign).exists());
    let setting = fs::read_to_string("/proc/sys/kernel/apparmor_restrict_unprivileged_userns").unwrap_or_default();
    let sounds_like_apparmor = ["setting up uid map", "RTM_NEWADDR"].iter().any(|sign| complaint.contains(sign));
    if sounds_like_apparmor || setting.trim() == "1" && !is_in_a_container {
        "AppArmor seems to block it, as on Ubuntu 24.04. An administrator can allow it with:\n  \
         echo 'abi <abi/4.0>, profile bwrap /usr/bin/bwrap flags=(unconfined) { userns, }' | sudo tee /etc/apparmor.d/bwrap\n  \
         sudo apparmor_parser -r /etc/apparmor.d/bwrap"
    } else {
        "It needs user namespaces. On a host, see `sysctl user.max_user_namespaces`. Start a Docker container with:\n  \
         --security-opt seccomp=unconfined --security-opt apparmor=unconfined --security-opt systempaths=unconfined"
    }
}

/// `[6, 1]` for 6.1.0-18-amd64.
fn kernel_version() -> Vec<u32> {
    let release = fs::read_to_string("/proc/sys/kernel/osrelease").unwrap_or_default();
    release.split('.').map_while(|part| part.parse().ok()).collect()
}
