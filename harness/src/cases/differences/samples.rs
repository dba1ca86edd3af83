//! The corpus's cases as tokens, so that each failed case can be put down to the difference that explains it.
//!
//! No case takes part in finding a difference or in writing its examples. Some cases are hidden from students, and a
//! grading and a self-check must find the same.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::alphabet::Alphabet;
use super::probes::{Expected, Hole, Probe};
use super::reference::Reference;
use crate::base::source::Source;
use crate::cases::case::Case;
use crate::language::reference::{Fault, Token, Verdict};
use crate::specs::cup::EOF;

/// How many different lexemes of the cases a scanner is asked about, and how long each may be.
const MAX_LEXEMES: usize = 3000;
const MAX_LENGTH: usize = 200;

/// A case, up to its first error.
pub struct Sample {
    pub digest: String,
    source: Source,
    /// Each token, and where it starts.
    tokens: Vec<(usize, usize)>,
    /// Each lexeme, comment and run of space, as where it starts and which of the lexemes it is.
    pub lexemes: Vec<(usize, usize)>,
}

#[derive(Default)]
pub struct Samples {
    pub all: Vec<Sample>,
    pub lexemes: Vec<Probe>,
    numbers: HashMap<Probe, usize>,
}

impl Samples {
    pub fn new(reference: &Reference, cases: &[Case]) -> Self {
        let mut samples = Self::default();
        let with_nearest = cases.iter().flat_map(|case| [case].into_iter().chain(case.nearest_valid.as_deref()));
        let mut seen = HashSet::new();
        for case in with_nearest.filter(|case| case.scored() && seen.insert(&case.program)) {
            let sample = samples.read(reference, case);
            samples.all.push(sample);
        }
        samples
    }

    fn read(&mut self, reference: &Reference, case: &Case) -> Sample {
        let source = Source::new(&case.program);
        let fault = (case.verdict != Verdict::Valid).then(|| reference.language.check(&source)).flatten();
        let text = &source.text()[..fault.as_ref().map_or(source.text().len(), |it| it.token.span.start)];
        let (mut tokens, mut probes, mut end) = (Vec::new(), Vec::new(), 0);
        for Token { kind, span } in reference.lexemes(text) {
            let token = reference.lexicon.number_of(&kind);
            let hole = token.map_or(Hole::Space, Hole::Token);
            let tab = text[end..span.start].contains('\t').then(|| same(Hole::Space, "\t"));
            let own = [tab, Some(same(hole, &text[span.clone()])), up_to_last_quote(hole, source.text(), &span)];
            probes.extend(own.into_iter().flatten().map(|probe| (span.start, probe)));
            tokens.extend(token.map(|token| (token, span.start)));
            end = span.end;
        }
        match fault {
            None => tokens.push((EOF, text.len())),
            Some(fault) => {
                let (span, token) = (fault.token.span.clone(), reference.lexicon.number_of(&fault.token.kind));
                let spelling = token.map(|token| same(Hole::Token(token), &source.text()[span.clone()]));
                probes.extend(spelling.into_iter().chain([at_error(source.text(), fault)]).map(|it| (span.start, it)));
                tokens.extend(token.map(|token| (token, span.start)));
            }
        }
        let lexemes = probes.into_iter().filter_map(|(start, probe)| Some((start, self.number(probe)?))).collect();
        Sample { digest: case.input_digest(), source, tokens, lexemes }
    }

    fn number(&mut self, probe: Probe) -> Option<usize> {
        if let Some(&number) = self.numbers.get(&probe) {
            return Some(number);
        }
        if self.lexemes.len() == MAX_LEXEMES || probe.text.len() > MAX_LENGTH {
            return None;
        }
        self.numbers.insert(probe.clone(), self.lexemes.len());
        self.lexemes.push(probe);
        Some(self.lexemes.len() - 1)
    }
}

fn same(hole: Hole, text: &str) -> Probe {
    Probe { hole, text: text.to_owned(), expected: Expected::Same }
}

/// A string and what follows it up to the last quote of its line, all of which a greedy rule takes for the string.
fn up_to_last_quote(hole: Hole, text: &str, span: &Range<usize>) -> Option<Probe> {
    let quote = text[span.clone()].chars().next().filter(|c| hole != Hole::Space && "\"'".contains(*c))?;
    let end = span.end + text[span.end..].lines().next()?.rfind(quote)? + 1;
    let expected =
        Expected::Error { verdict: Verdict::Syntax, kind: String::new(), span: span.len()..end - span.start };
    Some(Probe { hole, text: text[span.start..end].to_owned(), expected })
}

/// The token at fault, with the word before it: to a scanner that lets a sign into names, the two are one.
fn at_error(text: &str, fault: Fault) -> Probe {
    let Range { start, end } = fault.token.span;
    let from = text[..start].trim_end_matches(char::is_alphanumeric).len();
    let expected = Expected::Error { verdict: fault.verdict, kind: fault.token.kind, span: start - from..end - from };
    Probe { hole: Hole::Space, text: text[from..end].to_owned(), expected }
}

impl Sample {
    /// The case as the student's scanner cuts it: each letter, and where each starts.
    pub fn letters(&self, alphabet: &Alphabet) -> (Vec<usize>, Vec<usize>) {
        let (mut letters, mut starts) = (Vec::new(), Vec::new());
        let mut rest = &self.tokens[..];
        while let Some(&(token, start)) = rest.first() {
            let is_here = |&fused: &usize| {
                let letter = &alphabet.letters[fused];
                let text = self.source.text().get(start..start + letter.text.len());
                letter.tokens[0] == token && text.is_some_and(|text| text.eq_ignore_ascii_case(&letter.text))
            };
            let letter = alphabet.fused().find(is_here).unwrap_or(token);
            letters.push(letter);
            starts.push(start);
            rest = rest.get(alphabet.letters[letter].tokens.len()..).unwrap_or_default();
        }
        (letters, starts)
    }
}
