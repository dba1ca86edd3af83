//! The machine's inner loop. Each instruction tries the commonest case first, and otherwise asks the language's rules.

use std::rc::Rc;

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
        let mut start = self.next;
        loop {
            let mut next = start;
            let target = self.run_straight(&mut next);
            // Counting once for each jump is much quicker than counting each instruction.
            match self.context.spend(next - start).and(target) {
                Ok(Some(target)) => start = target,
                ended => {
                    self.next = next;
                    return ended.map(drop);
                }
            }
        }
    }

    /// Runs up to an instruction that goes elsewhere, and says where. The end of the program goes nowhere.
    #[inline(always)]
    fn run_straight(&mut self, next: &mut usize) -> Fallible<Option<usize>> {
        let code = self.program.code.as_slice();
        loop {
            let instruction = &code[*next];
            *next += 1;
            match *instruction {
                Instruction::Copy { to, from } => self.copy(to, from)?,
                Instruction::Assign { to, from } => self.assign(to, from)?,
                Instruction::Step { slot, by } => self.step(slot, by.into())?,
                Instruction::Arithmetic { operator, to, left, right } => self.calculate(operator, to, left, right)?,
                Instruction::Compare { relation, to, left, right } => {
                    let truth = self.compare(relation, left, right)?;
                    self.memory.set(to, || Value::Bool(truth));
                }
                Instruction::Logic { decisive, to, left, right } => self.combine(decisive, to, left, right)?,
                Instruction::Element { to, array, index } => self.read_element(to, array, index)?,
                Instruction::AssignElement { array, index, from } => self.assign_element(array, index, from)?,
                Instruction::Native { to, ref function, ref arguments } => {
                    match self.run_native(function, arguments)? {
                        Value::Int(number) => self.memory.set(to, || Value::Int(number)),
                        Value::Bool(truth) => self.memory.set(to, || Value::Bool(truth)),
                        value => self.memory.set(to, || value),
                    }
                }
                Instruction::Jump { target } => return Ok(Some(target.0 as usize)),
                Instruction::Branch { condition, when, target } => {
                    if self.context.truth(&self.memory[condition])? == when {
                        return Ok(Some(target.0 as usize));
                    }
                }
                Instruction::BranchOn { relation, left, right, when, target } => {
                    if self.compare(relation, left, right)? == when {
                        return Ok(Some(target.0 as usize));
                    }
                }
                Instruction::Call { to, ref callee, ref arguments } => {
                    return self.call(to, callee, arguments, *next).map(Some);
                }
                Instruction::Return { from } => return self.leave(from),
            }
        }
    }

    #[inline(always)]
    fn copy(&mut self, to: Slot, from: Slot) -> Fallible<()> {
        match self.memory[from] {
            Value::Int(number) => self.memory.set(to, || Value::Int(number)),
            Value::Double(number) => self.memory.set(to, || Value::Double(number)),
            Value::Unset => return Err(self.not_yet_declared()),
            ref value => self.memory[to] = value.clone(),
        }
        Ok(())
    }

    #[inline(always)]
    fn assign(&mut self, to: Slot, from: Slot) -> Fallible<()> {
        match (&self.memory[to], &self.memory[from]) {
            (Value::Int(_), &Value::Int(number)) => self.memory.set(to, || Value::Int(number)),
            (Value::Double(_), &Value::Double(number)) => self.memory.set(to, || Value::Double(number)),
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
        if let Some(number) = exact.filter(|&number| i32::try_from(number).is_ok()) {
            self.memory.set(to, || Value::Int(number));
        } else if let Some(number) = self.tables.plain_double(operator, left, right) {
            self.memory.set(to, || Value::Double(number));
        } else {
            self.memory[to] = self.tables.apply(operator, left, right, &mut self.context)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn combine(&mut self, decisive: bool, to: Slot, left: Slot, right: Slot) -> Fallible<()> {
        let decided = self.context.truth(&self.memory[left])? == decisive;
        let right = self.context.truth(&self.memory[right])?;
        self.memory.set(to, || Value::Bool(if decided { decisive } else { right }));
        Ok(())
    }

    #[inline(always)]
    fn compare(&mut self, relation: Relation, left: Slot, right: Slot) -> Fallible<bool> {
        match (&self.memory[left], &self.memory[right]) {
            (Value::Int(left), Value::Int(right)) => Ok(relation.holds(left.cmp(right))),
            (left, right) => self.context.compare(relation, left, right),
        }
    }

    #[inline(always)]
    fn read_element(&mut self, to: Slot, array: Slot, index: Slot) -> Fallible<()> {
        let Value::Array(array) = &self.memory[array] else {
            return Err(self.context.refuses("[]", &self.memory[array]));
        };
        let cells = array.cells.borrow();
        // The borrow must end before the slot is set. A value that is made afresh there is quicker than a clone.
        match cells[self.context.position(&self.memory[index], cells.len())?] {
            Value::Int(number) => {
                drop(cells);
                self.memory.set(to, || Value::Int(number));
            }
            Value::Array(ref row) => {
                let row = Rc::clone(row);
                drop(cells);
                self.memory.set(to, || Value::Array(row));
            }
            ref value => {
                let value = value.clone();
                drop(cells);
                self.memory.set(to, || value);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn assign_element(&mut self, array: Slot, index: Slot, from: Slot) -> Fallible<()> {
        let Value::Array(array) = &self.memory[array] else {
            return Err(self.context.refuses("[]", &self.memory[array]));
        };
        let mut cells = array.cells.borrow_mut();
        let position = self.context.position(&self.memory[index], cells.len())?;
        match (&mut cells[position], &self.memory[from]) {
            (Value::Int(old), &Value::Int(new)) => *old = new,
            (Value::Double(old), &Value::Double(new)) => *old = new,
            (Value::Bool(old), &Value::Bool(new)) => *old = new,
            (old, new) => *old = self.context.convert(new, Type { rank: array.of.rank - 1, ..array.of })?,
        }
        Ok(())
    }

    #[cold]
    fn not_yet_declared(&mut self) -> Fault {
        self.context.doubt(Doubt::EarlyGlobal);
        Fault::semantic(message!("esta variable aún no se ha declarado", "this variable has not been declared yet"))
    }
}
