//! Shows programs to people: in colour, as a syntax tree, and in an editor through the language server.

mod captures;
pub mod highlight;
pub mod listing;
pub mod lsp;
mod matching;
mod outline;
pub mod tree;
