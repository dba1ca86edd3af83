//! A parser run from the tables that CUP itself prints, and random sentences of its grammar.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::process::Command;

use fastrand::Rng;
use regex::Regex;

use crate::support::Ran;

/// How many sentences are drawn through each production.
const SENTENCES: usize = 40;
/// How many productions of a sentence are chosen freely, at most. The rest are the shortest.
const FREE_CHOICES: usize = 6;

#[derive(Clone, Copy)]
enum Action {
    Shift(usize),
    Reduce(usize),
}

#[derive(Clone)]
pub struct Tables {
    /// Each left side and right side, by name. The first is CUP's own.
    productions: Vec<(String, Vec<String>)>,
    /// For each state, what to do with each symbol. A nonterminal's entry is a shift.
    states: Vec<HashMap<String, Action>>,
}

impl Tables {
    /// None if CUP finds conflicts.
    pub fn of(parser: &str) -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("parser.cup"), parser).unwrap();
        let mut cup = Command::new("cup");
        cup.args(["-dump_grammar", "-dump_tables", "parser.cup"]).current_dir(&folder);
        let ran = Ran::of(cup.env("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"));
        (!ran.err.contains("More conflicts")).then(|| Self::read(&ran.expect(0).err))
    }

    fn read(dump: &str) -> Self {
        let between = |from: &str, to: &str| dump.split_once(from).unwrap().1.split(to).next().unwrap();
        let names = |list: &str| -> Vec<String> {
            list.split_whitespace().map(|it| it.split_once(']').unwrap().1.into()).collect()
        };
        let terminals = names(between("= Terminals =====", "==="));
        let nonterminals = names(between("= Non terminals =====", "==="));
        let production = |line: &str| {
            let (left, right) = line.split_once("] ")?.1.split_once(" ::=")?;
            Some((left.to_owned(), right.split_whitespace().map(String::from).collect()))
        };
        let productions = between("= Productions =====", "---").lines().filter_map(production).collect();
        let entry = Regex::new(r"term ([0-9]+)(:SHIFT\(to state|:REDUCE\(with prod|->state) ([0-9]+)").unwrap();
        let state = |(actions, gotos): (&str, &str)| {
            let entries = entry.captures_iter(actions).chain(entry.captures_iter(gotos)).map(|found| {
                let (symbol, number): (usize, usize) = (found[1].parse().unwrap(), found[3].parse().unwrap());
                let name = if &found[2] == "->state" { &nonterminals[symbol] } else { &terminals[symbol] };
                (name.clone(), if found[2].contains("REDUCE") { Action::Reduce(number) } else { Action::Shift(number) })
            });
            entries.collect()
        };
        let rows = |table: &str| between(table, "\n---").split("From state").skip(1);
        Self { productions, states: rows("ACTION_TABLE").zip(rows("REDUCE_TABLE")).map(state).collect() }
    }

    /// The spans of tokens that were reduced or, for a syntax error, the index of the token at fault.
    pub fn parse(&self, tokens: &[&str]) -> Result<Vec<Range<usize>>, usize> {
        // Each state, with the index of its symbol's first token.
        let (mut stack, mut spans, mut at) = (vec![(0, 0)], Vec::new(), 0);
        while at <= tokens.len() {
            match *self.states[stack[stack.len() - 1].0].get(tokens.get(at).copied().unwrap_or("EOF")).ok_or(at)? {
                Action::Shift(state) => {
                    stack.push((state, at));
                    at += 1;
                }
                Action::Reduce(production) => {
                    let (left, right) = &self.productions[production];
                    let start = stack.split_off(stack.len() - right.len()).first().map_or(at, |first| first.1);
                    let Action::Shift(state) = self.states[stack[stack.len() - 1].0][left] else { unreachable!() };
                    stack.push((state, start));
                    spans.push(start..at);
                }
            }
        }
        Ok(spans)
    }

    /// Sentences, as terminals' names, that use every production in several contexts.
    pub fn sentences(&self) -> BTreeSet<Vec<&str>> {
        let mut deriver = Deriver::new(&self.productions);
        let each = (1..self.productions.len()).flat_map(|production| std::iter::repeat_n(production, SENTENCES));
        each.filter_map(|production| deriver.through(production)).collect()
    }
}

struct Deriver<'t> {
    productions: &'t [(String, Vec<String>)],
    alternatives: HashMap<&'t str, Vec<usize>>,
    /// For each symbol, the productions that use it and where.
    uses: HashMap<&'t str, Vec<(usize, usize)>>,
    /// The fewest levels of productions in which each nonterminal derives a sentence.
    heights: HashMap<&'t str, usize>,
    random: Rng,
    free_choices: usize,
}

impl<'t> Deriver<'t> {
    fn new(productions: &'t [(String, Vec<String>)]) -> Self {
        let (alternatives, uses, heights) = Default::default();
        let mut deriver = Self { productions, alternatives, uses, heights, random: Rng::with_seed(0), free_choices: 0 };
        for (index, (left, right)) in productions.iter().enumerate() {
            deriver.alternatives.entry(left).or_default().push(index);
            right.iter().enumerate().for_each(|(at, name)| deriver.uses.entry(name).or_default().push((index, at)));
        }
        for level in 1.. {
            let reached = (0..productions.len()).filter(|&index| deriver.height(index) == Some(level));
            let reached: Vec<&str> = reached.map(|index| productions[index].0.as_str()).collect();
            if reached.is_empty() {
                break;
            }
            for left in reached {
                deriver.heights.entry(left).or_insert(level);
            }
        }
        deriver
    }

    /// None if the production derives no sentence.
    fn height(&self, production: usize) -> Option<usize> {
        let mut nonterminals =
            self.productions[production].1.iter().filter(|it| self.alternatives.contains_key(it.as_str()));
        nonterminals.try_fold(1, |most, name| Some(most.max(self.heights.get(name.as_str())? + 1)))
    }

    /// Derives a production, and then climbs to the start through random uses of each left side.
    fn through(&mut self, mut production: usize) -> Option<Vec<&'t str>> {
        const MAX_CLIMB: usize = 60;
        self.free_choices = self.random.usize(..=FREE_CHOICES);
        let mut sentence = self.derive_all(&self.productions[production].1)?;
        for _ in 0..MAX_CLIMB {
            let uses = self.uses.get(self.productions[production].0.as_str())?;
            // The earliest use is nearest the start, so favouring it keeps sentences short.
            let (parent, at) = if self.random.usize(..3) == 0 { uses[0] } else { *self.random.choice(uses)? };
            if parent == 0 {
                return Some(sentence);
            }
            let right = &self.productions[parent].1;
            sentence = [self.derive_all(&right[..at])?, sentence, self.derive_all(&right[at + 1..])?].concat();
            production = parent;
        }
        None
    }

    fn derive_all(&mut self, symbols: &'t [String]) -> Option<Vec<&'t str>> {
        Some(symbols.iter().map(|symbol| self.derive(symbol)).collect::<Option<Vec<_>>>()?.concat())
    }

    fn derive(&mut self, symbol: &'t str) -> Option<Vec<&'t str>> {
        let Some(alternatives) = self.alternatives.get(symbol) else { return Some(vec![symbol]) };
        let highest = if self.free_choices > 0 { usize::MAX } else { *self.heights.get(symbol)? };
        let allowed: Vec<usize> =
            alternatives.iter().copied().filter(|&it| self.height(it).is_some_and(|it| it <= highest)).collect();
        self.free_choices = self.free_choices.saturating_sub(usize::from(allowed.len() > 1));
        let production = self.random.choice(allowed)?;
        self.derive_all(&self.productions[production].1)
    }
}
