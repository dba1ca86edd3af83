//! Times `selfcheck --watch`, from saving parser.cup until the whole new result has been printed.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use crate::support::{Desk, PARSER, Tree};
use crate::{pl1_command, timed};

/// How long the student thinks before the first save, and before each later one.
const FIRST_PAUSE: Duration = Duration::from_secs(5);
const PAUSE: Duration = Duration::from_secs(1);

pub struct Watching {
    /// The median over the saves.
    pub seconds: f64,
    pub scored_cases: usize,
}

/// Watches the first submission, and saves the grammar of each of the others over its own in turn.
pub fn watch(pl1: &Path, submissions: &[Tree], flags: &[&str]) -> Watching {
    let desk = Desk::new();
    submissions[0].write(&desk.path("work"));
    let mut command = pl1_command(pl1, &desk, "cache");
    command.args(["selfcheck", "work", "--watch"]).args(flags);
    command.stdout(File::create(desk.path("stdout")).expect("the desk can be written")).stderr(Stdio::piped());
    let mut child = command.spawn().expect("pl1 starts");
    let mut said = BufReader::new(child.stderr.take().expect("it is piped")).lines().map_while(Result::ok);
    let mut await_result = || assert!(said.any(|line| line.starts_with("Waiting for changes")), "pl1 ended");
    await_result();
    let mut times = Vec::new();
    for next in &submissions[1..] {
        std::thread::sleep(if times.is_empty() { FIRST_PAUSE } else { PAUSE });
        times.push(timed(|| {
            desk.put(&format!("work/{PARSER}"), next.text(PARSER));
            await_result();
        }));
    }
    child.kill().and_then(|()| child.wait()).expect("pl1 can be ended");
    let printed = desk.read("stdout");
    let totals: Vec<usize> = regex::Regex::new(r"(?i)cases failed: \d+ of (\d+)")
        .expect("a valid pattern")
        .captures_iter(&printed)
        .map(|found| found[1].parse().expect("digits"))
        .collect();
    assert_eq!(totals.len(), submissions.len(), "every save must be built and marked:\n{printed:.2000}");
    times.sort_by(f64::total_cmp);
    Watching { seconds: times[times.len() / 2], scored_cases: totals[0] }
}
