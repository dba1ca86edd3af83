//! What the student's parser takes and the reference does not, gathered by the production that lets it in.
//!
//! The production is one of those that meet at the offending letter. One that no valid program ever uses is at fault
//! by itself. Failing that, some symbol is too generous for its place, as `expression` is for a constant's value.
//! Then the fault is in the smallest part of the program that would be wrong wherever its nonterminal is used.

use std::collections::{BTreeMap, HashSet};

use super::alphabet::letters_in;
use super::automaton::{Item, Node, Stack, top};
use super::findings::{Difference, Example, Kind, MAX_VARIED_EXAMPLES};
use super::forms::{Glossary, Grammar, SyntaxError};
use super::study::{Study, Witness};
use super::walk::{Parsers, Point};
use crate::base::locale::{Text, tr};
use crate::language::reference::Verdict;
use crate::specs::cup::Symbol;
use crate::specs::likeliest;

/// How many of a production's programs the reference may turn down, and how many are kept whatever their form.
const MAX_TRIES: usize = 12;
const MAX_EXAMPLES: usize = 3;

/// A production that lets too much in.
pub struct Excess {
    pub production: usize,
    /// The student's states in which the offending letters come.
    pub states: HashSet<usize>,
    pub difference: Difference,
}

/// One use of a nonterminal in a valid program.
struct Use {
    /// The reference's stack before it.
    before: Stack,
    /// The tokens after it.
    after: Vec<usize>,
}

/// A program of the student's grammar that the reference refuses at one letter.
struct Lead {
    letters: Vec<usize>,
    at: usize,
    suspects: Vec<Item>,
}

pub struct Excesses<'a> {
    study: &'a Study<'a>,
    glossary: &'a Glossary,
    /// By nonterminal.
    uses: BTreeMap<usize, Vec<Use>>,
}

impl<'a> Excesses<'a> {
    pub fn new(study: &'a Study, glossary: &'a Glossary) -> Self {
        let mut excesses = Self { study, glossary, uses: BTreeMap::new() };
        for (production, proof) in study.walk.proofs.iter().enumerate() {
            proof.iter().for_each(|path| excesses.add_uses(production, path).unwrap_or_default());
        }
        excesses
    }

    fn add_uses(&mut self, production: usize, path: &[usize]) -> Option<()> {
        let Parsers { reference, student, alphabet } = self.study.parsers;
        let offsets = alphabet.offsets(path);
        let node =
            student.parse(&alphabet.terminals(path)?).nodes.into_iter().rfind(|it| it.production == production)?;
        for (symbol, cuts) in student.right(production).iter().zip(node.cuts.windows(2)) {
            if let (Symbol::Nonterminal(nonterminal), Some(span)) = (symbol, letters_in(&offsets, cuts[0]..cuts[1])) {
                let before = reference.after(&alphabet.tokens(&path[..span.start]))?;
                self.uses
                    .entry(*nonterminal)
                    .or_default()
                    .push(Use { before, after: alphabet.tokens(&path[span.end..]) });
            }
        }
        Some(())
    }

    /// `taken` has each point and letter that only the student's parser takes.
    pub fn find(&self, taken: &[(&Point, usize)]) -> Vec<Excess> {
        let mut seen = HashSet::new();
        let mut leads: BTreeMap<usize, (HashSet<usize>, Vec<Lead>)> = BTreeMap::new();
        for &(point, letter) in taken {
            let Some(after) = self.study.parsers.student_after(&point.stacks.student, letter) else { continue };
            let state = top(&point.stacks.student);
            let ours = self.study.parsers.reference.cores[top(&point.stacks.reference)];
            let enclosing = self.study.parsers.student.enclosing_state(&point.stacks.student);
            if seen.insert((state, ours, enclosing, after[after.len().saturating_sub(2)..].to_vec()))
                && let Some(lead) = self.lead(&point.path_with(&[letter]))
            {
                let (states, group) = leads.entry(self.study.sources.written(lead.suspects[0].production)).or_default();
                states.insert(state);
                group.push(lead);
            }
        }
        let excess =
            |(production, (states, leads))| Some(Excess { production, states, difference: self.describe(leads)? });
        leads.into_iter().filter_map(excess).collect()
    }

    /// The production at fault for a path whose last letter only the student's parser takes.
    pub fn blame(&self, path: &[usize]) -> Option<usize> {
        Some(self.study.sources.written(self.lead(path)?.suspects[0].production))
    }

    fn lead(&self, path: &[usize]) -> Option<Lead> {
        let (letters, at) = (self.study.finish_as_student(path)?, path.len() - 1);
        let suspects = self.suspects(&letters, at)?;
        (!suspects.is_empty()).then_some(Lead { letters, at, suspects })
    }

    /// The productions that meet at a letter, the likeliest first, each with its dot before that letter.
    fn suspects(&self, letters: &[usize], at: usize) -> Option<Vec<Item>> {
        let Parsers { student, alphabet, .. } = self.study.parsers;
        let offsets = alphabet.offsets(letters);
        let boundary = offsets[at];
        let mut nodes = student.parse(&alphabet.terminals(letters)?).nodes;
        nodes.retain(|node| node.span().start <= boundary && boundary <= node.span().end);
        let is_unproven = |node: &&Node| self.study.walk.proofs[node.production].is_none();
        let says_little = |node: &&Node| matches!(student.right(node.production), [] | [Symbol::Nonterminal(_)]);
        let crossing = || nodes.iter().filter(|node| node.span().start < boundary && boundary < node.span().end);
        let mut unproven: Vec<&Node> = nodes.iter().filter(is_unproven).collect();
        unproven.sort_by_key(says_little);
        // What would be right elsewhere is not at fault itself. The production that brings it here is.
        let starts_here = |node: &&Node| node.span().start == boundary && !node.span().is_empty();
        let is_misplaced = |node: &&Node| starts_here(node) && self.is_right_somewhere(node, letters, &offsets);
        let bringer =
            nodes.iter().filter(is_unproven).rfind(starts_here).filter(|_| unproven.first().is_some_and(is_misplaced));
        let misfit = nodes.iter().position(|node| self.fits_nowhere(node, letters, &offsets));
        // The too generous symbol is one of the misfit's own, so the child that has it is the next suspect.
        let child = misfit.and_then(|index| nodes[..index].last());
        let ordered = (crossing().next().filter(is_unproven).into_iter())
            .chain(bringer)
            .chain(unproven)
            .chain(misfit.map(|index| &nodes[index]))
            .chain(crossing().next())
            .chain(child);
        let item = |node: &Node| Item {
            production: node.production,
            dot: node.cuts[1..].partition_point(|&end| end <= boundary),
        };
        Some(ordered.map(item).collect())
    }

