//! The forms of a set's programs, each found when it is first asked for and then kept for the whole class.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::effect::Breadth;
use crate::cases::case::Case;
use crate::cases::differences::forms::FormFinder;
use crate::cases::set::CaseSet;
use crate::language::Language;

/// A finder that is made on first use, since a re-run needs none.
///
/// It is a trait only to hide the cell: a type that names `OnceLock<FormFinder<'a>>` cannot be lent for less than `'a`.
trait LazyFinder: Sync {
    fn get(&self) -> Option<&FormFinder<'_>>;
}

impl<'a> LazyFinder for (&'a Language, OnceLock<Option<FormFinder<'a>>>) {
    fn get(&self) -> Option<&FormFinder<'_>> {
        let (language, cell) = self;
        cell.get_or_init(|| FormFinder::new(language).ok()).as_ref()
    }
}

pub struct FormIndex<'a> {
    set: &'a CaseSet,
    finder: Box<dyn LazyFinder + 'a>,
    keys: Vec<OnceLock<BTreeSet<String>>>,
}

impl<'a> FormIndex<'a> {
    pub fn new(language: &'a Language, set: &'a CaseSet) -> Self {
        let keys = set.programs().iter().map(|_| OnceLock::new()).collect();
        Self { set, finder: Box::new((language, OnceLock::new())), keys }
    }

    /// Nothing, if the grammar cannot be made into tables. No point can then be declared by example either.
    pub fn finder(&self) -> Option<&FormFinder<'_>> {
        self.finder.get()
    }

    /// Those of one of the set's programs.
    pub fn keys(&self, program: usize) -> &BTreeSet<String> {
        let find = || self.finder()?.keys(&self.set.programs()[program].program).ok();
        self.keys[program].get_or_init(|| find().unwrap_or_default())
    }

    /// Whether opening a form would take a case out of the mark.
    pub fn touches(&self, case: usize, key: &str) -> bool {
        [case].into_iter().chain(self.set.nearest_to(case)).any(|program| self.keys(program).contains(key))
    }

    /// What opening some forms would take out of the mark.
    pub fn breadth(&self, keys: &[&str]) -> Breadth {
        let scored = || self.set.cases().iter().enumerate().filter(|(_, case)| case.earns_credit());
        let taken = scored().filter(|(index, _)| keys.iter().any(|key| self.touches(*index, key)));
        let taken: Vec<&Case> = taken.map(|(_, case)| case).collect();
        Breadth::of(&taken, &scored().map(|(_, case)| case).collect::<Vec<_>>())
    }
}
