//! `open-points list` and `open-points learn`: the commands about points that are declared open by example.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use clap::{Args, Subcommand};

use super::options::{CaseFlags, CompareFlags, RunFlags};
use super::{Context, Exit, print};
use crate::assessment::marks::Rule;
use crate::base::files::{self, TempFolder};
use crate::base::locale::Locale;
use crate::base::text::{self, one_line};
use crate::cases::case::Case;
use crate::cases::open_examples::effect::{Effect, Effects};
use crate::cases::open_examples::point::{ExampleReader, Point};
use crate::cases::set::CaseSet;
use crate::course::comparison::{GrammarComparison, run_class};
use crate::course::file::Course;
use crate::course::marker::Marker;
use crate::course::second_solution::SecondSolution;
use crate::course::workload;
use crate::language::Language;
use crate::runner::intake::Submission;
use crate::runner::record::Record;
use crate::runner::store::Store;
use crate::runner::{Confinement, Runner};

/// How many other forms of an example are offered.
const CHOICES: usize = 6;

#[derive(Subcommand)]
pub enum OpenPoints {
    /// Say what each open example is read as, and which cases it takes out of the mark
    List {
        #[command(flatten)]
        cases: CaseFlags,
    },
    /// Run a second acceptable solution, and write an open example for each way in which it differs
    Learn(Box<Learn>),
}

#[derive(Args)]
pub struct Learn {
    /// A zip or a folder; it is only ever read
    solution: PathBuf,
    /// Add the examples to this course file or language.toml, instead of printing them
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    comparing: CompareFlags,
    #[command(flatten)]
    running: RunFlags,
}

impl OpenPoints {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        match self {
            Self::List { cases } => list(&cases, context),
            Self::Learn(learn) => learn.run(context),
        }
    }
}

fn list(flags: &CaseFlags, context: &Context) -> Result<Exit> {
    let language = context.language()?;
    let points = context.course.open_points(&language)?;
    if points.is_empty() {
        print("No point is declared open by example. Add [[open_examples]] to the course file or to language.toml.\n")?;
        return Ok(Exit::Done);
    }
    let cases = context.course.cases_to_mark(&language, &flags.load(context, &language)?)?;
    let (effects, reader) = (Effects::of(points, &cases), ExampleReader::new(&language)?);
    for effect in &effects.each {
        print(describe(effect, &reader)?)?;
    }
    print(format!("Together they take {} out of the mark.\n", effects.breadth().describe(Locale::En)))?;
    let is_whole_corpus = flags.selection(context).only.is_empty();
    let refusal = effects.ensure_narrow().err().filter(|_| is_whole_corpus);
    refusal.iter().for_each(|error| context.complain(error));
    Ok(Exit::faults_if(refusal.is_some()))
}

fn describe(effect: &Effect, reader: &ExampleReader) -> Result<String> {
    let mut out = format!("{}\n", effect.title(Locale::En));
    for point in &effect.points {
        out += &format!("  {}\n", one_line(&point.origin));
        if point.is_inferred() {
            out += &choices(point, reader)?;
        }
    }
    out += &format!("  It takes {} out of the mark.\n", effect.breadth.describe(Locale::En));
    out.extend(effect.cases.iter().map(|case| format!("    {}\n", one_line(&case.id))));
    out.extend(effect.warning(Locale::En).map(|warning| format!("  Warning: {warning}.\n")));
    Ok(out + "\n")
}

/// The line that would fix an example's reading, and those that would change it.
fn choices(point: &Point, reader: &ExampleReader) -> Result<String> {
    let line = |key: &str| format!("    form = {}\n", one_line(&toml::Value::from(key).to_string()));
    let forms = reader.choices(point.example.program.as_deref().unwrap_or_default())?;
    let others: String = forms.iter().filter(|it| it.key != point.key).take(CHOICES).map(|it| line(&it.key)).collect();
    Ok(format!("  It is read as:\n{}  To mean something else, add one of these:\n{others}", line(&point.key)))
}

impl Learn {
    fn run(self, context: &Context) -> Result<Exit> {
        self.running.start_threads()?;
        let before = self.write.as_deref().map(text_to_extend).transpose()?;
        let language = context.language()?;
        let cases = self.cases.load(context, &language)?;
        let folder = TempFolder::new(&std::env::temp_dir())?;
        let store = Store::open(&folder.0)?;
        let record = self.run_solution(context, &language, &cases, &store)?;

        let learnt = with_marker(&language, &context.course, &cases, |marker| {
            SecondSolution::study(marker, &marker.mark(&store, &record)?)
        })
        .with_context(|| format!("{} cannot serve as a second solution", self.solution.display()))?;
        eprint!("{}", learnt.differences());
        let examples = learnt.to_toml(context.locale());
        // The mark is worked out from the very text that is handed over.
        let extended = context.course.extended(&examples)?;
        let (is_perfect, outcome) = with_marker(&language, &extended, &cases, |marker| {
            if self.cases.selection(context).only.is_empty() {
                Effects::of(marker.points, marker.cases).ensure_narrow()?;
            }
            Ok(SecondSolution::outcome(marker, &marker.mark(&store, &record)?))
        })?;
        match self.write.as_ref().zip(before).filter(|_| !examples.is_empty()) {
            Some((path, before)) => {
                files::write(path, format!("{}\n\n{examples}", before.trim_end()))?;
                eprintln!("Added them to {}.", path.display());
            }
            None => print(&examples)?,
        }
        eprint!("{outcome}");
        Ok(Exit::faults_if(!is_perfect))
    }

    fn run_solution(&self, context: &Context, language: &Language, cases: &[Case], store: &Store) -> Result<Record> {
        let (solution, selection) = (Submission::single(&self.solution)?, self.cases.selection(context));
        let options = self.running.options(context, language, &selection, &self.solution, Confinement::Required)?;
        let runner = Runner::new(options, store)?;
        let comparison = self.comparing.is_on(context, &selection).then(|| GrammarComparison::new(language, cases));
        let mut records = run_class(&runner, &[solution], &workload::of(cases), comparison.as_ref(), false)?;
        records.pop().context("the solution was not run")
    }
}

fn with_marker<T>(
    language: &Language,
    course: &Course,
    cases: &[Case],
    work: impl FnOnce(&Marker) -> Result<T>,
) -> Result<T> {
    let set = CaseSet::new(course.cases_to_mark(language, cases)?);
    work(&Marker::new(language, course, &set, Rule::WholePrograms, Locale::En)?)
}

/// Read before anything is run, so that a wrong path stops the command at once.
fn text_to_extend(path: &Path) -> Result<String> {
    let text =
        text::read(path).context("--write needs a course file, as `pl1 init` writes, or a pack's language.toml")?;
    let Ok(table) = text.parse::<toml::Table>() else { bail!("{} is not a TOML file", path.display()) };
    let extended = format!("{text}\n[[open_examples]]\n").parse::<toml::Table>();
    ensure!(
        table.contains_key("version") && extended.is_ok(),
        "{} has no `version`, or no room for [[open_examples]] blocks",
        path.display()
    );
    Ok(text)
}
