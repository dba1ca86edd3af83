//! The forms of a program's text that the reference accepts: how its tokens and comments are spelt and set apart.

use std::ops::{Range, RangeInclusive};

use super::form::{Found, Sort};
use crate::base::locale::{Locale, tr};
use crate::language::Language;
use crate::language::manifest::LineEnds;
use crate::language::reference::Token;
use crate::language::reference::explain::quote;
use crate::language::shape::{is_word, would_join};

/// A word or a text is told apart from shorter ones at these lengths, and a number from those that fit in these bits.
/// The greatest come first, so that an example stands for no more than it shows.
const LENGTHS: [usize; 5] = [256, 65, 33, 17, 9];
const BITS: [u32; 2] = [32, 16];

pub struct Spellings<'a> {
    pub language: &'a Language,
    /// The file as delivered, and the same with LF line ends.
    pub raw: &'a str,
    pub text: &'a str,
    /// The tokens and comments that were read.
    pub lexemes: &'a [Token],
}

/// Something about a lexeme, as what follows its kind in a key and in a Spanish sentence. The key is the English.
type Quirk = (String, String);

fn quirk(key: &str, spanish: &str) -> Quirk {
    (key.into(), spanish.into())
}

fn inclusive(span: &Range<usize>) -> RangeInclusive<usize> {
    span.start..=span.end.max(span.start + 1) - 1
}

impl Spellings<'_> {
    pub fn add_forms(&self, found: &mut Found) {
        self.add_layout(found);
        let mut end = 0;
        for lexeme in self.lexemes {
            self.add_spaces(end..lexeme.span.start, found);
            self.add_lexeme(lexeme, found);
            end = lexeme.span.end;
        }
        let after = &self.text[end..];
        self.add_spaces(end..end + after.len() - after.trim_start().len(), found);
        let tokens: Vec<&Token> = self.lexemes.iter().filter(|it| !self.is_comment(it)).collect();
        tokens.windows(2).for_each(|pair| self.add_spacing(pair[0], pair[1], found));
    }

    fn is_comment(&self, lexeme: &Token) -> bool {
        !self.language.rules.tokens.contains(&lexeme.kind)
    }

    fn add_layout(&self, found: &mut Found) {
        let pairs = self.raw.matches("\r\n").count();
        let shown = [
            (self.raw.matches('\n').count() > pairs, "LF line ends", "finales de línea LF"),
            (pairs > 0, "CRLF line ends", "finales de línea CRLF"),
            (self.raw.matches('\r').count() > pairs, "CR line ends", "finales de línea CR"),
            (!self.text.ends_with('\n'), "no final line end", "un fichero sin salto de línea final"),
            (self.raw.starts_with('\u{FEFF}'), "a byte-order mark", "una marca de orden de bytes"),
        ];
        for (_, key, spanish) in shown.into_iter().filter(|(is_shown, ..)| *is_shown) {
            found.add(Sort::Incidental, 0..=usize::MAX, key.into(), |it| it.pick(spanish, key).into());
        }
    }

    fn add_spaces(&self, gap: Range<usize>, found: &mut Found) {
        for space in self.text[gap.clone()].chars().filter(|c| !" \n".contains(*c)) {
            let shown = if space == '\t' { "tab".into() } else { quote(&space.to_string()) };
            let name = |it: Locale| tr!(it, "{shown} como espacio", "{shown} as space");
            found.add(Sort::Spelling, inclusive(&gap), name(Locale::En), name);
        }
    }

    fn add_lexeme(&self, lexeme: &Token, found: &mut Found) {
        let (spelt, span) = (&self.text[lexeme.span.clone()], inclusive(&lexeme.span));
        if self.language.rules.is_literal(&lexeme.kind) {
            if spelt != lexeme.kind && spelt.eq_ignore_ascii_case(&lexeme.kind) {
                let key = "a reserved word in another letter case";
                found.add(Sort::Spelling, span, key.into(), |it| {
                    it.pick("una palabra reservada con otras mayúsculas", key).into()
                });
            }
            return;
        }
        let mut add = |sort: Sort, (english, spanish): Quirk| {
            let key = format!("{} {english}", lexeme.kind).trim_end().to_owned();
            found.add(sort, span.clone(), key, |it| {
                format!("{} {}", self.language.name_of(&lexeme.kind, it), it.pick(&spanish, &english)).trim_end().into()
            });
        };
        add(Sort::Construct, Quirk::default());
        let is_comment = self.is_comment(lexeme);
        let quirks = if spelt.starts_with(is_word) { of_word(spelt) } else { of_delimited(spelt, is_comment) };
        quirks.into_iter().chain(of_length(spelt)).for_each(|quirk| add(Sort::Spelling, quirk));
        if is_comment {
            add(
                if lexeme.span.end == self.text.len() { Sort::Spelling } else { Sort::Incidental },
                self.ending(lexeme),
            );
        } else if spelt.starts_with(char::is_alphabetic) {
            let word = spelt.to_lowercase();
            add(Sort::Incidental, (format!("spelt `{word}`"), format!("`{word}`")));
        }
    }

    fn ending(&self, comment: &Token) -> Quirk {
        let line_end = LineEnds::of(self.raw).name();
        match self.text[comment.span.end..].chars().next() {
            None => quirk("at the very end of the file", "al final mismo del fichero"),
            Some('\n') => (format!("before {line_end}"), format!("antes de {line_end}")),
            Some(_) => quirk("with more on its line", "con más en su línea"),
        }
    }

    /// Scanners that take two keywords or signs for one token depend on what is between them.
    fn add_spacing(&self, left: &Token, right: &Token, found: &mut Found) {
        let (gap, span) = (&self.text[left.span.end..right.span.start], left.span.start..=right.span.start);
        if gap.is_empty() && would_join(&self.text[left.span.clone()], &self.text[right.span.clone()]) {
            let key = "two words that touch";
            found.add(Sort::Spelling, span, key.into(), |it| it.pick("dos palabras pegadas", key).into());
        } else if [left, right].iter().all(|it| self.language.rules.is_literal(&it.kind)) {
            let (left, right) = (&left.kind, &right.kind);
            let relations = [
                (gap.is_empty(), "touching", "pegado a"),
                (!gap.is_empty(), "apart from", "separado de"),
                (!gap.is_empty() && gap != " ", "far from", "lejos de"),
            ];
            for (_, english, spanish) in relations.into_iter().filter(|(holds, ..)| *holds) {
                let name = |it: Locale| format!("`{left}` {} `{right}`", it.pick(spanish, english));
                found.add(Sort::Incidental, span.clone(), name(Locale::En), name);
            }
        }
    }
}

