//! A place in a student's own source, and how it is shown: the line, underlined as a compiler would.
//!
//! Comments may hold a student's personal details, so no place shows one.

use std::ops::Range;

use annotate_snippets::renderer::DEFAULT_LINE_NUM_STYLE;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use serde::{Deserialize, Serialize};

use crate::base::locale::{Locale, Text};
use crate::base::text;

/// A range of bytes in a file's text, which has LF line ends.
pub type Span = Range<usize>;

/// The most places that one fault is given.
const MAX_PLACES: usize = 5;
/// The most lines that one place underlines.
const MAX_LINES: usize = 6;
/// The most characters shown over an underline, and on each side of it.
const MAX_MARKED: usize = 100;
const MAX_BESIDE: usize = 70;
/// A run of more spaces than this only aligns columns, and is shown as one space.
const MAX_SPACES: usize = 3;

/// Something that a reader could not make sense of.
#[derive(Clone, Debug)]
pub struct Problem {
    pub span: Span,
    pub what: Text,
}

/// A place in a student's source. It holds the text that it shows, so showing it needs no file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    /// The path from the submission's root, with `/`.
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub span: Span,
    /// What to say under the underline. May be empty.
    pub label: Text,
    lines: Vec<Line>,
}

/// One line of a place, cut where its underline starts and ends.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    pub number: usize,
    pub before: String,
    pub marked: String,
    pub after: String,
}

impl Place {
    /// The lines to show, for a format that underlines in its own way. They hold no control characters.
    pub fn pieces(&self) -> &[Line] {
        &self.lines
    }

    /// The file, the line and the underlined text, with terminal colours.
    pub fn render(&self, locale: Locale) -> String {
        let first = self.lines.first().map_or(self.line, |line| line.number);
        let last_marked = self.lines.iter().rposition(|line| !line.marked.is_empty());
        let label = text::one_line(self.label.get(locale));
        let (mut source, mut annotations, mut number) = (String::new(), Vec::new(), first);
        for (index, line) in self.lines.iter().enumerate() {
            if index > 0 {
                source += &format!("\n{}", "  …\n".repeat(line.number.saturating_sub(number + 1)));
            }
            number = line.number;
            source += &text::one_line(&line.before);
            let start = source.len();
            source += &text::one_line(&line.marked);
            let kind = if line.marked.is_empty() { AnnotationKind::Visible } else { AnnotationKind::Primary };
            let label = Some(label.as_str()).filter(|it| !it.is_empty() && Some(index) == last_marked);
            annotations.push(kind.span(start..source.len()).label(label));
            source += &text::one_line(&line.after);
        }
        let snippet = Snippet::source(&source).line_start(first).annotations(annotations);
        let group = Group::with_level(Level::ERROR).element(snippet);
        let body = Renderer::styled().term_width(2 * (MAX_MARKED + 2 * MAX_BESIDE)).render(&[group]);
        // The renderer would count the column in the line as shown, which has lost its comments and alignment.
        let (indent, file) = (number.to_string().len(), text::one_line(&self.file));
        let arrow = DEFAULT_LINE_NUM_STYLE;
        format!("{:indent$}{arrow}-->{arrow:#} {file}:{}:{}\n{body}", "", self.line, self.column)
    }
}

/// A source file, ready to have places made in it.
#[derive(Clone, Debug, Default)]
pub struct SourceFile {
    path: String,
    text: String,
    line_starts: Vec<usize>,
    /// In order, and not overlapping.
    comments: Vec<Span>,
}

