//! What a student reads: the delivery rules, the build, the mark, and the likely causes.

use anyhow::{Context, Result};
use serde_json::json;

use super::Checked;
use crate::assessment::compare::Comparison;
use crate::base::locale::tr;
use crate::base::text::one_line;
use crate::cases::case::Case;
use crate::cli::{Exit, Format, print};
use crate::course::marker::Marked;
use crate::language::editor::listing::Extent;
use crate::reports::json;
use crate::reports::view::failure::{evidence, open_points};
use crate::reports::view::text::{BOLD, percent};
use crate::reports::view::{headline, places};
use crate::runner::CaseRunner;
use crate::runner::intake::{Note, NoteKind};
use crate::runner::record::Status;

impl Checked<'_> {
    fn notes(&self, delivery: bool) -> impl Iterator<Item = &Note> {
        self.record.build.notes.iter().filter(move |note| (note.kind == NoteKind::Delivery) == delivery)
    }

    /// Prints how the delivery and the build went.
    pub fn preamble(&self) -> Result<()> {
        let (locale, build) = (self.marker.locale, &self.record.build);
        let line = |sign: &str, text: &str| format!("  {sign} {}\n", one_line(text));
        let problem = |status: Status| {
            build.problem.iter().filter(move |_| build.status == status).map(|text| line("✗", text.get(locale)))
        };
        let mut rules: String =
            problem(Status::Unreadable).chain(self.notes(true).map(|note| line("✗", note.text.get(locale)))).collect();
        if rules.is_empty() {
            rules = line("✓", locale.pick("se cumplen", "all are met"));
        }
        if self.flags.submission.is_dir() {
            rules += &line(
                "·",
                locale.pick(
                    "esto es una carpeta: entrega un solo zip con su contenido en la raíz",
                    "this is a folder: hand in one zip with its content at the root",
                ),
            );
        }
        print(format!("{BOLD}{}{BOLD:#}\n{rules}", locale.pick("Normas de entrega", "Delivery rules")))?;
        if build.status == Status::Unreadable {
            return Ok(());
        }
        let outcome =
            problem(Status::BuildFailed).next().unwrap_or_else(|| line("✓", locale.pick("compila", "it builds")));
        let remarks: String = self.notes(false).map(|note| line("·", note.text.get(locale))).collect();
        let log = places::build_failure(build, locale);
        print(format!("{BOLD}{}{BOLD:#}\n{outcome}{remarks}{log}", locale.pick("Compilación", "Build")))
    }

    pub fn explain(&self) -> Result<Exit> {
        let marked = self.marker.mark(self.store, self.record)?;
        let failed = self.marker.failed(&marked, true).len();
        let text = self.flags.format == Format::Text;
        self.clear_examples()?;
        if self.flags.program.is_some()
            && text
            && let Some(result) = marked.results.first()
        {
            return self.one_program(&self.marker.cases[0], result);
        }
        if text {
            self.preamble()?;
            self.mark(&marked, failed)?;
        }
        let causes = if marked.causes.is_empty() { Vec::new() } else { self.causes(&marked, text)? };
        if !text {
            print(json::row_with(self.marker, &marked, causes)?)?;
        }
        let points = open_points(self.marker, &marked, false).join("; ");
        if text && !points.is_empty() {
            print(tr!(
                self.marker.locale,
                "\nDifieres de la referencia en puntos abiertos, que no puntúan: {points}\n",
                "\nYou differ from the reference on open points, which are not scored: {points}\n"
            ))?;
        }
        let breaks_the_rules =
            self.notes(true).next().is_some() && !self.flags.submission.is_dir() && self.flags.program.is_none();
        Ok(Exit::faults_if(
            failed > 0
                || !marked.differences.is_empty()
                || self.record.build.status != Status::Graded
                || breaks_the_rules,
        ))
    }

    fn mark(&self, marked: &Marked, failed: usize) -> Result<()> {
        let (locale, rubric) = (self.marker.locale, &self.marker.course.marks);
        let Some(mark) = marked.mark else { return Ok(()) };
        let scored = self.marker.cases.iter().filter(|case| case.scored()).count();
        let [valid, invalid] = marked.score.sides.map(percent);
        print(format!(
            "{BOLD}{}: {} / {}{BOLD:#}\n",
            locale.pick("Nota", "Mark"),
            locale.number(mark),
            rubric.scale()
        ))?;
        for line in headline::lines(self.marker, marked) {
            print(format!("  {}\n", one_line(&line)))?;
        }
        print(tr!(
            locale,
            "  Casos fallados: {failed} de {scored}; obtenido en válidos: {valid}, en inválidos: {invalid}\n",
            "  Cases failed: {failed} of {scored}; earned on valid programs: {valid}, on invalid ones: {invalid}\n"
        ))
    }

    /// Shrinks and saves a program for each of the worst causes, printing as it goes.
    fn causes(&self, marked: &Marked, text: bool) -> Result<Vec<serde_json::Value>> {
        let (marker, locale) = (self.marker, self.marker.locale);
        let built =
            self.runner.build(self.submission, self.record.digest.as_ref().context("the submission has no digest")?)?;
        let mut case_runner = CaseRunner::new(self.runner, &built)?;
        let mut run = |case: &Case| Ok(Comparison::new(case, &case_runner.run(&case.input())?, marker.reader()));
        let mut rows = Vec::new();
        if text {
            print(format!(
                "{BOLD}{}{BOLD:#}\n",
                locale.pick("Causas probables, de más a menos grave", "Likely causes, worst first")
            ))?;
        }
        for (cause, number) in marked.causes.iter().zip(1..) {
            let mut row = json::cause(marker, cause);
            if text {
                let gap = if number <= self.flags.causes + 1 { "\n" } else { "" };
                let count = tr!(locale, "[casos: {}]", "[cases: {}]", cause.cases.len());
                print(format!("{gap}{BOLD}{number}. {}{BOLD:#} {count}\n", one_line(&cause.describe(locale))))?;
            }
            if number <= self.flags.causes {
                let (case, result) = marker.diagnoser.shrink(cause, &marked.results, &mut run)?;
                let (file, command) = self.save_example(number, &case)?;
                if text {
                    print(
                        marker.list(&case)?.ansi(Extent::Around(result.observed.error.line))
                            + &evidence(&case, &result, locale),
                    )?;
                    self.print_example(&file, &command)?;
                }
                let (expected, observed) = result.sides(&case, locale);
                let printed = result.transcript.as_ref().map(|it| it.printed());
                row["example"] = json!({"file": file.to_string_lossy(), "program": case.program, "expected": expected, "observed": observed, "printed": printed, "command": command});
            }
            rows.push(row);
        }
        Ok(rows)
    }

    fn one_program(&self, case: &Case, result: &Comparison) -> Result<Exit> {
        let locale = self.marker.locale;
        print(self.marker.listing(0)?.ansi(Extent::Whole))?;
        print(match result.passed() {
            true => tr!(locale, "✓ como se esperaba: {}\n", "✓ as expected: {}\n", result.observed.describe(locale)),
            false => evidence(case, result, locale),
        })?;
        if !case.scored() {
            print(tr!(
                locale,
                "Este programa toca un punto abierto, que no puntúa: {}\n",
                "This program touches an open point, which is not scored: {}\n",
                case.open_points.join(", ")
            ))?;
        }
        Ok(Exit::faults_if(case.scored() && !result.passed()))
    }
}
