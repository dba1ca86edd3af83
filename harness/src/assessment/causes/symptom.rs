//! The ways in which a compiler fails a case.

use std::collections::BTreeMap;

use crate::assessment::compare::Comparison;
use crate::assessment::observation::{ErrorKind, Outcome};
use crate::base::locale::{Locale, Text, both, tr};
use crate::cases::case::Case;
use crate::language::reference::Verdict;

/// The share of its errors on which a compiler must do a thing for that to be a habit.
const HABIT: f64 = 0.6;

/// Of one kind of error, or of all if there is none.
type Scope = Option<Verdict>;

/// Explained in this order, so that rejecting a construct can account for what follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symptom {
    Rejects,
    Crashes,
    Hangs,
    Mute,
    WrongOutput,
    Accepts,
    WrongKind,
    WrongLine,
    Shifts(isize, Scope),
    Misplaces(Scope),
    GivesNoLine(Scope),
    Misnames(Scope),
    GoesOn(Verdict),
    ChecksMeaning,
    NotRun,
}

/// What a compiler does with most errors of each kind.
pub struct Habits(BTreeMap<Verdict, Vec<Symptom>>);

impl Habits {
    pub fn of<'a>(results: impl Iterator<Item = (&'a Case, &'a Comparison)> + Clone) -> Self {
        let valid = results.clone().filter(|(case, _)| !case.expects_error());
        // One that stops early on most programs gives wrong lines without miscounting them.
        let gets_through = 2 * valid.clone().filter(|(_, result)| result.observed.outcome.is_rejection()).count()
            <= valid.clone().count();
        let accepts_some = valid.clone().any(|(_, result)| result.passed()) || valid.clone().next().is_none();
        let of_kind = |verdict: Verdict, scope: Scope| {
            let rejected = results
                .clone()
                .filter(|(case, result)| case.verdict == verdict && result.parts.rejected && !case.lines.is_empty());
            let mut counts: BTreeMap<Symptom, usize> = BTreeMap::new();
            for (case, result) in rejected.clone() {
                let by_line = match shift(case, result) {
                    None => vec![Symptom::GivesNoLine(scope)],
                    Some(0) => Vec::new(),
                    Some(_) if !accepts_some => Vec::new(),
                    Some(by) => [Symptom::Shifts(by, scope)]
                        .into_iter()
                        .chain((!result.parts.line && gets_through).then_some(Symptom::Misplaces(scope)))
                        .collect(),
                };
                for symptom in
                    by_line.into_iter().chain((!result.parts.kind && gets_through).then_some(Symptom::Misnames(scope)))
                {
                    *counts.entry(symptom).or_default() += 1;
                }
            }
            let least = (HABIT * rejected.count() as f64).max(3.0);
            counts
                .into_iter()
                .filter(|(_, count)| *count as f64 >= least)
                .map(|(symptom, _)| symptom)
                .collect::<Vec<_>>()
        };
        let kinds = [Verdict::Lexical, Verdict::Syntax];
        let unscoped = kinds.map(|verdict| of_kind(verdict, None));
        let habits = |(verdict, own): (Verdict, &Vec<Symptom>)| {
            let pairs = own.iter().zip(of_kind(verdict, Some(verdict)));
            (
                verdict,
                pairs.map(|(all, one)| if unscoped.iter().all(|it| it.contains(all)) { *all } else { one }).collect(),
            )
        };
        Self(kinds.into_iter().zip(&unscoped).map(habits).collect())
    }

    pub fn symptoms(&self, case: &Case, result: &Comparison) -> Vec<Symptom> {
        let only = match result.observed.outcome {
            _ if result.passed() => return Vec::new(),
            Outcome::Crashed => Symptom::Crashes,
            Outcome::Timeout | Outcome::OutputLimit => Symptom::Hangs,
            Outcome::NotRun => Symptom::NotRun,
            _ if result.wrong_output.is_some() => Symptom::WrongOutput,
            _ if case.verdict == Verdict::Valid && case.expects_error() && !result.parts.rejected => {
                Symptom::WrongOutput
            }
            Outcome::Silent | Outcome::NotUnderstood => Symptom::Mute,
            Outcome::Valid => Symptom::Accepts,
            _ if case.run.is_none() && result.observed.error.kind == Some(ErrorKind::Semantic) => {
                Symptom::ChecksMeaning
            }
            _ if !case.expects_error() => Symptom::Rejects,
            _ => return self.of_rejection(case, result),
        };
        vec![only]
    }

    fn of_rejection(&self, case: &Case, result: &Comparison) -> Vec<Symptom> {
        let habit = |is: &dyn Fn(&Symptom) -> bool| self.0.get(&case.verdict)?.iter().copied().find(is);
        let shift = shift(case, result);
        let is_lexical = case.verdict == Verdict::Lexical;
        let line = (!result.parts.line).then(|| {
            let habit = habit(&|habit| match habit {
                Symptom::Shifts(by, _) => shift == Some(*by),
                Symptom::Misplaces(_) => shift.is_some(),
                other => matches!(other, Symptom::GivesNoLine(_)) && shift.is_none(),
            });
            // An error reported further on, or at the end of the file, means that the true one was let through.
            let later = shift.map_or(result.observed.outcome == Outcome::Syntax, |by| by > 0);
            habit.unwrap_or(if later && case.run.is_none() && !(is_lexical && result.parts.kind) {
                Symptom::Accepts
            } else {
                Symptom::WrongLine
            })
        });
        let misplaced = matches!(line, Some(Symptom::Accepts | Symptom::WrongLine));
        let kind = (!result.parts.kind && !misplaced).then(|| {
            habit(&|habit| matches!(habit, Symptom::Misnames(_))).unwrap_or(if is_lexical {
                Symptom::Accepts
            } else {
                Symptom::WrongKind
            })
        });
        let reported = if result.observed.outcome == Outcome::Lexical { Verdict::Lexical } else { Verdict::Syntax };
        let goes_on = (!result.parts.stopped && !misplaced).then_some(Symptom::GoesOn(reported));
        [line, kind, goes_on].into_iter().flatten().collect()
    }
}

