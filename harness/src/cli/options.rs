//! Flags that several commands share, each winning over the course file.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;

use super::Context;
use crate::base::text;
use crate::cases::case::Case;
use crate::cases::generate::GENERATED_GROUP;
use crate::cases::{self, Selection, balance};
use crate::language::Language;
use crate::language::infer::line_ends;
use crate::language::manifest::LineEnds;
use crate::runner::commands::Commands;
use crate::runner::skeleton::Stage;
use crate::runner::{Confinement, Options};

#[derive(Args, Default)]
#[command(next_help_heading = "Cases")]
pub struct CaseFlags {
    /// Add the cases and plain programs in a folder
    #[arg(long, alias = "cases", value_name = "DIR")]
    corpus: Vec<PathBuf>,
    /// Only the cases whose id or group matches
    #[arg(long, value_name = "GLOB")]
    case: Vec<String>,
    /// Generate other cases than the default ones, at the same weights [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

#[derive(Args)]
#[command(next_help_heading = "Cases")]
pub struct CompareFlags {
    /// Do not compare CUP parsers with the reference; mark on the cases alone
    #[arg(long)]
    no_compare: bool,
}

impl CompareFlags {
    /// A run of a few chosen cases gives the mark on just those.
    pub fn is_on(&self, context: &Context, selection: &Selection) -> bool {
        !self.no_compare && context.course.marks.compare_grammars && selection.only.is_empty()
    }
}

impl CaseFlags {
    pub fn selection(&self, context: &Context) -> Selection {
        let course = &context.course.cases;
        Selection {
            seed: self.seed.unwrap_or(course.seed),
            extra: [&course.extra[..], &self.corpus].concat(),
            must_accept: course.must_accept.clone(),
            only: self.case.clone(),
            joins_generated: context.course.names_group(GENERATED_GROUP),
        }
    }

