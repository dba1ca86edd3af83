//! Finds the worksheet in a file, and the participants among its rows.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::grading::{Grading, ScaleItems, number};
use super::headings::{self, Columns};
use super::table::{self, Line, Sheet};
use super::{Participant, Row, Worksheet, names};
use crate::assessment::observation::fold;
use crate::base::locale::{Text, both};
use crate::base::text;

/// A maximum this high may be a `5.000` that a spreadsheet took for five thousand.
const SUSPECT_MAXIMUM: f64 = 1000.0;

impl Worksheet {
    /// `scale` is for an assignment that Moodle grades by a scale.
    pub fn read(path: &Path, scale: Option<&ScaleItems>) -> Result<Self> {
        let read = || Self::among(&table::sheets(&text::read_file(path)?)?, scale);
        read().with_context(|| format!("worksheet {}", path.display()))
    }

    fn among(sheets: &[Sheet], scale: Option<&ScaleItems>) -> Result<Self> {
        let found: Vec<_> = sheets.iter().filter_map(|sheet| Some((sheet, heading_in(sheet)?))).collect();
        let (sheet, (lines, heading_at)) = match found[..] {
            [] if sheets.iter().flat_map(|sheet| &sheet.readings).all(Vec::is_empty) => bail!("it is empty"),
            [] => bail!("no row has a column Identifier or Identificador"),
            [only] => only,
            [(a, _), (b, _), ..] => bail!("sheets `{}` and `{}` are both worksheets; keep only one", a.name, b.name),
        };
        let mut worksheet = Self::new(&lines[heading_at].1, &lines[heading_at + 1..], scale)?;
        worksheet.remarks.extend(sheet.code_page.map(|name| both!("leída como {name}", "read as {name}")));
        worksheet.remarks.extend(lines[..heading_at].iter().map(|(line, _)| {
            both!(
                "se omite la línea {line}, porque Moodle no admite nada antes de la cabecera",
                "line {line} is left out, because Moodle takes nothing above the heading"
            )
        }));
        Ok(worksheet)
    }

    fn new(heading: &[String], lines: &[Line], scale: Option<&ScaleItems>) -> Result<Self> {
        // Moodle looks for its headings letter by letter.
        let mut heading: Vec<String> = heading.iter().map(|cell| cell.trim().to_owned()).collect();
        let width = heading.len();
        heading.resize(lines.iter().map(|(_, cells)| cells.len()).fold(heading.len(), usize::max), String::new());
        let columns = Columns::find(&heading, lines)?;
        ensure!(
            columns.maximum.is_some() || !lines.is_empty(),
            "it has no column Maximum grade or Calificación máxima, and no scale"
        );
        ensure!(scale.is_none() || columns.maximum.is_none(), "it is graded in points, so --scale does not apply");
        let row = |(line, cells): &Line| {
            let (written_cells, mut cells) = (cells.len(), cells.clone());
            cells.resize(heading.len(), String::new());
            Row { line: *line, cells, written_cells, participant: None }
        };
        let mut sheet = Self { rows: lines.iter().map(row).collect(), heading, columns, remarks: Vec::new() };
        sheet.find_participants(scale)?;
        sheet.ensure_no_row_is_shifted(width)?;
        sheet.remarks = [sheet.about_columns(), sheet.about_maximum()].into_iter().flatten().collect();
        Ok(sheet)
    }

    /// Every participant's identifier starts with the same word, which tells them from a row such as `Media 2027`.
    fn find_participants(&mut self, scale: Option<&ScaleItems>) -> Result<()> {
        let columns = &self.columns;
        let mut counts: BTreeMap<String, usize> = BTreeMap::new();
        for (word, _) in self.rows.iter().filter_map(|row| names::identifier(&row.cells[columns.identifier])) {
            *counts.entry(fold(word)).or_default() += 1;
        }
        let usual = counts.into_iter().max_by_key(|(word, count)| (word.starts_with("particip"), *count));
        let is_usual = |word: &str| usual.as_ref().is_some_and(|(usual, _)| *usual == fold(word));
        for row in &mut self.rows {
            let Some((word, digits)) = names::identifier(&row.cells[columns.identifier]) else { continue };
            if !is_usual(word) && !fold(word).starts_with("particip") {
                continue;
            }
            let grading = match columns.maximum {
                Some(_) => Grading::points(row.cell(columns.maximum), columns.is_english),
                None => Grading::scale(row.cell(columns.scale), scale),
            };
            let grading = grading.with_context(|| format!("line {}", row.line))?;
            row.participant = Some(Participant { word: word.to_owned(), number: digits.to_owned(), grading });
        }
        Ok(())
    }

    /// A comma typed into a CSV file moves the rest of its row one cell on, and so puts another number under Maximum.
    fn ensure_no_row_is_shifted(&self, width: usize) -> Result<()> {
        let maximum = |row: &Row| number(row.cell(self.columns.maximum));
        let (long, sound): (Vec<&Row>, Vec<&Row>) =
            (self.rows.iter().filter(|row| row.participant.is_some())).partition(|row| row.written_cells > width);
        match long.iter().find(|row| sound.first().is_some_and(|usual| maximum(usual) != maximum(row))) {
            Some(row) => {
                bail!("line {} has more cells than the heading; a cell that holds a comma needs quotes", row.line)
            }
            None => Ok(()),
        }
    }

    fn about_columns(&self) -> Option<Text> {
        let grade = &self.heading[self.columns.grade];
        if self.columns.are_guessed {
            return Some(both!(
                "pl1 no conoce estas cabeceras; por su lugar, toma «{grade}» por la calificación",
                "pl1 does not know these headings; by its place, it takes `{grade}` for the grade"
            ));
        }
        self.columns.last_modified.is_none().then(|| {
            both!(
                "no se ve la columna «Última modificación (calificación)», sin la que Moodle rechaza la hoja",
                "the column `Last modified (grade)` was not found, and Moodle refuses a sheet without it"
            )
        })
    }

    fn about_maximum(&self) -> Option<Text> {
        let maximum = |row: &Row| match row.participant.as_ref()?.grading {
            Grading::Points { maximum, .. } => Some(maximum),
            Grading::Scale(_) => None,
        };
        let maxima: Vec<f64> = self.rows.iter().filter_map(maximum).collect();
        let distinct: BTreeSet<String> = maxima.iter().map(f64::to_string).collect();
        let is_odd = distinct.len() > 1 || maxima.iter().any(|it| *it >= SUSPECT_MAXIMUM);
        let listed = distinct.into_iter().collect::<Vec<_>>().join("; ");
        is_odd.then(|| {
            both!(
                "comprueba la calificación máxima, que se ha leído como {listed}",
                "check the maximum grade, which was read as {listed}"
            )
        })
    }
}

/// The reading of a sheet in which it is a worksheet, and which of its lines is the heading.
fn heading_in(sheet: &Sheet) -> Option<(&[Line], usize)> {
    let readings = || sheet.readings.iter().map(Vec::as_slice);
    let is_known = |(_, cells): &Line| cells.len() > 1 && headings::is_heading(cells);
    let is_guessable =
        |lines: &&[Line]| lines.first().is_some_and(|(_, top)| Columns::guessed(top, &lines[1..]).is_some());
    let known = readings().find_map(|lines| Some((lines, lines.iter().position(is_known)?)));
    known.or_else(|| Some((readings().find(is_guessable)?, 0)))
}
