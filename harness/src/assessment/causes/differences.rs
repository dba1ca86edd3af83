//! Causes from the comparison of grammars. They are no guesses: each has its place and a program that shows it.

use std::collections::{BTreeMap, BTreeSet};

use super::cause::{Cause, Example};
use super::symptom::Symptom;
use crate::assessment::confirm::Confirmed;
use crate::assessment::marks::Check;
use crate::assessment::observation::Outcome;
use crate::base::locale::{Locale, Text, tr};
use crate::cases::differences::findings::{Claim, Kind};
use crate::cases::features::{Feature, held};
use crate::language::{Language, node_of};
use crate::specs::{Place, likeliest};

/// How many ways in which one fault shows its title gives.
const MAX_PHRASES: usize = 3;

/// A difference, with the features that it says the compiler never takes and that no passing case has.
type Member<'a> = (&'a Confirmed, Vec<Feature>);

/// The differences that one slip explains.
pub struct Fault<'a>(Vec<&'a Confirmed>);

pub fn faults(confirmed: &[Confirmed]) -> Vec<Fault<'_>> {
    let mut by_number: BTreeMap<usize, Vec<&Confirmed>> = BTreeMap::new();
    // Operators that are refused are refused at some production too, and are reported there.
    for one in confirmed.iter().filter(|it| it.difference.kind != Kind::RefusesOperators) {
        by_number.entry(one.difference.fault).or_default().push(one);
    }
    by_number.into_values().map(Fault).collect()
}

impl Fault<'_> {
    /// The digests of the inputs that go wrong here before anywhere else.
    pub fn explains(&self) -> impl Iterator<Item = &String> {
        self.0.iter().flat_map(|it| &it.difference.explains)
    }

    /// `is_passed` says whether the compiler accepts some valid program that has a feature.
    pub fn cause(&self, language: &Language, cases: Vec<usize>, is_passed: &dyn Fn(&Feature) -> bool) -> Cause {
        let features_of =
            |it: &Confirmed| it.difference.claims.iter().map(feature).filter(|it| !is_passed(it)).collect();
        let mut members: Vec<Member> = self.0.iter().map(|&it| (it, features_of(it))).collect();
        members.sort_by_key(|(it, _)| (std::cmp::Reverse(it.difference.explains.len()), it.example.case.program.len()));
        let first = members[0].0;
        let (kind, is_accepted) = (first.difference.kind, first.example.case.expects_error());
        let symptom = if is_accepted { Symptom::Accepts } else { Symptom::Rejects };
        let title = Text::new(|locale| title(language, &members, locale));
        let cause = Cause::new(language, symptom, title, &first.difference.construct, cases);
        Cause {
            construct: if kind == Kind::Misgroups { Check::Precedence.name().into() } else { cause.construct.clone() },
            places: self.places(),
            example: Example::Found((first.example.case.clone(), first.result.clone()).into()),
            groupings: first.difference.groupings.clone(),
            check: Some(Check::failed_by(kind)),
            features: members.into_iter().flat_map(|(_, features)| features).collect(),
            ..cause
        }
    }

    /// Each difference's likeliest place comes before any one's second.
    fn places(&self) -> Vec<Place> {
        let mut ranked: Vec<_> = self.0.iter().flat_map(|it| it.difference.places.iter().enumerate()).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        likeliest(ranked.into_iter().map(|(_, place)| place.clone()))
    }
}

fn feature(claim: &Claim) -> Feature {
    match claim.clone() {
        Claim::Construct(kind) => Feature::Node(kind),
        Claim::Child { slot, child } => Feature::Holds(slot, child),
        Claim::Trait(id) => Feature::Trait(id),
    }
}

fn title(language: &Language, members: &[Member], locale: Locale) -> String {
    let features: BTreeSet<&Feature> = members.iter().flat_map(|(_, features)| features).collect();
    let mut phrases: Vec<String> = Vec::new();
    let mut has_example = false;
    for (confirmed, feature) in members.iter().map(|(confirmed, own)| (confirmed, own.first())) {
        // One example of a refusal stands for the others.
        let is_example = feature.is_none() && confirmed.difference.kind == Kind::Refuses;
        let phrase = match feature {
            Some(feature) => never_taken(language, feature, &features, locale),
            None => shown(confirmed, locale),
        };
        let is_said = phrases.contains(&phrase) || is_example && has_example;
        if !is_said {
            phrases.push(phrase);
        }
        has_example |= is_example;
    }
    phrases.truncate(MAX_PHRASES);
    phrases.join("; ")
}

/// A feature that the compiler never takes, together with those of `all` that are like it.
fn never_taken(language: &Language, feature: &Feature, all: &BTreeSet<&Feature>, locale: Locale) -> String {
    match feature {
        Feature::Node(_) => {
            let nodes = all.iter().filter(|it| matches!(it, Feature::Node(_)));
            let names = nodes.map(|it| it.describe(language, locale)).collect::<Vec<_>>().join(", ");
            tr!(locale, "falta por escribir: {names}", "still to write: {names}")
        }
        Feature::Holds(slot, _) => {
            let children = children_in(slot, all);
            let is_alike = |other: &&String| node_of(other) == node_of(slot) && children_in(other, all) == children;
            let slots = all.iter().filter_map(|it| if let Feature::Holds(other, _) = it { Some(other) } else { None });
            Symptom::Rejects.title(
                &held(language, &slots.filter(is_alike).collect::<Vec<_>>(), &children, locale),
                false,
                locale,
            )
        }
        _ => Symptom::Rejects.title(&feature.describe(language, locale), feature.is_layout(language), locale),
    }
}

fn children_in<'a>(slot: &str, features: &BTreeSet<&'a Feature>) -> Vec<&'a String> {
    let child = |feature: &&'a Feature| match feature {
        Feature::Holds(own, child) if own == slot => Some(child),
        _ => None,
    };
    features.iter().filter_map(child).collect()
}

/// What the compiler was seen to do with a difference's example.
fn shown(Confirmed { difference, example, result }: &Confirmed, locale: Locale) -> String {
    let what = example.what.get(locale);
    match difference.kind {
        Kind::Accepts if result.observed.outcome == Outcome::Valid => tr!(locale, "acepta {what}", "accepts {what}"),
        Kind::Accepts => tr!(locale, "no da error sintáctico ante {what}", "gives no syntax error for {what}"),
        Kind::NoLexicalError => tr!(locale, "no da error léxico ante {what}", "gives no lexical error for {what}"),
        Kind::Refuses | Kind::RefusesOperators => tr!(locale, "rechaza {what}", "rejects {what}"),
        Kind::Misgroups => tr!(
            locale,
            "precedencia o asociatividad equivocada: lee {what}",
            "wrong precedence or associativity: reads {what}"
        ),
    }
}
