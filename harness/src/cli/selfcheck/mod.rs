//! `selfcheck`: one submission, explained to its author.

mod causes;
mod explain;
mod grammar;
mod scanner;
mod watch;

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use clap::Args;

use super::options::{CaseFlags, CompareFlags, RunFlags};
use super::{Context, Exit, Format, print};
use crate::assessment::marks::Rule;
use crate::base::files::{self, OUTPUT_MARK};
use crate::base::locale::tr;
use crate::base::text;
use crate::cases::case::Case;
use crate::cases::open_examples;
use crate::cases::reference_runs;
use crate::cases::set::CaseSet;
use crate::course::comparison::{self, GrammarComparison, run_class};
use crate::course::marker::Marker;
use crate::course::repairs::Repairer;
use crate::course::workload;
use crate::language::Language;
use crate::runner::intake::Submission;
use crate::runner::record::{Record, Status};
use crate::runner::skeleton::Stage;
use crate::runner::store::Store;
use crate::runner::{Built, CaseRunner, Confinement, Options, Runner, specs};

/// The start of the name of each saved program.
const EXAMPLE: &str = "cause-";

#[derive(Args)]
pub struct Selfcheck {
    /// Your zip or your working folder; it is only ever read
    submission: PathBuf,
    /// What to check
    #[arg(long, value_enum, default_value_t)]
    stage: Stage,
    /// Run again whenever scanner.flex or parser.cup is saved
    #[arg(long)]
    watch: bool,
    /// Run your compiler on this one program, instead of on the cases
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    /// Print your productions without their Java, for the written report, instead of checking
    #[arg(long, conflicts_with_all = ["watch", "program", "stage"])]
    grammar: bool,
    /// Where to save the smallest program that shows each cause
    #[arg(long, value_name = "DIR", default_value = "pl1-selfcheck")]
    out: PathBuf,
    /// Look for no repairs, which take a rebuild each
    #[arg(long)]
    no_repairs: bool,
    /// How many causes to explain in full
    #[arg(long, value_name = "N", default_value_t = 8)]
    causes: usize,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    comparing: CompareFlags,
    #[command(flatten)]
    running: RunFlags,
}

/// One run over a submission, ready to be explained.
struct Checked<'a> {
    flags: &'a Selfcheck,
    context: &'a Context,
    marker: &'a Marker<'a>,
    store: &'a Store,
    runner: &'a Runner<'a>,
    submission: &'a Submission,
    record: &'a Record,
    /// Nothing, if no repairs are to be sought.
    repairer: Option<Repairer<'a>>,
}

impl Selfcheck {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        self.running.start_threads()?;
        let submission = Submission::single(&self.submission)?;
        if self.grammar {
            return grammar::print_grammar(&submission, self.format, context);
        }
        let language = context.language()?;
        let cases = CaseSet::new(self.cases_to_run(context, &language)?);
        let marker = Marker::new(&language, &context.course, &cases, Rule::WholePrograms, context.locale())?;
        ensure!(
            self.out.canonicalize().ok().as_ref() != submission.paths.first(),
            "--out must not be the submission's own folder"
        );
        let store = self.open_store()?;
        let runner = self.start_runner(context, &language, &submission, &store)?;
        let workload = workload::of(marker.cases);
        let is_whole_check = self.stage == Stage::Parser && self.program.is_none();
        let is_compared = is_whole_check && self.comparing.is_on(context, &self.cases.selection(context));
        let comparison = is_compared.then(|| GrammarComparison::new(&language, marker.cases));
        let check = |is_cancelled: &dyn Fn() -> bool| {
            self.make_out_folder()?;
            remove_results(&store)?;
            let outcome = run_class(&runner, std::slice::from_ref(&submission), &workload, comparison.as_ref(), false)
                .and_then(|records| {
                    let (marker, store, runner, submission) = (&marker, &store, &runner, &submission);
                    let comparison = comparison.as_ref().filter(|_| self.seeks_repairs(context));
                    let compare = comparison
                        .map(|it| |built: &Built, case_runner: &mut CaseRunner| it.compare(runner, built, case_runner));
                    let repairer = compare.as_ref().map(|compare| Repairer { marker, runner, compare, is_cancelled });
                    Checked { flags: &self, context, marker, store, runner, submission, record: &records[0], repairer }
                        .report()
                });
            remove_results(&store)?;
            outcome
        };
        if self.watch {
            watch::check_on_every_save(&submission, &runner, &marker, context, &check)
        } else {
            check(&|| false)
        }
    }

    /// A watcher's result must not wait for repairs, and in JSON it would, being one line.
    fn seeks_repairs(&self, context: &Context) -> bool {
        !self.no_repairs && context.course.repairs != Some(false) && !(self.watch && self.format == Format::Json)
    }

    fn cases_to_run(&self, context: &Context, language: &Language) -> Result<Vec<Case>> {
        let course = &context.course;
        if let Some(path) = &self.program {
            let bytes = text::read_file(path).with_context(|| path.display().to_string())?;
            let case = match path.extension().is_some_and(|it| it == "case") {
                true => Case::from_file(language, Path::new(&files::name_of(path)), &bytes),
                false => text::decode(&bytes).and_then(|program| Case::label(language, files::name_of(path), program)),
            };
            let mut cases =
                reference_runs::label_all(language, vec![case.with_context(|| path.display().to_string())?])?;
            open_examples::apply(language, course.open_points(language)?, &mut cases)?;
            return Ok(cases);
        }
        let hidden = course.globs(&course.cases.hidden)?;
        let mut cases = course.cases_to_mark(language, &self.cases.load(context, language)?)?;
        cases.retain(|case| {
            !hidden.matches(case) && (self.stage == Stage::Parser || crate::assessment::causes::lexer::is_useful(case))
        });
        Ok(cases)
    }

    /// Marks a new `--out` as pl1's own, so that inside a working folder it is not taken for part of the submission.
    fn make_out_folder(&self) -> Result<()> {
        if !self.out.exists() {
            files::write(&self.out.join(OUTPUT_MARK), "")?;
        }
        Ok(())
    }

    /// A watcher holds its store for as long as it runs. So it takes one outside `--out`, where the student may well
    /// run a second selfcheck meanwhile.
    fn open_store(&self) -> Result<Store> {
        self.make_out_folder()?;
        if self.watch { Store::open_any(&files::user_cache("watch")?) } else { Store::open(&self.out.join(".work")) }
    }

    fn start_runner<'s>(
        &self,
        context: &Context,
        language: &Language,
        submission: &Submission,
        store: &'s Store,
    ) -> Result<Runner<'s>> {
        let selection = self.cases.selection(context);
        let options =
            self.running.options(context, language, &selection, &self.submission, Confinement::IfAvailable)?;
        let own = context.course.own_commands(std::slice::from_ref(submission), false, &options.commands)?;
        let commands = own.into_values().next().map_or(options.commands, |own| self.running.commands_over(&own));
        let runner = Runner::new(Options { stage: self.stage, commands, ..options }, store)?;
        runner.keep_jvms_warm()?;
        Ok(runner)
    }
}

