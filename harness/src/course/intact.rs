//! Checks all that marks are worked out from before any report is touched, so that damage never becomes a mark.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::comparison::Compared;
use super::workload;
use crate::base::text;
use crate::cases::case::Case;
use crate::runner::record::{Record, Status};
use crate::runner::store::Store;

/// What mends any damage to the results.
pub const REMEDY: &str = "run `pl1 grade` again into the same folder, which does only the work that was lost";
/// How many damaged submissions are named.
const MOST_NAMED: usize = 10;
/// The remark by which a record that lists no batches excuses the cases that it has no transcript for.
const GIVEN_UP_ON: &str = "it had to be stopped on every one of the first cases, so the rest were not run";

/// Fails with the name of each submission whose stored results are damaged, the file, and what to do.
pub fn ensure_intact(records: &[(&Store, &Record)], cases: &[Case]) -> Result<()> {
    let are_all_listed = records.iter().all(|(_, record)| !has_unlisted_batches(record));
    let inputs = if are_all_listed { BTreeSet::new() } else { workload::of(cases).inputs.into_keys().collect() };
    let complaint = |(store, record): &(&Store, &Record)| {
        let error = check(store, record, &inputs).err()?;
        Some(text::one_line(&format!("  {}: {error:#}", record.name)))
    };
    let mut lines: Vec<String> = records.par_iter().filter_map(complaint).collect();
    if lines.len() > MOST_NAMED {
        let rest = lines.split_off(MOST_NAMED);
        lines.push(format!("  and {} more", rest.len()));
    }
    ensure!(lines.is_empty(), "these results are damaged; {REMEDY}\n{}", lines.join("\n"));
    Ok(())
}

fn check(store: &Store, record: &Record, inputs: &BTreeSet<String>) -> Result<()> {
    let was_run = record.build.status == Status::Graded;
    ensure!(was_run == record.transcripts.is_some(), "its record in {} contradicts itself", store.root.display());
    store.check_listed_batches(record)?;
    if has_unlisted_batches(record) {
        ensure_every_input_was_run(store, record, inputs)?;
    }
    Compared::of(store, record)?;
    store.read_specs(&record.build).map(drop)
}

fn has_unlisted_batches(record: &Record) -> bool {
    record.transcripts.is_some() && record.batches.is_none()
}

/// Without a list of files, only the cases show that one has been lost.
fn ensure_every_input_was_run(store: &Store, record: &Record, inputs: &BTreeSet<String>) -> Result<()> {
    let mut lacking: BTreeSet<&String> = inputs.iter().collect();
    store.each_transcript(record, |input, _| {
        lacking.remove(&input);
    })?;
    let was_given_up_on = record.build.notes.iter().any(|note| note.text.en == GIVEN_UP_ON);
    let folder = store.transcripts(record.transcripts.as_deref().unwrap_or_default());
    ensure!(
        lacking.is_empty() || was_given_up_on,
        "{} lacks what was printed for {} of the programs",
        folder.display(),
        lacking.len()
    );
    Ok(())
}
