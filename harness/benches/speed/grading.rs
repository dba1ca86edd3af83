//! Times one `pl1 grade` of a class, and measures the harness's own memory.

use std::fs::File;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use crate::support::{Desk, Tree, json_lines};
use crate::{pl1_command, timed};

pub struct Grading {
    pub seconds: f64,
    /// The peak resident size of the pl1 process, without its JVMs.
    pub peak_mb: f64,
    /// Over all submissions.
    pub cases_run: usize,
}

/// A folder whose `class` holds these submissions as zips.
pub fn desk_with(submissions: &[Tree]) -> Desk {
    let desk = Desk::new();
    for (index, tree) in submissions.iter().enumerate() {
        desk.put(&format!("class/{index}.zip"), tree.zip());
    }
    desk
}

/// Grades the class into `out`. The first grading into each `out` also finds pl1's own cache empty.
pub fn grade(desk: &Desk, pl1: &Path, out: &str, flags: &[&str]) -> Grading {
    let mut command = pl1_command(pl1, desk, &format!("{out}-cache"));
    command.args(["grade", "class", "--out", out]).args(flags);
    command.stdout(Stdio::null()).stderr(File::create(desk.path("stderr")).expect("the desk can be written"));
    let mut peak_mb = 0.0;
    let seconds = timed(|| {
        let mut child = command.spawn().expect("pl1 starts");
        while child.try_wait().expect("pl1 can be waited for").is_none() {
            peak_mb = peak_memory(child.id()).unwrap_or(peak_mb);
            std::thread::sleep(Duration::from_millis(20));
        }
        assert!(child.wait().is_ok_and(|status| status.success()), "pl1 failed: {}", desk.read("stderr"));
    });
    let rows = json_lines(&desk.read(&format!("{out}/marks.jsonl")));
    assert!(rows.iter().all(|row| row["status"] == "graded"), "every submission must be built and run");
    let said = desk.read("stderr");
    let count = said.split_once("Cases run: ").and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
    Grading { seconds, peak_mb, cases_run: count.expect("pl1 says how many cases it ran") }
}

/// Has a grading into `out` use the cases of the finished one in `from`, and none of its builds or transcripts.
pub fn copy_cases(desk: &Desk, from: &str, out: &str) {
    Tree::read(&desk.path(&format!("{from}/corpus"))).write(&desk.path(&format!("{out}/corpus")));
    desk.put(&format!("{out}/run.json"), desk.read(&format!("{from}/run.json")));
}

fn peak_memory(pid: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"))?;
    Some(kibibytes.parse::<f64>().ok()? * 1024.0 / 1e6)
}
