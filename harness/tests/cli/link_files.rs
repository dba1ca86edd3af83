//! A checkout in which git wrote each symbolic link as a text file, as it does on Windows.

use std::fs;
use std::path::Path;

use walkdir::WalkDir;

use crate::support::{Desk, PERFECT, Tree, list, repo};

fn check_out_without_links(from: &Path, to: &Path) {
    for entry in WalkDir::new(from).into_iter().map(Result::unwrap) {
        let copy = to.join(entry.path().strip_prefix(from).unwrap());
        match fs::read_link(entry.path()) {
            Ok(target) => fs::write(copy, target.to_str().unwrap()).unwrap(),
            Err(_) if entry.file_type().is_dir() => fs::create_dir_all(copy).unwrap(),
            Err(_) => drop(fs::copy(entry.path(), copy).unwrap()),
        }
    }
}

#[test]
fn the_samples_hold_the_same_files_without_links() {
    let desk = Desk::new();
    for (number, class) in ["submissions", "languages/carlos/submissions"].into_iter().enumerate() {
        let copy = desk.path(&format!("class-{number}"));
        check_out_without_links(&repo(class), &copy);
        assert!(copy.join(".shared").is_file());
        let digests = |class: &Path, out: &str| {
            let flags = ["--build", "true", "--run", "echo {file}", "--case", "lf/comment"];
            desk.pl1(&[&["grade", class.to_str().unwrap(), "--out", out], &flags[..]].concat()).expect(0);
            let run: serde_json::Value = serde_json::from_str(&desk.read(&format!("{out}/run.json"))).unwrap();
            list(&run["submissions"]).iter().map(|it| it["digest"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
        };
        assert_eq!(digests(&copy, &format!("text-{number}")), digests(&repo(class), &format!("links-{number}")));
    }
}

#[test]
fn a_link_file_leads_only_into_the_shared_folder() {
    let desk = Desk::new();
    desk.hand_in("good", &Tree::script(PERFECT))
        .put("class/.shared/run.sh", PERFECT)
        .hand_in("shares", &Tree::script("../.shared/run.sh"))
        .hand_in("borrows", &Tree::script("../good/run.sh"))
        .hand_in("passes-through", &Tree::script("../.shared/../good/run.sh"));
    let ran = desk.grade_scripts(&[]);
    let marks = ["shares", "borrows", "passes-through"].map(|name| ran.row(name)["mark"].as_f64());
    assert_eq!(marks, [Some(10.0), Some(0.0), Some(0.0)]);
}
