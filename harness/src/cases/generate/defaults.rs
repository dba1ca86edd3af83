//! What a generated program has wherever its case is not about, if the manifest gives no `fill` for the place.
//!
//! Every case has these parts, so one slip in them would cost a student every group. They are what hardly any compiler
//! gets wrong: a body holds one plain statement, and an expression is a number. An empty body would be shorter, but
//! specifications often leave it open, and students often refuse it.

use super::plan::{Grammar, Plan, optional, splice};
use crate::language::rules::Rule;
use crate::language::rules::lists::is_separator;
use crate::language::shape::Shape;

const ASSIGNMENT_SIGNS: [&str; 3] = ["=", ":=", "<-"];
const JUMPS: [&str; 10] =
    [";", "return", "devolver", "retornar", "break", "continue", "goto", "exit", "salir", "throw"];
/// A choice with fewer alternatives is taken for one among declarations, where `x = 1;` may declare a constant.
const FEWEST_STATEMENTS: usize = 3;
/// How many rules may wrap an assignment as a statement.
const MAX_WRAPPERS: usize = 3;

impl<'g> Grammar<'g> {
    /// The shortest of some alternatives. Among equals it is the first or, if the manifest has no fills to go by,
    /// the one that opens with the least demanding token.
    pub fn plainest(&'g self, alternatives: &'g [Rule]) -> Option<&'g Rule> {
        let least = alternatives.iter().map(|it| self.length(it)).min()?;
        let mut shortest = alternatives.iter().filter(|it| self.length(it) == least);
        if !self.language.manifest.generate.fill.is_empty() {
            return shortest.next();
        }
        shortest.min_by_key(|it| self.first_token(it).map(|token| self.language.shape_of(token)))
    }

    /// The token that opens a rule's plainest text; none if that is empty.
    fn first_token(&'g self, rule: &'g Rule) -> Option<&'g String> {
        match rule {
            Rule::Token(token) => Some(token),
            Rule::Symbol(node) => self.first_token(&self.rules[node]),
            Rule::Choice(alternatives) => self.first_token(self.plainest(alternatives)?),
            _ => rule.parts().iter().find_map(|part| self.first_token(part)),
        }
    }

    /// What to write for a choice in `node`, if it is a choice of statements: its shortest assignment or, in a
    /// language that has no such statement, its shortest simple one.
    pub fn usual_statement(&'g self, choice: &'g Rule, node: &str) -> Option<Plan<'g>> {
        let is_line = |it: &&Rule| matches!(it, Rule::Symbol(node) if self.language.is_statement(node));
        let is_whole_rule = self.rules.get(node).is_some_and(|rule| std::ptr::eq(rule, choice));
        let Rule::Choice(alternatives) = choice else { return None };
        let statements = self.before_line_ends(choice);
        if !(is_whole_rule && self.language.is_statement(node) || statements.iter().any(is_line)) {
            return None;
        }
        if !self.has_assignments() {
            return self.simple_statement(alternatives).map(Plan::Any);
        }
        (statements.len() >= FEWEST_STATEMENTS).then(|| self.assignment_in(choice, MAX_WRAPPERS)).flatten()
    }

    /// The alternatives of a choice. Where one is something and a line end, the alternatives of that something.
    fn before_line_ends(&self, rule: &'g Rule) -> Vec<&'g Rule> {
        match (rule, rule.parts()) {
            (Rule::Choice(_), all) => all.iter().flat_map(|it| self.before_line_ends(it)).collect(),
            (Rule::Seq(_), [first, end]) if self.language.is_line_end(end) => self.before_line_ends(first),
            _ => vec![rule],
        }
    }

    fn has_assignments(&'g self) -> bool {
        let mut lines = self.rules.iter().filter(|(node, _)| self.language.is_statement(node));
        *self.has_assignments.get_or_init(|| lines.any(|(_, rule)| self.assignment_in(rule, MAX_WRAPPERS).is_some()))
    }

    /// The shortest alternative that holds no other lines, if some do. A jump is allowed only in some places.
    fn simple_statement(&'g self, alternatives: &'g [Rule]) -> Option<&'g Rule> {
        let holds_lines = |rule: &&Rule| match rule {
            Rule::Symbol(node) => self.reaches_line(&self.rules[node], true),
            _ => self.reaches_line(rule, true),
        };
        let (compound, simple): (Vec<&Rule>, Vec<&Rule>) = alternatives.iter().partition(holds_lines);
        let is_jump = |rule: &'g Rule| self.first_token(rule).is_none_or(|it| JUMPS.contains(&&*it.to_lowercase()));
        let simple = simple.into_iter().filter(|rule| !compound.is_empty() && !is_jump(rule));
        simple.min_by_key(|rule| self.length(rule))
    }

    fn reaches_line(&self, rule: &Rule, looks_into_nodes: bool) -> bool {
        match rule {
            Rule::Symbol(node) if self.language.is_statement(node) => true,
            // One level is enough for a block.
            Rule::Symbol(node) if looks_into_nodes && matches!(self.rules[node], Rule::Seq(_)) => {
                self.rules[node].parts().iter().any(|part| self.reaches_line(part, false))
            }
            _ => rule.parts().iter().any(|part| self.reaches_line(part, looks_into_nodes)),
        }
    }

    /// What an optional part holds, if that is a list of statements.
    pub fn optional_statements(&'g self, choice: &'g Rule) -> Option<&'g Rule> {
        let list = optional(choice).filter(|it| it.walk().iter().any(|part| matches!(part, Rule::Repeat(_))))?;
        let mut item = first_item(list);
        while let Rule::Field(_, inner) = item {
            item = first_item(inner);
        }
        let statement = match item {
            Rule::Symbol(node) => self.usual_statement(&self.rules[node], node),
            _ => self.usual_statement(item, ""),
        };
        statement.map(|_| list)
    }

    fn assignment_in(&'g self, rule: &'g Rule, wrappers: usize) -> Option<Plan<'g>> {
        match rule {
            Rule::Choice(all) => {
                all.iter().filter_map(|it| self.assignment_in(it, wrappers)).min_by_key(|it| self.plan_length(it))
            }
            Rule::Field(field, inner) => Some(Plan::Field(field, self.assignment_in(inner, wrappers)?.into())),
            Rule::Symbol(node) => {
                Some(Plan::Node(node, self.assignment_in(&self.rules[node], wrappers.checked_sub(1)?)?.into()))
            }
            Rule::Seq(parts) if self.is_assignment(parts) => Some(Plan::Any(rule)),
            Rule::Seq(parts) => {
                let (first, rest) = parts.split_first()?;
                rest.iter()
                    .all(|it| is_separator(it) || self.language.is_line_end(it) || it.can_be_empty())
                    .then_some(())?;
                Some(splice(parts, [(0, self.assignment_in(first, wrappers)?)]))
            }
            Rule::Token(_) | Rule::Repeat(_) => None,
        }
    }

    /// Whether a sequence's plainest text is a name, an assignment sign and something more.
    fn is_assignment(&'g self, parts: &'g [Rule]) -> bool {
        let mut required = parts.iter().filter(|part| !part.can_be_empty());
        let (Some(target), Some(sign), Some(_)) = (required.next(), required.next(), required.next()) else {
            return false;
        };
        self.length(target) == 1
            && self.first_token(sign).is_some_and(|it| ASSIGNMENT_SIGNS.contains(&it.as_str()))
            && self.first_token(target).is_some_and(|it| self.language.shape_of(it) == Shape::Name)
    }
}

/// The first item of a list, or the first part of a sequence.
pub fn first_item(rule: &Rule) -> &Rule {
    match rule {
        Rule::Repeat(_) | Rule::Seq(_) => rule.parts().first().map_or(rule, first_item),
        _ => rule,
    }
}
