//! Syntax highlighting. Terminals, reports and editors all take their colours from the language's own queries.

use std::ops::Range;

use anstyle::{AnsiColor, Style};
use anyhow::{Context, Result};
use tree_sitter_highlight::{HighlightConfiguration, HighlightEvent, Highlighter};

use crate::base::source::Source;
use crate::base::text;
use crate::language::Language;

/// A kind of text that has its own colour, such as a keyword.
pub struct Class {
    /// Its capture in `highlights.scm`. The CSS class is `hl-` and this name, with `-` for each `.`.
    pub capture: &'static str,
    /// Its colour in a terminal.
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

/// One language's highlighting queries, compiled.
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
        // tree-sitter matches a name to its declaration byte for byte, so letter case is removed first.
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
        let lines = self.lines(source)?;
        let wrong = error.clone().unwrap_or_default();
        let mut html: Vec<String> = lines.iter().map(|line| line_html(source, line, &wrong)).collect();
        // An error at the end of the file has no text of its own to mark, so a sign stands for it.
        let is_marked = !wrong.is_empty() && lines.iter().flatten().any(|span| span.overlaps(&wrong));
        if error.is_some() && !is_marked {
            html.push("<span class=\"line wrong\"><mark>∎</mark>\n</span>".into());
        }
        Ok(html)
    }
}

impl Span {
    fn overlaps(&self, bytes: &Range<usize>) -> bool {
        self.range.start < bytes.end && bytes.start < self.range.end
    }
}

/// One line's markup, with the bytes in `wrong` marked.
fn line_html(source: &Source, line: &[Span], wrong: &Range<usize>) -> String {
    let class = if line.iter().any(|span| span.overlaps(wrong)) { "line wrong" } else { "line" };
    let spans: String = line.iter().map(|span| span_html(source, span, wrong)).collect();
    format!("<span class=\"{class}\">{spans}\n</span>")
}

fn span_html(source: &Source, span: &Span, wrong: &Range<usize>) -> String {
    let escaped = |bytes: Range<usize>| {
        let Ok(escaped) = askama::filters::escape(text::visible(&source.text()[bytes]), askama::filters::Html);
        escaped.to_string()
    };
    let Range { start, end } = span.range;
    let marked = wrong.start.max(start)..wrong.end.min(end);
    let inner = if marked.is_empty() {
        escaped(start..end)
    } else {
        format!("{}<mark>{}</mark>{}", escaped(start..marked.start), escaped(marked.clone()), escaped(marked.end..end))
    };
    match span.class {
        Some(class) => format!("<span class=\"hl-{}\">{inner}</span>", class.capture.replace('.', "-")),
        None => inner,
    }
}