impl SourceFile {
    pub fn new(path: &str, text: &str, mut comments: Vec<Span>) -> Self {
        comments.sort_by_key(|comment| comment.start);
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { path: path.to_owned(), text: text.to_owned(), line_starts, comments }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line, from 1, that holds a byte.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// A line, from 1, without its line end. Empty, at the end of the file, if there is no such line.
    pub fn line_span(&self, line: usize) -> Span {
        let start = self.line_starts.get(line.saturating_sub(1)).map_or(self.text.len(), |&start| start);
        start..self.line_starts.get(line.max(1)).map_or(self.text.len(), |next| next - 1)
    }

    /// What precedes a byte on its line, if that is only spaces.
    pub fn indent_before(&self, offset: usize) -> Option<&str> {
        Some(&self.text[self.line_span(self.line_of(offset)).start..offset]).filter(|it| it.trim().is_empty())
    }

    /// A span with the spaces around it and its line end, if it has its lines to itself.
    pub fn with_its_lines(&self, span: Span) -> Span {
        let end = self.line_span(self.line_of(span.end)).end;
        match self.indent_before(span.start).filter(|_| self.text[span.end..end].trim().is_empty()) {
            Some(indent) => span.start - indent.len()..(end + 1).min(self.text.len()),
            None => span,
        }
    }

    pub fn place(&self, span: Span, label: Text) -> Place {
        self.place_in_rule(span, label, None, &[])
    }

    /// A whole line, from its first character that is neither a space nor in a comment.
    pub fn place_of_line(&self, line: usize, label: Text) -> Place {
        let Span { start, end } = self.line_span(line);
        let is_code = |&(at, c): &(usize, char)| !c.is_whitespace() && holding(&self.comments, start + at).is_none();
        let indent = self.text[start..end].char_indices().find(is_code).map_or(0, |(at, _)| at);
        self.place(start + indent..end, label)
    }

    /// A place that also shows the line on which its rule starts, and shows each of `actions` as `{: … :}`.
    pub fn place_in_rule(&self, span: Span, label: Text, rule_start: Option<usize>, actions: &[Span]) -> Place {
        let start = self.text.floor_char_boundary(span.start);
        let span = start..self.text.floor_char_boundary(span.end).max(start);
        let line = self.line_of(span.start);
        let last = self.line_of(span.end.saturating_sub(1)).max(line);
        let heading = rule_start.map(|start| self.line_of(start)).filter(|&heading| heading < line);
        let marked = (line..=last).map(|number| self.cut(number, &span, actions));
        let marked = marked.filter(|it| it.number == line || !it.marked.is_empty()).take(MAX_LINES);
        Place {
            file: self.path.clone(),
            line,
            column: self.text[self.line_span(line).start..span.start].chars().count() + 1,
            lines: heading.map(|number| self.cut(number, &span, actions)).into_iter().chain(marked).collect(),
            span,
            label,
        }
    }

    /// A line as it is shown, cut where the span starts and ends.
    fn cut(&self, number: usize, span: &Span, actions: &[Span]) -> Line {
        let Span { start, end } = self.line_span(number);
        let [from, to] = [span.start, span.end].map(|offset| offset.clamp(start, end));
        let [before, marked, after] = [start..from, from..to, to..end].map(|part| self.shown(part, actions));
        // Spaces at the edges of the span are not underlined.
        let before = format!("{before}{}", &marked[..marked.len() - marked.trim_start().len()]);
        let after = format!("{}{after}", &marked[marked.trim_end().len()..]);
        let before = if before.starts_with(' ') { format!("  {}", before.trim_start()) } else { before };
        let marked = text::shorten(marked.trim(), MAX_MARKED).into_owned();
        let [before, after] =
            [before.as_str(), after.trim_end()].map(|side| text::shorten(side, MAX_BESIDE).into_owned());
        Line { number, before, marked, after }
    }

    /// Part of one line, without comments, actions, control characters or the spaces that align columns.
    fn shown(&self, part: Span, actions: &[Span]) -> String {
        let mut shown = String::new();
        let mut spaces = 0;
        let gap = |spaces: usize| " ".repeat(if spaces > MAX_SPACES { 1 } else { spaces });
        for (at, c) in self.text[part.clone()].char_indices().map(|(at, c)| (part.start + at, c)) {
            let action = holding(actions, at);
            let is_hidden = action.is_some_and(|it| it.start < at) || holding(&self.comments, at).is_some();
            if c == ' ' && !is_hidden {
                spaces += 1;
            } else if c == '\t' {
                spaces += MAX_SPACES + 1;
            } else if !is_hidden {
                shown += &gap(std::mem::take(&mut spaces));
                match action {
                    Some(_) => shown += "{: … :}",
                    None => shown.push(c),
                }
            }
        }
        text::one_line(&(shown + &gap(spaces)))
    }
}

/// Which of some spans, in order and not overlapping, holds a byte.
fn holding(spans: &[Span], offset: usize) -> Option<&Span> {
    spans.get(spans.partition_point(|span| span.end <= offset)).filter(|span| span.start <= offset)
}

/// The first few places, one for each line.
pub fn likeliest(places: impl IntoIterator<Item = Place>) -> Vec<Place> {
    let mut kept: Vec<Place> = Vec::new();
    for place in places {
        if kept.len() < MAX_PLACES && kept.iter().all(|it| (&it.file, it.line) != (&place.file, place.line)) {
            kept.push(place);
        }
    }
    kept
}
