//! Refusals that the walk finds but that the scanner is to blame for: a token that it does not know, that it takes for
//! another, or that it knows only when fused with its neighbour.

use std::collections::{BTreeMap, BTreeSet};

use super::findings::Difference;
use super::study::Study;
use super::walk::{Parsers, Point, Takers};
use crate::base::locale::{Locale, Text, both, tr};
use crate::specs::cup::{EOF, ERROR, Symbol};
use crate::specs::{Place, likeliest};

impl Study<'_> {
    /// The tokens, single or fused, that the scanner gives no terminal of their own.
    ///
    /// A walk that goes on past one has the parsers reading different programs, and finds faults that are not there.
    /// So it is made again, with these tokens refused.
    pub fn misread_tokens(&self) -> BTreeSet<usize> {
        let alphabet = self.parsers.alphabet;
        let tokens = (0..alphabet.plain).filter(|&token| token != EOF && self.is_misread(token));
        tokens.chain(alphabet.fused().filter(|&fused| self.twin(fused).is_some())).collect()
    }

    fn is_misread(&self, token: usize) -> bool {
        let Parsers { reference, alphabet, .. } = self.parsers;
        let terminals = alphabet.letters[token].terminals.as_deref().unwrap_or_default();
        if terminals.is_empty() || terminals.contains(&ERROR) {
            return true;
        }
        let count = |takers: Takers| self.walk.points.iter().filter(|point| point.takers[token] == takers).count();
        match self.twin(token) {
            Some(twin) if Some(twin) == reference.lexicon.name_token() => true,
            // Two tokens may rightly share a terminal, as `<` and `==` can. Then no other terminal is left waiting.
            Some(_) => !self.unused_terminals().is_empty() && count(Takers::OnlyReference) > count(Takers::Both),
            None => terminals.len() > 1 && count(Takers::Both) == 0 && count(Takers::OnlyReference) > 0,
        }
    }

    /// Another token that the scanner gives the same terminals.
    fn twin(&self, letter: usize) -> Option<usize> {
        let Parsers { reference, alphabet, .. } = self.parsers;
        let own =
            alphabet.letters[letter].terminals.as_ref().filter(|_| Some(letter) != reference.lexicon.name_token())?;
        (0..alphabet.plain).find(|&other| other != letter && alphabet.letters[other].terminals.as_ref() == Some(own))
    }

    /// The terminals that the grammar waits for and that no token gives.
    fn unused_terminals(&self) -> Vec<usize> {
        let Parsers { student, alphabet, .. } = self.parsers;
        let symbols = (0..student.productions.len()).flat_map(|production| student.right(production));
        let terminals = symbols.filter_map(|symbol| if let Symbol::Terminal(it) = symbol { Some(*it) } else { None });
        let given = || alphabet.letters[..alphabet.plain].iter().flat_map(|letter| &letter.terminals).flatten();
        terminals.filter(|terminal| *terminal != ERROR && given().all(|it| it != terminal)).collect()
    }

    /// The letter that the scanner misreads or fuses, if that is why the parsers part at a letter after a path.
    pub fn scanner_blame(&self, path: &[usize], student: &[usize], letter: usize, takers: Takers) -> Option<usize> {
        let alphabet = self.parsers.alphabet;
        let is_refused = takers == Takers::OnlyReference;
        if letter >= alphabet.plain {
            let misread = alphabet.letters[letter].tokens.iter().copied().find(|it| alphabet.misread.contains(it));
            return if is_refused { Some(letter) } else { misread.or(self.twin(letter).map(|_| letter)) };
        }
        if alphabet.misread.contains(&letter) {
            let stands_in = |&fused: &usize| {
                let is_taken = |point: &Point| point.takers[fused] == Takers::Both;
                alphabet.letters[fused].tokens.contains(&letter) && self.walk.points.iter().any(is_taken)
            };
            return alphabet.fused().find(stands_in).or(Some(letter));
        }
        let starts_here = |&fused: &usize| {
            alphabet.letters[fused].tokens[0] == letter && self.parsers.student_after(student, fused).is_some()
        };
        let previous = path.last().filter(|&&previous| previous < alphabet.plain);
        let with_previous = previous.and_then(|&previous| alphabet.fused_with((previous, letter)));
        alphabet.fused().find(starts_here).or(with_previous).filter(|_| is_refused)
    }

    pub fn scanner_blame_at(&self, point: &Point, letter: usize) -> Option<usize> {
        self.scanner_blame(&point.path, &point.stacks.student, letter, point.takers[letter])
    }

    /// The differences, by the letter to blame.
    pub fn misreadings(&self) -> BTreeMap<usize, Difference> {
        let mut refusals: BTreeMap<usize, Vec<(&Point, usize)>> = BTreeMap::new();
        for (point, letter) in self.where_taken_by(Takers::OnlyReference) {
            if let Some(blamed) = self.scanner_blame_at(point, letter) {
                refusals.entry(blamed).or_default().push((point, letter));
            }
        }
        let describe = |(blamed, refusals): (usize, Vec<_>)| Some((blamed, self.misreading(blamed, &refusals)?));
        refusals.into_iter().filter_map(describe).collect()
    }

    fn misreading(&self, blamed: usize, refusals: &[(&Point, usize)]) -> Option<Difference> {
        let is_fused = blamed >= self.parsers.alphabet.plain;
        let what =
            Text::new(|it| if is_fused { self.what_is_fused(blamed, it) } else { self.what_is_misread(blamed, it) });
        let difference = self.refusal(refusals, |_| what.clone())?;
        // A construct that is missing from the scanner and the grammar alike is still to be written.
        let is_unwritten = !is_fused && self.unused_terminals().is_empty();
        let claims = difference.unwritten().filter(|_| is_unwritten).cloned().into_iter().collect();
        Some(Difference { claims, places: self.rules_for(blamed), ..difference })
    }

    /// The rule written for a letter, those that may have been meant for it, and the one that does read it.
    pub fn rules_for(&self, letter: usize) -> Vec<Place> {
        let (scanner, text) = (self.sources.scanner, &self.parsers.alphabet.letters[letter].text);
        let label = Text::new(|it| tr!(it, "esto es lo que lee {}", "this is what reads {}", self.name_of(letter, it)));
        let taking = self.sources.rule_at(text, 0).map(|(rule, _)| rule);
        let written = scanner.rules.iter().position(|rule| rule.pattern.literals().is_some_and(|it| it.contains(text)));
        let shadowed = both!("una regla anterior se le adelanta", "an earlier rule gets there first");
        let written =
            written.map(|rule| scanner.place_of(rule, if Some(rule) == taking { label.clone() } else { shadowed }));
        let unused =
            both!("ningún token del lenguaje llega a esta regla", "no token of the language gets to this rule");
        let meant =
            self.rules_of_unused_terminals(letter).into_iter().map(|rule| scanner.place_of(rule, unused.clone()));
        let taking = taking.map(|rule| scanner.place_of(rule, label.clone()));
        likeliest(written.into_iter().chain(meant).chain(taking))
    }

    /// The rules that give a terminal that no token gives. The one most like a token is often that token, misspelt.
    fn rules_of_unused_terminals(&self, letter: usize) -> Vec<usize> {
        let (scanner, alphabet) = (self.sources.scanner, self.parsers.alphabet);
        let Some(grammar) = self.sources.grammar.as_ref().filter(|_| letter < alphabet.plain) else {
            return Vec::new();
        };
        let unused = self.unused_terminals();
        let gives_one = |&rule: &usize| scanner.terminals_of(rule, grammar).iter().any(|it| unused.contains(it));
        let likeness = |&rule: &usize| {
            let written = scanner.rules[rule].pattern.literals().unwrap_or_default().concat();
            (100.0 * similar::TextDiff::from_chars(&written, &alphabet.letters[letter].text).ratio()) as usize
        };
        (0..scanner.rules.len()).filter(gives_one).max_by_key(likeness).into_iter().collect()
    }

    fn what_is_fused(&self, letter: usize, locale: Locale) -> String {
        let parts = self.parsers.alphabet.letters[letter].tokens.iter().map(|&it| self.name_of(it, locale));
        let (parts, fused) =
            (parts.collect::<Vec<_>>().join(locale.pick(" y ", " and ")), self.name_of(letter, locale));
        tr!(
            locale,
            "{parts} como tokens distintos: su analizador léxico lee {fused} de otro modo",
            "{parts} as separate tokens: its scanner reads {fused} in another way"
        )
    }

    fn what_is_misread(&self, token: usize, locale: Locale) -> String {
        let name = self.name_of(token, locale);
        match self.twin(token).map(|twin| self.name_of(twin, locale)) {
            Some(twin) => tr!(
                locale,
                "{name}, que su analizador léxico lee como {twin}",
                "{name}, which its scanner reads as {twin}"
            ),
            None => tr!(
                locale,
                "{name}, que su analizador léxico no reconoce",
                "{name}, which its scanner does not recognise"
            ),
        }
    }
}
