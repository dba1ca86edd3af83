//! The conflicts that the model's `precedence` declarations settle, and tree-sitter's precedences for the same ends.

use std::collections::{BTreeMap, BTreeSet};

use crate::specs::cup::automaton::{Action, Automaton, Item};
use crate::specs::cup::{Associativity, ERROR, Symbol};

/// A state in which, before a terminal, CUP could reduce a production and could also shift, or reduce another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub state: usize,
    pub terminal: usize,
    pub production: usize,
    /// What it does. It does neither with `nonassoc`, or if it reduces the other production.
    pub shifts: bool,
    pub reduces: bool,
}

/// tree-sitter's precedence for each production that needs one: its level, and whether it reduces on a tie.
pub type Precedences = BTreeMap<usize, (usize, Associativity)>;

pub fn all(automaton: &Automaton) -> Vec<Conflict> {
    let mut conflicts = Vec::new();
    for (state, contents) in automaton.states.iter().enumerate() {
        for terminal in (0..automaton.grammar.terminals.len()).filter(|&it| it != ERROR) {
            let reductions: Vec<Item> = automaton.reductions(state, terminal).collect();
            if reductions.len() + usize::from(contents.transitions.contains_key(&Symbol::Terminal(terminal))) < 2 {
                continue;
            }
            let action = automaton.action(state, terminal);
            conflicts.extend(reductions.into_iter().map(|Item { production, .. }| Conflict {
                state,
                terminal,
                production,
                shifts: matches!(action, Some(Action::Shift(_))),
                reduces: matches!(action, Some(Action::Reduce(it)) if it == production),
            }));
        }
    }
    conflicts
}

/// The conflicts that tree-sitter has no precedence for, such as those that `nonassoc` settles, and those of the
/// operators that compete with theirs.
pub fn beyond_precedence(conflicts: &[Conflict]) -> Vec<Conflict> {
    let mut chosen: Vec<Conflict> = conflicts.iter().copied().filter(|it| !it.shifts && !it.reduces).collect();
    loop {
        let terminals: BTreeSet<usize> = chosen.iter().map(|it| it.terminal).collect();
        let productions: BTreeSet<usize> = chosen.iter().map(|it| it.production).collect();
        let is_near = |it: &Conflict| terminals.contains(&it.terminal) || productions.contains(&it.production);
        let wider: Vec<Conflict> = conflicts.iter().copied().filter(is_near).collect();
        if wider.len() == chosen.len() {
            return wider;
        }
        chosen = wider;
    }
}

/// CUP holds a production's level against a terminal's, and tree-sitter holds it against the level of the production
/// that the terminal would continue. These levels usually settle the conflicts alike; `agreement` checks that they do.
pub fn precedences(automaton: &Automaton, conflicts: &[Conflict]) -> Precedences {
    let grammar = automaton.grammar;
    let of_terminal = |terminal: Option<usize>| match terminal.and_then(|it| grammar.level(it)) {
        Some(level) => (level + 1, grammar.precedence[level].associativity),
        None => (0, Associativity::Right),
    };
    let (mut of_shifts, mut of_reductions) = (Precedences::new(), Precedences::new());
    for conflict in conflicts {
        let is_empty = grammar.productions[conflict.production].right.is_empty();
        let own = of_terminal(grammar.precedence_terminal(conflict.production));
        for item in automaton.states[conflict.state].items.keys().filter(|item| item.dot > 0) {
            let rest = &grammar.productions[item.production].right[item.dot..];
            let can_end = rest.iter().all(|part| automaton.first.length(part.symbol) == 0);
            if item.production == conflict.production && rest.is_empty() {
                of_reductions.insert(item.production, own);
            } else if is_empty && can_end {
                // The empty production becomes an optional part, and this production ends without it.
                let tie = if conflict.shifts { Associativity::Right } else { Associativity::Left };
                of_reductions.entry(item.production).or_insert((own.0, tie));
            } else if automaton.first.of_parts(rest, Default::default()).contains(conflict.terminal) {
                of_shifts.entry(item.production).or_insert(of_terminal(Some(conflict.terminal)));
            }
        }
    }
    of_shifts.into_iter().chain(of_reductions).collect()
}
