//! Carries the model's grammar over, into rules that tree-sitter parses just as CUP does.
//!
//! The plainest way to write it is tried first: the model's own productions, with tree-sitter's precedences. Where
//! those cannot settle a conflict as CUP does, as with `nonassoc`, the rules are rewritten so that it does not arise.

mod agreement;
mod conflicts;
mod empty;
mod layers;
mod lists;
mod omissions;
pub mod productions;
mod trees;

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};

use super::findings::Findings;
use super::java::IsComplaint;
use super::remark::Topic;
use super::scanner::tokens::Tokens;
use crate::base::locale::{Text, both};
use crate::language::rules::lists::SEPARATORS;
use crate::specs::cup::automaton::Automaton;
use crate::specs::cup::{EOF, Grammar};
use agreement::ModelParser;
use conflicts::Conflict;
pub use conflicts::Precedences;
use layers::Style;
use productions::{Part, Rule, Rules};

/// The grammar of the pack.
#[derive(Clone)]
pub struct Syntax {
    pub rules: Rules<Part>,
    pub precedences: Precedences,
}

/// Generates a parser, or says why tree-sitter refuses the grammar.
pub type Generate<'a> = &'a mut dyn FnMut(&Syntax) -> Result<()>;

fn too_large() -> Text {
    both!("su gramática es demasiado grande", "its grammar is too large")
}

fn no_program() -> Text {
    both!(
        "su gramática no acepta ningún programa que tenga algo: ¿está terminado el modelo?",
        "its grammar takes no program with anything in it: is the model finished?"
    )
}

/// The last call of `generate` that succeeds is for the grammar that is given back.
pub fn translate(
    grammar: &Grammar,
    tokens: &Tokens,
    is_complaint: IsComplaint,
    generate: Generate,
    findings: &mut Findings,
) -> Result<Syntax> {
    let whole = &Automaton::new(grammar).context(too_large())?;
    let allowed = omissions::allowed(grammar, tokens, is_complaint, findings);
    let spellings = trees::spellings(whole, &allowed, &[]).context(too_large())?;
    let kept: &BTreeSet<usize> = &spellings.iter().map(|it| it.production).collect();
    let rules = layers::rules(grammar, &spellings, Style::Layered);
    ensure!(rules.as_ref().and_then(empty::without_empty_productions).is_some(), no_program());
    let unused = both!("las producciones que ningún programa válido usa", "the productions that no valid program uses");
    omissions::note_lost(grammar, &allowed, kept, (Topic::Dropped, unused), findings);

    let mut all = conflicts::all(whole);
    let is_given = |terminal: usize| terminal == EOF || tokens.terminals.contains_key(&terminal);
    all.retain(|it| is_given(it.terminal) && (kept.contains(&it.production) || !it.shifts));
    omissions::note_odd_precedence(grammar, tokens, &all, findings);
    let pruned = agreement::pruned(grammar, kept);
    let model = ModelParser { whole, pruned: &Automaton::new(&pruned).context(too_large())?, kept };
    let mut writer = Writer { model, tokens, all: &all, generate, refusal: None };
    let mut plans = vec![Vec::new(), conflicts::beyond_precedence(&all), all.clone()];
    plans.dedup();
    let Some(syntax) = plans.iter().find_map(|rewritten| writer.write(rewritten, findings)) else {
        let failure = both!(
            "no se pudo escribir su gramática para tree-sitter",
            "its grammar could not be written for tree-sitter"
        );
        return Err(writer.refusal.unwrap_or_else(|| too_large().into()).context(failure));
    };
    Ok(syntax)
}

struct Writer<'a> {
    model: ModelParser<'a>,
    tokens: &'a Tokens,
    all: &'a [Conflict],
    generate: Generate<'a>,
    /// tree-sitter's last complaint.
    refusal: Option<anyhow::Error>,
}

impl Writer<'_> {
    /// Rewrites the rules for some of the conflicts, and leaves the others to precedence. None if that will not do.
    fn write(&mut self, rewritten: &[Conflict], findings: &mut Findings) -> Option<Syntax> {
        let ModelParser { whole, kept, .. } = self.model;
        let left: Vec<Conflict> = self.all.iter().copied().filter(|it| !rewritten.contains(it)).collect();
        let precedences = conflicts::precedences(whole, &left);
        let spellings = trees::spellings(whole, kept, rewritten)?;
        let styles = if rewritten.is_empty() {
            &[Style::Layered][..]
        } else {
            &[Style::Joined, Style::Layered, Style::SpeltOut]
        };
        let syntax = styles.iter().find_map(|&style| {
            let rules = empty::without_empty_productions(&layers::rules(whole.grammar, &spellings, style)?)?;
            // With no precedences, tree-sitter either takes the rules just as they are or refuses them.
            (left.is_empty() || self.model.agrees_with(&rules, &precedences, true)).then_some(())?;
            self.with_repeats(Syntax { rules, precedences: precedences.clone() })
        })?;
        let why = both!(
            "por cómo resuelve `precedence` los conflictos, ningún programa puede usar estas producciones",
            "as `precedence` settles the conflicts, no program can use these productions"
        );
        let used = spellings.iter().map(|it| it.production).collect();
        omissions::note_lost(whole.grammar, kept, &used, (Topic::Odd, why), findings);
        Some(syntax)
    }

    /// Generates the grammar, with `repeat` for as many of its lists as that leaves as they were. It moves the point at
    /// which the parser must know that a list has ended, and so may bring a conflict.
    fn with_repeats(&mut self, plain: Syntax) -> Option<Syntax> {
        let is_separator = |it| self.tokens.terminals.get(&it).is_some_and(|token| SEPARATORS.contains(&token.kind()));
        let lists = lists::as_repeats(&plain.rules, &plain.precedences, &is_separator);
        let with = |syntax: &Syntax, lists: &[(usize, Rule<Part>)]| {
            let mut syntax = syntax.clone();
            lists.iter().for_each(|(index, list)| syntax.rules[*index] = list.clone());
            syntax
        };
        let mut best = with(&plain, &lists);
        if !self.generates(&best) {
            best = Some(plain.clone()).filter(|plain| !lists.is_empty() && self.generates(plain))?;
            for list in lists.chunks(1) {
                best = Some(with(&best, list)).filter(|it| self.generates(it)).unwrap_or(best);
            }
            self.generates(&best).then_some(())?;
        }
        // A precedence may settle the new conflict, the wrong way.
        if plain.precedences.is_empty()
            || lists.is_empty()
            || self.model.agrees_with(&best.rules, &best.precedences, false)
        {
            return Some(best);
        }
        self.generates(&plain).then_some(plain)
    }

    fn generates(&mut self, syntax: &Syntax) -> bool {
        (self.generate)(syntax).map_err(|refusal| self.refusal = Some(refusal)).is_ok()
    }
}
