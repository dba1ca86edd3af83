//! Compares a student's scanner and parser with the reference, and finds the programs on which they differ.
//!
//! The student's whole grammar is in their parser's tables. [`walk`] steps those beside tables built from the pack's
//! grammar. [`accepted`] and [`refused`] put what only one of them takes down to a production, [`slips`] and
//! [`misread`] do the same for the scanner's rules, and [`precedence`] checks how operators are grouped.
//!
//! Nothing here runs anything. It says which texts the scanner should be tried on, and is given the answers and the
//! tables. What it finds are leads, each with programs that the real compiler must then be run on.
//! docs/grammar.md has the method and its bounds.

mod accepted;
mod alphabet;
pub mod automaton;
pub mod bnf;
mod completion;
mod faults;
pub mod findings;
pub mod forms;
mod layout;
mod lexical;
mod lexicon;
pub mod lr1;
mod misread;
mod operators;
mod places;
mod precedence;
mod probes;
mod reference;
mod refused;
mod samples;
mod slips;
mod spots;
mod study;
#[cfg(test)]
mod tests;
mod walk;

use std::collections::HashSet;

use anyhow::Result;

use crate::base::locale::{Text, both};
use crate::cases::case::Case;
use crate::language::Language;
use crate::specs::Specs;
use crate::specs::flex::Scanner;
use crate::specs::inspection::{self, Reply};
use alphabet::{Alphabet, Scans, Spacings};
use automaton::Automaton;
use faults::Faults;
use findings::{Difference, Findings};
use forms::Glossary;
use places::Sources;
use precedence::Pair;
use probes::{Hole, Probe, Probes};
use reference::Reference;
use samples::Samples;
use study::Study;
use walk::{MAX_POINTS, Parsers};

/// The most programs that one compiler is run on, beyond the cases.
const MAX_PROGRAMS: usize = 200;

/// All that does not depend on the student, worked out once for a class.
pub struct Comparer<'a> {
    reference: Reference<'a>,
    glossary: Glossary,
    spacings: Spacings,
    probes: Probes,
    pairs: Vec<Pair>,
    samples: Samples,
    /// What every scanner is asked about, the texts that matter most first.
    texts: Vec<String>,
}

/// One submission, and what its scanner is to be asked.
pub struct Inquiry<'a> {
    specs: &'a Specs,
    scanner: Scanner,
    own_texts: Vec<String>,
    texts: Vec<String>,
    /// How many of the texts the search needs. The rest only put cases down to differences.
    needed: usize,
}

impl Inquiry<'_> {
    /// The input of the inspecting driver.
    pub fn request(&self) -> String {
        inspection::request(&self.texts.iter().map(|text| Scans::delivered(text)).collect::<Vec<_>>())
    }
}

impl<'a> Comparer<'a> {
    /// The error says why the pack's grammar cannot be compared with any other.
    pub fn new(language: &'a Language, cases: &[Case]) -> Result<Self> {
        let reference = Reference::new(language)?;
        // A walk of the reference beside itself gives a smallest program for every point of the language.
        let alphabet = Alphabet::identity(&reference.lexicon, language.manifest.line_ends);
        let parsers = Parsers { reference: &reference, student: &reference.automaton, alphabet: &alphabet };
        let points = parsers.walk().points;
        let probes = Probes::new(parsers, &points);
        let pairs = precedence::pairs(parsers, &points, &operators::operators(&reference));
        let spacings = spacings(&reference, &probes);
        let fills = language.manifest.generate.fill.values().flatten().cloned();
        let probed = probes.all.iter().map(|probe| slips::asked(&reference, probe.hole, &probe.text));
        let usual_space = slips::asked(&reference, Hole::Space, "");
        let texts =
            spacings.texts(&reference.lexicon).into_iter().chain([usual_space]).chain(fills).chain(probed).collect();
        let (samples, glossary) = (Samples::new(&reference, cases), Glossary::new(&reference));
        Ok(Self { samples, glossary, reference, spacings, probes, pairs, texts })
    }

