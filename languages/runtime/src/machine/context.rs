//! What a language's rules and built-in functions can do to a run: print, read, make strings and arrays, and note open
//! points. Everything here is held to the limits.

use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, Read, Write};
use std::rc::Rc;

use super::fault::{Fallible, Fault};
use super::operators::Relation;
use super::rules::{Doubt, Rules};
use super::value::{Array, Lease, Scalar, Text, Type, Value};
use crate::limits::{DIMENSIONS, Limit, Limits};
use crate::message;
use crate::outcome::{FlowChart, Outcome};

/// The bytes that a variable or an element counts as. It is fixed, so that the limit is the same on every machine.
pub(super) const CELL_BYTES: usize = 16;

/// The bytes that a string or an array counts as, besides its contents.
const HEADER_BYTES: usize = 96;

/// The steps that it costs to make a string or an array, or to print, besides one for every [`CELL_BYTES`].
const HEAVY_STEPS: usize = 16;

/// One run's surroundings, and what it has used.
pub struct Context<'a> {
    pub(crate) outcome: Outcome,
    pub(super) rules: &'static dyn Rules,
    pub(super) limits: Limits,
    steps_left: u64,
    memory_in_use: Rc<Cell<usize>>,
    printed_bytes: usize,
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
}

impl<'a> Context<'a> {
    pub(crate) fn new(
        rules: &'static dyn Rules,
        limits: Limits,
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
        outcome: Outcome,
    ) -> Self {
        let memory_in_use = Rc::default();
        Self { outcome, rules, limits, steps_left: limits.steps, memory_in_use, printed_bytes: 0, input, output }
    }

    pub(super) fn finish(self) -> io::Result<Outcome> {
        self.output.flush()?;
        Ok(self.outcome)
    }

