//! How the student's parser groups each pair of operators. No case can show it, since either grouping is accepted.
//!
//! In `a + b * c` the reference has a node for `b * c`. The student's parser is wrong if it has one for `a + b`.
//! A grammar in the LL style (`E ::= T Rest`) says nothing of associativity, and is not held to any.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::automaton::{Node, top};
use super::findings::{Difference, Example, Grouping, Kind, MAX_VARIED_EXAMPLES};
use super::operators::Operator;
use super::study::{Study, Witness};
use super::walk::{Parsers, Point, Takers};
use crate::base::locale::{Text, both};
use crate::base::source::Source;
use crate::language::reference::Verdict;
use crate::language::reference::reading::walk;
use crate::specs::Place;
use crate::specs::likeliest;

/// A grammar may have several copies of its expressions. So many are checked, each at so many points.
const MAX_COPIES: usize = 8;
const POINTS_PER_COPY: usize = 3;

/// `a + b * c`, with or without its first and last operands.
pub struct Pair {
    operators: [Operator; 2],
    tokens: Vec<usize>,
    /// `a + b` and `b * c`, among the tokens.
    halves: [Range<usize>; 2],
    /// The half that the reference makes a node of.
    tighter: usize,
    /// A path that the expression can follow, by the reference's own tokens.
    context: Vec<usize>,
}

/// Every pair of operators that the reference gives a grouping to, in some program that touches no open point.
pub fn pairs(parsers: Parsers, points: &[Point], operators: &[Operator]) -> Vec<Pair> {
    let reference = parsers.reference;
    let pair = |first: &Operator, second: &Operator| {
        let shared = first.right.as_ref().filter(|_| first.right == second.left)?;
        let start = [first.left.as_deref().unwrap_or_default(), &first.tokens].concat();
        let tokens = [&start, shared, &second.tokens, second.right.as_deref().unwrap_or_default()].concat();
        let halves = [0..start.len() + shared.len(), start.len()..tokens.len()];
        let in_context = |point: &Point| {
            reference.automaton.after(&point.stacks.reference, &tokens)?;
            let path = point.path_with(&tokens);
            let whole = [path.clone(), reference.finish(&reference.filled, &path)?].concat();
            let nodes = reference.automaton.parse(&whole).nodes;
            let is_node = |half: &Range<usize>| nodes.iter().any(|it| it.span() == shifted(half, point.path.len()));
            let tighter = halves.iter().position(is_node).filter(|_| reference.is_settled(&whole))?;
            Some((tighter, point.path.clone()))
        };
        let (tighter, context) = points.iter().find_map(in_context)?;
        Some(Pair { operators: [first.clone(), second.clone()], tokens, halves, tighter, context })
    };
    operators.iter().flat_map(|first| operators.iter().filter_map(move |second| pair(first, second))).collect()
}

fn shifted(span: &Range<usize>, by: usize) -> Range<usize> {
    span.start + by..span.end + by
}

/// A pair that the student's parser groups wrongly.
struct Misgrouped<'a> {
    pair: &'a Pair,
    /// The start of a program, and where the expression starts in it.
    path: Vec<usize>,
    at: usize,
    /// The production that makes a node of the wrong half, and the one that takes that node with the other operator.
    productions: [usize; 2],
}

enum Reading<'a> {
    Refused,
    NotWrong,
    Wrong(Misgrouped<'a>),
}

