//! Why an instruction could not be carried out. The machine adds the place.

use std::io;

use crate::limits::Limit;
use crate::outcome::Message;

/// The result of something that a program may get wrong.
pub type Fallible<T> = Result<T, Fault>;

/// An error of a running program. It is boxed so that a result stays small.
pub struct Fault(pub(super) Box<Cause>);

pub(super) enum Cause {
    Error {
        message: Message,
        runtime: bool,
    },
    /// A function gave no result, because of an error that is already listed.
    NoResult,
    Limit(Limit),
    Io(io::Error),
}

impl Fault {
    /// An error of names or types.
    #[cold]
    pub fn semantic(message: Message) -> Self {
        Self(Box::new(Cause::Error { message, runtime: false }))
    }

    /// An error that depends on values.
    #[cold]
    pub fn runtime(message: Message) -> Self {
        Self(Box::new(Cause::Error { message, runtime: true }))
    }
}

impl From<Limit> for Fault {
    #[cold]
    fn from(limit: Limit) -> Self {
        Self(Box::new(Cause::Limit(limit)))
    }
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self(Box::new(Cause::Io(error)))
    }
}