    /// The cases to run, excluded ones among them, so that staff can take those back without running anything.
    pub fn load(&self, context: &Context, language: &Language) -> Result<Vec<Case>> {
        let selection = self.selection(context);
        let cases = cases::load(language, &selection)?;
        check_against_course(&cases, &selection, language, context)?;
        Ok(cases)
    }
}

/// Refuses a corpus that a constant answer would pass. Cases that staff chose, or that stored results keep, only get
/// a warning, and those picked with `--case` not even that.
pub fn check_balance(
    cases: &[Case],
    are_kept: bool,
    selection: &Selection,
    language: &Language,
    context: &Context,
) -> Result<()> {
    if !selection.only.is_empty() {
        return Ok(());
    }
    if !are_kept {
        balance::require_both_sides(language, cases)?;
    }
    if let Some(lack) = balance::constant_answer(cases) {
        eprintln!("pl1: among the cases that these results keep, {lack}; pass --upgrade for today's");
    } else if let Some(lack) = balance::constant_answer(&weighed(context.course.counted(cases)?, context)) {
        eprintln!("pl1: without the cases that the course file leaves out, {lack}");
    }
    Ok(())
}

/// The cases of the groups that the course file does not give a weight of 0.
fn weighed(mut cases: Vec<Case>, context: &Context) -> Vec<Case> {
    cases.retain(|case| context.course.marks.groups.get(&*case.group).is_none_or(|weight| weight.0 > 0.0));
    cases
}

/// Refuses a course file that names cases that do not exist, and warns of a required program that may be unfair.
pub fn check_against_course(
    cases: &[Case],
    selection: &Selection,
    language: &Language,
    context: &Context,
) -> Result<()> {
    for case in cases.iter().filter(|case| case.required && !case.open_points.is_empty()) {
        let (id, points) = (text::one_line(&case.id), case.open_points.join(", "));
        eprintln!("pl1: {id} touches an open point ({points}); a compiler that reads it the other way will not pass");
    }
    warn_of_other_line_ends(selection, language);
    let is_fixed = language.fixed_cases().is_some();
    if is_fixed && selection.seed != 0 {
        eprintln!("pl1: a pack file's cases are fixed, so the seed does not change them");
    }
    // A pack file lacks the hidden cases, which the course file still names.
    if selection.only.is_empty() && !is_fixed { context.course.check_cases(cases) } else { Ok(()) }
}

/// Staff's own programs do not set the line ends, since students, who lack those, must be tried with the same ones.
fn warn_of_other_line_ends(selection: &Selection, language: &Language) {
    let of_staff = || line_ends::of_plain_programs(language, selection.extra.iter().chain(&selection.must_accept));
    if language.manifest.line_ends_are_assumed && of_staff() == Some(LineEnds::Crlf) {
        eprintln!(
            "pl1: your programs have CRLF line ends, but compilers get every case with LF; to change that, write \
             `line_ends = \"crlf\"` in language.toml"
        );
    }
}

#[derive(Args)]
#[command(next_help_heading = "Building and running")]
pub struct RunFlags {
    /// Build with this shell command, in the submission's root, instead of as the skeleton
    #[arg(long, value_name = "CMD")]
    build: Option<String>,
    /// Run with this shell command, in the submission's root; {file} is the program
    #[arg(long, value_name = "CMD")]
    run: Option<String>,
    /// The skeleton that students were given, as an archive or a folder; it fills in what a submission lacks
    #[arg(long, value_name = "PATH")]
    skeleton: Option<PathBuf>,
    /// Let submissions read a path outside /usr, such as a toolchain
    #[arg(long, value_name = "PATH")]
    allow_read: Vec<PathBuf>,
    /// How many cores to use [default: all]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Start a JVM for every case
    #[arg(long)]
    fresh_jvm: bool,
    /// Run submissions unconfined, with all your own rights
    #[arg(long)]
    no_sandbox: bool,
    /// Change a limit of the course file's [limits], as in seconds=10
    #[arg(long, value_name = "NAME=VALUE")]
    limit: Vec<String>,
}

impl RunFlags {
    /// Must come before any parallel work.
    pub fn start_threads(&self) -> Result<()> {
        Ok(rayon::ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, NonZeroUsize::get)).build_global()?)
    }

    /// The course file's commands, with those of the flags in their place.
    pub fn commands_over(&self, course: &Commands) -> Commands {
        Commands {
            build: self.build.clone().or(course.build.clone()),
            run: self.run.clone().or(course.run.clone()),
            allow_read: [&course.allow_read[..], &self.allow_read].concat(),
        }
    }

    /// `handed_in` is the class or the submission.
    pub fn options(
        &self,
        context: &Context,
        language: &Language,
        cases: &Selection,
        handed_in: &Path,
        confinement: Confinement,
    ) -> Result<Options> {
        let files = [handed_in.to_owned()].into_iter().chain(context.common.course.clone()).chain(cases.extra.clone());
        let files = files.chain(cases.must_accept.clone());
        Ok(Options {
            extension: language.manifest.extension.clone(),
            secret: files.chain(language.location()).chain(language.cases_folder()).collect(),
            ..self.options_for_any_language(context, confinement)?
        })
    }

    /// With no extension for the programs, and nothing to keep secret.
    pub fn options_for_any_language(&self, context: &Context, confinement: Confinement) -> Result<Options> {
        Ok(Options {
            commands: self.commands_over(&context.course.commands),
            own_commands: Default::default(),
            skeleton: self.skeleton.clone().or(context.course.skeleton.clone()),
            limits: context.course.limits.with(&self.limit)?,
            confinement: if self.no_sandbox { Confinement::Off } else { confinement },
            fresh_jvm: self.fresh_jvm,
            stage: Stage::default(),
            extension: String::new(),
            secret: Vec::new(),
        })
    }

    /// The flags that would build and run a submission the same way again.
    pub fn again(&self) -> Vec<String> {
        let valued = (self.build.iter().map(|it| ("--build", it.clone())))
            .chain(self.run.iter().map(|it| ("--run", it.clone())))
            .chain(self.skeleton.iter().map(|it| ("--skeleton", it.display().to_string())))
            .chain(self.allow_read.iter().map(|it| ("--allow-read", it.display().to_string())))
            .chain(self.limit.iter().map(|it| ("--limit", it.clone())));
        valued
            .flat_map(|(flag, value)| [flag.into(), value])
            .chain(self.no_sandbox.then(|| "--no-sandbox".into()))
            .collect()
    }
}
