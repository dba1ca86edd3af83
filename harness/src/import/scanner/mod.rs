//! Carries the model's scanner over: its patterns as an automaton, and its Java as a few kinds of step.

pub mod action;
pub mod blanks;
mod calibration;
mod expression;
pub mod machine;
mod quirks;
mod specimens;
pub mod tokens;
mod translation;

use anyhow::Result;

use super::findings::Findings;
use super::java::IsComplaint;
use crate::language::manifest::LineEnds;
use crate::specs::Specs;
use crate::specs::cup::Grammar;
use crate::specs::inspection::Scan;
use blanks::{Blanks, Comment};
pub use calibration::shows_error;
use machine::Machine;
use specimens::{Specimen, specimens};
use tokens::{Evidence, Tokens};

/// All that the pack needs of the model's scanner.
pub struct Lexer {
    pub machine: Machine,
    pub line_ends: LineEnds,
    pub tokens: Tokens,
    pub spaces: Vec<char>,
    pub comments: Vec<Comment>,
    /// The model's macros, as it writes them.
    pub macros: Vec<String>,
    specimens: Vec<Specimen>,
}

/// The scanner as its text alone shows it.
pub fn read(specs: &Specs, grammar: &Grammar, is_complaint: IsComplaint) -> Result<Machine> {
    Machine::new(&specs.scanner(), grammar, is_complaint)
}

/// How many of a line end and the forms of comment a scanner passes over, if files have these line ends.
pub fn ease_with(machine: &Machine, line_ends: LineEnds) -> usize {
    let specimens = &specimens(machine, |text| line_ends.apply(text));
    let blanks = Blanks { machine, line_ends, specimens };
    usize::from(blanks.passes_over("")) + blanks.comments().len()
}

impl Lexer {
    /// `scan` runs the built scanner on some texts, just as they are.
    pub fn new(
        mut machine: Machine,
        specs: &Specs,
        line_ends: LineEnds,
        scan: &mut dyn FnMut(&[String]) -> Result<Vec<Scan>>,
        findings: &mut Findings,
    ) -> Result<Self> {
        let deliver = |text: &str| line_ends.apply(text);
        let probe = &mut |texts: &[String]| scan(&texts.iter().map(|text| deliver(text)).collect::<Vec<_>>());
        let first_specimens = specimens(&machine, deliver);
        calibration::correct_endings(&mut machine, &first_specimens, probe)?;
        let machine = calibration::add_hidden_words(machine, specs, probe)?;
        let specimens = specimens(&machine, deliver);
        let blanks = Blanks { machine: &machine, line_ends, specimens: &specimens };
        let (spaces, comments) = (blanks.spaces(), blanks.comments());
        let evidence = Evidence { machine: &machine, line_ends, specimens: &specimens, comments: &comments };
        let tokens = Tokens::new(&evidence, &specs.grammar());
        let scanner = specs.scanner();
        let text = |it: &crate::specs::flex::Macro| format!("{} = {}", it.name, &specs.scanner[it.definition.clone()]);
        let macros = scanner.macros.iter().map(text).collect();
        let lexer = Self { machine, line_ends, tokens, spaces, comments, macros, specimens };
        quirks::note(&lexer, probe, findings)?;
        Ok(lexer)
    }
}
