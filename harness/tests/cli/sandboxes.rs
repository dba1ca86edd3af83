//! Which sandbox is used, what staff are told of it, and that a compiler behaves the same in either.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;

use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use crate::support::{Desk, PERFECT, Ran, SCRIPTS, Tree, assert_has};

const NOTICE: &str = "submissions are confined by Landlock";
const GRADE: [&str; 6] = ["grade", "class", "--out", "out", "--format", "json"];

/// A class of one, on a machine whose bubblewrap fails with this complaint.
fn with_blocked_bubblewrap(complaint: &str) -> Desk {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::script(PERFECT)).put("bin/bwrap", format!("#!/bin/sh\necho '{complaint}' >&2; exit 1"));
    std::fs::set_permissions(desk.path("bin/bwrap"), PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    desk.with_env("PATH", &path).with_env("PL1_SANDBOX", "")
}

#[test]
fn where_apparmor_blocks_bubblewrap_landlock_stands_in_and_says_so_once() {
    let desk = with_blocked_bubblewrap("bwrap: setting up uid map: Permission denied");
    let graded = desk.hand_in("t", &Tree::script("true")).grade_scripts(&[]);
    assert_eq!((&graded.row("s")["mark"], graded.err.matches(NOTICE).count()), (&10.0.into(), 1));
    assert_has(desk.read("out/run.json"), r#""sandbox": "Landlock""#);
    for said in [graded.err, desk.pl1(&["doctor"]).expect(0).out] {
        for wanted in [NOTICE, "command lines", "fork bomb", "setting up uid map", "apparmor_parser"] {
            assert_has(&said, wanted);
        }
    }
    let insisted = desk.with_env("PL1_SANDBOX", "bubblewrap");
    assert_has(insisted.pl1(&[&GRADE[..], &SCRIPTS].concat()).expect(2).err, "apparmor_parser");
    let mistyped = insisted.with_env("PL1_SANDBOX", "none");
    assert_has(mistyped.pl1(&[&GRADE[..], &SCRIPTS].concat()).expect(2).err, "PL1_SANDBOX must be");
}

#[test]
fn without_either_sandbox_grade_names_the_remedies_and_selfcheck_just_runs() {
    let desk = with_blocked_bubblewrap("bwrap: No permissions to create a new namespace");
    // From this thread on, the kernel has no Landlock, as in a container with an old profile.
    let run = |args: &[&str]| {
        let absent = SeccompAction::Errno(libc::ENOSYS as u32);
        let calls = BTreeMap::from([(libc::SYS_landlock_create_ruleset, Vec::new())]);
        let filter =
            SeccompFilter::new(calls, SeccompAction::Allow, absent, std::env::consts::ARCH.try_into().unwrap());
        let filter = BpfProgram::try_from(filter.unwrap()).unwrap();
        let without_landlock = || {
            seccompiler::apply_filter(&filter).unwrap();
            desk.pl1(&[args, &SCRIPTS].concat())
        };
        std::thread::scope(|scope| scope.spawn(without_landlock).join().unwrap())
    };
    let refused = run(&GRADE).expect(2).err;
    for wanted in ["No permissions", "Landlock cannot be used here: it needs Linux 6.2", "last resort, --no-sandbox"] {
        assert_has(&refused, wanted);
    }
    assert!(refused.contains("--security-opt") || refused.contains("apparmor_parser"), "{refused}");
    assert_eq!(run(&[&GRADE[..], &["--no-sandbox"]].concat()).expect(0).row("s")["mark"], 10.0);
    assert_has(run(&["selfcheck", "class/s"]).expect(0).out, "Mark: 10.00");
}

/// Grades one class under bubblewrap and under Landlock, the second time into a folder with an awkward name.
fn in_both(class: &[(&str, Tree)], flags: &[&str]) -> [Ran; 2] {
    [("bubblewrap", "out"), ("landlock", "Ana's notas ñ")].map(|(sandbox, out)| {
        let desk = Desk::new().with_env("PL1_SANDBOX", sandbox);
        for (name, tree) in class {
            desk.hand_in(name, tree);
        }
        desk.pl1(&[&["grade", "class", "--out", out, "--format", "json"], flags].concat()).expect(0)
    })
}

#[test]
fn the_shared_builder_and_the_warm_jvm_give_the_same_marks_under_landlock() {
    let class = ["correct", "does-not-build"].map(|name| (name, Tree::sample(name)));
    let [bubblewrap, landlock] = in_both(&class, &["--case", "lf", "--case", "strings", "--jobs", "1"]);
    assert_has(&landlock.err, "Builds run: 2 (0 alone)");
    assert_has(&landlock.err, "(0 in a process of their own)");
    assert_eq!(landlock.row("correct")["mark"], 10.0);
    assert_eq!(landlock.out, bubblewrap.out);
}

#[test]
fn ordinary_tools_do_the_same_in_either_sandbox() {
    let build = r#"
        set -e
        echo 'void abort(void); int main(void) { abort(); }' > a.c && cc a.c -o aborts
        ./aborts || echo "aborted with $?"
        timeout 0.1 sleep 600 || echo "timed out with $?"
        sleep 600 & kill $! && wait $! 2>/dev/null || echo "killed with $?"
        touch -d 2001-02-03 a.c && chmod 640 a.c && ln -s a.c link && touch -h link
        tar cf all.tar a.c link && mkdir copy && tar xf all.tar -C copy && cp -a copy again
        stat -c '%a %.10y' again/a.c
        nice -n 5 echo "$(cat "$(mktemp)")nice" > /dev/stdout
        python3 -Sc 'import subprocess; subprocess.run(["echo", "a session"], start_new_session=True, check=True)'
        java -XX:TieredStopAtLevel=1 T.java
    "#;
    let java = r#"class T { public static void main(String[] a) throws Exception {
        System.out.println(java.io.File.createTempFile("pl1", "").delete()); } }"#;
    let class = [("s", Tree::script(PERFECT).with("build.sh", build).with("T.java", java))];
    let [bubblewrap, landlock] = in_both(&class, &[&SCRIPTS[..], &["--build", "sh build.sh"]].concat());
    let row = landlock.row("s");
    assert_eq!(row["mark"], 10.0, "{}", row["build_log"]);
    assert_has(
        row["build_log"].as_str().unwrap(),
        "aborted with 134\ntimed out with 124\nkilled with 143\n640 2001-02-03\nnice\na session\ntrue\n",
    );
    assert_eq!(landlock.out, bubblewrap.out);
    assert_has(&landlock.err, "whose path has a space");
}

#[test]
fn a_compiler_that_needs_tmp_gets_no_mark_under_landlock() {
    let file = format!("/tmp/pl1-{}", fastrand::u64(..));
    let class = [("s", Tree::script(&format!("echo > {file} || exit\n{PERFECT}")))];
    let [bubblewrap, landlock] = in_both(&class, &SCRIPTS).map(|ran| ran.row("s"));
    assert_eq!(bubblewrap["mark"], 10.0);
    assert_eq!((&landlock["status"], landlock["mark"].is_null()), (&"harness_error".into(), true));
    assert_has(&landlock["problem"], "only bubblewrap can give");
    assert!(!std::path::Path::new(&file).exists());
}
