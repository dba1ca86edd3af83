//! Runs a student's scanner and parser from their specifications, without their Java.

use std::collections::HashMap;

use super::{Expected, Program};
use crate::specs::cup::automaton::{Action, Automaton};
use crate::specs::cup::{EOF, ERROR, Grammar, Symbol};
use crate::specs::flex::Scanner;
use crate::specs::place::Span;

/// A parser that takes more steps than this on one token is going round in a circle.
const MAX_REDUCTIONS: usize = 1_000;

#[derive(Clone, Debug)]
pub struct Token {
    /// [`ERROR`] for a lexical error.
    pub terminal: usize,
    pub span: Span,
}

pub struct Tokeniser<'a> {
    scanner: &'a Scanner,
    /// What each rule returns. None if it skips what it matches.
    terminals: Vec<Option<usize>>,
}

impl<'a> Tokeniser<'a> {
    pub fn new(scanner: &'a Scanner, grammar: &Grammar) -> Self {
        let terminal = |rule: usize| {
            let returned = scanner.terminals_of(rule, grammar).into_iter().find(|&it| it != ERROR && it != EOF);
            returned.or_else(|| scanner.reports_error(rule).then_some(ERROR))
        };
        Self { scanner, terminals: (0..scanner.rules.len()).map(terminal).collect() }
    }

    /// The tokens of a text, ending with [`EOF`].
    pub fn tokens(&self, text: &str) -> Vec<Token> {
        let token = |(span, rule): (Span, Option<usize>)| {
            Some(Token { terminal: rule.map_or(Some(ERROR), |rule| self.terminals[rule])?, span })
        };
        let end = Token { terminal: EOF, span: text.len()..text.len() };
        self.scanner.split(text).into_iter().filter_map(token).chain([end]).collect()
    }
}

/// What a parser did with some tokens.
#[derive(Default)]
pub struct Run {
    /// The token at which it stopped, unless it accepted them.
    pub refused: Option<Token>,
    pub reduced: Vec<usize>,
}

impl Run {
    pub fn refused_at(&self) -> Option<usize> {
        self.refused.as_ref().map(|token| token.span.start)
    }

    pub fn is_right(&self, program: &Program) -> bool {
        match (program.expected, &self.refused) {
            (Expected::Valid, None) => true,
            (Expected::LexicalError, Some(token)) => token.terminal == ERROR,
            (Expected::SyntaxError(at), Some(token)) => token.terminal != ERROR && token.span.start == at,
            _ => false,
        }
    }
}

pub struct Parser<'g> {
    automaton: Automaton<'g>,
    /// For the states and terminals met so far: the action.
    table: HashMap<(usize, usize), Option<Action>>,
}

impl<'g> Parser<'g> {
    /// None if the grammar is too large.
    pub fn new(grammar: &'g Grammar) -> Option<Self> {
        Some(Self { automaton: Automaton::new(grammar)?, table: HashMap::new() })
    }

    pub fn has_conflicts(&self) -> bool {
        self.automaton.conflicts().next().is_some()
    }

    /// Stops at the first error, so `error` productions play no part.
    pub fn run(&mut self, tokens: &[Token]) -> Run {
        let (mut run, mut stack) = (Run::default(), vec![0]);
        run.refused = tokens
            .iter()
            .find(|token| token.terminal == ERROR || self.shift(token.terminal, &mut stack, &mut run).is_none())
            .cloned();
        run
    }

    /// Reduces until the terminal is shifted. None if it cannot be.
    fn shift(&mut self, terminal: usize, stack: &mut Vec<usize>, run: &mut Run) -> Option<()> {
        let automaton = &self.automaton;
        for _ in 0..MAX_REDUCTIONS {
            let state = *stack.last()?;
            let action = *self.table.entry((state, terminal)).or_insert_with(|| automaton.action(state, terminal));
            match action? {
                Action::Shift(next) => {
                    stack.push(next);
                    return Some(());
                }
                Action::Reduce(index) => {
                    let production = &automaton.grammar.productions[index];
                    stack.truncate(stack.len() - production.right.len());
                    stack.push(
                        *automaton.states[*stack.last()?].transitions.get(&Symbol::Nonterminal(production.left))?,
                    );
                    run.reduced.push(index);
                }
            }
        }
        None
    }
}