fn of_length(spelt: &str) -> impl Iterator<Item = Quirk> {
    let count = spelt.chars().count();
    let reached = LENGTHS.into_iter().filter(move |&length| count >= length);
    reached.map(|length| (format!("of {length} characters or more"), format!("de {length} caracteres o más")))
}

/// A name or a number.
fn of_word(word: &str) -> Vec<Quirk> {
    let is_digit = |c: char| c.is_ascii_digit();
    let (is_number, tail) = (word.starts_with(is_digit), word.get(1..).unwrap_or_default());
    let plain = [
        (word.starts_with('_'), "that starts with `_`", "que empieza por `_`"),
        (word.contains(char::is_uppercase), "with capitals", "con mayúsculas"),
        (!is_number && word.contains(is_digit), "with digits", "con dígitos"),
        (is_number && word.contains(char::is_alphabetic), "with letters", "con letras"),
        (word.starts_with('0') && tail.starts_with(is_digit), "with a leading zero", "con ceros a la izquierda"),
        (word == "0", "that is 0", "que es 0"),
        (word == "_", "that is `_` alone", "que es solo `_`"),
    ];
    let is_past = |bits: &u32| word.chars().all(is_digit) && !word.parse::<u64>().is_ok_and(|it| it < 1 << (bits - 1));
    let sizes = BITS
        .iter()
        .filter(|it| is_past(it))
        .map(|bits| (format!("past {bits} bits"), format!("de más de {bits} bits")));
    held(plain).chain(sizes).chain(of_characters(if word.is_ascii() { tail } else { word })).collect()
}

/// A string, a character or a comment.
fn of_delimited(spelt: &str, is_comment: bool) -> Vec<Quirk> {
    let mut characters = spelt.chars();
    let opener = characters.next().unwrap_or_default();
    let rest = characters.as_str();
    let content = if is_comment { rest } else { rest.strip_suffix(opener).unwrap_or(rest) };
    let is_nested = spelt.get(..2).is_some_and(|open| !open.contains([' ', '\n']) && spelt[2..].contains(open));
    let plain = [
        (
            if is_comment { !content.contains([' ', '\n']) && !content.contains(is_word) } else { content.is_empty() },
            "that is empty",
            "sin contenido",
        ),
        (is_comment && is_nested && !spelt[..2].contains(is_word), "within another", "dentro de otro"),
        (content.trim_end().contains('\n'), "that spans lines", "de varias líneas"),
    ];
    let opening = (format!("that opens with `{opener}`"), format!("que empieza por `{opener}`"));
    held(plain).chain([opening]).chain(of_characters(content)).collect()
}

fn held<const N: usize>(quirks: [(bool, &'static str, &'static str); N]) -> impl Iterator<Item = Quirk> {
    quirks.into_iter().filter(|(holds, ..)| *holds).map(|(_, english, spanish)| quirk(english, spanish))
}

/// Each character that is not a letter, a digit or a line end. Those outside ASCII count as one.
fn of_characters(text: &str) -> impl Iterator<Item = Quirk> {
    text.chars().filter(|c| !c.is_ascii_alphanumeric() && *c != '\n').map(|c| {
        match (c.is_ascii(), quote(&c.to_string())) {
            (true, shown) => (format!("with {shown}"), format!("con {shown}")),
            (false, _) => quirk("with characters outside ASCII", "con caracteres que no son ASCII"),
        }
    })
}
