//! Joins the differences that one slip explains, and puts each case down to the first difference that it meets.

use std::collections::{BTreeMap, BTreeSet};

use super::accepted::{Excess, Excesses};
use super::findings::{Claim, Difference};
use super::forms::Glossary;
use super::probes::Probe;
use super::refused::Gap;
use super::samples::{Sample, Samples};
use super::slips::Slip;
use super::spots::{Spot, spots};
use super::study::Study;
use super::walk::Takers;

/// Every difference in the language that a compiler takes, by what is to blame for it.
pub struct Faults<'a> {
    study: &'a Study<'a>,
    excess_finder: Excesses<'a>,
    excesses: Vec<Excess>,
    gaps: Vec<Gap>,
    misreadings: BTreeMap<usize, Difference>,
    slips: BTreeMap<Slip, Difference>,
}

/// A part of the student's grammar that one edit can mend.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Production(usize),
    Nonterminal(usize),
}

impl<'a> Faults<'a> {
    pub fn find(study: &'a Study, glossary: &'a Glossary, probes: &[&Probe]) -> Self {
        let excess_finder = Excesses::new(study, glossary);
        let is_the_parsers = |point: &_, letter| study.scanner_blame_at(point, letter).is_none();
        let taken: Vec<_> = study
            .where_taken_by(Takers::OnlyStudent)
            .filter(|&(point, letter)| is_the_parsers(point, letter))
            .collect();
        Self {
            study,
            excesses: excess_finder.find(&taken),
            gaps: study.gaps(is_the_parsers),
            misreadings: study.misreadings(),
            slips: study.lexical_differences(probes),
            excess_finder,
        }
    }

    pub fn explain(&mut self, samples: &Samples) {
        if self.excesses.len() + self.gaps.len() + self.misreadings.len() + self.slips.len() == 0 {
            return;
        }
        let slip_of =
            |lexeme: &Probe| self.study.slip(lexeme).map(|(_, slip)| slip).filter(|it| self.slips.contains_key(it));
        let slips: Vec<Option<Slip>> = samples.lexemes.iter().map(slip_of).collect();
        for sample in &samples.all {
            if let Some(difference) = self.first_met(sample, &slips) {
                difference.explains.push(sample.digest.clone());
            }
        }
    }

    /// `slips` says how the scanner misreads each of the cases' lexemes.
    fn first_met(&mut self, sample: &Sample, slips: &[Option<Slip>]) -> Option<&mut Difference> {
        let parsers = self.study.parsers;
        let (letters, starts) = sample.letters(parsers.alphabet);
        let (count, stacks, takers) = parsers.follow(&letters);
        let parting = starts.get(count).copied().unwrap_or(usize::MAX);
        let mut read = sample.lexemes.iter().take_while(|&&(start, _)| start <= parting);
        if let Some(slip) = read.find_map(|&(_, lexeme)| slips[lexeme].as_ref()) {
            return self.slips.get_mut(slip);
        }
        let letter = *letters.get(count).filter(|_| takers != Takers::Neither)?;
        if let Some(blamed) = self.study.scanner_blame(&letters[..count], &stacks.student, letter, takers) {
            return self.misreadings.get_mut(&blamed);
        }
        if takers == Takers::OnlyStudent {
            let production = self.excess_finder.blame(&letters[..=count])?;
            return self.excesses.iter_mut().find(|it| it.production == production).map(|it| &mut it.difference);
        }
        let spots = spots(parsers.student, &stacks.student);
        let is_here = |gap: &&mut Gap| gap.letter == letter && gap.spots.iter().any(|spot| spots.contains(spot));
        self.gaps.iter_mut().find(is_here).map(|gap| &mut gap.difference)
    }

