//! The cases that count, together with the nearest valid programs that they depend on.
//!
//! A compiler is run on both, and both are evidence of its faults, but only the cases earn credit. One list holds
//! them, cases first, so that results and causes can name either by its index.

use std::collections::HashMap;

use super::case::Case;

pub struct CaseSet {
    programs: Vec<Case>,
    /// For each case, the index of its nearest valid program.
    nearest: Vec<Option<usize>>,
}

impl CaseSet {
    pub fn new(cases: Vec<Case>) -> Self {
        let whole_programs = cases.iter().enumerate().filter(|(_, case)| case.is_whole_program());
        let mut known: HashMap<&str, usize> = whole_programs.map(|(index, case)| (&*case.program, index)).collect();
        let mut added: Vec<Case> = Vec::new();
        let mut nearest = Vec::new();
        for case in &cases {
            nearest.push(case.nearest_valid.as_deref().map(|valid| {
                *known.entry(&valid.program).or_insert_with(|| {
                    added.push(valid.clone());
                    cases.len() + added.len() - 1
                })
            }));
        }
        let mut programs = cases;
        programs.extend(added);
        Self { programs, nearest }
    }

    pub fn cases(&self) -> &[Case] {
        &self.programs[..self.nearest.len()]
    }

    /// The cases, and then the nearest valid programs that are not cases themselves.
    pub fn programs(&self) -> &[Case] {
        &self.programs
    }

    /// The indexes of the programs with each input, by its digest.
    pub fn by_input(&self) -> HashMap<String, Vec<usize>> {
        let mut by_input: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, program) in self.programs.iter().enumerate() {
            by_input.entry(program.input_digest()).or_default().push(index);
        }
        by_input
    }

    pub fn is_case(&self, index: usize) -> bool {
        index < self.nearest.len()
    }

    /// The index of a case's nearest valid program.
    pub fn nearest_to(&self, index: usize) -> Option<usize> {
        *self.nearest.get(index)?
    }
}
