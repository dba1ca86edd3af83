//! Turns changes to the grammar's rules into cases, leaving out those that repeat another or touch an open point.

use std::collections::HashSet;

use anyhow::Result;
use rayon::prelude::*;

use super::change::Change;
use super::groups::Groups;
use super::plan::{DerivationPath, Grammar, Places, Plan};
use super::writer::Writer;
use super::{declarations, fingerprint, mutations, variations};
use crate::base::numbering::first_free;
use crate::base::sampling::seed_for;
use crate::cases::case::{Case, GENERATED};
use crate::language::naming::Naming;
use crate::language::reference::Verdict;

/// How many candidates are written in parallel before checking whether there are enough cases.
const BATCH: usize = 64;

/// A change, in one of the places where the grammar uses its rule.
pub struct Candidate<'g> {
    change: Change<'g>,
    /// The ways to reach that place, shortest first.
    paths: &'g [DerivationPath<'g>],
    /// Lower ranks are taken first. Those of rank 0 are valid, and between them use all of the grammar.
    pub rank: usize,
}

/// The changes in every place, by rank. The seed shuffles those of equal rank, except rank 0.
pub fn ranked<'g>(grammar: &'g Grammar<'g>, places: &'g Places<'g>, seed: u64) -> Vec<Candidate<'g>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut ranked = Vec::new();
    for (rule, places_of_rule) in places {
        let mut changes = variations::of(grammar, rule);
        changes.extend(mutations::of(grammar, rule));
        for (index, paths) in places_of_rule.iter().enumerate() {
            for change in &changes {
                let rank = if index == 0 { change.rank } else { change.rank_again };
                let order = (rank > 0).then(|| random.u64(..));
                ranked.push((order, Candidate { change: change.clone(), paths, rank }));
            }
        }
    }
    ranked.sort_by_key(|(order, candidate)| (candidate.rank, *order));
    ranked.into_iter().map(|(_, candidate)| candidate).collect()
}

/// How many more cases are wanted.
pub struct Quota {
    pub in_all: usize,
    pub invalid: usize,
}

/// Makes cases, and remembers them so that it never makes the same twice.
pub struct CaseMaker<'g> {
    grammar: &'g Grammar<'g>,
    groups: Groups<'g>,
    seed: u64,
    fingerprints: HashSet<String>,
    /// The ids given so far, without their groups.
    names: HashSet<String>,
    /// Every valid program written so far, even one that repeats a written case.
    pub valid_programs: Vec<String>,
}

impl<'g> CaseMaker<'g> {
    pub fn new(grammar: &'g Grammar<'g>, seed: u64, written: &[Case]) -> Self {
        let fingerprints = written.par_iter().map(|case| fingerprint::of(&grammar.language.read(&case.program)));
        let (groups, fingerprints) = (Groups::new(grammar), fingerprints.collect());
        Self { grammar, groups, seed, fingerprints, names: HashSet::new(), valid_programs: Vec::new() }
    }

    /// The cases of the first candidates that there is room for.
    pub fn make(&mut self, candidates: &[Candidate<'g>], mut quota: Quota) -> Result<Vec<Case>> {
        let fits = |quota: &Quota, is_valid: bool| quota.in_all > 0 && (is_valid || quota.invalid > 0);
        let mut cases = Vec::new();
        for batch in candidates.chunks(BATCH) {
            let wanted: Vec<&Candidate> = batch.iter().filter(|it| fits(&quota, it.is_valid())).collect();
            let made: Vec<_> = wanted.par_iter().map(|it| self.case_of(it)).collect::<Result<_>>()?;
            for (fingerprint, mut case) in made.into_iter().flatten() {
                self.valid_programs.extend((!case.expects_error()).then(|| case.program.clone()));
                if fits(&quota, !case.expects_error()) && self.fingerprints.insert(fingerprint) {
                    quota.in_all -= 1;
                    quota.invalid -= usize::from(case.expects_error());
                    case.id = self.claim_id(&case);
                    cases.push(case);
                }
            }
        }
        Ok(cases)
    }

    /// The case's id if it is free, or else the first that is of `id-2`, `id-3` and so on.
    fn claim_id(&mut self, case: &Case) -> String {
        let name = &case.id[case.group.len()..];
        format!("{}{}", case.group, first_free(name, '-', |name| self.names.insert(name.to_owned())))
    }

    /// The change in the shortest program that touches no open point, with that program's fingerprint.
    ///
    /// There is none if the change fails at its purpose, as when a mutation happens to give a valid program.
    fn case_of(&self, candidate: &Candidate<'g>) -> Result<Option<(String, Case)>> {
        let (grammar, language, change) = (self.grammar, self.grammar.language, &candidate.change);
        let id = self.id_of(change);
        let purpose = if change.is_valid() { Verdict::Valid } else { Verdict::Syntax };
        for path in candidate.paths {
            let plan = path.around(grammar.changed(&change.site, change.with.clone()));
            let program = language.manifest.line_ends.apply(&self.write(change, &plan, &id)?);
            let reading = language.read(&program);
            if reading.verdict() != purpose || reading.closed.is_none() {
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
    fn id_of(&self, change: &Change) -> String {
        let is_allowed = |c: &char| c.is_ascii_alphanumeric() || "_-".contains(*c);
        let label: String = change.label.chars().filter(is_allowed).collect();
        let (group, slot) = (self.groups.of(change), change.site.slot().replace('.', "-"));
        format!("{group}{GENERATED}{slot}-{}", label.trim_end_matches('-'))
    }

    fn write(&self, change: &Change<'g>, plan: &Plan<'g>, id: &str) -> Result<String> {
        let (grammar, language) = (self.grammar, self.grammar.language);
        // A change to the first rule may be about which sections a program has, so the writer adds none.
        let declare_sample = change.site.node != language.rules.start;
        if !change.is_valid() {
            return Ok(Writer::new(grammar, Some(seed_for(id, self.seed)?)).program(plan, declare_sample));
        }
        // Valid programs of the same shape must be spelled alike, or their fingerprints could differ.
        let shape = Writer::new(grammar, None).program(plan, declare_sample);
        let spelling = seed_for(&shape, self.seed)?;
        match &language.manifest.generate.names {
            Some(naming) => self.write_with_declarations(change, naming, plan, spelling),
            None => Ok(Writer::new(grammar, Some(spelling)).program(plan, declare_sample)),
        }
    }

    /// A valid program that declares its names or, if a new section would spoil what it tests, one that uses none.
    fn write_with_declarations(
        &self,
        change: &Change<'g>,
        naming: &'g Naming,
        plan: &Plan<'g>,
        spelling: u64,
    ) -> Result<String> {
        let language = self.grammar.language;
        let writer = || Writer::new(self.grammar, Some(spelling));
        let declared = declarations::declare(language, naming, writer().program(plan, false), spelling)?;
        let tests_sections = change.site.node == language.rules.start && change.site.field.is_none();
        if !(tests_sections && declared.gained_section) {
            return Ok(declared.program);
        }
        let nameless = writer().preferring(&naming.fill).program(plan, false);
        Ok(declarations::declare(language, naming, nameless, spelling)?.program)
    }
}

impl Candidate<'_> {
    pub fn is_valid(&self) -> bool {
        self.change.is_valid()
    }
}
