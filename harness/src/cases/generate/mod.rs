//! Generates small cases from the grammar, so that the corpus tries every rule without anyone writing each case.
//!
//! A case is one change to one rule, set in the shortest program that reaches that rule. [`variations`] keep to the
//! grammar and give valid programs, whose names [`declarations`] then declares. [`mutations`] break the grammar and
//! give invalid ones. The reference labels every program, and those that touch an open point are dropped.

mod change;
pub(super) mod declarations;
mod fingerprint;
mod mutations;
pub(super) mod plan;
mod typing;
mod variations;
mod wording;
mod writer;

use std::collections::{BTreeMap, HashSet};

use anyhow::{Result, ensure};
use rayon::prelude::*;

use super::case::Case;
use crate::base::text;
use crate::language::Language;
use crate::language::naming::Naming;
use change::Change;
use plan::{DerivationPath, Grammar, Plan};
use writer::Writer;

/// How many candidates are written in parallel before checking whether there are enough cases.
const BATCH: usize = 64;

/// A change, in one of the places where the grammar uses its rule.
struct Candidate<'g> {
    change: Change<'g>,
    /// The ways to reach that place, shortest first.
    paths: &'g [DerivationPath<'g>],
}

/// The generated part of the corpus: as many cases as the manifest asks for, none repeating a written one.
pub fn cases(language: &Language, seed: u64, written: &[Case]) -> Result<Vec<Case>> {
    let budget = language.manifest.generate.cases;
    if budget == 0 {
        return Ok(Vec::new());
    }
    // An interpreter would run a valid program, and a grammar cannot promise that the program ends.
    let wanted = |change: &Change| !(change.is_valid() && language.manifest.interpreted);
    generate(language, seed, written, budget, wanted)
}

/// Every valid program that the generator can write.
pub fn valid_cases(language: &Language) -> Result<Vec<Case>> {
    generate(language, 0, &[], usize::MAX, |change| change.is_valid())
}

fn generate(
    language: &Language,
    seed: u64,
    written: &[Case],
    budget: usize,
    wanted: impl Fn(&Change) -> bool,
) -> Result<Vec<Case>> {
    require_samples(language)?;
    let grammar = Grammar::new(language)?;
    let places = grammar.places();
    let candidates = ranked_candidates(&grammar, &places, seed, wanted);

    let mut fingerprints: HashSet<String> =
        written.par_iter().map(|case| fingerprint::of(&language.read(&case.program))).collect();
    let mut ids = HashSet::new();
    let mut cases = Vec::new();
    for batch in candidates.chunks(BATCH) {
        let made: Vec<_> = batch.par_iter().map(|it| it.to_case(&grammar, seed)).collect::<Result<_>>()?;
        for (fingerprint, mut case) in made.into_iter().flatten() {
            if !fingerprints.insert(fingerprint) {
                continue;
            }
            case.id = claim_id(&case.id, &mut ids);
            cases.push(case);
            if cases.len() == budget {
                return Ok(cases);
            }
        }
    }
    Ok(cases)
}

fn require_samples(language: &Language) -> Result<()> {
    for token in &language.rules.named_tokens {
        let has_samples = language.manifest.tokens.get(token).is_some_and(|it| !it.samples.is_empty());
        ensure!(has_samples, "language.toml: generating cases needs `samples` for `tokens.{token}`");
    }
    Ok(())
}

/// The wanted changes in every place, by rank. The seed shuffles those of equal rank, except rank 0.
fn ranked_candidates<'g>(
    grammar: &'g Grammar<'g>,
    places: &'g BTreeMap<&str, Vec<Vec<DerivationPath<'g>>>>,
    seed: u64,
    wanted: impl Fn(&Change) -> bool,
) -> Vec<Candidate<'g>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut ranked = Vec::new();
    for (rule, places_of_rule) in places {
        let mut changes = variations::of(grammar, rule);
        changes.extend(mutations::of(grammar, rule));
        changes.retain(&wanted);
        for (index, paths) in places_of_rule.iter().enumerate() {
            for change in &changes {
                let rank = if index == 0 { change.rank } else { change.rank_again };
                let order = (rank > 0).then(|| random.u64(..));
                ranked.push(((rank, order), Candidate { change: change.clone(), paths }));
            }
        }
    }
    ranked.sort_by_key(|(key, _)| *key);
    ranked.into_iter().map(|(_, candidate)| candidate).collect()
}

