//! Measures grading against two peers on the same cores. docs/performance.md has the method.
//!
//! `scripts/bench [SMALL LARGE]` installs the peers and runs this; the classes default to 30 and 300.

#[path = "../tests/support/mod.rs"]
mod support;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use support::seeded::{in_the_grammar, in_the_scanner};
use support::{Desk, PARSER, Ran, SCANNER, Tree, json_lines, repo};

/// Real zips weigh 1 to 5 MB, mostly documents.
const BALLAST: usize = 1 << 20;
/// How many cases `ant cupTest` is timed on, for each core.
const ANT_SAMPLE: usize = 3;

/// Compilers that all differ: each has one fault in its scanner and one in its grammar.
fn submissions(count: usize) -> Vec<Tree> {
    let correct = Tree::sample("correct");
    let mut scanners = in_the_scanner();
    scanners.retain(|fault| fault.tree.text(PARSER) == correct.text(PARSER) && !fault.name.starts_with("no-"));
    let mut grammars = in_the_grammar();
    grammars.retain(|fault| fault.name.ends_with("dropped"));
    assert!(count <= scanners.len() * grammars.len());
    let one = |index: usize| {
        let (scanner, grammar) = (index % scanners.len(), (index + index / scanners.len()) % grammars.len());
        let mut ballast = vec![0; BALLAST];
        fastrand::Rng::with_seed(index as u64).fill(&mut ballast);
        grammars[grammar]
            .tree
            .clone()
            .with(SCANNER, scanners[scanner].tree.text(SCANNER))
            .with("doc/api/ballast", ballast)
    };
    (0..count).map(one).collect()
}

fn timed(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// Grades, and returns the seconds taken and the harness's peak memory in MB.
fn grade(desk: &Desk, count: usize) -> (f64, f64) {
    let mut command = desk.command(&["grade", "class", "--out", "out"]);
    command.env("XDG_CACHE_HOME", desk.path("cold-cache")).stdout(Stdio::null()).stderr(Stdio::null());
    let mut peak = 0.0;
    let seconds = timed(|| {
        let mut child = command.spawn().expect("pl1 starts");
        while child.try_wait().expect("pl1 can be waited for").is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let kilobytes = status
                .lines()
                .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok());
            peak = kilobytes.map_or(peak, |it| it / 1000.0);
            std::thread::sleep(Duration::from_millis(20));
        }
        assert!(child.wait().is_ok_and(|status| status.success()), "pl1 failed");
    });
    let graded = json_lines(&desk.read("out/marks.jsonl")).iter().filter(|row| row["status"] == "graded").count();
    assert_eq!(graded, count, "every submission must be built and run");
    (seconds, peak)
}

/// Runs one piece of work for each core at once, and returns the seconds for each piece.
fn on_every_core(cores: usize, work: impl Fn(usize) + Sync) -> f64 {
    timed(|| {
        std::thread::scope(|scope| {
            (0..cores).for_each(|core| {
                drop(scope.spawn({
                    let work = &work;
                    move || work(core)
                }))
            })
        })
    }) / cores as f64
}

/// Seconds for one submission with lit, and with `ant cupTest`.
fn peers(cores: usize, cases: &[Value], desk: &Desk) -> (f64, f64) {
    for (index, tree) in submissions(cores).iter().enumerate() {
        tree.write(&desk.path(&format!("built/{index}")));
    }
    let program = |case: &Value| desk.path("cases").join(case["file"].as_str().expect("a case has a file"));
    let ant = |core: usize, arguments: &[&str]| {
        let mut ant = Command::new("ant");
        Ran::of(
            ant.args(["-q", "-f", "doc/config/build.xml"])
                .args(arguments)
                .current_dir(desk.path(&format!("built/{core}"))),
        )
        .expect(0);
    };
    let build = on_every_core(cores, |core| ant(core, &["build"]));

    desk.put("suite/lit.cfg", "import lit.formats\nconfig.name = 'peer'\nconfig.test_format = lit.formats.ShTest()\nconfig.suffixes = ['.test']\nconfig.pipefail = False\n");
    for core in 0..cores {
        for (index, case) in cases.iter().enumerate() {
            let wanted = if case["verdict"] == "valid" {
                "Parsing process ended".into()
            } else {
                format!("line = {}", case["line"])
            };
            let classes = desk.path(&format!("built/{core}/classes"));
            let java = format!(
                "java -cp {}:/usr/share/java/cup.jar compiler.test.SyntaxTestCase {}",
                classes.display(),
                program(case).display()
            );
            desk.put(&format!("suite/{core}/{index}.test"), format!("RUN: {java} | grep '{wanted}'\n"));
        }
    }
    let lit = timed(|| {
        let ran = Ran::of(
            Command::new(repo(".tools/python/bin/lit")).args(["-j", &cores.to_string()]).arg(desk.path("suite")),
        );
        assert!(
            ran.out.matches("PASS: ").count() > cases.len() * cores / 10,
            "lit did not run the compilers: {:.2000}{}",
            ran.out,
            ran.err
        );
    });
    let sample = on_every_core(cores, |core| {
        cases
            .iter()
            .take(ANT_SAMPLE)
            .for_each(|case| ant(core, &["cupTest", &format!("-Dtest-file={}", program(case).display())]));
    });
    (build + lit / cores as f64, sample / ANT_SAMPLE as f64 * cases.len() as f64)
}

fn main() {
    let mut sizes: Vec<usize> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    if sizes.is_empty() {
        sizes = vec![30, 300];
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let desk = Desk::new();
    desk.pl1(&["corpus", "export", "cases"]).expect(0);
    let cases = json_lines(&desk.read("cases/cases.jsonl"));
    let (lit, ant) = peers(cores, &cases, &desk);
    println!("{cores} cores, {} cases. Seconds for each submission: lit {lit:.1}, ant cupTest {ant:.0}", cases.len());
    println!("submissions  seconds  each  vs lit  vs ant  peak MB  re-run  of first  one resubmitted");
    for count in sizes {
        let desk = Desk::new();
        let class = submissions(count + 1);
        for (index, tree) in class[..count].iter().enumerate() {
            desk.put(&format!("class/{index}.zip"), tree.zip());
        }
        let ((first, peak), (again, _)) = (grade(&desk, count), grade(&desk, count));
        let (resubmitted, _) = grade(desk.put("class/0.zip", class[count].zip()), count);
        let each = first / count as f64;
        let (a, b, share) = (lit / each, ant / each, 100.0 * again / first);
        println!(
            "{count:>11}  {first:>7.1}  {each:>4.2}  {a:>5.1}x  {b:>5.0}x  {peak:>7.0}  {again:>5.2}s  {share:>7.2}%  {resubmitted:>14.1}s"
        );
    }
}
