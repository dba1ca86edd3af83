//! The deterministic automaton of some rules, as JFlex builds one: it finds the longest match, and the
//! first rule for it.
//!
//! It is built from Brzozowski's derivatives, which need no special treatment for JFlex's `!` and `~`.

use std::collections::{BTreeSet, HashMap};

use regex_syntax::hir::ClassUnicode;

use super::regex::{Node, Regex, contains};

/// The state from which no rule can match any more.
pub const DEAD: usize = 0;
/// A course's scanner has a few hundred states.
const MAX_STATES: usize = 10_000;

pub struct Dfa {
    /// Every character, as runs in order: the first code point of each, and its class. No rule tells two characters of
    /// one class apart.
    pub runs: Vec<(u32, usize)>,
    /// The first state for each list of rules that it was given.
    pub starts: Vec<usize>,
    /// By state, then by class.
    pub next: Vec<Vec<usize>>,
    /// By state: the first rule that matches the text read.
    pub accepts: Vec<Option<usize>>,
}

impl Dfa {
    /// `rule_lists` holds, for each lexical state, the indexes of its patterns in order. None if it is too large.
    pub fn new(patterns: &[&Regex], rule_lists: &[Vec<usize>]) -> Option<Self> {
        let (runs, members) = partition(patterns);
        let mut terms = Terms::new(members);
        let roots: Vec<usize> = patterns.iter().map(|pattern| terms.of(pattern)).collect();
        // A state is what is left to match of each rule that can still match.
        let mut states: Vec<Vec<(usize, usize)>> = vec![Vec::new()];
        let mut numbers = HashMap::from([(Vec::new(), DEAD)]);
        let mut number_of = |states: &mut Vec<_>, mut state: Vec<(usize, usize)>| {
            state.retain(|&(_, term)| term != NOTHING);
            *numbers.entry(state).or_insert_with_key(|state| {
                states.push(state.clone());
                states.len() - 1
            })
        };
        let start = |rules: &Vec<usize>| number_of(&mut states, rules.iter().map(|&it| (it, roots[it])).collect());
        let starts = rule_lists.iter().map(start).collect();
        let mut dfa = Self { runs, starts, next: Vec::new(), accepts: Vec::new() };
        while let Some(state) = states.get(dfa.next.len()).cloned() {
            dfa.accepts.push(state.iter().find(|&&(_, term)| terms.nullable[term]).map(|&(rule, _)| rule));
            let row = (0..terms.members.len()).map(|class| {
                number_of(&mut states, state.iter().map(|&(rule, term)| (rule, terms.derive(term, class))).collect())
            });
            dfa.next.push(row.collect());
            if states.len() > MAX_STATES {
                return None;
            }
        }
        dfa.cut_dead_ends();
        Some(dfa)
    }

    /// A complement leaves states that never match. Reading must stop at them, and not go on to the end of the file.
    fn cut_dead_ends(&mut self) {
        let mut is_live: Vec<bool> = self.accepts.iter().map(Option::is_some).collect();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for (state, row) in self.next.iter().enumerate().rev() {
                if !is_live[state] && row.iter().any(|&next| is_live[next]) {
                    (is_live[state], grew) = (true, true);
                }
            }
        }
        self.next.iter_mut().flatten().filter(|next| !is_live[**next]).for_each(|next| *next = DEAD);
    }

    pub fn class_of(&self, c: char) -> usize {
        self.runs[self.runs.partition_point(|&(first, _)| first <= u32::from(c)) - 1].1
    }

    pub fn step(&self, state: usize, c: char) -> usize {
        self.next[state][self.class_of(c)]
    }

    /// The rule that takes the start of a text from one of `starts`, and how many bytes it takes. Never none of them.
    pub fn longest_match(&self, mut state: usize, text: &str) -> Option<(usize, usize)> {
        let mut longest = None;
        for (at, c) in text.char_indices() {
            state = self.step(state, c);
            if state == DEAD {
                break;
            }
            longest = self.accepts[state].map(|rule| (rule, at + c.len_utf8())).or(longest);
        }
        longest
    }
}

/// Sorts the characters into classes. Gives the runs, and one member of each class.
fn partition(patterns: &[&Regex]) -> (Vec<(u32, usize)>, Vec<char>) {
    let mut sets: Vec<&ClassUnicode> = Vec::new();
    let mut pending = patterns.to_vec();
    while let Some(regex) = pending.pop() {
        match &*regex.node {
            Node::Class(set) if !sets.contains(&set) => sets.push(set),
            Node::Class(_) => {}
            Node::Sequence(parts) | Node::Choice(parts) => pending.extend(parts),
            Node::Repeat { inner, .. } | Node::Complement(inner) => pending.push(inner),
        }
    }
    let edges = sets.iter().flat_map(|set| set.ranges()).flat_map(|it| [it.start() as u32, it.end() as u32 + 1]);
    let edges: BTreeSet<char> = edges.chain([0, 0xE000]).filter_map(char::from_u32).collect();
    let (mut runs, mut members, mut classes) = (Vec::new(), Vec::new(), HashMap::new());
    for first in edges {
        let holders: Vec<bool> = sets.iter().map(|set| contains(set, first)).collect();
        let class = *classes.entry(holders).or_insert_with(|| {
            members.push(first);
            members.len() - 1
        });
        if runs.last().is_none_or(|&(_, last)| last != class) {
            runs.push((u32::from(first), class));
        }
    }
    (runs, members)
}

