//! Holds the written pack against the built model: on the model's test programs, on the pack's own cases, on mutants
//! of both, and by comparing the two grammars.

mod account;
mod corpus;
mod discrepancy;
mod misreading;
mod mutants;
mod trial;

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::findings::Findings;
use super::model::Model;
use super::pack::{self, Symbols, Title};
use super::programs::Program;
use super::remark::{Origin, Topic};
use crate::assessment::confirm::{Confirmed, confirm};
use crate::base::files;
use crate::base::locale::{Text, both, tr};
use crate::base::text::unix_lines;
use crate::cases;
use crate::cases::case::Case;
use crate::cases::differences::automaton::Automaton;
use crate::cases::differences::findings::{Example, Grouping, Kind};
use crate::cases::differences::forms::{FormFinder, Sort};
use crate::course::comparison::GrammarComparison;
use crate::language::Language;
use crate::language::open_example::OpenExample;
use crate::language::reference::Verdict;
use account::Account;
use trial::{Judge, Standing, Trial};

/// After the model has had to be stopped so often, it is given no more programs that are likely to hang it; and after
/// three times as often, no more at all.
const MAX_STOPS: usize = 3;
/// Seconds are enough, unless the model needs a new JVM for each program. The report says how many were run.
const TIME_FOR_MUTANTS: Duration = Duration::from_secs(300);

/// What the check covered, and how much of it agreed.
#[derive(Debug, Default)]
pub struct Tally {
    pub programs: usize,
    pub mutants: usize,
    pub same_verdict: usize,
    pub same_line: usize,
    /// The further programs, which touch an open point and on which the two disagree.
    pub left_open: usize,
    /// The invalid programs, and those on which CUP's tables stop at the same token as the pack.
    pub invalid: usize,
    pub same_token: usize,
    /// The points at which the two parsers were compared, and the differences found there.
    pub points: usize,
    pub differences: usize,
    /// The cases that the finished pack has.
    pub cases: usize,
}

pub struct Check<'a, 'm> {
    pub folder: &'a Path,
    pub symbols: &'a Symbols<'a>,
    pub title: &'a Title,
    pub model: &'a mut Model<'m>,
    /// The built model's tables.
    pub parser: Automaton,
    pub findings: &'a mut Findings,
}

impl Check<'_, '_> {
    /// Also writes the pack's manifest and its cases, which depend on what is found.
    pub fn run(mut self, programs: &[Program], mutants: usize) -> Result<Tally> {
        // The generated cases are needed here, even if the finished pack will not generate any.
        let needs_vetted_cases = std::mem::take(&mut self.findings.needs_vetted_cases);
        let (mut trials, is_broken) = self.add_programs(programs)?;
        let (language, whole) = (self.load()?, trials.len());
        let cases = cases::of_language(&language, 0)?;
        let made = cases.iter().filter(|case| (case.is_generated() || case.origin().is_some()) && case.scored());
        trials.extend(self.try_all(&language, made.map(|case| case.program.clone()))?);
        let is_broken = is_broken || trial::refuses_all(&trials);
        let blame = |trials: &mut [Trial]| is_broken.then(|| trial::blame_the_model(trials));
        blame(&mut trials);
        let of_mutants = self.try_mutants(&language, trials.split_at(whole), mutants)?;
        let tried = trials.len() + of_mutants.len();
        let of_mutants: Vec<Trial> = of_mutants.into_iter().filter(|trial| is_news(&language, trial)).collect();
        let mut tally = Tally { mutants: of_mutants.len(), cases: cases.len(), ..Tally::default() };
        trials.retain(|trial| is_news(&language, trial));
        trials.extend(of_mutants);
        tally.left_open = tried - trials.len();
        blame(&mut trials);
        tally.count(&trials);
        Account { trials: &trials, specs: &self.model.specs, lexer: self.symbols.lexer }.note(self.findings);
        (tally.points, tally.differences) = self.compare_grammars(&language, &cases)?;
        self.findings.needs_vetted_cases = !is_broken && (self.findings.needs_vetted_cases || needs_vetted_cases);
        pack::write_manifest(self.folder, self.symbols, self.title, self.findings)?;
        if self.findings.needs_vetted_cases {
            tally.cases = self.keep_vetted(&language, &cases)?;
        }
        Ok(tally)
    }

