//! Reads a worksheet as Moodle exports it, in Spanish or English, or as a spreadsheet saves it again.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::{Columns, Row, Worksheet};
use crate::assessment::observation::fold;
use crate::base::text;

const SEPARATORS: &[u8] = b",;\t|";
const IDENTIFIER: [&str; 2] = ["identifier", "identificador"];

/// A line's number and its cells.
type Line = (u64, Vec<String>);

impl Worksheet {
    pub fn read(path: &Path) -> Result<Self> {
        let read = || {
            let bytes = text::read_file(path)?;
            ensure!(!bytes.starts_with(b"PK"), "it is a workbook; save it as CSV");
            Self::parse(&text::decode(&bytes)?)
        };
        read().with_context(|| format!("worksheet {}", path.display()))
    }

    fn parse(text: &str) -> Result<Self> {
        let table = SEPARATORS.iter().find_map(|separator| split(text, *separator));
        let (heading, lines) = table.context("no row has a column Identifier or Identificador")?;
        let columns = Columns::find(&heading)?;
        let rows = lines.into_iter().map(|line| Row::new(line, &heading, &columns)).collect::<Result<_>>()?;
        Ok(Self { heading, rows, columns })
    }
}

/// The heading and the lines under it that are not blank, if this separator gives a heading.
fn split(text: &str, separator: u8) -> Option<(Vec<String>, Vec<Line>)> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let line = |record: csv::StringRecord| -> Line {
        (record.position().map_or(0, csv::Position::line), record.iter().map(String::from).collect())
    };
    let mut lines = reader.records().flatten().map(line).filter(|(_, cells)| !cells.concat().trim().is_empty());
    let (_, heading) = lines.find(|(_, cells)| column(cells, IDENTIFIER).is_some())?;
    Some((heading, lines.collect()))
}

/// The column with either name, whatever its letter case and accents.
fn column(heading: &[String], names: [&str; 2]) -> Option<usize> {
    heading.iter().position(|cell| names.contains(&fold(cell).trim()))
}

impl Columns {
    fn find(heading: &[String]) -> Result<Self> {
        Ok(Self {
            identifier: column(heading, IDENTIFIER).context("it has no column Identifier or Identificador")?,
            name: column(heading, ["full name", "nombre completo"]),
            grade: column(heading, ["grade", "calificacion"]).context("it has no column Grade or Calificación")?,
            maximum: column(heading, ["maximum grade", "calificacion maxima"]).context(
                "it has no column Maximum grade or Calificación máxima; \
                 an assignment graded by a scale cannot be filled in",
            )?,
        })
    }
}

impl Row {
    fn new((line, mut cells): Line, heading: &[String], columns: &Columns) -> Result<Self> {
        cells.resize(cells.len().max(heading.len()), String::new());
        let written = cells[columns.maximum].trim();
        let maximum = plain_number(written)
            .with_context(|| format!("line {line}: the maximum grade `{written}` is not a plain number above 0"))?;
        let is_spanish = fold(&heading[columns.grade]).trim() != "grade";
        Ok(Self { line, maximum, decimal_comma: is_spanish && written.contains(','), cells })
    }
}

/// A number above 0, with either decimal mark, unless it is like `1.000`, which may be one or a thousand.
fn plain_number(written: &str) -> Option<f64> {
    let number = written.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite() && *it > 0.0)?;
    let has_three_decimals = written.rsplit_once([',', '.']).is_some_and(|(_, decimals)| decimals.len() == 3);
    // No assignment is graded out of ten thousand.
    let is_surely_decimal = number.fract() == 0.0 && number >= 10.0;
    (!has_three_decimals || is_surely_decimal).then_some(number)
}
