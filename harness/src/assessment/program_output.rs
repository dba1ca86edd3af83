//! Whether an interpreter printed what a case says, allowing for how it spaces its output and writes its numbers.

use crate::cases::case::Spacing;

/// Numbers match within `tolerance`, whichever decimal mark or exponent they are written with.
pub fn same_output(expected: &str, printed: &str, spacing: Spacing, tolerance: f64) -> bool {
    let shape = |text: &str| -> Vec<Vec<String>> {
        let words = |line: &str| line.split_whitespace().map(String::from).collect::<Vec<_>>();
        match spacing {
            Spacing::Exact => {
                text.trim_end().lines().map(|line| line.trim_end().split(' ').map(String::from).collect()).collect()
            }
            Spacing::Lines => text.lines().map(words).filter(|line| !line.is_empty()).collect(),
            Spacing::Words => vec![words(text)],
        }
    };
    let number = |word: &str| word.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite());
    let same_word = |(a, b): (&String, &String)| {
        a == b || number(a).zip(number(b)).is_some_and(|(a, b)| (a - b).abs() <= tolerance * (1.0 + 1e-9))
    };
    let (expected, printed) = (shape(expected), shape(printed));
    expected.len() == printed.len()
        && expected.iter().zip(&printed).all(|(a, b)| a.len() == b.len() && a.iter().zip(b).all(same_word))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn outputs_match_within_the_stated_tolerance() {
        let table = [
            ("1.5\n", "   1.500\n\n", Spacing::Lines, true),
            ("1.5\n", "1,5004\n", Spacing::Lines, true),
            ("1.5\n", "1.5000E+00\n", Spacing::Lines, true),
            ("1.5\n", "1.502\n", Spacing::Lines, false),
            ("a b\n", "a\nb\n", Spacing::Lines, false),
            ("a b\n", "a\nb\n", Spacing::Words, true),
            ("a b\n", "a  b\n", Spacing::Exact, false),
            ("a b\n", "a b \n", Spacing::Exact, true),
            ("1\n", "1\n2\n", Spacing::Words, false),
            ("1\n", "", Spacing::Lines, false),
            ("1\n", "NaN\n", Spacing::Lines, false),
        ];
        for (expected, printed, spacing, same) in table {
            assert_eq!(same_output(expected, printed, spacing, 0.001), same, "{expected:?} against {printed:?}");
        }
    }
}
