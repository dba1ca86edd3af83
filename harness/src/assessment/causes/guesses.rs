//! Causes guessed from which cases fail and how. They are all that a compiler with no CUP tables gets, and they cover
//! what tables cannot show, such as line numbers.

use std::collections::{BTreeMap, BTreeSet};

use super::cause::{Cause, Example};
use super::habits::Habits;
use super::runs::RunCauses;
use super::survey::{Accepted, Survey};
use super::suspect::Suspect;
use super::symptom::Symptom;
use crate::assessment::compare::Comparison;
use crate::assessment::observation::{Frame, Outcome};
use crate::base::locale::{Text, both, tr};
use crate::cases::case::{Case, Mutation};
use crate::cases::features::Feature;
use crate::cases::set::CaseSet;
use crate::language::reference::Verdict;
use crate::language::{Language, node_of};

/// Below this share of failures among the cases that show it, a feature is no lead for a crash or a wrong line.
const LIKELY: f64 = 0.5;

/// The classes of the course's own jar.
const COURSE_PACKAGE: &str = "es.uned.";

/// Guesses at one compiler's faults.
pub struct Guesser<'a> {
    pub language: &'a Language,
    pub survey: &'a Survey,
    pub set: &'a CaseSet,
    /// The set's programs.
    pub programs: &'a [Case],
    pub results: &'a [Comparison],
    /// The indexes of the programs to go by.
    pub used: &'a [usize],
}

/// The failed programs that no cause explains yet, by how they fail.
type Failing = BTreeMap<Symptom, Vec<usize>>;

