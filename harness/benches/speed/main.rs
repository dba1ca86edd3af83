//! Times this build beside release ddcc8b3, lit and Ant, on the same cores, and prints the tables of
//! docs/performance.md, which has the method.
//!
//! `scripts/bench [SIZE...]` builds that release and runs this. The first class size is graded by both versions, and
//! any further ones by this build alone.

mod class;
mod grading;
mod peers;
#[path = "../../tests/support/mod.rs"]
mod support;
mod watching;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use grading::{Grading, copy_cases, desk_with, grade};
use support::{Desk, Ran, json_lines};

const BASELINE: &str = "ddcc8b3";
/// How many times the grammar is saved in watch mode.
const SAVES: usize = 3;

fn timed(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// Runs a pl1 in English on a desk, with a folder of that desk as the user's cache.
fn pl1_command(pl1: &Path, desk: &Desk, cache: &str) -> Command {
    let mut command = Command::new(pl1);
    command.current_dir(desk.0.path()).env("XDG_CACHE_HOME", desk.path(cache)).stdin(Stdio::null());
    command.env("LC_ALL", "C.UTF-8").env_remove("LANGUAGE");
    command
}

fn print_head(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

fn main() {
    let baseline = PathBuf::from(std::env::var_os("PL1_BASELINE").expect("run scripts/bench, which sets PL1_BASELINE"));
    let current = Path::new(env!("CARGO_BIN_EXE_pl1"));
    let mut sizes: Vec<usize> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    if sizes.is_empty() {
        sizes = vec![30];
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    println!("Cores: {cores}.");

    let submissions = class::submissions(sizes[0]);
    let desk = desk_with(&submissions);
    let (same_cases, default) = compare_cold_classes(&desk, &baseline, current, sizes[0]);
    compare_watching(&baseline, current);
    compare_peers(&baseline, cores, same_cases.seconds / sizes[0] as f64);

    print_head(&["submissions", "first run", "for each", "peak memory", "unchanged re-run", "after one resubmission"]);
    print_reruns(&desk, current, sizes[0], &default);
    for &size in &sizes[1..] {
        let desk = desk_with(&class::submissions(size));
        print_reruns(&desk, current, size, &grade(&desk, current, "default", &[]));
    }
}

/// Returns this build's gradings on the baseline's cases, and by default.
fn compare_cold_classes(desk: &Desk, baseline: &Path, current: &Path, size: usize) -> (Grading, Grading) {
    let title = format!("a cold class of {size}");
    print_head(&[&title, "inputs each", "seconds", "for each", "peak memory", &format!("speed against {BASELINE}")]);
    let old = grade(desk, baseline, "baseline", &[]);
    let print_row = |name: &str, grading: &Grading| {
        let Grading { seconds, peak_mb, cases_run } = grading;
        let (inputs, each, ratio) = (cases_run / size, seconds / size as f64, old.seconds / seconds);
        println!("| {name} | {inputs} | {seconds:.1} | {each:.2} s | {peak_mb:.0} MB | {ratio:.2} times |");
    };
    print_row(BASELINE, &old);

    copy_cases(desk, "baseline", "same");
    let same_cases = grade(desk, current, "same", &[]);
    assert_eq!(same_cases.cases_run, old.cases_run, "both versions must run the same cases");
    print_row("this version, on the same cases", &same_cases);
    print_row("this version, `--no-compare`", &grade(desk, current, "no-compare", &["--no-compare"]));
    let default = grade(desk, current, "default", &[]);
    print_row("this version, by default", &default);
    (same_cases, default)
}

fn compare_watching(baseline: &Path, current: &Path) {
    let share = format!("share of {BASELINE}'s");
    print_head(&["`selfcheck --watch`", "scored cases", "seconds from a save to the result", &share]);
    let submissions = class::submissions(1 + SAVES);
    let old = watching::watch(baseline, &submissions, &[]);
    let print_row = |name: &str, watched: &watching::Watching| {
        let watching::Watching { seconds, scored_cases } = watched;
        println!("| {name} | {scored_cases} | {seconds:.2} | {:.0}% |", 100.0 * seconds / old.seconds);
    };
    print_row(BASELINE, &old);
    let groups = format!("{{{}}}", groups_of(baseline).join(","));
    print_row(
        "this version, on the same groups of cases",
        &watching::watch(current, &submissions, &["--case", &groups]),
    );
    // Repairs are sought only once the result is printed, so without them the wait ends just where the result does.
    print_row(
        "this version, with all its cases and the comparison",
        &watching::watch(current, &submissions, &["--no-repairs"]),
    );
    print_row("the same, until its repairs have been printed too", &watching::watch(current, &submissions, &[]));
}

fn groups_of(pl1: &Path) -> Vec<String> {
    let desk = Desk::new();
    Ran::of(pl1_command(pl1, &desk, "cache").args(["corpus", "export", "cases"])).expect(0);
    let cases = json_lines(&desk.read("cases/cases.jsonl"));
    let groups: BTreeSet<&str> = cases.iter().filter_map(|case| case["group"].as_str()).collect();
    groups.into_iter().map(String::from).collect()
}

fn compare_peers(baseline: &Path, cores: usize, pl1: f64) {
    print_head(&[&format!("on {BASELINE}'s cases"), "seconds for each submission", "pl1 is faster by"]);
    println!("| pl1 | {pl1:.2} | |");
    let peers::Peers { lit, ant } = peers::measure(&class::submissions(cores), baseline);
    println!("| LLVM's lit: `ant build` once, then a JVM for each case | {lit:.0} | {:.0} times |", lit / pl1);
    println!("| `ant cupTest` for each case | {ant:.0} | {:.0} times |", ant / pl1);
}

/// `first` is the grading that filled the desk's `default` folder.
fn print_reruns(desk: &Desk, pl1: &Path, size: usize, first: &Grading) {
    let Grading { seconds, peak_mb, .. } = first;
    let unchanged = grade(desk, pl1, "default", &[]).seconds;
    desk.put("class/0.zip", class::submissions(size + 1)[size].zip());
    let resubmitted = grade(desk, pl1, "default", &[]).seconds;
    let each = seconds / size as f64;
    println!("| {size} | {seconds:.0} s | {each:.2} s | {peak_mb:.0} MB | {unchanged:.1} s | {resubmitted:.1} s |");
}
