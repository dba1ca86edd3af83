//! The messages that pl1 could not read, gathered so that staff see each once and can teach it with one line.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::base::locale::{Locale, tr};
use crate::cases::case::{Case, Ending};
use crate::course::marker::{Marked, Marker};
use crate::language::reference::Verdict;

/// How many different messages are kept for one student; the commonest.
const PER_STUDENT: usize = 6;

#[derive(Clone, Serialize, Deserialize)]
pub struct Unread {
    pattern: String,
    /// As it was printed.
    pub example: String,
    /// On how many cases, by the key of `[patterns]` that would be right for each.
    cases: BTreeMap<String, usize>,
    pub students: BTreeSet<String>,
}

/// The unread messages that cost one student credit.
pub fn of_student(marker: &Marker, marked: &Marked) -> Vec<Unread> {
    let programs = marker.failed(marked, true).into_iter().map(|index| marker.evidence_of(marked, index));
    let each = programs.flat_map(|index| {
        marked.results[index].unread.iter().map(move |message| Unread {
            pattern: message.pattern.clone(),
            example: message.example.clone(),
            cases: BTreeMap::from([(key_for(&marker.set.programs()[index]).to_owned(), 1)]),
            students: BTreeSet::from([marked.record.name.clone()]),
        })
    });
    gather(each).into_iter().take(PER_STUDENT).collect()
}

/// Joins the messages that have the same pattern, the most widespread first.
pub fn gather(messages: impl Iterator<Item = Unread>) -> Vec<Unread> {
    let mut by_pattern: BTreeMap<String, Unread> = BTreeMap::new();
    for message in messages {
        let Some(known) = by_pattern.get_mut(&message.pattern) else {
            by_pattern.insert(message.pattern.clone(), message);
            continue;
        };
        known.students.extend(message.students);
        for (key, count) in message.cases {
            *known.cases.entry(key).or_default() += count;
        }
    }
    let mut all: Vec<Unread> = by_pattern.into_values().collect();
    all.sort_by_key(|it| Reverse((it.students.len(), it.count())));
    all
}

/// The key of `[patterns]` for what a case expects.
fn key_for(case: &Case) -> &'static str {
    match (case.verdict, case.ending()) {
        (Verdict::Lexical, _) => "lexical",
        (Verdict::Syntax, _) => "syntax",
        (_, Some(Ending::SemanticError | Ending::Behaviour(_))) if case.expects_error() => "semantic",
        (_, Some(Ending::RuntimeError)) => "runtime",
        _ => "success",
    }
}

impl Unread {
    fn count(&self) -> usize {
        self.cases.values().sum()
    }

    /// What it seems to mean, going by the cases on which it was printed. One that comes on valid and invalid programs
    /// alike gives no verdict.
    fn key(&self) -> &str {
        let commonest = self.cases.iter().max_by_key(|(_, count)| **count);
        let on_valid = self.cases.get("success").copied().unwrap_or(0);
        let is_mixed = 4 * on_valid.min(self.count() - on_valid) > self.count();
        commonest.filter(|_| !is_mixed).map_or("ignore", |(key, _)| key)
    }

    /// `printed on valid programs: 3; on syntax errors: 1`.
    pub fn printed_on(&self, locale: Locale) -> String {
        let name = |key: &str| match key {
            "success" => locale.pick("programas válidos", "valid programs"),
            "lexical" => locale.pick("errores léxicos", "lexical errors"),
            "syntax" => locale.pick("errores sintácticos", "syntax errors"),
            "semantic" => locale.pick("errores semánticos", "semantic errors"),
            _ => locale.pick("errores de ejecución", "run-time errors"),
        };
        let counts: Vec<String> = self.cases.iter().map(|(key, count)| format!("{} ({count})", name(key))).collect();
        tr!(locale, "ante {}", "on {}", counts.join(", "))
    }

    /// A line that teaches this message alone.
    pub fn setting(&self) -> String {
        format!("{} = [{}]", self.key(), toml::Value::from(self.pattern.as_str()))
    }
}

/// A section of a course file that teaches all these messages. TOML takes each key only once.
pub fn section(messages: &[Unread]) -> String {
    let mut by_key: BTreeMap<&str, String> = BTreeMap::new();
    for message in messages {
        *by_key.entry(message.key()).or_default() += &format!("  {},\n", toml::Value::from(message.pattern.as_str()));
    }
    by_key.iter().fold("[patterns]\n".into(), |text, (key, patterns)| format!("{text}{key} = [\n{patterns}]\n"))
}
