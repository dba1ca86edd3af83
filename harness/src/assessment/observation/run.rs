//! Tells what a program printed from what its interpreter said, since many print both to standard output.

use std::sync::LazyLock;

use regex::Regex;
use serde_json::Value;

use super::conclusion::{conclude, every_error};
use super::fold::{fold, without_colours};
use super::lines::Line;
use super::message_kind::MessageKind;
use super::node_lists;
use super::outcome::{Observation, Outcome, Report};
use super::printable::Printable;
use super::reader::{Reader, STATUSES_OF_A_CRASH};
use super::semantic::meaning;
use super::table::flatten_html;
use crate::cases::behaviour::Output;
use crate::cases::case::Case;
use crate::runner::transcript::{End, Transcript};

/// Only so many headings are tried as the end of a program's output.
const MOST_REPORTS: usize = 8;

/// What an interpreter did with one program.
pub struct ObservedRun {
    /// Its outcome is `Valid` if the program ended with no error, whatever it printed.
    pub observation: Observation,
    /// Every error, in the order printed.
    pub errors: Vec<Report>,
    /// Standard output, without the interpreter's own messages.
    pub output: String,
    /// Whether it printed a sentence that is neither the program's nor understood.
    pub has_unread_message: bool,
}

impl Reader<'_> {
    /// The case only helps to tell the program's lines, which may well say "error", from the interpreter's.
    pub fn observe_run(&self, transcript: &Transcript, case: &Case) -> ObservedRun {
        let program = &case.program;
        let End::Exit(status) = transcript.end else {
            let observation = self.observe(transcript, program);
            return ObservedRun { observation, errors: Vec::new(), output: String::new(), has_unread_message: false };
        };
        let (stdout, stderr) = from_json(&transcript.output)
            .map(|(output, rest)| (output, format!("{rest}\n{}", transcript.errors)))
            .unwrap_or_else(|| (transcript.output.clone(), transcript.errors.clone()));
        let (output, mut said) = self.split(&stdout, case);
        let on_stderr: Vec<MessageKind> = self.lines(&simplified(&stderr), program).iter().map(meaning).collect();
        let has_spoken = on_stderr.iter().any(|kind| *kind != MessageKind::Routine);
        said.extend(on_stderr);

        let mut observation = conclude(&said, STATUSES_OF_A_CRASH.contains(&status), self.stop_at_first_error);
        let has_unread_message = said.iter().any(|kind| is_unread(*kind));
        if matches!(observation.outcome, Outcome::Valid | Outcome::Silent | Outcome::NotUnderstood) {
            // To fail with a message is to report an error, whatever the message's words.
            let has_failed = status != 0 && (has_spoken || has_unread_message) && observation.outcome != Outcome::Valid;
            observation = Observation::of(if has_failed { Outcome::OtherError } else { Outcome::Valid });
        }
        let mut errors = every_error(&said);
        if errors.is_empty() && observation.outcome.is_rejection() {
            errors.push(observation.error);
        }
        ObservedRun { observation, errors, output, has_unread_message }
    }

    /// The program's output, and what the rest of standard output says.
    fn split(&self, stdout: &str, case: &Case) -> (String, Vec<MessageKind>) {
        let expected = case.behaviour().and_then(|it| it.output.as_ref());
        let is_expected = |output: &str| expected.is_some_and(|expected| expected.matches(output));
        if is_expected(stdout) {
            return (stdout.to_owned(), Vec::new());
        }
        let plain = without_prompts(&simplified(stdout), expected);
        let lines = self.authors(&plain, case, expected);
        // Reports that follow the output may hold any word, such as the names in a symbol table.
        let ends = (0..lines.len()).filter(|&at| opens_a_report(lines[at])).take(MOST_REPORTS).chain([lines.len()]);
        let output =
            ends.map(|end| text_of(&lines[..end], |author| author == Author::Program)).find(|it| is_expected(it));
        // A wrong output is shown with its remarks, in case they were the program's after all.
        let output = output.unwrap_or_else(|| text_of(&lines, |author| !matches!(author, Author::Message(_))));
        let said = lines.iter().filter_map(|(_, author)| match author {
            Author::Program => None,
            Author::Remark(kind) | Author::Message(kind) => Some(*kind),
        });
        (output, said.collect())
    }

    fn authors<'t>(&'t self, stdout: &'t str, case: &'t Case, expected: Option<&Output>) -> Vec<(&'t str, Author)> {
        let printable = Printable::of(case);
        let is_own =
            |raw: &str| raw.trim().is_empty() || printable.is_own(raw) || expected.is_some_and(|it| it.has_line(raw));
        let author = |line: &Line| match meaning(line) {
            _ if is_own(line.raw) => Author::Program,
            kind if is_message(kind) => Author::Message(kind),
            kind if is_known_remark(line) || printable.is_foreign(line.raw) => Author::Remark(kind),
            _ if printable.is_border(line.raw) => Author::Remark(MessageKind::Aside),
            _ => Author::Program,
        };
        self.lines(stdout, &case.program).iter().map(|line| (line.raw, author(line))).collect()
    }
}

