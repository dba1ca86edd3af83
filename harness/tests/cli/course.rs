use crate::support::{Desk, PERFECT, Tree, assert_has, list};

/// `late` gets every part right but the line; `half` fails one valid case of three.
fn graded() -> Desk {
    let desk = Desk::new();
    desk.hand_in("late", &Tree::script(&PERFECT.replace("line 6", "line 7")))
        .hand_in("half", &Tree::script(&format!("grep -q '#' \"$1\" && exit\n{PERFECT}")))
        .hand_in("yes", &Tree::script("echo Parsing process ended."))
        .hand_in("no", &Tree::script("echo Syntax error at line 6"))
        .hand_in(
            "odd",
            &Tree::script(
                &PERFECT
                    .replace("Lexical error at line ", "L@")
                    .replace("Syntax error at line ", "S@")
                    .replace("Parsing process ended.", "bien"),
            ),
        )
        .hand_in("wrapped", &Tree::default().with("p/run.sh", PERFECT))
        .grade_scripts(&[]);
    // From here on there is no compiler to run.
    for folder in ["class", "out/cache"] {
        std::fs::remove_dir_all(desk.path(folder)).unwrap();
    }
    desk
}

#[test]
fn a_course_file_changes_marks_with_no_compiler_run() {
    let desk = graded();
    // half, late, no, odd, wrapped, yes
    let table = [
        ("", [8.0, 8.89, 0.0, 0.0, 10.0, 0.0]),
        ("[marks]\nformula = 'sum'", [8.33, 9.0, 0.0, 0.0, 10.0, 5.0]),
        ("[marks]\nformula = 'sum'\nvalid = 3\nscale = 100", [75.0, 95.0, 0.0, 0.0, 100.0, 75.0]),
        ("[marks.parts]\nline = 0", [8.0, 10.0, 0.0, 0.0, 10.0, 0.0]),
        ("[marks]\ndelivery_penalty = 1.5", [8.0, 8.89, 0.0, 0.0, 8.5, 0.0]),
        ("[cases]\nexclude = ['lf/comment']", [10.0, 8.89, 0.0, 0.0, 10.0, 0.0]),
        (
            "[patterns]\nlexical = ['L@(?<line>\\d+)']\nsyntax = ['S@(?<line>\\d+)']\nsuccess = ['^bien']",
            [8.0, 8.89, 0.0, 10.0, 10.0, 0.0],
        ),
        ("[[overrides]]\nstudent = 'yes'\nmark = 5\nreason = 'Appeal'", [8.0, 8.89, 0.0, 0.0, 10.0, 5.0]),
    ];
    for (file, marks) in table {
        let rows =
            desk.put("c.toml", file).pl1(&["report", "out", "--course", "c.toml", "--format", "json"]).expect(0).rows();
        assert_eq!(rows.iter().map(|row| row["final_mark"].as_f64().unwrap()).collect::<Vec<_>>(), marks, "{file}");
        assert_eq!(rows[4]["mark"].as_f64().unwrap(), marks[4] * 10.0 / rows[4]["scale"].as_f64().unwrap());
    }
    assert_eq!(
        desk.pl1(&["report", "out", "--format", "json"]).row("yes")["override"],
        "Appeal",
        "the last file stays in force"
    );
    let moved = desk.put("c.toml", "").pl1(&["report", "out", "--course", "c.toml"]).expect(0).out;
    assert_has(moved, "Marks that moved:\n  yes: 5.00 -> 0.00\n\n");
}

#[test]
fn a_groups_weight_does_not_depend_on_its_size() {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::script("grep -q '\t' \"$1\" || echo OK"));
    let mark = |file: &str| {
        let flags =
            ["--run", "sh run.sh {file}", "--case", "spacing/tabs", "--case", "unchecked", "--course", "c.toml"];
        desk.put("c.toml", file).grade(&flags).row("s")["mark"].as_f64().unwrap()
    };
    assert_eq!(
        [mark(""), mark("[marks.groups]\nunchecked = 3"), mark("[marks.groups]\nspacing = 0")],
        [5.0, 7.5, 10.0]
    );
}

