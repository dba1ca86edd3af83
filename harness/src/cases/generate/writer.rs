//! Writes a plan out as a program: it chooses what the plan leaves open, and spells each token.

use std::collections::{BTreeMap, HashMap};

use super::defaults::first_item;
use super::layout::{self, Piece};
use super::plan::{Grammar, Plan, optional};
use crate::language::manifest::Generation;
use crate::language::rules::Rule;
use crate::language::rules::lists::Recursion;
use crate::language::shape::Shape;

/// Texts to write in a slot in place of its shortest derivation, by `node.field` or `node.field:token`.
pub type Fills = BTreeMap<String, Vec<String>>;

/// Where in the syntax tree the writer is.
#[derive(Clone, Copy, Default)]
struct Cursor<'g> {
    node: &'g str,
    field: &'g str,
    depth: usize,
    /// Whether it is inside the statement that fills a body by default, which must not hold another.
    is_in_usual_statement: bool,
}

/// Writes one program.
pub struct Writer<'g> {
    grammar: &'g Grammar<'g>,
    style: &'g Generation,
    /// Fills that take priority over the manifest's usual ones.
    preferred_fills: Option<&'g Fills>,
    /// Picks where each list of spellings starts. Without it, every list starts at its first.
    random: Option<fastrand::Rng>,
    /// The index last taken from each list of spellings, by the list's token or slot.
    taken: HashMap<&'g str, usize>,
    pieces: Vec<Piece>,
    /// The depth of the line that the next piece must start, if it must start one.
    next_line: Option<usize>,
}

impl<'g> Writer<'g> {
    pub fn new(grammar: &'g Grammar<'g>, seed: Option<u64>) -> Self {
        Self {
            grammar,
            style: &grammar.language.manifest.generate,
            preferred_fills: None,
            random: seed.map(fastrand::Rng::with_seed),
            taken: HashMap::new(),
            pieces: Vec::new(),
            next_line: None,
        }
    }

    /// The same writer, using these fills wherever they have a text for a slot.
    pub fn preferring(self, fills: &'g Fills) -> Self {
        Self { preferred_fills: Some(fills), ..self }
    }

    /// The program, with LF line ends. `declare_sample` lets it have the manifest's `declare` line.
    pub fn program(mut self, plan: &Plan<'g>, declare_sample: bool) -> String {
        self.write_plan(plan, Cursor::default());
        if declare_sample {
            self.declare_sample();
        }
        layout::join(self.grammar.language, self.pieces)
    }

    fn write_plan(&mut self, plan: &Plan<'g>, cursor: Cursor<'g>) {
        match plan {
            Plan::Any(rule) => self.write_default(rule, cursor),
            Plan::Seq(parts) => parts.iter().for_each(|part| self.write_plan(part, cursor)),
            Plan::Field(field, inner) => self.write_plan(inner, Cursor { field, ..cursor }),
            Plan::Node(node, inner) => {
                let inside = self.enter(node, cursor);
                self.write_plan(inner, inside);
            }
        }
    }

