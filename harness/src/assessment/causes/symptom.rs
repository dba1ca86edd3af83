//! The ways in which a compiler fails a case.

use crate::assessment::compare::Comparison;
use crate::base::locale::{Locale, Text, both, tr};
use crate::cases::case::Case;
use crate::language::reference::Verdict;

/// Of one kind of error, or of all if there is none. The errors of a valid program are semantic ones.
type Scope = Option<Verdict>;

/// Explained in this order, so that rejecting a construct can account for what follows from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symptom {
    Rejects,
    Crashes,
    Hangs,
    /// It prints no verdict that can be understood.
    Mute,
    WrongOutput,
    /// It lets a semantic error through.
    MissesError,
    /// It lets an error through, whether or not it reports another further on.
    Accepts,
    WrongKind,
    WrongLine,
    /// Its line numbers are out by so many.
    Shifts(isize, Scope),
    /// Its line numbers are out, but not always by the same.
    Misplaces(Scope),
    GivesNoLine(Scope),
    Misnames(Scope),
    GoesOn(Verdict),
    /// It reports one error and no more, where it should list them all and run the rest.
    GivesUp(Verdict),
    ChecksMeaning,
    NotRun,
}

impl Symptom {
    /// The same habit, with only one kind of error.
    pub fn only_with(self, kind: Verdict) -> Self {
        match self {
            Self::Shifts(by, _) => Self::Shifts(by, Some(kind)),
            Self::Misplaces(_) => Self::Misplaces(Some(kind)),
            Self::GivesNoLine(_) => Self::GivesNoLine(Some(kind)),
            Self::Misnames(_) => Self::Misnames(Some(kind)),
            other => other,
        }
    }

    /// The name and title of a symptom that is a cause by itself.
    pub fn habit(self) -> Option<(&'static str, Text)> {
        let of_errors = |scope: Scope, title: fn(Locale, &str) -> String| Text::new(|it| title(it, errors(scope, it)));
        Some(match self {
            Self::Shifts(by, scope) => ("line-numbers", Text::new(|locale| shifted(by, scope, locale))),
            Self::Misplaces(scope) => (
                "line-numbers",
                of_errors(scope, |it, errors| {
                    tr!(it, "cuenta mal las líneas de {errors}", "miscounts the lines of {errors}")
                }),
            ),
            Self::GivesNoLine(scope) => (
                "line-numbers",
                of_errors(scope, |it, errors| tr!(it, "no indica la línea de {errors}", "gives no line for {errors}")),
            ),
            Self::Misnames(scope) => (
                "error-kinds",
                of_errors(scope, |it, errors| {
                    tr!(it, "no indica bien el tipo de {errors}", "does not name the kind of {errors} rightly")
                }),
            ),
            Self::GoesOn(verdict) => (
                "stopping",
                Text::new(|it| tr!(it, "sigue adelante tras un {}", "goes on after a {}", verdict.name(it))),
            ),
            Self::GivesUp(verdict) => (
                "recovery",
                of_errors(Some(verdict), |it, errors| {
                    tr!(it, "no se recupera de {errors}", "does not recover from {errors}")
                }),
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
            Self::MissesError => {
                tr!(locale, "deja pasar un error semántico con {what}", "misses a semantic error with {what}")
            }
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
            Self::WrongOutput => case.is_run_through() && result.passed(),
            Self::MissesError => case.verdict == Verdict::Valid && result.parts.rejected && case.expects_error(),
            Self::WrongKind => case.expects_error() && result.parts.kind,
            Self::WrongLine => !case.lines.is_empty() && result.parts.line,
            _ => result.parts.kind && result.parts.line,
        }
    }

    pub fn may_follow_from_rejecting(self) -> bool {
        matches!(self, Self::WrongKind | Self::WrongLine | Self::Accepts | Self::GoesOn(_))
    }
}

fn errors(scope: Scope, locale: Locale) -> &'static str {
    match scope {
        Some(Verdict::Lexical) => locale.pick("los errores léxicos", "lexical errors"),
        Some(Verdict::Valid) => locale.pick("los errores semánticos", "semantic errors"),
        Some(Verdict::Syntax) => locale.pick("los errores sintácticos", "syntax errors"),
        None => locale.pick("los errores", "errors"),
    }
}

fn shifted(by: isize, scope: Scope, locale: Locale) -> String {
    let amount = if by.abs() == 1 { locale.pick("uno", "one").to_owned() } else { by.abs().to_string() };
    let way = if by < 0 { locale.pick("de menos", "too low") } else { locale.pick("de más", "too high") };
    if scope.is_none() {
        return tr!(locale, "todos los números de línea tienen {amount} {way}", "every line number is {amount} {way}");
    }
    let errors = errors(scope, locale);
    tr!(
        locale,
        "los números de línea de {errors} tienen {amount} {way}",
        "the line numbers of {errors} are {amount} {way}"
    )
}
