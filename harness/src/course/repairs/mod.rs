//! Finds repairs for a compiler's causes, and checks each by building the edited compiler and running it.
//!
//! An edit is a repair only if the cause's example then goes better, nothing that went well goes worse, and comparing
//! the grammars again finds no difference that the student's own compiler lacks.

mod working_copy;

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::comparison::{Compared, GrammarComparison};
use super::marker::{Marked, Marker};
use crate::assessment::causes::Cause;
use crate::assessment::compare::{Comparison, Parts};
use crate::assessment::confirm::Confirmed;
use crate::assessment::marks::withhold_unearned_credit;
use crate::base::text;
use crate::cases::case::Case;
use crate::cases::differences::findings::{Grouping, Kind};
use crate::language::reference::Verdict;
use crate::runner::intake::Submission;
use crate::runner::record::{Record, Status};
use crate::runner::{Built, CaseRunner, Runner};
use crate::specs::repair::{Expected, Goal, Program, Repair, Search};
use working_copy::WorkingCopy;

/// Repairs are sought for so many of a compiler's causes, worst first.
const MAX_CAUSES: usize = 8;
/// The most edited compilers that are built for one submission, and for one of its causes.
const MAX_BUILDS: usize = 8;
const MAX_BUILDS_PER_CAUSE: usize = 3;
/// How many cases are run before asking again whether the search has been cancelled.
const CASES_BETWEEN_LOOKS: usize = 100;

pub struct Repairer<'a> {
    pub marker: &'a Marker<'a>,
    pub runner: &'a Runner<'a>,
    /// Compares a built compiler's grammar with the reference.
    pub compare: &'a dyn Fn(&Built, &mut CaseRunner) -> Result<Compared>,
    /// Asked between steps. The search ends once it says yes.
    pub is_cancelled: &'a dyn Fn() -> bool,
}

/// What running an edited compiler showed.
enum Trial {
    Passed {
        cases_mended: usize,
    },
    /// With the programs that it spoils, if that is why.
    Failed(Vec<Case>),
}

/// One submission under repair.
struct Job<'a> {
    repairer: &'a Repairer<'a>,
    marked: &'a Marked<'a>,
    original: CaseRunner<'a>,
    copy: WorkingCopy,
    builds_left: usize,
}

/// Seeks the repairs of a whole class. No mark depends on them, so a search that fails is only mentioned.
pub fn add_to_records(
    marker: &Marker,
    runner: &Runner,
    comparison: &GrammarComparison,
    submissions: &[Submission],
    records: &mut [Record],
) {
    submissions.par_iter().zip(records).for_each(|(submission, record)| {
        let compare = &|built: &Built, case_runner: &mut CaseRunner| comparison.compare(runner, built, case_runner);
        let repairer = Repairer { marker, runner, compare, is_cancelled: &|| false };
        match repairer.of_record(submission, record) {
            Ok(repairs) => record.repairs = repairs,
            Err(error) => eprintln!("pl1: {}", text::one_line(&format!("no repairs for {}: {error:#}", record.name))),
        }
    });
}

impl Repairer<'_> {
    /// Gives each repair to `found` with the index of its cause, among those that the student may see.
    pub fn search(
        &self,
        submission: &Submission,
        marked: &Marked,
        found: &mut dyn FnMut(usize, Repair) -> Result<()>,
    ) -> Result<()> {
        let (record, is_compared) = (marked.record, matches!(marked.search, Some(super::search::Search::Made { .. })));
        let specs = self.runner.store().specs(&record.build).filter(|_| is_compared && !marked.shown_causes.is_empty());
        let is_invalid = |text: &str| {
            Case::label(self.marker.language, "repair".into(), text.into())
                .is_ok_and(|it| it.scored() && it.expects_error())
        };
        let Some((specs, mut search)) =
            specs.as_ref().and_then(|specs| Some((specs, Search::new(specs, &is_invalid)?)))
        else {
            return Ok(());
        };
        let copy = WorkingCopy::new(self.runner, submission)?;
        if !copy.holds(specs) {
            return Ok(());
        }
        let scored = self.marker.set.programs().iter().filter(|case| case.scored());
        search.learn(
            &scored.chain(marked.differences.iter().map(|it| &it.example.case)).map(program).collect::<Vec<_>>(),
        );

        let built = self.runner.build(submission, record.digest.as_ref().context("the submission has no digest")?)?;
        let original = CaseRunner::new(self.runner, &built)?;
        let mut job = Job { repairer: self, marked, original, copy, builds_left: MAX_BUILDS };
        for (index, cause) in marked.shown_causes.iter().enumerate().take(MAX_CAUSES) {
            if let Some(repair) = job.repair(cause, &mut search)? {
                found(index, repair)?;
            }
        }
        Ok(())
    }

    /// The repairs of a submission in a class. They are sought only once for the same results and course file.
    fn of_record(&self, submission: &Submission, record: &Record) -> Result<Vec<Repair>> {
        let (store, Some(comparison)) = (self.runner.store(), &record.comparison) else { return Ok(Vec::new()) };
        let cached = format!("cache/repairs/{}.json", &text::digest([comparison, self.marker.course.file()])[..32]);
        if let Some(Stored { repairs }) = store.read_if_intact(&cached) {
            return Ok(repairs);
        }
        let mut repairs = Vec::new();
        self.search(submission, &self.marker.mark(store, record)?, &mut |_, repair| {
            repairs.push(repair);
            Ok(())
        })?;
        let stored = Stored { repairs };
        store.write_sealed(&cached, &stored)?;
        Ok(stored.repairs)
    }

    fn run(&self, case_runner: &mut CaseRunner, case: &Case) -> Result<Comparison> {
        Ok(Comparison::new(case, &case_runner.run(&case.input())?, self.marker.reader()))
    }
}

