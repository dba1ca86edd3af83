//! Whatever happens to a stored file, the marks stay the same or the command refuses and names that file.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::support::{Desk, PERFECT, Ran, SCRIPTS, Tree, assert_has, repo};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Harm {
    Delete,
    Empty,
    CutOff,
    EmptyObject,
    FlipBit,
    /// Leaves the length, and any JSON or TOML, as sound as they were.
    ChangeDigit,
    /// With another file of its kind.
    Swap,
}

const HARMS: [Harm; 7] =
    [Harm::Delete, Harm::Empty, Harm::CutOff, Harm::EmptyObject, Harm::FlipBit, Harm::ChangeDigit, Harm::Swap];

/// Harms the first file and leaves its date as it was, as a failing disk would. Only a swap touches the other.
fn inflict(harm: Harm, path: &Path, other: &Path, random: &mut Rng) {
    let mut bytes = fs::read(path).unwrap();
    match harm {
        Harm::Delete => return fs::remove_file(path).unwrap(),
        Harm::Empty => bytes.clear(),
        Harm::CutOff => bytes.truncate(random.usize(1..bytes.len() - 1)),
        Harm::EmptyObject => bytes = b"{}".into(),
        Harm::FlipBit => {
            let index = random.usize(..bytes.len() - 1);
            bytes[index] ^= 1 << random.u8(..8);
        }
        Harm::ChangeDigit => {
            let digits: Vec<usize> = (0..bytes.len()).filter(|&index| bytes[index].is_ascii_digit()).collect();
            let index = random.choice(digits).unwrap();
            bytes[index] = if bytes[index] == b'7' { b'8' } else { b'7' };
        }
        Harm::Swap => {
            let others = fs::read(other).unwrap();
            overwrite(other, &std::mem::replace(&mut bytes, others));
        }
    }
    overwrite(path, &bytes);
}

fn overwrite(path: &Path, bytes: &[u8]) {
    let date = path.metadata().unwrap().modified().unwrap();
    fs::write(path, bytes).unwrap();
    fs::File::options().write(true).open(path).unwrap().set_modified(date).unwrap();
}

/// The files under a folder by kind, which is their path without digests and students' names.
fn by_kind(root: &Path) -> BTreeMap<String, Vec<PathBuf>> {
    let varying = regex::Regex::new(r"[0-9a-f]{16,}|\b(right|late|wrong)\b").unwrap();
    let mut kinds: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    for (path, _) in Tree::read(root).0.into_iter().filter(|(_, bytes)| !bytes.is_empty()) {
        kinds.entry(varying.replace_all(&path, "*").into()).or_default().push(root.join(path));
    }
    kinds
}

/// A file of a kind, and one to swap it with: of the same kind if there are several, and otherwise `spare`.
fn pick(files: &[PathBuf], spare: &Path, random: &mut Rng) -> (PathBuf, PathBuf) {
    let index = random.usize(..files.len());
    (files[index].clone(), if files.len() > 1 { files[(index + 1) % files.len()].clone() } else { spare.into() })
}

/// Every file that people read or upload.
fn reports(desk: &Desk) -> BTreeMap<String, Vec<u8>> {
    let mut files = Tree::read(&desk.path("out")).0;
    files.retain(|path, _| {
        path.starts_with("students/") || [".html", ".csv", ".jsonl", ".zip"].iter().any(|it| path.ends_with(it))
    });
    files
}

fn report(desk: &Desk, folders: &[&str]) -> Ran {
    desk.pl1(&[&["report", "--format", "json"], folders].concat())
}

#[track_caller]
fn assert_refused_by_name(ran: &Ran, harmed: &[&Path], what: &str) {
    let is_named = |path: &&Path| ran.err.contains(path.file_name().unwrap().to_str().unwrap());
    assert!(ran.status == 2 && ran.out.is_empty(), "{what} was believed: {}", ran.err);
    assert!(harmed.iter().any(is_named) && ran.err.contains("run `pl1 grade`"), "{what}: {}", ran.err);
}

fn class() -> Desk {
    let desk = Desk::new();
    desk.hand_in("right", &Tree::script(PERFECT))
        .hand_in("late", &Tree::script(&PERFECT.replace("line 6", "line 7")))
        .hand_in("wrong", &Tree::script("echo Syntax error at line 6"))
        .put("course.toml", "[marks]\nformula = 'sum'\nscale = 100\n");
    desk
}

