//! Holds what the student's scanner made of a probe against what the reference makes of it, and names the slip.

use super::findings::Kind;
use super::probes::{Expected, Hole, Probe, Probes};
use super::reference::Reference;
use super::study::Study;
use super::walk::{Point, Takers};
use crate::language::reference::Verdict;
use crate::specs::cup::EOF;
use crate::specs::flex::Scanner;

/// How many texts are taken from the student's own rules, and how long each may be.
const MAX_OWN_TEXTS: usize = 500;
const MAX_OWN_LENGTH: usize = 40;

/// What the texts that one slip in a scanner misreads have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    /// This rule takes a word that is a name, as one for a keyword left over from the skeleton does.
    ExtraWord(usize),
    /// This keyword is read as a name.
    Unreserved(usize),
    /// A keyword is not read in some letter case.
    KeywordCase,
    /// The rule for this named token takes too little.
    NarrowToken(usize),
    NarrowComment,
    NarrowSpace,
    /// A rule takes what it should not.
    TooWide(Culprit),
    /// A rule takes the start of a malformed token, and leaves the rest for another.
    Splits(Culprit),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Culprit {
    Rule(usize),
    /// The rule is not known, only the kind of token that it lets through.
    Unknown(String),
}

/// Texts that the student's own rules match, which the other probes could not guess.
pub fn own_texts(scanner: &Scanner) -> Vec<String> {
    let patterns = scanner.rules.iter().map(|rule| &rule.pattern);
    let texts = patterns.flat_map(|pattern| pattern.literals().unwrap_or_else(|| pattern.samples()));
    // A control character is tried alone. Inside a string or a comment, no course says what it means.
    let is_fair = |text: &String| match text.chars().count() {
        1 => !text.contains(['\0', '\r', '\n']),
        length => (2..=MAX_OWN_LENGTH).contains(&length) && text.chars().all(|c| c == '\t' || (' '..='~').contains(&c)),
    };
    texts.filter(is_fair).take(MAX_OWN_TEXTS).collect()
}

/// A probe as the scanner is asked about it. After space or a comment come a line end and a token, which must be read.
pub fn asked(reference: &Reference, hole: Hole, text: &str) -> String {
    let line_end = reference.language.manifest.line_ends.apply("\n");
    match hole {
        Hole::Space => format!("{text}{line_end}{}", reference.lexicon.tokens[EOF + 1].sample),
        Hole::Token(_) => text.to_owned(),
    }
}

