//! Numbers, margins and columns, written the same way in every format.

use anstyle::Style;

use crate::base::locale::Locale;
use crate::base::text::{one_line, visible};

pub const BOLD: Style = Style::new().bold();

pub fn indented(text: &str, margin: &str) -> String {
    visible(text).lines().map(|line| format!("{margin}{line}\n")).collect()
}

pub fn percent(share: Option<f64>) -> String {
    // Rounded down, so that 100% means all.
    share.map_or("-".into(), |share| format!("{}%", (share * 100.0 + 1e-9).floor()))
}

pub fn mark(mark: Option<f64>, locale: Locale) -> String {
    mark.map_or("-".into(), |mark| locale.number(mark))
}

/// Rows in columns; those in `right` are aligned as numbers. The first row is the heading.
pub fn columns(rows: &[Vec<String>], right: std::ops::Range<usize>) -> String {
    let rows: Vec<Vec<String>> = rows.iter().map(|row| row.iter().map(|cell| one_line(cell)).collect()).collect();
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
        .collect();
    let line = |(index, row): (usize, &Vec<String>)| {
        let cell = |(column, (cell, &width)): (usize, (&String, &usize))| {
            if right.contains(&column) { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
        };
        let style = if index == 0 { BOLD } else { Style::new() };
        format!(
            "{style}{}{style:#}\n",
            row.iter().zip(&widths).enumerate().map(cell).collect::<Vec<_>>().join("  ").trim_end()
        )
    };
    rows.iter().enumerate().map(line).collect()
}

/// Said of results in format 1.
pub fn first_rule_notice(locale: Locale) -> &'static str {
    locale.pick(
        "Estos resultados conservan los casos y la aritmética con que se guardaron, sin programas completos. Para usar los de hoy, añade --upgrade a «pl1 grade».",
        "These results keep the cases and the arithmetic that they were stored with, which have no whole programs. For today's, add --upgrade to `pl1 grade`.",
    )
}
