//! What `pl1 run` shows of one run of a program: its errors for a terminal, its JSON, and its page.

mod graphviz;
mod page;
mod syntax_tree;
mod view;

pub use page::write_page;
pub use view::Execution;
