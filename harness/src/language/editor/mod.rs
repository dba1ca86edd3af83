//! What people see of a program: its colours, its tree, and the language server.

pub mod highlight;
pub mod listing;
pub mod lsp;
mod outline;
pub mod tree;
