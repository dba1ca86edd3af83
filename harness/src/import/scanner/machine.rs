//! The model's scanner without its Java: JFlex's automaton, and the steps of each rule.
//!
//! A JFlex scanner may read a comment or a string as many lexemes, through a state. Here, and in the scanner that is
//! written for the pack, such a run of lexemes is one *piece*.

use anyhow::{Context, Result};

use super::action::{self, Ending, Memory, STATE, Step, Value};
use super::translation::{Translated, Translation, translate};
use crate::base::locale::both;
use crate::import::java::IsComplaint;
use crate::specs::Span;
use crate::specs::cup::{EOF, Grammar};
use crate::specs::flex::dfa::Dfa;
use crate::specs::flex::{INITIAL, Regex, Scanner};

#[derive(Clone)]
pub struct Rule {
    /// The pattern as the model has it, and its line.
    pub written: String,
    pub line: usize,
    pub pattern: Regex,
    /// Whether the model also looks at the text round it, with `^`, `$` or `/`. The pack does not.
    pub needs_context: bool,
    /// The lexical states in which it is tried.
    pub states: Vec<usize>,
    pub steps: Vec<Step>,
    /// The lines of the Java that decides something for it and could not be read.
    pub unread: Vec<usize>,
}

pub struct Machine {
    /// The first that matches wins a tie. Those for the end of the file match nothing.
    pub rules: Vec<Rule>,
    pub states: Vec<String>,
    /// By lexical state: the rule for the end of the file.
    pub at_end: Vec<Option<usize>>,
    /// Each variable's name and first value.
    pub variables: Vec<(String, i32)>,
    pub dfa: Dfa,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Meaning {
    /// It has no terminal if the model's Java does not show which.
    Token(Option<usize>),
    /// White space or a comment.
    Skipped,
    Error,
}

#[derive(Clone, Debug)]
pub struct Piece {
    pub meaning: Meaning,
    pub span: Span,
    /// The rule that ended it. None if no rule matched, or if the file ended it and no rule is for that.
    pub rule: Option<usize>,
    /// Whether the end of the file ended it.
    pub is_cut_short: bool,
}

impl Machine {
    pub fn new(scanner: &Scanner, grammar: &Grammar, is_complaint: IsComplaint) -> Result<Self> {
        let last_words: Vec<Span> = ["%eof{", "%eofval{"].iter().flat_map(|it| scanner.blocks(it)).cloned().collect();
        let spans: Vec<Span> = scanner.rules.iter().map(|it| it.action.clone()).chain(last_words.clone()).collect();
        let Translation { actions, variables } = translate(scanner, grammar, &spans, is_complaint);
        let (file, all_states) = (&scanner.file, 0..scanner.states.len());
        let rule = |written: &str, at: usize, pattern: Regex, states: Vec<usize>, action: &Translated| Rule {
            written: written.to_owned(),
            line: file.line_of(at),
            pattern,
            needs_context: false,
            states,
            // Giving the parser the end of the file is what happens there anyway.
            steps: action::rewrite(action.steps.clone(), &|step| {
                Some(step).filter(|it| written != END_OF_FILE || !matches!(it, Step::Return(Some(EOF) | None)))
            }),
            unread: action.unread.iter().map(|&at| file.line_of(at)).collect(),
        };
        let written = scanner.rules.iter().zip(&actions).map(|(it, action)| {
            let states = all_states.clone().filter(|&state| scanner.applies(it, state)).collect();
            let plain = rule(&file.text()[it.span.clone()], it.span.start, it.pattern.clone(), states, action);
            Rule { needs_context: it.at_line_start || it.lookahead.is_some(), ..plain }
        });
        let of_blocks = last_words.iter().zip(&actions[scanner.rules.len()..]).map(|(span, action)| {
            rule(END_OF_FILE, span.start, Regex::nothing(), all_states.clone().collect(), action)
        });
        let mut rules: Vec<Rule> = written.chain(of_blocks).collect();
        share_last_words(&mut rules, scanner);
        let mut states = scanner.states.iter().map(|state| state.name.clone()).collect();
        pass_over_the_rest(&mut rules, &mut states);
        Self::of_rules(rules, states, variables)
    }

    pub fn of_rules(rules: Vec<Rule>, states: Vec<String>, variables: Vec<(String, i32)>) -> Result<Self> {
        let in_state = |state| (0..rules.len()).filter(|&rule| rules[rule].states.contains(&state)).collect();
        let lists: Vec<Vec<usize>> = (0..states.len()).map(in_state).collect();
        let is_for_the_end = |rule: &usize| rules[*rule].written == END_OF_FILE;
        let at_end = lists.iter().map(|list| list.iter().copied().find(is_for_the_end)).collect();
        let dfa = Dfa::new(&rules.iter().map(|rule| &rule.pattern).collect::<Vec<_>>(), &lists)
            .context(both!("su analizador léxico es demasiado grande", "its scanner is too large"))?;
        Ok(Self { rules, states, at_end, variables, dfa })
    }

