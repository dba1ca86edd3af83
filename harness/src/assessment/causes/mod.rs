//! Gathers a compiler's failures into a few likely causes. A cause is a hint: no mark depends on it.

pub mod lexer;
pub mod shrink;
mod spectrum;
mod suspect;
mod symptom;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::resume_unwind;
use std::sync::OnceLock;

use anyhow::Result;

use crate::assessment::compare::{Comparison, WrongReason};
use crate::base::locale::{Locale, Text, both, tr};
use crate::cases::case::Case;
use crate::cases::features::{Feature, Finder, Seen};
use crate::cases::set::CaseSet;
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
    /// The index of the smallest program that shows it, which may be the nearest valid one to some case.
    pub example: usize,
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
    set: &'a CaseSet,
    /// The set's programs, nearest valid ones included.
    cases: &'a [Case],
    finder: Finder<'a>,
    survey: OnceLock<Survey>,
}

/// What the reference finds in each program.
struct Survey {
    spectrum: Spectrum,
    /// For each invalid case, the construct that it gets wrong and how to say that it was accepted.
    mutations: Vec<Option<(String, Text)>>,
}

impl<'a> Diagnoser<'a> {
    pub fn new(language: &'a Language, set: &'a CaseSet) -> Result<Self> {
        Ok(Self { language, set, cases: set.programs(), finder: Finder::new(language)?, survey: OnceLock::new() })
    }

    /// Does now the work that the first diagnosis would otherwise wait for.
    pub fn prepare(&self) {
        self.survey();
    }

    /// Made on first use, since a re-run or a faultless compiler needs none. Students are marked on rayon's threads,
    /// which wait here, so the work is done on others.
    fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| {
            let share = self.cases.len().div_ceil(rayon::current_num_threads()).max(1);
            let examine_all = |cases: &[Case]| cases.iter().map(|case| self.examine(case)).collect::<Vec<_>>();
            let (features, mutations) = std::thread::scope(|scope| {
                let threads: Vec<_> = self.cases.chunks(share).map(|it| scope.spawn(move || examine_all(it))).collect();
                threads.into_iter().flat_map(|thread| thread.join().unwrap_or_else(|it| resume_unwind(it))).unzip()
            });
            Survey { spectrum: Spectrum::new(features), mutations }
        })
    }

    fn examine(&self, case: &Case) -> (Vec<Seen>, Option<(String, Text)>) {
        let reading = case.reading(self.language);
        let mutation = case.mutation.clone().map(|mutation| (mutation.construct, mutation.what));
        let mut features = self.finder.features(&reading);
        // Every program is one, so it is no lead.
        features.retain(|seen| !matches!(&seen.feature, Feature::Node(kind) if *kind == self.language.rules.start));
        (features, mutation.or_else(|| mutation_of(&reading)))
    }

    /// The causes, worst first. `loss` is the credit lost on each case; `used` picks the cases to go by.
    pub fn causes(&self, results: &[Comparison], loss: &[f64], used: &dyn Fn(usize) -> bool) -> Vec<Cause> {
        // A case whose nearest valid program is refused says nothing itself; that program speaks for it.
        let (dependent, used): (Vec<usize>, Vec<usize>) = (0..self.cases.len())
            .filter(|&index| self.cases[index].scored() && used(index))
            .partition(|&index| results[index].wrong_reason == Some(WrongReason::RefusesNearestValid));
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
                causes.push(Cause {
                    title,
                    construct: construct.into(),
                    section,
                    cases,
                    example: 0,
                    cost: 0.0,
                    symptom,
                    features,
                });
            };
            if let Some((construct, title)) = symptom.habit() {
                cause(title, construct, cases, Vec::new());
            } else if matches!(symptom, Symptom::Accepts) {
                for (construct, title, cases) in self.by_mutation(&cases) {
                    cause(title, &construct, cases, Vec::new());
                }
            } else {
                let only_whole_fail = cases.iter().all(|&index| self.cases[index].is_whole_program());
                let witnesses = if only_whole_fail { used.clone() } else { self.smallest_kind(&used) };
                let passing = witnesses.into_iter().filter(|&index| {
                    !cases.contains(&index) && symptom.is_ruled_out(&self.cases[index], &results[index])
                });
                let rejects = symptom == Symptom::Rejects;
                let mut passed = self.survey().spectrum.count(passing, rejects);
                let words = self.words_at_errors(&cases, results);
                // A keyword that is also refused as the grammar spells it is not refused for its spelling.
                self.survey()
                    .spectrum
                    .clear(&mut passed, |it| matches!(it, Feature::Spelled(_, word) if words.contains(&**word)));
                let mut suspects = Vec::new();
                while let Some((feature, precision)) =
                    self.survey().spectrum.likeliest(&self.smallest_kind(&cases), &passed, results, rejects)
                {
                    // A weak lead is still the best guess at what is refused, but not at anything else.
                    let feature = if precision < SURE && !rejects { &Feature::Any } else { feature };
                    let mut explained = self.survey().spectrum.take(&mut cases, feature);
                    // What stops a compiler on a valid program stops it too early on an invalid one.
                    let stopper = if matches!(feature, Feature::Verdict(_)) { &Feature::Any } else { feature };
                    for (_, others) in
                        failing.iter_mut().filter(|(other, _)| rejects && other.may_follow_from_rejecting())
                    {
                        explained.extend(self.survey().spectrum.take(others, stopper));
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
            let shows_best =
                |index: usize| habits.symptoms(&self.cases[index], &results[index]).contains(&cause.symptom);
            cause.cases.sort_by_cached_key(|&index| (!shows_best(index), self.cases[index].program.len()));
            cause.example = cause.cases[0];
            cause.cases = self.cases_lost_to(&cause.cases, &dependent);
            cause.cost = cause.cases.iter().map(|&index| loss[index]).sum();
        }
        causes.retain(|cause| !cause.cases.is_empty());
        causes.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        causes
    }

    /// The small ones among some programs, if there are any. A whole program shows too much to point at one construct.
    fn smallest_kind(&self, programs: &[usize]) -> Vec<usize> {
        let small: Vec<usize> = programs.iter().copied().filter(|&it| !self.cases[it].is_whole_program()).collect();
        if small.is_empty() { programs.to_vec() } else { small }
    }

    /// The cases among some failed programs, and those of the `dependent` cases that they are the nearest valid ones to.
    fn cases_lost_to(&self, programs: &[usize], dependent: &[usize]) -> Vec<usize> {
        let failed: BTreeSet<usize> = programs.iter().copied().collect();
        let follows = |case: &&usize| self.set.nearest_to(**case).is_some_and(|nearest| failed.contains(&nearest));
        let own = programs.iter().filter(|index| self.set.is_case(**index));
        own.chain(dependent.iter().filter(follows)).copied().collect()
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
        let mutation = |index: usize| self.survey().mutations[index].as_ref().unwrap_or(&unknown);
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
