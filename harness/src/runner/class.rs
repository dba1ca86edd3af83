//! Spreads a class over the cores, and runs only what is not already stored.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::{Built, CaseRunner, Halt, Runner};
use crate::base::files;
use crate::base::input::Input;
use crate::base::locale::{Locale, Text, both};
use crate::base::text;
use crate::runner::intake::{NoteKind, Submission};
use crate::runner::record::{Build, Record, Status};
use crate::runner::transcript::Transcript;

/// Transcripts are stored at least this often, which bounds both memory and the work that a kill loses.
const BATCH_TIME: Duration = Duration::from_secs(2);
const BATCH_BYTES: usize = 2 << 20;
/// A further core joins a submission only for at least this many cases.
const CASES_WORTH_A_CORE: usize = 4;

/// What every submission is run on.
pub struct Workload {
    /// By digest, an order that has nothing to do with their expected results.
    pub inputs: BTreeMap<String, Input>,
    /// The digests of the inputs to run first. A compiler that has to be stopped on all of them is given up on.
    pub probes: BTreeSet<String>,
}

struct Job<'a> {
    runner: &'a Runner<'a>,
    workload: &'a Workload,
    halted: AtomicBool,
    cases_run: AtomicUsize,
    bar: ProgressBar,
}

impl Runner<'_> {
    /// Builds and runs every submission. One's failure is its record's; only the machine's ends the run.
    pub fn run_class(&self, submissions: &[Submission], workload: &Workload, announce: bool) -> Result<Vec<Record>> {
        let bar = ProgressBar::new((submissions.len() * workload.inputs.len()) as u64);
        bar.set_style(ProgressStyle::with_template("{wide_bar} {percent}% {msg} ETA {eta}")?);
        let job = Job { runner: self, workload, halted: AtomicBool::new(false), cases_run: AtomicUsize::new(0), bar };
        let next = AtomicUsize::new(0);
        let finished = Mutex::new(BTreeMap::new());
        let work = |_: &rayon::Scope| {
            while let index = next.fetch_add(1, Relaxed)
                && let Some(submission) = submissions.get(index).filter(|_| !job.halted.load(Relaxed))
            {
                let record = job.record(submission);
                job.halted.fetch_or(record.is_err(), Relaxed);
                let mut finished = finished.lock().unwrap_or_else(PoisonError::into_inner);
                if announce {
                    job.announce(finished.len() + 1, submissions.len(), &record);
                }
                finished.insert(index, record);
            }
        };
        // A core takes whole submissions while any are left, and only then steals cases from the others.
        rayon::scope(|scope| (0..rayon::current_num_threads()).for_each(|_| scope.spawn(work)));
        job.bar.finish_and_clear();
        let records: Result<Vec<Record>> =
            finished.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect();
        if records.is_ok() && announce {
            let (run, apart) = (job.cases_run.into_inner(), self.launches.load(Relaxed));
            eprintln!("Cases run: {run} ({apart} in a process of their own).");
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

impl Job<'_> {
    fn announce(&self, done: usize, total: usize, record: &Result<Record>) {
        self.bar.set_message(format!("{done}/{total}"));
        if let Ok(record) = record
            && self.bar.is_hidden()
        {
            eprintln!("[{done}/{total}] {}: {}", text::one_line(&record.name), record.build.status.name(Locale::En));
        }
    }

    fn record(&self, submission: &Submission) -> Result<Record> {
        let mut digest = None;
        let counted = AtomicUsize::new(0);
        let mut attempt = || {
            let digest = digest.insert(submission.digest(&self.runner.options.limits)?);
            let built = self.runner.build(submission, digest)?;
            let mut record = Record::new(submission, built.build.clone());
            if built.build.status == Status::Graded {
                let key = self.runner.transcripts_key(&built);
                if !self.run_cases(&built, &key, &counted)? {
                    let text = both!(
                        "hubo que detenerlo en todos los primeros casos, y no se ejecutó el resto",
                        "it had to be stopped on every one of the first cases, so the rest were not run"
                    );
                    record.build.notes.push(NoteKind::Remark.says(text));
                }
                record.transcripts = Some(key);
            }
            anyhow::Ok(record)
        };
        let record = match attempt() {
            Ok(record) => record,
            Err(error) if files::is_disk_full(&error) => {
                return Err(error.context("the disk is full; make room, and the same command goes on where it stopped"));
            }
            Err(error) if error.is::<Halt>() => return Err(error),
            Err(error) => Record::new(
                submission,
                match error.downcast::<Text>() {
                    Ok(refusal) => Build::stopped(Status::Unreadable, refusal),
                    Err(error) => Build::stopped(Status::HarnessError, Text::new(|_| format!("{error:#}"))),
                },
            ),
        };
        // Work that was never needed leaves the total, so that the time left stays true.
        self.bar.dec_length(self.workload.inputs.len().saturating_sub(counted.into_inner()) as u64);
        Ok(Record { digest, ..record })
    }

    /// Runs the cases that have no transcript yet. Says no if the submission was given up on.
    fn run_cases(&self, built: &Built, key: &str, counted: &AtomicUsize) -> Result<bool> {
        let mut stopped: HashMap<String, bool> = HashMap::new();
        self.runner.store.each_transcript(key, true, |input, transcript| {
            stopped.insert(input, transcript.end.was_stopped());
        })?;
        let worker = || Worker {
            job: self,
            built,
            key,
            counted,
            case_runner: None,
            batch: BTreeMap::new(),
            bytes: 0,
            since: Instant::now(),
        };
        let mut first = worker();
        let Workload { inputs, probes } = self.workload;
        let mut finishes = probes.is_empty() || probes.iter().any(|digest| stopped.get(digest) == Some(&false));
        for digest in probes {
            if !finishes && !stopped.contains_key(digest) {
                finishes = !first.run((digest, &inputs[digest]))?;
                stopped.insert(digest.clone(), !finishes);
            }
        }
        let left: Vec<(&String, &Input)> = inputs.iter().filter(|(digest, _)| !stopped.contains_key(*digest)).collect();
        if !finishes {
            first.save()?;
            return Ok(left.is_empty());
        }
        let next = AtomicUsize::new(0);
        let drain = |mut worker: Worker| {
            while let Some(&input) = left.get(next.fetch_add(1, Relaxed)).filter(|_| !self.halted.load(Relaxed)) {
                worker.run(input).inspect_err(|_| next.store(left.len(), Relaxed))?;
            }
            worker.save()
        };
        let helped = Mutex::new(Ok(()));
        let help = |_: &rayon::Scope| {
            if next.load(Relaxed) + CASES_WORTH_A_CORE <= left.len()
                && let Err(error) = drain(worker())
            {
                *helped.lock().unwrap_or_else(PoisonError::into_inner) = Err(error);
            }
        };
        rayon::in_place_scope(|scope| {
            (1..rayon::current_num_threads()).for_each(|_| scope.spawn(help));
            drain(first)
        })?;
        helped.into_inner().unwrap_or_else(PoisonError::into_inner).map(|()| true)
    }
}

/// One core's share of one submission.
struct Worker<'a> {
    job: &'a Job<'a>,
    built: &'a Built,
    key: &'a str,
    counted: &'a AtomicUsize,
    case_runner: Option<CaseRunner<'a>>,
    batch: BTreeMap<String, Transcript>,
    bytes: usize,
    since: Instant,
}

impl Worker<'_> {
    /// Says whether the compiler had to be stopped.
    fn run(&mut self, (digest, input): (&String, &Input)) -> Result<bool> {
        let case_runner = match &mut self.case_runner {
            Some(case_runner) => case_runner,
            empty => empty.insert(CaseRunner::new(self.job.runner, self.built)?),
        };
        let transcript = case_runner.run(input)?;
        let stopped = transcript.end.was_stopped();
        self.bytes += transcript.output.len() + transcript.errors.len();
        self.batch.insert(digest.clone(), transcript);
        for count in [self.counted, &self.job.cases_run] {
            count.fetch_add(1, Relaxed);
        }
        self.job.bar.inc(1);
        if self.bytes > BATCH_BYTES || self.since.elapsed() > BATCH_TIME {
            self.save()?;
        }
        Ok(stopped)
    }

    fn save(&mut self) -> Result<()> {
        (self.bytes, self.since) = (0, Instant::now());
        if self.batch.is_empty() {
            return Ok(());
        }
        self.job.runner.store.save_transcripts(self.key, std::mem::take(&mut self.batch))
    }
}
