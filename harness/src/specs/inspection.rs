//! What the inspecting driver (`Inspect.java`) is asked about a built compiler, and what it answers.
//!
//! The request is one text a line. The reply has a line `start STATE PRODUCTION`; a line for each row of CUP's
//! `production`, `action` and `reduce` tables; and a line `scan REMARK TERMINAL…` for each text, in order.
//! The driver shares a JVM with the student's code, so nothing in a reply is trusted until it is checked here.

use crate::base::locale::{Text, both};

/// The largest tables that are read. A course's grammar has a few hundred states.
const MAX_STATES: usize = 5000;
const MAX_PRODUCTIONS: usize = 2000;
const MAX_SYMBOLS: usize = 1000;
const MAX_PRODUCTION_LENGTH: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Action {
    #[default]
    Error,
    Shift(usize),
    Reduce(usize),
}

/// An LR parser's tables. Every state and production that they name exists.
#[derive(Debug, Default)]
pub struct Tables {
    pub start_state: usize,
    pub start_production: usize,
    /// The left side and the length of each production.
    pub productions: Vec<(usize, usize)>,
    /// By state, then by terminal. A terminal past the end of a row is an error.
    pub actions: Vec<Vec<Action>>,
    /// By state: each nonterminal, and the state that follows it.
    pub gotos: Vec<Vec<(usize, usize)>>,
}

/// What a scanner did beside giving terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remark {
    Quiet,
    Printed,
    /// It printed something with the word "error" or "fatal".
    PrintedError,
    /// It threw, called `System.exit` or gave tokens without end.
    Stopped,
}

/// What a scanner made of one text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scan {
    pub remark: Remark,
    pub terminals: Vec<usize>,
}

#[derive(Debug)]
pub struct Reply {
    pub tables: Tables,
    /// In the order of the request. Fewer than were asked for, if the scanner hung or ended the JVM.
    pub scans: Vec<Scan>,
}

pub fn request(texts: &[String]) -> String {
    texts.iter().map(|text| text.replace('%', "%p").replace('\n', "%n").replace('\r', "%r") + "\n").collect()
}

impl Reply {
    /// The error says why the tables are of no use.
    pub fn read(output: &str) -> Result<Self, Text> {
        // A line with no end was cut short.
        let lines: Vec<&str> = output.split_inclusive('\n').filter_map(|line| line.strip_suffix('\n')).collect();
        let rows = |name: &str| -> Vec<&str> {
            lines.iter().filter_map(|line| line.strip_prefix(name)?.strip_prefix(' ')).collect()
        };
        let (productions, actions) = (rows("production"), rows("action"));
        if productions.len() > MAX_PRODUCTIONS || actions.len() > MAX_STATES {
            return Err(both!(
                "su analizador tiene más de {MAX_STATES} estados o de {MAX_PRODUCTIONS} producciones",
                "its parser has more than {MAX_STATES} states or {MAX_PRODUCTIONS} productions"
            ));
        }
        let tables = Tables::read(&rows("start"), &productions, &actions, &rows("reduce")).ok_or_else(|| {
            both!("no se pudieron leer las tablas de CUP de su analizador", "its parser's CUP tables could not be read")
        })?;
        Ok(Self { tables, scans: rows("scan").into_iter().map_while(Scan::read).collect() })
    }
}

impl Tables {
    fn read(start: &[&str], productions: &[&str], actions: &[&str], gotos: &[&str]) -> Option<Self> {
        let (states, count) = (actions.len(), productions.len());
        let [(start_state, start_production)] = pairs(start.first()?)?[..] else { return None };
        let production = |row: &&str| match pairs(row)?[..] {
            [(left, length)] => Some((below(left, MAX_SYMBOLS)?, below(length, MAX_PRODUCTION_LENGTH)?)),
            _ => None,
        };
        let tables = Self {
            start_state: below(start_state, states)?,
            start_production: below(start_production, count)?,
            productions: productions.iter().map(production).collect::<Option<_>>()?,
            actions: actions.iter().map(|row| action_row(row, states, count)).collect::<Option<_>>()?,
            gotos: gotos.iter().map(|row| goto_row(row, states)).collect::<Option<_>>()?,
        };
        (tables.gotos.len() == states).then_some(tables)
    }
}