/// Nothing is kept from one check to the next, so that a term's worth of them fills no disk.
fn remove_results(store: &Store) -> Result<()> {
    ["cache", "transcripts", specs::FOLDER, comparison::FOLDER]
        .iter()
        .try_for_each(|part| files::remove(&store.root.join(part)))
}

impl Checked<'_> {
    fn report(&self) -> Result<Exit> {
        let build = &self.record.build;
        match (build.status, &build.problem) {
            (Status::HarnessError, Some(problem)) => bail!(problem.clone()),
            (Status::Graded, _) if self.flags.stage == Stage::Lexer => self.scanner(),
            _ => self.explain(),
        }
    }

    /// Removes the programs that the last run saved, unless one of them is being run again.
    fn clear_examples(&self) -> Result<()> {
        let is_example = |path: &PathBuf| {
            path.file_stem().and_then(|it| it.to_str()?.strip_prefix(EXAMPLE)?.parse::<usize>().ok()).is_some()
        };
        let old = files::children(&self.flags.out)?
            .into_iter()
            .filter(|path| self.flags.program.is_none() && path.is_file() && is_example(path));
        old.into_iter().try_for_each(|path| files::remove(&path))
    }

    /// Saves a program, and returns its file and the command that runs the compiler on it again.
    fn save_example(&self, number: usize, case: &Case) -> Result<(PathBuf, String)> {
        let extension = &self.marker.language.manifest.extension;
        let file = match &self.flags.program {
            Some(given) => given.clone(),
            None => {
                let file = self.flags.out.join(format!("{EXAMPLE}{number}.{extension}"));
                files::write(&file, &case.program)?;
                file
            }
        };
        let command = self.command_to_run_again(case, &file);
        Ok((file, command))
    }

    fn command_to_run_again(&self, case: &Case, file: &Path) -> String {
        let (flags, common) = (self.flags, &self.context.common);
        let mut words = vec!["pl1".into(), "selfcheck".into(), as_argument(&flags.submission)];
        // What a program should print is the case's to say, so it is run again as that case.
        if case.run.is_some() && flags.program.is_none() {
            words.extend(["--case".into(), case.id.clone()]);
        } else {
            words.extend(["--program".into(), as_argument(file)]);
        }
        words.extend(flags.running.again());
        if flags.stage == Stage::Lexer {
            words.extend(["--stage".into(), "lexer".into()]);
        }
        for (flag, path) in [("--language", &common.language), ("--course", &common.course)] {
            if let Some(path) = path {
                words.extend([flag.into(), as_argument(path)]);
            }
        }
        words.iter().map(|word| crate::runner::process::os::quote(word)).collect::<Vec<_>>().join(" ")
    }

    fn print_example(&self, file: &Path, command: &str) -> Result<()> {
        let (file, command) = (text::one_line(&file.to_string_lossy()), text::one_line(command));
        print(tr!(
            self.marker.locale,
            "    guardado en: {file}\n    para repetirlo: {command}\n",
            "    saved as: {file}\n    to run it again: {command}\n"
        ))
    }
}

/// A path that starts with a hyphen gets `./` before it, so that it is not taken for a flag.
fn as_argument(path: &Path) -> String {
    let looks_like_a_flag = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    Path::new(if looks_like_a_flag { "." } else { "" }).join(path).display().to_string()
}
