//! The features of a program: the constructs that it uses, and how it combines them.
//!
//! Comparing the features of the cases that a compiler fails with those of the cases that it passes suggests the
//! cause. Comparing the features of all cases with those that the grammar allows gives the corpus's coverage.

mod finder;

use std::collections::BTreeSet;

use crate::base::locale::{Locale, tr};
use crate::base::source::Position;
use crate::language::reference::{END, Verdict};
use crate::language::{Language, node_of};
pub use finder::Finder;

/// `node.field`, or `node` for the children that have no field.
type Slot = String;

/// Something that a program can show. The more general kinds come first, and sort first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Feature {
    /// Shown by every program.
    Any,
    Verdict(Verdict),
    /// The kind of the token at fault, if it is malformed or the end of the file.
    Fault(String),
    /// One of the manifest's `[traits]`, such as tabs.
    Trait(String),
    /// A trait, and the keyword or sign that shows it, such as `fin` written in capitals.
    Spelled(String, String),
    /// A node of this kind.
    Node(String),
    /// A slot, and the kind of a child in it.
    Holds(Slot, String),
    /// An optional slot left empty.
    Lacks(Slot),
    /// At least so many children in the slot.
    Many(Slot, usize),
    /// One optional slot right after another.
    Follows(Slot, Slot),
}

/// A feature, and where a program shows it.
#[derive(Clone, Debug)]
pub struct Seen {
    pub feature: Feature,
    /// None for a feature of the whole file.
    pub span: Option<(Position, Position)>,
    /// Whether all of it comes before the first error.
    pub whole: bool,
}

impl Feature {
    /// Whether it belongs to a whole file, and not to one place in it.
    pub fn is_general(&self) -> bool {
        matches!(self, Self::Any | Self::Verdict(_) | Self::Fault(_) | Self::Trait(_))
    }

    /// Whether it is a trait of the file's text, such as its line ends, and not of its tokens.
    pub fn is_layout(&self, language: &Language) -> bool {
        matches!(self, Self::Trait(id) if language.manifest.traits.get(id).is_some_and(|it| it.text.is_some()))
    }

    /// The node, slot or trait that it is about.
    pub fn construct(&self) -> Option<&str> {
        match self {
            Self::Any | Self::Verdict(_) => None,
            Self::Fault(id)
            | Self::Trait(id)
            | Self::Spelled(id, _)
            | Self::Node(id)
            | Self::Holds(id, _)
            | Self::Lacks(id)
            | Self::Many(id, _)
            | Self::Follows(_, id) => Some(id),
        }
    }

    /// The feature in words, for a student.
    pub fn describe(&self, language: &Language, locale: Locale) -> String {
        let name = |id: &str| language.name_of(id, locale);
        let node = |slot: &str| name(node_of(slot));
        match self {
            Self::Any => tr!(locale, "todos los programas", "every program"),
            Self::Verdict(Verdict::Valid) => tr!(locale, "los programas válidos", "valid programs"),
            Self::Verdict(verdict) => {
                tr!(locale, "los programas con un {}", "programs with a {}", verdict.name(locale))
            }
            Self::Fault(kind) if kind == END => tr!(locale, "un programa inacabado", "an unfinished program"),
            Self::Fault(id) | Self::Trait(id) | Self::Node(id) => name(id),
            Self::Spelled(id, token) => format!("{}: {}", name(id), name(token)),
            Self::Holds(slot, child) => held(language, &[slot], &[child], locale),
            Self::Lacks(slot) => tr!(locale, "{} sin {}", "{} without {}", node(slot), name(slot)),
            Self::Many(slot, count) if slot.contains('.') => {
                tr!(locale, "{}, {count} o más veces", "{}, {count} or more times", name(slot))
            }
            Self::Many(slot, count) => {
                tr!(locale, "{} con {count} o más elementos", "{} with {count} or more items", name(slot))
            }
            Self::Follows(first, second) => {
                tr!(locale, "{} justo después de {}", "{} right after {}", name(second), name(first))
            }
        }
    }
}

/// Words for some kinds of child in some slots of one node, such as "a name as a vector's lower bound".
pub fn held(language: &Language, slots: &[&String], children: &[&String], locale: Locale) -> String {
    let known = |id: &String| language.manifest.constructs.contains_key(id);
    let child = |kind: &&String| {
        language.name_of(Some(format!("{}:{kind}", slots[0])).filter(known).as_ref().unwrap_or(kind), locale)
    };
    let children = locale.either(&children.iter().map(child).collect::<Vec<_>>());
    if slots.iter().all(|slot| slot.contains('.') && known(slot)) {
        let names: BTreeSet<String> = slots.iter().map(|slot| language.name_of(slot, locale)).collect();
        let slots = locale.either(&Vec::from_iter(names));
        tr!(locale, "{children} como {slots}", "{children} as {slots}")
    } else {
        tr!(locale, "{children} en {}", "{children} in {}", language.name_of(node_of(slots[0]), locale))
    }
}