/// By how many lines the report misses the token at fault.
fn shift(case: &Case, result: &Comparison) -> Option<isize> {
    Some(result.observed.error.line?.cast_signed().saturating_sub(case.lines.last()?.cast_signed()))
}

impl Symptom {
    /// The name and title of a symptom that is a cause by itself.
    pub fn habit(self) -> Option<(&'static str, Text)> {
        let errors = |scope: Scope, locale: Locale| match scope {
            Some(Verdict::Lexical) => locale.pick("los errores léxicos", "lexical errors"),
            Some(_) => locale.pick("los errores sintácticos", "syntax errors"),
            None => locale.pick("los errores", "errors"),
        };
        let shifted = |by: isize, scope: Scope, locale: Locale| {
            let amount = if by.abs() == 1 { locale.pick("uno", "one").to_owned() } else { by.abs().to_string() };
            let way = if by < 0 { locale.pick("de menos", "too low") } else { locale.pick("de más", "too high") };
            match scope {
                None => tr!(
                    locale,
                    "todos los números de línea tienen {amount} {way}",
                    "every line number is {amount} {way}"
                ),
                _ => tr!(
                    locale,
                    "los números de línea de {} tienen {amount} {way}",
                    "the line numbers of {} are {amount} {way}",
                    errors(scope, locale)
                ),
            }
        };
        Some(match self {
            Self::Shifts(by, scope) => ("line-numbers", Text::new(|locale| shifted(by, scope, locale))),
            Self::Misplaces(scope) => (
                "line-numbers",
                Text::new(|it| tr!(it, "cuenta mal las líneas de {}", "miscounts the lines of {}", errors(scope, it))),
            ),
            Self::GivesNoLine(scope) => (
                "line-numbers",
                Text::new(|it| tr!(it, "no indica la línea de {}", "gives no line for {}", errors(scope, it))),
            ),
            Self::Misnames(scope) => (
                "error-kinds",
                Text::new(|it| {
                    tr!(it, "no indica bien el tipo de {}", "does not name the kind of {} rightly", errors(scope, it))
                }),
            ),
            Self::GoesOn(verdict) => (
                "stopping",
                Text::new(|it| tr!(it, "sigue adelante tras un {}", "goes on after a {}", verdict.name(it))),
            ),
            Self::ChecksMeaning => (
                "semantic-checks",
                both!(
                    "da errores semánticos donde solo se piden el léxico y la sintaxis",
                    "reports semantic errors where only tokens and syntax are asked for"
                ),
            ),
            Self::NotRun => (
                "everything",
                both!(
                    "no terminó ninguno de los primeros casos; el resto no se ejecutó",
                    "finished none of the first cases; the rest were not run"
                ),
            ),
            _ => return None,
        })
    }

    /// The title of a symptom that shows on `what`, which may be a matter of layout.
    pub fn title(self, what: &str, is_layout: bool, locale: Locale) -> String {
        match self {
            Self::Rejects if is_layout => tr!(locale, "falla con {what}", "fails on {what}"),
            Self::Rejects => tr!(locale, "rechaza {what}", "rejects {what}"),
            Self::Crashes => tr!(locale, "termina de forma anómala con {what}", "crashes on {what}"),
            Self::Hangs => tr!(locale, "no termina con {what}", "never ends on {what}"),
            Self::Mute => tr!(
                locale,
                "no escribe ningún veredicto que se entienda con {what}",
                "prints no verdict that can be understood for {what}"
            ),
            Self::WrongOutput => tr!(locale, "ejecuta mal {what}", "runs {what} wrongly"),
            Self::WrongKind => {
                tr!(locale, "confunde el tipo de error con {what}", "names the wrong kind of error with {what}")
            }
            _ => tr!(locale, "indica mal la línea con {what}", "gives the wrong line with {what}"),
        }
    }

    /// Whether a case is evidence against its features having this symptom.
    pub fn is_ruled_out(self, case: &Case, result: &Comparison) -> bool {
        match self {
            Self::Rejects => result.parts.kind && result.parts.line && !(case.expects_error() && case.lines.is_empty()),
            Self::WrongOutput => case.run.is_some() && result.passed(),
            Self::WrongKind => case.expects_error() && result.parts.kind,
            Self::WrongLine => !case.lines.is_empty() && result.parts.line,
            _ => result.parts.kind && result.parts.line,
        }
    }

    pub fn may_follow_from_rejecting(self) -> bool {
        matches!(self, Self::WrongKind | Self::WrongLine | Self::Accepts | Self::GoesOn(_))
    }
}
