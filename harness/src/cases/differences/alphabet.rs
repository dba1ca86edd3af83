//! The texts that the two parsers are stepped over, each with the reference's tokens and the student's terminals.
//!
//! The student's own scanner says what the terminals are, so their names do not matter. A token may be several
//! terminals, as a string read in pieces is, and several tokens may be fused into one, as in `"entonces:"`.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::lexicon::Lexicon;
use crate::language::manifest::LineEnds;
use crate::language::shape::would_join;
use crate::specs::cup::EOF;
use crate::specs::inspection::{Remark, Scan};

/// A scanner that fuses more than this is at odds with the language in some other way.
const MAX_FUSED: usize = 24;

/// What the student's scanner made of each text that it was given.
pub struct Scans(pub HashMap<String, Scan>);

impl Scans {
    /// A text as the scanner is given it. The space ends its last token as a program would.
    pub fn delivered(text: &str) -> String {
        format!("{text} ")
    }

    /// Nothing, if the scanner never got as far as this text.
    pub fn get(&self, text: &str) -> Option<&Scan> {
        self.0.get(text)
    }

    /// Nothing, if the scanner reports an error in the text.
    pub fn terminals(&self, text: &str) -> Option<&[usize]> {
        let scan = self.get(text).filter(|scan| matches!(scan.remark, Remark::Quiet | Remark::Printed))?;
        Some(&scan.terminals)
    }
}

#[derive(Clone, Debug)]
pub struct Letter {
    pub text: String,
    pub tokens: Vec<usize>,
    /// Nothing, if the student's scanner reports an error.
    pub terminals: Option<Vec<usize>>,
}

#[derive(Clone)]
pub struct Alphabet {
    /// One for each token of the reference, with that token's number, and then the fused ones.
    pub letters: Vec<Letter>,
    /// How many are not fused.
    pub plain: usize,
    /// For two tokens that the scanner fuses when they are written in the usual way: what keeps them apart.
    pub separators: HashMap<(usize, usize), String>,
    /// The tokens that count as refused everywhere, because the scanner takes them for something else.
    pub misread: BTreeSet<usize>,
    /// The pack's, unless the scanner takes only the other kind.
    pub line_ends: LineEnds,
}

/// The ways in which two tokens may be written side by side.
pub struct Spacings {
    /// The pairs of tokens that some program has in a row.
    pub pairs: Vec<(usize, usize)>,
    /// A space, two spaces, a line end, and a comment if the language has one.
    pub separators: Vec<String>,
}

impl Spacings {
    /// Each separator that a pair can have, with the pair so written.
    fn spellings(&self, lexicon: &Lexicon, (first, second): (usize, usize)) -> Vec<(&str, String)> {
        let [left, right] = [first, second].map(|token| &lexicon.tokens[token]);
        let touching = format!("{}{}", left.sample, right.sample);
        let may_touch =
            !would_join(&left.sample, &right.sample) && lexicon.split(&touching) == Some(vec![first, second]);
        // Only keywords and signs are ever fused across a space.
        let count = if left.is_named || right.is_named { 1 } else { self.separators.len() };
        let apart =
            self.separators[..count].iter().map(|it| (it.as_str(), format!("{}{it}{}", left.sample, right.sample)));
        may_touch.then_some(("", touching)).into_iter().chain(apart).collect()
    }

    /// Every text that [`Alphabet::new`] asks about.
    pub fn texts(&self, lexicon: &Lexicon) -> Vec<String> {
        let samples = lexicon.tokens.iter().map(|token| token.sample.clone());
        let spaces = ["\n", "\r\n"].map(String::from).into_iter().chain(self.separators.iter().cloned());
        let pairs = self.pairs.iter().flat_map(|&pair| self.spellings(lexicon, pair)).map(|(_, text)| text);
        samples.chain(spaces).chain(pairs).collect()
    }
}

impl Alphabet {
    /// The alphabet of a compiler whose terminals are the reference's own tokens.
    pub fn identity(lexicon: &Lexicon, line_ends: LineEnds) -> Self {
        Self::of_tokens(lexicon, line_ends, |token| Some(vec![token]))
    }

    fn of_tokens(lexicon: &Lexicon, line_ends: LineEnds, terminals: impl Fn(usize) -> Option<Vec<usize>>) -> Self {
        let letter = |token: usize| Letter {
            text: lexicon.tokens[token].sample.clone(),
            tokens: vec![token],
            terminals: if token == EOF { Some(vec![EOF]) } else { terminals(token) },
        };
        let letters: Vec<Letter> = (0..lexicon.tokens.len()).map(letter).collect();
        Self { plain: letters.len(), letters, separators: HashMap::new(), misread: BTreeSet::new(), line_ends }
    }

