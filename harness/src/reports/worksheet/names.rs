//! Compares the worksheet's names with those in the download, where Moodle has made file names of them.

use unicode_normalization::UnicodeNormalization;

use crate::assessment::observation::fold;

/// What Moodle leaves out of a file's name.
const DROPPED: &str = "&<>\"`|':\\/";
/// It writes a group's name as HTML first.
const ENTITY_ENDS: [&str; 4] = ["amp;", "lt;", "gt;", "quot;"];
/// What a spreadsheet saves for a letter that its code page lacks.
const LOST: [char; 2] = ['?', char::REPLACEMENT_CHARACTER];

/// The word and the number of an identifier such as `Participant 123`.
pub fn identifier(cell: &str) -> Option<(&str, &str)> {
    let cell = cell.trim();
    let (word, number) = cell.split_at(cell.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    (!number.is_empty() && !word.contains(|c: char| c.is_ascii_digit())).then_some((word.trim(), number))
}

/// A name as Moodle's download spells it.
pub fn as_file_name(name: &str) -> String {
    let name = ENTITY_ENDS.iter().fold(name.to_owned(), |name, end| name.replace(end, ""));
    let kept: String = name.nfc().filter(|c| !DROPPED.contains(*c)).collect();
    kept.replace('_', " ").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether the worksheet's `a` and the download's `b` are one name, whatever their case, accents and punctuation.
pub fn agree(a: &str, b: &str) -> bool {
    let (a, b) = (words(a), words(b));
    let (joined_a, joined_b) = (a.concat(), b.concat());
    let is_same_letter = |(a, b): (char, char)| a == b || LOST.contains(&a) && b.is_alphabetic();
    let letters_agree = joined_a.chars().count() == joined_b.chars().count()
        && joined_a.chars().zip(joined_b.chars()).all(is_same_letter);
    // `Grupo 1.1` is not `Grupo 11`.
    let numbers =
        |words: &[String]| words.iter().filter(|word| word.contains(char::is_numeric)).cloned().collect::<Vec<_>>();
    !a.is_empty() && letters_agree && numbers(&a) == numbers(&b)
}

/// Like [`agree`], for a person, whose surnames may come first or last.
pub fn is_same_person(a: &str, b: &str) -> bool {
    let sorted = |name: &str| {
        let mut words = words(name);
        words.sort();
        words.join(" ")
    };
    agree(a, b) || agree(&sorted(a), &sorted(b))
}

fn words(name: &str) -> Vec<String> {
    let folded = fold(&as_file_name(name));
    let words = folded.split(|c: char| !c.is_alphanumeric() && !LOST.contains(&c));
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}
