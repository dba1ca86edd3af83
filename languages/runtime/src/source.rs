//! A file's text and places in it, from which errors and symbols get their line and column.

use std::ops::Range;
use std::rc::Rc;

use crate::outcome::{Diagnostic, ErrorKind, Message};

/// A file with LF line ends and no byte-order mark.
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(name: &str, raw: &str) -> Rc<Self> {
        let text = raw.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n");
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Rc::new(Self { name: name.to_owned(), text, line_starts })
    }

    /// The line that a byte is on, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    pub fn place(self: &Rc<Self>, span: Range<usize>) -> Place {
        Place { source: Rc::clone(self), span }
    }
}

/// Some bytes of a file.
#[derive(Clone)]
pub(crate) struct Place {
    pub source: Rc<Source>,
    pub span: Range<usize>,
}

impl Place {
    /// The line and the column at which it starts, both from 1.
    pub fn position(&self) -> (usize, usize) {
        let line = self.source.line(self.span.start);
        (line, self.source.text[self.source.line_starts[line - 1]..self.span.start].chars().count() + 1)
    }

    pub fn error(&self, kind: ErrorKind, message: Message) -> Diagnostic {
        let (line, column) = self.position();
        let length = self.source.text[self.span.clone()].chars().take_while(|&it| it != '\n').count();
        Diagnostic { kind, runtime: false, file: self.source.name.clone(), line, column, length, message }
    }
}

/// A piece of a program or of its data, made short and printable for a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let printable = |it: char| if it.is_control() { it.escape_default().to_string() } else { it.to_string() };
    let mut characters = text.chars();
    let mut shown: String = characters.by_ref().take(LONGEST).map(printable).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}
