//! A form, and the list in which those of one program are gathered.

use std::ops::RangeInclusive;

use super::entries::Term;
use crate::base::locale::{Locale, Text, tr};

/// One thing that a program shows and that two readings of a specification could disagree on.
#[derive(Clone, Debug)]
pub struct Form {
    /// Equal in all programs that show it. Staff write keys in their files, so a key's wording must never change.
    pub key: String,
    pub name: Text,
    pub sort: Sort,
    /// The bytes at which a compiler that objects to it would stop.
    pub span: RangeInclusive<usize>,
}

/// What kind of thing a form is. Of two that explain a difference equally well, the earlier sort is the likelier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sort {
    /// The first error.
    Error,
    /// A construct, or an optional part of one that is there or left out.
    Construct,
    /// A construct within another like it.
    Nesting,
    /// A way to write a token or a comment.
    Spelling,
    /// One of many kinds of thing in a place that takes them all, or a list of some length.
    Placement,
    /// A single token in such a place. Every example has some.
    Operand,
    /// What no example can help having, such as line ends and particular names.
    Incidental,
    /// This very program, and no other.
    Program,
}

/// The forms found so far. A program has thousands, so they are put into words only if someone will read them.
pub struct Found {
    pub forms: Vec<Form>,
    is_named: bool,
}

impl Found {
    pub fn new(is_named: bool) -> Self {
        Self { forms: Vec::new(), is_named }
    }

    pub fn add(&mut self, sort: Sort, span: RangeInclusive<usize>, key: String, name: impl Fn(Locale) -> String) {
        // Spanish contracts these two.
        let contracted = |locale| name(locale).replace(" de el ", " del ").replace(" a el ", " al ");
        let name = if self.is_named { Text::new(contracted) } else { Text::default() };
        self.forms.push(Form { key, name, sort, span });
    }

    /// Two operations in a row at one level of precedence. One reference allows that, and another does not.
    pub fn add_chain(&mut self, sort: Sort, span: RangeInclusive<usize>, level: &Term) {
        self.add(sort, span, format!("chain of {}", level.key), |it| {
            tr!(it, "dos operaciones seguidas con {}", "two operations in a row with {}", level.name(it))
        });
    }
}