    /// The language's rules.
    pub fn rules(&self) -> &'static dyn Rules {
        self.rules
    }

    /// Notes that the run depends on one of the manifest's open points.
    pub fn touch(&mut self, point: &'static str) {
        self.outcome.open_points.insert(point);
    }

    #[cold]
    pub(crate) fn doubt(&mut self, doubt: Doubt) {
        self.outcome.open_points.extend(self.rules.open_point(doubt));
    }

    /// Counts work against the limit on steps.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Fallible<()> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Limit::Steps)?;
        Ok(())
    }

    pub(super) fn lease(&mut self, bytes: usize) -> Fallible<Lease> {
        let total = self.memory_in_use.get().saturating_add(bytes);
        if total > self.limits.memory {
            return Err(Limit::Memory.into());
        }
        self.spend(HEAVY_STEPS + bytes / CELL_BYTES)?;
        self.memory_in_use.set(total);
        Ok(Lease { in_use: Rc::clone(&self.memory_in_use), bytes })
    }

    /// Makes a string. `spells_double` says that part of it comes from a floating-point number.
    pub fn string(&mut self, text: String, spells_double: bool) -> Fallible<Value> {
        if text.len() > self.limits.string {
            return Err(Limit::String.into());
        }
        let _lease = Some(self.lease(HEADER_BYTES + text.len())?);
        Ok(Value::String(Rc::new(Text { text, spells_double, _lease })))
    }

    /// The characters of a string, for a program that is going to count or compare them.
    pub fn inspect<'t>(&mut self, string: &'t Text) -> Fallible<&'t str> {
        if string.spells_double {
            self.doubt(Doubt::DoubleText);
        }
        self.spend(string.text.len() / CELL_BYTES)?;
        Ok(&string.text)
    }

    /// Makes an array of `length` elements. They are not asked for unless there is memory for them.
    pub fn array(
        &mut self,
        of: Type,
        length: usize,
        mut element: impl FnMut(&mut Self, usize) -> Fallible<Value>,
    ) -> Fallible<Value> {
        let _lease = Some(self.lease(length.saturating_mul(CELL_BYTES).saturating_add(HEADER_BYTES))?);
        let mut cells = Vec::with_capacity(length);
        for index in 0..length {
            cells.push(element(self, index)?);
        }
        Ok(Value::Array(Rc::new(Array { of, cells: RefCell::new(cells), _lease })))
    }

    /// Makes an array with a size for each dimension, and the same value everywhere.
    pub fn filled(&mut self, sizes: &[usize], value: &Value) -> Fallible<Value> {
        let (Some((&length, inner)), Some(scalar)) = (sizes.split_first(), value.scalar()) else {
            return Ok(value.clone());
        };
        if sizes.len() > DIMENSIONS {
            return Err(Limit::Dimensions.into());
        }
        self.array(Type { scalar, rank: sizes.len() as u32 }, length, |context, _| context.filled(inner, value))
    }

    /// Prints.
    pub fn print(&mut self, text: &str) -> Fallible<()> {
        self.printed_bytes += text.len();
        if self.printed_bytes > self.limits.output {
            return Err(Limit::Output.into());
        }
        if !self.outcome.errors.is_empty() {
            self.doubt(Doubt::OutputAfterError);
        }
        self.spend(HEAVY_STEPS)?;
        Ok(self.output.write_all(text.as_bytes())?)
    }

    /// The next line of input, unless it has ended. CR and LF each end one, so CRLF leaves a blank line after it.
    pub fn read_line(&mut self) -> Fallible<Option<String>> {
        self.output.flush()?;
        let mut line = Vec::new();
        for byte in Read::take(&mut self.input, self.limits.string as u64 + 1).bytes() {
            line.push(byte?);
            if matches!(line.last(), Some(b'\n' | b'\r')) {
                break;
            }
        }
        if line.len() > self.limits.string {
            return Err(Limit::String.into());
        }
        self.spend(HEAVY_STEPS + line.len())?;
        Ok((!line.is_empty()).then(|| String::from_utf8_lossy(&line).into_owned()))
    }

    /// Adds a flow chart to the outcome, unless it is there already.
    pub fn draw(&mut self, chart: &FlowChart) -> Fallible<()> {
        self.spend(self.outcome.flow_charts.len() + chart.dot.len() / CELL_BYTES)?;
        if !self.outcome.flow_charts.contains(chart) {
            self.outcome.flow_charts.push(chart.clone());
        }
        Ok(())
    }

    /// The language's name for a value's type.
    pub fn type_name(&self, value: &Value) -> String {
        value.type_of().map_or_else(|| "?".to_owned(), |of| self.rules.type_name(of))
    }

    /// The error of giving an operator or a built-in function a value of the wrong type.
    pub fn refuses(&self, operation: &str, value: &Value) -> Fault {
        let given = self.type_name(value);
        Fault::semantic(message!(
            "`{operation}` no admite un valor de tipo {given}",
            "`{operation}` does not take a value of type {given}"
        ))
    }

    /// The error of having a value of another type where one of this type is needed.
    pub fn mismatch(&self, value: &Value, needed: Type) -> Fault {
        let (given, needed) = (self.type_name(value), self.rules.type_name(needed));
        Fault::semantic(message!(
            "se necesita un valor de tipo {needed}, no de tipo {given}",
            "a value of type {needed} is needed, not one of type {given}"
        ))
    }

    /// A value as a variable or a parameter of this type would hold it.
    #[inline]
    pub fn convert(&mut self, value: &Value, to: Type) -> Fallible<Value> {
        if value.type_of() == Some(to) {
            return Ok(value.clone());
        }
        let rules = self.rules;
        let converted = if to.rank == 0 { rules.convert(value, to.scalar, self) } else { None };
        converted.ok_or_else(|| self.mismatch(value, to))
    }

    /// Whether a value is true as a condition.
    #[inline(always)]
    pub fn truth(&mut self, value: &Value) -> Fallible<bool> {
        let rules = self.rules;
        match value {
            Value::Bool(truth) => Ok(*truth),
            _ => rules.truth(value, self).ok_or_else(|| self.mismatch(value, Scalar::Bool.into())),
        }
    }

    pub(super) fn compare(&mut self, relation: Relation, left: &Value, right: &Value) -> Fallible<bool> {
        let rules = self.rules;
        self.spend(2)?;
        let order = rules.order(relation, left, right, self)?.ok_or_else(|| {
            let (left, right) = (self.type_name(left), self.type_name(right));
            Fault::semantic(message!(
                "no se puede comparar {left} con {right}",
                "{left} cannot be compared with {right}"
            ))
        })?;
        Ok(relation.holds(order))
    }

    /// A value as the language prints it, unless it is an array.
    pub fn spell(&mut self, value: &Value) -> Option<String> {
        if matches!(value, Value::Char('\0')) {
            self.doubt(Doubt::NullCharacter);
        }
        self.rules.spell(value)
    }

    /// The result of an integer operation, which is `None` if it overflowed.
    #[inline]
    pub fn integer(&mut self, number: Option<i64>) -> Fallible<Value> {
        if number.is_none_or(|number| i32::try_from(number).is_err()) {
            self.doubt(Doubt::LargeInteger);
        }
        let too_large = || message!("el entero no cabe en 64 bits", "the integer does not fit in 64 bits");
        number.map(Value::Int).ok_or_else(|| Fault::runtime(too_large()))
    }

    /// Gives an error for an infinity or for what is not a number.
    #[inline]
    pub fn double(&mut self, number: f64) -> Fallible<Value> {
        if number.is_finite() {
            return Ok(Value::Double(number));
        }
        self.doubt(Doubt::NoRealResult);
        Err(Fault::runtime(message!(
            "el resultado no es un número real, o es demasiado grande",
            "the result is not a real number, or is too large"
        )))
    }

    #[inline]
    pub(super) fn position(&mut self, index: &Value, length: usize) -> Fallible<usize> {
        let rules = self.rules;
        match *index {
            Value::Int(index) if (0..length as i64).contains(&index) => Ok(index as usize),
            _ => rules.position(index, length, self),
        }
    }

    /// The position, from 0, of an index in an array whose first index is `origin`.
    pub fn within(&self, index: i64, origin: i64, length: usize) -> Fallible<usize> {
        let position = usize::try_from(index.saturating_sub(origin)).ok().filter(|&position| position < length);
        position.ok_or_else(|| {
            Fault::runtime(message!(
                "el índice {index} queda fuera: el tamaño es {length}, y se cuenta desde {origin}",
                "the index {index} is out of range: the size is {length}, and indexes start at {origin}"
            ))
        })
    }
}
