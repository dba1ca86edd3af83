//! `grade`: builds and runs a class, stores what happened, and reports on it.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use super::options::{CaseFlags, CompareFlags, RunFlags, check_against_course, check_balance};
use super::report::ReportFlags;
use super::{Context, Exit};
use crate::assessment::marks::Rule;
use crate::base::text;
use crate::cases::case::Case;
use crate::cases::open_examples::effect::Effects;
use crate::cases::set::CaseSet;
use crate::cases::{self, Selection, generate};
use crate::course::class::Class;
use crate::course::comparison::{GrammarComparison, run_class};
use crate::course::marker::Marker;
use crate::course::results::{KeptCases, ResultsVersion, Run, Shard};
use crate::course::{kept_generated, repairs, workload};
use crate::language::{Language, freshness};
use crate::runner::intake::class;
use crate::runner::record::{Build, Record, Status};
use crate::runner::skeleton::layout;
use crate::runner::store::Store;
use crate::runner::{Confinement, Options, Runner};

#[derive(Args)]
pub struct Grade {
    /// A folder of zips or folders, or Moodle's bulk download; it is only ever read
    class: PathBuf,
    /// Where results and reports go; work already there is not done again
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Grade only the Kth of N parts of the class; `pl1 report` joins them
    #[arg(long, value_name = "K/N", default_value = "1/1")]
    shard: Shard,
    /// Move an earlier pl1's results, which otherwise keep their cases and arithmetic, to today's
    #[arg(long)]
    upgrade: bool,
    /// Look for small edits that mend each submission's causes; each takes a rebuild and a run of the cases
    #[arg(long)]
    repairs: bool,
    #[command(flatten)]
    report: ReportFlags,
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    comparing: CompareFlags,
    #[command(flatten)]
    running: RunFlags,
}

impl Grade {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        self.running.start_threads()?;
        ensure!(self.class.exists(), "{} does not exist", self.class.display());
        let encloses =
            self.out.canonicalize().is_ok_and(|out| self.class.canonicalize().is_ok_and(|class| class == out));
        ensure!(!encloses, "--out must not be the class's own folder");
        ensure!(!self.repairs || context.course.repairs != Some(false), "the course file turns repairs off");
        let language = context.language()?;
        if language.folder().is_some_and(freshness::is_edited_since_build) {
            eprintln!("pl1: grammar.js has changed, but these marks follow the old one; run `pl1 language build`");
        }
        let selection = self.cases.selection(context);
        let options = self.running.options(context, &language, &selection, &self.class, Confinement::Required)?;
        let worksheet = self.report.worksheet(&self.out)?;

        let store = Store::open(&self.out)?;
        let kept = KeptCases::of(&store, self.upgrade)?;
        let may_keep_generated = kept.is_none() && !self.upgrade;
        let earlier = if may_keep_generated { kept_generated::load(&store, &language, &selection)? } else { None };
        let (kept_generated, earlier_cases) = earlier.unzip();
        let cases = match (&kept, earlier_cases) {
            (Some(kept), _) => kept_cases(kept, &store, &language, &selection, context)?,
            (None, Some(cases)) => with_kept_generated(cases, &selection, &language, context)?,
            (None, None) => self.cases.load(context, &language)?,
        };
        check_balance(&cases, kept.is_some() || kept_generated.is_some(), &selection, &language, context)?;
        let points = context.course.open_points(&language)?;
        if selection.only.is_empty() && !points.is_empty() {
            Effects::of(points, &context.course.cases_to_mark(&language, &cases)?).ensure_narrow()?;
        }
        let everyone = class::list(&self.class, store.scratch(), &options.limits, layout::is_root)?;
        let own_commands = context.course.own_commands(&everyone, true, &options.commands)?;
        let runner = Runner::new(Options { own_commands, ..options }, &store)?;
        // A slip in the course file should not wait for the end of a long run.
        let unbuilt: Vec<Record> = everyone
            .iter()
            .map(|submission| Record::new(submission, Build::stopped(Status::HarnessError, Default::default())))
            .collect();
        context.course.check_overrides(&unbuilt.iter().collect::<Vec<_>>(), true)?;
        let share: Vec<_> = everyone.iter().skip(self.shard.index - 1).step_by(self.shard.count).cloned().collect();
        let is_compared = kept.is_none() && self.comparing.is_on(context, &selection);
        let comparison = is_compared.then(|| GrammarComparison::new(&language, &cases));
        let mut submissions = run_class(&runner, &share, &workload::of(&cases), comparison.as_ref(), true)?;
        if let Some(comparison) = comparison.as_ref().filter(|_| context.course.repairs.unwrap_or(self.repairs)) {
            let counted = CaseSet::new(context.course.cases_to_mark(&language, &cases)?);
            let marker = Marker::new(&language, &context.course, &counted, Rule::WholePrograms, context.locale())?;
            repairs::add_to_records(&marker, &runner, comparison, &share, &mut submissions);
        }
        drop(comparison);
        let run = Run {
            version: ResultsVersion(if kept.is_some() { Rule::First } else { Rule::WholePrograms }),
            sealed: true,
            kept,
            generator: generate::VERSION,
            kept_generated,
            submissions,
            language: language.manifest.name.clone(),
            language_pack: language.location(),
            corpus: cases::digest(&cases),
            seed: selection.seed,
            only: selection.only,
            limits: runner.options.limits,
            confined: runner.sandbox.is_confined(),
            fresh_jvm: runner.options.fresh_jvm,
            shard: self.shard,
            class: text::digest(everyone.iter().map(|submission| &submission.name)),
            commands: runner.options.commands,
            own_commands: runner.options.own_commands,
            versions: runner.versions,
        };
        run.save(&store, &cases)?;
        self.report.publish(&Class::of(store, run, cases), &language, context, worksheet)
    }
}

fn with_kept_generated(
    cases: Vec<Case>,
    selection: &Selection,
    language: &Language,
    context: &Context,
) -> Result<Vec<Case>> {
    eprintln!("pl1: these results keep the generated cases of an earlier pl1; --upgrade moves them to today's");
    check_against_course(&cases, selection, language, context)?;
    Ok(cases)
}

fn kept_cases(
    kept: &KeptCases,
    store: &Store,
    language: &Language,
    selection: &Selection,
    context: &Context,
) -> Result<Vec<Case>> {
    if !kept.serve(language, selection) {
        eprintln!(
            "pl1: these results hold no cases for this language, seed and --case, so today's small cases are used"
        );
    }
    let cases = kept.load(store, language, selection)?;
    check_against_course(&cases, selection, language, context)?;
    Ok(cases)
}
