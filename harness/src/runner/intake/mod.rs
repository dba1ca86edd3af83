//! From what students handed in to a tree that can be built. The originals are only ever read.
//!
//! An error that is a [`Text`](crate::base::locale::Text) is the submission's fault; any other is this machine's.

mod archive;
mod budget;
pub mod class;
mod download;
mod extract;
mod folder;
mod layout;
mod note;
mod search;
mod shared;
mod submission;

pub use layout::{AnyLayout, Layout};
pub use note::{Note, NoteKind};
pub use submission::{Submission, Unpacked};
