//! A tree with no errors in it, whose nodes know their text and their place in the file as it was written.

use std::ops::Range;
use std::rc::Rc;

use tree_sitter::{Tree, TreeCursor};

use super::token_list::Rendering;
use crate::source::{Place, Source};

/// A parsed file.
pub struct Parsed {
    source: Rc<Source>,
    tree: Tree,
    /// The text that the tree is of, if recovery had to change the source.
    mended: Option<Rendering>,
}

impl Parsed {
    pub(super) fn new(source: &Rc<Source>, tree: Tree, mended: Option<Rendering>) -> Self {
        Self { source: Rc::clone(source), tree, mended }
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    /// The node of the whole file.
    pub fn root(&self) -> Node<'_> {
        Node { raw: self.tree.root_node(), file: self }
    }

    /// The first node that has more than so many ancestors.
    pub(super) fn deeper_than(&self, levels: usize) -> Option<Node<'_>> {
        walk(self.tree.walk()).find(|(depth, _)| *depth > levels).map(|(_, raw)| Node { raw, file: self })
    }
}

/// A node of a [`Parsed`] file.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    raw: tree_sitter::Node<'a>,
    file: &'a Parsed,
}

impl<'a> Node<'a> {
    /// The name of its rule, or the keyword or sign that it is.
    pub fn kind(self) -> &'a str {
        self.raw.kind()
    }

    /// Its text in the source.
    pub fn text(self) -> &'a str {
        &self.file.source.text[self.span()]
    }

    /// The text of a string or a character, without its quotes.
    pub fn unquoted(self) -> &'a str {
        &self.text()[1..self.text().len() - 1]
    }

    /// A part that the grammar requires.
    pub fn field(self, name: &str) -> Self {
        self.optional(name).unwrap_or_else(|| panic!("the grammar gives every `{}` a `{name}`", self.kind()))
    }

    /// A part that may be absent.
    pub fn optional(self, name: &str) -> Option<Self> {
        self.raw.child_by_field_name(name).map(|raw| Self { raw, ..self })
    }

    /// A part that may be repeated.
    pub fn fields(self, name: &str) -> Vec<Self> {
        self.raw.children_by_field_name(name, &mut self.raw.walk()).map(|raw| Self { raw, ..self }).collect()
    }

    /// Its parts, without keywords, signs and comments.
    pub fn children(self) -> Vec<Self> {
        let mut cursor = self.raw.walk();
        self.raw.named_children(&mut cursor).filter(|raw| !raw.is_extra()).map(|raw| Self { raw, ..self }).collect()
    }

    /// How many of its own parts are of a kind.
    pub fn count(self, kind: &str) -> usize {
        self.raw.children(&mut self.raw.walk()).filter(|child| child.kind() == kind).count()
    }

    /// The keyword that it starts with.
    pub fn keyword(self) -> &'a str {
        self.raw.child(0).map_or("", |first| first.kind())
    }

    /// The node itself and all below it, keywords and signs included.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        walk(self.raw.walk()).map(move |(_, raw)| Self { raw, ..self })
    }

    /// Whether it, or any node below it, is of one of these kinds.
    pub fn contains(self, kinds: &[&str]) -> bool {
        self.descendants().any(|node| kinds.contains(&node.kind()))
    }

    pub(crate) fn place(self) -> Place {
        self.file.source.place(self.span())
    }

    fn span(self) -> Range<usize> {
        self.file.mended.as_ref().map_or(self.raw.byte_range(), |mended| mended.in_source(self.raw.byte_range()))
    }
}

/// The nodes from a cursor down, with their depths. It does not recurse, so any tree is safe.
fn walk(mut cursor: TreeCursor<'_>) -> impl Iterator<Item = (usize, tree_sitter::Node<'_>)> {
    let mut depth = 0;
    let first = (depth, cursor.node());
    let rest = std::iter::from_fn(move || {
        if cursor.goto_first_child() {
            depth += 1;
        } else {
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return None;
                }
                depth -= 1;
            }
        }
        Some((depth, cursor.node()))
    });
    std::iter::once(first).chain(rest)
}
