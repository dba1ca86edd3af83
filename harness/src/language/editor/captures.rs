//! Gives a program's nodes their classes, by the language's `highlights` and `locals` queries.
//!
//! The rules are tree-sitter's own: the last pattern that captures a node wins, and a name takes the class of its
//! declaration. Its highlighter is not used, because that takes quadratic time on deep trees and on many names.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use anyhow::{Context, Result};
use pl1_runtime::parsing::tree_with_errors;
use tree_sitter::{Parser, Query};

use super::matching::each_match;
use crate::language::Language;

/// An index into the names of the classes.
type ClassIndex = u8;

/// What a capture says of its node.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Scope,
    Definition,
    Reference,
    /// With no class, it takes away the class that an earlier pattern gave.
    Highlight(Option<ClassIndex>),
}

/// One capture of one node. A large program has millions, so its numbers are small.
struct Captured {
    start: u32,
    end: u32,
    /// How many nodes it is made of, which tells it from a parent with the same bytes.
    size: u32,
    pattern: u16,
    role: Role,
}

pub struct Captures {
    grammar: tree_sitter::Language,
    query: Query,
    /// By the index of the capture. One that only serves a predicate has none.
    roles: Vec<Option<Role>>,
    ignore_case: bool,
}

impl Captures {
    pub fn new(language: &Language, classes: &[&str]) -> Result<Self> {
        let source = format!("{}{}", language.queries.locals, language.queries.highlights);
        let query = Query::new(&language.grammar, &source).context("queries/highlights.scm or queries/locals.scm")?;
        let roles = query.capture_names().iter().map(|name| role_of(name, classes)).collect();
        Ok(Self { grammar: language.grammar.clone(), query, roles, ignore_case: language.manifest.ignore_case })
    }

    /// The bytes of each node that has a class, and the index of that class. A node comes before those inside it.
    pub fn classify(&self, text: &str) -> Vec<(Range<usize>, usize)> {
        // A name is matched to its declaration byte for byte, so letter case is removed first.
        let text = if self.ignore_case { text.to_ascii_lowercase() } else { text.to_owned() };
        let mut names = Names::default();
        let mut classified = Vec::new();
        for of_node in self.in_order(&text).chunk_by(|a, b| a.node() == b.node()) {
            let range = of_node[0].start as usize..of_node[0].end as usize;
            let class = names.class_of(of_node, &text[range.clone()]);
            classified.extend(class.map(|class| (range, class.into())));
        }
        classified
    }

    fn in_order(&self, text: &str) -> Vec<Captured> {
        let mut parser = Parser::new();
        parser.set_language(&self.grammar).expect("the version was checked on loading");
        let mut all = Vec::new();
        each_match(&self.query, &tree_with_errors(parser, text), text, |found| {
            for capture in found.captures() {
                let Some(role) = self.roles[capture.index as usize] else { continue };
                let (start, end) = (capture.node.start_byte() as u32, capture.node.end_byte() as u32);
                let (size, pattern) = (capture.node.descendant_count() as u32, found.pattern_index as u16);
                all.extend((start < end).then_some(Captured { start, end, size, pattern, role }));
            }
        });
        all.sort_by_key(|captured| (captured.node(), captured.pattern));
        all
    }
}

impl Captured {
    /// Names its node, and sorts as a walk of the tree would come to it.
    fn node(&self) -> (u32, Reverse<u32>, Reverse<u32>) {
        (self.start, Reverse(self.end), Reverse(self.size))
    }
}

fn role_of(capture: &str, classes: &[&str]) -> Option<Role> {
    match capture {
        "local.scope" => Some(Role::Scope),
        "local.definition" => Some(Role::Definition),
        "local.reference" => Some(Role::Reference),
        _ if capture.starts_with('_') || capture.starts_with("local.") => None,
        _ => Some(Role::Highlight(closest_class(capture, classes))),
    }
}

/// The class with the most parts among those whose parts the capture all has: `type` for `type.builtin`.
fn closest_class(capture: &str, classes: &[&str]) -> Option<ClassIndex> {
    let fits = |class: &&str| class.split('.').all(|part| capture.split('.').any(|own| own == part));
    let fitting = (0..).zip(classes.iter().copied()).filter(|(_, class)| fits(class));
    fitting.min_by_key(|(_, class)| Reverse(class.split('.').count())).map(|(index, _)| index)
}

/// The names that are declared at some point of a walk through the program.
#[derive(Default)]
struct Names<'t> {
    /// The classes of each name's declarations, innermost last.
    declared: HashMap<&'t str, Vec<Option<ClassIndex>>>,
    /// The open scopes, each with where it ends and what it declares.
    scopes: Vec<(u32, Vec<&'t str>)>,
}

impl<'t> Names<'t> {
    /// Takes the captures of the next node, whose text is `name`.
    fn class_of(&mut self, captures: &[Captured], name: &'t str) -> Option<ClassIndex> {
        let is = |role: Role| captures.iter().any(|captured| captured.role == role);
        let highlight =
            |captured: &Captured| if let Role::Highlight(class) = captured.role { Some(class) } else { None };
        let own = captures.iter().rev().find_map(highlight).flatten();
        self.close_scopes_before(captures[0].start);
        if is(Role::Scope) {
            self.scopes.push((captures[0].end, Vec::new()));
        }
        if is(Role::Definition) {
            self.declare(name, own);
        } else if is(Role::Reference) {
            return self.declared.get(name).and_then(|classes| *classes.last()?).or(own);
        }
        own
    }

    fn declare(&mut self, name: &'t str, class: Option<ClassIndex>) {
        self.declared.entry(name).or_default().push(class);
        if let Some((_, names)) = self.scopes.last_mut() {
            names.push(name);
        }
    }

    fn close_scopes_before(&mut self, offset: u32) {
        while let Some((_, names)) = self.scopes.pop_if(|(end, _)| *end <= offset) {
            for name in names {
                self.declared.get_mut(name).and_then(Vec::pop);
            }
        }
    }
}
