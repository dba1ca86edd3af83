//! What the reference finds in each program of a corpus. It is the same for every student, so it is worked out once.

use std::ops::Range;
use std::panic::resume_unwind;

use tree_sitter::Node;

use super::spectrum::Spectrum;
use crate::assessment::compare::Comparison;
use crate::base::locale::{Locale, Text, tr};
use crate::cases::case::{Case, Mutation};
use crate::cases::features::{Feature, Finder, Seen};
use crate::language::Language;
use crate::language::reference::explain::quote;
use crate::language::reference::reading::{Reading, walk};
use crate::language::reference::{END, Verdict};

pub struct Survey {
    pub spectrum: Spectrum,
    /// For each invalid program, the construct that it gets wrong and how to say that it was accepted.
    pub mutations: Vec<Option<Mutation>>,
}

impl Survey {
    /// Students are marked on rayon's threads, which wait for this, so the work is done on others.
    pub fn new(language: &Language, finder: &Finder, programs: &[Case]) -> Self {
        let share = programs.len().div_ceil(rayon::current_num_threads()).max(1);
        let examine_all = |cases: &[Case]| cases.iter().map(|case| examine(language, finder, case)).collect::<Vec<_>>();
        let (features, mutations) = std::thread::scope(|scope| {
            let threads: Vec<_> = programs.chunks(share).map(|it| scope.spawn(move || examine_all(it))).collect();
            threads.into_iter().flat_map(|thread| thread.join().unwrap_or_else(|it| resume_unwind(it))).unzip()
        });
        Self { spectrum: Spectrum::new(features), mutations }
    }
}

/// The features of the valid programs that a compiler accepts. No cause may say that it rejects one of them.
pub struct Accepted<'a> {
    language: &'a Language,
    spectrum: &'a Spectrum,
    in_any: Vec<usize>,
    in_small: Vec<usize>,
}

impl<'a> Accepted<'a> {
    /// `used` are the indexes of the programs to go by.
    pub fn new(
        language: &'a Language,
        survey: &'a Survey,
        programs: &[Case],
        results: &[Comparison],
        used: &[usize],
    ) -> Self {
        let spectrum = &survey.spectrum;
        let accepted =
            used.iter().copied().filter(|&index| !programs[index].expects_error() && results[index].passed());
        let in_small = spectrum.count(accepted.clone().filter(|&index| !programs[index].is_whole_program()), true);
        Self { language, spectrum, in_any: spectrum.count(accepted, true), in_small }
    }

    pub fn has(&self, feature: &Feature) -> bool {
        // A whole program may get through by luck, as when `Entero` is taken for the name of a type.
        let is_spelling = matches!(feature, Feature::Trait(_)) && !feature.is_layout(self.language);
        self.spectrum.count_of(if is_spelling { &self.in_small } else { &self.in_any }, feature) > 0
    }
}

fn examine(language: &Language, finder: &Finder, case: &Case) -> (Vec<Seen>, Option<Mutation>) {
    let reading = case.reading(language);
    let mut features = finder.features(&reading);
    // Every program is one, so it is no lead.
    features.retain(|seen| !matches!(&seen.feature, Feature::Node(kind) if *kind == language.rules.start));
    (features, case.mutation.clone().or_else(|| mutation_of(&reading)))
}

/// What an invalid program does wrong, as far as its error shows.
pub fn mutation_of(reading: &Reading) -> Option<Mutation> {
    let (language, fault) = (reading.language, reading.fault.as_ref()?);
    let lexeme = |span: &Range<usize>| quote(&reading.source.text()[span.clone()]);
    let found = |locale: Locale| {
        if fault.token.kind == END { language.name_of(END, locale) } else { lexeme(&fault.token.span) }
    };
    if fault.verdict == Verdict::Lexical {
        let what = Text::new(|locale| {
            let (name, found) = (language.name_of(&fault.token.kind, locale), found(locale));
            tr!(
                locale,
                "no da error léxico ante {name}, como {found}",
                "gives no lexical error for {name}, such as {found}"
            )
        });
        return Some(Mutation { construct: fault.token.kind.clone(), what });
    }
    let construct = unfinished_construct(reading)?;
    let what = Text::new(|locale| {
        let (name, found) = (language.name_of(construct, locale), found(locale));
        match fault.previous.as_ref().map(|token| lexeme(&token.span)) {
            Some(previous) => {
                tr!(locale, "acepta {found} tras {previous} en {name}", "accepts {found} after {previous} in {name}")
            }
            None => tr!(locale, "acepta {found} en {name}", "accepts {found} in {name}"),
        }
    });
    Some(Mutation { construct: construct.to_owned(), what })
}

/// The construct that a syntax error leaves unfinished: the one around the first token that had to be added.
fn unfinished_construct<'a>(reading: &'a Reading) -> Option<&'a str> {
    let (_, tree) = reading.closed.as_ref()?;
    let is_added = |node: &Node| node.child_count() == 0 && node.start_byte() >= reading.limit();
    let mut around = std::iter::successors(walk(tree).map(|step| step.node).find(is_added), Node::parent);
    let is_unfinished =
        |node: &Node| node.start_byte() < reading.limit() && !reading.language.is_transparent(node.kind());
    Some(around.find(is_unfinished).unwrap_or(tree.root_node()).kind())
}
