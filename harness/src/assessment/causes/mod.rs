//! Gathers a compiler's failures into a few likely causes. A cause is a hint: no mark depends on it.

pub mod lexer;
pub mod shrink;
mod spectrum;
mod suspect;
mod symptom;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use rayon::prelude::*;

use crate::assessment::compare::Comparison;
use crate::base::locale::{Locale, Text, both, tr};
use crate::cases::case::Case;
use crate::cases::features::{Feature, Finder};
use crate::language::reference::explain::quote;
use crate::language::reference::reading::{Reading, walk};
use crate::language::reference::{END, Verdict};
use crate::language::{Language, node_of};
use spectrum::Spectrum;
use suspect::Suspect;
use symptom::{Habits, Symptom};

/// A feature is blamed outright if at least this share of the cases that show it fail.
const SURE: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Cause {
    pub title: Text,
    /// The node, slot or trait at fault, or a name for a habit such as `line-numbers`.
    pub construct: String,
    pub section: Option<String>,
    /// Indexes of the failed cases that it explains, the shortest first.
    pub cases: Vec<usize>,
    /// The credit lost on them.
    cost: f64,
    symptom: Symptom,
    /// Every case of the cause shows one of these, if there are any.
    features: Vec<Feature>,
}

impl Cause {
    /// The nodes, tokens, traits or habit that its title names.
    pub fn named(&self) -> Vec<&str> {
        let parts = self.features.iter().flat_map(|feature| match feature {
            Feature::Holds(slot, child) => vec![node_of(slot), child],
            other => other.construct().map(node_of).into_iter().collect(),
        });
        let named: BTreeSet<&str> = parts.chain([node_of(&self.construct)]).collect();
        named.into_iter().collect()
    }

    pub fn describe(&self, locale: Locale) -> String {
        // Spanish contracts these two.
        let title = self.title.get(locale).replace(" de el ", " del ").replace(" a el ", " al ");
        self.section.as_ref().map_or(title.clone(), |section| format!("{title} ({section})"))
    }
}

/// What a corpus's programs show, worked out once for a whole class.
pub struct Diagnoser<'a> {
    language: &'a Language,
    cases: &'a [Case],
    finder: Finder<'a>,
    spectrum: Spectrum,
    /// For each invalid case, the construct that it gets wrong and how to say that it was accepted.
    mutations: Vec<Option<(String, Text)>>,
}

impl<'a> Diagnoser<'a> {
    pub fn new(language: &'a Language, cases: &'a [Case]) -> Result<Self> {
        let finder = Finder::new(language)?;
        let examine = |case: &Case| {
            let reading = case.reading(language);
            let mutation = case.mutation.clone().map(|mutation| (mutation.construct, mutation.what));
            let mut features = finder.features(&reading);
            // Every program is one, so it is no lead.
            features.retain(|seen| !matches!(&seen.feature, Feature::Node(kind) if *kind == language.rules.start));
            (features, mutation.or_else(|| mutation_of(&reading)))
        };
        let (features, mutations): (Vec<_>, Vec<_>) = cases.par_iter().map(examine).unzip();
        Ok(Self { language, cases, spectrum: Spectrum::new(features), finder, mutations })
    }

    /// The causes, worst first. `loss` is the credit lost on each case; `used` picks the cases to go by.
    pub fn causes(&self, results: &[Comparison], loss: &[f64], used: &dyn Fn(usize) -> bool) -> Vec<Cause> {
        let used: Vec<usize> =
            (0..self.cases.len()).filter(|&index| self.cases[index].scored() && used(index)).collect();
        let habits = Habits::of(used.iter().map(|&index| (&self.cases[index], &results[index])));
        let mut failing: BTreeMap<Symptom, Vec<usize>> = BTreeMap::new();
        for &index in &used {
            for symptom in habits.symptoms(&self.cases[index], &results[index]) {
                failing.entry(symptom).or_default().push(index);
            }
        }
        let mut causes = Vec::new();
        while let Some((symptom, mut cases)) = failing.pop_first() {
            let mut cause = |title: Text, construct: &str, cases: Vec<usize>, features: Vec<Feature>| {
                let section = self
                    .language
                    .section_of(construct)
                    .map(String::from)
                    .or_else(|| symptom.habit().and(self.common_section(&cases)));
                causes.push(Cause { title, construct: construct.into(), section, cases, cost: 0.0, symptom, features });
            };
            if let Some((construct, title)) = symptom.habit() {
                cause(title, construct, cases, Vec::new());
            } else if matches!(symptom, Symptom::Accepts) {
                for (construct, title, cases) in self.by_mutation(&cases) {
                    cause(title, &construct, cases, Vec::new());
                }
            } else {
                let passing = used.iter().copied().filter(|&index| {
                    !cases.contains(&index) && symptom.is_ruled_out(&self.cases[index], &results[index])
                });
                let rejects = symptom == Symptom::Rejects;
                let mut passed = self.spectrum.count(passing, rejects);
                let words = self.words_at_errors(&cases, results);
                // A keyword that is also refused as the grammar spells it is not refused for its spelling.
                self.spectrum
                    .clear(&mut passed, |it| matches!(it, Feature::Spelled(_, word) if words.contains(&**word)));
                let mut suspects = Vec::new();
                while let Some((feature, precision)) = self.spectrum.likeliest(&cases, &passed, results, rejects) {
                    // A weak lead is still the best guess at what is refused, but not at anything else.
                    let feature = if precision < SURE && !rejects { &Feature::Any } else { feature };
                    let mut explained = self.spectrum.take(&mut cases, feature);
                    // What stops a compiler on a valid program stops it too early on an invalid one.
                    let stopper = if matches!(feature, Feature::Verdict(_)) { &Feature::Any } else { feature };
                    for (_, others) in
                        failing.iter_mut().filter(|(other, _)| rejects && other.may_follow_from_rejecting())
                    {
                        explained.extend(self.spectrum.take(others, stopper));
                    }
                    suspects.push(Suspect { features: vec![feature], sure: precision >= SURE, cases: explained });
                }
                for suspect in Suspect::gather(suspects) {
                    let title = Text::new(|locale| suspect.title(symptom, self.language, locale));
                    let construct = suspect.features[0].construct().unwrap_or("everything");
                    cause(title, construct, suspect.cases, suspect.features.into_iter().cloned().collect());
                }
            }
            failing.retain(|_, cases| !cases.is_empty());
        }
        for cause in &mut causes {
            cause.cost = cause.cases.iter().map(|&index| loss[index]).sum();
            let shows_best =
                |index: usize| habits.symptoms(&self.cases[index], &results[index]).contains(&cause.symptom);
            cause.cases.sort_by_cached_key(|&index| (!shows_best(index), self.cases[index].program.len()));
        }
        causes.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        causes
    }

