//! `standing.json` holds the marks last reported, so that the next report can say whose have moved.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::view::summary::{Moved, Summary};
use crate::base::text;
use crate::base::version::Version;
use crate::runner::store::Store;

const FILE: &str = "standing.json";
/// Raise this with any change that can read a stored message otherwise.
const READER: u32 = 3;

#[derive(Default, Serialize, Deserialize)]
pub struct Standing {
    version: Version,
    /// The digest of the zip of feedback, and of all that it was made from.
    pub made_from: String,
    pub marks: BTreeMap<String, Option<f64>>,
    /// The `READER` of the pl1 that gave these marks; 0 if it recorded none.
    #[serde(default)]
    reader: u32,
    /// The marks that moved when a newer reader first came to these results, and that still stand.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reread: Vec<Moved>,
}

impl Standing {
    /// `was_reported` says that the folder has had a report, and so should have a standing.
    pub fn read(store: &Store, was_reported: bool) -> Self {
        store.read_sealed_or_older(FILE).unwrap_or_else(|error| {
            if was_reported {
                let error = text::one_line(&format!("{error:#}"));
                eprintln!("pl1: {error}, so this report cannot say which marks have moved");
            }
            Self::default()
        })
    }

    pub fn write(&self, store: &Store) -> Result<()> {
        store.write_sealed(FILE, self)
    }

    pub fn is_from_an_older_reader(&self) -> bool {
        self.reader < READER
    }

    pub fn moved(&self, summaries: &[Summary]) -> Vec<Moved> {
        let change = |summary: &Summary| {
            let name = summary.record.name.clone();
            Some(Moved { old: *self.marks.get(&name)?, new: summary.mark, name })
        };
        summaries.iter().filter_map(change).filter(|it| it.old != it.new).collect()
    }

    /// The standing that follows this one. `same_rule` says that the cases and the arithmetic have been kept.
    pub fn after(&self, summaries: &[Summary], same_rule: bool) -> Self {
        let marks: BTreeMap<_, _> = summaries.iter().map(|it| (it.record.name.clone(), it.mark)).collect();
        let mut reread =
            if self.is_from_an_older_reader() && same_rule { self.moved(summaries) } else { self.reread.clone() };
        reread.retain(|moved| marks.get(&moved.name) == Some(&moved.new));
        Self { version: Version, made_from: String::new(), marks, reader: READER, reread }
    }
}
