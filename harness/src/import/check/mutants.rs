//! Valid programs with one thing changed at random, on which to compare the pack with the model.

use std::collections::BTreeSet;
use std::ops::Range;

use fastrand::Rng;

use crate::import::scanner::Lexer;
use crate::language::Language;

/// How many are drawn for each that is wanted, since some come out the same.
const DRAWS: usize = 3;

struct Base {
    /// With LF line ends.
    text: String,
    tokens: Vec<Range<usize>>,
}

struct Mutator {
    /// Spellings of the tokens that the model's scanner gives.
    tokens: Vec<String>,
    /// What tries a scanner: every character, malformed tokens, and the marks of comments.
    oddities: Vec<String>,
    random: Rng,
}

/// Up to `count` different ones, with LF line ends, drawn from each family of valid programs in turn.
pub fn mutants(language: &Language, lexer: &Lexer, families: &[Vec<&str>], count: usize) -> Vec<String> {
    let base = |program: &&str| {
        let reading = language.read(program);
        let tokens: Vec<_> = reading.tokens.iter().map(|token| token.span.clone()).collect();
        (!tokens.is_empty()).then(|| Base { text: reading.source.text().to_owned(), tokens })
    };
    let families = families.iter().map(|family| family.iter().filter_map(base).collect::<Vec<_>>());
    let families: Vec<Vec<Base>> = families.filter(|family| !family.is_empty()).collect();
    let mut mutator = Mutator::new(lexer);
    let mut seen: BTreeSet<String> = families.iter().flatten().map(|base| base.text.clone()).collect();
    let drawn = families.iter().cycle().take(count * DRAWS).map(|family| {
        let base = &family[mutator.random.usize(..family.len())];
        mutator.mutate(base)
    });
    drawn.filter(|text| seen.insert(text.clone())).take(count).collect()
}

impl Mutator {
    fn new(lexer: &Lexer) -> Self {
        let malformed = lexer.tokens.errors.iter().flat_map(|error| error.samples.clone());
        let marks = lexer.comments.iter().flat_map(|it| [it.open.clone(), it.close.clone(), it.sample()]);
        let special: Vec<String> = malformed.chain(marks).chain(["\n", "\t", "\"", "ñ"].map(String::from)).collect();
        // About as many draws go to the few special texts as to all the other characters.
        let special = special.iter().cycle().take((' '..='~').count()).cloned();
        Self {
            tokens: lexer.tokens.terminals.values().flat_map(|token| token.samples.clone()).collect(),
            oddities: (' '..='~').map(String::from).chain(special).collect(),
            random: Rng::with_seed(0),
        }
    }

    fn mutate(&mut self, Base { text, tokens }: &Base) -> String {
        let at = self.random.usize(..tokens.len());
        let Range { start, end } = tokens[at].clone();
        let (lexeme, next) = (&text[start..end], tokens.get(at + 1).cloned().unwrap_or(end..end));
        let token = &self.tokens[self.random.usize(..self.tokens.len())];
        let oddity = &self.oddities[self.random.usize(..self.oddities.len())];
        let inside = text.floor_char_boundary(self.random.usize(start..end));
        let (range, new) = match self.random.u8(..12) {
            0 | 1 => (start..end, " ".to_owned()),
            2 => (start..end, format!("{lexeme} {lexeme}")),
            3 | 4 => (start..end, format!(" {token} ")),
            5 => (start..start, format!(" {token} ")),
            6 => (start..next.end, format!("{} {lexeme}", &text[next.clone()])),
            7 => (end..next.start, String::new()),
            8 => (
                start..end,
                if lexeme.to_uppercase() == lexeme { lexeme.to_lowercase() } else { lexeme.to_uppercase() },
            ),
            9 => (inside..inside, oddity.clone()),
            10 => (end..end, oddity.clone()),
            _ => (inside..text.len(), String::new()),
        };
        [&text[..range.start], &new, &text[range.end..]].concat()
    }
}
