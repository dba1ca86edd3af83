//! Reads the three sections of a JFlex specification: Java, then options and macros, then rules.

use super::cursor::Cursor;
use super::lexemes::{self, Expression};
use super::pattern::Parser;
use super::regex::Regex;
use super::{Dialect, Macro, Rule, Scanner, State};
use crate::base::locale::both;
use crate::specs::place::{SourceFile, Span};
use crate::specs::{SCANNER, java};

/// Reading stops after this many rules, macros or states. Students' scanners have under a hundred.
const MAX_ITEMS: usize = 2_000;

/// A rule whose expression is not parsed yet.
struct WrittenRule<'t> {
    /// Empty for `<<EOF>>`.
    expression: Expression<'t>,
    span: Span,
    /// None if it shares the next rule's.
    action: Option<Span>,
    states: Vec<usize>,
}

struct Reader<'t> {
    cursor: Cursor<'t>,
    scanner: Scanner,
    definitions: Vec<(&'t str, Expression<'t>)>,
    /// Where each definition's name starts.
    definition_starts: Vec<usize>,
    rules: Vec<WrittenRule<'t>>,
}

pub fn read(text: &str, dialect: Dialect) -> Scanner {
    let scanner =
        Scanner { states: vec![State { name: "YYINITIAL".into(), is_exclusive: false }], ..Scanner::default() };
    let cursor = Cursor::new(text, dialect);
    let mut reader =
        Reader { cursor, scanner, definitions: Vec::new(), definition_starts: Vec::new(), rules: Vec::new() };
    reader.java_up_to("%%");
    reader.declarations();
    reader.rules();
    reader.finish()
}

impl<'t> Reader<'t> {
    /// Takes whole lines of Java, and passes the line that starts with `closing`.
    fn java_up_to(&mut self, closing: &str) {
        let cursor = &mut self.cursor;
        let start = cursor.at;
        while cursor.peek().is_some() && !cursor.rest().starts_with(closing) {
            cursor.take_line();
            cursor.eat("\n");
        }
        self.scanner.code.push(start..cursor.at);
        cursor.note_java(start..cursor.at);
        if cursor.peek().is_none() {
            let opening = cursor.text[..start.saturating_sub(1)].rfind('\n').map_or(0, |at| at + 1);
            let what =
                both!("falta una línea que empiece por `{closing}`", "a line that starts with `{closing}` is missing");
            cursor.problem(opening..start, what);
        }
        self.pass_line();
    }

