//! Stored results: the cache, interruptions, shards and the format.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{Desk, PERFECT, Ran, SCRIPTS, Tree, assert_has, eventually, is_running, repo, unique_sleep};

fn class_of(count: usize) -> Desk {
    let desk = Desk::new();
    for index in 0..count {
        desk.hand_in(
            &format!("s{index}"),
            &Tree::script(&format!("# {index}\n{}", PERFECT.replace("line 6", &format!("line {}", 6 + index % 2)))),
        );
    }
    desk
}

fn grade_into<'a>(out: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    [&["grade", "class", "--out", out, "--format", "json"], &SCRIPTS[..], more].concat()
}

fn assert_whole(desk: &Desk, out: &str) {
    for (path, bytes) in
        Tree::read(&desk.path(out)).0.iter().filter(|(path, _)| path.ends_with(".json") && !path.starts_with('.'))
    {
        assert!(serde_json::from_slice::<Value>(bytes).is_ok(), "{path} is half written");
    }
}

#[test]
fn only_what_changed_is_run_again() {
    let desk = class_of(3);
    let first = desk.grade_scripts(&[]);
    assert_has(&first.err, "Cases run: 21 ");
    let again = desk.grade_scripts(&["--jobs", "1"]);
    assert_has(&again.err, "Cases run: 0 ");
    assert_eq!(first.out, again.out);
    let resubmitted = desk.hand_in("s1", &Tree::script(PERFECT)).grade_scripts(&[]);
    assert_has(&resubmitted.err, "Cases run: 7 ");
    assert_has(&resubmitted.err, "s1: 8.89 -> 10.00");
    desk.put("mine/lf/new.case", "programa nuevo: comienzo fin.\n---\nexpect = \"valid\"\n");
    assert_has(desk.grade_scripts(&["--corpus", "mine"]).err, "Cases run: 3 ");
    assert_has(desk.grade_scripts(&["--limit", "seconds=4"]).err, "Cases run: 21 ");
}

#[test]
fn a_terminal_shows_what_is_done_and_the_time_left() {
    // The last compiler is slower than the bar's refresh, so each of its seven programs is drawn.
    let desk = class_of(2);
    desk.hand_in("s2", &Tree::script(&format!("sleep 0.3\n{PERFECT}")));
    let grade = format!("\"$PL1\" '{}' > marks", grade_into("out", &["--jobs", "1"]).join("' '"));
    let mut terminal = Command::new("script");
    terminal.args(["--quiet", "--return", "--command", &grade, "/dev/null"]).current_dir(desk.0.path());
    terminal.envs([("PL1", env!("CARGO_BIN_EXE_pl1")), ("SHELL", "/bin/sh"), ("TERM", "xterm")]);
    let screen = Ran::of(terminal.stdin(Stdio::null())).expect(0).out;
    assert!(regex::Regex::new(r" 81% 2/3 ETA \d+[smh]").unwrap().is_match(&screen), "{screen}");
    assert!(!screen.contains("[1/3]"), "{screen}");

    let piped = desk.grade_scripts(&[]);
    assert_has(&piped.err, "[3/3] ");
    assert!(!piped.err.contains("ETA"), "{}", piped.err);
    assert_eq!(desk.read("marks"), piped.out);
}

#[test]
fn an_interrupted_run_leaves_nothing_and_goes_on() {
    for (signal, flags) in [("-INT", &[][..]), ("-KILL", &[]), ("-KILL", &["--no-sandbox"])] {
        let desk = class_of(2);
        let sleep = unique_sleep();
        let gate = desk.put("gate/closed", "").path("gate/closed");
        desk.hand_in("s2", &Tree::script(&format!("if test -e {}; then {sleep}; fi\n{PERFECT}", gate.display())));
        let flags = [flags, &["--allow-read", "gate", "--jobs", "1", "--limit", "seconds=600"]].concat();
        // A shell that starts a job in the background has it ignore Ctrl-C.
        let mut command = Command::new("env");
        command.args(["--default-signal", env!("CARGO_BIN_EXE_pl1")]).args(grade_into("out", &flags));
        let mut child = command.current_dir(desk.0.path()).stderr(Stdio::null()).spawn().unwrap();
        eventually("the compiler starts", || is_running(&sleep));
        Ran::of(Command::new("kill").args([signal, &child.id().to_string()])).expect(0);
        child.wait().unwrap();
        eventually("the compiler ends", || !is_running(&sleep));
        assert_whole(&desk, "out");
        assert_has(desk.pl1(&["report", "out"]).expect(2).err, "no finished run");

        std::fs::remove_file(gate).unwrap();
        let resumed = desk.pl1(&grade_into("out", &flags)).expect(0);
        assert_has(&resumed.err, "Cases run: 7 ");
        assert_eq!(resumed.out, desk.pl1(&grade_into("clean", &flags)).expect(0).out);
        assert!(!desk.path("out/.pl1-scratch").exists());
    }
}

