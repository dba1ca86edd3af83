//! The values of running programs, and their types.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::rc::Rc;

/// The type of a single value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// A whole number.
    Int,
    /// A floating-point number.
    Double,
    /// True or false.
    Bool,
    /// A character.
    Char,
    /// A string.
    String,
}

impl Scalar {
    /// All of them, in the order of their declaration. It is the order of the rows and columns of a type table.
    pub const ALL: [Self; 5] = [Self::Int, Self::Double, Self::Bool, Self::Char, Self::String];
}

/// The type of a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type {
    /// The type of the value, or of an array's innermost elements.
    pub scalar: Scalar,
    /// The number of dimensions, which is 0 if it is no array.
    pub rank: u32,
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Self {
        Self { scalar, rank: 0 }
    }
}

/// A share of a run's memory, which is given back when this is dropped.
pub(super) struct Lease {
    pub in_use: Rc<Cell<usize>>,
    pub bytes: usize,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.in_use.set(self.in_use.get() - self.bytes);
    }
}

/// A string.
pub struct Text {
    /// Its characters.
    pub text: String,
    /// Part of it was made from a floating-point number, so another interpreter may have spelt it otherwise.
    pub spells_double: bool,
    pub(super) _lease: Option<Lease>,
}

/// An array. One of several dimensions is an array of arrays.
pub struct Array {
    /// Its type.
    pub of: Type,
    /// Its elements, whose number never changes.
    pub cells: RefCell<Vec<Value>>,
    pub(super) _lease: Option<Lease>,
}

/// A value. A floating-point one is always finite.
#[derive(Clone, Default)]
#[repr(u64)]
pub enum Value {
    /// What a variable holds until its declaration is run.
    #[default]
    Unset,
    /// A whole number.
    Int(i64),
    /// A floating-point number.
    Double(f64),
    /// True or false.
    Bool(bool),
    /// A character.
    Char(char),
    /// A string.
    String(Rc<Text>),
    /// An array, which is shared and never copied.
    Array(Rc<Array>),
}

impl Value {
    /// A string of the program's own text. It does not count as memory.
    pub fn literal(text: &str) -> Self {
        Self::String(Rc::new(Text { text: text.to_owned(), spells_double: false, _lease: None }))
    }

    /// An array with no elements.
    pub fn empty_array(of: Type) -> Self {
        Self::Array(Rc::new(Array { of, cells: RefCell::default(), _lease: None }))
    }

    /// Its type, unless it is an array.
    #[inline]
    pub fn scalar(&self) -> Option<Scalar> {
        match self {
            Self::Int(_) => Some(Scalar::Int),
            Self::Double(_) => Some(Scalar::Double),
            Self::Bool(_) => Some(Scalar::Bool),
            Self::Char(_) => Some(Scalar::Char),
            Self::String(_) => Some(Scalar::String),
            Self::Unset | Self::Array(_) => None,
        }
    }

    /// Its type, unless it is unset.
    #[inline]
    pub fn type_of(&self) -> Option<Type> {
        match self {
            Self::Array(array) => Some(array.of),
            _ => self.scalar().map(Type::from),
        }
    }

    /// The whole number that it counts as: a character is its code, and true is 1.
    #[inline]
    pub fn integer(&self) -> Option<i64> {
        match *self {
            Self::Int(number) => Some(number),
            Self::Bool(truth) => Some(truth.into()),
            Self::Char(character) => Some(u32::from(character).into()),
            _ => None,
        }
    }

    /// The number that it counts as.
    #[inline]
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Double(number) => Some(number),
            _ => self.integer().map(|number| number as f64),
        }
    }

    /// The order of two values, if both count as numbers.
    #[inline]
    pub fn numeric_order(&self, other: &Self) -> Option<Ordering> {
        match (self.integer(), other.integer()) {
            (Some(left), Some(right)) => Some(left.cmp(&right)),
            _ => self.number()?.partial_cmp(&other.number()?),
        }
    }
}
