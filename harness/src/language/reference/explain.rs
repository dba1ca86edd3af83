//! Puts the reference's first error into words, for `pl1 check` and for editors.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{END, Fault, Verdict};
use crate::base::locale::{Locale, tr};
use crate::base::source::{Position, Source};
use crate::base::text;
use crate::language::Language;

/// How many characters of a long line are shown on each side of an error.
const CONTEXT: usize = 60;

/// A first error, in one locale.
pub struct Explanation {
    pub verdict: Verdict,
    pub position: Position,
    /// What is wrong.
    pub problem: String,
    /// What could have stood there, for a syntax error.
    pub expected: Option<String>,
    /// The first of the manifest's hints that fits.
    pub hint: Option<String>,
}

/// What is said of a valid program.
pub fn success(locale: Locale) -> String {
    tr!(
        locale,
        "compilación terminada con éxito: no hay errores léxicos ni sintácticos",
        "compilation finished successfully: no lexical or syntax errors"
    )
}

impl Verdict {
    pub(crate) fn name(self, locale: Locale) -> &'static str {
        match self {
            Self::Valid => locale.pick("válido", "valid"),
            Self::Lexical => locale.pick("error léxico", "lexical error"),
            Self::Syntax => locale.pick("error sintáctico", "syntax error"),
        }
    }
}

impl Explanation {
    pub fn new(language: &Language, source: &Source, fault: &Fault, locale: Locale) -> Self {
        let names: Vec<String> = fault.expected.iter().map(|kind| language.name_of(kind, locale)).collect();
        let hint = language.manifest.hints.iter().find(|hint| hint.when.fits(fault, source));
        Self {
            verdict: fault.verdict,
            position: source.position(fault.token.span.start),
            problem: problem(language, source, fault, locale),
            expected: (fault.verdict == Verdict::Syntax)
                .then(|| tr!(locale, "se esperaba {}", "expected {}", locale.either(&names))),
            hint: hint.map(|hint| hint.text.get(locale).to_owned()),
        }
    }

    /// Everything on one line, without the position.
    pub fn message(&self, locale: Locale) -> String {
        let expected = self.expected.iter().map(|expected| format!("; {expected}"));
        let hint = self.hint.iter().map(|hint| tr!(locale, " (pista: {hint})", " (hint: {hint})"));
        format!("{}: {}{}", self.verdict.name(locale), self.problem, expected.chain(hint).collect::<String>())
    }

    /// The error over its source line, with terminal colours.
    pub fn render(&self, file: &str, source: &Source, fault: &Fault, locale: Locale) -> String {
        let Position { line, column } = self.position;
        let shown = ShownLine::new(source, line, &fault.token.span);
        let mark = AnnotationKind::Primary.span(shown.token).label(self.expected.as_deref());
        let place = tr!(locale, "en la línea {line}, columna {column}", "at line {line}, column {column}");
        let name = format!("{} {place}", self.verdict.name(locale));
        // Given a path, the renderer adds a column that it counts itself, which would be wrong in a shortened line.
        let file = text::one_line(file);
        let (name, path) = if shown.is_shortened { (format!("{file}: {name}"), None) } else { (name, Some(file)) };
        let report = Level::ERROR
            .with_name(name.as_str())
            .primary_title(&self.problem)
            .element(Snippet::source(&shown.text).path(path).line_start(line).annotation(mark))
            .elements(self.hint.iter().map(|hint| Level::HELP.with_name(locale.pick("pista", "hint")).message(hint)));
        Renderer::styled().term_width(400).render(&[report])
    }
}

/// What is wrong with the token at fault.
fn problem(language: &Language, source: &Source, fault: &Fault, locale: Locale) -> String {
    let token = &fault.token;
    let lexeme = quote(&source.text()[token.span.clone()]);
    match language.manifest.lexical_errors.get(&token.kind).map(|error| &error.name).filter(|name| !name.en.is_empty())
    {
        Some(name) => format!("{}: {lexeme}", name.get(locale)),
        None if fault.verdict == Verdict::Lexical => {
            tr!(locale, "texto no admitido: {lexeme}", "text not allowed: {lexeme}")
        }
        None if token.kind == END => tr!(locale, "el fichero termina antes de tiempo", "the file ends too soon"),
        None => tr!(locale, "no se esperaba {lexeme}", "unexpected {lexeme}"),
    }
}

/// The line that holds an error, made safe and short enough for a terminal.
struct ShownLine {
    text: String,
    /// The bytes of `text` that show the token at fault.
    token: Range<usize>,
    is_shortened: bool,
}

impl ShownLine {
    /// `token` is the token's bytes in the source. If it runs over several lines, only its first is shown.
    fn new(source: &Source, line: usize, token: &Range<usize>) -> Self {
        let start = source.row_start(line - 1);
        let whole = source.text()[start..source.row_start(line)].trim_end_matches('\n');
        let (before, rest) = whole.split_at(token.start - start);
        let (lexeme, after) = rest.split_at(token.len().min(rest.len()));
        let [before, lexeme, after] =
            [before, lexeme, after].map(|part| text::shorten(&text::visible(part), 2 * CONTEXT).into_owned());
        let text = format!("{before}{lexeme}{after}");
        let is_shortened = text.chars().count() != whole.chars().count();
        Self { text, token: before.len()..before.len() + lexeme.len(), is_shortened }
    }
}

/// A lexeme between backquotes, or its code point if it cannot be seen.
pub fn quote(lexeme: &str) -> String {
    match lexeme.chars().next() {
        Some(c) if c.is_whitespace() || text::is_unsafe(c) || ('\u{200B}'..='\u{200F}').contains(&c) => {
            format!("U+{:04X}", u32::from(c))
        }
        _ => format!("`{}`", text::one_line(&text::shorten(lexeme, 40))),
    }
}
