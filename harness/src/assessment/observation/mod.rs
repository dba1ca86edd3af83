//! What a compiler said about a program, read from its transcript.

pub mod skeleton_log;
mod table;
#[cfg(test)]
mod tests;
mod wording;

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::assessment::observation::skeleton_log::{Message, messages};
use crate::base::locale::{Locale, tr};
use crate::language::reference::Verdict;
use crate::runner::transcript::{End, Transcript};
use table::Table;
pub use wording::fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Outcome {
    Valid,
    Lexical,
    Syntax,
    OtherError,
    Silent,
    NotUnderstood,
    Crashed,
    Timeout,
    OutputLimit,
    NotRun,
}

impl Outcome {
    pub fn is_rejection(self) -> bool {
        matches!(self, Self::Lexical | Self::Syntax | Self::OtherError)
    }

    pub fn name(self, locale: Locale) -> &'static str {
        match self {
            Self::Valid => locale.pick("mensaje de éxito", "success message"),
            Self::Lexical => Verdict::Lexical.name(locale),
            Self::Syntax => Verdict::Syntax.name(locale),
            Self::OtherError => locale.pick("error de otro tipo", "error of another kind"),
            Self::Silent => locale.pick("ningún mensaje", "no message"),
            Self::NotUnderstood => locale.pick("salida no entendida", "output not understood"),
            Self::Crashed => locale.pick("terminación anómala", "crash"),
            Self::Timeout => locale.pick("tiempo agotado", "time-out"),
            Self::OutputLimit => locale.pick("salida sin fin", "endless output"),
            Self::NotRun => locale.pick("no ejecutado", "not run"),
        }
    }
}

impl From<Verdict> for Outcome {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Valid => Self::Valid,
            Verdict::Lexical => Self::Lexical,
            Verdict::Syntax => Self::Syntax,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Lexical,
    Syntax,
    Semantic,
    Runtime,
}

/// One report of an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub kind: Option<ErrorKind>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    at_end: bool,
}

impl Report {
    /// Whether a later report is of another error, and not this one again in other words.
    fn differs_from(&self, later: &Self) -> bool {
        let differ = |a: Option<usize>, b: Option<usize>| a.zip(b).is_some_and(|(a, b)| a != b);
        let same_place = self.column.is_some() && (self.line, self.column) == (later.line, later.column);
        differ(self.line, later.line)
            || differ(self.column, later.column)
            || later.at_end && !self.at_end && self.line.is_some()
            || self.kind.zip(later.kind).is_some_and(|(a, b)| a != b) && !same_place
    }
}

/// What one message says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum MessageKind {
    Error(Report),
    /// That there were errors: a closing line, not a further report.
    Failed(Option<ErrorKind>),
    Success,
    /// That the analysis is over. With no error, that is success.
    Finished,
    Crash,
    /// A place alone, which may go with the error before it.
    Place(Report),
    Unknown,
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Observation {
    pub outcome: Outcome,
    /// The first error.
    pub error: Report,
    /// It reported a further error.
    pub more_errors: bool,
    /// It printed a success message, with or without errors.
    pub success: bool,
}

impl Observation {
    pub fn of(outcome: Outcome) -> Self {
        Self { outcome, error: Report::default(), more_errors: false, success: false }
    }

    pub fn describe(&self, locale: Locale) -> String {
        let name = match self.error.kind {
            Some(ErrorKind::Semantic) => locale.pick("error semántico", "semantic error"),
            Some(ErrorKind::Runtime) => locale.pick("error de ejecución", "run-time error"),
            _ => self.outcome.name(locale),
        };
        match self.error.line {
            Some(line) => tr!(locale, "{name} en la línea {line}", "{name} at line {line}"),
            None if self.outcome.is_rejection() => tr!(locale, "{name}, sin línea", "{name}, with no line"),
            None => name.to_owned(),
        }
    }
}

/// Staff's own patterns. They are tried on each line before the built-in wording.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Patterns {
    ignore: Vec<Pattern>,
    lexical: Vec<Pattern>,
    syntax: Vec<Pattern>,
    semantic: Vec<Pattern>,
    runtime: Vec<Pattern>,
    success: Vec<Pattern>,
}

#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Pattern(Regex);

impl TryFrom<String> for Pattern {
    type Error = regex::Error;

    fn try_from(text: String) -> Result<Self, regex::Error> {
        Regex::new(&text).map(Self)
    }
}

