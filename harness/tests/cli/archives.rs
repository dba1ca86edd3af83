//! Zip, tar and 7z: each is opened, and each is held to the same limits and path checks.

use std::io::Write;

use crate::support::{Desk, PERFECT, SCRIPTS, Tree, assert_has, list, repo};

/// A tar with any names, even those that the tar crate will not write. A `link` is a kind and a target.
fn tar(tree: &Tree, link: Option<(tar::EntryType, &str)>) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    let mut add = |name: &str, bytes: &[u8], kind, target: &str| {
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.as_old_mut().linkname[..target.len()].copy_from_slice(target.as_bytes());
        header.set_entry_type(kind);
        header.set_size(bytes.len() as u64);
        header.set_cksum();
        builder.append(&header, bytes).unwrap();
    };
    tree.0.iter().for_each(|(name, bytes)| add(name, bytes, tar::EntryType::Regular, ""));
    link.into_iter().for_each(|(kind, target)| add("run.sh", &[], kind, target));
    builder.into_inner().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn tgz(tree: &Tree) -> Vec<u8> {
    gzip(&tar(tree, None))
}

fn good() -> Tree {
    Tree::script(PERFECT)
}

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    bytes
}

const TIGHT: [&str; 4] = ["--limit", "archive_mib=1", "--limit", "archive_entries=50"];

/// GNU tar, 7-Zip and py7zr made these from one tree, whose script needs a link, an empty file and a runnable one.
#[test]
fn what_real_tools_write_is_opened() {
    let desk = Desk::new();
    let made = Tree::read(&repo("harness/tests/archives")).without(".gitattributes");
    made.write(&desk.path("class"));
    let rows = desk.grade_scripts(&[]).rows();
    assert_eq!(rows.len(), 10);
    for row in rows {
        let file = row["files"][0].as_str().unwrap();
        if file.starts_with("password") {
            assert_has(&row["problem"], "protected by a password");
            continue;
        }
        assert_eq!(row["mark"], 10.0, "{file}: {}", row["problem"]);
        let kinds: Vec<&str> = list(&row["notes"]).iter().map(|note| note["kind"].as_str().unwrap()).collect();
        assert_eq!(kinds, if file.ends_with(".zip") { &[][..] } else { &["delivery"] }, "{file}");
    }
}

#[test]
fn a_cut_or_altered_archive_is_never_graded_as_something_else() {
    let desk = Desk::new();
    let mut random = fastrand::Rng::with_seed(7);
    let made = Tree::read(&repo("harness/tests/archives")).0.into_iter();
    // A zip has no checksum over its names, so a changed one is a different, sound zip.
    for (name, bytes) in made.filter(|(name, _)| !name.starts_with(['.', 'p']) || name.starts_with("pax")) {
        for round in 0..4 {
            desk.put(&format!("class/cut-{round}-{name}"), &bytes[..random.usize(1..bytes.len() - 12)]);
            let mut altered = bytes.clone();
            altered[random.usize(..bytes.len())] ^= 1 << random.u8(..8);
            if !name.ends_with(".zip") {
                desk.put(&format!("class/altered-{round}-{name}"), altered);
            }
        }
    }
    let rows = desk.grade_scripts(&[]).rows();
    assert_eq!(rows.len(), 44);
    for row in rows {
        let is_cut = row["name"].as_str().unwrap().starts_with("cut");
        assert!(row["status"] == "unreadable" || !is_cut && row["mark"] == 10.0, "{}: {}", row["name"], row["problem"]);
    }
}

#[test]
fn every_format_has_the_same_limits_and_path_checks() {
    let refused = [
        (good().with("../escaped", ""), "leads outside"),
        (good().with("/escaped", ""), "leads outside"),
        (good().with("./C:/x", ""), "leads outside"),
        (good().with("a/../C:x", ""), "leads outside"),
        (good().with("\\\\server\\share\\x", ""), "leads outside"),
        (good().with(".git/../../escaped", ""), "leads outside"),
        (good().with("zeros", vec![0; 2 << 20]), "over 1 MiB"),
        ((0..60).fold(good(), |tree, index| tree.with(&index.to_string(), "")), "over 50 entries"),
        (good().with(&"a/".repeat(45), ""), "too deep"),
    ];
    let with_history = (0..60).fold(good(), |tree, index| tree.with(&format!(".git/objects/{index}"), ""));
    let graded = [
        good().with("/", ""),
        good().with("aux.txt", "").with("logs/C:/10:30?.txt", ""),
        with_history.with(".git/pack", noise(2 << 20)).with(".idea/big", vec![0; 2 << 20]),
    ];
    let desk = Desk::new();
    for (index, tree) in refused.iter().map(|(tree, _)| tree).chain(&graded).enumerate() {
        desk.put(&format!("class/z{index}.zip"), tree.zip()).put(&format!("class/t{index}.tar.gz"), tgz(tree));
    }
    graded[2].write(&desk.path("class/folder"));
    let elsewhere = Tree::default().with("real.sh", PERFECT);
    desk.put("class/hard.tar", tar(&elsewhere, Some((tar::EntryType::Link, "real.sh"))))
        .put("class/hard-out.tar", tar(&Tree::default(), Some((tar::EntryType::Link, "../good/run.sh"))))
        .put("class/soft-out.tar", tar(&Tree::default(), Some((tar::EntryType::Symlink, "/bin/sh"))))
        .put("class/no-tar.gz", gzip(PERFECT.as_bytes()));
    let ran = desk.grade_scripts(&TIGHT);
    for format in ["z", "t"] {
        for (index, (_, wanted)) in refused.iter().enumerate() {
            let row = ran.row(&format!("{format}{index}"));
            assert_eq!(row["status"], "unreadable", "{format}{index}");
            assert_has(&row["problem"], wanted);
        }
        for index in refused.len()..refused.len() + graded.len() {
            assert_eq!(ran.row(&format!("{format}{index}"))["mark"], 10.0, "{format}{index}");
        }
    }
    assert_eq!([&ran.row("folder")["mark"], &ran.row("hard")["mark"]], [10.0, 10.0]);
    for (name, wanted) in [("hard-out", "leads outside"), ("soft-out", "leads outside"), ("no-tar", "damaged")] {
        assert_has(&ran.row(name)["problem"], wanted);
    }
    assert!(Tree::read(desk.0.path()).0.keys().all(|path| !path.ends_with("escaped")));
}

#[test]
fn a_class_can_come_as_a_tar_in_which_a_bad_entry_costs_one_student() {
    let big = good().with(".git/pack", noise(2 << 20)).zip();
    let class =
        Tree::default().with("pl1/ana/run.sh", PERFECT).with("pl1/bea.zip", big).with("pl1/eva/../ana/run.sh", "");
    let desk = Desk::new();
    desk.put("all.tgz", tgz(&class));
    let ran = desk.pl1(&[&["grade", "all.tgz", "--out", "out", "--format", "json"], &SCRIPTS[..], &TIGHT].concat());
    let marks: Vec<Option<f64>> = ran.expect(0).rows().iter().map(|row| row["mark"].as_f64()).collect();
    assert_eq!(marks, [Some(10.0), Some(10.0), None]);
}