#[test]
fn a_full_disk_stops_the_run_and_marks_nobody() {
    // `out` is a 24 MiB disk with 6 MiB taken. The second build takes all that is left, so the run stops there.
    let desk = class_of(2);
    desk.hand_in("s0", &Tree::default().with("build.sh", ""))
        .hand_in("s1", &Tree::default().with("build.sh", "head -c 20M /dev/zero > big && rm big"));
    let grade = grade_into("out", &["--build", "sh build.sh", "--jobs", "1", "--no-sandbox"]);
    let script = r#"head -c 6M /dev/zero > out/other; "$@" > first 2> complaint; echo $? > status; cp -r out stopped; rm out/other; "$@""#;
    std::fs::create_dir(desk.path("out")).unwrap();
    let mut command = Command::new("bwrap");
    command.args(["--dev-bind", "/", "/", "--size", &(24 << 20).to_string(), "--tmpfs"]).arg(desk.path("out"));
    let resumed = Ran::of(
        command.args(["sh", "-c", script, "sh", env!("CARGO_BIN_EXE_pl1")]).args(&grade).current_dir(desk.0.path()),
    )
    .expect(0);
    assert_eq!((desk.read("status").trim(), desk.read("first").as_str()), ("2", ""));
    assert_has(desk.read("complaint"), "the disk is full");
    assert_whole(&desk, "stopped");
    assert_has(&resumed.err, "Cases run: 7 ");
    assert_eq!(resumed.out, desk.pl1(&grade).expect(0).out);
}

#[test]
fn two_runs_on_one_folder_take_turns() {
    let desk = class_of(4);
    let runs = std::thread::scope(|scope| {
        [0, 1].map(|_| scope.spawn(|| desk.grade_scripts(&[]))).map(|run| run.join().unwrap())
    });
    assert_eq!(runs[0].out, runs[1].out);
    assert_eq!(runs.iter().filter(|run| run.err.contains("Cases run: 0 ")).count(), 1);
    assert_whole(&desk, "out");
}

#[test]
fn a_broken_transcript_file_is_run_again() {
    let desk = class_of(1);
    let first = desk.grade_scripts(&["--jobs", "1"]);
    let batch = Tree::read(&desk.path("out/transcripts")).0.into_keys().next().unwrap();
    desk.put(&format!("out/transcripts/{batch}"), "");
    assert_has(desk.pl1(&["report", "out"]).expect(2).err, "run `pl1 grade` again");
    assert_eq!(desk.grade_scripts(&[]).out, first.out);
}

#[test]
fn results_record_what_an_appeal_needs() {
    let desk = Desk::new();
    desk.put("class/s.zip", Tree::script(PERFECT).zip()).grade_scripts(&[]);
    let run: Value = serde_json::from_str(&desk.read("out/run.json")).unwrap();
    assert_eq!(
        run["submissions"][0]["digest"],
        Ran::of(Command::new("sha256sum").arg(desk.path("class/s.zip"))).out[..64]
    );
    assert_eq!(run["versions"]["pl1"], env!("CARGO_PKG_VERSION"));
    assert!(run["versions"]["jdk"].is_string());
    assert_has(desk.read(&format!("out/corpus/{}.json", run["corpus"].as_str().unwrap())), "lf/statement");
}

#[test]
fn shards_join_into_the_whole_class() {
    let desk = class_of(5);
    let whole = desk.grade_scripts(&[]).out;
    for (out, shard) in [("a", "1/3"), ("b", "2/3"), ("c", "3/3")] {
        desk.pl1(&grade_into(out, &["--shard", shard])).expect(0);
    }
    desk.pl1(&grade_into("other", &["--shard", "3/3", "--case", "spacing/tabs"])).expect(0);
    assert_eq!(desk.pl1(&["report", "c", "a", "b", "--format", "json"]).expect(0).out, whole);
    assert_has(desk.pl1(&["report", "a", "c", "never-ran"]).expect(2).err, "shard 2/3 is missing");
    assert_has(desk.pl1(&["report", "a", "b", "other"]).expect(2).err, "other (shard 3/3) was run on another corpus");
    assert_eq!(desk.pl1(&["report", "a", "c", "--partial", "--format", "json"]).expect(0).rows().len(), 3);
    assert_has(desk.read("a/report.html"), "shard 2/3 is missing");
    desk.pl1(&grade_into("d", &["--shard", "4/3"])).expect(2);
}

#[test]
fn results_of_format_1_open_and_those_of_a_later_format_are_left_alone() {
    let desk = class_of(1);
    let stored = Tree::read(&repo("harness/tests/format-1"));
    stored.write(&desk.path("out"));
    let rows = desk.pl1(&["report", "out", "--format", "json"]).expect(0).rows();
    let marks: Vec<String> =
        rows.iter().map(|row| format!("{} {} {}", row["name"], row["status"], row["final_mark"])).collect();
    assert_eq!(marks, [r#""broken" "unreadable" null"#, r#""late" "graded" 88.89"#, r#""right" "graded" 100.0"#]);

    let later = stored.edit("run.json", r#""version": 1"#, r#""version": 3"#);
    later.write(&desk.path("out"));
    for args in [vec!["report", "out"], grade_into("out", &[])] {
        assert_has(desk.pl1(&args).expect(2).err, "install a newer pl1");
    }
    assert_eq!(desk.read("out/run.json"), later.text("run.json"));
}
