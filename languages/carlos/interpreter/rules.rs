//! What Carlos's values do. Every one is a real number, or an array of them.

use std::cmp::Ordering;

use pl1_runtime::machine::{Context, Doubt, Fallible, Operator, Relation, Rules, Scalar, Table, Value};

pub struct Carlos;

/// The number in a slot that lowering knows to hold one.
pub fn real(value: &Value) -> f64 {
    value.number().expect("lowering lets only numbers into expressions")
}

/// The position, from 0, that an index stands for. The document does not say what an index out of range does.
pub fn position_of(index: i64, length: usize, context: &mut Context<'_>) -> Fallible<usize> {
    context.within(index, 1, length).inspect_err(|_| context.touch("index-range"))
}

impl Rules for Carlos {
    fn scalar_name(&self, _: Scalar) -> &'static str {
        "real"
    }

    fn default_value(&self, _: Scalar) -> Value {
        Value::Double(0.0)
    }

    fn table(&self, _: Operator) -> Table {
        [[Some(Scalar::Double); 5]; 5]
    }

    fn order(&self, _: Relation, left: &Value, right: &Value, _: &mut Context<'_>) -> Fallible<Option<Ordering>> {
        Ok(left.numeric_order(right))
    }

    fn position(&self, index: &Value, length: usize, context: &mut Context<'_>) -> Fallible<usize> {
        let index = real(index).floor() as i64;
        // Only these two would fare otherwise if indexes started at 0.
        if index == 0 || index == length as i64 {
            context.touch("array-origin");
        }
        position_of(index, length, context)
    }

    fn open_point(&self, doubt: Doubt) -> Option<&'static str> {
        match doubt {
            Doubt::NoRealResult => Some("no-real-result"),
            Doubt::OutputAfterError => Some("after-division-by-zero"),
            Doubt::UnreachedError => Some("unreached-error"),
            _ => None,
        }
    }
}
