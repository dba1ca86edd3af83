//! What each line of an output says: the order in which the ways of reading it are tried.

use std::collections::HashMap;

use super::echo::Program;
use super::message_kind::{Claim, MessageKind};
use super::outcome::Report;
use super::patterns::Patterns;
use super::skeleton_log::{Message, messages};
use super::table::Table;
use super::trace::{self, Frame, Thrown};
use super::{json, place, wording};

/// A line as it was printed, and what it says.
pub struct Line<'a> {
    pub raw: &'a str,
    pub kind: MessageKind,
}

/// The lines just above and below a message, or nothing at the ends of the output.
#[derive(Clone, Copy)]
struct Neighbours<'a> {
    above: &'a str,
    below: &'a str,
}

pub struct LineReader<'a> {
    patterns: &'a Patterns,
    program: Program<'a>,
    table: Table,
    /// The wording of the lines read so far, since a talkative compiler repeats itself.
    known: HashMap<&'a str, MessageKind>,
}

impl<'a> LineReader<'a> {
    pub fn new(patterns: &'a Patterns, program: &'a str, expects_tables: bool) -> Self {
        Self { patterns, program: Program::new(program), table: Table::new(expects_tables), known: HashMap::new() }
    }

    pub fn read(mut self, output: &'a str) -> Vec<Line<'a>> {
        let messages = messages(output);
        let last = messages.iter().rposition(|message| !message.raw.trim().is_empty());
        let raw_at = |at: Option<usize>| at.and_then(|at| messages.get(at)).map_or("", |message| message.raw);
        let mut lines = Vec::with_capacity(messages.len());
        for (at, message) in messages.iter().enumerate() {
            let neighbours = Neighbours { above: raw_at(at.checked_sub(1)), below: raw_at(Some(at + 1)) };
            let line = |kind| Line { raw: message.raw, kind };
            if let Some(kind) = self.by_form(message, neighbours) {
                lines.push(line(kind));
            } else if let listed @ [_, ..] = &json::read(message, output)[..] {
                lines.extend(listed.iter().copied().map(line));
            } else {
                lines.push(line(self.by_words(message, last == Some(at))));
            }
        }
        lines
    }

    /// The readings that leave no doubt. Staff's come first, but their success does not hide a stack trace.
    fn by_form(&mut self, message: &Message, neighbours: Neighbours) -> Option<MessageKind> {
        self.patterns
            .read(message)
            .or_else(|| stack_trace(message, neighbours, &self.program))
            .or_else(|| self.patterns.is_success(message).then_some(MessageKind::Success(Claim::Declared)))
            .or_else(|| skeleton(message))
            .or_else(|| message.channel.is_none().then(|| self.table.read(&message.text)).flatten())
    }

    fn by_words(&mut self, message: &Message<'a>, is_last: bool) -> MessageKind {
        if message.is_error {
            return wording::read(message);
        }
        // A message with a lexeme may span lines, so its first does not identify it.
        if is_last || message.lexeme.is_some() {
            return self.program.read_without_echoes(message, is_last);
        }
        *self.known.entry(message.raw).or_insert_with(|| self.program.read_without_echoes(message, false))
    }
}

/// The skeleton's fixed lines, which are most of what most compilers print.
fn skeleton(message: &Message) -> Option<MessageKind> {
    if message.is_error {
        None
    } else if message.is_success() {
        Some(MessageKind::Success(Claim::Declared))
    } else if message.text.trim().is_empty() {
        Some(if message.lexeme.is_some() { MessageKind::Echo } else { MessageKind::Routine })
    } else {
        message.is_routine().then_some(MessageKind::Routine)
    }
}

/// The lines of a stack trace, and the source that a trace or an error quotes.
fn stack_trace(message: &Message, neighbours: Neighbours, program: &Program) -> Option<MessageKind> {
    if message.is_error {
        return None;
    }
    let text = &*message.text;
    if Frame::parse(text).is_some() || trace::is_omission(text) || trace::is_breakdown(text) {
        return Some(MessageKind::Crash);
    }
    if trace::is_quoted_source(text, neighbours.above, neighbours.below) {
        return Some(MessageKind::Aside);
    }
    let thrower = Frame::parse(neighbours.below);
    let thrown = Thrown::parse(text, thrower.is_some())?;
    if thrower.is_none() && program.has_word(thrown.class) {
        return None;
    }
    Some(carried_error(&thrown, thrower.as_ref(), message).unwrap_or(MessageKind::Crash))
}

/// The error that an exception was thrown to report, if its words or its thrower tell the kind, or it gives a line.
fn carried_error(thrown: &Thrown, thrower: Option<&Frame>, message: &Message) -> Option<MessageKind> {
    if thrown.is_bug() {
        return None;
    }
    // A bare `Error` or `RuntimeError` is how a language spells "exception", and reports nothing by itself.
    let class = if ["Error", "RuntimeError"].contains(&thrown.class) { "" } else { thrown.class };
    let text = format!("{class} {}", thrown.message);
    let message = message.with_text(&text);
    let by_thrower = thrower.filter(|_| thrown.is_a_students_own()).and_then(Frame::phase);
    let kind = match wording::read(&message) {
        said @ (MessageKind::Error(Report { kind: Some(_), .. }) | MessageKind::Failed(Some(_))) => return Some(said),
        _ => by_thrower,
    };
    match place::of(&message) {
        place if place.line.is_some() => Some(MessageKind::Error(Report { kind, ..place })),
        _ => kind.map(|kind| MessageKind::Failed(Some(kind))),
    }
}
