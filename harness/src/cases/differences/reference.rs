//! The reference grammar as an LR parser that can be stepped beside a student's.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, ensure};

use super::automaton::{Automaton, Item, Stack};
use super::bnf::Bnf;
use super::completion::{Completer, Preferences};
use super::lexicon::Lexicon;
use super::lr1;
use crate::base::source::Source;
use crate::cases::case::Case;
use crate::language::reference::reading::{Reading, walk};
use crate::language::reference::{Fault, Token, Verdict};
use crate::language::{Language, slot_of};
use crate::specs::cup::{EOF, Symbol};
use crate::specs::inspection::Action;

/// How many answers about open points are remembered. They are only a cache, so forgetting changes no result.
const MAX_REMEMBERED: usize = 200_000;
/// More than any fill costs, so that a filled program leaves out nothing that has one.
const OMISSION: usize = 100;

pub struct Reference<'a> {
    pub language: &'a Language,
    pub lexicon: Lexicon,
    pub bnf: Bnf,
    pub automaton: Automaton,
    /// By state: a number that states share if they differ only in what may follow their items.
    pub cores: Vec<usize>,
    /// Finishes a program with as few tokens as it can.
    pub bare: Completer,
    /// Also writes the optional parts that the manifest has a fill for, which keeps clear of the open points.
    pub filled: Completer,
    settled: Mutex<HashMap<Vec<usize>, bool>>,
}

impl<'a> Reference<'a> {
    pub fn new(language: &'a Language) -> Result<Self> {
        let lexicon = Lexicon::new(language);
        let bnf = Bnf::new(language, &lexicon)?;
        let automaton = Automaton::new(lr1::tables(&bnf, lexicon.tokens.len())?);
        let mut numbers = HashMap::new();
        let core = |(state, kernel)| *numbers.entry(kernel).or_insert(state);
        let cores = automaton.kernels.iter().enumerate().map(core).collect();
        let [bare, filled] = [0, OMISSION]
            .map(|omission| Completer::new(&automaton, &Fills { language, lexicon: &lexicon, bnf: &bnf, omission }));
        let reference = Self { language, lexicon, bnf, automaton, cores, bare, filled, settled: Mutex::default() };
        let smallest = reference.filled.complete(&reference.automaton, &reference.automaton.start());
        ensure!(
            smallest.is_some_and(|tokens| language.check(&Source::new(&reference.spell(&tokens))).is_none()),
            "no valid program can be written with its tokens' samples; see `tokens` in language.toml"
        );
        Ok(reference)
    }

    /// Each two tokens that some program has in a row. Canonical tables take no token that cannot follow.
    pub fn neighbours(&self) -> BTreeSet<(usize, usize)> {
        let actions = &self.automaton.tables.actions;
        let taken =
            |state: usize| (EOF + 1..self.lexicon.tokens.len()).filter(move |&it| actions[state][it] != Action::Error);
        let shifts = actions.iter().flat_map(|row| row.iter().enumerate()).filter_map(|(token, action)| match action {
            Action::Shift(state) => Some((token, *state)),
            _ => None,
        });
        let shifts: BTreeSet<(usize, usize)> = shifts.collect();
        shifts.into_iter().flat_map(|(token, state)| taken(state).map(move |next| (token, next))).collect()
    }

    /// Some tokens as their samples, with a space after each.
    pub fn spell(&self, tokens: &[usize]) -> String {
        tokens.iter().flat_map(|&token| [&self.lexicon.tokens[token].sample, " "]).collect()
    }

    /// The tokens and comments of a valid start of a program.
    pub fn lexemes(&self, text: &str) -> Vec<Token> {
        let tree = self.language.parse(&Source::new(text));
        let leaves =
            walk(&tree).map(|step| step.node).filter(|it| it.child_count() == 0 && !it.byte_range().is_empty());
        leaves.map(|leaf| Token { kind: leaf.kind().into(), span: leaf.byte_range() }).collect()
    }

    pub fn after(&self, tokens: &[usize]) -> Option<Stack> {
        self.automaton.after(&self.automaton.start(), tokens)
    }

    /// The tokens that finish a valid start of a program, the end of the file included.
    pub fn finish(&self, completer: &Completer, tokens: &[usize]) -> Option<Vec<usize>> {
        if tokens.last() == Some(&EOF) {
            return Some(Vec::new());
        }
        completer.complete(&self.automaton, &self.after(tokens)?)
    }

