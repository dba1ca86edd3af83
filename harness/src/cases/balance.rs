//! Refuses a corpus that a compiler could pass without reading a single program.
//!
//! The mark is the harmonic mean of the shares earned on valid and on invalid programs, so a constant answer gets 0 as
//! long as the corpus has both. With one kind missing, the other is the whole mark.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};

use super::case::{Case, Ending};
use crate::language::Language;
use crate::language::reference::Verdict;

fn earning(cases: &[Case]) -> impl Iterator<Item = &Case> {
    cases.iter().filter(|case| case.earns_credit())
}

/// What some cases lack, and the constant answer that would pass for that, if there is one.
pub fn constant_answer(cases: &[Case]) -> Option<&'static str> {
    let (invalid, valid): (Vec<&Case>, Vec<&Case>) = earning(cases).partition(|case| case.expects_error());
    match (valid.is_empty(), invalid.is_empty()) {
        (true, true) => Some("no case counts towards the mark"),
        (true, false) => {
            Some("no scored case is valid, so a compiler that reports an error in every program could pass")
        }
        (false, true) if !are_mostly_run(&valid) => {
            Some("no scored case has an error, so a compiler that reports success on every program would pass")
        }
        _ => None,
    }
}

/// Whether most cases of every group want a program's output, which no success message stands in for.
fn are_mostly_run(cases: &[&Case]) -> bool {
    let mut leads: BTreeMap<&str, isize> = BTreeMap::new();
    for case in cases {
        let wants_output = matches!(case.ending(), Some(Ending::Output { required: true, .. } | Ending::Behaviour(_)));
        *leads.entry(&case.group).or_default() += if wants_output { 1 } else { -1 };
    }
    leads.values().all(|lead| *lead > 0)
}

/// `cases` must be a whole corpus, and not a selection from one.
pub fn require_both_sides(language: &Language, cases: &[Case]) -> Result<()> {
    let Some(lack) = constant_answer(cases) else { return Ok(()) };
    let manifest = &language.manifest;
    let remedy = if manifest.interpreted && !earning(cases).any(|case| !case.expects_error()) {
        "add some valid programs to its cases; none are generated for an interpreted language"
    } else {
        "write such cases, or let pl1 generate them: remove or raise `cases` under [generate] in language.toml"
    };
    bail!("the cases of {} are one-sided: {lack}; {remedy}", manifest.name)
}

/// How many cases there are of each verdict, in words.
pub fn summary(cases: &[Case]) -> String {
    let count = |verdict| earning(cases).filter(|case| case.verdict == verdict).count();
    let semantic = earning(cases).filter(|case| case.verdict == Verdict::Valid && case.expects_error()).count();
    let groups: BTreeSet<&str> = earning(cases).map(|case| &*case.group).collect();
    let [valid, syntax, lexical] = [Verdict::Valid, Verdict::Syntax, Verdict::Lexical].map(count);
    let valid = match semantic {
        0 => format!("{valid} valid"),
        _ => format!("{} valid, {semantic} with a semantic error", valid - semantic),
    };
    format!("{valid}, {syntax} with a syntax error and {lexical} with a lexical one, in {} groups", groups.len())
}
