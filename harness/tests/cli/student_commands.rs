//! `[[student_commands]]`: students whose entry points differ.

use crate::support::{Desk, PERFECT, SCRIPTS, Tree, assert_has};

fn block(student: &str, commands: &str) -> String {
    format!("[[student_commands]]\nstudent = '{student}'\n{commands}\n")
}

fn class() -> Desk {
    let desk = Desk::new();
    desk.hand_in("usual", &Tree::script(PERFECT))
        .hand_in(
            "Iñaki",
            &Tree::default().with("src/main.sh", PERFECT).with("src/old.sh", "echo Parsing process ended."),
        )
        .hand_in("built", &Tree::default().with("source.sh", PERFECT));
    desk
}

#[test]
fn each_student_is_run_with_their_own_commands_and_again_only_if_those_change() {
    let desk = class();
    let grade = |entry: &str| {
        // The name is written with a combining tilde, as macOS would.
        let own = block("In\u{303}aki", &format!("run = 'sh src/{entry}.sh {{file}}'"));
        desk.put("c.toml", own + &block("built", "build = 'cp source.sh run.sh'"))
            .grade_scripts(&["--course", "c.toml"])
    };
    let first = grade("old");
    assert_eq!(["usual", "Iñaki", "built"].map(|name| first.row(name)["mark"].clone()), [10.0, 0.0, 10.0]);
    assert_has(&first.err, "Cases run: 21 ");

    let second = grade("main");
    assert_eq!(second.row("Iñaki")["mark"], 10.0);
    assert_has(&second.err, "Cases run: 7 ");
    assert!(!second.err.contains("Builds run"), "{}", second.err);

    desk.pl1(&["selfcheck", "class/Iñaki", "--course", "c.toml", "--case", "lf"]).expect(0);
    desk.put("c.toml", block("built", "build = 'true'"));
    assert_has(desk.pl1(&["report", "out", "--course", "c.toml"]).expect(0).err, "only `pl1 grade` can apply");
}

#[test]
fn a_slip_in_a_students_commands_is_named_before_anything_runs() {
    let desk = class();
    let run = "run = 'sh run.sh {file}'";
    for (file, complaint) in [
        (block("nobody", run), "c.toml, line 2: no submission is named `nobody`"),
        (block("usual", run) + &block("usual", run), "line 5: `usual` already has commands"),
        (block("usual", "run = 'sh run.sh'"), "line 3: the run command must say where the program goes"),
        (block("usual", ""), "line 2: give `build`, `run` or both"),
        (block("usual", "run = 'no-such-tool {file}'"), "there is no command `no-such-tool`"),
    ] {
        let grade = [&["grade", "class", "--out", "out", "--course", "c.toml"], &SCRIPTS[..]].concat();
        assert_has(desk.put("c.toml", file).pl1(&grade).expect(2).err, complaint);
    }
}
