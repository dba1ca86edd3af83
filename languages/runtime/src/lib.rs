//! What the reference interpreters of pl1's language packs have in common.
//!
//! A pack's crate exports one [`Pack`]. Running a program has three stages:
//!
//! 1. [`syntax`] parses it with the pack's tree-sitter grammar, lists its errors, and drops what is broken.
//! 2. The pack walks the tree and, with the help of [`lowering`], turns it into instructions in which every name has
//!    become a numbered slot.
//! 3. The [`machine`] runs them. It asks the pack's [`machine::Rules`] whatever differs between languages.
//!
//! ```
//! let (output, outcome) = pl1_carlos::PACK.run_text("program { print('two', 1 + 1) }", "");
//! assert_eq!(output.split_whitespace().collect::<Vec<_>>(), ["two", "2.000"]);
//! assert!(outcome.errors.is_empty());
//! ```

mod limits;
pub mod lowering;
pub mod machine;
mod outcome;
mod pack;
mod project;
mod source;
pub mod syntax;
pub mod table_cases;

pub use limits::{Limit, Limits};
pub use outcome::{Diagnostic, ErrorKind, FlowChart, Message, Outcome, Symbol, SymbolKind};
pub use pack::{Interpreter, Pack, Request};
pub use project::Project;
pub use source::excerpt;
pub use syntax::{parsing, trace};
