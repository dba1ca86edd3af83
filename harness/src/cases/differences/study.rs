//! One student's parser after the walk, and how a difference found there becomes a program.

use super::alphabet::{Alphabet, Scans};
use super::automaton::top;
use super::completion::{Completer, Preferences};
use super::findings::Example;
use super::layout::{Program, Writer};
use super::places::Sources;
use super::walk::{Parsers, Point, Takers, Walk};
use crate::base::locale::{Locale, Text};
use crate::cases::case::Case;
use crate::cases::generate::declarations;
use crate::language::reference::Verdict;
use crate::specs::cup::EOF;

pub struct Study<'a> {
    pub parsers: Parsers<'a>,
    pub walk: Walk,
    pub scans: &'a Scans,
    pub sources: &'a Sources<'a>,
    pub writer: Writer<'a>,
    /// Finishes a program by the student's own productions.
    completer: Completer,
}

/// A program on which the two parsers part.
pub struct Witness {
    pub letters: Vec<usize>,
    /// The letter that only one of them takes.
    pub at: usize,
    pub program: Program,
    pub case: Case,
}

impl Witness {
    /// The program as an example of a difference at its letter.
    pub fn example(self, what: Text) -> Example {
        let at = (self.case.verdict == Verdict::Valid).then(|| self.program.spans[self.at].start);
        Example { case: self.case, what, at }
    }
}

/// Only terminals that some text gives can be written. That leaves out `error`.
impl Preferences for Alphabet {
    fn cost(&self, terminal: usize) -> Option<usize> {
        let gives = |terminals: &Vec<usize>| terminals.contains(&terminal);
        self.letters.iter().any(|letter| letter.terminals.as_ref().is_some_and(gives)).then_some(1)
    }
}

impl<'a> Study<'a> {
    pub fn new(parsers: Parsers<'a>, scans: &'a Scans, sources: &'a Sources) -> Self {
        let completer = Completer::new(parsers.student, parsers.alphabet);
        Self { parsers, walk: parsers.walk(), scans, sources, writer: Writer::new(parsers, Some(scans)), completer }
    }

    /// A letter as a message names it.
    pub fn name_of(&self, letter: usize, locale: Locale) -> String {
        let Parsers { reference, alphabet, .. } = self.parsers;
        match reference.lexicon.tokens.get(letter) {
            Some(token) => reference.language.name_of(&token.kind, locale),
            None => format!("`{}`", alphabet.letters[letter].text.split_whitespace().collect::<Vec<_>>().join(" ")),
        }
    }

    /// Each point and letter with these takers.
    pub fn where_taken_by(&self, takers: Takers) -> impl Iterator<Item = (&Point, usize)> {
        let letters = 0..self.parsers.alphabet.letters.len();
        let all = self.walk.points.iter().flat_map(move |point| letters.clone().map(move |letter| (point, letter)));
        all.filter(move |(point, letter)| point.takers[*letter] == takers)
    }

    /// A whole program of the student's grammar that starts with some letters, unless only an error could follow them.
    pub fn finish_as_student(&self, start: &[usize]) -> Option<Vec<usize>> {
        let Parsers { student, alphabet, .. } = self.parsers;
        if start.last() == Some(&EOF) {
            return Some(start.to_vec());
        }
        let stack = student.after(&student.start(), &alphabet.terminals(start)?)?;
        let mut rest = self.completer.complete(student, &stack)?;
        rest.dedup_by(|a, b| (*a, *b) == (EOF, EOF));
        student.after(&stack, &rest)?;
        Some([start, &alphabet.spelling_of(&rest)?].concat())
    }

    /// The valid programs that start with some letters: the smallest, and then one with the manifest's fills.
    pub fn finish_as_reference(&self, start: &[usize]) -> Vec<Vec<usize>> {
        let Parsers { reference, student, alphabet } = self.parsers;
        let stack = alphabet.terminals(start).and_then(|terminals| student.after(&student.start(), &terminals));
        let finish = |completer: &Completer| {
            let rest = reference.finish(completer, &alphabet.tokens(start))?;
            Some([start, &stack.as_ref().map_or(rest.clone(), |stack| self.parsers.letters_for(stack, &rest))].concat())
        };
        let mut programs: Vec<_> = [&reference.bare, &reference.filled].into_iter().filter_map(finish).collect();
        programs.dedup();
        programs
    }

    /// The letters with the manifest's declaration added, if the two parsers still part in the same way. With them
    /// comes the new place of the letter that was at `at`.
    pub fn declared(&self, letters: Vec<usize>, at: usize) -> (Vec<usize>, usize) {
        let Some((position, declaration)) = self.writer.declaration(&letters) else { return (letters, at) };
        let longer = [&letters[..position], &declaration, &letters[position..]].concat();
        let moved = |index: usize| if index < position { index } else { index + declaration.len() };
        let ((before, _, takers), (after, _, same)) = (self.parsers.follow(&letters), self.parsers.follow(&longer));
        // Past an error there is no telling where a declaration belongs.
        let is_read = position <= before;
        if is_read && (after, same) == (moved(before), takers) { (longer, moved(at)) } else { (letters, at) }
    }

    /// Writes a program on which the parsers part at `at`. Nothing, if it touches an open point, or if the reference
    /// itself does not judge it as its tables here do.
    pub fn witness(&self, letters: Vec<usize>, at: usize, verdict: Verdict) -> Option<Witness> {
        let (letters, at) = self.declared(letters, at);
        let program = self.writer.write(&letters, if verdict == Verdict::Valid { letters.len() } else { at });
        let case = self.parsers.reference.scored_case(self.writer.deliver(&program.text))?;
        (case.verdict == verdict).then_some(Witness { letters, at, program, case })
    }

    /// A refused program with every name declared, for a compiler that checks names before it gets to the difference.
    pub fn with_all_names_declared(&self, witness: &Witness) -> Option<Case> {
        let reference = self.parsers.reference;
        let naming = reference.language.manifest.generate.names.as_ref()?;
        let text = declarations::declare(reference.language, naming, witness.program.text.clone(), 0).ok()?.program;
        let parting = |letters: &[usize]| {
            let (count, stacks, _) = self.parsers.follow(letters);
            (letters.get(count).copied(), top(&stacks.student))
        };
        let letters = [reference.lexicon.split(&text)?, vec![EOF]].concat();
        let is_other_way_there = letters != witness.letters && parting(&letters) == parting(&witness.letters);
        reference
            .scored_case(self.writer.deliver(&text))
            .filter(|it| is_other_way_there && it.verdict == Verdict::Valid)
    }
}
