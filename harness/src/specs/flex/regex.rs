//! A regular expression and what it matches. JFlex's `!` and `~` are why the `regex` crate cannot do this.

use std::collections::BTreeSet;
use std::sync::Arc;

use regex_syntax::hir::ClassUnicode;

/// An expression with more nodes than this, once its macros and counts are written out, is taken to match nothing.
const MAX_SIZE: usize = 20_000;
/// The same for one that is nested deeper than this.
const MAX_DEPTH: usize = 200;
/// How many positions one match may visit before it gives up and finds nothing more.
const MAX_STEPS: usize = 1_000_000;

#[derive(Clone, Debug)]
pub struct Regex {
    /// Shared, because a macro's expression is part of every expression that uses it.
    pub(super) node: Arc<Node>,
    size: usize,
    depth: usize,
    /// One bit for each ASCII character that a match may start with. Bit 0 also stands for every other character.
    starts: u128,
    may_be_empty: bool,
}

#[derive(Debug)]
pub(super) enum Node {
    Class(ClassUnicode),
    Sequence(Vec<Regex>),
    Choice(Vec<Regex>),
    Repeat { inner: Regex, least: usize, most: Option<usize> },
    Complement(Regex),
}

/// Offsets in a text.
type Positions = BTreeSet<usize>;

impl Regex {
    fn new(node: Node) -> Self {
        let (children, copies) = match &node {
            Node::Class(_) => (&[][..], 1),
            Node::Sequence(children) | Node::Choice(children) => (&children[..], 1),
            Node::Repeat { inner, least, most } => (std::slice::from_ref(inner), most.unwrap_or(*least).max(1)),
            Node::Complement(inner) => (std::slice::from_ref(inner), 1),
        };
        let size = children.iter().map(|it| it.size).sum::<usize>().saturating_mul(copies).saturating_add(1);
        let depth = children.iter().map(|it| it.depth).max().unwrap_or(0) + 1;
        if size > MAX_SIZE || depth > MAX_DEPTH {
            return Self::choice(Vec::new());
        }
        let (starts, may_be_empty) = beginnings(&node);
        Self { node: Arc::new(node), size, depth, starts, may_be_empty }
    }

    /// Matches no text.
    pub fn nothing() -> Self {
        Self::choice(Vec::new())
    }

    /// Matches every text.
    pub fn anything() -> Self {
        Self::nothing().complement()
    }

    pub(super) fn class(class: ClassUnicode) -> Self {
        Self::new(Node::Class(class))
    }

    pub(super) fn sequence(parts: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(parts).map_or_else(|parts| Self::new(Node::Sequence(parts)), |[only]| only)
    }

    pub(super) fn choice(alternatives: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(alternatives).map_or_else(|all| Self::new(Node::Choice(all)), |[only]| only)
    }

    pub(super) fn repeated(self, least: usize, most: Option<usize>) -> Self {
        Self::new(Node::Repeat { inner: self, least, most })
    }

    /// `!self`: every text that this does not match.
    pub(super) fn complement(self) -> Self {
        Self::new(Node::Complement(self))
    }

    /// `~self`: everything up to and including the first match of this.
    pub(super) fn up_to(self) -> Self {
        let mut any = ClassUnicode::empty();
        any.negate();
        let anything = Self::class(any).repeated(0, None);
        let holding = Self::sequence(vec![anything.clone(), self.clone(), anything]);
        Self::sequence(vec![holding.complement(), self])
    }

    /// Whether this matches the whole text.
    pub fn matches(&self, text: &str) -> bool {
        self.prefixes(text).last() == Some(&text.len())
    }

    /// The lengths of the text's prefixes that this matches, shortest first.
    pub fn prefixes(&self, text: &str) -> Vec<usize> {
        let first = text.bytes().next().filter(u8::is_ascii).unwrap_or(0);
        if self.starts >> first & 1 == 0 {
            return if self.may_be_empty { vec![0] } else { Vec::new() };
        }
        Matcher { text, steps: 0 }.ends(self, Positions::from([0])).into_iter().collect()
    }
}

/// What a node's matches may start with, and whether one is empty. Most rules are ruled out by that alone.
fn beginnings(node: &Node) -> (u128, bool) {
    match node {
        Node::Class(class) => {
            let ascii =
                class.ranges().iter().flat_map(|range| u32::from(range.start())..=u32::from(range.end()).min(127));
            (ascii.fold(1, |starts, code| starts | 1 << code), false)
        }
        Node::Sequence(parts) => parts.iter().fold((0, true), |(starts, may_be_empty), part| {
            if may_be_empty { (starts | part.starts, part.may_be_empty) } else { (starts, false) }
        }),
        Node::Choice(all) => {
            (all.iter().fold(0, |starts, it| starts | it.starts), all.iter().any(|it| it.may_be_empty))
        }
        Node::Repeat { inner, least, .. } => (inner.starts, inner.may_be_empty || *least == 0),
        Node::Complement(inner) => (u128::MAX, !inner.may_be_empty),
    }
}

struct Matcher<'t> {
    text: &'t str,
    steps: usize,
}

impl Matcher<'_> {
    /// Where the matches of an expression end that start at any of `starts`.
    fn ends(&mut self, regex: &Regex, starts: Positions) -> Positions {
        self.steps += starts.len();
        if starts.is_empty() || self.steps > MAX_STEPS {
            return Positions::new();
        }
        match &*regex.node {
            Node::Class(class) => starts.into_iter().filter_map(|start| self.after_member(class, start)).collect(),
            Node::Sequence(parts) => parts.iter().fold(starts, |starts, part| self.ends(part, starts)),
            Node::Choice(alternatives) => alternatives.iter().flat_map(|it| self.ends(it, starts.clone())).collect(),
            Node::Repeat { inner, least, most } => self.ends_of_repeat(inner, *least, *most, starts),
            Node::Complement(inner) => starts.into_iter().flat_map(|start| self.non_ends(inner, start)).collect(),
        }
    }

    fn after_member(&self, class: &ClassUnicode, start: usize) -> Option<usize> {
        let next = self.text[start..].chars().next()?;
        contains(class, next).then_some(start + next.len_utf8())
    }

    fn ends_of_repeat(&mut self, inner: &Regex, least: usize, most: Option<usize>, starts: Positions) -> Positions {
        let mut newest = (0..least).fold(starts, |starts, _| self.ends(inner, starts));
        let mut all = newest.clone();
        for _ in least..most.unwrap_or(usize::MAX) {
            newest = self.ends(inner, newest);
            newest.retain(|&end| all.insert(end));
            if newest.is_empty() {
                break;
            }
        }
        all
    }

    /// Where no match that starts at `start` ends.
    fn non_ends(&mut self, regex: &Regex, start: usize) -> Vec<usize> {
        let ends = self.ends(regex, Positions::from([start]));
        self.steps += self.text.len() - start;
        if self.steps > MAX_STEPS {
            return Vec::new();
        }
        (start..=self.text.len()).filter(|end| self.text.is_char_boundary(*end) && !ends.contains(end)).collect()
    }
}

pub(super) fn contains(class: &ClassUnicode, c: char) -> bool {
    let ranges = class.ranges();
    ranges.get(ranges.partition_point(|range| range.end() < c)).is_some_and(|range| range.start() <= c)
}
