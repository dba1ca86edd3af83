//! A program in colour with numbered lines, for reports. Of a long one, only the lines that matter need be shown.

use super::highlight::Colours;
use crate::base::source::{Position, Source};

/// A program of up to this many lines is always shown whole.
const SHORT: usize = 24;
/// How many lines of a long program are shown on each side of one that matters.
const CONTEXT: usize = 4;

pub struct Listing {
    html: Vec<String>,
    ansi: Vec<String>,
    error_line: Option<usize>,
}

/// Which lines to show.
#[derive(Clone, Copy)]
pub enum Extent {
    Whole,
    /// Those around the error, and around this other line.
    Around(Option<usize>),
}

impl Listing {
    /// `error` is the place of the token to mark, and its length in characters.
    pub fn new(colours: &Colours, source: &Source, error: Option<(Position, usize)>) -> Self {
        let bytes =
            error.map(|(at, width)| source.offset(at)..source.offset(Position { column: at.column + width, ..at }));
        let error_line = error.map(|(at, _)| at.line);
        let numbered = colours.ansi(source).into_iter().zip(1..).map(|(line, number)| {
            let pointer = if error_line == Some(number) { '>' } else { ' ' };
            format!("  {pointer}{number:>3} | {line}\n")
        });
        Self { html: colours.html_lines(source, bytes), ansi: numbered.collect(), error_line }
    }

    /// With terminal colours.
    pub fn ansi(&self, extent: Extent) -> String {
        self.join(&self.ansi, extent, |_| "     ⋮\n".into())
    }

    /// A `<pre>` element for templates/code.css.
    pub fn html(&self, extent: Extent) -> String {
        let gap = |last: usize| format!("<span class=\"gap\" style=\"counter-set: line {last}\">⋮\n</span>");
        format!("<pre class=\"code\">{}</pre>", self.join(&self.html, extent, gap))
    }

    /// The lines to show, with a gap for each run of the others. `gap` is given the number of the run's last line.
    fn join(&self, lines: &[String], extent: Extent, gap: impl Fn(usize) -> String) -> String {
        let Extent::Around(other) = extent else { return lines.concat() };
        if lines.len() <= SHORT {
            return lines.concat();
        }
        let mut centres: Vec<usize> = self.error_line.into_iter().chain(other).map(|it| it.min(lines.len())).collect();
        if centres.is_empty() {
            centres.push(1 + CONTEXT);
        }
        let is_shown = |number: usize| centres.iter().any(|centre| centre.abs_diff(number) <= CONTEXT);
        let mut text = String::new();
        for (line, number) in lines.iter().zip(1..) {
            if is_shown(number) {
                text += line;
            } else if number == lines.len() || is_shown(number + 1) {
                text += &gap(number);
            }
        }
        text
    }
}
