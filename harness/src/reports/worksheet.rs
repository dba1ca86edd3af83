//! Moodle's offline grading worksheet, with its grades filled in and every other cell kept.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::view::csv::writer;
use super::view::summary::Summary;
use crate::assessment::observation::fold;
use crate::base::locale::{Locale, tr};
use crate::base::text;

pub const FILLED: &str = "worksheet.csv";

pub struct Worksheet {
    heading: Vec<String>,
    rows: Vec<Row>,
    identifier: usize,
    name: Option<usize>,
    grade: usize,
}

struct Row {
    line: u64,
    cells: Vec<String>,
    maximum: f64,
    /// An English site reads `7,5` as 7, while every site reads `7.5`. So a comma is written only where Moodle wrote one.
    decimal_comma: bool,
}

fn column(heading: &[String], names: &[&str]) -> Option<usize> {
    heading.iter().position(|cell| names.contains(&fold(cell).trim()))
}

impl Worksheet {
    /// Reads it as Moodle exports it or as a spreadsheet saves it again.
    pub fn read(path: &Path) -> Result<Self> {
        let read = || {
            let bytes = text::read_file(path)?;
            ensure!(!bytes.starts_with(b"PK"), "it is a workbook; save it as CSV");
            Self::parse(&text::decode(&bytes)?)
        };
        read().with_context(|| format!("worksheet {}", path.display()))
    }

    fn parse(text: &str) -> Result<Self> {
        let split = |separator: u8| {
            let mut reader = csv::ReaderBuilder::new()
                .delimiter(separator)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes());
            let records = reader.records().flatten().map(|it| {
                (it.position().map_or(0, csv::Position::line), it.iter().map(String::from).collect::<Vec<_>>())
            });
            let mut rows = records.filter(|(_, cells)| cells.iter().any(|cell| !cell.trim().is_empty()));
            let heading =
                rows.find_map(|(_, cells)| Some((column(&cells, &["identifier", "identificador"])?, cells)))?;
            Some((heading, rows.collect::<Vec<_>>()))
        };
        let ((identifier, heading), rows) =
            b",;\t|".iter().copied().find_map(split).context("no row has a column Identifier or Identificador")?;
        let grade = column(&heading, &["grade", "calificacion"]).context("it has no column Grade or Calificación")?;
        let maximum = column(&heading, &["maximum grade", "calificacion maxima"]);
        let maximum = maximum.context("it has no column Maximum grade or Calificación máxima; an assignment graded by a scale cannot be filled in")?;
        let spanish = fold(&heading[grade]).trim() != "grade";
        let row = |(line, mut cells): (u64, Vec<String>)| {
            cells.resize(cells.len().max(heading.len()), String::new());
            let written = cells[maximum].trim();
            let number = written.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite() && *it > 0.0);
            // Moodle writes no thousands, so three decimals are a spreadsheet's, and could be either.
            let number = number.filter(|it| {
                it.fract() == 0.0 && *it >= 10.0
                    || written.rsplit_once([',', '.']).is_none_or(|(_, decimals)| decimals.len() != 3)
            });
            let maximum = number
                .with_context(|| format!("line {line}: the maximum grade `{written}` is not a plain number above 0"))?;
            Ok(Row { line, maximum, decimal_comma: spanish && written.contains(','), cells })
        };
        let rows = rows.into_iter().map(row).collect::<Result<_>>()?;
        Ok(Self { name: column(&heading, &["full name", "nombre completo"]), heading, rows, identifier, grade })
    }

    /// The filled sheet, in Moodle's own form (UTF-8 with commas), and all that staff should know about it.
    pub fn fill(mut self, summaries: &[Summary], scale: f64, locale: Locale) -> Result<(Vec<u8>, Vec<String>)> {
        let plain = |name: &str| {
            fold(name)
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(" ")
        };
        let names: Vec<String> =
            self.rows.iter().map(|row| self.name.map(|name| plain(&row.cells[name])).unwrap_or_default()).collect();
        let students: Vec<String> = summaries.iter().map(|summary| plain(&summary.record.student)).collect();
        let is_unique = |name: &String, among: &[String]| among.iter().filter(|other| *other == name).count() == 1;
        let mut matched = vec![false; summaries.len()];
        let mut remarks = Vec::new();
        let mut sheet = writer(b',');
        sheet.write_record(&self.heading)?;
        for (row, name) in self.rows.iter_mut().zip(&names) {
            let number: String = row.cells[self.identifier].chars().filter(char::is_ascii_digit).collect();
            // Outside Moodle's download there is only the name to go by, and then only if no one shares it.
            let found = (0..summaries.len()).find(|&index| match &summaries[index].record.participant {
                Some(participant) => *participant == number,
                None => {
                    !name.is_empty()
                        && students[index] == *name
                        && is_unique(name, &names)
                        && is_unique(name, &students)
                }
            });
            let who = [self.identifier]
                .into_iter()
                .chain(self.name)
                .map(|column| row.cells[column].trim())
                .collect::<Vec<_>>()
                .join(", ");
            let line = row.line;
            if let Some(index) = found {
                matched[index] = true;
                let scaled = summaries[index].mark.map(|mark| {
                    if row.decimal_comma { Locale::Es } else { Locale::En }.number(mark * row.maximum / scale)
                });
                let status = summaries[index].record.build.status.name(locale);
                remarks.extend(scaled.is_none().then(|| {
                    tr!(locale, "sin nota ({status}), celda vacía: {who}", "no mark ({status}), cell left empty: {who}")
                }));
                row.cells[self.grade] = scaled.unwrap_or_default();
            } else {
                remarks.push(tr!(
                    locale,
                    "fila sin entrega, sin cambios: {who} (línea {line})",
                    "row with no submission, unchanged: {who} (line {line})"
                ));
            }
            sheet.write_record(&row.cells)?;
        }
        let unmatched = summaries.iter().zip(matched).filter(|(_, matched)| !matched);
        remarks.extend(unmatched.map(|(summary, _)| {
            tr!(locale, "entrega sin fila: {}", "submission with no row: {}", summary.record.name)
        }));
        Ok((sheet.into_inner()?, remarks))
    }
}
