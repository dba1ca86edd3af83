//! Turns each slip in the student's scanner into a difference: small programs that show it, words for it, and its rule.

use std::collections::{BTreeMap, HashSet};

use super::findings::{Claim, Difference, Example, Kind, MAX_VARIED_EXAMPLES};
use super::forms::malformed;
use super::probes::{self, Expected, Hole, Host, Probe};
use super::slips::{Culprit, Slip, asked};
use super::study::Study;
use super::walk::Takers;
use crate::base::locale::{Locale, Text, both, tr};
use crate::cases::case::Case;
use crate::language::reference::Verdict;
use crate::language::reference::explain::quote;
use crate::specs::inspection::Remark;
use crate::specs::{Place, likeliest};

/// How many of a slip's programs are put to the reference, and how many are kept.
const MAX_TRIES: usize = 16;
const MAX_EXAMPLES: usize = 3;

/// A probe that the scanner misreads, in a program.
struct Shown<'a> {
    kind: Kind,
    probe: &'a Probe,
    host: Host,
    case: Case,
}

impl Study<'_> {
    pub fn lexical_differences(&self, probes: &[&Probe]) -> BTreeMap<Slip, Difference> {
        let mut slips: BTreeMap<Slip, Vec<(Kind, &Probe)>> = BTreeMap::new();
        for probe in probes {
            if let Some((kind, slip)) = self.slip(probe) {
                slips.entry(slip).or_default().push((kind, probe));
            }
        }
        let describe = |(slip, members): (Slip, Vec<_>)| Some((slip.clone(), self.describe_slip(&slip, members)?));
        slips.into_iter().filter_map(describe).collect()
    }

    fn describe_slip(&self, slip: &Slip, mut members: Vec<(Kind, &Probe)>) -> Option<Difference> {
        members.sort_by_cached_key(|&(kind, probe)| self.unfitness(kind, probe));
        let mut shown = members.iter().take(MAX_TRIES).filter_map(|&(kind, probe)| self.show(kind, probe));
        let first = shown.next()?;
        let (kind, claim) = (first.kind, self.trait_added(&first));
        let construct = claim.clone().unwrap_or_else(|| self.kind_of(first.probe));
        let places = likeliest(self.rule_places(slip, first.probe));
        let mut alike: Vec<Shown> =
            [first].into_iter().chain(shown.filter(|it| it.kind == kind)).take(MAX_EXAMPLES).collect();
        alike.extend(self.of_other_forms(&members, &alike));
        let examples = alike.into_iter().map(|it| self.lexical_example(it));
        let claims = claim.map(Claim::Trait).into_iter().collect();
        Some(Difference { claims, places, ..Difference::new(kind, &construct, examples.collect()) })
    }

    /// One program for each form of malformed text that a slip lets in, and that those already `kept` do not show.
    fn of_other_forms<'p>(&self, members: &[(Kind, &'p Probe)], kept: &[Shown]) -> Vec<Shown<'p>> {
        let form = |probe: &Probe| match &probe.expected {
            Expected::Error { verdict, span, .. } => malformed::key(&probe.text, span.clone(), *verdict),
            Expected::Same => None,
        };
        let mut forms: HashSet<String> = kept.iter().filter_map(|it| form(it.probe)).collect();
        let alike = members.iter().filter(|(kind, _)| *kind == kept[0].kind);
        let new = alike.filter(|(_, probe)| form(probe).is_some_and(|form| forms.insert(form)));
        new.take(MAX_VARIED_EXAMPLES - kept.len()).filter_map(|&(kind, probe)| self.show(kind, probe)).collect()
    }

    fn lexical_example(&self, Shown { probe, host, case, .. }: Shown) -> Example {
        let start = host.with(&probe.text)[host.before.len()..].find(&probe.text).map(|at| host.before.len() + at);
        let at = start.filter(|_| case.verdict == Verdict::Valid);
        Example { what: Text::new(|locale| self.what(probe, locale)), case, at }
    }

    /// The lowest makes the best example: one that the run will bear out, and that is easy to read.
    fn unfitness(&self, kind: Kind, probe: &Probe) -> impl Ord + use<> {
        // A scanner that printed something may have been reporting the error in words of its own.
        let scan = self.scans.get(&asked(self.parsers.reference, probe.hole, &probe.text));
        let has_printed = scan.is_some_and(|scan| scan.remark == Remark::Printed);
        let first_use = match probe.hole {
            Hole::Token(token) if self.parsers.reference.lexicon.tokens[token].is_keyword() => {
                self.walk.points.iter().position(|point| point.takers[token] == Takers::Both).unwrap_or(usize::MAX)
            }
            _ => 0,
        };
        let is_invisible = !probe.text.chars().all(|c| c.is_ascii_graphic());
        // Two strings read as one say more than a stray quote does. For a word, a refusal says the most.
        let is_quoted = probe.text.starts_with(['"', '\'']);
        (has_printed, (kind == Kind::Accepts) != is_quoted, is_invisible, first_use, probe.text.len())
    }

    fn show<'p>(&self, kind: Kind, probe: &'p Probe) -> Option<Shown<'p>> {
        let points = self.walk.points.iter().filter(|point| match probe.hole {
            Hole::Token(token) => point.takers[token] == Takers::Both && self.is_refused_at(point, probe),
            Hole::Space => true,
        });
        let host = probes::host(self.parsers, &self.writer, points, probe.hole)?;
        let verdict = if let Expected::Error { verdict, .. } = probe.expected { verdict } else { Verdict::Valid };
        let case = self.parsers.reference.scored_case(self.writer.deliver(&host.with(&probe.text)))?;
        (case.verdict == verdict).then_some(Shown { kind, probe, host, case })
    }

    /// The first of the manifest's traits that a refused probe gives its host.
    fn trait_added(&self, Shown { kind, host, case, .. }: &Shown) -> Option<String> {
        let language = self.parsers.reference.language;
        let usual = self.writer.deliver(&host.with(&host.usual));
        let (without, with) =
            (*kind == Kind::Refuses).then(|| (language.read(&usual), language.read(&case.program)))?;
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
        let (sources, text) = (self.sources, probe.text.as_str());
        let label = |es: &str, en: &str| Text::new(|locale| format!("{} {}", locale.pick(es, en), quote(text)));
        let too_little = label("esto no admite", "this does not take");
        let reading = |usual: &str, label: &Text| match sources.rule_at(usual, 0) {
            Some((rule, _)) => sources.rule(rule, &[usual], label),
            None => Vec::new(),
        };
        let sample = |token: usize| self.parsers.reference.lexicon.tokens[token].sample.as_str();
        match (slip, probe.hole) {
            (Slip::Unreserved(keyword), _) => self.rules_for(*keyword),
            (Slip::ExtraWord(rule), _) => {
                sources.rule(*rule, &[text], &label("el lenguaje no reserva", "the language does not reserve"))
            }
            (Slip::TooWide(culprit), _) => self.letting_in(culprit, probe, &label("esto deja pasar", "this lets in")),
            (Slip::Splits(culprit), _) => self.splitting(culprit, text),
            (Slip::KeywordCase, _) if sources.scanner.ignores_case => reading(&text.to_lowercase(), &too_little),
            (Slip::KeywordCase, _) => reading(
                &text.to_lowercase(),
                &label("sin `%ignorecase`, esto no admite", "without `%ignorecase`, this does not take"),
            ),
            (_, Hole::Token(token)) => reading(sample(token), &too_little),
            (Slip::NarrowSpace, _) => reading(" ", &too_little),
            (_, Hole::Space) => reading(text, &too_little),
        }
    }

    /// The rule that reports other malformed words, if there is one. Otherwise the rule that takes the start of this.
    fn splitting(&self, culprit: &Culprit, text: &str) -> Vec<Place> {
        let (Culprit::Rule(rule), quoted) = (culprit, quote(text)) else { return Vec::new() };
        let usual = self.parsers.reference.lexicon.named().map(|it| &self.parsers.reference.lexicon.tokens[it].sample);
        let is_reported = |other: &String| self.scans.get(other).is_some() && self.scans.terminals(other).is_none();
        let reporting = usual.map(|sample| format!("{sample}a")).filter(is_reported).find_map(|other| {
            let (rule, _) = self.sources.rule_at(&other, 0).filter(|&(_, end)| end == other.len())?;
            Some(self.sources.rule(rule, &[&other], &both!("esto no abarca {quoted}", "this does not cover {quoted}")))
        });
        let label = both!(
            "esto lee solo el principio de {quoted}; hace falta otra regla que lo lea entero y dé un error",
            "this reads only the start of {quoted}; another rule must read it whole and report an error"
        );
        [reporting.unwrap_or_default(), vec![self.sources.scanner.place_of(*rule, label)]].concat()
    }

    /// A rule that takes too much, with the macro that matches the offending text first.
    fn letting_in(&self, culprit: &Culprit, probe: &Probe, label: &Text) -> Vec<Place> {
        let (Culprit::Rule(rule), Expected::Error { span, .. }) = (culprit, &probe.expected) else { return Vec::new() };
        let offending = probe.text.get(span.clone()).unwrap_or(&probe.text);
        let taken = self.sources.rule_at(offending, 0).map_or("", |(_, end)| &offending[..end]);
        self.sources.rule(*rule, &[offending, &probe.text, taken], label)
    }
}
