//! The results of one class, joined from the folders of its shards once they are seen to belong together.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};

use super::intact::{REMEDY, ensure_intact};
use super::results::{Run, Shard, read_cases};
use crate::base::seal::Damage;
use crate::cases::case::Case;
use crate::runner::record::Record;
use crate::runner::store::Store;

pub struct Class {
    /// Reports go into the first.
    pub parts: Vec<(Store, Run)>,
    pub cases: Vec<Case>,
    /// The shards that are not here, in words.
    pub missing: Vec<String>,
}

impl Class {
    pub fn of(store: Store, run: Run, cases: Vec<Case>) -> Self {
        Self { parts: vec![(store, run)], cases, missing: Vec::new() }
    }

    /// Refuses folders that do not belong together, and anything in them that is damaged.
    pub fn open(folders: &[PathBuf]) -> Result<Self> {
        let (finished, unfinished): (Vec<&PathBuf>, Vec<&PathBuf>) =
            folders.iter().partition(|folder| Run::exists_in(folder));
        let mut missing: Vec<String> = unfinished
            .iter()
            .map(|folder| format!("{} holds no finished run: it has no run.json", folder.display()))
            .collect();
        ensure!(!finished.is_empty(), "{}; run `pl1 grade` to finish it", missing.join("; "));
        let parts = open_each_once(&finished)?;
        missing.extend(missing_shards(&parts));
        let mismatches = mismatches(&parts);
        ensure!(mismatches.is_empty(), "{}", [mismatches, missing].concat().join("\n"));
        ensure_names_differ(&parts)?;
        let (store, lead) = &parts[0];
        let class = Self { cases: read_cases(store, &lead.corpus).map_err(with_remedy)?, parts, missing };
        ensure_intact(&class.records(), &class.cases)?;
        Ok(class)
    }

    pub fn store(&self) -> &Store {
        &self.parts[0].0
    }

    pub fn lead(&self) -> &Run {
        &self.parts[0].1
    }

    /// Every submission, by name, with the store that holds its transcripts.
    pub fn records(&self) -> Vec<(&Store, &Record)> {
        let mut all: Vec<_> = self
            .parts
            .iter()
            .flat_map(|(store, run)| run.submissions.iter().map(move |record| (store, record)))
            .collect();
        all.sort_by_key(|(_, record)| &record.name);
        all
    }

    /// Whether no shard is left out.
    pub fn is_whole(&self) -> bool {
        self.parts.len() >= self.lead().shard.count
    }
}

/// Opens the folders, and returns them in the order given. Locks are taken in the order of their paths, so that two
/// commands never wait for each other.
fn open_each_once(folders: &[&PathBuf]) -> Result<Vec<(Store, Run)>> {
    let mut roots = Vec::new();
    for (index, folder) in folders.iter().enumerate() {
        roots.push((folder.canonicalize()?, index));
    }
    roots.sort();
    roots.dedup_by(|a, b| a.0 == b.0);
    let mut opened = roots.iter().map(|(root, index)| Ok((*index, Store::open(root)?))).collect::<Result<Vec<_>>>()?;
    opened.sort_by_key(|(index, _)| *index);
    opened.into_iter().map(|(_, store)| Run::read(&store).map(|run| (store, run)).map_err(with_remedy)).collect()
}

fn with_remedy(error: anyhow::Error) -> anyhow::Error {
    if error.is::<Damage>() { anyhow!("{error}; {REMEDY}") } else { error }
}

fn missing_shards(parts: &[(Store, Run)]) -> Vec<String> {
    let count = parts[0].1.shard.count;
    let absent = (1..=count).filter(|index| parts.iter().all(|(_, run)| run.shard.index != *index));
    absent.map(|index| format!("shard {index}/{count} is missing")).collect()
}

/// A sentence for each part that was not run like the first.
fn mismatches(parts: &[(Store, Run)]) -> Vec<String> {
    let (first, lead) = &parts[0];
    let sentence = |(store, run): &(Store, Run)| {
        let (folder, Shard { index, count }) = (store.root.display(), run.shard);
        Some(format!("{folder} (shard {index}/{count}) {} {}", difference(run, lead)?, first.root.display()))
    };
    parts[1..].iter().filter_map(sentence).collect()
}

fn difference(run: &Run, lead: &Run) -> Option<&'static str> {
    let commands = |it: &Run| (it.commands.build.clone(), it.commands.run.clone(), it.limits);
    if run.corpus != lead.corpus {
        Some("was run on another corpus than")
    } else if run.rule() != lead.rule() {
        Some("is marked by another rule than")
    } else if run.shard.count != lead.shard.count {
        Some("is of another number of shards than")
    } else if run.shard.count > 1 && run.class != lead.class {
        Some("was split from another list of submissions than")
    } else if commands(run) != commands(lead) {
        Some("was run with other commands or limits than")
    } else if run.versions.get("skeleton") != lead.versions.get("skeleton") {
        Some("was run with another skeleton than")
    } else {
        None
    }
}

fn ensure_names_differ(parts: &[(Store, Run)]) -> Result<()> {
    let mut names = BTreeSet::new();
    for (store, run) in parts {
        for Record { name, .. } in &run.submissions {
            ensure!(names.insert(name), "{name} is in two of these results, the second being {}", store.root.display());
        }
    }
    Ok(())
}
