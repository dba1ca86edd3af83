//! Generates small cases from the grammar, so that the corpus tries every rule without anyone writing each case.
//!
//! Most cases are one change to one rule, set in the shortest program that reaches that rule. [`variations`] keep to
//! the grammar and give valid programs, whose names [`declarations`] then declares. [`mutations`] break the grammar and
//! give syntax errors. [`lexical_errors`] and [`spellings`] try the scanner. The reference labels every program, and
//! those that touch an open point are dropped. This module shares the manifest's budget out among them.

mod candidates;
mod change;
mod choosing;
pub(super) mod declarations;
mod defaults;
mod fills;
mod fingerprint;
mod groups;
mod hosts;
mod layout;
mod lexical_errors;
mod lines;
mod mutations;
pub(super) mod plan;
mod spellings;
mod typing;
mod variations;
mod wording;
mod writer;

use anyhow::{Result, ensure};

use super::case::Case;
use crate::language::Language;
use crate::language::manifest::LineEnds;
use crate::language::reference::Verdict;
use candidates::{Candidate, CaseMaker, Quota};
pub(crate) use groups::{GENERATED_GROUP, move_to_one_group};
use hosts::Hosts;
use plan::{Grammar, Places, Plan};
use writer::Writer;

/// Raised whenever a pack would get other cases than before, so that its stored results can keep theirs.
pub const VERSION: u32 = 1;
/// One case in this many has a lexical error.
const LEXICAL_ERROR_EVERY: usize = 6;
/// At most one case in this many tries comments, layout or spellings.
const SPELLING_EVERY: usize = 12;
/// There are at most this many syntax errors for each valid case, however large the budget.
const ERRORS_PER_VALID: usize = 3;
/// A pack with this many small written lexical errors has tried the scanner by hand, and gets no more such cases.
const ENOUGH_WRITTEN_LEXICAL_ERRORS: usize = 40;
/// The smallest budget that has room for a case of each verdict.
const ONE_OF_EACH: usize = 3;
const UNLIMITED: Quota = Quota { in_all: usize::MAX, invalid: usize::MAX };

/// How many cases of each kind there is room for.
struct Shares {
    lexical_errors: usize,
    spellings: usize,
    /// Variations and mutations.
    of_rules: usize,
}

impl Shares {
    fn new(language: &Language, written: &[Case]) -> Self {
        let budget = language.manifest.generate.cases;
        let by_hand = written.iter().filter(|case| case.verdict == Verdict::Lexical && !case.is_whole_program());
        if by_hand.count() >= ENOUGH_WRITTEN_LEXICAL_ERRORS || budget < ONE_OF_EACH {
            return Self { lexical_errors: 0, spellings: 0, of_rules: budget };
        }
        let lexical_errors = budget.div_ceil(LEXICAL_ERROR_EVERY);
        let spellings = if language.manifest.interpreted { 0 } else { budget / SPELLING_EVERY };
        Self { lexical_errors, spellings, of_rules: budget - lexical_errors - spellings }
    }
}

/// The generated part of the corpus: at most as many cases as the manifest asks for, none repeating a written one.
pub fn cases(language: &Language, seed: u64, written: &[Case]) -> Result<Vec<Case>> {
    if language.manifest.generate.cases == 0 {
        return Ok(Vec::new());
    }
    let grammar = Grammar::new(language)?;
    let places = usable_places(&grammar)?;
    let mut candidates = candidates::ranked(&grammar, &places, seed);
    let others = candidates.split_off(candidates.partition_point(|candidate| candidate.rank == 0));
    let mut maker = CaseMaker::new(&grammar, seed, written);
    let valid = maker.make(&candidates, UNLIMITED)?;
    let hosts = Hosts::new(language, &default_program(&grammar)?, &maker.valid_programs);

    let shares = Shares::new(language, written);
    let spellings = if shares.spellings > 0 { spellings::cases(&hosts)? } else { Vec::new() };
    let spellings: Vec<Case> = spellings.into_iter().take(shares.spellings).collect();
    let room = shares.of_rules + shares.spellings - spellings.len();
    let mut cases = of_rules(language, &mut maker, (valid, others), room, seed)?;
    cases.extend(spellings);
    let in_balance = cases.len().div_ceil(LEXICAL_ERROR_EVERY - 1);
    cases.extend(lexical_errors::cases(&hosts, shares.lexical_errors.min(in_balance), seed)?);

    lines::move_errors_down(&hosts, &mut cases, seed)?;
    let has_other_line_ends = |case: &Case| LineEnds::of(&case.program) != language.manifest.line_ends;
    if !written.iter().filter(|case| case.scored() && case.program.contains('\n')).any(has_other_line_ends) {
        lines::add_twins(language, &mut cases)?;
    }
    Ok(cases)
}

/// The program that takes the default at every choice.
fn default_program<'g>(grammar: &'g Grammar<'g>) -> Result<String> {
    let language = grammar.language;
    let (start, names) = (&language.rules.start, &language.manifest.generate.names);
    let plan = Plan::Node(start, Plan::Any(&grammar.rules[start]).into());
    let program = Writer::new(grammar, None).program(&plan, names.is_none());
    match names {
        Some(naming) => Ok(declarations::declare(language, naming, program, 0)?.program),
        None => Ok(program),
    }
}

/// Up to `room` variations and mutations, at least half of them valid if the grammar has so many.
///
/// `valid` are the cases of rank 0, and `others` the candidates of the later ranks.
fn of_rules<'g>(
    language: &Language,
    maker: &mut CaseMaker<'g>,
    (mut valid, mut others): (Vec<Case>, Vec<Candidate<'g>>),
    room: usize,
    seed: u64,
) -> Result<Vec<Case>> {
    // An interpreter would run a valid program, and a grammar cannot promise that the program ends.
    if language.manifest.interpreted {
        others.retain(|candidate| !candidate.is_valid());
        return maker.make(&others, Quota { in_all: room, ..UNLIMITED });
    }
    let half = room.div_ceil(2);
    if valid.len() > half {
        valid = choosing::most_telling_first(language, valid, seed);
    }
    let spare = valid.split_off(half.min(valid.len()));
    let invalid = ERRORS_PER_VALID * valid.len().max(ONE_OF_EACH);
    let others = maker.make(&others, Quota { in_all: room - valid.len(), invalid })?;
    Ok(valid.into_iter().chain(others).chain(spare).take(room).collect())
}

/// Every valid program that the generator can write.
pub fn valid_cases(language: &Language) -> Result<Vec<Case>> {
    let grammar = Grammar::new(language)?;
    let places = usable_places(&grammar)?;
    CaseMaker::new(&grammar, 0, &[]).make(&candidates::ranked(&grammar, &places, 0), Quota { invalid: 0, ..UNLIMITED })
}

/// The grammar's places, once the manifest is known to have what writing programs needs.
fn usable_places<'g>(grammar: &'g Grammar<'g>) -> Result<Places<'g>> {
    let language = grammar.language;
    for token in &language.rules.named_tokens {
        let has_samples = language.manifest.tokens.get(token).is_some_and(|it| !it.samples.is_empty());
        ensure!(has_samples, "language.toml: generating cases needs `samples` for `tokens.{token}`");
    }
    let places = grammar.places();
    fills::check(grammar, &places)?;
    Ok(places)
}
