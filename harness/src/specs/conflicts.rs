//! Explains a grammar's conflicts by its productions, and by an input at which the parser cannot choose.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap};

use super::cup::automaton::{Automaton, Conflict, Item};
use super::cup::{EOF, Grammar, Symbol, TerminalSet};
use super::fault::{BuildFault, MAX_FAULTS, MAX_PLACES};
use super::flex::Scanner;
use super::place::Place;
use crate::base::locale::{Text, both, tr};
use crate::base::text;

/// The most conflicts that are traced. Conflicts between the same two items count once.
const MAX_CONFLICTS: usize = 100;
/// Each is traced through all the automaton's items, so a huge grammar has fewer traced.
const MAX_ITEMS_SEARCHED: usize = 1_000_000;
/// The most tokens that an example shows before the point of choice.
const MAX_EXAMPLE: usize = 24;

/// A conflict with the shortest way for the parser to get there.
struct Traced {
    conflict: Conflict,
    /// What is on the parser's stack.
    stack: Vec<Symbol>,
    /// The item in which the terminal comes after the nonterminal at the dot. Through it the terminal may follow.
    origin: Option<Item>,
    /// The productions between that item and the one reduced. Each ends with the next one's left side.
    between: Vec<usize>,
}

/// One fault for each group of conflicts that seem to have one cause.
pub fn explain(grammar: &Grammar, scanner: &Scanner) -> Vec<BuildFault> {
    let Some(automaton) = Automaton::new(grammar) else { return Vec::new() };
    let distances = distances(&automaton);
    let mut conflicts: Vec<Conflict> = automaton.conflicts().collect();
    conflicts.sort_by_key(|conflict| distances[conflict.state]);
    let affordable = MAX_ITEMS_SEARCHED / automaton.states.iter().map(|state| state.items.len()).sum::<usize>();
    let mut seen = BTreeSet::new();
    let distinct =
        conflicts.into_iter().filter(|it| seen.insert((it.reduce, it.rival))).take(affordable.clamp(1, MAX_CONFLICTS));
    let mut traced: Vec<Traced> = distinct.map(|conflict| trace(&automaton, conflict)).collect();
    traced.sort_by_key(|it| it.stack.iter().map(|&symbol| automaton.first.length(symbol)).sum::<usize>());
    let explainer = Explainer { automaton: &automaton, grammar, scanner };
    group(traced).iter().take(MAX_FAULTS).map(|group| explainer.fault(group)).collect()
}

/// For each state, the fewest tokens that take the parser there.
fn distances(automaton: &Automaton) -> Vec<usize> {
    let mut distances = vec![usize::MAX; automaton.states.len()];
    let mut pending = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((distance, state))) = pending.pop() {
        if distance < distances[state] {
            distances[state] = distance;
            let transitions = automaton.states[state].transitions.iter();
            pending
                .extend(transitions.map(|(&symbol, &next)| Reverse((distance + automaton.first.length(symbol), next))));
        }
    }
    distances
}

/// An item in a state, and whether the conflict's terminal may follow its production on the way taken to it.
type Step = (usize, Item, bool);

/// Finds the shortest input after which the reduction is due before the terminal, by Dijkstra's algorithm.
fn trace(automaton: &Automaton, conflict: Conflict) -> Traced {
    let start: Step = (0, Item { production: automaton.grammar.start_production, dot: 0 }, false);
    let goal: Step = (conflict.state, conflict.reduce, true);
    let mut previous: HashMap<Step, Option<Step>> = HashMap::new();
    let mut pending = BinaryHeap::from([Reverse((0, 0, start, None))]);
    while let Some(Reverse((length, steps, step, from))) = pending.pop().filter(|_| !previous.contains_key(&goal)) {
        if previous.contains_key(&step) {
            continue;
        }
        previous.insert(step, from);
        let further = steps_after(automaton, step, conflict.terminal)
            .into_iter()
            .filter(|(next, _)| !previous.contains_key(next));
        pending.extend(further.map(|(next, added)| Reverse((length + added, steps + 1, next, Some(step)))));
    }
    let mut path: Vec<Step> = std::iter::successors(Some(goal), |step| *previous.get(step)?).collect();
    path.reverse();
    along(automaton, conflict, &path)
}

