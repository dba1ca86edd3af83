//! `selfcheck --watch`: checks again whenever the student saves, and spends the wait on making the next check fast.

use std::time::Duration;

use anyhow::Result;

use crate::base::{files, text};
use crate::cli::{Context, Exit};
use crate::course::marker::Marker;
use crate::runner::Runner;
use crate::runner::intake::Submission;
use crate::runner::skeleton::layout::{PARSER, SCANNER};

/// How often to look for a change. Two specifications are cheap to read; a whole submission is not.
const SPECS_INTERVAL: Duration = Duration::from_millis(15);
const SUBMISSION_INTERVAL: Duration = Duration::from_millis(300);

/// After this many builds, javac hardly gets any faster.
const WARM_UP_BUILDS: usize = 8;

/// A digest of what is watched.
#[derive(PartialEq)]
enum Saved {
    Specs(String),
    /// There are no specifications to watch, as in a zip. Nothing, if it cannot be read just now.
    Submission(Option<String>),
}

/// One check. It can ask whether the student has saved again, and so drop work that is out of date.
type Check<'a> = &'a dyn Fn(&dyn Fn() -> bool) -> Result<Exit>;

/// Goes on until pl1 is interrupted.
pub fn check_on_every_save(
    submission: &Submission,
    runner: &Runner,
    marker: &Marker,
    context: &Context,
    check: Check,
) -> ! {
    let look = || Saved::now(submission, runner);
    let mut warm_ups = 0..WARM_UP_BUILDS;
    loop {
        let checked = look();
        if let Err(error) = check(&|| look() != checked) {
            context.complain(&error);
        }
        let locale = context.locale();
        eprintln!("\n{}", locale.pick("Esperando cambios; Ctrl-C para salir.", "Waiting for changes; Ctrl-C to stop."));
        marker.diagnoser.prepare();
        while look() == checked && warm_ups.next().is_some() && runner.warm_up_builder(submission) {}
        wait_for_a_save(&checked, look);
    }
}

/// An editor may empty a file before it writes it, so a change counts once two looks in a row agree.
fn wait_for_a_save(checked: &Saved, look: impl Fn() -> Saved) {
    let mut last = look();
    loop {
        std::thread::sleep(if matches!(last, Saved::Specs(_)) { SPECS_INTERVAL } else { SUBMISSION_INTERVAL });
        let now = look();
        if now == last && now != *checked {
            return;
        }
        last = now;
    }
}

impl Saved {
    fn now(submission: &Submission, runner: &Runner) -> Self {
        let read = |spec: &str| std::fs::read(files::find(&submission.paths[0], spec)?).ok();
        let specs: Vec<Vec<u8>> = [SCANNER, PARSER].into_iter().filter_map(read).collect();
        if specs.is_empty() {
            Self::Submission(submission.digest(&runner.options.limits).ok())
        } else {
            Self::Specs(text::digest(specs))
        }
    }
}
