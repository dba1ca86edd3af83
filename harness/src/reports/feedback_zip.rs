//! Every student's page in one zip, which Moodle takes as "multiple feedback files".

use std::fs::File;
use std::io::{BufWriter, Write};

use anyhow::Result;

use super::view::paths::{FEEDBACK, student_path};
use super::view::summary::Summary;
use crate::base::files;
use crate::runner::store::Store;

/// Named as in Moodle's own download without folders, which every version takes back.
pub fn write(file: &mut File, store: &Store, summaries: &[Summary]) -> Result<()> {
    let mut zip = zip::ZipWriter::new(BufWriter::new(file));
    for summary in summaries {
        let name = match &summary.record.participant {
            // Moodle splits the name at underscores, and skips one that starts with a dot.
            Some(id) => format!(
                "{}_{id}_assignsubmission_file_{FEEDBACK}",
                files::safe_name(&summary.record.student).replace('_', " ")
            ),
            None => format!("{}.html", summary.slug),
        };
        zip.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1)))?;
        std::io::copy(&mut File::open(store.root.join(student_path(&summary.slug, FEEDBACK)))?, &mut zip)?;
    }
    Ok(zip.finish()?.flush()?)
}