/// Past the symbol at the dot, or into one of its productions; each with the number of tokens that it reads.
fn steps_after(automaton: &Automaton, (state, item, may_follow): Step, terminal: usize) -> Vec<(Step, usize)> {
    let Some(symbol) = item.next_symbol(automaton.grammar) else { return Vec::new() };
    let past = (automaton.states[state].transitions[&symbol], item.advanced(), may_follow);
    let mut steps = vec![(past, automaton.first.length(symbol))];
    if let Symbol::Nonterminal(nonterminal) = symbol {
        let may_follow = follows(automaton, item, terminal, may_follow);
        let into = |&production: &usize| ((state, Item { production, dot: 0 }, may_follow), 0);
        steps.extend(automaton.alternatives[nonterminal].iter().map(into));
    }
    steps
}

/// Whether the terminal may come after the symbol at the dot, given whether it may come after the production.
fn follows(automaton: &Automaton, item: Item, terminal: usize, follows_production: bool) -> bool {
    let rest = &automaton.grammar.productions[item.production].right[item.dot + 1..];
    let following = if follows_production { TerminalSet::only(terminal) } else { TerminalSet::default() };
    automaton.first.of_parts(rest, following).contains(terminal)
}

fn along(automaton: &Automaton, conflict: Conflict, path: &[Step]) -> Traced {
    let mut traced = Traced { conflict, stack: Vec::new(), origin: None, between: Vec::new() };
    for pair in path.windows(2) {
        let (item, next) = (pair[0].1, pair[1].1);
        if next.dot > 0 {
            traced.stack.extend(item.next_symbol(automaton.grammar));
        } else if follows(automaton, item, conflict.terminal, false) {
            (traced.origin, traced.between) = (Some(item), Vec::new());
        } else {
            traced.between.push(item.production);
        }
    }
    traced
}

/// Joins conflicts that are in one state, or that share a production reduced or the origin of their terminal.
fn group(traced: Vec<Traced>) -> Vec<Vec<Traced>> {
    let reduces = |it: &Traced, item: Item| it.conflict.reduce.production == item.production;
    let are_related = |a: &Traced, b: &Traced| {
        a.conflict.state == b.conflict.state
            || reduces(a, b.conflict.reduce)
            || reduces(a, b.conflict.rival) && b.conflict.rival.dot > 0
            || reduces(b, a.conflict.rival) && a.conflict.rival.dot > 0
            || a.origin == b.origin && a.between.first() == b.between.first()
    };
    let mut groups: Vec<Vec<Traced>> = Vec::new();
    for next in traced {
        let related: Vec<usize> =
            (0..groups.len()).filter(|&at| groups[at].iter().any(|it| are_related(it, &next))).collect();
        let Some((&first, others)) = related.split_first() else {
            groups.push(vec![next]);
            continue;
        };
        for &other in others.iter().rev() {
            let joined = groups.remove(other);
            groups[first].extend(joined);
        }
        groups[first].push(next);
    }
    groups
}

struct Explainer<'a> {
    automaton: &'a Automaton<'a>,
    grammar: &'a Grammar,
    scanner: &'a Scanner,
}