/// A regular expression whose parts are numbers in [`Terms`], so that equal expressions have equal numbers.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Term {
    Empty,
    Classes(BTreeSet<usize>),
    Sequence(usize, usize),
    Choice(BTreeSet<usize>),
    Star(usize),
    Complement(usize),
}

const NOTHING: usize = 0;
const EMPTY: usize = 1;

#[derive(Default)]
struct Terms {
    /// One character of each class.
    members: Vec<char>,
    all: Vec<Term>,
    nullable: Vec<bool>,
    numbers: HashMap<Term, usize>,
    derivatives: HashMap<(usize, usize), usize>,
}

impl Terms {
    fn new(members: Vec<char>) -> Self {
        let mut terms = Self { members, ..Self::default() };
        terms.add(Term::Choice(BTreeSet::new()));
        terms.add(Term::Empty);
        terms
    }

    fn add(&mut self, term: Term) -> usize {
        *self.numbers.entry(term).or_insert_with_key(|term| {
            self.nullable.push(match term {
                Term::Empty | Term::Star(_) => true,
                Term::Classes(_) => false,
                Term::Sequence(head, tail) => self.nullable[*head] && self.nullable[*tail],
                Term::Choice(all) => all.iter().any(|&it| self.nullable[it]),
                Term::Complement(inner) => !self.nullable[*inner],
            });
            self.all.push(term.clone());
            self.all.len() - 1
        })
    }

    fn sequence(&mut self, head: usize, tail: usize) -> usize {
        match (head, tail) {
            (NOTHING, _) | (_, NOTHING) => NOTHING,
            (EMPTY, only) | (only, EMPTY) => only,
            _ => self.add(Term::Sequence(head, tail)),
        }
    }

    fn choice(&mut self, alternatives: Vec<usize>) -> usize {
        let flat = |term: usize| if let Term::Choice(inner) = &self.all[term] { inner.clone() } else { [term].into() };
        let all: BTreeSet<usize> = alternatives.into_iter().flat_map(flat).collect();
        match all.first() {
            Some(&only) if all.len() == 1 => only,
            _ => self.add(Term::Choice(all)),
        }
    }

    fn of(&mut self, regex: &Regex) -> usize {
        match &*regex.node {
            Node::Class(set) => {
                let classes = (0..self.members.len()).filter(|&class| contains(set, self.members[class])).collect();
                self.add(Term::Classes(classes))
            }
            Node::Sequence(parts) => parts.iter().rev().fold(EMPTY, |tail, part| {
                let head = self.of(part);
                self.sequence(head, tail)
            }),
            Node::Choice(alternatives) => {
                let alternatives = alternatives.iter().map(|it| self.of(it)).collect();
                self.choice(alternatives)
            }
            Node::Repeat { inner, least, most } => {
                let once = self.of(inner);
                let spare = match most {
                    None => self.add(Term::Star(once)),
                    Some(most) => (*least..*most).fold(EMPTY, |tail, _| {
                        let more = self.sequence(once, tail);
                        self.choice(vec![EMPTY, more])
                    }),
                };
                (0..*least).fold(spare, |tail, _| self.sequence(once, tail))
            }
            Node::Complement(inner) => {
                let inner = self.of(inner);
                self.add(Term::Complement(inner))
            }
        }
    }

    /// What is left of a term once a character of a class has been read.
    fn derive(&mut self, term: usize, class: usize) -> usize {
        if let Some(&known) = self.derivatives.get(&(term, class)) {
            return known;
        }
        let derivative = match self.all[term].clone() {
            Term::Classes(classes) if classes.contains(&class) => EMPTY,
            Term::Classes(_) | Term::Empty => NOTHING,
            Term::Sequence(head, tail) => {
                let rest_of_head = self.derive(head, class);
                let within = self.sequence(rest_of_head, tail);
                let beyond = if self.nullable[head] { self.derive(tail, class) } else { NOTHING };
                self.choice(vec![within, beyond])
            }
            Term::Choice(all) => {
                let all = all.into_iter().map(|it| self.derive(it, class)).collect();
                self.choice(all)
            }
            Term::Star(inner) => {
                let rest = self.derive(inner, class);
                self.sequence(rest, term)
            }
            Term::Complement(inner) => {
                let rest = self.derive(inner, class);
                self.add(Term::Complement(rest))
            }
        };
        self.derivatives.insert((term, class), derivative);
        derivative
    }
}
