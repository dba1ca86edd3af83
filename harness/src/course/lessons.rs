//! Turns what one compiler does otherwise than the reference into open examples: as few as will cover all of it.
//!
//! For a second acceptable solution these are the points to declare. For a student they are only counted, to show
//! staff what much of the class shares. No mark depends on them.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::marker::{Marked, Marker};
use crate::assessment::compare::Comparison;
use crate::assessment::observation::Outcome;
use crate::base::locale::{Locale, Text, both};
use crate::base::text;
use crate::cases::differences::findings::Kind;
use crate::cases::differences::forms::{Form, FormFinder, Sort};
use crate::language::open_example::OpenExample;
use crate::language::reference::Verdict;

/// A compiler that differs in more ways than this is not another reading of the same language.
pub const MAX_LESSONS: usize = 60;
/// A wrong line shows another reading only in a compiler that gets at least this share of its lines right.
const SOUND_LINES: f64 = 0.9;

/// What the reference does where a compiler does otherwise.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Stance {
    Accepts,
    FindsAnError,
    Groups,
}

impl Stance {
    pub fn describe(self, locale: Locale) -> &'static str {
        match self {
            Self::Accepts => locale.pick("Solo la referencia lo acepta", "Only the reference accepts this"),
            Self::FindsAnError => {
                locale.pick("Solo la referencia da este error", "Only the reference gives this error")
            }
            Self::Groups => locale.pick("La referencia lo agrupa al revés", "The reference groups this the other way"),
        }
    }
}

/// One way in which a compiler differs, as the example that would leave it open.
#[derive(Clone, Serialize, Deserialize)]
pub struct Lesson {
    pub key: String,
    pub description: Text,
    pub stance: Stance,
    pub example: OpenExample,
    /// Whether no form could be blamed, so that it is about one program only.
    pub is_one_program: bool,
    /// The numbers of the faults, found by the comparison of grammars, that it is a part of.
    pub faults: BTreeSet<usize>,
}

impl Lesson {
    /// Its block, under a comment that says what it is.
    pub fn to_toml(&self, locale: Locale) -> String {
        format!("# {}\n{}", text::one_line(self.description.get(locale)), self.example.to_toml())
    }
}

/// A program to which the compiler gives another verdict than the reference.
struct Disagreement<'a> {
    program: &'a str,
    /// Of the forms that may be to blame.
    keys: BTreeSet<String>,
    fault: Option<usize>,
    /// Whether the compiler accepts the whole program.
    is_accepted: bool,
}

/// The lessons of a marked compiler. If there would be more than [`MAX_LESSONS`], there is just one more than that.
pub fn lessons(marker: &Marker, marked: &Marked) -> Vec<Lesson> {
    let has_faults = !marked.differences.is_empty() || !marker.failed(marked, true).is_empty();
    let Some(finder) = has_faults.then(|| marker.forms.finder()).flatten() else { return Vec::new() };
    let mut learner = Learner { marker, marked, finder, lessons: Vec::new() };
    learner.learn_refusals();
    learner.learn_errors();
    learner.learn_groupings();
    learner.lessons.truncate(MAX_LESSONS + 1);
    learner.lessons
}

struct Learner<'a> {
    marker: &'a Marker<'a>,
    marked: &'a Marked<'a>,
    finder: &'a FormFinder<'a>,
    lessons: Vec<Lesson>,
}

impl<'a> Learner<'a> {
    /// The set's valid programs, or its invalid ones, each with what the compiler made of it.
    fn programs(&self, valid: bool) -> impl Iterator<Item = (usize, &'a Comparison)> + use<'a> {
        let programs = self.marker.set.programs();
        self.marked
            .results
            .iter()
            .enumerate()
            .filter(move |(index, _)| (programs[*index].verdict == Verdict::Valid) == valid)
    }

    fn is_scored(&self, index: usize) -> bool {
        self.marker.set.programs()[index].earns_credit()
    }

    fn of_program(&self, index: usize) -> Disagreement<'a> {
        let case = &self.marker.set.programs()[index];
        let digest = case.input_digest();
        let mut differences = self.marked.differences.iter().map(|it| &it.difference);
        Disagreement {
            program: &case.program,
            keys: self.marker.forms.keys(index).clone(),
            fault: differences.find(|it| it.explains.contains(&digest)).map(|it| it.fault),
            is_accepted: self.marked.results[index].observed.outcome == Outcome::Valid,
        }
    }