/// `id` if it is free, or else the first that is of `id-2`, `id-3` and so on.
fn claim_id(id: &str, taken: &mut HashSet<String>) -> String {
    let mut claimed = id.to_owned();
    let mut number = 1;
    while !taken.insert(claimed.clone()) {
        number += 1;
        claimed = format!("{id}-{number}");
    }
    claimed
}

impl<'g> Candidate<'g> {
    /// The change in the shortest program that touches no open point, with that program's fingerprint.
    ///
    /// There is none if the change fails at its purpose, as when a mutation happens to give a valid program.
    fn to_case(&self, grammar: &'g Grammar<'g>, seed: u64) -> Result<Option<(String, Case)>> {
        let language = grammar.language;
        let change = &self.change;
        let id = self.id(language);
        for path in self.paths {
            let plan = path.around(grammar.changed(&change.site, change.with.clone()));
            let program = language.manifest.line_ends.apply(&self.write(grammar, &plan, &id, seed)?);
            let reading = language.read(&program);
            if reading.fault.is_none() != change.is_valid() {
                break;
            }
            let mut case = Case::of(&reading, id.clone())?;
            if case.scored() {
                case.spec = language.section_of(&change.site.slot()).map(String::from);
                case.mutation.clone_from(&change.mutation);
                return Ok(Some((fingerprint::of(&reading), case)));
            }
        }
        Ok(None)
    }

    /// `group/gen-node-field-label`.
    fn id(&self, language: &Language) -> String {
        let slot = self.change.site.slot();
        let group = language.inherited(&slot, |construct| &construct.group).unwrap_or("generated");
        let is_allowed = |c: &char| c.is_ascii_alphanumeric() || "_-".contains(*c);
        let label: String = self.change.label.chars().filter(is_allowed).collect();
        format!("{group}/gen-{}-{}", slot.replace('.', "-"), label.trim_end_matches('-'))
    }

    fn write(&self, grammar: &'g Grammar<'g>, plan: &Plan<'g>, id: &str, seed: u64) -> Result<String> {
        let language = grammar.language;
        // A change to the first rule may be about which sections a program has, so the writer adds none.
        let declare_sample = self.change.site.node != language.rules.start;
        if !self.change.is_valid() {
            return Ok(Writer::new(grammar, Some(spelling_seed(id, seed)?)).program(plan, declare_sample));
        }
        // Valid programs of the same shape must be spelled alike, or their fingerprints could differ.
        let shape = Writer::new(grammar, None).program(plan, declare_sample);
        let spelling = spelling_seed(&shape, seed)?;
        match &language.manifest.generate.names {
            Some(naming) => self.write_with_declarations(grammar, naming, plan, spelling),
            None => Ok(Writer::new(grammar, Some(spelling)).program(plan, declare_sample)),
        }
    }

    /// A valid program that declares its names or, if a new section would spoil what it tests, one that uses none.
    fn write_with_declarations(
        &self,
        grammar: &'g Grammar<'g>,
        naming: &'g Naming,
        plan: &Plan<'g>,
        spelling: u64,
    ) -> Result<String> {
        let language = grammar.language;
        let writer = || Writer::new(grammar, Some(spelling));
        let declared = declarations::declare(language, naming, writer().program(plan, false), spelling)?;
        let site = &self.change.site;
        let tests_sections = site.node == language.rules.start && site.field.is_none();
        if !(tests_sections && declared.gained_section) {
            return Ok(declared.program);
        }
        let nameless = writer().preferring(&naming.fill).program(plan, false);
        Ok(declarations::declare(language, naming, nameless, spelling)?.program)
    }
}

/// The seed for one program's names and numbers. It depends on no other program.
fn spelling_seed(program_key: &str, corpus_seed: u64) -> Result<u64> {
    let digest = text::digest([program_key, &corpus_seed.to_string()]);
    Ok(u64::from_str_radix(&digest[..16], 16)?)
}
