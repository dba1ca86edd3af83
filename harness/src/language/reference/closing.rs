//! Closes an unfinished program: adds the tokens that make it a valid one.

use std::collections::HashMap;

use tree_sitter::Tree;

use super::END;
use crate::base::source::Source;
use crate::language::Language;
use crate::language::rules::earley::Chart;

/// How many endings are tried on the reference. The first is nearly always right.
const MAX_ENDINGS: usize = 200;
/// How many of those may be whole endings from the rules, not single tokens. Precedence can leave a prefix with no
/// ending at all, and each try then lengthens an expression, which takes cubic time to read.
const MAX_WHOLE_ENDINGS: usize = 32;
/// The manifest's `completion` is given up once it has added this many tokens more than twice the fewest.
const MAX_DETOUR: usize = 24;

/// How often each set of expected tokens has been met. Each visit takes another of them, so that no loop lasts.
#[derive(Default)]
struct Visits<'a>(HashMap<Vec<&'a String>, usize>);

impl<'a> Visits<'a> {
    fn next_turn(&mut self, expected: &[&'a String]) -> usize {
        let turn = self.0.entry(expected.to_vec()).and_modify(|turn| *turn += 1).or_default();
        *turn % expected.len().max(1)
    }
}

impl Language {
    /// A valid program that starts with `prefix`, and its tree.
    pub(super) fn close(&self, prefix: &str) -> Option<(Source, Tree)> {
        let mut text = prefix.to_owned();
        let (mut visits, mut tokens_read, mut whole_endings) = (Visits::default(), None, 0);
        for _ in 0..MAX_ENDINGS {
            let source = Source::new(&text);
            let (fault, tokens) = match self.trace_tokens(&source) {
                Ok(tree) => return Some((source, tree)),
                Err(stop) => *stop,
            };
            if fault.token.span.start < prefix.len() {
                return None;
            }
            text.truncate(fault.token.span.start);
            if fault.token.kind == END && tokens_read == Some(tokens.len()) {
                // The last ending went into a comment.
                text.push('\n');
            }
            let chart = Chart::after(self.rules.productions(), &tokens);
            whole_endings += usize::from(chart.is_some());
            if whole_endings > MAX_WHOLE_ENDINGS {
                return None;
            }
            let ending = match chart {
                Some(chart) if tokens_read.is_none() => self.preferred_ending(chart)?,
                chart => self.other_ending(chart, &fault.expected, &mut visits)?,
            };
            text.extend(ending.into_iter().flat_map(|token| [" ", &self.samples(token)[0]]));
            let closed = Source::new(&text);
            if let Ok(tree) = self.parse_strictly(&closed) {
                return Some((closed, tree));
            }
            tokens_read = Some(tokens.len());
        }
        None
    }

    /// The ending that the manifest's `completion` leads to or, if it has none or leads nowhere, the shortest.
    fn preferred_ending<'a>(&'a self, mut chart: Chart<'a>) -> Option<Vec<&'a String>> {
        let (preferred, shortest) = (&self.manifest.completion, chart.shortest_ending()?);
        let (mut ending, mut visits) = (Vec::new(), Visits::default());
        while !chart.is_whole_program() {
            if preferred.is_empty() || ending.len() > 2 * shortest.len() + MAX_DETOUR {
                return Some(shortest);
            }
            let expected = chart.expected();
            let in_turn = expected.get(visits.next_turn(&expected)).copied();
            let next = preferred.iter().find(|token| expected.contains(token)).or(in_turn)?;
            chart.push(next);
            ending.push(next);
        }
        Some(ending)
    }

    /// An ending that starts with a token that the reference expects, for when precedence rules out the shortest.
    fn other_ending<'a>(
        &'a self,
        mut chart: Option<Chart<'a>>,
        expected: &[String],
        visits: &mut Visits<'a>,
    ) -> Option<Vec<&'a String>> {
        if expected.iter().any(|token| token == END) {
            return Some(Vec::new());
        }
        let expected: Vec<&String> = expected.iter().filter_map(|token| self.rules.tokens.get(token)).collect();
        let ending_with = |&token: &&'a String| {
            chart.as_mut().and_then(|chart| chart.shortest_ending_with(token)).unwrap_or_else(|| vec![token])
        };
        let mut endings: Vec<_> = expected.iter().map(ending_with).collect();
        let rank = |token: &String| self.manifest.completion.iter().position(|it| it == token).unwrap_or(usize::MAX);
        endings.sort_by_key(|ending| (ending.len(), rank(ending[0])));
        endings.into_iter().nth(visits.next_turn(&expected))
    }
}