    fn load(&self) -> Result<Language> {
        pack::write_manifest(self.folder, self.symbols, self.title, self.findings)?;
        Language::load(self.folder)
    }

    /// Writes the model's test programs as cases. Gives their trials, and whether the model refuses every valid one.
    fn add_programs(&mut self, programs: &[Program]) -> Result<(Vec<Trial>, bool)> {
        let (language, lexer) = (self.load()?, self.symbols.lexer);
        let judge = Judge { language: &language, lexer, parser: &self.parser };
        let trials = programs.iter().map(|it| judge.try_on(self.model, &lexer.line_ends.apply(&it.text)));
        let mut trials = trials.collect::<Result<Vec<_>>>()?;
        judge.find_misreadings(self.model, &mut trials)?;
        let is_broken = trial::refuses_all(&trials);
        if is_broken {
            trial::blame_the_model(&mut trials);
        }
        let tried: Vec<_> = programs.iter().zip(&trials).collect();
        corpus::write_programs(self.folder, &tried, &self.title.extension, self.findings)?;
        Ok((trials, is_broken))
    }

    fn try_all(&mut self, language: &Language, programs: impl Iterator<Item = String>) -> Result<Vec<Trial>> {
        let judge = Judge { language, lexer: self.symbols.lexer, parser: &self.parser };
        let (mut trials, mut stops) = (Vec::new(), 0);
        for program in programs {
            if stops >= 3 * MAX_STOPS || stops >= MAX_STOPS && judge.meets_rule_for_the_end(&program) {
                continue;
            }
            let trial = judge.try_on(self.model, &program)?;
            stops += usize::from(trial.transcript.end.was_stopped());
            trials.push(trial);
        }
        judge.find_misreadings(self.model, &mut trials)?;
        Ok(trials)
    }

    /// Half the mutants are of the model's own programs, and half of generated ones.
    fn try_mutants(
        &mut self,
        language: &Language,
        (own, generated): (&[Trial], &[Trial]),
        count: usize,
    ) -> Result<Vec<Trial>> {
        let is_base = |trial: &&Trial| trial.verdict == Verdict::Valid && !trial.standing.is_unfair();
        let families = [own, generated].map(|it| it.iter().filter(is_base).map(|it| &*it.program).collect());
        let (lexer, start) = (self.symbols.lexer, Instant::now());
        let mutants = mutants::mutants(language, lexer, &families, count);
        let in_time = mutants.iter().take_while(|_| start.elapsed() < TIME_FOR_MUTANTS);
        self.try_all(language, in_time.map(|text| lexer.line_ends.apply(text)))
    }

    /// Gives the number of points compared, and of differences.
    fn compare_grammars(&mut self, language: &Language, cases: &[Case]) -> Result<(usize, usize)> {
        let model = &mut *self.model;
        let compared =
            GrammarComparison::new(language, cases).compare(model.runner, model.built, &mut model.case_runner)?;
        let found = match compared.findings {
            Ok(found) => found,
            Err(reason) => {
                let what = Text::new(|locale| {
                    tr!(
                        locale,
                        "no se compararon las gramáticas: {}",
                        "the grammars were not compared: {}",
                        reason.get(locale)
                    )
                });
                self.findings.note(Topic::Differs.at(Origin::parser([]), what));
                return Ok((0, 0));
            }
        };
        let confirmed = confirm(language, &found, &compared.transcripts, model.reader);
        let finder = FormFinder::new(language)?;
        for difference in &confirmed {
            self.note_difference(difference);
            self.findings.open_examples.extend(open_examples(&finder, difference)?);
        }
        Ok((found.pairs, confirmed.len()))
    }

