//! Turns the log of a failed build into faults, each at the line that the student wrote.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::fault::{BuildFault, MAX_FAULTS, MAX_PLACES};
use super::place::{Place, SourceFile};
use super::{PARSER, Specs, conflicts, java};
use crate::base::locale::{Text, both};
use crate::base::text;

/// The most messages of one tool that are read.
const MAX_MESSAGES: usize = 40;
/// The most characters of a message that a title quotes.
const MAX_QUOTED: usize = 200;

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

fn quoted(message: &str) -> String {
    text::one_line(&text::shorten(message.trim().trim_end_matches('.'), MAX_QUOTED))
}

impl Specs {
    /// What the log of a failed build means. Empty if nothing in it is recognised.
    pub fn build_faults(&self, log: &str) -> Vec<BuildFault> {
        let log = text::unix_lines(log);
        let mut faults = [self.jflex_faults(&log), self.cup_faults(&log), self.javac_faults(&log)].concat();
        faults = merge_equal(faults);
        // After a syntax error, CUP's conflicts are those of a grammar that the student did not mean.
        if faults.is_empty() && log.contains("More conflicts encountered than expected") {
            return conflicts::explain(&self.grammar(), &self.scanner());
        }
        faults
    }

    fn jflex_faults(&self, log: &str) -> Vec<BuildFault> {
        static ERROR: LazyLock<Regex> = LazyLock::new(|| {
            pattern(r#"Error in file "[^"\n]*" \(line (?<line>[0-9]+)\): *\n(?<message>.*)(?:\n.*\n(?<indent> *)\^)?"#)
        });
        static GENERAL: LazyLock<Regex> = LazyLock::new(|| {
            pattern(r"(?m)^(?:Error: )?(.*Macro .*(?:cycle|no definition).*|Found no definition .*)$")
        });
        let scanner = self.scanner();
        let title =
            |message: &str| both!("JFlex no acepta el escáner: {}", "JFlex refuses the scanner: {}", quoted(message));
        let fault = |error: Captures| {
            let (line, column) = (error["line"].parse().ok()?, error.name("indent").map(|it| it.len()));
            let place = place_in_line(&scanner.file, line, column);
            Some(BuildFault::new("jflex", title(&error["message"]), vec![place]))
        };
        let mut faults: Vec<_> = ERROR.captures_iter(log).take(MAX_MESSAGES).filter_map(fault).collect();
        // JFlex gives no line for a fault among the macros.
        if let Some(error) = GENERAL.captures(log).filter(|_| faults.is_empty()) {
            let places =
                scanner.problems.iter().take(MAX_PLACES).map(|it| scanner.place(it.span.clone(), it.what.clone()));
            faults.push(BuildFault::new("jflex", title(&error[1]), places.collect()));
        }
        faults
    }

    /// CUP gives no line for most errors, and a late one for a missing `;`, so the reader's own problems come first.
    fn cup_faults(&self, log: &str) -> Vec<BuildFault> {
        static ERROR: LazyLock<Regex> = LazyLock::new(|| {
            pattern(
                r"(?m)^Error ?: (?:Syntax error @ Symbol: \S+ \(\w+:(?<line>[0-9]+)/|Scanner at (?<scanned>[0-9]+)|.*(?:has not been declared|has already been declared|declared as a|Duplicate|must be a|is not a (?:non ?)?terminal))",
            )
        });
        let Some(error) = ERROR.captures(log).filter(|_| !self.parser.is_empty()) else { return Vec::new() };
        let grammar = self.grammar();
        let title = |what: &Text| {
            Text::new(|locale| {
                format!(
                    "{}: {}",
                    locale.pick("CUP no acepta la gramática", "CUP refuses the grammar"),
                    what.get(locale)
                )
            })
        };
        let problems = grammar.problems.iter().map(|problem| {
            let place = grammar.place(problem.span.clone(), problem.what.clone());
            let word = quoted(grammar.file.text()[problem.span.clone()].lines().next().unwrap_or_default());
            let what = Text::new(|locale| format!("`{word}`: {}", problem.what.get(locale)));
            BuildFault::new("cup", title(&what), vec![place])
        });
        let mut faults: Vec<_> = problems.collect();
        let line = error.name("line").or(error.name("scanned")).and_then(|line| line.as_str().parse().ok());
        if let Some(line) = line.filter(|_| faults.is_empty()) {
            let what = both!("error de sintaxis", "syntax error");
            faults.push(BuildFault::new("cup", title(&what), vec![place_in_line(&grammar.file, line, None)]));
        }
        faults
    }

    fn javac_faults(&self, log: &str) -> Vec<BuildFault> {
        static ERROR: LazyLock<Regex> = LazyLock::new(|| {
            pattern(concat!(
                r"(?m)^(?<path>\S.*\.java):(?<line>[0-9]+): error: (?<message>.*)",
                r"(?:\n(?<code>.*)\n(?<indent>[ \t]*)\^(?:\n +symbol: +(?<symbol>.*)(?:\n +location: +(?<location>.*))?)?)?"
            ))
        });
        let fault = |error: Captures| {
            let group = |name: &str| error.name(name).map_or("", |it| it.as_str());
            let symbol = error.name("symbol").map(|it| format!(": {}", it.as_str())).unwrap_or_default();
            let message = quoted(&format!("{}{symbol}", group("message")));
            let word = word_at(group("code"), group("indent").len());
            let place = self.place_of_java(
                &group("path").replace('\\', "/"),
                group("line").parse().ok()?,
                word,
                Text::default(),
            );
            let title = both!("javac no compila el código: {message}", "javac refuses the code: {message}");
            let advice = group("location").ends_with(" sym").then(|| {
                both!("declara `{word}` como terminal en {PARSER}", "declare `{word}` as a terminal in {PARSER}")
            });
            Some(BuildFault { advice, ..BuildFault::new("javac", title, place.into_iter().collect()) })
        };
        ERROR.captures_iter(log).take(MAX_MESSAGES).filter_map(fault).collect()
    }
}

/// The word that javac's caret points at. For a member, the caret is under the dot before it.
fn word_at(code: &str, column: usize) -> &str {
    let rest = code.char_indices().nth(column).map_or("", |(at, _)| code[at..].trim_start_matches('.'));
    &rest[..java::word_length(rest)]
}

/// The word at a column, from 0, or the whole line if the column is unknown or holds none.
fn place_in_line(file: &SourceFile, line: usize, column: Option<usize>) -> Place {
    let span = file.line_span(line);
    let start =
        column.and_then(|column| file.text()[span.clone()].char_indices().nth(column)).map(|(at, _)| span.start + at);
    let length = |start: usize| file.text()[start..span.end].find(char::is_whitespace).unwrap_or(span.end - start);
    match start.filter(|&start| length(start) > 0) {
        Some(start) => file.place(start..start + length(start), Text::default()),
        None => file.place_of_line(line, Text::default()),
    }
}

/// The same message at several places is one fault.
fn merge_equal(faults: Vec<BuildFault>) -> Vec<BuildFault> {
    let mut merged: Vec<BuildFault> = Vec::new();
    for fault in faults {
        match merged.iter_mut().find(|earlier| earlier.title == fault.title) {
            Some(earlier) => earlier.places.extend(fault.places),
            None => merged.push(fault),
        }
    }
    for fault in &mut merged {
        fault.places.dedup();
        fault.places.truncate(MAX_PLACES);
    }
    merged.truncate(MAX_FAULTS);
    merged
}
