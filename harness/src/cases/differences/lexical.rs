//! Where the student's scanner reads a text otherwise than the reference does, gathered by the rule at fault.

use std::collections::BTreeMap;

use super::findings::{Claim, Difference, Example, Kind};
use super::probes::{self, Expected, Hole, Host, Probe, Probes};
use super::reference::Reference;
use super::study::Study;
use crate::base::locale::{Locale, Text, tr};
use crate::cases::case::Case;
use crate::language::manifest::LineEnds;
use crate::language::reference::Verdict;
use crate::language::reference::explain::quote;
use crate::specs::Place;
use crate::specs::flex::Scanner;
use crate::specs::inspection::Remark;
use crate::specs::likeliest;

/// How many texts are taken from the student's own rules, and how long each may be.
const MAX_OWN_TEXTS: usize = 500;
const MAX_OWN_LENGTH: usize = 40;
/// How many of a rule's programs are put to the reference, and how many are kept.
const MAX_TRIES: usize = 16;
const MAX_EXAMPLES: usize = 3;

/// What the texts that one slip in a scanner misreads have in common.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slip {
    /// The rule for some words takes one that is not the language's, as a keyword left over from the skeleton does.
    ExtraWord(usize),
    /// A keyword is read as a name.
    Unreserved(usize),
    /// A keyword is not read in some letter case.
    KeywordCase,
    /// The rule for a named token, for comments or for space takes too little.
    TooNarrow(Hole, bool),
    /// A rule takes what it should not. It is known by the error's kind, if the rule is not.
    TooWide(Result<usize, String>),
    /// A rule takes the start of a malformed token, and leaves the rest for another.
    Splits(Result<usize, String>),
}

/// Texts that the student's own rules match, which the other probes could not guess.
pub fn own_texts(scanner: &Scanner) -> Vec<String> {
    let of_rules =
        scanner.rules.iter().flat_map(|rule| rule.pattern.literals().unwrap_or_else(|| rule.pattern.samples()));
    // A control character is tried alone. Inside a string or a comment, no course says what it means.
    let is_fair = |text: &String| match text.chars().count() {
        1 => !text.contains(['\0', '\r', '\n']),
        length => (2..=MAX_OWN_LENGTH).contains(&length) && text.chars().all(|c| c == '\t' || (' '..='~').contains(&c)),
    };
    of_rules.filter(is_fair).take(MAX_OWN_TEXTS).collect()
}

/// A probe as the scanner is asked about it. After space or a comment come a line end and a token, which must be read.
pub fn asked(reference: &Reference, hole: Hole, text: &str) -> String {
    let line_ends: LineEnds = reference.language.manifest.line_ends;
    match hole {
        Hole::Space => format!("{text}{}{}", line_ends.apply("\n"), reference.lexicon.tokens[SENTINEL].sample),
        Hole::Token(_) => text.to_owned(),
    }
}

/// The first token after the end of the file, which is a named one if there are any.
const SENTINEL: usize = 1;