    /// Whether a rule's own text, with nothing round it, is enough to set the rule off in the built scanner.
    pub fn can_be_tried_alone(&self, rule: Option<usize>) -> bool {
        rule.is_none_or(|rule| !self.rules[rule].needs_context)
    }

    pub fn first_memory(&self) -> Memory {
        self.variables.iter().map(|&(_, value)| value).collect()
    }

    /// The lexical state. The pack's scanner, too, takes a value that is no state for the first.
    pub fn state(&self, memory: &[i32]) -> usize {
        usize::try_from(memory[STATE]).ok().filter(|&state| state < self.states.len()).unwrap_or(INITIAL)
    }

    /// Cuts a text into pieces, up to and including the first error.
    pub fn split(&self, text: &str) -> Vec<Piece> {
        let (mut pieces, mut memory) = (Vec::<Piece>::new(), self.first_memory());
        loop {
            match pieces.last().map_or((0, Meaning::Skipped), |last| (last.span.end, last.meaning)) {
                (end, meaning) if end == text.len() || meaning == Meaning::Error => return pieces,
                (end, _) => pieces.push(self.piece(text, end, &mut memory)),
            }
        }
    }

    /// Reads lexemes until one gives a token or an error, or leaves the scanner in the state in which it began.
    pub fn piece(&self, text: &str, start: usize, memory: &mut Memory) -> Piece {
        let (home, mut at) = (self.state(memory), start);
        loop {
            let (state, is_cut_short) = (self.state(memory), at == text.len());
            let (rule, length) = match self.dfa.longest_match(self.dfa.starts[state], &text[at..]) {
                _ if is_cut_short => (self.at_end[state], 0),
                Some((rule, length)) => (Some(rule), length),
                None => {
                    let end = at + text[at..].chars().next().map_or(0, char::len_utf8);
                    return Piece { meaning: Meaning::Error, span: start..end, rule: None, is_cut_short };
                }
            };
            let characters = text[at..at + length].chars().count();
            at += length;
            // Nothing is read after the end of the file, so the memory is left as the last lexeme left it.
            let changed = if is_cut_short { &mut memory.clone() } else { &mut *memory };
            let meaning = match rule.and_then(|rule| action::run(&self.rules[rule].steps, changed, characters)) {
                Some(Ending::Return(terminal)) => Meaning::Token(terminal),
                Some(Ending::Fail) => Meaning::Error,
                None if is_cut_short || self.state(memory) == home => Meaning::Skipped,
                None => continue,
            };
            return Piece { meaning, span: start..at, rule, is_cut_short };
        }
    }

    /// The terminals of a text, or None if it has a lexical error.
    pub fn terminals(&self, text: &str) -> Option<Vec<Option<usize>>> {
        let pieces = self.split(text).into_iter().filter(|piece| piece.meaning != Meaning::Skipped);
        pieces.map(|piece| if let Meaning::Token(terminal) = piece.meaning { Some(terminal) } else { None }).collect()
    }
}

const END_OF_FILE: &str = "<<EOF>>";

/// In JFlex a `<<EOF>>` that names no state is for every state, exclusive or not, that has none of its own.
fn share_last_words(rules: &mut [Rule], scanner: &Scanner) {
    let is_for_the_end = |rule: &Rule| rule.written == END_OF_FILE;
    let named = scanner.rules.iter().zip(&*rules).filter(|(_, rule)| is_for_the_end(rule));
    let named: Vec<usize> = named.flat_map(|(written, _)| written.states.clone()).collect();
    for (written, rule) in scanner.rules.iter().zip(rules) {
        if is_for_the_end(rule) && written.states.is_empty() {
            rule.states = (0..scanner.states.len()).filter(|state| !named.contains(state)).collect();
        }
    }
}

/// Once a rule has given the parser the end of the file, nothing more is read. That becomes a state that skips all.
fn pass_over_the_rest(rules: &mut Vec<Rule>, states: &mut Vec<String>) {
    let (ending, state) = (Step::Return(Some(EOF)), states.len());
    let Some(first) = rules.iter().find(|rule| action::all_steps(&rule.steps).contains(&&ending)) else { return };
    let rest = Rule {
        pattern: Regex::anything(),
        needs_context: false,
        states: vec![state],
        steps: Vec::new(),
        unread: Vec::new(),
        ..first.clone()
    };
    for rule in rules.iter_mut() {
        let change = |step| Some(if step == ending { Step::Set(STATE, Value::State(state)) } else { step });
        rule.steps = action::rewrite(std::mem::take(&mut rule.steps), &change);
    }
    rules.push(rest);
    states.push("PAST_THE_END".into());
}