    /// Whether the reference has a construct that starts with a node's text.
    fn is_right_somewhere(&self, node: &Node, letters: &[usize], offsets: &[usize]) -> bool {
        let Parsers { reference, alphabet, .. } = self.study.parsers;
        let Some(tokens) = letters_in(offsets, node.span()).map(|span| alphabet.tokens(&letters[span])) else {
            return false;
        };
        // A single token is right somewhere whatever it is.
        let mut states = 0..reference.automaton.kernels.len();
        tokens.len() > 1 && states.any(|state| reference.automaton.after(&[state], &tokens).is_some())
    }

    /// Whether a node's text is refused by the reference in every place where its nonterminal is known to be right.
    fn fits_nowhere(&self, node: &Node, letters: &[usize], offsets: &[usize]) -> bool {
        let Parsers { reference, student, alphabet } = self.study.parsers;
        let uses = self.uses.get(&student.productions[node.production].left);
        let (Some(uses), Some(span)) = (uses, letters_in(offsets, node.span())) else { return false };
        let tokens = alphabet.tokens(&letters[span]);
        uses.iter().all(|it| reference.automaton.after(&it.before, &[&tokens[..], &it.after].concat()).is_none())
    }

    fn describe(&self, mut leads: Vec<Lead>) -> Option<Difference> {
        leads.sort_by_key(|lead| lead.letters.len());
        let witnessed = self.witnesses(&leads);
        let (lead, first) = witnessed.first()?;
        let (construct, _) = self.name(first);
        let found = |locale| self.study.name_of(first.letters[first.at], locale);
        let label = Text::new(|it| {
            tr!(it, "esto deja pasar {} donde no puede ir", "this lets in {} where it cannot be", found(it))
        });
        let labels = [label].into_iter().chain(std::iter::repeat(Text::default()));
        let places = lead
            .suspects
            .iter()
            .zip(labels)
            .filter_map(|(it, label)| self.study.sources.production(it.production, label));
        let places = likeliest(places);
        let examples = witnessed.into_iter().map(|(_, it)| Example { what: self.name(&it).1, case: it.case, at: None });
        Some(Difference { places, ..Difference::new(Kind::Accepts, &construct, examples.collect()) })
    }

    /// The programs of the first few leads, and then of one lead for each other form of error.
    fn witnesses<'l>(&self, leads: &'l [Lead]) -> Vec<(&'l Lead, Witness)> {
        let mut witnesses = Vec::new();
        let (mut forms, mut failures) = (HashSet::new(), 0);
        for lead in leads {
            if failures == MAX_TRIES || witnesses.len() == MAX_VARIED_EXAMPLES {
                break;
            }
            let form = self.form_of(lead);
            if witnesses.len() >= MAX_EXAMPLES && forms.contains(&form) {
                continue;
            }
            match self.study.witness(lead.letters.clone(), lead.at, Verdict::Syntax) {
                Some(witness) => {
                    witnesses.push((lead, witness));
                    forms.insert(form);
                }
                None => failures += 1,
            }
        }
        witnesses
    }

    fn form_of(&self, Lead { letters, at, .. }: &Lead) -> Option<String> {
        let Parsers { reference, alphabet, .. } = self.study.parsers;
        let (stack, from) = (reference.after(&alphabet.tokens(&letters[..*at]))?, alphabet.tokens(&letters[*at..]));
        let (&token, rest) = from.split_first()?;
        let grammar = Grammar { reference, glossary: self.glossary };
        SyntaxError { grammar, stack, token, rest: Some(rest.to_vec()), span: 0..=0 }.key()
    }

    /// The construct that a program leaves unfinished at its error, and what is wrong there in words.
    fn name(&self, Witness { letters, at, program, .. }: &Witness) -> (String, Text) {
        let Parsers { reference, alphabet, .. } = self.study.parsers;
        let (language, tokens) = (reference.language, alphabet.tokens(&letters[..*at]));
        let outline = reference.outline(&tokens);
        let unfinished = outline.around(tokens.len()).find(|construct| construct.span.start < tokens.len());
        let construct = unfinished.map_or(language.rules.start.as_str(), |construct| construct.kind);
        let quoted = program.quote_around(*at);
        let what = Text::new(|locale| {
            let (found, place) = (self.study.name_of(letters[*at], locale), language.name_of(construct, locale));
            match at.checked_sub(1).map(|previous| self.study.name_of(letters[previous], locale)) {
                Some(previous) => {
                    tr!(
                        locale,
                        "{found} tras {previous} en {place}, como en `{quoted}`",
                        "{found} after {previous} in {place}, as in `{quoted}`"
                    )
                }
                None => tr!(locale, "{found} al principio del fichero", "{found} at the start of the file"),
            }
        });
        (construct.to_owned(), what)
    }
}
