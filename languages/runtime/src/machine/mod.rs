//! A register machine that runs any of the packs' languages.
//!
//! Values carry their types, and types are checked as the program runs, which is how students' interpreters do it. An
//! error abandons one statement. Calls use the machine's own stack, so no program can overflow the real one.

mod arithmetic;
mod calls;
mod context;
mod errors;
mod execute;
mod fault;
mod operators;
pub(crate) mod program;
mod rules;
mod state;
mod symbols;
mod value;

use std::io;

pub use arithmetic::negate;
pub use context::Context;
pub use fault::{Fallible, Fault};
pub use operators::{Operator, Relation};
pub use program::{Callee, FunctionId, Instruction, Label, Slot};
pub use rules::{Doubt, Rules, Table, spell_shortest, table};
pub use value::{Array, Scalar, Text, Type, Value};

use crate::outcome::Outcome;

/// Runs a program to its end, to a limit, or to an error from which its language does not recover.
pub(crate) fn run(program: &program::Program, context: Context<'_>) -> io::Result<Outcome> {
    let mut machine = state::Machine::new(program, context);
    while let Err(fault) = machine.execute() {
        if !machine.recover(fault)? {
            break;
        }
    }
    machine.note_unreached_errors();
    machine.context.outcome.symbols = machine.symbol_table();
    machine.context.finish()
}
