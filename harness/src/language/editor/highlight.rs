//! Syntax highlighting. Terminals, reports and editors all take their colours from the language's own queries.

use std::ops::Range;

use anstyle::{AnsiColor, Style};
use anyhow::Result;

use super::captures::Captures;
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

pub static CLASSES: [Class; 14] = [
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
    captures: Captures,
}

impl Colours {
    pub fn new(language: &Language) -> Result<Self> {
        Ok(Self { captures: Captures::new(language, &CLASSES.each_ref().map(|class| class.capture))? })
    }

    /// The spans of each line, without its line end.
    pub fn lines(&self, source: &Source) -> Vec<Vec<Span>> {
        let mut lines = Lines { text: source.text(), done: Vec::new(), line: Vec::new(), at: 0 };
        // The classes that hold here, innermost last, each with where it ends.
        let mut open: Vec<(usize, &Class)> = Vec::new();
        for (range, class) in self.captures.classify(source.text()) {
            while let Some((end, class)) = open.pop_if(|(end, _)| *end <= range.start) {
                lines.fill_to(end, Some(class));
            }
            lines.fill_to(range.start, open.last().map(|(_, class)| *class));
            open.push((range.end, &CLASSES[class]));
        }
        open.into_iter().rev().for_each(|(end, class)| lines.fill_to(end, Some(class)));
        lines.finish()
    }

    /// Each line, with terminal colours.
    pub fn ansi(&self, source: &Source) -> Vec<String> {
        let paint = |span: &Span| {
            let style = span.class.map_or(Style::new(), |class| class.style);
            format!("{style}{}{style:#}", text::visible(&source.text()[span.range.clone()]))
        };
        self.lines(source).iter().map(|line| line.iter().map(paint).collect()).collect()
    }

    /// Each line as markup for a `<pre class="code">` of templates/code.css, with the bytes of an error marked.
    pub fn html_lines(&self, source: &Source, error: Option<Range<usize>>) -> Vec<String> {
        let lines = self.lines(source);
        let wrong = error.clone().unwrap_or_default();
        let mut html: Vec<String> = lines.iter().map(|line| line_html(source, line, &wrong)).collect();
        // An error at the end of the file has no text of its own to mark, so a sign stands for it.
        let is_marked = !wrong.is_empty() && lines.iter().flatten().any(|span| span.overlaps(&wrong));
        if error.is_some() && !is_marked {
            html.push("<span class=\"line wrong\"><mark>∎</mark>\n</span>".into());
        }
        html
    }
}

/// Cuts a text into spans, from its start on.
struct Lines<'t> {
    text: &'t str,
    done: Vec<Vec<Span>>,
    line: Vec<Span>,
    /// The first byte that is in no span yet.
    at: usize,
}

impl Lines<'_> {
    fn fill_to(&mut self, end: usize, class: Option<&'static Class>) {
        for piece in self.text[self.at..end].split_inclusive('\n') {
            let range = self.at..self.at + piece.trim_end_matches('\n').len();
            self.line.extend((!range.is_empty()).then_some(Span { range, class }));
            if piece.ends_with('\n') {
                self.done.push(std::mem::take(&mut self.line));
            }
            self.at += piece.len();
        }
    }

    fn finish(mut self) -> Vec<Vec<Span>> {
        self.fill_to(self.text.len(), None);
        self.done.extend((!self.line.is_empty()).then_some(self.line));
        self.done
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
