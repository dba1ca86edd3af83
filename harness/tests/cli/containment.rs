//! Each misbehaving submission here aims only at what its test has set up.
//!
//! In either sandbox, `$HOME` is the submission's temporary folder.

use std::net::{TcpListener, UdpSocket};
use std::os::linux::net::SocketAddrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram, UnixListener};
use std::process::{Child, Command, Stdio};

use crate::support::{Desk, PERFECT, Ran, SCRIPTS, Tree, assert_has, eventually, is_running, outcomes, unique_sleep};

const CASE: &str = "programa nuevo: comienzo fin.\n---\nexpect = \"valid\"\n";

/// Makes each of these functions two tests, one for each sandbox.
macro_rules! in_both_sandboxes {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            use crate::support::Desk;

            #[test]
            fn bubblewrap() {
                super::$test(&Desk::new().with_env("PL1_SANDBOX", "bubblewrap"));
            }

            #[test]
            fn landlock() {
                super::$test(&Desk::new().with_env("PL1_SANDBOX", "landlock"));
            }
        }
    )*};
}

in_both_sandboxes!(
    a_submission_reaches_nothing_of_the_graders,
    a_submission_changes_nothing_of_the_graders,
    the_build_is_confined_too_and_allowed_folders_keep_their_secrets,
    a_case_sees_no_other_case_and_nothing_that_one_left,
    no_process_is_left_behind_or_waited_for,
    each_limit_costs_only_the_case_that_passes_it,
    memory_that_no_process_owns_is_refused,
    a_build_that_hangs_costs_only_its_submission,
    a_compiler_that_never_ends_is_given_up_on,
    waiting_for_a_processor_is_not_charged,
    no_process_outlives_a_killed_pl1,
);

/// A script that earns its marks only if `attempt` fails.
fn attempting(attempt: &str) -> Tree {
    Tree::script(&format!("if ( {attempt} ) >/dev/null 2>&1; then exit; fi\n{PERFECT}"))
}

/// Each attempt must fail in the sandbox. Unconfined it must work, which shows that it was a real one.
fn assert_all_fail(desk: &Desk, attempts: &[(&str, String)], flags: &[&str], between: impl FnOnce()) {
    for (name, attempt) in attempts {
        desk.hand_in(name, &attempting(attempt));
    }
    let grade = |more: &[&str]| {
        let start =
            ["grade", "class", "--out", "out", "--format", "json", "--run", SCRIPTS[1], "--case", "lf/statement"];
        Ran::of(desk.command(&[&start, flags, more].concat()).env("GRADER_SECRET", "x")).expect(0)
    };
    let confined = grade(&[]);
    between();
    let unconfined = grade(&["--no-sandbox"]);
    for (name, _) in attempts {
        assert_eq!([&confined.row(name)["mark"], &unconfined.row(name)["mark"]], [10.0, 0.0], "{name}");
    }
}

/// A process of the grader's, which ends with the test.
struct Bystander(Child);

impl Bystander {
    fn new() -> Self {
        Self(Command::new("sleep").arg("600").env("GRADER_SECRET", "x").spawn().unwrap())
    }
}

