//! Shows programs to people: in colour, as a syntax tree, and in an editor through the language server.

pub mod highlight;
pub mod listing;
pub mod lsp;
mod outline;
pub mod tree;