    /// The words on the lines where the compiler reported an error.
    fn words_at_errors(&self, cases: &[usize], results: &[Comparison]) -> BTreeSet<&str> {
        let line = |&at: &usize| self.cases[at].program.lines().nth(results[at].observed.error.line?.checked_sub(1)?);
        cases.iter().filter_map(line).flat_map(|line| line.split(|c: char| !c.is_alphanumeric())).collect()
    }

    fn common_section(&self, cases: &[usize]) -> Option<String> {
        let first = self.cases[*cases.first()?].spec.clone();
        first.filter(|section| cases.iter().all(|&index| self.cases[index].spec.as_ref() == Some(section)))
    }

    /// Accepted programs, gathered by the node that they get wrong.
    fn by_mutation(&self, cases: &[usize]) -> Vec<(String, Text, Vec<usize>)> {
        let unknown = ("everything".to_owned(), both!("acepta un programa con errores", "accepts a faulty program"));
        let mutation = |index: usize| self.mutations[index].as_ref().unwrap_or(&unknown);
        let mut by_node: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for &index in cases {
            by_node.entry(node_of(&mutation(index).0)).or_default().push(index);
        }
        let named = |cases: Vec<usize>| {
            // A generated case knows best what it does wrong.
            let best = cases
                .iter()
                .copied()
                .min_by_key(|&index| (self.cases[index].mutation.is_none(), self.cases[index].program.len()));
            let (construct, title) = mutation(best?).clone();
            Some((construct, title, cases))
        };
        by_node.into_values().filter_map(named).collect()
    }
}

/// What a written invalid case does wrong, as far as its error shows.
fn mutation_of(reading: &Reading) -> Option<(String, Text)> {
    let (language, fault) = (reading.language, reading.fault.as_ref()?);
    let lexeme = |span: &std::ops::Range<usize>| quote(&reading.source.text()[span.clone()]);
    let found = |locale: Locale| {
        if fault.token.kind == END { language.name_of(END, locale) } else { lexeme(&fault.token.span) }
    };
    if fault.verdict == Verdict::Lexical {
        let name = |locale: Locale| language.name_of(&fault.token.kind, locale);
        let title = |locale: Locale| {
            tr!(
                locale,
                "no da error léxico ante {}, como {}",
                "gives no lexical error for {}, such as {}",
                name(locale),
                found(locale)
            )
        };
        return Some((fault.token.kind.clone(), Text::new(title)));
    }
    // The construct left unfinished is the parent of the first token that had to be added.
    let (_, tree) = reading.closed.as_ref()?;
    let added =
        walk(tree).map(|step| step.node).find(|node| node.child_count() == 0 && node.start_byte() >= reading.limit());
    let mut around = std::iter::successors(added, tree_sitter::Node::parent);
    let unfinished = around.find(|node| node.start_byte() < reading.limit() && !language.is_transparent(node.kind()));
    let construct = unfinished.unwrap_or(tree.root_node()).kind();
    let title = |locale: Locale| {
        let after = fault
            .previous
            .as_ref()
            .map(|token| tr!(locale, " tras {}", " after {}", lexeme(&token.span)))
            .unwrap_or_default();
        tr!(
            locale,
            "acepta {}{after} en {}",
            "accepts {}{after} in {}",
            found(locale),
            language.name_of(construct, locale)
        )
    };
    Some((construct.to_owned(), Text::new(title)))
}
