//! The cells of a file, whether it is Moodle's CSV or what Excel or LibreOffice saved from that.

use std::io::Cursor;

use anyhow::{Context, Result};
use calamine::{Data, Range, Reader};

use super::code_page;

const SEPARATORS: &[u8] = b",;\t|";
/// How .xlsx and .ods start, and how .xls does.
const WORKBOOK_SIGNATURES: [&[u8]; 2] = [b"PK\x03\x04", b"\xD0\xCF\x11\xE0"];

/// A line's number and its cells.
pub type Line = (u64, Vec<String>);

pub struct Sheet {
    /// Empty for a CSV file.
    pub name: String,
    /// The ways in which it could be divided into cells, the likeliest first. They leave out blank lines.
    pub readings: Vec<Vec<Line>>,
    /// A code page that had to be guessed.
    pub code_page: Option<&'static str>,
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    if WORKBOOK_SIGNATURES.iter().any(|signature| bytes.starts_with(signature)) {
        return workbook(bytes);
    }
    let (text, code_page) = code_page::decode(bytes)?;
    let mut readings: Vec<Vec<Line>> = SEPARATORS.iter().map(|separator| split(&text, *separator)).collect();
    readings.push(split_first_column(&split(&text, b';')));
    Ok(vec![Sheet { name: String::new(), readings, code_page }])
}

fn workbook(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes));
    let mut book = book.ok().context("it is damaged, has a password, or is not a workbook (.xlsx, .xls or .ods)")?;
    let sheet = |(name, range): (String, Range<Data>)| {
        let first = range.start().map_or(1, |(row, _)| u64::from(row) + 1);
        let rows = range.rows().map(|row| row.iter().map(cell_text).collect());
        let lines: Vec<Line> = (first..).zip(rows).filter(is_written).collect();
        let undivided = split_first_column(&lines);
        Sheet { name, readings: vec![lines, undivided], code_page: None }
    };
    Ok(book.worksheets().into_iter().map(sheet).collect())
}

fn cell_text(cell: &Data) -> String {
    match cell {
        Data::DateTime(time) => {
            let (year, month, day, hour, minute, ..) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}")
        }
        // A formula can leave 7.499999999999999 where the spreadsheet shows 7.5.
        Data::Float(number) if number.abs() < 1e6 => ((number * 1e9).round() / 1e9).to_string(),
        other => code_page::undo_double_encoding(other.to_string()),
    }
}

fn split(text: &str, separator: u8) -> Vec<Line> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    // The reader's own count of lines knows only LF, and a Macintosh file has only CR.
    let (mut counted, mut number) = (0, 1);
    let line = |record: csv::StringRecord| -> Line {
        let end_of_last = record.position().map_or(counted, |position| position.byte() as usize);
        let start = text.len() - text[end_of_last..].trim_start_matches(['\r', '\n']).len();
        number += text[counted..start].replace("\r\n", "\n").matches(['\r', '\n']).count() as u64;
        counted = start;
        (number, record.iter().map(String::from).collect())
    };
    reader.records().flatten().map(line).filter(is_written).collect()
}

/// Where Excel separates with semicolons, it opens Moodle's file with each whole line in the first column.
fn split_first_column(lines: &[Line]) -> Vec<Line> {
    let line = |(_, cells): &Line| cells.join(";").trim_end_matches(';').to_owned() + "\n";
    split(&lines.iter().map(line).collect::<String>(), b',')
}

fn is_written((_, cells): &Line) -> bool {
    cells.iter().any(|cell| !cell.trim().is_empty())
}
