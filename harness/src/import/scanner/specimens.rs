//! Short texts that take a scanner through each of its rules, to try the built one on and to write programs with.

use std::collections::{HashSet, VecDeque};

use super::action::Memory;
use super::machine::{Machine, Meaning, Piece};
use crate::specs::flex::dfa::DEAD;

/// How many lexemes a specimen has at most, and how many specimens there are.
const MAX_LEXEMES: usize = 6;
const MAX_SPECIMENS: usize = 3000;
/// Longer than any limit that a course sets on a name or a number.
pub const LONG: usize = 300;
/// The characters that make the plainest texts come first.
const READABLE: &str = "abcxyz1203456789 \"$@?";
/// The spellings that most languages have, which read better in a case than those made from a pattern.
const STOCK: [&str; 25] = [
    "x", "n", "dato", "total", "valor", "1", "2", "3", "5", "10", "\"hola\"", "\"uno\"", "\"dato\"", "'hola'", "'a'",
    "1.5", "2.25", "007", "12abc", "_a", "\"hola\n", "$", "@", "?", "~",
];

/// One piece of text, and how the scanner reads it.
#[derive(Clone, Debug)]
pub struct Specimen {
    /// What must come first to put the scanner in the right state. It is nearly always empty.
    pub lead: String,
    pub text: String,
    pub meaning: Meaning,
    pub rule: Option<usize>,
    pub is_cut_short: bool,
}

/// The plainest come first. `deliver` gives a text the line ends that the scanner gets.
pub fn specimens(machine: &Machine, deliver: impl Fn(&str) -> String) -> Vec<Specimen> {
    let lexemes: Vec<Vec<String>> = machine.dfa.starts.iter().map(|&start| shortest_lexemes(machine, start)).collect();
    let varied = machine.rules.iter().flat_map(|rule| rule.pattern.samples());
    let long = ["a", "1"].map(|it| it.repeat(LONG));
    let firsts = STOCK.map(String::from).into_iter().chain(lexemes[0].clone()).chain(varied).chain(long);
    // Each is what precedes the piece, the piece so far, and how many lexemes those have.
    let mut pending: VecDeque<_> = firsts.map(|text| (String::new(), text, 1)).collect();
    let (mut found, mut tried, mut extended) = (Vec::new(), HashSet::new(), HashSet::new());
    while let Some((lead, text, count)) = pending.pop_front().filter(|_| found.len() < MAX_SPECIMENS) {
        let text = crate::base::text::unix_lines(&text);
        if text.is_empty() || !tried.insert((lead.clone(), text.clone())) {
            continue;
        }
        let Some((piece, memory)) = last_piece(machine, &deliver(&lead), &deliver(&text)) else { continue };
        let Piece { meaning, rule, is_cut_short, .. } = piece;
        found.push(Specimen { lead: lead.clone(), text: text.clone(), meaning, rule, is_cut_short });
        let goes_on = is_cut_short || meaning != Meaning::Error && machine.state(&memory) != 0;
        if goes_on && count < MAX_LEXEMES && extended.insert((memory.clone(), text.chars().last())) {
            let (lead, text) = if is_cut_short { (lead, text) } else { (lead + &text, String::new()) };
            let next = &lexemes[machine.state(&memory)];
            pending.extend(next.iter().map(|next| (lead.clone(), format!("{text}{next}"), count + 1)));
        }
    }
    found
}

/// The piece that a text is after its lead, if it is one, and the memory after it.
fn last_piece(machine: &Machine, lead: &str, text: &str) -> Option<(Piece, Memory)> {
    let (whole, mut memory, mut at) = (format!("{lead}{text}"), machine.first_memory(), 0);
    while at < lead.len() {
        at = machine.piece(&whole, at, &mut memory).span.end;
    }
    let piece = (at == lead.len()).then(|| machine.piece(&whole, at, &mut memory))?;
    // A piece may end between the two characters of a line end.
    let is_whole = piece.span.end == whole.len() || &whole[piece.span.end..] == "\n" && whole.ends_with("\r\n");
    is_whole.then_some((piece, memory))
}

/// The shortest plain text that each rule takes from a state of the automaton, and a line end.
fn shortest_lexemes(machine: &Machine, start: usize) -> Vec<String> {
    let dfa = &machine.dfa;
    let members = dfa.runs.iter().filter_map(|&(first, _)| char::from_u32(first));
    let mut classes = HashSet::new();
    let mut alphabet: Vec<char> = READABLE.chars().chain('a'..='z').chain('!'..='~').chain(members).collect();
    alphabet.retain(|&c| classes.insert(dfa.class_of(c)));
    let (mut lexemes, mut rules, mut seen) = (Vec::new(), HashSet::new(), HashSet::from([DEAD]));
    let mut pending = VecDeque::from([(start, String::new())]);
    while let Some((state, text)) = pending.pop_front() {
        for &c in &alphabet {
            let next = dfa.step(state, c);
            if seen.insert(next) {
                let text = format!("{text}{c}");
                lexemes.extend(dfa.accepts[next].filter(|&rule| rules.insert(rule)).map(|_| text.clone()));
                pending.push_back((next, text));
            }
        }
    }
    lexemes.push("\n".into());
    lexemes
}
