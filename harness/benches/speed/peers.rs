//! Times two usual ways of testing a compiler, lit and Ant, on a sample of the cases, and scales that to them all.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::support::{Desk, Ran, Tree, json_lines, repo};
use crate::timed;

/// How many cases each peer is timed on, for each core.
const LIT_SAMPLE: usize = 50;
const ANT_SAMPLE: usize = 1;

const LIT_CONFIG: &str = "import lit.formats
config.name = 'peer'
config.test_format = lit.formats.ShTest()
config.suffixes = ['.test']
config.pipefail = False
";

/// Seconds for each submission, with every core busy.
pub struct Peers {
    pub lit: f64,
    pub ant: f64,
}

/// Takes one submission for each core, and the pl1 whose cases they are run on.
pub fn measure(submissions: &[Tree], pl1: &Path) -> Peers {
    let (desk, cores) = (Desk::new(), submissions.len());
    Ran::of(Command::new(pl1).args(["corpus", "export"]).arg(desk.path("cases"))).expect(0);
    let cases = json_lines(&desk.read("cases/cases.jsonl"));
    let sample = |size: usize| cases.iter().step_by(cases.len() / size).take(size).collect::<Vec<_>>();
    for (core, tree) in submissions.iter().enumerate() {
        tree.write(&root(&desk, core));
    }
    let ant_case = on_every_core(cores, |core| {
        for case in sample(ANT_SAMPLE) {
            ant(&root(&desk, core), &["cupTest", &format!("-Dtest-file={}", program(&desk, case).display())]);
        }
    }) / ANT_SAMPLE as f64;
    let build = on_every_core(cores, |core| ant(&root(&desk, core), &["build"]));
    let lit_case = lit(&desk, cores, &sample(LIT_SAMPLE)) / (cores * LIT_SAMPLE) as f64;
    Peers { lit: build + lit_case * cases.len() as f64, ant: ant_case * cases.len() as f64 }
}

fn root(desk: &Desk, core: usize) -> PathBuf {
    desk.path(&format!("built/{core}"))
}

fn program(desk: &Desk, case: &Value) -> PathBuf {
    desk.path("cases").join(case["file"].as_str().expect("a case has a file"))
}

/// Runs one piece of work on each core at once, and returns the seconds for each piece.
fn on_every_core(cores: usize, work: impl Fn(usize) + Sync) -> f64 {
    let work = &work;
    let seconds = timed(|| {
        std::thread::scope(|scope| {
            for core in 0..cores {
                scope.spawn(move || work(core));
            }
        });
    });
    seconds / cores as f64
}

fn ant(root: &Path, arguments: &[&str]) {
    Ran::of(Command::new("ant").args(["-q", "-f", "doc/config/build.xml"]).args(arguments).current_dir(root)).expect(0);
}

/// The seconds that lit takes to run these cases on each core's submission.
fn lit(desk: &Desk, cores: usize, cases: &[&Value]) -> f64 {
    desk.put("suite/lit.cfg", LIT_CONFIG);
    for core in 0..cores {
        let classes = root(desk, core).join("classes");
        let java = format!("java -cp {}:/usr/share/java/cup.jar compiler.test.SyntaxTestCase", classes.display());
        for (index, case) in cases.iter().enumerate() {
            let is_valid = case["verdict"] == "valid";
            let wanted = if is_valid { "Parsing process ended".into() } else { format!("line = {}", case["line"]) };
            let test = format!("RUN: {java} {} | grep '{wanted}'\n", program(desk, case).display());
            desk.put(&format!("suite/{core}/{index}.test"), test);
        }
    }
    timed(|| {
        let mut lit = Command::new(repo(".tools/python/bin/lit"));
        let ran = Ran::of(lit.args(["-j", &cores.to_string()]).arg(desk.path("suite")));
        let passes = ran.out.matches("PASS: ").count();
        assert!(passes > cases.len() * cores / 10, "lit did not run the compilers: {:.2000}{}", ran.out, ran.err);
    })
}
