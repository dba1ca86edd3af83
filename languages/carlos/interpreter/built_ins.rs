//! The parts of Carlos that run as Rust: printing, reading, roots, and making and filling arrays.

use pl1_runtime::machine::{Context, Fallible, Fault, Value};
use pl1_runtime::{excerpt, message};

use crate::rules::{position_of, real};

/// Prints a string or a number on a line of its own. A number has three decimals, in fifteen columns.
pub fn print(values: &[Value], context: &mut Context<'_>) -> Fallible<Value> {
    let line = match &values[0] {
        Value::String(string) => format!("{}\n", string.text),
        number => format!("{:15.3}\n", to_thousandths(real(number))),
    };
    context.print(&line).map(|()| Value::Unset)
}

/// Rounds a half away from zero as Pascal does, which Rust's formatting does not. It never gives -0.
fn to_thousandths(number: f64) -> f64 {
    if number.abs() < 1e12 { (number * 1000.0).round() / 1000.0 + 0.0 } else { number }
}

/// Prints a prompt, and reads the first word of the next line that has one.
pub fn read(prompt: &str, context: &mut Context<'_>) -> Fallible<Value> {
    context.print(prompt)?;
    while let Some(line) = context.read_line()? {
        let line = without_encoding_marks(&line);
        let mut words = line.split_whitespace();
        let Some(word) = words.next() else { continue };
        let number = word.parse().ok().filter(|number: &f64| number.is_finite());
        if number.is_none() || words.next().is_some() {
            context.touch("input-form");
        }
        return number.map(Value::Double).ok_or_else(|| not_a_number(word));
    }
    context.touch("input-form");
    Err(Fault::runtime(message!(
        "la entrada ha terminado: falta un número",
        "the input has ended: a number is missing"
    )))
}

/// A line of input without a byte-order mark. Numbers are ASCII, which UTF-16 writes with a zero byte beside each
/// character, and whose mark has been read as two replacement characters.
fn without_encoding_marks(line: &str) -> String {
    let mark = if line.contains('\0') { "\u{FFFD}\u{FFFD}" } else { "\u{FEFF}" };
    line.strip_prefix(mark).unwrap_or(line).replace('\0', "")
}

fn not_a_number(word: &str) -> Fault {
    let word = excerpt(word);
    Fault::runtime(message!(
        "se leyó `{word}`, que no es un número como `3` o `-2.5`",
        "`{word}` was read, which is not a number such as `3` or `-2.5`"
    ))
}

/// `root(base, degree)`. The document takes the base's logarithm, so a negative one has no root of any degree.
pub fn root(values: &[Value], context: &mut Context<'_>) -> Fallible<Value> {
    let (base, degree) = (real(&values[0]), real(&values[1]));
    context.spend(8)?;
    context.double(match base {
        _ if degree == 0.0 || base < 0.0 => f64::NAN,
        0.0 => 0.0,
        _ => base.powf(degree.recip()),
    })
}

/// An array of zeros, whose size is the whole part of a number.
pub fn new_array(values: &[Value], context: &mut Context<'_>) -> Fallible<Value> {
    let size = real(&values[0]) as usize;
    if size == 0 {
        context.touch("definition-form");
        return Err(Fault::runtime(message!(
            "un array necesita algún elemento",
            "an array needs at least one element"
        )));
    }
    context.filled(&[size], &Value::Double(0.0))
}

/// Assigns a list. The values are the array, the index at which to start, and then the items.
pub fn fill(values: &[Value], context: &mut Context<'_>) -> Fallible<Value> {
    let [Value::Array(array), start, items @ ..] = values else {
        unreachable!("lowering assigns lists only to arrays")
    };
    let mut cells = array.cells.borrow_mut();
    let start = real(start).floor() as i64;
    let first = position_of(start, cells.len(), context)?;
    let last = position_of(start + items.len() as i64 - 1, cells.len(), context)?;
    cells[first..=last].clone_from_slice(items);
    Ok(Value::Unset)
}
