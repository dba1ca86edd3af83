//! Averages credit within each group of cases, then over groups, and then joins valid and invalid programs.

use std::collections::BTreeMap;

use super::checks::{Check, CheckScore};
use super::rubric::{Formula, Rubric, Rule};
use crate::assessment::compare::Parts;
use crate::cases::case::{Case, WHOLE_PROGRAMS};

/// A compiler that refuses a required program gets at most this share of the pass mark: 4.9 where that is 5.
const JUST_FAILING: f64 = 0.98;

/// What was earned on some cases.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub credit: f64,
    pub passed: usize,
    pub cases: usize,
}

impl Tally {
    pub fn is_full(&self) -> bool {
        self.credit >= self.cases as f64
    }

    pub fn share(&self) -> Option<f64> {
        (self.cases > 0).then(|| self.credit / self.cases as f64)
    }
}

#[derive(Clone, Debug)]
pub struct GroupScore {
    pub name: String,
    pub weight: f64,
    /// On the cases that expect no error, and on those that expect one.
    pub sides: [Tally; 2],
}

impl GroupScore {
    pub fn share(&self) -> f64 {
        let [valid, invalid] = self.sides;
        (valid.credit + invalid.credit) / (valid.cases + invalid.cases).max(1) as f64
    }
}

/// A mark, with all of its arithmetic.
#[derive(Clone, Debug, Default)]
pub struct Score {
    pub groups: Vec<GroupScore>,
    /// The weighted shares earned on valid and on invalid programs.
    pub sides: [Option<f64>; 2],
    /// Those two as one share, from 0 to 1; nothing if no case is scored.
    pub on_cases: Option<f64>,
    /// The groups that the comparison of grammars decides; none if the grammar was not compared.
    pub checks: Vec<CheckScore>,
    /// What is left of the share on the cases after those.
    pub earned: Option<f64>,
    /// The ids of the required programs that were not accepted.
    pub refused: Vec<String>,
}

impl Score {
    /// The weight of the groups that are not lost whole, and that of all of them.
    pub(super) fn weights_kept(&self) -> (f64, f64) {
        let of_cases: f64 = self.groups.iter().map(|group| group.weight).sum();
        let passed: f64 = self.checks.iter().filter(|it| it.is_passed).map(|it| it.weight).sum();
        (of_cases + passed, of_cases + self.checks.iter().map(|it| it.weight).sum::<f64>())
    }

    /// How the valid whole programs went, and those with an error.
    pub fn whole_programs(&self) -> Option<[Tally; 2]> {
        self.groups.iter().find(|group| group.name == WHOLE_PROGRAMS).map(|group| group.sides)
    }
}