impl Study<'_> {
    pub fn own_probes(&self, probes: &Probes, texts: &[String]) -> Vec<Probe> {
        texts.iter().filter_map(|text| probes.judge(self.parsers.reference, self.hole_for(text)?, text)).collect()
    }

    /// Where to try a text of the student's rules: as whatever the reference or their scanner seems to take it for.
    fn hole_for(&self, text: &str) -> Option<Hole> {
        let (lexicon, alphabet) = (&self.parsers.reference.lexicon, self.parsers.alphabet);
        let terminals = self.scans.terminals(text);
        let is_read_as =
            |token: &usize| terminals.is_some() && alphabet.letters[*token].terminals.as_deref() == terminals;
        match (lexicon.split(text).as_deref(), (0..alphabet.plain).find(is_read_as)) {
            (Some(&[token]), _) => lexicon.tokens[token].is_named.then_some(Hole::Token(token)),
            (_, Some(token)) => Some(Hole::Token(token)),
            // Several tokens that are read as one are the walk's to try.
            (Some(_), None) => terminals?.is_empty().then_some(Hole::Space),
            (None, None) => terminals.map(|_| Hole::Space),
        }
    }

    /// How the scanner goes wrong on a probe, if it does.
    pub fn slip(&self, probe: &Probe) -> Option<(Kind, Slip)> {
        let usual = self.usual_terminals(probe.hole)?;
        let text = asked(self.parsers.reference, probe.hole, &probe.text);
        let terminals = self.scans.get(&text).map(|_| self.scans.terminals(&text))?;
        let is_read_as_usual = terminals == Some(usual);
        match &probe.expected {
            Expected::Same if is_read_as_usual => None,
            Expected::Same => self.is_refused_somewhere(probe).then(|| (Kind::Refuses, self.narrowness(probe))),
            Expected::Error { verdict: Verdict::Lexical, .. } if terminals.is_some() => {
                Some((Kind::NoLexicalError, self.wideness(probe, &text, is_read_as_usual)?))
            }
            Expected::Error { .. } if is_read_as_usual => {
                Some((Kind::Accepts, self.keyword_as_name(probe).or_else(|| self.wideness(probe, &text, true))?))
            }
            Expected::Error { .. } => None,
        }
    }

    /// Nothing, if the scanner misreads even the usual spelling. The walk reports that.
    fn usual_terminals(&self, hole: Hole) -> Option<&[usize]> {
        match hole {
            Hole::Space => self.scans.terminals(&asked(self.parsers.reference, hole, "")),
            Hole::Token(token) if self.parsers.alphabet.misread.contains(&token) => None,
            Hole::Token(token) => self.parsers.alphabet.letters[token].terminals.as_deref(),
        }
    }

    /// Other terminals than the usual ones need be no fault: a grammar may have its own for an empty string.
    fn is_refused_somewhere(&self, probe: &Probe) -> bool {
        let Hole::Token(token) = probe.hole else { return true };
        let mut points = self.walk.points.iter().filter(|point| point.takers[token] == Takers::Both);
        points.any(|point| self.is_refused_at(point, probe))
    }

    /// Whether the parser refuses a valid spelling at a point, or anything that could follow the usual one.
    pub fn is_refused_at(&self, point: &Point, probe: &Probe) -> bool {
        let (Hole::Token(token), Expected::Same) = (probe.hole, &probe.expected) else { return true };
        let after = |terminals: Option<&[usize]>| self.parsers.student.after(&point.stacks.student, terminals?);
        let (usual, own) = (after(self.usual_terminals(probe.hole)), after(self.scans.terminals(&probe.text)));
        let (Some(usual), Some(own)) = (usual, own) else { return true };
        let is_valid = |letter: &usize| {
            let tokens = self.parsers.alphabet.tokens(&[token, *letter]);
            self.parsers.reference.automaton.after(&point.stacks.reference, &tokens).is_some()
        };
        let takes = |stack: &[usize], letter: usize| self.parsers.student_after(stack, letter).is_some();
        (0..self.parsers.alphabet.plain).filter(|&it| takes(&usual, it) && !takes(&own, it)).any(|it| is_valid(&it))
    }

    fn narrowness(&self, probe: &Probe) -> Slip {
        let is_whole_word = |&(rule, end): &(usize, usize)| {
            end == probe.text.len() && end > 1 && self.sources.scanner.rules[rule].pattern.literals().is_some()
        };
        match (probe.hole, self.sources.rule_at(&probe.text, 0).filter(is_whole_word)) {
            (Hole::Token(token), _) if !self.parsers.reference.lexicon.tokens[token].is_named => Slip::KeywordCase,
            (Hole::Token(_), Some((rule, _))) => Slip::ExtraWord(rule),
            (Hole::Token(token), None) => Slip::NarrowToken(token),
            (Hole::Space, _) if probe.text.trim().is_empty() => Slip::NarrowSpace,
            (Hole::Space, _) => Slip::NarrowComment,
        }
    }

    fn keyword_as_name(&self, probe: &Probe) -> Option<Slip> {
        let lexicon = &self.parsers.reference.lexicon;
        let Expected::Error { kind, span, .. } = &probe.expected else { return None };
        let keyword =
            lexicon.number_of(kind).filter(|&it| lexicon.tokens[it].is_keyword() && span.len() == probe.text.len())?;
        Some(if probe.text == lexicon.tokens[keyword].sample { Slip::Unreserved(keyword) } else { Slip::KeywordCase })
    }

    /// `text` is the probe as the scanner was asked it.
    fn wideness(&self, probe: &Probe, text: &str, is_read_as_usual: bool) -> Option<Slip> {
        let Expected::Error { kind, span, .. } = &probe.expected else { return None };
        let Some((rule, end)) = self.sources.rule_at(text, span.start) else {
            return Some(Slip::TooWide(Culprit::Unknown(kind.clone())));
        };
        let is_split = !is_read_as_usual && end < span.end;
        Some(if is_split { Slip::Splits(Culprit::Rule(rule)) } else { Slip::TooWide(Culprit::Rule(rule)) })
    }
}