    pub fn inquiry<'s>(&self, specs: &'s Specs) -> Inquiry<'s> {
        let scanner = specs.scanner();
        let own_texts = slips::own_texts(&scanner);
        let own = own_texts.iter().flat_map(|text| [text.clone(), slips::asked(&self.reference, Hole::Space, text)]);
        let mut seen = HashSet::new();
        let mut texts: Vec<String> =
            self.texts.iter().cloned().chain(own).filter(|it| seen.insert(it.clone())).collect();
        let needed = texts.len();
        let lexemes = self.samples.lexemes.iter().map(|it| slips::asked(&self.reference, it.hole, &it.text));
        texts.extend(lexemes.filter(|text| seen.insert(text.clone())));
        Inquiry { specs, scanner, own_texts, texts, needed }
    }

    /// Searches a submission, given what the driver printed. The error says why it cannot be searched.
    pub fn compare(&self, inquiry: &Inquiry, output: &str) -> Result<Findings, Text> {
        let Reply { tables, scans } = Reply::read(output)?;
        let (reference, answered) = (&self.reference, scans.len().min(inquiry.needed));
        if answered < reference.lexicon.tokens.len() {
            return Err(both!(
                "no se pudo ejecutar su analizador léxico por separado",
                "its scanner could not be run on its own"
            ));
        }
        let scans = Scans(inquiry.texts.iter().cloned().zip(scans).collect());
        let line_ends = reference.language.manifest.line_ends;
        let alphabet = Alphabet::new(&reference.lexicon, &self.spacings, &inquiry.own_texts, &scans, line_ends);
        let student = Automaton::new(tables);
        let sources = Sources::new(inquiry.specs, &inquiry.scanner, &student);
        let parsers = Parsers { reference, student: &student, alphabet: &alphabet };
        let mut study = Study::new(parsers, &scans, &sources);
        let stricter = Alphabet { misread: study.misread_tokens(), ..alphabet.clone() };
        if !stricter.misread.is_empty() {
            study = Study::new(Parsers { alphabet: &stricter, ..parsers }, &scans, &sources);
        }
        let mut differences = self.differences(&study, inquiry);
        let bound =
            bound_reached(keep_to_the_bound(&mut differences), study.walk.is_complete, answered, inquiry.needed);
        Ok(Findings { pairs: study.walk.points.len(), texts: answered, bound, differences })
    }

    fn differences(&self, study: &Study, inquiry: &Inquiry) -> Vec<Difference> {
        let own_probes = study.own_probes(&self.probes, &inquiry.own_texts);
        let probes: Vec<&Probe> = self.probes.all.iter().chain(&own_probes).collect();
        let mut faults = Faults::find(study, &self.glossary, &probes);
        faults.explain(&self.samples);
        let of_language = faults.into_differences();
        let first_free = of_language.iter().map(|difference| difference.fault + 1).max().unwrap_or(0);
        let of_precedence = study.precedence(&self.pairs).into_iter().zip(first_free..);
        of_precedence.map(|(difference, fault)| Difference { fault, ..difference }).chain(of_language).collect()
    }
}

fn spacings(reference: &Reference, probes: &Probes) -> Spacings {
    let language = reference.language;
    let comment = probes.comments.first().map(|(open, close)| format!(" {open} c{close}\n"));
    let separators = [" ", "  ", "\n"].map(String::from).into_iter().chain(comment);
    Spacings {
        pairs: reference.neighbours().into_iter().collect(),
        separators: separators.map(|it| language.manifest.line_ends.apply(&it)).collect(),
    }
}

/// The bound that cut a search short, if one did.
fn bound_reached(kept_all: bool, walked_all: bool, answered: usize, asked: usize) -> Option<Text> {
    if answered < asked {
        Some(both!(
            "su analizador léxico solo terminó {answered} de {asked} textos",
            "its scanner finished only {answered} of {asked} texts"
        ))
    } else if !walked_all {
        Some(both!("la búsqueda se detuvo en {MAX_POINTS} puntos", "the search stopped at {MAX_POINTS} points"))
    } else {
        (!kept_all).then(|| {
            both!(
                "se probaron solo los primeros {MAX_PROGRAMS} programas",
                "only the first {MAX_PROGRAMS} programs were tried"
            )
        })
    }
}

/// Cuts the examples down to [`MAX_PROGRAMS`], from the differences that have the most. Says whether each kept one.
fn keep_to_the_bound(differences: &mut Vec<Difference>) -> bool {
    let count = differences.len();
    differences.truncate(MAX_PROGRAMS);
    while differences.iter().map(|it| it.examples.len()).sum::<usize>() > MAX_PROGRAMS {
        differences.iter_mut().max_by_key(|it| it.examples.len()).and_then(|it| it.examples.pop());
    }
    differences.len() == count
}
