//! Whether two interpreters printed the same values, however each writes them: `x=2` is `x=2.0`, and `True` is `true`.
//!
//! The expected text leads. Wherever it has a number, a number is read from the printed text, and the two are compared.

use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};

use crate::language::running::Spacing;

/// A number with so many digits is right if it is the expected one rounded, as C and C++ print by default.
const ENOUGH_DIGITS: usize = 6;
/// What a double's own rounding may have changed, as a share of the number.
const ROUNDING: f64 = 1e-14;

/// What a program should print.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Output {
    pub text: String,
    pub spacing: Spacing,
    /// By how much a number may differ.
    pub tolerance: f64,
}

impl Output {
    pub fn matches(&self, printed: &str) -> bool {
        let [expected, printed] = [&self.text, printed].map(|text| self.lines_of(text));
        expected.len() == printed.len() && expected.iter().zip(printed).all(|(a, b)| self.same_line(a, b))
    }

    /// Whether a printed line is any one of the expected ones.
    pub fn has_line(&self, printed: &str) -> bool {
        self.text.lines().any(|line| self.same_line(line.trim(), printed.trim()))
    }

    /// The expected line with this index if a printed line is the same as it, and otherwise the printed one.
    pub fn as_expected<'t>(&'t self, index: usize, printed: &'t str) -> &'t str {
        self.text.lines().nth(index).filter(|line| self.same_line(line.trim(), printed.trim())).unwrap_or(printed)
    }

    fn lines_of<'t>(&self, text: &'t str) -> Vec<&'t str> {
        match self.spacing {
            Spacing::Exact => text.trim_end().lines().map(str::trim_end).collect(),
            Spacing::Lines => text.lines().map(str::trim).filter(|line| !line.is_empty()).collect(),
            Spacing::Words => vec![text.trim()],
        }
    }

    fn same_line(&self, mut expected: &str, mut printed: &str) -> bool {
        let mut follows_number = false;
        while !expected.is_empty() {
            let (next, printed_next) = (expected.trim_start(), printed.trim_start());
            let gaps = [&expected[..expected.len() - next.len()], &printed[..printed.len() - printed_next.len()]];
            let number = Number::expected_at(next);
            if !self.same_gap(gaps, follows_number || number.is_some()) {
                return false;
            }
            let lengths = match &number {
                Some(number) => self.same_number(number, next, printed_next),
                None => same_truth(next, printed_next).or_else(|| same_text(next, printed_next)),
            };
            let Some((length, printed_length)) = lengths else { return false };
            (expected, printed) = (&next[length..], &printed_next[printed_length..]);
            follows_number = number.is_some();
        }
        printed.is_empty()
    }

    /// Numbers are often padded to a width, so the space beside one says nothing.
    fn same_gap(&self, [expected, printed]: [&str; 2], is_beside_number: bool) -> bool {
        match self.spacing {
            Spacing::Exact => expected == printed,
            Spacing::Lines => expected.is_empty() == printed.is_empty() || is_beside_number && expected.is_empty(),
            Spacing::Words => true,
        }
    }

    /// The lengths of the numbers that two texts start with, if they are the same.
    fn same_number(&self, number: &Number, expected: &str, printed: &str) -> Option<(usize, usize)> {
        let rest = &expected[number.text.len()..];
        let is_in_a_list = rest.strip_prefix(',').is_some_and(|next| next.starts_with(|c: char| c.is_ascii_digit()));
        let theirs = Number::printed_at(printed, !is_in_a_list)?;
        let allowed = self.tolerance.max(theirs.rounding()) + number.value.abs() * ROUNDING;
        let is_same = theirs.text == number.text || (theirs.value - number.value).abs() <= allowed;
        is_same.then_some((number.text.len(), theirs.text.len()))
    }
}

struct Number<'t> {
    text: &'t str,
    value: f64,
}

impl<'t> Number<'t> {
    /// The reference writes its decimals with a point.
    fn expected_at(text: &'t str) -> Option<Self> {
        Self::printed_at(text, false)
    }

