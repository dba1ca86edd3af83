//! Runs programs, and sums a run up in one line, so that a test can be a table of programs and results.

use pl1_runtime::{ErrorKind, Limits, Outcome, Pack, Project, Request};

/// Runs a program called `main.olc`, with a few numbers as its input.
pub fn run(pack: &Pack, source: &str, project: &Project, limits: Limits) -> (String, Outcome) {
    let (mut input, mut output) = ("3\n1\n2\n".as_bytes(), Vec::new());
    let request = Request { name: "main.olc", source, input: &mut input, output: &mut output, project, limits };
    let outcome = pack.run(request).unwrap();
    (String::from_utf8(output).unwrap(), outcome)
}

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

/// Runs a program for each pair of operands and each sign, and compares the table of what they print. Its rows are
/// parted by `|`, an error is `-`, and a number is cut to three decimals.
#[track_caller]
pub fn check_table(
    pack: &Pack,
    operands: &[&str],
    program: impl Fn(&str, &str, &str) -> String,
    tables: &[(&str, &str)],
) {
    for (sign, expected) in tables {
        let cell = |left: &str, right: &str| match pack.run_text(&program(left, sign, right), "") {
            (output, outcome) if outcome.errors.is_empty() => {
                output.trim().chars().take(output.find('.').map_or(usize::MAX, |point| point + 4)).collect()
            }
            (_, outcome) => {
                assert!(matches!(&outcome.errors[..], [error] if error.kind == ErrorKind::Semantic && !error.runtime));
                "-".to_owned()
            }
        };
        let row = |left: &&str| operands.iter().map(|right| cell(left, right)).collect::<Vec<_>>().join(" ");
        assert_eq!(operands.iter().map(row).collect::<Vec<_>>().join(" | "), *expected, "{sign}");
    }
}
