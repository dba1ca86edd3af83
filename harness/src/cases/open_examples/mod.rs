//! Open points that staff declare by example, in the pack's manifest or in the course file.
//!
//! They are applied to cases and comparisons that are already made, and play no part in making them. So a point that
//! is added after grading gives just the marks that it would have given before, and runs nothing again.

pub mod effect;
pub mod index;
pub mod point;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result};
use rayon::prelude::*;

use super::case::Case;
use super::differences::findings::{Difference, Example, Findings, Grouping};
use super::differences::forms::FormFinder;
use crate::language::Language;
use crate::language::open_example::OpenExample;
use point::{ExampleReader, Point};

/// The points of a language's own examples, and then those of some more, each with where it is declared.
pub fn points<'a>(language: &'a Language, more: impl Iterator<Item = (&'a OpenExample, String)>) -> Result<Vec<Point>> {
    let numbered = language.manifest.open_examples.iter().zip(1..);
    let own = numbered.map(|(example, number)| (example, format!("language.toml, open example {number}")));
    let examples: Vec<_> = own.chain(more).collect();
    if examples.is_empty() {
        return Ok(Vec::new());
    }
    let reader = ExampleReader::new(language).context("[[open_examples]] cannot be used with this language")?;
    examples.into_iter().map(|(example, origin)| reader.point(example, origin)).collect()
}

/// Notes in each case the points that it touches, which takes it out of the mark.
///
/// An invalid case also touches those of its nearest valid program, since it earns nothing unless that is accepted.
pub fn apply(language: &Language, points: &[Point], cases: &mut [Case]) -> Result<()> {
    if points.is_empty() {
        return Ok(());
    }
    let finder = FormFinder::new(language)?;
    let with_nearest = cases.iter().flat_map(|case| [case].into_iter().chain(case.nearest_valid.as_deref()));
    let programs: HashMap<&String, &String> = with_nearest.map(|case| (&case.program, &case.id)).collect();
    let touched_by = |(program, id): (&String, &String)| {
        let keys = finder.keys(program).with_context(|| format!("looking for open examples in case {id}"))?;
        let touched = points.iter().filter(|point| keys.contains(&point.key));
        Ok((program.clone(), touched.map(|point| &point.id).collect()))
    };
    let touched: HashMap<String, BTreeSet<&String>> =
        programs.into_par_iter().map(touched_by).collect::<Result<_>>()?;
    for case in cases {
        if let Some(nearest) = &mut case.nearest_valid {
            note(&mut nearest.open_points, &touched[&nearest.program]);
            note(&mut case.open_points, &touched[&nearest.program]);
        }
        note(&mut case.open_points, &touched[&case.program]);
    }
    Ok(())
}

fn note(open_points: &mut Vec<String>, touched: &BTreeSet<&String>) {
    for &id in touched {
        if !open_points.contains(id) {
            open_points.push(id.clone());
        }
    }
}

/// A comparison's findings without the examples in which the compiler goes wrong only on an open point.
///
/// A difference stands for as long as it has any other example.
pub fn settled(finder: &FormFinder, points: &[Point], findings: &Findings) -> Findings {
    let is_open = |key: &String| points.iter().any(|point| point.key == *key);
    let touches =
        |example: &Example| finder.forms_at_fault(example).is_ok_and(|it| it.iter().any(|form| is_open(&form.key)));
    let is_open_grouping =
        |grouping: &Grouping| finder.grouping_key(&grouping.expression).is_some_and(|it| is_open(&it));
    let settle = |difference: &Difference| {
        let (examples, groupings) = (&difference.examples, &difference.groupings);
        // An example and the grouping that it shows have the same index.
        let stands = |index: usize| {
            !examples.get(index).is_some_and(touches) && !groupings.get(index).is_some_and(is_open_grouping)
        };
        let kept: Vec<usize> = (0..examples.len().max(groupings.len())).filter(|&index| stands(index)).collect();
        let mut settled =
            Difference { examples: picked(examples, &kept), groupings: picked(groupings, &kept), ..difference.clone() };
        if settled.examples.is_empty() && !settled.groupings.is_empty() {
            // Only so many groupings have an example, and any one shows that the parser runs as its tables say.
            settled.examples.extend(examples.first().cloned());
        }
        // A declaration's label names a pair that it groups wrongly, and the student must not be sent to mend that.
        let excused = || groupings.iter().filter(|it| !settled.groupings.contains(it));
        settled.places.retain(|place| !excused().any(|it| place.label.en.contains(&format!("`{}`", it.expression))));
        settled
    };
    Findings { differences: findings.differences.iter().map(settle).collect(), ..findings.clone() }
}

fn picked<T: Clone>(all: &[T], indexes: &[usize]) -> Vec<T> {
    indexes.iter().filter_map(|&index| all.get(index).cloned()).collect()
}
