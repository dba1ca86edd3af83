//! The results of one class, from one folder or from the folders of its shards.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::results::Run;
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

    pub fn open(folders: &[PathBuf]) -> Result<Self> {
        let (finished, unfinished): (Vec<&PathBuf>, Vec<&PathBuf>) =
            folders.iter().partition(|folder| Run::exists_in(folder));
        let mut missing: Vec<String> =
            unfinished.iter().map(|folder| format!("{} holds no finished run", folder.display())).collect();
        ensure!(!finished.is_empty(), "{}; run `pl1 grade` to finish it", missing.join("; "));
        let mut roots = finished
            .iter()
            .enumerate()
            .map(|(at, folder)| Ok((folder.canonicalize()?, at)))
            .collect::<Result<Vec<_>>>()?;
        // Locks are taken in one order, and each once.
        roots.sort();
        roots.dedup_by(|a, b| a.0 == b.0);
        let mut opened = roots.iter().map(|(root, at)| Ok((*at, Store::open(root)?))).collect::<Result<Vec<_>>>()?;
        opened.sort_by_key(|(at, _)| *at);
        let parts = opened
            .into_iter()
            .map(|(_, store)| Run::read(&store).map(|run| (store, run)))
            .collect::<Result<Vec<_>>>()?;

        let (first, lead) = parts.first().context("no results were named")?;
        let mut strangers = Vec::new();
        for (store, run) in &parts[1..] {
            let difference = match () {
                () if run.corpus != lead.corpus => "was run on another corpus than",
                () if run.shard.count != lead.shard.count => "is of another number of shards than",
                () if run.shard.count > 1 && run.class != lead.class => {
                    "was split from another list of submissions than"
                }
                () if (&run.commands.build, &run.commands.run, run.limits)
                    != (&lead.commands.build, &lead.commands.run, lead.limits) =>
                {
                    "was run with other commands or limits than"
                }
                () => continue,
            };
            strangers.push(format!(
                "{} (shard {}/{}) {difference} {}",
                store.root.display(),
                run.shard.index,
                run.shard.count,
                first.root.display()
            ));
        }
        let count = lead.shard.count;
        missing.extend(
            (1..=count)
                .filter(|index| parts.iter().all(|(_, run)| run.shard.index != *index))
                .map(|index| format!("shard {index}/{count} is missing")),
        );
        if !strangers.is_empty() {
            bail!("{}", [strangers, missing].concat().join("\n"));
        }
        let mut names = BTreeSet::new();
        for (store, run) in &parts {
            for record in &run.submissions {
                ensure!(
                    names.insert(&record.name),
                    "{} is in two of these results, the second being {}",
                    record.name,
                    store.root.display()
                );
            }
        }
        Ok(Self { cases: lead.cases(first)?, parts, missing })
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
