//! CompScript's native functions, its casts, and the making of vectors.

use pl1_runtime::machine::{Context, Fallible, Fault, Scalar, Type, Value};
use pl1_runtime::message;

use crate::rules::{whole_number, whole_part};

/// A native function of one argument.
pub type BuiltIn = fn(&Value, &mut Context<'_>) -> Fallible<Value>;

/// The native function that a keyword names.
pub fn named(keyword: &str) -> BuiltIn {
    match keyword {
        "tolower" => |value, context| change_case("toLower", str::to_lowercase, value, context),
        "toupper" => |value, context| change_case("toUpper", str::to_uppercase, value, context),
        "round" => round,
        "length" => length,
        "typeof" => type_of,
        "tostring" => to_string,
        "tochararray" => to_char_array,
        other => unreachable!("the grammar has no native function `{other}`"),
    }
}

fn change_case(name: &str, change: fn(&str) -> String, value: &Value, context: &mut Context<'_>) -> Fallible<Value> {
    let Value::String(string) = value else {
        return Err(context.refuses(name, value));
    };
    context.spend(string.text.len())?;
    context.string(change(&string.text), string.spells_double)
}

/// The nearest integer. A half goes up.
fn round(value: &Value, context: &mut Context<'_>) -> Fallible<Value> {
    match *value {
        Value::Int(_) => Ok(value.clone()),
        Value::Double(number) => {
            let below = number.floor();
            to_integer(number, if number - below >= 0.5 { below + 1.0 } else { below }, context)
        }
        _ => Err(context.refuses("round", value)),
    }
}

/// The whole part of `rounded`, as the integer that a double becomes.
fn to_integer(number: f64, rounded: f64, context: &mut Context<'_>) -> Fallible<Value> {
    if number < 0.0 && number.fract() != 0.0 {
        context.touch("negative-operand");
    }
    context.integer(whole_part(rounded))
}

fn length(value: &Value, context: &mut Context<'_>) -> Fallible<Value> {
    let length = match value {
        Value::String(string) => context.inspect(string)?.chars().count(),
        Value::Array(array) => {
            if array.of.rank > 1 {
                context.touch("whole-vector");
            }
            array.cells.borrow().len()
        }
        _ => return Err(context.refuses("length", value)),
    };
    Ok(Value::Int(length as i64))
}

fn type_of(value: &Value, context: &mut Context<'_>) -> Fallible<Value> {
    let name = if matches!(value, Value::Array(_)) { "vector".to_owned() } else { context.type_name(value) };
    context.string(name, false)
}

fn to_string(value: &Value, context: &mut Context<'_>) -> Fallible<Value> {
    match value {
        Value::String(_) | Value::Array(_) => return Err(context.refuses("toString", value)),
        Value::Char(_) => context.touch("to-string-of-char"),
        _ => {}
    }
    let text = context.spell(value).unwrap_or_default();
    context.string(text, matches!(value, Value::Double(_)))
}

fn to_char_array(value: &Value, context: &mut Context<'_>) -> Fallible<Value> {
    let Value::String(string) = value else {
        return Err(context.refuses("toCharArray", value));
    };
    let characters: Vec<char> = context.inspect(string)?.chars().collect();
    let of = Type { scalar: Scalar::Char, rank: 1 };
    context.array(of, characters.len(), |_, index| Ok(Value::Char(characters[index])))
}

/// The seven casts that the document lists, and a cast to the type that a value already has.
pub fn cast(value: &Value, to: Scalar, context: &mut Context<'_>) -> Fallible<Value> {
    match (value, to) {
        (&Value::Double(number), Scalar::Int) => to_integer(number, number, context),
        (&Value::Int(number), Scalar::Double) => Ok(Value::Double(number as f64)),
        (&Value::Int(code), Scalar::Char) => character(code, context),
        (Value::Int(_) | Value::Double(_), Scalar::String) => to_string(value, context),
        (&Value::Char(character), Scalar::Int) => Ok(Value::Int(u32::from(character).into())),
        (&Value::Char(character), Scalar::Double) => Ok(Value::Double(u32::from(character).into())),
        _ if value.scalar() == Some(to) => {
            context.touch("cast-form");
            Ok(value.clone())
        }
        _ => Err(context.refuses(&format!("({})", context.rules().scalar_name(to)), value)),
    }
}

fn character(code: i64, context: &mut Context<'_>) -> Fallible<Value> {
    if !(0..128).contains(&code) {
        context.touch("character-code");
    }
    let character = u32::try_from(code).ok().and_then(char::from_u32);
    let no_such = || message!("ningún carácter tiene el código {code}", "no character has the code {code}");
    character.map(Value::Char).ok_or_else(|| Fault::runtime(no_such()))
}

/// `new`, with a size for each dimension.
pub fn new_vector(sizes: &[Value], scalar: Scalar, context: &mut Context<'_>) -> Fallible<Value> {
    let mut lengths = Vec::new();
    for size in sizes {
        let size = whole_number(size, context)?;
        let negative = || message!("un vector no puede tener {size} elementos", "a vector cannot have {size} elements");
        lengths.push(if size < 0 {
            Err(Fault::runtime(negative()))
        } else {
            Ok(size.try_into().unwrap_or(usize::MAX))
        }?);
    }
    context.filled(&lengths, &context.rules().default_value(scalar))
}

/// A list of values. The document gives a `char` vector a list of codes.
pub fn list(items: &[Value], of: Type, context: &mut Context<'_>) -> Fallible<Value> {
    let element = Type { rank: of.rank - 1, ..of };
    context.array(of, items.len(), |context, index| match items[index] {
        Value::Int(code) if element == Scalar::Char.into() => {
            context.touch("implicit-conversion");
            character(code, context)
        }
        ref item => context.convert(item, element),
    })
}