    /// The examples of the comparison's differences of some kinds.
    fn of_comparison(&self, kinds: [Kind; 2]) -> Vec<Disagreement<'a>> {
        let differences = self.marked.differences.iter().map(|it| &it.difference).filter(|it| kinds.contains(&it.kind));
        let examples = differences.flat_map(|it| it.examples.iter().map(move |example| (it, example)));
        let disagreements = examples.map(|(difference, example)| Disagreement {
            program: &example.case.program,
            keys: self.finder.forms_at_fault(example).into_iter().flatten().map(|form| form.key).collect(),
            fault: Some(difference.fault),
            is_accepted: difference.kind == Kind::Accepts,
        });
        disagreements.collect()
    }

    fn forms(&self, disagreement: &Disagreement) -> Vec<Form> {
        let forms = self.finder.forms(disagreement.program).into_iter().flatten();
        forms.filter(|form| disagreement.keys.contains(&form.key)).collect()
    }

    /// Adds the lesson of one form of the program at an index, and drops every disagreement that it covers.
    fn learn(&mut self, form: Form, stance: Stance, index: usize, left: &mut Vec<Disagreement>) {
        let program = Some(text::unix_lines(left[index].program));
        let covered = left.extract_if(.., |it| it.keys.contains(&form.key));
        self.lessons.push(Lesson {
            faults: covered.filter_map(|it| it.fault).collect(),
            example: OpenExample { form: Some(form.key.clone()), program, ..OpenExample::default() },
            is_one_program: form.sort == Sort::Program,
            stance,
            key: form.key,
            description: form.name,
        });
    }

    /// A refusal is put down to a form that the compiler accepts nowhere: the one that the most refusals share.
    fn learn_refusals(&mut self) {
        let mut left = self.refusals();
        if left.is_empty() {
            return;
        }
        let accepted = self.programs(true).filter(|(_, result)| result.observed.outcome == Outcome::Valid);
        let accepted: HashSet<&String> = accepted.flat_map(|(index, _)| self.marker.forms.keys(index)).collect();
        left.iter_mut().for_each(|refusal| refusal.keys.retain(|key| !accepted.contains(key)));
        left.sort_by_key(|refusal| refusal.program.len());
        while self.lessons.len() <= MAX_LESSONS {
            let mut counts: HashMap<&String, usize> = HashMap::new();
            left.iter().flat_map(|it| &it.keys).for_each(|key| *counts.entry(key).or_default() += 1);
            let most = counts.values().copied().max().unwrap_or(0);
            let is_commonest = |key: &String| counts[key] == most;
            let Some(index) = left.iter().position(|it| it.keys.iter().any(is_commonest)) else { break };
            let tied = self.forms(&left[index]).into_iter().filter(|form| is_commonest(&form.key));
            let Some(form) = tied.min_by_key(|form| (form.sort, form.key.len())) else { break };
            self.learn(form, Stance::Accepts, index, &mut left);
        }
    }

    fn refusals(&self) -> Vec<Disagreement<'a>> {
        let mut refusals = self.of_comparison([Kind::Refuses, Kind::RefusesOperators]);
        for (index, result) in self.programs(true).filter(|(index, it)| self.is_scored(*index) && !it.passed()) {
            match result.observed.outcome {
                Outcome::Lexical | Outcome::Syntax => refusals.push(self.of_program(index)),
                // A check of names or types objects to what a program means, and no form stands for that.
                Outcome::OtherError if self.marker.set.is_case(index) && !self.marker.language.manifest.interpreted => {
                    let refusal = self.of_program(index);
                    let own = self.forms(&refusal).into_iter().filter(|form| form.sort == Sort::Program);
                    refusals.push(Disagreement { keys: own.map(|form| form.key).collect(), ..refusal });
                }
                _ => {}
            }
        }
        refusals
    }

    /// An error that the compiler does not find is put down to its likeliest form, unless the compiler mostly agrees
    /// with the reference on the programs that have that one.
    fn learn_errors(&mut self) {
        let mut left = self.missed_errors();
        left.sort_by_key(|it| (Reverse(it.is_accepted), it.program.len()));
        let first = self.lessons.len();
        let all: Vec<BTreeSet<String>> = left.iter().map(|it| it.keys.clone()).collect();
        while !left.is_empty() && self.lessons.len() <= MAX_LESSONS {
            let is_borne_out = |form: &Form| {
                let agreed = self.programs(false).filter(|(_, result)| result.passed());
                let agreed = agreed.filter(|(index, _)| self.marker.forms.keys(*index).contains(&form.key)).count();
                agreed <= all.iter().filter(|keys| keys.contains(&form.key)).count()
            };
            let of_error = self.forms(&left[0]).into_iter().filter(|it| matches!(it.sort, Sort::Error | Sort::Program));
            match of_error.into_iter().find(is_borne_out) {
                Some(form) => self.learn(form, Stance::FindsAnError, 0, &mut left),
                None => drop(left.remove(0)),
            }
        }
        self.drop_needless(first, &all);
    }

    /// Drops each lesson from the `first` on that covers only disagreements which one later lesson covers too.
    fn drop_needless(&mut self, first: usize, disagreements: &[BTreeSet<String>]) {
        for index in (first..self.lessons.len()).rev() {
            let covered = || disagreements.iter().filter(|keys| keys.contains(&self.lessons[index].key));
            let is_wider = |&other: &usize| covered().all(|keys| keys.contains(&self.lessons[other].key));
            if let Some(wider) = (index + 1..self.lessons.len()).find(is_wider) {
                let needless = self.lessons.remove(index);
                self.lessons[wider - 1].faults.extend(needless.faults);
            }
        }
    }

    fn missed_errors(&self) -> Vec<Disagreement<'a>> {
        let is_left = |index: usize| self.lessons.iter().all(|it| !self.marker.forms.touches(index, &it.key));
        let scored = || self.programs(false).filter(|(index, _)| self.is_scored(*index));
        let of_right_kind = || scored().map(|(_, result)| result.parts).filter(|parts| parts.kind);
        let has_sound_lines =
            of_right_kind().filter(|parts| parts.line).count() as f64 >= SOUND_LINES * of_right_kind().count() as f64;
        let differs = |result: &Comparison| match result.observed.outcome {
            Outcome::Valid => true,
            Outcome::Lexical | Outcome::Syntax if !result.parts.kind => true,
            Outcome::Lexical | Outcome::Syntax => {
                has_sound_lines && !result.parts.line && result.observed.error.line.is_some()
            }
            _ => false,
        };
        let missed = scored().filter(|(index, result)| differs(result) && is_left(*index));
        let mut all = self.of_comparison([Kind::Accepts, Kind::NoLexicalError]);
        all.extend(missed.map(|(index, _)| self.of_program(index)));
        all
    }

    fn learn_groupings(&mut self) {
        let differences = self.marked.differences.iter().map(|it| &it.difference);
        for difference in differences.filter(|it| it.kind == Kind::Misgroups) {
            for expression in difference.groupings.iter().map(|it| &it.expression) {
                self.lessons.extend(self.finder.grouping_key(expression).map(|key| Lesson {
                    key,
                    description: both!("cómo se agrupa `{expression}`", "how `{expression}` is grouped"),
                    example: OpenExample { grouping: Some(expression.clone()), ..OpenExample::default() },
                    stance: Stance::Groups,
                    is_one_program: false,
                    faults: [difference.fault].into(),
                }));
            }
        }
    }
}