impl Patterns {
    fn read(&self, message: &Message) -> Option<MessageKind> {
        let any = |patterns: &[Pattern]| patterns.iter().any(|pattern| pattern.0.is_match(message.raw));
        let kinds = [
            (&self.lexical, ErrorKind::Lexical),
            (&self.syntax, ErrorKind::Syntax),
            (&self.semantic, ErrorKind::Semantic),
            (&self.runtime, ErrorKind::Runtime),
        ];
        let error = kinds.into_iter().find_map(|(patterns, kind)| {
            let found = patterns.iter().find_map(|pattern| pattern.0.captures(message.raw))?;
            let line = found.name("line").and_then(|digits| digits.as_str().parse().ok());
            let place =
                line.map_or_else(|| wording::place(message), |line| Report { line: Some(line), ..Report::default() });
            Some(MessageKind::Error(Report { kind: Some(kind), ..place }))
        });
        any(&self.ignore)
            .then_some(MessageKind::Nothing)
            .or(error)
            .or(any(&self.success).then_some(MessageKind::Success))
    }
}

/// Reads transcripts. It is a pure function of what it is given.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub patterns: &'a Patterns,
    /// If not, compilers list every error, in any order, and the first in the source counts.
    pub stop_at_first_error: bool,
}

impl Reader<'_> {
    pub fn observe(&self, transcript: &Transcript, program: &str) -> Observation {
        let status = match transcript.end {
            End::Exit(status) => status,
            End::Timeout => return Observation::of(Outcome::Timeout),
            End::OutputLimit => return Observation::of(Outcome::OutputLimit),
            End::MemoryLimit | End::ProcessLimit | End::DiskLimit => return Observation::of(Outcome::Crashed),
        };
        let said = self.said(&transcript.printed(), program);
        let mut reports: Vec<Report> = Vec::new();
        for (index, says) in said.iter().enumerate() {
            match (says, reports.last_mut()) {
                (MessageKind::Error(report), _) => reports.push(*report),
                (MessageKind::Place(place), Some(last))
                    if last.line.is_none()
                        && said[..index].iter().rev().take(3).any(|it| matches!(it, MessageKind::Error(_))) =>
                {
                    (last.line, last.column) = (place.line, place.column);
                }
                _ => {}
            }
        }
        if !self.stop_at_first_error {
            reports.sort_by_key(|it| {
                (
                    matches!(it.kind, Some(ErrorKind::Semantic | ErrorKind::Runtime)),
                    it.line.is_none(),
                    it.line,
                    it.column,
                )
            });
        }
        let failed = said.iter().find_map(|says| if let MessageKind::Failed(kind) = says { Some(*kind) } else { None });
        let success = said.contains(&MessageKind::Success);
        let Some(mut error) = reports.first().copied().or(failed.map(|kind| Report { kind, ..Report::default() }))
        else {
            // 126 and 127 are the shell's own failures; higher, a signal.
            let crashed = said.contains(&MessageKind::Crash) || status > 125 && status < 160;
            let outcome = match () {
                () if success => Outcome::Valid,
                () if crashed => Outcome::Crashed,
                () if said.contains(&MessageKind::Finished) => Outcome::Valid,
                () if said.iter().all(|says| *says == MessageKind::Nothing) => Outcome::Silent,
                () => Outcome::NotUnderstood,
            };
            return Observation { success, ..Observation::of(outcome) };
        };
        let mut more_errors = false;
        for later in reports.iter().skip(1) {
            more_errors |= error.differs_from(later);
            if !more_errors {
                error = Report {
                    kind: error.kind.or(later.kind),
                    line: error.line.or(later.line),
                    column: error.column.or(later.column),
                    ..error
                };
            }
        }
        error.kind = error.kind.or(failed.flatten());
        let outcome = match error.kind {
            Some(ErrorKind::Lexical) => Outcome::Lexical,
            Some(ErrorKind::Syntax) => Outcome::Syntax,
            _ => Outcome::OtherError,
        };
        Observation { outcome, error, more_errors, success }
    }

    /// The output without its success message and the skeleton's routine lines.
    pub fn program_output(&self, output: &str, expected: &str) -> String {
        let is_notice = |line: &&str| {
            !expected.contains(line.trim())
                && matches!(
                    self.said(line, "")[..],
                    [MessageKind::Success | MessageKind::Finished | MessageKind::Nothing]
                )
        };
        output.lines().filter(|line| !is_notice(line)).map(|line| format!("{line}\n")).collect()
    }

    fn said(&self, output: &str, program: &str) -> Vec<MessageKind> {
        let mut table = Table::new(!self.stop_at_first_error);
        let output = table::flatten_html(output);
        let read = |message: &Message| {
            self.patterns
                .read(message)
                .or_else(|| message.channel.is_none().then(|| table.read(&message.text)).flatten())
                .unwrap_or_else(|| wording::read(message, program))
        };
        messages(&output).iter().map(read).collect()
    }
}
