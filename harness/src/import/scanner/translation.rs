//! Turns the Java of a scanner's actions into [`Step`]s, following calls to the scanner's own methods.
//!
//! This reads the text and runs nothing. `calibration` then holds the result against the built scanner.

use std::collections::BTreeSet;

use super::action::{self, STATE, Step, Value};
use super::expression::{self, Scope, eat};
use crate::import::java::{self, Code, IsComplaint, Members, Statement};
use crate::specs::Span;
use crate::specs::cup::{EOF, Grammar};
use crate::specs::flex::{self, Scanner};
use crate::specs::java::{Token, code};

/// How deep calls of the scanner's own methods are followed.
const MAX_CALLS: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Translated {
    pub steps: Vec<Step>,
    /// Where each piece of Java starts that decides something and could not be read.
    pub unread: BTreeSet<usize>,
}

/// Some actions, and the variables that they depend on. The first variable is the lexical state.
pub struct Translation {
    pub actions: Vec<Translated>,
    pub variables: Vec<(String, i32)>,
}

pub fn translate(scanner: &Scanner, grammar: &Grammar, actions: &[Span], is_complaint: IsComplaint) -> Translation {
    let tokens = |span: &Span| code(scanner.file.text(), span.clone()).collect::<Vec<Token>>();
    let blocks: Vec<Vec<Token>> = scanner.blocks("%{").map(tokens).collect();
    let actions: Vec<Vec<Token>> = actions.iter().map(tokens).collect();
    let mut members = Members::default();
    blocks.iter().for_each(|block| members.add(block));
    let states: Vec<String> = scanner.states.iter().map(|state| state.name.clone()).collect();
    let mut variables = [vec![("yystate".to_owned(), 0)], expression::counters(&members.fields, &states)].concat();
    // Dropping a variable can make a condition unreadable, and so leave another variable unused.
    loop {
        let names: Vec<String> = variables.iter().map(|(name, _)| name.clone()).collect();
        let scope = Scope { variables: &names, states: &states };
        let mut translator = Translator { scope, grammar, members: &members, is_complaint, notes: Notes::default() };
        let actions: Vec<Translated> = actions.iter().map(|action| translator.action(action)).collect();
        let is_kept = |&variable: &usize| {
            variable == STATE || !translator.notes.unpredictable.contains(&variable) && matters(variable, &actions)
        };
        let kept: Vec<usize> = (0..variables.len()).filter(is_kept).collect();
        if kept.len() == variables.len() {
            return Translation { actions, variables };
        }
        variables = kept.into_iter().map(|variable| variables[variable].clone()).collect();
    }
}

/// Whether anything but the variable's own value depends on it.
fn matters(variable: usize, actions: &[Translated]) -> bool {
    actions.iter().flat_map(|it| action::all_steps(&it.steps)).any(|step| match step {
        Step::If(condition, ..) => condition.reads(variable),
        Step::Set(other, value) => *other != variable && value.reads(variable),
        Step::Return(_) | Step::Fail => false,
    })
}

#[derive(Default)]
struct Notes {
    /// The variables that are given a value that cannot be read.
    unpredictable: BTreeSet<usize>,
    unread: BTreeSet<usize>,
    /// The terminal that the action named last, as in `Token token = new Token(sym.PLUS);`.
    terminal: Option<usize>,
    calls: usize,
}

struct Translator<'a> {
    scope: Scope<'a>,
    grammar: &'a Grammar,
    members: &'a Members<'a>,
    is_complaint: IsComplaint<'a>,
    notes: Notes,
}

