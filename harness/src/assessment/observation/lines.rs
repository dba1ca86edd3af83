//! What each line of an output says: the order in which the ways of reading it are tried.

use std::collections::HashMap;

use super::echo::Program;
use super::message_kind::{Claim, MessageKind};
use super::patterns::Patterns;
use super::skeleton_log::{Message, messages};
use super::table::Table;
use super::trace::{self, Frame, Thrown};
use super::{json, wording};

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
    /// Only blank lines follow.
    is_last: bool,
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
            let neighbours =
                Neighbours { above: raw_at(at.checked_sub(1)), below: raw_at(Some(at + 1)), is_last: last == Some(at) };
            let line = |kind| Line { raw: message.raw, kind };
            if let Some(kind) = self.by_form(message, neighbours) {
                lines.push(line(kind));
            } else if let listed @ [_, ..] = &json::read(&output[message.offset..])[..] {
                lines.extend(listed.iter().copied().map(line));
            } else {
                lines.push(line(self.by_words(message, neighbours)));
            }
        }
        lines
    }

    /// The readings that leave no doubt. Staff's come first, but their success does not hide a stack trace.
    fn by_form(&mut self, message: &Message, neighbours: Neighbours) -> Option<MessageKind> {
        self.patterns
            .read(message)
            .or_else(|| stack_trace(message, neighbours))
            .or_else(|| self.patterns.is_success(message).then_some(MessageKind::Success(Claim::Declared)))
            .or_else(|| skeleton(message))
            .or_else(|| message.channel.is_none().then(|| self.table.read(&message.text)).flatten())
    }

    fn by_words(&mut self, message: &Message<'a>, neighbours: Neighbours) -> MessageKind {
        let kind = *self.known.entry(message.raw).or_insert_with(|| wording::read(message));
        let matters = matches!(kind, MessageKind::Error(_) | MessageKind::Failed(_) | MessageKind::Success(_));
        if message.is_error {
            // Its place may be on a later line, so its first line alone does not tell what it says.
            self.known.remove(message.raw);
            kind
        } else if matters {
            self.without_echoes(kind, message, neighbours)
        } else {
            kind
        }
    }

    /// What a message says once the program's own words are taken out of it.
    fn without_echoes(&self, kind: MessageKind, message: &Message, neighbours: Neighbours) -> MessageKind {
        if self.program.has_line(&message.text) {
            return MessageKind::Echo;
        }
        // The last line is the compiler's own, even if the program happens to hold the same words.
        if neighbours.is_last {
            return kind;
        }
        let Some(remainder) = self.program.remove_phrase(&message.text) else {
            let is_a_name =
                !matches!(kind, MessageKind::Success(_)) && self.program.explains_the_word_error(&message.text);
            return if is_a_name { MessageKind::Echo } else { kind };
        };
        match wording::read(&message.with_text(&remainder.text)) {
            // An echo would give the line on which the phrase is, counting from 0 or from 1.
            MessageKind::Place(place) if place.line.is_some_and(|line| line.abs_diff(remainder.line) > 1) => kind,
            own @ (MessageKind::Error(_) | MessageKind::Failed(_)) => own,
            _ => MessageKind::Echo,
        }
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
fn stack_trace(message: &Message, neighbours: Neighbours) -> Option<MessageKind> {
    if message.is_error {
        return None;
    }
    let text = &*message.text;
    if Frame::parse(text).is_some() || trace::is_omission(text) || trace::is_breakdown(text) {
        return Some(MessageKind::Crash);
    }
    let is_python_source = text.starts_with(' ') && neighbours.above.trim_start().starts_with("File \"");
    if is_python_source || trace::is_pointer(neighbours.below) && !neighbours.above.is_empty() {
        return Some(MessageKind::Aside);
    }
    let thrown = Thrown::parse(text, Frame::parse(neighbours.below).is_some())?;
    Some(carried_error(&thrown, message).unwrap_or(MessageKind::Crash))
}

/// The error that an exception was thrown to report, if its class or its message says which kind, or on which line.
fn carried_error(thrown: &Thrown, message: &Message) -> Option<MessageKind> {
    if thrown.is_bug() {
        return None;
    }
    // A bare `Error` or `RuntimeError` is how a language spells "exception", and reports nothing by itself.
    let class = if ["Error", "RuntimeError"].contains(&thrown.class) { "" } else { thrown.class };
    match wording::read(&message.with_text(&format!("{class} {}", thrown.message))) {
        MessageKind::Error(report) if report.kind.is_some() || report.line.is_some() => {
            Some(MessageKind::Error(report))
        }
        // With no line, "expected" is as likely to come from a failed assertion.
        MessageKind::Failed(Some(kind)) if !thrown.class.starts_with("Assertion") => {
            Some(MessageKind::Failed(Some(kind)))
        }
        _ => None,
    }
}
