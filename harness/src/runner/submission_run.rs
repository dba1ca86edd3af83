//! Runs one built submission on all the inputs that it has no transcript for, and stores the transcripts as it goes.
//!
//! One core starts on it. Cores that have no submission left to take join in, each with a JVM of its own.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::Result;

use super::{Built, CaseRunner, Runner};
use crate::base::input::Input;
use crate::base::locale::Text;
use crate::runner::batch::Batch;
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

pub struct SubmissionRun<'a> {
    pub runner: &'a Runner<'a>,
    pub built: &'a Built,
    /// The folder of its transcripts.
    pub key: &'a str,
    pub workload: &'a Workload,
    /// Set when a fault of the machine ends the whole run.
    pub is_halted: &'a AtomicBool,
    pub after_each_case: &'a (dyn Fn() + Sync),
}

/// What the transcripts show as a whole. It is the same whether they were just made or already stored.
#[derive(Default)]
pub struct Summary {
    /// For each input that has a transcript, whether the compiler had to be stopped.
    was_stopped: HashMap<String, bool>,
    /// The first input, in the order of digests, that could not stay in the warm JVM, and the remark on why.
    first_fallback: Option<(String, Text)>,
    /// What `java` printed, if it refused the main class.
    pub never_started: Option<String>,
    pub was_given_up_on: bool,
    /// The files that hold the transcripts.
    pub batches: BTreeSet<String>,
}

impl Summary {
    pub fn fallback_remark(&self) -> Option<&Text> {
        self.first_fallback.as_ref().map(|(_, remark)| remark)
    }
}

impl<'a> SubmissionRun<'a> {
    /// Unless the compiler cannot be started, this core also does `side_work`, while free cores get on with the cases.
    pub fn run(&self, side_work: impl FnOnce(&mut CaseRunner) -> Result<()>) -> Result<Summary> {
        let summary = Mutex::new(Summary::default());
        self.runner.store.salvage_batches(self.key, |file, batch| {
            for (digest, transcript) in batch.transcripts.iter().filter(|it| self.workload.inputs.contains_key(it.0)) {
                self.note(&mut lock(&summary), digest, transcript, batch.fallbacks.get(digest));
                lock(&summary).batches.insert(file.clone());
            }
        })?;
        let mut case_runner = CaseRunner::new(self.runner, self.built)?;
        let mut worker = Worker::new(self, &summary, &mut case_runner);
        let ever_finishes = self.run_probes(&mut worker)?;
        let mut left: Vec<&String> = self.workload.inputs.keys().collect();
        let so_far = lock(&summary);
        left.retain(|digest| !so_far.was_stopped.contains_key(*digest));
        drop(so_far);
        if !ever_finishes {
            lock(&summary).was_given_up_on = !left.is_empty();
            left.clear();
        }
        self.run_on_free_cores(&left, worker, side_work)?;
        Ok(summary.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    fn note(&self, summary: &mut Summary, digest: &str, transcript: &Transcript, fallback: Option<&Text>) {
        summary.was_stopped.insert(digest.to_owned(), transcript.end.was_stopped());
        if let Some(remark) = fallback
            && summary.first_fallback.as_ref().is_none_or(|(first, _)| digest < first.as_str())
        {
            summary.first_fallback = Some((digest.to_owned(), remark.clone()));
        }
        if self.built.commands.run.is_none() && self.runner.options.stage.never_started(transcript) {
            summary.never_started = Some(transcript.printed().trim_start().to_owned());
        }
    }

    /// Runs probes until the compiler ends one by itself, and says whether it did.
    fn run_probes(&self, worker: &mut Worker) -> Result<bool> {
        let (probes, summary) = (&self.workload.probes, worker.summary);
        let has_finished_one = || probes.iter().any(|probe| lock(summary).was_stopped.get(probe) == Some(&false));
        for probe in probes {
            if !has_finished_one() && !lock(summary).was_stopped.contains_key(probe) {
                worker.run(probe)?;
                // Probes come out of order. If one sent other cases to fresh JVMs, the first fallback could vary.
                worker.case_runner.forget_losses();
            }
        }
        Ok(probes.is_empty() || has_finished_one())
    }

    fn run_on_free_cores(
        &self,
        digests: &[&String],
        first: Worker,
        side_work: impl FnOnce(&mut CaseRunner) -> Result<()>,
    ) -> Result<()> {
        let summary = first.summary;
        let next = AtomicUsize::new(0);
        let is_over = || self.is_halted.load(Relaxed) || lock(summary).never_started.is_some();
        let stop_all_cores = |_: &anyhow::Error| next.store(digests.len(), Relaxed);
        let run_all = |mut worker: Worker| {
            while !is_over()
                && let Some(digest) = digests.get(next.fetch_add(1, Relaxed))
            {
                worker.run(digest).inspect_err(stop_all_cores)?;
            }
            worker.save()
        };
        let helpers_outcome = Mutex::new(Ok(()));
        let help = |_: &rayon::Scope| {
            if next.load(Relaxed) + CASES_WORTH_A_CORE > digests.len() {
                return;
            }
            let outcome = CaseRunner::new(self.runner, self.built)
                .and_then(|mut case_runner| run_all(Worker::new(self, summary, &mut case_runner)));
            if outcome.is_err() {
                *lock(&helpers_outcome) = outcome;
            }
        };
        rayon::in_place_scope(|scope| {
            (1..rayon::current_num_threads()).for_each(|_| scope.spawn(help));
            if lock(summary).never_started.is_none() {
                side_work(first.case_runner).inspect_err(stop_all_cores)?;
                first.case_runner.forget_losses();
            }
            run_all(first)
        })?;
        helpers_outcome.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// One core's share of the inputs.
struct Worker<'w, 'a> {
    run: &'w SubmissionRun<'a>,
    summary: &'w Mutex<Summary>,
    case_runner: &'w mut CaseRunner<'a>,
    unsaved: Batch,
    unsaved_bytes: usize,
    last_saved: Instant,
}

impl<'w, 'a> Worker<'w, 'a> {
    fn new(run: &'w SubmissionRun<'a>, summary: &'w Mutex<Summary>, case_runner: &'w mut CaseRunner<'a>) -> Self {
        Self { run, summary, case_runner, unsaved: Batch::default(), unsaved_bytes: 0, last_saved: Instant::now() }
    }

    fn run(&mut self, digest: &str) -> Result<()> {
        let ran = self.case_runner.run_and_say_how(&self.run.workload.inputs[digest])?;
        self.run.runner.sandbox.ensure_it_was_not_hindered(&ran.transcript)?;
        let remark = ran.fallback.map(|reason| reason.remark());
        self.run.note(&mut lock(self.summary), digest, &ran.transcript, remark.as_ref());
        (self.run.after_each_case)();
        self.unsaved_bytes += ran.transcript.output.len() + ran.transcript.errors.len();
        self.unsaved.transcripts.insert(digest.to_owned(), ran.transcript);
        self.unsaved.fallbacks.extend(remark.map(|remark| (digest.to_owned(), remark)));
        if self.unsaved_bytes > BATCH_BYTES || self.last_saved.elapsed() > BATCH_TIME {
            self.save()?;
        }
        Ok(())
    }

    fn save(&mut self) -> Result<()> {
        let batch = std::mem::take(&mut self.unsaved);
        (self.unsaved_bytes, self.last_saved) = (0, Instant::now());
        if batch.transcripts.is_empty() {
            return Ok(());
        }
        let file = self.run.runner.store.save_batch(self.run.key, &batch)?;
        lock(self.summary).batches.insert(file);
        Ok(())
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
