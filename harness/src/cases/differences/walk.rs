//! Steps the student's parser and the reference's together, shortest programs first, and tries every letter at every
//! point. A letter that only one of them takes is a difference.
//!
//! There is no end to the points, so two count as one if the newest few states of both stacks agree, and so do the
//! states that enclose them. That would hide whatever follows a long construct in all but the first place where it was
//! met. So from each new point the walk also follows one way to the end of the program, and from each of the student's
//! states it follows a text of each of their productions.
//!
//! The walk goes no further down a program that touches an open point. Every difference that it finds can then be
//! reached by a program that is scored.

use std::collections::{BTreeMap, HashSet, VecDeque};

use super::alphabet::{Alphabet, letters_in};
use super::automaton::{Automaton, Stack, top};
use super::reference::Reference;
use crate::specs::cup::EOF;

/// How many of each stack's newest states tell two points apart.
const WINDOW: usize = 2;
pub const MAX_POINTS: usize = 20_000;

/// The two parsers, and the letters that they read.
#[derive(Clone, Copy)]
pub struct Parsers<'a> {
    pub reference: &'a Reference<'a>,
    pub student: &'a Automaton,
    pub alphabet: &'a Alphabet,
}

/// Which of the parsers take a letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Takers {
    Both,
    Neither,
    OnlyReference,
    OnlyStudent,
}

/// Both parsers, after the same letters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Stacks {
    pub reference: Stack,
    pub student: Stack,
}

pub struct Point {
    /// The letters that lead here.
    pub path: Vec<usize>,
    pub stacks: Stacks,
    /// By letter.
    pub takers: Vec<Takers>,
}

impl Point {
    pub fn path_with(&self, letters: &[usize]) -> Vec<usize> {
        [&self.path, letters].concat()
    }
}

pub struct Walk {
    /// In the order in which they were reached, which is by the length of their paths but for a few at the end.
    pub points: Vec<Point>,
    /// By the student's production: a path that both parsers take, whose last letter has it reduced.
    pub proofs: Vec<Option<Vec<usize>>>,
    /// By the reference's production: whether such a path reduces it.
    pub reached: Vec<bool>,
    /// Whether it ended for want of new points, and not at [`MAX_POINTS`].
    pub is_complete: bool,
}

impl Parsers<'_> {
    pub fn start(&self) -> Stacks {
        Stacks { reference: self.reference.automaton.start(), student: self.student.start() }
    }

    pub fn student_after(&self, stack: &[usize], letter: usize) -> Option<Stack> {
        let terminals = self.alphabet.letters[letter].terminals.as_ref()?;
        self.student.after(stack, terminals).filter(|_| !self.alphabet.misread.contains(&letter))
    }

    /// Both parsers after a letter, or else which of them take it.
    pub fn step(&self, stacks: &Stacks, letter: usize) -> Result<Stacks, Takers> {
        let reference = self.reference.automaton.after(&stacks.reference, &self.alphabet.letters[letter].tokens);
        match (reference, self.student_after(&stacks.student, letter)) {
            (Some(reference), Some(student)) => Ok(Stacks { reference, student }),
            (Some(_), None) => Err(Takers::OnlyReference),
            (None, Some(_)) => Err(Takers::OnlyStudent),
            (None, None) => Err(Takers::Neither),
        }
    }

    /// How many of the letters both parsers take, their stacks then, and which of them take the next.
    pub fn follow(&self, letters: &[usize]) -> (usize, Stacks, Takers) {
        let mut stacks = self.start();
        for (count, &letter) in letters.iter().enumerate() {
            match self.step(&stacks, letter) {
                Ok(next) => stacks = next,
                Err(takers) => return (count, stacks, takers),
            }
        }
        (letters.len(), stacks, Takers::Both)
    }

    /// Letters for some tokens that the student's parser takes for as long as it can: fused ones, where it needs them.
    pub fn letters_for(&self, student: &[usize], mut tokens: &[usize]) -> Vec<usize> {
        if self.alphabet.fused().is_empty() {
            return tokens.to_vec();
        }
        let (mut letters, mut stack) = (Vec::new(), student.to_vec());
        while let Some(&token) = tokens.first() {
            let fused = self.alphabet.fused().filter(|&it| tokens.starts_with(&self.alphabet.letters[it].tokens));
            let taken = fused.chain([token]).find_map(|letter| Some((letter, self.student_after(&stack, letter)?)));
            let Some((letter, next)) = taken else { break };
            letters.push(letter);
            stack = next;
            tokens = &tokens[self.alphabet.letters[letter].tokens.len()..];
        }
        [&letters, tokens].concat()
    }

    /// The letters that the last use of one of the student's productions in a path stands for.
    fn text_of<'p>(&self, production: usize, path: &'p [usize]) -> Option<&'p [usize]> {
        let nodes = self.student.parse(&self.alphabet.terminals(path)?).nodes;
        let node = nodes.into_iter().rfind(|node| node.production == production)?;
        Some(&path[letters_in(&self.alphabet.offsets(path), node.span())?])
    }

    pub fn walk(self) -> Walk {
        let walk = Walk {
            points: Vec::new(),
            proofs: vec![None; self.student.productions.len()],
            reached: vec![false; self.reference.bnf.productions.len()],
            is_complete: true,
        };
        Walker { parsers: self, walk, queue: BTreeMap::new(), visited: HashSet::new(), followed: HashSet::new() }.run()
    }
}

/// What tells a point from the others: for each parser, its newest states, the one that encloses them, and any
/// between those that could go on.
type Key = [[usize; WINDOW + 2]; 2];

struct Arrival {
    key: Key,
    path: Vec<usize>,
    stacks: Stacks,
}