impl Study<'_> {
    pub fn precedence(&self, pairs: &[Pair]) -> Vec<Difference> {
        let mut contexts: BTreeMap<usize, Vec<&Point>> = BTreeMap::new();
        let (mut wrong, mut refused) = (Vec::new(), Vec::new());
        for pair in pairs {
            let points = contexts.entry(pair.tokens[0]).or_insert_with(|| self.contexts(pair.tokens[0], pairs));
            let paths = points.iter().map(|point| &point.path).chain([&pair.context]);
            let mut is_taken = false;
            for path in paths {
                match self.read(pair, path, pairs) {
                    Reading::Refused => continue,
                    Reading::NotWrong => is_taken = true,
                    Reading::Wrong(misgrouped) => {
                        wrong.push(misgrouped);
                        is_taken = true;
                        break;
                    }
                }
            }
            refused.extend((!is_taken).then_some(pair));
        }
        // Operators of different levels make the most telling example.
        wrong.sort_by_key(|it| it.pair.tighter == 0);
        self.misgrouping(&wrong).into_iter().chain(self.refused_operators(&refused)).collect()
    }

    /// A few points for each set of the student's nonterminals that an expression can be, outside any other operation.
    fn contexts(&self, first: usize, pairs: &[Pair]) -> Vec<&Point> {
        let Parsers { reference, student, .. } = self.parsers;
        let signs: BTreeSet<usize> =
            pairs.iter().map(|pair| &pair.operators[0].tokens).filter(|it| it.len() == 1).flatten().copied().collect();
        let sample = pairs.iter().find(|pair| pair.tokens[0] == first).map_or(&[][..], |pair| &pair.tokens);
        let mut copies: Vec<(Vec<usize>, Vec<&Point>)> = Vec::new();
        for point in self.walk.points.iter().filter(|point| point.takers[first] == Takers::Both) {
            let is_outside = point.path.last().is_none_or(|letter| !signs.contains(letter));
            if !is_outside || reference.automaton.after(&point.stacks.reference, sample).is_none() {
                continue;
            }
            let expected = student.tables.gotos[top(&point.stacks.student)].iter().map(|&(it, _)| it).collect();
            match copies.iter().position(|(known, _)| *known == expected) {
                Some(index) => copies[index].1.push(point),
                None => copies.push((expected, vec![point])),
            }
        }
        copies.into_iter().take(MAX_COPIES).flat_map(|(_, points)| points.into_iter().take(POINTS_PER_COPY)).collect()
    }

    fn read<'p>(&self, pair: &'p Pair, context: &[usize], pairs: &[Pair]) -> Reading<'p> {
        let Parsers { reference, student, alphabet } = self.parsers;
        let path = [context, &pair.tokens].concat();
        let Some(letters) = self.finish_as_reference(&path).pop() else { return Reading::Refused };
        let offsets = alphabet.offsets(&letters);
        let parse = student.parse(&alphabet.terminals(&letters).unwrap_or_default());
        if parse.nodes.is_empty() || parse.error.is_some_and(|at| at <= offsets[path.len()]) {
            return Reading::Refused;
        }
        let terminals = |span: &Range<usize>| offsets[context.len() + span.start]..offsets[context.len() + span.end];
        let (loose, whole) = (terminals(&pair.halves[1 - pair.tighter]), terminals(&(0..pair.tokens.len())));
        let Some(inner) = parse.nodes.iter().find(|node| node.span() == loose) else { return Reading::NotWrong };
        let is_around =
            |node: &&Node| node.span() != loose && node.span().start <= loose.start && loose.end <= node.span().end;
        let Some(outer) = parse.nodes.iter().find(is_around) else { return Reading::NotWrong };
        // `Rest ::= PLUS E` has the operator without its left operand.
        let is_ll_style = outer.span() != whole && pair.is_of_one_level(pairs);
        if is_ll_style || !reference.is_settled(&alphabet.tokens(&letters)) {
            return Reading::NotWrong;
        }
        Reading::Wrong(Misgrouped { pair, path, at: context.len(), productions: [inner.production, outer.production] })
    }

    fn misgrouping(&self, wrong: &[Misgrouped]) -> Option<Difference> {
        let confirmed: Vec<(&Misgrouped, Example)> =
            wrong.iter().filter_map(|it| Some((it, self.example(it)?))).collect();
        let construct = &confirmed.first()?.0.pair.operators[0].construct;
        let places = self.precedence_places(&confirmed.iter().map(|(it, _)| *it).collect::<Vec<_>>());
        let groupings = confirmed.iter().map(|(it, _)| self.grouping(it.pair)).collect();
        let examples = confirmed.into_iter().map(|(_, example)| example).take(MAX_VARIED_EXAMPLES).collect();
        Some(Difference { places, groupings, ..Difference::new(Kind::Misgroups, construct, examples) })
    }

    /// The program, if tree-sitter itself has a node for the half that the student's parser splits.
    fn example(&self, Misgrouped { pair, path, at, .. }: &Misgrouped) -> Option<Example> {
        let witness =
            self.finish_as_reference(path).into_iter().find_map(|it| self.witness(it, *at, Verdict::Valid))?;
        let half = shifted(&pair.halves[pair.tighter], witness.at);
        let bytes = witness.program.spans[half.start].start..witness.program.spans[half.end - 1].end;
        let tree = self.parsers.reference.language.parse(&Source::new(&witness.program.text));
        let Grouping { expression, observed, .. } = self.grouping(pair);
        let what = both!("`{expression}` como `{observed}`", "`{expression}` as `{observed}`");
        let witness = Witness { at: witness.at + pair.second_operator(), ..witness };
        walk(&tree).any(|step| step.node.byte_range() == bytes).then(|| witness.example(what))
    }

    fn grouping(&self, pair: &Pair) -> Grouping {
        let lexicon = &self.parsers.reference.lexicon;
        let written = |half: Option<&Range<usize>>| {
            let mut names = ('a'..='z').map(String::from);
            let word = |(index, &token): (usize, &usize)| {
                let name = (Some(token) == lexicon.name_token()).then(|| names.next()).flatten();
                let open = if half.is_some_and(|half| half.start == index) { "(" } else { "" };
                let close = if half.is_some_and(|half| half.end == index + 1) { ")" } else { "" };
                format!("{open}{}{close}", name.as_ref().unwrap_or(&lexicon.tokens[token].sample))
            };
            pair.tokens.iter().enumerate().map(word).collect::<Vec<_>>().join(" ")
        };
        Grouping {
            expression: written(None),
            expected: written(Some(&pair.halves[pair.tighter])),
            observed: written(Some(&pair.halves[1 - pair.tighter])),
        }
    }

    /// The declarations or productions behind the wrong pairs, those that have a part in the most pairs first.
    fn precedence_places(&self, wrong: &[&Misgrouped]) -> Vec<Place> {
        let mut counted: Vec<(Place, usize)> = Vec::new();
        for misgrouped in wrong {
            let Grouping { expression, observed, .. } = self.grouping(misgrouped.pair);
            let label = both!("`{expression}` se lee `{observed}`", "`{expression}` is read as `{observed}`");
            for place in likeliest(self.deciding_places(misgrouped, &label)) {
                match counted.iter_mut().find(|(known, _)| known.line == place.line) {
                    Some((_, count)) => *count += 1,
                    None => counted.push((place, 1)),
                }
            }
        }
        counted.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        likeliest(counted.into_iter().map(|(place, _)| place))
    }

    /// Declarations decide only where the productions alone would allow both groupings.
    fn deciding_places(&self, misgrouped: &Misgrouped, label: &Text) -> Vec<Place> {
        let Parsers { student, alphabet, .. } = self.parsers;
        let [inner, outer] = misgrouped.productions;
        let (left, right) = if misgrouped.pair.tighter == 1 { (inner, outer) } else { (outer, inner) };
        let is_ambiguous = student.right(left).last() == student.right(right).first();
        let signs = misgrouped
            .pair
            .operators
            .each_ref()
            .map(|it| alphabet.terminals(&it.tokens).and_then(|it| it.first().copied()));
        let declarations = signs.into_iter().flatten().filter_map(|sign| self.sources.precedence(sign, label.clone()));
        let declarations: Vec<Place> = declarations.filter(|_| is_ambiguous).collect();
        let has_both = declarations.len() == signs.len();
        let productions = [outer, inner].into_iter().filter_map(|it| self.sources.production(it, label.clone()));
        declarations.into_iter().chain(productions.filter(|_| !has_both)).collect()
    }

    fn refused_operators(&self, refused: &[&Pair]) -> Option<Difference> {
        let shown = |pair: &&Pair| {
            let letters = self.finish_as_reference(&[&pair.context[..], &pair.tokens].concat()).pop()?;
            let (grouping, witness) = (self.grouping(pair), self.witness(letters, 0, Verdict::Valid)?);
            let expression = &grouping.expression;
            let at = self.parsers.follow(&witness.letters).0.min(witness.letters.len() - 1);
            let example = Witness { at, ..witness }.example(both!("`{expression}`", "`{expression}`"));
            Some((example, grouping))
        };
        let (examples, groupings): (Vec<_>, Vec<_>) =
            refused.iter().filter_map(shown).take(MAX_VARIED_EXAMPLES).unzip();
        let construct = &refused.first().filter(|_| !examples.is_empty())?.operators[0].construct;
        Some(Difference { groupings, ..Difference::new(Kind::RefusesOperators, construct, examples) })
    }
}

impl Pair {
    /// Where its second operator is among its tokens.
    fn second_operator(&self) -> usize {
        self.halves[0].end
    }

    /// Whether only associativity groups it: the same half is the tighter when the operators change places.
    fn is_of_one_level(&self, pairs: &[Pair]) -> bool {
        let is_reverse = |other: &&Pair| (0..2).all(|it| other.operators[it] == self.operators[1 - it]);
        pairs.iter().find(is_reverse).is_some_and(|reverse| reverse.tighter == self.tighter)
    }
}
