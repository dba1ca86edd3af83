//! The smallest program that still shows a cause, found against the student's own compiler.

use std::collections::HashSet;
use std::ops::Range;

use anyhow::Result;

use super::symptom::{Habits, Symptom};
use super::{Cause, Diagnoser};
use crate::assessment::compare::{Comparison, WrongReason};
use crate::base::source::Source;
use crate::cases::case::Case;
use crate::cases::features::Feature;
use crate::language::manifest::LineEnds;
use crate::language::reference::reading::walk;

/// How often the compiler is run for one cause; less often if each run takes a whole time limit.
const RUNS: usize = 60;
const RUNS_IF_IT_HANGS: usize = 3;
/// How many programs the reference looks at for one cause.
const CANDIDATES: usize = 4000;
/// The longest run of tokens that is cut at once, besides whole nodes and lines.
const WINDOW: usize = 6;

impl Diagnoser<'_> {
    /// Cuts down the cause's shortest case, for as long as the compiler fails it in the same way.
    pub fn shrink(
        &self,
        cause: &Cause,
        results: &[Comparison],
        run: &mut dyn FnMut(&Case) -> Result<Comparison>,
    ) -> Result<(Case, Comparison)> {
        let first = &self.cases[cause.example];
        let mut best = (first.clone(), results[cause.example].clone());
        // What a program should print is known for that program only.
        if first.run.is_some() || cause.symptom == Symptom::NotRun {
            return Ok(best);
        }
        let habits =
            Habits::of(self.cases.iter().zip(results).filter(|(case, result)| {
                case.scored() && result.wrong_reason != Some(WrongReason::RefusesNearestValid)
            }));
        let passed = self.survey().spectrum.count(
            (0..results.len()).filter(|&index| Symptom::Rejects.is_ruled_out(&self.cases[index], &results[index])),
            true,
        );
        let error = |program: &str| {
            let fault = self.language.check(&Source::new(program))?;
            Some((
                fault.token.kind,
                (cause.symptom == Symptom::Accepts).then_some((fault.previous.map(|it| it.kind), fault.expected)),
            ))
        };
        let features = |program: &str| {
            self.finder
                .features(&self.language.read(program))
                .into_iter()
                .map(|seen| seen.feature)
                .collect::<HashSet<Feature>>()
        };
        let (first_error, first_features) = (error(&first.program), features(&first.program));
        // A cut must not trade this fault for another: it may add only what the compiler is known to take.
        let keeps_to_the_cause = |program: &str| {
            error(program) == first_error && {
                let shown = features(program);
                (cause.features.is_empty() || cause.features.iter().any(|feature| shown.contains(feature)))
                    && shown
                        .difference(&first_features)
                        .all(|feature| self.survey().spectrum.count_of(&passed, feature) > 0)
            }
        };
        let line_ends = LineEnds::of(&first.program);
        let mut runs = if cause.symptom == Symptom::Hangs { RUNS_IF_IT_HANGS } else { RUNS };
        let mut tried = HashSet::new();
        'smaller: loop {
            for cut in self.cuts(&Source::new(&best.0.program)) {
                let program = line_ends.apply(&cut);
                if runs == 0 || tried.len() == CANDIDATES {
                    break;
                }
                if !tried.insert(program.clone()) || !keeps_to_the_cause(&program) {
                    continue;
                }
                let Some(case) = Case::label(self.language, first.id.clone(), program).ok().filter(Case::scored) else {
                    continue;
                };
                runs -= 1;
                let result = run(&case)?;
                if habits.symptoms(&case, &result).contains(&cause.symptom)
                    && result.observed.outcome == best.1.observed.outcome
                {
                    best = (case, result);
                    continue 'smaller;
                }
            }
            return Ok(best);
        }
    }

    /// The program with a node, some lines or a few tokens gone, or a node replaced by its child; shortest first.
    fn cuts(&self, source: &Source) -> Vec<String> {
        let text = source.text();
        let tree = self.language.parse(source);
        let nodes: Vec<_> = walk(&tree).map(|step| step.node).filter(|node| !node.byte_range().is_empty()).collect();
        let tokens: Vec<Range<usize>> =
            nodes.iter().filter(|node| node.child_count() == 0).map(|node| node.byte_range()).collect();
        let lines: Vec<Range<usize>> =
            (0..text.lines().count()).map(|row| source.row_start(row)..source.row_start(row + 1)).collect();
        let runs_of = |parts: &[Range<usize>], lengths: Vec<usize>| -> Vec<Range<usize>> {
            lengths
                .into_iter()
                .flat_map(|length| parts.windows(length).map(|run| run[0].start..run[run.len() - 1].end))
                .collect()
        };
        let halves = std::iter::successors(Some(lines.len() / 2), |length| Some(length / 2))
            .take_while(|length| *length > WINDOW);
        let gone =
            [runs_of(&tokens, (1..=WINDOW).collect()), runs_of(&lines, halves.chain(1..=WINDOW).collect())].concat();
        let removals = gone.into_iter().chain(nodes.iter().map(|node| node.byte_range())).map(|range| (range, 0..0));
        let hoists = nodes.iter().flat_map(|node| {
            self.finder
                .children(*node)
                .into_iter()
                .flat_map(|(_, child)| {
                    [child].into_iter().chain(self.finder.children(child).into_iter().map(|it| it.1))
                })
                .map(|inner| (node.byte_range(), inner.byte_range()))
        });
        let mut cuts: Vec<String> = removals
            .chain(hoists)
            .map(|(range, kept)| splice(text, range, kept))
            .filter(|cut| cut.len() < text.len())
            .collect();
        cuts.sort_by_key(String::len);
        cuts
    }
}

/// Replaces a range by another, and leaves neither a blank line nor a doubled space.
fn splice(text: &str, range: Range<usize>, kept: Range<usize>) -> String {
    let (mut before, mut after) = (&text[..range.start], &text[range.end..]);
    let line_start = before.trim_end_matches([' ', '\t']);
    if kept.is_empty() && (line_start.is_empty() || line_start.ends_with('\n')) {
        match after.strip_prefix('\n') {
            Some(rest) => (before, after) = (line_start, rest),
            None if !text[range].ends_with('\n') => after = after.trim_start_matches(' '),
            None => {}
        }
    } else if kept.is_empty() && !after.starts_with(char::is_alphanumeric) {
        before = line_start;
    }
    [before, &text[kept], after].concat()
}