#[test]
fn the_file_from_init_changes_nothing_even_uncommented() {
    let desk = Desk::new();
    desk.pl1(&["init"]).expect(0);
    assert_has(desk.pl1(&["init"]).expect(2).err, "exists");
    let setting = regex::Regex::new(r"(?m)^# ([a-z_-]+ = (?:[0-9]+|\[\]|.harmonic.))$").unwrap();
    desk.put("all.toml", &*setting.replace_all(&desk.read("course.toml"), "$1"));
    assert_has(desk.read("all.toml"), "\nconditionals = 1\n");
    desk.hand_in("s", &Tree::script(&PERFECT.replace("line 6", "line 7")));
    let plain = desk.grade_scripts(&[]).out;
    for file in ["course.toml", "all.toml"] {
        let ran = desk.grade_scripts(&["--course", file]);
        assert_has(&ran.err, "Cases run: 0 ");
        assert_eq!(ran.out, plain);
    }
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let desk = Desk::new();
    desk.hand_in("s", &Tree::script(PERFECT));
    let table = [
        ("[marks]\nformla = 'sum'", "unknown field `formla`"),
        ("[marks]\nscale = -1", "zero or more"),
        ("[marks]\nscale = 0", "more than 0"),
        ("[marks]\npass = 11", "over the scale"),
        ("[marks.groups]\nlops = 2", "no group `lops`"),
        ("[cases]\nhidden = ['nothing/*']", "no case matches"),
        ("[cases]\nexclude = ['[']", "unclosed"),
        ("[patterns]\nsyntax = ['(']", "unclosed group"),
        ("[limits]\nseconds = 0", "more than 0 seconds"),
        ("[[overrides]]\nstudent = 't'\nmark = 1\nreason = 'x'", "no submission is named `t`"),
        ("[[overrides]]\nreason = ' '\nstudent = 's'\nmark = 1", "needs a reason"),
        ("\nversion = 2", "install a newer pl1"),
    ];
    for (file, wanted) in table {
        let complaint = desk
            .put("c.toml", file)
            .pl1(&["grade", "class", "--out", "out", "--course", "c.toml", "--run", "sh run.sh {file}"])
            .expect(2)
            .err;
        for part in ["c.toml", "line 2", wanted] {
            assert_has(&complaint, part);
        }
    }
}

#[test]
fn hidden_cases_count_but_students_never_see_them() {
    let desk = graded();
    let row = desk
        .put("c.toml", "[cases]\nhidden = ['lf/comment']")
        .pl1(&["report", "out", "--course", "c.toml", "--format", "json"])
        .row("half");
    assert_eq!(row["mark"], 8.0);
    assert_has(desk.read("out/students/half/staff.html"), "lf/comment");
    let feedback = desk.read("out/students/half/feedback.html");
    assert_has(&feedback, "Hidden cases failed, which are not shown: 1");
    for secret in ["lf/comment", "# nota", "Likely causes", "wrapped"] {
        assert!(!feedback.contains(secret), "{secret}");
    }
    let gradescope: serde_json::Value = serde_json::from_str(&desk.read("out/students/half/results.json")).unwrap();
    assert_eq!(
        list(&gradescope["tests"]).iter().find(|test| test["name"] == "lf/comment").unwrap()["visibility"],
        "hidden"
    );
    // Gradescope hides the total from whoever has a hidden test.
    for student in Tree::read(&desk.path("out/students")).0.iter().filter(|it| it.0.ends_with("results.json")) {
        assert_has(String::from_utf8_lossy(student.1), r#""visibility": "hidden""#);
    }
    desk.hand_in("s", &Tree::script(PERFECT));
    let checked = desk
        .pl1(&[
            "selfcheck",
            "class/s",
            "--course",
            "c.toml",
            "--run",
            "sh run.sh {file}",
            "--case",
            "lf",
            "--format",
            "json",
        ])
        .expect(0);
    assert_eq!(list(&checked.row("s")["cases"]).len(), 4);
}

#[test]
fn an_override_finds_a_name_however_its_accents_and_spaces_are_encoded() {
    let desk = Desk::new();
    desk.put("c.toml", "[[overrides]]\nstudent = 'pra\u{301}ctica\u{a0}1'\nmark = 5\nreason = 'Appeal'");
    let ran = desk.hand_in("práctica 1", &Tree::script(PERFECT)).grade_scripts(&["--course", "c.toml"]);
    assert_eq!(ran.row("práctica 1")["final_mark"], 5.0);
}
