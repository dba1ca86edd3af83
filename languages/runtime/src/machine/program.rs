//! A lowered program: instructions over numbered slots, with no names left to look up.

use std::ops::Range;

use super::context::Context;
use super::fault::Fallible;
use super::operators::{Operator, Relation};
use super::value::{Type, Value};
use crate::outcome::Symbol;
use crate::source::Place;

/// Where a value is kept: in the frame of the running function, or among the globals and constants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub(crate) index: u32,
    pub(crate) local: bool,
}

impl Slot {
    /// Whether it is in a function's frame.
    pub fn is_local(self) -> bool {
        self.local
    }
}

/// A point in the instructions. It is a number of the builder's own until the program is finished, and then an index.
#[derive(Clone, Copy, Debug)]
pub struct Label(pub(crate) u32);

/// The number of a function or a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunctionId(pub(crate) usize);

/// Rust code that an instruction runs on the values of some slots.
pub type Native<T> = Box<dyn Fn(&[Value], &mut Context<'_>) -> Fallible<T>>;

/// What a call calls.
pub enum Callee {
    /// This function.
    Fixed(FunctionId),
    /// The one that suits the arguments' values.
    Chosen(Native<FunctionId>),
}

/// One step of a program.
#[repr(u8)]
pub enum Instruction {
    /// Copies a value, whatever `to` held. It is an error if `from` is a global that is not yet declared.
    Copy { to: Slot, from: Slot },
    /// Assigns to a variable, which keeps its type.
    Assign { to: Slot, from: Slot },
    /// Adds 1 or -1 to a value in place.
    Step { slot: Slot, by: i8 },
    /// Applies an arithmetic operator.
    Arithmetic { operator: Operator, to: Slot, left: Slot, right: Slot },
    /// Compares two values.
    Compare { relation: Relation, to: Slot, left: Slot, right: Slot },
    /// "And" or "or" of two values. A left one whose truth is `decisive` settles the result.
    Logic { decisive: bool, to: Slot, left: Slot, right: Slot },
    /// Reads an element of an array.
    Element { to: Slot, array: Slot, index: Slot },
    /// Assigns to an element, which keeps its type.
    AssignElement { array: Slot, index: Slot, from: Slot },
    /// Goes to a label.
    Jump { target: Label },
    /// Goes to a label if a condition's truth is `when`.
    Branch { condition: Slot, when: bool, target: Label },
    /// Goes to a label if a comparison's truth is `when`.
    BranchOn { relation: Relation, left: Slot, right: Slot, when: bool, target: Label },
    /// Calls a function, and keeps its result if `to` is given.
    Call { to: Option<Slot>, callee: Callee, arguments: Box<[Slot]> },
    /// Leaves a function. If it gives no result and the caller needs one, the caller's statement is abandoned.
    Return { from: Option<Slot> },
    /// Runs a built-in function.
    Native { to: Slot, function: Native<Value>, arguments: Box<[Slot]> },
}

/// A function, a method, or the code with which a program starts.
#[derive(Default)]
pub(crate) struct Function {
    pub start: usize,
    /// The parameters take the first slots of the frame.
    pub parameters: Vec<Type>,
    pub result: Option<Type>,
    pub frame_size: usize,
    /// The frame's slots that are variables, each with its index in [`Program::symbols`].
    pub variables: Vec<(u32, usize)>,
}

/// What happens after an error in some instructions.
pub(crate) struct Guard {
    /// Where the run goes on.
    pub resume: Label,
    /// The open point that such an error touches.
    pub open_point: Option<&'static str>,
}

/// Where an instruction comes from.
pub(crate) struct Origin {
    pub place: Place,
    /// The innermost guard around it. With none, an error ends the run.
    pub guard: Option<usize>,
}

/// The right operand of an "and" or an "or" that is evaluated even when the left one settles the result.
pub(crate) struct EagerOperand {
    pub code: Range<usize>,
    pub left: Slot,
    /// The truth with which the left one does so.
    pub decisive: bool,
}

#[derive(Default)]
pub(crate) struct Program {
    pub code: Vec<Instruction>,
    /// One for each instruction.
    pub origins: Vec<Origin>,
    pub guards: Vec<Guard>,
    /// The run starts with the first.
    pub functions: Vec<Function>,
    /// The first values of the globals and constants.
    pub statics: Vec<Value>,
    /// The slots of those that are variables, each with its index in `symbols`.
    pub globals: Vec<(u32, usize)>,
    pub symbols: Vec<Symbol>,
    /// The instructions that always fail, because lowering found an error.
    pub certain_errors: Vec<usize>,
    pub eager_operands: Vec<EagerOperand>,
}
