//! What an import finds out about a model: the remarks for the lecturer, and what must be kept out of the marks.

use super::remark::Remark;
use crate::base::locale::Text;
use crate::language::open_example::OpenExample;

/// A test that picks out the programs on which the pack is not to be trusted, as the manifest spells it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    /// A pattern for the whole file.
    Text(String),
    /// A kind of token, and a pattern for its text.
    Lexeme(String, String),
}

#[derive(Clone, Debug)]
pub struct OpenPoint {
    pub id: String,
    pub words: Text,
    /// With none, only the cases that name the point touch it.
    pub tests: Vec<Test>,
}

#[derive(Default)]
pub struct Findings {
    pub remarks: Vec<Remark>,
    pub open_points: Vec<OpenPoint>,
    pub open_examples: Vec<OpenExample>,
    /// How many texts the built scanner was tried on, and how many of them it read otherwise than the pack's.
    pub texts_scanned: usize,
    pub texts_misread: usize,
    /// The model reports further errors after its first.
    pub goes_on: bool,
    /// The model and the pack disagree on programs that no open point picks out. So the pack generates no cases of its
    /// own, and has only those on which the two were seen to agree.
    pub needs_vetted_cases: bool,
}

impl Findings {
    pub fn note(&mut self, remark: Remark) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    pub fn leave_open(&mut self, id: &str, words: Text, test: Option<Test>) {
        let at = self.open_points.iter().position(|point| point.id == id).unwrap_or_else(|| {
            self.open_points.push(OpenPoint { id: id.to_owned(), words, tests: Vec::new() });
            self.open_points.len() - 1
        });
        let tests = &mut self.open_points[at].tests;
        tests.extend(test.filter(|test| !tests.contains(test)));
    }
}