    /// Passes the rest of the line, which JFlex ignores or reads as an option's argument.
    fn pass_line(&mut self) -> &'t str {
        let start = self.cursor.at;
        let line = self.cursor.take_line();
        self.cursor.note_java(start..self.cursor.at);
        self.cursor.eat("\n");
        line
    }

    fn unexpected(&mut self, start: usize) {
        self.pass_line();
        let what = both!("JFlex no espera esto aquí", "JFlex does not expect this here");
        self.cursor.problem(start..self.cursor.at, what);
    }

    fn declarations(&mut self) {
        while self.definitions.len() < MAX_ITEMS {
            self.cursor.skip_blanks();
            if self.cursor.peek().is_none() || self.cursor.eat("%%") {
                self.pass_line();
                return;
            }
            if self.cursor.peek() == Some('%') { self.option() } else { self.definition() }
        }
    }

    fn option(&mut self) {
        let start = self.cursor.at;
        self.cursor.eat("%");
        let name = self.cursor.take_word();
        if self.cursor.eat("{") {
            self.pass_line();
            return self.java_up_to(&format!("%{name}}}"));
        }
        let arguments =
            self.cursor.at..self.cursor.at + self.cursor.rest().find('\n').unwrap_or(self.cursor.rest().len());
        self.scanner.options.push(start..arguments.end);
        match name {
            "ignorecase" | "caseless" => self.scanner.ignores_case = true,
            "s" | "state" | "states" | "x" | "xstate" | "xstates" => {
                let names = java::code(self.cursor.text, arguments.clone()).filter(|it| it.kind == java::Kind::Word);
                let states = names.map(|it| State { name: it.text.to_owned(), is_exclusive: name.starts_with('x') });
                self.scanner.states.extend(states.take(MAX_ITEMS.saturating_sub(self.scanner.states.len())));
            }
            _ => {}
        }
        // A comment that opens on an option's line may close on a later one.
        while self.cursor.at < arguments.end && !self.cursor.skip_comment() {
            self.cursor.take_char();
        }
    }

    fn definition(&mut self) {
        let start = self.cursor.at;
        let name = self.cursor.take_word();
        self.cursor.skip_blanks();
        if name.is_empty() || !self.cursor.eat("=") {
            return self.unexpected(start);
        }
        self.definitions.push((name, lexemes::expression(&mut self.cursor, true)));
        self.definition_starts.push(start);
    }

    fn rules(&mut self) {
        // The states of each `<STATE> {` that is open.
        let mut groups: Vec<Vec<usize>> = Vec::new();
        while self.rules.len().max(groups.len()) < MAX_ITEMS {
            self.cursor.skip_blanks();
            let start = self.cursor.at;
            if self.cursor.peek().is_none() {
                return;
            }
            if self.cursor.eat("}") {
                groups.pop();
                continue;
            }
            let mut states = self.state_list();
            let is_group = self.cursor.at > start && self.opens_group();
            states.extend(groups.last().into_iter().flatten());
            states.sort_unstable();
            states.dedup();
            if is_group { groups.push(states) } else { self.rule(states) }
        }
        let at = self.cursor.at;
        self.cursor.problem(at..at, both!("hay demasiadas reglas para leerlas", "there are too many rules to read"));
    }

    /// Reads `<A, B>` if it is there.
    fn state_list(&mut self) -> Vec<usize> {
        let cursor = &mut self.cursor;
        if cursor.rest().starts_with("<<EOF>>") || !cursor.eat("<") {
            return Vec::new();
        }
        let mut states = Vec::new();
        loop {
            cursor.take_while(|c| c.is_whitespace() || c == ',');
            let (start, name) = (cursor.at, cursor.take_word());
            match self.scanner.states.iter().position(|state| state.name == name) {
                Some(state) => states.push(state),
                None if name.is_empty() => break,
                None => cursor
                    .problem(start..cursor.at, both!("este estado no está declarado", "this state is not declared")),
            }
        }
        cursor.eat(">");
        cursor.take_while(char::is_whitespace);
        states
    }

    /// Passes a `{` unless it starts the use of a macro.
    fn opens_group(&mut self) -> bool {
        let Some(inside) = self.cursor.rest().strip_prefix('{') else { return false };
        let inside = inside.trim_start_matches([' ', '\t']);
        let (name, after) = inside.split_at(java::word_length(inside));
        (name.is_empty() || !after.trim_start_matches([' ', '\t']).starts_with('}')) && self.cursor.eat("{")
    }

    fn rule(&mut self, states: Vec<usize>) {
        let start = self.cursor.at;
        let is_eof = self.cursor.eat("<<EOF>>");
        let expression = if is_eof { Expression::new() } else { lexemes::expression(&mut self.cursor, false) };
        let span = span_of(&expression).unwrap_or(start..self.cursor.at);
        self.cursor.skip_blanks();
        let action = match self.cursor.peek() {
            _ if span.is_empty() => return self.unexpected(start),
            Some('|') => self.cursor.take_char().and(None),
            Some('{') => Some(self.action()),
            _ => return self.cursor.problem(span, both!("a esta regla le falta su acción", "this rule has no action")),
        };
        self.rules.push(WrittenRule { expression, span, action, states });
    }

    fn action(&mut self) -> Span {
        let cursor = &mut self.cursor;
        let start = cursor.at;
        let closing = java::closing_brace(cursor.text, start);
        if closing.is_none() {
            cursor.problem(start..start + 1, both!("falta su `}}`", "its `}}` is missing"));
        }
        cursor.at = closing.map_or(cursor.text.len(), |at| at + 1);
        cursor.note_java(start..cursor.at);
        start..cursor.at
    }

    /// Parses the expressions, now that every macro and option is known.
    fn finish(self) -> Scanner {
        let Self { mut cursor, mut scanner, definitions, definition_starts, rules } = self;
        let mut parser = Parser::new(&definitions, scanner.ignores_case);
        for (index, ((name, expression), start)) in definitions.iter().zip(definition_starts).enumerate() {
            let definition = span_of(expression).unwrap_or(start..start + name.len());
            let pattern = parser.definition(index, 0).unwrap_or_else(|| Regex::choice(Vec::new()));
            scanner.macros.push(Macro { name: (*name).to_owned(), definition, pattern });
        }
        for (index, WrittenRule { expression, span, states, .. }) in rules.iter().enumerate() {
            let pattern = parser.rule(expression);
            scanner.rules.push(Rule {
                pattern: if expression.is_empty() { Regex::choice(Vec::new()) } else { pattern.regex },
                lookahead: pattern.lookahead,
                at_line_start: pattern.at_line_start,
                span: span.clone(),
                action: rules[index..].iter().find_map(|rule| rule.action.clone()).unwrap_or(span.end..span.end),
                states: states.clone(),
                macros: parser.macros_in(expression),
            });
        }
        parser.problems.into_iter().for_each(|problem| cursor.problem(problem.span, problem.what));
        scanner.problems = cursor.problems;
        scanner.file = SourceFile::new(SCANNER, cursor.text, cursor.comments);
        scanner
    }
}

fn span_of(expression: &Expression) -> Option<Span> {
    Some(expression.first()?.1.start..expression.last()?.1.end)
}
