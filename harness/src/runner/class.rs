//! Spreads a class over the cores, turns each submission into a record, and shows the progress.
//!
//! A submission's failure goes into its record. Only a fault of the machine that would hit them all ends the run.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::{Built, CaseRunner, Halt, Runner};
use crate::base::files;
use crate::base::locale::{Locale, Text, both};
use crate::base::text;
use crate::runner::intake::{NoteKind, Submission};
use crate::runner::record::{Build, Record, Status};
pub use crate::runner::submission_run::Workload;
use crate::runner::submission_run::{SubmissionRun, Summary};

/// More work on each submission that can be run, in one of its warm JVMs.
///
/// Other cores may be running its cases meanwhile, so it must not read their transcripts.
pub type FollowUp<'f> = &'f (dyn Fn(&mut Record, &Built, &mut CaseRunner) -> Result<()> + Sync);

struct ClassRun<'a> {
    runner: &'a Runner<'a>,
    workload: &'a Workload,
    follow_up: FollowUp<'a>,
    /// Whether to say on standard error what becomes of each submission.
    announce: bool,
    is_halted: AtomicBool,
    cases_run: AtomicUsize,
    bar: ProgressBar,
}

impl Runner<'_> {
    /// Builds and runs every submission, doing only what is not already stored.
    pub fn run_class(&self, submissions: &[Submission], workload: &Workload, announce: bool) -> Result<Vec<Record>> {
        self.run_class_with(submissions, workload, announce, &|_, _, _| Ok(()))
    }

    /// Like [`Self::run_class`], with `follow_up` called for each submission that could be run.
    pub fn run_class_with(
        &self,
        submissions: &[Submission],
        workload: &Workload,
        announce: bool,
        follow_up: FollowUp,
    ) -> Result<Vec<Record>> {
        self.idle_jvms.forget_builds();
        let bar = ProgressBar::new((submissions.len() * workload.inputs.len()) as u64);
        bar.set_style(ProgressStyle::with_template("{wide_bar} {percent}% {msg} ETA {eta}")?);
        let (is_halted, cases_run) = Default::default();
        let run = ClassRun { runner: self, workload, follow_up, announce, is_halted, cases_run, bar };
        let records = run.record_all(submissions);
        run.bar.finish_and_clear();
        if records.is_ok() && announce {
            run.announce_totals();
        }
        records
    }

    /// The folder of a built submission's transcripts.
    fn transcripts_key(&self, built: &Built) -> String {
        let options = &self.options;
        let mode = format!("{} {} {}", options.fresh_jvm, options.stage.main_class(), options.extension);
        text::digest([&built.key, &mode])[..32].to_owned()
    }
}

impl ClassRun<'_> {
    /// A core takes whole submissions while any are left, and only then helps the others with their cases.
    fn record_all(&self, submissions: &[Submission]) -> Result<Vec<Record>> {
        let next = AtomicUsize::new(0);
        let finished = Mutex::new(BTreeMap::new());
        let take_submissions = |_: &rayon::Scope| {
            while let index = next.fetch_add(1, Relaxed)
                && let Some(submission) = submissions.get(index).filter(|_| !self.is_halted.load(Relaxed))
            {
                let record = self.record(submission);
                self.is_halted.fetch_or(record.is_err(), Relaxed);
                let mut finished = finished.lock().unwrap_or_else(PoisonError::into_inner);
                if let Some(record) = record.as_ref().ok().filter(|_| self.announce) {
                    self.announce_record(finished.len() + 1, submissions.len(), record);
                }
                finished.insert(index, record);
            }
        };
        rayon::scope(|scope| (0..rayon::current_num_threads()).for_each(|_| scope.spawn(take_submissions)));
        finished.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect()
    }

    fn record(&self, submission: &Submission) -> Result<Record> {
        let cases_run = AtomicUsize::new(0);
        let (digest, attempt) = match submission.digest(&self.runner.options.limits) {
            Ok(digest) => (Some(digest.clone()), self.build_and_run(submission, digest, &cases_run)),
            Err(error) => (None, Err(error)),
        };
        let record = match attempt {
            Ok(record) => record,
            Err(error) => Record { digest, ..Record::new(submission, stopped_by(error)?) },
        };
        // Work that was never needed leaves the total, so that the time left stays true.
        self.bar.dec_length(self.workload.inputs.len().saturating_sub(cases_run.into_inner()) as u64);
        Ok(record)
    }

    fn build_and_run(&self, submission: &Submission, digest: String, cases_run: &AtomicUsize) -> Result<Record> {
        let (runner, workload, is_halted) = (self.runner, self.workload, &self.is_halted);
        let built = runner.build(submission, &digest)?;
        let mut record = Record { digest: Some(digest), ..Record::new(submission, built.build.clone()) };
        if built.build.status != Status::Graded {
            return Ok(record);
        }
        let key = runner.transcripts_key(&built);
        let after_each_case = &|| {
            cases_run.fetch_add(1, Relaxed);
            self.cases_run.fetch_add(1, Relaxed);
            self.bar.inc(1);
        };
        let run = SubmissionRun { runner, built: &built, key: &key, workload, is_halted, after_each_case };
        let mut graded = Record { transcripts: Some(key.clone()), ..record.clone() };
        let summary = run.run(|case_runner| (self.follow_up)(&mut graded, &built, case_runner))?;
        if let Some(complaint) = &summary.never_started {
            record.build.fail(runner.options.stage.missing_main(), complaint);
            return Ok(record);
        }
        self.add_remarks(&mut graded, &summary);
        Ok(Record { batches: Some(summary.batches), ..graded })
    }

    fn add_remarks(&self, record: &mut Record, summary: &Summary) {
        if summary.was_given_up_on {
            record.build.notes.push(NoteKind::Remark.says(both!(
                "hubo que detenerlo en todos los primeros casos, y no se ejecutó el resto",
                "it had to be stopped on every one of the first cases, so the rest were not run"
            )));
        }
        if let Some(remark) = summary.fallback_remark() {
            record.build.notes.push(NoteKind::Remark.says(remark.clone()));
            if self.announce {
                self.bar.suspend(|| eprintln!("{}: {}", text::one_line(&record.name), text::one_line(&remark.en)));
            }
        }
    }

    /// A terminal shows the bar instead of a line for each submission.
    fn announce_record(&self, done: usize, total: usize, record: &Record) {
        self.bar.set_message(format!("{done}/{total}"));
        if self.bar.is_hidden() {
            eprintln!("[{done}/{total}] {}: {}", text::one_line(&record.name), record.build.status.name(Locale::En));
        }
    }

    fn announce_totals(&self) {
        let (shared, alone) = (self.runner.shared_builds.load(Relaxed), self.runner.lone_builds.load(Relaxed));
        if shared + alone > 0 {
            eprintln!("Builds run: {} ({alone} alone).", shared + alone);
        }
        let (run, apart) = (self.cases_run.load(Relaxed), self.runner.launches.load(Relaxed));
        eprintln!("Cases run: {run} ({apart} in a process of their own).");
    }
}

/// What an error means for one submission. One that would hit every submission stays an error.
fn stopped_by(error: anyhow::Error) -> Result<Build> {
    if files::is_disk_full(&error) {
        return Err(error.context("the disk is full; make room, and the same command goes on where it stopped"));
    }
    if error.is::<Halt>() {
        return Err(error);
    }
    Ok(match error.downcast::<Text>() {
        Ok(refusal) => Build::stopped(Status::Unreadable, refusal),
        Err(error) => Build::stopped(Status::HarnessError, Text::new(|_| format!("{error:#}"))),
    })
}
