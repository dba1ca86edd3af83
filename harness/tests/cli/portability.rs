//! What Windows asks of pl1 and can be shown on any system. harness/tests/windows has the rest.

use crate::support::{Desk, PERFECT, Tree};

#[test]
fn the_programs_path_is_one_word_however_the_command_quotes_it() {
    let desk = Desk::new();
    desk.hand_in("good", &Tree::script(PERFECT));
    for file in ["{file}", r#""{file}""#, "'{file}'"] {
        let run = format!(r#"echo \" "'" >/dev/null; sh run.sh {file}"#);
        let flags = ["--no-sandbox", "--case", "lf", "--format", "json", "--run", &run];
        let ran = desk.pl1(&[&["grade", "class", "--out", "Ana's $out"], &flags[..]].concat()).expect(0);
        assert_eq!(ran.row("good")["mark"], 10.0, "{run}");
    }
}

#[test]
fn no_students_folder_is_named_like_a_windows_device() {
    let desk = Desk::new();
    for name in ["aux", "com1", "conchi"] {
        desk.hand_in(name, &Tree::script(PERFECT));
    }
    desk.grade_scripts(&[]);
    assert_eq!(
        ["aux", "com1", "conchi"].map(|name| desk.path("out/students").join(name).exists()),
        [false, false, true]
    );
}
