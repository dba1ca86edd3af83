//! A program to give a compiler, with what it should answer.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::behaviour::Behaviour;
use crate::base::input::Input;
use crate::base::locale::{Locale, Text, tr};
use crate::base::source::Position;
use crate::language::Language;
use crate::language::reference::Verdict;
use crate::language::reference::reading::Reading;
pub use crate::language::running::Spacing;

/// The group of the realistic programs, valid or with one error put in.
pub(crate) const WHOLE_PROGRAMS: &str = "whole-programs";
/// In the id of every generated case, after its group.
pub(crate) const GENERATED: &str = "/gen-";

/// A test program and its expected result.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Case {
    /// `group/name`.
    pub id: String,
    /// The topic whose weight it shares.
    pub group: String,
    /// The file exactly as a compiler gets it.
    pub program: String,
    /// What the reference says of it.
    pub verdict: Verdict,
    /// Where its first error is.
    pub position: Option<Position>,
    /// The section of the specification behind it.
    pub spec: Option<String>,
    /// The open points that it touches or declares. A case with any is not scored, unless staff require it.
    pub open_points: Vec<String>,
    /// The lines on which its error may be reported; any, if empty.
    pub(crate) lines: Vec<usize>,
    /// The length of the token at fault, in characters.
    pub(crate) width: usize,
    pub(crate) run: Option<Run>,
    #[serde(rename = "slip")]
    pub(crate) mutation: Option<Mutation>,
    /// For an invalid case, a valid one that differs only by its error.
    /// Rejecting earns credit only if this is accepted.
    /// A few valid cases have their own text with other line ends here, which serves only to find causes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) nearest_valid: Option<Box<Case>>,
    /// Whether staff say that it must be accepted to pass.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) required: bool,
}

/// What a program is run with, and what it should then do.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub stdin: String,
    /// The files that the program imports, by name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<String, String>,
    pub ends: Ending,
}

/// Where a language has no reference interpreter, the case alone says how a valid program ends.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Ending {
    /// As it does with the reference interpreter.
    Behaviour(Behaviour),
    /// With `required` off, the output is one way to show that the program was accepted.
    Output {
        text: String,
        spacing: Spacing,
        tolerance: f64,
        required: bool,
    },
    SemanticError,
    RuntimeError,
}

/// What a generated invalid case does wrong.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mutation {
    pub construct: String,
    pub what: Text,
}

impl Case {
    /// A case whose expectation is whatever the reference says.
    pub(crate) fn label(language: &Language, id: String, program: String) -> Result<Self> {
        Self::of(&language.read(&program), id)
    }

    pub(crate) fn of(reading: &Reading, id: String) -> Result<Self> {
        let place = |offset: usize| reading.source.position(offset);
        let fault = reading.fault.as_ref();
        Ok(Self {
            group: id.split_once('/').map_or(id.as_str(), |(group, _)| group).to_owned(),
            verdict: reading.verdict(),
            position: fault.map(|fault| place(fault.token.span.start)),
            width: fault.map_or(0, |fault| reading.source.text()[fault.token.span.clone()].chars().count()),
            open_points: reading.open_points()?.into_iter().collect(),
            spec: None,
            run: None,
            mutation: None,
            nearest_valid: None,
            required: false,
            lines: fault.map(|fault| fault.fair_lines(&reading.source)).unwrap_or_default(),
            id,
            program: reading.raw.to_owned(),
        })
    }

    /// Whether it counts towards the mark.
    pub fn scored(&self) -> bool {
        self.required || self.open_points.is_empty() && !self.shows_nothing()
    }

    /// Whether it is run, and neither prints nor has an error.
    pub(crate) fn shows_nothing(&self) -> bool {
        self.behaviour().is_some_and(Behaviour::shows_nothing)
    }

    /// Whether passing it adds to the mark. A required program can only cap the mark.
    pub(crate) fn earns_credit(&self) -> bool {
        self.scored() && !self.required
    }

    pub(crate) fn is_whole_program(&self) -> bool {
        self.group == WHOLE_PROGRAMS
    }

    pub(crate) fn is_generated(&self) -> bool {
        // Staff may well name a program of theirs `gen-code`.
        self.id.contains(GENERATED) && !self.is_whole_program()
    }

    /// The whole program that this case was made from, by putting an error into it.
    pub(crate) fn origin(&self) -> Option<&Self> {
        self.nearest_valid.as_deref().filter(|valid| self.is_whole_program() && self.id.starts_with(&valid.id))
    }

    /// The reference's reading of its program.
    pub(crate) fn reading<'a>(&'a self, language: &'a Language) -> Reading<'a> {
        self.origin()
            .and_then(|valid| language.read_beside(&self.program, &valid.program))
            .unwrap_or_else(|| language.read(&self.program))
    }

    pub(crate) fn ending(&self) -> Option<&Ending> {
        self.run.as_ref().map(|run| &run.ends)
    }

    /// What the reference interpreter does with it, if the language has one.
    pub(crate) fn behaviour(&self) -> Option<&Behaviour> {
        if let Some(Ending::Behaviour(behaviour)) = self.ending() { Some(behaviour) } else { None }
    }

    /// Whether it is run, and should end with no error.
    pub(crate) fn is_run_through(&self) -> bool {
        self.run.is_some() && !self.expects_error()
    }

    /// Whether a compiler should report an error of any kind.
    pub(crate) fn expects_error(&self) -> bool {
        self.verdict != Verdict::Valid
            || self.behaviour().is_some_and(|behaviour| !behaviour.errors.is_empty())
            || matches!(self.ending(), Some(Ending::SemanticError | Ending::RuntimeError))
    }

    /// What a submission is given.
    pub(crate) fn input(&self) -> Input {
        let (stdin, files) = self.run.as_ref().map(|run| (run.stdin.clone(), run.files.clone())).unzip();
        Input { program: self.program.clone(), stdin, files: files.unwrap_or_default() }
    }

    pub(crate) fn input_digest(&self) -> String {
        self.input().digest()
    }

    pub(crate) fn stdin(&self) -> &str {
        self.run.as_ref().map_or("", |run| &run.stdin)
    }

    /// The expected result, in words.
    pub(crate) fn expectation(&self, locale: Locale) -> String {
        let kind = match self.ending() {
            Some(Ending::Behaviour(behaviour)) => return behaviour.describe(locale),
            Some(Ending::Output { required: true, .. }) => locale.pick("la salida indicada", "the output given"),
            Some(Ending::SemanticError) => locale.pick("error semántico", "semantic error"),
            Some(Ending::RuntimeError) => locale.pick("error de ejecución", "run-time error"),
            _ if self.verdict == Verdict::Valid => return tr!(locale, "mensaje de éxito", "success message"),
            _ => self.verdict.name(locale),
        };
        let lines = locale.either(&self.lines.iter().map(usize::to_string).collect::<Vec<_>>());
        let place = match lines.is_empty() {
            false => tr!(locale, " en la línea {lines}", " at line {lines}"),
            true if self.expects_error() => tr!(locale, " al final del fichero", " at the end of the file"),
            true => String::new(),
        };
        let source = self
            .run
            .as_ref()
            .map(|_| locale.pick(" (según el caso, no la gramática)", " (stated by the case, not the grammar)"));
        format!("{kind}{place}{}", source.unwrap_or_default())
    }
}
