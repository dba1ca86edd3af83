//! `report`, and the reporting that `grade` ends with.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::{Context, Exit, Format, print};
use crate::base::locale::tr;
use crate::base::text::one_line;
use crate::course::class::Class;
use crate::course::file::Course;
use crate::course::marker::Marker;
use crate::language::Language;
use crate::reports::view::text::mark;
use crate::reports::worksheet::{FILLED, Worksheet};
use crate::reports::{self, CLASS_PAGE, MARKS, terminal};

/// The course file that the reports were last made with.
const APPLIED: &str = "applied-course.toml";

#[derive(Args)]
pub struct ReportFlags {
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Print at most this many failures of each submission [default: all]
    #[arg(long, value_name = "N")]
    failures: Option<usize>,
    /// Fill in a copy of Moodle's grading worksheet, as worksheet.csv beside the results
    #[arg(long, value_name = "FILE")]
    worksheet: Option<PathBuf>,
}

#[derive(Args)]
pub struct Report {
    /// The results of `pl1 grade`, one folder for each shard; reports go into the first
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// Report even if some shards are missing
    #[arg(long)]
    partial: bool,
    #[command(flatten)]
    flags: ReportFlags,
}

impl Report {
    pub(super) fn run(self, context: &mut Context) -> Result<Exit> {
        let class = Class::open(&self.dirs)?;
        let missing = class.missing.join("\n");
        ensure!(
            self.partial || missing.is_empty(),
            "{missing}\nGrade what is missing, or pass --partial to report on the rest"
        );
        class.missing.iter().for_each(|missing| eprintln!("pl1: {}", one_line(missing)));
        let (run, applied) = (class.lead(), class.store().root.join(APPLIED));
        if context.common.course.is_none() && applied.exists() {
            context.course = Course::load(&applied)?;
            // Its paths were relative to where it first was.
            context.course.language = None;
        }
        let language = context
            .pack()
            .or(run.language_pack.as_ref())
            .map_or_else(Language::builtin, |folder| Language::load(folder))?;
        let name = &language.manifest.name;
        ensure!(
            *name == run.language,
            "these results are for {}, not {name}; name its pack with --language",
            run.language
        );
        let course = &context.course;
        if run.only.is_empty() {
            course.check_cases(&class.cases)?;
        }
        course.check_overrides(
            &class.records().into_iter().map(|(_, record)| record).collect::<Vec<_>>(),
            class.is_whole(),
        )?;
        if context.common.course.is_some() && applied.exists() && !course.runs_like(&Course::load(&applied)?) {
            eprintln!(
                "pl1: the course file's commands, limits, seed or extra cases have changed; only `pl1 grade` can apply those"
            );
        }
        let worksheet = self.flags.worksheet(&class.store().root)?;
        self.flags.publish(&class, &language, context, worksheet)
    }
}

impl ReportFlags {
    /// Read before any work is done, so that a wrong file stops the command at once.
    pub fn worksheet(&self, out: &Path) -> Result<Option<Worksheet>> {
        let Some(path) = &self.worksheet else { return Ok(None) };
        let is_the_copy =
            path.canonicalize().is_ok_and(|path| out.join(FILLED).canonicalize().is_ok_and(|copy| copy == path));
        ensure!(!is_the_copy, "{} is where the filled copy goes; keep your own worksheet elsewhere", path.display());
        Worksheet::read(path).map(Some)
    }

    pub(super) fn publish(
        &self,
        class: &Class,
        language: &Language,
        context: &Context,
        worksheet: Option<Worksheet>,
    ) -> Result<Exit> {
        let (store, course, locale) = (class.store(), &context.course, context.locale());
        let cases = course.counted(&class.cases)?;
        let marker = Marker::new(language, course, &cases, locale)?;
        let shown = (self.format == Format::Text).then_some(self.failures.unwrap_or(usize::MAX));
        let reported = reports::write(class, &marker, shown)?;
        store.write(APPLIED, course.file())?;

        let mut closing = String::new();
        if !reported.moved.is_empty() {
            closing += locale.pick("\nNotas que han cambiado:\n", "\nMarks that moved:\n");
            for (name, old, new) in &reported.moved {
                closing += &format!("  {}: {} -> {}\n", one_line(name), mark(*old, locale), mark(*new, locale));
            }
        }
        let place = |file: &str| one_line(&store.root.join(file).to_string_lossy());
        if let Some(worksheet) = worksheet {
            let (filled, remarks) = worksheet.fill(&reported.summaries, course.marks.scale(), locale)?;
            store.write(FILLED, filled)?;
            closing += &tr!(locale, "\nHoja de calificaciones: {}\n", "\nWorksheet: {}\n", place(FILLED));
            closing.extend(remarks.iter().map(|remark| format!("  {}\n", one_line(remark))));
        } else if store.root.join(FILLED).exists() && !reported.moved.is_empty() {
            closing += &tr!(
                locale,
                "\n{} tiene las notas anteriores: pasa --worksheet de nuevo\n",
                "\n{} holds the old marks: pass --worksheet again\n",
                place(FILLED)
            );
        }
        closing += &tr!(locale, "\nInforme de la clase: {}\n", "\nClass report: {}\n", place(CLASS_PAGE));
        match self.format {
            Format::Text => {
                std::io::copy(&mut File::open(&reported.failures)?, &mut anstream::stdout().lock())?;
                print(terminal::table(&reported.summaries, locale) + &closing)?;
            }
            Format::Json => {
                eprint!("{closing}");
                std::io::copy(&mut File::open(store.root.join(MARKS))?, &mut std::io::stdout().lock())?;
            }
        }
        Ok(Exit::Done)
    }
}