/// A submission's repairs, as the results cache them.
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    repairs: Vec<Repair>,
}

impl Job<'_> {
    fn repair(&mut self, cause: &Cause, search: &mut Search) -> Result<Option<Repair>> {
        let (repairer, marker) = (self.repairer, self.repairer.marker);
        let example = marker.example(self.marked, cause).0;
        let goal = Goal {
            programs: [example]
                .into_iter()
                .chain(cause.cases.iter().map(|&it| &marker.cases[it]))
                .map(program)
                .collect(),
            regrouped: cause.groupings.iter().map(|it| it.expression.clone()).collect(),
            places: &cause.places,
        };
        for _ in 0..MAX_BUILDS_PER_CAUSE.min(self.builds_left) {
            let Some(candidate) = (!(repairer.is_cancelled)()).then(|| search.next_candidate(&goal)).flatten() else {
                break;
            };
            let Some(diff) = self.copy.apply(&candidate)? else { break };
            self.builds_left -= 1;
            let built = self.copy.build(repairer.runner)?;
            let trial = self.try_out(&built, cause);
            repairer.runner.discard(built)?;
            match trial? {
                Trial::Passed { cases_mended } => {
                    search.accept(candidate.clone());
                    return Ok(Some(Repair::new(example.input_digest(), candidate.description, cases_mended, &diff)));
                }
                Trial::Failed(spoilt) => search.learn(&spoilt.iter().map(program).collect::<Vec<_>>()),
            }
        }
        Ok(None)
    }

    /// The cheapest check goes first, and the cases last.
    fn try_out(&mut self, built: &Built, cause: &Cause) -> Result<Trial> {
        let Repairer { marker, runner, compare, .. } = self.repairer;
        if built.build.status != Status::Graded {
            return Ok(Trial::Failed(Vec::new()));
        }
        let mut edited = CaseRunner::new(runner, built)?;
        let (example, before) = marker.example(self.marked, cause);
        if cause.groupings.is_empty() && !has_more(self.repairer.run(&mut edited, example)?.parts, before.earned()) {
            return Ok(Trial::Failed(Vec::new()));
        }
        let compared = compare(built, &mut edited)?;
        let differences = marker.confirm(&compared);
        let added = self.added(&differences)?;
        let is_allowed =
            |it: &Grouping| cause.groupings.is_empty() && groupings(&self.marked.differences).any(|old| old == it);
        if compared.findings.is_err() || !added.is_empty() || !groupings(&differences).all(is_allowed) {
            return Ok(Trial::Failed(added));
        }
        self.run_cases(&mut edited)
    }

    /// The examples of an edited compiler's differences on which the student's own compiler does better.
    fn added(&mut self, differences: &[Confirmed]) -> Result<Vec<Case>> {
        let mut added = Vec::new();
        for Confirmed { example, result, .. } in differences.iter().filter(|it| it.difference.kind != Kind::Misgroups) {
            let before = self.repairer.run(&mut self.original, &example.case)?.parts;
            // A rejection on another line is for another reason, which the edit may rightly have removed.
            if before.line && has_more(before, result.parts) {
                added.push(example.case.clone());
            }
        }
        Ok(added)
    }

    fn run_cases(&self, edited: &mut CaseRunner) -> Result<Trial> {
        let Repairer { marker, is_cancelled, .. } = self.repairer;
        let mut results = Vec::new();
        for (index, (case, before)) in marker.set.programs().iter().zip(&self.marked.results).enumerate() {
            let after = self.repairer.run(edited, case)?;
            if case.scored() && has_more(before.earned(), after.parts) {
                return Ok(Trial::Failed(vec![case.clone()]));
            }
            if index % CASES_BETWEEN_LOOKS == 0 && is_cancelled() {
                return Ok(Trial::Failed(Vec::new()));
            }
            results.push(after);
        }
        withhold_unearned_credit(marker.set, &mut results);
        let failed = marker.failed(self.marked, true).into_iter();
        Ok(Trial::Passed { cases_mended: failed.filter(|&index| results[index].passed()).count() })
    }
}

fn program(case: &Case) -> Program {
    let expected = match (case.verdict, case.position) {
        (Verdict::Lexical, _) => Expected::LexicalError,
        (Verdict::Syntax, Some(at)) if case.width > 0 => {
            let line: usize = case.program.split_inclusive('\n').take(at.line - 1).map(str::len).sum();
            Expected::SyntaxError(
                line + case.program[line..].chars().take(at.column - 1).map(char::len_utf8).sum::<usize>(),
            )
        }
        (Verdict::Syntax, _) => Expected::SyntaxError(case.program.len()),
        (Verdict::Valid, _) => Expected::Valid,
    };
    Program { text: case.program.clone(), expected }
}

fn groupings(differences: &[Confirmed]) -> impl Iterator<Item = &Grouping> {
    differences.iter().filter(|it| it.difference.kind == Kind::Misgroups).flat_map(|it| &it.difference.groupings)
}

/// Whether one result has some part right that the other has not.
fn has_more(one: Parts, other: Parts) -> bool {
    let list = |Parts { rejected, kind, line, stopped }: Parts| [rejected, kind, line, stopped];
    list(one).into_iter().zip(list(other)).any(|(one, other)| one && !other)
}