/// CUP writes a shift as its state plus one, and a reduction as minus its production minus one. A row ends with the
/// action for every other terminal, which is an error unless CUP was told to compact the table.
fn action_row(row: &str, states: usize, productions: usize) -> Option<Vec<Action>> {
    let entries = pairs(row)?;
    let (&(-1, 0), entries) = entries.split_last()? else { return None };
    let mut actions = Vec::new();
    for &(terminal, code) in entries {
        let terminal = below(terminal, MAX_SYMBOLS)?;
        actions.resize(actions.len().max(terminal + 1), Action::Error);
        actions[terminal] = match code {
            0 => Action::Error,
            1.. => Action::Shift(below(code - 1, states)?),
            _ => Action::Reduce(below(-(code + 1), productions)?),
        };
    }
    Some(actions)
}

fn goto_row(row: &str, states: usize) -> Option<Vec<(usize, usize)>> {
    let entries = pairs(row)?;
    let (&(-1, -1), entries) = entries.split_last()? else { return None };
    entries
        .iter()
        .map(|&(nonterminal, state)| Some((below(nonterminal, MAX_SYMBOLS)?, below(state, states)?)))
        .collect()
}

fn pairs(row: &str) -> Option<Vec<(i16, i16)>> {
    let numbers: Vec<i16> = row.split(' ').map(|number| number.parse().ok()).collect::<Option<_>>()?;
    let (pairs, []) = numbers.as_chunks::<2>() else { return None };
    Some(pairs.iter().map(|&[first, second]| (first, second)).collect())
}

fn below(number: i16, limit: usize) -> Option<usize> {
    usize::try_from(number).ok().filter(|&number| number < limit)
}

impl Scan {
    fn read(row: &str) -> Option<Self> {
        let mut words = row.split(' ');
        let remark = match words.next()? {
            "quiet" => Remark::Quiet,
            "printed" => Remark::Printed,
            "error" => Remark::PrintedError,
            "stopped" => Remark::Stopped,
            _ => return None,
        };
        // A number that is no terminal is an error to the parser in every state.
        let terminal = |word: &str| word.parse().map_or(MAX_SYMBOLS, |number: usize| number.min(MAX_SYMBOLS));
        Some(Self { remark, terminals: words.map(terminal).collect() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const REPLY: &str = "noise\nstart 0 0\nproduction 0 2\nproduction 0 1\naction 2 2 -1 0\naction 0 -2 -1 0\n\
                         reduce 0 1 -1 -1\nreduce -1 -1\nscan quiet 2 -7\nscan stopped\nscan qui";

    #[test]
    fn a_reply_is_read_as_far_as_it_is_whole() {
        let Reply { tables, scans } = Reply::read(REPLY).unwrap();
        assert_eq!(tables.productions, [(0, 2), (0, 1)]);
        assert_eq!(tables.actions, [vec![Action::Error, Action::Error, Action::Shift(1)], vec![Action::Reduce(1)]]);
        assert_eq!(tables.gotos, [vec![(0, 1)], vec![]]);
        let scan = |remark, terminals: &[usize]| Scan { remark, terminals: terminals.into() };
        assert_eq!(scans, [scan(Remark::Quiet, &[2, MAX_SYMBOLS]), scan(Remark::Stopped, &[])]);
    }

    #[test]
    fn tables_that_name_what_does_not_exist_are_refused() {
        let edits = [
            ("start 0 0", "start 2 0"),
            ("start 0 0", "start 0 2"),
            ("action 2 2", "action 2 3"),
            ("action 0 -2", "action 0 -3"),
            ("action 0 -2", "action 0 -32768"),
            ("action 0 -2", "action 30000 -2"),
            ("reduce 0 1", "reduce 0 2"),
            ("reduce -1 -1\n", ""),
            ("production 0 1", "production 0 -1"),
            ("production 0 1", "production 0"),
        ];
        for (old, new) in edits {
            assert!(Reply::read(&REPLY.replace(old, new)).is_err(), "{new}");
        }
    }

    #[test]
    fn a_huge_parser_is_refused_with_the_bound() {
        let refusal = Reply::read(&"action -1 0\n".repeat(MAX_STATES + 1)).unwrap_err();
        assert!(refusal.en.contains("more than 5000 states"), "{refusal}");
    }

    #[test]
    fn each_text_takes_one_line() {
        assert_eq!(request(&["a\r\n%n".into(), String::new()]), "a%r%n%pn\n\n");
    }
}
