//! From what students handed in to a tree that can be built. The originals are only ever read.
//!
//! `class` says who handed in what. A `submission` is copied (`folder`) or unpacked (`archive`, `extract`). `search`
//! asks a `layout` for every copy of the work in it, and `choice` picks one.
//!
//! An error that is a [`Text`](crate::base::locale::Text) is the submission's fault; any other is this machine's.

mod any_layout;
mod archive;
mod budget;
mod choice;
pub mod class;
mod download;
mod extract;
mod folder;
pub mod layout;
mod moodle;
mod names;
mod note;
mod omissions;
mod search;
mod shared;
mod submission;
pub mod tooling;

pub use any_layout::AnyLayout;
pub use layout::Layout;
pub use note::{Note, NoteKind, listed};
pub use search::Unpacked;
pub use submission::Submission;