impl Guesser<'_> {
    /// Each cause's `cases` are indexes of programs, the one that shows it best first.
    pub fn causes(&self) -> Vec<Cause> {
        let habits = Habits::of(self.used.iter().map(|&index| (&self.programs[index], &self.results[index])));
        let mut failing = Failing::new();
        for &index in self.used {
            for symptom in habits.symptoms(&self.programs[index], &self.results[index]) {
                failing.entry(symptom).or_default().push(index);
            }
        }
        let mut causes = Vec::new();
        while let Some((symptom, cases)) = failing.pop_first() {
            causes.extend(self.causes_of(symptom, cases, &mut failing));
            failing.retain(|_, cases| !cases.is_empty());
        }
        causes.iter_mut().for_each(|cause| self.put_clearest_first(cause, &habits));
        causes
    }

    fn causes_of(&self, symptom: Symptom, cases: Vec<usize>, others: &mut Failing) -> Vec<Cause> {
        if let Some((construct, title)) = symptom.habit() {
            let section = self.common_section(&cases);
            let cause = Cause::new(self.language, symptom, title, construct, cases);
            return vec![Cause { section: cause.section.clone().or(section), ..cause }];
        }
        match symptom {
            Symptom::Accepts => self.by_mutation(&cases),
            Symptom::Crashes => self.by_crash_site(&cases, others),
            Symptom::WrongOutput | Symptom::MissesError => {
                let Self { language, programs, results, used, .. } = *self;
                RunCauses { language, spectrum: &self.survey.spectrum, programs, results, used, symptom }.of(cases)
            }
            _ => self.by_feature(symptom, cases, others),
        }
    }

    fn put_clearest_first(&self, cause: &mut Cause, habits: &Habits) {
        let shows_it =
            |index: usize| habits.symptoms(&self.programs[index], &self.results[index]).contains(&cause.symptom);
        // A cause of acceptance has the program that its title is taken from first already.
        let kept = usize::from(cause.symptom == Symptom::Accepts);
        // A nearest valid program was written by no one, and may look odd.
        let rank = |&index: &usize| (!shows_it(index), !self.set.is_case(index), self.programs[index].program.len());
        cause.cases[kept..].sort_by_cached_key(rank);
        cause.example = Example::Program(cause.cases[0]);
    }

    fn common_section(&self, cases: &[usize]) -> Option<String> {
        let first = self.programs[*cases.first()?].spec.clone();
        first.filter(|section| cases.iter().all(|&index| self.programs[index].spec.as_ref() == Some(section)))
    }

    /// Programs whose error was let through, gathered by the node that they get wrong.
    fn by_mutation(&self, cases: &[usize]) -> Vec<Cause> {
        let unknown = Mutation {
            construct: "everything".into(),
            what: both!("acepta un programa con errores", "accepts a faulty program"),
        };
        let mutation = |index: usize| self.survey.mutations[index].as_ref().unwrap_or(&unknown);
        let mut by_node: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for &index in cases {
            by_node.entry(node_of(&mutation(index).construct)).or_default().push(index);
        }
        let cause = |mut cases: Vec<usize>| {
            // A generated case knows best what it does wrong.
            cases.sort_by_key(|&index| {
                let case = &self.programs[index];
                (self.results[index].observed.outcome != Outcome::Valid, case.mutation.is_none(), case.program.len())
            });
            let mutation = mutation(cases[0]);
            Cause::new(self.language, Symptom::Accepts, self.title_of(mutation, cases[0]), &mutation.construct, cases)
        };
        by_node.into_values().map(cause).collect()
    }

    /// A mutation's own words say that it is accepted. They are kept only as far as that is true.
    fn title_of(&self, mutation: &Mutation, example: usize) -> Text {
        let has_the_same =
            |index: &usize| self.survey.mutations[*index].as_ref().is_some_and(|it| it.what == mutation.what);
        let is_sometimes_caught =
            self.used.iter().copied().filter(has_the_same).any(|index| self.results[index].passed());
        let is_accepted = self.results[example].observed.outcome == Outcome::Valid;
        Text::new(|locale| {
            let (what, name) = (mutation.what.get(locale), self.language.name_of(&mutation.construct, locale));
            if !is_accepted && self.programs[example].verdict == Verdict::Syntax {
                tr!(locale, "señala demasiado tarde un error en {name}", "reports an error in {name} too late")
            } else if is_sometimes_caught {
                tr!(locale, "a veces {what}", "sometimes {what}")
            } else {
                what.to_owned()
            }
        })
    }

    /// Crashes at one line of the student's are one cause, whatever their programs have in common.
    fn by_crash_site(&self, cases: &[usize], others: &mut Failing) -> Vec<Cause> {
        let is_students = |frame: &&Frame| !frame.class.starts_with(COURSE_PACKAGE);
        let mut by_site: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for &index in cases {
            let frame = self.results[index].crash.as_ref().and_then(|crash| crash.frames.iter().find(is_students));
            by_site.entry(frame.and_then(|it| Some((&it.file, it.line?)))).or_default().push(index);
        }
        let crashes = cases.len();
        let causes_at = |(site, cases): (Option<_>, Vec<usize>)| {
            let causes = self.by_feature(Symptom::Crashes, cases.clone(), others);
            if site.is_some() { vec![self.one_crash(causes, cases, crashes)] } else { causes }
        };
        by_site.into_iter().flat_map(causes_at).collect()
    }

    /// The guesses at one site's `cases` as one cause. It keeps the first's title if that is true of most of them.
    fn one_crash(&self, mut guesses: Vec<Cause>, cases: Vec<usize>, all_crashes: usize) -> Cause {
        let first = guesses.swap_remove(0);
        // "Every program" may be said of one site at most.
        let among = if first.features.iter().any(Feature::is_general) { all_crashes } else { cases.len() };
        if 2 * first.cases.len() > among {
            return Cause { cases, ..first };
        }
        // The programs have nothing in common, so the exception's class tells this cause from the others.
        let thrown = self.results[cases[0]].crash.as_ref().and_then(|crash| crash.exception.split(':').next());
        let thrown = thrown.unwrap_or_default();
        let title = both!("termina de forma anómala con {thrown}", "crashes with {thrown}");
        Cause::new(self.language, Symptom::Crashes, title, "everything", cases)
    }

    /// Failed programs, gathered by the feature that they have and that passing ones lack.
    fn by_feature(&self, symptom: Symptom, mut cases: Vec<usize>, others: &mut Failing) -> Vec<Cause> {
        let (spectrum, rejects) = (&self.survey.spectrum, symptom == Symptom::Rejects);
        let passed = self.passes(symptom, &cases);
        let accepted = Accepted::new(self.language, self.survey, self.programs, self.results, self.used);
        let is_disproved = |feature: &Feature| accepted.has(feature);
        // A construct may be refused only in some places. Line ends or capitals are taken everywhere or nowhere.
        let is_possible = |feature: &Feature| !(rejects && feature.is_general() && is_disproved(feature));
        let mut suspects = Vec::new();
        while !cases.is_empty() {
            let lead = spectrum.likeliest(&self.smallest_kind(&cases), &passed, self.results, rejects, is_possible);
            // A weak lead is still the best guess at what is refused, but not at anything else.
            let lead = lead.filter(|&(_, precision)| rejects || precision >= LIKELY);
            let (feature, precision) = lead.unwrap_or((&Feature::Any, 0.0));
            let mut explained = spectrum.take(&mut cases, feature);
            if rejects {
                explained.extend(self.take_stopped_early(feature, others));
            }
            let is_sure = if rejects { precision >= LIKELY && !is_disproved(feature) } else { precision >= 1.0 };
            suspects.push(Suspect { features: vec![feature], is_sure, cases: explained });
        }
        Suspect::gather(suspects).into_iter().map(|suspect| suspect.into_cause(symptom, self.language)).collect()
    }

    /// For each feature, how many programs have it and are free of a symptom.
    fn passes(&self, symptom: Symptom, failed: &[usize]) -> Vec<usize> {
        // A few dozen whole programs have nearly every feature, and would outvote the small cases that tell them apart.
        let only_whole_fail = failed.iter().all(|&index| self.programs[index].is_whole_program());
        let witnesses = if only_whole_fail { self.used.to_vec() } else { self.smallest_kind(self.used) };
        let is_free = |index: &usize| {
            !failed.contains(index) && symptom.is_ruled_out(&self.programs[*index], &self.results[*index])
        };
        let mut passed = self.survey.spectrum.count(witnesses.into_iter().filter(is_free), symptom == Symptom::Rejects);
        // A keyword that is also refused as the grammar spells it is not refused for its spelling.
        let words = self.words_at_errors(failed);
        self.survey
            .spectrum
            .clear(&mut passed, |it| matches!(it, Feature::Spelled(_, word) if words.contains(&**word)));
        passed
    }

    /// What stops a compiler on a valid program stops it too early on an invalid one.
    fn take_stopped_early(&self, feature: &Feature, others: &mut Failing) -> Vec<usize> {
        let stopper = if matches!(feature, Feature::Verdict(_)) { &Feature::Any } else { feature };
        let followers = others.iter_mut().filter(|(symptom, _)| symptom.may_follow_from_rejecting());
        followers.flat_map(|(_, cases)| self.survey.spectrum.take(cases, stopper)).collect()
    }

    /// The small ones among some programs, if there are any. A whole program shows too much to point at one construct.
    fn smallest_kind(&self, indexes: &[usize]) -> Vec<usize> {
        let small: Vec<usize> = indexes.iter().copied().filter(|&it| !self.programs[it].is_whole_program()).collect();
        if small.is_empty() { indexes.to_vec() } else { small }
    }

    /// The words on the lines where the compiler reported an error.
    fn words_at_errors(&self, cases: &[usize]) -> BTreeSet<&str> {
        let line =
            |&at: &usize| self.programs[at].program.lines().nth(self.results[at].observed.error.line?.checked_sub(1)?);
        cases.iter().filter_map(line).flat_map(|line| line.split(|c: char| !c.is_alphanumeric())).collect()
    }
}
