//! Results of format 1 keep their cases and their arithmetic under a further `grade`, until staff pass `--upgrade`.
//!
//! Otherwise grading one late submission with a newer pl1 would change the marks of the whole class.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, ensure};

use super::results::{self, KeptCases, Run};
use crate::assessment::marks::Rule;
use crate::base::seal::Damage;
use crate::cases::case::Case;
use crate::cases::{self, Selection};
use crate::language::Language;
use crate::runner::store::{Store, say_work_is_redone};

impl KeptCases {
    /// The cases that a folder of results is to keep: none unless it is of format 1, and none on an `upgrade`.
    ///
    /// It refuses results that a newer pl1 wrote, before anything is replaced.
    pub fn of(store: &Store, upgrade: bool) -> Result<Option<Self>> {
        let run = match Run::read(store) {
            Ok(run) => run,
            Err(error) if error.is::<Damage>() => {
                ensure!(upgrade || !results::has_only_cases_of_format_1(store), cannot_be_kept(&error));
                say_work_is_redone(&error);
                return Ok(None);
            }
            Err(error) => return Err(error),
        };
        let is_kept = run.rule() == Rule::First && !upgrade;
        let Run { kept, corpus, seed, only, language, .. } = run;
        Ok(is_kept.then(|| kept.unwrap_or(Self { language, corpus, seed, only })))
    }

    /// Whether they are the cases asked for. Another seed, or a wider `--case`, asks for ones that were never stored.
    pub fn serve(&self, language: &Language, selection: &Selection) -> bool {
        self.language == language.manifest.name
            && self.seed == selection.seed
            && (self.only.is_empty() || self.only == selection.only)
    }

    /// The language's cases as they were stored, and staff's own as they are now.
    pub fn load(&self, store: &Store, language: &Language, selection: &Selection) -> Result<Vec<Case>> {
        let mut cases = cases::of_language(language, selection.seed)?;
        cases.retain(|case| !case.is_whole_program());
        if self.serve(language, selection) {
            // Written cases never lose their ids, so a stored one that the language does not have was staff's.
            let ids: BTreeSet<String> = cases.into_iter().map(|case| case.id).collect();
            cases = results::read_cases(store, &self.corpus).map_err(|error| cannot_be_kept(&error))?;
            cases.retain(|case| case.is_generated() || ids.contains(&case.id));
        }
        let mut own = cases::of_staff(language, selection)?;
        own.retain(|case| case.origin().is_none());
        cases.retain(|case| own.iter().all(|it| it.id != case.id));
        let first_rule = cases.into_iter().chain(own).map(|case| Case { nearest_valid: None, ..case });
        cases::select(first_rule.collect(), &selection.only)
    }
}

/// Today's pl1 cannot make the old cases again, and going on without them would move every mark.
fn cannot_be_kept(damage: &anyhow::Error) -> anyhow::Error {
    anyhow!(
        "{damage:#}, and these results are of format 1, whose cases and arithmetic cannot be kept without it\n\
         Put it back from a copy, or pass --upgrade to grade the whole class by today's"
    )
}