    /// The cursor inside a node. A node that starts a line is one level deeper than its parent.
    fn enter(&mut self, node: &'g str, parent: Cursor<'g>) -> Cursor<'g> {
        let mut depth = parent.depth;
        if self.starts_line(node) {
            // A CUP grammar wraps one statement in several rules, and writes a list as a rule inside itself.
            let continues_parent = self.next_line == Some(depth) || node == parent.node && self.is_list(node);
            depth += usize::from(!(self.style.lines_are_inferred && continues_parent));
            self.next_line = Some(depth);
        }
        Cursor { node, field: "", depth, ..parent }
    }

    fn is_list(&self, node: &str) -> bool {
        Recursion::of(node, &self.grammar.rules[node]).is_some()
    }

    fn starts_line(&self, kind: &str) -> bool {
        self.grammar.language.starts_line(kind)
    }

    /// Writes a rule's fill if it has one, and otherwise its shortest derivation.
    fn write_default(&mut self, rule: &'g Rule, cursor: Cursor<'g>) {
        if let Some((slot, texts)) = self.fill_of_field(cursor.node, rule) {
            if self.holds_lines(rule) {
                self.next_line = Some(cursor.depth + 1);
            }
            let text = self.next_fill(slot, texts);
            return self.push(text, true, cursor);
        }
        match rule {
            Rule::Token(token) => self.write_token(token, cursor),
            Rule::Symbol(node) => {
                let inside = self.enter(node, cursor);
                self.write_default(&self.grammar.rules[node], inside);
            }
            Rule::Field(field, inner) => self.write_default(inner, Cursor { field, ..cursor }),
            Rule::Choice(_) => self.write_choice(rule, cursor),
            Rule::Seq(_) | Rule::Repeat(_) => rule.parts().iter().for_each(|part| self.write_default(part, cursor)),
        }
    }

    /// Writes the alternative that has a fill, or else the usual statement, or else the plainest.
    fn write_choice(&mut self, choice: &'g Rule, cursor: Cursor<'g>) {
        let (alternatives, is_optional) = (choice.parts(), optional(choice).is_some());
        let is_filled = |rule: &Rule| {
            let first = if is_optional { first_item(rule) } else { rule };
            self.fill_of_field(cursor.node, first).is_some()
        };
        if let Some(filled) = alternatives.iter().find(|it| is_filled(it)) {
            return self.write_default(filled, cursor);
        }
        // The manifest's texts for a slot are what its author wants there, and they are written whole.
        let has_fill = self.fill(&format!("{}.{}", cursor.node, cursor.field)).is_some();
        if !cursor.is_in_usual_statement && !has_fill {
            if let Some(statement) = self.grammar.usual_statement(choice, cursor.node) {
                return self.write_plan(&statement, Cursor { is_in_usual_statement: true, ..cursor });
            }
            if let Some(list) = self.grammar.optional_statements(choice) {
                return self.write_default(list, cursor);
            }
        }
        if let Some(plainest) = self.grammar.plainest(alternatives) {
            self.write_default(plainest, cursor);
        }
    }

    /// Whether a rule can hold a node that starts a line, as a list of statements does.
    fn holds_lines(&self, rule: &Rule) -> bool {
        match rule {
            Rule::Symbol(node) => self.starts_line(node),
            _ => rule.parts().iter().any(|part| self.holds_lines(part)),
        }
    }

    fn fill_of_field(&self, node: &str, rule: &Rule) -> Option<(&'g String, &'g Vec<String>)> {
        let Rule::Field(field, _) = rule else { return None };
        self.fill(&format!("{node}.{field}"))
    }

    fn fill(&self, key: &str) -> Option<(&'g String, &'g Vec<String>)> {
        let preferred = self.preferred_fills.and_then(|fills| fills.get_key_value(key));
        preferred.or_else(|| self.style.fill.get_key_value(key))
    }

    fn write_token(&mut self, token: &'g String, cursor: Cursor<'g>) {
        if self.starts_line(token) {
            self.next_line = Some(cursor.depth);
        }
        let text = match self.fill(&format!("{}.{}:{token}", cursor.node, cursor.field)) {
            Some((slot, texts)) => self.next_fill(slot, texts),
            None if self.is_further_name(token) => self.further_name(token),
            None => self.sample(token),
        };
        self.push(text, self.grammar.language.rules.named_tokens.contains(token), cursor);
    }

    /// Whether a token is a name after a comma, in a language whose manifest does not say how to spell such names.
    fn is_further_name(&self, token: &String) -> bool {
        let style = self.style;
        let is_left_to_us = style.fill.is_empty() && style.declare.is_none() && style.names.is_none();
        let follows_comma = self.pieces.last().is_some_and(|last| last.text == ",");
        is_left_to_us && follows_comma && self.grammar.language.shape_of(token) == Shape::Name
    }

    /// A spelling that the program has not used, while there are any, so that a list is not `x, x, x`.
    fn further_name(&mut self, token: &'g String) -> String {
        let usual = self.sample(token);
        let is_unused = |it: &&String| **it != usual && self.pieces.iter().all(|piece| piece.text != **it);
        self.grammar.language.samples(token).iter().find(is_unused).cloned().unwrap_or(usual)
    }

    /// A token's spelling. It is the same throughout a program, so that one line can declare it.
    fn sample(&mut self, token: &'g String) -> String {
        self.take(token, self.grammar.language.samples(token), 0)
    }

    /// The next of a slot's texts, so that two declarations in a row get different names.
    fn next_fill(&mut self, slot: &'g str, texts: &[String]) -> String {
        self.take(slot, texts, 1)
    }

    /// The text `step` places after the one last taken from a list.
    fn take(&mut self, list: &'g str, texts: &[String], step: usize) -> String {
        let start = self.starting_index(texts);
        let index = *self.taken.entry(list).and_modify(|index| *index += step).or_insert(start);
        let text = texts.get(index % texts.len().max(1)).cloned().unwrap_or_default();
        self.with_samples(text)
    }

    /// A list that opens with a `{token}` starts there, so that a declaration declares the sample.
    /// Others start anywhere.
    fn starting_index(&mut self, texts: &[String]) -> usize {
        let opens_with_sample = texts.first().is_some_and(|text| text.starts_with('{'));
        match &mut self.random {
            Some(random) if !opens_with_sample => random.u32(..) as usize,
            _ => 0,
        }
    }

    /// A text with each `{token}` replaced by that token's sample.
    fn with_samples(&mut self, mut text: String) -> String {
        if !text.contains('{') {
            return text;
        }
        for token in &self.grammar.language.rules.named_tokens {
            let placeholder = format!("{{{token}}}");
            if text.contains(&placeholder) {
                text = text.replace(&placeholder, &self.sample(token));
            }
        }
        text
    }

    fn push(&mut self, text: String, is_sample: bool, cursor: Cursor) {
        self.pieces.push(Piece { text, line: self.next_line.take(), depth: cursor.depth, is_sample });
    }

    /// Adds the manifest's `declare` line, if the program uses the name in it and has no such declaration yet.
    fn declare_sample(&mut self) {
        let Some(declaration) = &self.style.declare else { return };
        let is_used = self.taken.keys().any(|token| declaration.text.contains(&format!("{{{token}}}")));
        let is_landmark = |it: &Piece| declaration.before.contains(&it.text) || declaration.unless.contains(&it.text);
        let landmark = if declaration.before.is_empty() { Some(0) } else { self.pieces.iter().position(is_landmark) };
        let Some(at) = landmark else { return };
        if is_used && !declaration.unless.contains(&self.pieces[at].text) {
            let text = self.with_samples(declaration.text.clone());
            self.pieces[at].line.get_or_insert(0);
            self.pieces.insert(at, Piece { text, line: Some(1), depth: 1, is_sample: false });
        }
    }
}
