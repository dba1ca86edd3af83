//! Moodle's offline grading worksheet. Staff download it, pl1 fills in the grades and keeps every other cell, and
//! staff upload it again.

mod fill;
mod read;

/// The name of the filled copy in the results folder.
pub const FILLED: &str = "worksheet.csv";

pub struct Worksheet {
    heading: Vec<String>,
    rows: Vec<Row>,
    columns: Columns,
}

/// Where the cells that matter are in a row.
struct Columns {
    identifier: usize,
    name: Option<usize>,
    grade: usize,
    maximum: usize,
}

struct Row {
    line: u64,
    cells: Vec<String>,
    maximum: f64,
    /// An English site reads `7,5` as 7, while every site reads `7.5`. So a comma is written only where Moodle wrote one.
    decimal_comma: bool,
}
