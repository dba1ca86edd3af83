//! The bubblewrap command line that confines a submission.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCmpOp, SeccompCondition, SeccompFilter, SeccompRule,
};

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

pub struct Jail {
    /// bubblewrap, and the arguments that every run shares.
    shared: Vec<OsString>,
    shown: Vec<PathBuf>,
    hidden: Vec<PathBuf>,
    filter: PathBuf,
    /// Before Linux 5.14 the kernel's own limit would count all of the grader's processes too.
    limits_processes: bool,
}

impl Jail {
    /// Tries the sandbox out, so that a machine that cannot confine is known before anything runs.
    pub fn new(view: &View, scratch: &Path) -> Result<Self> {
        let bwrap =
            which::which("bwrap").context("bubblewrap is not installed (Debian: apt-get install bubblewrap)")?;
        let mut shared = vec![bwrap.into_os_string()];
        let isolation = "--unshare-all --unshare-user --uid 65534 --gid 65534 --hostname pl1 --cap-drop ALL \
                         --die-with-parent --new-session --as-pid-1 --seccomp 3 --proc /proc --dev /dev";
        shared.extend(isolation.split_whitespace().map(OsString::from));
        let java_settings =
            files::children(Path::new("/etc"))?.into_iter().filter(|it| files::name_of(it).starts_with("java-"));
        let shown = SYSTEM.iter().map(PathBuf::from).chain(java_settings).chain(view.readable.iter().cloned());
        let filter = scratch.join("seccomp");
        fs::write(&filter, seccomp_filter()?)?;
        let release = fs::read_to_string("/proc/sys/kernel/osrelease").unwrap_or_default();
        let kernel: Vec<u32> = release.split('.').map_while(|part| part.parse().ok()).collect();
        let mut jail = Self {
            shared,
            shown: shown.filter(|path| path.exists()).collect(),
            hidden: Vec::new(),
            filter,
            limits_processes: kernel >= vec![5, 14],
        };
        let secret = |path: &PathBuf| {
            jail.shows(path)
                && !view
                    .readable
                    .iter()
                    .any(|readable| readable.starts_with(path) && readable.is_file() && path.is_file())
        };
        jail.hidden = view.secret.iter().filter_map(|path| path.canonicalize().ok()).filter(secret).collect();

        let scratch_dir = ScratchDir::new(TempFolder::new(scratch)?)?;
        let mut complaint = Vec::new();
        // bubblewrap before 0.8 lacks the first option, and some containers refuse it.
        for extra in [Some("--disable-userns"), None] {
            jail.shared.extend(extra.map(OsString::from));
            let trial = jail.command(&scratch_dir, &["true".into()], &Limits::default()).output()?;
            if trial.status.success() {
                return Ok(jail);
            }
            jail.shared.pop();
            complaint = trial.stderr;
        }
        bail!("bubblewrap does not work here: {}", String::from_utf8_lossy(&complaint).trim())
    }

    /// Whether a submission can read a path of the host.
    pub fn shows(&self, path: &Path) -> bool {
        let under = |roots: &[PathBuf]| {
            roots.iter().filter(|root| path.starts_with(root)).map(|root| root.as_os_str().len()).max()
        };
        under(&self.shown) > under(&self.hidden)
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

    pub fn command(&self, scratch_dir: &ScratchDir, words: &[OsString], limits: &Limits) -> Command {
        // The outer shell only opens the filter as descriptor 3.
        let mut command = Command::new(SHELL[0]);
        command.args([SHELL[1], r#"exec "$@" 3<"$0""#]).arg(&self.filter).args(&self.shared);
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
        for &(path, hidden) in &paths {
            match (hidden, path.is_dir()) {
                (false, _) => mount("--ro-bind", Some(path), path),
                (true, true) => mount("--tmpfs", None, path),
                (true, false) => mount("--ro-bind", Some("/dev/null".as_ref()), path),
            }
        }
        for part in ["work", "case"] {
            mount("--bind", Some(&scratch_dir.part(part)), &Path::new(INSIDE).join(part));
        }
        for path in
            self.hidden.iter().map(PathBuf::as_path).filter(|it| it.is_dir()).chain(["/dev", "/"].map(Path::new))
        {
            mount("--remount-ro", None, path);
        }
        command.arg("--chdir").arg(Path::new(INSIDE).join("work"));

        // The inner shell is process 1: when it ends, the kernel ends the rest. Its limits back up the watch.
        let processes = 2 * u64::from(limits.processes.get());
        let forks = if self.limits_processes {
            format!("ulimit -u {processes} || ulimit -p {processes};")
        } else {
            String::new()
        };
        let script = format!(
            r#"{{ ulimit -c 0; ulimit -f {}; {forks} }} 2>/dev/null; "$@"; exit $?"#,
            mib(limits.disk_mib) / 512
        );
        command.arg("--").args(SHELL).args([&script, "sh"]).args(words);

        let host_path = std::env::var_os("PATH").unwrap_or_default();
        let folders = std::env::split_paths(&host_path)
            .filter(|it| self.shows(it))
            .chain(["/usr/bin", "/bin"].map(PathBuf::from));
        let path = std::env::join_paths(folders).unwrap_or_default();
        command.env_clear().envs([("PATH", &*path), ("HOME", OsStr::new("/tmp")), ("LANG", OsStr::new("C.UTF-8"))]);
        command.current_dir("/");
        command
    }
}

/// Refuses what namespaces do not separate: the grader's keys, a virtual machine's host, and the tracing of process 1.
fn seccomp_filter() -> Result<Vec<u8>> {
    let vsock = SeccompCondition::new(0, SeccompCmpArgLen::Dword, SeccompCmpOp::Eq, libc::AF_VSOCK as u64)?;
    let always =
        [libc::SYS_keyctl, libc::SYS_add_key, libc::SYS_request_key, libc::SYS_io_uring_setup, libc::SYS_ptrace];
    // System V objects hold memory that belongs to no process, so no limit would see it.
    let unmeasured = [libc::SYS_shmget, libc::SYS_msgget, libc::SYS_semget];
    let mut refused: BTreeMap<i64, Vec<SeccompRule>> =
        always.into_iter().chain(unmeasured).map(|call| (call, Vec::new())).collect();
    refused.insert(libc::SYS_socket, vec![SeccompRule::new(vec![vsock])?]);
    let denial = SeccompAction::Errno(libc::EPERM as u32);
    let program: BpfProgram =
        SeccompFilter::new(refused, SeccompAction::Allow, denial, std::env::consts::ARCH.try_into()?)?.try_into()?;
    Ok(program
        .iter()
        .flat_map(|it| [&it.code.to_ne_bytes()[..], &[it.jt, it.jf], &it.k.to_ne_bytes()].concat())
        .collect())
}
