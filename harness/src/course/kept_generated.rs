//! A pack's results keep the generated cases of the pl1 that first graded them, until staff pass `--upgrade`.
//!
//! Today's pl1 generates others from the same pack, in other groups, and puts other errors into its whole programs.
//! Grading one late submission with those would change the marks of the whole class.

use std::collections::HashSet;

use anyhow::{Context, Result};

use super::results::{self, KeptCases, Run};
use crate::assessment::marks::Rule;
use crate::cases::case::Case;
use crate::cases::{self, Selection, generate};
use crate::language::Language;
use crate::runner::store::Store;

/// The cases for a folder whose generated ones are kept, and the record of those to store with the new run.
///
/// Nothing is kept once it cannot serve: for another seed, a wider `--case`, or a pack that now reads a case otherwise.
pub fn load(store: &Store, language: &Language, selection: &Selection) -> Result<Option<(KeptCases, Vec<Case>)>> {
    let kept = Run::read(store).ok().and_then(kept_by).filter(|kept| kept.serve(language, selection));
    let Some(kept) = kept else { return Ok(None) };
    let stored = results::read_cases(store, &kept.corpus)
        .context("these results keep their generated cases; put that file back from a copy, or pass --upgrade")?;
    let today = cases::load(language, &Selection { only: Vec::new(), ..selection.clone() })?;
    let (made, written): (Vec<Case>, Vec<Case>) = stored.into_iter().partition(is_made_by_pl1);
    let is_wanted = |case: &Case| case.origin().is_none_or(|origin| today.iter().any(|it| is_same(it, origin)));
    let made: Vec<Case> = made.into_iter().filter(is_wanted).collect();
    if !made.iter().all(|case| is_read_alike(language, case)) {
        eprintln!("pl1: the pack now reads some of these results' cases otherwise, so today's cases are used");
        return Ok(None);
    }
    let origins: HashSet<&str> = made.iter().filter_map(Case::origin).map(|origin| &*origin.id).collect();
    let is_replaced = |case: &Case| case.is_generated() || case.origin().is_some_and(|it| origins.contains(&*it.id));
    let others = today.into_iter().filter(|case| !is_replaced(case));
    let others: Vec<Case> = others.map(|case| with_stored_nearest_valid(language, case, &written)).collect();
    Ok(Some((kept, cases::select([others, made].concat(), &selection.only)?)))
}

/// Whether a case was generated from the grammar, or made by putting an error into a whole program.
fn is_made_by_pl1(case: &Case) -> bool {
    case.is_generated() || case.origin().is_some()
}

fn is_same(one: &Case, other: &Case) -> bool {
    (&one.id, &one.program, one.verdict, one.position, one.scored())
        == (&other.id, &other.program, other.verdict, other.position, other.scored())
}

/// A written case earns credit only if its nearest valid program is accepted, and pl1 writes that program too.
fn with_stored_nearest_valid(language: &Language, case: Case, stored: &[Case]) -> Case {
    let is_sound = |it: &&Case| it.nearest_valid.as_deref().is_none_or(|valid| is_read_alike(language, valid));
    match stored.iter().find(|it| is_same(it, &case)).filter(is_sound) {
        Some(stored) => Case { nearest_valid: stored.nearest_valid.clone(), ..case },
        None => case,
    }
}

/// The built-in default language names no pack, and its generated cases have not changed.
fn kept_by(run: Run) -> Option<KeptCases> {
    let is_earlier = run.generator < generate::VERSION && run.language_pack.is_some() && run.rule() != Rule::First;
    let Run { kept_generated, language, corpus, seed, only, .. } = run;
    kept_generated.or(is_earlier.then_some(KeptCases { language, corpus, seed, only }))
}

fn is_read_alike(language: &Language, stored: &Case) -> bool {
    Case::label(language, stored.id.clone(), stored.program.clone()).is_ok_and(|today| is_same(&today, stored))
}
