//! Writes letters out as a readable program, in the style that `[generate]` in the manifest describes.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::alphabet::Scans;
use super::reference::Outline;
use super::walk::Parsers;
use crate::base::text;
use crate::language::manifest::Generation;
use crate::language::shape::would_join;
use crate::specs::cup::{EOF, Symbol};

const INDENT: &str = "  ";
/// What ends a line in a pack that does not say which constructs start one.
const USUAL_TERMINATORS: [&str; 2] = [";", "{"];
/// How many letters are quoted before and after the one that matters.
const QUOTED: (usize, usize) = (14, 8);

pub struct Program {
    /// With LF line ends.
    pub text: String,
    /// By letter.
    pub spans: Vec<Range<usize>>,
}

impl Program {
    /// A letter, with what is near it on its line or, if it starts one, on the line before.
    pub fn quote_around(&self, letter: usize) -> String {
        let same_line = |a: usize, b: usize| !self.text[self.spans[a].end..self.spans[b].start].contains('\n');
        let previous = letter.saturating_sub(1);
        let before = (letter.saturating_sub(QUOTED.0)..previous).rev().take_while(|&it| same_line(it, previous)).last();
        let after = (letter + 1..self.spans.len()).take(QUOTED.1).take_while(|&it| same_line(letter, it)).last();
        let text = &self.text[self.spans[before.unwrap_or(previous)].start..self.spans[after.unwrap_or(letter)].end];
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

pub struct Writer<'a> {
    parsers: Parsers<'a>,
    style: &'a Generation,
    /// Without them, every spelling of a name is taken to be safe.
    scans: Option<&'a Scans>,
    /// The tokens that end the constructs that start lines.
    terminators: BTreeSet<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(parsers: Parsers<'a>, scans: Option<&'a Scans>) -> Self {
        let (bnf, lexicon) = (&parsers.reference.bnf, &parsers.reference.lexicon);
        let style = &parsers.reference.language.manifest.generate;
        let of_lines = bnf.productions.iter().filter(|production| {
            let nonterminal = &bnf.nonterminals[production.left];
            nonterminal.is_construct && style.lines.contains(&nonterminal.rule)
        });
        let last_tokens = of_lines.filter_map(|production| match production.steps.last()?.symbol {
            Symbol::Terminal(token) => Some(token),
            Symbol::Nonterminal(_) => None,
        });
        let usual = USUAL_TERMINATORS.iter().filter(|_| style.lines.is_empty()).filter_map(|it| lexicon.number_of(it));
        Self { parsers, style, scans, terminators: last_tokens.chain(usual).collect() }
    }

    /// The first `valid` letters are laid out by their constructs. What follows an error has none to go by.
    pub fn write(&self, letters: &[usize], valid: usize) -> Program {
        let alphabet = self.parsers.alphabet;
        let outline = self.parsers.reference.outline(&alphabet.tokens(&letters[..valid]));
        let mut program = Program { text: String::new(), spans: Vec::new() };
        let mut taken = HashMap::new();
        let (mut at, mut previous) = (0, None);
        for (index, letter) in letters.iter().map(|&letter| &alphabet.letters[letter]).enumerate() {
            let token = letter.tokens[0];
            if let Some(previous) = previous.filter(|_| token != EOF) {
                let by_constructs = index < valid && !self.style.lines.is_empty();
                let line =
                    if by_constructs { self.line_of(&outline, at, token) } else { self.guess_line(previous, token) };
                program.text += &self.separator(previous, token, line);
            }
            let name =
                (index < valid && letter.tokens.len() == 1).then(|| self.spelling(&outline, at, token, &mut taken));
            let start = program.text.len();
            program.text += &name.flatten().unwrap_or_else(|| text::unix_lines(&letter.text));
            program.spans.push(start..program.text.len());
            at += letter.tokens.len();
            previous = letter.tokens.last().copied();
        }
        program.text.push('\n');
        program
    }

    /// A program as the compiler gets it.
    pub fn deliver(&self, text: &str) -> String {
        self.parsers.alphabet.line_ends.apply(text)
    }

    fn kind(&self, token: usize) -> &String {
        &self.parsers.reference.lexicon.tokens[token].kind
    }

    /// The depth of the line that a token starts, if it starts one.
    fn line_of(&self, outline: &Outline, at: usize, token: usize) -> Option<usize> {
        let lines: Vec<_> =
            outline.around(at).filter(|it| self.style.lines.iter().any(|line| line == it.kind)).collect();
        let starts_line = lines.iter().any(|it| it.span.start == at) || self.style.lines.contains(self.kind(token));
        starts_line.then_some(lines.len())
    }

    fn guess_line(&self, previous: usize, token: usize) -> Option<usize> {
        if self.style.lines.contains(self.kind(token)) {
            return Some(0);
        }
        let ends_line = self.terminators.contains(&previous) && !self.style.tight_before.contains(self.kind(token));
        let opens_block =
            self.style.lines.contains(self.kind(previous)) && !self.style.tight_before.contains(self.kind(token));
        (ends_line || opens_block && self.parsers.reference.lexicon.tokens[token].is_named).then_some(1)
    }

    fn separator(&self, previous: usize, token: usize, line: Option<usize>) -> String {
        match (self.parsers.alphabet.separators.get(&(previous, token)), line) {
            (Some(separator), _) => text::unix_lines(separator),
            (None, Some(depth)) => format!("\n{}", INDENT.repeat(depth)),
            (None, None) if self.touches(previous, token) => String::new(),
            (None, None) => " ".into(),
        }
    }

    fn touches(&self, previous: usize, token: usize) -> bool {
        let lexicon = &self.parsers.reference.lexicon;
        let [left, right] = [previous, token].map(|it| &lexicon.tokens[it]);
        let opens = |kind: &String| self.style.tight_after.contains(kind);
        let is_tight =
            opens(&left.kind) || self.style.tight_before.contains(&right.kind) || left.is_named && opens(&right.kind);
        is_tight
            && !would_join(&left.sample, &right.sample)
            && self.parsers.alphabet.fused_with((previous, token)).is_none()
            && lexicon.split(&format!("{}{}", left.sample, right.sample)) == Some(vec![previous, token])
    }

    /// The next spelling that the manifest gives for a named token in its slot, if the scanner reads it rightly.
    fn spelling(
        &self,
        outline: &Outline,
        at: usize,
        token: usize,
        taken: &mut HashMap<String, usize>,
    ) -> Option<String> {
        let Parsers { reference, alphabet, .. } = self.parsers;
        let named = Some(&reference.lexicon.tokens[token]).filter(|token| token.is_named)?;
        let slot = outline.name_of(*outline.slots.get(at)?)?;
        let texts = self.style.fill.get(&format!("{slot}:{}", named.kind)).or(self.style.fill.get(&slot))?;
        let count = taken.entry(slot).and_modify(|count| *count += 1).or_default();
        let text = texts.get(*count % texts.len().max(1)).filter(|text| !text.starts_with('{'))?;
        let is_safe =
            self.scans.is_none_or(|scans| scans.terminals(text) == alphabet.letters[token].terminals.as_deref());
        (is_safe && reference.lexicon.split(text) == Some(vec![token])).then(|| text.clone())
    }

    /// Where the manifest's declaration goes among some letters that use the name, and its own letters.
    pub fn declaration(&self, letters: &[usize]) -> Option<(usize, Vec<usize>)> {
        let Parsers { reference, alphabet, .. } = self.parsers;
        let declaration = self.style.declare.as_ref()?;
        let kind = |&letter: &usize| self.kind(alphabet.letters[letter].tokens[0]);
        let stops =
            |letter: &usize| declaration.before.contains(kind(letter)) || declaration.unless.contains(kind(letter));
        let at = if declaration.before.is_empty() { 0 } else { letters.iter().position(stops)? };
        let is_used = letters[at..].iter().any(|letter| declaration.text.contains(&format!("{{{}}}", kind(letter))));
        let is_wanted = is_used && !declaration.unless.contains(kind(letters.get(at)?));
        Some((at, reference.lexicon.split(&declaration.text).filter(|_| is_wanted)?))
    }
}
