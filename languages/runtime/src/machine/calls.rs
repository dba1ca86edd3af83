//! Entering and leaving functions, both the program's own and the built-in ones.

use std::{mem, slice};

use super::context::CELL_BYTES;
use super::fault::{Cause, Fallible, Fault};
use super::program::{Callee, Function, Native, Slot};
use super::rules::Doubt;
use super::state::{Caller, Machine, overwrite};
use super::value::{Scalar, Type, Value};
use crate::limits::Limit;

const INT: Type = Type { scalar: Scalar::Int, rank: 0 };

/// The stack grows by at least this many slots at a time.
const STACK_GROWTH: usize = 1024;

impl<'a> Machine<'a, '_> {
    #[inline(always)]
    pub(super) fn run_native<T>(&mut self, function: &Native<T>, arguments: &[Slot]) -> Fallible<T> {
        self.context.spend(2 + arguments.len())?;
        if let [only] = *arguments {
            return function(slice::from_ref(&self.memory[only]), &mut self.context);
        }
        self.arguments.extend(arguments.iter().map(|&slot| self.memory[slot].clone()));
        let result = function(&self.arguments, &mut self.context);
        self.arguments.clear();
        result
    }

    /// Enters a function that will return to `next`, and gives its first instruction.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        result: Option<Slot>,
        callee: &Callee,
        arguments: &[Slot],
        next: usize,
    ) -> Fallible<usize> {
        let id = match callee {
            Callee::Fixed(id) => *id,
            Callee::Chosen(choose) => self.run_native(choose, arguments)?,
        };
        let function = &self.program.functions[id.0];
        if self.callers.len() >= self.context.limits.calls {
            return Err(Limit::Calls.into());
        }
        self.context.spend(function.frame_size)?;
        let base = self.memory.base + self.function.frame_size;
        if base + function.frame_size > self.memory.values.len() {
            self.grow_stack(function.frame_size.max(STACK_GROWTH))?;
        }
        self.pass(arguments, function, base)?;
        self.callers.push(Caller { function: self.function, base: self.memory.base, next, result });
        (self.function, self.memory.base) = (function, base);
        Ok(function.start)
    }

    #[cold]
    fn grow_stack(&mut self, slots: usize) -> Fallible<()> {
        self.stack_leases.push(self.context.lease(slots * CELL_BYTES)?);
        self.memory.values.resize(self.memory.values.len() + slots, Value::Unset);
        Ok(())
    }

    /// Puts the arguments into a new frame.
    #[inline(always)]
    fn pass(&mut self, arguments: &[Slot], function: &Function, base: usize) -> Fallible<()> {
        for (address, (&argument, &of)) in (base..).zip(arguments.iter().zip(&function.parameters)) {
            match self.memory[argument] {
                Value::Int(number) if of == INT => overwrite(&mut self.memory.values[address], || Value::Int(number)),
                ref value => match self.context.convert(value, of) {
                    Ok(value) => self.memory.values[address] = value,
                    Err(fault) => {
                        self.memory.values[base..address].fill(Value::Unset);
                        return Err(fault);
                    }
                },
            }
        }
        Ok(())
    }

    /// Leaves a function, and gives the instruction with which its caller goes on, if it has one.
    #[inline(always)]
    pub(super) fn leave(&mut self, from: Option<Slot>) -> Fallible<Option<usize>> {
        match (from.map(|slot| &self.memory[slot]), self.function.result) {
            (Some(&Value::Int(number)), Some(INT)) => Ok(self.hand_back(|| Value::Int(number))),
            (Some(value), Some(of)) => self.context.convert(value, of).map(|value| self.hand_back(|| value)),
            _ if self.callers.last().is_some_and(|caller| caller.result.is_some()) => {
                self.context.doubt(Doubt::MissingResult);
                Err(Fault(Box::new(Cause::NoResult)))
            }
            _ => Ok(self.end_frame().map(|caller| caller.next)),
        }
    }

    #[inline(always)]
    fn hand_back(&mut self, value: impl FnOnce() -> Value) -> Option<usize> {
        let caller = self.end_frame()?;
        if let Some(slot) = caller.result {
            self.memory.set(slot, value);
        }
        Some(caller.next)
    }

    /// Clears the running function's frame, and goes back to its caller's, if it has one.
    #[inline(always)]
    pub(super) fn end_frame(&mut self) -> Option<Caller<'a>> {
        let frame = &mut self.memory.values[self.memory.base..][..self.function.frame_size];
        for &(index, symbol) in &self.function.variables {
            match (&mut frame[index as usize], &mut self.last_values[symbol]) {
                (Value::Unset, _) => {}
                (Value::Int(number), Value::Int(last)) => *last = *number,
                (value, last) => mem::swap(value, last),
            }
        }
        frame.iter_mut().for_each(|cell| overwrite(cell, || Value::Unset));
        let caller = self.callers.pop()?;
        (self.function, self.memory.base) = (caller.function, caller.base);
        Some(caller)
    }
}