struct Walker<'a> {
    parsers: Parsers<'a>,
    walk: Walk,
    /// By the length of the path.
    queue: BTreeMap<usize, VecDeque<Arrival>>,
    visited: HashSet<Key>,
    /// The stacks from which the way to the end has been followed already.
    followed: HashSet<Stacks>,
}

impl Walker<'_> {
    fn run(mut self) -> Walk {
        self.enqueue(&[], &self.parsers.start());
        let mut tried = HashSet::new();
        while !self.queue.is_empty() && self.walk.is_complete {
            self.visit_all();
            self.follow_productions(&mut tried);
        }
        self.walk
    }

    fn visit_all(&mut self) {
        let Parsers { reference, alphabet, .. } = self.parsers;
        while let Some((_, arrivals)) = self.queue.pop_first() {
            for Arrival { key, path, stacks } in arrivals {
                if self.visited.contains(&key) || !reference.is_settled(&alphabet.tokens(&path)) {
                    continue;
                }
                if self.walk.points.len() == MAX_POINTS {
                    self.walk.is_complete = false;
                    return;
                }
                self.visited.insert(key);
                // This goes first so that, of paths of one length, the one with the manifest's fills is kept.
                self.follow_to_the_end(&path, &stacks);
                let takers =
                    (0..alphabet.letters.len()).map(|letter| self.try_letter(&path, &stacks, letter)).collect();
                self.walk.points.push(Point { path, stacks, takers });
            }
        }
    }

    /// `tried` has each state and production that has been followed already.
    fn follow_productions(&mut self, tried: &mut HashSet<(usize, usize)>) {
        let proofs = self.walk.proofs.iter().enumerate();
        let texts = proofs
            .filter_map(|(production, path)| Some((production, self.parsers.text_of(production, path.as_ref()?)?)));
        // A text of one or two letters ends inside the window.
        let texts: Vec<(usize, &[usize])> = texts.filter(|(_, letters)| letters.len() > WINDOW).collect();
        let mut states = HashSet::new();
        let mut arrivals = Vec::new();
        for point in self.walk.points.iter().filter(|point| states.insert(top(&point.stacks.student))) {
            for &(production, letters) in texts.iter().filter(|(_, letters)| point.takers[letters[0]] == Takers::Both) {
                if tried.insert((top(&point.stacks.student), production)) {
                    let end =
                        letters.iter().try_fold(point.stacks.clone(), |stacks, &it| self.parsers.step(&stacks, it));
                    arrivals.extend(end.map(|stacks| (point.path_with(letters), stacks)));
                }
            }
        }
        arrivals.iter().for_each(|(path, stacks)| self.enqueue(path, stacks));
    }

    fn try_letter(&mut self, path: &[usize], stacks: &Stacks, letter: usize) -> Takers {
        let next = match self.parsers.step(stacks, letter) {
            Ok(next) => next,
            Err(takers) => return takers,
        };
        let path = [path, &[letter]].concat();
        self.note_reductions(stacks, &path, letter);
        if letter != EOF {
            self.enqueue(&path, &next);
        }
        Takers::Both
    }

    fn note_reductions(&mut self, before: &Stacks, path: &[usize], letter: usize) {
        let Parsers { reference, student, alphabet } = self.parsers;
        let Walk { proofs, reached, .. } = &mut self.walk;
        let (mut stacks, letter) = (before.clone(), &alphabet.letters[letter]);
        for &token in &letter.tokens {
            reference.automaton.take(&mut stacks.reference, token, &mut |production| reached[production] = true);
        }
        for &terminal in letter.terminals.iter().flatten() {
            student.take(&mut stacks.student, terminal, &mut |production| {
                proofs[production].get_or_insert_with(|| path.to_vec());
            });
        }
    }

    fn follow_to_the_end(&mut self, path: &[usize], stacks: &Stacks) {
        if !self.followed.insert(stacks.clone()) {
            return;
        }
        let reference = self.parsers.reference;
        let rest = reference.filled.complete(&reference.automaton, &stacks.reference).unwrap_or_default();
        let (mut path, mut stacks) = (path.to_vec(), stacks.clone());
        for letter in self.parsers.letters_for(&stacks.student, &rest).into_iter().take_while(|&letter| letter != EOF) {
            let Ok(next) = self.parsers.step(&stacks, letter) else { return };
            path.push(letter);
            // A list's second item ends at the same point as its first, so only here is the list seen to grow.
            self.note_reductions(&stacks, &path, letter);
            if !self.followed.insert(next.clone()) {
                return;
            }
            self.enqueue(&path, &next);
            stacks = next;
        }
    }

    fn enqueue(&mut self, path: &[usize], stacks: &Stacks) {
        let Parsers { reference, student, .. } = self.parsers;
        let ours = window(&reference.automaton, &stacks.reference).map(|state| reference.cores[state]);
        // Beside itself, the reference has nothing more to tell points apart by.
        let key =
            [ours, if std::ptr::eq(student, &reference.automaton) { ours } else { window(student, &stacks.student) }];
        if !self.visited.contains(&key) {
            let arrival = Arrival { key, path: path.to_vec(), stacks: stacks.clone() };
            self.queue.entry(path.len()).or_default().push_back(arrival);
        }
    }
}

fn window(automaton: &Automaton, stack: &[usize]) -> [usize; WINDOW + 2] {
    std::array::from_fn(|depth| match depth {
        ..WINDOW => stack[stack.len().saturating_sub(depth + 1)],
        WINDOW => automaton.enclosing_state(stack),
        _ => automaton.open_ended_state(stack).unwrap_or_default(),
    })
}
