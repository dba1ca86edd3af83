//! Each misbehaving submission here aims only at what its test has set up.

use std::process::Command;

use crate::support::{Desk, PERFECT, Ran, SCRIPTS, Tree, assert_has, is_running, outcomes, unique_sleep};

/// A script that earns its marks only if `attempt` fails.
fn attempting(attempt: &str) -> Tree {
    Tree::script(&format!("if ( {attempt} ) >/dev/null 2>&1; then exit; fi\n{PERFECT}"))
}

#[test]
fn a_submission_reaches_nothing_of_the_graders() {
    let desk = Desk::new();
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let mut bystander = Command::new("sleep").arg("600").spawn().unwrap();
    let here = desk.put("secret", "x").0.path().display().to_string();
    let attempts = [
        ("network", format!("bash -c 'exec 3<>/dev/tcp/127.0.0.1/{}'", listener.local_addr().unwrap().port())),
        ("files", format!("cat {here}/secret")),
        ("environment", "test -n \"$GRADER_SECRET\" || grep -q GRADER_SECRET /proc/[0-9]*/environ".into()),
        ("neighbour", format!("cat {here}/class/files/run.sh")),
        ("results", format!("ls {here}/out/.pl1-output")),
        ("writing", format!("touch {here}/written")),
        ("signals", format!("kill -0 {}", bystander.id())),
    ];
    for (name, attempt) in &attempts {
        desk.hand_in(name, &attempting(attempt));
    }
    let grade = |more: &[&str]| {
        let mut command =
            desk.command(&[&["grade", "class", "--out", "out", "--format", "json"], &SCRIPTS[..], more].concat());
        Ran::of(command.env("GRADER_SECRET", "x")).expect(0)
    };
    let confined = grade(&[]);
    let written = desk.path("written").exists();
    // Unconfined, every attempt works, which shows that each was a real one.
    let unconfined = grade(&["--no-sandbox"]);
    bystander.kill().and_then(|()| bystander.wait()).unwrap();
    assert!(!written);
    for (name, _) in attempts {
        assert_eq!([&confined.row(name)["mark"], &unconfined.row(name)["mark"]], [10.0, 0.0], "{name}");
    }
}

#[test]
fn the_build_is_confined_too_and_allowed_folders_keep_their_secrets() {
    let desk = Desk::new();
    let here = desk.put("tool", "x").0.path().display().to_string();
    let build = format!(
        "cat {here}/tool && ! touch {here}/written && ! cat {here}/class/s/run.sh && ! ls {here}/out/.pl1-output && ! touch /written"
    );
    desk.hand_in("s", &Tree::script(PERFECT).with("build.sh", build));
    let row = desk.grade_scripts(&["--build", "sh build.sh", "--allow-read", "."]).row("s");
    assert_eq!(row["mark"], 10.0, "{}", row["build_log"]);
}

#[test]
fn a_case_sees_no_other_case_and_nothing_that_one_left() {
    let desk = Desk::new();
    let left = "test -e mark || test -e /tmp/mark || test -e \"$1.mark\" || test -s kept || test $(ls $(dirname \"$1\")) != input.pl1";
    let script = attempting(left).edit(
        "run.sh",
        "\nif grep",
        "touch mark /tmp/mark \"$1.mark\"; echo x > kept; mkdir -p a/b; chmod 0 a/b\nif grep",
    );
    assert_eq!(desk.hand_in("s", &script.with("kept", "")).grade_scripts(&["--jobs", "1"]).row("s")["mark"], 10.0);
}

#[test]
fn no_process_is_left_behind_or_waited_for() {
    let desk = Desk::new();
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

#[test]
fn each_limit_costs_only_the_case_that_passes_it() {
    let deleted =
        r#"for i in 4 5 6 7; do eval "exec $i>/tmp/f; rm /tmp/f; head -c 1M /dev/zero >&$i"; done; sleep 600"#;
    let in_memory = r#"python3 -Sc 'import os, time; [os.write(os.memfd_create("m"), bytes(2**20)) for _ in range(4)]; time.sleep(600)'"#;
    let table = [
        ("spin", "while :; do :; done", "timeout", "time limit"),
        ("sleep", "sleep 600", "timeout", "time limit"),
        ("flood", "yes", "output_limit", "output limit"),
        ("memory", "head -c 300M /dev/zero | tail | sleep 600", "crashed", "memory limit"),
        ("processes", "for i in $(seq 60); do sleep 600 & done; wait", "crashed", "limit of processes"),
        ("disk", "for i in 1 2 3 4; do head -c 1M /dev/zero > /tmp/$i; done", "crashed", "disk limit"),
        ("deleted", deleted, "crashed", "disk limit"),
        ("memory-file", in_memory, "crashed", "disk limit"),
    ];
    let desk = Desk::new();
    for (name, abuse, ..) in table {
        desk.hand_in(name, &Tree::script(&format!("if grep -q '\\$' \"$1\"; then {abuse}; fi\n{PERFECT}")));
    }
    let limits = ["seconds=1", "memory_mib=64", "processes=40", "disk_mib=2"].map(|limit| ["--limit", limit]).concat();
    let ran = desk.grade_scripts(&limits);
    for (name, _, outcome, limit) in table {
        assert_eq!(outcomes(&ran.row(name)), ["valid", "valid", outcome, "valid", "syntax"], "{name}");
        assert_has(desk.read(&format!("out/students/{name}/staff.html")), limit);
    }
}

#[test]
fn memory_that_no_process_owns_is_refused() {
    let desk = Desk::new();
    let build = "for kind in '-M 4096' -Q '-S 1'; do ipcmk $kind; done; true";
    let row = desk.hand_in("s", &Tree::script(PERFECT)).grade_scripts(&["--build", build]).row("s");
    assert_eq!(row["build_log"].to_string().matches("Operation not permitted").count(), 3, "{}", row["build_log"]);
}

#[test]
fn a_build_that_hangs_costs_only_its_submission() {
    let desk = Desk::new();
    desk.hand_in("hangs", &Tree::script(PERFECT).with("build.sh", "sleep 600"))
        .hand_in("fine", &Tree::script(PERFECT).with("build.sh", ""));
    let ran = desk.grade_scripts(&["--build", "sh build.sh", "--limit", "build_seconds=1"]);
    assert_has(&ran.row("hangs")["problem"], "time limit");
    assert_eq!(ran.row("fine")["mark"], 10.0);
}

#[test]
fn a_compiler_that_never_ends_is_given_up_on() {
    let desk = Desk::new();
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

#[test]
fn waiting_for_a_processor_is_not_charged() {
    // The compiler needs 0.2 s of a core that it shares with twelve busy loops, so it takes over 2 s by the clock.
    let desk = Desk::new();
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

#[test]
fn without_a_sandbox_grade_asks_and_selfcheck_just_runs() {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::script("echo 'Parsing process ended.'"));
    let without = |args: &[&str]| {
        Ran::of(
            desk.command(&[args, &["--run", "/bin/sh run.sh {file}", "--case", "lf/statement"]].concat())
                .env("PATH", "/nowhere"),
        )
    };
    assert_has(without(&["grade", "class", "--out", "out"]).expect(2).err, "--no-sandbox");
    without(&["grade", "class", "--out", "out", "--no-sandbox"]).expect(0);
    assert_has(without(&["selfcheck", "class/s"]).expect(0).out, "Mark: 10.00");
}
