//! Messages as data. Each line of a file in `forms/` gives what a message means, a `|`, and the message.
//!
//! The meaning is `lexical`, `syntax` or `error` (of another kind or of none), with the line if the message gives one;
//! or `valid`, `crashed` or `nothing`. In the message, `\n` and `\t` stand for a line break and a tab.
//! A `?` before the meaning marks a form that is not understood, and a `!` one that is misread.

use super::{ENDED, LEXICAL, observe};
use crate::assessment::observation::Outcome;

#[derive(Debug, PartialEq, Eq)]
enum Reading {
    Right,
    /// Staff would be shown the message: it was not understood, or the kind of its error was not.
    NotUnderstood,
    Misread,
}

fn reading(meaning: &str, message: &str) -> Reading {
    let (name, line) = meaning.split_once(' ').map_or((meaning, None), |(name, line)| (name, line.parse().ok()));
    let outcome = match name {
        "nothing" => return if says_nothing(message) { Reading::Right } else { Reading::Misread },
        "lexical" => Outcome::Lexical,
        "syntax" => Outcome::Syntax,
        "error" => Outcome::OtherError,
        "valid" => Outcome::Valid,
        "crashed" => Outcome::Crashed,
        _ => panic!("`{meaning}` is no meaning"),
    };
    let seen = observe(message);
    let lacks_a_kind = outcome.is_rejection() && seen.outcome == Outcome::OtherError && seen.error.kind.is_none();
    if (seen.outcome, seen.error.line) == (outcome, line)
        && !seen.more_errors
        && !(outcome.is_rejection() && seen.success)
    {
        Reading::Right
    } else if seen.outcome == Outcome::NotUnderstood || lacks_a_kind && outcome != Outcome::OtherError {
        Reading::NotUnderstood
    } else {
        Reading::Misread
    }
}

/// It is no verdict by itself, and changes none that stands before or after it.
fn says_nothing(message: &str) -> bool {
    let leaves_alone = |verdict: &str| {
        let beside = [format!("{message}\n{verdict}"), format!("{verdict}\n{message}")];
        beside.iter().all(|output| observe(output) == observe(verdict))
    };
    let verdicts = [ENDED, LEXICAL, "Compilación correcta", "Error sintáctico en la línea 9"];
    observe(message).outcome == Outcome::NotUnderstood && verdicts.into_iter().all(leaves_alone)
}

/// Asserts that every form is read right, or else falls short just as its mark says.
#[track_caller]
fn check(forms: &str) {
    let forms: Vec<&str> = forms.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let mut wrong = Vec::new();
    for form in &forms {
        let (meaning, message) = form.split_once(" | ").expect("a meaning and a message");
        let message = message.replace(r"\n", "\n").replace(r"\t", "\t");
        let expected = match meaning.chars().next() {
            Some('?') => Reading::NotUnderstood,
            Some('!') => Reading::Misread,
            _ => Reading::Right,
        };
        let reading = reading(meaning.trim_start_matches(['?', '!']).trim(), &message);
        if reading != expected {
            wrong.push(format!("{reading:?}: {form}\n    {:?}", observe(&message)));
        }
    }
    assert!(!forms.is_empty() && wrong.is_empty(), "{} of {}:\n{}", wrong.len(), forms.len(), wrong.join("\n"));
}

#[test]
fn messages_that_were_once_misread() {
    check(include_str!("forms/misread.txt"));
}

#[test]
fn the_default_messages_of_generators() {
    check(include_str!("forms/generators.txt"));
}

#[test]
fn forms_collected_from_other_courses() {
    check(include_str!("forms/collected.txt"));
}

#[test]
fn fresh_forms() {
    check(include_str!("forms/fresh.txt"));
}
