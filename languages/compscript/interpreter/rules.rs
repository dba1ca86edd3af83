//! What CompScript's values do: its type tables, comparisons and conversions.

use std::cmp::Ordering;

use pl1_runtime::machine::{Context, Doubt, Fallible, Operator, Relation, Rules, Scalar, Table, Value, table};

// A row for each left operand and a column for each right one, in the order Int, Double, Bool, Char, String.
const ADD: Table = table(["IDIIS", "DDDDS", "ID..S", "ID.SS", "SSSSS"]);
const SUBTRACT: Table = table(["IDII.", "DDDD.", "ID...", "ID...", "....."]);
const MULTIPLY: Table = table(["ID.I.", "DD.D.", ".....", "ID...", "....."]);
const DIVIDE: Table = table(["DD.D.", "DD.D.", ".....", "DD...", "....."]);
const REMAINDER: Table = table(["DD...", "DD...", ".....", ".....", "....."]);
const POWER: Table = table(["ID...", "DD...", ".....", ".....", "....."]);

pub struct CompScript;

/// A double's whole part, if it fits.
pub fn whole_part(number: f64) -> Option<i64> {
    (number.abs() < i64::MAX as f64).then_some(number as i64)
}

/// An index or a size. `/` and `%` give doubles, so a double with no fraction will do.
pub fn whole_number(value: &Value, context: &mut Context<'_>) -> Fallible<i64> {
    if matches!(value, Value::Double(_) | Value::Char(_) | Value::Bool(_)) {
        context.touch("implicit-conversion");
    }
    match *value {
        Value::Int(number) => Ok(number),
        Value::Double(number) if number.fract() == 0.0 => Ok(number as i64),
        _ => Err(context.mismatch(value, Scalar::Int.into())),
    }
}

impl Rules for CompScript {
    fn scalar_name(&self, scalar: Scalar) -> &'static str {
        ["int", "double", "boolean", "char", "string"][scalar as usize]
    }

    fn default_value(&self, scalar: Scalar) -> Value {
        match scalar {
            Scalar::Int => Value::Int(0),
            Scalar::Double => Value::Double(0.0),
            Scalar::Bool => Value::Bool(true),
            Scalar::Char => Value::Char('\0'),
            Scalar::String => Value::literal(""),
        }
    }

    fn table(&self, operator: Operator) -> Table {
        [ADD, SUBTRACT, MULTIPLY, DIVIDE, REMAINDER, POWER][operator as usize]
    }

    fn order(
        &self,
        relation: Relation,
        left: &Value,
        right: &Value,
        context: &mut Context<'_>,
    ) -> Fallible<Option<Ordering>> {
        Ok(match (left, right) {
            (Value::String(left), Value::String(right)) => {
                if !matches!(relation, Relation::Equal | Relation::NotEqual) {
                    context.touch("string-order");
                }
                Some(context.inspect(left)?.cmp(context.inspect(right)?))
            }
            (Value::Bool(left), Value::Bool(right)) => Some(left.cmp(right)),
            (Value::Bool(_), _) | (_, Value::Bool(_)) => None,
            _ => left.numeric_order(right),
        })
    }

    fn position(&self, index: &Value, length: usize, context: &mut Context<'_>) -> Fallible<usize> {
        let index = whole_number(index, context)?;
        context.within(index, 0, length)
    }

    fn convert(&self, value: &Value, to: Scalar, context: &mut Context<'_>) -> Option<Value> {
        let doubtful = match (value, to) {
            (&Value::Int(number), Scalar::Double) => return Some(Value::Double(number as f64)),
            (&Value::Bool(truth), Scalar::Int) => return Some(Value::Int(truth.into())),
            // `/` and `%` give doubles, and the staff's own programs assign those to integers.
            (&Value::Double(number), Scalar::Int) if number.fract() == 0.0 => {
                context.touch("implicit-conversion");
                return context.integer(whole_part(number)).ok();
            }
            (Value::Double(_), Scalar::Int) | (Value::Int(_), Scalar::Char) | (Value::Bool(_), Scalar::Double) => true,
            (Value::Char(_), to) => to != Scalar::Bool,
            _ => false,
        };
        if doubtful {
            context.touch("implicit-conversion");
        }
        None
    }

    fn truth(&self, value: &Value, context: &mut Context<'_>) -> Option<bool> {
        if matches!(value, Value::Int(_) | Value::Double(_)) {
            context.touch("number-as-condition");
        }
        None
    }

    fn step(&self, value: &Value, _: i64, context: &mut Context<'_>) -> Fallible<Option<Value>> {
        if matches!(value, Value::Char(_) | Value::Bool(_)) {
            context.touch("implicit-conversion");
        }
        Ok(None)
    }

    fn open_point(&self, doubt: Doubt) -> Option<&'static str> {
        Some(match doubt {
            Doubt::LargeInteger | Doubt::NoRealResult => "number-range",
            Doubt::NegativeExponent | Doubt::NegativeRemainder => "negative-operand",
            Doubt::DivisionByZero => "division-by-zero",
            Doubt::NullCharacter => "character-code",
            Doubt::DoubleText => "double-text",
            Doubt::ShortCircuit => "short-circuit",
            Doubt::EarlyGlobal => "run-order",
            Doubt::FailedDeclaration => "failed-declaration",
            Doubt::MissingResult => "missing-result",
            Doubt::RepeatedError => "repeated-error",
            Doubt::UnreachedError => "unreached-error",
            Doubt::Recovery => "recovery",
            Doubt::Operands(..) | Doubt::OutputAfterError => return None,
        })
    }
}
