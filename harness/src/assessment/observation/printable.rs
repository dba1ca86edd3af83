//! What a program could print. A line of other words is its interpreter's: a banner, a heading or a message.

use std::collections::HashSet;

use super::echo;
use super::fold::fold;
use crate::cases::case::Case;

/// What interpreters print for a value or its type, rightly or by mistake.
const VALUES: &str = "true false verdadero falso null none nil undefined nan inf infinity object system \
                      int integer double bool boolean char character string vector array void";
/// Shorter words say too little of who wrote them.
const SHORTEST_WORD: usize = 3;

pub struct Printable<'c> {
    /// Those of the program, and of the files that it may import.
    strings: Vec<&'c str>,
    /// Those of its strings, its input and its expected output.
    words: HashSet<String>,
}

impl<'c> Printable<'c> {
    pub fn of(case: &'c Case) -> Self {
        let sources = case.run.iter().flat_map(|run| run.files.values()).chain([&case.program]);
        let strings: Vec<&str> = sources.flat_map(|it| it.lines()).flat_map(echo::strings).map(str::trim).collect();
        let expected = case.behaviour().and_then(|it| it.output.as_ref()).map(|output| &*output.text);
        let texts = strings.iter().copied().chain(expected).chain(case.run.as_ref().map(|run| &*run.stdin));
        let text = texts.collect::<Vec<_>>().join(" ").replace("\\n", " ").replace("\\t", " ");
        let words = words(&text).flat_map(|word| [word.to_owned(), word.to_lowercase(), word.to_uppercase()]).collect();
        Self { strings, words }
    }

    /// Whether a line is one of the program's strings, or has words and only the program's.
    pub fn is_own(&self, line: &str) -> bool {
        self.strings.contains(&line.trim()) || words(line).next().is_some() && words(line).all(|it| self.has_word(it))
    }

    /// A program can build one new word from its characters, so one alone must also look like a heading.
    pub fn is_foreign(&self, line: &str) -> bool {
        let mut foreign = words(line).filter(|word| !self.has_word(word));
        match (foreign.next(), foreign.next()) {
            (Some(word), None) => is_capitalised(word) || is_decorated(line),
            (first, _) => first.is_some(),
        }
    }

    /// Whether a line is only signs, and not a drawing that the program could make.
    pub fn is_border(&self, line: &str) -> bool {
        let is_sign = |c: char| "-=+|^~*#_ ".contains(c) || ('─'..='╿').contains(&c);
        let is_in_a_string = |c: char| c == ' ' || self.strings.iter().any(|string| string.contains(c));
        line.chars().all(is_sign) && !line.chars().all(is_in_a_string)
    }

    fn has_word(&self, word: &str) -> bool {
        self.words.contains(word) || VALUES.split(' ').any(|value| value == fold(word))
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphabetic()).filter(|word| word.chars().count() >= SHORTEST_WORD)
}

fn is_capitalised(word: &str) -> bool {
    let mut letters = word.chars();
    letters.next().is_some_and(char::is_uppercase) && letters.next().is_some_and(char::is_lowercase)
}

fn is_decorated(line: &str) -> bool {
    let line = line.trim();
    line.ends_with(':') || ["==", "--", "**", "##", "[", "|"].iter().any(|start| line.starts_with(start))
}
