//! Writes the marks into the worksheet, and says what became of every row that did not simply get its first grade.

use anyhow::Result;

use super::grading::{Grading, number};
use super::matching::{Match, matches};
use super::{CHANGES, FILLED, Participant, Row, Worksheet, headings};
use crate::assessment::marks::Rubric;
use crate::base::locale::{Locale, tr};
use crate::reports::view::csv::writer;
use crate::reports::view::summary::Summary;
use crate::runner::record::Record;

/// The files are in Moodle's own form, UTF-8 with commas.
pub struct Filled {
    pub whole: Vec<u8>,
    /// Nothing, if the column that Moodle would need in it is not known.
    pub changes: Option<Vec<u8>>,
    /// All that staff should know before they upload.
    pub remarks: Vec<String>,
}

struct Filler<'a> {
    sheet: &'a Worksheet,
    summaries: &'a [Summary],
    rubric: &'a Rubric,
    keeps_grades: bool,
    locale: Locale,
    remarks: Vec<String>,
}

impl Worksheet {
    /// With `keeps_grades`, only empty cells are filled.
    pub fn fill(&self, summaries: &[Summary], rubric: &Rubric, keeps_grades: bool, locale: Locale) -> Result<Filled> {
        let records: Vec<&Record> = summaries.iter().map(|summary| &summary.record).collect();
        let matches = matches(self, &records);
        let remarks = self.remarks.iter().map(|remark| remark.get(locale).to_owned()).collect();
        let mut filler = Filler { sheet: self, summaries, rubric, keeps_grades, locale, remarks };
        let grades: Vec<Option<String>> =
            self.rows.iter().zip(&matches).map(|(row, found)| filler.new_grade(row, *found)).collect();
        filler.remark_on_submissions(&matches);
        filler.remark_on_unchecked_names(&matches);
        let whole = filler.whole_sheet(&grades)?;
        filler.advise(&grades);
        Ok(Filled { whole, changes: self.changes(&grades, locale)?, remarks: filler.remarks })
    }

    /// Only the rows with a new grade, and no feedback column, so that uploading it can change nothing else.
    fn changes(&self, grades: &[Option<String>], locale: Locale) -> Result<Option<Vec<u8>>> {
        let columns = &self.columns;
        let Some(last_modified) = columns.last_modified else { return Ok(None) };
        let kept = [Some(columns.identifier), columns.name, columns.group, Some(last_modified)];
        let record = |cells: &[String], old: &str, new: &str| -> Vec<String> {
            kept.iter().flatten().map(|column| cells[*column].as_str()).chain([old, new]).map(String::from).collect()
        };
        let mut sheet = writer(b',');
        sheet.write_record(record(&self.heading, locale.pick("Antes", "Before"), &self.heading[columns.grade]))?;
        for (row, grade) in self.rows.iter().zip(grades) {
            if let Some(grade) = grade {
                sheet.write_record(record(&row.cells, &row.cells[columns.grade], grade))?;
            }
        }
        Ok(Some(sheet.into_inner()?))
    }
}

