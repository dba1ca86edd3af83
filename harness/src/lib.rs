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

// Each part uses only those above it; tests/layers.rs checks that.
mod base;

mod specs;

mod language;

mod cases;

mod runner;

mod assessment;

mod course;

mod reports;

mod similarity;

mod import;

mod cli;

pub use base::source::{Position, Source};
pub use cases::case::Case;
pub use cli::main;
pub use language::Language;
pub use language::reference::{Fault, Token, Verdict};
