use std::io::Write;

use zip::write::SimpleFileOptions;

use crate::support::{Desk, PERFECT, SCRIPTS, Tree, assert_has, strings};

fn good() -> Tree {
    Tree::script(PERFECT)
}

fn zip_with(fill: impl FnOnce(&mut zip::ZipWriter<std::io::Cursor<Vec<u8>>>)) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    fill(&mut zip);
    zip.finish().unwrap().into_inner()
}

fn saved_in(year: u16, script: &str) -> Vec<u8> {
    zip_with(|zip| {
        let time = zip::DateTime::from_date_and_time(year, 1, 1, 0, 0, 0).unwrap();
        zip.start_file("run.sh", SimpleFileOptions::default().last_modified_time(time)).unwrap();
        zip.write_all(script.as_bytes()).unwrap();
    })
}

#[test]
fn zips_open_as_their_authors_meant() {
    let sample = Tree::sample("correct");
    let mut legacy = sample
        .renamed(|path| format!("Pr~ctica/uno/{path}"))
        .with("__MACOSX/Pr~ctica/uno/doc/specs/._parser.cup", [0, 5])
        .zip();
    // 0xA0 is `á` in CP437.
    let places: Vec<usize> =
        legacy.windows(8).enumerate().filter(|(_, name)| name == b"Pr~ctica").map(|(at, _)| at + 2).collect();
    places.into_iter().for_each(|at| legacy[at] = 0xA0);
    let desk = Desk::new();
    desk.put("class/wrapped.zip", legacy)
        .put("class/windows.ZIP", sample.renamed(|path| path.replace('/', "\\")).with("src\\._Log.java", [0, 5]).zip());
    let ran = desk.grade(&["--case", "lf"]);
    assert_eq!([&ran.row("wrapped")["mark"], &ran.row("windows")["mark"]], [10.0, 10.0]);
    assert_has(&ran.row("wrapped")["notes"], "the tree is not at the root, but in Práctica/uno");
    assert_eq!(ran.row("windows")["notes"], serde_json::json!([]));
}

#[test]
fn what_cannot_be_opened_is_named_and_the_class_goes_on() {
    let link = |target: &str| zip_with(|zip| zip.add_symlink("run.sh", target, SimpleFileOptions::default()).unwrap());
    let nested = (0..4).fold(good().zip(), |inner, _| Tree::default().with("inner.zip", inner).zip());
    let many = (0..60).fold(good(), |tree, index| tree.with(&index.to_string(), ""));
    let table = [
        ("rar.zip", b"Rar!\x1A\x07\x00".to_vec(), "is a RAR archive"),
        ("seven.7z", b"7z\xBC\xAF\x27\x1C".to_vec(), "is a 7z archive"),
        ("cut.zip", good().zip()[..60].to_vec(), "cut-off"),
        ("empty.zip", Vec::new(), "is empty"),
        ("notes.txt", b"hello".to_vec(), "is not a zip"),
        ("up.zip", good().with("../../../escaped", "").zip(), "leads outside"),
        ("absolute.zip", good().with("/escaped", "").zip(), "leads outside"),
        ("link.zip", link("../good/run.sh"), "leads outside"),
        ("bomb.zip", good().with("zeros", vec![0; 3 << 20]).zip(), "over 2 MiB"),
        ("many.zip", many.zip(), "over 50 entries"),
        ("nested.zip", nested, "nested over 3 deep"),
        ("clash.zip", good().with("run.sh/x", "").zip(), "both a file and a folder"),
        ("paper.zip", Tree::default().with("memoria.pdf", "%PDF-").zip(), "no code"),
    ];
    let desk = Desk::new();
    for (file, bytes, _) in &table {
        desk.put(&format!("class/{file}"), bytes);
    }
    desk.hand_in("good", &good()).put("class/borrower/notes", "");
    std::os::unix::fs::symlink("../good/run.sh", desk.path("class/borrower/run.sh")).unwrap();
    let ran = desk.grade_scripts(&["--limit", "archive_mib=2", "--limit", "archive_entries=50"]);
    assert_eq!(ran.row("good")["mark"], 10.0);
    for (file, wanted) in table.iter().map(|(file, _, wanted)| (*file, *wanted)).chain([("borrower", "leads outside")])
    {
        let row = ran.rows().into_iter().find(|row| row["files"][0] == file).unwrap();
        assert_eq!(row["status"], "unreadable", "{file}");
        assert_has(&row["problem"], wanted);
    }
    assert!(Tree::read(desk.0.path()).0.keys().all(|path| !path.ends_with("escaped")));
}

#[test]
fn moodles_download_is_read_in_all_three_namings() {
    for joint in ["/", "_/", "_"] {
        let entry = |who: &str, file: &str| format!("{who}_assignsubmission_file{joint}{file}");
        let download = Tree::default()
            .with(&entry("Participante Ñ_11", "a.zip"), good().zip())
            .with(&entry("Participante Ñ_12", "b.zip"), Tree::script("").zip())
            .with(&entry("Dos_13", "a-final.zip"), saved_in(2021, PERFECT))
            .with(&entry("Dos_13", "b-borrador.zip"), saved_in(2020, ""))
            .with(&entry("Dos_13", "memoria.pdf"), "%PDF-")
            .with("Dos_13_assignsubmission_onlinetext/texto.html", "<p>")
            .with(&entry("Rar_14", "p.rar"), b"Rar!\x1A\x07\x00")
            .with(&entry("Fuera_15", "../../x.zip"), good().zip());
        let desk = Desk::new();
        desk.put("download.zip", download.zip());
        let ran = desk
            .pl1(&[&["grade", "download.zip", "--out", "out", "--format", "json"], &SCRIPTS[..]].concat())
            .expect(0);
        let marks: Vec<String> =
            ran.rows().iter().map(|row| format!("{} {}", row["name"].as_str().unwrap(), row["mark"])).collect();
        assert_eq!(
            marks,
            [
                "Dos (13) 10.0",
                "Fuera (15) null",
                "Participante Ñ (11) 10.0",
                "Participante Ñ (12) 0.0",
                "Rar (14) null"
            ],
            "{joint}"
        );
        let two = ran.row("Dos (13)");
        assert_eq!(strings(&two["files"]).len(), 4);
        assert_has(&two["notes"], "a-final.zip; not used:");
        assert_has(&two["notes"], "several files were handed in");
        assert_has(&ran.row("Rar (14)")["problem"], "RAR");
    }
}

#[test]
fn a_zipped_class_folder_and_namesakes_are_kept_apart() {
    let desk = Desk::new();
    desk.put(
        "all.zip",
        Tree::default().with("class/a.zip", good().zip()).with("class/a/run.sh", "").with("class/.DS_Store", "").zip(),
    );
    let ran = desk.pl1(&[&["grade", "all.zip", "--out", "out", "--format", "json"], &SCRIPTS[..]].concat()).expect(0);
    assert_eq!((ran.rows().len(), &ran.row("a.zip")["mark"], &ran.row("a")["mark"]), (2, &10.0.into(), &0.0.into()));
}

#[test]
fn results_inside_the_class_are_not_a_submission() {
    let desk = Desk::new();
    desk.hand_in("s", &good());
    let into = |out: &str| desk.pl1(&[&["grade", "class", "--out", out, "--format", "json"], &SCRIPTS[..]].concat());
    assert_eq!([into("class/out").expect(0).rows().len(), into("class/out").expect(0).rows().len()], [1, 1]);
    into("class").expect(2);
}
