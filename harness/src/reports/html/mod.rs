//! The class report and the students' pages. Each is one file that needs no network.
//!
//! The templates escape all text. Only listings and other templates' output, which escape their own, go in as markup.

mod cause;
mod class;
mod student;

pub use class::class_page;
pub use student::student_page;
