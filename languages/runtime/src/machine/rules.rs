//! The questions that the machine asks a language, and the doubts that it tells it of.

use std::cmp::Ordering;

use super::context::Context;
use super::fault::Fallible;
use super::operators::{Operator, Relation};
use super::value::{Scalar, Type, Value};

/// The type of an operator's result, by its left and its right operand in the order of [`Scalar::ALL`]. A pair that
/// is an error has none.
pub type Table = [[Option<Scalar>; 5]; 5];

/// A table from its rows. A cell is the first letter of a [`Scalar`], or `.` for an error.
pub const fn table(rows: [&str; 5]) -> Table {
    let (mut table, mut cell) = ([[None; 5]; 5], 0);
    while cell < 25 {
        table[cell / 5][cell % 5] = match rows[cell / 5].as_bytes()[cell % 5] {
            b'I' => Some(Scalar::Int),
            b'D' => Some(Scalar::Double),
            b'B' => Some(Scalar::Bool),
            b'C' => Some(Scalar::Char),
            b'S' => Some(Scalar::String),
            b'.' => None,
            _ => panic!("a cell is one of IDBCS."),
        };
        cell += 1;
    }
    table
}

/// A floating-point number with the fewest digits that tell it from any other, and always with a point.
pub fn spell_shortest(number: f64) -> String {
    // Adding zero turns -0 into 0.
    format!("{}{}", number + 0.0, if number.fract() == 0.0 { ".0" } else { "" })
}

/// Something that happened in a run, and on which a course's document may be silent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// A whole number does not fit in 32 bits.
    LargeInteger,
    /// A whole number was raised to a negative whole power.
    NegativeExponent,
    /// A remainder was taken with a negative operand.
    NegativeRemainder,
    /// Something was divided by zero.
    DivisionByZero,
    /// A result is infinite, or is not a number.
    NoRealResult,
    /// An operator was given types that its table refuses.
    Operands(Operator, Scalar, Scalar),
    /// The character with code 0 was printed or joined to a string.
    NullCharacter,
    /// The program looked at the characters with which a floating-point number was written.
    DoubleText,
    /// A right operand that could have had an effect or an error was not needed.
    ShortCircuit,
    /// A global was used before its declaration had been run.
    EarlyGlobal,
    /// A variable whose declaration failed is used elsewhere.
    FailedDeclaration,
    /// The result of a call was needed, but the callee had none to give.
    MissingResult,
    /// One error happened more than once.
    RepeatedError,
    /// An error that can be seen without running the program was never reached.
    UnreachedError,
    /// The program printed after an error.
    OutputAfterError,
    /// Going on after a lexical or syntax error took a guess.
    Recovery,
}

/// What one language's values do.
///
/// For speed the machine asks nothing where all the languages agree: `+`, `-`, `*` and comparisons of two integers, a
/// boolean as a condition, and an integer index from 0 that is inside its array.
pub trait Rules: Sync {
    /// How a type is written.
    fn scalar_name(&self, scalar: Scalar) -> &'static str;

    /// What a variable holds until it is given a value.
    fn default_value(&self, scalar: Scalar) -> Value;

    /// An operator's type table.
    fn table(&self, operator: Operator) -> Table;

    /// The order of two values, if their types can be compared.
    fn order(
        &self,
        relation: Relation,
        left: &Value,
        right: &Value,
        context: &mut Context<'_>,
    ) -> Fallible<Option<Ordering>>;

    /// The position, from 0, that an index stands for in an array of this length.
    fn position(&self, index: &Value, length: usize, context: &mut Context<'_>) -> Fallible<usize>;

    /// The id of the manifest's open point for a doubt, unless the document settles the matter.
    fn open_point(&self, doubt: Doubt) -> Option<&'static str>;

    /// A value of another type as a variable of this type takes it, if it does.
    fn convert(&self, _value: &Value, _to: Scalar, _context: &mut Context<'_>) -> Option<Value> {
        None
    }

    /// The truth of a value that is not a boolean, if it has one.
    fn truth(&self, _value: &Value, _context: &mut Context<'_>) -> Option<bool> {
        None
    }

    /// What `++` or `--` makes of a value that is not a number, if they take it.
    fn step(&self, _value: &Value, _by: i64, _context: &mut Context<'_>) -> Fallible<Option<Value>> {
        Ok(None)
    }

    /// How a floating-point number is printed.
    fn spell_double(&self, number: f64) -> String {
        spell_shortest(number)
    }
}

impl dyn Rules {
    /// How a type is written, with `[]` for each dimension.
    pub fn type_name(&self, of: Type) -> String {
        format!("{}{}", self.scalar_name(of.scalar), "[]".repeat(of.rank as usize))
    }

    /// The type that is written so, in any letter case.
    pub fn scalar_named(&self, name: &str) -> Scalar {
        let found = Scalar::ALL.into_iter().find(|&scalar| self.scalar_name(scalar).eq_ignore_ascii_case(name));
        found.expect("the rules name every type that the grammar has")
    }

    pub(super) fn spell(&self, value: &Value) -> Option<String> {
        match value {
            Value::Int(number) => Some(number.to_string()),
            Value::Double(number) => Some(self.spell_double(*number)),
            Value::Bool(truth) => Some(truth.to_string()),
            Value::Char(character) => Some(character.to_string()),
            Value::String(string) => Some(string.text.clone()),
            Value::Unset | Value::Array(_) => None,
        }
    }
}
