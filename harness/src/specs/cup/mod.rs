//! A CUP specification as a grammar, numbered as CUP numbers it, so that the generated tables lead back to the text.

pub mod automaton;
mod editing;
mod first;
pub mod listing;
mod reader;
mod tokens;

use super::place::{Place, Problem, SourceFile, Span};
use crate::base::locale::Text;
pub use first::{MAX_TERMINALS, TerminalSet};
pub use tokens::inside;

/// The terminal that CUP declares for the end of the input.
pub const EOF: usize = 0;
/// The terminal that CUP declares for error recovery.
pub const ERROR: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    Terminal(usize),
    Nonterminal(usize),
}

/// A symbol's name and where it is declared. The span is empty for those that CUP adds.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: String,
    pub span: Span,
}

/// One symbol on the right side of a production.
#[derive(Clone, Debug)]
pub struct Part {
    pub symbol: Symbol,
    /// The name with its `:label`, or the action that a marker stands for.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Production {
    pub left: usize,
    pub right: Vec<Part>,
    /// From the first symbol to the last. For an empty production, the `::=` or `|` before it.
    pub span: Span,
    /// From the `::=` or `|` before the production up to the `|` or `;` after it.
    pub extent: Span,
    /// The name on the left of its `::=`.
    pub heading: Span,
    /// The final action, with its `{:` and `:}`.
    pub action: Option<Span>,
    /// The terminal after `%prec`.
    pub precedence: Option<(usize, Span)>,
    /// CUP turns an action in the middle of a production into a marker, `NT$n`, with one empty production.
    /// For that one, this is the production that has the action.
    pub host: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Associativity {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::None => "nonassoc",
        }
    }
}

/// One `precedence` declaration.
#[derive(Clone, Debug)]
pub struct Precedence {
    pub associativity: Associativity,
    pub terminals: Vec<(usize, Span)>,
    /// With its `;`.
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// Indexed by their values in `sym`.
    pub terminals: Vec<Declared>,
    /// Those declared, then the markers, and last `$START`.
    pub nonterminals: Vec<Declared>,
    /// Indexed as CUP's `production_table` is.
    pub productions: Vec<Production>,
    /// The loosest first.
    pub precedence: Vec<Precedence>,
    /// The nonterminal of a whole program.
    pub start: usize,
    /// The production `$START ::= start EOF`.
    pub start_production: usize,
    /// Every `{: … :}` in the file, in order.
    pub code: Vec<Span>,
    pub problems: Vec<Problem>,
    pub file: SourceFile,
}

impl Grammar {
    pub fn read(text: &str) -> Self {
        reader::read(text)
    }

    /// Whether a generated parser's `production_table`, as pairs of left side and length, is this grammar's.
    pub fn fits(&self, table: &[(usize, usize)]) -> bool {
        // CUP gives `$START` the number 0, which the first declared nonterminal has too.
        let same = |(index, (production, &(left, length))): (usize, (&Production, &(usize, usize)))| {
            production.right.len() == length && (production.left == left || index == self.start_production)
        };
        table.len() == self.productions.len() && self.productions.iter().zip(table).enumerate().all(same)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        let declared = match symbol {
            Symbol::Terminal(index) => self.terminals.get(index),
            Symbol::Nonterminal(index) => self.nonterminals.get(index),
        };
        declared.map_or("?", |it| &it.name)
    }

    pub fn terminal(&self, name: &str) -> Option<usize> {
        self.terminals.iter().position(|it| it.name == name)
    }

    /// Whether a symbol stands for an action in the middle of a production.
    pub fn is_marker(&self, symbol: Symbol) -> bool {
        self.name(symbol).starts_with("NT$")
    }

    /// The index of the declaration that gives a terminal its precedence. In CUP the last one wins.
    pub fn level(&self, terminal: usize) -> Option<usize> {
        self.precedence.iter().rposition(|level| level.terminals.iter().any(|(it, _)| *it == terminal))
    }

    /// The terminal that gives a production its precedence: the one after `%prec`, or else its last.
    pub fn precedence_terminal(&self, production: usize) -> Option<usize> {
        let Production { right, precedence, .. } = &self.productions[production];
        let last = right.iter().rev().find_map(|part| match part.symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Nonterminal(_) => None,
        });
        precedence.as_ref().map(|(terminal, _)| *terminal).or(last)
    }

    /// The productions that the student wrote, with their numbers.
    pub fn written(&self) -> impl Iterator<Item = (usize, &Production)> {
        self.productions.iter().enumerate().filter(|(index, it)| it.host.is_none() && *index != self.start_production)
    }

    /// The parts of a production that the student wrote as symbols.
    pub fn written_parts(&self, production: usize) -> impl Iterator<Item = &Part> {
        self.productions[production].right.iter().filter(|part| !self.is_marker(part.symbol))
    }

    /// A production without its Java, as `left ::= a b`. A marker's production is shown as its host.
    pub fn show(&self, production: usize) -> String {
        let production = self.productions[production].host.unwrap_or(production);
        let left = self.name(Symbol::Nonterminal(self.productions[production].left));
        let right: Vec<&str> = self.written_parts(production).map(|part| self.name(part.symbol)).collect();
        format!("{left} ::= {}", if right.is_empty() { "ε".into() } else { right.join(" ") })
    }

    /// A place anywhere in the file. Actions on its lines are folded, unless it starts in one.
    pub fn place(&self, span: Span, label: Text) -> Place {
        let rule = self.written().map(|(_, it)| it).find(|it| it.extent.contains(&span.start));
        let is_java = self.code.iter().any(|code| code.start < span.start && span.start < code.end);
        let folded = if is_java { &[][..] } else { &self.code };
        self.file.place_in_rule(span, label, rule.map(|it| it.heading.start), folded)
    }

    pub fn place_of(&self, production: usize, label: Text) -> Place {
        self.place(self.productions[production].span.clone(), label)
    }

    /// The place of the symbol after a dot in a production, or of its last symbol if the dot is at the end.
    pub fn place_at(&self, production: usize, dot: usize, label: Text) -> Place {
        let Production { right, span, .. } = &self.productions[production];
        let next = right.iter().skip(dot).find(|part| !self.is_marker(part.symbol));
        let part = next.or_else(|| self.written_parts(production).last());
        self.place(part.map_or(span, |part| &part.span).clone(), label)
    }
}
