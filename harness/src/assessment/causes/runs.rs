//! The causes of programs that an interpreter runs wrongly, or whose semantic errors it lets through.
//!
//! A construct is blamed if nearly every small case that has it fails. A tree does not show types or scopes, so the
//! other failures go by the section of the document that their cases test.

use std::collections::BTreeMap;

use super::cause::Cause;
use super::spectrum::Spectrum;
use super::symptom::Symptom;
use crate::assessment::compare::Comparison;
use crate::base::locale::{Text, tr};
use crate::cases::case::Case;
use crate::cases::features::Feature;
use crate::language::Language;

/// A construct is blamed if this share of the small cases with it fail, and no fewer than so many.
const BLAMED_SHARE: f64 = 0.8;
const FEWEST_FAILED: usize = 2;
/// How well the cases with a construct must coincide with those of a section for it to be that section's subject.
const SUBJECT_OVERLAP: f64 = 0.6;

pub struct RunCauses<'a> {
    pub language: &'a Language,
    pub spectrum: &'a Spectrum,
    pub programs: &'a [Case],
    pub results: &'a [Comparison],
    /// The indexes of the programs to go by.
    pub used: &'a [usize],
    pub symptom: Symptom,
}

impl RunCauses<'_> {
    /// `failed` are the indexes of the programs that show the symptom.
    pub fn of(&self, failed: Vec<usize>) -> Vec<Cause> {
        let (mut whole, mut small): (Vec<usize>, Vec<usize>) =
            failed.into_iter().partition(|&index| self.programs[index].is_whole_program());
        let mut causes = Vec::new();
        while let Some(feature) = self.blamed(&small) {
            let cases = [self.spectrum.take(&mut small, feature), self.spectrum.take(&mut whole, feature)].concat();
            causes.push(self.cause(Some(feature), true, cases));
        }
        for (section, mut cases) in self.by_section(small) {
            let subject = self.subject_of(section);
            cases.extend(subject.map(|feature| self.spectrum.take(&mut whole, feature)).unwrap_or_default());
            causes.push(Cause { section: section.clone(), ..self.cause(subject, false, cases) });
        }
        // Whole programs use so much that one is more likely lost to a fault already found than to another.
        match causes.iter_mut().max_by_key(|cause| cause.cases.len()) {
            Some(widest) => widest.cases.extend(whole),
            None => causes.push(self.cause(None, false, whole)),
        }
        causes
    }

    fn small_cases(&self) -> impl Iterator<Item = usize> {
        self.used.iter().copied().filter(|&index| !self.programs[index].is_whole_program())
    }

    /// Whether a student would know a feature by name: a kind of node, an operator or a keyword.
    fn is_nameable(&self, feature: &Feature) -> bool {
        match feature {
            Feature::Any | Feature::Node(_) => true,
            Feature::Holds(_, child) => self.language.rules.is_literal(child),
            _ => false,
        }
    }

    fn blamed(&self, failed: &[usize]) -> Option<&Feature> {
        let is_witness = |&index: &usize| self.symptom.is_ruled_out(&self.programs[index], &self.results[index]);
        let passed = self.spectrum.count(self.small_cases().filter(is_witness), false);
        let failures = self.spectrum.count(failed.iter().copied(), false);
        let is_possible = |feature: &Feature| {
            self.is_nameable(feature) && self.spectrum.count_of(&failures, feature) >= FEWEST_FAILED
        };
        let (feature, share) = self.spectrum.likeliest(failed, &passed, self.results, false, is_possible)?;
        (share >= BLAMED_SHARE).then_some(feature)
    }

    fn by_section(&self, cases: Vec<usize>) -> BTreeMap<&Option<String>, Vec<usize>> {
        let mut by_section: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for index in cases {
            by_section.entry(&self.programs[index].spec).or_default().push(index);
        }
        by_section
    }

    /// The construct that a section's cases have and the others lack, if there is one.
    fn subject_of(&self, section: &Option<String>) -> Option<&Feature> {
        let runs = || self.small_cases().filter(|&index| self.programs[index].is_run_through());
        let in_section: Vec<usize> = runs().filter(|&index| self.programs[index].spec == *section).collect();
        let (inside, anywhere) =
            (self.spectrum.count(in_section.iter().copied(), false), self.spectrum.count(runs(), false));
        let overlap = |feature: &Feature| {
            let [inside, anywhere] = [&inside, &anywhere].map(|counts| self.spectrum.count_of(counts, feature));
            2.0 * inside as f64 / (in_section.len() + anywhere).max(1) as f64
        };
        // Of equals, `max_by` keeps the last, and the more general features come first.
        let candidates = self.spectrum.features().iter().rev().filter(|it| self.is_nameable(it) && !it.is_general());
        candidates.max_by(|a, b| overlap(a).total_cmp(&overlap(b))).filter(|best| overlap(best) >= SUBJECT_OVERLAP)
    }

    fn cause(&self, feature: Option<&Feature>, is_sure: bool, cases: Vec<usize>) -> Cause {
        let title = Text::new(|locale| {
            let what = match feature {
                Some(Feature::Holds(_, token)) => self.language.name_of(token, locale),
                Some(feature) => feature.describe(self.language, locale),
                None => tr!(locale, "algunos programas", "some programs"),
            };
            let title = self.symptom.title(&what, false, locale);
            if is_sure || feature.is_none() { title } else { tr!(locale, "a veces {title}", "sometimes {title}") }
        });
        let construct = feature.and_then(Feature::construct).unwrap_or("everything");
        let features = feature.into_iter().cloned().collect();
        Cause { features, ..Cause::new(self.language, self.symptom, title, construct, cases) }
    }
}
