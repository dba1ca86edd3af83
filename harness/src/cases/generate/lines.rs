//! Makes generated cases show what a compiler does with lines: whether it counts them, and which line ends it takes.

use anyhow::Result;

use super::hosts::Hosts;
use super::spellings::COMMENTS;
use crate::base::sampling::seed_for;
use crate::base::source::Source;
use crate::cases::case::Case;
use crate::language::Language;

/// How many lines are put above an error, at most.
const MOST_LINES_ABOVE: u64 = 3;
/// How many of the smallest valid cases are also run with the other line ends, besides one with a comment.
const TWINS: usize = 3;

/// Moves errors off the first line, in a language whose programs need no heading. Otherwise a compiler that always
/// says "line 1" would mostly be right.
pub fn move_errors_down(hosts: &Hosts, cases: &mut [Case], seed: u64) -> Result<()> {
    let (language, Some(usual)) = (hosts.language, hosts.usual()) else { return Ok(()) };
    let is_one_line = usual.text.lines().count() == 1;
    let can_be_continued = language.accepts(&Source::new(&usual.text.repeat(2)));
    let fillers = [can_be_continued.then_some(&*usual.text), (can_be_continued || is_one_line).then_some("\n")];
    for case in cases.iter_mut().filter(|case| case.position.is_some_and(|at| at.line == 1)) {
        let count = if is_one_line { 1 + seed_for(&case.id, seed)? % MOST_LINES_ABOVE } else { 1 };
        if let Some(moved) = fillers.iter().flatten().find_map(|it| below(language, case, &it.repeat(count as usize))) {
            *case = moved;
        }
    }
    Ok(())
}

/// The same case below some lines, if its error stays the same.
fn below(language: &Language, case: &Case, lines: &str) -> Option<Case> {
    let program = language.manifest.line_ends.apply(lines) + &case.program;
    let (moved, at) = (Case::label(language, case.id.clone(), program).ok()?, case.position?);
    let is_same = moved.position.is_some_and(|it| (it.line, it.column) == (at.line + lines.lines().count(), at.column));
    (is_same && moved.verdict == case.verdict && moved.scored()).then(|| Case {
        spec: case.spec.clone(),
        mutation: case.mutation.clone(),
        ..moved
    })
}

/// Gives a few valid cases a twin with the other line ends, as their nearest valid program.
///
/// A twin earns nothing, since the course's files never have its line ends. But a compiler that takes the twin and not
/// the case fails on line ends alone, and can be told so.
pub fn add_twins(language: &Language, cases: &mut [Case]) -> Result<()> {
    let other = language.manifest.line_ends.other();
    let mut valid: Vec<&mut Case> = cases.iter_mut().filter(|case| !case.expects_error()).collect();
    valid.sort_by_key(|case| (case.program.trim().is_empty(), case.program.len()));
    let (with_comment, without): (Vec<_>, Vec<_>) = valid.into_iter().partition(|case| case.group == COMMENTS);
    let with_comment = with_comment.into_iter().filter(|case| case.id.ends_with("-first"));
    for case in without.into_iter().take(TWINS).chain(with_comment) {
        let program = other.apply(Source::new(&case.program).text());
        let twin = Case::label(language, format!("{}-other-line-ends", case.id), program)?;
        case.nearest_valid = Some(Box::new(twin)).filter(|twin| twin.scored() && twin.program != case.program);
    }
    Ok(())
}