impl Translator<'_> {
    fn action(&mut self, code: Code) -> Translated {
        self.notes.terminal = None;
        let steps = self.block(&java::statements(code));
        Translated { steps, unread: std::mem::take(&mut self.notes.unread) }
    }

    fn block(&mut self, statements: &[Statement]) -> Vec<Step> {
        let mut steps = Vec::new();
        for statement in statements {
            steps.extend(match statement {
                Statement::Simple(code) => self.simple(code),
                Statement::If { condition, then, otherwise } => self.conditional(condition, then, otherwise),
                Statement::Unsure(code, body) => {
                    if !self.block(body).is_empty() {
                        self.notes.unread.insert(code[0].span.start);
                    }
                    Vec::new()
                }
            });
        }
        // An error ends the reading of a program, so what follows one does not matter.
        let end = steps.iter().position(|step| matches!(step, Step::Return(_) | Step::Fail));
        steps.truncate(end.map_or(steps.len(), |at| at + 1));
        steps
    }

    /// If the condition cannot be read, the usual case is taken: the branch with no error, or else the `else`.
    fn conditional(&mut self, condition: Code, then: &[Statement], otherwise: &[Statement]) -> Vec<Step> {
        let named_before = self.notes.terminal;
        let then = self.block(then);
        let named_in_then = std::mem::replace(&mut self.notes.terminal, named_before);
        let otherwise = self.block(otherwise);
        if let Some((mut steps, condition)) = self.scope.read(condition) {
            steps.extend(if then == otherwise { then } else { vec![Step::If(condition, then, otherwise)] });
            return steps;
        }
        if then != otherwise || named_in_then != self.notes.terminal {
            self.notes.unread.extend(condition.first().map(|it| it.span.start));
        }
        if otherwise.contains(&Step::Fail) && !then.contains(&Step::Fail) {
            self.notes.terminal = named_in_then;
            return then;
        }
        otherwise
    }

    fn simple(&mut self, code: Code) -> Vec<Step> {
        let bare = code.split_last().filter(|(last, _)| last.text == ";").map_or(code, |(_, rest)| rest);
        let mut steps = self.change_of_variable(bare);
        for name in java::calls(code) {
            steps.extend(self.call_of(name));
            if name == "yypushback" {
                self.notes.unread.insert(code[0].span.start);
            }
        }
        self.notes.terminal = self.terminal_in(code).or(self.notes.terminal);
        if java::reports_error(code, self.members, self.is_complaint) {
            steps.push(Step::Fail);
        }
        if let [first, value @ ..] = bare
            && first.text == "return"
        {
            let is_null = matches!(value, [only] if only.text == "null");
            steps.push(Step::Return(if is_null { Some(EOF) } else { self.notes.terminal }));
        }
        steps
    }

    fn terminal_in(&self, code: Code) -> Option<usize> {
        let by_number = || flex::terminal_by_number(code, self.grammar);
        flex::terminals_named(code, self.grammar).first().copied().or_else(by_number)
    }

    /// The steps of one of the scanner's own methods. Its `return` only ends the method.
    fn call_of(&mut self, name: &str) -> Vec<Step> {
        let Some(body) = self.members.methods.get(name).filter(|_| self.notes.calls < MAX_CALLS) else {
            return Vec::new();
        };
        self.notes.calls += 1;
        let steps = self.block(&java::statements(body));
        self.notes.calls -= 1;
        action::rewrite(steps, &|step| Some(step).filter(|it| !matches!(it, Step::Return(_))))
    }

    /// The steps of `yybegin(…)`, or of a statement that changes a variable.
    fn change_of_variable(&mut self, statement: Code) -> Vec<Step> {
        let mut rest = statement;
        eat(&mut rest, "this.");
        if eat(&mut rest, "yybegin") {
            let steps = self.assignment(STATE, None, java::bracketed(&mut rest));
            self.notes.unread.extend(steps.is_none().then(|| statement[0].span.start));
            return steps.unwrap_or_default();
        }
        if let Some((effects, _)) = self.scope.read(statement) {
            return effects;
        }
        let Some((variable, mut rest)) = self.scope.variable(statement) else { return Vec::new() };
        let count = |sign| vec![Step::Set(variable, Value::Variable(variable).with(sign, Value::Number(1)))];
        let steps = match ["+=", "-=", "=", ".push", ".pop"].into_iter().find(|it| eat(&mut rest, it)) {
            Some("+=") => self.assignment(variable, Some("+"), rest),
            Some("-=") => self.assignment(variable, Some("-"), rest),
            Some("=") => self.assignment(variable, None, rest),
            Some(".push") => Some(count("+")),
            Some(".pop") => Some(count("-")),
            _ => None,
        };
        self.notes.unpredictable.extend(steps.is_none().then_some(variable));
        steps.unwrap_or_default()
    }

    fn assignment(&self, variable: usize, operator: Option<&'static str>, value: Code) -> Option<Vec<Step>> {
        let (mut steps, value) = self.scope.read(value)?;
        let value = operator.map_or(value.clone(), |operator| Value::Variable(variable).with(operator, value));
        steps.push(Step::Set(variable, value));
        Some(steps)
    }
}