    fn printed_at(text: &'t str, takes_comma: bool) -> Option<Self> {
        static FORMS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
            let form = |marks| Regex::new(&format!(r"\A-?[0-9]+(?:[{marks}][0-9]+)?(?:[eE][-+]?[0-9]{{1,4}})?"));
            [".", ".,"].map(|marks| form(marks).expect("a valid pattern"))
        });
        let text = FORMS[usize::from(takes_comma)].find(text)?.as_str();
        // Digits such as `0101` are text, and equal no number.
        let is_text = matches!(text.trim_start_matches('-').as_bytes(), [b'0', b'0'..=b'9', ..]);
        Some(Self { text, value: if is_text { f64::NAN } else { text.replace(',', ".").parse().ok()? } })
    }

    /// Half a unit of its last digit, if it has a fraction and enough digits to have been rounded there.
    fn rounding(&self) -> f64 {
        let (digits, exponent) = self.text.split_once(['e', 'E']).unwrap_or((self.text, "0"));
        let significant = digits.trim_start_matches(['-', '0', '.', ',']).chars().filter(char::is_ascii_digit).count();
        match digits.split_once(['.', ',']) {
            Some((_, fraction)) if significant >= ENOUGH_DIGITS => {
                10_f64.powf(exponent.parse().unwrap_or(0.0) - fraction.len() as f64) / 2.0
            }
            _ => 0.0,
        }
    }
}

/// C# and Python write `True`.
fn same_truth(expected: &str, printed: &str) -> Option<(usize, usize)> {
    let word = ["true", "false"].into_iter().find(|word| expected.starts_with(word))?;
    printed.get(..word.len())?.eq_ignore_ascii_case(word).then_some((word.len(), word.len()))
}

fn same_text(expected: &str, printed: &str) -> Option<(usize, usize)> {
    let first = expected.chars().next()?;
    printed.starts_with(first).then_some((first.len_utf8(), first.len_utf8()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_match_however_they_are_written() {
        use Spacing::{Exact, Lines, Words};
        let table = [
            ("2.0\n", "2", Lines, true),
            ("x=2, y=3.5kg", "x=2.0, y=3,50kg\r\n", Lines, true),
            ("x=2", "x=   2.000", Lines, true),
            ("0.3333333333333333", "0.33", Lines, true),
            ("0.3333333333333333", "0.3", Lines, false),
            ("0.0", "-0", Lines, true),
            ("10000000000", "1.0E10", Lines, true),
            ("12345.678", "12345.7", Lines, true),
            ("12345.678", "12346", Lines, false),
            ("6060711605323", "6060711605324", Lines, false),
            ("1,0", "1,0", Lines, true),
            ("1,0", "1.0,0.0", Lines, true),
            ("0101", "0101", Lines, true),
            ("0101", "101", Lines, false),
            ("5", "-5", Lines, false),
            ("12", "1 2", Words, false),
            ("1 2", "12", Words, false),
            ("es true", "es True", Lines, true),
            ("true", "false", Lines, false),
            ("TRUE", "true", Lines, false),
            ("hola", "HOLA", Lines, false),
            ("año", "aña", Lines, false),
            ("a b", "ab", Lines, false),
            ("piso 4", "piso4", Lines, false),
            ("<>", "< >", Lines, false),
            ("a\tb\n\nc", "a  b\nc\n\n", Lines, true),
            ("a b", "a\nb", Lines, false),
            ("dato          8.000\nfin\n", "dato8 fin", Words, true),
            ("a b", "a  b", Exact, false),
            ("a 2", "a 2.0 \n", Exact, true),
            ("1", "1\n2", Words, false),
            ("1", "", Words, false),
            ("1", "NaN", Lines, false),
            ("1.5", "1.5000E+00", Lines, true),
            ("1.5", "1.505", Lines, true),
            ("1.5", "1.506", Lines, false),
        ];
        for (expected, printed, spacing, same) in table {
            let output = Output { text: expected.into(), spacing, tolerance: 0.005 };
            assert_eq!(output.matches(printed), same, "{expected:?} against {printed:?}");
        }
    }
}