impl Study<'_> {
    /// Each text of the student's rules, tried as whatever their scanner or the reference seems to take it for.
    pub fn own_probes(&self, probes: &Probes, texts: &[String]) -> Vec<Probe> {
        let (reference, alphabet) = (self.parsers.reference, self.parsers.alphabet);
        let is_named = |token: usize| reference.lexicon.tokens[token].is_named;
        let hole_for = |text: &String| {
            let terminals = self.scans.terminals(text)?;
            let read_as = (0..alphabet.plain).find(|&it| alphabet.letters[it].terminals.as_deref() == Some(terminals));
            match (read_as, reference.lexicon.split(text).as_deref()) {
                // A word that the scanner takes for a keyword is a name to the reference.
                (Some(token), Some(&[other])) if !is_named(token) => is_named(other).then_some(Hole::Token(other)),
                (Some(token), _) => Some(Hole::Token(token)),
                (None, Some(&[token])) if is_named(token) => Some(Hole::Token(token)),
                (None, Some(_)) if !terminals.is_empty() => None,
                (None, _) => Some(Hole::Space),
            }
        };
        texts.iter().filter_map(|text| probes.judge(reference, hole_for(text)?, text)).collect()
    }

    /// How the scanner goes wrong on a probe, if it does.
    pub fn slip(&self, probe: &Probe) -> Option<(Kind, Slip)> {
        let reference = self.parsers.reference;
        if matches!(probe.hole, Hole::Token(token) if self.parsers.alphabet.misread.contains(&token)) {
            return None;
        }
        let usual = match probe.hole {
            Hole::Space => asked(reference, Hole::Space, ""),
            Hole::Token(token) => reference.lexicon.tokens[token].sample.clone(),
        };
        let text = asked(reference, probe.hole, &probe.text);
        self.scans.get(&text)?;
        // A scanner that refuses even the usual spelling is the walk's to report.
        let (usual, terminals) = (self.scans.terminals(&usual)?, self.scans.terminals(&text));
        let fits = terminals == Some(usual);
        let Expected::Error { verdict, kind, span } = &probe.expected else {
            return (!fits && !self.is_taken_alike(probe.hole, terminals))
                .then(|| (Kind::Refuses, self.narrowness(probe)));
        };
        let is_keyword = |token: usize| reference.lexicon.tokens[token].is_keyword();
        if let Some(keyword) =
            reference.lexicon.number_of(kind).filter(|&it| is_keyword(it) && fits && span.len() == probe.text.len())
        {
            let is_usual = probe.text == reference.lexicon.tokens[keyword].sample;
            return Some((Kind::Accepts, if is_usual { Slip::Unreserved(keyword) } else { Slip::KeywordCase }));
        }
        let is_let_through = fits || *verdict == Verdict::Lexical && terminals.is_some();
        let rule =
            is_let_through.then(|| self.sources.rule_at(&text, span.start.min(probe.text.len().saturating_sub(1))))?;
        let culprit = rule.map(|(rule, _)| rule).ok_or(kind.clone());
        let is_split = !fits && rule.is_some_and(|(_, end)| end < span.end);
        let slip = if is_split { Slip::Splits(culprit) } else { Slip::TooWide(culprit) };
        Some((if *verdict == Verdict::Lexical { Kind::NoLexicalError } else { Kind::Accepts }, slip))
    }

    /// Whether the parser takes some terminals wherever it takes a hole's usual ones, as it may an empty string's.
    fn is_taken_alike(&self, hole: Hole, terminals: Option<&[usize]>) -> bool {
        let (Hole::Token(token), Some(terminals)) = (hole, terminals) else { return false };
        let usual = self.walk.points.iter().filter(|point| point.takers[token] == super::walk::Takers::Both);
        usual.into_iter().all(|point| self.parsers.student.after(&point.stacks.student, terminals).is_some())
            && !terminals.is_empty()
            && self.parsers.alphabet.letters[token]
                .terminals
                .as_ref()
                .is_some_and(|usual| usual.len() > 1 || terminals.len() == 1)
    }

    fn narrowness(&self, probe: &Probe) -> Slip {
        let is_whole_word = |&(rule, end): &(usize, usize)| {
            end == probe.text.len() && end > 1 && self.sources.scanner.rules[rule].pattern.literals().is_some()
        };
        match (probe.hole, self.sources.rule_at(&probe.text, 0).filter(is_whole_word)) {
            (Hole::Token(token), _) if !self.parsers.reference.lexicon.tokens[token].is_named => Slip::KeywordCase,
            (Hole::Token(_), Some((rule, _))) => Slip::ExtraWord(rule),
            (hole, _) => Slip::TooNarrow(hole, hole == Hole::Space && !probe.text.trim().is_empty()),
        }
    }

    pub fn lexical_differences(&self, probes: &[&Probe]) -> BTreeMap<Slip, Difference> {
        let mut slips: BTreeMap<Slip, Vec<(Kind, &Probe)>> = BTreeMap::new();
        for probe in probes {
            if let Some((kind, slip)) = self.slip(probe) {
                slips.entry(slip).or_default().push((kind, probe));
            }
        }
        let mut hosts = BTreeMap::new();
        let describe = |(slip, members): (Slip, Vec<_>)| {
            let difference = self.describe_slip(&slip, members, &mut hosts)?;
            Some((slip, difference))
        };
        slips.into_iter().filter_map(describe).collect()
    }

    fn describe_slip(
        &self,
        slip: &Slip,
        mut members: Vec<(Kind, &Probe)>,
        hosts: &mut BTreeMap<Hole, Option<Host>>,
    ) -> Option<Difference> {
        let reference = self.parsers.reference;
        // A scanner that printed something may have been reporting the error in words of its own.
        let printed = |probe: &Probe| {
            self.scans.get(&asked(reference, probe.hole, &probe.text)).is_some_and(|it| it.remark == Remark::Printed)
        };
        members.sort_by_key(|(kind, probe)| {
            (
                printed(probe),
                *kind == Kind::Accepts,
                !probe.text.chars().all(|c| c.is_ascii_graphic()),
                probe.text.len(),
            )
        });
        let mut shown: Vec<(&Probe, Case)> = Vec::new();
        let mut kind = None;
        for (own_kind, probe) in members.into_iter().take(MAX_TRIES) {
            let host = hosts
                .entry(probe.hole)
                .or_insert_with(|| probes::host(self.parsers, &self.writer, &self.walk.points, probe.hole));
            let is_wanted = shown.len() < MAX_EXAMPLES && kind.is_none_or(|kind| kind == own_kind);
            if let Some(case) = host.as_ref().filter(|_| is_wanted).and_then(|host| self.case_of(host, probe)) {
                kind = Some(own_kind);
                shown.push((probe, case));
            }
        }
        let (first, case) = shown.first()?;
        let claim = hosts[&first.hole]
            .as_ref()
            .filter(|_| first.expected == Expected::Same)
            .and_then(|host| self.trait_added(host, case));
        let construct = claim.clone().unwrap_or_else(|| self.kind_of(first));
        let places = likeliest(self.rule_places(slip, first));
        let examples =
            shown.into_iter().map(|(probe, case)| Example { case, what: Text::new(|it| self.what(probe, it)) });
        Some(Difference {
            claim: claim.map(Claim::Trait),
            places,
            ..Difference::new(kind?, &construct, examples.collect())
        })
    }

    fn case_of(&self, host: &Host, probe: &Probe) -> Option<Case> {
        let verdict = if let Expected::Error { verdict, .. } = probe.expected { verdict } else { Verdict::Valid };
        self.parsers
            .reference
            .scored_case(self.writer.deliver(&host.with(&probe.text)))
            .filter(|it| it.verdict == verdict)
    }

    /// The first of the manifest's traits that a probe gives its host.
    fn trait_added(&self, host: &Host, case: &Case) -> Option<String> {
        let language = self.parsers.reference.language;
        let usual = self.writer.deliver(&host.with(&host.usual));
        let (without, with) = (language.read(&usual), language.read(&case.program));
        language.manifest.traits.iter().find(|(_, it)| with.shows(it) && !without.shows(it)).map(|(id, _)| id.clone())
    }

    /// The reference's token that a probe is about.
    fn kind_of(&self, probe: &Probe) -> String {
        let reference = self.parsers.reference;
        match (&probe.expected, probe.hole) {
            (Expected::Error { verdict: Verdict::Lexical, kind, .. }, _) => kind.clone(),
            (_, Hole::Token(token)) => reference.lexicon.tokens[token].kind.clone(),
            (_, Hole::Space) => {
                let comment = reference.language.rules.extras.iter().find(|extra| extra.contains("comment"));
                comment.filter(|_| !probe.text.trim().is_empty()).map_or("space".into(), String::clone)
            }
        }
    }

    fn what(&self, probe: &Probe, locale: Locale) -> String {
        let reference = self.parsers.reference;
        let (text, name) = (quote(&probe.text), reference.language.name_of(&self.kind_of(probe), locale));
        match (&probe.expected, probe.hole) {
            (Expected::Error { verdict: Verdict::Lexical, kind, .. }, _) if kind == "ERROR" => text,
            (Expected::Error { verdict: Verdict::Lexical, .. }, _) => {
                tr!(locale, "{name}, como en {text}", "{name}, as in {text}")
            }
            (Expected::Same, Hole::Token(token)) if reference.lexicon.tokens[token].is_keyword() => {
                tr!(locale, "la palabra reservada {name} escrita {text}", "the reserved word {name} written {text}")
            }
            (_, Hole::Token(_)) => tr!(locale, "{text} como {name}", "{text} as {name}"),
            (_, Hole::Space) => tr!(locale, "{text} entre dos tokens", "{text} between two tokens"),
        }
    }

    fn rule_places(&self, slip: &Slip, probe: &Probe) -> Vec<Place> {
        let (sources, text, quoted) = (&self.sources, probe.text.as_str(), quote(&probe.text));
        let label = |es: &str, en: &str| Text::new(|locale| format!("{} {quoted}", locale.pick(es, en)));
        let rule_of = |text: &str| sources.rule_at(text, 0).map(|(rule, _)| rule);
        let (rule, parts, label) = match (slip, &probe.expected) {
            (Slip::Unreserved(keyword), _) => return self.rules_for(*keyword),
            (Slip::TooWide(rule) | Slip::Splits(rule), Expected::Error { span, .. }) => {
                let offending = text.get(span.clone()).unwrap_or(text);
                let label = match slip {
                    Slip::Splits(_) => label("esto lee solo el principio de", "this reads only the start of"),
                    _ => label("esto deja pasar", "this lets in"),
                };
                let start =
                    offending.get(..sources.rule_at(offending, 0).map_or(0, |(_, end)| end)).unwrap_or_default();
                (rule.clone().ok(), vec![offending, text, start], label)
            }
            (Slip::ExtraWord(rule), _) => {
                (Some(*rule), vec![text], label("el lenguaje no reserva", "the language does not reserve"))
            }
            _ => {
                let usual = match probe.hole {
                    Hole::Token(token) => &self.parsers.reference.lexicon.tokens[token].sample,
                    Hole::Space if text.trim().is_empty() => " ",
                    Hole::Space => text,
                };
                let label = match *slip == Slip::KeywordCase && !sources.scanner.ignores_case {
                    true => label("sin `%ignorecase`, esto no admite", "without `%ignorecase`, this does not take"),
                    false => label("esto no admite", "this does not take"),
                };
                (rule_of(usual), vec![usual], label)
            }
        };
        rule.map(|rule| sources.rule(rule, &parts, &label)).unwrap_or_default()
    }
}
