//! Arithmetic by type table. A language says only what type each operation gives, and that decides how it is done.

use super::context::Context;
use super::fault::{Fallible, Fault};
use super::operators::Operator;
use super::rules::{Doubt, Rules, Table};
use super::value::{Scalar, Value};
use crate::message;

/// A language's type tables, by operator, left type and right type.
pub(super) struct Tables([Table; 6]);

impl Tables {
    pub fn new(rules: &dyn Rules) -> Self {
        Self(Operator::ALL.map(|operator| rules.table(operator)))
    }

    /// The result of an operation on numbers, if it is a double and nothing about it is wrong, doubtful or slow.
    #[inline(always)]
    pub fn plain_double(&self, operator: Operator, left: &Value, right: &Value) -> Option<f64> {
        let number = |value: &Value| match *value {
            Value::Int(number) => Some((Scalar::Int, number as f64)),
            Value::Double(number) => Some((Scalar::Double, number)),
            _ => None,
        };
        let ((left_type, left), (right_type, right)) = (number(left)?, number(right)?);
        let is_double = self.0[operator as usize][left_type as usize][right_type as usize] == Some(Scalar::Double);
        quick_double(operator, left, right).filter(|result| is_double && result.is_finite())
    }

    pub fn apply(&self, operator: Operator, left: &Value, right: &Value, context: &mut Context<'_>) -> Fallible<Value> {
        let types = left.scalar().zip(right.scalar());
        let result = types.and_then(|(left, right)| self.0[operator as usize][left as usize][right as usize]);
        match (result, left.integer().zip(right.integer()), left.number().zip(right.number())) {
            (Some(Scalar::Double), _, Some((left, right))) => doubles(operator, left, right, context),
            (Some(Scalar::Int), Some((left, right)), _) => integers(operator, left, right, context),
            // Adding booleans is "or", and multiplying them is "and".
            (Some(Scalar::Bool), Some((left, right)), _) => {
                Ok(Value::Bool(if operator == Operator::Add { left + right > 0 } else { left * right > 0 }))
            }
            (Some(Scalar::String), ..) => join(left, right, context),
            _ => Err(refusal(operator, left, right, context)),
        }
    }
}

#[cold]
fn refusal(operator: Operator, left: &Value, right: &Value, context: &mut Context<'_>) -> Fault {
    if let Some((left, right)) = left.scalar().zip(right.scalar()) {
        context.doubt(Doubt::Operands(operator, left, right));
    }
    let (sign, left, right) = (operator.sign(), context.type_name(left), context.type_name(right));
    Fault::semantic(message!("`{sign}` no admite {left} y {right}", "`{sign}` does not take {left} and {right}"))
}

#[cold]
fn division_by_zero(context: &mut Context<'_>) -> Fault {
    context.doubt(Doubt::DivisionByZero);
    Fault::runtime(message!("división entre cero", "division by zero"))
}

/// The result of any operation on doubles that the processor does at once.
#[inline(always)]
fn quick_double(operator: Operator, left: f64, right: f64) -> Option<f64> {
    match operator {
        Operator::Add => Some(left + right),
        Operator::Subtract => Some(left - right),
        Operator::Multiply => Some(left * right),
        Operator::Divide => Some(left / right),
        Operator::Remainder => {
            let (dividend, divisor) = (left as u32, right as u32);
            let whole = f64::from(dividend) == left && f64::from(divisor) == right;
            dividend.checked_rem(divisor).filter(|_| whole).map(f64::from)
        }
        Operator::Power => None,
    }
}

/// A remainder has the sign of its dividend.
fn doubles(operator: Operator, left: f64, right: f64, context: &mut Context<'_>) -> Fallible<Value> {
    if matches!(operator, Operator::Divide | Operator::Remainder) && right == 0.0 {
        return Err(division_by_zero(context));
    }
    if operator == Operator::Remainder && left.min(right) < 0.0 {
        context.doubt(Doubt::NegativeRemainder);
    }
    context.spend(16)?;
    let slow = || if operator == Operator::Power { left.powf(right) } else { left % right };
    context.double(quick_double(operator, left, right).unwrap_or_else(slow))
}

fn integers(operator: Operator, left: i64, right: i64, context: &mut Context<'_>) -> Fallible<Value> {
    let result = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide | Operator::Remainder if right == 0 => return Err(division_by_zero(context)),
        Operator::Divide => left.checked_div(right),
        Operator::Remainder => left.checked_rem(right),
        Operator::Power => power(left, right, context)?,
    };
    context.spend(2)?;
    context.integer(result)
}

/// The whole part of a power, unless it overflows.
fn power(base: i64, exponent: i64, context: &mut Context<'_>) -> Fallible<Option<i64>> {
    if exponent < 0 {
        context.doubt(Doubt::NegativeExponent);
    }
    Ok(match base {
        0 if exponent < 0 => return Err(division_by_zero(context)),
        0 => Some((exponent == 0).into()),
        1 | -1 => Some(if exponent % 2 == 0 { 1 } else { base }),
        _ if exponent < 0 => Some(0),
        _ => u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent)),
    })
}

fn join(left: &Value, right: &Value, context: &mut Context<'_>) -> Fallible<Value> {
    let length = |value: &Value| if let Value::String(string) = value { string.text.len() } else { 0 };
    let (mut text, mut spells_double) = (String::with_capacity(length(left) + length(right) + 4), false);
    for value in [left, right] {
        if let Value::String(string) = value {
            text.push_str(&string.text);
            spells_double |= string.spells_double;
        } else {
            text.extend(context.spell(value));
            spells_double |= matches!(value, Value::Double(_));
        }
    }
    context.string(text, spells_double)
}

/// The opposite of a number.
pub fn negate(value: &Value, context: &mut Context<'_>) -> Fallible<Value> {
    match *value {
        Value::Int(number) => context.integer(number.checked_neg()),
        Value::Double(number) => Ok(Value::Double(-number)),
        _ => Err(context.refuses("-", value)),
    }
}

/// What `++` or `--` makes of a value.
pub(super) fn step(value: &Value, by: i64, context: &mut Context<'_>) -> Fallible<Value> {
    let rules = context.rules;
    match *value {
        Value::Int(number) => context.integer(number.checked_add(by)),
        Value::Double(number) => Ok(Value::Double(number + by as f64)),
        _ => rules.step(value, by, context)?.ok_or_else(|| context.refuses(if by > 0 { "++" } else { "--" }, value)),
    }
}
