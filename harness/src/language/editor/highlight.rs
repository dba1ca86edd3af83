//! Colours from the language's own queries, for terminals, pages and editors alike.

use std::fmt::Write;
use std::ops::Range;

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
use tree_sitter_highlight::{HighlightConfiguration, HighlightEvent, Highlighter};

use crate::base::source::Source;
use crate::base::text;
use crate::language::Language;

pub struct Class {
    /// The capture's name; with `-` for `.`, the CSS class after `hl-`.
    pub capture: &'static str,
    style: Style,
    /// The LSP token type, and whether it is read-only.
    pub semantic: (&'static str, bool),
}

const fn class(capture: &'static str, style: Style, semantic: &'static str) -> Class {
    Class { capture, style, semantic: (semantic, false) }
}

pub const CLASSES: [Class; 14] = [
    class("keyword", AnsiColor::Magenta.on_default().bold(), "keyword"),
    class("type", AnsiColor::Cyan.on_default(), "type"),
    Class { capture: "constant", style: AnsiColor::Yellow.on_default().bold(), semantic: ("variable", true) },
    class("boolean", AnsiColor::Yellow.on_default(), "enumMember"),
    class("number", AnsiColor::Yellow.on_default(), "number"),
    class("string", AnsiColor::Green.on_default(), "string"),
    class("comment", Style::new().dimmed(), "comment"),
    class("function", AnsiColor::Blue.on_default().bold(), "function"),
    class("function.call", AnsiColor::Blue.on_default(), "function"),
    class("module", Style::new().bold(), "namespace"),
    class("variable", Style::new(), "variable"),
    class("variable.parameter", Style::new().italic(), "parameter"),
    class("operator", Style::new(), "operator"),
    class("error", AnsiColor::Red.on_default().underline(), "invalid"),
];

/// Bytes of the source that lie on one line and have one class.
pub struct Span {
    pub range: Range<usize>,
    pub class: Option<&'static Class>,
}

pub struct Colours {
    configuration: HighlightConfiguration,
    ignore_case: bool,
}

impl Colours {
    pub fn new(language: &Language) -> Result<Self> {
        let queries = &language.queries;
        let configuration = HighlightConfiguration::new(
            language.grammar.clone(),
            &language.manifest.name,
            &queries.highlights,
            "",
            &queries.locals,
        );
        let mut configuration = configuration.context("queries/highlights.scm or queries/locals.scm")?;
        configuration.configure(&CLASSES.map(|class| class.capture));
        Ok(Self { configuration, ignore_case: language.manifest.ignore_case })
    }

    /// The spans of each line, without its line end.
    pub fn lines(&self, source: &Source) -> Result<Vec<Vec<Span>>> {
        // Names are matched to their declarations byte for byte.
        let text = if self.ignore_case { source.text().to_ascii_lowercase() } else { source.text().to_owned() };
        let mut highlighter = Highlighter::new();
        let mut open = Vec::new();
        let (mut lines, mut line) = (Vec::new(), Vec::new());
        for event in highlighter.highlight(&self.configuration, text.as_bytes(), None, None, |_| None)? {
            match event? {
                HighlightEvent::HighlightStart(highlight) => open.push(&CLASSES[highlight.0]),
                HighlightEvent::HighlightEnd => drop(open.pop()),
                HighlightEvent::Source { mut start, end } => {
                    for piece in text[start..end].split_inclusive('\n') {
                        let range = start..start + piece.trim_end_matches('\n').len();
                        line.extend((!range.is_empty()).then(|| Span { range, class: open.last().copied() }));
                        if piece.ends_with('\n') {
                            lines.push(std::mem::take(&mut line));
                        }
                        start += piece.len();
                    }
                }
            }
        }
        lines.extend((!line.is_empty()).then_some(line));
        Ok(lines)
    }

    /// Each line, with terminal colours.
    pub fn ansi(&self, source: &Source) -> Result<Vec<String>> {
        let paint = |span: &Span| {
            let style = span.class.map_or(Style::new(), |class| class.style);
            format!("{style}{}{style:#}", text::visible(&source.text()[span.range.clone()]))
        };
        Ok(self.lines(source)?.iter().map(|line| line.iter().map(paint).collect()).collect())
    }

    /// Each line as markup for a `<pre class="code">` of templates/code.css, with the bytes of an error marked.
    pub fn html_lines(&self, source: &Source, error: Option<Range<usize>>) -> Result<Vec<String>> {
        let mut lines = Vec::new();
        let mut marked = false;
        for line in self.lines(source)? {
            let is_wrong = |span: &Span| {
                error.as_ref().is_some_and(|error| span.range.start < error.end && error.start < span.range.end)
            };
            let class = if line.iter().any(is_wrong) { "line wrong" } else { "line" };
            let mut html = format!("<span class=\"{class}\">");
            for span in &line {
                let mut inner = String::new();
                let Range { start, end } = span.range;
                let cut = error
                    .clone()
                    .filter(|_| is_wrong(span))
                    .map_or(end..end, |error| error.start.max(start)..error.end.min(end));
                for (range, is_error) in [(start..cut.start, false), (cut.clone(), true), (cut.end..end, false)]
                    .into_iter()
                    .filter(|(range, _)| !range.is_empty())
                {
                    let Ok(escaped) =
                        askama::filters::escape(text::visible(&source.text()[range]), askama::filters::Html);
                    marked |= is_error;
                    if is_error { write!(inner, "<mark>{escaped}</mark>")? } else { write!(inner, "{escaped}")? }
                }
                match span.class {
                    Some(class) => {
                        write!(html, "<span class=\"hl-{}\">{inner}</span>", class.capture.replace('.', "-"))?
                    }
                    None => html += &inner,
                }
            }
            lines.push(html + "\n</span>");
        }
        if error.is_some() && !marked {
            lines.push("<span class=\"line wrong\"><mark>∎</mark>\n</span>".into());
        }
        Ok(lines)
    }
}
