//! Whatever a student plausibly hands in is graded as they meant it. Breaches are noted, and doubts go to staff.

use std::io::{Cursor, Read, Write};

use serde_json::Value;
use zip::write::SimpleFileOptions;

use crate::support::{Desk, PARSER, PERFECT, Ran, SCANNER, Tree, assert_has, list};

/// A zip of trees, each in a folder (or at the top) and last saved in some year.
fn dated(copies: &[(&str, u16, &Tree)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (folder, year, tree) in copies {
        let time = zip::DateTime::from_date_and_time(*year, 1, 1, 0, 0, 0).unwrap();
        for (path, bytes) in &tree.0 {
            zip.start_file(format!("{folder}{path}"), SimpleFileOptions::default().last_modified_time(time)).unwrap();
            zip.write_all(bytes).unwrap();
        }
    }
    zip.finish().unwrap().into_inner()
}

fn with_link(zip: Vec<u8>, name: &str, target: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new_append(Cursor::new(zip)).unwrap();
    zip.add_symlink(name, target, SimpleFileOptions::default()).unwrap();
    zip.finish().unwrap().into_inner()
}

/// Holds a submission to a 10, and to what is said of it: its breaches, and what staff are asked to look at.
#[track_caller]
fn check(ran: &Ran, name: &str, breaches: &[&str], doubts: &[&str]) {
    let row = ran.row(name);
    assert_eq!(row["mark"], 10.0, "{name}: {} {} {}", row["problem"], row["notes"], row["build_log"]);
    let noted = list(&row["notes"]).iter().filter(|note| note["kind"] == "delivery").map(|note| &note["text"]);
    for (said, wanted) in
        [(noted.collect::<Vec<&Value>>(), breaches), (list(&row["attention"]).iter().collect(), doubts)]
    {
        assert_eq!(said.len(), wanted.len(), "{name}: {said:?}");
        said.iter().zip(wanted).for_each(|(said, wanted)| assert_has(said, wanted));
    }
}

const NOT_AT_ROOT: &str = "not at the root";

/// The same copies must give the same choice, with the skeleton and with staff's own commands.
fn check_copies(new: &Tree, old: &Tree, flags: &[&str]) {
    let desk = Desk::new();
    let hand_in = |name: &str, copies: &[(&str, u16, &Tree)]| desk.put(&format!("class/{name}.zip"), dated(copies));
    hand_in("copy", &[("Copia de PL1/", 2025, old), ("PL1/", 2026, new)]);
    hand_in("names-lie", &[("a old/deep/", 2026, new), ("final/", 2025, old)]);
    hand_in("same-date", &[("PL1/", 2026, new), ("PL1 - copia/", 2026, old)]);
    hand_in("backup", &[("", 2025, new), ("respaldo/", 2026, new)]);
    hand_in("inside", &[("", 2025, old), ("v2/", 2026, new)]);
    hand_in("zipped", &[("PL1/", 2025, old), ("", 2026, &Tree::default().with("b.zip", dated(&[("", 2026, new)])))]);
    hand_in("spare", &[("", 2025, &new.clone().with("otro.zip", dated(&[("", 2026, old)])))]);
    desk.put("class/Dos_1_assignsubmission_file/a.zip", dated(&[("", 2026, new)]))
        .put("class/Dos_1_assignsubmission_file/b.rar", b"Rar!\x1A\x07\x00")
        .put("class/Texto_2_assignsubmission_file/p.zip.txt", new.zip())
        .put("class/Texto_2_assignsubmission_onlinetext/onlinetext.html", "<p>Un saludo</p>")
        .put("class/Solo_3_assignsubmission_onlinetext/onlinetext.html", "<p>En mi repositorio</p>")
        .put("class/Leeme_4_assignsubmission_file_p.zip", new.zip())
        .put("class/Leeme_4_assignsubmission_file_LEEME.txt", "Hola")
        .put("class/Leeme_4_assignsubmission_file_prueba.pl1", "programa");
    let tools = with_link(new.clone().with(".history/run.sh", "").zip(), ".venv/bin/python", "/usr/bin/python3");
    desk.put("class/tools.zip", with_link(tools, "apuntes", "/home/apuntes"));

    let ran = desk.grade(flags);
    check(&ran, "copy", &[NOT_AT_ROOT], &["graded PL1; not used: Copia de PL1 (the newest"]);
    check(&ran, "names-lie", &[NOT_AT_ROOT], &["graded a old/deep; not used: final"]);
    check(&ran, "same-date", &[NOT_AT_ROOT], &["their dates do not tell"]);
    check(&ran, "backup", &[], &[]);
    check(&ran, "inside", &["but in v2"], &["graded v2"]);
    check(&ran, "zipped", &["a zip inside another"], &["graded b.zip; not used: PL1"]);
    check(&ran, "spare", &[], &["graded what is at the root; not used: otro.zip (there are newer files"]);
    check(&ran, "Dos (1)", &["several files"], &["b.rar is a RAR archive"]);
    check(&ran, "Texto (2)", &[], &[]);
    check(&ran, "Leeme (4)", &["several files"], &[]);
    check(&ran, "tools", &[], &[]);
    assert_has(&ran.row("tools")["notes"], "the link apuntes leads outside");
    assert_has(&ran.row("Solo (3)")["problem"], "only online text");
}

#[test]
fn the_newest_copy_of_the_skeleton_is_graded() {
    check_copies(&Tree::sample("correct"), &Tree::sample("crlf-only"), &["--case", "lf"]);
}

#[test]
fn the_newest_copy_is_graded_under_staffs_commands() {
    check_copies(&Tree::script(PERFECT), &Tree::script("exit"), &["--run", "sh run.sh {file}", "--case", "lf"]);
}

#[test]
fn two_folders_that_differ_only_in_their_dates_get_their_own_marks() {
    let desk = Desk::new();
    for (student, older) in [("improved", "bad"), ("spoiled", "good")] {
        desk.hand_in(student, &Tree::default().with("good/run.sh", PERFECT).with("bad/run.sh", ""));
        let file = std::fs::File::options().write(true).open(desk.path(&format!("class/{student}/{older}/run.sh")));
        file.unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
    }
    let ran = desk.grade_scripts(&["--jobs", "1"]);
    assert_eq!([&ran.row("improved")["mark"], &ran.row("spoiled")["mark"]], [10.0, 0.0]);
}

#[test]
fn staffs_commands_show_where_the_root_is() {
    let desk = Desk::new();
    let project = Tree::default()
        .with("back/run.sh", ". ./back/node_modules/p/main.sh")
        .with("back/node_modules/p/main.sh", PERFECT)
        .with("back/parser.cup", "")
        .with("front/run.sh", "");
    let crowded = (0..60).fold(project.clone().with("back/run.sh", PERFECT), |tree, index| {
        tree.with(&format!("front/node_modules/{index}.js"), "")
    });
    desk.put("class/two-parts.zip", project.zip())
        .put("class/stray.zip", project.renamed(|path| format!("p/{path}")).with("prueba.js", "").zip())
        .put("class/crowded.zip", crowded.zip())
        .hand_in("crowded-folder", &crowded);
    let ran = desk.grade(&["--run", "sh back/run.sh {file}", "--case", "lf", "--limit", "archive_entries=50"]);
    check(&ran, "two-parts", &[], &[]);
    check(&ran, "stray", &["but in p"], &[]);
    check(&ran, "crowded", &[], &["do not fit"]);
    check(&ran, "crowded-folder", &[], &["do not fit"]);

    // These commands name no file.
    let (new, old) = (Tree::script(PERFECT), Tree::script(""));
    desk.put("copies/s.zip", dated(&[("a/", 2026, &new), ("b/", 2025, &old)]));
    let flags = ["grade", "copies", "--out", "out", "--format", "json", "--run", "sh *.sh {file}", "--case", "lf"];
    check(&desk.pl1(&flags).expect(0), "s", &["but in a"], &["not used: b"]);
}

#[test]
fn specifications_are_found_wherever_they_are() {
    let sample = Tree::sample("correct");
    let moved = |folder: &str| sample.renamed(|path| path.replace("doc/specs/", folder));
    let other = Tree::default().with("doc/specs/parser_v2.cup", "terminal X;");
    let accented = sample
        .clone()
        .with("src/compiler/Ana\u{301}lisis.java", "package compiler;\npublic class Análisis {}\n")
        .with("src/compiler/Uses.java", "package compiler;\nclass Uses { Análisis it; }\n");
    let apart = sample.renamed(|path| path.strip_prefix("doc/specs/").map_or(format!("Proyecto/{path}"), String::from));
    let desk = Desk::new();
    desk.put("class/specs.zip", moved("specs/").zip())
        .put("class/top.zip", moved("").zip())
        .put("class/notepad.zip", sample.renamed(|path| path.replace(PARSER, "doc/specs/Parser.cup.txt")).zip())
        .put("class/apart.zip", apart.zip())
        .put("class/older.zip", dated(&[("", 2026, &sample), ("", 2025, &other)]))
        .put("class/newer.zip", dated(&[("", 2025, &sample), ("", 2026, &other)]))
        .put("class/mac.zip", accented.zip())
        .hand_in("mac-folder", &accented);
    let ran = desk.grade(&["--case", "lf"]);
    let both = ["scanner.flex was handed in for doc/specs/scanner.flex", "for doc/specs/parser.cup"];
    check(&ran, "specs", &both, &[]);
    check(&ran, "top", &both, &[]);
    check(&ran, "notepad", &["doc/specs/Parser.cup.txt was handed in"], &[]);
    check(&ran, "apart", &["but in Proyecto", both[0], both[1]], &[]);
    check(&ran, "older", &[], &[]);
    check(&ran, "newer", &[], &["not used: doc/specs/parser_v2.cup"]);
    check(&ran, "mac", &[], &[]);
    check(&ran, "mac-folder", &[], &[]);
}

#[test]
fn staffs_skeleton_fills_in_only_what_is_missing() {
    const TOKEN: &str = "src/compiler/lexical/Token.java";
    let sample = Tree::sample("correct");
    let given = sample.clone().with(PARSER, "// Complete this").with(SCANNER, "// And this");
    // A student may well delete a class that they do not use.
    let given = given.with("src/compiler/Unused.java", "package compiler;\nclass Unused {}\n");
    let specs = Tree::default().with("scanner.flex", &sample.0[SCANNER]).with("parser.cup", &sample.0[PARSER]);
    let desk = Desk::new();
    desk.put("staff/skeleton.zip", given.renamed(|path| format!("PL1/{path}")).zip())
        .put("staff/course.toml", "skeleton = 'skeleton.zip'")
        .put("class/whole.zip", sample.zip())
        .put("class/no-token.zip", sample.clone().without(TOKEN).zip())
        .put("class/own-token.zip", specs.clone().with("Token.java", &sample.0[TOKEN]).zip())
        .put("class/beside.zip", dated(&[("", 2025, &specs), ("esqueleto/", 2026, &given)]));
    specs.renamed(|name| format!("Ana_1_assignsubmission_file_{name}")).write(&desk.path("class"));

    let ran = desk.grade(&["--case", "lf", "--course", "staff/course.toml"]);
    let (taken, report) = ("taken from the skeleton", "memoria.pdf is missing");
    check(&ran, "whole", &[], &[]);
    check(&ran, "no-token", &["skeleton: src/compiler/lexical/Token.java\""], &[]);
    check(&ran, "Ana (1)", &["scanner.flex", "parser.cup", taken, report], &[]);
    check(&ran, "own-token", &["not in src", "scanner.flex", "parser.cup", taken, report], &[]);
    assert!(!ran.row("own-token")["notes"].to_string().contains(TOKEN));
    check(&ran, "beside", &["not in src", "scanner.flex", "parser.cup", report], &["not used: esqueleto"]);

    specs.write(&desk.path("mine"));
    let selfcheck =
        |more: &[&str]| desk.pl1(&[&["selfcheck", "mine", "--case", "lf", "--format", "json"], more].concat());
    assert_eq!(selfcheck(&["--skeleton", "staff/skeleton.zip"]).rows()[0]["mark"], 10.0);
    assert_has(&selfcheck(&[]).expect(1).rows()[0]["attention"], "--skeleton fills that in");
    assert_has(selfcheck(&["--skeleton", "mine"]).expect(2).err, "the skeleton mine: it has no src/compiler/test");
}

/// This machine's JFlex, without the manifest that points to its CUP, is a jar such as JFlex 1.9's.
#[test]
fn a_jflex_with_no_cup_runtime_of_its_own_builds() {
    let path = std::env::var("PL1_JFLEX_JAR").unwrap_or("/usr/share/java/jflex.jar".into());
    let mut jar = zip::ZipArchive::new(std::fs::File::open(path).expect("scripts/setup installs JFlex")).unwrap();
    let mut bare = Tree::default();
    for index in 0..jar.len() {
        let (mut entry, mut bytes) = (jar.by_index(index).unwrap(), Vec::new());
        let name = entry.name().unwrap().into_owned();
        if !name.starts_with("META-INF") && !name.starts_with("java_cup") && !entry.is_dir() {
            entry.read_to_end(&mut bytes).unwrap();
            bare = bare.with(&name, bytes);
        }
    }
    let desk = Desk::new();
    desk.hand_in("s", &Tree::sample("correct").with("lib/jflex-1.9.1.jar", bare.zip()));
    check(&desk.grade(&["--case", "lf"]), "s", &[], &[]);
}
