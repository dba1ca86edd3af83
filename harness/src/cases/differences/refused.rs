//! What the reference takes and the student's parser does not: its examples, its name and its places.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::automaton::{Item, top};
use super::findings::{Claim, Difference, Example, Kind};
use super::reference::Construct;
use super::spots::{self, Cluster, Spot};
use super::study::{Study, Witness};
use super::walk::{Parsers, Point};
use crate::base::locale::{Locale, Text, both, tr};
use crate::language::node_of;
use crate::language::reference::Verdict;
use crate::specs::Place;
use crate::specs::cup::Symbol;
use crate::specs::likeliest;

/// How many of a refusal's points are looked at for one that touches no open point, how many programs are then put
/// to the reference, and how many are kept.
const MAX_POINTS: usize = 200;
const MAX_TRIES: usize = 12;
const MAX_WITNESSES: usize = 2;

/// A letter that is refused at some spots of the grammar.
pub struct Gap {
    pub letter: usize,
    pub spots: Vec<Spot>,
    /// The student's states in which it is refused.
    pub states: HashSet<usize>,
    /// Whether a `nonassoc` declaration is to blame. That is then its one place.
    pub is_forbidden: bool,
    pub difference: Difference,
}

impl Study<'_> {
    /// `is_the_parsers` says of a point and a letter that the scanner is not to blame for the refusal.
    pub fn gaps(&self, is_the_parsers: impl Fn(&Point, usize) -> bool) -> Vec<Gap> {
        let sites = spots::sites(self.parsers.student, &self.walk.points);
        let letters = 0..self.parsers.alphabet.letters.len();
        let clusters =
            letters.flat_map(|letter| spots::clusters(&sites, letter, |point| is_the_parsers(point, letter)));
        clusters.filter_map(|cluster| self.gap(cluster)).collect()
    }

    fn gap(&self, cluster: Cluster) -> Option<Gap> {
        let Cluster { letter, points, spots } = cluster;
        let refusals: Vec<_> = points.iter().map(|&point| (point, letter)).collect();
        let mut difference = self.refusal(&refusals, |witness| {
            let quoted = witness.program.quote_around(witness.at);
            Text::new(|locale| tr!(locale, "{} en `{quoted}`", "{} in `{quoted}`", self.name_of(letter, locale)))
        })?;
        let forbidden = self.forbidding_declaration(points[0], letter);
        let is_forbidden = forbidden.is_some();
        difference.claims.retain(|_| !is_forbidden);
        difference.places = match forbidden {
            Some(declaration) => vec![declaration],
            None => self.places_of_gap(points[0], letter, &spots, difference.unwritten().is_some()),
        };
        let states = points.iter().map(|point| top(&point.stacks.student)).collect();
        Some(Gap { letter, spots, states, is_forbidden, difference })
    }

    fn places_of_gap(&self, point: &Point, letter: usize, spots: &[Spot], is_unwritten: bool) -> Vec<Place> {
        let mut places = self.places_of(spots, letter);
        if let Some(place) = self.missing_alternative(point, letter, spots) {
            places.insert(usize::from(!is_unwritten).min(places.len()), place);
        }
        likeliest(places)
    }

    /// The difference that some refusals show, without its places. Nothing, if they all touch open points.
    pub fn refusal(&self, refusals: &[(&Point, usize)], what: impl Fn(&Witness) -> Text) -> Option<Difference> {
        let Parsers { reference, student, alphabet } = self.parsers;
        // A keyword that is read as a name gets through wherever a name would.
        let is_refused =
            |letters: &Vec<usize>| alphabet.terminals(letters).is_none_or(|it| student.parse(&it).error.is_some());
        let paths = refusals.iter().take(MAX_POINTS).map(|(point, letter)| point.path_with(&[*letter]));
        let settled = paths.filter(|path| reference.is_settled(&alphabet.tokens(path)));
        let programs = settled.map(|path| (self.finish_as_reference(&path), path.len() - 1));
        let tried = programs.filter(|(programs, _)| programs.iter().any(is_refused)).take(MAX_TRIES);
        let witness = |(programs, at): (Vec<Vec<usize>>, usize)| {
            programs.into_iter().filter(is_refused).find_map(|letters| self.witness(letters, at, Verdict::Valid))
        };
        let mut witnesses: Vec<Witness> = tried.filter_map(witness).take(MAX_WITNESSES).collect();
        witnesses.sort_by_key(|witness| witness.letters.len());
        let first = witnesses.first()?;
        let (construct, claim) = self.construct_refused(&first.letters, first.at);
        let claims = claim.map(|claim| self.with_sibling_slots(claim, refusals)).unwrap_or_default();
        let declared = self.with_all_names_declared(first).map(|case| Example { case, what: what(first), at: None });
        let examples = witnesses.into_iter().map(|witness| {
            let what = what(&witness);
            witness.example(what)
        });
        Some(Difference { claims, ..Difference::new(Kind::Refuses, &construct, examples.chain(declared).collect()) })
    }

    /// A claim about a child in one slot, and the same about the node's other slots that refuse it too.
    fn with_sibling_slots(&self, claim: Claim, refusals: &[(&Point, usize)]) -> Vec<Claim> {
        let Parsers { reference, alphabet, .. } = self.parsers;
        let Claim::Child { slot, child } = &claim else { return vec![claim] };
        let is_sibling = |other: &Claim| matches!(other, Claim::Child { slot: own, child: its } if its == child && node_of(own) == node_of(slot));
        let paths = refusals.iter().take(MAX_TRIES).map(|(point, letter)| point.path_with(&[*letter]));
        let settled = paths.filter(|path| reference.is_settled(&alphabet.tokens(path)));
        let mut claims = vec![claim.clone()];
        for other in settled.filter_map(|path| self.construct_refused(&path, path.len() - 1).1) {
            if is_sibling(&other) && !claims.contains(&other) {
                claims.push(other);
            }
        }
        claims
    }

    /// The reference's construct or slot that has the refused letter, and what the parser seems never to take.
    fn construct_refused(&self, letters: &[usize], at: usize) -> (String, Option<Claim>) {
        let Parsers { reference, alphabet, .. } = self.parsers;
        let tokens = alphabet.tokens(letters);
        let at = alphabet.tokens(&letters[..at]).len();
        let outline = reference.outline(&tokens);
        let Some(owner) = outline.around(at).next() else { return (reference.language.rules.start.clone(), None) };
        let token = &reference.lexicon.tokens[tokens[at]];
        // Only the names that a construct starts with may come before the token that tells which construct it is.
        let tells = |construct: &Construct| {
            let own = (construct.span.start..at)
                .filter(|&it| outline.around(it).next().is_some_and(|it| std::ptr::eq(it, construct)));
            own.into_iter().all(|it| reference.lexicon.tokens[tokens[it]].is_named)
        };
        let started = outline.around(at).filter(|it| it.span.start == at || std::ptr::eq(*it, owner) && tells(it));
        if let Some(unwritten) = started.filter(|construct| !self.takes_somewhere(construct.kind)).last() {
            return (unwritten.kind.to_owned(), Some(Claim::Construct(unwritten.kind.to_owned())));
        }
        let (slot, child) =
            if token.is_named { (outline.slots[at], token.kind.as_str()) } else { (owner.slot, owner.kind) };
        match outline.name_of(slot).filter(|_| token.is_named || tells(owner)) {
            Some(slot) => (slot.clone(), Some(Claim::Child { slot, child: child.to_owned() })),
            None => (owner.kind.to_owned(), None),
        }
    }

    /// Whether both parsers take a whole construct of this kind anywhere.
    fn takes_somewhere(&self, kind: &str) -> bool {
        let bnf = &self.parsers.reference.bnf;
        let reached = bnf.productions.iter().zip(&self.walk.reached).filter(|(_, is_reached)| **is_reached);
        reached.map(|(production, _)| &bnf.nonterminals[production.left]).any(|it| it.is_construct && it.rule == kind)
    }

    /// A construct that starts with a name is refused only at its second token, inside whichever production took the
    /// name. The alternative that is missing belongs where the name came.
    fn missing_alternative(&self, point: &Point, letter: usize, spots: &[Spot]) -> Option<Place> {
        let Parsers { reference, student, alphabet } = self.parsers;
        let is_after_a_sound_start =
            |spot: &Spot| matches!(spot, Spot::Item(it) if it.dot == 1 && self.walk.proofs[it.production].is_some());
        let (&name, before) = point.path.split_last().filter(|_| spots.first().is_some_and(is_after_a_sound_start))?;
        let at = alphabet.tokens(&point.path).len();
        let outline = reference.outline(&alphabet.tokens(&point.path_with(&[letter])));
        let owner = outline.around(at).next()?;
        let starts_with_the_name = owner.span.start + 1 == at && reference.lexicon.tokens.get(name)?.is_named;
        let nonterminal = self.broadest_start(&spots::spots(student, &self.parsers.follow(before).1.student))?;
        // One with only a couple of alternatives, such as a bound, is seldom meant to have more.
        let is_family = student.alternatives(nonterminal).count() > 2;
        let label = |own: &str| {
            let name = |locale: Locale| reference.language.name_of(owner.kind, locale);
            Text::new(|it| {
                tr!(it, "a `{own}` le falta una alternativa para {}", "`{own}` lacks an alternative for {}", name(it))
            })
        };
        self.sources.nonterminal(nonterminal, label).filter(|_| starts_with_the_name && is_family)
    }

    /// Of the nonterminals that may start at some spots, the one with the most alternatives.
    fn broadest_start(&self, spots: &[Spot]) -> Option<usize> {
        let starts = spots.iter().filter_map(|spot| if let Spot::Start(it) = spot { Some(*it) } else { None });
        starts.min_by_key(|&nonterminal| Reverse(self.parsers.student.alternatives(nonterminal).count()))
    }

    /// The `nonassoc` declaration that makes a letter an error at a point, if one does.
    fn forbidding_declaration(&self, point: &Point, letter: usize) -> Option<Place> {
        let Parsers { student, alphabet, .. } = self.parsers;
        let terminal = *alphabet.letters[letter].terminals.as_ref()?.first()?;
        let forbids = |spot: Spot| match spot {
            Spot::Item(Item { production, dot }) => {
                dot == student.right(production).len() && self.sources.is_nonassociative(production, terminal)
            }
            Spot::Start(_) | Spot::End(_) => false,
        };
        let label =
            both!("`nonassoc` prohíbe encadenar estos operadores", "`nonassoc` forbids chaining these operators");
        self.sources
            .precedence(terminal, label)
            .filter(|_| spots::spots(student, &point.stacks.student).into_iter().any(forbids))
    }

    fn places_of(&self, spots: &[Spot], letter: usize) -> Vec<Place> {
        let name = |locale: Locale| self.name_of(letter, locale);
        let place = |spot: Spot| match spot {
            Spot::Item(item) if item.dot == self.parsers.student.right(item.production).len() => self.sources.item(
                item,
                Text::new(|it| tr!(it, "tras esto debe poder ir {}", "{} must be able to follow this", name(it))),
            ),
            Spot::Item(item) => self
                .sources
                .item(item, Text::new(|it| tr!(it, "aquí debe poder ir {}", "{} must be allowed here", name(it)))),
            Spot::Start(nonterminal) => self.sources.nonterminal(nonterminal, |own| {
                Text::new(|it| {
                    tr!(
                        it,
                        "ninguna alternativa de `{own}` empieza por {}",
                        "no alternative of `{own}` starts with {}",
                        name(it)
                    )
                })
            }),
            Spot::End(nonterminal) => self.sources.nonterminal(nonterminal, |own| {
                Text::new(|it| {
                    tr!(
                        it,
                        "ninguna alternativa de `{own}` sigue con {}",
                        "no alternative of `{own}` goes on with {}",
                        name(it)
                    )
                })
            }),
        };
        self.by_likelihood(spots).into_iter().filter_map(place).collect()
    }

    /// Of spots that account equally well for a refusal, those that a slip is most often at come first.
    fn by_likelihood(&self, spots: &[Spot]) -> Vec<Spot> {
        let student = self.parsers.student;
        let is_recursive = |nonterminal: usize| {
            student.alternatives(nonterminal).any(|it| student.right(it).contains(&Symbol::Nonterminal(nonterminal)))
        };
        let only_renames = |nonterminal: usize| {
            student.alternatives(nonterminal).all(|it| matches!(student.right(it), [Symbol::Nonterminal(_)]))
        };
        let broadest = self.broadest_start(spots);
        let rank = |spot: &Spot| match *spot {
            Spot::Item(item) if self.walk.proofs[item.production].is_none() => 0,
            Spot::Start(nonterminal) if Some(nonterminal) == broadest => 1,
            Spot::End(nonterminal) if only_renames(nonterminal) => 2,
            Spot::End(nonterminal) if is_recursive(nonterminal) => 3,
            Spot::Item(_) => 4,
            Spot::End(_) => 5,
            Spot::Start(_) => 6,
        };
        let mut ordered = spots.to_vec();
        ordered.sort_by_key(rank);
        // A production that only renames a nonterminal ends wherever that does, so it adds nothing to an inner one.
        let adds_nothing = |spot: &Spot| matches!(spot, Spot::Item(it) if matches!(student.right(it.production), [Symbol::Nonterminal(_)]));
        let first = ordered.first().copied();
        ordered.retain(|spot| Some(*spot) == first || !adds_nothing(spot));
        // An unlikely spot is worth showing only for want of others.
        let likely = ordered.iter().take_while(|spot| rank(spot) < 5).count();
        ordered.truncate(likely.max(3));
        ordered
    }
}