    /// Whether a valid start of a program touches no open point.
    pub fn is_settled(&self, tokens: &[usize]) -> bool {
        if self.language.manifest.open_points.is_empty() {
            return true;
        }
        let remembered = || self.settled.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&known) = remembered().get(tokens) {
            return known;
        }
        let is_settled = self.open_points(tokens).is_some_and(|points| points.is_empty());
        let mut remembered = remembered();
        if remembered.len() < MAX_REMEMBERED {
            remembered.insert(tokens.to_vec(), is_settled);
        }
        is_settled
    }

    fn open_points(&self, tokens: &[usize]) -> Option<BTreeSet<String>> {
        let start = self.spell(tokens);
        let whole = format!("{start}{}", self.spell(&self.finish(&self.bare, tokens)?));
        let source = Source::new(&whole);
        let tree = self.language.parse_strictly(&source).ok()?;
        // It is read as if it had an error of no kind there, so that only what comes before that counts.
        let end = Token { kind: String::new(), span: start.len()..start.len() };
        let fault = Fault { verdict: Verdict::Syntax, token: end, previous: None, expected: Vec::new() };
        let tokens = tokens.iter().scan(0, |offset, &token| {
            let (token, from) = (&self.lexicon.tokens[token], *offset);
            *offset += token.sample.len() + " ".len();
            Some(Token { kind: token.kind.clone(), span: from..from + token.sample.len() })
        });
        let (language, closed) = (self.language, Some((source.clone(), tree)));
        Reading { language, raw: &start, source, fault: Some(fault), closed, tokens: tokens.collect() }
            .open_points()
            .ok()
    }

    /// A program as a case, if it touches no open point.
    pub fn scored_case(&self, program: String) -> Option<Case> {
        Case::label(self.language, "grammar/example".into(), program).ok().filter(Case::scored)
    }

    /// The constructs of a valid start of a program, once it is finished.
    pub fn outline(&self, tokens: &[usize]) -> Outline<'_> {
        let whole = [tokens, &self.finish(&self.bare, tokens).unwrap_or_default()].concat();
        let mut outline = Outline { constructs: Vec::new(), slots: vec![Slot::default(); whole.len()] };
        // Parents come first, and their children then take their own tokens over.
        for node in self.automaton.parse(&whole).nodes.iter().rev().filter(|node| !node.span().is_empty()) {
            let production = &self.bnf.productions[node.production];
            let nonterminal = &self.bnf.nonterminals[production.left];
            if nonterminal.is_construct {
                let slot = outline.slots[node.span().start];
                outline.slots[node.span()].fill(Slot { owner: Some(outline.constructs.len()), field: None });
                outline.constructs.push(Construct { kind: &nonterminal.rule, span: node.span(), slot });
            }
            for (step, cuts) in production.steps.iter().zip(node.cuts.windows(2)) {
                let field = step.field.as_deref();
                outline.slots[cuts[0]..cuts[1]].iter_mut().for_each(|slot| slot.field = field.or(slot.field));
            }
        }
        outline
    }
}

/// Where a token or a construct stands: in which construct of an [`Outline`], and in which of its fields.
#[derive(Clone, Copy, Default)]
pub struct Slot<'a> {
    pub owner: Option<usize>,
    pub field: Option<&'a str>,
}

pub struct Construct<'a> {
    pub kind: &'a str,
    /// Its tokens.
    pub span: Range<usize>,
    pub slot: Slot<'a>,
}

pub struct Outline<'a> {
    pub constructs: Vec<Construct<'a>>,
    /// By token.
    pub slots: Vec<Slot<'a>>,
}

impl<'a> Outline<'a> {
    /// The constructs that hold a token, the innermost first.
    pub fn around(&self, token: usize) -> impl Iterator<Item = &Construct<'a>> {
        let owner = |slot: &Slot| Some(&self.constructs[slot.owner?]);
        std::iter::successors(self.slots.get(token).and_then(owner), move |construct| owner(&construct.slot))
    }

    /// `node.field`, or `node`.
    pub fn name_of(&self, slot: Slot) -> Option<String> {
        Some(slot_of(self.constructs[slot.owner?].kind, slot.field))
    }
}

/// Completes programs as the generator writes them: with `[generate.fill]`, and otherwise the first shortest way.
struct Fills<'a> {
    language: &'a Language,
    lexicon: &'a Lexicon,
    bnf: &'a Bnf,
    /// The cost of leaving out a field that has a fill.
    omission: usize,
}

impl Fills<'_> {
    fn text(&self, nonterminal: usize, field: &str) -> Option<&String> {
        let slot = slot_of(&self.bnf.nonterminals[nonterminal].rule, Some(field));
        self.language.manifest.generate.fill.get(&slot)?.first()
    }
}

impl Preferences for Fills<'_> {
    fn cost(&self, _terminal: usize) -> Option<usize> {
        Some(1)
    }

    fn fill(&self, item: Item) -> Option<Vec<usize>> {
        let production = &self.bnf.productions[item.production];
        let step = Some(&production.steps[item.dot]).filter(|step| matches!(step.symbol, Symbol::Nonterminal(_)))?;
        self.lexicon.split(self.text(production.left, step.field.as_ref()?)?)
    }

    fn penalty(&self, production: usize) -> usize {
        let production = &self.bnf.productions[production];
        let siblings = self.bnf.productions.iter().filter(|sibling| sibling.left == production.left);
        let fields: BTreeSet<&String> = siblings.flat_map(|it| &it.steps).filter_map(|it| it.field.as_ref()).collect();
        let is_omitted = |field: &&String| production.steps.iter().all(|step| step.field.as_ref() != Some(field));
        let omitted = fields.into_iter().filter(is_omitted).filter(|field| self.text(production.left, field).is_some());
        self.omission * omitted.count()
    }
}
