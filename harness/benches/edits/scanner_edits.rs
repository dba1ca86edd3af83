//! Random single edits of `scanner.flex`.

use fastrand::Rng;

use crate::support::SCANNER;
use crate::{CORRECT_SCANNER, Edit};

/// Characters that are no part of the language.
const STRANGERS: &str = "!$%&'-/>?@^`{|}~";
/// Words and signs that other languages have.
const LEFTOVERS: [&str; 16] = [
    "end", "begin", "mientras", "hacer", "o", "real", "leer", "finsi", "caso", "<=", ":=", "<>", "!=", "&&", "++", "()",
];
/// A macro, another definition of it in which `¤` is any stranger, and a text that the two tell apart.
const DEFINITIONS: [(&str, &str, &str); 18] = [
    ("NOMBRE", "[a-zA-Z][a-zA-Z0-9]*", "_a"),
    ("NOMBRE", "[a-zA-Z_][a-zA-Z]*", "a1"),
    ("NOMBRE", "[a-z_][a-z0-9]*", "aB"),
    ("NOMBRE", "[a-zA-Z_][a-zA-Z1-9]*", "a0"),
    ("NOMBRE", "[a-yA-Z_][a-yA-Z0-9]*", "az"),
    ("NOMBRE", "[a-zA-Z_][a-zA-Z0-9]+", "a"),
    ("NOMBRE", "[a-zA-Z_][a-zA-Z0-9¤]*", "a¤b"),
    ("NOMBRE", "[a-zA-Z_¤][a-zA-Z0-9]*", "¤a"),
    ("CIFRAS", "[0-9]+", "07"),
    ("CIFRAS", "[1-9][0-9]*", "0"),
    ("CIFRAS", "[1-9][1-9]*|0", "10"),
    ("CIFRAS", "¤?[1-9][0-9]*|0", "¤1"),
    ("TEXTO", r#"\"[^\"\r\n]+\""#, "\"\""),
    ("TEXTO", r#"\"[^\"\r\n¤]*\""#, "\"a¤\""),
    ("TEXTO", r#"\"[^\r\n]*\""#, "\"a\" \"b\""),
    ("NOTA", r"#[^\r\n]+", "#"),
    ("NOTA", r"#[^\r\n¤]*", "# a¤"),
    ("BLANCO", r"[\ \f]+", "\t"),
];

/// The scanner's lines, and what an edit has done to them.
struct Lines {
    lines: Vec<String>,
    /// The index of the line changed or added.
    edited: Option<usize>,
    words: Vec<String>,
}

/// None if the edit drawn does not apply where it fell.
pub fn draw(random: &mut Rng) -> Option<Edit> {
    let mut scanner =
        Lines { lines: CORRECT_SCANNER.lines().map(String::from).collect(), edited: None, words: Vec::new() };
    let rule = scanner.any_literal_rule(random);
    let original = scanner.lines[rule].trim().to_owned();
    let kind = match random.usize(..8) {
        0 => scanner.drop_rule(rule),
        1 => scanner.misspell(rule, random),
        2 => scanner.return_another(rule, random),
        3 => scanner.add_spelling(rule, random),
        4 => scanner.skip_stranger(random),
        5 => scanner.move_below_names(rule),
        _ => scanner.redefine(random),
    }?;
    let description = scanner.edited.map_or(format!("no {original}"), |at| scanner.lines[at].trim().to_owned());
    Some(Edit {
        scanner: scanner.lines.join("\n") + "\n",
        file: SCANNER,
        lines: scanner.edited.iter().map(|at| at + 1).collect(),
        words: scanner.words,
        ..Edit::unchanged(kind, description)
    })
}

impl Lines {
    fn any_literal_rule(&self, random: &mut Rng) -> usize {
        let rules: Vec<usize> = (0..self.lines.len()).filter(|&at| self.lines[at].starts_with("  \"")).collect();
        random.choice(rules).unwrap()
    }

    fn starting_with(&self, start: &str) -> Option<usize> {
        self.lines.iter().position(|line| line.starts_with(start))
    }

    /// A rule's literal, without quotes, and its action.
    fn parts(&self, rule: usize) -> (String, String) {
        let (literal, action) = self.lines[rule].trim().split_once(' ').unwrap();
        (literal.trim_matches('"').to_owned(), action.trim().to_owned())
    }

    fn insert(&mut self, at: usize, literal: &str, action: &str) {
        self.lines.insert(at, format!("  {:16} {action}", format!("\"{literal}\"")));
        self.edited = Some(at);
        self.words.push(literal.to_owned());
    }

    fn replace(&mut self, rule: usize, literal: &str, action: &str) {
        self.lines.remove(rule);
        self.insert(rule, literal, action);
    }

    fn drop_rule(&mut self, rule: usize) -> Option<&'static str> {
        self.lines.remove(rule);
        Some("drop-rule")
    }

    /// Drops or doubles one character, or fuses the literal with a sign.
    fn misspell(&mut self, rule: usize, random: &mut Rng) -> Option<&'static str> {
        let (mut literal, action) = self.parts(rule);
        let at = random.usize(..literal.len());
        match random.usize(..3) {
            0 if literal.len() > 1 => drop(literal.remove(at)),
            1 => literal.insert(at, literal.chars().nth(at)?),
            _ => literal.push(random.choice([':', ';', '(', '.'])?),
        }
        self.replace(rule, &literal, &action);
        Some("misspell-rule")
    }

    fn return_another(&mut self, rule: usize, random: &mut Rng) -> Option<&'static str> {
        let (literal, action) = (self.parts(rule).0, self.parts(self.any_literal_rule(random)).1);
        self.replace(rule, &literal, &action);
        Some("wrong-terminal")
    }

    fn add_spelling(&mut self, rule: usize, random: &mut Rng) -> Option<&'static str> {
        let literal = if random.bool() { random.choice(LEFTOVERS)?.to_owned() } else { any_stranger(random).into() };
        self.insert(rule + 1, &literal, &self.parts(rule).1);
        Some("add-rule")
    }

    fn skip_stranger(&mut self, random: &mut Rng) -> Option<&'static str> {
        self.insert(self.starting_with("  {NOTA}")?, &any_stranger(random).to_string(), "{ }");
        Some("skip-character")
    }

    /// A keyword's rule after the rule for names is never used.
    fn move_below_names(&mut self, rule: usize) -> Option<&'static str> {
        let (literal, action) =
            Some(self.parts(rule)).filter(|(literal, _)| literal.starts_with(char::is_alphabetic))?;
        self.lines.remove(rule);
        self.insert(self.starting_with("  {NOMBRE}")? + 1, &literal, &action);
        Some("move-rule")
    }

    fn redefine(&mut self, random: &mut Rng) -> Option<&'static str> {
        let ((name, definition, word), stranger) = (random.choice(DEFINITIONS)?, any_stranger(random));
        let at = self.starting_with(&format!("{name} ="))?;
        self.lines[at] = format!("{name} = {}", definition.replace('¤', &format!("\\x{:02x}", u32::from(stranger))));
        self.edited = Some(at);
        self.words.push(word.replace('¤', &stranger.to_string()));
        Some("change-macro")
    }
}

fn any_stranger(random: &mut Rng) -> char {
    char::from(*random.choice(STRANGERS.as_bytes()).unwrap())
}
