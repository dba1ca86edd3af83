//! Grades students' lexers and parsers against a tree-sitter reference grammar.
//!
//! ```
//! use pl1::{Language, Source, Verdict};
//!
//! let language = Language::builtin()?;
//! let source = Source::new("programa p:\ncomienzo\n  x = 007;\nfin.");
//! let fault = language.check(&source).expect("007 is malformed");
//! assert_eq!(fault.verdict, Verdict::Lexical);
//! assert_eq!(source.position(fault.token.span.start).line, 3);
//! # anyhow::Ok(())
//! ```
//!
//! The library offers the reference and the case format. Grading is reached through the `pl1`
//! command and its JSON. docs/architecture.md has the map of the modules.

#![deny(missing_docs, unsafe_code)]

// In the order in which data flows through them.
mod source;

mod language;

mod reference;

mod corpus;

mod intake;

mod run;

mod transcript;

mod results;

mod observation;

mod compare;

mod marks;

mod causes;

mod reports;

// What those steps stand on, and what stands beside them.
mod cli;
mod course;
mod editor;
mod files;
mod limits;
mod locale;
mod process;
mod similarity;
mod skeleton;
mod text;

pub use cli::main;
pub use corpus::case::Case;
pub use language::Language;
pub use reference::{Fault, Token, Verdict};
pub use source::{Position, Source};
