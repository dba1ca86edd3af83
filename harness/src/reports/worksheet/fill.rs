//! Matches the worksheet's rows with the submissions, and writes each mark on its row's own scale.

use anyhow::Result;

use super::{Row, Worksheet};
use crate::assessment::observation::fold;
use crate::base::locale::{Locale, tr};
use crate::reports::view::csv::writer;
use crate::reports::view::summary::Summary;

impl Worksheet {
    /// The filled sheet, in Moodle's own form (UTF-8 with commas), and all that staff should know about it.
    pub fn fill(self, summaries: &[Summary], scale: f64, locale: Locale) -> Result<(Vec<u8>, Vec<String>)> {
        let matches = self.matches(summaries);
        let mut remarks = Vec::new();
        let mut sheet = writer(b',');
        sheet.write_record(&self.heading)?;
        for (row, found) in self.rows.iter().zip(&matches) {
            let summary = found.map(|index| &summaries[index]);
            let mut cells = row.cells.clone();
            if let Some(summary) = summary {
                cells[self.columns.grade] = summary.mark.map(|mark| row.grade(mark, scale)).unwrap_or_default();
            }
            sheet.write_record(&cells)?;
            remarks.extend(self.remark(row, summary, locale));
        }
        for (index, Summary { record, .. }) in summaries.iter().enumerate() {
            if !matches.contains(&Some(index)) {
                remarks.push(tr!(locale, "entrega sin fila: {}", "submission with no row: {}", record.name));
            }
        }
        Ok((sheet.into_inner()?, remarks))
    }

    /// For each row, the index of its submission.
    fn matches(&self, summaries: &[Summary]) -> Vec<Option<usize>> {
        let name_in = |row: &Row| self.columns.name.map(|column| comparable(&row.cells[column])).unwrap_or_default();
        let names: Vec<String> = self.rows.iter().map(name_in).collect();
        let students: Vec<String> = summaries.iter().map(|summary| comparable(&summary.record.student)).collect();
        let is_once_in = |name: &String, all: &[String]| all.iter().filter(|other| *other == name).count() == 1;
        let submission_of = |(row, name): (&Row, &String)| {
            let number: String = row.cells[self.columns.identifier].chars().filter(char::is_ascii_digit).collect();
            // Outside Moodle's download there is only the name to go by, and then only if no one shares it.
            let name_is_enough = !name.is_empty() && is_once_in(name, &names) && is_once_in(name, &students);
            summaries.iter().zip(&students).position(|(summary, student)| match &summary.record.participant {
                Some(participant) => *participant == number,
                None => name_is_enough && student == name,
            })
        };
        self.rows.iter().zip(&names).map(submission_of).collect()
    }

    /// What to tell staff of a row that gets no mark.
    fn remark(&self, row: &Row, summary: Option<&Summary>, locale: Locale) -> Option<String> {
        let columns = [self.columns.identifier].into_iter().chain(self.columns.name);
        let who = columns.map(|column| row.cells[column].trim()).collect::<Vec<_>>().join(", ");
        let Some(summary) = summary else {
            return Some(tr!(
                locale,
                "fila sin entrega, sin cambios: {who} (línea {})",
                "row with no submission, unchanged: {who} (line {})",
                row.line
            ));
        };
        let status = summary.record.build.status.name(locale);
        summary.mark.is_none().then(|| {
            tr!(locale, "sin nota ({status}), celda vacía: {who}", "no mark ({status}), cell left empty: {who}")
        })
    }
}

impl Row {
    /// A mark out of `scale`, as this row's grade.
    fn grade(&self, mark: f64, scale: f64) -> String {
        let notation = if self.decimal_comma { Locale::Es } else { Locale::En };
        notation.number(mark * self.maximum / scale)
    }
}

/// A name without its letter case, accents and punctuation.
fn comparable(name: &str) -> String {
    let folded = fold(name);
    folded.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
