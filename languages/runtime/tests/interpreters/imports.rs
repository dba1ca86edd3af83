//! OLC's `USES`.

use pl1_olc::PACK;
use pl1_runtime::{Limits, Project};

use crate::support::{run, summary};

fn project() -> Project {
    let files = [
        (
            "counter.olc",
            "PROGRAM counter; USES base; VAR INT : n; BEGIN OUT(\"never\"); END
             PROCEDURE INT : next(); BEGIN n := n + one(); RETURN n; END
             PROCEDURE who(); BEGIN OUT(\"counter\"); END
             PROCEDURE ask(); BEGIN who(); END",
        ),
        ("base.olc", "PROGRAM base; BEGIN END PROCEDURE INT : one(); BEGIN RETURN 1; END"),
        ("rival.olc", "PROGRAM rival; BEGIN END PROCEDURE who(); BEGIN OUT(\"rival\"); END"),
        ("circle.olc", "PROGRAM circle; USES main; USES circle; BEGIN END PROCEDURE f(); BEGIN g(); END"),
        ("broken.olc", "PROGRAM broken; BEGIN END\nPROCEDURE f(); BEGIN\nOUT(;\nOUT(z);\nOUT(1); END"),
    ];
    Project::Memory(files.into_iter().map(|(name, text)| (name.to_owned(), text.to_owned())).collect())
}

fn result(rest: &str, project: &Project) -> String {
    let (output, outcome) = run(&PACK, &format!("PROGRAM p; {rest}"), project, Limits::default());
    summary(&PACK, &output, &outcome)
}

#[test]
fn only_an_imports_procedures_are_in_sight() {
    let who = "PROCEDURE who(); BEGIN OUT(\"main\"); END";
    for (rest, expected) in [
        ("USES counter; VAR INT : n; USES counter; BEGIN n := 7; next(); OUT(next()); OUT(n); END", "2 7"),
        ("USES counter; BEGIN OUT(n); END", "!semantic 1:36"),
        (&format!("USES counter; BEGIN who(); END {who}"), "main"),
        (&format!("USES counter; BEGIN ask(); END {who}"), "counter ?import-form"),
        ("USES rival; USES counter; BEGIN who(); END", "rival ?import-form"),
        ("USES counter; BEGIN OUT(one()); END", "!semantic 1:36 ?import-form"),
        ("USES circle; BEGIN f(); END PROCEDURE g(); BEGIN OUT(1); END", "1 ?import-form"),
        ("USES absent; BEGIN OUT(1); END", "1 !semantic 1:17"),
    ] {
        assert_eq!(result(rest, &project()), expected, "{rest}");
    }
}

#[test]
fn errors_and_charts_come_from_the_imported_file() {
    let source = "PROGRAM p; USES broken; BEGIN f(); GRAF(f); END";
    let (output, outcome) = run(&PACK, source, &project(), Limits::default());
    assert_eq!(summary(&PACK, &output, &outcome), "1 !syntax 3:5 !semantic 4:5");
    assert!(outcome.errors.iter().all(|error| error.file == "broken.olc"));
    assert!(outcome.flow_charts[0].dot.contains("OUT(z)"));
}

#[test]
fn a_folder_gives_only_its_own_text_files() {
    let outside = tempfile::tempdir().unwrap();
    let path = outside.path().join("project");
    let library = "PROGRAM lib; BEGIN END PROCEDURE f(); BEGIN OUT(1); END";
    std::fs::create_dir_all(path.join("folder.olc")).unwrap();
    std::fs::write(path.join("lib.olc"), library).unwrap();
    std::fs::write(path.join("binary.olc"), [0xFF]).unwrap();
    std::fs::write(outside.path().join("above.olc"), library).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("../above.olc", path.join("link.olc")).unwrap();
    let project = Project::Folder { path, decode: |bytes| String::from_utf8(bytes.to_vec()).ok() };
    assert_eq!(result("USES lib; BEGIN f(); END", &project), "1");
    for name in ["above", "link", "folder", "binary"] {
        assert_eq!(
            result(&format!("USES {name}; BEGIN\nf(); END"), &project),
            "!semantic 1:17 !semantic 2:1",
            "{name}"
        );
    }
}