    /// All the differences, each with the number of its fault. Those of one fault have the likeliest places first.
    pub fn into_differences(self) -> Vec<Difference> {
        let groups = self.group_gaps();
        let partners: Vec<Option<usize>> = self.excesses.iter().map(|excess| self.partner(excess, &groups)).collect();
        let mut fresh = groups.len()..;
        let mut numbered = |difference: Difference, fault: Option<usize>| Difference {
            fault: fault.or_else(|| fresh.next()).unwrap_or_default(),
            ..difference
        };
        let mut differences = Vec::new();
        differences.extend(self.excesses.into_iter().zip(partners).map(|(it, fault)| numbered(it.difference, fault)));
        for (index, gap) in self.gaps.into_iter().enumerate() {
            differences.push(numbered(gap.difference, groups.iter().position(|group| group.gaps.contains(&index))));
        }
        // Those that the scanner is to blame for are one fault if they are at one rule, or at the macro before it.
        let mut by_line = BTreeMap::new();
        for difference in self.misreadings.into_values().chain(self.slips.into_values()) {
            let lines: Vec<usize> = difference.places.iter().take(2).map(|place| place.line).collect();
            let difference = numbered(difference, lines.iter().find_map(|line| by_line.get(line).copied()));
            by_line.extend(lines.first().map(|&line| (line, difference.fault)));
            differences.push(difference);
        }
        differences
    }

    fn parts(&self, gap: &Gap) -> BTreeSet<Part> {
        let part = |spot: &Spot| match *spot {
            Spot::Item(item) => Part::Production(self.study.sources.written(item.production)),
            Spot::Start(nonterminal) | Spot::End(nonterminal) => Part::Nonterminal(nonterminal),
        };
        gap.spots.iter().map(part).collect()
    }

    /// Gaps are one fault if they have a part in common, or if they lack the same thing.
    fn group_gaps(&self) -> Vec<Group> {
        let mut groups: Vec<Group> = Vec::new();
        for (index, gap) in self.gaps.iter().enumerate() {
            let parts = self.parts(gap);
            match groups.iter_mut().find(|group| !group.parts.is_disjoint(&parts)) {
                Some(group) => {
                    group.gaps.push(index);
                    group.parts.retain(|part| parts.contains(part));
                }
                None => groups.push(Group { parts, gaps: vec![index] }),
            }
        }
        let mut joined: Vec<Group> = Vec::new();
        for mut group in groups {
            let is_alike = |other: &mut Group| {
                group.gaps.iter().any(|&a| other.gaps.iter().any(|&b| self.lack_the_same(&self.gaps[a], &self.gaps[b])))
            };
            for other in joined.extract_if(.., is_alike).collect::<Vec<_>>() {
                group.parts.extend(other.parts);
                group.gaps.extend(other.gaps);
            }
            joined.push(group);
        }
        joined
    }

    /// Whether one declaration forbids both, or both lack one construct, or one child in one nonterminal's productions.
    fn lack_the_same(&self, a: &Gap, b: &Gap) -> bool {
        let owners = |gap: &Gap| -> BTreeSet<usize> {
            let owner = |part: Part| match part {
                Part::Production(production) => self.study.parsers.student.productions[production].left,
                Part::Nonterminal(nonterminal) => nonterminal,
            };
            self.parts(gap).into_iter().map(owner).collect()
        };
        if a.is_forbidden || b.is_forbidden {
            return a.difference.places == b.difference.places;
        }
        match a.difference.claims.first() {
            claim if claim != b.difference.claims.first() => false,
            Some(Claim::Construct(_)) => true,
            Some(_) => !owners(a).is_disjoint(&owners(b)),
            None => false,
        }
    }

    /// The gaps that a production leaves by being wrong. With one symbol for another, it both takes and refuses.
    fn partner(&self, excess: &Excess, groups: &[Group]) -> Option<usize> {
        let productions = &self.study.parsers.student.productions;
        let left = productions[excess.production].left;
        let is_never_right = self.study.walk.proofs[excess.production].is_none();
        let is_near = |group: &Group| group.gaps.iter().any(|&gap| !self.gaps[gap].states.is_disjoint(&excess.states));
        let is_in_production = |group: &Group| group.parts.contains(&Part::Production(excess.production));
        let is_its_alternative =
            |group: &Group| group.parts.contains(&Part::Nonterminal(left)) && (is_never_right || is_near(group));
        // The parser may have taken the start of a broken production for that of another alternative.
        let is_sibling = |part: &Part| matches!(*part, Part::Production(it) if productions[it].left == left);
        let is_in_sibling = |group: &Group| is_never_right && group.parts.iter().any(is_sibling);
        let tests: [&dyn Fn(&Group) -> bool; 3] = [&is_in_production, &is_its_alternative, &is_in_sibling];
        tests.into_iter().find_map(|test| groups.iter().position(test))
    }
}

/// Gaps that are one fault.
struct Group {
    /// The parts that they all have.
    parts: BTreeSet<Part>,
    gaps: Vec<usize>,
}
