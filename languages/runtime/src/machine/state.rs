//! The machine's memory: the globals and constants, and after them a frame for each call under way.

use std::collections::HashSet;
use std::mem;

use super::arithmetic::Tables;
use super::context::Context;
use super::program::{Function, Program, Slot};
use super::value::{Lease, Value};

/// A call that is waiting for another to return.
pub(super) struct Caller<'a> {
    pub function: &'a Function,
    pub base: usize,
    /// The instruction after the call.
    pub next: usize,
    /// Where it wants the result.
    pub result: Option<Slot>,
}

pub(super) struct Memory {
    pub values: Vec<Value>,
    /// Where the running function's frame starts.
    pub base: usize,
}

/// Puts a value in a cell, and makes it only once the old one is gone. An assignment would build it on the stack and
/// then move it, which makes the whole machine three times slower.
#[inline(always)]
pub(super) fn overwrite(cell: &mut Value, value: impl FnOnce() -> Value) {
    if matches!(cell, Value::String(_) | Value::Array(_)) {
        release(cell);
    }
    // What is left owns nothing.
    mem::forget(mem::replace(cell, value()));
}

#[inline(never)]
fn release(cell: &mut Value) {
    *cell = Value::Unset;
}

impl Memory {
    #[inline(always)]
    pub fn set(&mut self, to: Slot, value: impl FnOnce() -> Value) {
        overwrite(&mut self[to], value);
    }

    #[inline(always)]
    fn address(&self, slot: Slot) -> usize {
        slot.index as usize + if slot.local { self.base } else { 0 }
    }
}

impl std::ops::Index<Slot> for Memory {
    type Output = Value;

    #[inline(always)]
    fn index(&self, slot: Slot) -> &Value {
        &self.values[self.address(slot)]
    }
}

impl std::ops::IndexMut<Slot> for Memory {
    #[inline(always)]
    fn index_mut(&mut self, slot: Slot) -> &mut Value {
        let address = self.address(slot);
        &mut self.values[address]
    }
}

pub(super) struct Machine<'a, 'c> {
    pub program: &'a Program,
    pub context: Context<'c>,
    pub tables: Tables,
    pub memory: Memory,
    /// What the frames count as, against the limit on memory.
    pub stack_leases: Vec<Lease>,
    pub function: &'a Function,
    pub callers: Vec<Caller<'a>>,
    /// The instruction with which to go on. After a fault, it is the one after the instruction that failed.
    pub next: usize,
    /// The arguments of a built-in function. They are kept here so that a call allocates nothing.
    pub arguments: Vec<Value>,
    /// For each symbol, the value that it had when its frame last ended.
    pub last_values: Vec<Value>,
    /// The instructions whose errors are already listed.
    pub failed: HashSet<usize>,
}

impl<'a, 'c> Machine<'a, 'c> {
    pub fn new(program: &'a Program, context: Context<'c>) -> Self {
        let function = &program.functions[0];
        let mut memory = Memory { values: program.statics.clone(), base: program.statics.len() };
        memory.values.resize(memory.base + function.frame_size, Value::Unset);
        Self {
            program,
            tables: Tables::new(context.rules),
            context,
            memory,
            stack_leases: Vec::new(),
            function,
            callers: Vec::new(),
            next: function.start,
            arguments: Vec::new(),
            last_values: vec![Value::Unset; program.symbols.len()],
            failed: HashSet::new(),
        }
    }
}
