//! The way in: a transcript goes in, and what the compiler decided comes out.

use std::ops::Range;

use super::conclusion::conclude;
use super::lines::{Line, LineReader};
use super::message_kind::MessageKind;
use super::outcome::{Observation, Outcome};
use super::patterns::Patterns;
use super::table::flatten_html;
use super::unread::{self, UnreadMessage};
use crate::runner::transcript::{End, Transcript};

/// The shell's own failures (126 and 127), and 128 plus the number of a signal.
pub(super) const STATUSES_OF_A_CRASH: Range<i32> = 126..160;

/// Reads transcripts. It is a pure function of what it is given.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub patterns: &'a Patterns,
    /// If not, compilers list every error, in any order, and the first in the source counts.
    pub stop_at_first_error: bool,
}

impl<'a> Reader<'a> {
    /// What the compiler said about the program.
    pub fn observe(&self, transcript: &Transcript, program: &str) -> Observation {
        let status = match transcript.end {
            End::Exit(status) => status,
            End::Timeout => return Observation::of(Outcome::Timeout),
            End::OutputLimit => return Observation::of(Outcome::OutputLimit),
            End::MemoryLimit | End::ProcessLimit | End::DiskLimit => return Observation::of(Outcome::Crashed),
        };
        let printed = transcript.printed();
        let output = flatten_html(&printed);
        let kinds: Vec<MessageKind> = self.lines(&output, program).iter().map(|line| line.kind).collect();
        conclude(&kinds, STATUSES_OF_A_CRASH.contains(&status), self.stop_at_first_error)
    }

    /// The lines most likely to be the verdict, in the order printed, if the output was not understood or its error
    /// is of no known kind. Otherwise there are none.
    pub fn unread(&self, transcript: &Transcript, program: &str) -> Vec<UnreadMessage> {
        let observation = self.observe(transcript, program);
        let printed = transcript.printed();
        let output = flatten_html(&printed);
        let chosen = match observation.outcome {
            Outcome::NotUnderstood => unread::likely_verdicts(&self.lines(&output, program)),
            Outcome::OtherError if observation.error.kind.is_none() => {
                unread::error_of_no_kind(&self.lines(&output, program))
            }
            _ => Vec::new(),
        };
        chosen.into_iter().map(|raw| UnreadMessage::new(raw, program)).collect()
    }

    /// The output without its success message and the skeleton's routine lines.
    pub fn program_output(&self, output: &str, expected: &str) -> String {
        let is_notice = |line: &str| {
            !expected.contains(line.trim())
                && matches!(
                    self.lines(line, "")[..],
                    [Line { kind: MessageKind::Success(_) | MessageKind::Routine, .. }]
                )
        };
        output.lines().filter(|line| !is_notice(line)).map(|line| format!("{line}\n")).collect()
    }

    pub(super) fn lines<'text>(&self, output: &'text str, program: &'text str) -> Vec<Line<'text>>
    where
        'a: 'text,
    {
        LineReader::new(self.patterns, program, !self.stop_at_first_error).read(output)
    }
}
