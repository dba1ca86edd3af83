//! Errors listed in a table of kind, line and column: drawn, tab- or comma-separated, or HTML.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

use super::fold::fold;
use super::message_kind::{Claim, MessageKind};
use super::outcome::{ErrorKind, Report};
use super::sentence::Sentence;
use super::vocabulary::Word;

const BORDERS: [char; 4] = ['|', '│', '║', '┃'];

/// A row's kind is among its first cells; further on, the word may be part of a description.
const CELLS_BEFORE_KIND: usize = 4;

/// An HTML table as one line to a row, with tabs between the cells.
pub fn flatten_html(output: &str) -> Cow<'_, str> {
    fn pattern(text: &str) -> Regex {
        Regex::new(text).expect("a valid pattern")
    }
    /// Browsers take header cells with no `<tr>` round them as a row.
    static ROW: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?is)<tr[\s>].*?</tr>|(?:<th[\s>].*?</th>\s*)+"));
    static CELL: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?is)<t[dh](?:\s[^>]*)?>(.*?)</t[dh]>"));
    static MARKUP: LazyLock<Regex> = LazyLock::new(|| pattern(r"&([a-zA-Z])acute;|</?[a-z]+>"));
    if !output.contains("</t") && !output.contains("</T") {
        return output.into();
    }
    ROW.replace_all(output, |row: &regex::Captures| {
        let text =
            |cell: regex::Captures| MARKUP.replace_all(&cell[1], "$1").split_whitespace().collect::<Vec<_>>().join(" ");
        format!("\n{}\n", CELL.captures_iter(&row[0]).map(text).collect::<Vec<_>>().join("\t"))
    })
}

/// Reads a table line by line, remembering its heading.
pub struct Table {
    /// Where tables are not the custom, rows without a heading are more likely a list of tokens.
    is_expected: bool,
    heading: Option<Heading>,
}

/// Which cell holds what, in a table of errors.
#[derive(Clone, Copy)]
struct Heading {
    width: usize,
    line: usize,
    column: Option<usize>,
    description: Option<usize>,
}

impl Table {
    pub fn new(is_expected: bool) -> Self {
        Self { is_expected, heading: None }
    }

    /// What a line says, if it is a table's heading or one of its rows.
    pub fn read(&mut self, line: &str) -> Option<MessageKind> {
        let has_digits = line.contains(|c: char| c.is_ascii_digit());
        if has_digits { self.read_row(line) } else { self.read_heading(line) }
    }

    /// A table of errors with no rows shows that the analysis ran. A table of symbols or tokens shows nothing.
    fn read_heading(&mut self, line: &str) -> Option<MessageKind> {
        let folded = fold(line);
        let kind_names = ["tipo", "type", "kind", "tipo de error", "error type"];
        if !kind_names.iter().any(|name| folded.contains(name)) {
            return None;
        }
        let cells = splits(&folded).next()?;
        let named = |names: &[&str]| cells.iter().position(|cell| names.contains(cell));
        named(&kind_names)?;
        let line = named(&["linea", "l?nea", "line", "fila", "row"])?;
        if named(&["nombre", "name", "id", "identificador", "valor", "value", "lexema", "token"]).is_some() {
            self.heading = None;
            return Some(MessageKind::Aside);
        }
        let is_description =
            |cell: &&str| ["descri", "mensaje", "message", "detalle"].iter().any(|start| cell.starts_with(start));
        let (column, description) = (named(&["columna", "column", "col"]), cells.iter().position(is_description));
        self.heading = Some(Heading { width: cells.len(), line, column, description });
        Some(MessageKind::Success(Claim::Finished))
    }

    fn read_row(&self, line: &str) -> Option<MessageKind> {
        if !self.is_expected && self.heading.is_none() {
            return None;
        }
        let folded = fold(line);
        let mut readings = splits(&folded).map(|cells| self.read_cells(&cells));
        let is_error = |kind: &MessageKind| matches!(kind, MessageKind::Error(_));
        // A description may hold a likelier separator than its table's own, such as the `;` that was expected.
        readings.next()?.or_else(|| self.heading.and_then(|_| readings.flatten().find(is_error)))
    }

    fn read_cells(&self, cells: &[&str]) -> Option<MessageKind> {
        let by_heading = self.heading.and_then(|heading| heading.place_in(cells));
        let Some(kind) = cells.iter().take(CELLS_BEFORE_KIND).find_map(|cell| kind_in(cell)) else {
            let fits = self.heading.is_some_and(|heading| heading.width == cells.len());
            return by_heading.filter(|_| fits).map(|_| MessageKind::UnreadRow);
        };
        let (line, column) = by_heading.or_else(|| place_at_end(cells))?;
        Some(MessageKind::Error(Report { kind: Some(kind), line: Some(line), column, at_end: false }))
    }
}

impl Heading {
    fn place_in(&self, cells: &[&str]) -> Option<(usize, Option<usize>)> {
        // A description may hold the separator, so the cells after it are counted from the right.
        let number = |index: usize| {
            let follows_description = self.description.is_some_and(|description| description < index);
            let index = if follows_description { (index + cells.len()).checked_sub(self.width)? } else { index };
            cells.get(index)?.parse().ok()
        };
        Some((number(self.line)?, self.column.and_then(number)))
    }
}

/// With no heading to go by, a row ends in its line and column.
fn place_at_end(cells: &[&str]) -> Option<(usize, Option<usize>)> {
    let [.., line, column] = cells else { return None };
    Some((line.parse().ok()?, Some(column.parse().ok()?)))
}

/// The kind in a cell that says nothing else: `Léxico`, `error de sintaxis`.
fn kind_in(cell: &str) -> Option<ErrorKind> {
    let sentence = Sentence::new(cell);
    let says_nothing_else = sentence.words.iter().all(|word| matches!(word, Word::Phase(_) | Word::Error | Word::Of));
    sentence.phases().next().filter(|_| says_nothing_else)
}

/// The line split at each kind of separator that gives three cells or more, the likeliest first.
fn splits(line: &str) -> impl Iterator<Item = Vec<&str>> {
    let inner = line.trim().trim_matches(BORDERS);
    let at_wide_gaps = inner.split("  ").filter(|cell| !cell.trim().is_empty()).collect::<Vec<_>>();
    let at = |separators: &[char]| inner.split(separators).collect::<Vec<_>>();
    let splits = [at(&BORDERS), at(&['\t']), at_wide_gaps, at(&[';']), at(&[',']), at(&[' '])];
    let wide_enough = splits.into_iter().filter(|cells| cells.len() >= 3);
    wide_enough.map(|cells| cells.into_iter().map(|cell| cell.trim().trim_matches(['"', '\''])).collect())
}
