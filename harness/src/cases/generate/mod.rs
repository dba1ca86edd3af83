//! Cases generated from the grammar.
//!
//! Each is one change to one rule, set in the shortest program that reaches that rule. [`variations`]
//! keep to the grammar; [`mutations`] break it as a too-generous grammar would. The reference labels
//! every program, and those that touch an open point are dropped.

mod mutations;
pub(super) mod plan;
mod variations;
mod writer;

use std::collections::HashSet;
use std::sync::LazyLock;

use anyhow::{Result, ensure};
use rayon::prelude::*;
use regex::Regex;
use tree_sitter::Node;

use super::case::{Case, Mutation};
use crate::language::Language;
use crate::language::reference::Verdict;
use crate::language::reference::reading::Reading;
use plan::{DerivationPath, Grammar, Plan, Site};
use writer::Writer;

/// A change at one site of a rule.
struct Change<'g> {
    site: Site<'g>,
    with: Plan<'g>,
    /// For the case's id.
    label: String,
    /// What is wrong, if the change breaks the grammar.
    mutation: Option<Mutation>,
    /// Changes of a lower rank are taken first.
    rank: usize,
    /// Its rank in any further place where the grammar uses the rule.
    rank_again: usize,
}

/// The generated part of the corpus: as many as the manifest asks for, none repeating a written one.
pub fn cases(language: &Language, seed: u64, written: &[Case]) -> Result<Vec<Case>> {
    let budget = language.manifest.generate.cases;
    if budget == 0 {
        return Ok(Vec::new());
    }
    // No grammar says that a program ends, or declares what it uses, so interpreters get invalid ones only.
    let wanted = |change: &Change| change.mutation.is_some() || !language.manifest.interpreted;
    generate(language, seed, written, budget, wanted)
}

/// Every valid program that the generator can write.
pub fn valid_cases(language: &Language) -> Result<Vec<Case>> {
    generate(language, 0, &[], usize::MAX, |change| change.mutation.is_none())
}

fn generate(
    language: &Language,
    seed: u64,
    written: &[Case],
    budget: usize,
    wanted: impl Fn(&Change) -> bool,
) -> Result<Vec<Case>> {
    for token in &language.rules.named_tokens {
        let has_samples = language.manifest.tokens.get(token).is_some_and(|it| !it.samples.is_empty());
        ensure!(has_samples, "language.toml: generating cases needs `samples` for `tokens.{token}`");
    }
    let grammar = Grammar::new(language)?;
    let places = grammar.places();
    let mut random = fastrand::Rng::with_seed(seed);
    let mut candidates = Vec::new();
    for (rule, all) in &places {
        for (index, paths) in all.iter().enumerate() {
            let changes = variations::of(&grammar, rule).into_iter().chain(mutations::of(&grammar, rule));
            for change in changes.filter(&wanted) {
                let rank = if index == 0 { change.rank } else { change.rank_again };
                candidates.push((rank, (rank > 0).then(|| random.u64(..)), change, paths));
            }
        }
    }
    candidates.sort_by_key(|(rank, order, ..)| (*rank, *order));

    let mut seen: HashSet<String> = written.par_iter().map(|case| gist(&language.read(&case.program))).collect();
    let mut ids = HashSet::new();
    let mut cases = Vec::new();
    for batch in candidates.chunks(64) {
        let made: Result<Vec<_>> =
            batch.par_iter().map(|(_, _, change, paths)| realise(&grammar, change, paths, seed)).collect();
        for (gist, mut case) in made?.into_iter().flatten() {
            if cases.len() == budget {
                return Ok(cases);
            }
            if seen.insert(gist) {
                let mut numbered = (1..).map(|n| if n == 1 { case.id.clone() } else { format!("{}-{n}", case.id) });
                case.id = numbered.find(|id| ids.insert(id.clone())).unwrap_or_default();
                cases.push(case);
            }
        }
    }
    Ok(cases)
}

/// What a program tests, whatever its names and numbers: the kinds of its tokens or, if it is invalid,
/// the shape of the line that is wrong, the constructs around it, and the fields that the innermost has had.
fn gist(reading: &Reading) -> String {
    static PIECE: LazyLock<Regex> = LazyLock::new(|| Regex::new(r#""[^"]*"|\w+|\S"#).expect("a valid pattern"));
    let Reading { language, source, fault, .. } = reading;
    let Some(fault) = fault else { return reading.tokens.iter().map(|token| format!("{} ", token.kind)).collect() };
    let last = fault.previous.as_ref().unwrap_or(&fault.token).span.start;
    let (first_line, last_line) = (source.position(last).line, source.position(fault.token.span.start).line);
    // No tree can be trusted past the error, so the line is read as mere text.
    let lines = source.text().lines().take(last_line).skip(first_line - 1);
    let shape = lines.flat_map(|line| PIECE.find_iter(line)).map(|piece| match piece.as_str() {
        word if language.rules.tokens.contains(word) => word,
        word if word.starts_with(char::is_alphabetic) => "name",
        word if word.starts_with(char::is_numeric) => "number",
        word if word.starts_with('"') => "text",
        sign => sign,
    });
    let around: Vec<Node> =
        reading.nodes().filter(|it| it.child_count() > 0 && it.byte_range().contains(&last)).collect();
    let had = around.last().into_iter().flat_map(|node| {
        let is_read = |at: &u32| node.child(*at).is_some_and(|child| child.start_byte() <= last);
        (0..).take_while(is_read).filter_map(|at| node.field_name_for_child(at))
    });
    shape.chain(around.iter().map(Node::kind)).chain(had).collect::<Vec<_>>().join(" ")
}

/// Writes a change in the first program that leaves it scored. With it comes the program's gist.
fn realise(grammar: &Grammar, change: &Change, paths: &[DerivationPath], seed: u64) -> Result<Option<(String, Case)>> {
    let language = grammar.language;
    let slot = change.mutation.as_ref().map_or_else(|| change.site.slot(), |mutation| mutation.construct.clone());
    let group = language.inherited(&slot, |construct| &construct.group).unwrap_or("generated");
    let label: String = change.label.chars().filter(|c| c.is_ascii_alphanumeric() || "_-".contains(*c)).collect();
    let id = format!("{group}/gen-{}-{}", slot.replace('.', "-"), label.trim_end_matches('-'));
    // A change to the program's own rule is about which parts it has, so none is added.
    let declare = change.site.node != language.rules.start;
    for path in paths {
        let plan = path.around(grammar.changed(&change.site, change.with.clone()));
        // Programs that test the same thing must be spelled alike, or their gists could differ.
        let shape =
            if change.mutation.is_some() { id.clone() } else { Writer::new(grammar, None).program(&plan, declare) };
        let spelling = u64::from_str_radix(&crate::base::text::digest([&shape, &seed.to_string()])[..16], 16)?;
        let program = language.manifest.line_ends.apply(&Writer::new(grammar, Some(spelling)).program(&plan, declare));
        let reading = language.read(&program);
        let mut case = Case::of(&reading, id.clone())?;
        if (case.verdict == Verdict::Valid) == change.mutation.is_some() {
            break;
        }
        if case.scored() {
            case.spec = language.section_of(&slot).map(String::from);
            case.mutation.clone_from(&change.mutation);
            return Ok(Some((gist(&reading), case)));
        }
    }
    Ok(None)
}
