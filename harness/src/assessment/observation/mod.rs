//! What a compiler said about a program, read from its transcript. docs/messages.md gives the rules.
//!
//! Reading has two steps. `lines` says what each line means by itself: by staff's `patterns`, as part of a `trace`,
//! in the `skeleton_log`, as a `table` or `json`, or by its `wording`, with any `echo` of the program taken out.
//! Then `conclusion` weighs the lines by where they stand.

mod conclusion;
mod crash;
mod echo;
mod errors;
mod fold;
mod generalise;
mod generators;
mod json;
mod lines;
mod mention;
mod message_kind;
mod node_lists;
mod outcome;
mod patterns;
mod pieces;
mod place;
mod printable;
mod reader;
mod run;
mod semantic;
mod sentence;
pub mod skeleton_log;
mod success;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod unread;
mod vocabulary;
mod wording;

pub use crash::Crash;
pub use fold::fold;
pub use outcome::{ErrorKind, Observation, Outcome, Report};
pub use patterns::Patterns;
pub use reader::Reader;
pub use run::ObservedRun;
pub use trace::Frame;
pub use unread::UnreadMessage;
