//! Writes a plan out as a readable program.

use std::collections::HashMap;

use super::plan::{Grammar, Plan};
use crate::language::manifest::Generation;
use crate::language::rules::Rule;

const INDENT: &str = "  ";

struct Piece {
    text: String,
    /// The depth of the line that this piece starts, if it starts one.
    line: Option<usize>,
    /// Whether it is a name taken from the samples or the fills.
    named: bool,
}

/// Where in the tree the writer is.
#[derive(Clone, Copy)]
struct Scope<'g> {
    node: &'g str,
    field: &'g str,
    depth: usize,
}

pub struct Writer<'g> {
    grammar: &'g Grammar<'g>,
    style: &'g Generation,
    /// Without it, every sample is the first.
    random: Option<fastrand::Rng>,
    /// The spelling last taken from each list.
    taken: HashMap<String, usize>,
    pieces: Vec<Piece>,
    next_line: Option<usize>,
}

impl<'g> Writer<'g> {
    pub fn new(grammar: &'g Grammar<'g>, seed: Option<u64>) -> Self {
        let style = &grammar.language.manifest.generate;
        Self {
            grammar,
            style,
            random: seed.map(fastrand::Rng::with_seed),
            taken: HashMap::new(),
            pieces: Vec::new(),
            next_line: None,
        }
    }

    pub fn program(mut self, plan: &Plan<'g>, declare: bool) -> String {
        self.plan(plan, Scope { node: "", field: "", depth: 0 });
        if declare {
            self.declare();
        }
        let mut text = String::new();
        let mut previous: Option<&Piece> = None;
        for piece in &self.pieces {
            match (previous, piece.line) {
                (None, _) => {}
                (_, Some(depth)) => text += &format!("\n{}", INDENT.repeat(depth)),
                (Some(previous), None) if self.touches(previous, piece) => {}
                _ => text.push(' '),
            }
            text += &piece.text;
            previous = Some(piece);
        }
        text + "\n"
    }

    fn touches(&self, left: &Piece, right: &Piece) -> bool {
        let opens = |piece: &Piece| self.style.tight_after.contains(&piece.text);
        // `.` `.` must not become `..`.
        let would_fuse = self
            .grammar
            .language
            .rules
            .tokens
            .iter()
            .any(|token| token.starts_with(&format!("{}{}", left.text, right.text)));
        !would_fuse && (opens(left) || self.style.tight_before.contains(&right.text) || left.named && opens(right))
    }

    fn plan(&mut self, plan: &Plan<'g>, scope: Scope<'g>) {
        match plan {
            Plan::Any(rule) => self.rule(rule, scope),
            Plan::Seq(parts) => parts.iter().for_each(|part| self.plan(part, scope)),
            Plan::Field(field, inner) => self.plan(inner, Scope { field, ..scope }),
            Plan::Node(node, inner) => {
                let depth = scope.depth + usize::from(self.starts_line(node));
                if depth > scope.depth {
                    self.next_line = Some(depth);
                }
                self.plan(inner, Scope { node, field: "", depth });
            }
        }
    }

    fn starts_line(&self, kind: &str) -> bool {
        self.style.lines.iter().any(|line| line == kind)
    }

    fn fill(&self, node: &str, rule: &Rule) -> Option<(&'g String, &'g Vec<String>)> {
        let Rule::Field(field, _) = rule else { return None };
        self.style.fill.get_key_value(&format!("{node}.{field}"))
    }

    fn rule(&mut self, rule: &'g Rule, scope: Scope<'g>) {
        if let Some((slot, texts)) = self.fill(scope.node, rule) {
            if rule.walk().iter().any(|part| matches!(part, Rule::Symbol(name) if self.starts_line(name))) {
                self.next_line = Some(scope.depth + 1);
            }
            let text = self.take(slot, texts, 1);
            return self.push(text, true);
        }
        match rule {
            Rule::Token(token) => self.token(token, scope),
            Rule::Symbol(node) => self.plan(&Plan::Node(node, Plan::Any(&self.grammar.rules[node]).into()), scope),
            Rule::Field(field, inner) => self.rule(inner, Scope { field, ..scope }),
            Rule::Choice(alternatives) => {
                let filled = alternatives.iter().find(|it| self.fill(scope.node, it).is_some());
                if let Some(chosen) = filled.or(alternatives.iter().min_by_key(|it| self.grammar.length(it))) {
                    self.rule(chosen, scope);
                }
            }
            Rule::Seq(_) | Rule::Repeat(_) => rule.parts().iter().for_each(|part| self.rule(part, scope)),
        }
    }

    fn token(&mut self, token: &'g String, scope: Scope<'g>) {
        if self.starts_line(token) {
            self.next_line = Some(scope.depth);
        }
        let language = self.grammar.language;
        let text = match self.style.fill.get_key_value(&format!("{}.{}:{token}", scope.node, scope.field)) {
            Some((slot, texts)) => self.take(slot, texts, 1),
            // One spelling serves a whole program, so that one line can declare it.
            None => self.take(token, language.samples(token), 0),
        };
        self.push(text, language.rules.named_tokens.contains(token));
    }

    /// A spelling from a list, `step` places after the last one taken from it, with each `{token}` filled in.
    fn take(&mut self, list: &str, texts: &[String], step: usize) -> String {
        // A list that opens with a sample starts there, so that the sample is declared.
        let first = self
            .random
            .as_mut()
            .filter(|_| !texts.first().is_some_and(|it| it.starts_with('{')))
            .map_or(0, |random| random.u32(..) as usize);
        let index = *self.taken.entry(list.to_owned()).and_modify(|index| *index += step).or_insert(first);
        let text = texts.get(index % texts.len().max(1)).cloned().unwrap_or_default();
        self.with_samples(text)
    }

    fn with_samples(&mut self, mut text: String) -> String {
        let language = self.grammar.language;
        for token in &language.rules.named_tokens {
            let hole = format!("{{{token}}}");
            if text.contains(&hole) {
                text = text.replace(&hole, &self.take(token, language.samples(token), 0));
            }
        }
        text
    }

    fn push(&mut self, text: String, named: bool) {
        self.pieces.push(Piece { text, line: self.next_line.take(), named });
    }

    /// Adds the manifest's declaration to a program that uses the name that it declares.
    fn declare(&mut self) {
        let Some(declaration) = &self.style.declare else { return };
        let used = self.taken.keys().any(|token| declaration.text.contains(&format!("{{{token}}}")));
        let stop = |piece: &Piece| declaration.before.contains(&piece.text) || declaration.unless.contains(&piece.text);
        let at = if declaration.before.is_empty() { Some(0) } else { self.pieces.iter().position(stop) };
        if let Some(at) = at.filter(|&at| used && !declaration.unless.contains(&self.pieces[at].text)) {
            let text = self.with_samples(declaration.text.clone());
            self.pieces[at].line.get_or_insert(0);
            self.pieces.insert(at, Piece { text, line: Some(1), named: false });
        }
    }
}
