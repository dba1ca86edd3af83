//! What OLC's values do: its type tables, comparisons and conversions.

use std::cmp::Ordering;

use pl1_runtime::machine::{
    Context, Doubt, Fallible, Fault, Operator, Relation, Rules, Scalar, Table, Value, spell_shortest, table,
};
use pl1_runtime::message;

// A row for each left operand and a column for each right one, in the order Int, Double, Bool, Char, String.
const ADD: Table = table(["IDIIS", "DDDDS", "IDB..", "ID..S", "SS.SS"]);
const SUBTRACT_OR_POWER: Table = table(["IDII.", "DDDD.", "ID...", "ID...", "....."]);
const MULTIPLY: Table = table(["IDII.", "DDDD.", "IDB..", "ID...", "....."]);
const DIVIDE: Table = table(["DDDD.", "DDDD.", "DD...", "DD...", "....."]);

pub struct Olc;

/// A size, an index or a loop's final value.
pub fn whole_number(value: &Value, context: &mut Context<'_>) -> Fallible<i64> {
    Ok(context.convert(value, Scalar::Int.into())?.integer().unwrap_or_default())
}

/// The character with a code from 0 to 255. ASCII ends at 127, and the rest are read as Latin-1.
fn character(code: i64, context: &mut Context<'_>) -> Option<Value> {
    let code = u8::try_from(code).ok()?;
    if !code.is_ascii() {
        context.touch("number-range");
    }
    Some(Value::Char(code.into()))
}

/// The sum of the codes of a string or a character, by which they are compared.
fn code_sum(value: &Value, context: &mut Context<'_>) -> Fallible<Option<i64>> {
    let Value::String(string) = value else {
        return Ok(value.integer().filter(|_| matches!(value, Value::Char(_))));
    };
    context.spend(string.text.len())?;
    Ok(Some(context.inspect(string)?.chars().map(|character| i64::from(u32::from(character))).sum()))
}

impl Rules for Olc {
    fn scalar_name(&self, scalar: Scalar) -> &'static str {
        ["INT", "DOUBLE", "BOOL", "CHAR", "STRING"][scalar as usize]
    }

    fn default_value(&self, scalar: Scalar) -> Value {
        match scalar {
            Scalar::Int => Value::Int(0),
            Scalar::Double => Value::Double(0.0),
            Scalar::Bool => Value::Bool(false),
            Scalar::Char => Value::Char(' '),
            Scalar::String => Value::literal(""),
        }
    }

    fn table(&self, operator: Operator) -> Table {
        match operator {
            Operator::Add => ADD,
            Operator::Subtract | Operator::Power => SUBTRACT_OR_POWER,
            Operator::Multiply => MULTIPLY,
            Operator::Divide => DIVIDE,
            Operator::Remainder => Table::default(),
        }
    }

    fn order(
        &self,
        relation: Relation,
        left: &Value,
        right: &Value,
        context: &mut Context<'_>,
    ) -> Fallible<Option<Ordering>> {
        if matches!(left, Value::Bool(_)) || matches!(right, Value::Bool(_)) {
            return Ok(None);
        }
        if let Some(order) = left.numeric_order(right) {
            let whole = |value: &Value| value.number().map(|number| number as i64);
            if relation.holds(order) != relation.holds(whole(left).cmp(&whole(right))) {
                context.touch("fraction-comparison");
            }
            return Ok(Some(order));
        }
        let sums = code_sum(left, context)?.zip(code_sum(right, context)?);
        if sums.is_none() {
            context.touch("string-with-number");
        }
        Ok(sums.map(|(left, right)| left.cmp(&right)))
    }

    fn position(&self, index: &Value, length: usize, context: &mut Context<'_>) -> Fallible<usize> {
        let index = whole_number(index, context)?;
        context.within(index, 0, length)
    }

    fn convert(&self, value: &Value, to: Scalar, context: &mut Context<'_>) -> Option<Value> {
        let undescribed = match (value, to) {
            (Value::Int(_) | Value::Bool(_) | Value::Char(_), Scalar::Double) | (Value::Char(_), Scalar::String) => {
                true
            }
            (Value::Double(number), Scalar::Int | Scalar::Bool) => number.fract() == 0.0,
            _ => false,
        };
        if undescribed {
            context.touch("implicit-conversion");
        }
        match (value, to) {
            (_, Scalar::Int) => value.integer().map(Value::Int),
            (_, Scalar::Double) => value.number().map(Value::Double),
            (&Value::Int(code), Scalar::Char) => character(code, context),
            (&Value::Int(number @ (0 | 1)), Scalar::Bool) => Some(Value::Bool(number == 1)),
            _ => None,
        }
    }

    fn truth(&self, value: &Value, context: &mut Context<'_>) -> Option<bool> {
        let number = value.number()?;
        if number.fract() != 0.0 && -1.0 < number && number < 2.0 {
            context.touch("implicit-conversion");
        }
        (number == 0.0 || number == 1.0).then_some(number == 1.0)
    }

    fn step(&self, value: &Value, by: i64, context: &mut Context<'_>) -> Fallible<Option<Value>> {
        let Value::Char(old) = *value else {
            return Ok(None);
        };
        let Some(new) = character(i64::from(u32::from(old)) + by, context) else {
            context.touch("number-range");
            return Err(Fault::runtime(message!(
                "un CHAR debe estar entre 0 y 255",
                "a CHAR must be between 0 and 255"
            )));
        };
        Ok(Some(new))
    }

    /// With 15 significant digits, so that `true - 1.2` is -0.2 as the document says.
    fn spell_double(&self, number: f64) -> String {
        let rounded = format!("{number:.14e}").parse().ok().filter(|rounded: &f64| rounded.is_finite());
        spell_shortest(rounded.unwrap_or(number))
    }

    fn open_point(&self, doubt: Doubt) -> Option<&'static str> {
        use Scalar::{Bool, Char, String};
        Some(match doubt {
            Doubt::Operands(Operator::Add, Char, Char)
            | Doubt::Operands(Operator::Add, Bool, String)
            | Doubt::Operands(Operator::Add, String, Bool)
            | Doubt::Operands(_, Char, Bool)
            | Doubt::Operands(_, Bool, Char) => "table-against-text",
            Doubt::LargeInteger | Doubt::NoRealResult | Doubt::NullCharacter => "number-range",
            Doubt::NegativeExponent => "negative-exponent",
            Doubt::DoubleText => "double-text",
            Doubt::ShortCircuit => "short-circuit",
            Doubt::FailedDeclaration | Doubt::EarlyGlobal => "failed-declaration",
            Doubt::MissingResult => "missing-result",
            Doubt::RepeatedError => "repeated-error",
            Doubt::UnreachedError => "unreached-error",
            Doubt::Recovery => "recovery",
            Doubt::Operands(..) | Doubt::NegativeRemainder | Doubt::DivisionByZero | Doubt::OutputAfterError => {
                return None;
            }
        })
    }
}