impl Rubric {
    /// `results` gives each case with the parts that it earned.
    pub fn score<'a>(&self, rule: Rule, results: impl Iterator<Item = (&'a Case, Parts)>) -> Score {
        let scored: Vec<(&Case, Parts)> = results.filter(|(case, _)| case.scored()).collect();
        let groups = self.groups(rule, &scored);
        let side_share = |side: usize| {
            weighted_mean(groups.iter().filter_map(|group| Some((group.sides[side].share()?, group.weight))))
        };
        let sides = [side_share(0), side_share(1)];
        let refused = scored.iter().filter(|(case, parts)| case.required && !parts.are_all_right());
        let (on_cases, refused) = (self.join(sides), refused.map(|(case, _)| case.id.clone()).collect());
        Score { groups, sides, on_cases, checks: Vec::new(), earned: on_cases, refused }
    }

    fn groups(&self, rule: Rule, scored: &[(&Case, Parts)]) -> Vec<GroupScore> {
        let mut groups: BTreeMap<&str, GroupScore> = BTreeMap::new();
        for (case, parts) in scored {
            let group = groups.entry(&case.group).or_insert_with(|| GroupScore {
                name: case.group.clone(),
                // Required programs decide whether a compiler passes, and not how well.
                weight: self.weight_of(&case.group).unwrap_or(if case.required { 0.0 } else { 1.0 }),
                sides: Default::default(),
            });
            let tally = &mut group.sides[usize::from(case.expects_error())];
            tally.credit += self.credit(*parts);
            tally.passed += usize::from(parts.are_all_right());
            tally.cases += 1;
        }
        let mut groups: Vec<GroupScore> = groups.into_values().collect();
        if rule == Rule::WholePrograms && self.weight_of(WHOLE_PROGRAMS).is_none() {
            give_whole_programs_half(&mut groups);
        }
        groups
    }

    /// The shares on valid and on invalid programs as one share.
    fn join(&self, sides: [Option<f64>; 2]) -> Option<f64> {
        let shares = self.weighted_sides(sides).into_iter();
        match self.formula {
            Formula::Sum => weighted_mean(shares),
            Formula::Harmonic => weighted_mean(shares.map(|(share, weight)| (share.recip(), weight))).map(f64::recip),
        }
    }

    /// The share and the weight of each side that counts.
    pub(super) fn weighted_sides(&self, sides: [Option<f64>; 2]) -> Vec<(f64, f64)> {
        let pairs = sides.into_iter().zip(self.side_weights());
        pairs.filter_map(|(share, weight)| Some((share?, weight))).filter(|(_, weight)| *weight > 0.0).collect()
    }

    /// A score on the cases, for a compiler that was compared and that failed some checks.
    pub fn with_checks(&self, score: Score, failed: &[Check]) -> Score {
        let scored = |check: Check| CheckScore {
            check,
            weight: self.weight_of(check.name()).unwrap_or(1.0),
            is_passed: !failed.contains(&check),
        };
        let score = Score { checks: Check::ALL.map(scored).into(), ..score };
        let (kept, all) = score.weights_kept();
        Score { earned: score.on_cases.map(|share| share * (kept / all)), ..score }
    }

    /// What failing a check loses, on the scale of [`Self::loss`].
    pub fn loss_of_check(&self, score: &Score, check: Check) -> f64 {
        let weight = score.checks.iter().find(|it| it.check == check).map_or(0.0, |it| it.weight);
        weight * self.side_weights().iter().sum::<f64>()
    }

    /// The mark from 0 to 1, less a penalty on the course's scale, and held down if a required program was refused.
    pub fn final_share(&self, score: &Score, penalty: f64) -> Option<f64> {
        let share = (score.earned? - penalty / self.scale()).max(0.0);
        Some(self.ceiling(score).map_or(share, |ceiling| share.min(ceiling / self.scale())))
    }

    /// The most that a compiler that refuses a required program can get, on the course's scale.
    pub fn ceiling(&self, score: &Score) -> Option<f64> {
        (!score.refused.is_empty() && self.pass() > 0.0).then(|| self.pass() * JUST_FAILING)
    }

    /// The credit lost on a case, weighed as the mark weighs it, up to a common factor. It orders the causes.
    pub fn loss(&self, score: &Score, case: &Case, parts: Parts) -> f64 {
        if parts.are_all_right() || !case.scored() {
            return 0.0;
        }
        if case.required {
            return score.groups.iter().map(|group| group.weight).sum();
        }
        let side = usize::from(case.expects_error());
        let weight = |group: &GroupScore| self.side_weights()[side] * group.weight / group.sides[side].cases as f64;
        score.groups.iter().find(|group| group.name == case.group).map_or(0.0, weight) * (1.0 - self.credit(parts))
    }
}

/// Makes whole programs weigh as much as all the other groups together.
fn give_whole_programs_half(groups: &mut [GroupScore]) {
    let others: f64 = groups.iter().filter(|group| group.name != WHOLE_PROGRAMS).map(|group| group.weight).sum();
    if let Some(whole) = groups.iter_mut().find(|group| group.name == WHOLE_PROGRAMS && others > 0.0) {
        whole.weight = others;
    }
}

/// Of pairs of a value and its weight.
fn weighted_mean(weighted: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let counted = weighted.filter(|(_, weight)| *weight > 0.0);
    let (sum, total) = counted.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    (total > 0.0).then(|| sum / total)
}

/// A share on a scale, to two decimals. Only a perfect share rounds to the top.
pub fn on_scale(share: f64, scale: f64) -> f64 {
    let (rounded, top) = ((share * scale * 100.0).round(), (scale * 100.0).round());
    let is_perfect = share >= 1.0 - 1e-12;
    (if is_perfect { top } else { rounded.min(top - 1.0).max(0.0) }) / 100.0
}
