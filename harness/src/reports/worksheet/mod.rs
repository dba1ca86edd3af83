//! Moodle's offline grading worksheet. Staff download it, pl1 fills in the grades and keeps every other cell, and
//! staff upload it again. docs/moodle.md says what Moodle does with the upload.
//!
//! `table` turns a file into cells, `headings` finds the columns and `read` the participants. `matching` gives each
//! participant a submission, `grading` turns its mark into a grade, and `fill` writes the result.

mod code_page;
mod fill;
mod grading;
mod headings;
mod matching;
mod names;
mod read;
mod table;

pub use grading::ScaleItems;

use crate::base::locale::Text;

/// The name of the filled copy in the results folder.
pub const FILLED: &str = "worksheet.csv";
/// And of the sheet that has only the grades that pl1 wrote.
pub const CHANGES: &str = "worksheet-changes.csv";

pub struct Worksheet {
    heading: Vec<String>,
    /// Each is as wide as the heading, for Moodle refuses a whole file in which one is not.
    rows: Vec<Row>,
    columns: headings::Columns,
    /// What staff should know about how it was read.
    remarks: Vec<Text>,
}

struct Row {
    line: u64,
    cells: Vec<String>,
    /// How many of them the file had.
    written_cells: usize,
    /// Nothing for a row that staff added, such as one of averages.
    participant: Option<Participant>,
}

struct Participant {
    /// `Participant 123` is the word `Participant` and the number `123`.
    word: String,
    number: String,
    grading: grading::Grading,
}

impl Row {
    /// Empty, if the sheet has no such column.
    fn cell(&self, column: Option<usize>) -> &str {
        column.map_or("", |column| self.cells[column].trim())
    }
}

impl Worksheet {
    /// How messages name a row's student.
    fn who(&self, row: &Row) -> String {
        let cells = [row.cell(Some(self.columns.identifier)), row.cell(self.columns.name)];
        cells.into_iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(", ")
    }
}