const COURSE: [&str; 2] = ["--course", "course.toml"];

#[test]
fn report_gives_the_same_reports_or_refuses_by_name() {
    let desk = class();
    let marks = desk.grade_scripts(&COURSE).out;
    let (sound, expected, mut random) = (Tree::read(&desk.path("out")), reports(&desk), Rng::with_seed(1));
    let mut refused = Vec::new();
    for (kind, files) in by_kind(&desk.path("out")) {
        for harm in HARMS {
            desk.put("spare", r#"{"version":1}"#);
            let (file, other) = pick(&files, &desk.path("spare"), &mut random);
            inflict(harm, &file, &other, &mut random);
            let (ran, what) = (report(&desk, &["out"]), format!("{harm:?} on {kind}"));
            if ran.status == 0 {
                assert!(ran.out == marks && reports(&desk) == expected, "{what} changed a report");
            } else {
                assert_refused_by_name(&ran, &[&file, &other], &what);
                assert!(reports(&desk) == expected, "{what} was refused too late");
                refused.push(kind.clone());
            }
            for path in [file, other] {
                let relative = path.strip_prefix(desk.path("out")).unwrap_or(&path).to_str().unwrap();
                sound.0.get(relative).inspect(|bytes| fs::write(&path, bytes).unwrap());
            }
        }
    }
    let behind_marks = ["applied-course.toml", "corpus/*.json", "run.json", "transcripts/*/*.json"];
    assert_eq!(refused, behind_marks.map(|kind| [kind; HARMS.len()]).concat());
}

#[test]
fn grade_does_again_whatever_is_damaged() {
    let desk = class();
    let marks = desk.grade_scripts(&COURSE).out;
    let (expected, mut random) = (reports(&desk), Rng::with_seed(2));
    for harm in HARMS {
        for files in by_kind(&desk.path("out")).values() {
            let (file, other) = pick(files, &desk.put("spare", "[1]").path("spare"), &mut random);
            inflict(harm, &file, &other, &mut random);
        }
        let mended = desk.grade_scripts(&COURSE);
        assert!(mended.out == marks && reports(&desk) == expected, "after {harm:?}: {}", mended.err);
        assert_eq!(mended.err.contains("is not as pl1 wrote it, so that work is done again"), harm != Harm::Delete);
        assert_eq!(report(&desk, &["out"]).expect(0).out, marks);
    }
    assert_has(desk.grade_scripts(&COURSE).err, "Cases run: 0 ");
}

#[test]
fn no_case_is_run_on_a_damaged_build() {
    let desk = Desk::new();
    desk.hand_in("right", &Tree::sample("correct"));
    let (flags, mut random) = (["--case", "lf"], Rng::with_seed(3));
    let marks = desk.grade(&flags).out;
    let kind = |name: &str| by_kind(&desk.path("out"))[name][0].clone();
    let class = kind("cache/*/tree/classes/compiler/syntax/parser.class");
    inflict(Harm::CutOff, &class, &class, &mut random);
    fs::remove_dir_all(desk.path("out/transcripts")).unwrap();
    let mended = desk.grade(&flags);
    assert_has(&mended.err, "tree is not as pl1 wrote it");
    assert_eq!(mended.out, marks);

    let specs = kind("specs/*.json");
    inflict(Harm::ChangeDigit, &specs, &specs, &mut random);
    assert_refused_by_name(&report(&desk, &["out"]), &[&specs], "a changed specification");
    assert_eq!(desk.grade(&flags).out, marks);
    assert_eq!(report(&desk, &["out"]).expect(0).out, marks);
}

#[test]
fn a_file_added_to_a_build_or_no_longer_runnable_is_noticed() {
    let desk = Desk::new();
    desk.hand_in("right", &Tree::script(&format!("test -e stray && exit\n{PERFECT}")));
    let flags = ["--build", "chmod +x run.sh", "--run", "./run.sh {file}", "--case", "lf"];
    assert_eq!(desk.grade(&flags).row("right")["mark"], 10.0);
    let script = by_kind(&desk.path("out"))["cache/*/tree/run.sh"][0].clone();
    for change in ["touch stray", "chmod -x run.sh"] {
        Ran::of(std::process::Command::new("sh").args(["-c", change]).current_dir(script.parent().unwrap())).expect(0);
        fs::remove_dir_all(desk.path("out/transcripts")).unwrap();
        assert_eq!(desk.grade(&flags).row("right")["mark"], 10.0, "{change}");
    }
}

#[test]
fn a_damaged_comparison_of_grammars_is_refused_and_then_made_again() {
    let desk = Desk::new();
    // Given up on after eight cases, which keeps a run of the whole corpus short.
    desk.hand_in("right", &Tree::script("yes")).hand_in("late", &Tree::script("yes no"));
    let (flags, mut random) = (["--run", SCRIPTS[1], "--limit", "output_kib=1"], Rng::with_seed(4));
    let marks = desk.grade(&flags).out;
    let files = by_kind(&desk.path("out"))["comparisons/*.json"].clone();
    let sound = Tree::read(&desk.path("out/comparisons"));
    for harm in HARMS {
        sound.write(&desk.path("out/comparisons"));
        inflict(harm, &files[0], &files[1], &mut random);
        assert_refused_by_name(&report(&desk, &["out"]), &[&files[0]], &format!("{harm:?}"));
    }
    assert_eq!(desk.grade(&flags).out, marks);
    assert!(Tree::read(&desk.path("out/comparisons")).0 == sound.0);
}

#[test]
fn joining_shards_names_the_student_and_the_folder() {
    let desk = class();
    for (out, shard) in [("a", "1/2"), ("b", "2/2")] {
        desk.pl1(&[&["grade", "class", "--out", out, "--shard", shard], &SCRIPTS[..]].concat()).expect(0);
    }
    let lost = by_kind(&desk.path("b"))["transcripts/*/*.json"][0].canonicalize().unwrap();
    fs::remove_file(&lost).unwrap();
    for folders in [&["a", "b"][..], &["a", "b", "--partial"]] {
        assert_has(report(&desk, folders).expect(2).err, &format!("right: {} is missing", lost.display()));
    }
    inflict(Harm::Swap, &desk.path("a/run.json"), &desk.path("b/run.json"), &mut Rng::with_seed(5));
    assert_has(report(&desk, &["a", "b"]).expect(2).err, "these results are damaged");
}

#[test]
fn a_copy_with_windows_line_ends_is_intact_and_a_lost_standing_is_said() {
    let desk = class();
    let marks = desk.grade_scripts(&COURSE).out;
    Tree::read(&desk.path("out")).write(&desk.path("copy"));
    for file in ["copy/run.json", "copy/applied-course.toml"] {
        desk.put(file, desk.read(file).replace('\n', "\r\n"));
    }
    fs::remove_file(desk.path("copy/standing.json")).unwrap();
    let copied = report(&desk, &["copy"]).expect(0);
    assert_has(&copied.err, "standing.json is missing, so this report cannot say which marks have moved");
    assert_eq!(copied.out, marks);

    desk.put("out/applied-course.toml", desk.read("out/applied-course.toml").replace("100", "20"));
    assert_has(report(&desk, &["out"]).expect(2).err, "--course");
    report(&desk, &["out", "--course", "out/applied-course.toml"]).expect(0);
    assert_eq!(report(&desk, &["out"]).expect(0).row("right")["final_mark"], 20.0);
}

/// Results as an earlier release left them, in `out`.
fn stored_before_seals(fixture: &str) -> (Desk, Tree) {
    let (desk, stored) = (class(), Tree::read(&repo("harness/tests").join(fixture)));
    stored.write(&desk.path("out"));
    (desk, stored)
}

#[test]
fn results_of_format_2_from_before_seals_keep_their_marks() {
    let (desk, _) = stored_before_seals("format-2");
    let reported = report(&desk, &["out"]).expect(0);
    let marks = |ran: &Ran| ["late", "right", "wrong"].map(|name| ran.row(name)["final_mark"].clone());
    assert_eq!(marks(&reported), [90.0, 100.0, 0.0]);
    assert_eq!(reported.row("hangs")["final_mark"], 0.0);
    assert!(!reported.err.contains("moved"), "{}", reported.err);
    assert_eq!(marks(&desk.grade_scripts(&COURSE)), marks(&reported));
}

#[test]
fn results_from_before_seals_are_checked_as_far_as_they_can_be() {
    let mut random = Rng::with_seed(6);
    for fixture in ["format-1", "format-2"] {
        let (desk, stored) = stored_before_seals(fixture);
        let kinds = by_kind(&desk.path("out"));
        let run: serde_json::Value = serde_json::from_str(stored.text("run.json")).unwrap();
        let right = crate::support::list(&run["submissions"]).iter().find(|it| it["name"] == "right").unwrap();
        let folder = desk.path("out/transcripts").join(right["transcripts"].as_str().unwrap());
        let batch = kinds["transcripts/*/*.json"].iter().find(|path| path.starts_with(&folder)).unwrap();
        let coarse = &HARMS[..4];
        for (file, harms) in
            [(batch, coarse), (&kinds["run.json"][0], coarse), (&kinds["corpus/*.json"][0], &HARMS[..6])]
        {
            for &harm in harms {
                inflict(harm, file, file, &mut random);
                assert_refused_by_name(&report(&desk, &["out"]), &[file, &folder], &format!("{harm:?} in {fixture}"));
                stored.write(&desk.path("out"));
            }
        }
        let other_version = format!(r#""version": {}"#, 3 - run["version"].as_u64().unwrap());
        for (old, new) in [
            (&*format!(r#""version": {}"#, run["version"]), &*other_version),
            (r#""name": "late""#, r#""name": "lata""#),
        ] {
            stored.clone().edit("run.json", old, new).write(&desk.path("out"));
            assert_has(report(&desk, &["out"]).expect(2).err, "run.json is not as pl1 wrote it");
        }
    }
}

#[test]
fn damage_never_upgrades_results_of_format_1() {
    for (kind, harm) in [("run.json", Harm::Delete), ("run.json", Harm::CutOff), ("corpus/*.json", Harm::ChangeDigit)] {
        let (desk, _) = stored_before_seals("format-1");
        let file = &by_kind(&desk.path("out"))[kind][0];
        inflict(harm, file, file, &mut Rng::with_seed(7));
        let refused = desk.pl1(&[&["grade", "class", "--out", "out"], &SCRIPTS[..]].concat()).expect(2);
        assert_has(&refused.err, file.file_name().unwrap().to_str().unwrap());
        assert_has(&refused.err, "--upgrade");
        assert_eq!(desk.grade_scripts(&["--upgrade"]).row("right")["mark"], 10.0);
    }
}

/// Runs pl1 with a user's cache of its own.
fn with_own_cache(desk: &Desk, args: &[&str]) -> String {
    Ran::of(desk.command(args).env("XDG_CACHE_HOME", desk.path("user"))).expect(0).out
}

#[test]
fn selfcheck_believes_no_damaged_driver_and_nothing_that_an_earlier_check_left() {
    let desk = Desk::new();
    desk.hand_in("right", &Tree::sample("correct")).put("p.pl1", "programa p: comienzo fin.");
    let check = || with_own_cache(&desk, &["selfcheck", "class/right", "--program", "p.pl1", "--format", "json"]);
    let first = check();
    let jar = &by_kind(&desk.path("user"))["pl1/drivers/*/pl1.jar"][0];
    inflict(Harm::CutOff, jar, jar, &mut Rng::with_seed(8));
    desk.put("pl1-selfcheck/.work/cache/left/build.json", "{}");
    assert_eq!(check(), first);
    assert_eq!(by_kind(&desk.path("pl1-selfcheck/.work")), BTreeMap::new());
}

#[test]
fn a_damaged_parser_or_set_of_cases_in_the_users_cache_is_made_again() {
    let desk = Desk::new();
    Tree::read(&repo("languages/carlos")).write(&desk.path("pack"));
    let export = |seed: &str| {
        let _ = fs::remove_dir_all(desk.path("cases"));
        with_own_cache(&desk, &["corpus", "export", "cases", "--language", "pack", "--seed", seed]);
        Tree::read(&desk.path("cases")).0
    };
    let (first, mut random) = (export("1"), Rng::with_seed(9));
    assert!(export("2") != first);
    let kinds = by_kind(&desk.path("user"));
    let parser = &kinds.iter().find(|(kind, _)| kind.starts_with("pl1/parsers/*/")).unwrap().1[0];
    let [one, other] = &kinds["pl1/cases/*"][..] else { panic!("{kinds:?}") };
    inflict(Harm::CutOff, parser, parser, &mut random);
    inflict(Harm::Swap, one, other, &mut random);
    assert!(export("1") == first);
}
