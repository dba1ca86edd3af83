//! Each cause as a student reads it: its places, its smallest program, and then a repair if one is found.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::{Value, json};

use super::{Checked, EXAMPLE};
use crate::assessment::causes::Cause;
use crate::assessment::compare::Comparison;
use crate::base::files;
use crate::base::locale::tr;
use crate::base::text::one_line;
use crate::cases::case::Case;
use crate::cli::{Format, print};
use crate::course::marker::Marked;
use crate::language::editor::listing::Extent;
use crate::reports::json;
use crate::reports::view::failure::evidence;
use crate::reports::view::text::BOLD;
use crate::reports::view::{causes, places};
use crate::runner::CaseRunner;
use crate::runner::process::os::quote;
use crate::specs::PARSER;
use crate::specs::repair::Repair;

impl Checked<'_> {
    /// Prints nothing if the result is to be JSON.
    pub fn say(&self, text: impl std::fmt::Display) -> Result<()> {
        if self.flags.format == Format::Text { print(text) } else { Ok(()) }
    }

    /// Prints the causes, the worst in full, and returns them as JSON.
    pub fn causes(&self, marked: &Marked) -> Result<Vec<Value>> {
        let (marker, locale) = (self.marker, self.marker.locale);
        if marked.causes.is_empty() {
            return Ok(Vec::new());
        }
        let digest = self.record.digest.as_ref().context("the submission has no digest")?;
        let built = self.runner.build(self.submission, digest)?;
        let mut case_runner = CaseRunner::new(self.runner, &built)?;
        let heading = locale.pick("Causas probables, de más a menos grave", "Likely causes, worst first");
        self.say(format!("{BOLD}{heading}{BOLD:#}\n"))?;
        let mut rows = Vec::new();
        for (cause, number) in marked.causes.iter().zip(1..) {
            let mut row = json::cause(marker, marked, cause);
            let gap = if number <= self.flags.causes + 1 { "\n" } else { "" };
            let (title, count) = (one_line(&cause.describe(locale)), causes::count(cause, locale));
            self.say(format!("{gap}{BOLD}{number}. {title}{BOLD:#}{count}"))?;
            if number <= self.flags.causes {
                self.say(format!("\n{}", causes::details(cause, locale)))?;
                row["example"] = self.example(marked, cause, number, &mut case_runner)?;
            } else {
                self.say(places::at_first(&cause.places) + "\n")?;
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// Shrinks, saves and prints a program that shows a cause.
    fn example(&self, marked: &Marked, cause: &Cause, number: usize, case_runner: &mut CaseRunner) -> Result<Value> {
        let (marker, locale) = (self.marker, self.marker.locale);
        let mut run = |case: &Case| Ok(Comparison::new(case, &case_runner.run(&case.input())?, marker.reader()));
        let (case, result) = marker.diagnoser.shrink(cause, &marked.results, &mut run)?;
        let (file, command) = self.save_example(number, &case)?;
        if self.flags.format == Format::Text {
            print(
                marker.list(&case)?.ansi(Extent::Around(result.observed.error.line))
                    + &evidence(&case, &result, locale),
            )?;
            self.print_example(&file, &command)?;
        }
        let (expected, observed) = result.sides(&case, locale);
        Ok(json!({
            "file": file.to_string_lossy(),
            "program": case.program,
            "expected": expected,
            "observed": observed,
            "printed": result.transcript.as_ref().map(|it| it.printed()),
            "command": command,
        }))
    }

    /// Looks for repairs. Saves and prints each as it is found, and adds it to its cause among `rows`.
    pub fn repairs(&self, marked: &Marked, rows: &mut [Value]) -> Result<()> {
        let Some(repairer) = &self.repairer else { return Ok(()) };
        let locale = self.marker.locale;
        let mut heading = Some(
            locale
                .pick("Arreglos, cada uno compilado y probado por separado", "Repairs, each built and tried by itself"),
        );
        repairer.search(self.submission, marked, &mut |index, repair| {
            let number = index + 1;
            let file = self.save_repair(number, &repair)?;
            rows[index]["repair"] = json::repair(&repair, locale);
            rows[index]["repair"]["file"] = file.to_string_lossy().into();
            self.say(heading.take().map(|it| format!("\n{BOLD}{it}{BOLD:#}\n")).unwrap_or_default())?;
            let (summary, diff) = (causes::repair_summary(&repair, locale), causes::diff(&repair));
            let title = tr!(locale, "Para la causa {number}: {summary}", "For cause {number}: {summary}");
            self.say(format!("\n{BOLD}{title}{BOLD:#}\n{diff}    {}\n", one_line(&self.how_to_apply(&file))))
        })
    }

    fn save_repair(&self, number: usize, repair: &Repair) -> Result<PathBuf> {
        let file = self.flags.out.join(format!("{EXAMPLE}{number}.patch"));
        files::write(&file, repair.bytes())?;
        Ok(file)
    }

    fn how_to_apply(&self, patch: &Path) -> String {
        let (locale, folder) = (self.marker.locale, &self.flags.submission);
        let word = |path: &Path| quote(&path.to_string_lossy());
        if folder.is_dir() && files::find(folder, PARSER).is_some() {
            let command = format!("patch -p1 -d {} < {}", word(folder), word(patch));
            return tr!(locale, "para aplicarlo: {command}", "to apply it: {command}");
        }
        let patch = word(patch);
        tr!(
            locale,
            "para aplicarlo: patch -p1 -d CARPETA_CON_DOC < {patch}",
            "to apply it: patch -p1 -d FOLDER_WITH_DOC < {patch}"
        )
    }
}