    fn note_difference(&mut self, Confirmed { difference, example, .. }: &Confirmed) {
        let verb = match difference.kind {
            Kind::Accepts | Kind::NoLexicalError => both!("solo el modelo acepta", "only the model takes"),
            Kind::Refuses | Kind::RefusesOperators => both!("solo el paquete acepta", "only the pack takes"),
            Kind::Misgroups => both!("agrupan de otro modo", "they group otherwise"),
        };
        let what = Text::new(|locale| format!("{} {}", verb.get(locale), example.what.get(locale)));
        let place = difference.places.first();
        let origin = place.map_or(Origin::parser([]), |place| Origin::new(&place.file, [place.line]));
        self.findings.note(
            Topic::Differs.at(origin, what).shown_by(&example.case.program, example.case.position.map(|at| at.line)),
        );
        self.findings.needs_vetted_cases = true;
    }

    /// Whether the model gives a case the pack's verdict, and takes its nearest valid program.
    fn is_fair(&mut self, language: &Language, case: &Case) -> Result<bool> {
        let judge = Judge { language, lexer: self.symbols.lexer, parser: &self.parser };
        let both = [case].into_iter().chain(case.nearest_valid.as_deref());
        let mut trials = both.map(|case| judge.try_on(self.model, &case.program)).collect::<Result<Vec<_>>>()?;
        let is_fair = |trials: &[Trial]| trials.iter().all(|trial| !trial.standing.is_unfair());
        if is_fair(&trials) {
            judge.find_misreadings(self.model, &mut trials)?;
        }
        Ok(is_fair(&trials))
    }

    /// Writes out the generated cases that are fair to the model, and gives the number of cases that the pack then has.
    fn keep_vetted(&mut self, language: &Language, cases: &[Case]) -> Result<usize> {
        let mut fair = Vec::new();
        for case in cases.iter().filter(|case| case.is_generated() && case.scored()) {
            fair.extend(self.is_fair(language, case)?.then_some(case));
        }
        corpus::write_vetted(self.folder, &fair, self.symbols.lexer.line_ends)?;
        // A written case's nearest valid program is found afresh, and need not be the one that it was generated from.
        let language = self.load()?;
        let written = cases::of_language(&language, 0)?;
        let mut count = written.len();
        for case in written.iter().filter(|case| !case.is_whole_program()) {
            if !self.is_fair(&language, case)? {
                files::remove(&corpus::file_of(self.folder, &case.id))?;
                count -= 1;
            }
        }
        Ok(count)
    }
}

/// A disagreement on a program that touches an open point is known already, and the program is not scored.
fn is_news(language: &Language, trial: &Trial) -> bool {
    trial.standing == Standing::Agrees || language.read(&trial.program).open_points().unwrap_or_default().is_empty()
}

/// The examples that keep a difference between the two grammars out of every student's comparison.
///
/// Each names the narrowest form that is at fault: an invalid program's error, or a valid program itself. A wider one
/// would take cases out of the mark that the model passes.
fn open_examples(finder: &FormFinder, Confirmed { difference, .. }: &Confirmed) -> Result<Vec<OpenExample>> {
    let of_grouping = |it: &Grouping| OpenExample { grouping: Some(it.expression.clone()), ..OpenExample::default() };
    let of_program = |it: &Example| {
        let sort = if it.case.verdict == Verdict::Valid { Sort::Program } else { Sort::Error };
        let form = finder.forms_at_fault(it)?.into_iter().find(|form| form.sort == sort).map(|form| form.key);
        Ok(OpenExample { program: Some(unix_lines(&it.case.program)), form, ..OpenExample::default() })
    };
    match difference.kind {
        Kind::Misgroups => Ok(difference.groupings.iter().map(of_grouping).collect()),
        _ => difference.examples.iter().map(of_program).collect(),
    }
}

impl Tally {
    fn count(&mut self, trials: &[Trial]) {
        let count = |test: fn(&Trial) -> bool| trials.iter().filter(|trial| test(trial)).count();
        self.programs = trials.len();
        self.same_verdict = count(|it| it.standing <= Standing::OtherLine);
        self.same_line = count(|it| it.standing == Standing::Agrees);
        self.invalid = count(|it| it.is_at_same_token.is_some());
        self.same_token = count(|it| it.is_at_same_token == Some(true));
    }
}