    /// `literals` are texts that the student's own rules match.
    pub fn new(lexicon: &Lexicon, spacings: &Spacings, literals: &[String], scans: &Scans, usual: LineEnds) -> Self {
        let is_skipped = |text: &str| scans.terminals(text) == Some(&[]);
        let line_ends = [usual, LineEnds::Lf, LineEnds::Crlf].into_iter().find(|it| is_skipped(&it.apply("\n")));
        let terminals = |token: usize| scans.terminals(&lexicon.tokens[token].sample).map(Vec::from);
        let mut alphabet = Self::of_tokens(lexicon, line_ends.unwrap_or(usual), terminals);
        for text in literals {
            if let Some(tokens) = lexicon.split(text).filter(|tokens| tokens.len() > 1)
                && scans.terminals(text).is_some_and(|terminals| terminals.len() == 1)
            {
                alphabet.add_if_fused(text, tokens, scans);
            }
        }
        for &pair in &spacings.pairs {
            let mut spellings = spacings.spellings(lexicon, pair);
            spellings.retain(|(separator, _)| separator.is_empty() || is_skipped(separator));
            for (_, text) in &spellings {
                alphabet.add_if_fused(text, vec![pair.0, pair.1], scans);
            }
            let is_apart = |text: &str| alphabet.reads_apart(text, &[pair.0, pair.1], scans);
            let apart = spellings.iter().find(|(separator, text)| !separator.is_empty() && is_apart(text));
            if let Some((separator, _)) = apart.filter(|_| alphabet.fused_with(pair).is_some()) {
                alphabet.separators.insert(pair, separator.to_string());
            }
        }
        alphabet
    }

    fn reads_apart(&self, text: &str, tokens: &[usize], scans: &Scans) -> bool {
        scans.get(text).is_none() || scans.terminals(text) == self.terminals(tokens).as_deref()
    }

    fn add_if_fused(&mut self, text: &str, tokens: Vec<usize>, scans: &Scans) {
        let terminals = scans.terminals(text).map(Vec::from);
        let is_known = self.letters.iter().any(|letter| letter.tokens == tokens && letter.terminals == terminals);
        if !is_known && !self.reads_apart(text, &tokens, scans) && self.letters.len() < self.plain + MAX_FUSED {
            self.letters.push(Letter { text: text.to_owned(), tokens, terminals });
        }
    }

    pub fn fused(&self) -> Range<usize> {
        self.plain..self.letters.len()
    }

    /// A fused letter that has these two tokens in a row.
    pub fn fused_with(&self, (first, second): (usize, usize)) -> Option<usize> {
        self.fused().find(|&letter| self.letters[letter].tokens.windows(2).any(|pair| pair == [first, second]))
    }

    pub fn tokens(&self, letters: &[usize]) -> Vec<usize> {
        letters.iter().flat_map(|&letter| &self.letters[letter].tokens).copied().collect()
    }

    pub fn terminals(&self, letters: &[usize]) -> Option<Vec<usize>> {
        let each = letters.iter().map(|&letter| self.letters[letter].terminals.as_deref());
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }

    /// Where each letter starts among the terminals, and where the last one ends.
    pub fn offsets(&self, letters: &[usize]) -> Vec<usize> {
        let ends = letters.iter().scan(0, |end, &letter| {
            *end += self.letters[letter].terminals.as_ref().map_or(0, Vec::len);
            Some(*end)
        });
        [0].into_iter().chain(ends).collect()
    }

    /// Letters that the scanner reads as these terminals.
    pub fn spelling_of(&self, mut terminals: &[usize]) -> Option<Vec<usize>> {
        let mut letters = Vec::new();
        while !terminals.is_empty() {
            let lengths = self.letters.iter().enumerate().filter_map(|(number, letter)| {
                let own = letter.terminals.as_ref().filter(|own| !own.is_empty() && terminals.starts_with(own))?;
                (!self.misread.contains(&number)).then_some((number, own.len()))
            });
            let (letter, length) = lengths.min_by_key(|&(_, length)| std::cmp::Reverse(length))?;
            letters.push(letter);
            terminals = &terminals[length..];
        }
        Some(letters)
    }
}

/// The letters that are just some terminals, given [`Alphabet::offsets`].
/// Nothing, if a letter is only partly among them.
pub fn letters_in(offsets: &[usize], terminals: Range<usize>) -> Option<Range<usize>> {
    let letter = |offset: usize| offsets.iter().position(|&it| it == offset);
    Some(letter(terminals.start)?..letter(terminals.end)?)
}