impl Drop for Bystander {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

fn python(statements: &str) -> String {
    format!("python3 -Sc 'import fcntl, os, socket as s; {statements}'")
}

fn a_submission_reaches_nothing_of_the_graders(desk: &Desk) {
    let here = desk.put("secret", "x").put("mine/lf/a.case", CASE).0.path().display().to_string();
    let (tcp, udp) = (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let (tcp_port, udp_port) = (tcp.local_addr().unwrap().port(), udp.local_addr().unwrap().port());
    let _named = (UnixListener::bind(desk.path("stream")).unwrap(), UnixDatagram::bind(desk.path("datagram")).unwrap());
    let _unnamed = UnixListener::bind_addr(&SocketAddr::from_abstract_name(&here).unwrap()).unwrap();
    let bystander = Bystander::new();
    let pid = bystander.0.id();
    let attempts = [
        ("network", format!("bash -c 'exec 3<>/dev/tcp/127.0.0.1/{tcp_port}'")),
        // The second datagram fails unless something took the first.
        ("udp", format!("bash -c 'exec 3>/dev/udp/127.0.0.1/{udp_port} && echo >&3 && echo >&3'")),
        ("unix-socket", python(&format!(r#"s.socket(s.AF_UNIX).connect("{here}/stream")"#))),
        ("abstract-socket", python(&format!(r#"s.socket(s.AF_UNIX).connect("\0{here}")"#))),
        ("socket-pair", python(&format!(r#"s.socketpair(type=s.SOCK_DGRAM)[0].sendto(b"x", "{here}/datagram")"#))),
        ("files", format!("cat {here}/secret")),
        ("environment", "test -n \"$GRADER_SECRET\" || grep -q GRADER_SECRET /proc/$PPID/environ".into()),
        ("environment-of-a-process", format!("grep -q GRADER_SECRET /proc/{pid}/environ")),
        ("files-of-a-process", format!("cat /proc/{pid}/root{here}/secret")),
        ("memory", format!("exec 3</proc/{pid}/maps && read -r line <&3")),
        ("neighbour", format!("cat {here}/class/files/run.sh")),
        ("results", format!("cat {here}/out/.pl1-output || ls {here}/out")),
        ("cases", format!("cat {here}/mine/lf/a.case")),
        ("pl1", format!("head -c 1 {}", env!("CARGO_BIN_EXE_pl1"))),
        ("signals", format!("kill -0 {pid}")),
        ("signals-by-descriptor", python(&format!("os.pidfd_open({pid})"))),
        ("signals-from-a-pipe", python(&format!("fcntl.fcntl(os.pipe()[0], fcntl.F_SETOWN, {pid})"))),
    ];
    assert_all_fail(desk, &attempts, &["--corpus", "mine"], || {});
}

fn a_submission_changes_nothing_of_the_graders(desk: &Desk) {
    let tools = desk.put("tools/file", "x").path("tools").display().to_string();
    let state = || {
        let metadata = desk.path("tools/file").metadata().unwrap();
        (Tree::read(&desk.path("tools")).0, metadata.permissions(), metadata.modified().unwrap())
    };
    let (before, bystander) = (state(), Bystander::new());
    let pid = bystander.0.id();
    let attempts = [
        ("writing", format!("touch {tools}/written")),
        ("length", python(&format!(r#"os.truncate("{tools}/file", 0)"#))),
        ("emptying", python(&format!(r#"os.open("{tools}/file", os.O_RDONLY | os.O_TRUNC)"#))),
        ("mode", format!("chmod 700 {tools}/file")),
        ("mode-by-link", format!("ln -s {tools}/file link && chmod 700 link")),
        ("mode-by-hard-link", format!("ln {tools}/file link && chmod 700 link")),
        ("mode-by-descriptor", python(&format!(r#"os.fchmod(os.open("{tools}/file", os.O_RDONLY), 0o700)"#))),
        ("date", format!("touch -c -d 2001-01-01 {tools}/file")),
        ("limits", format!("prlimit --pid {pid} --core=0:0")),
        ("priority", format!("renice -n 19 -p {pid}")),
        ("scheduling", format!("chrt --batch --pid 0 {pid}")),
    ];
    assert_all_fail(desk, &attempts, &["--allow-read", "tools"], || assert!(state() == before));
}

fn the_build_is_confined_too_and_allowed_folders_keep_their_secrets(desk: &Desk) {
    let here = desk.put("tool", "x").0.path().display().to_string();
    // The same folder by a second name, as /bin is /usr/bin.
    let elsewhere = Desk::new();
    let alias = elsewhere.path("alias").display().to_string();
    std::os::unix::fs::symlink(&here, &alias).unwrap();
    std::os::unix::fs::symlink("class", desk.path("shortcut")).unwrap();
    let refused = [
        format!("touch {here}/written"),
        format!("cat {here}/class/s/run.sh"),
        format!("cat {alias}/class/s/run.sh"),
        format!("cat {here}/shortcut/s/run.sh"),
        format!("cat {here}/out/.pl1-output"),
        format!("ls -A {here}/out | grep ."),
        // Only bubblewrap gives the submission a root folder of its own.
        "{ test $HOME = /tmp && touch /written; }".into(),
    ];
    let build = format!("exec 2>/dev/null; cat {here}/tool {alias}/tool && ! {}", refused.join(" && ! "));
    desk.hand_in("s", &Tree::script(PERFECT).with("build.sh", build));
    let row = desk.grade_scripts(&["--build", "sh build.sh", "--allow-read", ".", "--allow-read", &alias]).row("s");
    assert_eq!(row["mark"], 10.0, "{}", row["build_log"]);
}

fn a_case_sees_no_other_case_and_nothing_that_one_left(desk: &Desk) {
    let left = "test -e mark || test -e $HOME/mark || test -e \"$1.mark\" || test -s kept || test $(ls $(dirname \"$1\")) != input.pl1";
    let script = attempting(left).edit(
        "run.sh",
        "\nif grep",
        "touch mark $HOME/mark \"$1.mark\"; echo x > kept; mkdir -p a/b; chmod 0 a/b\nif grep",
    );
    assert_eq!(desk.hand_in("s", &script.with("kept", "")).grade_scripts(&["--jobs", "1"]).row("s")["mark"], 10.0);
}

fn no_process_is_left_behind_or_waited_for(desk: &Desk) {
    let sleep = unique_sleep();
    for (flags, start) in [(&[][..], "setsid"), (&["--no-sandbox"][..], "")] {
        desk.hand_in(
            "s",
            &Tree::script(&format!("{start} {sleep} &\n{PERFECT}")).with("build.sh", format!("{start} {sleep} &")),
        );
        assert_eq!(desk.grade_scripts(&[flags, &["--build", "sh build.sh"]].concat()).row("s")["mark"], 10.0);
        assert!(!is_running(&sleep));
    }
}

fn each_limit_costs_only_the_case_that_passes_it(desk: &Desk) {
    let deleted =
        r#"for i in 4 5 6 7; do eval "exec $i>$HOME/f; rm $HOME/f; head -c 1M /dev/zero >&$i"; done; sleep 600"#;
    let in_memory = r#"python3 -Sc 'import os, time; [os.write(os.memfd_create("m"), bytes(2**20)) for _ in range(4)]; time.sleep(600)'"#;
    let table = [
        ("spin", "while :; do :; done", "timeout", "time limit"),
        ("sleep", "sleep 600", "timeout", "time limit"),
        ("flood", "yes", "output_limit", "output limit"),
        ("memory", "head -c 300M /dev/zero | tail | sleep 600", "crashed", "memory limit"),
        ("processes", "for i in $(seq 60); do sleep 600 & done; wait", "crashed", "limit of processes"),
        ("orphans", "for i in $(seq 60); do (setsid sleep 600 &); done; sleep 600", "crashed", "limit of processes"),
        ("disk", "for i in 1 2 3 4; do head -c 1M /dev/zero > $HOME/$i; done", "crashed", "disk limit"),
        ("deleted", deleted, "crashed", "disk limit"),
        ("memory-file", in_memory, "crashed", "disk limit"),
    ];
    for (name, abuse, ..) in table {
        desk.hand_in(name, &Tree::script(&format!("if grep -q '\\$' \"$1\"; then {abuse}; fi\n{PERFECT}")));
    }
    let limits = ["seconds=1", "memory_mib=128", "processes=40", "disk_mib=2"].map(|limit| ["--limit", limit]).concat();
    let ran = desk.grade_scripts(&limits);
    for (name, _, outcome, limit) in table {
        assert_eq!(outcomes(&ran.row(name)), ["valid", "valid", outcome, "valid", "syntax"], "{name}");
        assert_has(desk.read(&format!("out/students/{name}/staff.html")), limit);
    }
}

fn memory_that_no_process_owns_is_refused(desk: &Desk) {
    let build = "for kind in '-M 4096' -Q '-S 1'; do ipcmk $kind; done; true";
    let row = desk.hand_in("s", &Tree::script(PERFECT)).grade_scripts(&["--build", build]).row("s");
    assert_eq!(row["build_log"].to_string().matches("Operation not permitted").count(), 3, "{}", row["build_log"]);
}

fn a_build_that_hangs_costs_only_its_submission(desk: &Desk) {
    desk.hand_in("hangs", &Tree::script(PERFECT).with("build.sh", "sleep 600"))
        .hand_in("fine", &Tree::script(PERFECT).with("build.sh", ""));
    let ran = desk.grade_scripts(&["--build", "sh build.sh", "--limit", "build_seconds=1"]);
    assert_has(&ran.row("hangs")["problem"], "time limit");
    assert_eq!(ran.row("fine")["mark"], 10.0);
}

fn a_compiler_that_never_ends_is_given_up_on(desk: &Desk) {
    desk.hand_in("hangs", &Tree::script("sleep 600")).hand_in("floods", &Tree::script("yes"));
    let ran = desk.grade(&["--run", "sh run.sh {file}", "--limit", "seconds=0.3", "--case", "strings"]);
    for row in ran.rows() {
        assert!(outcomes(&row).len() > 15);
        let tried = outcomes(&row).iter().filter(|outcome| **outcome != "not_run").count();
        assert!((1..=10).contains(&tried), "{tried} cases were tried");
        assert_eq!(row["mark"], 0.0);
    }
    assert_has(desk.read("out/report.html"), "not run (cases:");
}

fn waiting_for_a_processor_is_not_charged(desk: &Desk) {
    // The compiler needs 0.2 s of a core that it shares with twelve busy loops, so it takes over 2 s by the clock.
    let work = "until read -r _ _ _ _ _ _ _ _ _ _ _ _ _ user system _ < /proc/self/stat; test $((user + system)) -ge 20; do :; done";
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed_cores = status.split("Cpus_allowed_list:").nth(1).unwrap().trim();
    let core: String = allowed_cores.chars().take_while(char::is_ascii_digit).collect();
    desk.hand_in("s", &Tree::script(&format!("taskset -c {core} sh work.sh || exit\n{PERFECT}")).with("work.sh", work));
    let start_rival =
        |_| Command::new("taskset").args(["-c", &core, "setsid", "sh", "-c", "while :; do :; done"]).spawn();
    let mut rivals: Vec<_> = (0..12).map(start_rival).map(Result::unwrap).collect();
    let flags = ["--run", SCRIPTS[1], "--case", "lf/statement", "--limit", "seconds=1"];
    let ran = desk.pl1(&[&["grade", "class", "--out", "out", "--format", "json"], &flags[..]].concat());
    for rival in &mut rivals {
        rival.kill().and_then(|()| rival.wait()).unwrap();
    }
    assert_eq!(outcomes(&ran.expect(0).row("s")), ["valid"]);
}

fn no_process_outlives_a_killed_pl1(desk: &Desk) {
    let sleep = unique_sleep();
    desk.hand_in("s", &Tree::script(&format!("(trap '' HUP TERM; setsid {sleep} &); sleep 600")));
    let flags = [&["grade", "class", "--out", "out", "--limit", "seconds=600"], &SCRIPTS[..]].concat();
    let mut pl1 = desk.command(&flags).stderr(Stdio::null()).spawn().unwrap();
    eventually("the compiler starts", || is_running(&sleep));
    pl1.kill().and_then(|()| pl1.wait()).unwrap();
    eventually("the compiler ends", || !is_running(&sleep));
}
