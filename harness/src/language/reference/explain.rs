//! The reference's first error, in words.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{END, Fault, Verdict};
use crate::base::locale::{Locale, tr};
use crate::base::source::{Position, Source};
use crate::base::text;
use crate::language::Language;

/// How many characters of a long line are shown on each side of an error.
const CONTEXT: usize = 60;

pub struct Explanation {
    pub verdict: Verdict,
    pub position: Position,
    /// What is wrong.
    pub problem: String,
    /// What could have stood there, for a syntax error.
    pub expected: Option<String>,
    pub hint: Option<String>,
}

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
        let token = &fault.token;
        let lexeme = quote(&source.text()[token.span.clone()]);
        let problem = match language.manifest.lexical_errors.get(&token.kind) {
            Some(name) => format!("{}: {lexeme}", name.get(locale)),
            None if fault.verdict == Verdict::Lexical => {
                tr!(locale, "texto no admitido: {lexeme}", "text not allowed: {lexeme}")
            }
            None if token.kind == END => tr!(locale, "el fichero termina antes de tiempo", "the file ends too soon"),
            None => tr!(locale, "no se esperaba {lexeme}", "unexpected {lexeme}"),
        };
        let names: Vec<String> = fault.expected.iter().map(|kind| language.name_of(kind, locale)).collect();
        let hint = language.manifest.hints.iter().find(|hint| hint.when.fits(fault, source));
        Self {
            verdict: fault.verdict,
            position: source.position(token.span.start),
            problem,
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
        let whole = source.text()[source.row_start(line - 1)..source.row_start(line)].trim_end_matches('\n');
        let (before, rest) = whole.split_at(fault.token.span.start - source.row_start(line - 1));
        let (lexeme, after) = rest.split_at(fault.token.span.len().min(rest.len()));
        let [before, lexeme, after] =
            [before, lexeme, after].map(|part| text::shorten(&text::visible(part), 2 * CONTEXT).into_owned());
        let shown = format!("{before}{lexeme}{after}");
        let mark =
            AnnotationKind::Primary.span(before.len()..before.len() + lexeme.len()).label(self.expected.as_deref());
        let place = tr!(locale, "en la línea {line}, columna {column}", "at line {line}, column {column}");
        let name = format!("{} {place}", self.verdict.name(locale));
        // The renderer counts the column itself, so a shortened line goes without its place.
        let path = (shown.chars().count() == whole.chars().count()).then(|| text::one_line(file));
        let name = if path.is_some() { name } else { format!("{}: {name}", text::one_line(file)) };
        let report = Level::ERROR
            .with_name(name.as_str())
            .primary_title(&self.problem)
            .element(Snippet::source(&shown).path(path).line_start(line).annotation(mark))
            .elements(self.hint.iter().map(|hint| Level::HELP.with_name(locale.pick("pista", "hint")).message(hint)));
        Renderer::styled().term_width(400).render(&[report])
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
