//! Turning a syntax tree into the machine's instructions.
//!
//! A [`Builder`] holds the instructions, slots and scopes. A pack implements [`Lowering`] for its own statements and
//! expressions, and gets from it the constructs that the languages share.

mod builder;
mod constructs;
mod declarations;
mod scopes;

pub use builder::{Builder, OpenGuard};
pub use constructs::{Location, Lowering};
pub use declarations::{Parameter, Signature};
pub use scopes::{Globals, Scopes, Variable};
