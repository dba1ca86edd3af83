//! What an import says when it is done. The same text is kept in the pack, as IMPORT.md.

use super::check::Tally;
use super::findings::Findings;
use super::pack::Title;
use super::remark::{self, Topic};
use crate::base::locale::{Locale, tr};
use crate::base::text;
use crate::language::manifest::LineEnds;

pub struct Report {
    pub title: Title,
    pub line_ends: LineEnds,
    pub rules: usize,
    pub tokens: usize,
    pub test_programs: usize,
    pub tally: Tally,
    pub findings: Findings,
    /// The checks of `pl1 language check` that the pack fails, each with why.
    pub failed_checks: Vec<String>,
}

impl Report {
    /// Whether the lecturer must look into something before grading with the pack.
    pub fn has_faults(&self) -> bool {
        !self.failed_checks.is_empty() || self.findings.remarks.iter().any(|it| it.topic == Topic::Differs)
    }

    pub fn text(&self, locale: Locale) -> String {
        let remarks = remark::listing(&self.findings.remarks, locale);
        [
            self.contents(locale),
            self.agreement(locale),
            self.left_open(locale),
            remarks,
            self.vetting(locale),
            self.failures(locale),
        ]
        .concat()
    }

    fn contents(&self, locale: Locale) -> String {
        let Self { title: Title { name, extension }, rules, tokens, test_programs, tally: Tally { cases, .. }, .. } =
            self;
        let (name, line_ends) = (text::one_line(name), self.line_ends.name());
        tr!(
            locale,
            "{name}: ficheros .{extension} con {line_ends}. Reglas: {rules}. Tokens: {tokens}. Casos: {cases}. Programas de prueba del modelo: {test_programs}.\n",
            "{name}: .{extension} files with {line_ends}. Rules: {rules}. Tokens: {tokens}. Cases: {cases}. Test programs from the model: {test_programs}.\n"
        )
    }

    fn agreement(&self, locale: Locale) -> String {
        let Tally { programs, mutants, same_verdict, same_line, invalid, same_token, points, differences, .. } =
            self.tally;
        let Findings { texts_scanned, texts_misread, .. } = self.findings;
        let same_texts = texts_scanned - texts_misread;
        tr!(
            locale,
            "\nComprobado con el modelo compilado:\n\
             - analizador léxico: los mismos tokens en {same_texts} de {texts_scanned} textos\n\
             - gramática: comparada en {points} puntos; diferencias: {differences}\n\
             - programas: el mismo veredicto en {same_verdict} de {programs} ({mutants} son mutantes), y también la misma línea en {same_line}\n\
             - primer error: en el mismo token que las tablas de CUP en {same_token} de {invalid}\n",
            "\nChecked against the built model:\n\
             - scanner: the same tokens for {same_texts} of {texts_scanned} texts\n\
             - grammar: compared at {points} points; differences: {differences}\n\
             - programs: the same verdict on {same_verdict} of {programs} ({mutants} are mutants), and the same line too on {same_line}\n\
             - first error: at the same token as CUP's tables on {same_token} of {invalid}\n"
        )
    }

    fn left_open(&self, locale: Locale) -> String {
        match self.tally.left_open {
            0 => String::new(),
            count => tr!(
                locale,
                "No se cuentan otros programas en que discrepan, porque tocan un punto abierto de language.toml: {count}.\n",
                "Further programs on which they disagree, not counted since they touch an open point in language.toml: {count}.\n"
            ),
        }
    }

    fn vetting(&self, locale: Locale) -> String {
        let words = locale.pick(
            "\nPara que nadie pierda nota por hacer lo mismo que el modelo, el paquete no genera casos: corpus/ tiene solo\n\
             aquellos en que el modelo y el paquete coinciden. Para generarlos todos, borra `[generate]` de language.toml.\n",
            "\nSo that nobody loses marks for doing as the model does, the pack generates no cases: corpus/ holds only\n\
             those on which the model and the pack agree. To generate them all, delete `[generate]` from language.toml.\n",
        );
        if self.findings.needs_vetted_cases { words.to_owned() } else { String::new() }
    }

    fn failures(&self, locale: Locale) -> String {
        let heading =
            locale.pick("\nEl paquete no pasa `pl1 language check`:\n", "\nThe pack fails `pl1 language check`:\n");
        let lines: String =
            self.failed_checks.iter().map(|it| format!("- {}\n", text::visible(it).replace('\n', "\n    "))).collect();
        if lines.is_empty() { lines } else { format!("{heading}{lines}") }
    }
}
