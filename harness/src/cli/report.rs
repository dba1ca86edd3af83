//! `report`, and the reporting that `grade` ends with.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::{Context, Exit, Format, print};
use crate::assessment::marks::Rule;
use crate::base::files;
use crate::base::locale::{Locale, tr};
use crate::base::text::one_line;
use crate::cases::open_examples::effect::Effects;
use crate::cases::set::CaseSet;
use crate::course::applied;
use crate::course::class::Class;
use crate::course::file::Course;
use crate::course::marker::Marker;
use crate::language::Language;
use crate::reports::view::summary::Moved;
use crate::reports::view::text::first_rule_notice;
use crate::reports::worksheet::{CHANGES, FILLED, ScaleItems, Worksheet};
use crate::reports::{self, CLASS_PAGE, MARKS, Reported, terminal};
use crate::runner::store::Store;

#[derive(Args)]
pub struct ReportFlags {
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Print at most this many failures of each submission [default: all]
    #[arg(long, value_name = "N")]
    failures: Option<usize>,
    /// Fill in a copy of Moodle's grading worksheet (.csv, .xlsx or .ods), as worksheet.csv beside the results
    #[arg(long, value_name = "FILE")]
    worksheet: Option<PathBuf>,
    /// Fill in only the worksheet's empty grades
    #[arg(long, requires = "worksheet")]
    keep_grades: bool,
    /// If Moodle grades by a scale, the least mark for each of its items, as in 'No apto=0,Apto=5'
    #[arg(long, value_name = "ITEMS", requires = "worksheet")]
    scale: Option<ScaleItems>,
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
        let last = applied::read(class.store(), class.lead());
        if context.common.course.is_none() {
            context.course = last?;
            // Its paths were relative to where it first was.
            context.course.language = None;
        } else if last.is_ok_and(|last| !context.course.runs_like(&last)) {
            eprintln!(
                "pl1: the course file's commands, skeleton, limits, seed, extra or must_accept have changed; \
                 only `pl1 grade` can apply those"
            );
        }
        let language = language_of(&class, context)?;
        check_course(&class, &language, &context.course)?;
        let worksheet = self.flags.worksheet(&class.store().root)?;
        self.flags.publish(&class, &language, context, worksheet)
    }
}

/// The language that the results were graded in.
fn language_of(class: &Class, context: &Context) -> Result<Language> {
    let run = class.lead();
    let pack = context.pack().or(run.language_pack.as_ref());
    let language = pack.map_or_else(Language::builtin, |given| Language::open(given))?;
    let (stored, name) = (&run.language, &language.manifest.name);
    ensure!(name == stored, "these results are for {stored}, not {name}; name its pack with --language");
    Ok(language)
}

/// Refuses a course file that names a case or a student that the results do not have.
fn check_course(class: &Class, language: &Language, course: &Course) -> Result<()> {
    if class.lead().only.is_empty() && language.fixed_cases().is_none() {
        course.check_cases(&class.cases)?;
    }
    let records: Vec<_> = class.records().into_iter().map(|(_, record)| record).collect();
    course.check_overrides(&records, class.is_whole())
}

impl ReportFlags {
    /// Read before any work is done, so that a wrong file stops the command at once.
    pub fn worksheet(&self, out: &Path) -> Result<Option<Worksheet>> {
        let Some(path) = &self.worksheet else { return Ok(None) };
        let is =
            |name: &str| path.canonicalize().is_ok_and(|path| out.join(name).canonicalize().is_ok_and(|it| it == path));
        let is_the_copy = is(FILLED) || is(CHANGES);
        ensure!(!is_the_copy, "{} is where the filled copy goes; keep your own worksheet elsewhere", path.display());
        Worksheet::read(path, self.scale.as_ref()).map(Some)
    }

    pub(super) fn publish(
        &self,
        class: &Class,
        language: &Language,
        context: &Context,
        worksheet: Option<Worksheet>,
    ) -> Result<Exit> {
        let (store, course, locale) = (class.store(), &context.course, context.locale());
        let set = CaseSet::new(course.cases_to_mark(language, &class.cases)?);
        let marker = Marker::new(language, course, &set, class.lead().rule(), locale)?;
        let effects = Effects::of(marker.points, marker.cases);
        if class.lead().only.is_empty() {
            effects.ensure_narrow()?;
        }
        let shown = (self.format == Format::Text).then_some(self.failures.unwrap_or(usize::MAX));
        let reported = reports::write(class, &marker, shown)?;
        applied::write(store, class.lead(), course)?;

        let mut closing =
            terminal::open_examples(&effects, &reported.candidates, locale) + &moved_marks(&reported, locale);
        if marker.rule == Rule::First {
            closing += &format!("\n{}\n", first_rule_notice(locale));
        }
        closing += &fill_worksheet(worksheet, self.keep_grades, store, &reported, &marker)?;
        let page = one_line(&store.root.join(CLASS_PAGE).to_string_lossy());
        closing += &tr!(locale, "\nInforme de la clase: {page}\n", "\nClass report: {page}\n");
        match self.format {
            Format::Text => {
                std::io::copy(&mut File::open(&reported.failures)?, &mut anstream::stdout().lock())?;
                print(terminal::class(&reported.summaries, locale) + &closing)?;
            }
            Format::Json => {
                eprint!("{closing}");
                std::io::copy(&mut File::open(store.root.join(MARKS))?, &mut std::io::stdout().lock())?;
            }
        }
        Ok(Exit::Done)
    }
}

fn moved_marks(reported: &Reported, locale: Locale) -> String {
    if reported.moved.is_empty() {
        return String::new();
    }
    let lines = reported.moved.iter().map(|moved| moved.describe(locale));
    let why = reported.were_reread.then(|| Moved::why_reread(locale).to_owned());
    let lines: String = lines.chain(why).map(|line| format!("  {line}\n")).collect();
    tr!(locale, "\nNotas que han cambiado:\n{lines}", "\nMarks that moved:\n{lines}")
}

/// Writes the filled copy of the worksheet, and returns what staff should know about it.
fn fill_worksheet(
    worksheet: Option<Worksheet>,
    keeps_grades: bool,
    store: &Store,
    reported: &Reported,
    marker: &Marker,
) -> Result<String> {
    let (locale, path) = (marker.locale, store.root.join(FILLED));
    let place = one_line(&path.to_string_lossy());
    match worksheet {
        Some(worksheet) => {
            let filled = worksheet.fill(&reported.summaries, &marker.course.marks, keeps_grades, locale)?;
            store.write(FILLED, filled.whole)?;
            match filled.changes {
                Some(changes) => store.write(CHANGES, changes)?,
                None => files::remove(&store.root.join(CHANGES))?,
            }
            let remarks: String = filled.remarks.iter().map(|remark| format!("  {}\n", one_line(remark))).collect();
            Ok(tr!(locale, "\nHoja de calificaciones: {place}\n{remarks}", "\nWorksheet: {place}\n{remarks}"))
        }
        None if path.exists() && !reported.moved.is_empty() => Ok(tr!(
            locale,
            "\n{place} tiene las notas anteriores: pasa --worksheet de nuevo\n",
            "\n{place} holds the old marks: pass --worksheet again\n"
        )),
        None => Ok(String::new()),
    }
}
