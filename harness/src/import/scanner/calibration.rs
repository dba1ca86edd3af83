//! Holds the reading of the scanner's Java against the built scanner, and corrects it where the two differ.
//!
//! Reading cannot see into another class, or into a table of keywords. Running the scanner on a rule's own texts can.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::action::{self, Step};
use super::machine::{Machine, Meaning, Rule};
use super::specimens::Specimen;
use crate::import::java::string_value;
use crate::specs::Specs;
use crate::specs::flex::{INITIAL, Regex};
use crate::specs::inspection::{Remark, Scan};
use crate::specs::java;

/// Runs the built scanner on texts with LF line ends.
pub type Probe<'a> = &'a mut dyn FnMut(&[String]) -> Result<Vec<Scan>>;

/// No keyword is longer.
const MAX_WORD: usize = 30;

/// Whether a scan shows a lexical error. A scanner that echoes a text says "error" whenever the text does.
pub fn shows_error(scan: &Scan, text: &str) -> bool {
    let is_echo = ["error", "fatal"].iter().any(|word| text.to_lowercase().contains(word));
    scan.remark == Remark::Stopped || scan.remark == Remark::PrintedError && !is_echo
}

/// What the built scanner makes of a text that should be one piece.
fn meaning_of(scan: &Scan, text: &str) -> Option<Meaning> {
    match scan.terminals[..] {
        _ if shows_error(scan, text) => Some(Meaning::Error),
        [] => Some(Meaning::Skipped),
        [terminal] => Some(Meaning::Token(Some(terminal))),
        _ => None,
    }
}

/// Makes each rule end as the built scanner ends most of its texts.
pub fn correct_endings(machine: &mut Machine, specimens: &[Specimen], probe: Probe) -> Result<()> {
    // An action for the end of the file that returns nothing is run for ever.
    let is_safe = |it: &&Specimen| it.lead.is_empty() && !it.is_cut_short;
    let asked: Vec<&Specimen> =
        specimens.iter().filter(is_safe).filter(|it| machine.can_be_tried_alone(it.rule)).collect();
    let scans = probe(&asked.iter().map(|it| it.text.clone()).collect::<Vec<_>>())?;
    let mut votes: BTreeMap<(usize, Meaning), BTreeMap<Meaning, usize>> = BTreeMap::new();
    for (specimen, scan) in asked.iter().zip(&scans) {
        let (Some(rule), Some(mut real)) = (specimen.rule, meaning_of(scan, &specimen.text)) else { continue };
        // A complaint need not have the word "error" in it. One about any character at all is no echo of a comment.
        let is_complaint = specimen.meaning == Meaning::Error || machine.rules[rule].pattern.matches("\u{1}");
        if real == Meaning::Skipped && scan.remark != Remark::Quiet && is_complaint {
            real = Meaning::Error;
        }
        *votes.entry((rule, specimen.meaning)).or_default().entry(real).or_default() += 1;
    }
    for ((rule, read), counts) in votes {
        let commonest = counts.into_iter().max_by_key(|&(real, count)| (count, real == read));
        if let Some((real, _)) = commonest.filter(|&(real, _)| real != read) {
            let steps = &mut machine.rules[rule].steps;
            *steps = with_ending(std::mem::take(steps), ending(read), ending(real));
        }
    }
    Ok(())
}

fn ending(meaning: Meaning) -> Option<Step> {
    match meaning {
        Meaning::Token(terminal) => Some(Step::Return(terminal)),
        Meaning::Error => Some(Step::Fail),
        Meaning::Skipped => None,
    }
}

fn with_ending(steps: Vec<Step>, old: Option<Step>, new: Option<Step>) -> Vec<Step> {
    match old {
        Some(old) => action::rewrite(steps, &|step| if step == old { new.clone() } else { Some(step) }),
        None => steps.into_iter().chain(new).collect(),
    }
}

/// Adds a rule for each word in the model's Java that the built scanner reads otherwise than its rule says. Those are
/// the keywords that an action picks out with `equals`, a `switch` or a table.
pub fn add_hidden_words(machine: Machine, specs: &Specs, probe: Probe) -> Result<Machine> {
    let sources = specs.java_sources().chain([specs.scanner.as_str()]);
    let literals = sources.flat_map(|text| java::code(text, 0..text.len())).filter_map(|it| string_value(&it));
    let is_short = |word: &String| word.len() <= MAX_WORD && word.bytes().all(|byte| byte.is_ascii_graphic());
    let words: BTreeSet<String> = literals.filter(is_short).collect();
    let sole_piece = |word: &String| <[_; 1]>::try_from(machine.split(word)).ok().map(|[piece]| piece);
    let pieces = words.iter().filter_map(|word| Some((word, sole_piece(word)?)));
    let pieces = pieces.filter(|(_, piece)| machine.can_be_tried_alone(piece.rule));
    let pieces: Vec<_> = pieces.filter(|(word, it)| it.span.end == word.len() && !it.is_cut_short).collect();
    let spellings = |word: &String| [word.clone(), word.to_lowercase(), word.to_uppercase()];
    let scans = probe(&pieces.iter().flat_map(|(word, _)| spellings(word)).collect::<Vec<_>>())?;
    let (mut rules, mut added) = (machine.rules.clone(), Vec::new());
    for ((word, piece), scans) in pieces.iter().zip(scans.chunks_exact(3)) {
        let real = meaning_of(&scans[0], word).filter(|real| matches!(real, Meaning::Token(_)));
        let (Some(rule), Some(real)) = (piece.rule, real.filter(|&real| real != piece.meaning)) else { continue };
        let in_any_case = scans.iter().all(|scan| meaning_of(scan, word) == Some(real));
        rules[rule].unread.clear();
        added.push(Rule {
            written: format!("\"{word}\""),
            pattern: Regex::literal(word, in_any_case),
            states: vec![INITIAL],
            steps: ending(real).into_iter().collect(),
            ..rules[rule].clone()
        });
    }
    if added.is_empty() {
        return Ok(machine);
    }
    Machine::of_rules([added, rules].concat(), machine.states, machine.variables)
}
