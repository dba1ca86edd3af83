//! Invalid whole programs, each a valid one with one error put in, as a lecturer makes them to try a compiler.
//!
//! The seed picks the errors and their places, so staff's cases differ from those that students have seen.

use std::ops::Range;

use anyhow::Result;
use fastrand::Rng;
use rayon::prelude::*;

use super::case::Case;
use crate::base::sampling::seed_for;
use crate::base::source::Source;
use crate::language::Language;
use crate::language::infer::comments::Comment;
use crate::language::manifest::LineEnds;
use crate::language::reference::{Token, Verdict};
use crate::language::shape::would_join;

/// The kind of the error in each case that is made from one program.
const ERRORS: [Verdict; 3] = [Verdict::Syntax, Verdict::Syntax, Verdict::Lexical];
/// How many edits are drawn for one case before it is given up, as in a language that has no lexical errors.
const ATTEMPTS: usize = 200;
/// Signs that other languages have. The reference says which of them this language lacks.
const FOREIGN_SIGNS: [&str; 16] = ["$", "@", "?", "~", "^", "&", "!", "%", "|", "{", "}", "'", "\\", "-", ">", "/"];

/// Replaces some bytes of a program.
struct Edit {
    range: Range<usize>,
    text: String,
}

/// The invalid cases for every valid, scored whole program among `cases`.
pub fn with_errors(language: &Language, cases: &[Case], seed: u64) -> Result<Vec<Case>> {
    let is_base = |case: &&Case| case.is_whole_program() && case.scored() && !case.expects_error();
    let comments = language.comments();
    let variants = |valid| variants(language, &comments, valid, seed);
    let made: Result<Vec<_>> = cases.par_iter().filter(is_base).map(variants).collect();
    Ok(made?.concat())
}

fn variants(language: &Language, comments: &[Comment], valid: &Case, seed: u64) -> Result<Vec<Case>> {
    let reading = language.read(&valid.program);
    let tokens: Vec<&Token> = reading.tokens.iter().filter(|it| !language.rules.extras.contains(&it.kind)).collect();
    if tokens.is_empty() {
        return Ok(Vec::new());
    }
    // Each program has its own stream, so adding or changing one leaves the others' errors where they were.
    let mut random = Rng::with_seed(seed_for(&valid.id, seed)?);
    let mut cases: Vec<Case> = Vec::new();
    for (verdict, number) in ERRORS.into_iter().zip(1..) {
        for _ in 0..ATTEMPTS {
            let token = tokens[random.usize(..tokens.len())];
            let edit = match verdict {
                Verdict::Lexical => lexical_error(token, &reading.source, &mut random),
                _ => syntax_error(language, token, &reading.source, &mut random),
            };
            // Scanners differ on the line of a comment that is never closed.
            if comments.iter().any(|comment| edit.text.starts_with(&comment.open)) {
                continue;
            }
            let id = format!("{}-error-{number}", valid.id);
            let Some(case) = labelled(language, valid, edit.apply(&reading.source), id)? else { continue };
            if case.verdict == verdict && case.scored() && cases.iter().all(|it| it.position != case.position) {
                cases.push(case);
                break;
            }
        }
    }
    Ok(cases)
}

/// The edited program as a case, if its error shows just where it was put. All before it is then as in the valid
/// program, so a compiler that accepts that one gets as far as the error.
fn labelled(language: &Language, valid: &Case, edited: String, id: String) -> Result<Option<Case>> {
    let program = LineEnds::of(&valid.program).apply(&edited);
    let Some(reading) = language.read_beside(&program, &valid.program) else { return Ok(None) };
    if reading.fault.as_ref().is_some_and(|fault| reading.source.text()[fault.token.span.clone()].contains('\n')) {
        // Some scanners give the first line of such a token, and some the last.
        return Ok(None);
    }
    let case = Case::of(&reading, id)?;
    Ok(Some(Case { nearest_valid: Some(Box::new(valid.clone())), ..case }))
}

/// A token left out, which is the commonest slip; or written twice; or mistaken for another.
fn syntax_error(language: &Language, token: &Token, source: &Source, random: &mut Rng) -> Edit {
    let lexeme = &source.text()[token.span.clone()];
    let lookalikes = language.manifest.generate.lookalikes.get(&token.kind).into_iter().flatten();
    let lookalikes: Vec<&String> = lookalikes.filter(|kind| language.rules.tokens.contains(*kind)).collect();
    let text = match (random.u8(..4), random.choice(lookalikes)) {
        (0, Some(kind)) => language.samples(kind)[0].clone(),
        (1, _) => format!("{lexeme} {lexeme}"),
        _ => String::new(),
    };
    Edit { range: token.span.clone(), text }
}

/// A number or a name that starts wrongly, a string that is never closed, or a sign from another language.
fn lexical_error(token: &Token, source: &Source, random: &mut Rng) -> Edit {
    let lexeme = &source.text()[token.span.clone()];
    let sign = FOREIGN_SIGNS[random.usize(..FOREIGN_SIGNS.len())];
    let text = match lexeme.chars().next() {
        Some('0'..='9') => format!("0{lexeme}"),
        Some(quote @ ('"' | '\'')) => lexeme.strip_suffix(quote).unwrap_or(lexeme).to_owned(),
        Some(first) if first.is_alphabetic() && random.u8(..4) == 0 => format!("{}{lexeme}", random.u8(1..10)),
        Some(first) if first.is_alphabetic() => format!("{sign}{lexeme}"),
        _ => sign.to_owned(),
    };
    Edit { range: token.span.clone(), text }
}

impl Edit {
    fn apply(&self, source: &Source) -> String {
        let (before, after) = (&source.text()[..self.range.start], &source.text()[self.range.end..]);
        let would_join_words = self.text.is_empty() && would_join(before, after);
        let leaves_two_spaces = self.text.is_empty() && before.ends_with([' ', '\t']) && after.starts_with(' ');
        let middle = if would_join_words { " " } else { &self.text };
        [before, middle, &after[usize::from(leaves_two_spaces)..]].concat()
    }
}
