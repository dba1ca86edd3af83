//! The machine's inner loop. Each instruction tries the commonest case first, and otherwise asks the language's rules.

use super::arithmetic;
use super::fault::{Fallible, Fault};
use super::operators::{Operator, Relation};
use super::program::{Instruction, Slot};
use super::rules::Doubt;
use super::state::Machine;
use super::value::{Type, Value};
use crate::message;

impl Machine<'_, '_> {
    /// Runs until the program ends or an instruction fails.
    pub(super) fn execute(&mut self) -> Fallible<()> {
        let code = self.program.code.as_slice();
        loop {
            let instruction = &code[self.next];
            self.next += 1;
            self.context.spend(1)?;
            match *instruction {
                Instruction::Copy { to, from } => self.copy(to, from)?,
                Instruction::Assign { to, from } => self.assign(to, from)?,
                Instruction::Step { slot, by } => self.step(slot, by.into())?,
                Instruction::Arithmetic { operator, to, left, right } => self.calculate(operator, to, left, right)?,
                Instruction::Compare { relation, to, left, right } => {
                    self.memory[to] = Value::Bool(self.compare(relation, left, right)?);
                }
                Instruction::Element { to, array, index } => self.read_element(to, array, index)?,
                Instruction::AssignElement { array, index, from } => self.assign_element(array, index, from)?,
                Instruction::Jump { target } => self.next = target.0 as usize,
                Instruction::Branch { condition, when, target } => {
                    if self.context.truth(&self.memory[condition])? == when {
                        self.next = target.0 as usize;
                    }
                }
                Instruction::BranchOn { relation, left, right, when, target } => {
                    if self.compare(relation, left, right)? == when {
                        self.next = target.0 as usize;
                    }
                }
                Instruction::Call { to, ref callee, ref arguments } => self.call(to, callee, arguments)?,
                Instruction::Return { .. } if self.callers.is_empty() => return Ok(()),
                Instruction::Return { from } => self.leave(from)?,
                Instruction::Native { to, ref function, ref arguments } => {
                    self.memory[to] = self.run_native(function, arguments)?;
                }
            }
        }
    }

    /// Writes only the number where the slot holds an integer already, as it nearly always does.
    #[inline(always)]
    fn set_integer(&mut self, to: Slot, number: i64) {
        match &mut self.memory[to] {
            Value::Int(old) => *old = number,
            other => *other = Value::Int(number),
        }
    }

    #[inline(always)]
    fn copy(&mut self, to: Slot, from: Slot) -> Fallible<()> {
        match self.memory[from] {
            Value::Int(number) => self.set_integer(to, number),
            Value::Unset => return Err(self.not_yet_declared()),
            ref value => self.memory[to] = value.clone(),
        }
        Ok(())
    }

    #[inline(always)]
    fn assign(&mut self, to: Slot, from: Slot) -> Fallible<()> {
        match (&self.memory[to], &self.memory[from]) {
            (Value::Int(_), &Value::Int(number)) => self.set_integer(to, number),
            (Value::Double(_), &Value::Double(number)) => self.memory[to] = Value::Double(number),
            (old, new) => match old.type_of() {
                Some(of) => self.memory[to] = self.context.convert(new, of)?,
                None => return Err(self.not_yet_declared()),
            },
        }
        Ok(())
    }

    #[inline(always)]
    fn step(&mut self, slot: Slot, by: i64) -> Fallible<()> {
        match &mut self.memory[slot] {
            Value::Int(number) if i32::try_from(number.wrapping_add(by)).is_ok() => *number += by,
            Value::Unset => return Err(self.not_yet_declared()),
            value => *value = arithmetic::step(value, by, &mut self.context)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn calculate(&mut self, operator: Operator, to: Slot, left: Slot, right: Slot) -> Fallible<()> {
        let (left, right) = (&self.memory[left], &self.memory[right]);
        let exact = match (operator, left, right) {
            (Operator::Add, Value::Int(left), Value::Int(right)) => left.checked_add(*right),
            (Operator::Subtract, Value::Int(left), Value::Int(right)) => left.checked_sub(*right),
            (Operator::Multiply, Value::Int(left), Value::Int(right)) => left.checked_mul(*right),
            _ => None,
        };
        match exact.filter(|&number| i32::try_from(number).is_ok()) {
            Some(number) => self.set_integer(to, number),
            None => self.memory[to] = self.tables.apply(operator, left, right, &mut self.context)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn compare(&mut self, relation: Relation, left: Slot, right: Slot) -> Fallible<bool> {
        match (&self.memory[left], &self.memory[right]) {
            (Value::Int(left), Value::Int(right)) => Ok(relation.holds(left.cmp(right))),
            (left, right) => self.context.compare(relation, left, right),
        }
    }

    fn read_element(&mut self, to: Slot, array: Slot, index: Slot) -> Fallible<()> {
        let Value::Array(array) = &self.memory[array] else {
            return Err(self.context.refuses("[]", &self.memory[array]));
        };
        let cells = array.cells.borrow();
        let value = cells[self.context.position(&self.memory[index], cells.len())?].clone();
        drop(cells);
        self.memory[to] = value;
        Ok(())
    }

    fn assign_element(&mut self, array: Slot, index: Slot, from: Slot) -> Fallible<()> {
        let Value::Array(array) = &self.memory[array] else {
            return Err(self.context.refuses("[]", &self.memory[array]));
        };
        let position = self.context.position(&self.memory[index], array.cells.borrow().len())?;
        let value = self.context.convert(&self.memory[from], Type { rank: array.of.rank - 1, ..array.of })?;
        array.cells.borrow_mut()[position] = value;
        Ok(())
    }

    #[cold]
    fn not_yet_declared(&mut self) -> Fault {
        self.context.doubt(Doubt::EarlyGlobal);
        Fault::semantic(message!("esta variable aún no se ha declarado", "this variable has not been declared yet"))
    }
}
