//! From a file's text to a tree with no errors in it, and the list of the errors that had to be taken out.
//!
//! tree-sitter's own recovery is made for editors: its `ERROR` nodes are often not where a student's LR parser stops.
//! So a file with errors is split into tokens, and then parsed again and again. Each parse finds the first token that
//! cannot continue a valid program, and the statement around it is mended or dropped.

mod dialect;
mod lexer;
pub mod parsing;
mod reader;
mod recovery;
mod token_list;
pub mod trace;
mod tree;

pub(crate) use dialect::Dialect;
pub use reader::Reader;
pub use recovery::Recovery;
pub use tree::{Node, Parsed};
