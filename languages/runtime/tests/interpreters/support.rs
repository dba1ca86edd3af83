//! Sums a run up in one line, so that a test can be a table of programs and results.

use pl1_runtime::{Outcome, Pack};

/// The words printed, then `!KIND LINE:COLUMN` for each error, then `?ID` for each open point.
pub fn summary(pack: &Pack, output: &str, outcome: &Outcome) -> String {
    let errors = outcome.errors.iter().map(|error| {
        let kind = if error.runtime { "runtime".to_owned() } else { format!("{:?}", error.kind).to_lowercase() };
        format!("!{kind} {}:{}", error.line, error.column)
    });
    let points = outcome.open_points.iter().map(|point| {
        assert!(pack.manifest.contains(&format!("[open_points.{point}]")), "{}: no open point `{point}`", pack.name);
        format!("?{point}")
    });
    output.split_whitespace().map(String::from).chain(errors).chain(points).collect::<Vec<_>>().join(" ")
}

/// Runs each program, put in place of `…` in a frame, and compares its summary. It reports every row that differs.
#[track_caller]
pub fn check(pack: &Pack, frame: &str, rows: &[(&str, &str)]) {
    let wrong = rows.iter().filter_map(|(program, expected)| {
        let (output, outcome) = pack.run_text(&frame.replace('…', program), "");
        let found = summary(pack, &output, &outcome);
        (found != *expected).then(|| format!("{program:?}\n  expected: {expected}\n     found: {found}\n"))
    });
    let report: String = wrong.collect();
    assert!(report.is_empty(), "\n{report}");
}
