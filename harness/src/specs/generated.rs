//! Leads from a line of the generated `Scanner.java` or `parser.java` back to the line that the student wrote.
//!
//! Both tools copy the student's Java unchanged, so each block of it is found by searching for its text.

use std::sync::LazyLock;

use regex::Regex;

use super::cup::{self, Grammar};
use super::flex::Scanner;
use super::place::{Place, SourceFile, Span};
use super::{Specs, java};
use crate::base::locale::Text;

pub const GENERATED_SCANNER: &str = "src/compiler/lexical/Scanner.java";
pub const GENERATED_PARSER: &str = "src/compiler/syntax/parser.java";

/// The most blocks of Java that are searched for in a whole generated file.
const MAX_SEARCHES: usize = 2_000;

/// For each line of a generated file, the line of its specification, or 0.
struct LineMap<'a> {
    spec: &'a SourceFile,
    generated: SourceFile,
    lines: Vec<usize>,
}

impl<'a> LineMap<'a> {
    fn new(spec: &'a SourceFile, generated: &str) -> Self {
        let generated = SourceFile::new("", generated, Vec::new());
        Self { spec, lines: vec![0; generated.line_of(generated.text().len())], generated }
    }

    /// Maps the first copy of a block that lies within part of the generated file, between the given texts.
    fn add_copy(&mut self, block: Span, within: Span, (before, after): (&str, &str)) {
        let written = &self.spec.text()[block.clone()];
        let code = written.trim();
        let found = self.generated.text()[within.clone()].find(&format!("{before}{code}{after}"));
        let Some(at) = found.filter(|_| !code.is_empty()) else { return };
        let first = self.spec.line_of(block.end - written.trim_start().len());
        let copy = self.lines.iter_mut().skip(self.generated.line_of(within.start + at + before.len()) - 1);
        copy.zip(first..).take(code.lines().count()).for_each(|(line, source)| *line = source);
    }

    fn everything(&self) -> Span {
        0..self.generated.text().len()
    }
}

pub fn scanner_lines(scanner: &Scanner, generated: &str) -> Vec<usize> {
    let mut map = LineMap::new(&scanner.file, generated);
    for block in scanner.code.iter().take(MAX_SEARCHES) {
        map.add_copy(block.clone(), map.everything(), ("", ""));
    }
    // JFlex writes equal actions once. Going backwards leaves their lines to the first rule that has them.
    for rule in scanner.rules.iter().rev().filter(|rule| scanner.file.text()[rule.action.clone()].ends_with('}')) {
        map.add_copy(rule.action.start + 1..rule.action.end - 1, map.everything(), ("{ ", "\n"));
    }
    map.lines
}

pub fn parser_lines(grammar: &Grammar, generated: &str) -> Vec<usize> {
    let text = grammar.file.text();
    let mut map = LineMap::new(&grammar.file, generated);
    let rules_start = grammar.written().next().map_or(text.len(), |(_, first)| first.heading.start);
    let imports = text[..rules_start]
        .match_indices("import ")
        .map(|(at, _)| at..grammar.file.line_span(grammar.file.line_of(at)).end);
    let imports = imports.filter_map(|line| Some(line.start..line.start + text[line].find(';')? + 1));
    let blocks = grammar.code.iter().filter(|code| code.start < rules_start).map(|code| cup::inside(text, code));
    for block in imports.chain(blocks).take(MAX_SEARCHES) {
        map.add_copy(block, map.everything(), ("", ""));
    }
    for (production, case) in action_cases(generated).filter(|(production, _)| *production < grammar.productions.len())
    {
        add_production(&mut map, grammar, production, case);
    }
    map.lines
}

/// Each production's `case` in the generated parser's `switch`.
fn action_cases(generated: &str) -> impl Iterator<Item = (usize, Span)> {
    static CASE: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?s)case ([0-9]+): // \S+ ::= [^\n]*\n(.*?)return CUP\$\w+\$result;").expect("a valid pattern")
    });
    CASE.captures_iter(generated).filter_map(|case| Some((case[1].parse().ok()?, case.get(2)?.range())))
}

/// The action's lines go to the action. The rest, such as the casts of labelled symbols, go to the production.
fn add_production(map: &mut LineMap, grammar: &Grammar, production: usize, case: Span) {
    let production = &grammar.productions[production];
    let host = production.host.map_or(production, |host| &grammar.productions[host]);
    map.lines[map.generated.line_of(case.start) - 1..map.generated.line_of(case.end)]
        .fill(map.spec.line_of(host.span.start));
    let Some(action) = &production.action else { return };
    let from = grammar.code.partition_point(|code| code.start < action.start);
    for code in grammar.code[from..].iter().take_while(|code| code.end <= action.end) {
        map.add_copy(cup::inside(map.spec.text(), code), case.clone(), ("", ""));
    }
}

impl Specs {
    /// The student's own line for a line of a Java file, which is named by its path or by the end of its path.
    ///
    /// `word` is underlined if the line has it, and otherwise the whole line is.
    pub fn place_of_java(&self, path: &str, line: usize, word: &str, label: Text) -> Option<Place> {
        let is_named = |whole: &str| whole.strip_suffix(path).is_some_and(|it| it.is_empty() || it.ends_with('/'));
        let mapped = |lines: &[usize]| lines.get(line.checked_sub(1)?).copied().filter(|&line| line > 0);
        let (file, line) = if is_named(GENERATED_SCANNER) {
            (self.scanner().file, mapped(&self.scanner_lines)?)
        } else if is_named(GENERATED_PARSER) {
            (self.grammar().file, mapped(&self.parser_lines)?)
        } else {
            let (path, text) = self.sources.iter().find(|(whole, _)| is_named(whole))?;
            (
                SourceFile::new(path, text, Vec::new()),
                Some(line).filter(|line| (1..=text.lines().count()).contains(line))?,
            )
        };
        let found = java::code(file.text(), file.line_span(line)).find(|token| token.text == word);
        Some(found.map_or_else(|| file.place_of_line(line, label.clone()), |it| file.place(it.span, label.clone())))
    }

    /// The student's own line for a frame of a stack trace, such as `compiler.syntax.parser`, `parser.java`, 120.
    pub fn place_of_frame(&self, class: &str, file: &str, line: usize, label: Text) -> Option<Place> {
        let path = class
            .rsplit_once('.')
            .map_or(file.to_owned(), |(package, _)| format!("{}/{file}", package.replace('.', "/")));
        self.place_of_java(&path, line, "", label)
    }
}
