//! Reports over earlier reports: only what changed is made again, and nothing stale is kept.

use std::collections::BTreeMap;
use std::time::SystemTime;

use crate::support::{Desk, PERFECT, SCRIPTS, Tree, assert_has, repo};

fn class() -> Desk {
    let desk = Desk::new();
    desk.hand_in("right", &Tree::script(PERFECT))
        .hand_in("late", &Tree::script(&PERFECT.replace("line 6", "line 7")))
        .put("class/broken.zip", "not a zip");
    desk
}

/// What a command prints, and the reports that it leaves in `out`.
fn reports(desk: &Desk, args: &[&str]) -> BTreeMap<String, String> {
    let printed = desk.pl1(args).expect(0).out;
    let mut files = Tree::read(&desk.path("out")).0;
    files.retain(|path, _| {
        path.starts_with("students/") || [".html", ".csv", ".jsonl"].iter().any(|it| path.ends_with(it))
    });
    let mut all: BTreeMap<_, _> = files.into_iter().map(|(path, it)| (path, String::from_utf8(it).unwrap())).collect();
    let mut zip = zip::ZipArchive::new(std::fs::File::open(desk.path("out/feedback.zip")).unwrap()).unwrap();
    for index in 0..zip.len() {
        all.insert(format!("zipped {index}"), std::io::read_to_string(zip.by_index(index).unwrap()).unwrap());
    }
    // Only a folder with a past can tell whose marks moved.
    let moved = regex::Regex::new(r"\n(Marks that moved|Notas que han cambiado):\n(  .*\n)*").unwrap();
    all.insert("printed".into(), moved.replace(&printed, "").into());
    all
}

/// Grades over what `out` holds, and expects all to be as in a new folder.
#[track_caller]
fn assert_as_new(desk: &Desk, flags: &[&str]) -> String {
    let args = [&["grade", "class", "--out", "out"], flags].concat();
    let refreshed = reports(desk, &args);
    std::fs::rename(desk.path("out"), desk.path("used")).unwrap();
    assert_eq!(refreshed, reports(desk, &args), "with {flags:?}");
    std::fs::remove_dir_all(desk.path("out")).unwrap();
    std::fs::rename(desk.path("used"), desk.path("out")).unwrap();
    refreshed["printed"].clone()
}

#[test]
fn only_the_student_who_changed_is_marked_again() {
    let desk = class();
    let written = || -> Vec<SystemTime> {
        let files =
            ["students/right/feedback.html", "cache/sheets/right.json", "students/late/feedback.html", "feedback.zip"];
        files.iter().map(|file| desk.path("out").join(file).metadata().unwrap().modified().unwrap()).collect()
    };
    desk.pl1(&[&["grade", "class", "--out", "out"], &SCRIPTS[..]].concat()).expect(0);
    let first = written();
    desk.grade_scripts(&[]);
    desk.pl1(&["report", "out"]).expect(0);
    assert_eq!(written(), first);
    desk.hand_in("late", &Tree::script(&format!("# mended\n{PERFECT}"))).grade_scripts(&[]);
    let kept: Vec<bool> = written().iter().zip(&first).map(|(now, then)| now == then).collect();
    assert_eq!(kept, [true, true, false, false]);
}

#[test]
fn every_change_reaches_every_report() {
    let desk = class();
    desk.put("course.toml", "[marks]\nscale = 7\n[cases]\nhidden = ['lf/statement']")
        .put("mine/lf/new.case", "programa nuevo: comienzo fin\n---\nexpect = \"syntax\"\nline = 2\n");
    desk.grade_scripts(&[]);
    // One change at a time, so that none hides another.
    let mut flags = SCRIPTS.to_vec();
    for more in
        [&[][..], &["--failures", "1"], &["--locale", "es"], &["--course", "course.toml"], &["--corpus", "mine"]]
    {
        flags.extend(more);
        assert_as_new(&desk, &flags);
    }
    desk.hand_in("right", &Tree::script("echo 'Parsing process ended.'"));
    assert_as_new(&desk, &flags);
    std::fs::remove_dir_all(desk.path("class/late")).unwrap();
    assert_as_new(&desk, &flags);
    assert!(!desk.path("out/cache/sheets/late.json").exists());
}

#[test]
fn a_lost_or_damaged_report_is_made_again() {
    let desk = class();
    desk.grade_scripts(&[]);
    for file in ["students/late/feedback.html", "students/right/junit.xml", "cache/sheets/late.json", "feedback.zip"] {
        desk.put(&format!("out/{file}"), "");
        assert_as_new(&desk, &SCRIPTS);
    }
    for folder in ["students", "cache"] {
        std::fs::remove_dir_all(desk.path("out").join(folder)).unwrap();
        assert_as_new(&desk, &SCRIPTS);
    }
}

#[test]
fn cases_that_end_otherwise_when_run_again_change_the_students_page() {
    let desk = Desk::new();
    let tool = desk.put("tools/compiler", "echo 'Parsing process ended.'").path("tools/compiler");
    desk.hand_in("s", &Tree::script(&format!(". {}", tool.display())));
    let flags = [&SCRIPTS[..], &["--allow-read", "tools"]].concat();
    assert_eq!(desk.grade(&flags).row("s")["mark"], 0.0);
    desk.put("tools/compiler", PERFECT);
    std::fs::remove_dir_all(desk.path("out/transcripts")).unwrap();
    assert_has(assert_as_new(&desk, &flags), "10.00");
}

#[test]
fn a_changed_pack_reaches_the_reports() {
    let desk = Desk::new();
    let pack = Tree::read(&repo("languages/carlos"));
    let flags = ["--language", "pack", "--run", "sh run.sh {file}", "--case", "running/precedence"];
    pack.write(&desk.path("pack"));
    desk.hand_in("s", &Tree::script("echo wrong")).grade(&flags);
    let before = desk.read("out/students/s/feedback.html");
    desk.put("pack/queries/highlights.scm", "");
    assert_as_new(&desk, &flags);
    assert_ne!(desk.read("out/students/s/feedback.html"), before);
}
