//! Measures the corpus: how many seeded faults it catches, and how well their causes are found.
//!
//! `cargo bench --bench faults`. Work is kept under `target`, so a second run is short.
//! Arguments after `--` go to `pl1 grade`, as in `-- --seed 7`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::path::Path;
use std::process::{ExitCode, Stdio};

use support::seeded::{Fault, in_the_grammar, in_the_scanner};
use support::{Desk, Ran, failed, list, strings};

/// Faults that leave the settled language as it is, so that no scored case can or may catch them.
const HARMLESS: [(&str, &str); 4] = [
    ("constant_section-1-optional-constants2", "the open point empty-section"),
    ("variable_section-1-optional-variables2", "the open point empty-section"),
    ("subprogram_section-1-optional-subprograms2", "the open point empty-section"),
    ("group-2-type3-only-primitive", "the open point vector-by-value"),
];

fn main() -> ExitCode {
    let work = Path::new(env!("CARGO_TARGET_TMPDIR")).join("faults");
    let (class, out) = (work.join("class"), work.join("out"));
    let mut faults: Vec<Fault> = in_the_scanner().into_iter().chain(in_the_grammar()).collect();
    let mut seen = std::collections::HashSet::new();
    faults.retain(|fault| seen.insert(fault.tree.0.clone()));
    let _ = std::fs::remove_dir_all(&class);
    faults.iter().for_each(|fault| fault.tree.write(&class.join(&fault.name)));

    let desk = Desk::new();
    let extra: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let mut grade = desk.command(&["grade", "--format", "json"]);
    let rows = Ran::of(grade.arg(class).arg("--out").arg(out).args(&extra).stderr(Stdio::inherit())).expect(0).rows();

    let (mut unbuilt, mut harmless, mut missed, mut ranks) = (0, 0, 0, Vec::new());
    for fault in &faults {
        let row = rows.iter().find(|row| row["name"] == fault.name).expect("every submission has a row");
        let excuse = HARMLESS.iter().find(|(name, _)| *name == fault.name);
        if row["status"] == "build_failed" && row["notes"].to_string().contains("conflicts") {
            unbuilt += 1;
        } else if row["status"] != "graded" {
            panic!("{} was not graded: {}", fault.name, row["build_log"]);
        } else if !failed(row).is_empty() {
            assert!(excuse.is_none(), "{} is listed as harmless, yet loses {:?}", fault.name, failed(row));
            let causes = list(&row["causes"]);
            let rank = causes
                .iter()
                .position(|cause| strings(&cause["named"]).iter().any(|name| fault.constructs.contains(name)));
            if rank != Some(0) {
                println!("not first: {}: {}", fault.name, causes[0]["title"]);
            }
            ranks.push(rank);
        } else if let Some((name, why)) = excuse {
            println!("harmless: {name}: {why}");
            harmless += 1;
        } else {
            println!("MISSED: {}", fault.name);
            missed += 1;
        }
    }
    let within = |places: usize| {
        100.0 * ranks.iter().flatten().filter(|rank| **rank < places).count() as f64 / ranks.len() as f64
    };
    print!("\n{}", desk.pl1(&["corpus", "coverage"]).expect(0).out);
    println!(
        "\n{} faults seeded: {unbuilt} give CUP conflicts, {harmless} leave the settled language as it is",
        faults.len()
    );
    println!("caught: {} of {}", ranks.len(), ranks.len() + missed);
    println!("right construct first: {:.1}%; in the first three: {:.1}%", within(1), within(3));
    ExitCode::from(u8::from(missed > 0))
}
