//! CSV as Excel opens it, for the table of marks and for Moodle's worksheet.

/// Without it Excel reads a CSV in the system's code page.
pub const BOM: &str = "\u{FEFF}";

pub fn writer(separator: u8) -> csv::Writer<Vec<u8>> {
    csv::WriterBuilder::new()
        .delimiter(separator)
        .terminator(csv::Terminator::CRLF)
        .flexible(true)
        .from_writer(BOM.into())
}
