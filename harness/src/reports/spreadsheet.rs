//! The marks as CSV. Excel takes its separator and decimal mark from its own locale, so there is a file for each.

use anyhow::Result;

use super::view::csv::writer;
use super::view::summary::Summary;
use crate::base::locale::Locale;
use crate::base::text::one_line;
use crate::course::marker::Marker;
use crate::runner::store::Store;

/// A cell that no spreadsheet takes for a formula.
fn text(cell: &str) -> String {
    let cell = one_line(cell);
    if cell.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{cell}") } else { cell }
}

pub fn write(store: &Store, marker: &Marker, summaries: &[Summary]) -> Result<()> {
    for (file, separator, locale) in [("marks.csv", b',', Locale::En), ("notas.csv", b';', Locale::Es)] {
        let mut sheet = writer(separator);
        sheet.write_record(locale.pick(
            [
                "Entrega",
                "Participante",
                "Estado",
                "Nota",
                "Aprueba",
                "% válidos",
                "% inválidos",
                "Fallos",
                "Observaciones",
            ],
            ["Submission", "Participant", "Status", "Mark", "Passes", "Valid %", "Invalid %", "Failed", "Remarks"],
        ))?;
        for summary in summaries {
            let (record, build) = (&summary.record, &summary.record.build);
            let number = |value: Option<f64>| value.map(|it| locale.number(it)).unwrap_or_default();
            let passes = |mark: f64| if mark >= marker.course.marks.pass() { locale.pick("sí", "yes") } else { "no" };
            let texts = build.problem.iter().chain(build.notes.iter().map(|note| &note.text)).map(|it| it.get(locale));
            sheet.write_record([
                text(&record.name).as_str(),
                record.participant.as_deref().unwrap_or_default(),
                build.status.name(locale),
                &number(summary.mark),
                summary.mark.map_or("", passes),
                &number(summary.sides[0].map(|share| share * 100.0)),
                &number(summary.sides[1].map(|share| share * 100.0)),
                &record.transcripts.as_ref().map(|_| summary.failed.len().to_string()).unwrap_or_default(),
                &text(&summary.reason.as_deref().into_iter().chain(texts).collect::<Vec<_>>().join(". ")),
            ])?;
        }
        store.write(file, sheet.into_inner()?)?;
    }
    Ok(())
}
