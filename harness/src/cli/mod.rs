//! The command line. Its names, flags, JSON fields and exit statuses are a contract: add, but never change.

mod cases;
mod doctor;
mod grade;
mod hand_out;
mod import;
mod open_points;
mod options;
mod packs;
mod programs;
mod report;
mod run;
mod selfcheck;
mod similarity;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser, Subcommand};

use crate::base::locale::{Locale, explain};
use crate::base::text;
use crate::course::file::Course;
use crate::language::{Language, built_in};

/// Grades students' lexers and parsers against a reference grammar.
///
/// Exit status: 0 done; 1 the program, compiler or pack checked has faults; 2 the job could not be done.
#[derive(Parser)]
#[command(name = "pl1", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "For every command")]
struct Common {
    /// The language of messages and pages [default: the course file's, else the environment's]
    #[arg(long, global = true)]
    locale: Option<Locale>,
    /// A language pack to use instead of the default language: its folder, a pack file, or a built-in pack's name
    #[arg(long, global = true, value_name = "DIR")]
    language: Option<PathBuf>,
    /// A course file, as `pl1 init` writes
    #[arg(long, global = true, value_name = "FILE")]
    course: Option<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Say whether programs are valid, or give the first error of each
    Check(programs::Check),
    /// Run a program with its language's reference interpreter
    Run(run::Run),
    /// Build, run and mark every submission of a class
    Grade(grade::Grade),
    /// Check one submission, and explain its faults to its author
    Selfcheck(selfcheck::Selfcheck),
    /// Make marks and reports again from stored results, running no compiler
    Report(report::Report),
    /// Rank pairs of submissions that may be copies
    Similarity(similarity::Similarity),
    /// Write a course file, with every setting explained
    Init(cases::Init),
    /// Export or measure the test cases
    #[command(subcommand)]
    Corpus(cases::Corpus),
    /// List the points declared open by example, or learn them from a second solution
    #[command(subcommand)]
    OpenPoints(open_points::OpenPoints),
    /// Print a program in colour
    Highlight(programs::Highlight),
    /// Print a program's syntax tree
    Tree(programs::Tree),
    /// Serve an editor on standard input and output
    Lsp {
        /// Accepted because some editors pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Import, build, check or hand out a language pack
    #[command(subcommand)]
    Language(packs::Packs),
    /// Say what this machine lacks, and how to get it
    Doctor,
}

/// How a job that could be done came out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done = 0,
    Faults = 1,
    Failed = 2,
}

impl Exit {
    fn faults_if(faulty: bool) -> Self {
        if faulty { Self::Faults } else { Self::Done }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    /// One object a line
    Json,
}

/// The course file and the flags that every command takes, flags winning.
struct Context {
    common: Common,
    course: Course,
}

impl Context {
    fn chosen_locale(&self) -> Option<Locale> {
        self.common.locale.or(self.course.locale)
    }

    fn locale(&self) -> Locale {
        self.chosen_locale().unwrap_or_else(Locale::from_environment)
    }

    fn pack(&self) -> Option<&PathBuf> {
        self.common.language.as_ref().or(self.course.language.as_ref())
    }

    fn language(&self) -> Result<Language> {
        self.pack().map_or_else(Language::builtin, |given| Language::open(given))
    }

    /// The language that was named or, if none was, the built-in pack that a program's extension points to.
    fn language_of(&self, file: &Path) -> Result<Language> {
        match self.pack() {
            Some(given) => Language::open(given),
            None => built_in::with_extension_of(file)?.map_or_else(Language::builtin, Language::of_pack),
        }
    }

    fn complain(&self, error: &anyhow::Error) {
        eprintln!("pl1: {}", text::visible(explain(error, self.locale()).trim_end()));
    }
}

/// Prints to standard output, with colours only on a terminal.
fn print(text: impl std::fmt::Display) -> Result<()> {
    Ok(write!(anstream::stdout().lock(), "{text}")?)
}

/// Runs the `pl1` command on this process's arguments.
///
/// Call it before anything else: the Landlock sandbox starts this program again to supervise each submission.
pub fn main() -> ExitCode {
    if let Some(status) = crate::runner::process::supervise_if_asked() {
        return status;
    }
    let Cli { command, common } = Cli::parse();
    let mut context = Context { common, course: Course::default() };
    let exit = run(command, &mut context).unwrap_or_else(|error| {
        // A reader such as `head` has seen all that it wants.
        if error.downcast_ref::<std::io::Error>().is_some_and(|it| it.kind() == std::io::ErrorKind::BrokenPipe) {
            return Exit::Done;
        }
        context.complain(&error);
        Exit::Failed
    });
    ExitCode::from(exit as u8)
}

fn run(command: Command, context: &mut Context) -> Result<Exit> {
    if let Some(path) = &context.common.course {
        context.course = Course::load(path)?;
    }
    match command {
        Command::Check(command) => command.run(context),
        Command::Run(command) => command.run(context),
        Command::Grade(command) => command.run(context),
        Command::Selfcheck(command) => command.run(context),
        Command::Report(command) => command.run(context),
        Command::Similarity(command) => command.run(context),
        Command::Init(command) => command.run(context),
        Command::Corpus(command) => command.run(context),
        Command::OpenPoints(command) => command.run(context),
        Command::Highlight(command) => command.run(context),
        Command::Tree(command) => command.run(context),
        Command::Lsp { .. } => programs::serve_editor(context),
        Command::Language(command) => command.run(context),
        Command::Doctor => doctor::run(),
    }
}