/// Who printed a line of standard output.
#[derive(Clone, Copy, PartialEq)]
enum Author {
    Program,
    /// Probably the interpreter: a banner, a timing, a table's border, or a message that is not understood.
    Remark(MessageKind),
    /// Surely the interpreter.
    Message(MessageKind),
}

fn text_of(lines: &[(&str, Author)], is_kept: fn(Author) -> bool) -> String {
    lines.iter().filter(|(_, author)| is_kept(*author)).map(|(line, _)| format!("{line}\n")).collect()
}

/// Whether a line starts one of the reports that the courses ask for, besides the table of errors.
fn opens_a_report((line, author): (&str, Author)) -> bool {
    static HEADING: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"tabla de simbolos|symbol table|^\W*(simbolos|symbols|arbol|ast|syntax tree|digraph)\b";
        Regex::new(pattern).expect("a valid pattern")
    });
    let line = fold(line);
    ["<html", "<!doctype", "<table"].iter().any(|tag| line.trim_start().starts_with(tag))
        || author != Author::Program && HEADING.is_match(&line)
}

/// A stream with no colours, and with each error of an HTML table or of a Node list on one line.
fn simplified(stream: &str) -> String {
    node_lists::as_json(&flatten_html(&without_colours(stream))).into_owned()
}

/// Many consoles start each line with `>`.
fn without_prompts(stdout: &str, expected: Option<&Output>) -> String {
    let has_prompt = |line: &str| line.starts_with('>');
    if expected.is_some_and(|it| it.text.lines().any(has_prompt)) {
        return stdout.to_owned();
    }
    let bare = |line| if has_prompt(line) { str::trim_start_matches(line, '>').trim_start() } else { line };
    stdout.lines().map(|line| format!("{}\n", bare(line))).collect()
}

/// The output and the rest of an answer such as `{"consola": "…", "errores": […]}`, as a web page's server gives.
fn from_json(stdout: &str) -> Option<(String, String)> {
    let Ok(Value::Object(mut fields)) = serde_json::from_str(stdout) else { return None };
    let is_output = |name: &&String| ["output", "salida", "consol"].iter().any(|word| fold(name).contains(word));
    let output = match fields.remove(&fields.keys().find(is_output)?.clone())? {
        Value::String(text) => text,
        Value::Array(lines) => {
            lines.iter().map(|line| line.as_str().map_or_else(|| line.to_string(), String::from) + "\n").collect()
        }
        _ => return None,
    };
    fields.retain(|name, _| fold(name).contains("error"));
    Some((output, Value::Object(fields).to_string()))
}

fn is_unread(kind: MessageKind) -> bool {
    matches!(kind, MessageKind::Unknown | MessageKind::Echo | MessageKind::UnreadRow | MessageKind::Place(_))
}

/// Whether a line is surely the interpreter's.
fn is_message(kind: MessageKind) -> bool {
    !matches!(kind, MessageKind::Unknown | MessageKind::Echo | MessageKind::Progress | MessageKind::Aside)
}

fn is_known_remark(line: &Line) -> bool {
    matches!(line.kind, MessageKind::Progress | MessageKind::Aside) && line.raw.contains(char::is_alphabetic)
}
