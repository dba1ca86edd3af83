//! Compares each submission's grammar with the reference, and stores what was found.
//!
//! What is stored is the search's leads and what the compiler printed for their programs. Which leads that confirms
//! is decided when marking, so `report` runs nothing and a new pattern for messages applies to them too.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use crate::base::locale::{Text, both};
use crate::base::text;
use crate::base::version::Version;
use crate::cases::case::Case;
use crate::cases::differences::Comparer;
use crate::cases::differences::findings::Findings;
use crate::language::Language;
use crate::runner::class::Workload;
use crate::runner::intake::Submission;
use crate::runner::record::Record;
use crate::runner::store::Store;
use crate::runner::transcript::{End, Transcript};
use crate::runner::{Built, CaseRunner, Runner};

/// The folder of the results that holds them.
pub const FOLDER: &str = "comparisons";
/// After so many programs on which a compiler had to be stopped, or so much output, it is run on no more.
const MAX_STOPPED: usize = 3;
const MAX_OUTPUT_BYTES: usize = 8 << 20;

/// One submission's comparison, as stored.
#[derive(Serialize, Deserialize)]
pub struct Compared {
    version: Version,
    /// The error says why the submission could not be compared.
    pub findings: Result<Findings, Text>,
    /// What the compiler did with the findings' examples, by the digest of their input.
    pub transcripts: BTreeMap<String, Transcript>,
}

impl Compared {
    /// Nothing, if the run that the record is from compared no grammars.
    pub fn of(store: &Store, record: &Record) -> Result<Option<Self>> {
        let Some(key) = &record.comparison else { return Ok(None) };
        ensure!(key.chars().all(|c| c.is_ascii_hexdigit()), "run.json names a comparison that cannot exist");
        let is_sealed = record.batches.is_some();
        if is_sealed { store.read_sealed(&file_of(key)) } else { store.read_sealed_or_older(&file_of(key)) }.map(Some)
    }
}

fn file_of(key: &str) -> String {
    format!("{FOLDER}/{key}.json")
}

/// Builds and runs some submissions and, if a comparison is given, compares each one that could be run.
pub fn run_class(
    runner: &Runner,
    submissions: &[Submission],
    workload: &Workload,
    comparison: Option<&GrammarComparison>,
    announce: bool,
) -> Result<Vec<Record>> {
    match comparison {
        Some(comparison) => runner.run_class_with(submissions, workload, announce, &|record, built, case_runner| {
            comparison.follow_up(runner, record, built, case_runner)
        }),
        None => runner.run_class(submissions, workload, announce),
    }
}

/// Compares the submissions of one run.
pub struct GrammarComparison<'a> {
    language: &'a Language,
    cases: &'a [Case],
    /// Made on first use, since a re-run needs none, and nor does a class without CUP parsers.
    comparer: OnceLock<Result<Comparer<'a>, Text>>,
    /// The digest of all but the submission that a comparison depends on.
    setting: OnceLock<String>,
}

impl<'a> GrammarComparison<'a> {
    /// The cases play no part in what is found. They are only put down to the differences that explain them.
    pub fn new(language: &'a Language, cases: &'a [Case]) -> Self {
        Self { language, cases, comparer: OnceLock::new(), setting: OnceLock::new() }
    }

    /// Compares a submission that can be run, unless that is stored already, and notes it in its record.
    fn follow_up(
        &self,
        runner: &Runner,
        record: &mut Record,
        built: &Built,
        case_runner: &mut CaseRunner,
    ) -> Result<()> {
        let setting = self.setting.get_or_init(|| {
            let inputs = self.cases.iter().map(Case::input_digest);
            text::digest([self.language.digest.clone()].into_iter().chain(inputs))
        });
        let key = text::digest([setting].into_iter().chain(&record.transcripts))[..32].to_owned();
        if runner.store().read_if_intact::<Compared>(&file_of(&key)).is_none() {
            let compared = self.compare(runner, built, case_runner)?;
            runner.store().write_sealed(&file_of(&key), &compared)?;
        }
        record.comparison = Some(key);
        Ok(())
    }

    /// Searches a built submission, and runs it on the programs found. Nothing is stored.
    pub fn compare(&self, runner: &Runner, built: &Built, case_runner: &mut CaseRunner) -> Result<Compared> {
        let mut findings = self.search(runner, built, case_runner)?;
        let transcripts = match &mut findings {
            Ok(findings) => run_examples(findings, case_runner)?,
            Err(_) => BTreeMap::new(),
        };
        Ok(Compared { version: Version, findings, transcripts })
    }

    /// The outer error is the machine's. The inner one says why this submission cannot be searched.
    fn search(&self, runner: &Runner, built: &Built, case_runner: &mut CaseRunner) -> Result<Result<Findings, Text>> {
        if !built.has_cup_parser() {
            return Ok(Err(both!("no tiene un analizador generado por CUP", "it has no parser generated by CUP")));
        }
        let comparer = match self.comparer() {
            Ok(comparer) => comparer,
            Err(reason) => return Ok(Err(reason.clone())),
        };
        let specs = runner.store().specs(&built.build).unwrap_or_default();
        let inquiry = comparer.inquiry(&specs);
        let reply = runner.inspect(built, case_runner, &inquiry.request())?;
        ensure!(reply.end != End::KILLED, "this machine ran out of memory while it read the parser's tables");
        Ok(comparer.compare(&inquiry, &reply.output))
    }

    fn comparer(&self) -> &Result<Comparer<'a>, Text> {
        self.comparer.get_or_init(|| {
            Comparer::new(self.language, self.cases).map_err(|error| {
                both!(
                    "la gramática de referencia no se deja comparar: {error:#}",
                    "the reference grammar cannot be compared: {error:#}"
                )
            })
        })
    }
}

/// Every difference's first example goes before any second one, in case the compiler cannot be run on them all.
fn run_examples(findings: &mut Findings, case_runner: &mut CaseRunner) -> Result<BTreeMap<String, Transcript>> {
    let mut examples: Vec<_> = findings.differences.iter().flat_map(|it| it.examples.iter().enumerate()).collect();
    examples.sort_by_key(|&(rank, _)| rank);
    let mut transcripts = BTreeMap::new();
    let (mut stopped, mut bytes) = (0, 0);
    for input in examples.into_iter().map(|(_, example)| example.case.input()) {
        if stopped == MAX_STOPPED || bytes > MAX_OUTPUT_BYTES {
            findings.bound = Some(both!(
                "hubo que detener el compilador, o escribió demasiado, y no se probaron todos los programas",
                "the compiler had to be stopped, or printed too much, so not every program was tried"
            ));
            break;
        }
        let transcript = case_runner.run(&input)?;
        stopped += usize::from(transcript.end.was_stopped());
        bytes += transcript.output.len() + transcript.errors.len();
        transcripts.insert(input.digest(), transcript);
    }
    Ok(transcripts)
}
