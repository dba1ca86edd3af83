//! Errors listed in a table of kind, line and column: drawn, tab- or comma-separated, or HTML.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

use super::wording::{fold, kind_named};
use super::{MessageKind, Report};

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

/// An HTML table as one line to a row, with tabs between the cells.
pub fn flatten_html(output: &str) -> Cow<'_, str> {
    static ROW: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?is)<tr\b.*?</tr>"));
    static CELL: LazyLock<Regex> = LazyLock::new(|| pattern(r"(?is)<t[dh]\b[^>]*>(.*?)</t[dh]>"));
    static ENTITY: LazyLock<Regex> = LazyLock::new(|| pattern(r"&([a-zA-Z])acute;|</?[a-z]+>"));
    ROW.replace_all(output, |row: &regex::Captures| {
        let cells = CELL
            .captures_iter(&row[0])
            .map(|cell| ENTITY.replace_all(&cell[1], "$1").split_whitespace().collect::<Vec<_>>().join(" "));
        format!("\n{}\n", cells.collect::<Vec<_>>().join("\t"))
    })
}

/// Remembers the heading, which says which number is the line.
pub struct Table {
    /// Where tables are not the custom, rows without a heading are more likely a list of tokens.
    expected: bool,
    heading: Option<Heading>,
}

#[derive(Clone, Copy)]
struct Heading {
    width: usize,
    line: usize,
    column: Option<usize>,
    description: Option<usize>,
}

impl Table {
    pub fn new(expected: bool) -> Self {
        Self { expected, heading: None }
    }

    /// What a line says, if it is a table's heading or one of its errors.
    pub fn read(&mut self, line: &str) -> Option<MessageKind> {
        static KIND: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(?:error (?:de )?)?[a-z?-]+(?: error)?$"));
        let cells = cells(&fold(line))?;
        let in_table = self.expected || self.heading.is_some();
        let named = |names: &[&str]| cells.iter().position(|cell| names.contains(&cell.as_str()));
        let is_heading = !cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
            && cells
                .iter()
                .any(|cell| ["tipo", "type", "kind", "tipo de error", "error type"].contains(&cell.as_str()));
        if let Some(line) = named(&["linea", "l?nea", "line", "fila", "row"]).filter(|_| is_heading) {
            let description = cells
                .iter()
                .position(|cell| ["descri", "mensaje", "message", "detalle"].iter().any(|it| cell.starts_with(it)));
            self.heading =
                Some(Heading { width: cells.len(), line, column: named(&["columna", "column", "col"]), description });
            // A table of errors with no rows shows that the analysis ran; a table of symbols shows nothing.
            let of_errors =
                named(&["nombre", "name", "id", "identificador", "valor", "value", "lexema", "token"]).is_none();
            self.heading.take_if(|_| !of_errors);
            return Some(if of_errors { MessageKind::Finished } else { MessageKind::Unknown });
        }
        let kind =
            cells.iter().take(4).filter(|cell| in_table && KIND.is_match(cell)).find_map(|cell| kind_named(cell))?;
        let number = |index: usize| cells.get(index)?.parse::<usize>().ok();
        // A description may hold the separator, so the cells after it are counted from the right.
        let by_heading = self.heading.and_then(|heading| {
            let at = |index: usize| {
                number(if heading.description.is_some_and(|it| it < index) {
                    (index + cells.len()).checked_sub(heading.width)?
                } else {
                    index
                })
            };
            Some((at(heading.line)?, heading.column.and_then(at)))
        });
        // With no heading to go by, a row ends in its line and column.
        let (line, column) = by_heading.or_else(|| Some((number(cells.len() - 2)?, Some(number(cells.len() - 1)?))))?;
        Some(MessageKind::Error(Report { kind: Some(kind), line: Some(line), column, at_end: false }))
    }
}

fn cells(line: &str) -> Option<Vec<String>> {
    static SEPARATORS: LazyLock<[Regex; 6]> =
        LazyLock::new(|| [r"[|│║┃]", r"\t", r" {2,}", ";", ",", " "].map(pattern));
    SEPARATORS.iter().find_map(|separator| {
        let inner = line.trim().trim_matches(['|', '│', '║', '┃']);
        let cells: Vec<String> =
            separator.split(inner).map(|cell| cell.trim().trim_matches(['"', '\'']).to_owned()).collect();
        (cells.len() >= 3).then_some(cells)
    })
}
