//! What a student reads: the delivery rules, the build, the mark, and the likely causes.

use anyhow::Result;

use super::Checked;
use crate::assessment::causes::places_of_crash;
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
        let is_text = self.flags.format == Format::Text;
        self.clear_examples()?;
        if let Some(result) = marked.results.first().filter(|_| is_text && self.flags.program.is_some()) {
            return self.one_program(&self.marker.cases[0], result);
        }
        if is_text {
            self.preamble()?;
            self.mark(&marked)?;
        }
        let mut causes = self.causes(&marked)?;
        self.open_points(&marked)?;
        self.repairs(&marked, &mut causes)?;
        if !is_text {
            print(json::row_with(self.marker, &marked, causes)?)?;
        }
        Ok(Exit::faults_if(self.has_faults(&marked)))
    }

    fn has_faults(&self, marked: &Marked) -> bool {
        let is_delivery = !self.flags.submission.is_dir() && self.flags.program.is_none();
        self.record.build.status != Status::Graded
            || !self.marker.failed(marked, true).is_empty()
            || !marked.differences.is_empty()
            || is_delivery && self.notes(true).next().is_some()
    }

    fn open_points(&self, marked: &Marked) -> Result<()> {
        let points = open_points(self.marker, marked, false).join("; ");
        if points.is_empty() {
            return Ok(());
        }
        self.say(tr!(
            self.marker.locale,
            "\nDifieres de la referencia en puntos abiertos, que no puntúan: {points}\n",
            "\nYou differ from the reference on open points, which are not scored: {points}\n"
        ))
    }

    fn mark(&self, marked: &Marked) -> Result<()> {
        let (locale, rubric) = (self.marker.locale, &self.marker.course.marks);
        let Some(mark) = marked.mark else { return Ok(()) };
        let failed = self.marker.failed(marked, true).len();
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

    fn one_program(&self, case: &Case, result: &Comparison) -> Result<Exit> {
        let locale = self.marker.locale;
        print(self.marker.listing(0)?.ansi(Extent::Whole))?;
        print(match result.passed() {
            true => tr!(locale, "✓ como se esperaba: {}\n", "✓ as expected: {}\n", result.observed.describe(locale)),
            false => evidence(case, result, locale),
        })?;
        if let Some((crash, specs)) = result.crash.as_ref().zip(self.store.specs(&self.record.build)) {
            print(places::underlined(&places_of_crash(&specs, crash), locale))?;
        }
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