impl Explainer<'_> {
    /// The first conflict of the group, which has the shortest example, speaks for the rest.
    fn fault(&self, group: &[Traced]) -> BuildFault {
        let Conflict { terminal, reduce, rival, .. } = group[0].conflict;
        let next = self.describe(terminal);
        let [ended, other] =
            [reduce, rival].map(|item| text::shorten(&self.grammar.show(item.production), 120).into_owned());
        let title = Text::new(|locale| match (rival.next_symbol(self.grammar), next.get(locale)) {
            (Some(_), next) => tr!(
                locale,
                "conflicto: ante {next}, el analizador no sabe si reducir `{ended}` o desplazar en `{other}`",
                "conflict: before {next}, the parser cannot choose between reducing `{ended}` and shifting in `{other}`"
            ),
            (None, next) => tr!(
                locale,
                "conflicto: ante {next}, el analizador no sabe si reducir `{ended}` o `{other}`",
                "conflict: before {next}, the parser cannot choose between reducing `{ended}` and reducing `{other}`"
            ),
        });
        let fault = BuildFault::new("conflict", title, self.places(group));
        BuildFault { example: Some(self.example(&group[0])), advice: Some(self.advice(group)), ..fault }
    }

    /// A symbol as the student's scanner spells it, or else by its name.
    fn spell(&self, symbol: Symbol) -> String {
        let lexeme = match symbol {
            Symbol::Terminal(terminal) => self.scanner.lexeme(terminal, self.grammar),
            Symbol::Nonterminal(_) => None,
        };
        text::one_line(&text::shorten(&lexeme.unwrap_or_else(|| self.grammar.name(symbol).to_owned()), 40))
    }

    fn describe(&self, terminal: usize) -> Text {
        match self.grammar.name(Symbol::Terminal(terminal)) {
            _ if terminal == EOF => both!("el final del fichero", "the end of the file"),
            name => both!("`{name}`", "`{name}`"),
        }
    }

    fn example(&self, traced: &Traced) -> String {
        let input = self.automaton.first.shortest_input(self.grammar, &traced.stack, MAX_EXAMPLE + 1);
        let mut words: Vec<String> = input.iter().map(|&symbol| self.spell(symbol)).collect();
        if words.len() > MAX_EXAMPLE {
            words[0] = "…".into();
        }
        words.extend(["•".into(), self.spell(Symbol::Terminal(traced.conflict.terminal))]);
        words.join(" ")
    }

    /// The first conflict's two productions, those that let its terminal follow, and those of the other conflicts.
    fn places(&self, group: &[Traced]) -> Vec<Place> {
        let Traced { conflict, origin, between, .. } = &group[0];
        let next = self.describe(conflict.terminal);
        let about_next = |es: &str, en: &str| Text::new(|locale| locale.pick(es, en).replace("{}", next.get(locale)));
        let rival = match conflict.rival.next_symbol(self.grammar) {
            Some(_) => self.grammar.place_at(
                conflict.rival.production,
                conflict.rival.dot,
                about_next("o seguir aquí con {}", "or go on here with {}"),
            ),
            None => self.reduction(conflict.rival, both!("o puede terminar esta", "or this one may end")),
        };
        let mut places = vec![
            self.reduction(conflict.reduce, both!("esta producción puede terminar", "this production may end")),
            rival,
        ];
        let mut shown =
            BTreeSet::from([conflict.reduce.production, conflict.rival.production, self.grammar.start_production]);
        if let Some(origin) = origin.filter(|origin| shown.insert(origin.production)) {
            let label = about_next("por esto puede venir {} detrás", "this is why {} may come next");
            places.push(self.grammar.place_at(origin.production, origin.dot + 1, label));
        }
        let ending = between
            .iter()
            .rev()
            .map(|&it| (it, both!("con ella terminaría también esta", "this one would end with it")));
        let others = group[1..].iter().flat_map(|it| [it.conflict.reduce, it.conflict.rival]);
        let others = others.map(|item| {
            (item.production, both!("en otro conflicto del mismo origen", "in another conflict of the same origin"))
        });
        let rest = ending.take(MAX_PLACES / 2).chain(others).filter(|(production, _)| shown.insert(*production));
        places.extend(
            rest.map(|(production, label)| self.grammar.place_of(production, label)).take(MAX_PLACES - places.len()),
        );
        places
    }

    fn reduction(&self, item: Item, label: Text) -> Place {
        let is_action = self.grammar.productions[item.production].host.is_some();
        let label =
            if is_action { both!("puede tocar ejecutar esta acción", "this action may be due") } else { label };
        self.grammar.place_of(item.production, label)
    }

    fn advice(&self, group: &[Traced]) -> Text {
        let conflict = &group[0].conflict;
        if [conflict.reduce, conflict.rival].iter().any(|item| self.grammar.productions[item.production].host.is_some())
        {
            return both!(
                "una acción en mitad de una producción obliga a elegirla ya; ponla más adelante",
                "an action in the middle of a production forces an early choice; move it further on"
            );
        }
        if self.is_between_operators(conflict) {
            let operators = group.iter().filter(|it| self.is_between_operators(&it.conflict));
            let operators = operators.flat_map(|it| {
                [self.grammar.precedence_terminal(it.conflict.reduce.production), Some(it.conflict.terminal)]
            });
            let names: BTreeSet<&str> = operators.flatten().map(|it| self.grammar.name(Symbol::Terminal(it))).collect();
            let names = Vec::from_iter(names).join(", ");
            return both!(
                "declara la precedencia de {names} con `precedence left` o `right`, de menor a mayor",
                "declare the precedence of {names} with `precedence left` or `right`, loosest first"
            );
        }
        both!(
            "el token que sigue a `•` debe bastar para elegir: busca un símbolo que falte, o dos producciones para lo mismo",
            "the token after `•` must be enough to choose: look for a missing symbol, or two productions for one thing"
        )
    }

    /// Whether this is `e ::= … OP e •` against `e ::= e • OP …`.
    fn is_between_operators(&self, conflict: &Conflict) -> bool {
        let [reduced, rival] = [conflict.reduce, conflict.rival].map(|item| &self.grammar.productions[item.production]);
        let own = Some(Symbol::Nonterminal(reduced.left));
        reduced.right.last().map(|it| it.symbol) == own
            && self.grammar.precedence_terminal(conflict.reduce.production).is_some()
            && conflict.rival.dot == 1
            && rival.left == reduced.left
            && rival.right.len() > 1
    }
}
