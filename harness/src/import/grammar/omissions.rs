//! The productions that the pack leaves out, and why; and a precedence that the lecturer is unlikely to mean.

use std::collections::{BTreeMap, BTreeSet};

use super::conflicts::Conflict;
use crate::base::locale::{Text, both};
use crate::import::findings::Findings;
use crate::import::java::{self, IsComplaint, Members, Statement};
use crate::import::remark::{Origin, Topic};
use crate::import::scanner::tokens::Tokens;
use crate::specs::cup::{EOF, ERROR, Grammar, Symbol};
use crate::specs::java::code;

/// In nearly every language, the first of each pair binds tighter than the second.
const USUAL_ORDER: [(&[&str], &[&str]); 2] =
    [(&["*", "/", "%"], &["+", "-"]), (&["*", "/", "+", "-"], &["<", ">", "<=", ">=", "==", "!=", "<>", "/="])];

fn origin(grammar: &Grammar, productions: impl IntoIterator<Item = usize>) -> Origin {
    Origin::parser(productions.into_iter().map(|it| grammar.file.line_of(grammar.productions[it].span.start)))
}

fn terminals(grammar: &Grammar, production: usize) -> impl Iterator<Item = usize> {
    let terminal = |symbol| if let Symbol::Terminal(terminal) = symbol { Some(terminal) } else { None };
    grammar.productions[production].right.iter().filter_map(move |part| terminal(part.symbol))
}

/// The productions that a valid program could use, each by itself.
pub fn allowed(
    grammar: &Grammar,
    tokens: &Tokens,
    is_complaint: IsComplaint,
    findings: &mut Findings,
) -> BTreeSet<usize> {
    let (mut allowed, mut recovering, mut complaining) = (BTreeSet::new(), Vec::new(), Vec::new());
    let mut unspelt: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, production) in grammar.productions.iter().enumerate() {
        let host = production.host.unwrap_or(index);
        let is_unspelt = |it: &usize| *it != EOF && !tokens.terminals.contains_key(it);
        if terminals(grammar, host).any(|it| it == ERROR) {
            recovering.push(host);
        } else if let Some(terminal) = terminals(grammar, host).find(is_unspelt) {
            unspelt.entry(terminal).or_default().push(host);
        } else if always_complains(grammar, index, is_complaint) {
            complaining.push(host);
        } else {
            allowed.insert(index);
        }
    }
    let mut note = |topic: Topic, productions: Vec<usize>, what: Text| {
        if !productions.is_empty() {
            findings.note(topic.at(origin(grammar, productions), what));
        }
    };
    let what = both!(
        "las producciones con `error`, que solo sirven para seguir tras un error",
        "the productions with `error`, which only serve to go on after an error"
    );
    note(Topic::Dropped, recovering, what);
    let what = both!(
        "las producciones cuya acción da siempre un error",
        "the productions whose action always reports an error"
    );
    note(Topic::Dropped, complaining, what);
    for (terminal, productions) in unspelt {
        let name = &grammar.terminals[terminal].name;
        let what = both!(
            "el analizador léxico nunca devuelve {name}, así que ningún programa puede usar estas producciones",
            "the scanner never returns {name}, so no program can use these productions"
        );
        note(Topic::Odd, productions, what);
    }
    allowed
}

/// Such a production is there to word the message for a common mistake.
fn always_complains(grammar: &Grammar, production: usize, is_complaint: IsComplaint) -> bool {
    let Some(action) = &grammar.productions[production].action else { return false };
    let inside = action.start + "{:".len()..action.end.saturating_sub(":}".len());
    let tokens: Vec<_> = code(grammar.file.text(), inside).collect();
    let complains = |statement: &Statement| match statement {
        Statement::Simple(code) => java::reports_error(code, &Members::default(), is_complaint),
        _ => false,
    };
    java::statements(&tokens).iter().any(complains)
}

/// Notes the productions that are in `before` but not in `after`.
pub fn note_lost(
    grammar: &Grammar,
    before: &BTreeSet<usize>,
    after: &BTreeSet<usize>,
    why: (Topic, Text),
    findings: &mut Findings,
) {
    let lost: Vec<usize> = (before - after).into_iter().filter(|&it| grammar.productions[it].host.is_none()).collect();
    if !lost.is_empty() {
        findings.note(why.0.at(origin(grammar, lost), why.1));
    }
}

/// Students are marked on the model's precedence, and the commonest slip in a CUP file is to declare it upside down.
pub fn note_odd_precedence(grammar: &Grammar, tokens: &Tokens, conflicts: &[Conflict], findings: &mut Findings) {
    let sign = |terminal: usize| tokens.terminals.get(&terminal).map(|token| token.kind());
    let odd = conflicts.iter().filter(|conflict| conflict.shifts).find_map(|conflict| {
        let is_binary = grammar.written_parts(conflict.production).count() == 3;
        let own = grammar.precedence_terminal(conflict.production).filter(|_| is_binary)?;
        let (looser, tighter) = (sign(own)?, sign(conflict.terminal)?);
        let is_odd = USUAL_ORDER.iter().any(|(above, below)| above.contains(&looser) && below.contains(&tighter));
        is_odd.then_some((looser, tighter, [own, conflict.terminal]))
    });
    let Some((looser, tighter, pair)) = odd else { return };
    let declared = pair.into_iter().filter_map(|it| grammar.level(it)).map(|it| grammar.precedence[it].span.start);
    let what = both!(
        "`a {looser} b {tighter} c` se agrupa como `a {looser} (b {tighter} c)`, y eso se exigirá a los estudiantes. En CUP, la última declaración es la de mayor precedencia",
        "`a {looser} b {tighter} c` is grouped as `a {looser} (b {tighter} c)`, and students will be marked on that. In CUP, the last declaration binds tightest"
    );
    findings.note(Topic::Odd.at(Origin::parser(declared.map(|at| grammar.file.line_of(at))), what));
}