impl Filler<'_> {
    fn held<'r>(&self, row: &'r Row) -> &'r str {
        row.cell(Some(self.sheet.columns.grade))
    }

    /// The grade to write in a row; nothing, if its cell is to stay.
    fn new_grade(&mut self, row: &Row, found: Match) -> Option<String> {
        let (locale, who, line) = (self.locale, self.sheet.who(row), row.line);
        let remark = match (&row.participant, found) {
            (Some(participant), Match::Found(index)) => return self.grade_for(row, participant, index),
            (None, _) => tr!(
                locale,
                "no es un participante, sin cambios: línea {line}",
                "not a participant, unchanged: line {line}"
            ),
            (_, Match::OtherName(index)) => tr!(
                locale,
                "el nombre no coincide, sin cambios: {who} (línea {line}) tiene el número de la entrega {}",
                "the name differs, unchanged: {who} (line {line}) has the number of submission {}",
                self.summaries[index].record.name
            ),
            (_, Match::Ambiguous) => tr!(
                locale,
                "los nombres no dicen cuál es su entrega, sin cambios: {who} (línea {line})",
                "the names do not tell which submission is theirs, unchanged: {who} (line {line})"
            ),
            (_, Match::Nothing) => tr!(
                locale,
                "fila sin entrega, sin cambios: {who} (línea {line})",
                "row with no submission, unchanged: {who} (line {line})"
            ),
        };
        self.remarks.push(remark);
        None
    }

    fn grade_for(&mut self, row: &Row, participant: &Participant, submission: usize) -> Option<String> {
        let (locale, who, held) = (self.locale, self.sheet.who(row), self.held(row));
        let Summary { mark, record, .. } = &self.summaries[submission];
        let Some(grade) = mark.map(|mark| participant.grading.grade(mark, self.rubric)) else {
            let status = record.build.status.name(locale);
            self.remarks.push(match held {
                "" => {
                    tr!(locale, "sin nota ({status}), celda vacía: {who}", "no mark ({status}), cell left empty: {who}")
                }
                _ => tr!(
                    locale,
                    "sin nota ({status}), se conserva {held}: {who}",
                    "no mark ({status}), {held} kept: {who}"
                ),
            });
            return None;
        };
        if participant.grading.is_same(held, &grade) {
            return None;
        }
        if let Some(reason) = self.reason_to_keep(row) {
            self.remarks.push(tr!(
                locale,
                "{reason}, sin cambios: {who} tendría {grade}",
                "{reason}, unchanged: {who} would get {grade}"
            ));
            return None;
        }
        if !held.is_empty() {
            self.remarks.push(tr!(
                locale,
                "calificación cambiada: {who}: {held} -> {grade}",
                "grade changed: {who}: {held} -> {grade}"
            ));
        }
        if row.cells[..self.sheet.columns.grade].iter().any(|cell| headings::says_draft(cell)) {
            self.remarks.push(tr!(
                locale,
                "calificado, pero es solo un borrador: {who}",
                "graded, but only a draft: {who}"
            ));
        }
        Some(grade)
    }

    fn reason_to_keep(&self, row: &Row) -> Option<String> {
        let held = self.held(row);
        if headings::says_no(row.cell(self.sheet.columns.can_be_changed)) {
            return Some(self.locale.pick("bloqueada en Moodle", "locked in Moodle").to_owned());
        }
        (self.keeps_grades && !held.is_empty()).then(|| tr!(self.locale, "ya tiene {held}", "already has {held}"))
    }

    fn remark_on_submissions(&mut self, matches: &[Match]) {
        let locale = self.locale;
        for (index, Summary { record, reason, .. }) in self.summaries.iter().enumerate() {
            let name = &record.name;
            let rows = matches.iter().filter(|found| **found == Match::Found(index)).count();
            // An override that gives a participant's number may have hit the group that has the same.
            if rows > 1 && reason.is_some() {
                self.remarks.push(tr!(
                    locale,
                    "la nota fijada para {name} va a sus {rows} miembros",
                    "the mark that you set for {name} goes to all its {rows} members"
                ));
            }
            if rows == 0 {
                self.remarks.push(tr!(locale, "entrega sin fila: {name}", "submission with no row: {name}"));
            } else if record.participant.is_none() && self.sheet.columns.group.is_some() {
                self.remarks.push(tr!(
                    locale,
                    "{name} no tiene número de Moodle, así que feedback.zip no llega a sus miembros",
                    "{name} has no Moodle number, so feedback.zip does not reach its members"
                ));
            }
        }
    }

    fn remark_on_unchecked_names(&mut self, matches: &[Match]) {
        let columns = &self.sheet.columns;
        let is_unchecked = |(row, found): (&Row, &Match)| match (&row.participant, found) {
            (Some(participant), Match::Found(index)) if row.cell(columns.name).is_empty() => {
                !participant.is_anonymous_as(&self.summaries[*index].record.student)
            }
            _ => false,
        };
        if columns.group.is_none() && self.sheet.rows.iter().zip(matches).any(is_unchecked) {
            self.remarks.push(tr!(
                self.locale,
                "en las filas sin nombre solo se han podido comparar los números",
                "in the rows that have no name, only the numbers could be compared"
            ));
        }
    }

    fn whole_sheet(&mut self, grades: &[Option<String>]) -> Result<Vec<u8>> {
        let mut sheet = writer(b',');
        sheet.write_record(&self.sheet.heading)?;
        for (row, grade) in self.sheet.rows.iter().zip(grades) {
            let mut cells = row.cells.clone();
            if let Some(grade) = grade.clone().or_else(|| self.respelled(row)) {
                cells[self.sheet.columns.grade] = grade;
            }
            self.remarks.extend(self.misread_by_moodle(row, &cells));
            sheet.write_record(&cells)?;
        }
        Ok(sheet.into_inner()?)
    }

    /// A grade that stays must keep its value on a site with decimal points, which would read a spreadsheet's `7,5` as 7.
    fn respelled(&mut self, row: &Row) -> Option<String> {
        let (who, held, columns) = (self.sheet.who(row), self.held(row), &self.sheet.columns);
        let has_no_comma = matches!(row.participant.as_ref()?.grading, Grading::Points { decimal_comma: false, .. });
        let site_has_points = has_no_comma && (columns.is_english || row.cell(columns.maximum).contains('.'));
        let value = number(held).filter(|_| site_has_points && held.contains(','))?;
        let grade = if held.contains('.') { value.to_string() } else { held.replace(',', ".") };
        self.remarks.push(tr!(
            self.locale,
            "la misma calificación, con punto decimal para Moodle: {who}: {held} -> {grade}",
            "the same grade, with a decimal point for Moodle: {who}: {held} -> {grade}"
        ));
        Some(grade)
    }

    /// What Moodle's import would get wrong in a row that pl1 must leave as it is.
    fn misread_by_moodle(&self, row: &Row, cells: &[String]) -> Option<String> {
        let (locale, line, grade) = (self.locale, row.line, cells[self.sheet.columns.grade].trim());
        let is_in_points = row.participant.as_ref().is_some_and(|it| matches!(it.grading, Grading::Points { .. }));
        if is_in_points && !grade.is_empty() && number(grade).is_none() {
            return Some(tr!(
                locale,
                "línea {line}: «{grade}» no es un número, y Moodle puede tomarlo por un 0",
                "line {line}: `{grade}` is not a number, and Moodle may take it for a 0"
            ));
        }
        // PHP's CSV reader lets a backslash hide the quote after it.
        let hides_a_quote =
            |cell: &String| cell.contains("\\\"") || cell.ends_with('\\') && cell.contains([',', '"', '\n']);
        cells.iter().any(hides_a_quote).then(|| {
            tr!(
                locale,
                "línea {line}: Moodle lee mal una barra invertida ante comillas; sube {CHANGES}",
                "line {line}: Moodle misreads a backslash before a quote; upload {CHANGES}"
            )
        })
    }

    /// Ends with the totals, and with what to do in Moodle.
    fn advise(&mut self, grades: &[Option<String>]) {
        let (locale, columns) = (self.locale, &self.sheet.columns);
        let written: Vec<&Row> =
            self.sheet.rows.iter().zip(grades).filter(|(_, it)| it.is_some()).map(|(row, _)| row).collect();
        let changed = written.iter().filter(|row| !self.held(row).is_empty()).count();
        let new = written.len() - changed;
        self.remarks.push(tr!(
            locale,
            "Calificaciones nuevas: {new}. Cambiadas: {changed}.",
            "New grades: {new}. Changed: {changed}."
        ));
        self.remarks.push(tr!(
            locale,
            "Al subirla, marca «Permitir la actualización de los registros…», o Moodle se saltará filas sin avisar.",
            "When you upload, tick \"Allow updating records…\", or Moodle will skip rows without a word."
        ));
        let has_feedback = |row: &Row| {
            columns.last_modified.is_some_and(|last| row.cells[last + 1..].iter().any(|cell| !cell.trim().is_empty()))
        };
        if self.sheet.rows.iter().any(has_feedback) {
            self.remarks.push(tr!(
                locale,
                "{FILLED} vuelve a escribir los comentarios, sin su formato; {CHANGES} no los toca.",
                "{FILLED} writes the comments again, without their formatting; {CHANGES} leaves them alone."
            ));
        }
        if columns.has_workflow {
            self.remarks.push(tr!(
                locale,
                "La subida no cambia el estado del flujo de calificación: publica las notas después.",
                "The upload does not change the marking workflow's state: release the grades afterwards."
            ));
        }
    }
}
